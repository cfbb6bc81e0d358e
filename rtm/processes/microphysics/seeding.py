"""How a sub-step's nuclei count among the particles of its forecast (M5)."""

import math

import numpy as np

from rtm.aerosol.sectional.sub_bin import set_floor
from rtm.compute.arrays import Array
from rtm.compute.jit import inline, routine
from rtm.compute.table import bins_of
from rtm.core.tracers import AMMONIUM, BASE_SPECIES, SULFATE
from rtm.core.vapours import ACID, AMMONIA
from rtm.physics.decay import decay_weights
from rtm.processes.microphysics.nuclei import bin_of
from rtm.processes.microphysics.tables import END, MIDDLE, START, Scheme, Work

FEWEST = 1e-6  # m-3; a bin with fewer particles is left as it is
_YOUNG = 30.0  # s: the age of a typical sub-step's nuclei. It does not follow the sub-step, so that results settle.
# The mass of ammonium that neutralises a mass of sulfate.
NEUTRALISING = 2 * BASE_SPECIES[AMMONIUM - 1].molar_mass / BASE_SPECIES[SULFATE - 1].molar_mass


@inline
def neutralise_nuclei(work: Work) -> None:
    """Where ammonia neutralises nuclei far faster than they age, they have it from birth."""
    ammonia = work.vapours[AMMONIA]
    for scheme in work.schemes[: work.air.schemes]:
        scheme.neutralising = 0.0
        each = NEUTRALISING * scheme.mass * scheme.shares[ACID] - scheme.mass * scheme.shares[AMMONIA]
        if scheme.early > 0.0 and ammonia.condensing and ammonia.level[END] > 0.0 and each > 0.0:
            age = 1 / (1 / _YOUNG + 2 * work.collisions.loss[scheme.bin])
            offered = ammonia.uptake[START, scheme.bin] * ammonia.level[END] * age / each
            each *= offered * offered / (1 + offered * offered)
            if not ammonia.held:
                each = min(each, 0.5 * max(ammonia.amount - ammonia.nucleated, 0.0) / scheme.early)
            ammonia.nucleated += each * scheme.early
            scheme.neutralising, scheme.mass = each / (scheme.mass + each), scheme.mass + each
            scheme.bin = bin_of(work, scheme.mass, scheme.bin)


@inline
def share_at_birth(scheme: Scheme, vapour: int) -> float:
    """Of a nucleus's mass, with the ammonium that neutralises it."""
    return (1 - scheme.neutralising) * scheme.shares[vapour] + scheme.neutralising * (vapour == AMMONIA)


@routine
def seed(work: Work, seconds: float) -> None:
    """Fill the rows of the particles with the early nuclei among them, and their mean number over the sub-step."""
    found, seeded = work.found, work.seeded
    for b in bins_of(work):
        seeded.number[b] = found.number[b]
        seeded.mass[b] = found.mass[b]
        seeded.ammonium_deficit[b] = found.ammonium_deficit[b]
        work.older_share[b] = 1.0
        for index in range(len(work.vapours)):
            seeded.content[index, b] = found.content[index, b]
    for scheme in work.schemes[: work.air.schemes]:
        if scheme.early + scheme.late > 0.0:
            _divide_nuclei(scheme, work.collisions.loss[scheme.bin] * seconds)
        if scheme.early > FEWEST:
            at, added = scheme.bin, scheme.early * scheme.mass
            number = seeded.number[at] + scheme.early
            mass = np.float64(seeded.number[at]) * seeded.mass[at] + added
            acidity = NEUTRALISING * share_at_birth(scheme, ACID) - share_at_birth(scheme, AMMONIA)
            work.older_share[at] *= 1 - added / mass
            seeded.number[at], seeded.mass[at] = number, mass / number
            seeded.ammonium_deficit[at] += (acidity - seeded.ammonium_deficit[at]) * added / mass
            for index in range(len(work.vapours)):
                seeded.content[index, at] += (
                    (share_at_birth(scheme, index) - seeded.content[index, at]) * added / mass
                )
    for b in bins_of(work):
        work.mean_number[b] = seeded.number[b] * work.mean_survival[b]


@inline
def _divide_nuclei(scheme: Scheme, lifetimes: float) -> None:
    """Into early and late, so that their number is exact at the end and on average, however fast they are lost."""
    count, rate = scheme.early + scheme.late, scheme.rate
    _, mean, late = decay_weights(lifetimes)
    # Those left at the end were born at this rate, over the sub-step's mean.
    recent = rate[END] + (rate[MIDDLE] - rate[END]) * 2 / (3 + lifetimes)
    recent *= 6 / (rate[START] + 4 * rate[MIDDLE] + rate[END])
    scheme.late = count * min((1 - late / mean) * recent, 1.0)
    scheme.early = count - scheme.late


@inline
def mark_floors(work: Work, shapes: Array) -> None:
    """Where a bin holds little but nuclei, none of them is smaller than at birth."""
    number = work.found.number
    for scheme in work.schemes[: work.air.schemes]:
        if scheme.early + scheme.late > 0.0 and (
            scheme.bin == 0 or number[scheme.bin - 1] < 0.1 * number[scheme.bin]
        ):
            set_floor(shapes, scheme.bin, math.log(work.edges[scheme.bin + 1] / scheme.mass))
