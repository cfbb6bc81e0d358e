"""When steps end, and which of those times get output and checkpoints."""

import math
import re
from datetime import timedelta
from typing import Any

import numpy as np

from rtm.config.case import Case
from rtm.config.dates import parse_time
from rtm.config.settings import Unit
from rtm.core.clock import iso
from rtm.core.errors import InputError

MAX_STEPS = 10_000_000
_SLACK = 1e-4  # s; times closer than this are one
_SPAN = re.compile(r"\s*[-+]?[\d.]+(e[-+]?\d+)?\s*[a-zA-Z]*\s*")


class Schedule:
    """Steps end on multiples of their length from the start, and are cut short at output times and at the end."""

    def __init__(self, case: Case) -> None:
        self._case = case
        shortest = case.longest_step
        if (case.stop - case.start) / shortest > MAX_STEPS or shortest < 100 * _SLACK:
            raise InputError(
                f"step, output.every: {shortest:g} s is too short. The limits are 0.01 s and {MAX_STEPS:,} steps."
            )

    def step_end(self, time: float, length: float, stop: float | None = None) -> float:
        """Of the step that starts at that time. It is no later than `stop`."""
        case = self._case
        end = min(self._next(time, length), self._next(time, case.output.every))
        end = case.stop if end > case.stop - _SLACK else end
        return stop if stop is not None and end > stop + _SLACK else end

    @staticmethod
    def has_reached(time: float, stop: float) -> bool:
        return time >= stop - _SLACK

    def last_output_time(self, time: float) -> float:
        """The latest regular one, up to and including this time."""
        start, every = self._case.start, self._case.output.every
        return start + every * math.floor((time - start + _SLACK) / every)

    def is_output_time(self, time: float) -> bool:
        return time < self.last_output_time(time) + _SLACK

    def time_of(self, until: Any, now: float) -> float:
        """A time, or a span after the start, as a user gives it; None is the end."""
        case = self._case
        if isinstance(until, timedelta | np.timedelta64):
            time = case.start + float(np.timedelta64(until) / np.timedelta64(1, "s"))
        elif isinstance(until, int | float) or (isinstance(until, str) and _SPAN.fullmatch(until)):
            time = case.start + Unit("s").parse(until)
        else:
            time = case.stop if until is None else parse_time(until)
        if not now - _SLACK <= time <= case.stop + _SLACK:
            raise InputError(
                f"until: {iso(time)} is not between the present time, {iso(now)}, and the end, {iso(case.stop)}. "
                "A span counts from the start."
            )
        return time

    def wants_checkpoint(self, before: float, time: float) -> bool:
        return time == self._case.stop or time > self._next(before, self._case.checkpoint.every) - _SLACK

    def steps_until(self, stop: float, length: float) -> int:
        time, count = self._case.start, 0
        while not self.has_reached(time, stop):
            time, count = self.step_end(time, length, stop), count + 1
        return count

    @property
    def records(self) -> int:
        return 1 + math.ceil((self._case.stop - self._case.start - _SLACK) / self._case.output.every)

    def _next(self, time: float, interval: float) -> float:
        return self._case.start + interval * (math.floor((time - self._case.start + _SLACK) / interval) + 1)
