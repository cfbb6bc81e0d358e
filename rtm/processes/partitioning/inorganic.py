"""Ammonia, nitric acid and hydrochloric acid: their sharing among plain bins."""

import numpy as np

from rtm.compute.arrays import Array
from rtm.compute.jit import inline
from rtm.compute.simd import maximum, minimum, total, where
from rtm.compute.simd_bins import BLOCK, load, spread, store
from rtm.physics.equilibrium.solver import AMMONIA, HYDROCHLORIC, NITRIC
from rtm.processes.partitioning import layout as at
from rtm.processes.partitioning.layout import INORGANICS, Volatiles
from rtm.processes.partitioning.sharing import share


@inline
def after(pools: Array, pool: int, slot: int) -> float:
    """What the family holds at the end of the step, by the bulk solution."""
    return pools[pool, at.PARTICLE, slot] + pools[pool, at.WANTED, slot]


@inline
def share_plain(volatiles: Volatiles, bins: Array, sums: Array, pools: Array, slot: int) -> None:
    """The acids go where there is a neutral solution, and ammonia follows them. Sea salt gets the gas that is left."""
    for species in range(INORGANICS):
        pools[INORGANICS + species, at.GAS, slot] = pools[species, at.GAS, slot]
    if not pools[NITRIC, at.RATE, slot] > 0:
        return
    for species in range(INORGANICS - 1, -1, -1):
        wanted = np.float64(pools[species, at.WANTED, slot])
        if pools[species, at.PARTICLE, slot] + pools[species, at.GAS, slot] == 0:
            continue
        rows = at.ACID_RATE, at.CAPACITY, at.AMOUNT + species, at.CHANGE + species
        capacity: float = np.float64(sums[at.CAPACITY_SUM, slot])
        if species == AMMONIA:
            paired = _neutrality(sums, pools, slot)
            wanted -= paired * (pools[NITRIC, at.WANTED, slot] + pools[HYDROCHLORIC, at.WANTED, slot])
            rows = at.AMMONIA_RATE, at.NEED, at.AMOUNT + AMMONIA, at.CHANGE + INORGANICS
            capacity = _pair_ammonium(bins, paired)
        taken = share(bins, rows, volatiles.speed[species], capacity, pools[species], slot, wanted)
        if species == AMMONIA:
            taken = _limit_ammonium(bins, volatiles.ammonia_taken_up)
        if not volatiles.held[species]:
            pools[INORGANICS + species, at.GAS, slot] = max(pools[species, at.GAS, slot] - taken, 0.0)


@inline
def _neutrality(sums: Array, pools: Array, slot: int) -> float:
    """The share of an acid that brings ammonium with it: 1 in a neutral salt, 0 in bisulfate."""
    sulfate = sums[at.SULFATE_SUM, slot]
    beyond = after(pools, AMMONIA, slot) + sums[at.SODIUM_SUM, slot] - sulfate
    anions = sulfate + after(pools, NITRIC, slot) + after(pools, HYDROCHLORIC, slot)
    return min(max(beyond / anions, 0.0), 1.0) if anions > 0 else 1.0


@inline
def _pair_ammonium(bins: Array, paired: float) -> float:
    """Let ammonium come and go with the acids. Note what would neutralise each bin, and return the sum."""
    needs = spread(np.float32(0))
    for first in range(0, bins.shape[1], BLOCK):
        acids = load(bins, (at.CHANGE + NITRIC, first)) + load(bins, (at.CHANGE + HYDROCHLORIC, first))
        ammonium = load(bins, (at.AMOUNT + AMMONIA, first))
        change = maximum(paired * acids, -ammonium)
        store(bins, (at.CHANGE + AMMONIA, first), change)
        store(bins, (at.AMOUNT + AMMONIA, first), ammonium + change)
        store(bins, (at.CHANGE + INORGANICS, first), 0.0)
        unbound = 2.0 * load(bins, (at.SULFATE_MOLES, first)) - load(bins, (at.SODIUM_MOLES, first))
        anions = (
            load(bins, (at.AMOUNT + NITRIC, first)) + load(bins, (at.AMOUNT + HYDROCHLORIC, first)) + acids
        )
        need = where(unbound >= 0.0, maximum(unbound + anions, 0.0), 0.0)
        store(bins, (at.NEED, first), need)
        needs += need
    return total(needs)


@inline
def _limit_ammonium(bins: Array, taken_up: bool) -> float:
    """Add the unpaired exchange, but never beyond neutral, nor on top of the microphysics. Returns the sum."""
    changes = spread(np.float32(0))
    for first in range(0, bins.shape[1], BLOCK):
        room = maximum(load(bins, (at.NEED, first)) - load(bins, (at.AMOUNT + AMMONIA, first)), 0.0)
        unpaired = minimum(load(bins, (at.CHANGE + INORGANICS, first)), room * (0.0 if taken_up else 1.0))
        change = load(bins, (at.CHANGE + AMMONIA, first)) + unpaired
        store(bins, (at.CHANGE + AMMONIA, first), change)
        changes += change
    return total(changes)
