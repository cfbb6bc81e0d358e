"""Sunlight in a column: delta-Eddington layers (Joseph et al. 1976; Toon et al. 1989), joined by adding.

The 16 wavelength bands lie across the lanes of a float32 vector. Levels count from the top down, and
layer i lies under level i. The direct beam follows its path through spherical shells.
"""

import math

from rtm.compute.arrays import Array
from rtm.compute.jit import inline, routine
from rtm.compute.simd import LANES32, Vector, load, maximum, minimum, sqrt, store, where
from rtm.compute.simd_math import exp
from rtm.core.constants import EARTH_RADIUS

# Rows of `optics[row, level, band]`.
DEPTH, SCATTERING, ASYMMETRY, GAMMA1, GAMMA2, REFLECTED, TRANSMITTED, BOUNCES, ALBEDO = range(9)
SLANT, SOURCE_UP, SOURCE_DOWN, ACTINIC = range(9, 13)
OPTICS_ROWS = 13
# Rows of `shells[row, level]`: metres above sea level, and a ray's path through a layer over its depth.
HEIGHT, STRETCH = range(2)

DARK = 60.0  # an optical path that no light passes
SUN_RADIUS = 4.65e-3  # rad
MOST_SCATTERING = 0.99999  # the formulas divide by zero without any absorption


@inline
def set_layer(optics: Array, layer: int, absorbing: Vector, scattering: Vector, forward: Vector) -> None:
    """From optical depths; `forward` is the scattering one weighted by each part's asymmetry factor."""
    scattering = maximum(scattering, 1e-7)
    asymmetry = forward / scattering
    scattering *= 1.0 - asymmetry * asymmetry  # the forward peak counts as unscattered
    g = asymmetry / (1.0 + asymmetry)
    depth = absorbing + scattering
    albedo = minimum(scattering / depth, MOST_SCATTERING)
    gamma1 = 0.25 * (7.0 - albedo * (4.0 + 3.0 * g))
    gamma2 = 0.25 * (albedo * (4.0 - 3.0 * g) - 1.0)
    k = sqrt((gamma1 - gamma2) * (gamma1 + gamma2))
    decay = exp(-k * depth)
    scale = 1.0 / (k + gamma1 + (k - gamma1) * decay * decay)
    store(optics, (DEPTH, layer, 0), depth)
    store(optics, (SCATTERING, layer, 0), albedo)
    store(optics, (ASYMMETRY, layer, 0), g)
    store(optics, (GAMMA1, layer, 0), gamma1)
    store(optics, (GAMMA2, layer, 0), gamma2)
    store(optics, (REFLECTED, layer, 0), gamma2 * (1.0 - decay * decay) * scale)
    store(optics, (TRANSMITTED, layer, 0), 2.0 * k * decay * scale)


@routine
def add_layers(optics: Array, layers: int, ground: Vector) -> None:
    """The albedo of all that lies under each level, which does not depend on the sun."""
    albedo = ground
    store(optics, (ALBEDO, layers, 0), albedo)
    for layer in range(layers - 1, -1, -1):
        reflected, transmitted = load(optics, (REFLECTED, layer, 0)), load(optics, (TRANSMITTED, layer, 0))
        bounces = 1.0 / (1.0 - reflected * albedo)
        albedo = reflected + transmitted * transmitted * albedo * bounces
        store(optics, (BOUNCES, layer, 0), bounces)
        store(optics, (ALBEDO, layer, 0), albedo)


@routine
def _slant_paths(optics: Array, shells: Array, layers: int, cosine: float) -> None:
    """The optical path from the sun to each level. In twilight it dips under the level and rises again."""
    store(optics, (SLANT, 0, 0), 0.0)
    zero = load(optics, (SLANT, 0, 0))
    for level in range(1, layers + 1):
        height, crossed = shells[HEIGHT, level], level if cosine >= 0 else layers
        # Squared distances along the ray, from the point at which it is nearest to the Earth's centre.
        own = ((EARTH_RADIUS + height) * cosine) ** 2
        for first in range(0, crossed, LANES32):
            top, bottom = load(shells, (HEIGHT, first)), load(shells, (HEIGHT, first + 1))
            upper = sqrt(maximum(own + (top - height) * (top + height + 2 * EARTH_RADIUS), 0.0))
            lower = sqrt(maximum(own + (bottom - height) * (bottom + height + 2 * EARTH_RADIUS), 0.0))
            turns = (lower == 0.0) & (bottom < height)
            # The small lengths that are added allow for a layer with no depth.
            stretch = where(turns, upper, top + bottom + 2 * EARTH_RADIUS)
            store(shells, (STRETCH, first), stretch / where(turns, top - bottom + 1.0, upper + lower + 100.0))
        path = zero
        for layer in range(level):
            path += load(optics, (DEPTH, layer, 0)) * shells[STRETCH, layer]
        for layer in range(level, crossed):
            path += load(optics, (DEPTH, layer, 0)) * (2 * shells[STRETCH, layer])
        ground = shells[HEIGHT, layers]
        if cosine < SUN_RADIUS:
            horizon = -math.sqrt(max(height - ground, 0.0) * (height + ground + 2 * EARTH_RADIUS))
            risen = (cosine - horizon / (EARTH_RADIUS + height)) / SUN_RADIUS
            path += -math.log(_visible_share(risen)) if risen > -1 else DARK
        store(optics, (SLANT, level, 0), minimum(path, DARK))


