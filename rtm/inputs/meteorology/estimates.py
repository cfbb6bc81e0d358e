"""Estimates of the fields that a source does not have."""

from typing import NamedTuple

import numpy as np

from rtm.compute.arrays import Array
from rtm.core.constants import AIR_HEAT_CAPACITY, GRAVITY
from rtm.core.weather import Surface
from rtm.inputs.meteorology import land_use
from rtm.inputs.meteorology.source import Record
from rtm.physics import moist_air
from rtm.physics.monin_obukhov import SCREEN_HEIGHT, depth_vogelezang_holtslag_1996, profile, surface_layer
from rtm.physics.sun import cos_zenith, sun_distance

_IN_CLOUD_WATER = 2e-4  # kg kg-1, of layer clouds
_CHARNOCK = 0.018


class Estimate(NamedTuple):
    meaning: str
    method: str
    vital: bool = False  # whether the case must allow it with `estimate_missing`


_TYPICAL = "a typical value for the land use stands in"
ESTIMATES = {
    "boundary_layer_height": Estimate("boundary-layer height", "estimated from the Richardson number", True),
    "friction_velocity": Estimate("friction velocity", "estimated from the lowest wind by similarity", True),
    "heat_flux": Estimate("heat flux", "estimated from the lowest temperatures, or else from sunshine", True),
    "shortwave": Estimate("solar radiation", "estimated from the sun's height and the cloud water", True),
    "land_use": Estimate("land use", "estimated from a rough built-in map of land, sea and vegetation", True),
    "surface_temperature": Estimate("2 m temperature", "estimated from the lowest layer", True),
    "wind_10m": Estimate("10 m wind", "estimated from the lowest wind by similarity", True),
    "cloud_water": Estimate("cloud water", "estimated from relative humidity", True),
    "rain": Estimate("rain", "taken as none, so there is no wet removal by resolved rain", True),
    "convective_rain": Estimate("convective rain", "taken as none, so there is no sub-grid convection"),
    "cloud_ice": Estimate("cloud ice", "taken as none"),
    "cloud_fraction": Estimate("cloud fraction", "estimated from cloud water and humidity"),
    "skin_temperature": Estimate("skin temperature", "the 2 m temperature stands in"),
    "snow_cover": Estimate("snow cover", "taken as none"),
    "terrain": Estimate("terrain height", "estimated from the pressure at the ground"),
    "roughness": Estimate("roughness length", _TYPICAL),
    "albedo": Estimate("albedo", _TYPICAL),
    "leaf_area": Estimate("leaf area", _TYPICAL),
    "soil_moisture": Estimate("soil moisture", _TYPICAL),
}
NEED_WHOLE_COLUMN = {"boundary_layer_height", "shortwave"}


def clear_sky(time: float, lon: Array, lat: Array) -> Array:
    return moist_air.clear_sky_haurwitz_1945(cos_zenith(time, lon, lat)) / sun_distance(time) ** 2


def fill_in(record: Record, surface: Surface, time: float) -> None:
    """Add whatever is absent. The record has its winds at the centres, and the source's own layers."""
    _fill_clouds(record)
    for name in ("rain", "convective_rain", "snow_cover"):
        record.setdefault(name, np.zeros_like(surface.lat))
    cover = surface.land_use
    typical = {
        "roughness": lambda: _roughness(record, cover),
        "albedo": lambda: land_use.typical_albedo(cover, record["snow_cover"]),
        "leaf_area": lambda: land_use.typical_leaf_area(cover, surface.lat, time),
        "soil_moisture": lambda: land_use.typical_soil_moisture(cover),
    }
    for name, estimate in typical.items():
        if name not in record:
            record[name] = estimate()
        elif np.isnan(record[name]).any():  # undefined here, such as albedo at night
            record[name] = np.where(np.isnan(record[name]), estimate(), record[name])
    record["roughness"] = np.maximum(record["roughness"], 1e-5)
    if "shortwave" not in record:
        path = np.ascontiguousarray((record["cloud_water"] + record["cloud_ice"]) * record["mass"]).sum(
            axis=-1
        )
        record["shortwave"] = clear_sky(time, surface.lon, surface.lat) * moist_air.cloud_transmission(path)
    _fill_surface_layer(record, cover)
    record.setdefault("skin_temperature", record["surface_temperature"])
    if "boundary_layer_height" not in record:
        theta = moist_air.virtual_potential_temperature(*_air(record))
        height = np.cumsum(record["thickness"], axis=-1) - 0.5 * record["thickness"]
        winds, flux = (record["wind_x"], record["wind_y"]), record["heat_flux"] / _heat_capacity(record)
        record["boundary_layer_height"] = depth_vogelezang_holtslag_1996(
            height, theta, *winds, record["friction_velocity"], flux
        )


