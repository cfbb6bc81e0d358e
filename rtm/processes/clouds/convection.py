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
    Sky,
    amount_of,
    cloud_gases,
    sky_of,
    thickness,
)
from rtm.processes.clouds.removal import LEAST_RAIN, RAIN_ACIDITY, Books
from rtm.processes.clouds.updraft import PLUME_ROWS, cloud_layers, overturn, shape_plume
from rtm.processes.setup import Setup

# The first two are as in GEOS-Chem (Jacob et al. 2000).
_CONVERSION = 5e-3  # s-1, of cloud water to rain
_CLOUD_WATER = 2e-6  # volume per volume of air
_AT_THE_BASE = 0.3  # share of its mean speed that an updraft is taken to have where droplets form
_STRONGEST = 2.0  # kg m-2 s-1 through the cloud base, over the whole cell


class _Constants(NamedTuple):
    gases: Array
    places: Array
    sizes: Any
    mobile_gases: Array
    mobile_bins: Array
    scavenges: bool
    oxidises: bool
    updraft: float
    rain_efficiency: float
    entrainment: float


class _Work(NamedTuple):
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
        mobile, places = aligned_zeros(setup.tracers.gas_stride), cloud_gases(setup.tracers)
        for place, gas in enumerate(setup.tracers.gases):
            mobile[place] = gas.transported and gas.name not in setup.held
        self._setup = setup
        self._constants = _Constants(
            removal.gas_table(setup),
            places,
            setup.aerosol.size_table(water_uptake=False),
            mobile,
            np.ones(setup.bins.stride),
            switches.wet_deposition,
            switches.wet_deposition
            and switches.cloud_chemistry
            and bool(min(places[SO2], places[PEROXIDE]) >= 0),
            clouds.convective_updraft,
            clouds.rain_efficiency,
            clouds.entrainment,
        )
        setup.ledger.entry("convection")

    def __call__(self, state: State, step: Step) -> None:
        setup, sky = self._setup, sky_of(step.middle)
        if setup.layers < 2:
            return
        unused = Books(np.zeros((0, 0)), np.zeros((0, 0, 0)), np.zeros((0, 0, 0)))
        books = removal.wet_books(setup, state) if self._constants.scavenges else unused
        reacted = unused.gas, unused.aerosol
        if self._constants.oxidises:
            entry = setup.ledger.entry("cloud_chemistry")
            reacted = entry.gas, entry.aerosol
        fields = state.gas, state.aerosol, state.aerosol.reshape(*state.shape, -1), state.air_mass

        def rows(first: int, stop: int) -> int:
            return _convect(
                first, stop, fields, sky, step.seconds, self._constants, self._new_work(), books, reacted
            )

        limited = sum(in_chunks(rows, state.shape[0]))
        setup.notes.count(f"convective mass flux held at {_STRONGEST:g} kg m-2 s-1", limited)

    def _new_work(self) -> _Work:
        bins, layers, gases = self._setup.bins, self._setup.layers, self._setup.tracers.gas_stride
        source, carried = aligned_zeros((2, self._setup.tracers.rows, bins.stride))
        return _Work(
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
    fields: tuple[Array, Array, Array, Array],
    sky: Sky,
    seconds: float,
    constants: _Constants,
    work: _Work,
    books: Books,
    reacted: tuple[Array, Array],
) -> int:
    """Return the number of columns whose mass flux was limited."""
    gas, aerosol, flat_aerosol, air_mass = fields
    limited = 0
    for y in range(first, stop):
        for x in range(gas.shape[1]):
            if sky.convective_rain[y, x] < LEAST_RAIN:
                continue
            base, top, vapour = cloud_layers(sky, y, x)
            flux = sky.convective_rain[y, x] / (constants.rain_efficiency * max(vapour, 1e-12))
            limited += flux > _STRONGEST
            area = air_mass[y, x, 0] / (sky.density[y, x, 0] * thickness(sky, y, x, 0))
            lifted = min(flux, _STRONGEST) * area * seconds
            steps = shape_plume(
                sky, y, x, air_mass[y, x], base, top, lifted, constants.entrainment, work.plume
            )
            if constants.scavenges:
                _particle_rainout(aerosol[y, x], air_mass[y, x], sky, y, x, base, top, constants, work)
                _gas_rainout(gas[y, x], air_mass[y, x], sky, y, x, base, top, constants, work)
            overturn(gas[y, x], work.plume, top, steps, work.gas_rained, constants.mobile_gases, work.gas)
            overturn(
                flat_aerosol[y, x],
                work.plume,
                top,
                steps,
                work.bins_rained,
                constants.mobile_bins,
                work.flat_aerosol,
            )
            if constants.oxidises:
                _oxidise_rain(constants.places, work, reacted[0][y], reacted[1][y])
            if constants.scavenges:
                removal.book_column(books, y, x, work.gas, work.aerosol)
    return limited


