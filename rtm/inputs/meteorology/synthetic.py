"""Synthetic weather: a formula of place and time that looks like weather, and is no day's weather.

The coefficients here are chosen to give familiar sizes and daily cycles. None is a measurement.
"""

import math
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from rtm.compute.arrays import Array
from rtm.core.constants import DAY, FREEZING_POINT, GRAVITY, HOUR, STANDARD_PRESSURE
from rtm.core.grid import Grid, Tile
from rtm.inputs import coastlines
from rtm.inputs.meteorology import land_use
from rtm.inputs.meteorology.estimates import ESTIMATES, clear_sky, heat_flux_from_sunshine
from rtm.inputs.meteorology.source import Record, centre_winds
from rtm.inputs.meteorology.synthetic_flow import Flow, Systems
from rtm.physics import moist_air
from rtm.physics.air import saturation_vapour_pressure
from rtm.physics.monin_obukhov import SCREEN_HEIGHT, profile
from rtm.physics.sun import subsolar_point

DEFAULT_TOPS = (60, 140, 250, 400, 600, 850, 1150, 1500, 1950, 2500, 3150, 3950, 4900, 6000)  # m

_LAPSE_RATE = 6e-3  # K m-1
_STABILITY = moist_air.DRY_LAPSE_RATE - _LAPSE_RATE
_FROZEN_SEA = 271.4  # K


class Synthetic:
    def __init__(self, grid: Grid, tops: tuple[float, ...], start: float, stop: float) -> None:
        self.grid, self.layers = grid, len(tops)
        self.times = [HOUR * hour for hour in range(math.floor(start / HOUR), math.ceil(stop / HOUR) + 1)]
        self.files: list[Path] = []
        self.provides = set(ESTIMATES)
        self._region = lru_cache(maxsize=2)(lambda tile: _Region(grid, tile, np.array([0.0, *tops])))

    def read(self, index: int, tile: Tile, layers: int) -> Record:
        return self._region(tile).record(self.times[index])

    def ground(self, tile: Tile) -> Record:
        return {"terrain": np.zeros(tile.shape), "land_use": self._region(tile).cover}


class _Day(NamedTuple):
    mixed: Array  # m, the depth to which sunshine has warmed the air over land
    cooling: Array  # 0 to 1, how far the night's inversion has grown
    afternoon: Array  # 0 to 1, when showers form


def _ramp(value: Array, start: float, end: float) -> Array:
    return np.clip((value - start) / (end - start), 0, 1)


