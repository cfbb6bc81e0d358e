"""The loop over cells, and the choice of sub-steps within each."""

import math
from typing import Annotated, Any, NamedTuple

from rtm.aerosol.sectional.particle_size import particle_sizes
from rtm.aerosol.sectional.remap import Remap
from rtm.aerosol.sectional.repair import in_bounds, repair
from rtm.aerosol.sectional.sub_bin import VARIANCE
from rtm.compute.arrays import Array
from rtm.compute.jit import apart, inline, kernel, routine
from rtm.compute.known_shapes import ByBin, OneBlock, with_known_shapes
from rtm.compute.simd import prefetch, total
from rtm.compute.simd_bins import BLOCK, load, spread, store
from rtm.core.constants import AVOGADRO
from rtm.core.tracers import NUMBER
from rtm.physics.air import mean_free_path, viscosity
from rtm.physics.condensation import fuller_diffusivity, mean_speed
from rtm.physics.nucleation import schemes
from rtm.physics.nucleation.ions import cosmic_ionisation
from rtm.processes.microphysics import layout as at
from rtm.processes.microphysics.acid import last_sink, lives_briefly, start_acid
from rtm.processes.microphysics.collisions import find_collisions
from rtm.processes.microphysics.commit import commit
from rtm.processes.microphysics.forecast import describe, look_ahead, severity, solve_vapours, update_losses
from rtm.processes.microphysics.layout import Collisions, Scratch, Work

MOST_SUB_STEPS = 1000  # in one step, at the default `sub_step_scale`

# Places in the counts. A scheme's limits follow, LIMIT_BITS to each.
SUB_STEPS, CUT_SHORT, REPAIRED, FAILED_CELL, FIRST_LIMIT = range(5)
LIMIT_BITS = 8

_SLACK = 1.1  # a sub-step this much too long is not worth repeating
_NOTICEABLE_DRIFT = 0.25  # severity of coagulation above which sizes at mid-step must include it


class Fields(NamedTuple):
    """[y, x, z, ...], but for the boundary layer's height and the bookings."""

    gas: Array
    aerosol: ByBin
    booked: ByBin  # [y, row, bin]
    air_mass: Array
    temperature: Array
    humidity: Array
    pressure: Array
    density: Array
    layer_top: Array
    boundary_layer_height: Array
    produced: Array
    rise: Array
    sulfuric_acid: Array
    nucleation_rate: Array
    condensation_sink: Array


class Settings(NamedTuple):
    """Records for each y."""

    air: Array
    vapours: Annotated[Array, 3]
    schemes: Array


class Space(NamedTuple):
    """One thread's tables and scratch space."""

    scratch: Scratch
    collisions: Collisions
    remap: Remap
    size_table: Any
    sizes: ByBin
    movers: ByBin


@kernel
def advance_rows(
    first: int,
    stop: int,
    seconds: float,
    fields: Fields,
    settings: Settings,
    space: Space,
    is_one_block: OneBlock,
    counts: Array,
) -> None:
    """Advance rows of cells; with no seconds, only diagnose them. Stops at a cell that is not finite."""
    fields, space = with_known_shapes(fields, is_one_block), with_known_shapes(space, is_one_block)
    airs, vapours, scheme_settings = with_known_shapes(settings, is_one_block)
    (_, columns, layers), booked = fields.air_mass.shape, fields.booked
    table, wide, edges, conditions, formed, cohorts = space.scratch
    for y in range(first, stop):
        work = Work(airs[y], vapours[y], scheme_settings[y], table, wide, edges, conditions, formed, cohorts)
        for x in range(columns):
            for z in range(layers):
                _read_cell(fields, work, y, x, z, seconds)
                _fetch_vapours(fields.gas[y, x, z], work)
                if not _advance(fields.aerosol[y, x, z], work, space, booked[y], counts, seconds):
                    counts[FAILED_CELL] = (y * columns + x) * layers + z
                    return
                _write_cell(fields, work, y, x, z, seconds)
                for index in range(len(work.schemes)):
                    for bit in range(LIMIT_BITS):
                        counts[FIRST_LIMIT + index * LIMIT_BITS + bit] += (
                            work.schemes[index].outside >> bit & 1
                        )


