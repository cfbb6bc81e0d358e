"""Mass transfer between a gas and each bin over one interval (P1), which inorganics and organics share.

The bins' amounts are in mol per kg of dry particle, and the gases in mol m-3.
"""

from typing import Annotated

from rtm.compute.arrays import Array
from rtm.compute.blocks import Block
from rtm.compute.jit import inline
from rtm.compute.simd import Vector, maximum, minimum
from rtm.compute.table import Row, Scratch, Table
from rtm.config.partitioning import MOST_PRODUCTS

IONS = 3  # ammonium, nitrate and chloride come first among the transfers; the organic products follow
# mol kg-1 of solvent in every particle, so that a solution can begin on an inert one
SALT_SEED, ORGANIC_SEED = 1e-4, 5e-6
MOST_ITERATIONS = 200
FAR = 0.3  # a relative step of the bins' unknown above which the gases wait for it
SETTLED = 0.05  # steps below this are taken linearly, as the last


class Transfer(Table):
    supply: float  # the gas's mean over the interval, if the particles exchanged none
    depletion: float  # the fall of that mean for each mole taken: theta, or 0 for a prescribed gas
    level: float  # the mean that is sought; at first, a guess
    step: float  # Newton's, of the level
    own_step: float  # the same, if the organic solvent stayed as it is
    fall_by_solvent: float  # the fall of the level for a relative rise of the organic solvent
    taken: float  # by all the bins
    swept: Row  # m3 kg-1: the uptake coefficient times the interval, over the particle's mass
    amount: Row  # before the exchange
    volatility: Row  # the gas over the surface, for a mole fraction of one
    gain: Row
    by_gas: Row  # the gain's derivative with the level
    by_solution: Row  # and with the logarithm of the bins' unknown


class Exchange(Scratch):
    transfers: Annotated[Array, Transfer, IONS + MOST_PRODUCTS]
    products: int
    load: Row  # kg m-3 of dry particles
    correction: Row  # Newton's relative step of the bins' unknown, at fixed gases
    per_slope: Row  # that step for each mole that the bin's balance misses

    involatile_anions: Row  # in equivalents
    involatile_cations: Row
    acidity: Row  # anions less cations, before the exchange
    protons: Row  # the same after it, H: the inorganics' unknown
    proton_share: Row  # d ln(Q) / d ln(H), where Q is the sum of the cations
    per_cation: Row
    nonlinearity: Row  # the root of the share of the charge balance's slope that is not linear in H
    ammonia_weight: Row  # the fall of the missing charge for each mole of ammonium

    absorber: Row  # involatile organic matter
    solvent: Row  # all organic matter after the exchange: the organics' unknown


@inline
def dissolve(transfer: Transfer, b: Block, capacity: Vector) -> tuple[Vector, Vector, Vector]:
    """Set the gain of a bin over whose surface the gas is volatility x amount / `capacity`, at the end.

    Returns its amount then, and the shares that stay and leave of all that it had or was offered.
    """
    leaving, offered = transfer.swept[b] * transfer.volatility[b], transfer.swept[b] * transfer.level
    inverse = 1.0 / (capacity + leaving)
    kept, lost = capacity * inverse, leaving * inverse
    transfer.gain[b] = offered * kept - transfer.amount[b] * lost
    transfer.by_gas[b] = transfer.swept[b] * kept
    return (transfer.amount[b] + offered) * kept, kept, lost


@inline
def damping(iteration: int) -> float:
    """The share of their steps that the gases take. It falls in time, to end cycles about a saturation point."""
    return min(20 / (iteration + 1), 1.0)


@inline
def take_step(transfer: Transfer, share: float, step: float) -> bool:
    """Move the level by a share of Newton's step, keeping it positive. Returns whether the step was small."""
    transfer.step = share * max(step, -0.9 * transfer.level)
    transfer.level += transfer.step
    return abs(step) <= 0.2 * SETTLED * transfer.level + 1e-22


@inline
def stepped(unknown: Vector, step: Vector) -> Vector:
    """After a relative step, which can be of any size."""
    return unknown * (1.0 + minimum(maximum(step, 0.0), 10.0)) / (1.0 - maximum(minimum(step, 0.0), -10.0))
