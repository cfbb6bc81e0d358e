"""Moves a bin's masses and tags with the flux of its number.

Each species' mass per particle, and each tag's share, is a limited straight line across the particles of a
cell, from the first to leave downward to the first to leave upward. Every flux then has its mean particle
mass inside the bin, and so has any sum of fluxes.
"""

from typing import NamedTuple

from rtm.compute.arrays import Array
from rtm.compute.jit import inline, routine
from rtm.compute.simd import LANES, Vector, add_to, load, maximum, minimum, prefetch, spread, store, where
from rtm.processes.transport.fluxes import flux, new_amount
from rtm.processes.transport.leonard_1991 import limited
from rtm.processes.transport.lines import (
    DOWN,
    PER_NEW_KG,
    PER_OLD_KG,
    REACH,
    SLOPE_ABOVE,
    SLOPE_BELOW,
    STAYS,
    STENCIL_SLOPES,
    STENCIL_VALUES,
    UP,
    LineView,
    Scratch,
    TracerBlock,
    locate,
)

_EMPTY = 1e-200  # particles per kg; the masses of fewer would underflow
_ALMOST_ONE = 1 - 1e-9  # keeps rounding from taking a mass below zero


class Particles(NamedTuple):
    edges: Array  # kg, padded
    bins: int
    first_tag: int


class _Rows(NamedTuple):
    """Where one cell's rows lie, for eight bins: number, then the masses and tags."""

    values: Array
    offset: int
    stride: int


class _Moments(NamedTuple):
    """For each of a cell's fluxes, its particles times their mean place in the cell, from -1 (first) to 1 (last)."""

    down: Vector
    up: Vector
    stays: Vector


@inline
def read_numbers(line: LineView, first: int, profile: Array) -> None:
    for cell in range(-REACH, line.length + REACH):
        values, offset = locate(line, cell)
        number = load(values, offset + first)
        scale = line.low.scale if cell < 0 else line.high.scale if cell >= line.length else 1.0
        store(profile, (REACH + cell) * LANES, where(number <= _EMPTY, 0.0, number * scale))


@routine
def update_particles(
    line: LineView, block: TracerBlock, particles: Particles, scratch: Scratch, gained: Array
) -> None:
    """Reading runs two cells ahead of writing, so that a cell is read before it is overwritten."""
    (rows, stride), first, first_tag = gained.shape, block.first, particles.first_tag
    table, _, fluxes, stencil = scratch
    lightest, heaviest = load(particles.edges, first), load(particles.edges, first + 1)
    zero = spread(0.0)
    per_own = per_next = from_below = zero
    own = _Moments(zero, zero, zero)
    for cell in range(-4, line.length):
        values, offset = locate(line, cell + 2)
        number = load(values, offset + first)
        per_far = where(number <= _EMPTY, 0.0, 1.0 / number)
        air = table[max(REACH + cell + 1, 0)]
        source, soon = _Rows(values, offset + first, stride), (block.upcoming - first, line.stride)
        mass, rise = _reconstruct(source, soon, per_far, air, stencil, cell + 1, (1, first_tag))
        if first_tag < rows:
            _reconstruct(source, soon, per_far, air, stencil, cell + 1, (first_tag, rows))
            _balance_tags(stencil, cell + 1, first_tag, rows)
        if cell >= -2:
            # One factor on all the slopes keeps the first and the last particle inside the bin.
            margin = maximum(minimum(mass - lightest, heaviest - mass), 0.0)
            factor = minimum(spread(_ALMOST_ONE), margin / abs(rise))
            factor = where((per_own > 0.0) & (per_far > 0.0), factor, 0.0)
            above = _moments(fluxes, cell + 1, per_next * air[PER_OLD_KG], factor)
            if cell >= 0:
                target = _Rows(line.values, line.start + cell * line.stride + first, stride)
                _write_particles(target, rows, scratch, cell, _Moments(above.down, from_below, own.stays))
            crossing = (cell + 1, DOWN, above.down) if air[DOWN] > 0 else (cell, UP, own.up)
            if line.low.is_edge and cell == -1:
                _book_edge(gained, first, scratch, crossing, UP)
            if line.high.is_edge and cell == line.length - 1:
                _book_edge(gained, first, scratch, crossing, DOWN)
            from_below, own = own.up, above
        per_own, per_next = per_next, per_far


@inline
def _slot(cell: int) -> int:
    return (cell & 3) * LANES


