"""The lines of cells that a sweep advects along, and what the air does in each of their cells."""

from typing import NamedTuple

from rtm.compute.arrays import Array, aligned_zeros
from rtm.compute.jit import inline, routine
from rtm.compute.simd import LANES
from rtm.processes.transport.leonard_1991 import face_weights, slope_weights, upstream_limit

REACH = 3  # cells on either side that an update depends on

# A cell's content goes to the lower neighbour or to the higher, or stays.
DOWN, UP, STAYS = range(3)

# Columns of a line's table. DOWN, UP and STAYS hold the kg of air that does so.
PER_OLD_KG, PER_NEW_KG, SLOPE_BELOW, SLOPE_ABOVE = range(3, 7)
FACES = 8  # then FACE_COLUMNS for DOWN, and as many for UP: four `face_weights`, and these.
UPSTREAM_LIMIT, EXITS, FACE_COLUMNS = 4, 5, 8
COLUMNS = FACES + 2 * FACE_COLUMNS

FLUX_VALUES = 3 * LANES
# A row of the stencil holds four cells' amounts per particle, then their rise from the middle particle to the last.
STENCIL_SLOPES, STENCIL_VALUES = 4 * LANES, 8 * LANES


class Cells(NamedTuple):
    gas: Array  # [cell, gas]
    aerosol: Array  # [cell, row, bin]


class Outside(NamedTuple):
    """The cells beyond one end of each line."""

    cells: Cells
    entry: Array  # [group, line, REACH] into `cells`, nearest first
    aerosol_scale: Array  # [group, line]
    is_edge: bool  # of the domain; otherwise these are a neighbour's cells


class Lines(NamedTuple):
    """Threads share out the groups."""

    start: Array  # [group, line], the first cell
    stride: int
    air: Array  # [group, line, REACH + cell], kg; updated
    flow: Array  # [group, line, REACH + face], kg in one repeat, through each cell's lower face
    repeats: Array  # [group, line]


class GhostCells(NamedTuple):
    """The gases or the particles beyond one end of a line, nearest first."""

    values: Array
    offsets: tuple[int, int, int]
    scale: float  # of the particles' number
    is_edge: bool


class LineView(NamedTuple):
    """Where one line's gases, or its particles, are stored. Offsets count values in the flattened arrays."""

    values: Array
    start: int
    stride: int
    length: int
    low: GhostCells
    high: GhostCells


class TracerBlock(NamedTuple):
    """Offsets in a cell: of the eight tracers at hand, and of the eight to prefetch."""

    first: int
    upcoming: int


class Scratch(NamedTuple):
    table: Array  # [REACH + cell, column], from `move_air`
    profile: Array  # [REACH + cell, lane]
    fluxes: Array  # [REACH + cell, DOWN / UP / STAYS and lane]
    stencil: Array  # [row of the aerosol, STENCIL_VALUES]


def new_scratch(lines: Lines, rows: int) -> Scratch:
    cells = lines.air.shape[2]
    shapes = [(cells, COLUMNS), (cells, LANES), (cells, FLUX_VALUES), (rows, STENCIL_VALUES)]
    return Scratch(*map(aligned_zeros, shapes))


@inline
def locate(line: LineView, cell: int) -> tuple[Array, int]:
    if cell < 0:
        return line.low.values, _nth(line.low.offsets, -1 - cell)
    if cell >= line.length:
        return line.high.values, _nth(line.high.offsets, cell - line.length)
    return line.values, line.start + cell * line.stride


@inline
def _nth(offsets: tuple[int, int, int], position: int) -> int:
    return offsets[0] if position == 0 else offsets[1] if position == 1 else offsets[2]


@routine
def move_air(air: Array, flow: Array, low_is_edge: bool, high_is_edge: bool, table: Array) -> None:
    """Fill `table[REACH + cell]` for a line's cells and the two next to them, then update their air."""
    stop = len(air) - REACH
    for at in range(REACH - 1, stop + 1):
        row = table[at]
        row[DOWN], row[UP] = max(-flow[at], 0.0), max(flow[at + 1], 0.0)
        row[STAYS] = max(air[at] - row[DOWN] - row[UP], 0.0)
        row[PER_OLD_KG], row[PER_NEW_KG] = 1 / air[at], 1 / (air[at] + (flow[at] - flow[at + 1]))
        if row[UP] >= row[DOWN]:
            row[SLOPE_BELOW], row[SLOPE_ABOVE] = slope_weights(air[at - 1], air[at], air[at + 1], row[UP])
        else:
            row[SLOPE_ABOVE], row[SLOPE_BELOW] = slope_weights(air[at + 1], air[at], air[at - 1], row[DOWN])
        for direction in range(2):
            if row[direction] > 0:
                downwind, face = 2 * direction - 1, FACES + direction * FACE_COLUMNS
                exits = high_is_edge and at == stop - 1 if direction == UP else low_is_edge and at == REACH
                masses = (
                    air[at - 2 * downwind],
                    air[at - downwind],
                    air[at],
                    air[at + downwind],
                    air[at + 2 * downwind],
                )
                weights = face_weights(masses, row[direction])
                if exits:  # nothing is known ahead, so the trend behind goes on
                    weights = 0.0, (air[at] - row[direction]) / (air[at] + air[at - downwind]), 0.0, 0.0
                row[face], row[face + 1], row[face + 2], row[face + 3] = weights
                row[face + UPSTREAM_LIMIT], row[face + EXITS] = (
                    upstream_limit(row[STAYS], row[direction]),
                    exits,
                )
    for at in range(REACH, stop):
        air[at] += flow[at] - flow[at + 1]
