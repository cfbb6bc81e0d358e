"""Surface resistance to the dry deposition of gases [s m-1].

Wesely (1989), Atmos. Environ. 23, 1293, as corrected by Walmsley and Wesely (1996), Atmos. Environ. 30, 1181.
The terrain is level. A closed path is infinite rather than 9999, so that inert gases do not deposit.
"""

import math
from typing import Any

import numpy as np

from rtm.compute.arrays import Array
from rtm.compute.jit import inline, pointwise, routine

MIDSUMMER, AUTUMN, LATE_AUTUMN, SNOW, SPRING = range(5)
URBAN, CROPS, RANGE, DECIDUOUS, CONIFEROUS, MIXED, WATER, BARREN, WETLAND, CROPS_RANGE, SHRUBS = range(11)
DRY, DEW, RAIN = range(3)

LEAST_RESISTANCE = 10.0
_MOST_FROST = 1e4  # the frost term would otherwise stop all deposition below -7 C

_ = math.inf
# [season, resistance, land use], Wesely's Table 1.
# fmt: off
RESISTANCES = np.array([
    [  # midsummer
        [   _,   60,  120,   70,  130,  100,    _,    _,   80,  100,  150],  # r_i
        [   _, 2000, 2000, 2000, 2000, 2000,    _,    _, 2500, 2000, 4000],  # r_lu
        [ 100,  200,  100, 2000, 2000, 2000,    0,    0,  300,  150,  200],  # r_ac
        [ 400,  150,  350,  500,  500,  100,    0, 1000,    0,  220,  400],  # r_gsS
        [ 300,  150,  200,  200,  200,  300, 2000,  400, 1000,  180,  200],  # r_gsO
        [   _, 2000, 2000, 2000, 2000, 2000,    _,    _, 2500, 2000, 4000],  # r_clS
        [   _, 1000, 1000, 1000, 1000, 1000,    _,    _, 1000, 1000, 1000],  # r_clO
    ],
    [  # autumn before harvest
        [   _,    _,    _,    _,  250,  500,    _,    _,    _,    _,    _],  # r_i
        [   _, 9000, 9000, 9000, 4000, 8000,    _,    _, 9000, 9000, 9000],  # r_lu
        [ 100,  150,  100, 1500, 2000, 1700,    0,    0,  200,  120,  140],  # r_ac
        [ 400,  200,  350,  500,  500,  100,    0, 1000,    0,  300,  400],  # r_gsS
        [ 300,  150,  200,  200,  200,  300, 2000,  400,  800,  180,  200],  # r_gsO
        [   _, 9000, 9000, 9000, 2000, 4000,    _,    _, 9000, 9000, 9000],  # r_clS
        [   _,  400,  400,  400, 1000,  600,    _,    _,  400,  400,  400],  # r_clO
    ],
    [  # late autumn after frost
        [   _,    _,    _,    _,  250,  500,    _,    _,    _,    _,    _],  # r_i
        [   _,    _, 9000, 9000, 4000, 8000,    _,    _, 9000, 9000, 9000],  # r_lu
        [ 100,   10,  100, 1000, 2000, 1500,    0,    0,  100,   50,  120],  # r_ac
        [ 400,  150,  350,  500,  500,  200,    0, 1000,    0,  200,  400],  # r_gsS
        [ 300,  150,  200,  200,  200,  300, 2000,  400, 1000,  180,  200],  # r_gsO
        [   _,    _, 9000, 9000, 3000, 6000,    _,    _, 9000, 9000, 9000],  # r_clS
        [   _, 1000,  400,  400, 1000,  600,    _,    _,  800,  600,  600],  # r_clO
    ],
    [  # snow
        [   _,    _,    _,    _,  400,  800,    _,    _,    _,    _,    _],  # r_i
        [   _,    _,    _,    _, 6000, 9000,    _,    _, 9000, 9000, 9000],  # r_lu
        [ 100,   10,   10, 1000, 2000, 1500,    0,    0,   50,   10,   50],  # r_ac
        [ 100,  100,  100,  100,  100,  100,    0, 1000,  100,  100,   50],  # r_gsS
        [ 600, 3500, 3500, 3500, 3500, 3500, 2000,  400, 3500, 3500, 3500],  # r_gsO
        [   _,    _,    _, 9000,  200,  400,    _,    _, 9000,    _, 9000],  # r_clS
        [   _, 1000, 1000,  400, 1500,  600,    _,    _,  800, 1000,  800],  # r_clO
    ],
    [  # spring
        [   _,  120,  240,  140,  250,  190,    _,    _,  160,  200,  300],  # r_i
        [   _, 4000, 4000, 4000, 2000, 3000,    _,    _, 4000, 4000, 8000],  # r_lu
        [ 100,   50,   80, 1200, 2000, 1500,    0,    0,  200,   60,  120],  # r_ac
        [ 500,  150,  350,  500,  500,  200,    0, 1000,    0,  250,  400],  # r_gsS
        [ 300,  150,  200,  200,  200,  300, 2000,  400, 1000,  180,  200],  # r_gsO
        [   _, 4000, 4000, 4000, 2000, 3000,    _,    _, 4000, 4000, 8000],  # r_clS
        [   _, 1000,  500,  500, 1500,  700,    _,    _,  600,  800,  800],  # r_clO
    ],
])
# fmt: on


