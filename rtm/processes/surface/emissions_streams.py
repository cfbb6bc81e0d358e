"""What a source hands to the emission process."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Protocol, Self

import numpy as np

from rtm.compute.arrays import Array
from rtm.core.state import State
from rtm.core.weather import Step, Surface

GROUND = np.array([[[[0.0, 0.0, 1.0]]]])  # the bands of a source that emits into the lowest layer alone


@dataclass(frozen=True, eq=False)
class Product:
    """What one unit of a stream adds to one model species: moles of a gas, or particles in each bin."""

    species: str
    share: float  # of the stream's reported mass
    moles: float = 0.0
    number: Array | None = None
    mass: Array | None = None  # kg


@dataclass(frozen=True, eq=False)
class Stream:
    """One pollutant of one sector, at one set of heights."""

    pollutant: str
    sector: str
    products: tuple[Product, ...]
    reported: float  # kg per unit, as the totals count it
    row: int  # of `Release.amounts`; -1 if it is zero throughout on this tile
    placement: int = 0  # of `Release.bands`
    family: str | None = None  # a wider name that scaling also finds it under, such as NOx for NO
    group: int = 0  # of `Sites.group`: it emits at those sites alone
    part_of: str | None = None  # a wider sector that scaling also finds it under


@dataclass(frozen=True, eq=False)
class Sites:
    """Where a source emits: columns of the tile, or points in them, in order of y."""

    y: Array
    x: Array
    lon: Array
    lat: Array
    group: Array | None = None  # of each point, where their sectors differ

    @classmethod
    def columns(cls, surface: Surface) -> Self:
        y, x = np.indices(surface.lon.shape)
        return cls(y.ravel(), x.ravel(), surface.lon.ravel(), surface.lat.ravel())


@dataclass(frozen=True, eq=False)
class Release:
    """What a source emits in one step."""

    amounts: Array  # [row, site], in each stream's own unit
    tops: Array  # [site, z], of the model's layers, in any coordinate that is 0 at the ground
    bands: Array  # [site or 1, placement, band, (bottom, top, share)], in the same coordinate

    @classmethod
    def at_ground(cls, amounts: Array, step: Step) -> Self:
        return cls(
            amounts.reshape(len(amounts), -1), step.middle.layer_top.reshape(amounts[0].size, -1), GROUND
        )


class Source(Protocol):
    """A source of the case, or the part of one that shares its sites. Every rank has the same streams."""

    name: str
    synthetic: bool
    sites: Sites

    @property
    def files(self) -> Sequence[Path]: ...

    @property
    def streams(self) -> Sequence[Stream]: ...

    def release(self, state: State, step: Step, advance: bool) -> Release:
        """Unless `advance` is true, the state is left as it is."""


def tag_of(by: str, source: str, sector: str) -> str:
    """The tag of emitted particles, when tags go `by` source or by sector."""
    return sector if by == "sector" and sector != "all" else source
