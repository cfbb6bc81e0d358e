"""What a cloud does to the air that passes through it: droplets gain sulfate and the interstitial particles."""

import math
from typing import Any, NamedTuple

import numpy as np

from rtm.aerosol import REPAIRS, WET_DIAMETER, Remap, particle_sizes, regrid
from rtm.compute.arrays import Array, aligned_zeros
from rtm.compute.jit import kernel, routine
from rtm.compute.simd import total
from rtm.compute.simd_bins import BLOCK, double, load, spread, store
from rtm.compute.threads import in_chunks
from rtm.core.constants import WATER_DENSITY
from rtm.core.state import State
from rtm.core.tracers import CRUSTAL, NUMBER, SULFATE
from rtm.core.weather import Step
from rtm.physics.air import mean_free_path, viscosity
from rtm.physics.decay import decay
from rtm.physics.particle_motion import brownian_diffusivity, mobility
from rtm.physics.scavenging import cloud_passage, droplet_capture
from rtm.physics.sulfur_iv import cloud_water
from rtm.physics.sun import cos_zenith
from rtm.processes.clouds import droplets as cloud
from rtm.processes.clouds.activation import ACTIVATED, activate, activated, in_droplets, new_activation
from rtm.processes.clouds.droplets import OZONE, PEROXIDE, SO2, CloudWeather, CloudyAir
from rtm.processes.clouds.oxidation import Consumed, Oxidants, SulfateMade, oxidise_cell
from rtm.processes.fetching import fetch_cell
from rtm.processes.needs import Needs, Output
from rtm.processes.setup import Setup

_IRON, _MANGANESE = 55.85e-3, 54.94e-3  # kg mol-1
_FERRIC_BY_DAY, _FERRIC_BY_NIGHT = 0.1, 0.9  # share of dissolved iron that is Fe(III), as in CMAQ
_FEWEST_DROPLETS = 1e5  # m-3; fewer could not hold a cloud's water
# Once the droplets of a partly activated bin have outgrown it, more of its particles activate. Where over _MOST_SHARE
# of the air meets cloud, that happens within a step. So a sub-step adds at most _MOST_GAIN of their mass to them.
_MOST_SHARE, _MOST_GAIN = 0.7, 0.5
_FEW = 0.003  # of the droplets
_SHORTEST = 0.01  # s
_IN_CLOUD = "in the cloudy part of the cell, in the last step; 0 without liquid cloud"


class _Parameters(NamedTuple):
    gas_indices: Array
    consumed: Consumed
    sizes: Any
    # For each y.
    updraft: Array
    supersaturation: Array
    lifetime: Array
    iron: Array  # mol per kg of crustal matter
    manganese: Array


class _Scratch(NamedTuple):
    sizes: Array
    activation: Array
    droplets: Array  # [row, bin]: the activated particles of the air that meets cloud
    captured: Array  # [bin]: the share of each bin that droplets collect
    before: Array  # [bin]: the droplets' dry mass
    remap: Remap


class _Results(NamedTuple):
    gas: Array  # the ledger's entry
    aerosol: Array
    # In the cloudy part of each cell, and zero where there is none.
    droplets: Array  # m-3
    supersaturation: Array
    ph: Array


class CloudChemistry:
    needs = Needs(
        outputs=(
            Output("cloud_droplets", "cm-3", f"droplet number {_IN_CLOUD}", 1e-6),
            Output("cloud_supersaturation", "%", f"peak supersaturation {_IN_CLOUD}", 100.0),
            Output("cloud_ph", "1", f"pH of the droplets {_IN_CLOUD}"),
        )
    )

    def __init__(self, setup: Setup) -> None:
        tracers, gas_indices = setup.tracers, cloud.cloud_gases(setup.tracers)
        for role, name in ((PEROXIDE, "hydrogen_peroxide"), (OZONE, "ozone")):
            if gas_indices[SO2] >= 0 > gas_indices[role]:
                setup.notes.warn(f"The mechanism names no gas as {name}, so SO2 does not meet it in clouds.")
        so2, peroxide, ozone = (
            float(i >= 0 and tracers.gas_names[i] not in setup.held) for i in gas_indices[:3]
        )
        self._setup, self._entry = setup, setup.ledger.entry("cloud_chemistry")
        self._parameters = _Parameters(
            gas_indices,
            Consumed(so2, peroxide, ozone),
            setup.aerosol.size_table(setup.case.processes.water_uptake),
            setup.per_row(lambda case: case.clouds.updraft),
            setup.per_row(lambda case: case.clouds.supersaturation or 0.0),
            setup.per_row(lambda case: case.clouds.lifetime),
            setup.per_row(lambda case: case.clouds.dissolved_iron / _IRON),
            setup.per_row(lambda case: case.clouds.dissolved_manganese / _MANGANESE),
        )

    def __call__(self, state: State, step: Step) -> None:
        setup, bins, air = self._setup, self._setup.bins, cloud.cloudy_air(state, step)
        sunlit = cos_zenith(step.middle.time, setup.surface.lon, setup.surface.lat) > 0
        ferric = np.where(sunlit, _FERRIC_BY_DAY, _FERRIC_BY_NIGHT)
        diagnostics = (state.field(output.name) for output in self.needs.outputs)
        results = _Results(self._entry.gas, self._entry.aerosol, *diagnostics)

        def rows(first: int, stop: int) -> tuple[int, int]:
            captured, before = aligned_zeros((2, bins.stride))
            droplets, remap = aligned_zeros(state.aerosol.shape[3:]), setup.aerosol.new_remap()
            scratch = _Scratch(
                setup.aerosol.new_sizes(), new_activation(bins), droplets, captured, before, remap
            )
            return _process_clouds(first, stop, air, ferric, self._parameters, scratch, results)

        repairs, empty = map(sum, zip(*in_chunks(rows, state.shape[0]), strict=True))
        setup.notes.count(REPAIRS, repairs)
        setup.notes.count("cloudy cells with too few particles to form droplets", empty)


