"""Advects every tracer along lines of cells, in place and in one pass over memory.

Eight gases or eight bins go along a whole line at a time, which keeps the work in the first-level cache.
Meanwhile the next eight are fetched from memory; `coming` is their offset.
"""

from typing import NamedTuple

from rtm.compute.arrays import Array, aligned_zeros
from rtm.compute.jit import inline, kernel
from rtm.compute.simd import LANES, load, store
from rtm.processes.transport.lines import (
    COLUMNS,
    PER_NEW_KG,
    REACH,
    Cells,
    Lines,
    Outside,
    Strand,
    locate,
    move_air,
)
from rtm.processes.transport.pieces import PIECE_VALUES, add_to, joined, net_inflow, split
from rtm.processes.transport.riders import RING_VALUES, Particles, join_particles, read_numbers


class Scratch(NamedTuple):
    table: Array  # from `move_air`
    profile: Array
    pieces: Array
    ring: Array


def new_scratch(lines: Lines, rows: int) -> Scratch:
    cells = lines.air.shape[2]
    return Scratch(
        *map(aligned_zeros, [(cells, COLUMNS), (cells, LANES), (cells, PIECE_VALUES), (rows, RING_VALUES)])
    )


@kernel
def sweep(
    cells: Cells,
    lines: Lines,
    low: Outside,
    high: Outside,
    particles: Particles,
    gained: Cells,
    scratch: Scratch,
    first_group: int,
    stop_group: int,
) -> None:
    """Advect some groups of lines. `gained[group]` books the amounts that cross the domain's edges."""
    count, edges = lines.air.shape[2] - 2 * REACH, (low.is_edge, high.is_edge)
    table, profile, pieces, ring = scratch
    gases, size = cells.gas.shape[1], cells.aerosol[0].size
    for group in range(first_group, stop_group):
        for line in range(lines.start.shape[1]):
            air, flow, start = lines.air[group, line], lines.flow[group, line], lines.start[group, line]
            following = lines.start[group, min(line + 1, lines.start.shape[1] - 1)] - start
            last = start + (count - 1) * lines.stride
            below, below_at, below_scale = _beyond(low, group, line, flow[REACH] > 0, cells, start)
            above, above_at, above_scale = _beyond(high, group, line, flow[REACH + count] < 0, cells, last)
            gas = _strand(cells.gas, start, lines.stride, count, below.gas, below_at, above.gas, above_at)
            aerosol = _strand(
                cells.aerosol, start, lines.stride, count, below.aerosol, below_at, above.aerosol, above_at
            )
            for _ in range(lines.repeats[group, line]):
                move_air(air, flow, low.is_edge, high.is_edge, table)
                for first in range(0, gases, LANES):
                    coming = first + LANES if first + LANES < gases else following * gases
                    _read_gases(gas, first, profile)
                    split(gas, coming, table, profile, pieces)
                    _join_gases(gas, first, table, pieces)
                    add_to(gained.gas[group], first, net_inflow(count, edges, pieces))
                for first in range(0, particles.bins, LANES):
                    coming = first + LANES if first + LANES < particles.bins else following * size
                    read_numbers(aerosol, first, below_scale, above_scale, profile)
                    split(aerosol, coming, table, profile, pieces)
                    join_particles(
                        aerosol, first, coming, particles, table, pieces, ring, edges, gained.aerosol[group]
                    )
                    add_to(gained.aerosol[group], first, net_inflow(count, edges, pieces))


@inline
def _beyond(
    outside: Outside, group: int, line: int, flows_in: bool, cells: Cells, end: int
) -> tuple[Cells, tuple[int, int, int], float]:
    """The cells past a line's end. Where no air comes in, the end cell stands for the boundary."""
    if outside.is_edge and not flows_in:
        return cells, (end, end, end), 1.0
    index = outside.entry[group, line]
    return outside.cells, (index[0], index[1], index[2]), outside.aerosol_scale[group, line]


@inline
def _strand(
    values: Array, start: int, stride: int, count: int, low: Array, low_at: tuple, high: Array, high_at: tuple
) -> Strand:
    size = values.strides[0] // values.itemsize
    low_offsets = low_at[0] * size, low_at[1] * size, low_at[2] * size
    high_offsets = high_at[0] * size, high_at[1] * size, high_at[2] * size
    return Strand(values, start * size, stride * size, count, low, low_offsets, high, high_offsets)


@inline
def _read_gases(strand: Strand, first: int, profile: Array) -> None:
    for cell in range(-REACH, strand.length + REACH):
        values, offset = locate(strand, cell)
        store(profile, (REACH + cell) * LANES, load(values, offset + first))


@inline
def _join_gases(strand: Strand, first: int, table: Array, pieces: Array) -> None:
    for cell in range(strand.length):
        mixing_ratio = joined(pieces, cell) * table[REACH + cell, PER_NEW_KG]
        store(strand.values, strand.start + cell * strand.stride + first, mixing_ratio)
