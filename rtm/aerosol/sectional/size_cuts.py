"""How many of a cell's particles lie above a size, with the straddling bin split by its sub-bin shape."""

from typing import NamedTuple

import numpy as np

from rtm.aerosol.sectional.sub_bin import (
    clamp,
    estimate_curvature,
    fit_shapes,
    new_shapes,
    set_mean,
    shares_above,
)
from rtm.compute import simd_bins
from rtm.compute.arrays import Array, aligned_zeros
from rtm.compute.blocks import blocks, first_bin
from rtm.compute.jit import inline, routine
from rtm.compute.simd import LANES, Vector, any_lane, load, maximum, where, widen
from rtm.compute.simd_math import log
from rtm.core.bins import Bins
from rtm.core.tracers import NUMBER, Tracers

TOTAL_MASS, PER_VOLUME = range(2)


class Sizing(NamedTuple):
    """Tables, and what `size_cell` found for the latest cell. One for each thread."""

    edges: Array  # kg, padded
    ratios: Array  # [bin]: the upper edge over the lower
    volumes: Array  # [species], m3 kg-1
    shapes: Array
    totals: Array  # [2, bin]: the TOTAL_MASS of all particles, and the inverse of their volume
    largest: Array  # [bin]: dry volume [m3] of a particle at the upper edge


def new_sizing(tracers: Tracers, bins: Bins) -> Sizing:
    edges = bins.padded_edges
    ratios = (edges[1:] / edges[:-1]).astype(np.float32)
    scratch = aligned_zeros((2, bins.stride)), aligned_zeros(bins.stride, np.float32)
    return Sizing(edges, ratios, 1 / tracers.densities, new_shapes(bins), *scratch)


@routine
def size_cell(cell: Array, sizing: Sizing) -> None:
    """Find the densities and the sub-bin shapes of a cell, for the functions below."""
    for b in blocks(cell.shape[1]):
        mass, volume = simd_bins.spread(0.0), simd_bins.spread(0.0)
        for species in range(sizing.volumes.size):
            part = cell[species + 1, b]
            mass += part
            volume += part * sizing.volumes[species]
        number, edge = cell[NUMBER, b], simd_bins.load(sizing.edges, first_bin(b) + 1)
        inverse = where(volume > 1e-300, 1.0 / volume, 0.0)
        sizing.totals[TOTAL_MASS, b] = mass
        sizing.totals[PER_VOLUME, b] = inverse
        density = simd_bins.single(where(inverse > 0.0, mass * inverse, 1 / sizing.volumes[0]))
        sizing.largest[b] = simd_bins.single(edge) / density
        set_mean(
            sizing.shapes,
            b,
            simd_bins.single(number),
            simd_bins.single(mass / maximum(number * edge, 1e-300)),
        )
    estimate_curvature(sizing.shapes)
    fit_shapes(sizing.shapes)


@inline
def shares_over(sizing: Sizing, first: int, excess: Vector) -> tuple[Vector, Vector]:
    """The shares of sixteen bins' number and mass above a cut. `excess` is the upper edge over the cut."""
    whole, inside = where(excess > 1.0, 1.0, 0.0), (excess > 1.0) & (excess < load(sizing.ratios, first))
    if not any_lane(inside):
        return whole, whole
    number, mass = _split(sizing.shapes, first, excess)
    return where(inside, number, whole), where(inside, mass, whole)


@routine
def _split(shapes: Array, first: int, excess: Vector) -> tuple[Vector, Vector]:
    return shares_above(shapes, first, log(clamp(excess, 1e-30, 1e30)))


@inline
def share_of(rows: Array, row: int, first: int, shares: Vector) -> Vector:
    """Sixteen bins of a float64 row times their shares, folded into eight lanes."""
    low, high = widen(shares)
    return load(rows, (row, first)) * low + load(rows, (row, first + LANES)) * high
