"""Moist air, clouds and sunshine, on arrays. Water is in kg per kg of dry air."""

from typing import Any

import numpy as np

from rtm.compute.jit import inline
from rtm.compute.simd import maximum
from rtm.core.constants import (
    AIR_HEAT_CAPACITY,
    AIR_MOLAR_MASS,
    DRY_AIR_GAS_CONSTANT,
    FREEZING_POINT,
    GRAVITY,
    WATER_MOLAR_MASS,
)
from rtm.physics.air import saturation_vapour_pressure

EPSILON = WATER_MOLAR_MASS / AIR_MOLAR_MASS
KAPPA = DRY_AIR_GAS_CONSTANT / AIR_HEAT_CAPACITY
DRY_LAPSE_RATE = GRAVITY / AIR_HEAT_CAPACITY  # K m-1
REFERENCE_PRESSURE = 1e5  # Pa, of potential temperature


@inline
def mixing_ratio(vapour_pressure: Any, pressure: Any) -> Any:
    return EPSILON * vapour_pressure / maximum(pressure - vapour_pressure, 0.5 * pressure)


@inline
def relative_humidity(temperature: Any, pressure: Any, vapour: Any) -> Any:
    """Over liquid water; not capped at 1."""
    return pressure * vapour / ((EPSILON + vapour) * saturation_vapour_pressure(temperature))


def dry_density(temperature: Any, pressure: Any, vapour: Any) -> Any:
    """Mass of dry air per volume of moist air [kg m-3]."""
    return pressure / (DRY_AIR_GAS_CONSTANT * temperature * (1 + vapour / EPSILON))


@inline
def virtual_potential_temperature(temperature: Any, pressure: Any, vapour: Any) -> Any:
    return temperature * (REFERENCE_PRESSURE / pressure) ** KAPPA * (1 + vapour / EPSILON) / (1 + vapour)


def standard_pressure_ratio(height: Any) -> Any:
    """Pressure over that at sea level in the US Standard Atmosphere; `height` in m."""
    troposphere = (1 - 2.25577e-5 * np.minimum(height, 11e3)) ** 5.25588
    return troposphere * np.exp(-np.maximum(height - 11e3, 0) / 6341.6)


def liquid_share(temperature: Any) -> Any:
    """Of condensate: all at 0 C and none at -23 C, quadratic between, as in ECMWF's IFS."""
    return np.clip((temperature - FREEZING_POINT + 23) / 23, 0, 1) ** 2


def cloud_fraction_xu_randall_1996(temperature: Any, pressure: Any, vapour: Any, condensate: Any) -> Any:
    """J. Atmos. Sci. 53, 3084."""
    humidity = np.minimum(relative_humidity(temperature, pressure, vapour), 1)
    deficit = (1 - humidity) * mixing_ratio(saturation_vapour_pressure(temperature), pressure)
    return humidity**0.25 * -np.expm1(-100 * condensate / np.maximum(deficit, 1e-10) ** 0.49)


def cloud_fraction_sundqvist_1989(humidity: Any, threshold: float = 0.85) -> Any:
    """From relative humidity alone; Mon. Wea. Rev. 117, 1641."""
    return 1 - np.sqrt(np.clip((1 - humidity) / (1 - threshold), 0, 1))


def clear_sky_haurwitz_1945(cos_zenith: Any) -> Any:
    """Sunshine on level ground [W m-2] at the mean distance from the sun; J. Meteor. 2, 154."""
    return 1098 * np.maximum(cos_zenith, 0) * np.exp(-0.057 / np.maximum(cos_zenith, 1e-3))


def cloud_transmission(water_path: Any) -> Any:
    """Of sunshine, through a water path [kg m-2] of 10 um drops: two streams, no absorption, g = 0.86."""
    optical_depth = 150 * water_path
    return 1 / (1 + 0.75 * (1 - 0.86) * optical_depth)


def standard_height(pressure_ratio: Any) -> Any:
    """The inverse of `standard_pressure_ratio`, below 11 km."""
    return (1 - pressure_ratio ** (1 / 5.25588)) / 2.25577e-5
