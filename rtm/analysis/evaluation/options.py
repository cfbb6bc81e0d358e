"""What is to be compared with a run, and how."""

from dataclasses import dataclass, field
from pathlib import Path

from rtm.core.errors import InputError
from rtm.inputs.observations import ReadOptions
from rtm.inputs.tables.time_options import STAMPS


@dataclass(frozen=True)
class Observed:
    """A file of measurements, or a pattern for several from one instrument."""

    path: Path
    site: str | None = None  # a site or track of the run, or "lon,lat"; found if not given
    reading: ReadOptions = field(default_factory=lambda: ReadOptions(drop_flagged=True))


@dataclass(frozen=True)
class EvaluationOptions:
    average: float | None = None  # s; by default an hour at sites and a minute along tracks
    spin_up: float = 0.0  # s at the start of the run that are not scored
    stamp: str | None = None  # which part of its interval a time marks, where the file does not say
    conditions: str | None = None  # "ambient" or "standard": the measurements' volume, whatever they say
    lowest_diameter: float = 2.5  # nm; smaller channels mostly count a charger's own ions
    compare: dict[str, str] = field(
        default_factory=dict
    )  # a column's model quantity, with "[unit]" if needed
    utc_offset: float | None = None  # h, of local days
    stations: Path | None = None  # a table of positions, for networks whose files give none
    daily: bool | None = None  # whether daily means and MDA8 ozone are scored too; by default for networks
    mda8: str | None = None  # "eu" or "us"; by default the network's own rule, or else "eu"

    def __post_init__(self) -> None:
        if self.stamp not in (None, *STAMPS):
            raise InputError(f"--stamp: {self.stamp!r} is none of start, middle and end.")
        if self.conditions not in (None, "ambient", "standard"):
            raise InputError(f"--conditions: {self.conditions!r} is neither ambient nor standard.")
        if self.mda8 not in (None, "eu", "us"):
            raise InputError(f"--mda8: {self.mda8!r} is neither eu nor us.")
        if min(self.average or 0, self.spin_up, self.lowest_diameter) < 0:
            raise InputError("--average, --spin-up and --lowest-diameter cannot be negative.")
