"""How finely a step must be cut for its winds. Every rank arrives at the same plan."""

import math
from dataclasses import dataclass

import numpy as np

from rtm.compute.arrays import Array
from rtm.core.errors import CellError
from rtm.parallel.halo import X, Y, Z, along
from rtm.parallel.world import World

MAX_SUBSTEPS = 100_000


@dataclass(frozen=True)
class Plan:
    """A round is a sweep along each axis. Layers with fast winds take two half sweeps instead of one."""

    rounds: int
    halved: dict[int, Array]  # for Y and X, a flag per layer


def outflow(flow: Array, axis: int) -> Array:
    """What leaves each cell through its two faces along an axis."""
    return np.maximum(flow[along(axis, slice(1, None))], 0) - np.minimum(flow[along(axis, slice(-1))], 0)


def plan_rounds(world: World, flows: dict[int, Array], before: Array, after: Array) -> Plan:
    """`flows` are kg of air through the faces in the whole step; `before` and `after` are the cells' kg.

    One sweep piles air up that the next removes. No cell may lose half its air that way, and no sweep
    may take more from a cell than it then holds.
    """
    per_kg = 1 / np.minimum(before, after)
    loss_y, loss_x = (np.diff(flows[axis], axis=axis) for axis in (Y, X))
    divergence = np.maximum(np.maximum(abs(loss_y), abs(loss_x)), abs(loss_y + loss_x)) * per_kg
    courant = [outflow(flows[axis], axis) * per_kg for axis in (Y, X)]
    with_halves = np.maximum(np.maximum(*courant) / 2, divergence) + divergence
    check_sub_steps("advection", with_halves)
    needs = np.array(
        [need.max(axis=(Y, X)) for need in (courant[Y] + divergence, courant[X] + divergence, with_halves)]
    )
    needs = np.max(world.share(needs), axis=0)
    rounds = max(math.ceil(needs[-1].max()), 1)
    return Plan(rounds, {axis: needs[axis] > rounds for axis in (Y, X)})


def column_repeats(rising: Array, air: Array) -> Array:
    """The vertical sweeps that each column needs, for kg of air `rising` through its faces."""
    needs = outflow(rising, Z) / np.minimum(air, air - np.diff(rising, axis=Z))
    check_sub_steps("advection", needs)
    return np.maximum(np.ceil(needs.max(axis=Z)), 1).astype(np.int64)


def check_sub_steps(process: str, needs: Array) -> None:
    if not (needs.min() >= 0 and needs.max() <= MAX_SUBSTEPS):
        y, x, z = map(int, np.argwhere(~((needs >= 0) & (needs <= MAX_SUBSTEPS)))[0])
        reason = f"has impossible winds or mass (a step would need {needs[y, x, z]:.3g} sub-steps)"
        raise CellError(process, (y, x, z), "the air", reason)
