"""Rates [cm-3 s-1] that go as a power of the acid [cm-3]: Fountoukis et al. (2012), section 2.1."""

from rtm.compute.jit import inline


@inline
def activation(sulfuric_acid: float, coefficient: float) -> float:
    return coefficient * sulfuric_acid


@inline
def kinetic(sulfuric_acid: float, coefficient: float) -> float:
    return coefficient * sulfuric_acid * sulfuric_acid
