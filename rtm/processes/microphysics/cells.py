"""The loop over cells: from the state into the tables, through the sub-steps, and back."""

import math
from typing import NamedTuple

from rtm.aerosol import particle_sizes
from rtm.aerosol.sectional.repair import in_bounds, repair
from rtm.compute.arrays import Array
from rtm.compute.jit import apart, inline, kernel, routine
from rtm.compute.known_shapes import ByBin, OneBlock, with_known_shapes
from rtm.compute.simd import prefetch, total
from rtm.compute.simd_bins import spread
from rtm.compute.table import bins_of, inherit
from rtm.core.constants import AVOGADRO
from rtm.core.tracers import NUMBER
from rtm.core.vapours import ACID
from rtm.physics.air import mean_free_path, viscosity
from rtm.physics.condensation import fuller_diffusivity, mean_speed
from rtm.physics.nucleation import schemes
from rtm.physics.nucleation.ions import cosmic_ionisation
from rtm.processes.microphysics.acid import choose_steady_state, end_sink, start_acid
from rtm.processes.microphysics.commit import commit
from rtm.processes.microphysics.forecast import describe, hold_rates
from rtm.processes.microphysics.sub_steps import MOST_SUB_STEPS, forecast_sub_step
from rtm.processes.microphysics.tables import CAUSES, END, REPAIR, Space, Work

# Places in the counts. A scheme's limits follow, LIMIT_BITS to each.
SUB_STEPS, CUT_SHORT, REPAIRED, FAILED_CELL, FIRST_LIMIT = range(5)
LIMIT_BITS = 8


class Fields(NamedTuple):
    """[y, x, z, ...], but for the boundary layer's height."""

    gas: Array
    aerosol: ByBin
    air_mass: Array
    produced: Array  # [..., vapour]: the `amount` and `rise` of `Production`
    rise: Array
    temperature: Array
    humidity: Array
    pressure: Array
    density: Array
    layer_top: Array
    boundary_layer_height: Array
    sulfuric_acid: Array
    nucleation_rate: Array
    condensation_sink: Array


class Rows(NamedTuple):
    """What each y has of its own, since the boxes of a batch may differ: settings, and the changes to book."""

    options: Array
    vapours: Array
    schemes: Array
    number: ByBin  # [y, cause, bin]
    condensed: ByBin  # [y, vapour, bin], kg
    nucleated: ByBin


class Task(NamedTuple):
    first: int  # y
    stop: int
    seconds: float  # none, to fill the diagnostics alone
    counts: Array


@kernel
def advance_rows(
    task: Task, fields: Fields, rows: Rows, tables: Array, space: Space, one_block: OneBlock
) -> None:
    """Stops at a cell that is not finite."""
    fields, space = with_known_shapes(fields, one_block), with_known_shapes(space, one_block)
    (_, columns, layers), work, counts = fields.air_mass.shape, tables[0], task.counts
    for y in range(task.first, task.stop):
        _begin_row(rows, work, y)
        for x in range(columns):
            for z in range(layers):
                _read_air(fields, work, y, x, z)
                _read_gases(fields, work, (y, x, z), task.seconds)
                if not _advance(fields.aerosol[y, x, z], work, space, counts, task.seconds):
                    counts[FAILED_CELL] = (y * columns + x) * layers + z
                    return
                _write_cell(fields, work, (y, x, z), task.seconds)
                for index, scheme in enumerate(work.schemes[: work.air.schemes]):
                    for bit in range(LIMIT_BITS):
                        counts[FIRST_LIMIT + index * LIMIT_BITS + bit] += scheme.limits >> bit & 1
        _end_row(rows, work, y)


@inline
def _advance(cell: Array, work: Work, space: Space, counts: Array, seconds: float) -> bool:
    """One cell over the step. False if it, or a scheme's rate, is not finite."""
    air, collisions = work.air, work.collisions
    for b in bins_of(work):
        collisions.loss[b] = collisions.growth[b] = 0.0
    remaining, length, shortest = seconds, seconds, seconds / MOST_SUB_STEPS * min(air.step_scale, 1.0)
    air.steady, air.iterating, cut_short = False, True, False
    while True:
        if not in_bounds(cell, space.remap.edges, air.first_tag):
            if not _is_finite(cell, work):
                return False
            counts[REPAIRED] += _repair(cell, work, space.remap.edges) if seconds > 0.0 else 0
        if remaining == 0.0 < seconds:
            counts[CUT_SHORT] += cut_short
            return True
        particle_sizes(cell, air.temperature, air.humidity, space.size_table, space.sizes)
        describe(cell, space.sizes, space.remap.shapes, work)
        if remaining == seconds > 0.0:
            choose_steady_state(work, seconds)
        start_acid(work)
        hold_rates(work)
        if seconds == 0.0:
            return _rates_are_finite(work)
        length, excess = forecast_sub_step(
            cell, work, space, (length, shortest, remaining), remaining == seconds
        )
        if not _rates_are_finite(work):
            return False
        commit(cell, work, space, length)
        counts[SUB_STEPS] += 1
        cut_short |= length < 1.5 * shortest and excess > 2.0
        remaining = remaining - length if length < remaining else 0.0
        length = max(length / max(excess, 0.4), shortest)


