"""A box's inputs: constants or measured series, for every member of a batch at once."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from rtm.compute.arrays import Array
from rtm.config.box import Series, TableFile
from rtm.config.case import Case
from rtm.core.clock import iso
from rtm.core.errors import InputError
from rtm.core.notes import Notes
from rtm.core.units import differs, parse_unit, same_kind, split_quantity

Convert = Callable[[float, str], float]  # a number and its unit -> the model's unit; linear in the number
_LONG_GAP = 3 * 3600.0  # s


@dataclass(frozen=True, eq=False)
class Curve:
    """Straight lines between points."""

    times: Array
    values: Array

    def at(self, time: float) -> float:
        return float(np.interp(time, self.times, self.values))

    def greatest(self, start: float, end: float) -> float:
        inside = self.values[(self.times > start) & (self.times < end)]
        return max(self.at(start), self.at(end), float(inside.max(initial=-np.inf)))

    def over(self, start: float, end: float) -> tuple[float, float]:
        """The mean, and the rise from start to end of the line that fits best."""
        if len(self.times) == 1:
            return float(self.values[0]), 0.0
        inside = self.times[np.searchsorted(self.times, start, "right") : np.searchsorted(self.times, end)]
        times = np.concatenate([[start], inside, [end]])
        x, y = (times - start) / (end - start) - 0.5, np.interp(times, self.times, self.values)
        mean = np.sum(np.diff(x) * (y[1:] + y[:-1])) / 2
        moment = np.sum(np.diff(x) * (y[:-1] * (2 * x[:-1] + x[1:]) + y[1:] * (x[:-1] + 2 * x[1:]))) / 6
        return float(mean), float(12 * moment)


_ONE = Curve(np.zeros(1), np.ones(1))


class Input:
    """Each member's value is a curve, times a factor, plus an offset."""

    def __init__(self, curves: Sequence[Curve], factors: Array, offsets: Array, units: list[str]) -> None:
        self._curves = list(dict.fromkeys(curves))
        self._which = np.array([self._curves.index(curve) for curve in curves])
        self._factors, self._offsets = factors, offsets
        # -3 where a member gave it per volume, -2 per area, and 0 as a mixing ratio.
        self.length_powers = np.array([parse_unit(unit).powers[0] for unit in units])

    def at(self, time: float) -> Array:
        return (
            np.array([curve.at(time) for curve in self._curves])[self._which] * self._factors + self._offsets
        )

    def greatest(self, start: float, end: float) -> Array:
        most = np.array([curve.greatest(start, end) for curve in self._curves])
        return most[self._which] * self._factors + self._offsets

    def over(self, start: float, end: float) -> tuple[Array, Array]:
        """As `Curve.over`."""
        mean, rise = np.array([curve.over(start, end) for curve in self._curves])[self._which].T
        return mean * self._factors + self._offsets, rise * self._factors


