"""Photolysis rates through a step: computed from the sun and the weather, or prescribed."""

import math
from collections.abc import Callable, Mapping
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from rtm.compute.arrays import Array, aligned_zeros, padded
from rtm.compute.simd import LANES32
from rtm.config.chemistry import PhotolysisSettings
from rtm.core.constants import DAY, HOUR
from rtm.core.errors import InputError, suggestion
from rtm.core.mechanism import SUN, Mechanism
from rtm.core.weather import Step, Weather
from rtm.physics import spectra
from rtm.physics.sun import cos_zenith, sun_distance
from rtm.processes.chemistry.columns import COLD, NIGHT, Columns, Sky, photolysis_rates
from rtm.processes.chemistry.two_stream import OPTICS_ROWS
from rtm.processes.setup import Setup

Prescribed = Callable[[float], Mapping[str, Any]]
Interval = tuple[float, float]  # POSIX seconds

OVERHEAD_NO2 = 9.7e-3  # s-1, at the ground under a clear sky: where KPP's SUN is 1
STANDARD_OZONE = 300.0  # DU, of the table
TOP_OF_AIR = 80e3  # m
# Plants and soil reflect mostly infrared, and snow mostly what photolyses: from the broadband albedo to
# that in the ultraviolet, through the CERES values for water, desert and snow.
ACTINIC_ALBEDO = ((0.0, 0.1, 0.35, 0.8, 1.0), (0.0, 0.1, 0.14, 0.92, 1.0))
SHORTEST_SPAN = 0.5  # s
# Between these cosines of the zenith angle the direct beam reaches one height after another, within minutes.
HORIZON = (-0.05, 0.01)
HORIZON_SPAN = 0.008  # the most that the cosine changes there in one span; about the width of the sun's disc


class Schedule(NamedTuple):
    """How some columns follow the light through a step."""

    columns: Array  # a mask [y, x]
    spans: list[Interval]
    logarithmic: bool


def longest_span(tolerance: float) -> float:
    """The time [s] over which a parabola follows the sun closely enough. Its error goes as the cube."""
    return min(max(1200 * (tolerance / 1e-2) ** (1 / 3), 120), 1200)


def _even_spans(step: Step, count: int) -> list[Interval]:
    edges = np.linspace(step.time, step.end.time, count + 1).tolist()
    return list(zip(edges[:-1], edges[1:], strict=True))


def kpp_sun(time: Any, lon: Any) -> Any:
    """KPP's ideal day, from 04:30 to 19:30 in local mean time."""
    from_noon = ((time + lon / 360 * DAY) % DAY / HOUR - 12) / 7.5
    return (1 + np.cos(np.pi * np.minimum(from_noon**2, 1))) / 2


class SkyLight:
    """Rates from radiative transfer through each column."""

    def __init__(self, setup: Setup, mechanism: Mechanism) -> None:
        self._setup, self._names = setup, mechanism.photolysis_names
        self._settings = settings = setup.case.chemistry.photolysis
        is_box = setup.grid is None and setup.layers == 1
        weights = dict(mechanism.spectra)
        self._ideal_sun = (
            SUN in self._names
            and SUN not in weights
            and (settings.sun or ("kpp" if is_box else "sky")) == "kpp"
        )
        weights.setdefault(SUN, {"NO2_SAPRC99": 1 / OVERHEAD_NO2})
        if missing := [name for name in self._names if name not in weights]:
            raise InputError(
                f"chemistry.photolysis.rates: needs an entry for {', '.join(missing)}, which {mechanism.name} "
                f"uses. Give each 0, or a sum of these spectra: {', '.join(spectra.cross_sections())}."
            )
        if SUN in self._names:
            meaning = "KPP's ideal day" if self._ideal_sun else "the light that photolyses NO2"
            setup.notes.remark(f"SUN follows {meaning}; see `chemistry.photolysis.sun`.")
        self._sky = _sky([weights[name] for name in self._names], settings, is_box)

    def schedules(self, step: Step) -> list[Schedule]:
        """Twilight fades exponentially, so there the parabola is of the logarithm. Sunrise and sunset need more."""
        surface, longest = self._setup.surface, longest_span(self._setup.case.chemistry.relative_tolerance)
        times = step.time, step.middle.time, step.end.time
        cosines = np.array([cos_zenith(time, surface.lon, surface.lat) for time in times])
        lowest, highest = cosines.min(axis=0), cosines.max(axis=0)
        twilight = (highest > NIGHT) & (lowest < HORIZON[1]) & (not self._ideal_sun)
        needed = (highest - lowest) * (highest > HORIZON[0]) / (HORIZON_SPAN * longest / longest_span(1.0))
        # Even counts make fewer groups, each of which costs a call.
        least = math.ceil(step.seconds / longest)
        counts = np.where(needed > least, 2 * np.ceil(needed / 2), least).astype(int)
        return [Schedule(~twilight, _even_spans(step, least), False)] + [
            Schedule(twilight & (counts == count), _even_spans(step, count), True)
            for count in np.unique(counts[twilight])
        ]

    def rates(self, weather: Weather, times: list[float], places: Array) -> Array:
        """[cell, time, rate] in s-1, for the columns at these places in the flattened tile."""
        surface, settings, sky = self._setup.surface, self._settings, self._sky
        depth = self._setup.layers
        lon, lat = surface.lon.take(places), surface.lat.take(places)
        albedo = np.interp(weather.albedo.take(places), *ACTINIC_ALBEDO)
        if settings.albedo is not None:
            albedo[:] = settings.albedo
        layered = {name: getattr(weather, name).reshape(-1, depth)[places] for name in Columns._fields[:-3]}
        if not settings.clouds:
            layered["cloud_fraction"] = np.zeros((len(lon), depth))
        cosines = np.stack([cos_zenith(time, lon, lat) for time in times], axis=1)
        columns = Columns(**layered, albedo=albedo, terrain=surface.terrain.take(places), cosines=cosines)
        levels = depth + sky.standard.shape[1] + 4
        optics = aligned_zeros((OPTICS_ROWS, levels, LANES32), np.float32)
        shells = aligned_zeros((2, levels + LANES32), np.float32)
        rates = aligned_zeros((len(lon), depth, len(times), sky.response.shape[2]), np.float32)
        photolysis_rates(sky, columns, sun_distance(weather.time) ** -2, optics, shells, rates)
        if self._ideal_sun:
            rates[..., self._names.index(SUN)] = kpp_sun(np.array(times), lon[:, None])[:, None, :]
        return rates.reshape(len(lon) * depth, *rates.shape[2:])


