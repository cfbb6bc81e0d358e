"""The compiled loops of diffusion. Gases and particles alike are `values[y, x, z, row, lane]`.

Every tracer of a bin is mixed with the same weights, none negative, so its mean particle mass stays
in the bin. A conductance is the kg of air that two cells swap.
"""

from typing import NamedTuple

from rtm.compute.arrays import Array
from rtm.compute.jit import inline, kernel
from rtm.compute.simd import LANES, Vector, add_to, load, prefetch, spread, store, total


class Horizontal(NamedTuple):
    along_x: bool  # or else along y
    conductance: Array  # at the faces along that axis
    low: Array  # [line, z, row, lane], the columns beyond the ends of the lines
    high: Array


class Tridiagonal(NamedTuple):
    """The factors of each column's implicit step, from `factorise`, and the loss at the ground."""

    layers: Array  # [y, x], how many take part, from the ground up
    passed: Array  # [y, x, z], the share of the amount gathered above a layer that reaches it
    per_pivot: Array  # [y, x, z], kg-1
    ground_air: Array  # [y, x], kg: the air that the lowest layer stands for, once those above are eliminated
    swept: Array  # [y, x], kg of air cleaned in the step by a deposition velocity of 1 m s-1


class Ground(NamedTuple):
    velocity: Array  # [y, x, lane], m s-1
    booked: Array  # [line, row, lane], for the ledger
    deposited: Array  # [y, x, tracer], the maps
    first_map: int  # the map of the first row, with the lanes summed; or -1 for a map per lane


class _Place(NamedTuple):
    """Of eight tracers in a column."""

    line: int
    y: int
    x: int
    row: int
    lane: int


@kernel
def factorise(air: Array, conductance: Array, columns: Tridiagonal, first: int, stop: int) -> None:
    """Eliminate from the top down, so that only the last pivot depends on the tracer. Nothing is subtracted."""
    for y in range(first, stop):
        for x in range(air.shape[1]):
            gathered = air[y, x, -1]
            for z in range(air.shape[2] - 1, 0, -1):
                columns.per_pivot[y, x, z] = 1 / (gathered + conductance[y, x, z - 1])
                columns.passed[y, x, z - 1] = conductance[y, x, z - 1] * columns.per_pivot[y, x, z]
                gathered = air[y, x, z - 1] + columns.passed[y, x, z - 1] * gathered
            columns.ground_air[y, x] = gathered


@kernel
def mix_along(
    values: Array, air: Array, horizontal: Horizontal, previous: Array, first: int, stop: int
) -> None:
    """One explicit step along lines `first` to `stop`. `previous` keeps the last cell's old values."""
    along_x = horizontal.along_x
    count, size = values.shape[1 if along_x else 0], previous[0].size
    stride = values.strides[1 if along_x else 0] // values.itemsize
    for line in range(first, stop):
        for z in range(values.shape[2]):
            for at in range(count):
                y, x = (line, at) if along_x else (at, line)
                next_y, next_x = (y, x + 1) if along_x else (y + 1, x)
                cell = values[y, x, z]
                before = previous[0] if at else horizontal.low[line, z]
                after = values[next_y, next_x, z] if at + 1 < count else horizontal.high[line, z]
                from_before = horizontal.conductance[y, x, z] / air[y, x, z]
                from_after = horizontal.conductance[next_y, next_x, z] / air[y, x, z]
                for offset in range(0, size, LANES):
                    prefetch(cell, offset + 2 * stride)
                    here = load(cell, offset)
                    change = from_before * (load(before, offset) - here) + from_after * (
                        load(after, offset) - here
                    )
                    store(previous, offset, here)
                    store(cell, offset, here + change)


@kernel
def mix_along_and_vertically(
    values: Array,
    air: Array,
    horizontal: Horizontal,
    columns: Tridiagonal,
    ground: Ground,
    previous: Array,
    first: int,
    stop: int,
) -> None:
    """An explicit step along lines `first` to `stop` and the implicit one along z, in one pass over memory."""
    along_x, (layers, rows, lanes) = horizontal.along_x, values.shape[2:]
    count, size = values.shape[1 if along_x else 0], rows * lanes
    for line in range(first, stop):
        for at in range(count):
            y, x = (line, at) if along_x else (at, line)
            next_y, next_x = (y, x + 1) if along_x else (y + 1, x)
            column, mass, passed = values[y, x], air[y, x], columns.passed[y, x]
            before = previous if at else horizontal.low[line]
            after = values[next_y, next_x] if at + 1 < count else horizontal.high[line]
            behind, ahead = horizontal.conductance[y, x], horizontal.conductance[next_y, next_x]
            # This runs through the column after next, in the order of memory.
            upcoming = values.strides[1 if along_x else 0] // values.itemsize
            for row in range(rows):
                row_loss = spread(0.0)
                for lane in range(0, lanes, LANES):
                    amount = spread(0.0)
                    for z in range(layers - 1, -1, -1):
                        place = row * lanes + lane + z * size
                        prefetch(after, upcoming)
                        upcoming += LANES
                        here = load(column, place)
                        swapped = behind[z] * (load(before, place) - here) + ahead[z] * (
                            load(after, place) - here
                        )
                        store(previous, place, here)
                        amount = amount * passed[z] + (mass[z] * here + swapped)
                        store(column, place, amount)
                    row_loss += _substitute(column, amount, columns, ground, _Place(line, y, x, row, lane))
                if ground.first_map >= 0:
                    ground.deposited[y, x, ground.first_map + row] += total(row_loss)


@kernel
def mix_vertically(
    values: Array, air: Array, columns: Tridiagonal, ground: Ground, first: int, stop: int
) -> None:
    """The implicit step alone, in rows `first` to `stop`."""
    _, count, layers, rows, lanes = values.shape
    size = rows * lanes
    for y in range(first, stop):
        for x in range(count):
            column, mass, passed = values[y, x], air[y, x], columns.passed[y, x]
            upcoming = layers * size  # runs through the next column
            for row in range(rows):
                row_loss = spread(0.0)
                for lane in range(0, lanes, LANES):
                    amount = spread(0.0)
                    for z in range(columns.layers[y, x] - 1, -1, -1):
                        place = row * lanes + lane + z * size
                        prefetch(column, upcoming)
                        upcoming += LANES
                        amount = amount * passed[z] + mass[z] * load(column, place)
                        store(column, place, amount)
                    row_loss += _substitute(column, amount, columns, ground, _Place(y, y, x, row, lane))
                if ground.first_map >= 0:
                    ground.deposited[y, x, ground.first_map + row] += total(row_loss)


@inline
def _substitute(column: Array, amount: Vector, columns: Tridiagonal, ground: Ground, place: _Place) -> Vector:
    """Turn the gathered amounts of eight tracers into mixing ratios, from the ground up. Gives what is deposited."""
    line, y, x, row, lane = place
    size, offset = column.shape[1] * column.shape[2], row * column.shape[2] + lane
    cleaned = load(ground.velocity, (y, x, lane)) * columns.swept[y, x]
    value = amount / (columns.ground_air[y, x] + cleaned)
    store(column, offset, value)
    loss = value * cleaned
    add_to(ground.booked, (line, row, lane), -loss)
    if ground.first_map < 0:
        add_to(ground.deposited, (y, x, lane), loss)
    passed, per_pivot = columns.passed[y, x], columns.per_pivot[y, x]
    for z in range(1, columns.layers[y, x]):
        value = passed[z - 1] * value + load(column, offset + z * size) * per_pivot[z]
        store(column, offset + z * size, value)
    return loss
