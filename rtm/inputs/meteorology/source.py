"""What every source of weather gives, whatever its format."""

from functools import lru_cache
from pathlib import Path
from typing import Protocol

import numpy as np

from rtm.compute.arrays import Array
from rtm.core.grid import Grid, Tile

# One instant, in SI units, under the names of `Weather`. It always holds `temperature`, `pressure`,
# `vapour`, `thickness` [m], `mass` [kg of dry air per m2], `flux_x` and `flux_y`; a source adds the
# other fields that it has. Rain is the mean over the interval that ends at the record.
Record = dict[str, Array]

FLUXES = ("flux_x", "flux_y")


class Source(Protocol):
    grid: Grid
    times: list[float]  # of the records that the run needs
    files: list[Path]
    layers: int
    provides: set[str]  # which of the fields that can be estimated need not be

    def read(self, index: int, tile: Tile, layers: int) -> Record:
        """At least the lowest `layers` of a record. No value depends on the tile."""

    def ground(self, tile: Tile) -> Record:
        """What does not change: any of `terrain`, `land_use` and `land`, the share of land."""


def crop(record: Record, held: Tile, wanted: Tile) -> Record:
    rows, columns = wanted.shifted(-held.y0, -held.x0).window
    return {
        name: field[
            rows.start : rows.stop + (name == "flux_y"), columns.start : columns.stop + (name == "flux_x")
        ]
        for name, field in record.items()
    }


def on_faces(field: Array, axis: int) -> Array:
    """Means of neighbouring cells; the outermost faces take their one cell's value."""
    return between(np.concatenate([field.take([0], axis), field, field.take([-1], axis)], axis), axis)


def between(field: Array, axis: int) -> Array:
    """Means of neighbours along an axis, which shrinks by one."""
    field = field.swapaxes(0, axis)
    return (0.5 * (field[:-1] + field[1:])).swapaxes(0, axis)


@lru_cache(maxsize=4)
def face_lengths(grid: Grid, tile: Tile) -> tuple[Array, Array]:
    """[y, x + 1, 1] and [y + 1, x, 1], to go with fluxes."""
    west, south = grid.face_lengths(tile)
    return west[..., None], south[..., None]


def mass_fluxes(wind_x: Array, wind_y: Array, mass: Array, grid: Grid, tile: Tile) -> Record:
    """From winds on the faces. At the tile's rim they are one-sided, so read a cell more than is needed."""
    west, south = face_lengths(grid, tile)
    return {"flux_x": wind_x * on_faces(mass, 1) * west, "flux_y": wind_y * on_faces(mass, 0) * south}


def centre_winds(record: Record, grid: Grid, tile: Tile) -> tuple[Array, Array]:
    west, south = face_lengths(grid, tile)
    west, south = between(west, 1), between(south, 0)  # a face on a pole has no length
    mass = record["mass"]
    return between(record["flux_x"], 1) / (west * mass), between(record["flux_y"], 0) / (south * mass)
