"""Removal of gases and particles in raining clouds, and by the rain or snow below them."""

import math
from typing import Any, NamedTuple

import numpy as np

from rtm.aerosol import WET_DIAMETER, particle_sizes
from rtm.compute import simd_bins
from rtm.compute.arrays import Array, aligned_zeros
from rtm.compute.jit import kernel, routine
from rtm.compute.simd import LANES, add_to, load, maximum, store, where
from rtm.compute.simd_bins import BLOCK, double
from rtm.compute.simd_math import exp
from rtm.compute.threads import in_chunks
from rtm.core.constants import FREEZING_POINT, WATER_DENSITY
from rtm.core.state import State
from rtm.core.tracers import NUMBER
from rtm.core.weather import Step
from rtm.physics.scavenging import (
    cell_mean_rate,
    gas_washout,
    rain_washout_laakso_2003,
    snow_washout_kyro_2009,
)
from rtm.physics.sulfur_iv import LITRE_ATMOSPHERES, cloud_water, guess_acidity, solve_acidity
from rtm.processes.clouds import removal
from rtm.processes.clouds.activation import activate, activated, new_activation
from rtm.processes.clouds.droplets import (
    CloudWeather,
    CloudyAir,
    cloud_gases,
    cloudy_air,
    condensation_level,
    height,
    liquid_in_cloud,
    solutes_of,
    thickness,
)
from rtm.processes.clouds.removal import LEAST_RAIN, RAIN_ACIDITY, WetBudget
from rtm.processes.fetching import fetch_cell
from rtm.processes.setup import Setup

_FASTEST_CONVERSION = 1 / 300  # s-1, of condensate to precipitation
# As particles rain out, smaller ones activate. So a sub-step converts at most so much of the condensate, and where
# it takes a noticeable share of the droplets, the particles that are left at its middle set the supersaturation.
_MOST_CONVERTED, _NOTICEABLE_LOSS = 0.5, 0.1
_UNSEEN_CLOUD_BASE = 3000.0  # m; rain that the column's cloud cannot account for starts here
_SHOWER_COVER = 0.2  # share of a cell under convective rain


class _Parameters(NamedTuple):
    gases: Array
    gas_indices: Array
    sizes: Any
    # For each y.
    updraft: Array
    supersaturation: Array
    lifetime: Array
    ice_scavenging: Array


class _Scratch(NamedTuple):
    sizes: Array
    activation: Array
    halfway: Array  # [NUMBER, bin], at the middle of a sub-step
    henry: Array
    shares: Array
    gas: Array  # what the precipitation carries: mol
    aerosol: Array  # particles and kg


class _Sources(NamedTuple):
    """Of one column's precipitation."""

    conversion: float  # s-1, of its condensate
    unseen: float  # kg m-2 s-1 of resolved rain that the condensate cannot account for
    showers: float  # kg m-2 s-1


class _Layer(NamedTuple):
    """One cell, over one step."""

    mass: float  # kg of air
    thickness: float  # m
    temperature: float
    seconds: float
    flux: float  # kg m-2 s-1 of precipitation through its middle, over the whole cell
    wetted: float  # share of the cell that the precipitation falls through
    cover: float  # cloud fraction
    lifetime: float  # s


class WetDeposition:
    def __init__(self, setup: Setup) -> None:
        self._setup = setup
        self._parameters = _Parameters(
            removal.gas_table(setup),
            cloud_gases(setup.tracers),
            setup.aerosol.size_table(setup.case.processes.water_uptake),
            setup.per_row(lambda case: case.clouds.updraft),
            setup.per_row(lambda case: case.clouds.supersaturation or 0.0),
            setup.per_row(lambda case: case.clouds.lifetime),
            setup.per_row(lambda case: case.deposition.ice_scavenging),
        )
        setup.ledger.entry("wet_deposition")

    def __call__(self, state: State, step: Step) -> None:
        setup, air = self._setup, cloudy_air(state, step)
        budget = removal.wet_budget(setup, state)
        if not setup.case.processes.convection:
            # With no updraft to scavenge in, showers act as resolved rain.
            rain = air.weather.rain + air.weather.convective_rain
            air = air._replace(weather=air.weather._replace(rain=rain, convective_rain=np.zeros_like(rain)))

        def rows(first: int, stop: int) -> None:
            henry, shares, gas = aligned_zeros((3, setup.tracers.gas_stride))
            halfway = aligned_zeros((1, setup.bins.stride))
            carried = aligned_zeros(state.aerosol.shape[3:])
            scratch = _Scratch(
                setup.aerosol.new_sizes(), new_activation(setup.bins), halfway, henry, shares, gas, carried
            )
            _rain_out(first, stop, air, self._parameters, scratch, budget)

        in_chunks(rows, state.shape[0])


