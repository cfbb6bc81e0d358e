"""What resolved and convective rain share: the solubility of gases, and the booking of what rains out."""

from typing import NamedTuple

import numpy as np

from rtm.compute.arrays import Array, aligned_zeros
from rtm.compute.jit import routine
from rtm.compute.simd import LANES, add_to, load, spread, store, total, where
from rtm.compute.simd_math import exp
from rtm.core.state import State
from rtm.physics.scavenging import STRONG_ACID
from rtm.physics.sulfur_iv import Water, ammonia_solubility, so2_solubility
from rtm.processes.clouds.droplets import AMMONIA, SO2
from rtm.processes.setup import Setup
from rtm.processes.surface_exchange import deposited

RAIN_ACIDITY = 1e-5  # M, of rain whose cloud is not resolved
LEAST_RAIN = 1e-3 / 3600  # kg m-2 s-1; a micrometre an hour

_RIMING_TEMPERATURE = 268.0  # K; colder droplets freeze as they are collected
_RETENTION = 0.05  # of other gases in a droplet that freezes (Jacob et al. 2000, for H2O2)

_PHYSICAL, _SLOPE, _DISSOCIATED, STICKS_TO_ICE, DIFFUSION = range(5)


class WetBudget(NamedTuple):
    gas: Array  # the ledger's entry
    aerosol: Array
    ground: Array  # the map of wet deposition


def wet_budget(setup: Setup, state: State) -> WetBudget:
    entry = setup.ledger.entry("wet_deposition")
    return WetBudget(entry.gas, entry.aerosol, deposited(state, "wet"))


def gas_table(setup: Setup) -> Array:
    """[_PHYSICAL..., gas]. Radicals and held gases are listed as insoluble."""
    table = aligned_zeros((5, setup.tracers.gas_stride))
    for place, gas in enumerate(setup.tracers.gases):
        if gas.transported and gas.name not in setup.held:
            physical = gas.henry or gas.effective_henry
            sticks = max(physical, gas.effective_henry) >= STRONG_ACID
            diffusion = (1.9 / gas.diffusivity_ratio) ** (2 / 3)  # to a falling drop, relative to nitric acid
            ions = np.maximum(gas.effective_henry - physical, 0)
            table[:, place] = physical, gas.henry_slope, ions, sticks, diffusion
    return table


@routine
def solubilities(
    table: Array, gas_indices: Array, water: Water, temperature: float, acidity: float, henry: Array
) -> None:
    """Fill in each gas's effective Henry's constant [M atm-1] at an [H+].

    What a gas gains on its physical constant at pH 7 is put down to an anion, which acid suppresses.
    """
    cold, ionised = 1 / temperature - 1 / 298, min(1e-7 / acidity, 1.0)
    for lane in range(0, len(henry), LANES):
        warm = load(table, (_PHYSICAL, lane)) + load(table, (_DISSOCIATED, lane)) * ionised
        store(henry, lane, warm * exp(load(table, (_SLOPE, lane)) * cold))
    for role, exact in ((SO2, so2_solubility(water, acidity)), (AMMONIA, ammonia_solubility(water, acidity))):
        if gas_indices[role] >= 0 and henry[gas_indices[role]] > 0:
            henry[gas_indices[role]] = exact


@routine
def collected_shares(table: Array, water: Water, temperature: float, henry: Array, shares: Array) -> None:
    """Fill in the share of each gas that goes with the cloud water when that turns to rain or snow."""
    retention = _RETENTION if temperature < _RIMING_TEMPERATURE else 1.0
    for lane in range(0, len(henry), LANES):
        solubility = load(henry, lane)
        kept = where(load(table, (STICKS_TO_ICE, lane)) > 0.0, 1.0, retention)
        store(shares, lane, kept * solubility / (solubility + water.air))


@routine
def book_column(budget: WetBudget, y: int, x: int, gas: Array, aerosol: Array) -> None:
    """Book the amounts that have reached the ground, and set them back to zero."""
    for lane in range(0, len(gas), LANES):
        lost = load(gas, lane)
        store(budget.gas, (y, lane), load(budget.gas, (y, lane)) - lost)
        add_to(budget.ground, (y, x, lane), lost)
        store(gas, lane, 0.0)
    for row in range(aerosol.shape[0]):
        amount = spread(0.0)
        for lane in range(0, aerosol.shape[1], LANES):
            lost = load(aerosol, (row, lane))
            amount += lost
            store(budget.aerosol, (y, row, lane), load(budget.aerosol, (y, row, lane)) - lost)
            store(aerosol, (row, lane), 0.0)
        budget.ground[y, x, len(gas) + row] += total(amount)
