"""What a file may leave unsaid about its times, and how clock times become UTC."""

import re
from dataclasses import dataclass, field
from datetime import UTC, date, datetime
from pathlib import Path
from zoneinfo import ZoneInfo

import numpy as np

from rtm.compute.arrays import Array
from rtm.core.errors import InputError
from rtm.inputs.tables.zones import parse_zone

DATE_ORDERS = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}
STAMPS = {"start": 0.0, "middle": 0.5, "end": 1.0}  # where in its interval a time lies


@dataclass(frozen=True)
class TimeOptions:
    """What the user knows about a file's times. What the file itself states comes first."""

    time_zone: str | None = None  # "UTC", "UTC+2", "-07:00" or "Europe/Helsinki"
    date_order: str | None = None  # a key of DATE_ORDERS
    year: int | None = None  # of days of the year
    period: tuple[float, float] | None = None  # s since 1970; the episode that the file must cover

    def __post_init__(self) -> None:
        if self.date_order not in (None, *DATE_ORDERS):
            raise InputError(f"The date order {self.date_order!r} is none of dmy, mdy and ymd.")
        if self.year is not None and not 1800 <= self.year <= 2200:
            raise InputError(f"The year {self.year} is not a year of four digits, such as 2018.")
        if self.time_zone is not None:
            parse_zone(self.time_zone)

    @property
    def days(self) -> tuple[date, date]:
        """The first and last day of the period."""
        assert self.period
        first, last = (datetime.fromtimestamp(time, UTC).date() for time in self.period)
        return first, last


@dataclass(frozen=True)
class Assumption:
    """Something that the file leaves open, and the choice that was made."""

    problem: str
    choice: str


@dataclass
class Times:
    """The times of a table's rows."""

    values: Array  # UTC, in microseconds
    utc_offset: float = 0.0  # hours by which the file's clock is ahead of UTC (standard time)
    assumed: dict[str, Assumption] = field(default_factory=dict)  # by the option that settles it
    columns: tuple[int, ...] = ()  # those that the times were read from
    local: bool = False  # whether the file says that its clock is a local one, but not which
    by_place: bool = False  # whether, with no zone given, the clock is the standard time where it was read
    stamp: str | None = None  # a key of STAMPS, if the file says what its times mark
    length: float | None = None  # s, of each interval, if the file says

    def bounds(self) -> Array | None:
        """[time, 2]: the interval of each time, if the file says what its times mark."""
        length = self.stamp and (self.length or usual_step(self.values))
        if not (self.stamp and length):
            return None
        shares = np.array([0, 1]) - STAMPS[self.stamp]
        return self.values[:, None] + np.round(shares * length * 1e6).astype("timedelta64[us]")


def usual_step(times: Array) -> float:
    """The median of the seconds between different times; 0 for a single time."""
    steps = np.diff(np.unique(times)) / np.timedelta64(1, "s")
    return float(np.percentile(steps, 50, method="lower")) if len(steps) else 0.0


def to_utc(clock: Array, zone: str, path: Path) -> Times:
    """Turn readings of a clock in `zone` into UTC."""
    parsed = parse_zone(zone)
    if not isinstance(parsed, ZoneInfo):
        return Times(clock - np.timedelta64(round(parsed * 3600), "s"), parsed)
    import pandas as pd

    try:
        local = pd.DatetimeIndex(clock).tz_localize(parsed, ambiguous="infer")
    except Exception as problem:  # the type depends on the version of pandas
        raise InputError(
            f"{path}: its times do not follow the summer time of {zone} ({problem}). "
            "If the clock stayed on standard time, give a fixed offset such as UTC+2."
        ) from None
    values = local.tz_convert(None).to_numpy().astype("datetime64[us]")
    return Times(values, float(((clock - values) / np.timedelta64(1, "h")).min()))


def dates_in(text: str) -> list[date]:
    """The dates in a file's name, year first: 20180411, 2018-04-11 or 180411."""
    found = []
    long = r"(?<!\d)((?:19|20)\d\d)[-_ .]?(\d\d)[-_ .]?(\d\d)(?:\d\d){0,3}(?!\d)"
    for year, month, day in re.findall(long, text) or re.findall(r"(?<!\d)(\d\d)(\d\d)(\d\d)(?!\d)", text):
        try:
            found.append(date(full_year(int(year)), int(month), int(day)))
        except ValueError:
            continue  # a serial number
    return found


def full_year(year: int) -> int:
    """A year of two digits lies between 1970 and 2069."""
    return year if year >= 100 else year + (1900 if year >= 70 else 2000)