def _air(record: Record) -> tuple[Array, Array, Array]:
    return record["temperature"], record["pressure"], record["vapour"]


def _heat_capacity(record: Record) -> Array:
    """Of the lowest layer's air [J m-3 K-1]."""
    return AIR_HEAT_CAPACITY * record["mass"][..., 0] / record["thickness"][..., 0]


def _fill_clouds(record: Record) -> None:
    if "cloud_water" not in record:
        humidity = moist_air.relative_humidity(*_air(record))
        fraction = record.setdefault("cloud_fraction", moist_air.cloud_fraction_sundqvist_1989(humidity))
        record["cloud_water"] = _IN_CLOUD_WATER * fraction * moist_air.liquid_share(record["temperature"])
    if "cloud_ice" not in record:
        record["cloud_ice"] = np.zeros_like(record["cloud_water"])
    if "cloud_fraction" not in record:
        condensate = record["cloud_water"] + record["cloud_ice"]
        record["cloud_fraction"] = moist_air.cloud_fraction_xu_randall_1996(*_air(record), condensate)


def _roughness(record: Record, cover: Array) -> Array:
    """By land use; open water roughens with the wind (Charnock 1955)."""
    wind = record.get("wind_10m", np.hypot(record["wind_x"][..., 0], record["wind_y"][..., 0]))
    velocity = record.get("friction_velocity", 0.036 * wind)
    waves = np.clip(_CHARNOCK * velocity**2 / GRAVITY, 3e-5, 3e-3)
    water = land_use.share_of(cover, "ocean", "inland_water")
    return land_use.typical_roughness(cover) * np.exp(water * np.log(waves / land_use.CALM_WATER))


def _fill_surface_layer(record: Record, cover: Array) -> None:
    if record.keys() >= {"friction_velocity", "heat_flux", "wind_10m", "surface_temperature"}:
        return
    height, temperature = 0.5 * record["thickness"][..., 0], record["temperature"][..., 0]
    wind, capacity = np.hypot(record["wind_x"][..., 0], record["wind_y"][..., 0]), _heat_capacity(record)
    brought_down = temperature + moist_air.DRY_LAPSE_RATE * (height - SCREEN_HEIGHT)
    if "heat_flux" in record:
        known = {"heat_flux": record["heat_flux"] / capacity}
    elif "surface_temperature" in record:
        known = {"warming": brought_down - record["surface_temperature"]}
    else:
        known = {"heat_flux": heat_flux_from_sunshine(record, cover) / capacity}
    if "friction_velocity" in record:
        known["friction_velocity"] = record["friction_velocity"]
    layer = surface_layer(height, wind, temperature, record["roughness"], **known)
    roughness, stability = np.minimum(record["roughness"], np.minimum(height / 5, 2)), layer.inverse_length
    warming = (
        -layer.heat_flux / layer.friction_velocity * profile(height, SCREEN_HEIGHT, stability, heat=True)
    )
    record.setdefault("friction_velocity", layer.friction_velocity)
    record.setdefault("heat_flux", layer.heat_flux * capacity)
    record.setdefault(
        "wind_10m", wind * profile(10, roughness, stability) / profile(height, roughness, stability)
    )
    record.setdefault("surface_temperature", brought_down - np.clip(warming, -4, 4))


def heat_flux_from_sunshine(record: Record, cover: Array) -> Array:
    """A rough energy balance [W m-2]: dry ground turns more of the sunshine into heat, and water next to none."""
    water = land_use.share_of(cover, "ocean", "inland_water")
    absorbed = record["shortwave"] * (1 - record["albedo"])
    return (1 - water) * ((0.5 - 0.35 * record["soil_moisture"]) * absorbed - 20) + water * 10