class _Region:
    """The weather over one tile of flat ground."""

    def __init__(self, grid: Grid, tile: Tile, edges: Array) -> None:
        self._grid, self._tile, self._edges, self._flow = grid, tile, edges, Flow(grid, tile)
        self._height = 0.5 * (edges[1:] + edges[:-1])
        self._sigma = moist_air.standard_pressure_ratio(edges)
        self._mass = -np.diff(self._sigma) * STANDARD_PRESSURE / GRAVITY
        self._lon, self._lat = (part[tile.window].copy() for part in grid.lonlat)
        self.cover = land_use.world_map(grid, tile)
        self._land = 1 - land_use.share_of(self.cover, "ocean", "inland_water")
        self._ice = land_use.share_of(self.cover, "ice")
        self._soil = land_use.typical_soil_moisture(self.cover)
        self._roughness = land_use.typical_roughness(self.cover)
        # The air feels the land and the deserts of some 300 km around.
        turns, radii = np.arange(48) * 2.4, 3 * np.sqrt((np.arange(48) + 0.5) / 48)
        stretch = 1 / np.maximum(np.cos(np.radians(self._lat)), 0.2)
        self._inland, self._arid = np.zeros(tile.shape), np.zeros(tile.shape)
        for east, north in zip(radii * np.cos(turns), radii * np.sin(turns), strict=True):
            lon, lat = self._lon + east * stretch, self._lat + north
            land, (red, _, blue) = coastlines.is_land(lon, lat), coastlines.ground_colour(lon, lat).T
            self._inland += land / len(turns)
            self._arid += land * (_ramp(red, 0.3, 0.6) * (blue < 0.85 * red)).T / len(turns)

    def record(self, time: float) -> Record:
        summer = land_use.northern_summer(time)
        record, systems = self._flow.at(time, summer, self._height, self._sigma, self._mass)
        climate = self._climate(summer)
        mean = climate + 2.5 * systems.poleward
        belt = self._lat - 6 * summer
        tropics, subtropics = np.exp(-((belt / 9) ** 2)), np.exp(-(((np.abs(belt) - 24) / 11) ** 2))
        dampness = systems.ascent + 0.4 * systems.bands - 0.9 * subtropics - 1.5 * self._arid + 0.2
        overcast = _ramp(dampness, 0.2, 1.2)

        snow = np.maximum(_ramp(climate, 272, 266) * self._land, _ramp(climate, 268, 262))
        record |= {
            "snow_cover": np.maximum(snow, self._ice),
            "albedo": land_use.typical_albedo(self.cover, snow),
            "soil_moisture": self._soil + (1 - self._soil) * 0.3 * _ramp(dampness, 1, 2),
            "leaf_area": land_use.typical_leaf_area(self.cover, self._lat, time),
            "shortwave": clear_sky(time, self._lon, self._lat) * (1 - 0.72 * overcast**2),
        }
        day = self._day(time, record, overcast)
        self._add_surface_layer(record, systems, day, overcast)

        warmth = np.exp((np.minimum(mean, 300) - 285) / 25)
        record["rain"] = 1.1 * warmth * np.maximum(dampness - 1.1, 0) / HOUR
        unstable = _ramp(mean + _STABILITY * day.mixed, 286, 298) * (1 - self._arid) ** 2
        trigger = np.maximum(systems.bands + 0.5 * systems.ascent + 1.3 * tropics - 0.6 * subtropics - 1, 0)
        timing = 1.6 * self._land * day.afternoon + 0.5 * (1 - self._land)
        record["convective_rain"] = 1.2 * unstable * timing * trigger / HOUR

        cooling = day.cooling * self._land * (6 + 4 * self._arid) * (1 - 0.7 * overcast)
        cooling /= 1 + (record["wind_10m"] / 6) ** 2
        record["surface_temperature"] = mean + _STABILITY * day.mixed - cooling + record["heat_flux"] / 200
        sea = np.where(snow > 0.5, mean, np.maximum(climate + 0.5, _FROZEN_SEA))
        ground = record["surface_temperature"] + record["heat_flux"] / 30
        record["skin_temperature"] = self._land * ground + (1 - self._land) * sea
        self._add_clouds(record, systems, dampness, overcast)
        self._add_air(record, systems, mean, day.mixed, cooling, dampness)
        return record

    def _climate(self, summer: float) -> Array:
        """The daily mean temperature at the ground [K]."""
        sine = np.sin(np.radians(self._lat))
        annual = 300 - 27 * sine**2 - 14 * sine**8 + 2 * self._arid - 18 * self._ice
        return annual + summer * sine * np.sqrt(np.abs(sine)) * (6 + 11 * self._inland)

    def _day(self, time: float, record: Record, overcast: Array) -> _Day:
        """A mixed layer that grows by encroachment on the heat received since sunrise."""
        sun_lon, sun_lat = subsolar_point(time)
        lat = np.radians(self._lat)
        steady, swing = np.sin(lat) * math.sin(sun_lat), np.maximum(np.cos(lat) * math.cos(sun_lat), 1e-6)
        half_day = np.clip(np.arccos(np.clip(-steady / swing, -1, 1)), 0.05, 0.9 * np.pi)
        since_sunrise = (np.radians(self._lon) - sun_lon + half_day) % math.tau
        daytime = np.minimum(since_sunrise / (2 * half_day), 1)
        night = np.maximum(since_sunrise - 2 * half_day, 0) / (math.tau - 2 * half_day)
        sun_seconds = np.maximum(steady * half_day + swing * np.sin(half_day), 0) * DAY / np.pi
        share = (0.5 - 0.35 * self._soil) * (1 - record["albedo"]) * (1 - 0.72 * overcast**2)
        heat = 0.7 * share * sun_seconds  # K m, from about 850 W m-2 into 1200 J m-3 K-1
        deepest = self._land * np.sqrt(2.2 * heat / _STABILITY)
        mixed = deepest * np.sin(0.5 * np.pi * daytime) ** 1.5 * (1 - night) ** 2
        cooling = np.sqrt(night) + np.maximum(1 - 3.5 * daytime, 0)
        return _Day(mixed, cooling, np.sin(np.pi * _ramp(daytime + 0.5 * night, 0.4, 1.15)) ** 2)

    def _add_surface_layer(self, record: Record, systems: Systems, day: _Day, overcast: Array) -> None:
        lowest = {name: record[name][..., :1] for name in ("flux_x", "flux_y")} | {"mass": self._mass[0]}
        wind = np.hypot(np.hypot(*centre_winds(lowest, self._grid, self._tile))[..., 0], 1.0)
        flux = heat_flux_from_sunshine(record, self.cover) - 8 * (1 - self._land) * systems.poleward
        flux = np.where(flux < 0, flux * np.minimum(wind / 4, 1) * (1 - 0.6 * overcast), flux)
        # The layer's wind knows nothing of the ground, so rough ground slows it here.
        height = max(self._height[0], 20.0)
        slowed = 1.3 * wind * np.log(height / self._roughness) / np.log(500 / self._roughness)
        stability = np.clip(-flux / (4 * (slowed + 1) ** 3), -2, 0.6) / height
        friction_velocity = slowed / profile(height, self._roughness, stability)
        stirred = self._land * (50 + 500 * friction_velocity) + (1 - self._land) * (
            350 + 35 * wind + 5 * flux
        )
        record |= {
            "heat_flux": flux,
            "roughness": self._roughness,
            "friction_velocity": friction_velocity,
            "wind_10m": friction_velocity * profile(10, self._roughness, stability),
            "boundary_layer_height": np.maximum(np.maximum(stirred, 60), day.mixed * _ramp(flux, -5, 30)),
        }

    def _slab(self, base: Array, top: Array) -> Array:
        """The share of each layer that lies between two heights."""
        overlap = np.minimum(top[..., None], self._edges[1:]) - np.maximum(base[..., None], self._edges[:-1])
        return np.maximum(overlap, 0) / np.diff(self._edges)

    def _add_clouds(self, record: Record, systems: Systems, dampness: Array, overcast: Array) -> None:
        """Frontal layers, a broken deck on the boundary layer, and the towers of showers."""
        depth = record["boundary_layer_height"]
        fronts = overcast[..., None] * self._slab(
            1400 - 900 * overcast, 2200 + 5000 * _ramp(dampness, 0.7, 1.6)
        )
        broken_up = 0.6 * dampness - systems.bands + 0.8 * (1 - self._land)
        deck = 0.6 * _ramp(broken_up, -0.5, 1.5) * _ramp(depth, 400, 700)
        towers = 0.25 * _ramp(record["convective_rain"] * HOUR, 0, 0.5)
        base = np.maximum(depth, 600)
        broken = np.maximum(
            deck[..., None] * self._slab(0.9 * depth, 0.9 * depth + 350),
            towers[..., None] * self._slab(base, base + 4000 + 16000 * towers),
        )
        record["cloud_fraction"] = np.maximum(fronts, broken)
        record["shortwave"] = record["shortwave"] * (1 - 0.5 * deck - towers)

    def _add_air(
        self, record: Record, systems: Systems, mean: Array, mixed: Array, cooling: Array, dampness: Array
    ) -> None:
        height, cloud = self._height, record["cloud_fraction"]
        resting = np.maximum(mean[..., None] - _LAPSE_RATE * height, 212)
        temperature = resting + _STABILITY * np.maximum(mixed[..., None] - height, 0)
        temperature -= cooling[..., None] * np.exp(-(height - SCREEN_HEIGHT) / 130)
        scale = 1 + systems.pressure[..., None] / STANDARD_PRESSURE
        pressure = scale * (0.5 * STANDARD_PRESSURE * (self._sigma[1:] + self._sigma[:-1]))

        # The vapour belongs to the day's mean temperature, so that afternoons are dry and nights damp.
        low = 0.82 - 0.07 * self._inland - 0.5 * self._arid + 0.05 * np.clip(dampness, -1, 2)
        high = np.clip(0.42 + 0.16 * dampness, 0.1, 0.85)
        humidity = high[..., None] + (low - high)[..., None] * np.exp(-height / 1800)
        humidity *= np.minimum(1, np.exp((12e3 - height) / 1500))
        saturated = saturation_vapour_pressure(temperature)
        clear = np.minimum(humidity * saturation_vapour_pressure(resting), 0.97 * saturated)
        vapour = moist_air.mixing_ratio(clear + cloud * (saturated - clear), pressure)
        condensate = cloud * 3e-4 * np.exp(np.minimum(temperature - FREEZING_POINT - 10, 0) / 25)
        liquid, mass = moist_air.liquid_share(temperature), scale * self._mass
        record |= {
            "temperature": temperature,
            "pressure": pressure,
            "vapour": vapour,
            "mass": mass,
            "thickness": mass / moist_air.dry_density(temperature, pressure, vapour),
            "cloud_water": condensate * liquid,
            "cloud_ice": condensate * (1 - liquid),
        }
