"""Hydrolysis of N2O5 on wet particles: Riemer et al. (2003), J. Geophys. Res. 108, 4144. Bins are in lanes."""

import math

from rtm.compute.jit import inline
from rtm.compute.simd import Vector
from rtm.core.constants import FREEZING_POINT, STANDARD_PRESSURE
from rtm.physics.condensation import fuller_diffusivity, mean_speed

_ON_SULFATE, _ON_NITRATE = 0.02, 0.002
_MOLAR_MASS = 0.108  # kg mol-1
_FULLER = 1e-5 * STANDARD_PRESSURE / FREEZING_POINT**1.75  # 1e-5 m2 s-1 at 0 degC and 1 atm, as in CMAQ


@inline
def probability(sulfate: Vector, nitrate: Vector) -> Vector:
    """Of reaction at a collision, from the masses of the two."""
    return _ON_SULFATE - (_ON_SULFATE - _ON_NITRATE) * nitrate / (sulfate + nitrate + 1e-30)


@inline
def uptake(diameter: Vector, probability: Vector, temperature: float, pressure: float) -> Vector:
    """Air cleared by one particle [m3 s-1], from its wet diameter [m]."""
    diffusivity, speed = (
        fuller_diffusivity(_FULLER, temperature, pressure),
        mean_speed(_MOLAR_MASS, temperature),
    )
    return (
        math.pi
        * diameter
        * diameter
        * probability
        / (diameter * probability * (0.5 / diffusivity) + 4 / speed)
    )
