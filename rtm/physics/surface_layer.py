"""Resistances [s m-1] of the air between a reference height and the surface."""

from rtm.compute.arrays import Array
from rtm.compute.jit import inline
from rtm.compute.simd import minimum
from rtm.compute.simd_math import log
from rtm.core.constants import AIR_HEAT_CAPACITY, GRAVITY, VON_KARMAN
from rtm.physics.monin_obukhov import psi_heat

_SCHMIDT_OF_WATER = 1.5e-5 / 2.3e-5  # kinematic viscosity over the diffusivity of water vapour


@inline
def buoyancy_flux(heat_flux: float, temperature: float, density: float) -> float:
    """[m2 s-3], from the sensible heat flux [W m-2]."""
    return GRAVITY * heat_flux / (density * AIR_HEAT_CAPACITY * temperature)


@inline
def aerodynamic_resistance(
    height: float, roughness: float, friction_velocity: float, inverse_length: float
) -> float:
    """Monin-Obukhov similarity with the Businger-Dyer functions, which hold up to z / L = 1."""
    top = height + roughness
    inverse_length = minimum(inverse_length, 1 / top)
    correction = psi_heat(top * inverse_length) - psi_heat(roughness * inverse_length)
    return (log(top / roughness) - correction) / (VON_KARMAN * friction_velocity)


def laminar_factor(diffusivity_ratio: Array) -> Array:
    """A gas's quasi-laminar resistance times the friction velocity [1]."""
    return 5 * (_SCHMIDT_OF_WATER * diffusivity_ratio) ** (2 / 3)
