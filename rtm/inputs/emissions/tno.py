"""The source lists of TNO and CAMS-REG: one value per area or point source, with index variables."""

from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from rtm.compute.arrays import Array
from rtm.core.errors import InputError
from rtm.core.grid import Grid, Tile
from rtm.inputs.emissions import cf_axes
from rtm.inputs.emissions.cf_names import stated_basis
from rtm.inputs.emissions.points import cells_of_points
from rtm.inputs.emissions.timeline import Record
from rtm.inputs.emissions.variables import Contents, OpenFile, Part, Variable, covered_share, read_slab
from rtm.inputs.netcdf import attribute, label, read_values
from rtm.inputs.regrid import SourceGrid, weights_for

_POSITIONS = ("longitude_source", "latitude_source")
_NEEDED = (*_POSITIONS, "longitude", "latitude", "source_type_index", "source_type_code")


def is_tno(dataset: Any) -> bool:
    return "emission_category_index" in dataset.variables and "source" in dataset.dimensions


@dataclass(frozen=True, eq=False)
class SourceList:
    """An area source fills the cell that holds its position; a point keeps its own."""

    source: SourceGrid
    lon: Array
    lat: Array
    is_point: Array
    category: Array
    categories: int
    values: Callable[[OpenFile, str, Record], Array]  # of a variable, for every source
    _tiles: dict[tuple[Grid, Tile], tuple[Array, Array]] = field(default_factory=dict)

    def _on(self, grid: Grid, tile: Tile) -> tuple[Array, Array]:
        """The sources that reach a tile, and for each its cell: of the tile, or of the needed inventory cells."""
        if (grid, tile) not in self._tiles:
            weights = weights_for(self.source, grid, tile)
            numbers = np.arange(np.prod(self.source.shape)).reshape(self.source.shape)
            in_file = np.flip(numbers, tuple(np.flatnonzero(self.source.flipped)))
            slot = np.full(numbers.size, -1)
            slot[weights.pick(lambda rows, columns: in_file[rows, columns])] = np.arange(len(weights.needed))
            rows, columns, _ = self.source.cell_of(self.lon, self.lat)
            cell = slot[numbers[rows, columns]]
            cell[self.is_point] = cells_of_points(
                self.lon[self.is_point], self.lat[self.is_point], grid, tile
            )
            self._tiles[grid, tile] = np.flatnonzero(cell >= 0), cell[cell >= 0]
        return self._tiles[grid, tile]

    def read(self, file: OpenFile, variable: Variable, record: Record, grid: Grid, tile: Tile) -> Array:
        return self.values(file, variable.name, record)[self._on(grid, tile)[0]]

    def spread(self, values: Array, per_area: bool, grid: Grid, tile: Tile) -> Array:
        if per_area:
            raise InputError("a source list needs amounts per source, not per area.")
        weights, (chosen, cell) = weights_for(self.source, grid, tile), self._on(grid, tile)
        amounts = np.zeros((self.categories, weights.cells))
        for category, amount in enumerate(amounts):
            ours = self.category[chosen] == category
            areas, points = ours & ~self.is_point[chosen], ours & self.is_point[chosen]
            amount += weights.totals(np.bincount(cell[areas], values[areas], len(weights.needed)), False)
            amount += np.bincount(cell[points], values[points], weights.cells)
        return amounts

    def coverage(self, grid: Grid) -> float:
        return covered_share(self.source, grid)

    def summary(self) -> dict[str, Any]:
        points = int(self.is_point.sum())
        return self.source.summary() | {"area_sources": len(self.lon) - points, "point_sources": points}


def _stored(file: OpenFile, name: str, record: Record) -> Array:
    return read_slab(file.variable(record.path, name), {}, ("source",))


def _from_zero(variable: Any, count: int, contents: Contents) -> Array:
    """The products count from 1; a list that holds a 0 counts from 0."""
    index = read_values(variable)
    if index.min() == 0:
        contents.remarks.append(f"{variable.name} holds 0, and so counts from 0")
    else:
        index = index - 1
    if not ((index >= 0) & (index < count)).all():
        raise InputError(f"{label(variable)} is missing in places, or points outside its list of {count}.")
    return index.astype(np.int64)


def read_tno(dataset: Any, path: Path) -> Contents:
    contents = Contents("TNO", [])
    codes = next(
        (name for name in ("emis_cat_code", "emis_cat_name") if name in dataset.variables), "emis_cat_code"
    )
    if absent := [name for name in (*_NEEDED, codes) if name not in dataset.variables]:
        raise InputError(f"{path}: this source list lacks {', '.join(absent)}. Keep them when you trim it.")
    lon, lat = (read_values(dataset[name]) for name in _POSITIONS)
    if not (lon.size and np.isfinite(lon).all() and (np.abs(lat) <= 90).all()):
        raise InputError(f"{path}: longitude_source or latitude_source is empty, or holds impossible values.")
    source = cf_axes.source_grid(dataset["latitude"], dataset["longitude"], contents)
    sectors, kinds = cf_axes.texts(dataset[codes]), cf_axes.texts(dataset["source_type_code"])
    is_point = np.array([kind.lower().startswith("p") for kind in kinds])
    is_point = is_point[_from_zero(dataset["source_type_index"], len(kinds), contents)]
    category = _from_zero(dataset["emission_category_index"], len(sectors), contents)
    if not source.cell_of(lon, lat)[2][~is_point].all():
        raise InputError(f"{path}: some area sources lie outside the grid of `longitude` and `latitude`.")
    contents.remarks.append("area sources are placed by longitude_source and latitude_source")
    layout = SourceList(source, lon, lat, is_point, category, len(sectors), _stored)
    records, parts = (Record(path, 0, None),), tuple(Part(sector) for sector in sectors)
    contents.variables = [
        Variable(
            name,
            name,
            str(attribute(stored, "units", "")),
            records,
            layout,
            parts,
            basis=stated_basis(stored),
        )
        for name, stored in dataset.variables.items()
        if stored.dimensions == ("source",) and name not in _POSITIONS and not name.endswith("_index")
    ]
    return contents
