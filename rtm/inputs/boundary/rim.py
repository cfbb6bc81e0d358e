"""The air of an earlier run around a nest that lies on that run's own cells."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from rtm.compute.arrays import Array
from rtm.config.composition import CompositionSettings
from rtm.core.boundary import Boundary, Inflow
from rtm.core.grid import Tile
from rtm.core.state import State
from rtm.core.weather import Weather
from rtm.inputs.boundary.columns import Columns
from rtm.inputs.boundary.inflow import InflowFromFiles
from rtm.processes.setup import Setup


class RimFromRun(InflowFromFiles):
    """`setup` is for the nest with its rim, and `inside` is the nest's part of the tile.

    The `shared` sides are the earlier run's too, so they get the air that it got.
    """

    def __init__(
        self,
        setup: Setup,
        open_other: Callable[[CompositionSettings], Boundary],
        inside: Tile,
        shared: list[str],
    ) -> None:
        super().__init__(setup, setup.case.boundary, open_other)
        if shared and self._parents_boundary:
            self._edges = {side: cells for side, cells in self._edges.items() if side not in shared}
            if self._edges:
                self._sides = self._side_columns()
        self._shared, in_rim = shared, np.ones(setup.tile.shape, bool)
        in_rim[inside.window] = False
        self._cells, self._columns = np.nonzero(in_rim), None
        if in_rim.any():
            stencil = self._source.geometry.at(self._lon[in_rim.ravel()], self._lat[in_rim.ravel()])
            used = np.unique(stencil.columns)
            self._columns = Columns(self._inputs, stencil, used, stencil.within(used).apply)

    def check(self, weather: Weather) -> None:
        super().check(weather)
        if self._columns:
            self._columns.check(self._positions(self._columns, weather))

    def at(self, weather: Weather) -> Inflow:
        inflow = super().at(weather)
        if not (self._shared and self._parents_boundary):
            return inflow
        theirs = self._parents_boundary.at(weather)
        return replace(inflow, **{side: getattr(theirs, side) for side in self._shared})

    def fill(self, state: State, weather: Weather) -> None:
        if not self._columns:
            return
        position = self._positions(self._columns, weather)
        parcels = self._columns.parcels(weather.time, np.indices(position.shape)[0].ravel(), position.ravel())
        air = self._air(parcels, np.arange(position.size).reshape(position.shape), weather, self._cells)
        rows, columns = self._cells
        for z in range(position.shape[1]):  # a layer at a time keeps the copies small
            state.gas[rows, columns, z] = air.gas[air.entry[:, z]]
            state.aerosol[rows, columns, z] = (
                air.aerosol[air.entry[:, z]] * air.aerosol_scale[:, z, None, None]
            )

    def _positions(self, columns: Columns, weather: Weather) -> Array:
        rising = self._source.vertical.of_model(weather, self._setup.surface.terrain)[0]
        return self._cell_positions(columns, weather.time, rising[self._cells])
