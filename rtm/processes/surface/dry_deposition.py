"""Dry deposition of gases and particles, and gravitational settling."""

import numpy as np

from rtm.compute.arrays import Array
from rtm.compute.threads import in_chunks
from rtm.config.deposition import SEASONS
from rtm.core.state import State
from rtm.core.weather import Step, Weather
from rtm.processes.setup import Setup
from rtm.processes.surface.deposition_velocity import (
    Ground,
    deposition_tables,
    deposition_velocities,
    new_scratch,
)
from rtm.processes.surface.ground_cover import seasons
from rtm.processes.surface.settling import Settling
from rtm.processes.surface_exchange import deposited


class DryDeposition:
    """Fills `setup.exchange`. Where no diffusion applies those velocities, it removes the material itself."""

    def __init__(self, setup: Setup) -> None:
        case = setup.case
        self._setup, self._exchange = setup, setup.exchange
        self._tables = deposition_tables(setup)
        self._settling = Settling(setup.tracers, setup.bins, case.processes.water_uptake)
        self._entry = setup.ledger.entry("dry_deposition")

    def __call__(self, state: State, step: Step) -> None:
        tables, exchange = self._tables, self._exchange
        ground, reached_ground = self._ground(step.middle), deposited(state, "dry")

        def work(first: int, stop: int) -> None:
            if self._setup.layers > 1:
                self._settling.rows(first, stop, state, step.middle, step.seconds)
            scratch, velocities = new_scratch(self._setup, tables), (exchange.gas, exchange.particle)
            deposition_velocities(first, stop, state.aerosol, ground, tables, scratch, velocities)
            if not exchange.coupled:
                for y in range(first, stop):
                    self._remove(y, state, step, reached_ground[y])

        in_chunks(work, state.shape[0])

    def _ground(self, weather: Weather) -> Ground:
        surface, chosen = self._setup.surface, self._setup.case.deposition.season
        season = seasons(weather.time, surface.lat)
        if chosen != "auto":
            season[:] = SEASONS.index(chosen)
        fixed = {"land_use": surface.land_use, "season": season}
        return Ground(*(fixed[name] if name in fixed else getattr(weather, name) for name in Ground._fields))

    def _remove(self, y: int, state: State, step: Step, reached_ground: Array) -> None:
        """Exponential decay of the ground layer along one row."""
        seconds_per_metre = step.seconds / step.middle.layer_top[y, :, :1]  # s m-1
        mass, gases = state.air_mass[y, :, :1], state.gas.shape[3]
        gas, aerosol = state.gas[y, :, 0], state.aerosol[y, :, 0]
        gas_exposure, particle_exposure = (
            self._exchange.gas[y] * seconds_per_metre,
            self._exchange.particle[y] * seconds_per_metre,
        )
        gas_lost = gas * (-np.expm1(-gas_exposure) * mass)
        aerosol_lost = aerosol * (-np.expm1(-particle_exposure) * mass)[:, None]
        gas *= np.exp(-gas_exposure)
        aerosol *= np.exp(-particle_exposure)[:, None]
        self._entry.gas[y] -= gas_lost.sum(axis=0)
        self._entry.aerosol[y] -= aerosol_lost.sum(axis=0)
        reached_ground[:, :gases] += gas_lost
        reached_ground[:, gases:] += aerosol_lost.sum(axis=2)
