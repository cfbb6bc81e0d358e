"""The updraft of a convective column, diagnosed from its rain, and the air that it moves."""

import math
from typing import NamedTuple

from rtm.compute.arrays import Array
from rtm.compute.jit import routine
from rtm.compute.simd import LANES, add_to, load, spread, store
from rtm.core.constants import AIR_HEAT_CAPACITY
from rtm.physics.air import saturation_vapour_pressure
from rtm.physics.moist_air import mixing_ratio
from rtm.physics.moist_ascent import moist_static_energy
from rtm.processes.clouds.droplets import CloudWeather, condensation_level, height, thickness

_THERMAL_EXCESS = 1.0  # K; thermals are warmer than the layer that they leave
_LEAST_DEPTH = 2000.0  # m, of a cloud that rains
_COURANT = 0.25  # share of a layer's air that may leave it in one sub-step

# Rows of a plume, [row, z]. Air is in kg per sub-step; RISING is through the layer's top.
ENTRAINED, RISING, DETRAINED_SHARE, INVERSE_MASS = range(4)
PLUME_ROWS = 4


class Cloud(NamedTuple):
    """The convective cloud of one column."""

    y: int
    x: int
    base: int  # its first layer
    top: int  # its last
    air_below: float  # kg
    vapour: float  # kg kg-1, the mean of that air


@routine
def find_cloud(weather: CloudWeather, y: int, x: int, air_mass: Array) -> Cloud:
    """The base is the condensation level of the ground layer.

    The top is the highest layer in which the most buoyant air from below the base would still rise, or the
    model's last.
    """
    layers = weather.temperature.shape[2]
    level = condensation_level(weather, y, x)
    base = 1
    while base < layers - 1 and height(weather, y, x, base) <= level:
        base += 1
    energy, vapour, air, below = 0.0, 0.0, 0.0, 0.0
    for z in range(base):
        below += air_mass[z]
        mass = weather.density[y, x, z] * thickness(weather, y, x, z)
        air, vapour = air + mass, vapour + mass * weather.vapour[y, x, z]
        energy = max(
            energy,
            moist_static_energy(
                weather.temperature[y, x, z], height(weather, y, x, z), weather.vapour[y, x, z]
            ),
        )
    energy += AIR_HEAT_CAPACITY * _THERMAL_EXCESS
    top = base
    for z in range(base + 1, layers):
        temperature = weather.temperature[y, x, z]
        saturated = mixing_ratio(saturation_vapour_pressure(temperature), weather.pressure[y, x, z])
        buoyant = energy > moist_static_energy(temperature, height(weather, y, x, z), saturated)
        if buoyant or weather.layer_top[y, x, z - 1] < level + _LEAST_DEPTH:
            top = z
    return Cloud(y, x, base, top, below, vapour / air)


@routine
def updraft_mass_fluxes(
    weather: CloudWeather, cloud: Cloud, air_mass: Array, lifted: float, entrainment: float, plume: Array
) -> int:
    """Fill `plume` for `lifted` kg of air through the cloud base, and return the number of sub-steps.

    The updraft draws evenly on the air below the base, and swaps air with each layer that it passes.
    """
    y, x, base, top, below, _ = cloud
    rising, fastest = 0.0, 0.0
    for z in range(top + 1):
        inflow = lifted * (air_mass[z] / below if z < base else entrainment * thickness(weather, y, x, z))
        inflow = inflow if z < top else 0.0
        fastest = max(fastest, (inflow + rising) / air_mass[z])
        plume[DETRAINED_SHARE, z] = 0.0 if z < base else inflow / (inflow + rising) if z < top else 1.0
        rising = rising + inflow if z < base else rising if z < top else 0.0
        plume[ENTRAINED, z], plume[RISING, z], plume[INVERSE_MASS, z] = inflow, rising, 1 / air_mass[z]
    steps = max(math.ceil(fastest / _COURANT), 1)
    for z in range(top + 1):
        plume[ENTRAINED, z] /= steps
        plume[RISING, z] /= steps
    return steps


@routine
def convective_transport(
    column: Array, plume: Array, top: int, steps: int, rained: Array, mobile: Array, lost: Array
) -> None:
    """Lift `column[z, tracer]` in the updraft, and let the air around it sink, in flux form.

    rained: [z, tracer], the share that the updraft loses in each layer; it repeats along a longer column
    mobile: 1 for a tracer that moves and 0 for one that stays; it repeats likewise
    lost: gains the amounts that rain out
    """
    for lane in range(0, column.shape[1], LANES):
        kind = lane % len(mobile)
        moves, gone = load(mobile, kind), spread(0.0)
        for _ in range(steps):
            carried, sunk, here = spread(0.0), spread(0.0), load(column, (0, lane))
            for z in range(top + 1):
                above = load(column, (min(z + 1, top), lane))
                taken, sinking = here * plume[ENTRAINED, z], above * plume[RISING, z]
                carried += taken
                rain = carried * load(rained, (z, kind))
                released = (carried - rain) * plume[DETRAINED_SHARE, z]
                carried, gone = carried - rain - released, gone + rain
                change = (released - taken) + (sinking - sunk)
                store(column, (z, lane), here + change * (moves * plume[INVERSE_MASS, z]))
                sunk, here = sinking, above
        add_to(lost, lane, gone)
