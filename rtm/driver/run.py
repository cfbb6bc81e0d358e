"""A 3-D run, from a case to its directory."""

from collections import Counter
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Literal

from rtm.compute.threads import default_thread_count, set_thread_count
from rtm.config.case import Case
from rtm.core.clock import iso
from rtm.core.errors import CellError, InputError, RunError, Stopped
from rtm.core.notes import Notes
from rtm.core.weather import Step, Weather
from rtm.driver.capacity import state_bytes
from rtm.driver.episode import Episode, prepare_episode
from rtm.driver.failure import explained
from rtm.driver.fingerprints import file_digests
from rtm.driver.health import check_burdens
from rtm.driver.observer import Observer
from rtm.driver.record import RunRecord
from rtm.driver.resume import mark_weather, newest_checkpoint
from rtm.driver.stopping import StopRequest
from rtm.outputs import directory as folder
from rtm.outputs.budget import burden_rows, process_names
from rtm.outputs.checkpoint import Progress, remove_checkpoints_after, write_checkpoint
from rtm.outputs.files import by_process
from rtm.outputs.sample import Sample
from rtm.parallel.world import World
from rtm.processes.surface.emissions import emission_table

_DISK_BYTES_PER_SECOND = 100e6  # a cautious guess, until a checkpoint has been timed

Existing = Literal["refuse", "resume", "overwrite"]  # what to do about an earlier result


def existing_policy(resume: bool, overwrite: bool) -> Existing:
    if resume and overwrite:
        raise InputError("Give --resume or --overwrite, not both.")
    return "resume" if resume else "overwrite" if overwrite else "refuse"


def run_case(case: Case, world: World, existing: Existing, observer: Observer, stop: StopRequest) -> Path:
    """Every rank calls this, and every rank gets the same error. `case.output.directory` must be set."""
    directory = Path(case.output.directory or "")
    notes = Notes(observer.note if world.is_root else None)
    set_thread_count(default_thread_count(world.size))

    def claim() -> None:
        held.enter_context(folder.locked(directory, notes))
        if existing == "refuse":
            folder.refuse_existing(directory, "Add --resume or --overwrite")

    with ExitStack() as held:
        is_new = not directory.exists()  # and is made only once the inputs have passed
        with world.together():
            if world.is_root and not is_new:
                claim()
            world.barrier()
            run = _Run(prepare_episode(case, world, notes, reserve=True), directory, observer, stop)
            run.load(existing == "resume")
            world.barrier()
            if world.is_root and is_new:
                claim()
            complete = world.broadcast(world.is_root and run.is_complete())
        if complete:
            observer.say(f"{directory} is already complete, and is left as it is.")
            return directory
        try:
            with world.together():
                reason = run.advance()
        except Exception as error:
            raise run.failed(error)  # noqa: B904 - mostly the same error, whose traceback is wanted
        finally:
            observer.finish()
    if reason:
        raise Stopped(
            f"Stopped by {reason} at {iso(run.weather.time)}, with a checkpoint. Add --resume to carry on."
        )
    return directory


