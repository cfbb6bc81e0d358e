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
from rtm.processes.microphysics.exchange import n2o5_uptake, will_degas
from rtm.processes.microphysics.forecast import describe, hold_rates
from rtm.processes.microphysics.sub_steps import MOST_SUB_STEPS, forecast_sub_step
from rtm.processes.microphysics.tables import CAUSES, END, PARTITIONING, REPAIR, Air, Gas, Space, Work
from rtm.processes.partitioning.transfer import IONS

# Places in the counts. A scheme's limits follow, LIMIT_BITS to each.
SUB_STEPS, CUT_SHORT, REPAIRED, UNSETTLED, FAILED_CELL, FIRST_LIMIT = range(6)
LIMIT_BITS = 8


class Fields(NamedTuple):
    """[y, x, z, ...], but for the boundary layer's height."""

    gas: Array
    aerosol: ByBin
    air_mass: Array
    start: Array  # [..., gas], of `Production`
    rise: Array
    volatility: Array  # [..., family, ion]
    temperature: Array
    humidity: Array
    pressure: Array
    density: Array
    layer_top: Array
    boundary_layer_height: Array
    end_temperature: Array
    sulfuric_acid: Array
    nucleation_rate: Array
    condensation_sink: Array
    n2o5_uptake: Array


class Rows(NamedTuple):
    """What each y has of its own, since the boxes of a batch may differ: settings, and the changes to book."""

    options: Array
    gases: Array  # the vapours, and then the volatiles
    schemes: Array
    number: ByBin  # [y, cause, bin]
    condensed: ByBin  # [y, gas, bin], kg
    nucleated: ByBin
    paired: ByBin  # [y, bin], kg of the ammonium that condensed


class Task(NamedTuple):
    first: int  # y
    stop: int
    seconds: float  # none, to fill the diagnostics alone
    starting: bool  # this is the run's first step
    step_scale: float  # on the limits of sub-steps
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
        work.air.step_scale *= task.step_scale
        for x in range(columns):
            for z in range(layers):
                _read_air(fields, work, y, x, z)
                _read_gases(fields, work, (y, x, z), task.seconds)
                if not _advance(fields.aerosol[y, x, z], work, space, task):
                    counts[FAILED_CELL] = (y * columns + x) * layers + z
                    return
                _write_cell(fields, work, space, (y, x, z), task.seconds)
                for index, scheme in enumerate(work.schemes[: work.air.schemes]):
                    for bit in range(LIMIT_BITS):
                        counts[FIRST_LIMIT + index * LIMIT_BITS + bit] += scheme.limits >> bit & 1
        _end_row(rows, work, y)


@inline
def _advance(cell: Array, work: Work, space: Space, task: Task) -> bool:
    """One cell over the step. False if it, or a scheme's rate, is not finite."""
    air, collisions, counts, seconds = work.air, work.collisions, task.counts, task.seconds
    for b in bins_of(work):
        collisions.loss[b] = collisions.growth[b] = 0.0
    remaining, length, cut_short, lengthening = seconds, seconds, False, 2.5
    shortest = seconds / MOST_SUB_STEPS * min(air.step_scale / task.step_scale, 1.0)
    air.steady, air.leftover, air.iterating, work.settled = False, 0.0, True, True
    while True:
        if not in_bounds(cell, space.remap.edges, air.first_tag):
            if not _is_finite(cell, work):
                return False
            counts[REPAIRED] += (
                _repair(cell, work, space.remap.edges, remaining < seconds) if seconds > 0.0 else 0
            )
        if remaining == 0.0 < seconds:
            counts[CUT_SHORT] += cut_short
            return True
        particle_sizes(cell, air.temperature, air.humidity, space.size_table, space.sizes)
        describe(cell, work, space)
        if remaining == seconds > 0.0:
            choose_steady_state(work, seconds)
            if task.starting and will_degas(work):  # within seconds, before ammonia can neutralise them
                length = shortest = min(shortest, 0.1)
                lengthening = 1.25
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
        counts[UNSETTLED] += not work.settled
        cut_short |= length < 1.5 * shortest and excess > 2.0
        remaining = remaining - length if length < remaining else 0.0
        length = max(length / max(excess, 1 / lengthening), shortest)


@apart
def _begin_row(rows: Rows, work: Work, y: int) -> None:
    inherit(work.air, rows.options[y])
    for index, scheme in enumerate(work.schemes[: work.air.schemes]):
        inherit(scheme, rows.schemes[y, index])
    for index, vapour in enumerate(work.vapours):
        inherit(vapour, rows.gases[y, index])
        for b in bins_of(work):
            vapour.booked_condensed[b] = vapour.booked_nucleated[b] = work.booked_paired[b] = 0.0
    for index, gas in enumerate(work.volatiles[: work.air.volatiles]):
        inherit(gas, rows.gases[y, len(work.vapours) + index])
        for b in bins_of(work):
            gas.booked_condensed[b] = 0.0
    work.products = max(work.air.volatiles + 1 - IONS, 0)
    for cause in range(len(CAUSES)):
        for b in bins_of(work):
            work.booked_number[cause, b] = 0.0


