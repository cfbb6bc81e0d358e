"""Coagulation. In each collision the larger particle absorbs the smaller, and keeps its tag."""

import math

import numpy as np

from rtm.aerosol.sectional.sub_bin import VARIANCE, clamp
from rtm.compute import simd
from rtm.compute.arrays import Array
from rtm.compute.jit import inline
from rtm.compute.simd import LANES, LANES32, Vector, any_lane, maximum, minimum, prefetch, sqrt, total, where
from rtm.compute.simd_bins import BLOCK, double, load, single, spread, store
from rtm.compute.simd_math import log
from rtm.physics.coagulation import Motion, brownian_motion, fuchs_1964
from rtm.processes.microphysics import layout as at
from rtm.processes.microphysics.layout import Collisions, Work

ADDITIVE_MASS = 1e-18  # kg; the additive kernel has its coefficient's value where the two masses sum to this

_SCALE = 1e26  # brings masses per kg of air into the range of float32
# Relative rates of growth by coagulation [s-1] below which it is all smooth, and its jumps are of one kind.
_SLOWEST_JUMPS, _SLOW_JUMPS = 2e-7, 1e-6


@inline
def find_collisions(work: Work, collisions: Collisions, variances: Array, cell: Array) -> None:
    """The kernel at the sizes of mid-step, and from it LOSS and DRIFT."""
    table = work.table
    for first in range(0, table.shape[1], BLOCK):
        _store_motion(work, first, load(variances, first))
        donated = load(table, (at.MEAN_COUNT, first)) * (load(table, (at.MID_MASS, first)) * 1e18)
        store(table, (at.DONATED, first), donated)
    _fill_matrix(work, collisions, cell)
    for row in _unsigned(work.air.bins):
        table[at.LOSS, row] = total(simd.load(collisions.partial, (row, 0)))
    _copy_diagonals(collisions.matrix, collisions.diagonals)


@inline
def _fill_matrix(work: Work, collisions: Collisions, cell: Array) -> None:
    """The kernel, DRIFT, and the partial sums of LOSS. Narrow vectors waste less of the triangle."""
    air, table, matrix, partial = work.air, work.table, collisions.matrix, collisions.partial
    brownian = air.kernel == at.BROWNIAN
    scale = np.float32(air.kernel_scale * (2 * math.pi if brownian else air.kernel_coefficient))
    ahead = cell.size
    for row in _unsigned(air.bins):
        simd.store(partial, (row, 0), 0.0)
    for first in range(0, air.bins, LANES32):
        mass, count = simd.load(table, (at.MID_MASS, first)), simd.load(table, (at.MEAN_COUNT, first))
        larger, gained = _collectors(table, first), simd.spread(np.float32(0.0))
        for row in _unsigned(min(first + LANES32, air.bins)):
            if brownian:
                kernel = fuchs_1964(_collected(table, row), larger)
            else:
                kernel = _simple_kernel(air.kernel, mass + table[at.MID_MASS, row])
            kernel *= simd.load(collisions.triangle, (row + np.uint64(table.shape[1] - first), 0)) * scale
            simd.store(matrix, (row, first), kernel)
            simd.store(partial, (row, 0), simd.load(partial, (row, 0)) + kernel * count)
            gained += kernel * table[at.DONATED, row]
            prefetch(cell, ahead)  # the next cell arrives while this loop computes
            ahead += LANES
        simd.store(table, (at.DRIFT, first), gained / (simd.load(table, (at.SEEDED + at.MASS, first)) * 1e18))


@inline
def _unsigned(stop: int) -> range:
    """Indices that numba need not test for a negative sign."""
    return range(np.uint64(stop))


@inline
def _simple_kernel(kind: int, masses: Vector) -> Vector:
    summed = minimum(masses * (1 / ADDITIVE_MASS), 1e12)
    return summed if kind == at.ADDITIVE else 0.0 * summed + 1.0


