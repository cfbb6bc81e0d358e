"""Moves cells between the state and the solver's lanes, and books what changed."""

from typing import NamedTuple

import numpy as np

from rtm.compute.arrays import Array
from rtm.compute.jit import inline, kernel, routine
from rtm.compute.simd import (
    LANES,
    LANES32,
    Vector,
    for_precision,
    load,
    minimum,
    narrow,
    prefetch,
    spread,
    store,
    where,
    widen,
)
from rtm.compute.simd_transpose import transpose
from rtm.core.constants import AIR_MOLAR_MASS, AVOGADRO, WATER_MOLAR_MASS
from rtm.processes.chemistry import rosenbrock as solver
from rtm.processes.chemistry.rate_constants import ONE, RateProgram, evaluate_rates
from rtm.processes.chemistry.rosenbrock import SINGLE_LANES, Control, Span, integrate
from rtm.processes.chemistry.tables import Equations, Layout

TO_PPB = AIR_MOLAR_MASS * 1e9  # from mol per kg of dry air
NEGLIGIBLE = 1e-20  # ppb; anything less enters the solver as zero, which keeps clear of slow subnormals
FIRST_GUESS = 1.0  # s, the first sub-step of a run


class Cells(NamedTuple):
    """The tile's arrays, with (y, x, z) flattened into one axis."""

    gas: Array
    air_mass: Array
    temperature: Array
    density: Array
    vapour: Array
    n2o5_uptake: Array
    first_step: Array
    attempts: Array
    rise: Array  # [cell, vapour], of `Production`
    booked: Array  # [y, gas]


class GasSlots(NamedTuple):
    """Ties the solver's slots to the state's gases."""

    gases: Array  # the state's index of each slot: solved gases, then held ones
    sum_ends: Array  # conserved sums: where each one's members end
    sum_slots: Array
    sum_weights: Array
    sum_free: Array  # 1 for a member that is in no earlier sum
    vapours: Array  # the condensing vapours that react: each one's place in their table, and its slot


class Scratch(NamedTuple):
    work: Array  # [slot, lane]
    progress: Array  # [row, lane]
    registers: Array  # [register, lane]
    by_cell: Array  # [lane, gas], mol kg-1
    by_gas: Array  # [gas, lane], the same
    before: Array  # [slot, lane], mol kg-1


class Tables(NamedTuple):
    """A mechanism, ready to solve in one precision."""

    equations: Equations
    program: RateProgram
    gas_slots: GasSlots
    control: Control


@kernel
def react(
    order: Array,
    most_attempts: Array,
    cells: Cells,
    span: Span,
    tables: Tables,
    scratch: Scratch,
    failures: Array,
) -> tuple[int, int]:
    """Integrate the batch's members in `order`. Gives how many failed, and how many had a negative value reset.

    A failed member is left as it was, and is listed in `failures` with the slot that was to blame.
    """
    equations, program, gas_slots, control = tables
    work, progress = scratch.work, scratch.progress
    lanes = work.shape[1]
    failed = resets = 0
    work[equations.layout.one, :] = 1.0
    scratch.registers[ONE, :] = 1.0
    for first in range(0, len(order), lanes):
        block = order[first : first + lanes]
        _load(block, cells, span, equations.layout, scratch)
        for member in order[first + lanes : first + 2 * lanes]:
            for gas in range(0, cells.gas.shape[1], LANES):
                prefetch(cells.gas, (span.cells[member], gas))
            for rate in range(0, 3 * span.light.shape[2], LANES32):
                prefetch(span.light, (member, 0, rate))
        for lane in range(lanes):
            progress[solver.ATTEMPTS, lane] = most_attempts[min(first + lane, len(order) - 1)]
        _prepare(equations.layout, gas_slots, program, span.seconds, scratch)
        integrate(work, equations, control, span, progress)
        _finish(equations.layout, gas_slots, scratch)
        _unload(block, cells, span, gas_slots, scratch)
        for lane, member in enumerate(block):
            if progress[solver.FAILED, lane]:
                failures[failed, 0], failures[failed, 1] = member, progress[solver.WORST_GAS, lane]
                failed += 1
            else:
                resets += progress[solver.RESET, lane] > control.absolute_tolerance
    return failed, resets


@routine
def _load(block: Array, cells: Cells, span: Span, at: Layout, scratch: Scratch) -> None:
    work, registers = scratch.work, scratch.registers
    curves = work[at.light_curve :]
    for lane in range(work.shape[1]):
        member = block[min(lane, len(block) - 1)]  # spare lanes repeat the last cell
        cell, light = span.cells[member], span.light[member]
        for gas in range(0, cells.gas.shape[1], LANES):
            store(scratch.by_cell, (lane, gas), load(cells.gas, (cell, gas)))
        for rate in range(at.lights):
            for time in range(3):
                curves[3 * rate + time, lane] = light[time, rate]
        molecules = cells.density[cell] * (AVOGADRO * 1e-6)
        registers[0, lane] = cells.temperature[cell]
        registers[1, lane] = molecules * (1 / AIR_MOLAR_MASS)
        registers[2, lane] = molecules * cells.vapour[cell] * (1 / WATER_MOLAR_MASS)
        registers[3, lane] = cells.n2o5_uptake[cell]
        remembered = cells.first_step[cell]
        scratch.progress[solver.FIRST_STEP, lane] = remembered if remembered > 0 else FIRST_GUESS
    transpose(scratch.by_cell, scratch.by_gas)


