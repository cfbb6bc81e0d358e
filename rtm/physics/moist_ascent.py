"""Where rising air condenses, and how buoyant it is."""

import math

from rtm.compute.jit import inline, pointwise
from rtm.core.constants import AIR_HEAT_CAPACITY, GRAVITY, LATENT_HEAT


@pointwise
@inline
def rise_to_condensation(temperature: float, humidity: float) -> float:
    """[m]; Bolton (1980), equation 22."""
    saturated = 55 + 1 / (1 / (temperature - 55) - math.log(max(humidity, 0.01)) / 2840)
    return (temperature - saturated) * AIR_HEAT_CAPACITY / GRAVITY


@inline
def moist_static_energy(temperature: float, height: float, vapour: float) -> float:
    """[J kg-1], which a rising parcel keeps."""
    return AIR_HEAT_CAPACITY * temperature + GRAVITY * height + LATENT_HEAT * vapour
