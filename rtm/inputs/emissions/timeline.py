"""Which record of an inventory holds at a time of the run. A record holds for its whole interval."""

import math
from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from itertools import pairwise
from pathlib import Path
from typing import Literal

import cftime
import numpy as np

from rtm.core.clock import iso, month_bounds
from rtm.core.constants import DAY
from rtm.core.errors import InputError

Resolution = Literal["constant", "year", "month", "day", "hour"]


@dataclass(frozen=True)
class Record:
    """One time of a file; `span` is its stated interval, in seconds from the stamp."""

    path: Path
    index: int
    stamp: cftime.datetime | None
    span: tuple[float, float] | None = None


def real_date(time: float) -> cftime.datetime:
    """A POSIX time as a date of the everyday calendar."""
    return cftime.datetime(1970, 1, 1, calendar="standard") + timedelta(seconds=time)


def _seconds(date: cftime.datetime) -> float:
    return round(
        (
            date - cftime.datetime(1970, 1, 1, calendar=date.calendar, has_year_zero=date.has_year_zero)
        ).total_seconds()
    )


def resolution_of(records: Sequence[Record], stated: Resolution | None = None) -> Resolution:
    """What one record stands for, from the stated intervals or else from the spacing."""
    stamps = sorted(record.stamp for record in records if record.stamp is not None)
    if not stamps:
        return "constant"
    if stated:
        return stated
    lengths = [record.span[1] - record.span[0] for record in records if record.span]
    lengths = lengths or [(b - a).total_seconds() for a, b in pairwise(stamps) if b != a]
    if not lengths:
        raise InputError(
            f"{records[0].path}: its one time, {stamps[0]}, has no bounds, so what it stands for is "
            "unknown. Give the source `period: year`, `month`, `day` or `hour`."
        )
    days = min(lengths) / DAY
    return "year" if days > 359 else "month" if days > 27 else "day" if days >= 1 else "hour"


