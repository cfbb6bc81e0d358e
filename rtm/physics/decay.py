"""Weights for the exact solution of dy/dt = source - rate y. Their argument is the interval over 1 / rate."""

import math

from rtm.compute.jit import routine
from rtm.compute.simd import Vector, where
from rtm.compute.simd_math import exp


@routine
def decay_weights(lifetimes: float) -> tuple[float, float, float]:
    """exp(-x); its mean over the interval; and the part of that mean that a linear source's end value gets."""
    if lifetimes < 0.05:
        late = 0.5 - lifetimes * (
            1 / 6 - lifetimes * (1 / 24 - lifetimes * (1 / 120 - lifetimes * (1 / 720)))
        )
        mean = 1.0 - lifetimes * late
        return 1.0 - lifetimes * mean, mean, late
    left = math.exp(-lifetimes)
    mean = (1.0 - left) / lifetimes
    return left, mean, (1.0 - mean) / lifetimes


@routine
def decay(lifetimes: Vector) -> tuple[Vector, Vector]:
    """The first two of these, in float32."""
    left = exp(-lifetimes)
    series = 1.0 - lifetimes * (0.5 - lifetimes * (1 / 6 - lifetimes * (1 / 24 - lifetimes * (1 / 120))))
    return left, where(lifetimes < 0.15, series, (1.0 - left) / lifetimes)
