"""The air of a cloudy cell, and what its droplets hold."""

from typing import NamedTuple

import numpy as np

from rtm.compute.arrays import Array
from rtm.compute.jit import inline, routine
from rtm.core.constants import WATER_DENSITY
from rtm.core.tracers import AMMONIUM, BASE_SPECIES, CHLORIDE, NITRATE, SODIUM, SULFATE, Tracers
from rtm.core.weather import Weather
from rtm.physics.sulfur_iv import Solutes
from rtm.processes.clouds.activation import in_droplets

LITRES_PER_KG = 1000 / WATER_DENSITY
MOLAR_MASSES = (0.0, *(species.molar_mass for species in BASE_SPECIES))  # by row of the state

SO2, PEROXIDE, OZONE, AMMONIA, NITRIC_ACID, HYDROCHLORIC_ACID = range(6)
_ROLES = ("sulfur_dioxide", "hydrogen_peroxide", "ozone", "ammonia", "nitric_acid", "hydrochloric_acid")

_THINNEST = 1e-5  # kg m-3 of liquid water in the cloud; less is haze
_LEAST_COVER = 0.01


class Sky(NamedTuple):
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


def sky_of(weather: Weather) -> Sky:
    return Sky(*(getattr(weather, name) for name in Sky._fields))


def cloud_gases(tracers: Tracers) -> Array:
    """The places in the state of SO2, PEROXIDE and the rest; -1 for those that the mechanism lacks."""
    return np.array([tracers.role(role) for role in _ROLES], np.int64)


@inline
def thickness(sky: Sky, y: int, x: int, z: int) -> float:
    """Of a layer [m]."""
    return sky.layer_top[y, x, z] - (sky.layer_top[y, x, z - 1] if z else 0.0)


@inline
def height(sky: Sky, y: int, x: int, z: int) -> float:
    """Of a layer's middle above the ground [m]."""
    return sky.layer_top[y, x, z] - 0.5 * thickness(sky, y, x, z)


@inline
def liquid_in_cloud(sky: Sky, y: int, x: int, z: int) -> float:
    """Liquid water [kg kg-1] of the cloudy part of a cell; zero where there is too little to count."""
    cover, water = sky.cloud_fraction[y, x, z], sky.cloud_water[y, x, z]
    return (
        water / cover if cover >= _LEAST_COVER and water * sky.density[y, x, z] >= _THINNEST * cover else 0.0
    )


@inline
def amount_of(gas: Array, place: int) -> float:
    return max(gas[place], 0.0) if place >= 0 else 0.0


@routine
def solutes_of(gas: Array, places: Array, cell: Array, activation: Array, liquid: float) -> Solutes:
    """Of the gases and the activated particles, in `liquid` kg of water per kg of air."""
    anions = amount_of(gas, places[NITRIC_ACID]) + amount_of(gas, places[HYDROCHLORIC_ACID])
    for row, charge in ((NITRATE, 1.0), (CHLORIDE, 1.0), (SODIUM, -1.0)):
        anions += charge * _moles(cell, row, activation)
    molar = 1 / (liquid * LITRES_PER_KG)
    return Solutes(
        molar * amount_of(gas, places[SO2]),
        molar * _moles(cell, SULFATE, activation),
        molar * (amount_of(gas, places[AMMONIA]) + _moles(cell, AMMONIUM, activation)),
        molar * anions,
    )


@routine
def _moles(cell: Array, row: int, activation: Array) -> float:
    return in_droplets(cell, row, activation) / MOLAR_MASSES[row]
