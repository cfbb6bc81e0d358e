"""One entry point for every scheme in `config.nucleation.SCHEMES`, in the units that they were published in.

A scheme is a function whose arguments name what it needs: any of INPUTS, or a gas of the case [cm-3]. It returns its
rate [cm-3 s-1], or a `Formation`. The rate is then scaled, unless the function takes `scale` itself.
"""

import inspect
from collections.abc import Callable, Sequence
from importlib import import_module
from typing import Any

from rtm.compute.arrays import Array
from rtm.compute.callback import elements
from rtm.compute.jit import apart, inline
from rtm.config.nucleation import SCHEMES
from rtm.physics.nucleation.fits import Formation

# The state of the air. Users' functions ask by these names too.
CONDITIONS = (
    *("temperature", "relative_humidity", "pressure"),  # K, fraction, Pa
    *("sulfuric_acid", "ammonia"),  # cm-3, ppt
    *("organics", "oxidised_organics"),  # cm-3: the low-volatility vapour, and BioOxOrg
    *("condensation_sink", "ion_sink", "ionisation"),  # s-1, s-1, ion pairs cm-3 s-1
)
# Each of these follows from the conditions unless it is given, that is, not NaN.
OVERRIDES = ("ions", "water_vapour", "relative_acidity")  # cm-3 of each sign, cm-3, fraction
# The order of the array that holds them all. A scheme's gases follow. `capped` is 1 in the model.
INPUTS = (*CONDITIONS, *OVERRIDES, "coefficient", "scale", "capped")
TEMPERATURE, HUMIDITY, PRESSURE, ACID, AMMONIA, ORGANICS, OXIDISED, SINK, ION_SINK, IONISATION = range(10)
COEFFICIENT, SCALE, CAPPED = map(INPUTS.index, ("coefficient", "scale", "capped"))
FIRST_GAS = len(INPUTS)

_LEAST_RADIUS = 0.405  # nm; the fits give clusters of less than two molecules, and PMCAMx-UF this floor


def formula_of(scheme: str) -> Callable[..., Any]:
    module, _, name = SCHEMES[scheme].formula.rpartition(".")
    return getattr(import_module(f"rtm.physics.nucleation.{module}"), name)


def inputs_of(scheme: str) -> tuple[str, ...]:
    return tuple(inspect.signature(formula_of(scheme)).parameters)


def gases_among(names: Sequence[str]) -> list[str]:
    return [name for name in names if name not in INPUTS]


def places_of(names: Sequence[str]) -> tuple[int, ...]:
    """In the array of inputs."""
    return tuple(map([*INPUTS, *gases_among(names)].index, names))


def _from_array(scheme: str) -> Callable[[Array], Formation]:
    formula, places = formula_of(scheme), places_of(inputs_of(scheme))
    scales_itself = SCALE in places

    def plain(inputs: Array) -> Formation:
        return formula(*elements(inputs, places)) * (1.0 if scales_itself else inputs[SCALE]), 0.0, 0

    def fitted(inputs: Array) -> Formation:
        rate, radius, limits = formula(*elements(inputs, places))
        return rate * (1.0 if scales_itself else inputs[SCALE]), radius, limits

    return inline(fitted if inspect.signature(formula).return_annotation == Formation else plain)


def _by_number(schemes: Sequence[str]) -> Callable[[int, Array], Formation]:
    """Branches, so that the compiler sees each scheme."""
    half = len(schemes) // 2
    if not half:
        only = _from_array(schemes[0])
        return inline(lambda number, inputs: only(inputs))
    lower, upper = _by_number(schemes[:half]), _by_number(schemes[half:])
    return inline(
        lambda number, inputs: lower(number, inputs) if number < half else upper(number - half, inputs)
    )


_formation = _by_number([*SCHEMES])


@apart
def formation_rate(number: int, inputs: Array) -> tuple[float, float, int]:
    """The scaled rate [cm-3 s-1], its diameter [nm] and the limits that acted, by a scheme's place in SCHEMES."""
    rate, radius, limits = _formation(number, inputs)
    return rate, 2 * max(radius, _LEAST_RADIUS), limits
