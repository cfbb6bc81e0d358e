"""The coagulation kernel at the sizes of mid-step (K1), and the rates of loss and growth that it gives (K2)."""

import math

import numpy as np

from rtm.aerosol.sectional.sub_bin import clamp
from rtm.compute.arrays import Array
from rtm.compute.blocks import shifted
from rtm.compute.jit import inline
from rtm.compute.simd import (
    LANES,
    LANES32,
    Vector,
    load,
    maximum,
    minimum,
    prefetch,
    spread,
    store,
    total,
    where,
)
from rtm.compute.simd_math import log
from rtm.compute.table import bins_of
from rtm.physics.coagulation import brownian_motion, fuchs_1964
from rtm.processes.microphysics.tables import ADDITIVE, BROWNIAN, Work

ADDITIVE_MASS = 1e-18  # kg; the additive kernel has its coefficient's value where the two masses sum to this


@inline
def find_collisions(work: Work, cell: Array) -> None:
    air, collisions, motion = work.air, work.collisions, work.collisions.motion
    for b in bins_of(work):
        wet_mass = work.mid_mass[b] * work.wet_over_dry[b]
        terms = brownian_motion(
            work.mid_diameter[b], wet_mass, work.variance[b], air.temperature, air.viscosity, air.free_path
        )
        motion.diameter[b], motion.diffusivity[b], motion.speed_squared[b], motion.distance_squared[b] = terms
        # A bin's small ones are its fast ones, which lowers their mean diameter by (1/3) x 0.6 times the variance.
        motion.collected_diameter[b] = terms[0] * (1.0 - 0.2 * work.variance[b])
        collisions.mass_offered[b] = work.mean_number[b] * (work.mid_mass[b] * 1e18)
    _fill_kernel(work, cell)
    for row in unsigned(air.bins):
        collisions.loss[row] = total(load(collisions.partial_loss, (row, 0)))
    for offset in range(collisions.groups[collisions.group_count - 1]):
        for row in unsigned(air.bins - offset):
            column = row + np.uint64(offset)
            collisions.diagonals[offset, column] = collisions.kernel[row, column]


@inline
def _fill_kernel(work: Work, cell: Array) -> None:
    """Sixteen collectors at a time, since a block of 48 would waste more of the triangle."""
    air, collisions, motion, ahead = work.air, work.collisions, work.collisions.motion, cell.size
    scale = np.float32(air.kernel_scale * (2 * math.pi if air.kernel == BROWNIAN else air.kernel_coefficient))
    for row in unsigned(air.bins):
        store(collisions.partial_loss, (row, 0), 0.0)
    for first in range(0, air.bins, LANES32):
        number, gained = load(work.mean_number, first), spread(np.float32(0.0))
        larger = (load(motion.diameter, first), load(motion.diffusivity, first),
                  load(motion.speed_squared, first), load(motion.distance_squared, first))  # fmt: skip
        for row in unsigned(min(first + LANES32, air.bins)):
            if air.kernel == BROWNIAN:
                smaller = motion.collected_diameter[row], motion.diffusivity[row]
                kernel = fuchs_1964(
                    (*smaller, motion.speed_squared[row], motion.distance_squared[row]), larger
                )
            else:
                kernel = _simple_kernel(air.kernel, load(work.mid_mass, first) + work.mid_mass[row])
            kernel *= load(collisions.triangle, (max(np.int64(row) - first + 1, 0), 0)) * scale
            store(collisions.kernel, (row, first), kernel)
            store(
                collisions.partial_loss, (row, 0), load(collisions.partial_loss, (row, 0)) + kernel * number
            )
            gained += kernel * collisions.mass_offered[row]
            prefetch(cell, ahead)  # the next cell arrives while this loop computes
            ahead += LANES
        store(collisions.growth, first, gained / (load(work.seeded.mass, first) * 1e18))


@inline
def unsigned(stop: int) -> range:
    """Indices that numba need not test for a negative sign."""
    return range(np.uint64(stop))


@inline
def _simple_kernel(kind: int, masses: Vector) -> Vector:
    summed = minimum(masses * (1 / ADDITIVE_MASS), 1e12)
    return summed if kind == ADDITIVE else 0.0 * summed + 1.0


@inline
def find_loss_slopes(work: Work) -> None:
    """From a power law through the loss to the same collectors, as this bin meets them and as the next one does."""
    collisions = work.collisions
    for b in bins_of(work):
        collisions.own_loss[b] = collisions.diagonals[0, b] * work.mean_number[b]
    for b in bins_of(work):
        here = maximum(collisions.loss[b] - collisions.own_loss[b], 0.0)
        above = shifted(collisions.loss, b, 1) + shifted(collisions.own_loss, b, 1)
        apart = 3.0 * log(shifted(work.mid_diameter, b, 1) / work.mid_diameter[b])  # in ln(mass)
        power = clamp(log(above / here) * apart / (apart * apart + 1e-3), -1.0, 1.0)
        defined = (work.index[b] < work.air.bins - 1) & (here > 1e-30) & (above > 1e-30)
        collisions.loss_slope[b] = where(defined, power * here, 0.0)
