"""Where, when and with what composition a sub-step's nuclei join the particles."""

import math
from typing import Any

import numpy as np

from rtm.aerosol.sectional.sub_bin import set_floor
from rtm.compute.arrays import Array
from rtm.compute.jit import inline, routine
from rtm.compute.simd_bins import BLOCK, load, store
from rtm.physics.decay import decay_weights
from rtm.processes.microphysics import layout as at
from rtm.processes.microphysics.layout import Work
from rtm.processes.microphysics.uptake import NEUTRALISING

FEWEST = 1e-6  # m-3; a bin with fewer particles is left as it is


@inline
def shares_of(scheme: Any) -> tuple[float, float, float]:
    """Of a nucleus's mass, by vapour."""
    rest = 1 - scheme.ammonium_share
    return rest * scheme.acid_share, scheme.ammonium_share, rest * scheme.organic_share


@inline
def place_nuclei(work: Work, seconds: float) -> bool:
    """Find each scheme's bin. Returns whether there are any nuclei.

    Where ammonia neutralises nuclei far faster than they age, they have it from birth.
    """
    ammonia, any_formed = work.vapours[at.AMMONIA], False
    ammonia.nucleated = 0.0
    for scheme in work.schemes:
        scheme.ammonium_share = 0.0
        if scheme.early > 0.0:
            any_formed, scheme.bin = True, _bin_of(work, scheme.mass, 0)
            each = NEUTRALISING * scheme.mass * scheme.acid_share
            if ammonia.condensing and ammonia.end > 0.0 and each > 0.0:
                age = seconds / (4 + 2 * work.table[at.LOSS, scheme.bin] * seconds)
                offered = work.table[at.AT_START + at.AMMONIA, scheme.bin] * ammonia.end * age / each
                each *= offered * offered / (1 + offered * offered)
                if not ammonia.held:
                    each = min(each, 0.5 * (ammonia.amount - ammonia.nucleated) / scheme.early)
                ammonia.nucleated += each * scheme.early
                scheme.ammonium_share, scheme.mass = each / (scheme.mass + each), scheme.mass + each
                scheme.bin = _bin_of(work, scheme.mass, scheme.bin)
    return any_formed


@inline
def _bin_of(work: Work, mass: float, bin_: int) -> int:
    while bin_ < work.air.bins - 1 and work.edges[bin_ + 1] <= mass:
        bin_ += 1
    return bin_


@inline
def mark_floors(work: Work, shapes: Array) -> None:
    """Where a bin holds little but nuclei, none of them is smaller than at birth."""
    counts = work.table[at.FOUND + at.COUNT]
    for scheme in work.schemes:
        if scheme.early + scheme.late > 0.0 and (
            scheme.bin == 0 or counts[scheme.bin - 1] < 0.1 * counts[scheme.bin]
        ):
            set_floor(shapes, scheme.bin, math.log(work.edges[scheme.bin + 1] / scheme.mass))


@routine
def seed(work: Work, seconds: float) -> None:
    """Fill the rows of the particles with the early nuclei among them, and their mean number over the sub-step."""
    table = work.table
    for place in range(0, 4 * table.shape[1], BLOCK):
        store(table, at.SEEDED * table.shape[1] + place, load(table, at.FOUND * table.shape[1] + place))
    for index in range(len(work.schemes)):
        scheme = work.schemes[index]
        if scheme.early + scheme.late > 0.0:
            _divide_nuclei(work, index, seconds)
        if scheme.early > FEWEST:
            column, added = table[at.SEEDED :, scheme.bin], scheme.early * scheme.mass
            count, mass = (
                column[at.COUNT] + scheme.early,
                np.float64(column[at.COUNT]) * column[at.MASS] + added,
            )
            sulfate, ammonium, organics = shares_of(scheme)
            column[at.COUNT], column[at.MASS] = count, mass / count
            column[at.ACIDITY] += (NEUTRALISING * sulfate - ammonium - column[at.ACIDITY]) * added / mass
            column[at.ORGANICS] += (organics - column[at.ORGANICS]) * added / mass
    for first in range(0, table.shape[1], BLOCK):
        count = load(table, (at.SEEDED + at.COUNT, first)) * load(table, (at.PERSISTENCE, first))
        store(table, (at.MEAN_COUNT, first), count)


@inline
def _divide_nuclei(work: Work, index: int, seconds: float) -> None:
    """Into early and late, so that their number is exact at the end and on average, however fast they are lost."""
    scheme, rates = work.schemes[index], work.formed[index, :, at.RATE]
    folds, count = work.table[at.LOSS, scheme.bin] * seconds, scheme.early + scheme.late
    _, mean, late = decay_weights(folds)
    recent = rates[at.END] + (rates[at.MIDDLE] - rates[at.END]) * 2 / (3 + folds)
    recent *= 6 / (rates[at.START] + 4 * rates[at.MIDDLE] + rates[at.END])
    scheme.late = count * min((1 - late / mean) * recent, 1.0)
    scheme.early = count - scheme.late
