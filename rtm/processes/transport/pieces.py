"""Splits each cell's content in three: a piece for each neighbour, and one that stays. None is negative.

`profile[REACH + cell, lane]` holds the mixing ratios of eight tracers along a line, and
`pieces[REACH + cell, piece, lane]` the amounts. Both are indexed flat, so the compiler sees constant strides.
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
    REACH,
    ROOM,
    STAYS,
    UP,
    Strand,
)

PIECE_VALUES = 3 * LANES


@routine
def split(strand: Strand, coming: int, table: Array, profile: Array, pieces: Array) -> None:
    """The arithmetic here hides the wait for the next profile, at the offset `coming` in each cell."""
    for at in range(REACH - 1, REACH + strand.length + 1):
        prefetch(strand.values, strand.start + (at - REACH) * strand.stride + coming)
        row, here = table[at], load(profile, at * LANES)
        stays, down, up = here * row[STAYS], spread(0.0), spread(0.0)
        if row[DOWN] > 0:
            excess = _excess(row[FACES:], profile, at * LANES, -LANES)
            down, stays = (here + excess) * row[DOWN], stays - excess * row[DOWN]
        if row[UP] > 0:
            excess = _excess(row[FACES + FACE_COLUMNS :], profile, at * LANES, LANES)
            up, stays = (here + excess) * row[UP], stays - excess * row[UP]
        store(pieces, at * PIECE_VALUES + DOWN * LANES, down)
        store(pieces, at * PIECE_VALUES + UP * LANES, up)
        store(pieces, at * PIECE_VALUES + STAYS * LANES, maximum(stays, 0.0))


@inline
def _excess(face: Array, profile: Array, at: int, way: int) -> Vector:
    """The mixing ratio of the air that leaves, less the cell's."""
    before, here, after = load(profile, at - way), load(profile, at), load(profile, at + way)
    behind = here - before
    ahead = maximum(behind, -here) if face[EXITS] else after - here
    far = face[0] * (before - load(profile, at - 2 * way)) + face[3] * (load(profile, at + 2 * way) - after)
    return limited(far + face[1] * behind + face[2] * ahead, ahead, behind * face[ROOM])


@inline
def piece_of(pieces: Array, cell: int, piece: int) -> Vector:
    return load(pieces, (REACH + cell) * PIECE_VALUES + piece * LANES)


@inline
def joined(pieces: Array, cell: int) -> Vector:
    return piece_of(pieces, cell, STAYS) + (piece_of(pieces, cell - 1, UP) + piece_of(pieces, cell + 1, DOWN))


@inline
def net_inflow(count: int, edges: tuple[bool, bool], pieces: Array) -> Vector:
    low = piece_of(pieces, -1, UP) - piece_of(pieces, 0, DOWN)
    high = piece_of(pieces, count, DOWN) - piece_of(pieces, count - 1, UP)
    return (low if edges[0] else spread(0.0)) + (high if edges[1] else spread(0.0))


@inline
def add_to(values: Array, offset: int, amount: Vector) -> None:
    store(values, offset, load(values, offset) + amount)
