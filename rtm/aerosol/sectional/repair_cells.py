"""Repairs the bins of many cells, for callers outside the kernels."""

import numpy as np

from rtm.aerosol.sectional.repair import NOTICEABLE, TRACE, in_bounds, repair
from rtm.compute.arrays import Array
from rtm.compute.jit import inline, kernel
from rtm.core.tracers import NUMBER


@kernel
def repair_cells(
    aerosol: Array, air_mass: Array, layout: tuple[Array, int, int], change: Array, scratch: Array
) -> tuple[int, int]:
    """Returns the count of repairs, and that of the cells whose total number they had to change."""
    edges, bins, first_tag = layout
    repairs = refitted = 0
    for y, x, z in np.ndindex(air_mass.shape):
        cell, air = aerosol[y, x, z], float(air_mass[y, x, z])
        if not in_bounds(cell, edges, first_tag):
            before = _book(cell, -air, change[y])
            repairs += _move_all_at_once(cell, edges, bins, first_tag, scratch)
            repairs += repair(cell, edges, bins, first_tag)
            refitted += abs(_book(cell, air, change[y]) - before) > NOTICEABLE * before
    return repairs, refitted


@inline
def _move_all_at_once(cell: Array, edges: Array, bins: int, first_tag: int, moved: Array) -> int:
    """One at a time, a bin would be mixed into another that has yet to move. Returns how many moved noticeably."""
    count = 0
    for row, size in np.ndindex(cell.shape):
        moved[row, size] = 0.0
    for size in range(bins):
        number, mass, target = cell[NUMBER, size], 0.0, size
        for row in range(1, first_tag):
            mass += cell[row, size]
        if number > 0.0 and mass > 0.0:
            while target > 0 and mass < number * edges[target] * (1 - NOTICEABLE):
                target -= 1
            while target < bins - 1 and mass > number * edges[target + 1] * (1 + NOTICEABLE):
                target += 1
        count += target != size and number > TRACE
        for row in range(cell.shape[0]):
            moved[row, target] += cell[row, size]
    for row, size in np.ndindex(cell.shape):
        cell[row, size] = moved[row, size]
    return count


@inline
def _book(cell: Array, air_mass: float, change: Array) -> float:
    """Returns the cell's total number."""
    number = 0.0
    for size in range(cell.shape[1]):
        number += cell[NUMBER, size]
        for row in range(cell.shape[0]):
            change[row, size] += cell[row, size] * air_mass
    return number
