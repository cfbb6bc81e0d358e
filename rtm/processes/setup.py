"""What every process is built from, and the interface that they share."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

import numpy as np

from rtm.aerosol import Representation, Sectional
from rtm.compute.arrays import Array
from rtm.config.case import Case
from rtm.core.bins import Bins
from rtm.core.grid import Grid, Tile
from rtm.core.ledger import Ledger
from rtm.core.notes import Notes
from rtm.core.state import State
from rtm.core.tracers import Tracers
from rtm.core.vapours import Production
from rtm.core.weather import Step, Surface, Weather
from rtm.parallel.decomposition import Decomposition
from rtm.parallel.world import World
from rtm.processes.needs import Needs
from rtm.processes.surface_exchange import SurfaceExchange


class Process(Protocol):
    def __call__(self, state: State, step: Step) -> None:
        """Advance the state over the step, and book the change in the ledger."""


@dataclass(frozen=True, eq=False)
class Setup:
    case: Case
    tracers: Tracers
    bins: Bins
    surface: Surface
    layers: int
    notes: Notes
    world: World
    decomposition: Decomposition
    grid: Grid | None = None  # the whole domain; None in a box
    held: frozenset[str] = frozenset()  # gases that a box prescribes: processes read them, and leave them be
    members: tuple[Case, ...] = ()  # in a batch of boxes, the case of each row
    needs: Needs = Needs()  # of all the model's parts together

    @cached_property
    def tile(self) -> Tile:
        return self.decomposition.tiles[self.world.rank]

    @property
    def shape(self) -> tuple[int, int, int]:
        return (*self.tile.shape, self.layers)

    @cached_property
    def aerosol(self) -> Representation:
        return Sectional(self.tracers, self.bins)

    @cached_property
    def production(self) -> Production:
        gases = (*self.tracers.vapours, *self.tracers.volatiles)
        return Production(self.shape, [self.tracers.gas(one.gas) for one in gases])

    @cached_property
    def volatility(self) -> Array:
        """[y, x, z, family, ion], mol m-3: what the partitioning finds in each step, for the microphysics."""
        return np.zeros((*self.shape, 2, 3), np.float32)

    @cached_property
    def ledger(self) -> Ledger:
        return Ledger(self.shape[0], self.tracers, self.bins)

    @cached_property
    def exchange(self) -> SurfaceExchange:
        switches = self.case.processes
        coupled = self.grid is not None and switches.diffusion and switches.dry_deposition
        return SurfaceExchange(self.tile.shape, self.tracers, self.bins, coupled)

    @cached_property
    def photolysis(self) -> dict[str, Callable[[Weather], Array]]:
        """For output, each photolysis rate [s-1] of the tile at an instant. The chemistry fills this in."""
        return {}

    def per_row(self, read: Callable[[Case], float]) -> Array:
        """A numeric setting for each y, so that the boxes of a batch can differ in it."""
        return np.array([read(case) for case in self.members or (self.case,) * self.shape[0]], float)

    def new_state(self) -> State:
        return State(self.shape, self.tracers, self.bins)
