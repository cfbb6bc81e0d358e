"""How spheres settle and diffuse in air. Diameters [m] are vector values, with a bin in each lane."""

import math

from rtm.compute.jit import inline
from rtm.compute.simd import Vector
from rtm.compute.simd_math import exp
from rtm.core.constants import BOLTZMANN, GRAVITY


@inline
def mobility(diameter: Vector, viscosity: float, free_path: float) -> Vector:
    """Speed per unit force [s kg-1]: Stokes's law with Cunningham's slip correction."""
    inverse = 1.0 / diameter
    slip = 1.0 + inverse * (2 * free_path) * (1.257 + 0.4 * exp(diameter * (-0.55 / free_path)))
    return slip * inverse * (1 / (3 * math.pi * viscosity))


@inline
def settling_velocity(mass: Vector, mobility: Vector) -> Vector:
    """[m s-1], from the mass [kg] with its water."""
    return mass * mobility * GRAVITY


@inline
def brownian_diffusivity(mobility: Vector, temperature: float) -> Vector:
    """[m2 s-1]."""
    return mobility * (BOLTZMANN * temperature)
