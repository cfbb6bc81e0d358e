"""Remaps and counts one cell from Python."""

import numpy as np

from rtm.aerosol.sectional.remap import Remap, new_remap, regrid
from rtm.aerosol.sectional.size_cuts import Sizing, new_sizing, share_of, shares_over, size_cell
from rtm.compute.arrays import Array
from rtm.compute.jit import kernel
from rtm.compute.simd import LANES32, load, total
from rtm.core.bins import Bins
from rtm.core.tracers import NUMBER, Tracers


def change_masses(cell: Array, change: Array, tracers: Tracers, bins: Bins) -> tuple[int, Array]:
    """Change the masses of `cell[row, bin]` and regrid it. Returns the count of repairs, and the change of number."""
    masses = slice(1, tracers.first_tag)
    booked, before = np.zeros_like(cell), cell[masses].sum(axis=0)
    cell[masses] += change[masses]
    return _regrid(cell, before, new_remap(tracers, bins), booked), booked[NUMBER]


def count_above(cell: Array, least_mass: float, tracers: Tracers, bins: Bins) -> float:
    """The number of particles heavier than a dry mass [kg]."""
    return _count(cell, (bins.padded_edges[1:] / least_mass).astype(np.float32), new_sizing(tracers, bins))


@kernel
def _regrid(cell: Array, before: Array, remap: Remap, booked: Array) -> int:
    return regrid(cell, before, remap, booked, 1.0)


@kernel
def _count(cell: Array, excess: Array, sizing: Sizing) -> float:
    size_cell(cell, sizing)
    count = 0.0
    for first in range(0, excess.size, LANES32):
        count += total(share_of(cell, NUMBER, first, shares_over(sizing, first, load(excess, first))[0]))
    return count
