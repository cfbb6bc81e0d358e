"""What passes between a run and its caller, besides the case."""

import warnings
from dataclasses import dataclass, field
from typing import Literal

from rtm.core.errors import InputError
from rtm.core.notes import Notes
from rtm.driver.stopping import StopRequest
from rtm.parallel.world import World

Existing = Literal["refuse", "resume", "overwrite"]  # what to do about an earlier result


def existing_policy(resume: bool, overwrite: bool) -> Existing:
    if resume and overwrite:
        raise InputError("Give --resume or --overwrite, not both.")
    return "resume" if resume else "overwrite" if overwrite else "refuse"


class Observer:
    """Turns warnings into Python's, and is otherwise silent. The command line has its own."""

    def note(self, level: str, text: str) -> None:
        """`level` is "warning" or "note"."""
        if level == "warning":
            warnings.warn(text, stacklevel=2)

    def say(self, text: str) -> None:
        pass

    def begin(self, start: float, stop: float, resumed_at: float) -> None:
        pass

    def advance(self, time_reached: float) -> None:
        pass

    def finish(self) -> None:
        pass


@dataclass(frozen=True)
class Control:
    existing: Existing = "refuse"
    observer: Observer = field(default_factory=Observer)
    stop: StopRequest = field(default_factory=StopRequest)

    def notes(self, world: World) -> Notes:
        """Those of a 3-D run, which the root alone shows."""
        notes = Notes(self.observer.note if world.is_root else None)
        if world.warning:
            notes.warn(world.warning)
        return notes
