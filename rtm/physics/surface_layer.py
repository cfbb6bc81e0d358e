"""Resistances [s m-1] of the air between a reference height and the surface."""

import math

from rtm.compute.arrays import Array
from rtm.compute.jit import inline
from rtm.core.constants import AIR_HEAT_CAPACITY, GRAVITY, VON_KARMAN

_SCHMIDT_OF_WATER = 1.5e-5 / 2.3e-5  # kinematic viscosity over the diffusivity of water vapour


@inline
def inverse_obukhov_length(
    heat_flux: float, friction_velocity: float, temperature: float, density: float
) -> float:
    """[m-1]; negative when the sensible heat flux [W m-2] is upward."""
    buoyancy_flux = GRAVITY * heat_flux / (density * AIR_HEAT_CAPACITY * temperature)
    return -VON_KARMAN * buoyancy_flux / friction_velocity**3


@inline
def aerodynamic_resistance(
    height: float, roughness: float, friction_velocity: float, inverse_length: float
) -> float:
    """Monin-Obukhov similarity with the Businger-Dyer functions, which hold up to z / L = 1."""
    top = height + roughness
    inverse_length = min(inverse_length, 1 / top)
    correction = _heat_correction(top * inverse_length) - _heat_correction(roughness * inverse_length)
    return (math.log(top / roughness) - correction) / (VON_KARMAN * friction_velocity)


@inline
def _heat_correction(stability: float) -> float:
    return -5 * stability if stability >= 0 else 2 * math.log(0.5 + 0.5 * math.sqrt(1 - 16 * stability))


def laminar_factor(diffusivity_ratio: Array) -> Array:
    """A gas's quasi-laminar resistance times the friction velocity [1]."""
    return 5 * (_SCHMIDT_OF_WATER * diffusivity_ratio) ** (2 / 3)
