"""Activation of particles to cloud droplets, by Koehler theory.

Supersaturations are fractions, diameters are dry [m], and temperatures are in K.
"""

from typing import Any

import numpy as np

from rtm.compute.jit import inline
from rtm.compute.simd import sqrt
from rtm.core.constants import GAS_CONSTANT, WATER_DENSITY, WATER_MOLAR_MASS, WATER_SURFACE_TENSION


@inline
def kelvin_diameter(temperature: Any, surface_tension: Any = WATER_SURFACE_TENSION) -> Any:
    """A [m] in the Kelvin factor exp(A / D). Published kappas presume the default surface tension."""
    return 4 * WATER_MOLAR_MASS / (GAS_CONSTANT * WATER_DENSITY) * surface_tension / temperature


@inline
def critical_volume(supersaturation: Any, kappa: Any, temperature: Any) -> Any:
    """Dry volume [m3] of the smallest particle that activates; Petters and Kreidenweis (2007).

    With w volumes of water to one of solute, ln S = A / D - ln(1 + kappa / w). Writing the logarithm
    as kappa / (w + kappa / 2) gives the maximum in closed form for any kappa from 0 to 2, within
    0.01 % in diameter up to a supersaturation of 5 %. The usual 4 A^3 / (27 kappa s^2) fails as kappa nears 0.
    """
    ln_s, offset, root_kappa = np.log1p(supersaturation), 1 - 0.5 * kappa, sqrt(kappa)
    root = (root_kappa + sqrt(kappa + 3 * ln_s * offset)) * (1 / ln_s)
    shrinkage = 1 / (root_kappa * root + offset)  # dry volume over wet volume
    scale = kelvin_diameter(temperature) / 3 * root * root * shrinkage
    return np.pi / 6 * scale * scale * scale * shrinkage


@inline
def critical_diameter(supersaturation: Any, kappa: Any, temperature: Any) -> Any:
    """Of the smallest particle that activates; see `critical_volume`."""
    return np.cbrt(6 / np.pi * critical_volume(supersaturation, kappa, temperature))


@inline
def critical_supersaturation(diameter: Any, kappa: Any, temperature: Any) -> Any:
    """The maximum of the kappa-Koehler curve; Petters and Kreidenweis (2007), equation 6."""
    curvature = kelvin_diameter(temperature) / diameter
    solute = np.maximum(kappa, 1e-30)
    scale = 3 * solute / curvature
    water = np.sqrt(scale) * (1 + scale)  # over the dry volume; right for very large and very small kappa
    for _ in range(6):  # the curve is flat at its maximum, so an error here hardly shows
        water = np.sqrt(0.25 * solute * solute + scale * np.cbrt(1 + water) ** 4) - 0.5 * solute
    return np.expm1(curvature / np.cbrt(1 + water) - np.log1p(solute / water))


@inline
def surface_tension_facchini_1999(carbon: Any, temperature: Any) -> Any:
    """Of a droplet with dissolved organic carbon [mol m-3], in N m-1; Sotiropoulou et al. (2006), equation 20.

    The fit has no lower limit, so it is held at 0.03 N m-1, about that of a pure organic liquid.
    """
    return np.maximum(0.0728 - 0.0187e-3 * temperature * np.log1p(0.62814 * carbon), 0.03)


@inline
def critical_volume_sotiropoulou_2006(
    supersaturation: Any, solute: Any, carbon: Any, temperature: Any
) -> Any:
    """Dry volume [m3] of the smallest particle that activates, by that paper's equations 18 and 20.

    solute: ions and molecules that dissolve [mol per m3 of dry particle]
    carbon: dissolved organic carbon that lowers the surface tension [mol per m3 of dry particle]

    The surface tension is that of the critical droplet, which is 2 B / (s d^3) times the dry volume.
    """
    kappa = np.maximum(solute * (WATER_MOLAR_MASS / WATER_DENSITY), 1e-30)  # the paper's B / d^3
    tension = surface_tension_facchini_1999(carbon * supersaturation / (2 * kappa), temperature)
    return np.pi / 6 * 4 * kelvin_diameter(temperature, tension) ** 3 / (27 * kappa * supersaturation**2)
