"""The directory of a 3-D run: its fields, budgets, checkpoints and record, and what the user is told."""

import shutil
from collections import Counter
from contextlib import AbstractContextManager, ExitStack, suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

from rtm.config.case import Case
from rtm.config.former_defaults import with_former_defaults
from rtm.core.clock import iso
from rtm.core.errors import CellError, RunError
from rtm.core.netcdf_lock import netcdf_lock
from rtm.core.state import State
from rtm.core.weather import Step, Weather
from rtm.driver.capacity import state_bytes
from rtm.driver.control import Control
from rtm.driver.fingerprints import file_digests, weather_digests
from rtm.driver.finished import finished_until, is_left_alone, kept_defaults
from rtm.driver.region import Region
from rtm.driver.resume import mark_weather, newest_checkpoint
from rtm.driver.writer import Writer
from rtm.outputs import directory as folder
from rtm.outputs.budget import process_names
from rtm.outputs.checkpoint import Progress, remove_checkpoints_after, write_checkpoint
from rtm.outputs.sample import Sample
from rtm.parallel.world import World
from rtm.processes.surface.emissions import emission_table

if TYPE_CHECKING:
    import xarray as xr

_DISK_BYTES_PER_SECOND = 100e6  # a cautious guess, until a checkpoint has been timed
_LITTLE_ROOM = 1e8  # bytes


