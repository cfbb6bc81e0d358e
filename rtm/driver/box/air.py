"""The weather and the ground of a batch of boxes."""

from collections.abc import Sequence
from dataclasses import fields

import numpy as np

from rtm.compute.arrays import Array
from rtm.config.box import LocationSettings
from rtm.config.case import Case
from rtm.core.constants import (
    AIR_MOLAR_MASS,
    DRY_AIR_GAS_CONSTANT,
    VON_KARMAN,
    WATER_DENSITY,
    WATER_MOLAR_MASS,
)
from rtm.core.errors import Problems
from rtm.core.notes import Notes
from rtm.core.units import convert, parse_unit
from rtm.core.weather import LAND_USES, Surface, Weather
from rtm.inputs.series import Input, InputReader
from rtm.physics.air import saturation_vapour_pressure
from rtm.physics.moist_air import clear_sky_haurwitz_1945
from rtm.physics.sun import cos_zenith

DEFAULT_LOCATION = {"lon": 0, "lat": 45}
_WATER_RATIO = WATER_MOLAR_MASS / AIR_MOLAR_MASS
_INPUTS = {  # the kinds of unit, and the possible values in the first of them
    "temperature": (("K",), (150, 350)),
    "pressure": (("Pa",), (10, 120_000)),
    "relative_humidity": (("1",), (0, 1.05)),  # sensors read above saturation in fog
    "water_vapour": (("mol/mol",), (0, 0.2)),
    "mixing_height": (("m",), (0.1, 50_000)),
    "cloud_water": (("kg m-3", "kg/kg"), (0, 0.02)),
    "rain": (("m s-1",), (0, 2e-4)),
    "shortwave": (("W m-2",), (0, 2000)),
    "wind_speed": (("m s-1",), (0, 120)),
}
_ROUGHNESS = {"ocean": 2e-4, "inland_water": 2e-4, "ice": 0.01, "desert": 0.04, "tundra": 0.03, "urban": 1.0}
_FORESTS = LAND_USES[:5]


class BoxAir:
    """A box stands on one square metre. Its air is p / kT, and its mass follows the mixing height alone."""

    def __init__(self, members: Sequence[Case], reader: InputReader, notes: Notes) -> None:
        places = [case.location or LocationSettings.model_validate(DEFAULT_LOCATION) for case in members]
        lon, lat, terrain, self._leaf_area = (
            np.array([getattr(place, name) for place in places], float)
            for name in ("lon", "lat", "elevation", "leaf_area")
        )
        cover = np.eye(len(LAND_USES))[[LAND_USES.index(place.land_use) for place in places]]
        self.surface = Surface(
            *(part[:, None].copy() for part in (lon, lat, np.ones(len(lon)), terrain, cover))
        )
        self._roughness = np.array([_roughness(place.land_use) for place in places])
        self._inputs: dict[str, Input] = {}
        problems = Problems()
        for name, (kinds, limits) in _INPUTS.items():
            given = [getattr(case.air, name) for case in members]
            if given[0] is not None:
                with problems.collect():
                    conversion = _to_mole_fraction if name == "water_vapour" else _to_si
                    self._inputs[name] = reader.read(f"air.{name}", given, kinds, conversion, limits)
        problems.raise_if_any()
        humidity = self._inputs.get("relative_humidity")
        if humidity and (most := humidity.greatest(members[0].start, members[0].stop).max()) > 1 + 1e-12:
            notes.warn(f"air.relative_humidity: reaches {most:.1%}; above saturation it is taken as 100 %.")
        start = {name: series.at(members[0].start) for name, series in self._inputs.items()}
        if "water_vapour" in start:
            ratio = (
                start["water_vapour"] * start["pressure"] / saturation_vapour_pressure(start["temperature"])
            )
            if ratio.max() > 1.001:
                notes.warn(
                    f"air.water_vapour: is {ratio.max():.0%} of saturation at the start. The chemistry takes it "
                    "as given, and the particles take 100 %."
                )
        self._mass_per_height = start["pressure"] / (DRY_AIR_GAS_CONSTANT * start["temperature"])

    def at(self, time: float) -> Weather:
        given = {name: series.at(time) for name, series in self._inputs.items()}
        if "relative_humidity" in given:
            given["relative_humidity"] = np.minimum(given["relative_humidity"], 1)
        temperature, pressure, wind = given["temperature"], given["pressure"], given["wind_speed"]
        density = pressure / (DRY_AIR_GAS_CONSTANT * temperature)
        saturated = saturation_vapour_pressure(temperature) / pressure
        water = given.get("water_vapour", given.get("relative_humidity", 0.5) * saturated)
        mass = self._mass_per_height * given["mixing_height"]
        cloud = given["cloud_water"] / np.where(self._inputs["cloud_water"].length_powers, density, 1)
        cells = {
            "temperature": temperature,
            "pressure": pressure,
            "density": density,
            "air_mass": mass,
            "vapour": water * _WATER_RATIO,
            "relative_humidity": given.get("relative_humidity", np.minimum(water / saturated, 1)),
            "cloud_water": cloud,
            "cloud_fraction": cloud > 0,
            "layer_top": mass / density,
            "wind_x": wind,
        } | dict.fromkeys(("cloud_ice", "eddy_diffusivity", "wind_y"), 0.0)
        columns = {
            "surface_temperature": temperature,
            "skin_temperature": temperature,
            "wind_10m": wind,
            "friction_velocity": VON_KARMAN * np.maximum(wind, 0.1) / np.log(10 / self._roughness),
            "boundary_layer_height": mass / density,
            "roughness": self._roughness,
            "shortwave": given["shortwave"] if "shortwave" in given else self._clear_sky(time),
            "albedo": 0.15,
            "rain": given["rain"] * WATER_DENSITY,
            "soil_moisture": 0.3,
            "leaf_area": self._leaf_area,
        }
        count = len(temperature)
        arrays = {"flux_x": np.zeros((count, 2, 1)), "flux_y": np.zeros((count + 1, 1, 1))}
        for name in {field.name for field in fields(Weather)} - {"time", *arrays}:
            values = np.zeros(count) + (cells[name] if name in cells else columns.get(name, 0.0))
            arrays[name] = values.reshape((count, 1, 1) if name in cells else (count, 1))
        return Weather(time=time, **arrays)

    def _clear_sky(self, time: float) -> Array:
        """Global radiation [W m-2]."""
        return clear_sky_haurwitz_1945(cos_zenith(time, self.surface.lon[:, 0], self.surface.lat[:, 0]))


def _roughness(land_use: str) -> float:
    """Typical lengths [m]."""
    return 1.0 if land_use in _FORESTS else _ROUGHNESS.get(land_use, 0.1)


def _to_si(value: float, unit: str) -> float:
    return value * parse_unit(unit).factor + parse_unit(unit).offset


def _to_mole_fraction(value: float, unit: str) -> float:
    return convert(value, unit, "1") / (_WATER_RATIO if "g" in unit else 1)