@kernel
def _rain_out(
    first: int,
    stop: int,
    air: CloudyAir,
    parameters: _Parameters,
    scratch: _Scratch,
    budget: WetBudget,
) -> None:
    """Precipitation forms where the condensate is, and all of it lands."""
    weather = air.weather
    for y in range(first, stop):
        for x in range(air.gas.shape[1]):
            rain, showers = max(weather.rain[y, x], 0.0), max(weather.convective_rain[y, x], 0.0)
            if rain + showers < LEAST_RAIN:
                continue
            path = 0.0
            for z in range(air.gas.shape[2]):
                path += _condensate(weather, y, x, z)
            conversion = min(rain / path, _FASTEST_CONVERSION) if path > 0 else 0.0
            steps = max(math.ceil(conversion * air.seconds / _MOST_CONVERTED), 1)
            sources = _Sources(conversion, max(rain - conversion * path, 0.0), showers)
            for _ in range(steps):
                _fall(air, (y, x), sources, air.seconds / steps, parameters, scratch)
                removal.book_column(budget, y, x, scratch.gas, scratch.aerosol)


@routine
def _fall(
    air: CloudyAir,
    column: tuple[int, int],
    sources: _Sources,
    seconds: float,
    parameters: _Parameters,
    scratch: _Scratch,
) -> None:
    """Follow one column's precipitation down, and leave what it carries in `scratch`."""
    (gas, aerosol, air_mass, weather, _), (y, x), (conversion, unseen, showers) = air, column, sources
    shower_base = condensation_level(weather, y, x)
    # Sums over the sources of the precipitation so far: its flux, and that times cover and [H+].
    flux, covered, acid = 0.0, 0.0, 0.0
    for z in range(gas.shape[2] - 1, -1, -1):
        if z == 0 or height(weather, y, x, z) <= _UNSEEN_CLOUD_BASE:
            flux, covered, acid, unseen = (
                flux + unseen,
                covered + unseen,
                acid + unseen * RAIN_ACIDITY,
                0.0,
            )
        if z == 0 or height(weather, y, x, z) <= shower_base:
            flux, covered = flux + showers, covered + showers * _SHOWER_COVER
            acid, showers = acid + showers * RAIN_ACIDITY, 0.0
        cover, formed = weather.cloud_fraction[y, x, z], conversion * _condensate(weather, y, x, z)
        middle = flux + 0.5 * formed
        if middle > 1e-3 * LEAST_RAIN:
            if z > 0:
                fetch_cell(aerosol, y, x, z - 1)
                fetch_cell(gas, y, x, z - 1)
            layer = _Layer(
                air_mass[y, x, z],
                thickness(weather, y, x, z),
                weather.temperature[y, x, z],
                seconds,
                middle,
                (covered + 0.5 * formed * cover) / middle,
                cover,
                parameters.lifetime[y],
            )
            arriving = acid / flux if flux > 0 else RAIN_ACIDITY
            rate = conversion if formed > 0 else 0.0
            here = _scavenge(air, (y, x, z), layer, rate, arriving, parameters, scratch)
            flux, covered, acid = flux + formed, covered + formed * cover, acid + formed * here


@routine
def _condensate(weather: CloudWeather, y: int, x: int, z: int) -> float:
    """Of one layer [kg m-2]."""
    if weather.cloud_fraction[y, x, z] <= 0:
        return 0.0
    return (
        (weather.cloud_water[y, x, z] + weather.cloud_ice[y, x, z])
        * weather.density[y, x, z]
        * thickness(weather, y, x, z)
    )