@inline
def _read_cell(fields: Fields, work: Work, y: int, x: int, z: int, seconds: float) -> None:
    air, gas, conditions = work.air, fields.gas[y, x, z], work.conditions
    air.temperature = conditions[schemes.TEMPERATURE] = temperature = fields.temperature[y, x, z]
    air.pressure = conditions[schemes.PRESSURE] = pressure = fields.pressure[y, x, z]
    air.humidity = conditions[schemes.HUMIDITY] = fields.humidity[y, x, z]
    air.density, air.mass = fields.density[y, x, z], fields.air_mass[y, x, z]
    air.viscosity, air.free_path = viscosity(temperature), mean_free_path(temperature, pressure)
    air.saturation = air.saturation_scale / temperature * math.exp(-air.saturation_slope / temperature)
    air.ionisation, conditions[schemes.OXIDISED] = cosmic_ionisation(pressure), 0.0
    height = 0.5 * (fields.layer_top[y, x, z] + (fields.layer_top[y, x, z - 1] if z else 0.0))
    air.in_boundary_layer = z == 0 or height <= fields.boundary_layer_height[y, x]
    if air.terpene_gas >= 0:
        per_cm3 = 1e-6 * AVOGADRO * air.density
        air.terpene, air.hydroxyl = gas[air.terpene_gas] * per_cm3, gas[air.hydroxyl_gas] * per_cm3
    for index in range(3):
        vapour, produced, tilt = work.vapours[index], 0.0, 0.0
        vapour.diffusivity = fuller_diffusivity(vapour.fuller, temperature, pressure)
        vapour.speed = mean_speed(vapour.molar_mass, temperature)
        present = max(gas[vapour.gas], 0.0) if vapour.gas >= 0 else 0.0
        if index != at.AMMONIA and vapour.gas >= 0:
            produced, tilt = fields.produced[y, x, z, index], fields.rise[y, x, z, index]
        # This step's production is taken back out of the gas, and spread over the step as it happened.
        produced = 0.0 if vapour.held or seconds == 0.0 else min(max(produced, 0.0), present)
        tilt, per_second = min(max(tilt, -produced), produced), 1 / seconds if seconds else 0.0
        scale = vapour.product_molar_mass * air.density
        vapour.amount = (present - produced) * scale
        vapour.production = (produced - tilt) * scale * per_second
        vapour.trend = 2 * tilt * scale * per_second * per_second


@inline
def _fetch_vapours(gas: Array, work: Work) -> None:
    """Ask memory for the gases that the next cell will read."""
    for vapour in work.vapours:
        prefetch(gas, len(gas) + vapour.gas)
    prefetch(gas, len(gas) + work.air.terpene_gas)
    prefetch(gas, len(gas) + work.air.hydroxyl_gas)


@inline
def _write_cell(fields: Fields, work: Work, y: int, x: int, z: int, seconds: float) -> None:
    for index in range(3):
        vapour = work.vapours[index]
        if seconds > 0.0 and vapour.gas >= 0 and vapour.consumed and not vapour.held:
            fields.gas[y, x, z, vapour.gas] = vapour.amount / (vapour.product_molar_mass * work.air.density)
    acid, rate = work.vapours[at.ACID], 0.0
    for index in range(len(work.schemes)):
        rate += work.formed[index, at.END, at.RATE]
    fields.sulfuric_acid[y, x, z] = (
        (acid.end if work.air.steady else acid.amount) * AVOGADRO / acid.product_molar_mass
    )
    fields.nucleation_rate[y, x, z] = rate
    fields.condensation_sink[y, x, z] = last_sink(acid.first_sink, acid.sink)


@inline
def _advance(cell: Array, work: Work, space: Space, booked: Array, counts: Array, seconds: float) -> bool:
    """One cell over the step. False if it, or a scheme's rate, is not finite."""
    air, shapes = work.air, space.remap.shapes
    for first in range(0, cell.shape[1], BLOCK):
        for row in (at.LOSS, at.DRIFT, at.SELECTION):
            store(work.table, (row, first), 0.0)
    remaining, length, shortest = seconds, seconds, seconds / MOST_SUB_STEPS * min(air.step_scale, 1.0)
    air.steady, air.hasty, cut_short = False, False, False
    while True:
        if not in_bounds(cell, work.edges, air.first_tag):
            if not _is_finite(cell):
                return False
            counts[REPAIRED] += _repair(cell, work, booked) if seconds > 0.0 else 0
        if remaining == 0.0 < seconds:
            counts[CUT_SHORT] += cut_short
            return True
        particle_sizes(cell, air.temperature, air.humidity, space.size_table, space.sizes)
        describe(cell, space.sizes, shapes, work)
        if remaining == seconds > 0.0:
            _choose_steady_state(work, seconds)
        acid = start_acid(work)
        _hold_rates(work)
        if seconds == 0.0:
            return _rates_are_finite(work)
        length, excess = _forecast(cell, work, space, acid, remaining, length, shortest, remaining == seconds)
        if not _rates_are_finite(work):
            return False
        commit(cell, work, space.collisions, space.remap, space.movers, booked, length)
        counts[SUB_STEPS] += 1
        cut_short |= length < 1.5 * shortest and excess > 2.0
        remaining = remaining - length if length < remaining else 0.0
        length = max(length / max(excess, 0.4), shortest)


