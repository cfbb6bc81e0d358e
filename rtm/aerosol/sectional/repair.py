"""Puts right the bins whose mean particle mass is out of bounds."""

from rtm.compute.arrays import Array
from rtm.compute.blocks import Block, blocks, first_bin
from rtm.compute.jit import apart, inline, routine
from rtm.compute.simd import Vector, all_lanes
from rtm.compute.simd_bins import load, spread
from rtm.core.tracers import NUMBER

REPAIRS = "size bins repaired (mean particle mass out of bounds)"

_ROUNDING = 1e-12  # a mean this far out is left alone
_UNDERFLOW = 1e-300
NOTICEABLE = 1e-5  # one this far out is counted, unless the bin holds under TRACE particles per kg
TRACE = 1e-12
_INITIAL_TAG = 1


@inline
def dry_mass(cell: Array, first_tag: int, b: Block) -> Vector:
    """Of a block of bins."""
    mass = spread(0.0)
    for row in range(1, first_tag):
        mass += cell[row, b]
    return mass


@routine
def in_bounds(cell: Array, edges: Array, first_tag: int) -> bool:
    """Whether every bin's mean mass lies between its edges; false for NaN too."""
    sound = spread(0.0) == 0.0
    for b in blocks(cell.shape[1]):
        number, mass = cell[NUMBER, b], dry_mass(cell, first_tag, b)
        sound &= mass + _UNDERFLOW >= number * edges[b] * (1 - _ROUNDING)
        sound &= mass - _UNDERFLOW <= number * load(edges, first_bin(b) + 1) * (1 + _ROUNDING)
    return all_lanes(sound)


@routine
def repair(cell: Array, edges: Array, bins: int, first_tag: int) -> int:
    """Move each such bin, whole, to where its mean belongs; that conserves number and mass. Returns how many.

    Where the mean is off the grid (mass without number, or the reverse) no move can help. Then the mass
    stays, and the number changes by the least that brings the mean into the bin: callers book that.
    """
    repairs = 0
    if not in_bounds(cell, edges, first_tag):
        for index in range(bins):
            repairs += _repair_bin(cell, edges, bins, first_tag, index)
    return repairs


@apart
def _repair_bin(cell: Array, edges: Array, bins: int, first_tag: int, index: int) -> bool:
    number, mass = cell[NUMBER, index], 0.0
    for row in range(1, first_tag):
        mass += cell[row, index]
    fitting = min(max(number, mass / edges[index + 1]), mass / edges[index])
    if not abs(fitting - number) > _ROUNDING * number:
        return False
    if number > 0.0 and edges[0] <= mass / number <= edges[bins]:
        target = 0
        while edges[target + 1] < mass / number:
            target += 1
        if target != index:
            for row in range(cell.shape[0]):
                cell[row, target] += cell[row, index]
                cell[row, index] = 0.0
    else:
        cell[NUMBER, index] = fitting
        for row in range(first_tag, cell.shape[0]):
            share = cell[row, index] / number if number > 0.0 else 1.0 * (row == first_tag + _INITIAL_TAG)
            cell[row, index] = fitting * share
    return abs(fitting - number) > max(NOTICEABLE * number, TRACE)
