"""Applies a sub-step that has been forecast. Every transfer of mass is closed in float64."""

import numpy as np

from rtm.aerosol.sectional.remap import BY_NUMBER, Remap, move, move_rows, normalise, send
from rtm.aerosol.sectional.sub_bin import EXTENT, MEAN_DEPTH, VARIANCE, clamp, fit_shapes
from rtm.compute.arrays import Array
from rtm.compute.jit import inline
from rtm.compute.simd import LANES, Vector, maximum, minimum, sqrt, total, where
from rtm.compute.simd_bins import BLOCK, double, load, spread, store
from rtm.compute.simd_math import exp, log
from rtm.core.tracers import NUMBER
from rtm.physics.decay import decay
from rtm.processes.microphysics import layout as at
from rtm.processes.microphysics.cohort import age_survivors, join_early, spread_out, take_out
from rtm.processes.microphysics.collisions import absorb, absorbed_share, find_jumps, selection_rates
from rtm.processes.microphysics.layout import Collisions, Work

_MOST_FOLDS = 15.0  # of decay in one sub-step, which keeps the survivors' shares in the range of float32


@inline
def commit(
    cell: Array,
    work: Work,
    collisions: Collisions,
    remap: Remap,
    movers: Array,
    booked: Array,
    seconds: float,
) -> None:
    """`movers[2, 1 + process, bin]` is scratch space, and `booked[row, bin]` gains the changes."""
    air = work.air
    join_early(cell, work, booked)
    if air.coagulating:
        selection_rates(work, collisions.diagonals)
    _find_survivors(work, remap.shapes, seconds)
    _part_from_survivors(cell, remap.source, work, booked)
    for index in range(3):
        _condense(cell, remap.source, work, booked, index, seconds)
    age_survivors(cell, work, seconds)
    if air.coagulating:
        absorb(cell, remap.source, work, collisions)
    take_out(remap.source, work)
    fit_shapes(remap.shapes)
    lowest = highest = 0
    for first in range(0, cell.shape[1], BLOCK):
        low, high = _send_block(work, collisions, remap, movers[0], first, seconds)
        lowest, highest = min(lowest, low), max(highest, high)
    normalise(remap, lowest, highest)
    move(cell, remap, lowest, highest)
    _book_moves(remap, movers, booked, air.mass, lowest, highest)
    spread_out(cell, work, booked)


@inline
def _store_kept(wide: Array, row: int, first: int, folds: Vector) -> Vector:
    """exp(-folds) in float64, from whichever of the kept and lost shares float32 holds better."""
    left, mean = decay(folds)
    store(wide, (row, first), where(left < 0.5, double(left), 1.0 - double(folds * mean)))
    return left


@inline
def _find_survivors(work: Work, shapes: Array, seconds: float) -> None:
    """The shares that survive, and the survivors' mean mass before growth; SELECTION becomes its rise."""
    table = work.table
    for first in range(0, table.shape[1], BLOCK):
        count, width = load(table, (at.SEEDED + at.COUNT, first)), load(shapes, (EXTENT, first))
        depth = load(shapes, (MEAN_DEPTH, first))
        folds = where(count > 0.0, load(table, (at.LOSS, first)) * seconds, 0.0)
        tilt = where(count > 0.0, -load(table, (at.SELECTION, first)) * seconds, 0.0)
        shift = tilt * load(shapes, (VARIANCE, first))
        shift /= 1.0 + abs(shift) / maximum(where(tilt > 0.0, depth, width - depth), 1e-12)
        folds = minimum(folds - 0.5 * tilt * shift, _MOST_FOLDS)
        shift = minimum(shift, folds)
        left = _store_kept(work.wide, at.KEPT_NUMBER, first, folds)
        _store_kept(work.wide, at.KEPT_MASS, first, folds - shift)
        gain = where(count > 0.0, minimum(left / load(table, (at.PERSISTENCE, first)), 1.0), 1.0)
        store(work.wide, (at.KEPT_GAIN, first), double(gain) if work.air.coagulating else spread(1.0))
        store(table, (at.SURVIVORS, first), count * left)
        store(table, (at.SELECTION, first), shift)
        store(shapes, (MEAN_DEPTH, first), depth - shift)


@inline
def _part_from_survivors(cell: Array, kept: Array, work: Work, booked: Array) -> None:
    """The survivors go to `kept[1 + row, bin]`. The cell is left with the masses of the others."""
    for first in range(0, cell.shape[1], BLOCK):
        number, share = load(cell, (NUMBER, first)), load(work.wide, (at.KEPT_NUMBER, first))
        store(kept, (NUMBER + 1, first), number * share)
        _book(booked, at.BY_COAGULATION, first, number * (share - 1.0) * work.air.mass)
        for row in range(work.air.first_tag, cell.shape[0]):
            store(kept, (row + 1, first), load(cell, (row, first)) * share)
        share = load(work.wide, (at.KEPT_MASS, first))
        for row in range(1, work.air.first_tag):
            mass = load(cell, (row, first))
            store(kept, (row + 1, first), mass * share)
            store(cell, (row, first), mass * (1.0 - share))


