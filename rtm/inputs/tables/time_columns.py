"""Finds the columns of a table that hold its times, and reads them."""

import re
from dataclasses import replace
from datetime import date

import numpy as np

from rtm.compute.arrays import Array
from rtm.core.constants import DAY, HOUR
from rtm.core.errors import InputError
from rtm.inputs.tables import cells
from rtm.inputs.tables.columns import Columns
from rtm.inputs.tables.counted_times import after, parse_counts
from rtm.inputs.tables.time_options import (
    Assumption,
    TimeOptions,
    Times,
    dates_in,
    to_utc,
)
from rtm.inputs.tables.written_dates import parse_stamps
from rtm.inputs.tables.zones import parse_zone, unclear_zone, zone_in

_TIME_NAME = re.compile(
    r"(start|sample|decimal|matlab|unix|igor)?(date|time|datetime|timestamp|doy|dayofyear|datenum|epoch"
    r"|utc|t$|start$)(start|utc.*|local|lt)?",
)
_CALENDAR = (
    ("year", "yyyy", "yr"), ("month", "mo", "mon"), ("day", "dd"),
    ("hour", "hh", "hr", "hourending", "hourbeginning"), ("minute", "min", "mi"), ("second", "sec", "ss"),
)  # fmt: skip
_STAMP_WORDS = {"start": r"start(?:s|ing)?|begin(?:s|ning)?|commencing", "end": r"end(?:s|ing)?|stop",
                "middle": r"mid(?:dle|point)?|cent(?:re|er)"}  # fmt: skip
_PERIOD = r"(?:(?:half[- ]?)?hour|period|interval|time)"


def read_times(table: Columns, column: int | None, options: TimeOptions) -> Times:
    """The rows' times in UTC: from written dates, from year, month and day, or from numbers."""
    times = _find_times(table, column, options)
    titles = "\n".join(table.preamble)
    in_titles = (
        stamp
        for stamp, words in _STAMP_WORDS.items()
        if re.search(
            rf"\b({_PERIOD}[- _]({words})(?<=ing)|({words}) of (the |each )?(\w+ )?{_PERIOD})\b(?! ?[:=])",
            titles,
            re.I,
        )
    )
    times.stamp = (
        times.stamp or stamp_in(" ".join(table.labels[j] for j in times.columns)) or next(in_titles, None)
    )
    return times


