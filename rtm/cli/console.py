"""Progress and messages: a bar on a terminal, and plain lines in a batch job."""

import sys
import time
from datetime import timedelta
from typing import Any

from rtm.core.clock import iso
from rtm.driver.control import Observer
from rtm.parallel.world import launcher_rank

_LOG_SECONDS = 30.0
_LOG_SHARE = 0.1  # of the run


class Console(Observer):
    """Speaks on the first rank only."""

    def __init__(self) -> None:
        self._speaks = launcher_rank() == 0
        self._bar: Any = None

    def note(self, level: str, text: str) -> None:
        if self._speaks:
            print(f"{level}: {text}", file=sys.stderr, flush=True)

    def say(self, text: str) -> None:
        if self._speaks:
            print(text, flush=True)

    def begin(self, start: float, stop: float, resumed_at: float) -> None:
        self._start, self._stop = start, stop
        self._first: tuple[float, float] | None = None  # real and model time after the first step
        self._logged = time.monotonic(), resumed_at
        self.say("Stepping. The first step after an install also compiles the kernels, for about a minute.")
        if self._speaks and sys.stdout.isatty():
            from rich.progress import BarColumn, Progress, TaskProgressColumn

            self._bar = Progress(
                BarColumn(), TaskProgressColumn(), "{task.description}", refresh_per_second=2
            )
            self._task = self._bar.add_task(iso(resumed_at), total=stop - start, completed=resumed_at - start)
            self._bar.start()

    def advance(self, time_reached: float) -> None:
        now, span = time.monotonic(), self._stop - self._start
        first, self._first = self._first, self._first or (now, time_reached)
        text = iso(time_reached)
        if first:
            left = (now - first[0]) / (time_reached - first[1]) * (self._stop - time_reached)
            text += f"  {timedelta(seconds=round(left))} left"
        due = now - self._logged[0] > _LOG_SECONDS or time_reached - self._logged[1] >= _LOG_SHARE * span
        if self._bar:
            self._bar.update(self._task, completed=time_reached - self._start, description=text)
        elif due or not first or time_reached == self._stop:
            self._logged = now, time_reached
            self.say(f"{(time_reached - self._start) / span:4.0%}  {text}")

    def finish(self) -> None:
        if self._bar:
            self._bar.stop()
            self._bar = None
