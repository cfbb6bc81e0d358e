"""Applies a sub-step that has been forecast. Every transfer of mass is closed in float64."""

import numpy as np

from rtm.aerosol.sectional.remap import (
    BY_NUMBER,
    MOST_STRETCH,
    move,
    move_rows,
    normalise,
    send,
    stretch_between,
)
from rtm.aerosol.sectional.sub_bin import EXTENT, MEAN_DEPTH, WIDTH, clamp, fit_shapes
from rtm.compute.arrays import Array
from rtm.compute.blocks import Block, shifted
from rtm.compute.jit import inline
from rtm.compute.simd import LANES, Vector, maximum, minimum, sqrt, total, where
from rtm.compute.simd_bins import double, spread
from rtm.compute.simd_math import exp, log
from rtm.compute.table import bins_of
from rtm.core.tracers import NUMBER
from rtm.core.vapours import AMMONIA
from rtm.physics.decay import decay
from rtm.processes.microphysics.cohort import age_survivors, join_early, spread_out, take_out
from rtm.processes.microphysics.collection import absorb, absorbed_share, find_jumps
from rtm.processes.microphysics.collisions import find_loss_slopes
from rtm.processes.microphysics.condensation import produced
from rtm.processes.microphysics.tables import (
    AMMONIA_UPTAKE,
    COAGULATION,
    CONDENSATION,
    GROWTH_CAUSES,
    PARTITIONING,
    Gas,
    Space,
    Work,
)

_MOST_LIFETIMES = 15.0  # in one sub-step, which keeps the survivors' shares in the range of float32
_LEAST_GAIN = 1e-6 - 1  # over the particle's mass


@inline
def commit(cell: Array, work: Work, space: Space, seconds: float) -> None:
    """The survivors wait in the remap's source, and the cell holds the mass of the scavenged, until they move."""
    remap, kept = space.remap, space.remap.source[1:]
    join_early(cell, work)
    if work.air.coagulating:
        find_loss_slopes(work)
    _find_survivors(work, remap.shapes, seconds)
    _part_from_survivors(cell, kept, work)
    for vapour in work.vapours:
        _condense(cell, kept, work, vapour, seconds)
    for gas in work.volatiles[: work.air.volatiles]:
        _condense(cell, kept, work, gas, seconds)
    age_survivors(cell, space.cohorts, work, seconds)
    if work.air.coagulating:
        absorb(cell, kept, work, space)
    take_out(kept, space.cohorts, work)
    fit_shapes(remap.shapes)
    for b in bins_of(work):
        _note_causes(work, space, b)
    lowest = highest = 0
    for b in bins_of(work):
        low, high = _send_block(work, space, b, seconds)
        lowest, highest = min(lowest, low), max(highest, high)
    normalise(remap, lowest, highest)
    move(cell, remap, lowest, highest)
    _book_moves(work, space, lowest, highest)
    spread_out(cell, space.cohorts, work)


@inline
def _exp_minus(lifetimes: Vector) -> Vector:
    """In float64, from whichever of the kept and lost shares float32 holds better."""
    left, mean = decay(lifetimes)
    return where(left < 0.5, double(left), 1.0 - double(lifetimes * mean))


@inline
def _find_survivors(work: Work, shapes: Array, seconds: float) -> None:
    """The shares that survive scavenging, and the survivors' mean mass before growth (K3)."""
    survivors = work.survivors
    for b in bins_of(work):
        number, width, depth = work.seeded.number[b], shapes[EXTENT, b], shapes[MEAN_DEPTH, b]
        lifetimes = where(number > 0.0, work.collisions.loss[b] * seconds, 0.0)
        selection = where(number > 0.0, -work.collisions.loss_slope[b] * seconds, 0.0)
        shift = selection * work.variance[b]
        shift /= 1.0 + abs(shift) / maximum(
            where(selection > 0.0, depth, width - depth), 1e-12
        )  # not past an edge
        lifetimes = minimum(lifetimes - 0.5 * selection * shift, _MOST_LIFETIMES)
        survivors.mass_shift[b] = shift = minimum(shift, lifetimes)
        survivors.number_share[b] = _exp_minus(lifetimes)
        survivors.mass_share[b] = _exp_minus(lifetimes - shift)
        left = exp(-lifetimes)
        of_gain = where(number > 0.0, minimum(left / work.mean_survival[b], 1.0), 1.0)
        survivors.gain_share[b] = double(of_gain) if work.air.coagulating else spread(1.0)
        survivors.number[b], shapes[MEAN_DEPTH, b] = number * left, depth - shift