class Timeline:
    """The records of one field, in any calendar, laid on the run's real dates."""

    def __init__(
        self,
        records: Sequence[Record],
        what: str,
        *,
        year: int | None = None,
        cycle: bool = False,
        period: Resolution | None = None,
    ) -> None:
        self._what, self._year, self._cycle = what, year, cycle
        lone = cycle and len(records) == 1 and not records[0].span  # it then holds for ever
        self.resolution = resolution_of(records, period or ("year" if lone else None))
        undated = [record for record in records if record.stamp is None]
        if undated:
            if len(records) > 1:
                other = next(record for record in records if record is not undated[0])
                raise self._conflict(undated[0], other, "the same times")
            self._records = list(records)
            return
        calendars = {record.stamp.calendar: record for record in records if record.stamp}
        self._calendar = next(iter(calendars))
        if len(calendars) > 1 and self.resolution in ("day", "hour"):
            first, second, *_ = calendars.values()
            raise InputError(f"{first.path} and {second.path}: times conflict, as their calendars differ.")
        spans = sorted(zip(self._intervals(records), range(len(records)), strict=True))
        self._records = [records[index] for _, index in spans]
        self._starts = [start for (start, _), _ in spans]
        self._ends = [end for (_, end), _ in spans]
        closing = {record.path: record.index for record in records}
        for index, (end, start) in enumerate(zip(self._ends, self._starts[1:], strict=False)):
            if start < end:
                first, second = self._records[index : index + 2]
                if not self._repeats_last_time(first, second, closing):
                    raise self._conflict(first, second, f"{second.stamp}")
                self._records[index : index + 2] = [min(first, second, key=lambda record: record.index)] * 2

    def _repeats_last_time(self, a: Record, b: Record, last: dict[Path, int]) -> bool:
        """Daily files of 25 hours each end with the first time of the next one, which is used."""
        opening, closing = sorted((a, b), key=lambda record: record.index)
        hourly = self.resolution == "hour" and a.stamp == b.stamp and a.path != b.path
        return hourly and opening.index == 0 < closing.index == last[closing.path]

    def _conflict(self, first: Record, second: Record, when: str) -> InputError:
        files = first.path if first.path == second.path else f"{first.path} and {second.path}"
        return InputError(
            f"{files}: times conflict, as {self._what} is given twice, for {when}. "
            "Name each file once, or make them separate sources if they are meant to add up."
        )

    def _intervals(self, records: Sequence[Record]) -> list[tuple[float, float]]:
        """On an axis of years, of months, or of seconds in the file's calendar."""
        dated = [(record.stamp, record.span) for record in records if record.stamp is not None]
        if self.resolution in ("year", "month"):
            per_year = 1 if self.resolution == "year" else 12
            intervals: list[tuple[float, float]] = []
            for stamp, span in dated:
                count = max(1, round((span[1] - span[0]) / (365 * DAY) * per_year)) if span else 1
                inside = stamp + timedelta(seconds=span[0] + 15 * DAY) if span else stamp
                start = inside.year * per_year + (inside.month - 1) * per_year // 12
                intervals.append((start, start + count))
            return intervals
        times = [_seconds(stamp) for stamp, _ in dated]
        gaps = np.diff(np.unique(times))
        length = float(gaps.min()) if gaps.size else {"day": DAY, "hour": 3600.0}[self.resolution]
        if length == DAY:  # daily means are often stamped at noon
            times = [t if span else t - t % DAY for t, (_, span) in zip(times, dated, strict=True)]
        spans = [span or (0.0, length) for _, span in dated]
        return [(round(t + a), round(t + b)) for t, (a, b) in zip(times, spans, strict=True)]

    def _position(self, time: float) -> float:
        date = datetime.fromtimestamp(time, UTC)
        year = self._year or date.year
        if self.resolution == "year":
            return year
        if self.resolution == "month":
            return year * 12 + date.month - 1
        days = cftime.datetime(year, date.month, 1, calendar=self._calendar).daysinmonth
        day = cftime.datetime(year, date.month, min(date.day, days), calendar=self._calendar)
        return _seconds(day) + time % DAY

    def at(self, time: float) -> tuple[Record, float]:
        """The record that holds at a POSIX time, and a later time until which it still does."""
        until = month_bounds(time)[1]
        if self.resolution == "constant":
            return self._records[0], until
        position = self._position(time)
        if self._cycle:
            position = self._cycled(position, time)
        index = bisect_right(self._starts, position) - 1
        if index < 0 or position >= self._ends[index]:
            raise self._missing(time, position)
        if self.resolution in ("day", "hour"):
            midnight = (math.floor(time / DAY) + 1) * DAY
            until = min(midnight, time + (self._ends[index] - position))
        return self._records[index], until

    def _cycled(self, position: float, time: float) -> float:
        first, length = self._starts[0], self._ends[-1] - self._starts[0]
        if first <= position < first + length:
            return position
        if self.resolution == "month":  # whole years, so that a month stays in its season
            length = 12 * math.ceil(length / 12)
        elif self.resolution != "year" and length >= 360 * DAY:
            raise InputError(
                f"{self._records[0].path}: {self._what} spans a year or more, which cannot cycle "
                f"day by day to {iso(time)}. Give the source a `year:` instead."
            )
        elif self.resolution != "year" and length == 25 * 3600:  # the last hour repeats the first
            length = DAY
        return first + (position - first) % length

    def _missing(self, time: float, position: float) -> InputError:
        stamps = [record.stamp for record in self._records if record.stamp is not None]
        years = sorted({stamp.year for stamp in stamps})
        listed = ", ".join(map(str, years)) if len(years) < 13 else f"{years[0]} to {years[-1]}"
        nearest = self._records[max(bisect_right(self._starts, position) - 1, 0)]
        asked = self._year or datetime.fromtimestamp(time, UTC).year
        taken = f" (taken as a date of {self._year})" if self._year else ""
        message = f"{nearest.path}: {self._what} has no record for {iso(time)}{taken}"
        if asked not in years:
            return InputError(
                f"{message}: the year {asked} is not among its years ({listed}). Give the source "
                f"`year: {min(years, key=lambda year: abs(year - asked))}` or another of them, "
                "or `cycle: true` to repeat its times."
            )
        if self._starts[0] <= position < self._ends[-1]:
            return InputError(f"{message}: its times have a gap after {nearest.stamp}. Fill it.")
        return InputError(
            f"{message}: its times run from {stamps[0]} to {stamps[-1]}. Add the files that are "
            "missing, or give the source `cycle: true` to repeat its times."
        )

    def needed(self, start: float, end: float) -> list[Record]:
        """Every record that a run uses, in order of first use."""
        records: dict[Record, None] = {}
        while start < end or not records:
            record, start = self.at(start)
            records[record] = None
        return list(records)
