"""The weather on one tile at any instant."""

from bisect import bisect_left
from dataclasses import fields
from typing import NamedTuple

import numpy as np

from rtm.compute.arrays import Array
from rtm.compute.threads import in_chunks
from rtm.config.meteorology import MeteorologySettings
from rtm.core.clock import iso
from rtm.core.constants import STANDARD_PRESSURE
from rtm.core.grid import Grid, Tile
from rtm.core.weather import Surface, Weather
from rtm.inputs.meteorology import kernels, land_use
from rtm.inputs.meteorology.estimates import NEED_WHOLE_COLUMN, clear_sky, fill_in
from rtm.inputs.meteorology.layers import merged
from rtm.inputs.meteorology.regrid import view_of
from rtm.inputs.meteorology.source import FLUXES, Record, Source, centre_winds
from rtm.physics.moist_air import standard_height

_RAIN = ("rain", "convective_rain")
_COLUMN_FIELDS = [
    field.name for field in fields(Weather)[1:] if field.name not in kernels.CELL_FIELDS + FLUXES
]
_LIMITS = {
    "friction_velocity": (0.02, np.inf),  # WRF starts it, and the depth, from zero
    "boundary_layer_height": (20.0, np.inf),
    "snow_cover": (0.0, 1.0),
    "soil_moisture": (0.0, 1.0),
}
_TWILIGHT = 1.0  # W m-2
_CELLS_PER_CHUNK = 10_000


class _Prepared(NamedTuple):
    cells: Array  # [field, y, x, z]
    fluxes: tuple[Array, ...]
    columns: Record
    clear_sky: Array


class WeatherSeries:
    """Values depend only on the time and the cell, never on the tile or on what was asked before."""

    def __init__(
        self, source: Source, grid: Grid, tile: Tile, tops: list[int], settings: MeteorologySettings
    ) -> None:
        self._grid, self._tile, self._tops, self._times = grid, tile, tops, source.times
        self._view = view_of(source, grid, tile)
        self._depth = tops[-1] if source.provides >= NEED_WHOLE_COLUMN else source.layers
        self._held: dict[int, _Prepared] = {}
        self._rows_per_chunk = 1 + _CELLS_PER_CHUNK // (tile.shape[1] * len(tops))
        self.surface = self._surface()
        self._least = settings.least_diffusivity
        extra = max(settings.least_urban_diffusivity - self._least, 0)
        self._least_near_ground = self._least + extra * land_use.share_of(self.surface.land_use, "urban")

    def _surface(self) -> Surface:
        ground = self._view.ground()
        if "land_use" not in ground:
            land = np.clip(ground["land"], 0, 1) if "land" in ground else None
            ground["land_use"] = land_use.world_map(self._grid, self._tile, land)
        if "terrain" not in ground:
            first = self.read(0)
            lowest = standard_height(first["pressure"][..., 0] / STANDARD_PRESSURE)
            ground["terrain"] = lowest - 0.5 * first["thickness"][..., 0]
        cover = np.ascontiguousarray(ground["land_use"])
        lon, lat, area = (part[self._tile.window].copy() for part in (*self._grid.lonlat, self._grid.area))
        return Surface(lon, lat, area, ground["terrain"].copy(), cover / cover.sum(axis=-1, keepdims=True))

    def read(self, index: int) -> Record:
        """A record on the tile, as the source has it."""
        return self._view.read(index, self._depth)

    def at(self, time: float) -> Weather:
        if not self._times[0] - 1e-3 <= time <= self._times[-1] + 1e-3:
            raise ValueError(f"no weather was opened for {iso(time)}")
        index = min(max(bisect_left(self._times, time), 1), len(self._times) - 1)
        self._held = {held: record for held, record in self._held.items() if held in (index - 1, index)}
        earlier, later = self._prepared(index - 1), self._prepared(index)
        share = (time - self._times[index - 1]) / (self._times[index] - self._times[index - 1])
        weight = min(max(float(share), 0.0), 1.0)

        columns = {
            name: values.copy() if name in _RAIN else (1 - weight) * earlier.columns[name] + weight * values
            for name, values in later.columns.items()
        }
        columns["shortwave"] = self._sunshine(time, columns["shortwave"], earlier, later, weight)
        cells = np.empty((len(kernels.CELL_FIELDS), *later.cells.shape[1:]))
        fluxes = [np.empty_like(flux) for flux in later.fluxes]
        rows = self._tile.shape[0]
        depth, velocity, heat = (
            columns[n] for n in ("boundary_layer_height", "friction_velocity", "heat_flux")
        )

        def interpolate(first: int, stop: int) -> None:
            one, other, out = (
                block.reshape(len(block), rows, -1) for block in (earlier.cells, later.cells, cells)
            )
            kernels.blend(one, other, weight, out, first, stop)
            kernels.complete_instant(cells, self.surface.area, depth, velocity, heat, first, stop)
            for parts in zip(earlier.fluxes, later.fluxes, fluxes, strict=True):
                one, other, out = (flux.reshape(1, len(flux), -1) for flux in parts)
                kernels.blend(one, other, weight, out, first, out.shape[1] if stop == rows else stop)

        in_chunks(interpolate, rows, self._rows_per_chunk)
        named = dict(zip(kernels.CELL_FIELDS + FLUXES, (*cells, *fluxes), strict=True))
        return Weather(time=time, **named, **columns)

    def _sunshine(
        self, time: float, linear: Array, earlier: _Prepared, later: _Prepared, weight: float
    ) -> Array:
        """Interpolates how clear the sky is, so that the sun rises and peaks when it should."""
        clear = clear_sky(time, self.surface.lon, self.surface.lat)
        linear_clear = (1 - weight) * earlier.clear_sky + weight * later.clear_sky
        following = linear * (clear + _TWILIGHT) / (linear_clear + _TWILIGHT)
        return np.where(clear > 0, np.minimum(following, np.maximum(1.3 * clear, linear)), 0.0)

    def _prepared(self, index: int) -> _Prepared:
        if index not in self._held:
            self._held[index] = self._prepare(self.read(index), self._times[index])
        return self._held[index]

    def _prepare(self, record: Record, time: float) -> _Prepared:
        record["wind_x"], record["wind_y"] = centre_winds(record, self._grid, self._tile)
        fill_in(record, self.surface, time)
        record = merged(record, self._tops)
        cells = np.empty((kernels.DENSITY, *record["mass"].shape))

        def assemble(first: int, stop: int) -> None:
            rows = np.s_[first:stop]
            for field in range(kernels.MASS):
                cells[field, rows] = record[kernels.CELL_FIELDS[field]][rows]
            cells[kernels.MASS, rows] = record["mass"][rows] * self.surface.area[rows, :, None]
            cells[kernels.TOP, rows] = np.cumsum(record["thickness"][rows], axis=-1)
            kernels.complete_record(cells, self._least, self._least_near_ground, first, stop)

        in_chunks(assemble, self._tile.shape[0], self._rows_per_chunk)
        columns = {name: np.ascontiguousarray(record[name]) for name in _COLUMN_FIELDS}
        columns |= {name: np.clip(columns[name], *limits) for name, limits in _LIMITS.items()}
        fluxes = tuple(np.ascontiguousarray(record[name]) for name in FLUXES)
        return _Prepared(cells, fluxes, columns, clear_sky(time, self.surface.lon, self.surface.lat))
