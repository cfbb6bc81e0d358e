"""Times written as numbers: days of the year, serial dates, or a count since an origin."""

import re
from datetime import date
from pathlib import Path

import numpy as np

from rtm.compute.arrays import Array
from rtm.inputs.tables.time_options import Assumption, TimeOptions, dates_in
from rtm.inputs.tables.written_dates import Fail, parse_stamps

_SECONDS = {"ms": 1e-3, "millisecond": 1e-3, "s": 1, "sec": 1, "second": 1, "min": 60, "minute": 60,
            "h": 3600, "hr": 3600, "hour": 3600, "d": 86400, "day": 86400}  # fmt: skip
# Serial dates by their size: lowest, highest, seconds per unit, origin, zone.
_SERIALS = (
    (20_000, 80_000, 86400, "1899-12-30", None),  # spreadsheets
    (693_962, 803_535, 86400, "-001-12-31", None),  # MATLAB's datenum
    (2_415_020, 2_524_593, 86400, "-4713-11-24T12", "UTC"),  # Julian date
    (3e8, 2.5e9, 1, "1970-01-01", "UTC"),  # Unix
    (2.5e9, 4.6e9, 1, "1904-01-01", None),  # Igor Pro and LabVIEW
    (3e11, 2.5e12, 1e-3, "1970-01-01", "UTC"),  # Unix, in milliseconds
)
PLACEHOLDER_YEAR = 2000  # a leap year, so that day 366 exists
Counted = tuple[Array, str | None, Assumption | None]  # clock, zone, year assumed


def after(origin: np.datetime64 | Array, count: Array, unit: float) -> Array:
    """The times at `count` units of `unit` seconds; fractions of days go to the nearest second."""
    seconds = np.clip(
        np.round(count * unit) if unit > 60 else count * unit, -1e12, 1e12
    )  # no date, and no overflow
    return origin.astype("datetime64[us]") + np.round(seconds * 1e6).astype("timedelta64[us]")


def seconds_in(unit: str) -> float | None:
    """The length of a unit of time, or None if it is not one."""
    word = unit.strip().lower()
    return _SECONDS.get(word) or _SECONDS.get(word.removesuffix("s"))


def since(count: Array, units: str, fail: Fail) -> Counted | None:
    """Read counts in units such as `days since 2018-01-01`; None if they are no such units."""
    match = re.search(r"([a-z]+)[ _](?:since|from|after)[ _](\d[^)\]]*)", units, re.I)
    unit = seconds_in(match[1]) if match else None
    if not match or not unit:
        return None
    written = re.sub(r"(:\d\d(?:\.\d+)?) (\d\d?:\d\d)$", r"\1+\2", match[2].strip())
    written = re.sub(r"\b(\d\d?):(\d):(\d)\b", r"\1:0\2:0\3", written)
    origin = parse_stamps(
        [written], None, [], "dmy", lambda *_: fail(0, f"counts from {written!r}, which is no date")
    )
    zone = None if np.isnan(origin.offsets[0]) else f"{origin.offsets[0]:+g}"
    return after(origin.clock[0], count, unit), zone, None


def parse_counts(
    count: Array, label: str, unit: str | None, path: Path, options: TimeOptions, fail: Fail
) -> Counted:
    """Read a column of numbers as times, by its unit or else by the numbers' size."""
    if stated := since(count, f"{label} {unit or ''}" if "since" not in label else label, fail):
        return stated
    low, high = count.min(), count.max()
    step = seconds_in(unit or "")
    if compact := _compact(count, fail):
        return compact
    for lowest, highest, seconds, origin, zone in _SERIALS:
        whole_days = seconds == 86400 and len(count) > 1 and (count % 1 == 0).all()
        could_be_seconds = whole_days and not re.search("date|day", label, re.I)
        if lowest <= low and high <= highest and step in (None, seconds) and not could_be_seconds:
            return after(np.datetime64(origin), count, seconds), zone, None
    named = dates_in(path.name)
    if step and not re.search(r"doy|day.?of.?year", label, re.I):
        if options.period:
            return after(np.datetime64(round(options.period[0]), "s"), count, step), "UTC", None
        if named and step < 86400:
            return after(np.datetime64(named[0]), count, step), None, None
    if low >= 0 and high <= 368 and step in (None, 86400):
        return _days_of_year(count, named, path, options)
    raise fail(
        0,
        "is not a time that can be placed; write dates like 2008-05-31T12:00Z, or give the origin in "
        "the heading, like `time (seconds since 2008-05-31 00:00 UTC)`",
    )


def _compact(count: Array, fail: Fail) -> Counted | None:
    """20180411, 2018041112, 201804111230 or 20180411123000."""
    digits = len(f"{count[0]:.0f}")
    if digits not in (8, 10, 12, 14) or (count % 1).any():
        return None
    years = count // 10 ** (digits - 4)
    if years.min() < 1950 or years.max() > 2100:
        return None
    texts = [f"{value:.0f}".ljust(14, "0") for value in count]
    return parse_stamps([f"{t[:8]}T{t[8:]}" for t in texts], None, [], "dmy", fail).clock, None, None


def _days_of_year(count: Array, named: list[date], path: Path, options: TimeOptions) -> Counted:
    """1 January is day 1, unless a value or the date in the file's name shows that it is day 0."""
    middle = float(np.median(count))
    year, first_day = options.year, int(count.min() >= 0.9)
    for day in named:
        number = day.timetuple().tm_yday
        if count.min() - 1 < number <= count.max() + 1 and year in (None, day.year):
            year = day.year
            if np.ptp(count) < 1.1 and int(middle) == number - 1:
                first_day = 0
            break
    in_name = re.findall(r"(?<!\d)(?:19[5-9]\d|20[0-6]\d)(?!\d)", path.name)
    year = year or (int(in_name[0]) if len(in_name) == 1 else None)
    year = year or (options.days[0].year if options.period else None)
    assumption = None
    if year is None:
        year = PLACEHOLDER_YEAR
        assumption = Assumption("the times are days of a year that is not stated", f"the year {year}")
    new_years = np.concatenate([[0], np.cumsum(np.diff(count) < -300)])
    origins = (year - 1970 + new_years).astype("datetime64[Y]")
    return after(origins, count - first_day, 86400), None, assumption