@inline
def _store_motion(work: Work, first: int, variance: Vector) -> None:
    air, table = work.air, work.table
    diameter, mass = load(table, (at.MID_DIAMETER, first)), load(table, (at.MID_MASS, first))
    mass *= load(table, (at.WET_OVER_DRY, first))
    motion = brownian_motion(diameter, mass, variance, air.temperature, air.viscosity, air.free_path)
    for part, values in enumerate(motion):
        store(table, (at.MOTION + part, first), values)
    # The small ones in a bin are also its fast ones, which lowers the mean diameter that they collide with.
    store(table, (at.COLLECTED_DIAMETER, first), motion[0] * (1.0 - 0.2 * variance))


@inline
def _collectors(table: Array, first: int) -> Motion:
    return (
        simd.load(table, (at.MOTION, first)),
        simd.load(table, (at.MOTION + 1, first)),
        simd.load(table, (at.MOTION + 2, first)),
        simd.load(table, (at.MOTION + 3, first)),
    )


@inline
def _collected(table: Array, row: int) -> Motion:
    first = at.MOTION
    return (
        table[at.COLLECTED_DIAMETER, row],
        table[first + 1, row],
        table[first + 2, row],
        table[first + 3, row],
    )


@inline
def _copy_diagonals(matrix: Array, diagonals: Array) -> None:
    for offset in range(len(diagonals)):
        for row in _unsigned(len(matrix) - offset):
            column = row + np.uint64(offset)
            diagonals[offset, column] = matrix[row, column]


@inline
def selection_rates(work: Work, diagonals: Array) -> None:
    """The derivative of the loss with ln(mass) inside each bin [s-1]: its small particles go first."""
    table = work.table
    for first in range(0, table.shape[1], BLOCK):
        store(table, (at.SELECTION, first), load(diagonals, first) * load(table, (at.MEAN_COUNT, first)))
    for first in range(0, table.shape[1], BLOCK):
        # The same collectors, as this bin meets them and as the next one does.
        here = maximum(load(table, (at.LOSS, first)) - load(table, (at.SELECTION, first)), 0.0)
        above = load(table, (at.LOSS, first + 1)) + load(table, (at.SELECTION, first + 1))
        real = (load(table, (at.INDEX, first)) < work.air.bins - 1) & (here > 1e-30) & (above > 1e-30)
        apart = 3.0 * log(load(table, (at.MID_DIAMETER, first + 1)) / load(table, (at.MID_DIAMETER, first)))
        power = clamp(log(above / here) * apart / (apart * apart + 1e-3), -1.0, 1.0)
        store(table, (at.SELECTION, first), where(real, power * here, 0.0))


@inline
def absorb(lost: Array, kept: Array, work: Work, collisions: Collisions) -> None:
    """Add the masses `lost[row, bin]` to the survivors that collected them, in `kept[1 + row, bin]`.

    Sets ABSORBED to the mass that a survivor gains. The shares are float32, and each species is then
    scaled in float64 to exactly what was lost, which also passes on what went to collectors that were lost.
    """
    table, stride, species = work.table, work.table.shape[1], work.air.first_tag - 1
    for first in range(0, stride, BLOCK):
        rate = load(table, (at.LOSS, first))
        store(table, (at.COLLECTION, first), where(rate > 1e-30, 1.0 / rate, 0.0))
        store(table, (at.ABSORBED, first), 0.0)
    for index in range(species):
        whole = spread(0.0)
        for first in range(0, stride, BLOCK):
            mass = load(lost, (index + 1, first))
            whole += mass
            scaled = single(mass * _SCALE)
            store(
                collisions.lost,
                (index, first),
                where(scaled > 1e-18, scaled, 0.0) * load(table, (at.COLLECTION, first)),
            )
        collisions.totals[index] = total(whole)
    for index in range(0, species, at.SPECIES_AT_ONCE):
        _collect(work, collisions, index)
    for index in range(species):
        if collisions.totals[index] > 0.0:
            _deliver(lost, kept, work, collisions, index)


@inline
def _collect(work: Work, collisions: Collisions, index: int) -> None:
    """The triangular matrix product for seven species, whose sums stay in registers."""
    lost, gained = collisions.lost[index:], collisions.gained
    for first in range(0, work.air.bins, LANES32):
        a = b = c = d = e = f = g = simd.spread(np.float32(0.0))
        for row in _unsigned(min(first + LANES32, work.air.bins)):
            kernel = simd.load(collisions.matrix, (row, first))
            a, b, c = (
                a + kernel * lost[0, row],
                b + kernel * lost[1, row],
                c + kernel * lost[2, row],
            )
            d, e, f = (
                d + kernel * lost[3, row],
                e + kernel * lost[4, row],
                f + kernel * lost[5, row],
            )
            g += kernel * lost[6, row]
        for place, per_survivor in enumerate((a, b, c, d, e, f, g)):
            simd.store(gained, (index + place, first), per_survivor)


