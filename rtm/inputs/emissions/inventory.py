"""An inventory as a source: its series on shared sites, with their speciation, heights and time profiles."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from rtm.compute.arrays import Array
from rtm.config.emission_tables import Heights, Profile, TimeProfiles
from rtm.config.emissions import SourceSettings
from rtm.core.clock import month_bounds
from rtm.core.errors import InputError, Problems
from rtm.core.state import State
from rtm.core.weather import Step
from rtm.inputs.emissions.heights import ByLevel, ByMap, ByPoint, BySector, Vertical
from rtm.inputs.emissions.points import Points
from rtm.inputs.emissions.pollutants import family_of
from rtm.inputs.emissions.sectors import ALL, row_for, wider_sector
from rtm.inputs.emissions.selection import is_wanted, sector_of
from rtm.inputs.emissions.series import Series
from rtm.inputs.emissions.speciation import Recipe, Speciator
from rtm.inputs.emissions.time_profiles import SLOT, TimeFactors
from rtm.inputs.emissions.timeline import Record, Resolution
from rtm.inputs.emissions.variables import OpenFile, Part
from rtm.inputs.unchanged import CheckedFiles
from rtm.processes.setup import Setup
from rtm.processes.surface.emissions_streams import Release, Sites, Stream


@dataclass(frozen=True)
class Treatment:
    """What the parts of one source share."""

    key: str
    settings: SourceSettings
    speciator: Speciator
    heights: Heights | None
    profiles: TimeProfiles | None


@dataclass(frozen=True)
class _Row:
    """One map of a series, or its values at all points."""

    series: int
    index: int  # in the series' amounts
    part: Part | None  # None for points, which each have their own
    recipe: Recipe
    profiles: dict[int, tuple[Profile, Resolution]]  # by group of sites


class Inventory:
    def __init__(self, setup: Setup, treatment: Treatment, series: Sequence[Series]) -> None:
        self._setup, self._treatment, self._series = setup, treatment, series
        settings = treatment.settings
        self.name, self.synthetic = settings.name, bool(settings.synthetic)
        paths = (record.path for one in series for record in one.records)
        self.files = [] if self.synthetic else list(dict.fromkeys(paths))
        self._window: Array | None = None
        self._checked = CheckedFiles()
        self.sites, self._vertical = self._place()
        self.streams: list[Stream] = []
        self._rows: list[_Row] = []
        problems = Problems()
        with OpenFile(self._checked) as file:
            for index, one in enumerate(series):
                emits = np.zeros(len(one.first.parts), bool)
                with problems.collect():
                    emits = one.survey(file)
                try:
                    self._add_streams(index, one, emits)
                except InputError as error:
                    problems.add(f"{one.first.label} {error}")
        problems.raise_if_any()
        self._factors = None
        if treatment.profiles:
            zone, hemisphere = settings.time_zone or "longitude", treatment.profiles.hemisphere
            self._factors = TimeFactors([row.profiles for row in self._rows], zone, hemisphere, self.sites)
        self._included = self._find_included()
        self._stored = np.zeros((len(self._rows), len(self.sites.y)))
        self._rates = self._stored
        self._held: list[tuple[Record, float] | None] = [None] * len(series)
        self._valid = 0.0, 0.0

    def _place(self) -> tuple[Sites, Vertical]:
        setup, treatment, first = self._setup, self._treatment, self._series[0].first
        points, settings = first.layout, treatment.settings
        if settings.plume:
            if first.levels or isinstance(points, Points):
                raise InputError(
                    f"{treatment.key}.plume: serves gridded files with one layer, not {first.path}."
                )
            return Sites.columns(setup.surface), ByMap(setup, settings, treatment.key)
        if not isinstance(points, Points):
            vertical = ByLevel(setup, settings, first.levels, treatment.key) if first.levels else None
            return Sites.columns(setup.surface), vertical or BySector(treatment.heights)
        assert setup.grid
        chosen, cells = points.on(setup.grid, setup.tile)
        y, x = np.divmod(cells, setup.tile.shape[1])
        sites = Sites(y, x, points.lon[chosen], points.lat[chosen], points.groups[chosen])
        if points.dated:
            self._check_point_times(points)
            self._window = points.window(settings.period)[:, chosen]
        properties = {key: values[chosen] for key, values in points.properties.items()}
        sectors = {
            group: sector_of(settings, part.sector)
            for group, part in enumerate(first.parts)
            if is_wanted(settings, part.sector)
        }
        try:
            return sites, ByPoint(sites, properties, sectors, treatment.heights)
        except InputError as error:
            raise InputError(f"{first.path}: a point with no height {error}") from None

    def _check_point_times(self, points: Points) -> None:
        path, settings = self._series[0].first.path, self._treatment.settings
        if (settings.year and not points.in_year) or settings.cycle:
            raise InputError(
                f"{path}: its points have their own dates, which `{'cycle' if settings.cycle else 'year'}` "
                "does not move."
            )
        if "end" not in points.properties and settings.period not in ("day", "hour"):
            raise InputError(
                f"{path}: its points start but do not end. Add `end`, or give the source `period: day` or "
                "`period: hour`, for as long as each emits."
            )

    def _add_streams(self, index: int, series: Series, emits: Array) -> None:
        treatment, variable = self._treatment, series.first
        points = isinstance(variable.layout, Points)
        rows: dict[int, int] = {}
        for number, part in enumerate(variable.parts):
            if part.sector not in series.sectors:
                continue
            sector = sector_of(treatment.settings, part.sector)
            recipe = treatment.speciator.recipe(
                series.pollutant, sector, series.unit.measure, variable.basis, part.diameters
            )
            placement = self._vertical.placement(sector, recipe.pollutant, part.level)
            profile = self._profile(sector, series)
            (stored, group), row = (0, number) if points else (number, 0), -1
            if emits[number] and recipe.products:
                if (row := rows.setdefault(stored, len(self._rows))) == len(self._rows):
                    self._rows.append(_Row(index, stored, None if points else part, recipe, {}))
                if profile:
                    self._rows[row].profiles[group] = profile
            self.streams.append(
                Stream(
                    recipe.pollutant,
                    sector,
                    recipe.products,
                    recipe.reported,
                    row,
                    placement,
                    family_of(recipe.pollutant),
                    group,
                    wider_sector(sector),
                )
            )

    def _profile(self, sector: str, series: Series) -> tuple[Profile, Resolution] | None:
        if not self._treatment.profiles:
            return None
        profile = row_for(self._treatment.profiles.sectors, sector, series.pollutant)
        if profile is None:
            fix = "Say which sector it is with `sector`" if sector == ALL else "Rename it with `sectors`"
            raise InputError(
                f"is of the sector '{sector}', which `time_profiles` lacks. {fix}, or add a `default` row."
            )
        resolution = "day" if self._window is not None else series.timeline.resolution
        if resolution == "constant":
            resolution = self._treatment.settings.period or series.first.period or resolution
        if resolution in _PROFILES_USED and not self.synthetic:
            tell = self._setup.notes.warn if resolution == "hour" else self._setup.notes.remark
            tell(
                f"{self._treatment.key}: the files resolve the {resolution}, so {_PROFILES_USED[resolution]}."
            )
        return profile, resolution

    def _find_included(self) -> list[tuple[int, int, float]]:
        """For classes such as PM2.5: their row, a row that they include, and its mass per unit of theirs."""
        present = {one.pollutant for one in self._series}
        included = []
        for outer, row in enumerate(self._rows):
            if names := self._treatment.speciator.pollutants.included_in(
                self._series[row.series].pollutant, present
            ):
                included += [
                    (outer, inner, other.recipe.particle_mass / (row.recipe.particle_mass or math.inf))
                    for inner, other in enumerate(self._rows)
                    if other.recipe.pollutant in names and other.part == row.part
                ]
        return included

    def release(self, state: State, step: Step, advance: bool) -> Release:
        amounts, time = None, step.time
        while time < step.end.time:
            self._load(time)
            until = min(
                step.end.time, self._valid[1], (time // SLOT + 1) * SLOT if self._factors else math.inf
            )
            piece = (
                self._factors.apply(self._rates, time, until - time)
                if self._factors
                else self._rates * (until - time)
            )
            if self._window is not None:
                active = np.minimum(self._window[1], until) - np.maximum(self._window[0], time)
                piece *= np.maximum(active, 0.0) / (until - time)
            amounts, time = piece if amounts is None else amounts + piece, until
        assert amounts is not None
        return Release(amounts, *self._vertical(step.middle))

    def _load(self, time: float) -> None:
        if self._valid[0] <= time < self._valid[1]:
            return
        ends, changed = [], False
        with OpenFile(self._checked) as file:
            for index, series in enumerate(self._series):
                record, until = series.timeline.at(time)
                ends.append(until)
                rows = {number: row.index for number, row in enumerate(self._rows) if row.series == index}
                if rows and self._held[index] != (held := (record, month_bounds(time)[0])):
                    self._stored[list(rows)] = series.rates(file, record, time)[list(rows.values())]
                    self._held[index], changed = held, True
        self._valid = time, min(ends)
        if changed and self._included:
            self._rates = self._stored.copy()
            for outer, inner, mass in self._included:
                self._rates[outer] -= mass * self._stored[inner]
            if (self._rates < -1e-3 * self._stored).any():
                self._setup.notes.warn(
                    f"{self._treatment.key}: in places the parts of a particle class (such as BC and OC in PM25) "
                    "exceed the class. The parts are emitted in full there, and nothing else of the class."
                )
            np.maximum(self._rates, 0.0, out=self._rates)


_PROFILES_USED = {
    "month": "only the weekday and hourly profiles apply",
    "day": "only the hourly profiles apply",
    "hour": "no time profile applies",
}
