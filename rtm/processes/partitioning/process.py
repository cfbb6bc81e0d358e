"""The process: inorganic equilibrium, semi-volatile organics, and the rate of N2O5 hydrolysis."""

import numpy as np

from rtm.aerosol import REPAIRS
from rtm.compute.arrays import Array
from rtm.compute.known_shapes import one_block
from rtm.compute.threads import in_chunks
from rtm.config.case import Case
from rtm.core.constants import GAS_CONSTANT, WATER_MOLAR_MASS
from rtm.core.organics import Organics
from rtm.core.state import State
from rtm.core.tracers import AMMONIUM, CHLORIDE, NITRATE
from rtm.core.weather import Step
from rtm.processes.needs import Needs
from rtm.processes.partitioning.batch import partition
from rtm.processes.partitioning.layout import NANO, Cells, Volatiles, new_work
from rtm.processes.setup import Setup

UNSETTLED = "partitioning: inorganic equilibria that did not fully settle (mass is conserved)"
_INORGANICS = {"ammonia": AMMONIUM, "nitric_acid": NITRATE, "hydrochloric_acid": CHLORIDE}
_GAS_MOLAR_MASSES = (17.03e-3, 63.01e-3, 36.46e-3)  # kg mol-1; a user's mechanism may not give them
_ORGANIC_MOLAR_VOLUME = 1.3e-4  # m3 mol-1, for the Kelvin effect: 180 g mol-1 at 1400 kg m-3
_TYPICAL_MOLAR_MASS = 0.2  # kg mol-1; any value gives the same solution by mass
_LEAST_CHUNK = 256  # cells


class Partitioning:
    needs = Needs(fields=("n2o5_uptake",))

    def __init__(self, setup: Setup, organics: Organics) -> None:
        self._setup = setup
        self._volatiles = _volatiles(setup, organics)
        self._table = setup.aerosol.size_table(setup.case.processes.water_uptake)
        self._settings = np.array(
            [_settings(case) for case in setup.members or (setup.case,) * setup.shape[0]]
        )
        self._entry = setup.ledger.entry("partitioning")

    def __call__(self, state: State, step: Step) -> None:
        setup, weather = self._setup, step.end
        cells = Cells(
            gas=_by_cell(state.gas),
            aerosol=_by_cell(state.aerosol),
            air_mass=_by_cell(state.air_mass),
            temperature=_by_cell(weather.temperature),
            pressure=_by_cell(weather.pressure),
            density=_by_cell(weather.density),
            humidity=_by_cell(weather.relative_humidity),
            n2o5_uptake=_by_cell(state.field("n2o5_uptake")),
            settings=self._settings,
            booked_gas=self._entry.gas,
            booked_aerosol=self._entry.aerosol,
        )
        per_row = state.shape[1] * state.shape[2]

        def work(first: int, stop: int) -> tuple[int, int]:
            scratch = (
                new_work(self._volatiles, setup.bins, setup.aerosol.new_sizes()),
                setup.aerosol.new_remap(),
            )
            span = first * per_row, stop * per_row, float(step.seconds)
            return partition(
                cells, *span, self._volatiles, self._table, *scratch, one_block(setup.bins.stride)
            )

        for unsettled, repairs in in_chunks(work, state.shape[0], least=max(_LEAST_CHUNK // per_row, 1)):
            setup.notes.count(UNSETTLED, unsettled)
            setup.notes.count(REPAIRS, repairs)


def _by_cell(field: Array) -> Array:
    return field.reshape(-1, *field.shape[3:])


def _settings(case: Case) -> list[float]:
    """In the order of the columns in `layout`."""
    probability = case.inorganics.n2o5_uptake
    return [
        case.inorganics.accommodation,
        case.organics.accommodation,
        4 * case.organics.surface_tension * _ORGANIC_MOLAR_VOLUME / GAS_CONSTANT,  # m K
        -1.0 if isinstance(probability, str) else probability,
        case.aerosol.accommodation.ammonia,
    ]


def _volatiles(setup: Setup, organics: Organics) -> Volatiles:
    tracers, settings, products = setup.tracers, setup.case.organics, organics.semi_volatile
    rows = [*_INORGANICS.values(), *(tracers.row(product.name) for product in products)]
    gases = [*(tracers.roles[role] for role in _INORGANICS), *(product.vapour or "" for product in products)]
    gas_molar_masses = np.array([*_GAS_MOLAR_MASSES, *(product.molar_mass for product in products)])
    species = [tracers.species[row - 1] for row in rows]
    molar_masses = np.array([one.molar_mass for one in species])
    by_mass = settings.scheme.solution == "mass"
    absorbers = np.zeros(tracers.first_tag)
    for row, one in enumerate(tracers.species, 1):
        if one.organic and row not in rows:
            absorbers[row] = NANO / (_TYPICAL_MOLAR_MASS if by_mass else one.molar_mass)
    saturations = [
        (NANO * one.saturation / one.molar_mass, one.reference_temperature, one.enthalpy / GAS_CONSTANT)
        for one in species
    ]
    return Volatiles(
        rows=np.array(rows),
        gases=np.array([tracers.gas(name) for name in gases]),
        held=np.array([name in setup.held for name in gases]),
        molar_mass=molar_masses,
        speed=np.sqrt(WATER_MOLAR_MASS / gas_molar_masses),
        saturation=np.array(saturations),
        weight=molar_masses / _TYPICAL_MOLAR_MASS if by_mass else np.ones(len(rows)),
        absorbers=absorbers,
        organics_at_once=settings.uptake == "equilibrium",
        ammonia_taken_up=setup.case.processes.ammonia_uptake,
    )
