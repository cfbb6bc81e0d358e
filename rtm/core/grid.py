"""The horizontal grid, and a rank's part of it."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from rtm.compute.arrays import Array
from rtm.core.constants import EARTH_RADIUS
from rtm.core.projections import projection_name


@dataclass(frozen=True)
class Tile:
    """A rectangle of whole columns."""

    y0: int
    y1: int
    x0: int
    x1: int

    @property
    def shape(self) -> tuple[int, int]:
        return self.y1 - self.y0, self.x1 - self.x0

    @property
    def window(self) -> tuple[slice, slice]:
        """Index of the tile in a [y, x] array of the whole grid."""
        return slice(self.y0, self.y1), slice(self.x0, self.x1)

    def grown(self, cells: int, within: "Tile") -> "Tile":
        return Tile(
            max(self.y0 - cells, within.y0),
            min(self.y1 + cells, within.y1),
            max(self.x0 - cells, within.x0),
            min(self.x1 + cells, within.x1),
        )

    def shifted(self, rows: int, columns: int) -> "Tile":
        return Tile(self.y0 + rows, self.y1 + rows, self.x0 + columns, self.x1 + columns)


@dataclass(frozen=True)
class Grid:
    """Even cells on a sphere, in the plane of a conformal projection [m] or in longitude and latitude [deg]."""

    proj: str  # a PROJ string; "+proj=longlat ..." for latitude-longitude
    x0: float  # the south-west corner of the first cell
    y0: float
    dx: float
    dy: float
    nx: int
    ny: int

    @classmethod
    def centred(cls, proj: str, lon: float, lat: float, dx: float, dy: float, nx: int, ny: int) -> "Grid":
        x, y = (lon, lat) if "+proj=longlat" in proj else cls(proj, 0, 0, 1, 1, 1, 1)._projection(lon, lat)
        return cls(proj, float(x - dx * nx / 2), float(y - dy * ny / 2), dx, dy, nx, ny)

    @classmethod
    def through(cls, proj: str, lon: Array, lat: Array, dx: float, dy: float) -> "Grid":
        """The grid that best fits stored cell centres, [y, x]; `misfit` says how well."""
        ny, nx = lon.shape
        near = cls.centred(proj, lon[ny // 2, nx // 2], lat[ny // 2, nx // 2], dx, dy, nx, ny)
        rows, columns = near._displacement(lon, lat)
        return cls(
            proj, float(near.x0 + dx * columns.mean()), float(near.y0 + dy * rows.mean()), dx, dy, nx, ny
        )

    def misfit(self, lon: Array, lat: Array) -> float:
        """The largest distance [cells] of stored centres from this grid's; NaN if any is not a position."""
        return float(np.hypot(*self._displacement(lon, lat)).max())

    def _displacement(self, lon: Array, lat: Array) -> tuple[Array, Array]:
        rows, columns = self.to_index(lon, lat)
        return rows - np.arange(self.ny)[:, None] - 0.5, columns - np.arange(self.nx) - 0.5

    @property
    def geographic(self) -> bool:
        return "+proj=longlat" in self.proj

    @property
    def whole(self) -> Tile:
        return Tile(0, self.ny, 0, self.nx)

    @property
    def x(self) -> Array:
        return self.x0 + self.dx * (np.arange(self.nx) + 0.5)

    @property
    def y(self) -> Array:
        return self.y0 + self.dy * (np.arange(self.ny) + 0.5)

    def to_lonlat(self, x: Any, y: Any) -> tuple[Array, Array]:
        x, y = np.broadcast_arrays(np.asarray(x, float), np.asarray(y, float))
        lon, lat = (x.copy(), y.copy()) if self.geographic else self._projection(x, y, inverse=True)
        return np.asarray(lon), np.asarray(lat)

    def to_index(self, lon: Any, lat: Any) -> tuple[Array, Array]:
        """Fractional (y, x) of points: cell (j, i) spans j to j + 1 and i to i + 1."""
        lon, lat = np.broadcast_arrays(np.asarray(lon, float), np.asarray(lat, float))
        if self.geographic:
            seam = self.x0 + self.dx * self.nx / 2 - 180
            x, y = (lon - seam) % 360 + seam, lat
        else:
            x, y = self._projection(lon, lat)
        return (np.asarray(y) - self.y0) / self.dy, (np.asarray(x) - self.x0) / self.dx

    def cell_lengths(self, x: Any, y: Any) -> tuple[Array, Array]:
        """True lengths [m] of dx and dy at points of the plane: the grid's spacing over the map factor."""
        lon, lat = self.to_lonlat(x, y)
        if self.geographic:
            degree = np.radians(EARTH_RADIUS)
            return degree * self.dx * np.cos(np.radians(lat)), np.full(lat.shape, degree * self.dy)
        factor = np.asarray(self._projection.get_factors(lon, lat).parallel_scale)
        return self.dx / factor, self.dy / factor

    def points(self, rows: Any, columns: Any) -> tuple[Array, Array]:
        """Longitude and latitude at fractional indices: the inverse of `to_index`."""
        return self.to_lonlat(self.x0 + self.dx * columns, self.y0 + self.dy * rows)

    def face_lengths(self, tile: Tile) -> tuple[Array, Array]:
        """True lengths [m] of a tile's west faces, [y, x + 1], and south faces, [y + 1, x]."""
        x = self.x0 + self.dx * np.arange(tile.x0, tile.x1 + 1)
        y = self.y0 + self.dy * np.arange(tile.y0, tile.y1 + 1)
        west = self.cell_lengths(x[None, :], self.y[tile.window[0], None])[1]
        return west, self.cell_lengths(self.x[None, tile.window[1]], y[:, None])[0]

    def rotation(self, lon: Any, lat: Any) -> Array:
        """The angle [rad] from east to the x axis, anticlockwise."""
        if self.geographic:
            return np.zeros(np.broadcast(lon, lat).shape)
        return -np.radians(self._projection.get_factors(lon, lat).meridian_convergence)

    def part(self, tile: Tile) -> "Grid":
        x0, y0 = self.x0 + self.dx * tile.x0, self.y0 + self.dy * tile.y0
        return Grid(self.proj, x0, y0, self.dx, self.dy, tile.shape[1], tile.shape[0])

    def place_in(self, other: "Grid", tolerance: float = 0.01) -> Tile | None:
        """Where this grid's cells lie in another's numbering, if they coincide to `tolerance` of a cell.

        The tile may reach outside the other grid.
        """
        rows, columns = np.meshgrid(np.linspace(0, self.ny, 5), np.linspace(0, self.nx, 5), indexing="ij")
        there = other.to_index(*self.points(rows, columns))
        offsets = np.array([there[0] - rows, there[1] - columns])
        whole = np.round(offsets[:, :1, :1])
        if not np.isfinite(offsets).all() or np.abs(offsets - whole).max() > tolerance:
            return None
        return self.whole.shifted(int(whole[0, 0, 0]), int(whole[1, 0, 0]))

    def fits_on_earth(self) -> bool:
        """Whether every cell is a place, and no place is covered twice."""
        if self.geographic:
            reach = max(abs(self.y0), abs(self.y0 + self.dy * self.ny))
            return reach <= 90 + 1e-9 and self.dx * self.nx <= 360 + 1e-9
        with np.errstate(invalid="ignore"):
            return bool(np.isfinite([self.x0, self.y0]).all()) and self.place_in(self) == self.whole

    def summary(self) -> dict[str, Any]:
        """For people and for JSON; `lon` and `lat` are the ranges of the cells' centres."""
        lon, lat = self.lonlat
        return {
            "projection": projection_name(self.proj),
            "nx": self.nx,
            "ny": self.ny,
            "dx": self.dx,
            "dy": self.dy,
            "unit": "degrees" if self.geographic else "m",
            "lon": [round(float(lon.min()), 4), round(float(lon.max()), 4)],
            "lat": [round(float(lat.min()), 4), round(float(lat.max()), 4)],
            "proj": self.proj,
        }

    def __str__(self) -> str:
        spacing = f"{self.dx:g} deg" if self.geographic else f"{self.dx / 1e3:g} km"
        lon, lat = self.points(self.ny / 2, self.nx / 2)
        return (
            f"{self.nx} x {self.ny} cells of {spacing} ({projection_name(self.proj)}) "
            f"around lon {lon:.2f}, lat {lat:.2f}"
        )

    @cached_property
    def lonlat(self) -> tuple[Array, Array]:
        """Of the cells' centres, [y, x]."""
        return self.to_lonlat(self.x[None, :], self.y[:, None])

    @cached_property
    def area(self) -> Array:
        """True area [m2], [y, x]."""
        width, height = self.cell_lengths(self.x[None, :], self.y[:, None])
        return width * height

    def grid_mapping(self) -> dict[str, Any]:
        """The attributes of a CF grid-mapping variable."""
        from pyproj import CRS

        attributes = CRS(self.proj).to_cf()
        if attributes.get("grid_mapping_name") == "polar_stereographic" and "standard_parallel" in attributes:
            # CF wants the pole named, and pyproj leaves it out.
            attributes["latitude_of_projection_origin"] = (
                90.0 if attributes["standard_parallel"] > 0 else -90.0
            )
        return attributes

    @cached_property
    def _projection(self) -> Any:
        from pyproj import Proj

        return Proj(self.proj)
