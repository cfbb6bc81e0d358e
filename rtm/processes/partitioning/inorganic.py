"""Ammonia, nitric acid and hydrochloric acid, whose volatility follows each bin's own acidity (P2, P3)."""

import numpy as np

from rtm.compute.blocks import Block
from rtm.compute.jit import inline, routine
from rtm.compute.simd import Vector, any_lane, maximum, minimum, sqrt, total, where
from rtm.compute.simd_bins import spread
from rtm.compute.table import bins_of
from rtm.physics.equilibrium.solver import AMMONIA, HYDROCHLORIC, NITRIC, acidity_factor
from rtm.processes.partitioning.transfer import (
    FAR,
    IONS,
    MOST_ITERATIONS,
    SALT_SEED,
    SETTLED,
    Exchange,
    damping,
    dissolve,
    stepped,
    take_step,
)

FEWEST_PROTONS = 1e-18  # mol kg-1; an alkaline bin has this many


@routine
def exchange_ions(work: Exchange) -> bool:
    """Newton's method for each bin's protons and the three gases together. Returns whether it converged."""
    for iteration in range(MOST_ITERATIONS):
        far = False
        for b in bins_of(work):
            far |= _balance_charge(work, b)
        if far:
            for b in bins_of(work):
                work.protons[b] *= 1.0 + work.correction[b]
        elif _balance_gases(work, damping(iteration)):
            return True
    return False


@inline
def _balance_charge(work: Exchange, b: Block) -> bool:
    """The gains at the present protons, their derivatives, and the correction. Returns whether that is large."""
    ammonia = work.transfers[AMMONIA]
    nitric = work.transfers[NITRIC]
    hydrochloric = work.transfers[HYDROCHLORIC]
    protons = work.protons[b]
    ammonium, ammonium_kept, ammonium_lost = dissolve(ammonia, b, protons)
    cations = protons + ammonium + (work.involatile_cations[b] + SALT_SEED)
    capacity = cations * cations / protons
    nitrate, nitrate_kept, nitrate_lost = dissolve(nitric, b, capacity)
    chloride, chloride_kept, chloride_lost = dissolve(hydrochloric, b, capacity)
    excess = protons - work.acidity[b] + (ammonia.gain[b] - nitric.gain[b] - hydrochloric.gain[b])
    excess = where(abs(excess) > 3e-7 * abs(work.acidity[b]), excess, 0.0)  # less is float32's rounding

    ammonia.by_solution[b] = responding = ammonium * ammonium_lost
    work.per_cation[b] = per_cation = 1.0 / cations
    work.proton_share[b] = share = minimum((protons + responding) * per_cation, 1.0)
    nitric.by_solution[b] = nitrate_responding = nitrate * nitrate_lost
    hydrochloric.by_solution[b] = chloride_responding = chloride * chloride_lost
    bound = work.involatile_anions[b] + SALT_SEED + nitrate * nitrate_kept + chloride * chloride_kept
    work.ammonia_weight[b] = (bound - nitrate_responding - chloride_responding) * per_cation

    # Cations over anions rises with H. Its slope has terms that go as H, and terms that go as 1 / H.
    rising = bound * per_cation * (protons + responding * ammonium_lost)
    rising += (nitrate_responding * nitrate_kept + chloride_responding * chloride_kept) * (1.0 - share)
    falling = bound * per_cation * (responding * ammonium_kept)
    falling += (nitrate_responding * nitrate_lost + chloride_responding * chloride_lost) * (1.0 - share)
    excess *= (work.involatile_anions[b] + SALT_SEED + nitrate + chloride) * per_cation
    least = FEWEST_PROTONS / protons
    factor = minimum(maximum(acidity_factor(excess, rising, falling), maximum(least, 1e-5)), 1e9)
    free = (work.load[b] > 0.0) & (factor > least)
    work.correction[b] = where(work.load[b] > 0.0, factor - 1.0, 0.0)
    work.per_slope[b] = where(free, 1.0 / (rising + falling), 0.0)
    work.nonlinearity[b] = sqrt(falling / (rising + falling) + 1e-4)
    return any_lane(abs(work.correction[b]) * work.nonlinearity[b] > FAR)


