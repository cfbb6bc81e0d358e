"""Semi-volatile organics: what each bin can absorb, and their sharing among bins."""

import math

import numpy as np

from rtm.compute.arrays import Array
from rtm.compute.jit import inline
from rtm.compute.simd import maximum, total
from rtm.compute.simd_bins import BLOCK, load, spread, store
from rtm.processes.partitioning import layout as at
from rtm.processes.partitioning.layout import INORGANICS, NANO, Volatiles
from rtm.processes.partitioning.sharing import share
from rtm.processes.partitioning.survey import SEED, row_sum

# Saturation concentrations are fitted to chamber aerosol, curvature included. So curvature always shifts matter
# between bins, but lowers the total only as far as it exceeds that of this diameter [m].
_FITTED_DIAMETER = 50e-9
_AT_ONCE = 1e9  # speeds mass transfer up to equilibrium
_LEAST = 1e-20


@inline
def _speed(volatiles: Volatiles, species: int) -> float:
    return volatiles.speed[species] * (_AT_ONCE if volatiles.organics_at_once else 1.0)


@inline
def sum_organics(
    gas: Array,
    kelvin_diameter: float,
    volatiles: Volatiles,
    bins: Array,
    sums: Array,
    pools: Array,
    slot: int,
) -> None:
    """Fill one cell's pools, and add the products to each bin's absorbing matter."""
    sums[at.ABSORBER, slot], rate = row_sum(bins, at.ORGANIC_CAPACITY), row_sum(bins, at.ORGANIC_RATE)
    for species in range(INORGANICS, len(volatiles.rows)):
        pools[INORGANICS + species, at.PARTICLE, slot] = row_sum(bins, at.AMOUNT + species)
        pools[INORGANICS + species, at.GAS, slot] = gas[volatiles.gases[species]] * NANO
        pools[INORGANICS + species, at.RATE, slot] = rate * _speed(volatiles, species)
    everything = flattened = spread(np.float32(0))
    for first in range(0, bins.shape[1], BLOCK):
        absorbing = load(bins, (at.ORGANIC_CAPACITY, first)) + SEED * load(bins, (at.ORGANIC_RATE, first))
        for species in range(INORGANICS, len(volatiles.rows)):
            absorbing += load(bins, (at.AMOUNT + species, first)) * volatiles.weight[species]
        store(bins, (at.ORGANIC_CAPACITY, first), absorbing)
        everything, flattened = (
            everything + absorbing,
            flattened + absorbing * load(bins, (at.ORGANIC_FLATNESS, first)),
        )
    fitted = math.exp(kelvin_diameter / _FITTED_DIAMETER)
    sums[at.CURVATURE, slot] = max(total(everything) / (total(flattened) * fitted + 1e-35), 1.0)


@inline
def organic_capacity(bins: Array, sums: Array, slot: int) -> float:
    """Turn each bin's absorbing matter into its capacity, and return the sum.

    Where the vapours together exceed the Kelvin factor, they form a phase of their own, which absorbs too.
    """
    flux, per_saturation = sums[at.FLUX, slot], 1 / (sums[at.SATURATION, slot] + _LEAST)
    capacities = spread(np.float32(0))
    for first in range(0, bins.shape[1], BLOCK):
        flatness = load(bins, (at.ORGANIC_FLATNESS, first))
        own = load(bins, (at.ORGANIC_RATE, first)) * flux * maximum(flatness - per_saturation, 0.0)
        capacity = load(bins, (at.ORGANIC_CAPACITY, first)) * flatness + own
        store(bins, (at.ORGANIC_CAPACITY, first), capacity)
        capacities += capacity
    return total(capacities)


@inline
def share_organic(
    species: int, capacity: float, volatiles: Volatiles, bins: Array, pool: Array, slot: int
) -> None:
    for first in range(0, bins.shape[1], BLOCK):
        store(bins, (at.CHANGE + INORGANICS, first), 0.0)
    rows = at.ORGANIC_RATE, at.ORGANIC_CAPACITY, at.AMOUNT + species, at.CHANGE + INORGANICS
    share(bins, rows, _speed(volatiles, species), capacity, pool, slot, np.float64(pool[at.WANTED, slot]))
