"""Finds the columns of a table that hold its times, and reads them."""

from __future__ import annotations

import re
from dataclasses import replace
from datetime import date
from typing import TYPE_CHECKING

import numpy as np

from rtm.compute.arrays import Array
from rtm.core.errors import InputError
from rtm.inputs.tables import cells
from rtm.inputs.tables.counted_times import after, parse_counts
from rtm.inputs.tables.time_options import (
    Assumption,
    TimeOptions,
    Times,
    dates_in,
    parse_zone,
    to_utc,
    zone_in,
)
from rtm.inputs.tables.written_dates import parse_stamps

if TYPE_CHECKING:
    from rtm.inputs.tables.table import Table

_TIME_NAME = re.compile(
    r"(start|sample|decimal|matlab|unix|igor)?(date|time|datetime|timestamp|doy|dayofyear|datenum|epoch"
    r"|utc|t$|start$)(start|utc.*|local|lt)?",
)
_CALENDAR = (
    ("year", "yyyy", "yr"), ("month", "mo", "mon"), ("day", "dd"),
    ("hour", "hh", "hr"), ("minute", "min", "mi"), ("second", "sec", "ss"),
)  # fmt: skip


def read_times(table: Table, column: int | None, options: TimeOptions) -> Times:
    """The rows' times in UTC: from written dates, from year, month and day, or from numbers."""
    firsts = [table.text(j, slice(0, 3)) for j in range(len(table.names))]
    dated = [j for j, text in enumerate(firsts) if any(map(cells.DATE.match, text))]
    clocks = [j for j, text in enumerate(firsts) if any(map(cells.CLOCK.fullmatch, text))]
    keys = [cells.name_key(name) for name in table.names]
    named = [j for j, key in enumerate(keys) if _TIME_NAME.fullmatch(key) and j not in clocks]
    calendar = [next((j for j, key in enumerate(keys) if key in names), None) for names in _CALENDAR]

    if column is None and not dated and calendar[0] is not None and None not in calendar[1:3]:
        columns = tuple(j for j in calendar if j is not None)
        return _in_zone(table, _from_calendar(table, calendar), None, columns, options)
    if column in clocks:
        clocks, column = [column], None
    if column is None:
        stated = [j for j in dated if zone_in(table.labels[j])]
        column = next(iter(stated + [j for j in named if j in dated] + dated + named), None)
    if column is None and calendar[0] is None and (not table.has_header or "since" in table.labels[0]):
        column = 0
    if column is None:
        raise InputError(
            f"{table.path} has no column of dates. Add one named `time`, with values such as "
            "2008-05-31T12:00Z."
        )
    whole = column in dated and any(re.search(r"\d:\d|\dT\d", cell) for cell in firsts[column])
    clock = None if whole else min(clocks, key=lambda j: abs(j - column - 0.5), default=None)
    if column in dated or not cells.is_value(firsts[column][0]):
        hour = calendar[3] if clock is None and not whole else None
        return _written(table, column, clock, hour, options)
    return _counted(table, column, clock, calendar[0], options)