class InputReader:
    """Reads each file once, and checks that it covers the episode."""

    def __init__(self, case: Case, notes: Notes) -> None:
        self._period, self._notes = (case.start, case.stop), notes
        self._tables: dict[tuple, tuple[Any, Array]] = {}
        self._reach: dict[tuple, float] = {}  # s, from the middle of a row's interval to its ends
        self._curves: dict[tuple, Curve] = {}

    @property
    def files(self) -> list[str]:
        return list(dict.fromkeys(key[0] for key in self._tables))

    def read(
        self,
        key: str,
        given: Sequence[float | str | Series],
        kinds: Sequence[str],
        convert: Convert,
        limits: tuple[float, float] = (0.0, np.inf),
    ) -> Input:
        """`given` holds each member's setting; a bare number is in `kinds[0]`. `limits` apply once converted."""
        members = []
        for setting in given:
            curve, scale, unit = self._resolve(key, setting, kinds)
            offset = convert(0.0, unit)
            factor = convert(scale, unit) - offset
            for value in (curve.values.min(), curve.values.max()):
                if not limits[0] <= value * factor + offset <= limits[1]:
                    source = f" in {setting.file}" if isinstance(setting, Series) else ""
                    bounds = (
                        f"from {limits[0]:g} to {limits[1]:g} {kinds[0]}".removesuffix(" 1")
                        if limits[1] < np.inf
                        else "0 or more"
                    )
                    advice = ""
                    if source:
                        noise = value < 0 == limits[0]
                        advice = " If it is noise, add `negative: zero`." if noise else " Check the `unit`."
                    shown = f"{value * scale:g} {unit}".strip().removesuffix(" 1")
                    raise InputError(f"{key}: {shown}{source} is impossible; it must be {bounds}.{advice}")
            members.append((curve, factor, offset, unit))
        curves, factors, offsets, units = zip(*members, strict=True)
        return Input(curves, np.array(factors), np.array(offsets), list(units))

    def table(self, settings: TableFile) -> tuple[Any, Array]:
        """The table, and its times in POSIX seconds: the middles of their intervals, if it states any."""
        from rtm.inputs.tables import TimeOptions, read_table

        key = _table_key(settings)
        if key not in self._tables:
            table = read_table(settings.file, self._notes)
            times = table.settled_times(None, TimeOptions(*key[1:], self._period))
            if (bounds := times.bounds()) is not None:
                self._notes.remark(
                    f"{settings.file}: each row is a mean, and is placed in the middle of its interval."
                )
            seconds = (times.values[:, None] if bounds is None else bounds).astype(np.int64) / 1e6
            self._tables[key], self._reach[key] = (table, seconds.mean(axis=1)), float(np.ptp(seconds[0])) / 2
        return self._tables[key]

    def _resolve(
        self, key: str, setting: float | str | Series, kinds: Sequence[str]
    ) -> tuple[Curve, float, str]:
        if not isinstance(setting, Series):
            return _ONE, *(split_quantity(setting) if isinstance(setting, str) else (setting, kinds[0]))
        curve, scale = self._curve(setting), setting.scale
        heading = self.table(setting)[0].unit(setting.column)
        unit = setting.unit or heading or ""
        if setting.peak is not None:
            peak, unit = split_quantity(setting.peak)
            if (most := curve.greatest(*self._period)) <= 0:
                raise InputError(
                    f"{key}: '{setting.column}' in {setting.file} has no positive value to scale."
                )
            scale *= peak / most
        elif heading and setting.unit and differs(heading, setting.unit):
            self._notes.warn(
                f"{key}: '{setting.column}' is read in {unit}, though its heading says {heading}."
            )
        if not unit and kinds[0] != "1":
            raise InputError(
                f"{key}: '{setting.column}' in {setting.file} has no unit. Add `unit: {kinds[0]}` to the case, "
                f"or head the column '{setting.column} ({kinds[0]})'."
            )
        try:
            fits = any(same_kind(unit, kind) for kind in kinds)
        except InputError as error:
            raise InputError(
                f"{key}: '{setting.column}' in {setting.file}: {error} `unit` overrides a heading."
            ) from None
        if not fits:
            raise InputError(
                f"{key}: '{unit}' in {setting.file} is the wrong kind of unit; give one like {kinds[0]}."
            )
        return curve, scale, unit

    def _curve(self, series: Series) -> Curve:
        floored = series.negative == "zero" or series.peak is not None
        key = (*_table_key(series), series.column, series.missing, floored)
        if key not in self._curves:
            self._curves[key] = self._read_curve(series, floored)
        return self._curves[key]

    def _read_curve(self, series: Series, floored: bool) -> Curve:
        from rtm.inputs.tables.cells import FILL_VALUES

        (table, times), (start, stop) = self.table(series), self._period
        name = f"{series.file}: '{series.column}'"
        values = table.numbers(series.column, missing=True)
        values[values == series.missing] = np.nan
        rows = np.argsort(times, kind="stable")
        rows = rows[np.isfinite(values[rows])]
        if len(clash := np.flatnonzero((np.diff(times[rows]) == 0) & (np.diff(values[rows]) != 0))):
            raise table.error(
                rows[clash[0] + 1], series.column, "differs from another row with the same time"
            )
        reach = self._reach[_table_key(series)]
        first, last = (times[rows[0]] - reach, times[rows[-1]] + reach) if len(rows) else (np.inf, -np.inf)
        if first > start or last < stop:
            held = f"runs from {iso(first)} to {iso(last)}" if len(rows) else "is empty"
            raise InputError(f"{name} {held}, which does not cover the episode, {iso(start)} to {iso(stop)}.")
        before = max(int(np.searchsorted(times[rows], start, "right")) - 1, 0)
        rows = rows[before : np.searchsorted(times[rows], stop) + 1]
        if len(fills := rows[np.isin(values[rows], FILL_VALUES)]):
            advice = f"looks like a mark for no value; if it is, add `missing: {values[fills[0]]:.10g}`"
            raise table.error(fills[0], series.column, advice)
        if missing := np.sum(np.isnan(values) & (times >= start) & (times <= stop)):
            self._notes.warn(f"{name} lacks {missing} values in the episode; they are interpolated.")
        warn_of_gaps(name, times[rows], np.unique(times), self._notes)
        if floored and (negative := np.sum(values[rows] < 0)):
            self._notes.warn(f"{name} has {negative} negative values, which are taken as zero.")
        return Curve(times[rows], np.maximum(values[rows], 0) if floored else values[rows])


def warn_of_gaps(name: str, used: Array, recorded: Array, notes: Notes) -> None:
    """`used` are the times that have values; `recorded`, all of the file's, show its usual spacing."""
    gap = np.diff(used).max(initial=0)
    if gap > _LONG_GAP and gap > 3 * np.median(np.diff(recorded)):
        notes.warn(f"{name} has a gap of {gap / 3600:.1f} h, which is interpolated.")


def _table_key(settings: TableFile) -> tuple[str, str | None, str | None, int | None]:
    return settings.file, settings.time_zone, settings.date_order, settings.year