@inline
def _reconstruct(
    source: _Rows,
    soon: tuple[int, int],
    per_particle: Vector,
    air: Array,
    stencil: Array,
    cell: int,
    rows: tuple[int, int],
) -> tuple[Vector, Vector]:
    """Read a range of rows of the cell above, which completes the slopes of `cell`. Gives its sums over the rows.

    What lies at the offsets `soon` is prefetched.
    """
    values, offset, stride = source
    below, own, above = _slot(cell - 1), _slot(cell), _slot(cell + 1)
    lower, upper = air[SLOPE_BELOW], air[SLOPE_ABOVE]
    amount, rise = spread(0.0), spread(0.0)
    for row in range(rows[0], rows[1]):
        prefetch(values, offset + row * stride + soon[0])
        prefetch(values, offset + row * stride + soon[1])
        higher = load(values, offset + row * stride) * per_particle
        here = load(stencil, row * STENCIL_VALUES + own)
        left, right = here - load(stencil, row * STENCIL_VALUES + below), higher - here
        slope = limited(lower * left + upper * right, left, right)
        store(stencil, row * STENCIL_VALUES + above, higher)
        store(stencil, row * STENCIL_VALUES + own + STENCIL_SLOPES, slope)
        amount += here
        rise += slope
    return amount, rise


@routine
def _balance_tags(stencil: Array, cell: int, first: int, stop: int) -> None:
    """Flatten the rising or the falling tags, so that the tags of every flux sum to its number."""
    slopes = range(
        first * STENCIL_VALUES + _slot(cell) + STENCIL_SLOPES, stop * STENCIL_VALUES, STENCIL_VALUES
    )
    rising, falling = spread(0.0), spread(0.0)
    for at in slopes:
        rising += maximum(load(stencil, at), 0.0)
        falling -= minimum(load(stencil, at), 0.0)
    ratio = minimum(spread(1.0), minimum(rising, falling) / maximum(rising, falling))
    of_rising, of_falling = where(rising > falling, ratio, 1.0), where(rising > falling, 1.0, ratio)
    for at in slopes:
        store(stencil, at, load(stencil, at) * where(load(stencil, at) > 0.0, of_rising, of_falling))


@inline
def _moments(fluxes: Array, cell: int, share: Vector, factor: Vector) -> _Moments:
    """`share` is one over the cell's particles, and `factor` flattens the slopes."""
    down, up, stays = flux(fluxes, cell, DOWN), flux(fluxes, cell, UP), flux(fluxes, cell, STAYS)
    down_share, up_share = minimum(down * share, 1.0), minimum(up * share, 1.0)
    return _Moments(
        down * (down_share - 1.0) * factor,
        up * (1.0 - up_share) * factor,
        stays * (down_share - up_share) * factor,
    )


@inline
def _carried(stencil: Array, row: int, cell: int, number: Vector, moment: Vector) -> Vector:
    """The mass or tag that some of a cell's particles hold."""
    at = row * STENCIL_VALUES + _slot(cell)
    return number * load(stencil, at) + moment * load(stencil, at + STENCIL_SLOPES)


@inline
def _write_particles(target: _Rows, rows: int, scratch: Scratch, cell: int, arriving: _Moments) -> None:
    """`arriving` are of the fluxes that end in the cell: down from above, up from below, and its own."""
    (values, offset, stride), (table, _, fluxes, stencil) = target, scratch
    per_kg = table[REACH + cell, PER_NEW_KG]
    store(values, offset, new_amount(fluxes, cell) * per_kg)
    from_below, from_above = table[REACH + cell - 1, UP] > 0, table[REACH + cell + 1, DOWN] > 0
    own = flux(fluxes, cell, STAYS) * per_kg, arriving.stays * per_kg
    lower = flux(fluxes, cell - 1, UP) * per_kg, arriving.up * per_kg
    upper = flux(fluxes, cell + 1, DOWN) * per_kg, arriving.down * per_kg
    donor, (number, moment) = (cell - 1, lower) if from_below else (cell + 1, upper)
    for row in range(1, rows):
        value = _carried(stencil, row, cell, own[0], own[1]) + _carried(stencil, row, donor, number, moment)
        store(values, offset + row * stride, value)
    if from_below and from_above:
        for row in range(1, rows):
            add_to(values, offset + row * stride, _carried(stencil, row, cell + 1, upper[0], upper[1]))


@routine
def _book_edge(
    gained: Array, first: int, scratch: Scratch, crossing: tuple[int, int, Vector], inward: int
) -> None:
    """Book the masses and tags of a flux through the domain's edge, given by its donor cell, direction and moment."""
    donor, direction, moment = crossing
    number, sign = flux(scratch.fluxes, donor, direction), 1.0 if direction == inward else -1.0
    for row in range(1, gained.shape[0]):
        carried = _carried(scratch.stencil, row, donor, number, moment)
        add_to(gained, row * gained.shape[1] + first, sign * carried)