@inline
def _condense(lost: Array, kept: Array, work: Work, booked: Array, index: int, seconds: float) -> None:
    """Give the bins exactly what a vapour loses, and take it from the gas."""
    vapour, table, wide, whole = work.vapours[index], work.table, work.wide, spread(0.0)
    supplied = max(vapour.production + 0.5 * seconds * vapour.trend, 0.0) * seconds - vapour.nucleated
    for first in range(0, table.shape[1], BLOCK):
        present = load(table, (at.SEEDED + at.MASS, first)) * load(table, (at.MEAN_COUNT, first))
        mass = double(load(table, (at.GAIN + index, first))) * double(present)
        store(wide, (at.SCRATCH, first), mass)
        whole += mass
    forecast, condensed = total(whole), 0.0
    if forecast > 0.0:
        condensed = (
            vapour.condensed if vapour.held else max(min(vapour.condensed, vapour.amount + supplied), 0.0)
        )
        for first in range(0, table.shape[1], BLOCK):
            gain = load(table, (at.GAIN + index, first)) * min(condensed / forecast, 1e10)
            store(table, (at.GAIN + index, first), gain)
            mass = load(wide, (at.SCRATCH, first)) * (condensed / forecast / work.air.density)
            share = load(wide, (at.KEPT_GAIN, first))
            store(kept, (vapour.row + 1, first), load(kept, (vapour.row + 1, first)) + mass * share)
            store(lost, (vapour.row, first), load(lost, (vapour.row, first)) + mass * (1.0 - share))
            _book(booked, at.CONDENSED + index, first, mass * work.air.mass)
    if not vapour.held:
        vapour.amount = max(vapour.amount + (supplied - condensed), 0.0)
        vapour.production = max(vapour.production + seconds * vapour.trend, 0.0)


@inline
def _send_block(
    work: Work, collisions: Collisions, remap: Remap, movers: Array, first: int, seconds: float
) -> tuple[int, int]:
    """Send on the survivors of a block of bins: those that jump, and those that only grow."""
    table, jumps = work.table, collisions.jumps
    by_vapours = load(table, (at.GAIN + at.ACID, first)) + load(table, (at.GAIN + at.ORGANIC, first))
    by_ammonia, absorbed, kinds = load(table, (at.GAIN + at.AMMONIA, first)), spread(np.float32(0.0)), 0
    if work.air.coagulating:
        absorbed = absorbed_share(table, first)
        kinds = find_jumps(work, collisions, first, seconds, absorbed, remap.shapes)

    # Each process is credited with the moves in proportion to the mass that it brought.
    parts = double(by_vapours), double(by_ammonia), double(absorbed)
    brought = parts[0] + parts[1] + parts[2]
    number = where(brought > 0.0, load(remap.source, (NUMBER + 1, first)) / brought, 0.0)
    for process, part in enumerate(parts):
        store(movers, (process + 1, first), number * part)

    staying, smooth = spread(np.float32(1.0)), absorbed
    for kind in range(kinds):
        staying -= load(jumps, (kind, at.CHANCE, first))
        smooth -= load(jumps, (kind, at.CHANCE, first)) * load(jumps, (kind, at.SIZE, first))
    unselected = exp(-load(table, (at.SELECTION, first)))
    smooth = (by_vapours + by_ammonia + maximum(smooth, 0.0)) * unselected
    widening = exp(load(table, (at.GROWTH_POWER, first)) * log(1.0 + smooth))  # of the spread in mass
    lowest = highest = 0
    for kind in range(kinds + 1):
        chance, gain, width = staying, smooth, widening
        if kind < kinds:
            chance, size = (
                load(jumps, (kind, at.CHANCE, first)),
                load(jumps, (kind, at.SIZE, first)) * unselected,
            )
            scatter = load(jumps, (kind, at.SCATTER, first)) / (load(remap.shapes, (VARIANCE, first)) + 1e-9)
            gain, width = smooth + size, sqrt(widening * widening + size * size * scatter)
        growth = minimum(where(gain < 3e-3, gain - 0.5 * gain * gain, log(1.0 + gain)), 40.0)
        stretch = where(gain > 0.0, clamp(width / (1.0 + gain), 0.01, 1.0), 1.0)
        low, high = send(remap, first, growth, stretch, chance, chance * (1.0 + gain))
        lowest, highest = min(lowest, low), max(highest, high)
    return lowest, highest


@inline
def _book_moves(
    remap: Remap, movers: Array, booked: Array, air_mass: float, lowest: int, highest: int
) -> None:
    before, after = movers[0], movers[1]
    for first in range(0, remap.bins, LANES):
        move_rows(after, before, remap.weights[BY_NUMBER], 0, 3, first, lowest, highest)
    for first in range(0, booked.shape[1], BLOCK):
        for process in range(3):
            arrived = load(after, (process, first)) - load(before, (process + 1, first))
            _book(booked, process, first, arrived * air_mass)


@inline
def _book(booked: Array, row: int, first: int, change: Vector) -> None:
    store(booked, (row, first), load(booked, (row, first)) + change)