@routine
def _particle_rainout(
    column: Array,
    air_mass: Array,
    sky: Sky,
    y: int,
    x: int,
    base: int,
    top: int,
    constants: _Constants,
    work: _Work,
) -> None:
    """Activate the air from below the base, and fill `work.bins_rained`."""
    below = 0.0
    for z in range(base):
        below += air_mass[z]
    for offset in range(0, work.source.size, LANES):
        mean = spread(0.0)
        for z in range(base):
            mean += load(column[z], offset) * (air_mass[z] / below)
        store(work.source, offset, mean)
    temperature, pressure = sky.temperature[y, x, base], sky.pressure[y, x, base]
    particle_sizes(work.source, temperature, 0.0, constants.sizes, work.sizes)
    activate(
        work.source, work.sizes, temperature, pressure, constants.updraft * _AT_THE_BASE, 0.0, work.activation
    )
    for z in range(top + 1):
        exposure = _exposure(sky, y, x, z, base, constants)
        for first in range(0, work.source.shape[1], simd_bins.BLOCK):
            rained = 1.0 - exp(activated(work.activation, first) * -exposure)
            simd_bins.store(work.bins_rained, (z, first), rained)


@routine
def _gas_rainout(
    column: Array,
    air_mass: Array,
    sky: Sky,
    y: int,
    x: int,
    base: int,
    top: int,
    constants: _Constants,
    work: _Work,
) -> None:
    """Fill `work.gas_rained`. As much SO2 as the H2O2 from below can oxidise counts as dissolved."""
    so2_place, so2, peroxide = constants.places[SO2], 0.0, 0.0
    for z in range(base):
        so2 += air_mass[z] * amount_of(column[z], so2_place)
        peroxide += air_mass[z] * amount_of(column[z], constants.places[PEROXIDE])
    for z in range(top + 1):
        shares, temperature = work.gas_rained[z], sky.temperature[y, x, z]
        exposure = _exposure(sky, y, x, z, base, constants)
        if exposure > 0:
            water = cloud_water(temperature, sky.pressure[y, x, z], _CLOUD_WATER)
            removal.solubilities(
                constants.gases, constants.places, water, temperature, RAIN_ACIDITY, work.henry
            )
            removal.collected_shares(constants.gases, water, temperature, work.henry, shares)
            if constants.oxidises and so2 > 0 and shares[so2_place] > 0:
                shares[so2_place] = max(shares[so2_place], min(peroxide / so2, 1.0))
        for lane in range(0, len(shares), LANES):
            store(shares, lane, 1.0 - exp(load(shares, lane) * -exposure))


@routine
def _oxidise_rain(places: Array, work: _Work, booked_gas: Array, booked_aerosol: Array) -> None:
    """Turn the rain's SO2 and H2O2 into sulfate. It never enters a bin, so it is booked under the first."""
    made = min(work.gas[places[SO2]], work.gas[places[PEROXIDE]])
    for place in (places[SO2], places[PEROXIDE]):
        work.gas[place] -= made
        booked_gas[place] -= made
    work.aerosol[SULFATE, 0] += made * MOLAR_MASSES[SULFATE]
    booked_aerosol[SULFATE, 0] += made * MOLAR_MASSES[SULFATE]


@routine
def _exposure(sky: Sky, y: int, x: int, z: int, base: int, constants: _Constants) -> float:
    """The conversion rate times the time that the updraft takes to cross a layer."""
    return _CONVERSION * thickness(sky, y, x, z) / constants.updraft if z >= base else 0.0