def _written(table: Table, column: int, clock: int | None, hour: int | None, options: TimeOptions) -> Times:
    texts = table.text(column)
    if clock is not None:
        texts = [f"{day} {time or '?'}" for day, time in zip(texts, table.text(clock), strict=True)]
    sources = [line for line in table.preamble if re.match(r'"?(Sample File|Dataset Name)', line)]
    names = [table.path.name, *(re.split(r"[\\/]", line)[-1] for line in sources)]
    hints: list[tuple[date, date]] = [(day, day) for name in names for day in dates_in(name)]
    if options.period:
        hints = [options.days]
    usual = "mdy" if any("Sample File" in line for line in sources) else "dmy"  # TSI's older habit
    pattern = re.search(r"(d)d\W?mm\W?yy|(m)m\W?dd\W?yy|(y)y\W?mm\W?dd", table.labels[column], re.I)
    order = ("dmy", "mdy", "ymd")[pattern.lastindex - 1] if pattern and pattern.lastindex else None

    def fail(row: int, problem: str) -> InputError:
        if clock is not None and not cells.CLOCK.fullmatch(table.text(clock, slice(row, row + 1))[0]):
            return table.error(row, clock, "is not a time of day")
        return table.error(row, column, problem)

    stamps = parse_stamps(texts, order or options.date_order, hints, usual, fail)
    if hour is not None:
        stamps.clock = after(stamps.clock, table.numbers(hour), 3600)
    columns = tuple(j for j in (column, clock, hour) if j is not None)
    stated = ~np.isnan(stamps.offsets)
    if stated.all():
        times = Times(after(stamps.clock, -stamps.offsets, 3600), stamps.offsets.min(), columns=columns)
    elif stated.any():
        raise table.error(int(np.argmin(stated)), column, "has no time zone, though other rows have")
    else:
        times = _in_zone(table, stamps.clock, None, columns, options)
    if stamps.assumption:
        times.assumed["date_order"] = stamps.assumption
    return times


def _counted(table: Table, column: int, clock: int | None, year: int | None, options: TimeOptions) -> Times:
    if year is not None:
        options = replace(options, year=int(table.numbers(year)[0]))
    values, zone, assumption = parse_counts(
        table.numbers(column),
        table.labels[column],
        table.units[column],
        table.path,
        options,
        lambda row, problem: table.error(row, column, problem),
    )
    if clock is not None and (values == values.astype("datetime64[D]")).all():
        texts = [f"1970-01-01 {time or '?'}" for time in table.text(clock)]
        stamps = parse_stamps(
            texts, None, [], "dmy", lambda row, _: table.error(row, clock, "is not a time of day")
        )
        values = values + (stamps.clock - np.datetime64("1970-01-01"))
    times = _in_zone(table, values, zone, tuple(j for j in (column, clock, year) if j is not None), options)
    if assumption:
        times.assumed["year"] = assumption
    return times


def _from_calendar(table: Table, columns: list[int | None]) -> Array:
    limits = ((1800, 2200), (1, 12), (1, 31), (0, 24), (0, 59.999), (0, 60))
    fields = []
    for j, (low, high), names in zip(columns, limits, _CALENDAR, strict=True):
        values = np.zeros(len(table)) if j is None else table.numbers(j)
        if j is not None and (wrong := (values < low) | (values > high)).any():
            raise table.error(int(wrong.argmax()), j, f"is not a possible {names[0]}")
        fields.append(values)
    year, month, day, hour, minute, second = fields
    months = ((year - 1970) * 12 + month - 1).astype(np.int64).astype("datetime64[M]")
    days = after(months, day - 1, 86400)
    if (wrong := days.astype("datetime64[M]") != months).any():
        raise table.error(int(wrong.argmax()), columns[2] or 0, "is not a day of that month")
    return after(days, hour * 3600 + minute * 60 + second, 1)


def _in_zone(
    table: Table, clock: Array, zone: str | None, columns: tuple[int, ...], options: TimeOptions
) -> Times:
    """Apply the zone that the file states, or else the user's, or else UTC."""
    headings = " ".join(f"{table.labels[j]} {table.units[j] or ''}" for j in columns)
    about_time = " ".join(line for line in table.preamble if re.search(r"\btime|zone", line, re.I))
    stated = zone or zone_in(headings) or zone_in(about_time)
    if stated and options.time_zone and parse_zone(stated) != parse_zone(options.time_zone):
        table.notes.warn(f"{table.path} states its time zone, {stated}, so {options.time_zone} is not used.")
    zone = stated or options.time_zone or zone_in(re.sub(r"-\d{4}.*", "", table.path.stem))
    times = to_utc(clock, zone or "UTC", table.path)
    times.columns = columns
    if not zone:
        times.assumed["time_zone"] = Assumption("the time zone is not stated", "UTC")
    return times