@apart
def _end_row(rows: Rows, work: Work, y: int) -> None:
    for b in bins_of(work):
        for index, vapour in enumerate(work.vapours):
            rows.condensed[y, index, b] = vapour.booked_condensed[b]
            rows.nucleated[y, index, b] = vapour.booked_nucleated[b]
        for index, gas in enumerate(work.volatiles[: work.air.volatiles]):
            rows.condensed[y, len(work.vapours) + index, b] = gas.booked_condensed[b]
        rows.paired[y, b] = work.booked_paired[b]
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
    air.diffusivity, air.speed = fuller_diffusivity(1.0, temperature, pressure), mean_speed(1.0, temperature)
    air.ionisation, inputs[schemes.OXIDISED] = cosmic_ionisation(pressure), 0.0
    height = 0.5 * (fields.layer_top[y, x, z] + (fields.layer_top[y, x, z - 1] if z else 0.0))
    air.in_boundary_layer = z == 0 or height <= fields.boundary_layer_height[y, x]


@inline
def _read_gases(fields: Fields, work: Work, at: tuple[int, int, int], seconds: float) -> None:
    air, gas, per_cm3 = work.air, fields.gas[at], 1e-6 * AVOGADRO * work.air.density
    if air.terpene_gas >= 0:
        air.terpene, air.hydroxyl = gas[air.terpene_gas] * per_cm3, gas[air.hydroxyl_gas] * per_cm3
    for scheme in work.schemes[: work.air.schemes]:
        for index in range(scheme.gas_count):
            scheme.gas_levels[index] = max(gas[scheme.gases[index]], 0.0) * per_cm3
    for index, vapour in enumerate(work.vapours):
        _read_gas(
            vapour, air, air.temperature, (gas, fields.start[at][index], fields.rise[at][index]), seconds
        )
    for index, volatile in enumerate(work.volatiles[: air.volatiles]):
        start, volatile.consumed = fields.start[at][len(work.vapours) + index], False
        _read_gas(volatile, air, fields.end_temperature[at], (gas, start, 0.0), seconds)
    for family in range(2):
        for ion in range(IONS):
            work.volatility[family, ion] = fields.volatility[at][family, ion]
    prefetch(gas, len(gas) + air.terpene_gas)
    prefetch(gas, len(gas) + air.hydroxyl_gas)


@inline
def _read_gas(
    gas: Gas, air: Air, temperature: float, given: tuple[Array, float, float], seconds: float
) -> None:
    """This step's production is taken back out of the gas, to be released across the step (M2).

    `temperature` is that of its saturation. `given` are the cell's gases, and this one's `start` and `rise`.
    """
    (gases, start, rise), per_second = given, 1 / seconds if seconds else 0.0
    gas.diffusivity, gas.speed = gas.fuller * air.diffusivity, gas.per_root_mass * air.speed
    gas.saturation = gas.saturation_scale * (1 / temperature)
    if gas.saturation_slope > 0.0:
        gas.saturation *= math.exp(-gas.saturation_slope * (1 / temperature))
    present, scale = max(gases[gas.gas], 0.0), gas.product_molar_mass * air.density
    produced = 0.0 if gas.held or seconds == 0.0 else min(max(present - start, 0.0), present)
    rise = min(max(rise, -produced), produced)
    gas.amount, gas.production = (present - produced) * scale, (produced - rise) * scale * per_second
    gas.trend = 2 * rise * scale * per_second * per_second
    prefetch(gases, len(gases) + gas.gas)  # of the next cell


@inline
def _write_cell(fields: Fields, work: Work, space: Space, at: tuple[int, int, int], seconds: float) -> None:
    for vapour in work.vapours:
        if seconds > 0.0 and vapour.consumed and not vapour.held:
            fields.gas[at][vapour.gas] = vapour.amount / (vapour.product_molar_mass * work.air.density)
    if seconds > 0.0 and work.air.volatiles:
        fields.n2o5_uptake[at] = n2o5_uptake(work, space.sizes)
        for gas in work.volatiles[: work.air.volatiles]:
            if gas.consumed and not gas.held:
                fields.gas[at][gas.gas] = gas.amount / (gas.product_molar_mass * work.air.density)
    acid, rate = work.vapours[ACID], 0.0
    for scheme in work.schemes[: work.air.schemes]:
        rate += scheme.rate[END]
    fields.sulfuric_acid[at] = (
        (acid.level[END] if work.air.steady else acid.amount) * AVOGADRO / acid.product_molar_mass
    )
    fields.nucleation_rate[at], fields.condensation_sink[at] = rate, end_sink(work)


@apart
def _repair(cell: Array, work: Work, edges: Array, after_commit: bool) -> int:
    """Where partitioning has just acted, it is the cause: particles have evaporated wholly, or nearly so."""
    for b in bins_of(work):
        work.number_before_repair[b] = cell[NUMBER, b]
    repairs = repair(cell, edges, work.air.bins, work.air.first_tag)
    cause = PARTITIONING if after_commit and work.air.volatiles else REPAIR
    for b in bins_of(work):
        work.booked_number[cause, b] += (cell[NUMBER, b] - work.number_before_repair[b]) * work.air.mass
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
    for gas in work.volatiles[: work.air.volatiles]:
        whole += gas.amount + gas.production
    for scheme in work.schemes[: work.air.schemes]:
        for rate in scheme.rate:
            whole += rate
    return math.isfinite(whole)