@inline
def _part_from_survivors(cell: Array, kept: Array, work: Work) -> None:
    for b in bins_of(work):
        number, share = cell[NUMBER, b], work.survivors.number_share[b]
        kept[NUMBER, b] = number * share
        work.booked_number[COAGULATION, b] += number * (share - 1.0) * work.air.mass
        for row in range(work.air.first_tag, cell.shape[0]):
            kept[row, b] = cell[row, b] * share
        share = work.survivors.mass_share[b]
        for row in range(1, work.air.first_tag):
            kept[row, b], cell[row, b] = cell[row, b] * share, cell[row, b] * (1.0 - share)


@inline
def _condense(lost: Array, kept: Array, work: Work, gas: Gas, seconds: float) -> None:
    """Give the bins their gains, and change the gas by exactly that. They get no more than there is."""
    available = gas.amount + max(produced(gas, seconds), 0.0) - gas.nucleated
    scale, condensed, moved = 1.0, 0.0, spread(0.0)
    if not gas.evaporating:  # what leaves the gas is known better than the gains
        forecast = _gross_gain(work, gas)
        wanted = gas.condensed if gas.held else max(min(gas.condensed, available), 0.0)
        scale, condensed = (wanted / forecast, wanted) if forecast else (0.0, 0.0)
    for b in bins_of(work):
        moved += _add_mass(lost[gas.row], kept[gas.row], work, gas, b, _condensing(work, gas, b) * scale)
        gas.gain[b] *= min(scale, 1e10)
    condensed = total(moved) * work.air.density if gas.evaporating else condensed
    if gas.evaporating and not gas.held and condensed > max(available, 0.0):
        scale, condensed = (available - condensed) / _gross_gain(work, gas), available
        for b in bins_of(work):
            returned = maximum(_condensing(work, gas, b), 0.0) * scale
            _add_mass(lost[gas.row], kept[gas.row], work, gas, b, returned)
            gas.gain[b] += maximum(gas.gain[b], 0.0) * scale
    gas.consumed |= condensed != 0.0
    if not gas.held:
        gas.amount = max(available - condensed, 0.0)
        gas.production = max(gas.production + seconds * gas.trend, 0.0)


@inline
def _condensing(work: Work, gas: Gas, b: Block) -> Vector:
    """[kg m-3]"""
    return double(gas.gain[b]) * double(work.seeded.mass[b] * work.mean_number[b])


@inline
def _gross_gain(work: Work, gas: Gas) -> float:
    gained = spread(0.0)
    for b in bins_of(work):
        gained += maximum(_condensing(work, gas, b), 0.0)
    return total(gained)


@inline
def _add_mass(lost: Array, kept: Array, work: Work, gas: Gas, b: Block, mass: Vector) -> Vector:
    """Share it between survivors and scavenged, down to none at most. Returns the change per kg of air."""
    share, mass = work.survivors.gain_share[b], mass * (1 / work.air.density)
    to_kept, to_lost = maximum(mass * share, -kept[b]), maximum(mass * (1.0 - share), -lost[b])
    kept[b], lost[b] = kept[b] + to_kept, lost[b] + to_lost
    gas.booked_condensed[b] += (to_kept + to_lost) * work.air.mass
    return to_kept + to_lost


