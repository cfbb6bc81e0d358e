"""Which of a source's records a run needs, and when."""

import bisect
import calendar
import statistics
from itertools import pairwise

from rtm.config.composition import CompositionSettings
from rtm.core.clock import iso, to_datetime, to_seconds
from rtm.core.constants import DAY
from rtm.core.errors import InputError
from rtm.inputs.boundary.parent_run import ParentRun
from rtm.inputs.boundary.source import Moment, Source

_GAP = 1.5  # times the usual interval


class Timeline:
    """Values are linear in time between records. Nothing is extrapolated unless the case asks for it."""

    def __init__(
        self, source: Source, settings: CompositionSettings, tag: str, start: float, stop: float
    ) -> None:
        self._held, self._are_means = settings.time, bool(source.periods)
        self._shift = 0.0 if settings.year is None else _in_year(start, settings.year) - start
        self._records = list(source.times)
        self._times = [_moment(time, *source.periods.get(time, (time, time))) for time in source.times]
        self.needed: list[Moment] = [None]
        if not source.times:
            return
        if (
            settings.year is not None
            and len(source.times) == 12
            and source.times[-1] - source.times[0] > 330 * DAY
        ):
            self._close_the_year()
        first, last = self._in_files(start), self._in_files(stop)
        ends = [
            end for time in (source.times[0], source.times[-1]) for end in source.periods.get(time, (time,))
        ]
        if first < min(self._times[0], *ends) or last > max(self._times[-1], *ends):
            raise InputError(
                f"{source.label}: the {tag} values cover {_period(min(ends), max(ends))}, but the run "
                f"needs {_period(first, last)}. Add files, or choose with `{tag}.time` or `{tag}.year`."
            )
        span = slice(
            max(bisect.bisect_right(self._times, first) - 1, 0), bisect.bisect_left(self._times, last) + 1
        )
        intervals = [later - earlier for earlier, later in pairwise(self._times)]
        # A run's last interval is cut short at its end, and says nothing of the usual one.
        usual = statistics.median_high if isinstance(source, ParentRun) else statistics.median_low
        for earlier, later in pairwise(self._times[span]):
            if later - earlier > _GAP * usual(intervals):
                raise InputError(
                    f"{source.label}: the {tag} values have a gap from {iso(earlier)} to {iso(later)}. "
                    "Add the files for that time."
                )
        self.needed = [*self._records[span]]

    def around(self, time: float) -> list[tuple[Moment, float]]:
        """The one or two records for a time of the run, and their weights."""
        if not self._times:
            return [(None, 1.0)]
        time = min(
            max(self._in_files(time), self._times[0]), self._times[-1]
        )  # a mean holds to its period's end
        at = bisect.bisect_right(self._times, time) - 1
        if time == self._times[at]:
            return [(self._records[at], 1.0)]
        share = (time - self._times[at]) / (self._times[at + 1] - self._times[at])
        return [(self._records[at], 1 - share), (self._records[at + 1], share)]

    def __str__(self) -> str:
        times = [time for time in self.needed if time is not None]
        kind = "means, each put at the middle of its period, stamped" if self._are_means else "records of"
        return f"{kind} {_period(times[0], times[-1])}" if times else "constant in time"

    def _in_files(self, time: float) -> float:
        return time + self._shift if self._held is None else self._held

    def _close_the_year(self) -> None:
        """Twelve monthly records repeat, so that December leads to January."""
        years = [(time, to_datetime(time).year) for time in self._times]
        self._times = [_in_year(time, year + offset) for offset in (-1, 0, 1) for time, year in years]
        self._records *= 3


def _moment(stamp: float, start: float, end: float) -> float:
    """A mean that is stamped at an end of its period stands for the middle."""
    return stamp if start < stamp < end else (start + end) / 2


def _in_year(time: float, year: int) -> float:
    moment = to_datetime(time)
    year = max(year, 1)
    return to_seconds(
        moment.replace(year=year, day=min(moment.day, calendar.monthrange(year, moment.month)[1]))
    )


def _period(first: float, last: float) -> str:
    return iso(first) if first == last else f"{iso(first)} to {iso(last)}"
