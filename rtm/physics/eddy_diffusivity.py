"""Vertical eddy diffusivity for heat and tracers [m2 s-1]."""

import math

from rtm.compute.jit import inline, pointwise
from rtm.core.constants import (
    AIR_HEAT_CAPACITY,
    DRY_AIR_GAS_CONSTANT,
    GRAVITY,
    LATENT_HEAT,
    VAPOUR_GAS_CONSTANT,
    VON_KARMAN,
)
from rtm.physics.monin_obukhov import inverse_obukhov_length

_SURFACE_LAYER = 0.1  # of the boundary layer's depth
_LEAST_PRANDTL = 0.4
_MIXING_LENGTH = 80.0  # m, far from the ground


@pointwise
@inline
def holtslag_boville_1993(
    height: float, depth: float, friction_velocity: float, buoyancy_flux: float
) -> float:
    """The profile k w z (1 - z/h)^2 in a boundary layer of this depth [m]; zero above it.

    Holtslag and Boville, J. Climate 6, 1825. `buoyancy_flux` is upward, in m2 s-3. There is no
    counter-gradient flux here, so its share of the Prandtl number is left out too; what remains is
    held above 0.4, so that w stays finite in free convection.
    """
    if height >= depth:
        return 0.0
    cubed = friction_velocity**3
    if buoyancy_flux > 0:
        momentum = (cubed + 15 * VON_KARMAN * min(height, _SURFACE_LAYER * depth) * buoyancy_flux) ** (1 / 3)
        velocity = momentum / max(math.sqrt(friction_velocity / momentum), _LEAST_PRANDTL)
    else:
        stability = height * inverse_obukhov_length(buoyancy_flux, friction_velocity)  # z / L
        velocity = friction_velocity / (1 + 5 * stability if stability < 1 else 5 + stability)
    return VON_KARMAN * velocity * height * (1 - height / depth) ** 2


@pointwise
@inline
def local_closure(height: float, shear_squared: float, stratification: float) -> float:
    """From the shear and the squared buoyancy frequency [s-2] at a height [m].

    The mixing length and the stability functions are those of CMAQ's ACM2 (Pleim 2007, J. Appl.
    Meteor. Climatol. 46, 1383, as revised for version 5.1).
    """
    length = 1 / (1 / (VON_KARMAN * height) + 1 / _MIXING_LENGTH)
    shear_squared += 1e-9
    if stratification < 0:
        return length**2 * math.sqrt(shear_squared - 25 * stratification)
    richardson = stratification / shear_squared
    damping = 1 / (1 + richardson * (10 + richardson * (50 + 5000 * richardson**2))) + 0.0012
    return length**2 * math.sqrt(shear_squared) * damping


@inline
def saturated_stratification(dry: float, temperature: float, vapour: float) -> float:
    """The squared buoyancy frequency [s-2] inside cloud, where rising air releases latent heat.

    Durran and Klemp (1982), J. Atmos. Sci. 39, 2152, in the form that ACM2 uses.
    """
    alpha = LATENT_HEAT * vapour / (DRY_AIR_GAS_CONSTANT * temperature)
    chi = LATENT_HEAT**2 * vapour / (AIR_HEAT_CAPACITY * VAPOUR_GAS_CONSTANT * temperature**2)
    return (1 + alpha) * (dry - GRAVITY**2 / (AIR_HEAT_CAPACITY * temperature) * (chi - alpha) / (1 + chi))
