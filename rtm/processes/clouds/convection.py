"""Sub-grid convection where the meteorology has convective rain: mixing, and scavenging in the updraft."""

from typing import Any, NamedTuple

import numpy as np

from rtm.aerosol import particle_sizes
from rtm.compute import simd_bins
from rtm.compute.arrays import Array, aligned_zeros
from rtm.compute.jit import kernel, routine
from rtm.compute.simd import LANES, load, spread, store
from rtm.compute.simd_math import exp
from rtm.compute.threads import in_chunks
from rtm.core.state import State
from rtm.core.tracers import SULFATE
from rtm.core.weather import Step
from rtm.physics.sulfur_iv import cloud_water
from rtm.processes.clouds import removal
from rtm.processes.clouds.activation import activate, activated, new_activation
from rtm.processes.clouds.droplets import (
    MOLAR_MASSES,
    PEROXIDE,
    SO2,
    CloudWeather,
    CloudyAir,
    amount_of,
    cloud_gases,
    cloudy_air,
    thickness,
)
from rtm.processes.clouds.removal import LEAST_RAIN, RAIN_ACIDITY, WetBudget
from rtm.processes.clouds.updraft import (
    PLUME_ROWS,
    Cloud,
    convective_transport,
    find_cloud,
    updraft_mass_fluxes,
)
from rtm.processes.setup import Setup

# The first two are as in GEOS-Chem (Jacob et al. 2000).
_CONVERSION = 5e-3  # s-1, of cloud water to rain
_CLOUD_WATER = 2e-6  # volume per volume of air
_AT_THE_BASE = 0.3  # share of its mean speed that an updraft is taken to have where droplets form
_STRONGEST = 2.0  # kg m-2 s-1 through the cloud base, over the whole cell


class _Parameters(NamedTuple):
    gases: Array
    gas_indices: Array
    sizes: Any
    mobile_gases: Array
    mobile_bins: Array
    scavenges: bool
    oxidises: bool
    updraft: float
    rain_efficiency: float
    entrainment: float


class _Scratch(NamedTuple):
    plume: Array
    source: Array  # the mean aerosol below the cloud
    sizes: Array
    activation: Array
    henry: Array
    gas_rained: Array  # [z, gas]
    bins_rained: Array  # [z, bin]
    gas: Array  # what the rain carries: mol
    aerosol: Array  # particles and kg
    flat_aerosol: Array  # the same memory


class Convection:
    """Mixing changes no total, so it books nothing. Rain-out and oxidation go under their own processes."""

    def __init__(self, setup: Setup) -> None:
        clouds, switches = setup.case.clouds, setup.case.processes
        mobile, gas_indices = aligned_zeros(setup.tracers.gas_stride), cloud_gases(setup.tracers)
        for place, gas in enumerate(setup.tracers.gases):
            mobile[place] = gas.transported and gas.name not in setup.held
        self._setup = setup
        self._parameters = _Parameters(
            removal.gas_table(setup),
            gas_indices,
            setup.aerosol.size_table(water_uptake=False),
            mobile,
            np.ones(setup.bins.stride),
            switches.wet_deposition,
            switches.wet_deposition
            and switches.cloud_chemistry
            and bool(min(gas_indices[SO2], gas_indices[PEROXIDE]) >= 0),
            clouds.convective_updraft,
            clouds.rain_efficiency,
            clouds.entrainment,
        )
        setup.ledger.entry("convection")

    def __call__(self, state: State, step: Step) -> None:
        setup, air = self._setup, cloudy_air(state, step)
        if setup.layers < 2:
            return
        unused = WetBudget(np.zeros((0, 0)), np.zeros((0, 0, 0)), np.zeros((0, 0, 0)))
        budget = removal.wet_budget(setup, state) if self._parameters.scavenges else unused
        reacted = unused.gas, unused.aerosol
        if self._parameters.oxidises:
            entry = setup.ledger.entry("cloud_chemistry")
            reacted = entry.gas, entry.aerosol
        flat_aerosol = state.aerosol.reshape(*state.shape, -1)

        def rows(first: int, stop: int) -> int:
            return _convect(
                first, stop, air, flat_aerosol, self._parameters, self._new_scratch(), budget, reacted
            )

        limited = sum(in_chunks(rows, state.shape[0]))
        setup.notes.count(f"convective mass flux held at {_STRONGEST:g} kg m-2 s-1", limited)

    def _new_scratch(self) -> _Scratch:
        bins, layers, gases = self._setup.bins, self._setup.layers, self._setup.tracers.gas_stride
        source, carried = aligned_zeros((2, self._setup.tracers.rows, bins.stride))
        return _Scratch(
            plume=aligned_zeros((PLUME_ROWS, layers)),
            source=source,
            sizes=self._setup.aerosol.new_sizes(),
            activation=new_activation(bins),
            henry=aligned_zeros(gases),
            gas_rained=aligned_zeros((layers, gases)),
            bins_rained=aligned_zeros((layers, bins.stride)),
            gas=aligned_zeros(gases),
            aerosol=carried,
            flat_aerosol=carried.reshape(-1),
        )


