"""Rates [s-1] at which clouds and falling rain or snow collect gases and particles.

Precipitation is in kg m-2 s-1, and is the rate where it falls rather than the mean over a cell.
"""

import math

from rtm.compute.jit import inline, pointwise
from rtm.compute.simd import Vector, maximum, minimum, sqrt
from rtm.compute.simd_math import exp, log
from rtm.core.constants import HOUR, WATER_DENSITY

STRONG_ACID = 1e10  # M atm-1; gases with a greater effective Henry's constant stick to ice

_LN10 = math.log(10)
_LIGHT_RAIN, _HEAVY_RAIN, _LIGHT_SNOW = 0.4, 20.0, 0.1  # mm h-1; the fits hold within these

# Laakso's polynomial in 1 / log10(d). Its terms nearly cancel, so for float32 it is expanded about 100 nm.
_LAAKSO = (274.35758, 6588.38582, 58005.91340, 226656.57259, 332839.59273)
_CENTRE = -1 / 7
_CENTRED_LAAKSO = tuple(
    sum(math.comb(n, k) * _LAAKSO[n] * _CENTRE ** (n - k) for n in range(k, 5)) for k in range(5)
)


@inline
def rain_washout_laakso_2003(diameter: Vector, precipitation: float) -> Vector:
    """Laakso et al. (2003), Atmos. Environ. 37, 3605; held beyond 10 nm and 10 um, as in FLEXPART.

    The fit does not vanish with the rain, so in drizzle it is scaled down in proportion.
    """
    hourly = precipitation * HOUR
    x = _LN10 / log(minimum(maximum(diameter, 1e-8), 1e-5)) - _CENTRE
    a0, a1, a2, a3, a4 = _CENTRED_LAAKSO
    power = a0 + x * (a1 + x * (a2 + x * (a3 + x * a4)))
    power += 0.244984 * sqrt(minimum(maximum(hourly, _LIGHT_RAIN), _HEAVY_RAIN))
    return exp(power * _LN10) * minimum(hourly / _LIGHT_RAIN, 1.0)


@inline
def snow_washout_kyro_2009(diameter: Vector, precipitation: float) -> Vector:
    """Kyro et al. (2009), Boreal Environ. Res. 14, 527; held beyond 10 nm and 1 um, where it runs away."""
    x = _LN10 / log(minimum(maximum(diameter, 1e-8), 1e-6))
    return exp((22.7 + x * (381.0 + x * 1321.0)) * _LN10) * minimum(precipitation * HOUR / _LIGHT_SNOW, 1.0)


@pointwise
@inline
def gas_washout(precipitation: float) -> float:
    """Of a gas that dissolves for good and diffuses like nitric acid; Seinfeld and Pandis (2006), chapter 20.

    All drops have the mean diameter and the fall speed of Scott (1978).
    """
    diffusivity, viscosity = 1.2e-5, 1.5e-5  # m2 s-1
    drop = 9e-4 * (precipitation * HOUR) ** 0.21
    speed = 3100 * drop
    sherwood = 2 + 0.6 * math.sqrt(speed * drop / viscosity) * (viscosity / diffusivity) ** (1 / 3)
    return 6 * precipitation / WATER_DENSITY * diffusivity * sherwood / (drop * drop * speed)


@inline
def droplet_capture(droplets: float, water: float) -> float:
    """Brownian loss of interstitial particles per unit of their diffusivity [m-2].

    droplets: number [m-3], all of one size
    water: [kg m-3]
    """
    return 2 * math.pi * droplets * (6 * water / (math.pi * WATER_DENSITY * droplets)) ** (1 / 3)


@inline
def cell_mean_rate(rate: Vector, cover: float, lifetime: float) -> Vector:
    """A loss rate in cloud as a rate for the whole cell, which the supply of clear air limits.

    Holmes et al. (2019), Geophys. Res. Lett. 46, 4980. `cover` is the cloud fraction.
    """
    return cover * rate / (1.0 + rate * (lifetime * (1 - cover)))


@pointwise
@inline
def cloud_passage(cover: float, lifetime: float, seconds: float) -> tuple[float, float]:
    """The share of a cell's air that meets cloud in a step, and the time [s] that it spends there.

    For losses that are not of first order. It has the fast and the slow limit of `cell_mean_rate`.
    """
    share = -math.expm1(-cover * seconds / (lifetime * (1 - cover))) if cover < 1 else 1.0
    return share, cover * seconds / share