@inline
def _deliver(lost: Array, kept: Array, work: Work, collisions: Collisions, index: int) -> None:
    table, gained, whole = work.table, collisions.gained, spread(0.0)
    for first in range(0, table.shape[1], BLOCK):
        whole += double(load(gained, (index, first)) * load(table, (at.SURVIVORS, first)))
    found = total(whole)
    scale = collisions.totals[index] / found if found > 0.0 else 0.0
    per_particle = np.float32(min(scale * _SCALE, 1e3) * work.air.density)
    for first in range(0, table.shape[1], BLOCK):
        each = load(gained, (index, first))
        store(table, (at.ABSORBED, first), load(table, (at.ABSORBED, first)) + each * per_particle)
        mass = double(each * load(table, (at.SURVIVORS, first))) * scale
        if found == 0.0:  # too little for float32 to place, so it stays
            mass = load(lost, (index + 1, first))
        store(kept, (index + 2, first), load(kept, (index + 2, first)) + mass)


@inline
def absorbed_share(table: Array, first: int) -> Vector:
    """What a survivor gained in `absorb`, over its seeded mass."""
    share = load(table, (at.ABSORBED, first)) / (load(table, (at.SEEDED + at.MASS, first)) * _SCALE)
    return where(load(table, (at.SURVIVORS, first)) > 0.0, share, 0.0)


@inline
def find_jumps(
    work: Work, collisions: Collisions, first: int, seconds: float, absorbed: Vector, shapes: Array
) -> int:
    """Describe the part of a block's relative gain, `absorbed`, that comes in jumps. Returns how many kinds.

    A partner of like size moves a particle far in one go, which spreads the distribution. Each group of
    partners becomes one jump, and a little smooth growth, with the same first three cumulants.
    """
    table, groups, jumps = work.table, collisions.groups, collisions.jumps
    if not any_lane(absorbed > _SLOWEST_JUMPS * seconds):
        return 0
    kinds = len(groups) - 1 if any_lane(absorbed > _SLOW_JUMPS * seconds) or len(groups) > 3 else 1
    inverse = 1.0 / load(table, (at.SEEDED + at.MASS, first))
    mean = square = spread(np.float32(1e-30))
    for group in range(kinds):
        second = third = scatter = spread(np.float32(1e-30))
        for offset in range(groups[group], groups[group + 1] if group < kinds - 1 else groups[-1]):
            rate = load(collisions.diagonals, (offset, first)) * load(table, (at.MEAN_COUNT, first - offset))
            size = clamp(load(table, (at.MID_MASS, first - offset)) * inverse, 1e-3, 8.0)
            part = where(rate > 1e-20, rate * seconds * size * size, 0.0)
            second, third = second + part, third + part * size
            scatter += part * load(shapes, (VARIANCE, first - offset))
        size = third / second
        store(jumps, (group, at.CHANCE, first), second / (size * size))
        store(jumps, (group, at.SIZE, first), size)
        store(jumps, (group, at.SCATTER, first), scatter / second)
        mean, square = mean + second / size, square + second

    # A particle jumps at most once here, but any number of times in nature: fewer, longer jumps make up for it.
    longer = sqrt(1.0 + 4.0 * mean * (mean / square))
    fewer = minimum(2.0 / (longer * (longer + 1.0)), absorbed / (mean * longer))
    free = spread(np.float32(0.8))
    for group in range(kinds):
        chance = minimum(load(jumps, (group, at.CHANCE, first)) * fewer, free)
        chance = where(chance > 1e-12, chance, 0.0)
        free -= chance
        size = load(jumps, (group, at.SIZE, first)) * longer
        store(jumps, (group, at.CHANCE, first), chance)
        store(jumps, (group, at.SIZE, first), where(chance > 0.0, size, 0.0))
    return kinds
