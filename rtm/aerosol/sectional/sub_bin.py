"""How particles are spread inside a bin: a piece of a skewed lognormal.

The logarithm of the number density is a cubic in the logarithm of mass. The bin's own number and mass fix its
level and slope, and those of the two neighbours give the rest. Unlike a line, this shape is positive, follows
steep tails, and keeps narrow modes and fronts sharp.

Positions are depths: ln(upper edge / mass). Shapes are float32.
"""

import numpy as np

from rtm.compute.arrays import Array, aligned_zeros
from rtm.compute.blocks import Block, blocks, first_bin
from rtm.compute.jit import inline, routine
from rtm.compute.simd import Vector, load_like, maximum, minimum, sqrt, where
from rtm.compute.simd_bins import load
from rtm.compute.simd_math import exp, log
from rtm.core.bins import Bins

# Rows of a shape table. WIDTH and INTERIOR are constants, and EXTENT is the depth that particles reach.
WIDTH, INTERIOR, LOG_DENSITY, OWN_SLOPE, MEAN_DEPTH, VARIANCE, EXTENT, CURVATURE, SKEW = range(9)
GAP, SPAN, LEVEL, SLOPE, BEND, TWIST = range(9, 15)
_ROWS = 15

NO_PARTICLES = 1e-30  # kg-1; a bin with fewer has no shape, and its particles stay where they are

_NARROWEST, _HOLLOWEST = -8.0, 4.0  # limits of the curvature; the first is a deviation of a quarter bin
_MOST_SKEW = 5.0
_NEAREST = 0.16  # a mean nearer than this share of the span to its end makes the span shrink
_GAUSS_4 = (0.1699905218, 0.3260725774, 0.4305681558, 0.1739274226)  # node and weight pairs on (-1/2, 1/2)
_GAUSS_3 = 0.3872983346


def new_shapes(bins: Bins) -> Array:
    shapes = aligned_zeros((_ROWS, bins.stride), np.float32)
    shapes[WIDTH] = np.diff(np.log(bins.padded_edges))
    shapes[INTERIOR, 1 : bins.count - 1] = 1
    return shapes


@inline
def clamp(value: Vector, low: Vector, high: Vector) -> Vector:
    return minimum(maximum(value, low), high)


@inline
def _centred(depth: Vector, width: Vector) -> tuple[Vector, Vector]:
    """Mean position, from -1 to 1, and variance of depth, of the exponential with that mean mass.

    The variance, width^2 (1 - position^2)^2 / 12, is exact for a flat density, and a third too large where all is at
    one edge. The mean of ln(mass) lies half a variance below the logarithm of the mean mass.
    """
    position = 2.0 * depth / width - 1.0
    slack = 1.0 - position * position
    return position + width * slack * slack * (1 / 12), (width * slack) * (width * slack) * (1 / 12)


@inline
def _exponential_slope(position: Vector) -> Vector:
    """Cohen's (1991) approximation to the inverse of the Langevin function."""
    return 2.0 * position * (3.0 - position * position) / (1.0 - position * position)


@inline
def set_mean(shapes: Array, b: Block, number: Vector, fill: Vector) -> None:
    """Record a block's number, and their mean mass over the upper edge."""
    width = shapes[WIDTH, b]
    depth = where(number > NO_PARTICLES, clamp(-log(maximum(fill, 1e-30)), 0.0, width), 0.5 * width)
    position, variance = _centred(depth, width)
    slope = _exponential_slope(clamp(position, -0.97, 0.97))
    # An exponential's mean lies ln(sinh(x) / x) above its centre, x being half the slope. That is close to
    # x^2 / (3.3 + sqrt(7.3 + x^2)), a fitted form with the right limits of x^2 / 6 and x. Curvature accounts for
    # about 0.3 of it in modes and fronts (fitted), which leaves 0.7 / 4 = 0.175 for the slope squared.
    excess = 0.175 * slope * slope / (3.3 + sqrt(7.3 + 0.25 * slope * slope))
    shapes[LOG_DENSITY, b] = log(maximum(number, NO_PARTICLES) / width) - excess
    shapes[OWN_SLOPE, b] = slope
    shapes[MEAN_DEPTH, b] = depth
    shapes[VARIANCE, b] = variance
    shapes[EXTENT, b] = width


@routine
def estimate_curvature(shapes: Array) -> None:
    """Once after `set_mean`: each bin's CURVATURE and SKEW, and the VARIANCE of ln(mass) to about a tenth."""
    for b in blocks(shapes.shape[1]):
        # The curvature of the cubic that has this bin's level and slope, and those of one neighbour.
        level, slope = shapes[LOG_DENSITY, b], shapes[OWN_SLOPE, b]
        below = 3.0 * (load(shapes, (LOG_DENSITY, first_bin(b) - 1)) - level) - 2.0 * slope
        above = 3.0 * (load(shapes, (LOG_DENSITY, first_bin(b) + 1)) - level) + 2.0 * slope
        below, above = (
            below - load(shapes, (OWN_SLOPE, first_bin(b) - 1)),
            above + load(shapes, (OWN_SLOPE, first_bin(b) + 1)),
        )
        # The smoother side counts more, so that a jump, as at the size of fresh nuclei, bends little. The
        # weights are 1 / (3 + curvature^2), as in WENO schemes. That 3 and the skew's 1.5 are fitted.
        trust = (3.0 + above * above) / (6.0 + above * above + below * below)
        interior = shapes[INTERIOR, b]
        curvature = clamp(above + trust * (below - above), _NARROWEST, _HOLLOWEST) * interior
        skew = clamp(1.5 * trust * (1.0 - trust) * (below - above), -_MOST_SKEW, _MOST_SKEW) * interior
        shapes[CURVATURE, b] = curvature
        shapes[SKEW, b] = skew
        # exp(c u^2) has the variance (1 + c / 15) / 12 to first order. The 0.0025 makes it exact at c = -8.
        narrowing = 1.0 + curvature * (0.0025 * curvature - 0.07)
        shapes[VARIANCE, b] = shapes[VARIANCE, b] / narrowing


