"""Dates and times written out as text, in the spellings of many countries and programs."""

import re
import unicodedata
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np

from rtm.compute.arrays import Array
from rtm.inputs.tables.time_options import DATE_ORDERS, Assumption, full_year
from rtm.inputs.tables.zones import ABBREVIATIONS, parse_zone, zone_in

Fail = Callable[[int, str], Exception]  # from a row and what is wrong with it

_STAMP = re.compile(
    r"(?P<date>.*?)(?:[T_ ,]+(?P<h>\d{1,2})(?:[:.](?P<m>\d\d)(?:[:.](?P<s>\d\d(?:[.,]\d+)?))?"
    r"|(?<=\d[T_ ]\d\d)(?P<m2>\d\d)(?P<s2>\d\d)?|(?<=T\d\d)|(?= ?[ap]m))"
    r" ?(?P<half>[ap]\.?m\.?)? ?(?P<zone>Z|(?:UTC|GMT)? ?[+-]\d\d?(?::?\d\d)?|UTC|GMT"
    rf"|(?-i:{'|'.join(ABBREVIATIONS)}))?)?",
    re.I,
)
_DATE_PART = re.compile(r"\d{8}|\d+\D\d+\D+\d+\D?|.*[^\W\d_]{3}.*\d{2}.*")
# The starts of the months' names in English, German, French, Spanish, Italian and Dutch.
_MONTHS = (
    "jan ene gen", "feb fev", "mar mrz mrt maa", "apr avr abr", "may mai mag mei maj", "jun juin giu",
    "jul juil lug", "aug aou ago", "sep set", "oct okt ott", "nov", "dec dez dic",
)  # fmt: skip
_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? ", re.I)
_EPOCH = date(1970, 1, 1).toordinal()
_ADVICE = "is not a date and time; write it like 2008-05-31T12:00Z"


@dataclass
class Stamps:
    """Clock readings, with the offsets that they state."""

    clock: Array
    offsets: Array  # hours; NaN where none is stated
    assumption: Assumption | None
    bare: bool  # whether no date has a time of day


def parse_stamps(
    texts: Sequence[str], order: str | None, hints: Sequence[tuple[date, date]], usual: str, fail: Fail
) -> Stamps:
    """Read written times. `hints` are periods that the record is expected to touch."""
    days: dict[str, int] = {}  # each spelling of a date, and its first row
    day_row, seconds, offsets = [], [], []
    zones: dict[str | None, float] = {None: np.nan}
    bare = True
    for row, text in enumerate(texts):
        match = _STAMP.fullmatch(text)
        if match is None or not match["date"]:
            raise fail(row, _ADVICE)
        day, h, m, s, m2, s2, half, zone = match.groups()
        if day not in days and not _DATE_PART.fullmatch(day):  # "1 May 2008" is not 20:08
            day, h, m, s, m2, s2, half, zone = text, *[None] * 7
        bare = bare and h is None
        hour, minute = int(h or 0), int(m or m2 or 0)
        second = float((s or s2 or "0").replace(",", "."))
        if half and hour <= 12:
            hour = hour % 12 + (12 if half[0] in "pP" else 0)
        if minute > 59 or second >= 61 or hour * 60 + minute > 24 * 60:
            raise fail(row, "is not a time of day")
        if zone not in zones:
            zones[zone] = _offset(zone, row, fail)
        day_row.append(days.setdefault(day, row))
        seconds.append(hour * 3600 + minute * 60 + second)
        offsets.append(zones[zone])

    fields = {row: _fields(day, row, fail) for day, row in days.items()}
    within_day = np.round(np.array(seconds) * 1e6).astype("timedelta64[us]")
    readings, failures = {}, {}
    for candidate in [order] if order else DATE_ORDERS:
        ordinals = np.zeros(len(texts), dtype=np.int64)
        try:
            for row, (parts, known) in fields.items():
                ordinals[row] = _ordinal(
                    parts, known or candidate, dotted="." in texts[row][:6], free=not order
                )
        except ValueError:
            failures[candidate] = row
            continue
        readings[candidate] = (ordinals[day_row] - _EPOCH).astype("datetime64[D]") + within_day
    if not readings:
        way = f"with the {DATE_ORDERS[order]}" if order else "in the same order as the rows above"
        raise fail(max(failures.values()), f"is not a date {way}")
    clock, assumption = _choose(readings, hints, usual, texts[0])
    return Stamps(clock, np.array(offsets), assumption, bare)


def _offset(zone: str, row: int, fail: Fail) -> float:
    if not re.fullmatch(r"[a-z ]*([+-](0?\d|1[0-4])(:?[0-5]\d)?)?", zone, re.I):
        raise fail(row, "has an impossible offset from UTC")
    hours = parse_zone(zone_in(zone) or zone)
    assert isinstance(hours, float | int)
    return hours


def _fields(text: str, row: int, fail: Fail) -> tuple[list[int], str | None]:
    """The three numbers of a date, and their order if the spelling shows it."""
    text = unicodedata.normalize("NFKD", _WEEKDAY.sub("", text)).lower()
    text = re.sub(r"(?<=\d)(st|nd|rd|th)\b|[\u0300-\u036f]", "", text)
    if re.fullmatch(r"\d{8}", text):
        return [int(text[:4]), int(text[4:6]), int(text[6:])], "ymd"
    tokens = re.findall(r"\d+|[a-z]+", text)
    if len(tokens) != 3:
        raise fail(row, _ADVICE)
    order = "ymd" if len(tokens[0]) == 4 and tokens[0].isdigit() else None
    for place, token in enumerate(tokens):
        if not token.isdigit():
            month = [k for k, starts in enumerate(_MONTHS) if token.startswith(tuple(starts.split()))]
            if not month or place == 2:
                raise fail(row, _ADVICE)
            tokens[place], order = str(month[0] + 1), order or ("dmy" if place else "mdy")
    return [int(token) for token in tokens], order


def _ordinal(parts: list[int], order: str, *, dotted: bool, free: bool) -> int:
    if free and dotted and order == "mdy" and parts[1] <= 12:
        order = "dmy"  # 01.05.2008 has the day first wherever it is written so
    year, month, day = (parts[order.index(letter)] for letter in "ymd")
    if not 1800 <= full_year(year) <= 2200 or day > 31 or month > 12:
        raise ValueError
    return date(full_year(year), month, day).toordinal()


def _choose(
    readings: dict[str, Array],
    hints: Sequence[tuple[date, date]],
    usual: str,
    example: str,
) -> tuple[Array, Assumption | None]:
    """Settle the order of day and month by the hints, or else by the record's continuity."""
    day = np.timedelta64(1, "D")

    def touches(clock: Array) -> bool:
        return any(
            clock.min() < np.datetime64(last) + 3 * day and clock.max() > np.datetime64(first) - day
            for first, last in hints
        )

    def unbroken(clock: Array) -> bool:
        return bool((np.abs(np.diff(clock)) < np.timedelta64(12, "h")).all())

    left = {order: clock for order, clock in readings.items() if touches(clock)}
    if not left:  # 08/05/01 with the year first is rare, and is taken only on evidence
        left = {order: clock for order, clock in readings.items() if order != "ymd"} or readings
    left = {order: clock for order, clock in left.items() if unbroken(clock)} or left
    order = usual if usual in left else next(iter(left))
    if all(np.array_equal(clock, left[order]) for clock in left.values()):
        return left[order], None
    problem = f"dates such as {example!r} may have the day or the month first"
    return left[order], Assumption(problem, DATE_ORDERS[order])
