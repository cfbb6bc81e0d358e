"""A source as seen from a tile of the model's grid.

Mass fluxes are not interpolated as winds. The source's face fluxes become a continuous field in its own
index space, quadratic along each component and linear across it, whose divergence is exactly the bilinear
interpolation of the source's own. Integrating that field along the model's faces turns the winds to the
new grid and keeps the source's mass balance: the vertical wind that continuity gives is the source's.
It is a local operation, so that it needs no solver and no message, and no tile changes it.
"""

import math
from collections.abc import Iterator
from typing import Any, Protocol

import numpy as np

from rtm.compute.arrays import Array
from rtm.core.errors import InputError
from rtm.core.grid import Grid, Tile
from rtm.inputs.meteorology.source import FLUXES, Record, Source

_EXACT = 2.0**40  # weights are multiples of its inverse, so that they add up the same in any order
_MOST_SAMPLES = 16  # along a cell's side

Stencil = list[tuple[Array, Array]]  # indices along one axis, and their weights
Terms = Iterator[
    tuple[Array, Array, Array]
]  # the source's rows and columns, and weights; all [point, sample]


class View(Protocol):
    def read(self, index: int, layers: int) -> Record: ...

    def ground(self) -> Record: ...


def view_of(source: Source, grid: Grid, tile: Tile) -> View:
    place = source.grid.whole if grid == source.grid else grid.place_in(source.grid)
    return _Window(source, tile.shifted(place.y0, place.x0)) if place else _Regridded(source, grid, tile)


def check_coverage(source: Grid, grid: Grid, where: str) -> None:
    rows, columns = np.arange(grid.ny + 1), np.arange(grid.nx + 1)
    # The whole of the rim, and some lines across it.
    across, along = np.linspace(0, grid.ny, 9)[:, None], np.linspace(0, grid.nx, 9)[None, :]
    for lon, lat in (grid.points(across, columns[None, :]), grid.points(rows[:, None], along)):
        y, x = source.to_index(lon, lat)
        outside = ~((y >= -0.01) & (y <= source.ny + 0.01) & (x >= -0.01) & (x <= source.nx + 0.01))
        if outside.any() and grid != source:
            span = grid.summary()
            raise InputError(
                f"domain: reaches outside the weather of {where}, as at lon {lon[outside][0]:.2f}, lat "
                f"{lat[outside][0]:.2f}. Its centres span lon {span['lon']} and lat {span['lat']}; the weather "
                f"is {source}. Move or shrink the domain, or get weather that covers it."
            )
        if source.geographic and grid != source and np.abs(np.diff(x)).max() * source.dx > 180:
            raise InputError(f"domain: touches the seam of the global weather of {where}. Move or shrink it.")
    y, x = grid.to_index(0, np.array([-90, 90]))
    if source.geographic and ((y > 0) & (y < grid.ny) & (x > 0) & (x < grid.nx)).any():
        raise InputError(
            f"domain: holds a pole, which the latitude-longitude weather of {where} cannot drive."
        )


class _Window:
    """The cells coincide."""

    def __init__(self, source: Source, tile: Tile) -> None:
        self._source, self._tile = source, tile

    def read(self, index: int, layers: int) -> Record:
        return self._source.read(index, self._tile, layers)

    def ground(self) -> Record:
        return self._source.ground(self._tile)


