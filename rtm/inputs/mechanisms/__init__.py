"""Reads a mechanism in rtm's, KPP's or CMAQ's format, and completes it from the case."""

from rtm.inputs.mechanisms.assembly import fixed_gases, load_mechanism
from rtm.inputs.mechanisms.families import family_of

__all__ = ["family_of", "fixed_gases", "load_mechanism"]
