"""The one time loop, for every geometry."""

import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any, Self

from rtm.config.loading import CaseSource, case_mapping, load_case, source_name, with_output
from rtm.core.clock import iso, to_datetime
from rtm.core.errors import CellError, InputError, RunError, Stopped
from rtm.core.netcdf_lock import netcdf_lock
from rtm.core.state import State
from rtm.core.weather import Weather
from rtm.driver.box.sweep import Sweep
from rtm.driver.contents import ASSIGNED
from rtm.driver.control import Control, existing_policy
from rtm.driver.health import check_burdens
from rtm.driver.opening import open_sweep, open_writer
from rtm.driver.plausibility import warn_of_concentrations, warn_of_size_cuts
from rtm.driver.writer import Writer
from rtm.outputs.budget import burden_rows
from rtm.outputs.means import Means
from rtm.outputs.sample import Sample

if TYPE_CHECKING:
    import pandas as pd
    import xarray as xr


class Simulation:
    """A box or a 3-D run that is advanced by hand, and whose air can be read and changed between steps.

        sim = rtm.Simulation("box-day")
        sim.run(until="6 h")
        sim["SO2"] *= 2
        sim.step()
        sim["N10"]

    case, overrides, resume, overwrite: as for `rtm.run`
    output: a directory to write as `rtm.run` or `rtm.box` would; without one nothing is written
    sweep, members: as for `rtm.box`, for boxes that differ only in numbers

    Under MPI every rank makes the same calls, and reads and assigns the whole domain.
    """

    _state: State
    _weather: Weather

    def __init__(
        self,
        case: CaseSource,
        overrides: Mapping[str, Any] | None = None,
        output: str | os.PathLike[str] | None = None,
        *,
        resume: bool = False,
        overwrite: bool = False,
        sweep: Mapping[str, Sequence[Any]] | None = None,
        members: Sequence[Mapping[str, Any]] | None = None,
    ) -> None:
        if sweep is not None or members is not None:
            Sweep.refuse_output(output)
            self._begin(open_sweep(Sweep(case_mapping(case, overrides), sweep, members, source_name(case))))
        else:
            loaded = load_case(case, overrides)
            loaded = loaded.writing_to(None) if output is None else with_output(loaded, case, output)
            self._begin(open_writer(loaded, Control(existing_policy(resume, overwrite))))

    @classmethod
    def _of(cls, writer: Writer) -> Self:
        simulation = cls.__new__(cls)
        simulation._begin(writer)
        return simulation

    @property
    def time(self) -> "pd.Timestamp":
        """In UTC, with no zone, like the times of the output."""
        import pandas as pd

        return pd.Timestamp(to_datetime(self._time).replace(tzinfo=None))

    @property
    def finished(self) -> bool:
        return self._time >= self._setup.case.stop

    @property
    def variables(self) -> list[str]:
        """The names that `sim[name]` knows."""
        return list(self._access.variables)

    def step(self) -> None:
        """Take the next step."""
        if self.finished:
            raise InputError(
                f"The simulation has reached its end, {iso(self._time)}. Give it a longer `duration`."
            )
        self._advance(None)

    def run(self, until: Any = None) -> None:
        """Step to the end, or `until` a time or a span after the start, such as "6 h".

        A step that would pass that time is cut short.
        """
        stop = self._schedule.time_of(until, self._time)
        with self._writer.listening():
            while not self._schedule.has_reached(self._time, stop):
                self._advance(stop)
        self._publish()

    def __getitem__(self, name: str) -> "xr.DataArray":
        """A copy of an output variable as it is now, in its output unit."""
        values = self._access.read(name, self._state, self._weather)
        return self._access.labels.of_domain(self._access.variable(name), values).assign_coords(
            time=self.time
        )

    def __setitem__(self, name: str, values: Any) -> None:
        """Set a gas, `number` or `mass`. The bins are put right before the next step, so both can be set."""
        access = self._access
        with self._setup.world.together():
            cells = access.checked(name, access.labels.to_cells(access.assignable(name), values, whole=True))
        access.write(name, cells, self._state, self._weather, ASSIGNED)
        self._assigned = True

    def __contains__(self, name: object) -> bool:
        return name in self._access.variables

    def result(self) -> "xr.Dataset":
        """The output so far, as `rtm.box` or `rtm.run` returns it. A 3-D run needs an `output` for this."""
        self._publish()
        return self._writer.result()

    def close(self) -> None:
        """End here, and free the directory. A 3-D run with an `output` leaves a checkpoint to resume from."""
        if not self._ended:
            with self._together():
                self._take_in_assignments()
                self._close(f"was closed at {iso(self._time)}")

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: type | None, *error: object) -> None:
        if kind is None or self._setup.world.size == 1:  # other ranks may know nothing of the error
            self.close()

    def __repr__(self) -> str:
        return f"<rtm.Simulation at {iso(self._time)}, until {iso(self._setup.case.stop)}>"

    def _begin(self, writer: Writer) -> None:
        self._writer, geometry = writer, writer.geometry
        self._geometry, self._setup, self._schedule = geometry, geometry.setup, geometry.schedule
        self._access, self._means = geometry.model.access, Means(geometry.setup)
        self._assigned, self._ended = False, ""
        self._state, self._weather = writer.start
        with self._together():
            for name in self._setup.needs.fields:
                self._state.field(name)
            with netcdf_lock():
                writer.open(self._state, self._weather)
            if not writer.resumed:
                warn_of_size_cuts(self._setup)
                geometry.model.diagnose(self._state, self._weather)
            self._observe(self._weather, 0.0, output=not writer.resumed)
            if self.finished:  # as when a run was killed just after its last checkpoint
                self._finish()
            else:
                writer.begin(self._time)

    @property
    def _time(self) -> float:
        return self._weather.time

    def _advance(self, stop: float | None) -> None:
        if self._ended:
            raise RunError(f"The simulation {self._ended}, and cannot go on.")
        geometry, writer, state = self._geometry, self._writer, self._state
        with self._together():
            with writer.record.step():
                self._take_in_assignments()
                end = geometry.step_end(self._weather, stop)
                step = geometry.step_until(self._weather, end)
                try:
                    geometry.advance(state, step)
                    with geometry.model.timing("output"):
                        self._observe(step.end, step.seconds, self._schedule.is_output_time(end))
                except CellError as error:
                    raise geometry.explained(error, state, step, writer.directory) from None
                self._weather = step.end
            while state.outdated:
                self._setup.notes.warn(
                    f"The checkpoint holds '{state.outdated.pop()}' in an outdated form, so it restarts from zero."
                )
            if reason := writer.between_steps(state, step):
                self._close(f"was stopped by {reason}")
            elif self.finished:
                self._finish()
        if reason:
            raise Stopped(f"Stopped by {reason} at {iso(end)}, with a checkpoint. Add --resume to carry on.")

    def _observe(self, weather: Weather, seconds: float, output: bool) -> None:
        elapsed = weather.time - self._schedule.last_output_time(weather.time - seconds)
        self._means.add(self._state, weather, seconds, elapsed)
        with netcdf_lock():
            self._writer.after_step(self._state, weather, seconds)
        if output:
            self._write(weather)
            self._geometry.warn_of_long_step(weather)

    def _write(self, weather: Weather) -> None:
        tile = Sample(self._setup, self._state, weather)
        check_burdens(self._setup, self._state, burden_rows(tile)["burden"])
        warn_of_concentrations(tile)
        with netcdf_lock():
            self._writer.write(tile)

    def _take_in_assignments(self) -> None:
        if self._assigned:
            self._assigned = False
            self._access.repair(self._state, ASSIGNED)
            self._observe(self._weather, 0.0, output=False)

    def _publish(self) -> None:
        if not self._ended:
            with self._together(), netcdf_lock():
                self._writer.publish()

    def _finish(self) -> None:
        """This follows the last checkpoint, so that a longer run carries on as if it had never ended here."""
        if not self._schedule.is_output_time(self._time):
            with self._geometry.model.timing("output"):
                self._write(self._weather)
        self._close("has reached its end")

    def _close(self, ending: str) -> None:
        with netcdf_lock():
            self._writer.close(self._state, self._weather, complete=self.finished)
        self._ended = ending

    @contextmanager
    def _together(self) -> Iterator[None]:
        """A failure on any rank ends the simulation on all, since it may leave the state halfway through a step."""
        try:
            with self._setup.world.together():
                yield
        except BaseException as error:
            self._ended = f"was broken off after {iso(self._time)} by {type(error).__name__}"
            with netcdf_lock():
                raise self._writer.failed(error, self._time)  # noqa: B904 - mostly the same error