@inline
def set_floor(shapes: Array, index: int, floor: float) -> None:
    """After `estimate_curvature`: say that a bin has nothing below a depth, if its mean bears that out."""
    depth = shapes[MEAN_DEPTH, index]
    if 0.0 < depth < 1.3 * floor:
        extent = min(max(floor, 1.02 * depth), shapes[WIDTH, index])
        slack = 4 * depth * (1 - depth / extent)
        shapes[EXTENT, index], shapes[VARIANCE, index] = extent, slack * slack / 12
        shapes[CURVATURE, index] = shapes[SKEW, index] = 0.0


@routine
def fit_shapes(shapes: Array) -> None:
    """Match MEAN_DEPTH: the density becomes exp(LEVEL + SLOPE u + BEND u^2 + TWIST u^3), of unit integral.

    u runs from -1/2 at the depth GAP to 1/2 at the depth GAP + SPAN.
    """
    inner, inner_weight, outer, outer_weight = _GAUSS_4
    for b in blocks(shapes.shape[1]):
        width = shapes[EXTENT, b]
        depth = clamp(shapes[MEAN_DEPTH, b], 1e-4 * width, 0.9999 * width)
        position, variance = _centred(depth, width)
        share = minimum((1.0 - abs(position)) * (0.5 / _NEAREST), 1.0)
        span = share * width
        gap = where(position > 0.0, width - span, 0.0)
        position = clamp(position, 2 * _NEAREST - 1, 1 - 2 * _NEAREST)
        bend = shapes[CURVATURE, b] * share * share
        # Take off the slopes that u^2 and u^3 have in a regression on u. The first runs from 0.4 to 1 times the
        # position (the curve between is fitted). For a flat density, the second is (1 / 80) / (1 / 12) = 0.15.
        slope = _exponential_slope(position) - bend * position * (0.46 + 0.5 * position * position)
        twist = shapes[SKEW, b] * share * share * share
        slope -= 0.15 * twist

        near, far = bend * inner**2, bend * outer**2
        near_odd, far_odd = slope * inner + twist * inner**3, slope * outer + twist * outer**3
        near_up, near_down = exp(near + near_odd), exp(near - near_odd)
        far_up, far_down = exp(far + far_odd), exp(far - far_odd)
        near, far = (near_up + near_down) * inner_weight, (far_up + far_down) * outer_weight
        scale = 1.0 / (near + far)
        mean = (near_up - near_down) * (inner * inner_weight) + (far_up - far_down) * (outer * outer_weight)
        mean *= scale
        variance = (near * inner**2 + far * outer**2) * scale - mean * mean
        # One Newton step. The mean of ln(mass) lies half a variance below the logarithm of the mean mass.
        step = clamp(((depth - gap) / span + 0.5 * span * variance - 0.5 - mean) / variance, -3.0, 3.0)
        shapes[LEVEL, b] = log(scale) - step * (mean + 0.5 * step * variance)
        shapes[SLOPE, b] = slope + step
        shapes[BEND, b] = bend
        shapes[TWIST, b] = twist
        shapes[GAP, b] = gap
        shapes[SPAN, b] = span


@inline
def tail(shapes: Array, first: int, cut: Vector, upper: Vector) -> tuple[Vector, Vector, Vector]:
    """The share of the number above (`upper`) or below a depth, and the mean and variance of its distance.

    It is accurate on the side that does not hold the mean.
    """
    span, gap = load_like(shapes, (SPAN, first), cut), load_like(shapes, (GAP, first), cut)
    level, bend = load_like(shapes, (LEVEL, first), cut), load_like(shapes, (BEND, first), cut)
    side = where(upper, -1.0, 1.0)
    slope, twist = (
        side * load_like(shapes, (SLOPE, first), cut),
        side * load_like(shapes, (TWIST, first), cut),
    )
    length = clamp(where(upper, cut - gap, gap + span - cut) / span, 0.0, 1.0)
    middle = 0.5 - 0.5 * length
    inward, outward = middle - _GAUSS_3 * length, middle + _GAUSS_3 * length
    inner = exp(level + inward * (slope + inward * (bend + inward * twist))) * (5 / 18)
    outer = exp(level + outward * (slope + outward * (bend + outward * twist))) * (5 / 18)
    density = exp(level + middle * (slope + middle * (bend + middle * twist))) * (8 / 18) + inner + outer
    scale = _GAUSS_3 / density
    lean, reach = (outer - inner) * scale, length * span
    variance = ((outer + inner) * scale * _GAUSS_3 - lean * lean) * reach * reach
    return minimum(density * length, 0.9), (0.5 + lean) * reach, variance


@inline
def shares_above(shapes: Array, first: int, cut: Vector) -> tuple[Vector, Vector]:
    """The shares of number and mass above a depth, in as many bins as `cut` has lanes."""
    depth = load_like(shapes, (MEAN_DEPTH, first), cut)
    upper = cut < depth + 0.5 * load_like(shapes, (VARIANCE, first), cut)
    number, distance, variance = tail(shapes, first, cut, upper)
    mass = minimum(number * exp(depth - cut + where(upper, distance, -distance) + 0.5 * variance), 1.0)
    return where(upper, number, 1.0 - number), where(upper, mass, 1.0 - mass)