def fixed_paths(
    season: int, land_use: int, wetness: int, henry: Array, reactivity: Array, so2: Array, ozone: Array
) -> Array:
    """Resistances of the upper canopy, the lower canopy and the ground, as [path, gas].

    henry: effective, near neutral pH [M atm-1]
    so2, ozone: masks of the two gases that have their own forms on wet surfaces
    """
    _, upper_dry, _, ground_so2, ground_ozone, lower_so2, lower_ozone = RESISTANCES[season, :, land_use]
    solubility = 1e-5 * henry  # relative to SO2
    upper = (solubility + reactivity) / upper_dry
    if wetness != DRY and season != SNOW:
        upper_ozone = 1 / (3000 if wetness == DEW else 1000) + 1 / (3 * upper_dry)
        upper_so2 = 1 / 100 if wetness == DEW else 1 / 5000 + 1 / (3 * upper_dry)
        upper = upper / 3 + 1e-7 * henry + reactivity * upper_ozone
        upper = np.where(ozone, upper_ozone, np.where(so2, 1 / 50 if land_use == URBAN else upper_so2, upper))
    lower = solubility / lower_so2 + reactivity / lower_ozone
    # The table's zero for wet ground would let in every gas, however insoluble.
    ground = solubility / max(ground_so2, LEAST_RESISTANCE) + reactivity / ground_ozone
    with np.errstate(divide="ignore"):
        return 1 / np.array([upper, lower, ground])


def mesophyll_resistance(henry: Array, reactivity: Array) -> Array:
    with np.errstate(divide="ignore"):
        return 1 / (henry / 3000 + 100 * reactivity)


@pointwise
@inline
def stomatal_resistance(least: float, sunlight: float, celsius: float, wetness: int) -> float:
    """To water vapour, from the table's r_i and the irradiance [W m-2]."""
    if not 0.0 < celsius < 40.0:
        return math.inf
    blocked = 1.0 if wetness == DRY else 3.0
    return blocked * least * (1 + (200 / (sunlight + 0.1)) ** 2) * 400 / (celsius * (40 - celsius))


@inline
def convection_resistance(sunlight: float) -> float:
    """Of buoyant transfer into the lower canopy."""
    return 100 * (1 + 1000 / (sunlight + 10))


@pointwise
@inline
def frost_resistance(celsius: float) -> float:
    """Added to each of the fixed paths."""
    return min(1000 * math.exp(-celsius - 4), _MOST_FROST)


@routine
def canopy_conductance(
    leaf: Any, upper: Any, lower: Any, ground: Any, convection: float, canopy: float
) -> Any:
    """1 / r_c [m s-1], of four paths in parallel; `leaf` is stomata plus mesophyll, and `canopy` is r_ac."""
    return 1.0 / leaf + 1.0 / upper + 1.0 / (convection + lower) + 1.0 / (canopy + ground)


@routine
def water_conductance(henry: Any, reactivity: Any, friction_velocity: float, temperature: float) -> Any:
    """1 / r_c [m s-1] of open water: dissolution as in CAMx, beside Wesely's path for reactive gases."""
    return henry * (3.9e-5 * friction_velocity * temperature) + reactivity * (1 / 2000)