@routine
def _scavenge(
    air: CloudyAir,
    at: tuple[int, int, int],
    layer: _Layer,
    conversion: float,
    rain_acidity: float,
    parameters: _Parameters,
    scratch: _Scratch,
) -> float:
    """Move one cell's losses into the precipitation. Return the [H+] of the rain that forms here."""
    (y, x, z), gas, cell, weather = at, air.gas[at], air.aerosol[at], air.weather
    temperature, pressure = layer.temperature, weather.pressure[at]
    particle_sizes(cell, temperature, weather.relative_humidity[at], parameters.sizes, scratch.sizes)
    liquid = liquid_in_cloud(weather, y, x, z) if conversion > 0 else 0.0
    water = cloud_water(temperature, pressure, max(liquid, 1e-12) * weather.density[at] / WATER_DENSITY)
    acidity, particle_rate = rain_acidity, 0.0
    if conversion > 0:
        updraft, fixed = parameters.updraft[y], parameters.supersaturation[y]
        activate(cell, scratch.sizes, temperature, pressure, updraft, fixed, scratch.activation)
        frozen = weather.cloud_ice[at] / (weather.cloud_water[at] + weather.cloud_ice[at])
        held = 1 - frozen * (1 - parameters.ice_scavenging[y])
        particle_rate = cell_mean_rate(conversion * held, layer.cover, layer.lifetime)
        if particle_rate * layer.seconds > _NOTICEABLE_LOSS:
            for first in range(0, cell.shape[1], BLOCK):
                kept = exp(activated(scratch.activation, first) * (-0.5 * particle_rate * layer.seconds))
                simd_bins.store(
                    scratch.halfway, (NUMBER, first), simd_bins.load(cell, (NUMBER, first)) * kept
                )
            activate(
                scratch.halfway, scratch.sizes, temperature, pressure, updraft, fixed, scratch.activation
            )
    if liquid > 0:
        solutes = solutes_of(gas, parameters.gas_indices, cell, scratch.activation, liquid)
        acidity = solve_acidity(water, solutes, guess_acidity(water, solutes))[0]
    _remove_particles(cell, layer, particle_rate, scratch)

    removal.solubilities(parameters.gases, parameters.gas_indices, water, temperature, acidity, scratch.henry)
    # Inside liquid cloud the drops are as full as the droplets that they form from.
    _wash_gases(gas, layer, layer.wetted - (layer.cover if liquid > 0 else 0.0), parameters.gases, scratch)
    if liquid > 0:
        removal.collected_shares(parameters.gases, water, temperature, scratch.henry, scratch.shares)
        for lane in range(0, len(gas), LANES):
            rate = cell_mean_rate(load(scratch.shares, lane) * conversion, layer.cover, layer.lifetime)
            lost = load(gas, lane) * (1.0 - exp(rate * -layer.seconds))
            store(gas, lane, load(gas, lane) - lost)
            add_to(scratch.gas, lane, lost * layer.mass)
    return acidity


@routine
def _remove_particles(cell: Array, layer: _Layer, activated_rate: float, scratch: _Scratch) -> None:
    local = layer.flux / layer.wetted
    for first in range(0, cell.shape[1], BLOCK):
        diameter = simd_bins.load(scratch.sizes, (WET_DIAMETER, first))
        washout = rain_washout_laakso_2003(diameter, local)
        if layer.temperature < FREEZING_POINT:  # coarse particles, beyond the fit for snow, go as in rain
            snow = snow_washout_kyro_2009(diameter, local)
            washout = where(diameter > 1e-6, maximum(snow, washout), snow)
        rate = double(washout) * layer.wetted + activated(scratch.activation, first) * activated_rate
        kept = exp(rate * -layer.seconds)
        lost = (1.0 - kept) * layer.mass
        for row in range(cell.shape[0]):
            amount, carried = (
                simd_bins.load(cell, (row, first)),
                simd_bins.load(scratch.aerosol, (row, first)),
            )
            simd_bins.store(cell, (row, first), amount * kept)
            simd_bins.store(scratch.aerosol, (row, first), carried + amount * lost)


@routine
def _wash_gases(gas: Array, layer: _Layer, area: float, table: Array, scratch: _Scratch) -> None:
    """Falling drops relax towards equilibrium with the air, so they can also give back what they carry."""
    if area <= 0:
        return
    exposure = area * gas_washout(layer.flux / layer.wetted) * layer.seconds
    volume = area / layer.wetted * layer.flux * layer.seconds / (WATER_DENSITY * layer.thickness)  # per air
    for lane in range(0, len(gas), LANES):
        # What the passing rain would hold at equilibrium, over what the air holds.
        capacity = load(scratch.henry, lane) * (volume * LITRE_ATMOSPHERES * layer.temperature)
        if layer.temperature < FREEZING_POINT:
            capacity *= load(table, (removal.STICKS_TO_ICE, lane))
        transfer = load(table, (removal.DIFFUSION, lane)) * exposure
        inverse = 1.0 / maximum(capacity, 1e-30)
        fill = transfer * inverse
        rate = where(fill < 1e-5, transfer, capacity * (1.0 - exp(-fill)))
        carried = load(scratch.gas, lane)
        balance = carried * inverse * (area / (layer.wetted * layer.mass))  # air in equilibrium with the rain
        taken = maximum((load(gas, lane) - balance) * (1.0 - exp(-rate)), carried * (-1 / layer.mass))
        store(gas, lane, load(gas, lane) - taken)
        store(scratch.gas, lane, maximum(carried + taken * layer.mass, 0.0))