@routine
def _prepare(at: Layout, gas_slots: GasSlots, program: RateProgram, seconds: float, scratch: Scratch) -> None:
    """Turn what was loaded into ppb, parabolas of light, and rate constants."""
    work, registers = scratch.work, scratch.registers
    for slot in range(at.light):
        _store_scaled(work, slot, scratch.by_gas, gas_slots.gases[slot], TO_PPB)
        ppb = solver.load(work, (slot, 0))
        solver.store(work, (slot, 0), where(ppb < NEGLIGIBLE, 0.0, ppb))
    for slot in range(at.gases):
        solver.store(work, (at.accepted + slot, 0), solver.load(work, (slot, 0)))
        solver.store(work, (at.change + slot, 0), 0.0)
    for curve in range(at.light_curve, at.light_curve + 3 * at.lights, 3):
        start, middle, end = (
            solver.load(work, (curve, 0)),
            solver.load(work, (curve + 1, 0)),
            solver.load(work, (curve + 2, 0)),
        )
        bend = 2.0 * ((start - middle) + (end - middle))
        solver.store(work, (curve + 1, 0), (end - start - bend) * (1 / seconds))
        solver.store(work, (curve + 2, 0), bend * (1 / seconds**2))
    evaluate_rates(program, registers)
    for reaction in range(len(program.results)):
        _store_scaled(
            work,
            at.constants + reaction,
            registers,
            program.results[reaction],
            program.result_scales[reaction],
        )


@inline
def _store_single(work: Array, slot: int, registers: Array, register: int, scale: float) -> None:
    for first in range(0, SINGLE_LANES, LANES32):
        low, high = load(registers, (register, first)), load(registers, (register, first + LANES))
        store(work, (slot, first), narrow(low * scale, high * scale))


@inline
def _store_double(work: Array, slot: int, registers: Array, register: int, scale: float) -> None:
    store(work, (slot, 0), load(registers, (register, 0)) * scale)


@inline
def _store_scaled(work: Array, slot: int, registers: Array, register: int, scale: float) -> None:
    """Store a float64 register times `scale` in a slot of either precision."""
    for_precision(work, _store_single, _store_double)(work, slot, registers, register, scale)


@inline
def _load_single(work: Array, slot: int, first: int) -> Vector:
    low, high = widen(load(work, (slot, first // LANES32 * LANES32)))
    return high if first % LANES32 else low


@inline
def _load_double(work: Array, slot: int, first: int) -> Vector:
    return load(work, (slot, 0))


@inline
def _load_wide(work: Array, slot: int, first: int) -> Vector:
    """Eight lanes of a slot of either precision, as float64."""
    return for_precision(work, _load_single, _load_double)(work, slot, first)


@routine
def _finish(at: Layout, gas_slots: GasSlots, scratch: Scratch) -> None:
    """Bring the solved gases up to date in `by_gas` and `by_cell`."""
    work, by_gas = scratch.work, scratch.by_gas
    for first in range(0, by_gas.shape[1], LANES):
        for slot in range(at.gases):
            old = load(by_gas, (gas_slots.gases[slot], first))
            # The sum of changes has more digits, unless most of the gas has gone.
            summed = old + _load_wide(work, at.change + slot, first) * (1 / TO_PPB)
            left = _load_wide(work, at.accepted + slot, first) * (1 / TO_PPB)
            store(scratch.before, (slot, first), old)
            store(by_gas, (gas_slots.gases[slot], first), where(summed > 0.5 * old, summed, left))
        _conserve(scratch.before, by_gas, first, gas_slots)
    transpose(by_gas, scratch.by_cell)


@inline
def _conserve(before: Array, by_gas: Array, first: int, gas_slots: GasSlots) -> None:
    """Scale each conserved sum back to its total, which rounding and the reset of negatives disturb."""
    start = np.uint64(0)
    for end in gas_slots.sum_ends:
        excess = free = spread(0.0)
        for member in range(start, end):
            slot, weight = gas_slots.sum_slots[member], gas_slots.sum_weights[member]
            new = load(by_gas, (gas_slots.gases[slot], first))
            excess += weight * (new - load(before, (slot, first)))
            free += weight * new * gas_slots.sum_free[member]
        share = where(free > 0.0, minimum(excess / free, 1.0), 0.0)
        for member in range(start, end):
            place = gas_slots.gases[gas_slots.sum_slots[member]], first
            store(by_gas, place, load(by_gas, place) * (1.0 - share * gas_slots.sum_free[member]))
        start = end


@routine
def _unload(block: Array, cells: Cells, span: Span, gas_slots: GasSlots, scratch: Scratch) -> None:
    progress, row_cells = scratch.progress, len(cells.gas) // len(cells.booked)
    for lane in range(len(block)):
        if progress[solver.FAILED, lane]:
            continue
        cell = span.cells[block[lane]]
        booked, air_mass = cells.booked[cell // row_cells], cells.air_mass[cell]
        for gas in range(0, len(booked), LANES):
            new = load(scratch.by_cell, (lane, gas))
            store(booked, gas, load(booked, gas) + (new - load(cells.gas, (cell, gas))) * air_mass)
            store(cells.gas, (cell, gas), new)
        for index in range(len(gas_slots.vapours)):
            vapour, slot = gas_slots.vapours[index, 0], gas_slots.vapours[index, 1]
            made = max(scratch.by_cell[lane, gas_slots.gases[slot]] - scratch.before[slot, lane], 0.0)
            # The line through the mean and the last rate. The first is of radicals still out of balance.
            last = span.end_weight * progress[solver.END_RATES + index, lane] * (1 / TO_PPB)
            cells.rise[cell, vapour] += last - made
        cells.first_step[cell] = progress[solver.FIRST_STEP, lane]
        cells.attempts[cell] = progress[solver.ATTEMPTS, lane]
