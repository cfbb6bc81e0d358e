"""Where a source's columns lie, and which of them stand for a point of the model's grid."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from rtm.compute.arrays import Array
from rtm.core.errors import InputError
from rtm.core.grid import Grid

OUTWARD = {"west": (0, -1), "east": (0, 1), "south": (-1, 0), "north": (1, 0)}  # in rows and columns

_SAME_PLACE = 0.01  # cells; stored coordinates are often single precision


class Stencil(NamedTuple):
    columns: Array  # [point, term], flat indices of the source's columns
    weights: Array

    def apply(self, values: Array) -> Array:
        """From [column, n] to [point, n]."""
        result = np.zeros((len(self.columns), values.shape[1]))
        for columns, weights in zip(self.columns.T, self.weights.T, strict=True):
            if weights.any():
                result += weights[:, None] * values[columns]
        return result

    def within(self, columns: Array) -> "Stencil":
        """The same, for values that hold only these (sorted) columns."""
        return Stencil(np.searchsorted(columns, self.columns), self.weights)


def _picking(columns: Array) -> Stencil:
    return Stencil(columns[:, None], np.ones((len(columns), 1)))


@dataclass(frozen=True)
class Profiles:
    """One column for everywhere, or one for each side in the order of OUTWARD."""

    count: int

    def check(self, label: str, grid: Grid | None, lon: Array, lat: Array, tag: str) -> None:
        """Refuse a source that cannot serve these cells, as their `tag` ("initial" or "boundary")."""

    def at(self, lon: Array, lat: Array) -> Stencil:
        columns = np.broadcast_to(np.arange(self.count), (len(lon), self.count))
        return Stencil(columns, np.full(columns.shape, 1 / self.count))

    def beyond(self, side: str, grid: Grid, rows: Array, columns: Array, cells: int) -> Stencil:
        """For the points that many cells outward of some cells of a side."""
        return _picking(np.full(len(rows), list(OUTWARD).index(side) % self.count))

    def nearest(self, lon: Array, lat: Array) -> tuple[Stencil, Array]:
        """A few points that stand for many cells, and the point of each cell."""
        return self.at(lon[:1], lat[:1]), np.zeros(len(lon), np.int64)

    def summary(self) -> dict[str, Any] | None:
        return None


@dataclass(frozen=True)
class Ring(Profiles):
    """The cells around an IOAPI grid: south, east, north and west, each with one corner, in rising order."""

    grid: Grid

    def check(self, label: str, grid: Grid | None, lon: Array, lat: Array, tag: str) -> None:
        if tag == "initial" or grid is None:
            raise InputError(f"{label}: holds only a ring of boundary cells. Give `{tag}` the ICON file.")
        if grid.place_in(self.grid, 0.1) != self.grid.whole:
            raise InputError(
                f"{label}: surrounds {self.grid}, but the run is on {grid}. Run on the grid that the file was "
                "made for, or give gridded fields that cover this one."
            )

    def beyond(self, side: str, grid: Grid, rows: Array, columns: Array, cells: int) -> Stencil:
        """For a nest within the ring, the part of it that lies straight outward."""
        within, grid = self.grid.to_index(*grid.points(rows + 0.5, columns + 0.5)), self.grid
        rows, columns = (
            np.clip(index, 0, size - 1).astype(np.int64)
            for index, size in zip(within, (grid.ny, grid.nx), strict=True)
        )
        first = {
            "south": 0,
            "east": grid.nx + 1,
            "north": grid.nx + grid.ny + 3,
            "west": 2 * grid.nx + grid.ny + 4,
        }
        return _picking(first[side] + (rows if OUTWARD[side][1] else columns))

    def summary(self) -> dict[str, Any]:
        return self.grid.summary()


@dataclass(frozen=True)
class Plane:
    """Rows and columns of cells. `place` gives a point's fractional indices, which are whole at the centres."""

    shape: tuple[int, int]
    place: Callable[[Array, Array], tuple[Array, Array]]
    described: dict[str, Any]
    wraps: bool = False

    @classmethod
    def of_grid(cls, grid: Grid) -> "Plane":
        def place(lon: Array, lat: Array) -> tuple[Array, Array]:
            rows, columns = grid.to_index(lon, lat)
            return rows - 0.5, columns - 0.5

        wraps = grid.geographic and abs(grid.nx * grid.dx - 360) < _SAME_PLACE * grid.dx
        return cls((grid.ny, grid.nx), place, grid.summary(), wraps)

    @classmethod
    def of_axes(cls, label: str, lon: Array, lat: Array) -> "Plane":
        """Longitudes and latitudes that may be uneven, run either way, or cross the date line."""
        lon = np.unwrap(lon, period=360)
        for name, axis in (("longitudes", lon), ("latitudes", lat)):
            if len(axis) < 2 or not (np.all(np.diff(axis) > 0) or np.all(np.diff(axis) < 0)):
                raise InputError(
                    f"{label}: needs at least two {name}, in rising or falling order, none missing."
                )
        seam, spacing = (lon.min() + lon.max()) / 2 - 180, abs(np.diff(lon)).max()

        def place(at_lon: Array, at_lat: Array) -> tuple[Array, Array]:
            return _position(lat, at_lat), _position(lon, (at_lon - seam) % 360 + seam)

        described = {"projection": "latitude-longitude", "nx": len(lon), "ny": len(lat), "unit": "degrees"}
        described |= {"dx": round(float(spacing), 6), "dy": round(float(abs(np.diff(lat)).max()), 6)}
        described |= {
            name: [round(float(end), 4) for end in (axis.min(), axis.max())]
            for name, axis in (("lon", lon), ("lat", lat))
        }
        return cls(
            (len(lat), len(lon)), place, described, bool(abs(np.ptp(lon) + spacing - 360) < 0.1 * spacing)
        )

    def check(self, label: str, grid: Grid | None, lon: Array, lat: Array, tag: str) -> None:
        outside = np.zeros(len(lon), bool)
        for index, size in zip(self.place(lon, lat), self.shape, strict=True):
            outside |= ~(abs(index - (size - 1) / 2) <= size / 2 + _SAME_PLACE)
        if outside.any():
            raise InputError(
                f"{label}: covers lon {self.described['lon']} and lat {self.described['lat']}, but the run reaches "
                f"lon {lon[outside][0]:.2f}, lat {lat[outside][0]:.2f}. Give fields that cover the whole domain."
            )

    def at(self, lon: Array, lat: Array) -> Stencil:
        """Bilinear; constant beyond the outermost centres."""
        rows, columns = self.place(lon, lat)
        (j, along_y), (i, along_x) = (
            _between(rows, self.shape[0], False),
            _between(columns, self.shape[1], self.wraps),
        )
        corners = j[:, :, None] * self.shape[1] + i[:, None, :]
        return Stencil(corners.reshape(-1, 4), (along_y[:, :, None] * along_x[:, None, :]).reshape(-1, 4))

    def beyond(self, side: str, grid: Grid, rows: Array, columns: Array, cells: int) -> Stencil:
        down, across = OUTWARD[side]
        return self.at(*grid.points(rows + 0.5 + cells * down, columns + 0.5 + cells * across))

    def nearest(self, lon: Array, lat: Array) -> tuple[Stencil, Array]:
        corners, weights = self.at(lon, lat)
        columns, points = np.unique(corners[np.arange(len(lon)), weights.argmax(axis=1)], return_inverse=True)
        return _picking(columns), points

    def summary(self) -> dict[str, Any]:
        return self.described


def _position(axis: Array, values: Array) -> Array:
    """Fractional indices along an axis, carried on beyond its ends."""
    if axis[0] > axis[-1]:
        axis, values = -axis, -values
    below = np.clip(np.searchsorted(axis, values) - 1, 0, len(axis) - 2)
    return below + (values - axis[below]) / (axis[below + 1] - axis[below])


def _between(index: Array, size: int, wraps: bool) -> tuple[Array, Array]:
    """The two cells around each fractional index, and their weights. A cell without weight is never named."""
    index = np.where(abs(index - np.rint(index)) < _SAME_PLACE, np.rint(index), index)
    index = index if wraps else np.clip(np.nan_to_num(index), 0, size - 1)
    cells = np.stack([np.floor(index), np.ceil(index)], axis=1)
    return cells.astype(np.int64) % size, np.stack([1 - (index - cells[:, 0]), index - cells[:, 0]], axis=1)
