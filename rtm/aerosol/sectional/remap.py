"""Moves particles between bins when their mass changes, and repairs bins whose mean is out of bounds.

    remap = setup.aerosol.new_remap()                   # scratch space: one for each thread
    repairs += regrid(cell, mass_before, remap, booked, air_mass)     # after changing `cell` in place
    notes.count(REPAIRS, repairs)

Every row is conserved to rounding. Shares are found in float32, and normalised in float64.
"""

from typing import NamedTuple

import numpy as np

from rtm.aerosol.sectional.repair import NOTICEABLE, TRACE, repair
from rtm.aerosol.sectional.sub_bin import (
    GAP,
    MEAN_DEPTH,
    NO_PARTICLES,
    VARIANCE,
    WIDTH,
    clamp,
    estimate_curvature,
    fit_shapes,
    new_shapes,
    set_mean,
    tail,
)
from rtm.compute import simd
from rtm.compute.arrays import Array, aligned_zeros
from rtm.compute.blocks import Block, blocks, first_bin
from rtm.compute.jit import inline, routine
from rtm.compute.known_shapes import ByBin
from rtm.compute.simd import Vector, any_lane, maximum, minimum, total, where
from rtm.compute.simd_bins import double, load, single, spread, store
from rtm.compute.simd_math import exp, log
from rtm.core.bins import Bins
from rtm.core.tracers import NUMBER, Tracers

BY_NUMBER, BY_MASS = 0, 1
MOST_STRETCH = 1.15  # of a bin's width in one move, so that only one edge cuts it
_FARTHEST = 40.0  # in ln(mass): more than any grid's range
_MARGIN = 4e-6  # keeps a mean that was found in float32 inside its bin
_AT_ONCE = 3  # offsets that one pass over the rows moves


class Remap(NamedTuple):
    """Tables and scratch space. A move of `offset` bins is in row `offset + stride` of a table."""

    edges: Array  # kg, padded
    bins: int
    first_tag: int
    shapes: ByBin
    heights: ByBin  # [offset, bin]: ln(lower edge of the destination / upper edge of the bin)
    shares: ByBin  # [kind, offset, bin]: what goes where; zero between uses
    weights: Array  # [kind, offset, stride + destination]: the same, normalised
    source: ByBin  # [1 + row, bin]: the cell before the move, between rows of zeros; last, its first number
    growth: ByBin  # [3, bin]: ln(mass after / mass before), between two rows of zeros


def new_remap(tracers: Tracers, bins: Bins) -> Remap:
    stride, logs = bins.stride, np.log(bins.padded_edges)
    offsets = np.arange(-stride, stride + _AT_ONCE)[:, None]
    origin = np.arange(stride)
    target = origin + offsets
    heights = aligned_zeros((len(offsets), stride), np.float32)
    heights[:] = logs[target.clip(0, stride)] - logs[origin + 1]
    heights[(target >= bins.count) & (offsets > 0)] = 1e30
    heights[(target <= 0) | (origin >= bins.count) & (offsets <= 0)] = -1.5 * _FARTHEST
    return Remap(
        bins.padded_edges,
        bins.count,
        tracers.first_tag,
        new_shapes(bins),
        heights,
        aligned_zeros((2, len(offsets), stride), np.float32),
        aligned_zeros((2, len(offsets), 3 * stride + simd.LANES)),
        aligned_zeros((tracers.rows + 3, stride)),
        aligned_zeros((3, stride), np.float32),
    )


@routine
def regrid(cell: Array, before: Array, remap: Remap, booked: Array, air_mass: float) -> int:
    """Move the particles of `cell[row, bin]`, whose dry mass in each bin was `before`, to where they belong.

    The change of each bin's number, times `air_mass`, is added to `booked[NUMBER, bin]`. Particles that
    shrink below the grid vanish. Returns the count of repairs.
    """
    shapes, stride = remap.shapes, cell.shape[1]
    changed, repairs = _measure_growth(cell, before, remap)
    if changed:
        estimate_curvature(shapes)
        fit_shapes(shapes)
        lowest, highest = 0, 0
        for b in blocks(stride):
            growth = remap.growth[1, b]
            below, above = (
                load(remap.growth, (1, first_bin(b) - 1)),
                load(remap.growth, (1, first_bin(b) + 1)),
            )
            stretch = stretch_between(below, growth, above, shapes[WIDTH, b])
            whole = spread(np.float32(1.0))
            low, high = send(remap, b, growth, where(growth == 0.0, 1.0, stretch), whole, whole)
            lowest, highest = min(lowest, low), max(highest, high)
        normalise(remap, lowest, highest)
        move(cell, remap, lowest, highest)
    repairs += repair(cell, remap.edges, remap.bins, remap.first_tag)
    for b in blocks(stride):
        arrived = cell[NUMBER, b] - remap.source[cell.shape[0] + 2, b]
        booked[NUMBER, b] += arrived * air_mass
    return repairs


