"""Sharing among bins of sea salt, where nitric acid drives out chloride, mole for mole.

Small particles lose their chloride in minutes and large ones in days, so each bin has its own acidity,
which follows from its charge balance. The family's equilibrium gives the acids' relative volatility.
"""

import numpy as np

from rtm.compute.arrays import Array
from rtm.compute.jit import inline
from rtm.compute.simd import any_lane, maximum, minimum, sqrt, total, where
from rtm.compute.simd_bins import BLOCK, load, spread, store
from rtm.physics.equilibrium.solver import AMMONIA, HYDROCHLORIC, NITRIC
from rtm.processes.partitioning import layout as at
from rtm.processes.partitioning.inorganic import after
from rtm.processes.partitioning.layout import INORGANICS, SALT, Volatiles
from rtm.processes.partitioning.sharing import share

_AMMONIA, _NITRIC, _HYDROCHLORIC = (INORGANICS + species for species in (AMMONIA, NITRIC, HYDROCHLORIC))
_MAX_STEPS = 8
_TOLERANCE = 0.03  # on the gas that the bins see


@inline
def share_salt(volatiles: Volatiles, bins: Array, sums: Array, pools: Array, slot: int) -> None:
    if not pools[_NITRIC, at.RATE, slot] > 0:
        return
    speed, capacity = volatiles.speed, np.float64(sums[at.CAPACITY_SUM + SALT, slot])
    rows = at.AMMONIA_RATE + SALT, at.CAPACITY + SALT, at.AMOUNT + AMMONIA, at.CHANGE + AMMONIA
    share(
        bins,
        rows,
        speed[AMMONIA],
        capacity,
        pools[_AMMONIA],
        slot,
        np.float64(pools[_AMMONIA, at.WANTED, slot]),
    )

    cations = (
        sums[at.SODIUM_SUM + SALT, slot]
        - 2 * sums[at.SULFATE_SUM + SALT, slot]
        + after(pools, _AMMONIA, slot)
    )
    protons = max(after(pools, _NITRIC, slot) + after(pools, _HYDROCHLORIC, slot) - cations, 0.0) / (
        capacity + 1e-35
    )
    ratio = speed[NITRIC] * pools[_NITRIC, at.VOLATILITY, slot] + 1e-30
    ratio = min(
        max(ratio / (speed[HYDROCHLORIC] * pools[_HYDROCHLORIC, at.VOLATILITY, slot] + 1e-30), 1e-6), 1e6
    )

    # Newton's method for the two gases at the end of the step.
    hno3_before, hcl_before = (
        np.float64(pools[_NITRIC, at.GAS, slot]),
        np.float64(pools[_HYDROCHLORIC, at.GAS, slot]),
    )
    hno3, hcl = hno3_before, hcl_before
    hno3_free, hcl_free = 1.0 - volatiles.held[NITRIC], 1.0 - volatiles.held[HYDROCHLORIC]
    for _ in range(_MAX_STEPS):
        supply = speed[NITRIC] * hno3, speed[HYDROCHLORIC] * hcl
        nitrate, chloride, by_hno3, by_hcl, alkaline = _exchange(bins, supply, ratio, protons)
        hno3_miss, hcl_miss = hno3_before - hno3_free * nitrate - hno3, hcl_before - hcl_free * chloride - hcl
        hno3_own = 1 + hno3_free * speed[NITRIC] * (by_hno3 + alkaline)
        hcl_own = 1 + hcl_free * speed[HYDROCHLORIC] * (by_hcl + alkaline)
        hno3_cross, hcl_cross = hno3_free * speed[HYDROCHLORIC] * by_hcl, hcl_free * speed[NITRIC] * by_hno3
        if abs(hno3_miss) <= _TOLERANCE * hno3 and abs(hcl_miss) <= _TOLERANCE * (hcl + hno3):
            break
        inverse = 1 / (hno3_own * hcl_own - hno3_cross * hcl_cross)
        hno3 = max(hno3 + (hcl_own * hno3_miss + hno3_cross * hcl_miss) * inverse, 0.1 * hno3)
        hcl = max(hcl + (hcl_cross * hno3_miss + hno3_own * hcl_miss) * inverse, 0.1 * hcl)


@inline
def _exchange(bins: Array, supply: tuple[float, float], ratio: float, protons: float) -> tuple[float, ...]:
    """Set the changes of nitrate and chloride that balance each bin's cations, at given gas concentrations.

    A bin of acidity u keeps 1 / (1 + ratio u) of the nitrate that it had or was supplied with, and 1 / (1 + u) of
    the chloride. Returns the two sums of change; how much each gas's supply swaps the one ion for the
    other; and the rate of the alkaline bins, which keep everything.
    """
    nitrates = chlorides = by_hno3 = by_hcl = alkaline = spread(np.float32(0))
    for first in range(0, bins.shape[1], BLOCK):
        rate = load(bins, (at.ACID_RATE + SALT, first))
        salty = rate > 0.0
        if not any_lane(salty):
            continue
        cations = load(bins, (at.SODIUM_MOLES, first)) - 2.0 * load(bins, (at.SULFATE_MOLES, first))
        cations += load(bins, (at.AMOUNT + AMMONIA, first)) + load(bins, (at.CHANGE + AMMONIA, first))
        per_cation = 1.0 / maximum(cations + protons * load(bins, (at.CAPACITY + SALT, first)), 1e-30)
        nitrate, chloride = (
            load(bins, (at.AMOUNT + NITRIC, first)),
            load(bins, (at.AMOUNT + HYDROCHLORIC, first)),
        )
        a = minimum((nitrate + rate * supply[0]) * per_cation, 1e10)
        b = minimum((chloride + rate * supply[1]) * per_cation, 1e10)
        excess, middle = maximum(a + b - 1.0, 0.0), 1.0 - a + ratio * (1.0 - b)
        half_sum = 0.5 * (sqrt(middle * middle + 4 * ratio * excess) + abs(middle))
        acidity = where(middle > 0.0, excess, half_sum) / where(middle > 0.0, half_sum, ratio)
        nitrate_kept, chloride_kept = 1.0 / (1.0 + ratio * acidity), 1.0 / (1.0 + acidity)
        nitrate = (rate * supply[0] - ratio * acidity * nitrate) * nitrate_kept
        chloride = (rate * supply[1] - acidity * chloride) * chloride_kept
        for row, change in ((at.CHANGE + NITRIC, nitrate), (at.CHANGE + HYDROCHLORIC, chloride)):
            store(bins, (row, first), where(salty, change, load(bins, (row, first))))
        nitrates, chlorides = nitrates + where(salty, nitrate, 0.0), chlorides + where(salty, chloride, 0.0)

        yielding = ratio * a * nitrate_kept * nitrate_kept
        yielding /= yielding + b * chloride_kept * chloride_kept + 1e-35  # nitrate's share of a response
        acidic = salty & (excess > 0.0)
        by_hno3 += where(acidic, rate * nitrate_kept * (1.0 - yielding), 0.0)
        by_hcl += where(acidic, rate * chloride_kept * yielding, 0.0)
        alkaline += where(acidic, 0.0, rate)
    return total(nitrates), total(chlorides), total(by_hno3), total(by_hcl), total(alkaline)
