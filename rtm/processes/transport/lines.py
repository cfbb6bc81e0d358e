"""The lines of cells that a sweep advects along, and what the air does in each of their cells."""

from typing import NamedTuple

from rtm.compute.arrays import Array
from rtm.compute.jit import inline, routine
from rtm.processes.transport.leonard_1991 import face_weights, room_behind, slope_weights

REACH = 3  # cells on either side that an update depends on

# A cell's content is split into pieces: for the lower neighbour, for the higher, and the rest.
DOWN, UP, STAYS = range(3)

# Columns of a line's table. DOWN, UP and STAYS hold the pieces' kg of air.
PER_OLD_KG, PER_NEW_KG, SLOPE_BELOW, SLOPE_ABOVE = range(3, 7)
FACES = 8  # then FACE_COLUMNS for DOWN, and as many for UP:
WEIGHTS, ROOM, EXITS, FACE_COLUMNS = 0, 4, 5, 8
COLUMNS = FACES + 2 * FACE_COLUMNS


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


class Strand(NamedTuple):
    """Where one line's gases, or its particles, are stored. Offsets count values in the flattened arrays."""

    values: Array
    start: int
    stride: int
    length: int
    low: Array
    low_offsets: tuple[int, int, int]
    high: Array
    high_offsets: tuple[int, int, int]


@inline
def locate(strand: Strand, cell: int) -> tuple[Array, int]:
    if cell < 0:
        return strand.low, _nth(strand.low_offsets, -1 - cell)
    if cell >= strand.length:
        return strand.high, _nth(strand.high_offsets, cell - strand.length)
    return strand.values, strand.start + cell * strand.stride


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
        for piece in range(2):
            if row[piece] > 0:
                way, face = 2 * piece - 1, FACES + piece * FACE_COLUMNS
                exits = high_is_edge and at == stop - 1 if piece == UP else low_is_edge and at == REACH
                masses = air[at - 2 * way], air[at - way], air[at], air[at + way], air[at + 2 * way]
                weights = face_weights(masses, row[piece])
                if exits:  # nothing is known ahead, so the trend behind goes on
                    weights = 0.0, (air[at] - row[piece]) / (air[at] + air[at - way]), 0.0, 0.0
                row[face], row[face + 1], row[face + 2], row[face + 3] = weights
                row[face + ROOM], row[face + EXITS] = room_behind(row[STAYS], row[piece]), exits
    for at in range(REACH, stop):
        air[at] += flow[at] - flow[at + 1]
