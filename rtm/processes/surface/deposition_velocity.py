"""Deposition velocities of every gas and size bin, averaged over a column's land uses."""

from typing import Any, NamedTuple

import numpy as np

from rtm.aerosol import DRY_MASS, WATER_MASS, WET_DIAMETER, particle_sizes
from rtm.compute.arrays import Array, aligned_zeros, padded
from rtm.compute.jit import inline, kernel, routine
from rtm.compute.simd import LANES, LANES32, Vector, add_to, load, minimum, store, widen
from rtm.compute.simd_math import log
from rtm.core.constants import FREEZING_POINT
from rtm.core.weather import LAND_USES
from rtm.physics import wesely_1989 as wesely
from rtm.physics.air import mean_free_path, viscosity
from rtm.physics.monin_obukhov import inverse_obukhov_length
from rtm.physics.particle_motion import brownian_diffusivity, mobility, settling_velocity
from rtm.physics.scavenging import STRONG_ACID
from rtm.physics.surface_layer import aerodynamic_resistance, buoyancy_flux, laminar_factor
from rtm.physics.zhang_2001 import collector, surface_conductance
from rtm.processes.fetching import fetch_cell
from rtm.processes.setup import Setup
from rtm.processes.surface.ground_cover import ICE, is_frozen, is_water, wesely_category, wetness

_HIGHEST_REFERENCE = 50.0  # m; above the surface layer the air is taken as mixed
_LEAST_FRICTION_VELOCITY = 0.01  # m s-1
_LEAST_ROUGHNESS = 1e-5  # m

_HENRY, _REACTIVITY, _DIFFUSIVITY_RATIO, _LAMINAR, _MESOPHYLL, _FROST_APPLIES = range(6)
_LOG_DIAMETER, _LOG_SCHMIDT, _SETTLING, _VELOCITY = range(4)
_MOTION_ROWS = 4


class Tables(NamedTuple):
    """What depends only on the gas, the season and the land use. Only the gases that deposit are listed."""

    gases: Array  # their places in the state
    properties: Array  # [_HENRY..., gas]
    paths: Array  # [season, land use, wetness, path, gas], s m-1
    canopies: Array  # [season, land use], Wesely's r_i and r_ac
    collectors: Array  # [season, land use, constant]
    sizes: Any  # for `particle_sizes`
    bins: int


class Ground(NamedTuple):
    """Fields of Weather and Surface, and Wesely's season."""

    temperature: Array
    pressure: Array
    density: Array
    vapour: Array
    relative_humidity: Array
    layer_top: Array
    surface_temperature: Array
    skin_temperature: Array
    friction_velocity: Array
    heat_flux: Array
    roughness: Array
    shortwave: Array
    rain: Array
    convective_rain: Array
    snow_cover: Array
    land_use: Array
    season: Array


class Scratch(NamedTuple):
    sizes: Array
    motion: Array  # [_LOG_DIAMETER..., bin]
    gas_velocity: Array  # of the gases in `Tables`


class _Air(NamedTuple):
    """The air over one column's surface."""

    resistance: float  # aerodynamic, s m-1
    friction_velocity: float
    temperature: float
    kinematic_viscosity: float
    sunlight: float
    frost: float  # s m-1
    wetness: int


