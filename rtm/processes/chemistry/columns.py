"""Builds each column's optical layers from the weather, and turns its light into photolysis rates."""

import math
from typing import NamedTuple

import numpy as np

from rtm.compute.arrays import Array
from rtm.compute.jit import inline, kernel, routine
from rtm.compute.simd import LANES32, Vector, lane, load, spread, store
from rtm.core.constants import AIR_MOLAR_MASS, AVOGADRO, GRAVITY
from rtm.processes.chemistry import two_stream
from rtm.processes.chemistry.two_stream import ACTINIC, actinic_flux, add_layers, set_layer

# Cosines of the zenith angle at the ends of civil and nautical twilight. Between them the light is extrapolated:
# it falls by e for each TWILIGHT_SCALE, which is fitted to the computed rate for NO2 in the degree before.
CIVIL_TWILIGHT, NIGHT, TWILIGHT_SCALE = -0.1, -0.2, 0.0135
MOLECULES_PER_KG = AVOGADRO / AIR_MOLAR_MASS * 1e-4  # from kg m-2 to molecules cm-2

# Extinction [m2 kg-1] is 3 / (2 density radius): droplets of 10 um (Hu and Stamnes 1993), and ice of 30 um.
LIQUID_EXTINCTION, LIQUID_ASYMMETRY = 155.0, 0.865
ICE_EXTINCTION, ICE_ASYMMETRY = 54.5, 0.8
# The haze has the properties of TUV's default aerosol. Its amount falls as pressure to this power.
HAZE_SCATTERING, HAZE_ASYMMETRY, HAZE_POWER = 0.99, 0.61, 5

# Rows of Sky.bands, and of Sky.standard.
RAYLEIGH, OZONE_COLD, OZONE_PER_KELVIN, HAZE = range(4)
AIR_ABOVE, OZONE_ABOVE, HEIGHT, TEMPERATURE = range(4)
COLD = 228.15  # K, of OZONE_COLD


class Sky(NamedTuple):
    """What is the same for every column and time."""

    bands: Array  # [row, band]
    standard: Array  # [row, level], from the top down: molecules cm-2, molecules cm-2, m, K
    response: Array  # [temperature, band, rate]: s-1 in the sunlight outside the air at 1 AU
    first_temperature: float
    temperature_step: float
    is_box: bool  # a parcel with no depth, in the standard atmosphere


class Columns(NamedTuple):
    """The weather of some columns: [column, z], or [column]."""

    temperature: Array
    pressure: Array
    density: Array
    layer_top: Array
    cloud_water: Array
    cloud_ice: Array
    cloud_fraction: Array
    albedo: Array
    terrain: Array
    cosines: Array  # [column, time], of the zenith angle


