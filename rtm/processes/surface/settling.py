"""Gravitational settling between layers. What settles out of the ground layer is dry deposition."""

import math
from typing import NamedTuple

import numpy as np

from rtm.compute.arrays import Array, aligned_zeros
from rtm.compute.jit import inline, kernel
from rtm.compute.simd import (
    LANES,
    LANES32,
    Vector,
    add_to,
    load,
    narrow,
    prefetch,
    spread,
    store,
    where,
    widen,
)
from rtm.compute.simd_math import cbrt
from rtm.core.bins import Bins
from rtm.core.constants import WATER_DENSITY
from rtm.core.state import State
from rtm.core.tracers import NUMBER, Tracers
from rtm.core.weather import Weather
from rtm.physics.air import mean_free_path, viscosity
from rtm.physics.particle_motion import mobility, settling_velocity
from rtm.physics.zsr import MAX_ACTIVITY

_SMALLEST = 1.5e-6  # m, dry; smaller particles fall some ten metres a day


class _Air(NamedTuple):
    aerosol: Array
    air_mass: Array
    temperature: Array
    pressure: Array
    humidity: Array
    layer_top: Array


class Settling:
    """Moves the coarse bins alone, and takes their water from kappa, since it visits every cell."""

    def __init__(self, tracers: Tracers, bins: Bins, water_uptake: bool) -> None:
        fine = int(np.sum(bins.diameter_edges[1:] <= _SMALLEST))
        self._first_bins = range(min(fine, bins.count - 1) // LANES32 * LANES32, bins.count, LANES32)
        kappas = np.array([species.kappa * water_uptake for species in tracers.species])
        self._volumes = np.array([1 / tracers.densities, kappas / tracers.densities])

    def rows(self, first: int, stop: int, state: State, weather: Weather, seconds: float) -> None:
        fields = weather.temperature, weather.pressure, weather.relative_humidity, weather.layer_top
        air = _Air(state.aerosol, state.air_mass, *fields)
        leaving = aligned_zeros((state.shape[2], LANES32))
        for first_bin in self._first_bins:
            _settle(first, stop, air, seconds, first_bin, self._volumes, leaving)


@kernel
def _settle(
    first: int, stop: int, air: _Air, seconds: float, first_bin: int, volumes: Array, leaving: Array
) -> None:
    """Sixteen bins, by implicit upwind steps from the top down: stable, and exact for a steady flux."""
    aerosol, air_mass, temperature, pressure, humidity, layer_top = air
    _, columns, layers, rows, stride = aerosol.shape
    for y in range(first, stop):
        for x in range(columns):
            column, mass = aerosol[y, x], air_mass[y, x]
            for z in range(1, layers):
                activity = min(humidity[y, x, z], MAX_ACTIVITY)
                low = _wet_particle(column[z], first_bin, volumes, activity / (1 - activity))
                high = _wet_particle(column[z], first_bin + LANES, volumes, activity / (1 - activity))
                diameter = cbrt(narrow(low[1], high[1]) * (6 / math.pi))
                free_path = mean_free_path(temperature[y, x, z], pressure[y, x, z])
                drift = mobility(diameter, viscosity(temperature[y, x, z]), free_path)
                seconds_per_metre = seconds / (layer_top[y, x, z] - layer_top[y, x, z - 1])
                courant = settling_velocity(narrow(low[0], high[0]), drift) * seconds_per_metre
                low_share, high_share = widen(courant / (1.0 + courant))
                store(leaving, (z, 0), low_share)
                store(leaving, (z, LANES), high_share)
            for z in range(layers - 1, 0, -1):
                dilution = mass[z] / mass[z - 1]
                for row in range(rows):
                    for lane in (0, LANES):
                        place = (z * rows + row) * stride + first_bin + lane
                        prefetch(column, place + column.size)
                        amount, below = load(column, place), place - rows * stride
                        falling = amount * load(leaving, (z, lane))
                        store(column, place, amount - falling)
                        add_to(column, below, falling * dilution)


@inline
def _wet_particle(cell: Array, first: int, volumes: Array, dilution: float) -> tuple[Vector, Vector]:
    """Mass [kg] and volume [m3] of the mean particle of eight bins. An empty bin's has no mass."""
    mass, volume, solute = spread(0.0), spread(0.0), spread(0.0)
    for index in range(volumes.shape[1]):
        part = load(cell, (index + 1, first))
        mass += part
        volume += part * volumes[0, index]
        solute += part * volumes[1, index]
    number, water = load(cell, (NUMBER, first)), solute * dilution
    filled, each = (number > 1e-200) & (mass > 1e-27 * number), 1.0 / number
    return where(filled, (mass + water * WATER_DENSITY) * each, 0.0), where(
        filled, (volume + water) * each, 1e-18
    )