@kernel
def _convect(
    first: int,
    stop: int,
    air: CloudyAir,
    flat_aerosol: Array,
    parameters: _Parameters,
    scratch: _Scratch,
    budget: WetBudget,
    reacted: tuple[Array, Array],
) -> int:
    """Return the number of columns whose mass flux was limited."""
    gas, _, air_mass, weather, seconds = air
    limited = 0
    for y in range(first, stop):
        for x in range(gas.shape[1]):
            if weather.convective_rain[y, x] < LEAST_RAIN:
                continue
            cloud = find_cloud(weather, y, x, air_mass[y, x])
            flux = weather.convective_rain[y, x] / (parameters.rain_efficiency * max(cloud.vapour, 1e-12))
            limited += flux > _STRONGEST
            area = air_mass[y, x, 0] / (weather.density[y, x, 0] * thickness(weather, y, x, 0))
            lifted = min(flux, _STRONGEST) * area * seconds
            steps = updraft_mass_fluxes(
                weather, cloud, air_mass[y, x], lifted, parameters.entrainment, scratch.plume
            )
            if parameters.scavenges:
                _particle_rainout(air, cloud, parameters, scratch)
                _gas_rainout(air, cloud, parameters, scratch)
            convective_transport(
                gas[y, x],
                scratch.plume,
                cloud.top,
                steps,
                scratch.gas_rained,
                parameters.mobile_gases,
                scratch.gas,
            )
            convective_transport(
                flat_aerosol[y, x],
                scratch.plume,
                cloud.top,
                steps,
                scratch.bins_rained,
                parameters.mobile_bins,
                scratch.flat_aerosol,
            )
            if parameters.oxidises:
                _oxidise_rain(parameters.gas_indices, scratch, reacted[0][y], reacted[1][y])
            if parameters.scavenges:
                removal.book_column(budget, y, x, scratch.gas, scratch.aerosol)
    return limited


@routine
def _particle_rainout(air: CloudyAir, cloud: Cloud, parameters: _Parameters, scratch: _Scratch) -> None:
    """Activate the air from below the base, and fill `scratch.bins_rained`."""
    y, x, base, top, below, _ = cloud
    column, air_mass, weather = air.aerosol[y, x], air.air_mass[y, x], air.weather
    for offset in range(0, scratch.source.size, LANES):
        mean = spread(0.0)
        for z in range(base):
            mean += load(column[z], offset) * (air_mass[z] / below)
        store(scratch.source, offset, mean)
    temperature, pressure = weather.temperature[y, x, base], weather.pressure[y, x, base]
    particle_sizes(scratch.source, temperature, 0.0, parameters.sizes, scratch.sizes)
    activate(
        scratch.source,
        scratch.sizes,
        temperature,
        pressure,
        parameters.updraft * _AT_THE_BASE,
        0.0,
        scratch.activation,
    )
    for z in range(top + 1):
        exposure = _exposure(weather, cloud, z, parameters.updraft)
        for first in range(0, scratch.source.shape[1], simd_bins.BLOCK):
            rained = 1.0 - exp(activated(scratch.activation, first) * -exposure)
            simd_bins.store(scratch.bins_rained, (z, first), rained)


@routine
def _gas_rainout(air: CloudyAir, cloud: Cloud, parameters: _Parameters, scratch: _Scratch) -> None:
    """Fill `scratch.gas_rained`. As much SO2 as the H2O2 from below can oxidise counts as dissolved."""
    y, x, base, top, _, _ = cloud
    column, air_mass, weather = air.gas[y, x], air.air_mass[y, x], air.weather
    so2_place, so2, peroxide = parameters.gas_indices[SO2], 0.0, 0.0
    for z in range(base):
        so2 += air_mass[z] * amount_of(column[z], so2_place)
        peroxide += air_mass[z] * amount_of(column[z], parameters.gas_indices[PEROXIDE])
    for z in range(top + 1):
        shares, temperature = scratch.gas_rained[z], weather.temperature[y, x, z]
        exposure = _exposure(weather, cloud, z, parameters.updraft)
        if exposure > 0:
            water = cloud_water(temperature, weather.pressure[y, x, z], _CLOUD_WATER)
            removal.solubilities(
                parameters.gases, parameters.gas_indices, water, temperature, RAIN_ACIDITY, scratch.henry
            )
            removal.collected_shares(parameters.gases, water, temperature, scratch.henry, shares)
            if parameters.oxidises and so2 > 0 and shares[so2_place] > 0:
                shares[so2_place] = max(shares[so2_place], min(peroxide / so2, 1.0))
        for lane in range(0, len(shares), LANES):
            store(shares, lane, 1.0 - exp(load(shares, lane) * -exposure))


@routine
def _oxidise_rain(gas_indices: Array, scratch: _Scratch, booked_gas: Array, booked_aerosol: Array) -> None:
    """Turn the rain's SO2 and H2O2 into sulfate. It never enters a bin, so it is booked under the first."""
    made = min(scratch.gas[gas_indices[SO2]], scratch.gas[gas_indices[PEROXIDE]])
    for place in (gas_indices[SO2], gas_indices[PEROXIDE]):
        scratch.gas[place] -= made
        booked_gas[place] -= made
    scratch.aerosol[SULFATE, 0] += made * MOLAR_MASSES[SULFATE]
    booked_aerosol[SULFATE, 0] += made * MOLAR_MASSES[SULFATE]


@routine
def _exposure(weather: CloudWeather, cloud: Cloud, z: int, speed: float) -> float:
    """The conversion rate times the time that the updraft takes to cross a layer."""
    return _CONVERSION * thickness(weather, cloud.y, cloud.x, z) / speed if z >= cloud.base else 0.0
