"""Volatile organics from vegetation, and NO from soil."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from rtm.compute.arrays import Array
from rtm.config.yaml_files import read_yaml
from rtm.core.clock import to_datetime
from rtm.core.constants import DAY, HOUR
from rtm.core.shipped import shipped_file
from rtm.core.state import State
from rtm.core.weather import LAND_USES, Step, Weather
from rtm.physics import biogenic
from rtm.physics.sun import cos_zenith
from rtm.processes.setup import Setup
from rtm.processes.surface.emissions_streams import Release, Sites, Stream

# Grams in a mole, as each scheme's factors count it: of compound, of carbon, and for NO of nitrogen.
POLLUTANTS = {
    "guenther-2006": {"isoprene": 68.12, "monoterpenes": 136.23, "sesquiterpenes": 204.35}
    | {"methanol": 32.04, "acetone": 58.08, "NO": 14.007},
    "guenther-1993": {"isoprene": 60.0, "monoterpenes": 120.0, "OVOC": 96.0, "NO": 14.007},
}
_SOIL_WARMING = {"forest": (0.84, 3.6), "crop": (0.72, 5.8), "grass": (0.66, 8.8)}  # degC, from the air's
_STANDARD_PAST = 297.0, 400.0  # K and umol m-2 s-1: MEGAN's standard means, which count as one day at first
_MEMORY = 10 * DAY
_TROPICS = 23.5  # degrees


class Biogenic:
    """Rows are moles of each of the scheme's pollutants."""

    synthetic = False

    def __init__(self, setup: Setup, name: str, scheme: str, streams: Sequence[Stream]) -> None:
        self.name, self.sites, self.streams = name, Sites.columns(setup.surface), streams
        self.files: Sequence[Path] = []
        self._surface, self._scheme, self._start = setup.surface, scheme, setup.case.start
        self._table = read_yaml(shipped_file("emissions/natural", "vegetation"))
        self._soil = {kind: self._potential("soil_no", 1e-9, kind)[0] / 14.007 for kind in _SOIL_WARMING}
        weights = np.array(list(POLLUTANTS[scheme].values())[:-1])[:, None, None]
        if scheme == "guenther-2006":
            self._canopy = self._potential("canopy", 1e-6 / HOUR) / weights
        else:
            self._leaves = {
                (season, kind): self._potential(season, 1e-6 / HOUR, kind) / weights
                for season in ("summer", "winter")
                for kind in _SOIL_WARMING
            }

    def _potential(self, column: str, scale: float, kind: str | None = None) -> Array:
        """[pollutant, y, x]: g s-1 under standard conditions, from the land uses of one kind or of all."""
        total = 0.0
        for land_use, entry in self._table.items():
            share = self._surface.land_use[..., LAND_USES.index(land_use)] * (kind in (None, entry["kind"]))
            total = total + np.reshape(entry[column], (-1, 1, 1)) * share
        return np.asarray(total * self._surface.area * scale)

    def release(self, state: State, step: Step, advance: bool) -> Release:
        weather = step.middle
        light = biogenic.PHOTONS_PER_WATT * np.maximum(weather.shortwave, 0.0)
        if self._scheme == "guenther-2006":
            organics = self._whole_canopy(weather, light, *self._past(state, step, light, advance))
        else:
            organics = self._leaf_level(weather, light)
        soil = sum(
            self._soil[kind] * biogenic.soil_no_williams_1992(weather.surface_temperature, *warming)
            for kind, warming in _SOIL_WARMING.items()
        )
        return Release.at_ground(np.array([*organics, soil]) * step.seconds, step)

    def _past(self, state: State, step: Step, light: Array, advance: bool) -> tuple[Array, Array]:
        """Running means of temperature and light. The state holds their departures from the standard."""
        name = f"canopy_past_{self.name.encode().hex()}"
        departures = (
            state.field(name, (2,)) if advance else state.fields.get(name, np.zeros((*light.shape, 2)))
        )
        means = departures + _STANDARD_PAST
        if advance:
            weight = min(step.seconds / min(DAY + step.end.time - self._start, _MEMORY), 1.0)
            departures += weight * (np.stack([step.middle.surface_temperature, light], axis=-1) - means)
        return means[..., 0].copy(), means[..., 1].copy()

    def _whole_canopy(
        self, weather: Weather, light: Array, mean_temperature: Array, mean_light: Array
    ) -> Array:
        temperature, day = weather.surface_temperature, to_datetime(weather.time).timetuple().tm_yday
        sun = cos_zenith(weather.time, self._surface.lon, self._surface.lat)
        isoprene = biogenic.light_guenther_2006(light, mean_light, sun, day)
        isoprene *= biogenic.temperature_guenther_2006(temperature, mean_temperature)
        stored = biogenic.evaporation_guenther_1993(temperature)
        responses = np.array(
            [isoprene, stored, biogenic.evaporation_guenther_1993(temperature, 0.17), stored, stored]
        )
        return self._canopy * responses * biogenic.leaf_area_guenther_2006(weather.leaf_area)

    def _leaf_level(self, weather: Weather, light: Array) -> Array:
        temperature, lat = weather.surface_temperature, self._surface.lat
        day = (to_datetime(weather.time).timetuple().tm_yday + 182 * (lat < 0)) % 365
        winter = ((day < 90) | (day > 270)) & (np.abs(lat) > _TROPICS)
        stored = biogenic.evaporation_guenther_1993(temperature)
        isoprene = biogenic.light_guenther_1993(light) * biogenic.temperature_guenther_1993(temperature)
        low = np.exp(0.1 * (temperature - 303.15))
        responses = {"forest": np.array([isoprene, stored, stored]), "crop": low, "grass": low}
        return np.asarray(
            sum(
                np.where(winter, self._leaves["winter", kind], self._leaves["summer", kind]) * response
                for kind, response in responses.items()
            )
        )
