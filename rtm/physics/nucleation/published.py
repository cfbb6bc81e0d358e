"""The published rates, for Python callers."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from rtm.compute.arrays import Array
from rtm.compute.jit import kernel
from rtm.config.nucleation import SCHEMES
from rtm.core.constants import STANDARD_PRESSURE
from rtm.core.errors import InputError, suggestion
from rtm.physics.nucleation.ions import cosmic_ionisation
from rtm.physics.nucleation.schemes import (
    CONDITIONS,
    INPUTS,
    IONISATION,
    OVERRIDES,
    PRESSURE,
    formation_rate,
    gases_among,
    inputs_of,
)

_RANGES = {
    "temperature": (150.0, 400.0, "K"),
    "relative_humidity": (0.0, 1.0, "as a fraction"),
    "pressure": (1200.0, 2e5, "Pa"),  # the least is above any value in hPa
}


def nucleation_rate(
    scheme: str,
    temperature: ArrayLike | None = None,
    relative_humidity: ArrayLike | None = None,
    sulfuric_acid: ArrayLike | None = None,
    ammonia: ArrayLike | None = None,
    pressure: ArrayLike | None = STANDARD_PRESSURE,
    **more: ArrayLike,
) -> Any:
    """A scheme's published rate [cm-3 s-1], unscaled, from K, a fraction, cm-3, ppt and Pa; numbers or arrays.

    Inputs that the scheme does not use may be left out. Outside its range it behaves as in the model.
    Further keywords:

    coefficient: of `activation` [s-1], `kinetic` or `eisele-mcmurry-1997` [cm3 s-1]
    organics: highly oxygenated molecules [cm-3], for `kirkby-2016`
    oxidised_organics: BioOxOrg [cm-3], for `riccobono-2014`
    ionisation: ion pairs made [cm-3 s-1]; by default from the pressure
    ion_sink: loss of ions to particles [s-1]; by default none
    ions: small ions of each sign [cm-3], in place of their steady state
    water_vapour [cm-3], relative_acidity: for `kulmala-1998`; by default from saturation pressures
    any gas that the scheme names [cm-3]
    """
    if scheme not in SCHEMES:
        raise InputError(f"'{scheme}' is not a nucleation scheme. {suggestion(str(scheme), SCHEMES)}")
    gases = gases_among(inputs_of(scheme))
    names = (*CONDITIONS, *OVERRIDES, "coefficient", *gases)
    if unknown := [name for name in more if name not in names]:
        raise InputError(f"nucleation_rate has no input '{unknown[0]}'. {suggestion(unknown[0], names)}")
    if "coefficient" in more and not SCHEMES[scheme].coefficient:
        raise InputError(f"{scheme} has no coefficient.")
    named = {"temperature": temperature, "relative_humidity": relative_humidity, "pressure": pressure}
    named |= {"sulfuric_acid": sulfuric_acid, "ammonia": ammonia, **more}
    given = {name: _checked(name, value) for name, value in named.items() if value is not None}
    defaults = dict.fromkeys((*OVERRIDES, "ionisation"), np.nan) | {
        "ion_sink": 0.0,
        "scale": 1.0,
        "capped": 0.0,
    }
    defaults |= {"pressure": STANDARD_PRESSURE, "coefficient": SCHEMES[scheme].coefficient}
    if missing := [name for name in inputs_of(scheme) if name not in given | defaults]:
        raise InputError(f"{scheme} needs {' and '.join(missing)}.")

    try:
        columns = (given.get(name, defaults.get(name, 0.0)) for name in (*INPUTS, *gases))
        table = np.stack(np.broadcast_arrays(*columns), -1)
    except ValueError:
        shapes = ", ".join(f"{name} {value.shape}" for name, value in given.items() if value.shape)
        raise InputError(f"The inputs' shapes do not fit together: {shapes}.") from None
    rates = np.empty(table.shape[:-1])
    _rates(
        [*SCHEMES].index(scheme), np.ascontiguousarray(table).reshape(-1, table.shape[-1]), rates.reshape(-1)
    )
    for value in given.values():
        rates[np.broadcast_to(np.isnan(value), rates.shape)] = np.nan  # a gap in a series stays a gap
    return rates if rates.ndim else float(rates)


def _checked(name: str, given: ArrayLike) -> Array:
    try:
        values: Array = np.ma.filled(np.ma.asarray(given, float), np.nan)
    except (TypeError, ValueError):
        raise InputError(f"{name} should be a number or an array of numbers, not {given!r:.60}.") from None
    least, greatest, unit = _RANGES.get(name, (0.0, 1e30, ""))
    if (wrong := values[(values < least) | (values > greatest)]).size:
        raise InputError(
            f"{name} is {wrong[0]:g}; give it from {least:g} to {greatest:g} {unit}".strip() + "."
        )
    return values


@kernel
def _rates(number: int, table: Array, rates: Array) -> None:
    for index in range(len(rates)):
        air = table[index]
        if np.isnan(air[IONISATION]):
            air[IONISATION] = cosmic_ionisation(air[PRESSURE])
        rates[index] = formation_rate(number, air)[0]
