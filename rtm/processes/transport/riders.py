"""Carries a bin's masses and tags ("riders") along with its particles.

A rider's amount per particle is a limited straight line across the particles of a cell, from the first
to leave downward to the first to leave upward. Every piece of the cell then has its mean particle mass
inside the bin, and so has any sum of pieces.
"""

from typing import NamedTuple

from rtm.compute.arrays import Array
from rtm.compute.jit import inline, routine
from rtm.compute.simd import LANES, Vector, load, maximum, minimum, prefetch, spread, store, where
from rtm.processes.transport.leonard_1991 import limited
from rtm.processes.transport.lines import (
    DOWN,
    PER_NEW_KG,
    PER_OLD_KG,
    REACH,
    SLOPE_ABOVE,
    SLOPE_BELOW,
    STAYS,
    UP,
    Strand,
    locate,
)
from rtm.processes.transport.pieces import add_to, joined, piece_of

# A row of `ring` holds four cells' riders per particle, then their rise from the middle particle to the last.
_SLOPE, RING_VALUES = 4 * LANES, 8 * LANES

_EMPTY = 1e-200  # particles per kg; the masses of fewer would underflow
_ALMOST_ONE = 1 - 1e-9  # keeps rounding from taking a rider below zero


class Particles(NamedTuple):
    edges: Array  # kg, padded
    bins: int
    first_tag: int


@inline
def read_numbers(strand: Strand, first: int, low_scale: float, high_scale: float, profile: Array) -> None:
    for cell in range(-REACH, strand.length + REACH):
        values, offset = locate(strand, cell)
        number = load(values, offset + first)
        scale = low_scale if cell < 0 else high_scale if cell >= strand.length else 1.0
        store(profile, (REACH + cell) * LANES, where(number <= _EMPTY, 0.0, number * scale))


@routine
def join_particles(
    strand: Strand,
    first: int,
    coming: int,
    particles: Particles,
    table: Array,
    pieces: Array,
    ring: Array,
    edges: tuple[bool, bool],
    gained: Array,
) -> None:
    """Reading runs two cells ahead of writing, so that a cell is read before it is overwritten."""
    rows, stride = gained.shape
    lightest, heaviest = load(particles.edges, first), load(particles.edges, first + 1)
    zero = spread(0.0)
    per_own = per_next = own_up = own_stays = from_below = zero
    for cell in range(-4, strand.length):
        values, offset = locate(strand, cell + 2)
        number = load(values, offset + first)
        per_far = where(number <= _EMPTY, 0.0, 1.0 / number)
        row = table[max(REACH + cell + 1, 0)]
        source = values, offset + first, stride, coming - first, strand.stride
        mass, rise = _read_and_tilt(source, per_far, row, ring, cell + 1, 1, particles.first_tag)
        if particles.first_tag < rows:
            _read_and_tilt(source, per_far, row, ring, cell + 1, particles.first_tag, rows)
            _balance_tags(ring, cell + 1, particles.first_tag, rows)
        if cell >= -2:
            # One factor on all the slopes keeps the first and the last particle inside the bin.
            room = maximum(minimum(mass - lightest, heaviest - mass), 0.0)
            factor = minimum(spread(_ALMOST_ONE), room / abs(rise))
            factor = where((per_own > 0.0) & (per_far > 0.0), factor, 0.0)
            next_down, next_up, next_stays = _moments(pieces, cell + 1, per_next * row[PER_OLD_KG], factor)
            if cell >= 0:
                target = strand.values, strand.start + cell * strand.stride + first, stride
                _write_particles(target, rows, table, pieces, ring, cell, from_below, own_stays, next_down)
            if edges[0] and cell == -1:
                _book_face(gained, first, pieces, ring, cell, row[DOWN] > 0, own_up, next_down, 1.0)
            if edges[1] and cell == strand.length - 1:
                _book_face(gained, first, pieces, ring, cell, row[DOWN] > 0, own_up, next_down, -1.0)
            from_below, own_up, own_stays = own_up, next_up, next_stays
        per_own, per_next = per_next, per_far


@inline
def _slot(cell: int) -> int:
    return (cell & 3) * LANES


