"""Peak supersaturation at the base of a cloud, for particles in bins.

Population splitting: Nenes and Seinfeld (2003), J. Geophys. Res. 108, 4415, as revised by Morales Betancourt
and Nenes (2014), Geosci. Model Dev. 7, 2345. At the peak, droplets take up vapour as fast as the rising air
frees it. Supersaturations are fractions; the accommodation coefficient of water is 1.
"""

import math
from typing import NamedTuple

from rtm.compute.jit import inline, pointwise, routine
from rtm.compute.simd import Vector, sqrt
from rtm.core.constants import (
    AIR_HEAT_CAPACITY,
    AIR_MOLAR_MASS,
    DRY_AIR_GAS_CONSTANT,
    FREEZING_POINT,
    GRAVITY,
    LATENT_HEAT,
    STANDARD_PRESSURE,
    VAPOUR_GAS_CONSTANT,
    WATER_DENSITY,
    WATER_MOLAR_MASS,
)
from rtm.physics.air import saturation_vapour_pressure
from rtm.physics.koehler import kelvin_diameter

_GROWING_DROPLETS = 0.207683e-6, 5e-6  # m, the diameters over which the diffusivity is averaged


class Ascent(NamedTuple):
    kelvin: float  # m, A in exp(A / D)
    growth: float  # m; a droplet formed at s_c has a diameter of this times sqrt(s^2 - s_c^2) at the peak
    demand: float  # m kg-1; the peak is where s times the sum of the droplets' diameters reaches this


@pointwise
@routine
def ascent(temperature: float, pressure: float, updraft: float) -> Ascent:
    """From K, Pa and m s-1."""
    saturation = saturation_vapour_pressure(temperature)
    heat = LATENT_HEAT / (VAPOUR_GAS_CONSTANT * temperature)
    forcing = updraft * GRAVITY / temperature * (heat / AIR_HEAT_CAPACITY - 1 / DRY_AIR_GAS_CONSTANT)  # s-1
    drying = pressure * AIR_MOLAR_MASS / (saturation * WATER_MOLAR_MASS)
    drying += heat * LATENT_HEAT / (AIR_HEAT_CAPACITY * temperature)

    diffusivity = 0.211e-4 * (STANDARD_PRESSURE / pressure) * (temperature / FREEZING_POINT) ** 1.94
    jump = 2 * diffusivity * math.sqrt(2 * math.pi / (VAPOUR_GAS_CONSTANT * temperature))
    small, large = _GROWING_DROPLETS
    diffusivity *= 1 - jump / (large - small) * math.log((large + jump) / (small + jump))
    conductivity = 1e-3 * (4.39 + 0.071 * temperature)  # W m-1 K-1
    resistance = VAPOUR_GAS_CONSTANT * temperature / (saturation * diffusivity)
    resistance += LATENT_HEAT * (heat - 1) / (conductivity * temperature)
    rate = 4 / (WATER_DENSITY * resistance)  # D dD/dt per supersaturation, m2 s-1
    demand = 2 * forcing / (math.pi * drying * WATER_DENSITY * rate)
    return Ascent(kelvin_diameter(temperature), math.sqrt(rate / forcing), demand)


@pointwise
@inline
def population_splits(air: Ascent, peak: float) -> tuple[float, float]:
    """Critical supersaturations between which droplets grow far beyond their critical size.

    Below the first they are too large to reach it in time, and above the second they stay near it.
    """
    threshold = math.sqrt(4 / 3 * air.kelvin / air.growth)
    if peak > threshold:
        root = math.sqrt(1 - (threshold / peak) ** 4)
        return peak * math.sqrt(0.5 - 0.5 * root), peak * math.sqrt(0.5 + 0.5 * root)
    split = peak * min(math.sqrt(0.5) + 2e7 / 3 * air.kelvin * (peak**-0.3824 - threshold**-0.3824), 1.0)
    return split, split


@inline
def critical_supersaturations(diameter: Vector, kappa: Vector, kelvin: float) -> Vector:
    """Joins the limits of kappa-Koehler theory for soluble and for insoluble, wettable particles.

    With x the dry diameter over A, these are 1 / sqrt(27/4 kappa x^3) and 1 / x. The last term bridges them. Its 2.3
    and 8 are fitted to `koehler.critical_supersaturation`, which it meets within 3 % below a supersaturation of 2 %.
    """
    size = diameter * (1 / kelvin)
    solute = kappa * size
    return 1.0 / (size * sqrt(1.0 + 6.75 * solute + 2.3 * sqrt(solute) / (1.0 + 8.0 * solute)))