@inline
def stretch_between(below: Vector, growth: Vector, above: Vector, width: Vector) -> Vector:
    """The factor on a bin's width, if ln(mass) grows across it as from bin to bin, where both neighbours agree."""
    below, above = growth - below, above - growth
    change = where(below * above > 0.0, where(abs(below) < abs(above), below, above), 0.0)
    return clamp(1.0 + change / width, 0.25, MOST_STRETCH)


@routine
def _measure_growth(cell: Array, before: Array, remap: Remap) -> tuple[bool, int]:
    """Copy the cell to the source. Returns whether anything moves, and how many bins were out of bounds."""
    changed, strays = False, 0
    for b in blocks(cell.shape[1]):
        fill, gain, ratio, stray = _fill_and_gain(cell, before, remap, b)
        set_mean(remap.shapes, b, single(cell[NUMBER, b]), fill)
        growth = where(abs(gain) < 3e-3, gain - 0.5 * gain * gain, log(ratio))
        remap.growth[1, b] = clamp(growth, -_FARTHEST, _FARTHEST)
        changed |= any_lane(abs(gain) > 1e-14)
        if any_lane(stray):
            strays += int(total(where(stray, 1.0, 0.0)))
    return changed, strays


@inline
def _fill_and_gain(cell: Array, before: Array, remap: Remap, b: Block) -> tuple[Vector, ...]:
    """Mean mass before over the upper edge; its relative gain; the same plus one; where it was out of bounds."""
    edges, source, mass = remap.edges, remap.source, spread(0.0)
    for row in range(1, remap.first_tag):
        part = cell[row, b]
        source[row + 1, b] = part
        mass += part
    number, left = cell[NUMBER, b], spread(1.0)
    source[cell.shape[0] + 2, b] = number
    # A mean beyond the grid is mass without number, which stays for the repair.
    moving = (number > NO_PARTICLES) & (mass < 2.0 * number * edges[remap.bins])
    end = maximum(mass, number * edges[0])
    if any_lane(moving & (mass < end)):
        left = where(moving, mass / end, 1.0)
        moving &= left > 0.0
    source[NUMBER + 1, b] = number * left
    for row in range(remap.first_tag, cell.shape[0]):
        source[row + 1, b] = cell[row, b] * left

    full = number * load(edges, first_bin(b) + 1)
    start = clamp(before[b], number * edges[b], full)
    stray = moving & (number > TRACE) & (abs(before[b] - start) > NOTICEABLE * start)
    inverse = 1.0 / full
    fill = where(moving, single(start * inverse), 1.0)
    gain, ratio = single((end - start) * inverse) / fill, single(end * inverse) / fill
    return fill, where(moving, gain, 0.0), ratio, stray


