"""The geometry of a 3-D run: opens every input, and reports all that is wrong with them at once."""

from pathlib import Path

from rtm.compute.threads import default_thread_count, set_thread_count
from rtm.config.case import Case
from rtm.core.clock import iso
from rtm.core.errors import CellError, InputError, Problems, RunError
from rtm.core.netcdf_lock import netcdf_lock
from rtm.core.notes import Notes
from rtm.core.state import State
from rtm.core.weather import Step, Weather
from rtm.driver import failure
from rtm.driver.capacity import check_capacity
from rtm.driver.contents import load_contents
from rtm.driver.geometry import Geometry
from rtm.driver.model import Model
from rtm.driver.nest import Nest, find_nest
from rtm.driver.schedule import Schedule
from rtm.driver.step_length import TOO_LONG, step_called_for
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
from rtm.processes.transport.nested import NestedTransport

BOX_SECTIONS = ("air", "location", "prescribed", "box")


class Region(Geometry):
    """Every rank makes one, within `world.together()`."""

    emissions: Emissions | None = None
    _warned = False  # of a long step

    def __init__(self, case: Case, world: World, notes: Notes) -> None:
        set_thread_count(default_thread_count(world.size))
        case.check_data_folder(notes)
        problems, misplaced = Problems(), Problems()
        _check_kind(case, misplaced, notes)
        with problems.collect():
            self.schedule = Schedule(case)
        with problems.collect():
            contents = load_contents(case)
        with problems.collect():
            meteorology = open_meteorology(case, notes)
            grid, layers = meteorology.grid, meteorology.layers
            tiles = decompose(grid.ny, grid.nx, world.size)
        if problems.found:
            raise InputError(*misplaced.found, *problems.found)
        bins, tile = case.aerosol.size_bins(), tiles.tiles[world.rank]
        nest = find_nest(case, meteorology, notes)
        self._parents_step = nest.parents_step if nest else None
        held = (nest.columns_held(tile), 1) if nest else tile.shape
        check_capacity(world, (*held, layers), contents.tracers, bins)
        with problems.collect():
            if nest:
                nest.validate(world)
            else:
                meteorology.validate(tile)
        self._weather = nest.weather_on(tile) if nest else meteorology.on(tile)
        first_weather = None if problems.found else self._weather.at(case.start)
        self.setup = setup = Setup(
            case,
            contents.tracers,
            bins,
            self._weather.surface,
            layers,
            notes,
            world,
            tiles,
            grid,
            needs=contents.needs,
        )

        supplied = self._sources_and_transport(nest, first_weather, problems)
        with problems.collect():
            check_initial(setup, first_weather)
        with problems.collect():
            self.model = Model(setup, contents, supplied)
        made_up = {"weather": meteorology.synthetic, "emissions": self.emissions and self.emissions.synthetic}
        self.synthetic = [name for name in made_up if made_up[name]]
        problems.found += misplaced.found
        with problems.collect():
            self.recorder = Recorder(setup, read_tracks(case, notes), self.synthetic)
        problems.raise_if_any()
        files = {
            "meteorology": meteorology.files,
            "emissions": self.emissions.files if self.emissions else [],
        }
        files |= {kind: find_files(getattr(case, kind).files, kind) for kind in ("initial", "boundary")}
        _refuse_own_output(case, files)
        self.inputs = {kind: [str(path) for path in paths] for kind, paths in files.items()}

    def weather_at(self, time: float) -> Weather:
        return self._weather.at(time)

    def initial_state(self, weather: Weather) -> State:
        state = self.setup.new_state()
        state.air_mass[:] = weather.air_mass
        fill_initial(self.setup, state, weather)
        return state

    def chosen_step(self, weather: Weather) -> float:
        """A nest on its parent's cells takes its parent's steps."""
        if isinstance(nested := self.model.processes.get("advection"), NestedTransport):
            with netcdf_lock():
                return self._parents_step or step_called_for(
                    nested.parent.setup, nested.parent.at(weather.time)
                )
        return step_called_for(self.setup, weather)

    def warn_of_long_step(self, weather: Weather) -> None:
        super().warn_of_long_step(weather)
        case = self.setup.case
        if case.step and self.emissions and not self._warned:
            needed = step_called_for(self.setup, weather)
            self._warned = case.longest_step >= TOO_LONG * needed
            if self._warned:
                self.setup.notes.warn(
                    f"step: {case.longest_step:g} s is too long for this grid and its weather at {iso(weather.time)}, "
                    f"which call for {needed:g} s. Values near sources can be off by 5 % or more on average, and by "
                    "far more in a plume. Remove `step`, and the model chooses it."
                )

    def explained(self, error: CellError, state: State, step: Step, directory: Path | None) -> RunError:
        return failure.explained(error, self.setup, state, step, directory)

    def _sources_and_transport(
        self, nest: Nest | None, first_weather: Weather | None, problems: Problems
    ) -> dict[str, Process]:
        setup, case = self.setup, self.setup.case
        supplied: dict[str, Process] = {}
        if case.processes.emissions and case.emissions:
            with problems.collect():
                top = float(first_weather.layer_top.max()) if first_weather else float("inf")
                sources = open_emissions(setup, outer=nest.outer.grid if nest else None, top=top)
                supplied["emissions"] = self.emissions = Emissions(setup, sources)
        with problems.collect():
            if nest:
                emitting = self.emissions is not None
                supplied |= nest.transport(setup, check=first_weather is not None, emitting=emitting)
            elif case.processes.advection:
                supplied["advection"] = Advection(setup, open_boundary(setup, first_weather))
        return supplied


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
    for name in ("initial", "boundary"):
        if name not in case.model_fields_set:
            notes.warn(f"{name}: is not given, so that air is empty. `continental-background` is shipped.")
