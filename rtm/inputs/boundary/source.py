"""What every reader of initial and boundary files gives: variables on columns, layers and times."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Literal, Protocol

import numpy as np

from rtm.compute.arrays import Array
from rtm.core.constants import GRAVITY
from rtm.core.weather import Weather
from rtm.inputs.boundary.geometry import Plane, Profiles

Moment = float | None  # None where a source does not depend on time
TYPICAL_SURFACE = 1e5  # Pa
_SCALE_HEIGHT = 8e3  # m
_ITERATIONS = 12  # each gains a factor of ten in the lowlands, and of two over the highest plateaus


class Reader(Protocol):
    def __call__(self, name: str, columns: Array, layers: slice = ...) -> Array:
        """[..., column, layer], lowest layer first, with NaN for missing values."""


@dataclass(frozen=True)
class Quantity:
    unit: str
    standard_name: str = ""
    resolution: float = 0.0  # the step between packed values


@dataclass(frozen=True)
class Vertical:
    """`height` is above the ground, and `altitude` above sea level."""

    kind: Literal["pressure", "sigma", "height", "altitude", "layer"]
    count: int
    top_pressure: float = 0.0  # Pa, where sigma is 0
    like_the_model: bool = False  # the layers may well be the run's own
    may_be_buried: bool = False  # fixed levels, of which the lowest may lie in the ground
    # For hybrid levels without their surface pressure: the levels over TYPICAL_SURFACE, rising in Pa, and their b.
    hybrid: tuple[tuple[float, ...], tuple[float, ...]] | None = None

    def rising(self, values: Array) -> Array:
        """Values of this kind as a coordinate that grows upward, in which to interpolate."""
        return -np.log(values) if self.kind == "pressure" else -values if self.kind == "sigma" else values

    def of_model(self, weather: Weather, terrain: Array) -> tuple[Array, Array]:
        """The rising coordinate of the model's cells [y, x, z], and of its top [y, x]."""
        half = np.diff(weather.layer_top, axis=2, prepend=0) / 2
        if self.kind == "layer":
            layers = np.indices(half.shape)[2].astype(float)
            return layers, layers[..., -1] + 0.5
        if self.kind in ("height", "altitude"):
            tops = weather.layer_top + (terrain[..., None] if self.kind == "altitude" else 0)
            return tops - half, tops[..., -1]
        ground, top = (
            weather.pressure[..., z]
            * np.exp(sign * GRAVITY * half[..., z] * weather.density[..., z] / weather.pressure[..., z])
            for z, sign in ((0, 1), (-1, -1))
        )
        if self.kind == "pressure":
            cells, top = (
                self._over_typical(weather.pressure, ground[..., None]),
                self._over_typical(top, ground),
            )
            return self.rising(cells), self.rising(top)
        depth = ground - self.top_pressure
        return (self.top_pressure - weather.pressure) / depth[..., None], (self.top_pressure - top) / depth

    def _over_typical(self, pressure: Array, ground: Array) -> Array:
        """The pressure that the same hybrid level has over TYPICAL_SURFACE: p = typical + b (ground - surface)."""
        typical = pressure
        if self.hybrid:
            for _ in range(_ITERATIONS):
                typical = pressure - np.interp(typical, *self.hybrid) * (ground - TYPICAL_SURFACE)
        return typical

    def metres(self, rise: Array) -> Array:
        """Roughly, for a difference in the rising coordinate."""
        return rise * {"pressure": _SCALE_HEIGHT, "sigma": _SCALE_HEIGHT, "layer": 0}.get(self.kind, 1)


@dataclass(eq=False)
class Source:
    format: str
    label: str  # the file, or the first of several, for messages
    geometry: Plane | Profiles
    vertical: Vertical
    variables: dict[str, Quantity]
    times: list[float] = field(default_factory=list)  # empty if it does not depend on time
    remarks: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    periods: dict[float, tuple[float, float]] = field(default_factory=dict)  # of the records that are means
    species_map: str | None = None  # the shipped one that the format calls for

    @contextmanager
    def reading(self, time: Moment) -> Iterator[Reader]:
        raise NotImplementedError

    def levels(self, read: Reader, columns: Array) -> Array:
        """The layers' centres, [column, layer] or [layer], in the terms of `vertical`."""
        raise NotImplementedError

    def file_of(self, name: str, time: Moment) -> str:
        return self.label
