"""Turns amounts as users give them into the state's mixing ratios."""

from typing import Any

import numpy as np

from rtm.aerosol import Sectional
from rtm.compute.arrays import Array
from rtm.config.composition import ModeShape
from rtm.core.bins import Bins, lognormal_mean_mass
from rtm.core.constants import AIR_MOLAR_MASS, AVOGADRO
from rtm.core.errors import InputError
from rtm.core.notes import Notes
from rtm.core.tracers import NUMBER, Gas, Tracers
from rtm.core.units import parse_unit
from rtm.inputs.mechanisms.substances import known_substances, name_among

_NOTABLE_LOSS = 0.01


def gas_index(name: str, tracers: Tracers) -> int:
    """Mechanisms differ in their names, so the nearest spelling is a poor hint for a known substance."""
    if (own := name_among(name, tracers.gas_names)) != name:
        raise InputError(f"'{name}' is not a gas of this case. Did you mean '{own}', its name for that gas?")
    if name in known_substances() and name not in tracers.gas_names:
        raise InputError(
            f"'{name}' is not a gas of this case. If the mechanism holds it constant, set it under "
            "`chemistry.fixed`; otherwise `inert_gases` carries it without reactions."
        )
    return tracers.gas(name)


def gas_moles(value: Any, unit: str, gas: Gas) -> Any:
    """A mass, a count of molecules or moles (per anything), as moles per the same in SI."""
    parsed = parse_unit(unit)
    _, kilograms, _, _, moles = parsed.powers
    if kilograms and not np.isfinite(gas.molar_mass):
        raise InputError(f"{gas.name} is given by mass ({unit}), but its molar mass is not known.")
    return value * parsed.factor / (gas.molar_mass if kilograms else 1.0 if moles else AVOGADRO)


def gas_mixing_ratio(value: Any, unit: str, gas: Gas, density: Any) -> Any:
    """mol per kg of dry air (per second, for a rate), from a mixing ratio or an amount per volume."""
    if parse_unit(unit).powers[0]:
        return gas_moles(value, unit, gas) / density
    if "g" in unit:  # kg/kg and the like, as opposed to ppb or mol/mol
        return value * parse_unit(unit).factor / gas.molar_mass
    return value * parse_unit(unit).factor / AIR_MOLAR_MASS


def binned_mode(mode: ModeShape, tag: str, tracers: Tracers, bins: Bins, notes: Notes) -> Array:
    """The state's [row, bin] for one particle of a lognormal mode."""
    rows = Sectional(tracers, bins).mode(mode.diameter, mode.sigma, mode.composition)
    mean_mass = lognormal_mean_mass(mode.diameter, mode.sigma, tracers.mixture_density(mode.composition))
    lost = 1 - rows[NUMBER].sum(), 1 - rows[NUMBER + 1 :].sum() / mean_mass
    if max(lost) > _NOTABLE_LOSS:
        notes.warn(
            f"The mode at {mode.diameter * 1e9:g} nm reaches beyond the size bins: {lost[0]:.0%} of its number "
            f"and {lost[1]:.0%} of its mass are left out."
        )
    if tracers.tags:
        rows[tracers.tag_row(tag)] = rows[NUMBER]
    return rows
