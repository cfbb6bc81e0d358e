"""Brownian coagulation by Fuchs (1964), as in table 13.1 of Seinfeld and Pandis (2006). Values are vectors."""

import math

from rtm.compute.jit import inline, routine
from rtm.compute.simd import Vector, maximum, sqrt
from rtm.compute.simd_math import rough_inverse, rough_inverse_root
from rtm.core.constants import BOLTZMANN
from rtm.physics.particle_motion import brownian_diffusivity, mobility

# Diameter [m], diffusivity [m2 s-1], and the squares of the mean speed [m s-1] and of twice Fuchs' distance g [m].
Motion = tuple[Vector, Vector, Vector, Vector]


@routine
def brownian_motion(
    diameter: Vector, mass: Vector, variance: Vector, temperature: float, viscosity: float, free_path: float
) -> Motion:
    """What the kernel needs to know of particles, whose diameter and mass include their water.

    `variance` is that of ln(mass) about the mean mass. Each quantity is averaged over that spread in
    the form in which it governs the kernel: area for the collector, speed and diffusivity for the collected.
    """
    diffusivity = brownian_diffusivity(mobility(diameter, viscosity, free_path), temperature)
    diffusivity *= 1.0 + 0.5 * variance
    slowness = sqrt(mass * (math.pi / (8 * BOLTZMANN * temperature))) * (
        1.0 - variance * (0.375 - 0.14 * variance)
    )
    path = maximum(diffusivity * (8 / math.pi) * slowness / diameter, 1e-4)  # over the diameter
    plus, square = 1.0 + path, 1.0 + path * path
    distance = diameter * ((plus * plus * plus - square * sqrt(square)) / (3.0 * path) - 1.0)
    squared = maximum(4.0 * distance * distance, 1e-30)  # it can round to zero, which has no inverse root
    return diameter * (1.0 - variance * (1 / 18)), diffusivity, 1.0 / (slowness * slowness), squared


@inline
def fuchs_1964(one: Motion, other: Motion) -> Vector:
    """The kernel [m3 s-1] over 2 pi, to about 1e-4. One of the two may hold scalars."""
    diameter, speeds, distances = one[0] + other[0], one[2] + other[2], one[3] + other[3]
    swept = diameter * diameter * (speeds * rough_inverse_root(speeds))
    diffused = (one[1] + other[1]) * (diameter + distances * rough_inverse_root(distances))
    return diffused * (swept * rough_inverse(swept + 8.0 * diffused))
