"""Mass transfer between a gas and a family of bins.

Over a step, particles that take up the gas at the rate r gain r (G' - v A'), where G' and A' are the gas and
the particle amounts at the end, and v is the volatility. That is the same as reaching equilibrium with the
share r / (1 + r) of the gas: its reach. So one equilibrium solution gives the family's change, and the same law,
bin by bin, shares it out. The step is implicit: stable at any rate, and exact for a steady source.
"""

import numpy as np

from rtm.compute.arrays import Array
from rtm.compute.jit import inline, routine
from rtm.compute.simd import maximum, total
from rtm.compute.simd_bins import BLOCK, double, load, spread, store
from rtm.processes.partitioning import layout as at
from rtm.processes.partitioning.layout import NANO, Volatiles


@inline
def share(
    bins: Array,
    rows: tuple[int, int, int, int],
    speed: float,
    capacity: float,
    pool: Array,
    slot: int,
    wanted: float,
) -> float:
    """Add each bin's part of the `wanted` change to a row, and return their sum.

    `rows` are those of the rate, the capacity, the amount and the change; `capacity` is the sum of its row.
    Fast bins end in proportion to their capacity, and slow ones gain in proportion to their rate. All see
    one gas concentration, which is chosen to give the wanted sum, but only among those that could be there.
    """
    rate_row, capacity_row, amount_row, change_row = rows
    volatility, per_capacity = pool[at.VOLATILITY, slot], 1 / (capacity + 1e-35)
    gains = losses = spread(np.float32(0))
    for first in range(0, bins.shape[1], BLOCK):
        rate, part = load(bins, (rate_row, first)) * speed, load(bins, (capacity_row, first)) * per_capacity
        inverse = 1.0 / (part + rate * volatility + 1e-35)
        gain, loss = rate * (part * inverse), load(bins, (amount_row, first)) * (rate * volatility * inverse)
        store(bins, (at.GAIN, first), gain)
        store(bins, (at.LOSS, first), loss)
        gains, losses = gains + gain, losses + loss
    gained, lost = total(gains), total(losses)
    surface = volatility * (pool[at.PARTICLE, slot] + pool[at.WANTED, slot])
    gas = min(max((wanted + lost) / (gained + 1e-35), 0.0), max(pool[at.GAS, slot], surface))
    for first in range(0, bins.shape[1], BLOCK):
        change = load(bins, (at.GAIN, first)) * gas - load(bins, (at.LOSS, first))
        store(bins, (change_row, first), load(bins, (change_row, first)) + change)
    return gained * gas - lost


@inline
def commit(
    cell: Array,
    gas: Array,
    volatiles: Volatiles,
    species: int,
    change: Array,
    booked: tuple[Array, Array, float],
) -> None:
    """Apply a row of changes to the state. The gas loses, in float64, exactly what the bins gain."""
    row, index, molar_mass = volatiles.rows[species], volatiles.gases[species], volatiles.molar_mass[species]
    booked_gas, booked_aerosol, air_mass = booked
    gained = spread(0.0)
    for first in range(0, cell.shape[1], BLOCK):
        before = load(cell, (row, first))
        after = maximum(before + double(load(change, first)) * (molar_mass / NANO), 0.0)
        store(cell, (row, first), after)
        store(booked_aerosol, (row, first), load(booked_aerosol, (row, first)) + (after - before) * air_mass)
        gained += after - before
    if not volatiles.held[species]:
        taken = total(gained) / molar_mass
        if taken > gas[index]:
            _take_back((taken - gas[index]) * molar_mass, change, cell[row], booked_aerosol[row], air_mass)
            taken = gas[index]
        gas[index] -= taken
        booked_gas[index] -= taken * air_mass


@routine
def _take_back(overdraft: float, change: Array, masses: Array, booked: Array, air_mass: float) -> None:
    """The bins were promised more [kg kg-1] than the gas holds: cut every gain in proportion."""
    gains = 0.0
    for index in range(len(masses)):
        gains += max(np.float64(change[index]), 0.0)
    for index in range(len(masses)):
        if change[index] > 0:
            back = min(overdraft * change[index] / gains, masses[index])
            masses[index] -= back
            booked[index] -= back * air_mass
