"""The share of each source cell that falls in each model cell.

Model cells are drawn as fine polygons in the source's plane; for longitude and latitude that is the
equal-area plane of longitude and sin(latitude). Neighbours share their points, so the shares of a
covered source cell add up to 1 with no rescaling. A cell's weights do not depend on its tile.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from rtm.compute.arrays import Array
from rtm.core.grid import Grid, Tile
from rtm.inputs.regrid.overlap import overlaps
from rtm.inputs.regrid.source_grid import SourceGrid

_SEGMENT = 0.1  # degrees of longitude or latitude that one straight segment may span
_FEWEST_SEGMENTS, _MOST_SEGMENTS = 4, 512  # per side; powers of two, so that neighbours agree exactly
_CELLS_AT_ONCE = 8192
_CORNERS = np.array([(0, 0), (0, 1), (1, 1), (1, 0), (0, 0)])  # (y, x), anticlockwise


@dataclass(frozen=True, eq=False)
class Weights:
    """Maps the cells of a file that a tile needs onto that tile."""

    rows: slice  # the window of the file that holds them
    columns: tuple[slice, ...]  # two or more where the window straddles the file's edge
    needed: Array  # their flat indices in the window
    cells: int
    target: Array  # for each overlap, the flat index in the tile
    source: Array  # and the index among the needed cells
    share: Array  # of the source cell
    area: Array  # m2

    def pick(self, read: Callable[[slice, slice], Array]) -> Array:
        """The needed cells, [..., cell], from a function that reads [..., rows, columns] of the file."""
        window = np.ma.concatenate([read(self.rows, columns) for columns in self.columns], axis=-1)
        return window.reshape(*window.shape[:-2], -1)[..., self.needed]

    def totals(self, picked: Array, per_area: bool) -> Array:
        """The amount in each cell of the tile, flat, from amounts per source cell or per m2."""
        weights = self.area if per_area else self.share
        return np.bincount(self.target, np.asarray(picked)[self.source] * weights, self.cells).astype(float)

    def mean(self, picked: Array) -> Array:
        """The area mean over what is not NaN; NaN where nothing is."""
        known = np.isfinite(picked)
        with np.errstate(invalid="ignore"):
            return self.totals(np.where(known, picked, 0.0), True) / self.totals(known, True)


@lru_cache(maxsize=8)
def weights_for(source: SourceGrid, grid: Grid, tile: Tile) -> Weights:
    """Computed once for each pair of grids."""
    j, i = (index.ravel() for index in np.mgrid[tile.window])
    # Files hold their grids in single precision, which must not leak into neighbouring cells.
    if source.proj and source.even and (place := grid.place_in(source.even)):
        row, column = j + place.y0, i + place.x0
        target = np.flatnonzero(
            (row >= 0) & (row < source.shape[0]) & (column >= 0) & (column < source.shape[1])
        )
        row, column, share = row[target], column[target], np.ones(len(target))
    else:
        parts = []
        for first in range(0, len(j), _CELLS_AT_ONCE):
            cell, *rest = _shares(source, grid, j[first:][:_CELLS_AT_ONCE], i[first:][:_CELLS_AT_ONCE])
            parts.append((cell + first, *rest))
        target, row, column, share = map(np.concatenate, zip(*parts, strict=True))

    cells, where = np.unique(row * source.shape[1] + column, return_inverse=True)
    row, column = np.divmod(cells, source.shape[1])
    overlap = len(j), target, where, share, share * source.areas(row, column)[where]
    if not len(cells):
        return Weights(slice(0, 1), (slice(0, 1),), cells, *overlap)
    row = source.shape[0] - 1 - row if source.flipped[0] else row
    column = source.shape[1] - 1 - column if source.flipped[1] else column
    used = np.unique(column)
    runs = np.split(used, np.flatnonzero(np.diff(used) > 1) + 1)
    columns = tuple(slice(int(run[0]), int(run[-1]) + 1) for run in runs)
    needed = (row - row.min()) * len(used) + np.searchsorted(used, column)
    return Weights(slice(int(row.min()), int(row.max()) + 1), columns, needed, *overlap)


def _in_degrees(grid: Grid, j: Array, i: Array) -> tuple[Array, Array]:
    lon, lat = grid.points(j, i)
    return lon, np.clip(lat, -90, 90)


def _outlines(grid: Grid, j: Array, i: Array) -> tuple[Array, Array, Array]:
    """Longitude and latitude of the points round each cell, the first repeated, and where each ring starts."""
    corner_j, corner_i = j[:, None] + _CORNERS[:, 0], i[:, None] + _CORNERS[:, 1]
    lon, lat = _in_degrees(grid, corner_j, corner_i)
    turn = np.abs(np.diff(lon))
    span = np.maximum(np.minimum(turn, np.abs(360 - turn)), np.abs(np.diff(lat)))
    segments = 2 ** np.ceil(np.log2(np.clip(span / _SEGMENT, _FEWEST_SEGMENTS, _MOST_SEGMENTS)))
    counts = np.column_stack([segments, np.ones(len(j))]).astype(np.int64).ravel()
    ends = np.cumsum(counts)
    side = np.repeat(np.arange(len(counts)), counts)
    along = (np.arange(ends[-1]) - (ends - counts)[side]) / counts[side]
    direction = np.diff(_CORNERS, axis=0, append=_CORNERS[-1:])[side % 5]
    point_j = corner_j.ravel()[side] + along * direction[:, 0]
    point_i = corner_i.ravel()[side] + along * direction[:, 1]
    return *_in_degrees(grid, point_j, point_i), np.append(0, ends[4::5])


def _shares(source: SourceGrid, grid: Grid, j: Array, i: Array) -> tuple[Array, Array, Array, Array]:
    lon, lat, starts = _outlines(grid, j, i)
    first, last, counts = starts[:-1], starts[1:] - 1, np.diff(starts)
    y_edges, x_edges = np.array(source.y_edges), np.array(source.x_edges)
    columns = np.arange(source.shape[1])
    if source.proj is None:
        turns = np.append(0, np.cumsum(np.round(np.diff(lon) / 360)))
        turns += np.repeat(np.floor((lon[first] - x_edges[0]) / 360) - turns[first], counts)
        x, y = lon - 360 * turns, np.sin(np.radians(lat))
        lids = np.where(np.abs(x[last] - x[first]) > 180, np.sign(y[first]), y[first])
        y_edges = np.sin(np.radians(y_edges))
        # The source thrice round the globe; column -1 is the gap to its next copy.
        x_edges = np.maximum.accumulate(np.concatenate([x_edges - 360, x_edges, x_edges + 360]))
        columns = np.tile(np.append(columns, -1), 3)
    else:
        y, x = source.to_plane(lon, lat)
        drawable = np.repeat(_drawable(x, y, starts), counts)
        x, y = np.where(drawable, x, x_edges[0]), np.where(drawable, y, y_edges[0])
        lids = y[first]
    cell, row, column, area = overlaps(x, y, starts, lids, x_edges, y_edges)
    real = columns[column] >= 0
    cell, row, column, area = cell[real], row[real], column[real], area[real]
    return cell, row, columns[column], area / (np.diff(y_edges)[row] * np.diff(x_edges)[column])


def _drawable(x: Array, y: Array, starts: Array) -> Array:
    """False for rings that a projection sends to infinity, or tears apart at its cut on the far side."""
    with np.errstate(invalid="ignore"):
        lengths = np.append(np.hypot(np.diff(x), np.diff(y)), 0.0)
        lengths[starts[1:] - 1] = 0.0
        longest, around = np.maximum.reduceat(lengths, starts[:-1]), np.add.reduceat(lengths, starts[:-1])
        return np.isfinite(around) & (longest < 0.3 * around)