@inline
def send(
    remap: Remap, b: Block, growth: Vector, stretch: Vector, number: Vector, mass: Vector
) -> tuple[int, int]:
    """Note where a share of a block's `number` and `mass` goes. Returns the range of offsets.

    `growth` is the change in ln(mean mass), and `stretch` the factor on the width in ln(mass). The image is
    hardly wider than a bin, so that one edge cuts it.
    """
    shapes, heights, shares = remap.shapes, remap.heights, remap.shares
    centre = heights.shape[1]
    depth, width = shapes[MEAN_DEPTH, b], shapes[WIDTH, b]
    lift = growth + (stretch - 1.0) * (depth - 0.5 * stretch * shapes[VARIANCE, b])
    top = lift - stretch * shapes[GAP, b]

    # The highest edge under the top of the image.
    edge, offset = heights[centre, b], spread(np.float32(0.0))
    lowest = highest = 0
    while any_lane(top > heights[centre + highest + 1, b]):
        highest += 1
        height = heights[centre + highest, b]
        edge, offset = where(top > height, height, edge), where(top > height, highest, offset)
    while any_lane(top <= edge):
        lowest -= 1
        height = heights[centre + lowest, b]
        edge, offset = where(top <= edge, height, edge), where(top <= edge, lowest, offset)

    # Masses are now in units of that edge. The tail is the part on its other side from the mean.
    rise = growth - depth - edge
    upper, mean = rise < 0.0, exp(minimum(rise, _FARTHEST))
    share, distance, variance = tail(shapes, first_bin(b), (lift - edge) / stretch, upper)
    distance = clamp(stretch * distance, _MARGIN, width - _MARGIN)
    distance = where(upper, distance, -distance) + 0.5 * stretch * stretch * variance
    tail_mean = exp(distance)
    # The rest must keep its mean inside its own bin.
    bound = exp(where(upper, _MARGIN - width, width - _MARGIN))
    share = minimum(share, (mean - bound) / (tail_mean - bound))
    share = where(share > 1e-20, share, 0.0)
    mass_share = share * tail_mean / mean
    tail_offset, main_offset = where(upper, offset, offset - 1.0), where(upper, offset - 1.0, offset)

    if any_lane((main_offset < lowest) | (tail_offset < lowest) & (share > 0.0)):
        lowest -= 1
    for step in range(lowest, highest + 1):
        in_tail, in_main = tail_offset == step, main_offset == step
        for kind, whole, part in ((BY_NUMBER, number, share), (BY_MASS, mass, mass_share)):
            going = whole * where(in_tail, part, where(in_main, 1.0 - part, 0.0))
            shares[kind, centre + step, b] += going
    return lowest, highest


@routine
def normalise(remap: Remap, lowest: int, highest: int) -> None:
    """Turn the shares into weights that sum to one in float64, and clear them."""
    shares, weights = remap.shares, remap.weights
    stride = shares.shape[2]
    for kind in range(2):
        for b in blocks(stride):
            whole = spread(0.0)
            for offset in range(lowest, highest + 1):
                whole += double(shares[kind, stride + offset, b])
            inverse = 1.0 / whole
            for offset in range(lowest, highest + 1):
                weight = double(shares[kind, stride + offset, b]) * inverse
                shares[kind, stride + offset, b] = 0.0
                store(weights, (kind, stride + offset, stride + first_bin(b) + offset), weight)


@routine
def move(cell: Array, remap: Remap, lowest: int, highest: int) -> None:
    """Fill the cell from the source, by the weights."""
    source, by_number, by_mass = remap.source, remap.weights[BY_NUMBER], remap.weights[BY_MASS]
    for first in range(0, remap.bins, simd.LANES):
        move_rows(cell, source, by_number, NUMBER, NUMBER + 1, first, lowest, highest)
        move_rows(cell, source, by_mass, 1, remap.first_tag, first, lowest, highest)
        if cell.shape[0] > remap.first_tag:
            move_rows(cell, source, by_number, remap.first_tag, cell.shape[0], first, lowest, highest)


@inline
def move_rows(
    cell: Array, source: Array, weights: Array, start: int, stop: int, first: int, lowest: int, highest: int
) -> None:
    """Fill eight bins of some rows from `source[1 + row, bin]`. So few, because far moves reach few bins."""
    stride = cell.shape[1]
    for offset in range(lowest, highest + 1, _AT_ONCE):
        near = simd.load(weights, (stride + offset, stride + first))
        middle = simd.load(weights, (stride + offset + 1, stride + first)) * int(offset + 1 <= highest)
        far = simd.load(weights, (stride + offset + 2, stride + first)) * int(offset + 2 <= highest)
        if offset > lowest and not any_lane(near + middle + far > 0.0):
            continue
        # Loads that run past a row's end meet weights of zero.
        for row in range(start, stop):
            place = (row + 1) * stride + first - offset
            arrived = near * simd.load(source, place) + middle * simd.load(source, place - 1)
            arrived += far * simd.load(source, place - 2)
            simd.store(
                cell, (row, first), arrived + simd.load(cell, (row, first)) if offset > lowest else arrived
            )