@inline
def _read_and_tilt(
    source: tuple[Array, int, int, int, int],
    per_particle: Vector,
    row: Array,
    ring: Array,
    cell: int,
    first: int,
    stop: int,
) -> tuple[Vector, Vector]:
    """Read the riders of the cell above, which completes the slopes of `cell`. Gives its sums over the rows."""
    values, offset, stride, coming, next_cell = source
    below, own, above = _slot(cell - 1), _slot(cell), _slot(cell + 1)
    lower, upper = row[SLOPE_BELOW], row[SLOPE_ABOVE]
    amount, rise = spread(0.0), spread(0.0)
    for rider in range(first, stop):
        prefetch(values, offset + rider * stride + coming)
        prefetch(values, offset + rider * stride + next_cell)
        higher = load(values, offset + rider * stride) * per_particle
        here = load(ring, rider * RING_VALUES + own)
        left, right = here - load(ring, rider * RING_VALUES + below), higher - here
        slope = limited(lower * left + upper * right, left, right)
        store(ring, rider * RING_VALUES + above, higher)
        store(ring, rider * RING_VALUES + own + _SLOPE, slope)
        amount += here
        rise += slope
    return amount, rise


@routine
def _balance_tags(ring: Array, cell: int, first: int, stop: int) -> None:
    """Flatten the rising or the falling tags, so that the tags of every piece sum to its number."""
    slopes = range(first * RING_VALUES + _slot(cell) + _SLOPE, stop * RING_VALUES, RING_VALUES)
    rising, falling = spread(0.0), spread(0.0)
    for at in slopes:
        rising += maximum(load(ring, at), 0.0)
        falling -= minimum(load(ring, at), 0.0)
    ratio = minimum(spread(1.0), minimum(rising, falling) / maximum(rising, falling))
    of_rising, of_falling = where(rising > falling, ratio, 1.0), where(rising > falling, 1.0, ratio)
    for at in slopes:
        store(ring, at, load(ring, at) * where(load(ring, at) > 0.0, of_rising, of_falling))


@inline
def _moments(pieces: Array, cell: int, share: Vector, factor: Vector) -> tuple[Vector, Vector, Vector]:
    """Each piece's particles times their mean place in the cell, from -1 (first) to 1 (last), times `factor`."""
    down, up, stays = piece_of(pieces, cell, DOWN), piece_of(pieces, cell, UP), piece_of(pieces, cell, STAYS)
    down_share, up_share = minimum(down * share, 1.0), minimum(up * share, 1.0)
    return (
        down * (down_share - 1.0) * factor,
        up * (1.0 - up_share) * factor,
        stays * (down_share - up_share) * factor,
    )


@inline
def _carried(ring: Array, rider: int, cell: int, number: Vector, moment: Vector) -> Vector:
    at = rider * RING_VALUES + _slot(cell)
    return number * load(ring, at) + moment * load(ring, at + _SLOPE)


@inline
def _write_particles(
    target: tuple[Array, int, int],
    rows: int,
    table: Array,
    pieces: Array,
    ring: Array,
    cell: int,
    lower_moment: Vector,
    own_moment: Vector,
    upper_moment: Vector,
) -> None:
    values, offset, stride = target
    per_kg = table[REACH + cell, PER_NEW_KG]
    store(values, offset, joined(pieces, cell) * per_kg)
    from_below, from_above = table[REACH + cell - 1, UP] > 0, table[REACH + cell + 1, DOWN] > 0
    own = piece_of(pieces, cell, STAYS) * per_kg, own_moment * per_kg
    lower = piece_of(pieces, cell - 1, UP) * per_kg, lower_moment * per_kg
    upper = piece_of(pieces, cell + 1, DOWN) * per_kg, upper_moment * per_kg
    side, (number, moment) = (cell - 1, lower) if from_below else (cell + 1, upper)
    for rider in range(1, rows):
        value = _carried(ring, rider, cell, own[0], own[1]) + _carried(ring, rider, side, number, moment)
        store(values, offset + rider * stride, value)
    if from_below and from_above:
        for rider in range(1, rows):
            add_to(values, offset + rider * stride, _carried(ring, rider, cell + 1, upper[0], upper[1]))


@routine
def _book_face(
    gained: Array,
    first: int,
    pieces: Array,
    ring: Array,
    below: int,
    downward: bool,
    up_moment: Vector,
    down_moment: Vector,
    inward: float,
) -> None:
    """Book the riders that cross the face above cell `below`. `inward` is 1 where upward is into the domain."""
    cell, piece, moment, sign = (
        (below + 1, DOWN, down_moment, -inward) if downward else (below, UP, up_moment, inward)
    )
    number = piece_of(pieces, cell, piece)
    for rider in range(1, gained.shape[0]):
        add_to(gained, rider * gained.shape[1] + first, sign * _carried(ring, rider, cell, number, moment))