@kernel
def _process_clouds(
    first: int,
    stop: int,
    air: CloudyAir,
    ferric: Array,
    parameters: _Parameters,
    scratch: _Scratch,
    results: _Results,
) -> tuple[int, int]:
    """Return the number of repairs, and of cloudy cells without droplets."""
    repairs, empty = 0, 0
    for y in range(first, stop):
        for x in range(air.aerosol.shape[1]):
            for z in range(air.aerosol.shape[2]):
                at = y, x, z
                results.droplets[at], results.supersaturation[at], results.ph[at] = 0.0, 0.0, 0.0
                left = air.seconds if cloud.liquid_in_cloud(air.weather, y, x, z) > 0 else 0.0
                while left > 0:
                    taken, repaired = _sub_step(air, at, left, ferric[y, x], parameters, scratch, results)
                    left, repairs = left - taken, repairs + repaired
                    if taken == 0:
                        empty += 1
                        break
    return repairs, empty


@routine
def _sub_step(
    air: CloudyAir,
    at: tuple[int, int, int],
    left: float,
    ferric: float,
    parameters: _Parameters,
    scratch: _Scratch,
    results: _Results,
) -> tuple[float, int]:
    """Activate one cell's particles, and let the droplets react for all or part of the seconds that are `left`.

    Return the seconds taken, which are zero without droplets, and the number of repairs.
    """
    (y, x, z), gas, cell, mass, weather = at, air.gas[at], air.aerosol[at], air.air_mass[at], air.weather
    temperature, pressure, density = weather.temperature[at], weather.pressure[at], weather.density[at]
    particle_sizes(cell, temperature, 1.0, parameters.sizes, scratch.sizes)
    updraft, fixed = parameters.updraft[y], parameters.supersaturation[y]
    peak = activate(cell, scratch.sizes, temperature, pressure, updraft, fixed, scratch.activation)
    droplets = in_droplets(cell, NUMBER, scratch.activation)
    if not droplets * density >= _FEWEST_DROPLETS:
        return 0.0, 0
    cover, lifetime = weather.cloud_fraction[at], parameters.lifetime[y]

    _fetch_next_cloud(weather, air.aerosol, air.gas, y, x, z)
    liquid = cloud.liquid_in_cloud(weather, y, x, z)
    litres = liquid * cloud.LITRES_PER_KG
    water = cloud_water(temperature, pressure, liquid * density / WATER_DENSITY)
    solutes = cloud.solutes_of(gas, parameters.gas_indices, cell, scratch.activation, liquid)
    dust = in_droplets(cell, CRUSTAL, scratch.activation) / litres
    oxidants = Oxidants(
        cloud.amount_of(gas, parameters.gas_indices[PEROXIDE]) / litres,
        cloud.amount_of(gas, parameters.gas_indices[OZONE]) / litres,
        dust * parameters.iron[y] * ferric,
        dust * parameters.manganese[y],
    )
    seconds, most_gain = left, _MOST_GAIN * _partly_activated_mass(cell, droplets, scratch)
    while True:
        made = oxidise_cell(water, solutes, oxidants, parameters.consumed, cover, lifetime, seconds)
        share, inside = cloud_passage(cover, lifetime, seconds)
        gain = (
            (made.by_peroxide + made.by_ozone + made.by_metals)
            * litres
            * cloud.MOLAR_MASSES[SULFATE]
            / (share * droplets)
        )
        if seconds <= _SHORTEST or share <= _MOST_SHARE or not gain > most_gain:
            break
        seconds *= 0.7 * most_gain / gain
    sulfate = _consume_gases(gas, made, litres, parameters, results.gas[y], mass)

    capture = droplet_capture(droplets * density, liquid * density) * inside
    _capture_shares(temperature, pressure, capture, share, scratch)
    repairs = _grow_droplets(cell, share, share * droplets, sulfate, scratch, results.aerosol[y], mass)
    results.droplets[at], results.supersaturation[at] = droplets * density, peak
    results.ph[at] = -math.log10(made.acidity)
    return seconds, repairs