@kernel
def photolysis_rates(
    sky: Sky, columns: Columns, brightness: float, optics: Array, shells: Array, rates: Array
) -> None:
    """Fill rates[column, z, time, rate], unless it is night at all the times. `brightness` is 1 at 1 AU."""
    count, depth, times, _ = rates.shape
    for column in range(count):
        cosines = columns.cosines[column]
        if max(cosines[0], cosines[times // 2], cosines[-1]) <= NIGHT:
            continue
        layers, ground = _build(sky, columns, column, optics, shells)
        for time in range(times):
            if time == 0 or max(cosines[time - 1], cosines[time]) > CIVIL_TWILIGHT:
                actinic_flux(optics, shells, layers, max(cosines[time], CIVIL_TWILIGHT))
            scale = 0.5 * brightness * math.exp(min(cosines[time] - CIVIL_TWILIGHT, 0.0) / TWILIGHT_SCALE)
            for z in range(depth):
                both = load(optics, (ACTINIC, ground - z, 0)) + load(optics, (ACTINIC, ground - z - 1, 0))
                _absorb(sky, both * scale, columns.temperature[column, z], rates[column, z, time])


@inline
def _absorb(sky: Sky, light: Vector, temperature: float, rates: Array) -> None:
    """Sum over the bands, between the two nearest temperatures of the table."""
    place = (temperature - sky.first_temperature) / sky.temperature_step
    place = min(max(place, 0.0), len(sky.response) - 1.001) if math.isfinite(place) else 0.0
    colder = int(place)
    for first in range(0, len(rates), LANES32):
        cold = warm = spread(np.float32(0))
        for band in range(LANES32):
            cold += load(sky.response, (colder, band, first)) * lane(light, band)
            warm += load(sky.response, (colder + 1, band, first)) * lane(light, band)
        store(rates, first, cold + (warm - cold) * (place - colder))


@routine
def _build(sky: Sky, columns: Columns, column: int, optics: Array, shells: Array) -> tuple[int, int]:
    """Stack the standard atmosphere on the model's layers. Gives the count, and the level under z = 0."""
    levels, depth = sky.standard[AIR_ABOVE], columns.temperature.shape[1]
    model_top = columns.pressure[column, depth - 1] / GRAVITY - 0.5 * _air(sky, columns, column, depth - 1)
    model_top = max(model_top * MOLECULES_PER_KG, levels[1])
    shells[two_stream.HEIGHT, 0] = sky.standard[HEIGHT, 0]
    layer, above = 0, 0.0
    while above < model_top:
        floor = min(levels[layer + 1], model_top) if layer + 1 < len(levels) else model_top
        _set_layer(sky, optics, shells, layer, above, floor, 0.0, 0.0)
        layer, above = layer + 1, floor
    for z in range(depth - 1, -1, -1):
        air = _air(sky, columns, column, z)
        # The depth in cloud times the cover to the power 1.5 stands for random overlap (Briegleb 1992).
        cloudy = air * math.sqrt(columns.cloud_fraction[column, z])
        liquid = cloudy * columns.cloud_water[column, z] * LIQUID_EXTINCTION
        ice = cloudy * columns.cloud_ice[column, z] * ICE_EXTINCTION
        floor = above + air * MOLECULES_PER_KG
        _set_layer(sky, optics, shells, layer, above, floor, liquid, ice)
        layer, above = layer + 1, floor
    ground = layer
    for level, floor in enumerate(levels):  # a box has air under it, down to the ground
        if sky.is_box and floor > above and sky.standard[HEIGHT, level] > columns.terrain[column] - 500:
            _set_layer(sky, optics, shells, layer, above, floor, 0.0, 0.0)
            layer, above = layer + 1, floor
    add_layers(optics, layer, spread(np.float32(columns.albedo[column])))
    return layer, ground


@routine
def _set_layer(
    sky: Sky, optics: Array, shells: Array, layer: int, above: float, floor: float, liquid: float, ice: float
) -> None:
    """`above` and `floor` are the air columns over its top and bottom; the clouds are optical depths."""
    standard, bands = sky.standard, sky.bands
    warmth = _standard(standard, TEMPERATURE, 0.5 * (above + floor)) - COLD
    ozone = load(bands, (OZONE_COLD, 0)) + load(bands, (OZONE_PER_KELVIN, 0)) * warmth
    ozone *= _standard(standard, OZONE_ABOVE, floor) - _standard(standard, OZONE_ABOVE, above)
    sea_level = standard[AIR_ABOVE, -1]
    haze = load(bands, (HAZE, 0)) * ((floor / sea_level) ** HAZE_POWER - (above / sea_level) ** HAZE_POWER)
    scattering = load(bands, (RAYLEIGH, 0)) * (floor - above) + haze * HAZE_SCATTERING + (liquid + ice)
    forward = haze * (HAZE_SCATTERING * HAZE_ASYMMETRY) + (liquid * LIQUID_ASYMMETRY + ice * ICE_ASYMMETRY)
    set_layer(optics, layer, ozone + haze * (1 - HAZE_SCATTERING), scattering, forward)
    shells[two_stream.HEIGHT, layer + 1] = _standard(standard, HEIGHT, floor)


@inline
def _air(sky: Sky, columns: Columns, column: int, z: int) -> float:
    """In a layer [kg m-2]."""
    bottom = columns.layer_top[column, z - 1] if z else 0.0
    return 0.0 if sky.is_box else columns.density[column, z] * (columns.layer_top[column, z] - bottom)


@inline
def _standard(standard: Array, row: int, air_above: float) -> float:
    """A quantity of the standard atmosphere at the level with this much air above it."""
    level = standard.shape[1] - 2
    while level > 0 and standard[AIR_ABOVE, level] > air_above:
        level -= 1
    upper, lower = standard[AIR_ABOVE, level], standard[AIR_ABOVE, level + 1]
    share = (air_above - upper) / (lower - upper)
    return standard[row, level] + share * (standard[row, level + 1] - standard[row, level])