@inline
def _responses(work: Exchange, b: Block, ion: int) -> tuple[Vector, Vector]:
    """The derivatives of a gain with ln(H), and an acid's with the level of ammonia at fixed H."""
    transfer, ammonia = work.transfers[ion], work.transfers[AMMONIA]
    if ion == AMMONIA:
        return ammonia.by_solution[b], spread(np.float32(0.0))
    diluted = 2.0 * transfer.by_solution[b] * work.per_cation[b] * ammonia.by_gas[b]
    return transfer.by_solution[b] * (2.0 * work.proton_share[b] - 1.0), diluted


@inline
def _acidifying(work: Exchange, b: Block) -> tuple[Vector, Vector, Vector]:
    """The derivatives of ln(H) with the levels of the three gases."""
    transfers, per_slope = work.transfers, work.per_slope[b]
    by_ammonia = -work.ammonia_weight[b] * transfers[AMMONIA].by_gas[b] * per_slope
    return by_ammonia, transfers[NITRIC].by_gas[b] * per_slope, transfers[HYDROCHLORIC].by_gas[b] * per_slope


@inline
def _linearised(work: Exchange, ion: int) -> tuple[float, float, float, float]:
    """A gas's balance (P1): its derivatives with the three levels, and what it misses."""
    transfer = work.transfers[ion]
    taken = own = first = second = third = spread(np.float32(0.0))
    for b in bins_of(work):
        (by_protons, by_ammonia) = _responses(work, b, ion)
        acidifying = _acidifying(work, b)
        load = work.load[b]
        taken += load * (transfer.gain[b] + by_protons * work.correction[b])
        own += load * transfer.by_gas[b]
        first += load * (by_protons * acidifying[0] + by_ammonia)
        second += load * by_protons * acidifying[1]
        third += load * by_protons * acidifying[2]
    transfer.taken, theta = total(taken), transfer.depletion
    diagonal = 1.0 + theta * total(own)
    return (
        diagonal * (ion == AMMONIA) + theta * total(first),
        diagonal * (ion == NITRIC) + theta * total(second),
        diagonal * (ion == HYDROCHLORIC) + theta * total(third),
        transfer.supply - transfer.level - theta * transfer.taken,
    )


@inline
def _balance_gases(work: Exchange, share: float) -> bool:
    """Take Newton's step of the gases, which the bins follow linearly. Returns whether it was the last."""
    ammonia = work.transfers[AMMONIA]
    nitric = work.transfers[NITRIC]
    hydrochloric = work.transfers[HYDROCHLORIC]
    a, n, c = _linearised(work, AMMONIA), _linearised(work, NITRIC), _linearised(work, HYDROCHLORIC)
    # Gaussian elimination; each gas's step is limited before the next is found.
    by_a, by_n = a[2] / c[2], n[2] / c[2]
    aa, an, a_missing = a[0] - by_a * c[0], a[1] - by_a * c[1], a[3] - by_a * c[3]
    na, nn, n_missing = n[0] - by_n * c[0], n[1] - by_n * c[1], n[3] - by_n * c[3]
    settled = take_step(ammonia, share, (a_missing - an / nn * n_missing) / max(aa - an / nn * na, 1.0))
    settled &= take_step(nitric, share, (n_missing - na * ammonia.step) / nn)
    settled &= take_step(hydrochloric, share, (c[3] - c[0] * ammonia.step - c[1] * nitric.step) / c[2])
    for b in bins_of(work):
        acidifying = _acidifying(work, b)
        by_gases = (
            acidifying[0] * ammonia.step + acidifying[1] * nitric.step + acidifying[2] * hydrochloric.step
        )
        step, factor = work.correction[b] + by_gases, 1.0 + work.correction[b]
        settled &= not any_lane((abs(step) * work.nonlinearity[b] > SETTLED) | (step < -1.0))
        work.protons[b] = maximum(stepped(work.protons[b] * factor, by_gases / factor), FEWEST_PROTONS)
        for ion in range(IONS):
            transfer, (by_protons, by_ammonia) = work.transfers[ion], _responses(work, b, ion)
            transfer.gain[b] += (
                by_protons * step + by_ammonia * ammonia.step + transfer.by_gas[b] * transfer.step
            )
    return settled
