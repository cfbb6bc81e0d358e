"""Monin-Obukhov similarity and the depth of the boundary layer, on arrays of columns."""

from typing import Any, NamedTuple

import numpy as np

from rtm.compute.arrays import Array
from rtm.compute.jit import inline
from rtm.compute.simd import maximum, minimum, sqrt
from rtm.compute.simd_math import log
from rtm.core.constants import GRAVITY, VON_KARMAN

SCREEN_HEIGHT = 2.0  # m
_LEAST_WIND = 0.5  # m s-1: gusts remain when the mean wind dies
_STABILITY_RANGE = (-10.0, 1.0)  # of z / L
_ITERATIONS = 12
_CRITICAL_RICHARDSON = 0.25


@inline
def inverse_obukhov_length(buoyancy_flux: Any, friction_velocity: Any) -> Any:
    """[m-1]; negative when the buoyancy flux [m2 s-3] is upward."""
    return -VON_KARMAN * buoyancy_flux / (friction_velocity * friction_velocity * friction_velocity)


@inline
def psi_heat(stability: Any) -> Any:
    """Of z / L: the Businger-Dyer profile as integrated by Paulson (1970)."""
    return 2 * log(0.5 + 0.5 * sqrt(1 - 16 * minimum(stability, 0.0))) - 5 * maximum(stability, 0.0)


def psi_momentum(stability: Any) -> Any:
    """The same for the wind."""
    x = (1 - 16 * np.minimum(stability, 0)) ** 0.25
    unstable = np.log((1 + x**2) / 2) + 2 * np.log((1 + x) / 2) - 2 * np.arctan(x) + np.pi / 2
    return unstable - 5 * np.maximum(stability, 0)


def profile(upper: Any, lower: Any, inverse_length: Any, heat: bool = False) -> Any:
    """The change between two heights [m] in wind over u*, or in potential temperature over theta*."""
    psi = psi_heat if heat else psi_momentum
    correction = psi(lower * inverse_length) - psi(upper * inverse_length)
    return (np.log(upper / lower) + correction) / VON_KARMAN


class SurfaceLayer(NamedTuple):
    friction_velocity: Array  # m s-1
    heat_flux: Array  # K m s-1, upward
    inverse_length: Array  # m-1, of Obukhov


def surface_layer(
    height: Array,
    wind: Array,
    temperature: Array,
    roughness: Array,
    *,
    friction_velocity: Array | None = None,
    heat_flux: Array | None = None,
    warming: Array | None = None,
) -> SurfaceLayer:
    """Solve for what is not given, from the wind at a height.

    Give `heat_flux` [K m s-1] or `warming`, the rise in potential temperature from 2 m to that height.
    """
    inverse_length = np.zeros_like(wind)
    wind, roughness = np.maximum(wind, _LEAST_WIND), np.minimum(roughness, height / 5)
    for _ in range(_ITERATIONS):
        if friction_velocity is None:
            velocity = wind / profile(height, roughness, inverse_length)
        else:
            velocity = np.maximum(friction_velocity, 0.01)
        flux: Any = heat_flux
        if warming is not None:
            upper = np.maximum(height, 2 * SCREEN_HEIGHT)
            flux = -velocity * warming / profile(upper, SCREEN_HEIGHT, inverse_length, heat=True)
        stability = height * inverse_obukhov_length(GRAVITY * flux / temperature, velocity)
        inverse_length = np.clip(stability, *_STABILITY_RANGE) / height
    return SurfaceLayer(velocity, flux, inverse_length)


def depth_vogelezang_holtslag_1996(
    height: Array, theta: Array, wind_x: Array, wind_y: Array, friction_velocity: Array, heat_flux: Array
) -> Array:
    """Where the bulk Richardson number, counted from the lowest level, first reaches 0.25 [m].

    Boundary-Layer Meteorol. 81, 245. Profiles are [y, x, z], and `theta` is the virtual potential
    temperature. `heat_flux` [K m s-1] warms the rising air by Troen and Mahrt's (1986) excess.
    """
    if height.shape[-1] == 1:
        return height[..., 0]
    shear = (wind_x - wind_x[..., :1]) ** 2 + (wind_y - wind_y[..., :1]) ** 2
    scale = GRAVITY * (height - height[..., :1]) / theta[..., :1]
    scale /= shear + 100 * friction_velocity[..., None] ** 2 + 1e-6
    first_guess = _crossing(height, scale * (theta - theta[..., :1]))
    heating = np.maximum(heat_flux, 0)
    velocity = np.cbrt(friction_velocity**3 + 0.6 * GRAVITY * heating * first_guess / theta[..., 0] + 1e-9)
    # The lowest level is already inside the warm surface layer, so only part of the excess is added.
    excess = np.minimum(0.5 * 8.5 * heating / velocity, 1.0)
    return _crossing(height, scale * (theta - (theta[..., 0] + excess)[..., None]))


def _crossing(height: Array, richardson: Array) -> Array:
    above = richardson >= _CRITICAL_RICHARDSON
    level = np.maximum(above.argmax(axis=-1), 1)[..., None]
    low, high, z_low, z_high = (
        np.take_along_axis(field, level - down, -1)[..., 0]
        for field in (richardson, height)
        for down in (1, 0)
    )
    share = (_CRITICAL_RICHARDSON - low) / np.maximum(high - low, 1e-12)
    return np.where(above.any(axis=-1), z_low + share * (z_high - z_low), height[..., -1])