@inline
def _choose_steady_state(work: Work, seconds: float) -> None:
    """In steady state, acid that was already there counts as production."""
    acid = work.vapours[at.ACID]
    extra = acid.amount / seconds
    if work.air.may_be_steady and lives_briefly(work, acid.production + 0.5 * seconds * acid.trend + extra):
        work.air.steady, acid.production, acid.amount = True, acid.production + extra, 0.0


@routine
def _hold_rates(work: Work) -> None:
    """The first guess of a sub-step: no nuclei yet, and rates as at its start."""
    work.vapours[at.ACID].sink = work.vapours[at.ACID].first_sink
    for index in range(len(work.schemes)):
        scheme = work.schemes[index]
        scheme.early, scheme.late, scheme.outside = 0.0, 0.0, 0
        for kind in range(3):
            start = work.formed[index, at.START, kind]
            work.formed[index, at.MIDDLE, kind] = work.formed[index, at.END, kind] = start


@inline
def _forecast(
    cell: Array,
    work: Work,
    space: Space,
    acid: float,
    remaining: float,
    length: float,
    shortest: float,
    blind: bool,
) -> tuple[float, float]:
    """Shorten a sub-step until it is mild enough, and leave its rates. Returns its length and its severity.

    Coagulation's rates from the last sub-step serve to predict mid-step. The first is `blind`: it has none.
    Most cells need no more than that one, so its first prediction is hasty: it does not iterate, and holds the
    nucleation rates as they start.
    """
    air, shapes, excess = work.air, space.remap.shapes, 0.0
    hasty = blind and _may_be_hasty(work, length)
    for attempts_left in range(9, -1, -1):
        length = remaining / max(math.ceil(remaining / length - 1e-6), 1)
        final = attempts_left == 0 or length <= shortest
        _hold_rates(work)
        update_losses(work, length)
        air.hasty = hasty
        solve_vapours(work, length, acid, at.AT_START)
        air.hasty = False
        look_ahead(work, shapes, length)
        excess = 0.0 if hasty else severity(work, shapes, length)[0]
        if final or not excess > _SLACK:
            if air.coagulating:
                find_collisions(work, space.collisions, shapes[VARIANCE], cell)
                update_losses(work, length)
            solve_vapours(work, length, acid, at.AT_MIDDLE)
            if final or not blind:
                break
            excess, drift = severity(work, shapes, length)
            if not (excess > _SLACK or drift > _NOTICEABLE_DRIFT):
                break
            blind = hasty and excess > _SLACK
        hasty = False
        if excess > _SLACK:
            length = max(length / min(excess, 8.0), shortest)
    return length, excess


@inline
def _may_be_hasty(work: Work, seconds: float) -> bool:
    """Whether nuclei start as a small share of the particles."""
    formed = 0.0
    for index in range(len(work.schemes)):
        formed += work.formed[index, at.START, at.RATE] * seconds
    return formed <= 0.3 * work.air.total_number


@apart
def _repair(cell: Array, work: Work, booked: Array) -> int:
    for first in range(0, cell.shape[1], BLOCK):
        store(work.wide, (at.SCRATCH, first), load(cell, (NUMBER, first)))
    repairs = repair(cell, work.edges, work.air.bins, work.air.first_tag)
    for first in range(0, cell.shape[1], BLOCK):
        change = load(cell, (NUMBER, first)) - load(work.wide, (at.SCRATCH, first))
        store(booked, (at.BY_REPAIR, first), load(booked, (at.BY_REPAIR, first)) + change * work.air.mass)
    return repairs


@inline
def _is_finite(cell: Array) -> bool:
    whole = spread(0.0)
    for first in range(0, cell.size, BLOCK):
        whole += load(cell, first)
    return math.isfinite(total(whole))


@routine
def _rates_are_finite(work: Work) -> bool:
    whole = work.air.free_path + work.air.humidity + work.air.density
    for vapour in work.vapours:
        whole += vapour.amount + vapour.production
    for index in range(len(work.schemes)):
        for moment in range(3):
            whole += work.formed[index, moment, at.RATE]
    return math.isfinite(whole)
