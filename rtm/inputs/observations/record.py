"""What every reader of measurements returns, whatever the format."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from rtm.compute.arrays import Array
from rtm.core.notes import Notes, python_warnings
from rtm.inputs.observations.conditions import Conditions
from rtm.inputs.tables import TimeOptions, Times

Place = Mapping[str, float]  # lon and lat in degrees, and perhaps altitude in m
# A dataset's own coordinates and attributes, which a series of the same name would hide.
_RESERVED = {"time", "time_bounds", "diameter", "diameter_bounds", "dndlogd", "bound", "station", "source", "format",
             "assumed"}  # fmt: skip


@dataclass(frozen=True)
class ReadOptions(TimeOptions):
    """What the user knows about a file of measurements."""

    variable: str | None = None  # which distribution, where a NetCDF file has several
    quantity: str | None = None  # what a plain table holds, such as "dN", "dV/dlogD" or "O3[ppb]"
    diameter_unit: str | None = None  # of a plain table's headings
    drop_flagged: bool = False  # whether values that the file calls invalid become NaN
    notes: Notes = field(default_factory=python_warnings)  # where assumptions are reported
    stations: Mapping[str, Place] = field(default_factory=dict)  # for networks, by `station_key`
    dates: tuple[str, ...] = ()  # such as "2018-04-11"; a large file's rows of other dates may be passed over


@dataclass
class Sizes:
    """Number size distributions, with their channels in rising order."""

    diameter: Array  # [channel], nm
    bounds: Array  # [channel, 2], nm
    dndlogd: Array  # [time, channel], dN/dlog10(D) in cm-3
    kind: str = "mobility"  # or "aerodynamic", "optical" or "Stokes"
    total: Array | None = None  # [time], the file's own total number in cm-3


@dataclass
class Series:
    """One measured quantity, in the file's own unit."""

    values: Array  # [time]
    unit: str | None = None
    description: str = ""
    conditions: Conditions | None = None  # of its volume, if that is not ambient
    height: float | None = None  # m, of the inlet above the ground
    column: str = ""  # in a long table, the column that holds every pollutant's values
    alone: bool = False  # whether it is that table's only pollutant


@dataclass
class Record:
    """The contents of one file."""

    path: Path
    format: str
    times: Times
    time_bounds: Array | None = None  # [time, 2]
    sizes: Sizes | None = None
    series: dict[str, Series] = field(default_factory=dict)
    place: dict[str, float] = field(default_factory=dict)  # lon, lat, altitude of a fixed station
    station: str = ""
    standard_conditions: Conditions | None = None  # of the sizes, or of the file as a whole
    # For the stations of a network:
    station_name: str = ""
    local_offset: float | None = None  # h by which its standard time is ahead of UTC
    mda8: str | None = None  # "eu" or "us": the network's rule for ozone's daily maximum

    def add(self, name: str, series: Series) -> None:
        """Add a series, numbering its name if that is taken."""
        unique, count = name, 1
        while unique in self.series or unique in _RESERVED:
            count += 1
            unique = f"{name}_{count}"
        self.series[unique] = series