def deposition_tables(setup: Setup) -> Tables:
    tracers, held, particle_scheme = setup.tracers, setup.held, setup.case.deposition.particles
    places = [i for i, gas in enumerate(tracers.gases) if gas.effective_henry > 0 and gas.name not in held]
    lanes = np.resize(np.array(places, int), padded(len(places), LANES32))  # spare lanes repeat real gases
    henry, reactivity, ratio = (
        np.array([getattr(tracers.gases[place], name) for place in lanes], float)
        for name in ("effective_henry", "reactivity", "diffusivity_ratio")
    )
    mesophyll = wesely.mesophyll_resistance(henry, reactivity)
    properties = np.array([henry, reactivity, ratio, laminar_factor(ratio), mesophyll, henry < STRONG_ACID])
    so2, ozone = (lanes == tracers.role(role) for role in ("sulfur_dioxide", "ozone"))

    kinds = len(wesely.RESISTANCES), len(LAND_USES)
    paths, canopies, collectors = (np.empty(kinds + rest) for rest in ((3, 3, len(lanes)), (2,), (8,)))
    for season, use in np.ndindex(kinds):
        stage, cover = wesely_category(season, use)
        for wet in (wesely.DRY, wesely.DEW, wesely.RAIN):
            paths[season, use, wet] = wesely.fixed_paths(stage, cover, wet, henry, reactivity, so2, ozone)
        canopies[season, use] = wesely.RESISTANCES[stage, (0, 2), cover]
        in_leaf = season not in (wesely.LATE_AUTUMN, wesely.SNOW)
        collectors[season, use] = collector(particle_scheme, use, in_leaf)
    return Tables(
        np.array(places, np.int64),
        properties.astype(np.float32),
        paths.astype(np.float32),
        canopies,
        collectors,
        setup.aerosol.size_table(setup.case.processes.water_uptake),
        setup.bins.count,
    )


def new_scratch(setup: Setup, tables: Tables) -> Scratch:
    motion = aligned_zeros((_MOTION_ROWS, setup.bins.stride), np.float32)
    return Scratch(setup.aerosol.new_sizes(), motion, aligned_zeros(tables.properties.shape[1], np.float32))


@kernel
def deposition_velocities(
    first: int,
    stop: int,
    aerosol: Array,
    ground: Ground,
    tables: Tables,
    scratch: Scratch,
    velocities: tuple[Array, Array],
) -> None:
    """Fill the velocities [m s-1] of rows `first` to `stop`. Those of particles include settling.

    They are worked out in float32.
    """
    (sizes, motion, listed), (gas_velocity, particle_velocity) = scratch, velocities
    for y in range(first, stop):
        for x in range(aerosol.shape[1]):
            air = _surface_air(ground, y, x)
            temperature, particles = ground.temperature[y, x, 0], particle_velocity[y, x]
            particle_sizes(
                aerosol[y, x, 0], temperature, ground.relative_humidity[y, x, 0], tables.sizes, sizes
            )
            fetch_cell(aerosol, y, x + 1, 0)
            _particle_motion(sizes, temperature, ground.pressure[y, x, 0], air.kinematic_viscosity, motion)
            for lane in range(0, len(listed), LANES32):
                store(listed, lane, 0.0)

            for use in range(ground.land_use.shape[2]):
                cover, snow = use, ground.snow_cover[y, x]
                if is_water(use):
                    cover, snow = (ICE if is_frozen(ground.skin_temperature[y, x]) else use), 0.0
                for season, part in ((ground.season[y, x], 1 - snow), (wesely.SNOW, snow)):
                    share = part * ground.land_use[y, x, use]
                    if share > 0:
                        _add_gases(tables, season, cover, air, share, listed)
                        _add_particles(tables.collectors[season, cover], cover, air, motion, share)

            for index in range(len(tables.gases)):
                gas_velocity[y, x, tables.gases[index]] = listed[index]
            for lane in range(0, len(particles), LANES32):
                low, high = widen(load(motion, (_VELOCITY, lane)))
                store(particles, lane, low)
                store(particles, lane + LANES, high)
            for index in range(tables.bins, len(particles)):
                particles[index] = 0.0


