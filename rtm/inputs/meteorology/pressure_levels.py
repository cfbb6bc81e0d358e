"""From pressure levels to layers that follow the terrain."""

import numpy as np

from rtm.compute.arrays import Array
from rtm.core.constants import STANDARD_PRESSURE
from rtm.physics.moist_air import KAPPA, standard_pressure_ratio

_SCALE_HEIGHT = 8400.0  # m
_CLEARANCE = 200.0  # Pa: a level closer to the ground than this adds nothing to the 10 m values


def sigma_edges(tops: tuple[float, ...], levels: Array) -> Array:
    """From 1 at the ground to 0 at the highest level: layers with these tops [m] at sea level, then the rest."""
    lid = levels[-1]
    wanted = STANDARD_PRESSURE * standard_pressure_ratio(np.array([0.0, *tops]))
    return (np.concatenate([wanted, levels[levels < wanted[-1]]]) - lid) / (STANDARD_PRESSURE - lid)


def above_ground(levels: Array, surface_pressure: Array) -> Array:
    return levels < surface_pressure[..., None] - _CLEARANCE


class Columns:
    """Interpolates to the middles of the layers. Levels under the ground are extrapolations, and are not used."""

    def __init__(self, levels: Array, surface_pressure: Array, sigma: Array) -> None:
        ground = surface_pressure[..., None]
        self.depth = -np.diff(sigma) * (ground - levels[-1])  # Pa
        self.pressure = levels[-1] + 0.5 * (sigma[1:] + sigma[:-1]) * (ground - levels[-1])
        buried = np.count_nonzero(~above_ground(levels, surface_pressure), axis=-1)[..., None]
        upper = np.maximum(np.searchsorted(-levels, -self.pressure), buried)
        lower = np.maximum(upper - 1, buried)
        logs = np.log(levels)
        span = np.where(upper == lower, 1.0, logs[lower] - logs[upper])
        self._weight = (logs[lower] - np.log(self.pressure)) / span
        first_of_column = len(levels) * np.arange(ground.size).reshape(ground.shape)
        self._lower, self._upper = first_of_column + lower, first_of_column + upper

        # The cells between the ground and the first level above it.
        self._lowest = np.nonzero(upper == lower)
        self._columns = self._lowest[:2]
        self._height, self._level_height = (
            _SCALE_HEIGHT * np.log(surface_pressure[self._columns] / pressure)
            for pressure in (self.pressure[self._lowest], levels[upper[self._lowest]])
        )
        self._stable: Array | bool = False

    def __call__(self, field: Array, near_ground: Array | None = None, height: float = 2.0) -> Array:
        """Linear in log pressure; below the lowest level, from a value at `height` [m] if there is one."""
        lower = field.take(self._lower)
        values = lower + self._weight * (field.take(self._upper) - lower)
        if near_ground is not None:
            values[self._lowest] = self._from_ground(near_ground[self._columns], height, values[self._lowest])
        return values

    def temperature(self, field: Array, at_2m: Array | None) -> Array:
        """Call this first: it finds the stable columns, whose other profiles differ too."""
        values = self(field)
        theta = values[self._lowest] * np.exp(KAPPA * self._level_height / _SCALE_HEIGHT)
        if at_2m is not None:
            self._stable = theta > at_2m[self._columns]
            theta = self._from_ground(at_2m[self._columns], 2.0, theta)
        values[self._lowest] = theta * np.exp(-KAPPA * self._height / _SCALE_HEIGHT)
        return values

    def _from_ground(self, near_ground: Array, height: float, at_level: Array) -> Array:
        """Surface-layer profiles are logarithmic, and in stable air about as much linear."""
        share = np.log(self._height / height) / np.log(self._level_height / height)
        linear = (self._height - height) / (self._level_height - height)
        share = np.clip(np.where(self._stable, 0.5 * (share + linear), share), 0, 1)
        return near_ground * (1 - share) + at_level * share
