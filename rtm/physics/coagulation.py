"""Brownian coagulation by Fuchs (1964), as in table 13.1 of Seinfeld and Pandis (2006). Values are vectors."""

import math

import numpy as np
from numpy.typing import ArrayLike

from rtm.compute.arrays import Array
from rtm.compute.jit import inline, routine
from rtm.compute.simd import Vector, maximum, sqrt
from rtm.compute.simd_math import rough_inverse, rough_inverse_root
from rtm.core.constants import BOLTZMANN
from rtm.physics import air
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
    The mean of mass^p is 1 + p (p - 1) variance / 2, with p = 2/3 for area, -1/2 for speed, and about -0.6 for
    diffusivity.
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


def brownian_kernel(
    diameter: ArrayLike, other: ArrayLike, temperature: float, pressure: float, density: float = 1400.0
) -> Array:
    """The model's kernel [m3 s-1] for two spheres, from m, K, Pa and kg m-3. Arrays of diameters broadcast."""
    medium = temperature, air.viscosity(temperature), air.mean_free_path(temperature, pressure)
    sizes = (np.asarray(size, float) for size in (diameter, other))
    return (
        2
        * math.pi
        * fuchs_1964(*(brownian_motion(d, density * math.pi / 6 * d**3, 0.0, *medium) for d in sizes))
    )
