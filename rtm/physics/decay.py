"""Weights for the exact solution of dy/dt = source - rate y. Their argument is the rate times the interval."""

import math

from rtm.compute.jit import routine
from rtm.compute.simd import Vector, where
from rtm.compute.simd_math import exp


@routine
def decay_weights(folds: float) -> tuple[float, float, float]:
    """exp(-x); its mean over the interval; and the part of that mean that a linear source's end value gets."""
    if folds < 0.05:
        late = 0.5 - folds * (1 / 6 - folds * (1 / 24 - folds * (1 / 120 - folds * (1 / 720))))
        mean = 1.0 - folds * late
        return 1.0 - folds * mean, mean, late
    left = math.exp(-folds)
    mean = (1.0 - left) / folds
    return left, mean, (1.0 - mean) / folds


@routine
def decay(folds: Vector) -> tuple[Vector, Vector]:
    """The first two of these, in float32."""
    left = exp(-folds)
    series = 1.0 - folds * (0.5 - folds * (1 / 6 - folds * (1 / 24 - folds * (1 / 120))))
    return left, where(folds < 0.15, series, (1.0 - left) / folds)
