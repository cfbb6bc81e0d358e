"""Keeps the results of boxes: in memory, and in a directory."""

from collections.abc import Mapping
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

from rtm.config.case import Case
from rtm.core.errors import InputError
from rtm.core.notes import Notes
from rtm.core.state import State
from rtm.core.weather import Weather
from rtm.driver.box.batch import Batch, prepare_boxes
from rtm.driver.box.sweep import joined
from rtm.driver.capacity import memory_limit
from rtm.driver.control import Control
from rtm.driver.fingerprints import file_digests
from rtm.driver.writer import Writer
from rtm.outputs import directory as folder
from rtm.outputs.box import write_layout
from rtm.outputs.sample import Sample
from rtm.outputs.time_means import TimeMeans

if TYPE_CHECKING:
    import xarray as xr


class BoxWriter(Writer):
    """`variants` are the overrides of each member of a sweep."""

    def __init__(self, batch: Batch, control: Control, variants: list[dict[str, Any]] | None = None) -> None:
        super().__init__(batch, control)
        self._setup, self._recorder, self._variants = batch.setup, batch.recorder, variants

    def after_step(self, state: State, weather: Weather, seconds: float) -> None:
        self._recorder.after_step(state, weather, seconds)

    def write(self, tile: Sample) -> None:
        self._recorder.record(tile)
        if tile.weather.time > self._setup.case.start:
            return
        # The records are held in memory, and once more when they are stacked.
        if (needed := 2 * self._recorder.record_bytes * self.geometry.schedule.records) > (
            limit := memory_limit()
        ):
            raise InputError(
                f"The results need about {needed / 1e9:.1f} GB of memory; this machine has {limit / 1e9:.1f} GB. "
                "Lengthen `output.every`, choose `output.variables`, or run fewer boxes at once."
            )

    def result(self) -> "xr.Dataset":
        result = self._recorder.dataset(member=None if self._variants else 0)
        if self._variants:
            result = joined([(list(range(len(self._variants))), result)], self._variants)
        return with_counts(result, self._setup.notes.counts)


class BoxFiles(BoxWriter):
    """One box, whose files are written when it ends."""

    directory: Path

    def __init__(self, batch: Batch, control: Control, case: Case) -> None:
        """`case` is as it was given, before the batch moved its fixed gases."""
        super().__init__(batch, control)
        self.directory, self._case = Path(case.output.directory or ""), case
        self._means = TimeMeans(batch.setup, self._recorder.variables, batch.synthetic)
        with ExitStack() as held:
            held.enter_context(folder.locked(self.directory, batch.setup.notes))
            if control.existing == "refuse":
                folder.refuse_existing(self.directory, "Add --overwrite")
            self._held = held.pop_all()

    def open(self, state: State, weather: Weather) -> None:
        folder.remove_results(self.directory)
        folder.write_case(self.directory, self._case)
        self.record.contents["digests"] = file_digests(self._case)
        folder.write_record(self.directory, self.record.update(weather.time))
        self._means.open(self.directory, None)

    def after_step(self, state: State, weather: Weather, seconds: float) -> None:
        super().after_step(state, weather, seconds)
        self._means.add(state, weather, seconds)

    def write(self, tile: Sample) -> None:
        super().write(tile)
        self._means.end_interval(tile.weather.time)

    def close(self, state: State, weather: Weather, complete: bool) -> None:
        write_layout(self.directory / "box.nc", self._recorder.result(member=0))
        write_layout(self.directory / "budget.nc", self._recorder.result(member=0, budgets_only=True))
        self._means.flush()
        if self._means.file:
            self._means.file.close()
        super().close(state, weather, complete)
        folder.write_record(self.directory, self.record.contents)
        self._held.close()
        for event, count in self._setup.notes.counts.items():
            self.observer.say(f"Counted {event}: {count:,}")

    def failed(self, error: BaseException, time: float) -> BaseException:
        with self._held, suppress(OSError):
            if self._means.file:
                self._means.file.abandon()
            folder.write_record(self.directory, self.record.update(time, "failed") | {"error": str(error)})
        return error


def open_box(case: Case, control: Control) -> BoxWriter:
    """One box, which is written if the case has an output directory."""
    ((_, batch),) = prepare_boxes([case], Notes(control.observer.note))
    return BoxFiles(batch, control, case) if case.output.directory else BoxWriter(batch, control)


def with_counts(result: "xr.Dataset", counts: Mapping[str, int]) -> "xr.Dataset":
    if counts:
        result.attrs["counts"] = "; ".join(f"{event}: {count}" for event, count in counts.items())
    return result
