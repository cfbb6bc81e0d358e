"""Turns a case's `vapours` into gases, particle species and entries of the table of condensing vapours."""

import math
from collections.abc import Collection, Sequence

from rtm.config.case import Case
from rtm.config.vapours import VapourSettings
from rtm.core.constants import WATER_MOLAR_MASS
from rtm.core.errors import InputError
from rtm.core.tracers import Gas, Species
from rtm.core.vapours import Vapour

# Typical of oxidised organics, for vapours whose solubility is not given: M atm-1, and its slope in K.
_SEMI_VOLATILE_HENRY, _INVOLATILE_HENRY, _HENRY_SLOPE = 1e5, 1e9, 6000.0
_KAPPA = 0.1
_EVAPORATING = ("ammonium", "nitrate", "chloride", "water")  # they would leave the particles as another gas


def condensing_gas(name: str, molar_mass: float, volatile: bool, henry: float | None = None) -> Gas:
    if henry is None:
        henry = _SEMI_VOLATILE_HENRY if volatile else _INVOLATILE_HENRY
    ratio = math.sqrt(molar_mass / WATER_MOLAR_MASS)  # Graham's law, as in Wesely (1989)
    return Gas(
        name,
        molar_mass,
        henry=henry,
        henry_slope=_HENRY_SLOPE,
        effective_henry=henry,
        diffusivity_ratio=ratio,
    )


def own_gases(case: Case) -> tuple[Gas, ...]:
    return tuple(
        condensing_gas(name, one.molar_mass, one.saturation > 0, one.henry)
        for name, one in case.vapours.items()
    )


def own_vapours(
    case: Case, species: Sequence[Species], gases: Collection[str], partitioned: Collection[str]
) -> tuple[tuple[Species, ...], tuple[Vapour, ...]]:
    """The `species` with those that the case's vapours add, and the vapours. `partitioned` gases condense already."""
    known, vapours = {one.name: one for one in species}, []
    for name, one in case.vapours.items():
        if name in partitioned or name in case.inert_gases:
            reason = "reaches the particles already" if name in partitioned else "is under `inert_gases` too"
            raise InputError(f"vapours.{name}: this gas {reason}. Remove one, or choose another name.")
        if one.into in (*gases, "number"):
            raise InputError(
                f"vapours.{name}.into: '{one.into}' is taken by a gas or an output; choose another name."
            )
        known[one.into] = _species(f"vapours.{name}", one, known.get(one.into))
        volatility = one.saturation, one.reference_temperature, one.enthalpy
        vapours.append(
            Vapour(
                name,
                one.into,
                one.molar_mass,
                one.molar_mass,
                "condensation",
                *volatility,
                one.diffusion_volume or 0.0,
            )
        )
    products = [one.name for one in species] + [one.into for one in case.vapours.values()]
    for name, one in case.vapours.items():
        if one.saturation and products.count(one.into) > 1:
            raise InputError(f"vapours.{name}.into: a vapour with a `saturation` needs a species of its own.")
    return tuple(known.values()), tuple(vapours)


def _species(key: str, vapour: VapourSettings, existing: Species | None) -> Species:
    if vapour.into in _EVAPORATING or (existing and existing.vapour and existing.name != "soa_lv"):
        raise InputError(f"{key}.into: {vapour.into} evaporates as another gas. Give the product a new name.")
    if existing is None:
        if vapour.density is None:
            raise InputError(f"{key}.density: is missing, and the new species '{vapour.into}' needs one.")
        return Species(
            vapour.into, vapour.molar_mass, vapour.density, _KAPPA if vapour.kappa is None else vapour.kappa
        )
    for name in ("density", "kappa"):
        if (given := getattr(vapour, name)) is not None and not math.isclose(given, getattr(existing, name)):
            raise InputError(
                f"{key}.{name}: the species '{existing.name}' already has {getattr(existing, name):g}, not {given:g}. "
                f"Remove `{name}`, or give the product a new name."
            )
    return existing
