"""What the time loop tells whoever keeps its results."""

from contextlib import AbstractContextManager, nullcontext
from pathlib import Path
from typing import TYPE_CHECKING, Any

from rtm.core.errors import InputError
from rtm.core.state import State
from rtm.core.weather import Step, Weather
from rtm.driver.control import Control
from rtm.driver.geometry import Geometry
from rtm.driver.record import RunRecord
from rtm.outputs.sample import Sample

if TYPE_CHECKING:
    import xarray as xr


class Writer:
    """This one keeps nothing. Every rank calls every method, in about the order in which they stand."""

    directory: Path | None = None

    def __init__(
        self, geometry: Geometry, control: Control, resumed: tuple[State, Weather] | None = None
    ) -> None:
        """`resumed` is what a checkpoint gave to carry on from."""
        self.geometry, self.observer, self.record = geometry, control.observer, RunRecord(geometry)
        self.resumed, self.start = resumed is not None, resumed or geometry.start()

    def open(self, state: State, weather: Weather) -> None:
        pass

    def begin(self, time: float) -> None:
        """Just before the first step."""

    def listening(self) -> AbstractContextManager[Any]:
        """A block within which a signal asks for a stop."""
        return nullcontext()

    def after_step(self, state: State, weather: Weather, seconds: float) -> None:
        """Also called with no seconds: at the start, on resuming, and after an assignment."""

    def write(self, tile: Sample) -> None:
        """At an output time."""
        self.geometry.setup.ledger.clear()

    def between_steps(self, state: State, step: Step) -> str:
        """Why the run should stop here; empty to carry on."""
        return ""

    def publish(self) -> None:
        """Let the files show all that has been written."""

    def close(self, state: State, weather: Weather, complete: bool) -> None:
        self.record.update(weather.time, "complete" if complete else "stopped")

    def failed(self, error: BaseException, time: float) -> BaseException:
        """Leave a record of the failure, and return the error to raise."""
        return error

    def result(self) -> "xr.Dataset":
        raise InputError("This simulation keeps no results. Give it an `output`, or read `sim[name]`.")
