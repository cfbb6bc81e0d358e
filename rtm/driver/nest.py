"""Recognises a nest that lies on its parent's own cells, and builds its transport."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from rtm.config.case import LONGEST_CHOSEN_STEP, Case
from rtm.config.domain import DomainSettings
from rtm.core.errors import CellError, InputError
from rtm.core.grid import Grid, Tile
from rtm.core.notes import Notes
from rtm.inputs.boundary import open_rim, run_with_cells_of
from rtm.inputs.emissions import open_emissions
from rtm.inputs.meteorology import open_meteorology
from rtm.inputs.meteorology.opening import Meteorology
from rtm.inputs.meteorology.series import WeatherSeries
from rtm.parallel.decomposition import Decomposition, decompose
from rtm.parallel.world import World
from rtm.processes.clouds.cloud_chemistry import CloudChemistry
from rtm.processes.clouds.convection import Convection
from rtm.processes.clouds.wet_deposition import WetDeposition
from rtm.processes.setup import Process, Setup
from rtm.processes.surface.dry_deposition import DryDeposition
from rtm.processes.surface.emissions import Emissions
from rtm.processes.transport.nested import NestedTransport, Region, RimProcesses, rim_width


@dataclass(frozen=True)
class Nest:
    outer: Meteorology  # this case's weather, on the parent's grid
    place: Tile  # of the nest in that grid
    rim: int  # cells
    origin: float  # the parent's start
    parents_step: float | None  # None where the model chose it

    def weather_on(self, tile: Tile) -> WeatherSeries:
        """Winds that are rebalanced depend on where the grid ends, so they too are made on the parent's."""
        return self.outer.on(tile.shifted(self.place.y0, self.place.x0))

    def validate(self, world: World) -> None:
        self.outer.validate(self._parents_tiles(world).tiles[world.rank])

    def transport(self, setup: Setup, check: bool, emitting: bool) -> dict[str, Process]:
        """With `check`, the values of every record that the run needs are checked."""
        place, grid, rank = self.place, self.outer.grid, setup.world.rank
        wide = place.grown(self.rim, grid.whole)
        south, west, cuts = place.y0 - wide.y0, place.x0 - wide.x0, setup.decomposition
        widened = Decomposition(
            (0, *(south + cut for cut in cuts.y_cuts[1:-1]), wide.shape[0]),
            (0, *(west + cut for cut in cuts.x_cuts[1:-1]), wide.shape[1]),
        )
        region, tile = self._region(setup, wide, widened), widened.tiles[rank]
        inside = setup.tile.shifted(south - tile.y0, west - tile.x0)
        margins = {"south": wide.y0, "north": grid.ny - wide.y1, "west": wide.x0, "east": grid.nx - wide.x1}
        shared = [side for side, margin in margins.items() if not margin]
        rim = open_rim(region.setup, inside, shared, region.weather_at(setup.case.start) if check else None)
        parent = self._region(setup, grid.whole, self._parents_tiles(setup.world))
        others = _rim_processes(region.setup, grid, emitting)
        return NestedTransport(setup, region, inside, rim, parent, self.origin, others).processes

    def columns_held(self, tile: Tile) -> int:
        """At most: the tile, its copy within the rim, and three arrays of the rim while that is interpolated."""
        own = tile.shape[0] * tile.shape[1]
        grown = tile.shifted(self.place.y0, self.place.x0).grown(self.rim, self.outer.grid.whole)
        return 2 * own + 4 * (grown.shape[0] * grown.shape[1] - own)

    def _parents_tiles(self, world: World) -> Decomposition:
        return decompose(self.outer.grid.ny, self.outer.grid.nx, world.size)

    def _region(self, setup: Setup, part: Tile, tiles: Decomposition) -> Region:
        weather = self.outer.on(tiles.tiles[setup.world.rank].shifted(part.y0, part.x0))
        grid = self.outer.grid.part(part)
        return Region(replace(setup, surface=weather.surface, decomposition=tiles, grid=grid), weather.at)


def find_nest(case: Case, own: Meteorology, notes: Notes) -> Nest | None:
    """None unless `boundary` is a run on the same cells, and this case's weather covers that run's grid."""
    try:
        if not (case.processes.advection and (parent := run_with_cells_of(case.boundary, own.grid))):
            return None
        grid, theirs = parent.grid, parent.own_transport()
        layers = {name: getattr(case.domain, name) for name in ("layers", "layer_tops") if case.domain}
        domain = (theirs.domain or DomainSettings()).model_copy(
            update={"layers": None, "layer_tops": ()} | layers
        )
        outer = open_meteorology(case.model_copy(update={"domain": domain}), notes)
        place = _place(own, outer, grid)
        rim = rim_width(case, outer.grid, outer.on(outer.grid.whole).at(case.start))
    except (InputError, CellError) as error:
        notes.remark(
            "boundary: the nest has its parent's cells, but gets only the values at its faces, since "
            f"the parent's transport cannot be repeated around it. {error}"
        )
        return None
    notes.remark(
        f"boundary: the nest has its parent's cells, and is moved within a rim of up to {rim} of them."
    )
    _warn_of_differences(case, theirs, grid, notes)
    return Nest(outer, place, rim, theirs.start, theirs.step)


def _warn_of_differences(case: Case, parent: Case, grid: Grid, notes: Notes) -> None:
    """Those that a user may not know of, and would take for the effect of what they changed."""
    own, theirs = (
        _steps_of(step, one.output.every)
        for step, one in ((case.step or parent.step, case), (parent.step, parent))
    )
    if own != theirs:
        notes.warn(
            f"boundary: the nest takes steps of {own} and its parent took {theirs}, so their results "
            "differ for that reason too. A step is the shorter of `step` and `output.every`."
        )
    if run_with_cells_of(parent.boundary, grid):
        notes.warn(
            "boundary: the parent is itself a nest on its parent's cells, so its winds, sub-steps and synthetic "
            "totals are not repeated. Nest this run in the outermost one instead."
        )


def _steps_of(step: float | None, every: float) -> str:
    return f"{min(step, every):g} s" if step else f"at most {min(LONGEST_CHOSEN_STEP, every):g} s"


def _rim_processes(wide: Setup, outer: Grid, emitting: bool) -> RimProcesses:
    unheard = replace(wide, notes=Notes())  # the nest's own processes tell what concerns the nest
    on = wide.case.processes
    clouds: list[tuple[Callable[[Setup], Process], bool]] = [
        (Convection, on.convection),
        (CloudChemistry, on.cloud_chemistry),
        (WetDeposition, on.wet_deposition),
    ]
    try:
        return RimProcesses(
            unheard,
            Emissions(unheard, open_emissions(unheard, outer=outer)) if emitting else None,
            DryDeposition(unheard) if on.dry_deposition else None,
            [kind(unheard) for kind, switch in clouds if switch],
        )
    except InputError as error:
        raise InputError(*(f"In the rim around the nest: {problem}" for problem in error.problems)) from None


def _place(own: Meteorology, outer: Meteorology, parents: Grid) -> Tile:
    place = own.grid.place_in(outer.grid)
    if not place or outer.grid.place_in(parents) != parents.whole or outer.tops != own.tops:
        raise InputError("This case's weather gives another grid, or other layers, for the parent's domain.")
    return place
