"""Which of a cell's particles become droplets."""

import math

import numpy as np

from rtm.aerosol import DRY_DIAMETER, KAPPA
from rtm.compute.arrays import Array, aligned_zeros
from rtm.compute.jit import inline, routine
from rtm.compute.simd import Vector, maximum, minimum, total
from rtm.compute.simd_bins import BLOCK, double, load, single, spread, store
from rtm.core.bins import Bins
from rtm.core.tracers import NUMBER
from rtm.physics.morales_nenes_2014 import Ascent, ascent, critical_supersaturations, population_splits

LOWEST, HIGHEST = 1e-5, 0.02  # bounds of the peak supersaturation
_TOLERANCE = 3e-3  # of the last secant step in ln s

# Rows of the work array. A bin's critical supersaturations lie evenly over 1 / _PER_RANGE, from _LOWEST_CRITICAL up.
ACTIVATED, _CRITICAL, _INVERSE, _LOWEST_CRITICAL, _PER_RANGE, _HALF_WIDTH = range(6)


def new_activation(bins: Bins) -> Array:
    """Work space for `activate`, which leaves each bin's activated share in the row ACTIVATED."""
    work = aligned_zeros((6, bins.stride), np.float32)
    # s_c goes as mass^(-1/2), so this is the half width of a bin over its middle.
    work[_HALF_WIDTH] = np.tanh(np.diff(np.log(bins.padded_edges)) / 4)
    return work


@routine
def activate(
    cell: Array, sizes: Array, temperature: float, pressure: float, updraft: float, fixed: float, work: Array
) -> float:
    """Return the peak supersaturation, which is `fixed` if that is positive."""
    air = ascent(temperature, pressure, updraft)
    width = cell.shape[1]
    for lane in range(0, width, BLOCK):
        critical = critical_supersaturations(
            load(sizes, (DRY_DIAMETER, lane)), load(sizes, (KAPPA, lane)), air.kelvin
        )
        half = load(work, (_HALF_WIDTH, lane))
        critical *= 1.0 + 0.5 * half * half  # from that of the mean mass to the mean over the bin
        inverse = 1.0 / critical
        store(work, (_CRITICAL, lane), critical)
        store(work, (_INVERSE, lane), inverse)
        store(work, (_LOWEST_CRITICAL, lane), critical * (1.0 - half))
        store(work, (_PER_RANGE, lane), 0.5 * inverse / half)
    peak = fixed if fixed > 0 else _solve_peak(cell, work, air)
    for lane in range(0, width, BLOCK):
        store(work, (ACTIVATED, lane), _share_below(work, lane, peak))
    return peak


@inline
def activated(work: Array, first: int) -> Vector:
    """The activated share of a block of bins, in float64."""
    return double(load(work, (ACTIVATED, first)))


@inline
def in_droplets(cell: Array, row: int, work: Array) -> float:
    """The activated part of one row of the cell, summed over the bins."""
    amount = spread(0.0)
    for lane in range(0, cell.shape[1], BLOCK):
        amount += load(cell, (row, lane)) * activated(work, lane)
    return total(amount)


@inline
def _share_below(work: Array, lane: int, supersaturation: float) -> Vector:
    share = (supersaturation - load(work, (_LOWEST_CRITICAL, lane))) * load(work, (_PER_RANGE, lane))
    return minimum(maximum(share, 0.0), 1.0)


@routine
def _solve_peak(cell: Array, work: Array, air: Ascent) -> float:
    """Secant steps on a balance that is nearly a power law, with bisection where they leave the bracket."""
    low, high = math.log(LOWEST), math.log(HIGHEST)
    position, slope = math.log(2e-3), 2.5
    step, previous = 0.0, 0.0
    for _ in range(40):
        peak = math.exp(position)
        excess = math.log(peak * _diameter_sum(cell, work, air, peak) / air.demand + 1e-6)
        low, high = (low, position) if excess > 0 else (position, high)
        if step != 0:
            slope = max((excess - previous) / step, 0.5)
        step, previous = -excess / slope, excess
        if not low <= position + step <= high:
            step = 0.5 * (low + high) - position
        position += step
        if abs(step) < _TOLERANCE:
            break
    return math.exp(position)


@inline
def _diameter_sum(cell: Array, work: Array, air: Ascent, peak: float) -> float:
    """Of all droplets at the peak [m kg-1]."""
    lower, upper = population_splits(air, peak)
    amount = spread(np.float32(0.0))
    for lane in range(0, cell.shape[1], BLOCK):
        slow, grown = _share_below(work, lane, lower), _share_below(work, lane, upper)
        late = _share_below(work, lane, peak) - grown
        critical_size = load(work, (_INVERSE, lane)) * (2 / 3 * air.kelvin)
        ratio = minimum(load(work, (_CRITICAL, lane)) * (1 / peak), 1.0)
        grown_size = (1.0 - 0.5 * ratio * ratio) * (air.growth * peak)
        diameter = (slow * math.sqrt(1 / 3) + late) * critical_size + (grown - slow) * grown_size
        amount += diameter * single(load(cell, (NUMBER, lane)))
    return total(amount)
