"""The air of a cloudy cell, and what its droplets hold."""

from typing import NamedTuple

import numpy as np

from rtm.compute.arrays import Array
from rtm.compute.jit import inline, routine
from rtm.core.constants import WATER_DENSITY
from rtm.core.state import State
from rtm.core.tracers import AMMONIUM, BASE_SPECIES, CHLORIDE, NITRATE, SODIUM, SULFATE, Tracers
from rtm.core.weather import Step
from rtm.physics.moist_ascent import rise_to_condensation
from rtm.physics.sulfur_iv import Solutes
from rtm.processes.clouds.activation import in_droplets

LITRES_PER_KG = 1000 / WATER_DENSITY
MOLAR_MASSES = (0.0, *(species.molar_mass for species in BASE_SPECIES))  # by row of the state

SO2, PEROXIDE, OZONE, AMMONIA, NITRIC_ACID, HYDROCHLORIC_ACID = range(6)
_ROLES = ("sulfur_dioxide", "hydrogen_peroxide", "ozone", "ammonia", "nitric_acid", "hydrochloric_acid")

_THINNEST = 1e-5  # kg m-3 of liquid water in the cloud; less is haze
_LEAST_COVER = 0.01


class CloudWeather(NamedTuple):
    """The fields of Weather that clouds need."""

    temperature: Array
    pressure: Array
    density: Array
    vapour: Array
    relative_humidity: Array
    cloud_water: Array
    cloud_ice: Array
    cloud_fraction: Array
    layer_top: Array
    rain: Array
    convective_rain: Array


class CloudyAir(NamedTuple):
    """A tile over one step."""

    gas: Array
    aerosol: Array
    air_mass: Array
    weather: CloudWeather
    seconds: float


def cloudy_air(state: State, step: Step) -> CloudyAir:
    weather = CloudWeather(*(getattr(step.middle, name) for name in CloudWeather._fields))
    return CloudyAir(state.gas, state.aerosol, state.air_mass, weather, step.seconds)


def cloud_gases(tracers: Tracers) -> Array:
    """The places in the state of SO2, PEROXIDE and the rest; -1 for those that the mechanism lacks."""
    return np.array([tracers.role(role) for role in _ROLES], np.int64)


@inline
def thickness(weather: CloudWeather, y: int, x: int, z: int) -> float:
    """Of a layer [m]."""
    return weather.layer_top[y, x, z] - (weather.layer_top[y, x, z - 1] if z else 0.0)


@inline
def height(weather: CloudWeather, y: int, x: int, z: int) -> float:
    """Of a layer's middle above the ground [m]."""
    return weather.layer_top[y, x, z] - 0.5 * thickness(weather, y, x, z)


@inline
def condensation_level(weather: CloudWeather, y: int, x: int) -> float:
    """The height above the ground [m] at which air that is lifted from the lowest layer saturates."""
    rise = rise_to_condensation(weather.temperature[y, x, 0], weather.relative_humidity[y, x, 0])
    return height(weather, y, x, 0) + rise


@inline
def liquid_in_cloud(weather: CloudWeather, y: int, x: int, z: int) -> float:
    """Liquid water [kg kg-1] of the cloudy part of a cell; zero where there is too little to count."""
    cover, water = weather.cloud_fraction[y, x, z], weather.cloud_water[y, x, z]
    return (
        water / cover
        if cover >= _LEAST_COVER and water * weather.density[y, x, z] >= _THINNEST * cover
        else 0.0
    )


@inline
def amount_of(gas: Array, place: int) -> float:
    return max(gas[place], 0.0) if place >= 0 else 0.0


@routine
def solutes_of(gas: Array, gas_indices: Array, cell: Array, activation: Array, liquid: float) -> Solutes:
    """Of the gases and the activated particles, in `liquid` kg of water per kg of air."""
    anions = amount_of(gas, gas_indices[NITRIC_ACID]) + amount_of(gas, gas_indices[HYDROCHLORIC_ACID])
    for row, charge in ((NITRATE, 1.0), (CHLORIDE, 1.0), (SODIUM, -1.0)):
        anions += charge * _moles(cell, row, activation)
    molar = 1 / (liquid * LITRES_PER_KG)
    return Solutes(
        molar * amount_of(gas, gas_indices[SO2]),
        molar * _moles(cell, SULFATE, activation),
        molar * (amount_of(gas, gas_indices[AMMONIA]) + _moles(cell, AMMONIUM, activation)),
        molar * anions,
    )


@routine
def _moles(cell: Array, row: int, activation: Array) -> float:
    return in_droplets(cell, row, activation) / MOLAR_MASSES[row]
