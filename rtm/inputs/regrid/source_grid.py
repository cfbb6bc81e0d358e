"""The grid of an input file: rectilinear in longitude and latitude, or in a projection's plane."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np

from rtm.compute.arrays import Array
from rtm.core.constants import EARTH_RADIUS
from rtm.core.grid import Grid
from rtm.core.projections import LATITUDE_LONGITUDE


@dataclass(frozen=True)
class SourceGrid:
    """Edges ascend; `flipped` says which of the file's axes, (y, x), run the other way."""

    y_edges: tuple[float, ...]
    x_edges: tuple[float, ...]
    proj: str | None = None  # None for longitude and latitude
    flipped: tuple[bool, bool] = (False, False)
    even: Grid | None = None  # the same cells, if they are those of a model

    @classmethod
    def of(cls, grid: Grid) -> Self:
        y, x = grid.y0 + grid.dy * np.arange(grid.ny + 1), grid.x0 + grid.dx * np.arange(grid.nx + 1)
        if grid.geographic:
            return cls(tuple(np.clip(y, -90, 90).tolist()), tuple(_closed(x).tolist()), even=grid)
        return cls(tuple(y.tolist()), tuple(x.tolist()), grid.proj, even=grid)

    @classmethod
    def from_centres(
        cls,
        y: Array,
        x: Array,
        y_bounds: Array | None = None,
        x_bounds: Array | None = None,
        proj: str | None = None,
    ) -> tuple[Self, list[str]]:
        """The grid, and what its user should know. Raises ValueError for coordinates that make none."""
        remarks: list[str] = []
        if proj is None:
            if np.abs(y).max() > 90.001:
                raise ValueError("latitudes lie beyond 90 degrees")
            x = np.unwrap(x, period=360)
            if x_bounds is not None:
                x_bounds = x_bounds + 360 * np.round((x[:, None] - x_bounds) / 360)
        names = ("y", "x") if proj else ("latitude", "longitude")
        y_edges, x_edges = _edges(y, y_bounds, names[0], remarks), _edges(x, x_bounds, names[1], remarks)
        if proj is None:
            if np.ptp(x) > 360.001:
                raise ValueError("longitudes span more than 360 degrees")
            y_edges, x_edges = np.clip(y_edges, -90, 90), _closed(x_edges)
        flipped = bool(y[0] > y[-1]), bool(x[0] > x[-1])
        return cls(tuple(y_edges.tolist()), tuple(x_edges.tolist()), proj, flipped), remarks

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.y_edges) - 1, len(self.x_edges) - 1

    def summary(self) -> dict[str, Any]:
        """As `Grid.summary`, with the mean spacing."""
        (ny, nx), y, x = self.shape, self.y_edges, self.x_edges
        mean = Grid(
            self.proj or LATITUDE_LONGITUDE, x[0], y[0], (x[-1] - x[0]) / nx, (y[-1] - y[0]) / ny, nx, ny
        )
        return (self.even or mean).summary()

    @cached_property
    def _plane(self) -> Grid:
        return Grid(self.proj or LATITUDE_LONGITUDE, 0.0, 0.0, 1.0, 1.0, 1, 1)

    def to_plane(self, lon: Array, lat: Array) -> tuple[Array, Array]:
        """The grid's own (y, x) of points; a longitude is not wrapped."""
        return (lat, lon) if self.proj is None else self._plane.to_index(lon, lat)

    def cell_of(self, lon: Array, lat: Array) -> tuple[Array, Array, Array]:
        """Row and column of points along the ascending edges, and whether each is inside."""
        y, x = self.to_plane(lon, lat)
        if self.proj is None:
            x = (x - self.x_edges[0]) % 360 + self.x_edges[0]
        inside = (y >= self.y_edges[0]) & (y <= self.y_edges[-1]) & (x >= self.x_edges[0])
        rows, columns = (
            np.searchsorted(self.y_edges[1:-1], y, "right"),
            np.searchsorted(self.x_edges[1:-1], x, "right"),
        )
        return rows, columns, inside & (x <= self.x_edges[-1])

    def areas(self, rows: Array, columns: Array) -> Array:
        """True areas [m2] of cells, counted along the ascending edges."""
        y, x = np.array(self.y_edges), np.array(self.x_edges)
        if self.proj is None:
            return EARTH_RADIUS**2 * np.diff(np.sin(np.radians(y)))[rows] * np.radians(np.diff(x))[columns]
        if not len(rows):
            return np.zeros(0)
        centres = self._plane.to_lonlat((x[columns] + x[columns + 1]) / 2, (y[rows] + y[rows + 1]) / 2)
        from pyproj import Proj

        return np.diff(y)[rows] * np.diff(x)[columns] / Proj(self.proj).get_factors(*centres).areal_scale


def _edges(centres: Array, bounds: Array | None, name: str, remarks: list[str]) -> Array:
    steps = np.diff(centres)
    if not np.isfinite(centres).all() or not ((steps > 0).all() or (steps < 0).all()):
        raise ValueError(f"{name} values are missing, repeated or out of order")
    order = np.argsort(centres)
    centres = centres[order]
    if bounds is not None and bounds.shape == (len(centres), 2):
        low, high = np.sort(bounds[order], axis=1).T
        slack = 0.01 * (high - low)
        touching = (np.abs(low[1:] - high[:-1]) <= slack[1:]).all()
        if touching and ((low - slack <= centres) & (centres <= high + slack) & (low < high)).all():
            return np.append(low, high[-1])
        remarks.append(f"the {name} bounds do not meet, so cell edges are taken midway between the centres")
    if len(centres) < 2:
        raise ValueError(f"there is one {name} and no bounds, so the size of the cell is unknown")
    middles = (centres[1:] + centres[:-1]) / 2
    return np.concatenate([[2 * centres[0] - middles[0]], middles, [2 * centres[-1] - middles[-1]]])


def _closed(edges: Array) -> Array:
    """Longitude edges that overlap or all but meet round the globe are made to meet."""
    excess = edges[-1] - edges[0] - 360
    if excess > -0.5 * min(edges[1] - edges[0], edges[-1] - edges[-2]):
        edges = edges.copy()
        edges[0] += excess / 2
        edges[-1] = edges[0] + 360
    return edges
