"""Fills every cell from files."""

import numpy as np

from rtm.compute.arrays import Array
from rtm.config.composition import CompositionSettings
from rtm.core.state import State
from rtm.core.weather import Weather
from rtm.inputs.boundary.columns import Columns, layer_share, layers_around
from rtm.inputs.boundary.from_files import FromFiles
from rtm.inputs.boundary.geometry import Stencil
from rtm.processes.setup import Setup


class CellsFromFiles(FromFiles):
    def __init__(self, setup: Setup, settings: CompositionSettings, tag: str) -> None:
        super().__init__(setup, settings, tag, setup.case.start)
        stencil = self._source.geometry.at(self._lon, self._lat)
        used = np.unique(stencil.columns)
        self._stencil, self._columns = stencil.within(used), Columns(self._inputs, stencil, used)

    def check(self, weather: Weather) -> None:
        self._columns.check(self._positions(weather))

    def _positions(self, weather: Weather) -> Array:
        setup = self._setup
        rising = self._source.vertical.of_model(weather, setup.surface.terrain)[0].reshape(-1, setup.layers)
        return self._cell_positions(self._columns, setup.case.start, rising).reshape(setup.shape)

    def fill(self, state: State, weather: Weather) -> None:
        """Adds up the source's layers in the state itself, so that only one of them is in memory at a time."""
        count, gases, (ny, nx, _) = self._source.vertical.count, state.gas.shape[-1], state.shape
        position = self._positions(weather)
        state.gas[:], state.aerosol[:] = 0, 0
        for record, weight in self._timeline.around(self._setup.case.start):
            for layer, parcels in self._columns.read(record, layers_around(position, count)):
                shares = weight * layer_share(position, layer, count)
                for y in range(ny):
                    row = Stencil(*(part[y * nx : (y + 1) * nx] for part in self._stencil)).apply(parcels)
                    x, z = np.nonzero(shares[y])
                    added = shares[y, x, z, None] * row[x]
                    state.gas[y, x, z] += added[:, :gases]
                    state.aerosol[y, x, z] += added[:, gases:].reshape(-1, *state.aerosol.shape[-2:])
        self._complete(state, weather)

    def _complete(self, state: State, weather: Weather) -> None:
        """From amounts per volume to mixing ratios, and with the background."""
        conversion = self._conversion
        extra = self._background.air(weather, ...) if self._background else None
        for y in range(state.shape[0]):
            per_kg = 1 / weather.density[y, :, :, None]
            state.gas[y] *= np.where(conversion.gas_per_volume, per_kg, 1)
            if conversion.particles_per_volume:
                state.aerosol[y] *= per_kg[..., None]
            if extra:
                state.gas[y] += extra.gas[extra.entry[y]] * ~conversion.has_gas
            if extra and not conversion.has_particles:
                state.aerosol[y] = extra.aerosol[extra.entry[y]] * extra.aerosol_scale[y, :, :, None, None]