@inline
def _send_block(work: Work, space: Space, b: Block, seconds: float) -> tuple[int, int]:
    """Send on the survivors of a block of bins (M6): those that jump, and those that only grow."""
    absorbed = work.brought[COAGULATION, b]
    condensed = work.brought[CONDENSATION, b] + work.brought[AMMONIA_UPTAKE, b]
    kinds = find_jumps(work, b, seconds, absorbed) if work.air.coagulating else 0

    staying, smooth = spread(np.float32(1.0)), absorbed
    for jump in work.collisions.jumps[:kinds]:
        staying -= jump.chance[b]
        smooth -= jump.chance[b] * jump.gain[b]
    per_survivor = exp(-work.survivors.mass_shift[b])  # gains were over the mass before selection
    smooth = maximum((condensed + maximum(smooth, 0.0)) * per_survivor, _LEAST_GAIN)
    widening = exp(work.growth_power[b] * log(1.0 + smooth))  # of the spread in mass
    # Semi-volatile matter follows composition more than surface, so the neighbours say how it varies in the bin.
    exchanged = maximum(smooth + work.brought[PARTITIONING, b] * per_survivor, _LEAST_GAIN) - smooth
    neighbours = shifted(work.exchanged, b, -1), work.exchanged[b], shifted(work.exchanged, b, 1)
    widening *= (1.0 + exchanged / (1.0 + smooth)) * stretch_between(
        *neighbours, space.remap.shapes[WIDTH, b]
    )
    smooth += exchanged
    lowest = highest = 0
    for kind in range(kinds + 1):
        chance, gain, width = staying, smooth, widening
        if kind < kinds:
            jump = work.collisions.jumps[kind]
            chance, extra = jump.chance[b], jump.gain[b] * per_survivor
            scatter = jump.variance[b] / (work.variance[b] + 1e-9)
            gain, width = smooth + extra, sqrt(widening * widening + extra * extra * scatter)
        growth = minimum(where(abs(gain) < 3e-3, gain - 0.5 * gain * gain, log(1.0 + gain)), 40.0)
        stretch = where(gain == 0.0, 1.0, clamp(width / (1.0 + gain), 0.01, MOST_STRETCH))
        low, high = send(space.remap, b, growth, stretch, chance, chance * (1.0 + gain))
        lowest, highest = min(lowest, low), max(highest, high)
    return lowest, highest


@inline
def _note_causes(work: Work, space: Space, b: Block) -> None:
    """Credit each cause with the moves in proportion to the mass that it brought or took."""
    brought, whole = work.brought, spread(0.0)
    brought[CONDENSATION, b] = brought[AMMONIA_UPTAKE, b] = brought[PARTITIONING, b] = 0.0
    for vapour in work.vapours:
        brought[vapour.cause, b] += vapour.gain[b]
    for gas in work.volatiles[: work.air.volatiles]:
        brought[PARTITIONING, b] += gas.gain[b]
    brought[work.vapours[AMMONIA].cause, b] -= work.paired_gain[b]
    brought[PARTITIONING, b] += work.paired_gain[b]
    brought[COAGULATION, b] = where(work.air.coagulating, absorbed_share(work, b), 0.0)
    work.booked_paired[b] += double(work.paired_gain[b] * work.load[b]) * (work.air.mass / work.air.density)
    work.exchanged[b] = log(
        maximum(1.0 + brought[PARTITIONING, b] / (1.0 + abs(brought[CONDENSATION, b])), 1e-3)
    )
    for cause in range(GROWTH_CAUSES):
        whole += double(abs(brought[cause, b]))
    number = where(whole > 0.0, space.remap.source[NUMBER + 1, b] / whole, 0.0)
    for cause in range(GROWTH_CAUSES):
        space.movers[0, cause + 1, b] = number * double(abs(brought[cause, b]))


@inline
def _book_moves(work: Work, space: Space, lowest: int, highest: int) -> None:
    before, after = space.movers[0], space.movers[1]
    for first in range(0, work.air.bins, LANES):
        move_rows(after, before, space.remap.weights[BY_NUMBER], 0, GROWTH_CAUSES, first, lowest, highest)
    for b in bins_of(work):
        for cause in range(GROWTH_CAUSES):
            work.booked_number[cause, b] += (after[cause, b] - before[cause + 1, b]) * work.air.mass
