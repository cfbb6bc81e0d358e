"""Builds a 3-D model from a case: opens every input, and reports all that is wrong with them at once."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from rtm.config.case import Case
from rtm.core.errors import InputError, Problems
from rtm.core.notes import Notes
from rtm.core.state import State
from rtm.core.weather import Step, Weather
from rtm.driver.capacity import check_capacity
from rtm.driver.contents import load_contents
from rtm.driver.model import Model
from rtm.driver.nest import find_nest
from rtm.driver.reserve import ReservedState
from rtm.driver.schedule import Schedule
from rtm.driver.tracks import read_tracks
from rtm.inputs.boundary import check_initial, fill_initial, open_boundary
from rtm.inputs.emissions import open_emissions
from rtm.inputs.meteorology import open_meteorology
from rtm.inputs.netcdf import find_files
from rtm.outputs.recorder import Recorder
from rtm.parallel.decomposition import decompose
from rtm.parallel.world import World
from rtm.processes.setup import Process, Setup
from rtm.processes.surface.emissions import Emissions
from rtm.processes.transport import Advection

BOX_SECTIONS = ("air", "location", "prescribed", "box")

_LONG_STEP = 1800.0  # s


@dataclass
class Episode:
    setup: Setup
    model: Model
    schedule: Schedule
    recorder: Recorder
    meteorology: Any  # on this rank's tile
    emissions: Emissions | None
    inputs: dict[str, list[str]]
    synthetic: list[str]
    reserved: ReservedState | None = None

    def weather_over(self, start: Weather, end: float) -> Step:
        return Step(start, self.meteorology.at((start.time + end) / 2), self.meteorology.at(end))

    def new_state(self) -> State:
        reserved, self.reserved = self.reserved, None
        return reserved.take() if reserved else self.setup.new_state()

    def initial_state(self, weather: Weather) -> State:
        state = self.new_state()
        state.air_mass[:] = weather.air_mass
        fill_initial(self.setup, state, weather)
        return state


def prepare_episode(case: Case, world: World, notes: Notes, reserve: bool = False) -> Episode:
    """Call this on every rank, within `world.together()`. It writes nothing. A run should `reserve` its state."""
    case.check_data_folder(notes)
    problems, misplaced = Problems(), Problems()
    _check_kind(case, misplaced, notes)
    with problems.collect():
        schedule = Schedule(case)
    with problems.collect():
        contents = load_contents(case)
    with problems.collect():
        meteorology = open_meteorology(case, notes)
        grid = meteorology.grid
        decomposition = decompose(grid.ny, grid.nx, world.size)
    if problems.found:
        raise InputError(*misplaced.found, *problems.found)
    bins, tile = case.aerosol.size_bins(), decomposition.tiles[world.rank]
    nest = find_nest(case, meteorology, notes)
    held = (nest.columns_held(tile), 1) if nest else tile.shape
    check_capacity(world, (*held, meteorology.layers), contents.tracers, bins)
    shape = (*tile.shape, meteorology.layers)
    reserved = ReservedState(State(shape, contents.tracers, bins)) if reserve else None
    with problems.collect():
        if nest:
            nest.validate(world)
        else:
            meteorology.validate(tile)
    local = nest.weather_on(tile) if nest else meteorology.on(tile)
    first_weather = None if problems.found else local.at(case.start)
    setup = Setup(
        case, contents.tracers, bins, local.surface, meteorology.layers, notes, world, decomposition, grid
    )

    forcing: dict[str, Process] = {}
    emissions = None
    if case.processes.emissions and case.emissions:
        with problems.collect():
            top = float(first_weather.layer_top.max()) if first_weather else float("inf")
            sources = open_emissions(setup, outer=nest.outer.grid if nest else None, top=top)
            forcing["emissions"] = emissions = Emissions(setup, sources)
    if nest:
        with problems.collect():
            forcing |= nest.transport(setup, check=first_weather is not None, emitting=emissions is not None)
    elif case.processes.advection:
        with problems.collect():
            forcing["advection"] = Advection(setup, open_boundary(setup, first_weather))
    with problems.collect():
        check_initial(setup, first_weather)
    with problems.collect():
        model = Model(setup, contents, forcing)
    made_up = {"weather": meteorology.synthetic, "emissions": emissions and emissions.synthetic}
    synthetic = [name for name in made_up if made_up[name]]
    problems.found += misplaced.found
    with problems.collect():
        recorder = Recorder(setup, read_tracks(case, notes), synthetic)
    problems.raise_if_any()
    files = {"meteorology": meteorology.files, "emissions": emissions.files if emissions else []}
    files |= {kind: find_files(getattr(case, kind).files, kind) for kind in ("initial", "boundary")}
    _refuse_own_output(case, files)
    inputs = {kind: [str(path) for path in paths] for kind, paths in files.items()}
    return Episode(setup, model, schedule, recorder, local, emissions, inputs, synthetic, reserved)


def _refuse_own_output(case: Case, files: dict[str, list[Path]]) -> None:
    """A nest that extends its parent's case inherits its directory, and --overwrite would destroy the parent."""
    if not (directory := case.output.directory):
        return
    own = {path.resolve() for path in Path(directory).glob("fields_*.nc")}
    if kinds := [kind for kind, paths in files.items() if own.intersection(map(Path.resolve, paths))]:
        raise InputError(
            f"{', '.join(kinds)}: reads the run in {directory}, which this run would replace. "
            "Choose another --output."
        )


def _check_kind(case: Case, problems: Problems, notes: Notes) -> None:
    if case.meteorology is None:
        raise InputError(
            "meteorology: is missing. Give `meteorology: {files: ...}`, or `{synthetic: true}` with a `domain`. "
            "For one air parcel, use `rtm box`."
        )
    for name in case.changed_sections(BOX_SECTIONS):
        problems.add(f"{name}: is a setting of `rtm box`, and would have no effect on a 3-D run. Remove it.")
    if case.emission_scaling and not case.emissions:
        problems.add("emission_scaling: the case has no `emissions` to scale. Add a source, or remove it.")
    if min(case.step, case.output.every) > _LONG_STEP:
        notes.warn(
            "step: is longer than 30 min. The run is stable, but splitting the processes over so long a time "
            "can change particle number by tens of per cent or more."
        )
    for name in ("initial", "boundary"):
        if name not in case.model_fields_set:
            notes.warn(f"{name}: is not given, so that air is empty. `continental-background` is shipped.")
