"""One variable through all its files: its records on the run's dates, read and checked."""

from collections.abc import Sequence

import numpy as np

from rtm.compute.arrays import Array
from rtm.config.emissions import SourceSettings
from rtm.core.errors import InputError
from rtm.core.grid import Grid, Tile
from rtm.inputs.emissions.points import Points
from rtm.inputs.emissions.rate_units import RateUnit
from rtm.inputs.emissions.selection import is_wanted
from rtm.inputs.emissions.timeline import Record, Timeline
from rtm.inputs.emissions.variables import OpenFile, Variable
from rtm.processes.setup import Setup

_ROUNDING = 1e-6  # of a record's largest value: negatives this small come from packing or interpolation
# Per second, for a square metre and for a cell: a thousand times the largest real sources.
_IMPOSSIBLE = {"kg": (0.1, 1e8), "mol": (10.0, 1e10), "particles": (1e19, 1e28)}


def timeline_of(variables: Sequence[Variable], settings: SourceSettings) -> Timeline:
    """Of one variable through all its files. A lone file with no times serves any date, whatever its name."""
    records, period = [record for one in variables for record in one.records], variables[0].period
    named = [one.dated_by_name for one in variables if one.dated_by_name]
    if len(named) == len(variables) > 1 and len({span for _, span in named}) == 1:
        records, period = [record for record, _ in named], named[0][1]
    return Timeline(
        records,
        f"variable {variables[0].name}",
        year=settings.year,
        cycle=settings.cycle,
        period=settings.period or period,
    )


class Series:
    def __init__(
        self,
        setup: Setup,
        settings: SourceSettings,
        pollutant: str,
        variables: Sequence[tuple[Variable, RateUnit]],
    ) -> None:
        assert setup.grid
        self._setup, self._settings, self._grid = setup, settings, setup.grid
        self.pollutant = pollutant
        self.first, self.unit = variables[0]
        # The sectors in use, as the files name them.
        self.sectors = {part.sector for part in self.first.parts if is_wanted(settings, part.sector)}
        self._by_path = {variable.path: (variable, unit) for variable, unit in variables}
        self.timeline = timeline_of([variable for variable, _ in variables], settings)
        self.records = self.timeline.needed(setup.case.start, setup.case.stop)
        self._last: tuple[Record, Array] | None = None

    def survey(self, file: OpenFile) -> Array:
        """Check every record that the run uses; returns which parts ever emit on this tile."""
        emits, layout = np.zeros(len(self.first.parts), bool), self.first.layout
        for record in reversed(self.records):  # the first is then kept for the first step
            self._last = record, self._amounts(file, record, announce=True)
            if isinstance(layout, Points):
                emits[layout.groups[layout.on(self._grid, self._setup.tile)[0][self._last[1][0] > 0]]] = True
            else:
                emits |= self._last[1].any(axis=1)
        return emits

    def rates(self, file: OpenFile, record: Record, time: float) -> Array:
        """[part, site], in SI units per second."""
        last, self._last = self._last, None
        amounts = last[1] if last and last[0] == record else self._amounts(file, record, announce=False)
        return amounts * self._by_path[record.path][1].per_second(time)

    def first_maps(self, file: OpenFile) -> dict[str | None, Array]:
        """The rates of each sector in use, at the start and over the whole domain, so that all ranks agree."""
        record, grid = self.records[0], self._grid
        variable, unit = self._by_path[record.path]
        stored = np.ma.filled(variable.layout.read(file, variable, record, grid, grid.whole), 0.0)
        values = np.where(np.isfinite(stored) & (stored > 0), stored, 0.0)  # `survey` reports faults
        rates = variable.layout.spread(values, unit.per_area, grid, grid.whole)
        maps: dict[str | None, Array] = {}
        for part, rate in zip(variable.parts, rates * unit.per_second(self._setup.case.start), strict=True):
            if part.sector in self.sectors:
                maps[part.sector] = maps.get(part.sector, 0.0) + rate
        return maps

    def _amounts(self, file: OpenFile, record: Record, announce: bool) -> Array:
        variable, unit = self._by_path[record.path]
        grid, tile, notes = self._grid, self._setup.tile, self._setup.notes
        stored = variable.layout.read(file, variable, record, grid, tile)
        # The whole domain decides, so that the number of ranks does not.
        if self._fault(stored, unit) and (fault := self._domain_fault(file, record, grid, tile, stored)):
            when = f" at {record.stamp}" if record.stamp else ""
            raise InputError(f"{variable.label}{when} {fault}")
        values = np.ma.filled(stored, np.nan)
        if announce and (gaps := int(np.isnan(values).sum())):
            notes.warn(f"{variable.label} has missing values in the domain, which are taken as zero.")
            notes.count("missing emission values taken as zero", gaps)
        if announce:
            notes.count("rounding-size negative emissions taken as zero", int((values < 0).sum()))
        try:
            return variable.layout.spread(np.fmax(values, 0.0), unit.per_area, grid, tile)
        except InputError as error:
            raise InputError(f"{variable.label}: {error}") from None

    def _domain_fault(
        self, file: OpenFile, record: Record, grid: Grid, tile: Tile, stored: Array
    ) -> str | None:
        variable, unit = self._by_path[record.path]
        if tile != grid.whole:
            stored = variable.layout.read(file, variable, record, grid, grid.whole)
        return self._fault(stored, unit)

    def _fault(self, stored: Array, unit: RateUnit) -> str | None:
        values, declared = np.ma.getdata(stored), np.ma.getmaskarray(stored)
        missing, policy = declared | np.isnan(values), self._settings.missing_values
        advice = "Repair the file, or give the source `missing_values: zero` if nothing is emitted there."
        if policy != "zero" and np.isnan(values).any():
            return f"holds NaN within the domain. {advice}"
        if (policy == "refuse" and missing.any()) or (policy != "zero" and missing.size and missing.all()):
            return f"is missing {'throughout' if missing.all() else 'in parts of'} the domain. {advice}"
        known = values[~missing]
        if not known.size:
            return None
        largest, smallest = known.max(), known.min()
        if largest * unit.per_second(self._setup.case.start) > _IMPOSSIBLE[unit.measure][not unit.per_area]:
            return f"holds the impossible value {largest:g}. Check its unit and its fill value."
        if smallest < -_ROUNDING * max(largest, 1e-24):
            return (
                f"holds the negative value {smallest:g}, and an emission cannot be negative. Repair the file."
            )
        return None
