"""Semi-volatile organics, which dissolve in each bin's organic matter, themselves included (P4)."""

import numpy as np

from rtm.compute.blocks import Block
from rtm.compute.jit import inline, routine
from rtm.compute.simd import any_lane, maximum, total, where
from rtm.compute.simd_bins import spread
from rtm.compute.table import bins_of
from rtm.processes.partitioning.transfer import (
    FAR,
    IONS,
    MOST_ITERATIONS,
    SETTLED,
    Exchange,
    damping,
    dissolve,
    stepped,
    take_step,
)


@routine
def exchange_organics(work: Exchange) -> bool:
    """Newton's method for each bin's solvent and the gases together. Returns whether it converged."""
    for iteration in range(MOST_ITERATIONS):
        far = False
        for b in bins_of(work):
            far |= _balance_solvent(work, b)
        if far:
            for b in bins_of(work):
                work.solvent[b] *= 1.0 + work.correction[b]
        elif _balance_gases(work, damping(iteration)):
            return True
    return False


@inline
def _balance_solvent(work: Exchange, b: Block) -> bool:
    """The gains at the present solvent, their derivatives, and the correction. Returns whether that is large."""
    solvent = work.solvent[b]
    dissolved = bound = work.absorber[b]
    for transfer in work.transfers[IONS : IONS + work.products]:
        amount, kept, lost = dissolve(transfer, b, solvent)
        transfer.by_solution[b] = amount * lost
        dissolved, bound = dissolved + amount, bound + amount * kept
    # The solvent over what it would hold is nearly linear in the solvent.
    per_slope, per_solvent = 1.0 / bound, 1.0 / solvent
    step = (dissolved - solvent) * per_slope * (dissolved * per_solvent)
    work.correction[b] = where(work.load[b] > 0.0, maximum(step, bound * per_solvent - 1.0), 0.0)
    work.per_slope[b] = where(work.load[b] > 0.0, per_slope, 0.0)
    return any_lane(abs(work.correction[b]) > FAR)


@inline
def _balance_gases(work: Exchange, share: float) -> bool:
    """Take Newton's step of the gases, which the bins follow linearly. Returns whether it was the last.

    In the Jacobian, the gases affect each other as if the solvent of all bins changed by one factor.
    """
    bound = spread(np.float32(0.0))
    for b in bins_of(work):
        bound += work.load[b] / maximum(work.per_slope[b], 1e-20)
    swelling, resistance, settled = 0.0, total(bound) + 1e-35, True
    for transfer in work.transfers[IONS : IONS + work.products]:
        taken = by_gas = by_solution = spread(np.float32(0.0))
        for b in bins_of(work):
            taken += work.load[b] * (transfer.gain[b] + transfer.by_solution[b] * work.correction[b])
            by_gas += work.load[b] * transfer.by_gas[b]
            by_solution += work.load[b] * transfer.by_solution[b]
        transfer.taken, uptake, theta = total(taken), total(by_gas), transfer.depletion
        stiffness = 1.0 + theta * uptake
        transfer.own_step = (transfer.supply - transfer.level - theta * transfer.taken) / stiffness
        transfer.fall_by_solvent = theta * total(by_solution) / stiffness
        swelling = swelling + uptake * transfer.own_step
        resistance = resistance + uptake * transfer.fall_by_solvent
    for transfer in work.transfers[IONS : IONS + work.products]:
        settled &= take_step(
            transfer, share, transfer.own_step - transfer.fall_by_solvent * swelling / resistance
        )
    for b in bins_of(work):
        step = work.correction[b]
        for transfer in work.transfers[IONS : IONS + work.products]:
            step += transfer.by_gas[b] * transfer.step * work.per_slope[b]
        settled &= not any_lane(abs(step) > SETTLED)
        work.solvent[b] = maximum(stepped(work.solvent[b], step), work.absorber[b])
        for transfer in work.transfers[IONS : IONS + work.products]:
            transfer.gain[b] += transfer.by_gas[b] * transfer.step + transfer.by_solution[b] * step
    return settled