def _sky(weights: list[Mapping[str, float]], settings: PhotolysisSettings, is_box: bool) -> Sky:
    bands, air = spectra.table("bands"), spectra.table("atmosphere")
    response = aligned_zeros((len(spectra.TEMPERATURES), LANES32, padded(len(weights), LANES32)), np.float32)
    for rate, mixture in enumerate(weights):
        for name, weight in mixture.items():
            response[..., rate] += weight * spectra.cross_sections()[name] * bands["sunlight"]
    properties = [
        bands["rayleigh"],
        bands["ozone_228K"],
        (bands["ozone_288K"] - bands["ozone_228K"]) / (288.15 - COLD),
    ]
    properties += [settings.aerosol_optical_depth * 550 / bands["mean_nm"]]
    ozone = air["ozone_above"] * settings.ozone_column / STANDARD_OZONE
    standard = np.array([air["air_above"], ozone, air["height_km"] * 1e3, air["temperature_K"]])[:, ::-1]
    standard = np.ascontiguousarray(np.column_stack([[0, 0, TOP_OF_AIR, standard[3, 0]], standard]))
    first, second = spectra.TEMPERATURES[:2].tolist()
    return Sky(np.array(properties, np.float32), standard, response, first, second - first, is_box)


class PrescribedLight:
    """Rates from a function of time, which gives a number for each name, or one for each row."""

    def __init__(self, setup: Setup, mechanism: Mechanism, rates_at: Prescribed) -> None:
        self._setup, self._names, self._rates_at = setup, mechanism.photolysis_names, rates_at
        self._sample = lru_cache(maxsize=256)(self._ask)
        given = rates_at(setup.case.start)
        unused = sorted(given.keys() - self._names)
        if missing := [name for name in self._names if name not in given]:
            raise InputError(
                f"prescribed.photolysis: gives no rate for {', '.join(missing)}, which {mechanism.name} uses. "
                + (suggestion(missing[0], unused) if unused else "")
            )
        if unused:
            setup.notes.warn(f"prescribed.photolysis: {mechanism.name} does not use {', '.join(unused)}.")

    def _ask(self, time: float) -> Array:
        given = self._rates_at(time)
        values = np.empty((len(self._names), self._setup.shape[0]))
        for row, name in zip(values, self._names, strict=True):
            row[:] = given[name]
        return values.T

    def schedules(self, step: Step) -> list[Schedule]:
        """Halve the step until a parabola fits each part, as it will not where a lamp comes on."""
        tolerance = max(self._setup.case.chemistry.relative_tolerance / 10, 1e-4)
        share = np.linspace(0, 1, 17)
        basis = np.array([(1 - share) * (1 - 2 * share), 4 * share * (1 - share), share * (2 * share - 1)])

        def split(start: float, end: float) -> list[Interval]:
            values = np.stack(
                [self._sample(start + part * (end - start)) for part in share.tolist()], axis=-1
            )
            misfit = np.abs(values[..., ::8] @ basis - values).max(axis=-1, initial=0)
            if end - start <= SHORTEST_SPAN or np.all(misfit <= tolerance * values.max(axis=-1)):
                return [(start, end)]
            return split(start, (start + end) / 2) + split((start + end) / 2, end)

        whole = _even_spans(step, math.ceil(step.seconds / longest_span(1.0)))
        spans = [part for span in whole for part in split(*span)]
        return [Schedule(np.ones(self._setup.shape[:2], bool), spans, False)]

    def rates(self, weather: Weather, times: list[float], places: Array) -> Array:
        rows = places // self._setup.shape[1]
        rates = np.stack([self._sample(time)[rows] for time in times], axis=1, dtype=np.float32)
        return np.ascontiguousarray(np.repeat(rates, self._setup.layers, axis=0))
