"""Properties of air."""

from typing import Any

import numpy as np

from rtm.compute.jit import inline
from rtm.core.constants import AIR_MOLAR_MASS, FREEZING_POINT, GAS_CONSTANT


@inline
def viscosity(temperature: Any) -> Any:
    """Dynamic viscosity [Pa s], by Sutherland's law."""
    return 1.458e-6 * temperature * np.sqrt(temperature) / (temperature + 110.4)


@inline
def mean_free_path(temperature: Any, pressure: Any) -> Any:
    """Of air molecules [m]."""
    slowness = np.sqrt(8 * AIR_MOLAR_MASS / (np.pi * GAS_CONSTANT * temperature))
    return 2 * viscosity(temperature) / (pressure * slowness)


@inline
def saturation_vapour_pressure(temperature: Any) -> Any:
    """Over liquid water [Pa]; Bolton (1980)."""
    return 611.2 * np.exp(17.67 * (temperature - FREEZING_POINT) / (temperature - 29.65))
