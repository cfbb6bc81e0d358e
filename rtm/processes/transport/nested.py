"""Transport in a nest on its parent's own cells, which repeats the parent's arithmetic there.

The nest is set into a rim of the parent's air at the start of each step, and both are moved together.
Every sweep thus finds beyond the edge what the sweeps before it left there, at inflow and outflow alike.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from rtm.compute.threads import in_chunks
from rtm.config.case import Case
from rtm.core.boundary import Rim
from rtm.core.grid import Grid, Tile
from rtm.core.state import State
from rtm.core.weather import Step, Weather
from rtm.parallel.halo import X, Y
from rtm.parallel.world import World
from rtm.processes.setup import Process, Setup
from rtm.processes.stages import EARLY, LATE, MIDDLE, STAGES, Staged
from rtm.processes.transport.advection import Advection, horizontal_flows
from rtm.processes.transport.diffusion import Diffusion
from rtm.processes.transport.lines import REACH
from rtm.processes.transport.substeps import plan_rounds


def rim_width(case: Case, grid: Grid, weather: Weather) -> int:
    """Cells that a step in these winds reaches: two half sweeps to a round, and one per step of diffusion."""
    seconds = case.longest_step
    flows = {Y: weather.flux_y * seconds, X: weather.flux_x * seconds}
    rounds = plan_rounds(World(), flows, weather.air_mass, weather.air_mass).rounds
    shortest = np.min(grid.cell_lengths(grid.x, grid.y[:, None]))
    return 2 * REACH * rounds + 1 + int(4 * case.transport.horizontal_diffusivity * seconds / shortest**2)


@dataclass
class Region:
    """A rank's share of a grid, with its weather."""

    setup: Setup
    weather_at: Callable[[float], Weather]
    _last: Step | None = None

    def at(self, time: float) -> Weather:
        return self._last.end if self._last and self._last.end.time == time else self.weather_at(time)

    def during(self, step: Step) -> Step:
        if self._last is None or self._last.time != step.time:
            self._last = Step(
                self.at(step.time), self.weather_at(step.middle.time), self.weather_at(step.end.time)
            )
        return self._last


class RimProcesses(NamedTuple):
    """What acts on the rim besides transport, in the order of the step. All are built on `setup`."""

    setup: Setup
    emissions: Staged | None
    dry_deposition: Process | None
    clouds: list[Process]


class NestedTransport:
    """`wide` is the nest with its rim, and `inside` the nest's part of this rank's tile of it.

    The `parent`'s whole grid sets the sub-steps, whose order has alternated since the parent's start, `origin`.
    The rim goes through each process that comes before the step's last horizontal sweep.
    """

    def __init__(
        self,
        setup: Setup,
        wide: Region,
        inside: Tile,
        rim: Rim,
        parent: Region,
        origin: float,
        others: RimProcesses,
    ) -> None:
        self._setup, self._wide, self._inside, self._rim = setup, wide, inside, rim
        self.parent, self._origin, self._others = parent, origin, others
        self._advection = Advection(wide.setup, rim)
        self.halo = self._advection.halo
        self.processes: dict[str, Process] = {"advection": self}
        setup.ledger.entry("advection")
        if setup.case.processes.diffusion:
            self._diffusions = [Diffusion(part) for part in (setup, others.setup, parent.setup)]
            self._diffusions[1].halo = self.halo  # so that its messages are counted
            self.processes["diffusion"] = _NestedDiffusion(self._diffuse)

    @cached_property
    def _air(self) -> State:
        """Scratch space: all of it is set anew in each step."""
        return self._wide.setup.new_state()

    def __call__(self, state: State, step: Step) -> None:
        """Advection."""
        wide, whole = self._wide.during(step), self.parent.during(step)
        plan = plan_rounds(
            self._setup.world, horizontal_flows(whole), whole.start.air_mass, whole.end.air_mass
        )
        if "diffusion" not in self.processes:
            self._begin_rim(wide)
        self._set_in(state)
        self._advection.follow(plan, self._air, wide, horizontal_flows(wide), self._origin)
        self._take_out(state, "advection")

    def _begin_rim(self, wide: Step) -> None:
        self._air.fields.clear()  # the rim is in no checkpoint, so it may remember nothing
        self._rim.fill(self._air, wide.start)
        self._air.air_mass[:] = wide.start.air_mass
        if self._others.emissions:
            self._others.emissions.in_stage(self._air, wide, EARLY)
        if self._others.dry_deposition:
            self._others.dry_deposition(self._air, wide)

    def _diffuse(self, state: State, step: Step, stage: int) -> None:
        (own, around, parent), wide = self._diffusions, self._wide.during(step)
        if stage == EARLY:
            whole = self.parent.during(step)
            repeats = parent.repeats(whole.start.air_mass, parent.conductances(whole.start.air_mass, whole))
            self._begin_rim(wide)
            around.plan(self._air.air_mass, wide, repeats)
        elif stage == MIDDLE:
            for process in self._others.clouds:
                process(self._air, wide)
            if self._others.emissions:
                self._others.emissions.in_stage(self._air, wide, stage)
        if stage != LATE:
            self._set_in(state)
            around.mix_horizontally(self._air, stage)
            self._take_out(state, "diffusion")
        own.mix_vertically(state, step, stage)
        if stage == EARLY:
            around.mix_vertically(self._air, wide, stage)

    def _set_in(self, state: State) -> None:
        gas, aerosol = self._air.gas[self._inside.window], self._air.aerosol[self._inside.window]

        def work(first: int, stop: int) -> None:
            gas[first:stop], aerosol[first:stop] = state.gas[first:stop], state.aerosol[first:stop]

        in_chunks(work, state.shape[0])

    def _take_out(self, state: State, process: str) -> None:
        """Transport conserves, so what the nest has gained is what crossed its edges."""
        air, entry = self._air.air_mass[self._inside.window], self._setup.ledger.entry(process)
        parts = (
            (state.gas, self._air.gas[self._inside.window], entry.gas),
            (state.aerosol, self._air.aerosol[self._inside.window], entry.aerosol),
        )

        def work(first: int, stop: int) -> None:
            for y in range(first, stop):
                for old, new, booked in parts:
                    booked[y] += np.einsum("xz,xz...->...", air[y], new[y])
                    booked[y] -= np.einsum("xz,xz...->...", state.air_mass[y], old[y])
                    old[y] = new[y]

        in_chunks(work, state.shape[0])
        state.air_mass[:] = air


@dataclass
class _NestedDiffusion:
    in_stage: Callable[..., None]

    def __call__(self, state: State, step: Step) -> None:
        for stage in STAGES:
            self.in_stage(state, step, stage)
