"""What the time loop needs to know of the space in which a model runs."""

from abc import ABC, abstractmethod
from pathlib import Path

from rtm.core.errors import CellError, RunError
from rtm.core.netcdf_lock import netcdf_lock
from rtm.core.state import State
from rtm.core.weather import Step, Weather
from rtm.driver.model import Model
from rtm.driver.schedule import Schedule
from rtm.processes.setup import Setup

_LONG_STEP = 1800.0  # s


class Geometry(ABC):
    """A region, or a batch of boxes. Making one opens and checks every input, and writes nothing."""

    setup: Setup
    model: Model
    schedule: Schedule
    inputs: dict[str, list[str]]  # the files that it reads, by kind
    synthetic: list[str]  # the kinds of input that are made up
    _step: Step | None = None

    @abstractmethod
    def weather_at(self, time: float) -> Weather:
        """On this rank's cells."""

    @abstractmethod
    def initial_state(self, weather: Weather) -> State: ...

    @abstractmethod
    def explained(self, error: CellError, state: State, step: Step, directory: Path | None) -> RunError:
        """Say where that cell is. Whatever helps to repeat the failure goes into the directory."""

    def start(self) -> tuple[State, Weather]:
        weather = self.weather_at(self.setup.case.start)
        return self.initial_state(weather), weather

    @abstractmethod
    def chosen_step(self, weather: Weather) -> float:
        """The length of a step that starts in this weather, if the case gives none. Every rank calls this."""

    def step_length(self, weather: Weather) -> float:
        return self.setup.case.step or self.chosen_step(weather)

    def step_end(self, weather: Weather, stop: float | None = None) -> float:
        return self.schedule.step_end(weather.time, self.step_length(weather), stop)

    def warn_of_long_step(self, weather: Weather) -> None:
        """If the case gives a `step` that is too long for this weather. Every rank calls this."""
        if self.setup.case.longest_step > _LONG_STEP and (
            self.setup.grid or self.setup.case.processes.chemistry
        ):
            self.setup.notes.warn(
                "step: is longer than 30 min. The run is stable, but splitting the processes over so long a time "
                "can change particle number by tens of per cent or more."
            )

    def advance(self, state: State, step: Step) -> None:
        self.model.step(state, step)

    def step_until(self, start: Weather, end: float) -> Step:
        """The latest is kept, since a run also asks for its first step when it lists its emissions."""
        if self._step is None or self._step.start is not start or self._step.end.time != end:
            self._step = None  # frees the last step's weather
            with netcdf_lock(), self.model.timing("meteorology"):
                self._step = Step(start, self.weather_at((start.time + end) / 2), self.weather_at(end))
        return self._step