@routine
def _partly_activated_mass(cell: Array, droplets: float, scratch: _Scratch) -> float:
    """The upper edge [kg] of the first bin with many particles of which some activate; infinite if none has."""
    for index in range(scratch.remap.bins):
        share = scratch.activation[ACTIVATED, index]
        if min(share, 1 - share) * cell[NUMBER, index] > _FEW * droplets:
            return scratch.remap.edges[index + 1]
    return math.inf


@routine
def _fetch_next_cloud(weather: CloudWeather, aerosol: Array, gases: Array, y: int, x: int, z: int) -> None:
    for column in range(x, min(x + 2, aerosol.shape[1])):
        for layer in range(z + 1 if column == x else 0, aerosol.shape[2]):
            if cloud.liquid_in_cloud(weather, y, column, layer) > 0:
                fetch_cell(aerosol, y, column, layer)
                fetch_cell(gases, y, column, layer)
                return


@routine
def _consume_gases(
    gas: Array,
    made: SulfateMade,
    litres: float,
    parameters: _Parameters,
    booked: Array,
    mass: float,
) -> float:
    """Take what reacted from the gases, and return the sulfate [kg kg-1]; `litres` is per kg of air."""
    sulfate = (made.by_peroxide + made.by_ozone + made.by_metals) * litres
    for role, used in (
        (SO2, sulfate),
        (PEROXIDE, made.by_peroxide * litres),
        (OZONE, made.by_ozone * litres),
    ):
        if parameters.consumed[role]:
            place = parameters.gas_indices[role]
            gas[place] = max(gas[place] - used, 0.0)  # which only rounding could pass
            booked[place] -= used * mass
    return sulfate * cloud.MOLAR_MASSES[SULFATE]


@routine
def _capture_shares(
    temperature: float, pressure: float, capture: float, share: float, scratch: _Scratch
) -> None:
    """Fill `scratch.captured`; `capture` is the exposure to droplets per unit of diffusivity [s m-2]."""
    dynamic, free_path = viscosity(temperature), mean_free_path(temperature, pressure)
    for lane in range(0, len(scratch.captured), BLOCK):
        drift = mobility(load(scratch.sizes, (WET_DIAMETER, lane)), dynamic, free_path)
        exposure = brownian_diffusivity(drift, temperature) * capture
        caught = double(exposure * decay(exposure)[1])
        store(scratch.captured, lane, caught * share * (1.0 - activated(scratch.activation, lane)))


@routine
def _grow_droplets(
    cell: Array, share: float, count: float, sulfate: float, scratch: _Scratch, booked: Array, mass: float
) -> int:
    """Set the `count` droplets of a share of the air apart, give each the same gain, and put them back.

    Apart, they jump to their new sizes; spread over whole bins, the gain would nudge every particle instead.
    """
    droplets, width = scratch.droplets, cell.shape[1]
    for lane in range(0, width, BLOCK):
        store(scratch.before, lane, 0.0)
    for row in range(cell.shape[0]):
        is_mass, collected = NUMBER < row < scratch.remap.first_tag, spread(0.0)
        for lane in range(0, width, BLOCK):
            amount = load(cell, (row, lane))
            taken = activated(scratch.activation, lane) * share
            captured = load(scratch.captured, lane)
            collected += amount * captured
            store(droplets, (row, lane), amount * taken)
            store(cell, (row, lane), amount * abs(1.0 - taken - captured))  # abs, against rounding
            store(booked, (row, lane), load(booked, (row, lane)) - amount * captured * mass)
        if is_mass:
            each = (total(collected) + (sulfate if row == SULFATE else 0.0)) / count
            for lane in range(0, width, BLOCK):
                held, gain = load(droplets, (row, lane)), load(droplets, (NUMBER, lane)) * each
                store(scratch.before, lane, load(scratch.before, lane) + held)
                store(droplets, (row, lane), held + gain)
                store(booked, (row, lane), load(booked, (row, lane)) + gain * mass)
    repairs = regrid(droplets, scratch.before, scratch.remap, booked, mass)
    for offset in range(0, cell.size, BLOCK):
        store(cell, offset, load(cell, offset) + load(droplets, offset))
    return repairs