class _Run:
    def __init__(self, episode: Episode, directory: Path, observer: Observer, stop: StopRequest) -> None:
        self._episode, self._directory, self._observer, self._stop = episode, directory, observer, stop
        self._setup, self._model, self._recorder = episode.setup, episode.model, episode.recorder
        self._root = episode.setup.world.is_root
        self._record = RunRecord(episode.model, episode.inputs, episode.synthetic)
        self._step: Step | None = None
        grid = self._setup.grid
        assert grid is not None
        size = state_bytes((grid.ny, grid.nx, self._setup.layers), self._setup.tracers, self._setup.bins)
        self._checkpoint_seconds = size / _DISK_BYTES_PER_SECOND

    def load(self, resume: bool) -> None:
        """Get the state to begin from. Nothing is written until this has worked on every rank."""
        episode = self._episode
        self._digests = self._setup.world.broadcast(file_digests(self._setup.case) if self._root else {})
        found = newest_checkpoint(episode, self._directory, self._digests) if resume else None
        self._resumed_at = found[1].time if found else None
        self.weather = episode.meteorology.at(found[1].time if found else self._setup.case.start)
        self._state = found[0] if found else episode.initial_state(self.weather)
        if found:
            progress, names = found[1], list(process_names(self._setup))
            stored = progress.processes or names
            booked = {name: by_process(values, stored, names) for name, values in progress.booked.items()}
            self._recorder.carry_on(progress.last_record, booked)
            self._record.earlier = progress.history
        elif resume:
            self._setup.notes.remark(f"{self._directory} has no whole checkpoint, so the run starts over.")

    def is_complete(self) -> bool:
        record, stop = folder.read_record(self._directory), self._setup.case.stop
        return self._resumed_at == stop and (record.get("status"), record.get("end")) == (
            "complete",
            iso(stop),
        )

    def advance(self) -> str:
        """Step to the end, or until asked to stop; then the reason is returned."""
        case, schedule, reason = self._setup.case, self._episode.schedule, ""
        self._begin()
        for time in schedule.step_ends(self.weather.time):
            before = self.weather.time
            with self._record.step():
                self._take_step(time)
            self._observer.advance(time)
            if time < case.stop:
                reason = self._stop.agreed(self._setup.world, case.max_wall_time, self._checkpoint_seconds)
            if reason or schedule.wants_checkpoint(before, time):
                self._checkpoint()
            if reason:
                break
        # This comes after the checkpoint, so that a longer run carries on as if it had never ended here.
        if not reason and self._recorder.last_record < case.stop:
            with self._model.timing("output"):
                self._record_output(self.weather)
        self._recorder.close()
        self._write_record(status="stopped" if reason else "complete")
        self._observer.finish()
        self._summarise()
        return reason

    def failed(self, error: Exception) -> Exception:
        """Leave a record of the failure, and return the error to raise."""
        if isinstance(error, CellError):  # found in the first or the last record, outside any step
            error = RunError(f"{error}, at {iso(self.weather.time)}.")
        elif isinstance(error, OSError) or str(error).startswith("NetCDF:"):
            error = RunError(
                f"Reading or writing failed at {iso(self.weather.time)} ({error}). If the disk that holds "
                f"{self._directory} is full, make room; --resume then carries on from the last checkpoint."
            )
        self._recorder.abandon()
        if self._root:
            ending = {"status": "failed", "error": str(error), "reached": iso(self.weather.time)}
            with suppress(OSError):
                folder.write_record(self._directory, self._record.contents | ending)
        return error

    def _begin(self) -> None:
        case, directory = self._setup.case, self._directory
        if self._root:
            if self._resumed_at is None:
                folder.remove_results(directory)
            else:
                folder.remove_leftovers(directory)
                remove_checkpoints_after(directory, self._resumed_at)
                if missing := folder.missing_output(directory, case, self._recorder.last_record):
                    self._setup.notes.warn(
                        f"{directory} no longer has {', '.join(missing)}, so the output lacks those earlier times."
                    )
            folder.write_case(directory, case)
        self._write_record()
        self._introduce()
        self._recorder.open(directory, self._resumed_at)
        if self._resumed_at is None:
            self._model.diagnose(self._state, self.weather)
            self._recorder.after_step(self._state, self.weather, 0.0)
            self._record_output(self.weather)
        self._observer.begin(case.start, case.stop, self.weather.time)

    def _take_step(self, end: float) -> None:
        model, state = self._model, self._state
        step = self._weather_until(end)
        output = self._episode.schedule.ends_output_interval(step.time, end)
        try:
            model.step(state, step)
            with model.timing("output"):
                self._recorder.after_step(state, step.end, step.seconds)
                if output:
                    self._record_output(step.end)
        except CellError as error:
            with suppress(OSError, RuntimeError):
                self._recorder.publish()
            raise explained(error, self._setup, state, step, self._directory) from None
        self.weather = step.end
        while state.outdated:
            self._setup.notes.warn(
                f"The checkpoint holds '{state.outdated.pop()}' in an outdated form, so it restarts from zero."
            )

    def _weather_until(self, end: float) -> Step:
        """The introduction asks for the first step's too."""
        if self._step is None or self._step.start is not self.weather:
            self._step = None  # frees the last step's weather
            with self._model.timing("meteorology"):
                self._step = self._episode.weather_over(self.weather, end)
        return self._step

    def _record_output(self, weather: Weather) -> None:
        tile = Sample(self._setup, self._state, weather)
        check_burdens(self._setup, self._state, burden_rows(tile)["burden"])
        self._recorder.record(tile)

    def _checkpoint(self) -> None:
        """Output comes first: a checkpoint must never be ahead of the files that users can see."""
        earlier = self._model.seconds["checkpoint"]
        with self._model.timing("checkpoint"):
            self._recorder.publish()
            record = self._write_record()
            mark_weather(self._state, self.weather)
            progress = Progress(
                self.weather.time,
                self._recorder.last_record,
                self._setup.case.model_dump(mode="json", by_alias=True),
                {key: record[key] for key in ("warnings", "counts")},
                self._recorder.booked(),
                list(process_names(self._setup)),
                self._digests,
            )
            write_checkpoint(self._directory, self._setup, self._state, progress)
        self._checkpoint_seconds = 1.5 * (self._model.seconds["checkpoint"] - earlier)

    def _write_record(self, **more: str) -> dict:
        emitted: dict[str, dict[str, float]] = {}
        for (source, name), amount in self._emitted().items():
            emitted.setdefault(source, {})[name] = amount
        record = self._record.update(self.weather.time, emitted=emitted, **more)
        if self._root:
            folder.write_record(self._directory, record)
        return record

    def _emitted(self, step: Step | None = None) -> dict[tuple[str, str], float]:
        """Over all ranks: the totals so far, or the rates during a step."""
        total: Counter[tuple[str, str]] = Counter()
        if emissions := self._episode.emissions:
            own = emissions.rates(self._state, step) if step else emissions.totals(self._state)
            for amounts in self._setup.world.share(own):
                total.update(amounts)
        return dict(total)

    def _introduce(self) -> None:
        setup, record, say = self._setup, self._record.contents, self._observer.say
        for warning in record["warnings"]:  # those of other ranks
            setup.notes.warn(warning)
        say(
            f"Grid: {setup.grid}, {setup.layers} layers; {setup.bins.count} bins, {len(setup.tracers.gases)} gases"
        )
        say(
            f"{iso(self.weather.time)} to {record['end']}, on {record['ranks']} rank(s) x {record['threads']} thread(s)"
        )
        if self._episode.synthetic:
            say(
                f"SYNTHETIC {' and '.join(self._episode.synthetic)}: made up, and not for comparison with data"
            )
        if (
            end := next(self._episode.schedule.step_ends(self.weather.time), None)
        ) and self._episode.emissions:
            for line in emission_table(self._emitted(self._weather_until(end)), per_second=True):
                say(f"Emitting {line}")

    def _summarise(self) -> None:
        record, say = self._record.contents, self._observer.say
        for warning in record["warnings"]:
            self._setup.notes.warn(warning)
        for line in emission_table(self._emitted(), per_second=False):
            say(f"Emitted {line}")
        for event, count in record["counts"].items():
            say(f"Counted {event}: {count:,}")
        if record["ranks"] > 1:
            say(
                f"The busiest rank used {record['imbalance']:.0%} more CPU time than the mean while stepping."
            )
