"""The amounts that leave each cell through its two faces, and the amount that stays. None is negative.

`profile` holds the mixing ratios of eight tracers along a line. It and `fluxes` are indexed flat, so that the
compiler sees constant strides.
"""

from rtm.compute.arrays import Array
from rtm.compute.jit import inline, routine
from rtm.compute.simd import LANES, Vector, load, maximum, prefetch, spread, store
from rtm.processes.transport.leonard_1991 import limited
from rtm.processes.transport.lines import (
    DOWN,
    EXITS,
    FACE_COLUMNS,
    FACES,
    FLUX_VALUES,
    REACH,
    STAYS,
    UP,
    UPSTREAM_LIMIT,
    LineView,
    Scratch,
)


@routine
def find_fluxes(line: LineView, upcoming: int, scratch: Scratch) -> None:
    """The arithmetic here hides the wait for the next profile, at the offset `upcoming` in each cell."""
    table, profile, fluxes, _ = scratch
    for at in range(REACH - 1, REACH + line.length + 1):
        prefetch(line.values, line.start + (at - REACH) * line.stride + upcoming)
        row, here = table[at], load(profile, at * LANES)
        stays, down, up = here * row[STAYS], spread(0.0), spread(0.0)
        if row[DOWN] > 0:
            excess = _face_excess(row[FACES:], profile, at * LANES, -LANES)
            down, stays = (here + excess) * row[DOWN], stays - excess * row[DOWN]
        if row[UP] > 0:
            excess = _face_excess(row[FACES + FACE_COLUMNS :], profile, at * LANES, LANES)
            up, stays = (here + excess) * row[UP], stays - excess * row[UP]
        store(fluxes, at * FLUX_VALUES + DOWN * LANES, down)
        store(fluxes, at * FLUX_VALUES + UP * LANES, up)
        store(fluxes, at * FLUX_VALUES + STAYS * LANES, maximum(stays, 0.0))


@inline
def _face_excess(face: Array, profile: Array, at: int, downwind: int) -> Vector:
    """The mixing ratio of the air that leaves, less the donor cell's. `downwind` is the offset of the next cell."""
    before, here, after = load(profile, at - downwind), load(profile, at), load(profile, at + downwind)
    behind = here - before
    ahead = maximum(behind, -here) if face[EXITS] else after - here
    far_behind, far_ahead = (
        before - load(profile, at - 2 * downwind),
        load(profile, at + 2 * downwind) - after,
    )
    excess = face[0] * far_behind + face[3] * far_ahead + face[1] * behind + face[2] * ahead
    return limited(excess, ahead, behind * face[UPSTREAM_LIMIT])


@inline
def flux(fluxes: Array, cell: int, direction: int) -> Vector:
    """The amount of a cell that goes DOWN or UP, or STAYS."""
    return load(fluxes, (REACH + cell) * FLUX_VALUES + direction * LANES)


@inline
def new_amount(fluxes: Array, cell: int) -> Vector:
    return flux(fluxes, cell, STAYS) + (flux(fluxes, cell - 1, UP) + flux(fluxes, cell + 1, DOWN))


@inline
def net_inflow(line: LineView, fluxes: Array) -> Vector:
    """Through the domain's edges."""
    low = flux(fluxes, -1, UP) - flux(fluxes, 0, DOWN)
    high = flux(fluxes, line.length, DOWN) - flux(fluxes, line.length - 1, UP)
    return (low if line.low.is_edge else spread(0.0)) + (high if line.high.is_edge else spread(0.0))
