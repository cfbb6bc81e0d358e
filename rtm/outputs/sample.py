"""A set of cells at one instant, from which output variables are computed."""

import math
from functools import cached_property

import numpy as np

from rtm.aerosol import DRY_DIAMETER, WATER_MASS, particle_sizes
from rtm.compute.arrays import Array
from rtm.compute.jit import kernel
from rtm.compute.threads import in_chunks
from rtm.core.state import State
from rtm.core.tracers import NUMBER
from rtm.core.weather import Weather
from rtm.outputs.census import MASS_CUTS, NUMBER_CUTS, Census, take_census
from rtm.processes.setup import Setup

_LEAST_CHUNK = 2000  # cells


class Sample:
    """`cells` are indices into the flattened tile; all, if none. Every array has them first, and is in SI.

    They may come in rows, which threads then share.
    """

    def __init__(self, setup: Setup, state: State, weather: Weather, cells: Array | None = None) -> None:
        self.setup, self.state, self.weather = setup, state, weather
        self._groups = (
            np.arange(state.air_mass.size).reshape(state.shape[0], -1)
            if cells is None
            else np.atleast_2d(cells)
        )
        self.cells = self._groups.ravel()
        self.aerosol = state.aerosol.reshape(-1, *state.aerosol.shape[3:])  # of the whole tile
        self._whole: Sample | None = None

    def part(self, cells: Array) -> "Sample":
        """Some cells of a sample of the whole tile, which share its census."""
        part = Sample(self.setup, self.state, self.weather, cells)
        part._whole = self
        return part

    def of(self, field: Array) -> Array:
        """These cells of a [y, x, z, ...] array."""
        return field.reshape(-1, *field.shape[3:])[self.cells]

    def of_column(self, field: Array) -> Array:
        """These cells' columns of a [y, x, ...] array."""
        return field.reshape(-1, *field.shape[2:])[self.cells // self.state.shape[2]]

    @cached_property
    def density(self) -> Array:
        return self.of(self.weather.density)

    def per_bin(self, row: int) -> Array:
        """A row of the aerosol per m3, [cell, bin]."""
        return self.aerosol[self.cells, row, : self.setup.bins.count] * self.density[:, None]

    @cached_property
    def census(self) -> Census:
        """For the whole tile, its groups are the rows of y."""
        if self._whole:
            return self._whole.census
        return take_census(self.setup, self.state, self.weather.temperature, self._groups)

    def number_above(self, diameter: float) -> Array:
        return self._per_volume(self.census.number[NUMBER_CUTS.index(diameter), 0])

    def mass_below(self, diameter: float) -> Array:
        return self._per_volume(self.census.mass[MASS_CUTS.index(diameter)])

    def tags_above(self, diameter: float) -> Array:
        return self._per_volume(self.census.number[NUMBER_CUTS.index(diameter), 1:])

    @property
    def water(self) -> Array:
        """kg m-3, [cell, bin]."""
        return self._sizes[:, 0] * self.per_bin(NUMBER)

    @property
    def surface_area(self) -> Array:
        """Dry, m2 m-3."""
        return math.pi * (self._sizes[:, 1] ** 2 * self.per_bin(NUMBER)).sum(axis=1)

    @property
    def ccn(self) -> Array:
        """m-3, [cell, supersaturation]."""
        return self._per_volume(self.census.ccn)

    def _per_volume(self, counted: Array) -> Array:
        """From the census's [..., cell] to [cell, ...]."""
        return ((counted.take(self.cells, axis=-1) if self._whole else counted) * self.density).T

    @cached_property
    def _sizes(self) -> Array:
        setup, weather = self.setup, self.weather
        out = np.empty((self.cells.size, 2, setup.bins.count))
        table = setup.aerosol.size_table(setup.case.processes.water_uptake)
        air = weather.temperature.ravel(), weather.relative_humidity.ravel()

        def work(first: int, stop: int) -> None:
            scratch = setup.aerosol.new_sizes()
            _water_and_diameter(self.aerosol, self.cells[first:stop], *air, table, scratch, out[first:stop])

        in_chunks(work, self.cells.size, _LEAST_CHUNK)
        return out


@kernel
def _water_and_diameter(
    aerosol: Array, cells: Array, temperature: Array, humidity: Array, table: tuple, sizes: Array, out: Array
) -> None:
    for i in range(cells.size):
        cell = cells[i]
        particle_sizes(aerosol[cell], temperature[cell], humidity[cell], table, sizes)
        for size in range(out.shape[2]):
            out[i, 0, size] = sizes[WATER_MASS, size]
            out[i, 1, size] = sizes[DRY_DIAMETER, size]
