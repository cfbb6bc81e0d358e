"""Hydrolysis of N2O5 on wet particles: Riemer et al. (2003), J. Geophys. Res. 108, 4144. Bins are in lanes."""

import math

from rtm.compute.jit import inline
from rtm.compute.simd import Vector
from rtm.core.constants import FREEZING_POINT, GAS_CONSTANT

_ON_SULFATE, _ON_NITRATE = 0.02, 0.002
_DIFFUSIVITY = 1e-5  # m2 s-1 at 0 degC and 1 atm, as in CMAQ
_SPEED = math.sqrt(8 * GAS_CONSTANT * FREEZING_POINT / (math.pi * 0.108))  # m s-1 at 0 degC


@inline
def probability(sulfate: Vector, nitrate: Vector) -> Vector:
    """Of reaction at a collision, by the mass share of nitrate. The amounts are in moles."""
    nitrate = nitrate * (62.00 / 96.06)
    return _ON_SULFATE - (_ON_SULFATE - _ON_NITRATE) * nitrate / (sulfate + nitrate + 1e-30)


@inline
def uptake(
    diameter: Vector, probability: Vector, faster: float, more_diffusive: float, unit: float
) -> Vector:
    """Air cleared by one particle [m3 s-1] times `unit`, from its wet diameter [m].

    `faster` and `more_diffusive` give the molecules' speed and diffusivity over those at 0 degC and 1 atm.
    """
    resistance = diameter * probability * (0.5 / (_DIFFUSIVITY * more_diffusive)) + 4 / (_SPEED * faster)
    return (math.pi * unit) * diameter * diameter * probability / resistance
