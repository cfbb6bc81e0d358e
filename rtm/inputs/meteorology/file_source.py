"""What the readers of WRF, MCIP and ERA5 share: choosing variables, and checking files and times."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, ClassVar, NamedTuple

from rtm.compute.arrays import Array
from rtm.config.meteorology import MeteorologySettings
from rtm.core.clock import iso
from rtm.core.errors import InputError, Problems
from rtm.core.grid import Grid, Tile
from rtm.core.notes import Notes
from rtm.inputs.meteorology import limits
from rtm.inputs.meteorology.archive import Archive, Variable
from rtm.inputs.meteorology.estimates import ESTIMATES
from rtm.inputs.meteorology.source import Record, crop, mass_fluxes
from rtm.physics.moist_air import dry_density

_QUICK_CELLS, _QUICK_RECORDS = 10_000_000, 50
_DERIVED = {
    "thickness": Variable("m", 0.1, 2e4),
    "pressure": limits.PRESSURE,
    "temperature": limits.TEMPERATURE,
}


class Recipe(NamedTuple):
    """One way to a field: the file's variables, separated by blanks, and a function of them."""

    names: str
    compute: Callable[..., Any] | None = lambda values: values  # None: the reader's own code does it


class FileSource(ABC):
    format: ClassVar[str]
    variables: ClassVar[Mapping[str, Variable]]
    recipes: ClassVar[Mapping[str, tuple[Recipe, ...]]]  # a field without an estimate is indispensable

    grid: Grid
    layers = 0
    inspecting = False  # one file is being described, not used
    offered = 0  # how many of its lowest layers it built to order; 0 if it has layers of its own

    def __init__(self, notes: Notes) -> None:
        self.notes = notes
        self.archive = Archive(self.variables, self.cut, notes)
        self.times: list[float] = []
        self.files: list[Path] = []
        self._first: dict[str, tuple[Any, Path]] = {}

    def choose_recipes(self) -> None:
        """After the last `scan`."""
        self.chosen = {
            field: usable[0]
            for field, ways in self.recipes.items()
            if (usable := [way for way in ways if self.archive.has(*way.names.split())])
        }
        self.provides = set(self.chosen)

    @classmethod
    @abstractmethod
    def recognises(cls, dataset: Any) -> bool:
        """Whether a file is of this format, or one of its companions."""

    @classmethod
    @abstractmethod
    def outline(cls, dataset: Any) -> tuple[dict[str, Any], list[float]]:
        """A summary of a file's grid, and its times, even if it cannot drive a run."""

    @abstractmethod
    def scan(self, dataset: Any, path: Path) -> None:
        """Enter a file's variables in the archive."""

    @abstractmethod
    def cut(self, variable: Any, index: int, tile: Tile, layers: int) -> Array:
        """One record of a variable on a tile, as [y, x] or [y, x, z] from the ground up."""

    @abstractmethod
    def read(self, index: int, tile: Tile, layers: int) -> Record: ...

    @abstractmethod
    def ground(self, tile: Tile) -> Record: ...

    def fit_to(self, grid: Grid | None, layer_tops: tuple[float, ...]) -> None:  # noqa: B027
        """Adapt to the domain; only a source on pressure levels has anything to do."""

    def agree_on(self, what: str, value: Any, path: Path) -> Any:
        """What all the files must have in common; gives the first one's."""
        first, origin = self._first.setdefault(what, (value, path))
        if value != first and not (isinstance(value, Grid) and value.place_in(first) == first.whole):
            raise InputError(
                f"{path} and {origin} differ in their {what}: {value} against {first}. "
                "Narrow `meteorology.files` to one domain."
            )
        return first

    def count_layers(self, dataset: Any, dimension: str, names: list[str], path: Path) -> None:
        if any(self.variables[name].layered and not self.variables[name].static for name in names):
            if not len(dataset.dimensions.get(dimension, ())):
                raise InputError(
                    f"{path}: has no dimension {dimension}. Keep the dimensions as they were written."
                )
            self.layers = self.agree_on("number of layers", len(dataset.dimensions[dimension]), path)

    def pass_over(self, path: Path, reason: str = "it holds nothing that the model reads") -> None:
        self.notes.remark(f"Passed over {path}: {reason}.")

    def lacking(self) -> dict[str, str]:
        """The fields that the files do not give, with the variables that would give them."""
        lacking = {}
        for field in [field for field in self.recipes if field not in self.provides]:
            ways = [[n for n in way.names.split() if not self.archive.has(n)] for way in self.recipes[field]]
            least = [way for way in ways if not any(set(other) < set(way) for other in ways)]
            lacking[field] = " or ".join(dict.fromkeys(" and ".join(way) for way in least))
        return lacking

    def select(self, start: float, stop: float, settings: MeteorologySettings, problems: Problems) -> None:
        """Settle on the records of an episode."""
        self.times = self.archive.covering(start, stop, settings.longest_interval, problems)
        names = self.names(*self.chosen)
        self.archive.check_complete(names, self.times, problems)
        with problems.collect():
            self.archive.check_repeats(names, self.times, self.grid.whole, self.layers)
        self.files = self.archive.files(names, self.times)

    def check_values(self, problems: Problems) -> None:
        """For files with other faults: look for bad values too, as far as that is quick."""
        per_record = self.grid.nx * self.grid.ny * max(self.layers, 1)
        for time in self.times[: min(_QUICK_CELLS // per_record, _QUICK_RECORDS)]:
            names = [name for name in self.names(*self.chosen) if self.archive.places(name, time)]
            if self.offered or not self.layers:  # pressure levels may be empty under the ground
                names = [name for name in names if not self.variables[name].layered]
            try:
                self.archive.read(names, time, self.grid.whole, self.layers)
            except InputError as error:
                problems.found.extend(error.problems)
                return

    def names(self, *fields: str) -> list[str]:
        recipes = (self.chosen[field] for field in fields if field in self.chosen)
        return list(dict.fromkeys(name for recipe in recipes for name in recipe.names.split()))

    def computed(self, time: float, tile: Tile, layers: int = 0, static: bool = False) -> Record:
        """The fields whose recipes are plain functions: those that change, or those that do not."""
        recipes = {
            field: (way.compute, way.names.split())
            for field, way in self.chosen.items()
            if way.compute and static == all(self.variables[name].static for name in way.names.split())
        }
        values = self.archive.read(self.names(*recipes), time, tile, layers)
        return {field: compute(*map(values.get, names)) for field, (compute, names) in recipes.items()}

    def staggered_record(self, index: int, tile: Tile, layers: int) -> Record:
        """For models with their own layers, whose recipes give `thickness` and winds on the faces."""
        time, wider = self.times[index], tile.grown(1, self.grid.whole)
        record = self.computed(time, wider, layers)
        for field, allowed in _DERIVED.items():
            least, most, names = record[field].min(), record[field].max(), self.names(field)
            if least < allowed.low or most > allowed.high:
                raise InputError(
                    f"{self.archive.files(names, [time])[0]}: the {field} from {', '.join(names)} is impossible "
                    f"at {iso(time)} ({least:.6g} to {most:.6g} {allowed.unit}). Replace or repair the file."
                )
        density = dry_density(record["temperature"], record["pressure"], record["vapour"])
        record["mass"] = density * record["thickness"]
        record |= mass_fluxes(record.pop("wind_x"), record.pop("wind_y"), record["mass"], self.grid, wider)
        return crop(record, wider, tile)

    def report_lacking(self, estimate: bool, problems: Problems) -> None:
        lacking, where = self.lacking(), self.archive.files_at(self.times[0])
        if core := [names for field, names in lacking.items() if field not in ESTIMATES]:
            problems.add(
                f"{where}: the {self.format} files lack variables that cannot be estimated: "
                f"{'; '.join(dict.fromkeys(core))}. Add them (docs/meteorology.md lists what to keep)."
            )
        estimable = {field: ESTIMATES[field] for field in lacking if field in ESTIMATES}
        vital = [f"{lacking[field]} ({how.meaning})" for field, how in estimable.items() if how.vital]
        if vital and not estimate:
            problems.add(
                f"{where}: the {self.format} files lack {'; '.join(vital)}. Add them, or set "
                "`meteorology.estimate_missing: true` to estimate them from the other fields."
            )
        elif not core:
            for field, how in estimable.items():
                self.notes.warn(f"The weather lacks {lacking[field]} ({how.meaning}): {how.method}.")
