"""Collection of particles by the surface.

Zhang, Gong, Padro and Barrie (2001), Atmos. Environ. 35, 549, and the same scheme with the coefficients that
Emerson et al. (2020), PNAS 117, 26076, fitted to flux measurements. Rebound acts at all sizes.
"""

import math

import numpy as np

from rtm.compute.arrays import Array
from rtm.compute.jit import inline
from rtm.compute.simd import Vector, sqrt
from rtm.compute.simd_math import exp, log
from rtm.core.constants import GRAVITY
from rtm.core.weather import LAND_USES

_GRASS, _SHRUBS = LAND_USES.index("grass"), LAND_USES.index("shrubs")

# In the order of LAND_USES: alpha, gamma, and the collector radius [mm] in leaf and out of it; 0 is smooth.
_LAND = np.array(
    [
        (1.0, 0.56, 2, 2),
        (0.6, 0.58, 5, 5),
        (1.1, 0.56, 2, 5),
        (0.8, 0.56, 5, 10),
        (0.8, 0.56, 5, 5),
        (1.2, 0.54, 2, 5),
        (1.2, 0.54, 2, 5),
        (50.0, 0.54, 0, 0),
        (50.0, 0.54, 0, 0),
        (1.3, 0.54, 10, 10),
        (2.0, 0.54, 10, 10),
        (50.0, 0.54, 0, 0),
        (100.0, 0.50, 0, 0),
        (100.0, 0.50, 0, 0),
        (1.5, 0.56, 10, 10),
    ]
)


def collector(scheme: str, land_use: int, in_leaf: bool) -> Array:
    """The constants of one surface, for `surface_conductance`."""
    if scheme == "emerson-2020":
        # As in GEOS-Chem, where it was fitted: grass counts as shrubs, and the five seasons are averaged.
        alpha, gamma, leafy, bare = _LAND[_SHRUBS if land_use == _GRASS else land_use]
        radius = 1e-3 * (3 * leafy + 2 * bare) / 5
    else:
        alpha, gamma, leafy, bare = _LAND[land_use]
        radius = 1e-3 * (leafy if in_leaf else bare)
    # A factor and a power for each of diffusion, impaction and interception.
    fits = {"zhang-2001": (1, gamma, 1, 2, 0.5, 2), "emerson-2020": (0.2, 2 / 3, 0.4, 1.7, 2.5, 0.8)}
    return np.array([alpha, radius, *fits[scheme]])


@inline
def surface_conductance(
    collector: Array,
    log_diameter: Vector,
    log_schmidt: Vector,
    settling: Vector,
    friction_velocity: float,
    kinematic_viscosity: float,
    wet: bool,
) -> Vector:
    """1 / r_s [m s-1], from ln of the wet diameter [m], ln of the Schmidt number and the fall speed [m s-1]."""
    alpha, radius = collector[0], collector[1]
    efficiency = collector[2] * exp(log_schmidt * -collector[3])
    if radius > 0:
        stokes = settling * (friction_velocity / (GRAVITY * radius))
        efficiency += collector[6] * exp((log_diameter - math.log(radius)) * collector[7])
    else:
        stokes = settling * (friction_velocity**2 / (GRAVITY * kinematic_viscosity))
    efficiency += collector[4] * exp(log(stokes / (alpha + stokes)) * collector[5])
    if not wet:
        efficiency *= exp(-sqrt(stokes))
    return efficiency * (3 * friction_velocity)
