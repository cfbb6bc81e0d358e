"""The geometry of a box, or of a batch of boxes that are stepped together."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from rtm.compute.threads import default_thread_count, set_thread_count
from rtm.config.case import Case
from rtm.core.clock import iso
from rtm.core.errors import CellError, InputError, Problems, RunError
from rtm.core.netcdf_lock import netcdf_lock
from rtm.core.notes import Notes
from rtm.core.state import State
from rtm.core.weather import Step, Weather
from rtm.driver.box.air import BoxAir
from rtm.driver.box.forcing import BoxForcing, held_gases
from rtm.driver.box.light import prescribed_light
from rtm.driver.box.members import MAX_MEMBERS, batches, fill_members, with_fixed_gases
from rtm.driver.box.saved_cell import SavedCell
from rtm.driver.contents import load_contents
from rtm.driver.geometry import Geometry
from rtm.driver.health import check_row
from rtm.driver.model import Model
from rtm.driver.schedule import Schedule
from rtm.driver.step_length import BOX_STEP
from rtm.inputs.series import InputReader
from rtm.outputs.box import BoxRecorder
from rtm.parallel.decomposition import decompose
from rtm.parallel.world import World
from rtm.processes.needs import Needs
from rtm.processes.setup import Process, Setup

if TYPE_CHECKING:
    from rtm.driver.box.sources import BoxSource

_GRID_SECTIONS = ("domain", "meteorology", "transport")
_NEEDS = Needs(entries=("dilution", "prescribed"))


def prepare_boxes(members: Sequence[Case], notes: Notes) -> list[tuple[list[int], "Batch"]]:
    """Check every input. The result holds each batch, with the positions of its members."""
    if not 0 < len(members) <= MAX_MEMBERS:
        raise InputError(f"A sweep of {len(members):,} boxes is outside the limits of 1 and {MAX_MEMBERS:,}.")
    set_thread_count(default_thread_count(1))
    members = with_fixed_gases(members)
    with netcdf_lock():
        return [(rows, Batch([members[row] for row in rows], notes)) for rows in batches(members)]


class Batch(Geometry):
    """Each box is one y of the state. `members` are one of the groups from `batches`."""

    def __init__(self, members: Sequence[Case], notes: Notes) -> None:
        members[0].check_data_folder(notes)
        _check_kind(members[0], notes)
        contents = load_contents(members[0])
        case, tracers, problems = members[0], contents.tracers, Problems()
        self.schedule, reader = Schedule(case), InputReader(case, notes)
        self._saved = SavedCell(case.box.saved_cell) if case.box.saved_cell else None
        self._air = BoxAir(members, reader, notes)
        held = frozenset(held_gases(case, tracers)).intersection(tracers.gas_names)
        bins, tiles = case.aerosol.size_bins(), decompose(len(members), 1, 1)
        self.setup = setup = Setup(
            *(case, tracers, bins, self._air.surface, 1, notes, World(), tiles),
            held=held,
            members=tuple(members),
            needs=_NEEDS + contents.needs,
        )
        weather = self.weather_at(case.start)
        self._state = setup.new_state()
        self._state.air_mass[:] = weather.air_mass
        with problems.collect():
            fill_members(setup, self._state, weather, "initial")
        supplied: dict[str, Process] = {}
        own = _scaled_sources(setup)
        with problems.collect():
            supplied["prescribed"] = self._forcing = BoxForcing(setup, reader, weather, own)
        if (case.emissions or own) and case.processes.emissions:
            with problems.collect():
                supplied |= _online_sources(setup, own)
        self._measured = None
        if case.box.measured:
            from rtm.driver.box.measured import MeasuredParticles

            with problems.collect():
                self._measured = MeasuredParticles(setup, case.box.measured)
        with problems.collect():
            light = prescribed_light(case, contents.mechanism.photolysis_names, reader)
            self.model = Model(setup, contents, supplied, light)
        with problems.collect():
            self.recorder = BoxRecorder(setup)
        problems.raise_if_any()
        self.inputs = {"series": reader.files + ([case.box.measured.file] if case.box.measured else [])}
        self.synthetic = case.box.synthetic_inputs

    def weather_at(self, time: float) -> Weather:
        return self._saved.air(self._air.at(time)) if self._saved else self._air.at(time)

    def chosen_step(self, weather: Weather) -> float:
        return BOX_STEP

    def initial_state(self, weather: Weather) -> State:
        if self._measured:
            self._measured.start(self._state, weather)
        self._forcing.hold_gases(self._state, weather)
        return self._state

    def advance(self, state: State, step: Step) -> None:
        setup = self.setup
        if self._saved and step.time == setup.case.start:  # after the first record, since it may hold NaN
            self._saved.restore(state)
        self.model.step(state, step)
        if self._saved:
            check_row(setup, state, 0, "the saved cell")
        self._forcing.hold_gases(state, step.end)
        if self._measured:
            self._measured.hold(state, step.end)
        if setup.tracers.roles["sulfuric_acid"] in setup.held:  # the diagnostics have had the step's mean
            self.model.diagnose(state, step.end)

    def explained(self, error: CellError, state: State, step: Step, directory: Path | None) -> RunError:
        member = f" in box {error.cell[0]} of its batch" if state.shape[0] > 1 else ""
        return RunError(
            f"{error.process}: {error.species} {error.reason}{member}, in the step from {iso(step.time)}."
        )


def _check_kind(case: Case, notes: Notes) -> None:
    unused = case.changed_sections(_GRID_SECTIONS) + [
        f"output.{name}" for name in ("sites", "tracks") if getattr(case.output, name)
    ]
    if unused:
        raise InputError(
            *(f"{name}: is a setting of 3-D runs. Remove it, or use `rtm run`." for name in unused)
        )
    on, box = case.processes, case.box
    if case.emission_scaling and not (case.emissions or box.gas_emissions or box.particle_emissions):
        raise InputError(
            "emission_scaling: this box has no emissions to scale. Change the value under `prescribed` or "
            "`initial`, or a series' `scale`."
        )
    if (box.gas_emissions or box.particle_emissions) and not on.emissions:
        notes.warn("box: its emissions are left out, since `processes.emissions` is off.")
    if (box.dilution != 0 or not isinstance(case.air.mixing_height, float)) and (
        "boundary" not in case.model_fields_set
    ):
        notes.warn("boundary: is not given, so the air that dilutes the box holds no gases or particles.")
    if case.location is None and (on.dry_deposition or (on.chemistry and case.prescribed.photolysis is None)):
        notes.warn("location: is not given, so the sun and the ground are those of grass at 0 E, 45 N.")
    defaults = [name for name in ("temperature", "pressure") if name not in case.air.model_fields_set]
    if case.air.relative_humidity is None and case.air.water_vapour is None and not case.box.saved_cell:
        defaults.append("relative_humidity")
    if defaults:
        notes.remark(f"air: {', '.join(defaults)} not given; the defaults are 288.15 K, 101325 Pa and 0.5.")


def _scaled_sources(setup: Setup) -> "BoxSource | None":
    case = setup.case
    if not (case.emission_scaling and (case.box.gas_emissions or case.box.particle_emissions)):
        return None
    from rtm.driver.box.sources import BoxSource

    return BoxSource(setup)


def _online_sources(setup: Setup, own: "BoxSource | None") -> dict[str, Process]:
    """Opening them also checks `emission_scaling`, which may select the box's `own` instead."""
    from rtm.inputs.emissions import open_emissions
    from rtm.processes.surface.emissions import Emissions

    if gridded := [source.name for source in setup.case.emissions if not source.online]:
        raise InputError(
            f"emissions: '{gridded[0]}' needs a grid. A box takes online sources and `box.gas_emissions`."
        )
    sources = open_emissions(setup, [own] if own else [])
    return {"emissions": Emissions(setup, sources)} if sources else {}
