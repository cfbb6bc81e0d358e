"""From a case to its weather."""

from dataclasses import dataclass
from pathlib import Path

from rtm.config.case import Case
from rtm.config.domain import DomainSettings
from rtm.config.meteorology import MeteorologySettings
from rtm.core.errors import InputError, Problems
from rtm.core.grid import Grid, Tile
from rtm.core.notes import Notes
from rtm.inputs.meteorology.formats import scanned
from rtm.inputs.meteorology.layers import chosen_tops, nearest_tops
from rtm.inputs.meteorology.regrid import check_coverage
from rtm.inputs.meteorology.series import WeatherSeries
from rtm.inputs.meteorology.shortlist import shortlist
from rtm.inputs.meteorology.source import Source
from rtm.inputs.meteorology.synthetic import DEFAULT_TOPS, Synthetic
from rtm.inputs.netcdf import find_files

_MOST_PROBLEMS = 10  # from records' values; a broken variable is usually broken in all of them


@dataclass(frozen=True)
class Meteorology:
    grid: Grid  # the whole domain
    source: Source
    tops: list[int]  # the source's layers, from 1, at which the model's layers end
    settings: MeteorologySettings

    @property
    def layers(self) -> int:
        return len(self.tops)

    @property
    def synthetic(self) -> bool:
        return isinstance(self.source, Synthetic)

    @property
    def files(self) -> list[Path]:
        return self.source.files

    def on(self, tile: Tile) -> WeatherSeries:
        return WeatherSeries(self.source, self.grid, tile, self.tops, self.settings)

    def validate(self, tile: Tile) -> None:
        """Read every record that the run needs on this tile, refusing NaN and impossible values."""
        if self.synthetic:
            return
        problems, series = Problems(), self.on(tile)
        for index in range(len(self.source.times)):
            with problems.collect():
                series.read(index)
            if len(set(problems.found)) >= _MOST_PROBLEMS:
                break
        problems.raise_if_any()


def open_meteorology(case: Case, notes: Notes) -> Meteorology:
    """Check the files, their variables and their times, and report all problems at once."""
    if case.meteorology is None:
        raise InputError("meteorology: is missing. Give `files`, or `synthetic: true` with a `domain`.")
    domain = case.domain or DomainSettings()
    if case.meteorology.files:
        return _from_files(case, case.meteorology, domain, notes)
    grid = domain.grid()
    if grid is None:
        raise InputError(
            "domain: synthetic weather has no grid of its own. Give one, such as `europe-coarse`."
        )
    grid = _windowed(grid, domain)
    source = Synthetic(grid, domain.layer_tops or DEFAULT_TOPS, case.start, case.stop)
    notes.remark("The weather is synthetic: it is made up, and is not that of these dates.")
    return Meteorology(grid, source, chosen_tops(list(range(1, source.layers + 1)), domain), case.meteorology)


def _windowed(grid: Grid, domain: DomainSettings) -> Grid:
    return grid.part(domain.window.tile(grid)) if domain.window else grid


def _from_files(
    case: Case, settings: MeteorologySettings, domain: DomainSettings, notes: Notes
) -> Meteorology:
    if settings.synthetic:
        notes.warn("meteorology.synthetic is ignored, since meteorology.files are given.")
    problems, own_grid = Problems(), None
    with problems.collect():
        own_grid = domain.grid()
    paths: list[Path] = []
    with problems.collect():
        paths = find_files(settings.files, "meteorology.files")
    source = scanned(shortlist(paths, case.start, case.stop), notes, problems)
    with problems.collect():
        source.fit_to(own_grid, domain.layer_tops)
    source.select(case.start, case.stop, settings, problems)
    source.report_lacking(settings.estimate_missing, problems)
    with problems.collect():
        grid = _windowed(own_grid or source.grid, domain)
        check_coverage(source.grid, grid, source.archive.files_at(source.times[0]))
    available = list(range(1, (source.offered or source.layers) + 1))
    if source.layers:
        with problems.collect():
            if domain.layer_tops and not source.offered and not problems.found:
                available = nearest_tops(domain.layer_tops, source, grid, notes)
            tops = chosen_tops(available, domain)
    if problems.found and case.domain is None:
        source.check_values(problems)  # `validate` will not be reached
    problems.raise_if_any()
    return Meteorology(grid, source, tops, settings)