class _Regridded:
    def __init__(self, source: Source, grid: Grid, tile: Tile) -> None:
        self._source, self._grid, self._shape = source, grid, tile.shape
        self._samples = self._samples_per_side()
        rows, columns = np.arange(tile.y0, tile.y1 + 1), np.arange(tile.x0, tile.x1 + 1)
        y, x = self._located(rows[:, None], columns)
        spanned = Tile(math.floor(y.min()), math.ceil(y.max()), math.floor(x.min()), math.ceil(x.max()))
        self._window = spanned.grown(3, source.grid.whole)
        self._means = _stacked([self._mean_weights(row, columns[:-1]) for row in rows[:-1]])
        self._fluxes = {
            "flux_x": _stacked([self._flux_weights(row, columns, along_y=True) for row in rows[:-1]]),
            "flux_y": _stacked([self._flux_weights(row, columns[:-1], along_y=False) for row in rows]),
        }

    def _located(self, rows: Any, columns: Any) -> tuple[Array, Array]:
        return self._source.grid.to_index(*self._grid.points(rows, columns))

    def _samples_per_side(self) -> int:
        """More than one for each cell of the source, judged from the whole grid."""
        rows = np.linspace(0, self._grid.ny - 1, 5)[:, None]
        columns = np.linspace(0, self._grid.nx - 1, 5)
        diagonal = np.subtract(self._located(rows + 1, columns + 1), self._located(rows, columns))
        return min(1 + math.ceil(np.hypot(*diagonal).max()), _MOST_SAMPLES)

    def _mean_weights(self, row: int, columns: Array) -> Any:
        count, source = self._samples, self._source.grid
        offsets = (np.arange(count) + 0.5) / count
        y, x = self._located(row + np.repeat(offsets, count), columns[:, None] + np.tile(offsets, count))
        terms = _product(_linear(y, source.ny), _linear(x, source.nx), 1 / count**2)
        return self._matrix(terms, self._window.shape)

    def _flux_weights(self, row: Any, columns: Array, along_y: bool) -> Any:
        """Of the source's x fluxes and then its y fluxes, for faces that start at these corners."""
        from scipy import sparse

        source, (height, width) = self._source.grid, self._window.shape
        start, end = self._located(row, columns), self._located(row + along_y, columns + (not along_y))
        y, x, rise, run = _quadrature(np.array(start)[..., None], np.array(end)[..., None])
        rise, run = (rise, run) if along_y else (-rise, -run)
        from_x = _product(_linear(y, source.ny), _quadratic(x, source.nx), rise)
        from_y = _product(_quadratic(y, source.ny), _linear(x, source.nx), -run)
        parts = [self._matrix(from_x, (height, width + 1)), self._matrix(from_y, (height + 1, width))]
        return sparse.hstack(parts, format="csr")

    def _matrix(self, terms: Terms, shape: tuple[int, int]) -> Any:
        from scipy import sparse

        rows, columns, weights = (np.concatenate(part, axis=1) for part in zip(*terms, strict=True))
        cells = np.ravel_multi_index((rows - self._window.y0, columns - self._window.x0), shape)
        points = np.repeat(np.arange(len(cells)), cells.shape[1])
        entries = np.round(weights.ravel() * _EXACT) / _EXACT, (points, cells.ravel())
        return sparse.csr_array(entries, shape=(len(cells), math.prod(shape)))

    def _averaged(self, record: Record) -> Record:
        return {
            name: (self._means @ field.reshape(self._means.shape[1], -1)).reshape(
                *self._shape, *field.shape[2:]
            )
            for name, field in record.items()
        }

    def read(self, index: int, layers: int) -> Record:
        record = self._source.read(index, self._window, layers)
        depth, (ny, nx) = record["mass"].shape[-1], self._shape
        both = np.concatenate([record.pop(name).reshape(-1, depth) for name in FLUXES])
        return self._averaged(record) | {
            "flux_x": (self._fluxes["flux_x"] @ both).reshape(ny, nx + 1, depth),
            "flux_y": (self._fluxes["flux_y"] @ both).reshape(ny + 1, nx, depth),
        }

    def ground(self) -> Record:
        return self._averaged(self._source.ground(self._window))


def _stacked(rows: list[Any]) -> Any:
    from scipy import sparse

    matrix = sparse.vstack(rows, format="csr")
    matrix.eliminate_zeros()
    matrix.sort_indices()
    return matrix


def _quadrature(start: Array, end: Array) -> tuple[Array, ...]:
    """Points (y, x) on straight lines [axis, line, 1], and the rise and run that each stands for.

    Between the lines through the source's centres the field is a cubic, so two Gauss points are exact.
    """
    change = end - start
    knots = np.floor(np.minimum(start, end)) - 0.5 + np.arange(math.ceil(np.abs(change).max()) + 3)
    crossings = np.clip((knots - start) / np.where(change == 0, 1, change), 0, 1)
    ends = np.zeros_like(start[0]) + [0, 1]
    breaks = np.sort(np.concatenate([ends, *crossings], axis=1))
    lengths = np.diff(breaks)
    along = np.concatenate(
        [breaks[:, :-1] + lengths * (0.5 + side / math.sqrt(12)) for side in (-1, 1)], axis=1
    )
    return *(start + along * change), *(0.5 * np.tile(lengths, 2) * change)


def _linear(position: Array, cells: int) -> Stencil:
    """Between the centres of cells."""
    below = np.floor(position - 0.5)
    share = position - 0.5 - below
    return [(np.clip(below + step, 0, cells - 1).astype(int), w) for step, w in enumerate((1 - share, share))]


def _quadratic(position: Array, cells: int) -> Stencil:
    """A B-spline on the faces."""
    nearest = np.floor(position + 0.5)
    offset = position - nearest
    weights = 0.5 * (0.5 - offset) ** 2, 0.75 - offset**2, 0.5 * (0.5 + offset) ** 2
    return [(np.clip(nearest + step, 0, cells).astype(int), w) for step, w in enumerate(weights, -1)]


def _product(along_y: Stencil, along_x: Stencil, scale: Any) -> Terms:
    return ((rows, columns, w_y * w_x * scale) for rows, w_y in along_y for columns, w_x in along_x)