@routine
def _surface_air(ground: Ground, y: int, x: int) -> _Air:
    friction = max(ground.friction_velocity[y, x], _LEAST_FRICTION_VELOCITY)
    temperature, density = ground.surface_temperature[y, x], ground.density[y, x, 0]
    height = min(0.5 * ground.layer_top[y, x, 0], _HIGHEST_REFERENCE)
    stability = inverse_obukhov_length(buoyancy_flux(ground.heat_flux[y, x], temperature, density), friction)
    rain = ground.rain[y, x] + ground.convective_rain[y, x]
    return _Air(
        aerodynamic_resistance(height, max(ground.roughness[y, x], _LEAST_ROUGHNESS), friction, stability),
        friction,
        temperature,
        viscosity(ground.temperature[y, x, 0]) / density,
        max(ground.shortwave[y, x], 0.0),
        wesely.frost_resistance(temperature - FREEZING_POINT),
        wetness(rain, ground.vapour[y, x, 0], ground.pressure[y, x, 0], ground.skin_temperature[y, x]),
    )


@routine
def _particle_motion(
    sizes: Array, temperature: float, pressure: float, kinematic: float, motion: Array
) -> None:
    dynamic, free_path = viscosity(temperature), mean_free_path(temperature, pressure)
    for lane in range(0, sizes.shape[1], LANES32):
        diameter = load(sizes, (WET_DIAMETER, lane))
        drift = mobility(diameter, dynamic, free_path)
        settling = settling_velocity(load(sizes, (DRY_MASS, lane)) + load(sizes, (WATER_MASS, lane)), drift)
        store(motion, (_LOG_DIAMETER, lane), log(diameter))
        store(motion, (_LOG_SCHMIDT, lane), log(kinematic / brownian_diffusivity(drift, temperature)))
        store(motion, (_SETTLING, lane), settling)
        store(motion, (_VELOCITY, lane), settling)


@routine
def _add_gases(tables: Tables, season: int, cover: int, air: _Air, share: float, velocity: Array) -> None:
    gases, paths = tables.properties, tables.paths[season, cover, air.wetness]
    least, canopy = tables.canopies[season, cover, 0], tables.canopies[season, cover, 1]
    stomata = wesely.stomatal_resistance(least, air.sunlight, air.temperature - FREEZING_POINT, air.wetness)
    convection = wesely.convection_resistance(air.sunlight)
    for lane in range(0, len(velocity), LANES32):
        if is_water(cover):
            henry, reactivity = load(gases, (_HENRY, lane)), load(gases, (_REACTIVITY, lane))
            surface = wesely.water_conductance(henry, reactivity, air.friction_velocity, air.temperature)
        else:
            leaf = stomata * load(gases, (_DIFFUSIVITY_RATIO, lane)) + load(gases, (_MESOPHYLL, lane))
            frost = air.frost * load(gases, (_FROST_APPLIES, lane))
            upper, lower, soil = load(paths, (0, lane)), load(paths, (1, lane)), load(paths, (2, lane))
            surface = wesely.canopy_conductance(
                leaf, upper + frost, lower + frost, soil + frost, convection, canopy
            )
        surface = minimum(surface, 1 / wesely.LEAST_RESISTANCE)
        above = air.resistance + load(gases, (_LAMINAR, lane)) * (1 / air.friction_velocity)
        add_to(velocity, lane, _in_series(share, above, surface))


@routine
def _add_particles(constants: Array, cover: int, air: _Air, motion: Array, share: float) -> None:
    wet = air.wetness != wesely.DRY or is_water(cover)
    for lane in range(0, motion.shape[1], LANES32):
        surface = surface_conductance(
            constants,
            load(motion, (_LOG_DIAMETER, lane)),
            load(motion, (_LOG_SCHMIDT, lane)),
            load(motion, (_SETTLING, lane)),
            air.friction_velocity,
            air.kinematic_viscosity,
            wet,
        )
        add_to(motion, (_VELOCITY, lane), _in_series(share, air.resistance, surface))


@inline
def _in_series(share: float, resistance: Vector, conductance: Vector) -> Vector:
    """The deposition velocity through a resistance to a surface, times the share of the ground that this covers."""
    return share * conductance / (1.0 + resistance * conductance)
