"""The compiled loop over cells, sixteen at a time."""

from rtm.aerosol import Remap, dry_mass, particle_sizes, regrid
from rtm.compute.arrays import Array
from rtm.compute.blocks import blocks
from rtm.compute.jit import inline, kernel
from rtm.compute.known_shapes import OneBlock, with_known_shapes
from rtm.compute.simd import LANES, prefetch
from rtm.processes.partitioning import layout as at
from rtm.processes.partitioning.inorganic import share_plain
from rtm.processes.partitioning.layout import BATCH, INORGANICS, Cells, Volatiles, Work
from rtm.processes.partitioning.organic import organic_capacity, share_organic, sum_organics
from rtm.processes.partitioning.pools import solve_family, solve_organics
from rtm.processes.partitioning.sea_salt import share_salt
from rtm.processes.partitioning.sharing import commit
from rtm.processes.partitioning.survey import read_amounts, read_rates, sum_inorganics


@kernel
def partition(
    cells: Cells,
    first: int,
    stop: int,
    seconds: float,
    volatiles: Volatiles,
    table: tuple,
    work: Work,
    remap: Remap,
    is_one_block: OneBlock,
) -> tuple[int, int]:
    """Advance a range of cells. Returns the counts of equilibria that did not settle, and of repaired bins."""
    cells, work = with_known_shapes(cells, is_one_block), with_known_shapes(work, is_one_block)
    remap, unsettled, repairs = with_known_shapes(remap, is_one_block), 0, 0
    per_row = len(cells.gas) // len(cells.settings)
    sums, pools = work.sums, work.pools
    for start in range(first, stop, BATCH):
        count = min(BATCH, stop - start)
        for slot in range(count):
            _survey(cells, start + slot, (start + slot) // per_row, seconds, volatiles, table, work, slot)
            _fetch(cells, start + slot + BATCH, 0)
        _fill_spare_lanes(sums, pools, count)
        for family in range(2):
            unsettled += solve_family(family, volatiles.held, sums, pools, work.block)
            for slot in range(count if family == at.PLAIN else 0):
                share_plain(volatiles, work.bins[slot], sums, pools, slot)
                _fetch(cells, start + slot + BATCH, 1)
        solve_organics(volatiles, sums, pools)
        for slot in range(count):
            _fetch(cells, start + slot + BATCH, 2)
            share_salt(volatiles, work.bins[slot], sums, pools, slot)
            _fetch(cells, start + slot + BATCH, 3)
            repairs += _apply(cells, start + slot, (start + slot) // per_row, volatiles, work, slot, remap)
    return unsettled, repairs


@inline
def _fetch(cells: Cells, index: int, quarter: int) -> None:
    """Ask memory for a quarter of a cell of the next batch, so that it arrives while this one is worked on."""
    size, gases = cells.aerosol.shape[1] * cells.aerosol.shape[2], cells.gas.shape[1]
    for offset in range(quarter * size // 4, (quarter + 1) * size // 4, LANES):
        prefetch(cells.aerosol, index * size + offset)
    for offset in range(quarter * gases // 4, (quarter + 1) * gases // 4, LANES):
        prefetch(cells.gas, index * gases + offset)


@inline
def _survey(
    cells: Cells,
    index: int,
    y: int,
    seconds: float,
    volatiles: Volatiles,
    table: tuple,
    work: Work,
    slot: int,
) -> None:
    cell, gas, settings = cells.aerosol[index], cells.gas[index], cells.settings[y]
    bins, sums, sizes = work.bins[slot], work.sums, work.sizes
    temperature, humidity, density = cells.temperature[index], cells.humidity[index], cells.density[index]
    sums[at.TEMPERATURE, slot], sums[at.HUMIDITY, slot], sums[at.DENSITY, slot] = (
        temperature,
        humidity,
        density,
    )
    particle_sizes(cell, temperature, humidity, table, sizes)
    for b in blocks(cell.shape[1]):
        work.mass_before[slot, b] = dry_mass(cell, len(volatiles.absorbers), b)
    read_amounts(cell, volatiles, bins)
    air = temperature, cells.pressure[index], density
    cells.n2o5_uptake[index] = read_rates(cell, sizes, air, seconds, settings, bins)
    sum_inorganics(gas, volatiles, bins, sums, work.pools, slot)
    sum_organics(gas, settings[at.ORGANIC_KELVIN] / temperature, volatiles, bins, sums, work.pools, slot)


@inline
def _fill_spare_lanes(sums: Array, pools: Array, count: int) -> None:
    """Make them cells without matter, which settle at once."""
    for slot in range(count, BATCH):
        for row in range(len(sums)):
            sums[row, slot] = sums[row, 0] if row >= at.TEMPERATURE else 0.0
        for pool in range(len(pools)):
            for row in range(pools.shape[1]):
                pools[pool, row, slot] = 0.0


@inline
def _apply(
    cells: Cells, index: int, y: int, volatiles: Volatiles, work: Work, slot: int, remap: Remap
) -> int:
    cell, bins, pools, air_mass = cells.aerosol[index], work.bins[slot], work.pools, cells.air_mass[index]
    booked = cells.booked_gas[y], cells.booked_aerosol[y], air_mass
    capacity = organic_capacity(bins, work.sums, slot)
    for species in range(len(volatiles.rows)):
        if species >= INORGANICS:
            pool = pools[INORGANICS + species]
            if pool[at.PARTICLE, slot] + pool[at.GAS, slot] == 0:
                continue
            share_organic(species, capacity, volatiles, bins, pool, slot)
        commit(cell, cells.gas[index], volatiles, species, bins[at.CHANGE + min(species, INORGANICS)], booked)
    return regrid(cell, work.mass_before[slot], remap, cells.booked_aerosol[y], air_mass)
