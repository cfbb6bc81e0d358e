"""Adds one source's release to the state, column by column."""

from typing import NamedTuple

from rtm.compute.arrays import Array
from rtm.compute.jit import inline, kernel
from rtm.compute.simd import LANES, load, prefetch, spread, store

ROW, PLACEMENT, TAG, TOTAL, FIRST_GAS, STOP_GAS, FIRST_PARTICLE, STOP_PARTICLE = range(8)
PARTICLE_MASS = -1  # in place of a gas's index


class Tables(NamedTuple):
    """A source, in arrays."""

    first_site: Array  # [y + 1]
    site_x: Array  # [site]
    site_group: Array  # [site]
    first_stream: Array  # [group + 1]
    streams: Array  # [stream, ROW ... STOP_PARTICLE], in order of group and then placement
    reported: Array  # [stream, (kg of the pollutant, particles, kg of particles)] per unit
    number_total: int  # where the totals keep the particles
    gas_index: Array  # [gas product]
    gas_moles: Array  # [gas product]
    particle_row: Array  # [particle product]
    particle_bins: Array  # [particle product, (number, mass), bin]
    gases: Array  # every gas that the source emits
    rows: Array  # every row of the aerosol
    most_gas: Array  # [gas], mol kg-1: more than this is reported
    most_particles: float  # kg kg-1, added in one step


class Amounts(NamedTuple):
    """What a source emits in a step: the arrays of its `Release`, and its scaling."""

    by_row: Array
    tops: Array
    bands: Array
    factors: Array  # [class, stream]
    classes: Array  # [site]


class Target(NamedTuple):
    gas: Array  # the state's
    aerosol: Array
    air_mass: Array
    booked_gas: Array  # the ledger's entry
    booked_aerosol: Array
    totals: Array  # [y, x, pollutant]
    worst: Array  # [y, 4], from `_note_excess`
    advance: bool  # without it, only the last two change


class Scratch(NamedTuple):
    """What a site emits at one set of heights."""

    gas: Array
    particles: Array  # [row, bin]
    used: Array  # [row], whether it holds anything
    shares: Array  # [z]


@inline
def _layer_shares(tops: Array, bands: Array, shares: Array) -> float:
    """Spread each band evenly over its depth; returns the share that is below the model's top."""
    kept = 0.0
    for z in range(len(tops)):
        shares[z] = 0.0
    for band in range(len(bands)):
        bottom, top, share = bands[band, 0], bands[band, 1], bands[band, 2]
        floor = 0.0
        for z in range(len(tops) if share > 0.0 else 0):
            if bottom < tops[z]:
                inside = (min(top, tops[z]) - max(bottom, floor)) / (top - bottom) if top > bottom else 1.0
                shares[z] += share * inside
                kept += share * inside
                if top <= tops[z]:
                    break
            floor = tops[z]
    return kept


@inline
def _add(target: Array, row: int, values: Array, values_row: int, factor: float) -> None:
    for first in range(0, target.shape[1], LANES):
        store(target, (row, first), load(target, (row, first)) + load(values, (values_row, first)) * factor)


@inline
def _gather(tables: Tables, stream: int, amount: float, gas: Array, particles: Array, used: Array) -> None:
    entry = tables.streams[stream]
    for product in range(entry[FIRST_GAS], entry[STOP_GAS]):
        gas[tables.gas_index[product]] += amount * tables.gas_moles[product]
    for product in range(entry[FIRST_PARTICLE], entry[STOP_PARTICLE]):
        bins, row = tables.particle_bins[product], tables.particle_row[product]
        _add(particles, 0, bins, 0, amount)
        _add(particles, row, bins, 1, amount)
        used[0] = used[row] = True
        if entry[TAG] >= 0:
            _add(particles, entry[TAG], bins, 0, amount)
            used[entry[TAG]] = True