class RunWriter(Writer):
    """Making one takes the directory, opens the inputs and gets the state to begin from.

    Nothing is written until that has worked on every rank. If it is `complete`, there is nothing left to do.
    """

    directory: Path

    def __init__(self, case: Case, world: World, control: Control) -> None:
        self.directory, self._stop = Path(case.output.directory or ""), control.stop
        notes, resume = control.notes(world), control.existing == "resume"

        def claim() -> None:
            held.enter_context(folder.locked(self.directory, notes))
            if control.existing == "refuse":
                folder.refuse_existing(self.directory, "Add --resume or --overwrite")

        with ExitStack() as held:
            with world.together(), netcdf_lock():
                is_new = not self.directory.exists()  # and is made only once the inputs have passed
                if world.is_root and not is_new:
                    claim()
                self.complete = world.broadcast(resume and world.is_root and is_left_alone(case))
                if self.complete:
                    return
                if resume:
                    kept = world.broadcast(kept_defaults(case, notes) if world.is_root else [])
                    case = with_former_defaults(case, kept)
                self._region = region = Region(case, world, notes)
                self._setup, self._recorder = region.setup, region.recorder
                self._digests = world.broadcast(file_digests(case) if world.is_root else {})
                self._load(control)
                world.barrier()
                if world.is_root and is_new:
                    claim()
            self._held = held.pop_all()

    def _load(self, control: Control) -> None:
        region, setup, resume = self._region, self._setup, control.existing == "resume"
        found = newest_checkpoint(region, self.directory, self._digests) if resume else None
        super().__init__(region, control, found and (found[0], region.weather_at(found[1].time)))
        if found:
            self._recorder.carry_on(found[1])
            self.record.earlier = found[1].history
            if end := finished_until(folder.read_record(self.directory)):
                self.record.contents["finished_until"] = iso(end)
        if setup.world.is_root:
            self.record.contents["digests"] = self._digests | weather_digests(region.inputs["meteorology"])
        assert setup.grid is not None
        size = state_bytes((setup.grid.ny, setup.grid.nx, setup.layers), setup.tracers, setup.bins)
        self._checkpoint_seconds = size / _DISK_BYTES_PER_SECOND

    def open(self, state: State, weather: Weather) -> None:
        setup, directory = self._setup, self.directory
        if setup.world.is_root:
            if not self.resumed:
                folder.remove_results(directory)
            else:
                folder.remove_leftovers(directory)
                remove_checkpoints_after(directory, weather.time)
                if missing := folder.missing_output(directory, setup.case, self._recorder.last_record):
                    setup.notes.warn(
                        f"{directory} no longer has {', '.join(missing)}, so the output lacks those earlier times."
                    )
            folder.write_case(directory, setup.case)
        self._write_record(state, weather.time)
        self._introduce(state, weather)
        self._recorder.open(directory, weather.time if self.resumed else None)

    def begin(self, time: float) -> None:
        self.observer.begin(self._setup.case.start, self._setup.case.stop, time)

    def listening(self) -> AbstractContextManager[Any]:
        return self._stop.listening()

    def after_step(self, state: State, weather: Weather, seconds: float) -> None:
        self._recorder.after_step(state, weather, seconds)

    def write(self, tile: Sample) -> None:
        self._recorder.record(tile)

    def between_steps(self, state: State, step: Step) -> str:
        case, time = self._setup.case, step.end.time
        self.observer.advance(time)
        if time < case.stop and (
            reason := self._stop.agreed(self._setup.world, case.max_wall_time, self._checkpoint_seconds)
        ):
            return reason
        if self._region.schedule.wants_checkpoint(step.time, time):
            with netcdf_lock():
                self._checkpoint(state, step.end)
        return ""

    def publish(self) -> None:
        self._recorder.publish()

    def close(self, state: State, weather: Weather, complete: bool) -> None:
        if not complete:
            self._checkpoint(state, weather)
        self._recorder.close()
        self.observer.finish()
        self._write_record(state, weather.time, "complete" if complete else "stopped")
        self._summarise(state)
        self._held.close()

    def failed(self, error: BaseException, time: float) -> BaseException:
        if isinstance(error, CellError):  # found in the first or the last record, outside any step
            error = RunError(f"{error}, at {iso(time)}.")
        elif isinstance(error, OSError) or str(error).startswith("NetCDF:"):
            error = RunError(
                f"Reading or writing failed at {iso(time)} ({error}). {self._room()} "
                "--resume carries on from the last checkpoint."
            )
        self.observer.finish()
        with self._held, suppress(OSError):
            self._recorder.abandon()
            if self._setup.world.is_root:
                ending = {"status": "failed", "error": str(error), "reached": iso(time)}
                folder.write_record(self.directory, self.record.contents | ending)
        return error

    def result(self) -> "xr.Dataset":
        from rtm.outputs.reading import open_run

        return open_run(self.directory)

    def _room(self) -> str:
        try:
            free = shutil.disk_usage(self.directory).free
        except OSError:
            return f"{self.directory} can no longer be reached."
        if free < _LITTLE_ROOM:
            return f"The disk that holds {self.directory} is full; make room."
        return f"The disk that holds {self.directory} has {free / 1e9:.1f} GB free, though a quota may be used up."

    def _checkpoint(self, state: State, weather: Weather) -> None:
        """Output comes first: a checkpoint must never be ahead of the files that users can see."""
        model, recorder = self._region.model, self._recorder
        earlier = model.seconds["checkpoint"]
        with model.timing("checkpoint"):
            recorder.publish()
            self._write_record(state, weather.time)
            mark_weather(state, weather)
            progress = Progress(
                time=weather.time,
                last_record=recorder.last_record,
                case=self._setup.case.model_dump(mode="json", by_alias=True),
                history=self.record.history,
                booked=recorder.booked(),
                means=recorder.means.unfinished,
                processes=list(process_names(self._setup)),
                inputs=self._digests,
            )
            write_checkpoint(self.directory, self._setup, state, progress)
        self._checkpoint_seconds = 1.5 * (model.seconds["checkpoint"] - earlier)

    def _write_record(self, state: State, time: float, status: str = "running") -> None:
        emitted: dict[str, dict[str, float]] = {}
        for (source, name), amount in self._emitted(state).items():
            emitted.setdefault(source, {})[name] = amount
        self.record.update(time, status)["emitted"] = emitted
        if self._setup.world.is_root:
            folder.write_record(self.directory, self.record.contents)

    def _emitted(self, state: State, step: Step | None = None) -> dict[tuple[str, str], float]:
        """Over all ranks: the totals so far, or the rates during a step."""
        total: Counter[tuple[str, str]] = Counter()
        if emissions := self._region.emissions:
            for amounts in self._setup.world.share(
                emissions.rates(state, step) if step else emissions.totals(state)
            ):
                total.update(amounts)
        return dict(total)

    def _introduce(self, state: State, weather: Weather) -> None:
        region, setup, record, say = self._region, self._setup, self.record.contents, self.observer.say
        for warning in self.record.history["warnings"]:  # those of other ranks
            setup.notes.warn(warning)
        say(
            f"Grid: {setup.grid}, {setup.layers} layers; {setup.bins.count} bins, {len(setup.tracers.gases)} gases"
        )
        say(
            f"{iso(weather.time)} to {record['end']}, on {record['ranks']} rank(s) x {record['threads']} thread(s)"
        )
        if region.synthetic:
            say(f"SYNTHETIC {' and '.join(region.synthetic)}: made up, and not for comparison with data")
        if region.emissions:
            for line in emission_table(
                self._emitted(state, region.step_until(weather, region.step_end(weather))), per_second=True
            ):
                say(f"Emitting {line}")

    def _summarise(self, state: State) -> None:
        record, say = self.record.contents, self.observer.say
        for line in emission_table(self._emitted(state), per_second=False):
            say(f"Emitted {line}")
        for event, count in record["counts"].items():
            say(f"Counted {event}: {count:,}")
        if record["ranks"] > 1:
            say(
                f"The busiest rank used {record['imbalance']:.0%} more CPU time than the mean while stepping."
            )
