"""The circulation of the synthetic weather: jets, trade winds and drifting highs and lows on the whole globe."""

import math
from typing import Any, NamedTuple

import numpy as np

from rtm.compute.arrays import Array
from rtm.core.constants import DAY, EARTH_RADIUS
from rtm.core.grid import Grid, Tile
from rtm.inputs.meteorology.source import Record, face_lengths

_DRIFT = 2e-6  # rad s-1 eastward: 8 m s-1 at 50 degrees
_GOLDEN = (math.sqrt(5) - 1) / 2
_EDDY_STREAM = 4.0e6  # m2 s-1, in the storm tracks
_DIVERGENT_SHARE = 0.25
_JET_HEIGHT = 11e3  # m
# Bands of zonal wind in each hemisphere: peak [m s-1], latitude and width [degrees].
_SURFACE_BANDS = ((5.0, 49.0, 14.0), (-6.5, 14.0, 12.0))
_UPPER_BANDS = ((20.0, 42.0, 17.0),)


class _Waves:
    """Plane waves through the globe, whose sum on its surface is a smooth pattern of unit variance."""

    def __init__(self, count: int, shortest: float, longest: float, days: float) -> None:
        index = np.arange(count)
        self.wavenumber = math.tau * EARTH_RADIUS / np.geomspace(shortest, longest, count)
        self.up = 0.85 * (2 * (index * _GOLDEN % 1) - 1)
        self.bearing = math.tau * (index * math.sqrt(2) % 1)
        self.frequency = math.tau / (days * DAY) * (2 * (index * math.sqrt(3) % 1) - 1)

    def __call__(self, lon: Array, lat: Array, time: float) -> tuple[Array, Array]:
        """The pattern, and its eastward slope scaled to a similar size. Angles are in radians."""
        drifted, sine, cosine = lon - _DRIFT * time % math.tau, np.sin(lat), np.cos(lat)
        x, y = cosine * np.cos(drifted), cosine * np.sin(drifted)
        pattern, slope = np.zeros_like(x), np.zeros_like(x)
        for number, up, bearing, frequency in zip(
            self.wavenumber, self.up, self.bearing, self.frequency, strict=True
        ):
            to_x, to_y = (math.sqrt(1 - up**2) * part(bearing) for part in (math.cos, math.sin))
            phase = number * (to_x * x + to_y * y + up * sine) + (frequency * time + number) % math.tau
            pattern += np.sin(phase)
            slope += np.cos(phase) * (to_y * x - to_x * y)
        scale = math.sqrt(2 / len(self.up))
        return scale * pattern, 2.2 * scale * slope


_SYSTEMS = _Waves(12, 2.0e6, 4.8e6, days=6)
_BANDS = _Waves(7, 3.5e5, 1.0e6, days=1.5)


class Systems(NamedTuple):
    """At the cells' centres. All but the pressure are patterns of about unit variance."""

    pressure: Array  # Pa, departure from the mean
    poleward: Array  # flow that brings warm air
    ascent: Array
    bands: Array  # mesoscale structure


class Flow:
    """Mass fluxes from a stream function, which has no divergence, and a potential that lifts air in lows."""

    def __init__(self, grid: Grid, tile: Tile) -> None:
        rows, columns = np.arange(tile.y0, tile.y1 + 2)[:, None], np.arange(tile.x0, tile.x1 + 2)
        self._corners = np.radians(grid.points(rows[:-1], columns[:-1]))
        self._centres = np.radians(grid.points(rows - 0.5, columns - 0.5))  # with a ring around the tile
        self._aspect: tuple[Any, Any] = grid.dy / grid.dx, grid.dx / grid.dy  # a face over the way across it
        if grid.geographic:
            west, south = face_lengths(grid, tile)
            width = np.radians(EARTH_RADIUS * grid.dx) * np.cos(self._centres[1][1:-1, 1:, None])
            self._aspect = west / width, south / west[0, 0]

    def at(
        self, time: float, summer: float, height: Array, sigma: Array, mass: Array
    ) -> tuple[Record, Systems]:
        """For layers with these mid-heights, pressure ratios at their edges and masses per area."""
        lon, lat = self._corners
        eddies = _strength(lat) * _SYSTEMS(lon, lat, time)[0]
        shifted = np.degrees(lat) - 4 * summer
        friction = 1 - 0.35 * np.exp(-height / 250)
        aloft = np.minimum(height / _JET_HEIGHT, np.maximum(2 - height / _JET_HEIGHT, 0))
        lower, upper = eddies + _zonal(shifted, _SURFACE_BANDS), eddies + _zonal(shifted, _UPPER_BANDS)
        stream = lower[..., None] * (friction * mass) + upper[..., None] * (aloft * mass)

        lon, lat = self._centres
        pattern, slope = _SYSTEMS(lon, lat, time)
        hemisphere, strength = np.tanh(lat / 0.15), _strength(lat)
        ascent = hemisphere * (0.75 * slope - 0.65 * pattern)
        potential = (_DIVERGENT_SHARE * strength * ascent)[..., None]
        # Convergence below and divergence above, which cancel over the troposphere.
        depth = np.minimum((1 - sigma) / 0.8, 1)
        inflow = mass * np.diff(np.sin(np.pi * depth)) / (np.pi / 0.8 * -np.diff(sigma))
        fluxes = {
            "flux_x": np.diff(potential[1:-1], axis=1) * self._aspect[0] * inflow - np.diff(stream, axis=0),
            "flux_y": np.diff(potential[:, 1:-1], axis=0) * self._aspect[1] * inflow
            + np.diff(stream, axis=1),
        }
        geostrophic = (
            1.2 * 1.458e-4 * np.sin(lat) * strength * pattern
        )  # density x Coriolis x stream function
        fields = geostrophic, hemisphere * slope * strength / _EDDY_STREAM, ascent, _BANDS(lon, lat, time)[0]
        return fluxes, Systems(*(field[1:-1, 1:-1] for field in fields))


def _strength(lat: Array) -> Array:
    return _EDDY_STREAM * (1 - 0.75 * np.exp(-((lat / 0.55) ** 2)))


def _zonal(degrees: Array, bands: tuple[tuple[float, float, float], ...]) -> Array:
    stream = np.zeros_like(degrees)
    for peak, middle, width in bands:
        both = np.tanh((degrees - middle) / width) + np.tanh((degrees + middle) / width)
        stream -= peak * math.radians(EARTH_RADIUS * width) * both
    return stream
