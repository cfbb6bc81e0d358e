"""What every reader of measurements returns, whatever the format."""

from dataclasses import dataclass, field
from pathlib import Path

from rtm.compute.arrays import Array
from rtm.core.notes import Notes, python_warnings
from rtm.inputs.tables import TimeOptions, Times


@dataclass(frozen=True)
class ReadOptions(TimeOptions):
    """What the user knows about a file of measurements."""

    variable: str | None = None  # which distribution, where a NetCDF file has several
    quantity: str | None = None  # what a plain table holds, such as "dN" or "dV/dlogD"
    diameter_unit: str | None = None  # of a plain table's headings
    drop_flagged: bool = False  # whether values that the file calls invalid become NaN
    notes: Notes = field(default_factory=python_warnings)  # where assumptions are reported


@dataclass
class Sizes:
    """Number size distributions, with their channels in rising order."""

    diameter: Array  # [channel], nm
    bounds: Array  # [channel, 2], nm
    dndlogd: Array  # [time, channel], dN/dlog10(D) in cm-3
    kind: str = "mobility"  # or "aerodynamic"
    total: Array | None = None  # [time], the file's own total number in cm-3


@dataclass
class Series:
    """One measured quantity, in the file's own unit."""

    values: Array  # [time]
    unit: str | None = None
    description: str = ""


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
    standard_conditions: tuple[float, float] | None = None  # K and Pa, if volumes are not ambient

    def add(self, name: str, series: Series) -> None:
        """Add a series, numbering its name if that is taken."""
        unique, count = name, 1
        while unique in self.series or unique in ("time", "diameter", "dndlogd", "time_bounds"):
            count += 1
            unique = f"{name}_{count}"
        self.series[unique] = series
