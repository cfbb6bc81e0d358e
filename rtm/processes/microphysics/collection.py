"""What collectors gain by coagulation (K4, K5). The larger particle absorbs the smaller, and keeps its tag."""

import numpy as np

from rtm.aerosol.sectional.sub_bin import clamp
from rtm.compute import simd
from rtm.compute.arrays import Array
from rtm.compute.blocks import Block, shifted
from rtm.compute.jit import inline
from rtm.compute.simd import LANES32, Vector, any_lane, minimum, sqrt, total, where
from rtm.compute.simd_bins import double, single, spread
from rtm.compute.table import bins_of
from rtm.processes.microphysics.collisions import unsigned
from rtm.processes.microphysics.tables import Space, Work

SPECIES_AT_ONCE = 7

_SCALE = 1e26  # brings masses per kg of air into the range of float32
# Relative rates of growth by coagulation [s-1] below which it is all smooth, and its jumps are of one kind.
_SLOWEST_JUMPS, _SLOW_JUMPS = 2e-7, 1e-6


@inline
def absorb(lost: Array, kept: Array, work: Work, space: Space) -> None:
    """Add the masses `lost[row, bin]` to the survivors that collected them, in `kept[row, bin]`.

    The shares are float32. Each species is then scaled in float64 to exactly what was lost, which also passes
    on what went to collectors that were themselves lost.
    """
    collisions, species = work.collisions, work.air.first_tag - 1
    for b in bins_of(work):
        collisions.lifetime[b] = where(collisions.loss[b] > 1e-30, 1.0 / collisions.loss[b], 0.0)
        collisions.absorbed[b] = 0.0
    for index in range(species):
        whole = spread(0.0)
        for b in bins_of(work):
            whole += lost[index + 1, b]
            scaled = single(lost[index + 1, b] * _SCALE)
            space.lost[index, b] = where(scaled > 1e-18, scaled, 0.0) * collisions.lifetime[b]
        space.lost_totals[index] = total(whole)
    for index in range(0, species, SPECIES_AT_ONCE):
        _collect(work, space.lost[index:], space.gained[index:])
    for index in range(species):
        if space.lost_totals[index] > 0.0:
            _deliver(lost[index + 1], kept[index + 1], work, space.gained[index], space.lost_totals[index])


@inline
def _collect(work: Work, lost: Array, gained: Array) -> None:
    """The triangular matrix product for seven species, whose sums stay in registers."""
    for first in range(0, work.air.bins, LANES32):
        a = b = c = d = e = f = g = simd.spread(np.float32(0.0))
        for row in unsigned(min(first + LANES32, work.air.bins)):
            kernel = simd.load(work.collisions.kernel, (row, first))
            a, b, c = a + kernel * lost[0, row], b + kernel * lost[1, row], c + kernel * lost[2, row]
            d, e, f = d + kernel * lost[3, row], e + kernel * lost[4, row], f + kernel * lost[5, row]
            g += kernel * lost[6, row]
        for place, per_survivor in enumerate((a, b, c, d, e, f, g)):
            simd.store(gained, (place, first), per_survivor)


@inline
def _deliver(lost: Array, kept: Array, work: Work, gained: Array, lost_total: float) -> None:
    survivors, whole = work.survivors.number, spread(0.0)
    for b in bins_of(work):
        whole += double(gained[b] * survivors[b])
    found = total(whole)
    scale = lost_total / found if found > 0.0 else 0.0
    per_particle = np.float32(min(scale * _SCALE, 1e3) * work.air.density)
    for b in bins_of(work):
        work.collisions.absorbed[b] += gained[b] * per_particle
        # What is too little for float32 to place stays where it was.
        kept[b] += lost[b] if found == 0.0 else double(gained[b] * survivors[b]) * scale


@inline
def absorbed_share(work: Work, b: Block) -> Vector:
    """What a survivor gained in `absorb`, over its seeded mass."""
    return where(
        work.survivors.number[b] > 0.0, work.collisions.absorbed[b] / (work.seeded.mass[b] * _SCALE), 0.0
    )


@inline
def find_jumps(work: Work, b: Block, seconds: float, absorbed: Vector) -> int:
    """Describe the part of a block's relative gain, `absorbed`, that comes in jumps. Returns how many kinds.

    A partner of like size moves a particle far in one go, which spreads the distribution. Each group of
    partners becomes one jump, and a little smooth growth, with the same first three cumulants.
    """
    collisions, groups = work.collisions, work.collisions.group_count
    if not any_lane(absorbed > _SLOWEST_JUMPS * seconds):
        return 0
    kinds = groups if any_lane(absorbed > _SLOW_JUMPS * seconds) or groups > 2 else 1
    per_mass, nearest = 1.0 / work.seeded.mass[b], 0
    mean = square = spread(np.float32(1e-30))
    for kind in range(kinds):
        second = third = variance = spread(np.float32(1e-30))
        farthest = collisions.groups[kind if kind < kinds - 1 else groups - 1]
        for offset in range(nearest, farthest):
            rate = collisions.diagonals[offset, b] * shifted(work.mean_number, b, -offset)
            gain = clamp(shifted(work.mid_mass, b, -offset) * per_mass, 1e-3, 8.0)
            part = where(rate > 1e-20, rate * seconds * gain * gain, 0.0)
            second, third = second + part, third + part * gain
            variance += part * shifted(work.variance, b, -offset)
        jump, gain, nearest = collisions.jumps[kind], third / second, farthest
        jump.chance[b], jump.gain[b], jump.variance[b] = second / (gain * gain), gain, variance / second
        mean, square = mean + second / gain, square + second

    # A particle jumps at most once here, but any number of times in nature: fewer, longer jumps make up for it.
    longer = sqrt(1.0 + 4.0 * mean * (mean / square))
    fewer = minimum(2.0 / (longer * (longer + 1.0)), absorbed / (mean * longer))
    free = spread(np.float32(0.8))
    for jump in collisions.jumps[:kinds]:
        chance = minimum(jump.chance[b] * fewer, free)
        jump.chance[b] = chance = where(chance > 1e-12, chance, 0.0)
        jump.gain[b] = where(chance > 0.0, jump.gain[b] * longer, 0.0)
        free -= chance
    return kinds