@apart
def _begin_row(rows: Rows, work: Work, y: int) -> None:
    inherit(work.air, rows.options[y])
    for index, scheme in enumerate(work.schemes[: work.air.schemes]):
        inherit(scheme, rows.schemes[y, index])
    for index, vapour in enumerate(work.vapours):
        inherit(vapour, rows.vapours[y, index])
        for b in bins_of(work):
            vapour.booked_condensed[b] = vapour.booked_nucleated[b] = 0.0
    for cause in range(len(CAUSES)):
        for b in bins_of(work):
            work.booked_number[cause, b] = 0.0


@apart
def _end_row(rows: Rows, work: Work, y: int) -> None:
    for b in bins_of(work):
        for index, vapour in enumerate(work.vapours):
            rows.condensed[y, index, b] = vapour.booked_condensed[b]
            rows.nucleated[y, index, b] = vapour.booked_nucleated[b]
        for cause in range(len(CAUSES)):
            rows.number[y, cause, b] = work.booked_number[cause, b]


@inline
def _read_air(fields: Fields, work: Work, y: int, x: int, z: int) -> None:
    air, inputs = work.air, work.inputs
    air.temperature = inputs[schemes.TEMPERATURE] = temperature = fields.temperature[y, x, z]
    air.pressure = inputs[schemes.PRESSURE] = pressure = fields.pressure[y, x, z]
    air.humidity = inputs[schemes.HUMIDITY] = fields.humidity[y, x, z]
    air.density, air.mass = fields.density[y, x, z], fields.air_mass[y, x, z]
    air.viscosity, air.free_path = viscosity(temperature), mean_free_path(temperature, pressure)
    air.ionisation, inputs[schemes.OXIDISED] = cosmic_ionisation(pressure), 0.0
    height = 0.5 * (fields.layer_top[y, x, z] + (fields.layer_top[y, x, z - 1] if z else 0.0))
    air.in_boundary_layer = z == 0 or height <= fields.boundary_layer_height[y, x]


@inline
def _read_gases(fields: Fields, work: Work, at: tuple[int, int, int], seconds: float) -> None:
    """This step's production is taken back out of each vapour's gas, to be released across the step (M2)."""
    air, gas, amounts, rises = work.air, fields.gas[at], fields.produced[at], fields.rise[at]
    per_cm3, per_second = 1e-6 * AVOGADRO * air.density, 1 / seconds if seconds else 0.0
    if air.terpene_gas >= 0:
        air.terpene, air.hydroxyl = gas[air.terpene_gas] * per_cm3, gas[air.hydroxyl_gas] * per_cm3
    for scheme in work.schemes[: work.air.schemes]:
        for index in range(scheme.gas_count):
            scheme.gas_levels[index] = max(gas[scheme.gases[index]], 0.0) * per_cm3
    for index, vapour in enumerate(work.vapours):
        vapour.diffusivity = fuller_diffusivity(vapour.fuller, air.temperature, air.pressure)
        vapour.speed = mean_speed(vapour.molar_mass, air.temperature)
        vapour.saturation = vapour.saturation_scale / air.temperature
        if vapour.saturation_slope > 0.0:
            vapour.saturation *= math.exp(-vapour.saturation_slope / air.temperature)
        present = max(gas[vapour.gas], 0.0)
        produced = 0.0 if vapour.held or seconds == 0.0 else min(max(amounts[index], 0.0), present)
        rise, scale = min(max(rises[index], -produced), produced), vapour.product_molar_mass * air.density
        vapour.amount = (present - produced) * scale
        vapour.production = (produced - rise) * scale * per_second
        vapour.trend = 2 * rise * scale * per_second * per_second
        prefetch(gas, len(gas) + vapour.gas)  # of the next cell
    prefetch(gas, len(gas) + air.terpene_gas)
    prefetch(gas, len(gas) + air.hydroxyl_gas)


@inline
def _write_cell(fields: Fields, work: Work, at: tuple[int, int, int], seconds: float) -> None:
    for vapour in work.vapours:
        if seconds > 0.0 and vapour.consumed and not vapour.held:
            fields.gas[at][vapour.gas] = vapour.amount / (vapour.product_molar_mass * work.air.density)
    acid, rate = work.vapours[ACID], 0.0
    for scheme in work.schemes[: work.air.schemes]:
        rate += scheme.rate[END]
    fields.sulfuric_acid[at] = (
        (acid.level[END] if work.air.steady else acid.amount) * AVOGADRO / acid.product_molar_mass
    )
    fields.nucleation_rate[at], fields.condensation_sink[at] = rate, end_sink(work)


@apart
def _repair(cell: Array, work: Work, edges: Array) -> int:
    for b in bins_of(work):
        work.number_before_repair[b] = cell[NUMBER, b]
    repairs = repair(cell, edges, work.air.bins, work.air.first_tag)
    for b in bins_of(work):
        work.booked_number[REPAIR, b] += (cell[NUMBER, b] - work.number_before_repair[b]) * work.air.mass
    return repairs


@inline
def _is_finite(cell: Array, work: Work) -> bool:
    whole = spread(0.0)
    for row in range(len(cell)):
        for b in bins_of(work):
            whole += cell[row, b]
    return math.isfinite(total(whole))


@routine
def _rates_are_finite(work: Work) -> bool:
    whole = work.air.free_path + work.air.humidity + work.air.density
    for vapour in work.vapours:
        whole += vapour.amount + vapour.production
    for scheme in work.schemes[: work.air.schemes]:
        for rate in scheme.rate:
            whole += rate
    return math.isfinite(whole)
