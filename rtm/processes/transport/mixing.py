"""The compiled loops of diffusion. Gases and particles alike are `values[y, x, z, row, lane]`.

Every tracer of a bin is mixed with the same weights, none negative, so its mean particle mass stays
in the bin. A conductance is the kg of air that two cells swap.
"""

from typing import NamedTuple

from rtm.compute.arrays import Array
from rtm.compute.jit import kernel
from rtm.compute.simd import LANES, add_to, load, prefetch, spread, store, total


class Horizontal(NamedTuple):
    conductance: Array  # at the faces along one axis
    low: Array  # [line, z, row, lane], the columns beyond the ends of the lines
    high: Array


class Tridiagonal(NamedTuple):
    """The factors of each column's implicit step, from `factorise`, and the loss at the ground."""

    passed: Array  # [y, x, z], the share of the amount gathered above a layer that reaches it
    per_pivot: Array  # [y, x, z], kg-1
    ground_air: Array  # [y, x], kg: the air that the lowest layer stands for, once those above are eliminated
    swept: Array  # [y, x], kg of air cleaned in the step by a deposition velocity of 1 m s-1


class Ground(NamedTuple):
    velocity: Array  # [y, x, lane], m s-1
    booked: Array  # [y, row, lane], the ledger's entry
    deposited: Array  # [y, x, tracer], the maps
    first_map: int  # the map of the first row, with the lanes summed; or -1 for a map per lane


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
    values: Array, air: Array, horizontal: Horizontal, along_x: bool, previous: Array, first: int, stop: int
) -> None:
    """One explicit step along lines `first` to `stop`. `previous` keeps the last cell's old values."""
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
def mix_along_x_and_z(
    values: Array,
    air: Array,
    horizontal: Horizontal,
    columns: Tridiagonal,
    ground: Ground,
    previous: Array,
    first: int,
    stop: int,
) -> None:
    """An explicit step along x and the implicit one along z, in one pass over rows `first` to `stop`."""
    _, count, layers, rows, lanes = values.shape
    size = rows * lanes
    for y in range(first, stop):
        for x in range(count):
            column, mass, maps = values[y, x], air[y, x], ground.deposited[y, x]
            before = previous if x else horizontal.low[y]
            after = values[y, x + 1] if x + 1 < count else horizontal.high[y]
            west, east = horizontal.conductance[y, x], horizontal.conductance[y, x + 1]
            passed, per_pivot = columns.passed[y, x], columns.per_pivot[y, x]
            upcoming = layers * size  # runs through the column after next, in the order of memory
            for row in range(rows):
                row_loss = spread(0.0)
                for lane in range(0, lanes, LANES):
                    offset, amount = row * lanes + lane, spread(0.0)
                    for z in range(layers - 1, -1, -1):
                        at = offset + z * size
                        prefetch(after, upcoming)
                        upcoming += LANES
                        here = load(column, at)
                        swapped = west[z] * (load(before, at) - here) + east[z] * (load(after, at) - here)
                        store(previous, at, here)
                        amount = amount * passed[z] + (mass[z] * here + swapped)
                        store(column, at, amount)
                    cleaned = load(ground.velocity, (y, x, lane)) * columns.swept[y, x]
                    value = amount / (columns.ground_air[y, x] + cleaned)
                    store(column, offset, value)
                    loss = value * cleaned
                    row_loss += loss
                    store(ground.booked, (y, row, lane), load(ground.booked, (y, row, lane)) - loss)
                    if ground.first_map < 0:
                        add_to(maps, lane, loss)
                    for z in range(1, layers):
                        value = passed[z - 1] * value + load(column, offset + z * size) * per_pivot[z]
                        store(column, offset + z * size, value)
                if ground.first_map >= 0:
                    maps[ground.first_map + row] += total(row_loss)
