"""Point sources: stacks, and fires with their injection heights."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from rtm.compute.arrays import Array
from rtm.core.constants import DAY, HOUR
from rtm.core.errors import InputError
from rtm.core.grid import Grid, Tile
from rtm.inputs.emissions.timeline import Record
from rtm.inputs.emissions.variables import OpenFile, Part, Variable

# For each property of a point: its names, its unit, and the range that is possible.
PROPERTIES = {
    "height": ("stack_height height stkht", "m", 0, 2e4),
    "diameter": ("stack_diameter diameter exit_diameter stkdm", "m", 0, 500),
    "velocity": ("exit_velocity velocity stack_velocity stkve", "m s-1", 0, 400),
    "temperature": ("exit_temperature temperature stack_temperature stktk", "K", 200, 2500),
    "bottom": ("injection_bottom plume_bottom", "m", 0, 5e4),
    "top": ("injection_top plume_top injection_height", "m", 0, 5e4),
}


def cells_of_points(lon: Array, lat: Array, grid: Grid, tile: Tile) -> Array:
    """The flat index in the tile of each point's column, or -1."""
    y, x = np.floor(np.nan_to_num(grid.to_index(lon, lat), nan=-1.0, posinf=-1.0, neginf=-1.0))
    inside = (y >= tile.y0) & (y < tile.y1) & (x >= tile.x0) & (x < tile.x1)
    return np.where(inside, (y - tile.y0) * tile.shape[1] + x - tile.x0, -1).astype(np.int64)


@dataclass(frozen=True, eq=False)
class Points:
    lon: Array
    lat: Array
    properties: dict[str, Array]  # SI; NaN where a point has none. `start` and `end` are POSIX seconds.
    sectors: tuple[str | None, ...]  # of each point
    values: Callable[[OpenFile, str, Record], Array]  # of a variable, for every point
    in_year: bool = False  # whether the reader has applied the source's `year` to the dates
    _tiles: dict[tuple[Grid, Tile], tuple[Array, Array]] = field(default_factory=dict)

    @cached_property
    def parts(self) -> tuple[Part, ...]:
        return tuple(Part(sector) for sector in dict.fromkeys(self.sectors))

    @cached_property
    def groups(self) -> Array:
        """Each point's index among the parts."""
        index = {part.sector: number for number, part in enumerate(self.parts)}
        return np.array([index[sector] for sector in self.sectors])

    @cached_property
    def lowest(self) -> Array:
        """The height [m] below which each point emits nothing."""
        heights = (self.properties.get(key, np.zeros(len(self.lon))) for key in ("height", "bottom"))
        return np.nan_to_num(np.fmax(*heights))

    @cached_property
    def identity(self) -> tuple[object, ...]:
        """Equal for files that list the same points, such as one file for each day or pollutant."""
        return self.sectors, *(part.tobytes() for part in (self.lon, self.lat, *self.properties.values()))

    @property
    def dated(self) -> bool:
        return "start" in self.properties or "end" in self.properties

    def window(self, period: str | None) -> Array:
        """[(start, end), point]; without an end, a point emits for an hour or else a day."""
        start = self.properties.get("start", np.full(len(self.lon), -np.inf))
        return np.array([start, self.properties.get("end", start + (HOUR if period == "hour" else DAY))])

    def on(self, grid: Grid, tile: Tile) -> tuple[Array, Array]:
        """The points of a tile in order of their columns, and those columns."""
        if (grid, tile) not in self._tiles:
            cells = cells_of_points(self.lon, self.lat, grid, tile)
            order = np.argsort(cells, kind="stable")[(cells < 0).sum() :]
            self._tiles[grid, tile] = order, cells[order]
        return self._tiles[grid, tile]

    def read(self, file: OpenFile, variable: Variable, record: Record, grid: Grid, tile: Tile) -> Array:
        return np.ma.asarray(self.values(file, variable.name, record))[self.on(grid, tile)[0]]

    def spread(self, values: Array, per_area: bool, grid: Grid, tile: Tile) -> Array:
        if per_area:
            raise InputError("point sources need amounts per source, not per area.")
        return values[None]

    def coverage(self, grid: Grid) -> float:
        return float(len(self.on(grid, grid.whole)[0]) > 0)

    def summary(self) -> dict[str, Any]:
        ranges = {
            name: [float(x.min()), float(x.max())] for name, x in (("lon", self.lon), ("lat", self.lat))
        }
        return {"projection": "points", "point_sources": len(self.lon)} | ranges


def check_points(points: Points, error: Callable[[int, str, str], InputError]) -> None:
    """`error` makes the message for a point, a property and the problem."""
    given = points.properties
    known = {key: np.isfinite(given.get(key, np.full(len(points.lon), np.nan))) for key in PROPERTIES}
    stack = known["diameter"] | known["velocity"] | known["temperature"]
    whole = known["diameter"] & known["velocity"] & known["temperature"] & known["height"]
    faults = [
        (~(np.abs(points.lat) <= 90), "lat", "is not a latitude"),
        (~(np.abs(points.lon) <= 360), "lon", "is not a longitude"),
        (
            stack & ~whole,
            "lon",
            "is a stack that lacks its height, diameter, exit velocity or exit temperature",
        ),
        (known["height"] & known["top"], "top", "is given as well as a stack; give one or the other"),
        (
            known["bottom"] & ~(given.get("bottom", 0) <= given.get("top", np.nan)),
            "bottom",
            "needs a higher top",
        ),
        (
            np.asarray(given.get("end", np.inf) <= given.get("start", -np.inf)),
            "end",
            "is not after the start",
        ),
    ]
    for key, (_, unit, low, high) in PROPERTIES.items():
        if key in given:
            faults.append(
                ((given[key] < low) | (given[key] > high), key, f"is outside {low:g} to {high:g} {unit}")
            )
    for wrong, key, problem in faults:
        if wrong.any():
            raise error(int(np.argmax(wrong)), key, problem)
