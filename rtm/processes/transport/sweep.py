"""Advects every tracer along lines of cells, in place and in one pass over memory.

Eight gases or eight bins go along a whole line at a time, which keeps the work in the first-level cache.
Meanwhile the next eight are fetched from memory.
"""

from typing import NamedTuple

from rtm.compute.arrays import Array
from rtm.compute.jit import inline, kernel
from rtm.compute.simd import LANES, add_to, load, store
from rtm.processes.transport.composition import Particles, read_numbers, update_particles
from rtm.processes.transport.fluxes import find_fluxes, net_inflow, new_amount
from rtm.processes.transport.lines import (
    PER_NEW_KG,
    REACH,
    Cells,
    GhostCells,
    Lines,
    LineView,
    Outside,
    Scratch,
    TracerBlock,
    locate,
    move_air,
)


class Sweep(NamedTuple):
    cells: Cells
    lines: Lines
    low: Outside
    high: Outside
    particles: Particles
    gained: Cells  # [group, ...]: the amounts that have come in through the domain's edges


@kernel
def advect(sweep: Sweep, scratch: Scratch, first_group: int, stop_group: int) -> None:
    cells, lines, low, high, particles, gained = sweep
    count, stride = lines.air.shape[2] - 2 * REACH, lines.stride
    gases, size = cells.gas.shape[1], cells.aerosol[0].size
    for group in range(first_group, stop_group):
        for line in range(lines.start.shape[1]):
            air, flow, start = lines.air[group, line], lines.flow[group, line], lines.start[group, line]
            to_next_line = lines.start[group, min(line + 1, lines.start.shape[1] - 1)] - start
            below = _ghost_cells(low, (group, line), flow[REACH] > 0, cells, start)
            above = _ghost_cells(
                high, (group, line), flow[REACH + count] < 0, cells, start + (count - 1) * stride
            )
            gas = LineView(cells.gas, start * gases, stride * gases, count, below[0], above[0])
            aerosol = LineView(cells.aerosol, start * size, stride * size, count, below[1], above[1])
            for _ in range(lines.repeats[group, line]):
                move_air(air, flow, low.is_edge, high.is_edge, scratch.table)
                for first in range(0, gases, LANES):
                    upcoming = first + LANES if first + LANES < gases else to_next_line * gases
                    _read_gases(gas, first, scratch.profile)
                    find_fluxes(gas, upcoming, scratch)
                    _update_gases(gas, first, scratch)
                    add_to(gained.gas[group], first, net_inflow(gas, scratch.fluxes))
                for first in range(0, particles.bins, LANES):
                    upcoming = first + LANES if first + LANES < particles.bins else to_next_line * size
                    read_numbers(aerosol, first, scratch.profile)
                    find_fluxes(aerosol, upcoming, scratch)
                    update_particles(
                        aerosol, TracerBlock(first, upcoming), particles, scratch, gained.aerosol[group]
                    )
                    add_to(gained.aerosol[group], first, net_inflow(aerosol, scratch.fluxes))


@inline
def _ghost_cells(
    outside: Outside, line: tuple[int, int], flows_in: bool, cells: Cells, end: int
) -> tuple[GhostCells, GhostCells]:
    """Of the gases and of the particles. Where no air comes in, the line's `end` cell stands for the boundary."""
    a, b, c, scale = end, end, end, 1.0
    if flows_in or not outside.is_edge:
        index = outside.entry[line]
        cells, a, b, c, scale = outside.cells, index[0], index[1], index[2], outside.aerosol_scale[line]
    gases, size = cells.gas.shape[1], cells.aerosol.shape[1] * cells.aerosol.shape[2]
    return (
        GhostCells(cells.gas, (a * gases, b * gases, c * gases), 1.0, outside.is_edge),
        GhostCells(cells.aerosol, (a * size, b * size, c * size), scale, outside.is_edge),
    )


@inline
def _read_gases(line: LineView, first: int, profile: Array) -> None:
    for cell in range(-REACH, line.length + REACH):
        values, offset = locate(line, cell)
        store(profile, (REACH + cell) * LANES, load(values, offset + first))


@inline
def _update_gases(line: LineView, first: int, scratch: Scratch) -> None:
    for cell in range(line.length):
        mixing_ratio = new_amount(scratch.fluxes, cell) * scratch.table[REACH + cell, PER_NEW_KG]
        store(line.values, line.start + cell * line.stride + first, mixing_ratio)