@inline
def _visible_share(risen: float) -> float:
    """Of the sun's disc, whose centre is `risen` of its radii above the horizon."""
    x = min(risen, 1.0)
    return max(0.5 + (math.asin(x) + x * math.sqrt(1 - x * x)) / math.pi, 1e-20)


@routine
def actinic_flux(optics: Array, shells: Array, layers: int, cosine: float) -> None:
    """Fill optics[ACTINIC] with the light from all directions at each level, over that outside the air."""
    _slant_paths(optics, shells, layers, cosine)
    upward = load(optics, (ALBEDO, layers, 0)) * max(cosine, 0.0) * exp(-load(optics, (SLANT, layers, 0)))
    store(optics, (SOURCE_UP, layers, 0), upward)
    store(optics, (ACTINIC, layers, 0), exp(-load(optics, (SLANT, layers, 0))))
    for layer in range(layers - 1, -1, -1):
        up, down = _scattered_beam(optics, layer, max(cosine, 0.0))
        reflected, transmitted = load(optics, (REFLECTED, layer, 0)), load(optics, (TRANSMITTED, layer, 0))
        bounces = load(optics, (BOUNCES, layer, 0))
        store(optics, (SOURCE_DOWN, layer, 0), (down + reflected * upward) * bounces)
        upward = up + transmitted * bounces * (upward + load(optics, (ALBEDO, layer + 1, 0)) * down)
        store(optics, (SOURCE_UP, layer, 0), upward)

    downward = load(optics, (SLANT, 0, 0))  # zero
    for level in range(layers + 1):
        diffuse = downward * (1.0 + load(optics, (ALBEDO, level, 0))) + load(optics, (SOURCE_UP, level, 0))
        store(optics, (ACTINIC, level, 0), maximum(load(optics, (ACTINIC, level, 0)) + 2.0 * diffuse, 0.0))
        downward *= load(optics, (TRANSMITTED, level, 0)) * load(optics, (BOUNCES, level, 0))
        downward += load(optics, (SOURCE_DOWN, level, 0))


@inline
def _scattered_beam(optics: Array, layer: int, cosine: float) -> tuple[Vector, Vector]:
    """The diffuse light that the beam sends out of a layer's top and bottom. Also stores the beam."""
    depth, slant = load(optics, (DEPTH, layer, 0)), load(optics, (SLANT, layer, 0))
    gamma1, gamma2 = load(optics, (GAMMA1, layer, 0)), load(optics, (GAMMA2, layer, 0))
    gamma3 = 0.5 - 0.75 * cosine * load(optics, (ASYMMETRY, layer, 0))
    gamma4 = 1.0 - gamma3
    k_squared = (gamma1 - gamma2) * (gamma1 + gamma2)
    # Where the beam is spent, `slant` has stopped growing, but the beam still fades as fast.
    secant = (load(optics, (SLANT, layer + 1, 0)) - slant) / depth
    secant = where(slant + secant * depth < 0.99 * DARK, secant, maximum(secant, 1.0 / max(cosine, 0.02)))
    # The particular solution is singular where the beam fades exactly as diffuse light does.
    secant = where(abs(k_squared - secant * secant) < 1e-3 * k_squared, 1.002 * secant, secant)
    top, bottom = exp(-slant), exp(-slant - secant * depth)
    store(optics, (ACTINIC, layer, 0), top)
    scale = load(optics, (SCATTERING, layer, 0)) / (k_squared - secant * secant)
    up = scale * ((gamma1 - secant) * gamma3 + gamma2 * gamma4)
    down = scale * ((gamma1 + secant) * gamma4 + gamma2 * gamma3)
    reflected, transmitted = load(optics, (REFLECTED, layer, 0)), load(optics, (TRANSMITTED, layer, 0))
    return (
        up * (top - transmitted * bottom) - reflected * down * top,
        down * (bottom - transmitted * top) - reflected * up * bottom,
    )
