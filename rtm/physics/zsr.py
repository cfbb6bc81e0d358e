"""Water held by a mixture of salts, by the rule of Zdanovskii, Stokes and Robinson.

Each salt holds what it would hold alone at the same water activity. The particle never crystallises.
"""

from typing import Any

import numpy as np

from rtm.compute.arrays import Array
from rtm.compute.jit import inline
from rtm.compute.simd import LANES32, Vector, lane, load, maximum, minimum
from rtm.core.shipped import shipped_folder

MIN_ACTIVITY, MAX_ACTIVITY = 0.01, 0.99  # of the table; above it, particles are on their way to droplets
SALTS, SULFURIC_ACID = 10, 9  # how many there are, and the acid's place among them
_ROWS_PER_UNIT = 100


def _read_molalities() -> Array:
    """[water activity, salt] in mol kg-1, a vector to a row, with the last row twice for interpolation."""
    path = shipped_folder("thermodynamics") / "binary-molality.csv"
    molalities = np.loadtxt(path, delimiter=",", skiprows=3, encoding="utf-8")[:, 1:]
    return np.pad(molalities, ((0, 1), (0, LANES32 - molalities.shape[1])), "edge").astype(np.float32)


_MOLALITIES = _read_molalities()


@inline
def water_per_mole(activity: float) -> Vector:
    """Water [kg] that one mole of each salt holds, with the salts across the lanes."""
    position = (min(max(activity, MIN_ACTIVITY), MAX_ACTIVITY) - MIN_ACTIVITY) * _ROWS_PER_UNIT
    row = int(position) if position > 0 else 0
    low, high = load(_MOLALITIES, (row, 0)), load(_MOLALITIES, (row + 1, 0))
    return 1.0 / (low + (high - low) * (position - row))


@inline
def by_salt(water: Vector) -> tuple[Any, ...]:
    """The result of `water_per_mole` as numbers, for `mixture_water` at one humidity."""
    first = lane(water, 0), lane(water, 1), lane(water, 2), lane(water, 3), lane(water, 4)
    return first + (lane(water, 5), lane(water, 6), lane(water, 7), lane(water, 8), lane(water, 9))


@inline
def mixture_water(
    per_mole: tuple[Any, ...],
    sulfate: Vector,
    sodium: Vector,
    ammonium: Vector,
    nitrate: Vector,
    chloride: Vector,
) -> Vector:
    """Water [kg] held by these ions [mol]. Free HNO3 and HCl hold none.

    Ions pair as in ISORROPIA: sulfate first, then sodium before ammonium and nitrate before chloride.
    The result is continuous in every amount.
    """
    na_cl, na2_so4, na_no3, na_hso4, nh42_so4, nh4_no3, nh4_cl, nh4_hso4, letovicite, h2so4 = per_mole
    acid = free_acid(sulfate, sodium, ammonium)
    with_sodium = minimum(sulfate - acid, 0.5 * sodium)
    rest = sulfate - acid - with_sodium
    shortfall = maximum(rest - ammonium, 0.0)  # of ammonium to make bisulfate, which sodium then makes
    water = acid * h2so4 + (with_sodium - shortfall) * na2_so4 + 2.0 * shortfall * na_hso4

    rest -= shortfall
    bound = minimum(ammonium, 2.0 * rest)
    bisulfate, neutral = maximum(3.0 * rest - 2.0 * bound, 0.0), maximum(2.0 * bound - 3.0 * rest, 0.0)
    water += bisulfate * nh4_hso4 + neutral * nh42_so4 + 0.5 * (rest - bisulfate - neutral) * letovicite

    sodium, ammonium = sodium - 2.0 * with_sodium, ammonium - bound
    sodium_nitrate = minimum(sodium, nitrate)
    sodium_chloride = minimum(sodium - sodium_nitrate, chloride)
    ammonium_nitrate = minimum(ammonium, nitrate - sodium_nitrate)
    ammonium_chloride = minimum(ammonium - ammonium_nitrate, chloride - sodium_chloride)
    water += sodium_nitrate * na_no3 + sodium_chloride * na_cl
    return water + ammonium_nitrate * nh4_no3 + ammonium_chloride * nh4_cl


@inline
def free_acid(sulfate: Vector, sodium: Vector, ammonium: Vector) -> Vector:
    """Moles of sulfate that are H2SO4."""
    return maximum(sulfate - sodium - ammonium, 0.0)
