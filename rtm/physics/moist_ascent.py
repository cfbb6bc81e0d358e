"""Where rising air condenses, and how buoyant it is."""

import math

from rtm.compute.jit import inline
from rtm.core.constants import AIR_HEAT_CAPACITY, AIR_MOLAR_MASS, GRAVITY, LATENT_HEAT, WATER_MOLAR_MASS
from rtm.physics.air import saturation_vapour_pressure


@inline
def rise_to_condensation(temperature: float, humidity: float) -> float:
    """[m]; Bolton (1980), equation 22."""
    saturated = 55 + 1 / (1 / (temperature - 55) - math.log(max(humidity, 0.01)) / 2840)
    return (temperature - saturated) * AIR_HEAT_CAPACITY / GRAVITY


@inline
def saturation_vapour(temperature: float, pressure: float) -> float:
    """[kg per kg of dry air]."""
    partial = min(saturation_vapour_pressure(temperature), 0.5 * pressure)
    return WATER_MOLAR_MASS / AIR_MOLAR_MASS * partial / (pressure - partial)


@inline
def moist_static_energy(temperature: float, height: float, vapour: float) -> float:
    """[J kg-1], which a rising parcel keeps."""
    return AIR_HEAT_CAPACITY * temperature + GRAVITY * height + LATENT_HEAT * vapour
