"""The air that flows in through the sides and the top of the domain."""

from dataclasses import dataclass
from typing import Protocol

from rtm.compute.arrays import Array
from rtm.core.state import State
from rtm.core.weather import Weather


@dataclass(frozen=True, eq=False)
class Air:
    """Mixing ratios for a set of cells. Cells share the entries of a table, since the top alone is large."""

    gas: Array  # [entry, gas], as in the state
    aerosol: Array  # [entry, row, bin], as in the state, before `aerosol_scale`
    entry: Array  # int64, one per cell
    aerosol_scale: Array  # one per cell; 1 / density where the table is per volume


@dataclass(frozen=True)
class Inflow:
    """The air just outside each side of the tile. A side that borders another tile is never read."""

    west: Air  # cells [y, z]
    east: Air
    south: Air  # cells [x, z]
    north: Air
    top: Air  # cells [y, x]


class Boundary(Protocol):
    def at(self, weather: Weather) -> Inflow: ...


class Rim(Boundary, Protocol):
    """The boundary of a nest together with some of its parent's cells around it."""

    def fill(self, state: State, weather: Weather) -> None:
        """Set those cells to the parent's air at the weather's time."""
