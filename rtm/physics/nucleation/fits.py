"""What the fitted schemes share: ranges of validity, and sums of polynomials in temperature."""

import numpy as np

from rtm.compute.arrays import Array
from rtm.compute.jit import inline, routine
from rtm.compute.simd import LANES, Vector, lane, load, spread

# Bits that say which limits of a scheme acted.
ODD_TEMPERATURE, ODD_HUMIDITY, HIGH_ACID, ODD_AMMONIA, LOW_ACID, RATE_CAPPED, BINARY = (
    1 << n for n in range(7)
)
LIMITS = (
    "temperature outside its range",
    "humidity outside its range",
    "sulfuric acid above its range",
    "ammonia outside its range",
    "sulfuric acid below its range, so no nucleation",
    "rate capped",
    "ammonia below its range, so vehkamaki-2002 in its place",
)

Formation = tuple[float, float, int]  # the rate [cm-3 s-1], the cluster's radius [nm] or 0, and those bits
Ranged = tuple[float, float, float]  # a value, and its least and greatest
NO_LIMIT = (0.0, 0.0, 0.0)


@routine
def within(
    temperature: Ranged, humidity: Ranged, acid: Ranged, ammonia: Ranged
) -> tuple[float, float, float, float, int]:
    """The four values, each held to its range, and the bits of those that were outside."""
    t, rh = _hold(temperature), _hold(humidity)
    c, x = _hold(acid), _hold(ammonia)
    outside = ODD_TEMPERATURE * (t != temperature[0]) + ODD_HUMIDITY * (rh != humidity[0])
    return t, rh, c, x, outside + HIGH_ACID * (c != acid[0]) + ODD_AMMONIA * (x != ammonia[0])


@routine
def _hold(given: Ranged) -> float:
    return min(max(given[0], given[1]), given[2])


def fit_table(rows: list[tuple[float, ...]]) -> Array:
    """A fit's coefficients, with each row padded to a vector."""
    return np.pad(rows, ((0, 0), (0, LANES - len(rows[0]))))


@inline
def weighted_rows(table: Array, terms: tuple[float, ...]) -> Vector:
    """The sum of a `fit_table`'s rows, each times its term."""
    columns = spread(0.0)
    for row, term in enumerate(terms):
        columns += load(table, (row, 0)) * term
    return columns


@inline
def cubic(columns: Vector, temperature: float) -> float:
    """The first four lanes are the coefficients, from the constant up."""
    higher = lane(columns, 2) + temperature * lane(columns, 3)
    return lane(columns, 0) + temperature * (lane(columns, 1) + temperature * higher)