def stamp_in(heading: str) -> str | None:
    """What the times under a heading such as `DatetimeEnd` or `start_time` mark."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading)
    pattern = r"(?:(?<![a-z])|(?<=time))(?:{})(?:time|date|utc)?(?![a-z])"
    return next(
        (stamp for stamp, words in _STAMP_WORDS.items() if re.search(pattern.format(words), spaced, re.I)),
        None,
    )


def _find_times(table: Columns, column: int | None, options: TimeOptions) -> Times:
    firsts = [table.text(j, slice(0, 3)) for j in range(len(table.names))]
    dated = [j for j, text in enumerate(firsts) if any(map(cells.DATE.match, text))]
    clocks = [j for j, text in enumerate(firsts) if any(map(cells.CLOCK.fullmatch, text))]
    keys = [cells.name_key(name) for name in table.names]
    named = [j for j, key in enumerate(keys) if _TIME_NAME.fullmatch(key) and j not in clocks]
    calendar = [next((j for j, key in enumerate(keys) if key in names), None) for names in _CALENDAR]

    if column is None and not dated and calendar[0] is not None and None not in calendar[1:3]:
        columns = tuple(j for j in calendar if j is not None)
        times = _in_zone(table, _from_calendar(table, calendar), None, columns, options)
        return _whole_days(times) if calendar[3] is None else _by_hour(times, table, calendar[3])
    if column in clocks:
        clocks, column = [column], None
    if column is None:
        stated = [j for j in dated if zone_in(table.labels[j])]
        choices = stated + [j for j in named if j in dated] + dated + named
        starts = [j for j in dated if stamp_in(table.labels[j]) == "start"]
        column = next(iter(choices), None)
        if column is not None and stamp_in(table.labels[column]) == "end" and starts:
            column = starts[0]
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
    return _counted(table, column, clock, calendar, options)


def _written(table: Columns, column: int, clock: int | None, hour: int | None, options: TimeOptions) -> Times:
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
        offset = (
            stamps.offsets.min() if np.ptp(stamps.offsets) <= 1 else 0.0
        )  # one clock, or those of many places
        times = Times(after(stamps.clock, -stamps.offsets, 3600), offset, columns=columns)
    elif stated.any():
        raise table.error(int(np.argmin(stated)), column, "has no time zone, though other rows have")
    else:
        times = _in_zone(table, stamps.clock, None, columns, options)
    if stamps.assumption:
        times.assumed["date_order"] = stamps.assumption
    if hour is not None:
        return _by_hour(times, table, hour)
    return _whole_days(times) if stamps.bare else times


def _whole_days(times: Times) -> Times:
    """A date with no time of day means that calendar day."""
    return replace(times, stamp="start", length=DAY, by_place=True)


def _by_hour(times: Times, table: Columns, column: int) -> Times:
    """Hours that are numbered from 1 to 24 are named by their ends."""
    numbered = set(table.numbers(column).tolist()) == set(range(1, 25))
    return replace(times, stamp="end", length=HOUR) if numbered else times


def _counted(
    table: Columns, column: int, clock: int | None, calendar: list[int | None], options: TimeOptions
) -> Times:
    year, hour = calendar[0], calendar[3]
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
    if hour is not None and clock is None and (values == values.astype("datetime64[D]")).all():
        values, clock = after(values, table.numbers(hour), HOUR), hour
    elif clock is not None and (values == values.astype("datetime64[D]")).all():
        texts = [f"1970-01-01 {time or '?'}" for time in table.text(clock)]
        stamps = parse_stamps(
            texts, None, [], "dmy", lambda row, _: table.error(row, clock, "is not a time of day")
        )
        values = values + (stamps.clock - np.datetime64("1970-01-01"))
    times = _in_zone(table, values, zone, tuple(j for j in (column, clock, year) if j is not None), options)
    if assumption:
        times.assumed["year"] = assumption
    dates_only = (
        cells.name_key(table.names[column]) == "date" and (values == values.astype("datetime64[D]")).all()
    )
    if hour is not None and clock == hour:
        return _by_hour(times, table, hour)
    return _whole_days(times) if dates_only and clock is None else times


def _from_calendar(table: Columns, columns: list[int | None]) -> Array:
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
    table: Columns, clock: Array, zone: str | None, columns: tuple[int, ...], options: TimeOptions
) -> Times:
    """Apply the zone that the file states, or else the user's, or else UTC."""
    headings = " ".join(f"{table.labels[j]} {table.units[j] or ''}" for j in columns)
    # A title that says when the file was made, as `Export time: 12:00 UTC` does, says nothing of its rows.
    about_time = " ".join(
        line
        for line in table.preamble
        if re.search(r"\b(time|hour|all dat)|^\W*(zone|tz)\W+(UTC|GMT|[A-Z]{3,4}\b)", line, re.I)
        and not re.search(r"(export|creat|generat|download|process).*\d:\d\d", line, re.I)
    )
    zone_column = table.find("time zone", "tz")
    in_rows = set() if zone_column is None else set(table.text(zone_column))
    unclear = unclear_zone(headings)
    elsewhere = zone_in(" ".join(in_rows)) if len(in_rows) == 1 else zone_in(about_time)
    if unclear and elsewhere and parse_zone(elsewhere) == 0:
        elsewhere = None  # that is about another column
    stated = zone or zone_in(headings) or elsewhere
    if stated and options.time_zone and parse_zone(stated) != parse_zone(options.time_zone):
        table.notes.warn(f"{table.path} states its time zone, {stated}, so {options.time_zone} is not used.")
    in_name = re.search(r"(?<![a-z])(UTC|GMT).*", re.sub(r"-\d{4}.*", "", table.path.stem), re.I)
    zone = stated or options.time_zone or (zone_in(in_name[0]) if in_name and not unclear else None)
    times = to_utc(clock, zone or "UTC", table.path)
    times.columns = columns
    if not zone:
        unclear = unclear or unclear_zone(
            " ".join(re.findall(r"(?i:local (?:\w+ )?time)|\b[A-Z]{3,4}\b", about_time))
        )
        unclear = unclear or ("the zones of a column" if in_rows else None)
        problem = f"the times are in {unclear}" if unclear else "the time zone is not stated"
        times.assumed["time_zone"], times.local = Assumption(problem, "UTC"), bool(unclear)
    return times