@inline
def _pour(
    tables: Tables, gas: Array, particles: Array, used: Array, factor: float, to_gas: Array, to_cell: Array
) -> None:
    for index in tables.gases:
        to_gas[index] += gas[index] * factor
    for row in tables.rows:
        if used[row]:
            _add(to_cell, row, particles, row, factor)


@inline
def _note_excess(
    tables: Tables, gas: Array, mass: float, factor: float, in_cell: Array, x: int, z: int, worst: Array
) -> None:
    """Keep the row's greatest excess over a limit, as (multiple of the limit, x, z, gas)."""
    for index in tables.gases:
        amount = in_cell[index] + gas[index] * factor
        if gas[index] > 0.0 and amount > worst[0] * tables.most_gas[index]:
            worst[0], worst[1], worst[2], worst[3] = amount / tables.most_gas[index], x, z, index
    if mass * factor > worst[0] * tables.most_particles:
        worst[0], worst[1], worst[2], worst[3] = mass * factor / tables.most_particles, x, z, PARTICLE_MASS


@inline
def _prefetch(tables: Tables, gas: Array, aerosol: Array, y: int, x: int, z: int) -> None:
    """Cells of neighbouring columns lie far apart, so the processor does not see them coming."""
    for first in range(0, gas.shape[3] if len(tables.gases) else 0, LANES):
        prefetch(gas, (y, x, z, first))
    for row in tables.rows:
        for first in range(0, aerosol.shape[4], LANES):
            prefetch(aerosol, (y, x, z, row, first))


@kernel
def emit_rows(y0: int, y1: int, tables: Tables, amounts: Amounts, target: Target, scratch: Scratch) -> int:
    """Returns how many releases reached above the model's top."""
    by_row, tops, bands, factors, classes = amounts
    state_gas, state_aerosol, air_mass, booked_gas, booked_aerosol, totals, worst, advance = target
    gas, particles, used, shares = scratch
    streams = tables.streams
    escaped = 0
    for y in range(y0, y1):
        for site in range(tables.first_site[y], tables.first_site[y + 1]):
            x = tables.site_x[site]
            fetched = 0
            kept = -1.0  # until the placement's first stream that emits here
            mass = 0.0
            group = tables.site_group[site]
            stop = tables.first_stream[group + 1]
            for stream in range(tables.first_stream[group], stop):
                placement = streams[stream, PLACEMENT]
                amount = by_row[streams[stream, ROW], site] * factors[classes[site], stream]
                if amount > 0.0:
                    if kept < 0.0:
                        kept = _layer_shares(tops[site], bands[min(site, len(bands) - 1), placement], shares)
                        escaped += kept < 1 - 1e-9
                    totals[y, x, streams[stream, TOTAL]] += amount * kept * tables.reported[stream, 0]
                    totals[y, x, tables.number_total] += amount * kept * tables.reported[stream, 1]
                    mass += amount * tables.reported[stream, 2]
                    _gather(tables, stream, amount, gas, particles, used)
                if kept < 0.0 or (stream + 1 < stop and streams[stream + 1, PLACEMENT] == placement):
                    continue
                if advance:
                    _pour(tables, gas, particles, used, kept, booked_gas[y], booked_aerosol[y])
                for z in range(len(shares)):
                    if shares[z] > 0.0:
                        if z >= fetched:
                            _prefetch(tables, state_gas, state_aerosol, y, x + 1, z)
                            fetched = z + 1
                        per_kg, in_cell = shares[z] / air_mass[y, x, z], state_gas[y, x, z]
                        _note_excess(tables, gas, mass, per_kg, in_cell, x, z, worst[y])
                        if advance:
                            _pour(tables, gas, particles, used, per_kg, in_cell, state_aerosol[y, x, z])
                kept, mass = -1.0, 0.0
                for index in tables.gases:
                    gas[index] = 0.0
                for row in tables.rows:
                    used[row] = False
                    for first in range(0, particles.shape[1], LANES):
                        store(particles, (row, first), spread(0.0))
    return escaped
