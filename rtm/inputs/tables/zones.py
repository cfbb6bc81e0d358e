"""Time zones: as an option gives one, and as a heading or a title line states one."""

import re
from zoneinfo import ZoneInfo

from rtm.core.errors import InputError

_OFFSET = re.compile(r"(?:UTC?|GMT|Z)?\s*(?:([+-]?)\s*(\d{1,2})(?::?(\d\d)|(\.\d+))?\s*h?)?", re.I)
# Hours east of Greenwich. An abbreviation is one fixed offset: CET is not CEST.
ABBREVIATIONS = {
    "WET": 0, "WEST": 1, "BST": 1, "CET": 1, "MEZ": 1, "CEST": 2, "MESZ": 2, "EET": 2, "EEST": 3, "MSK": 3,
    "SAST": 2, "EAT": 3, "WAT": 1, "HKT": 8, "SGT": 8, "BJT": 8, "JST": 9, "KST": 9, "AWST": 8, "ACST": 9.5,
    "ACDT": 10.5, "AEST": 10, "AEDT": 11, "NZST": 12, "NZDT": 13, "BRT": -3, "ADT": -3, "EDT": -4, "EST": -5,
    "CDT": -5, "MDT": -6, "MST": -7, "PDT": -7, "PST": -8, "AKDT": -8, "AKST": -9, "HST": -10,
}  # fmt: skip
_SHARED = {"CST": "China or central America", "IST": "India, Israel or Ireland", "AST": "Arabia or Canada"}
_STATED = re.compile(
    r"(?<![a-z])(?:UTC|GMT|UT(?= ?[-+)\]]))(?![a-z])(?:\s?[+\u2212-]\s?\d\d?(?::?\d\d|\.\d\d?)?(?!\d))?"
    r"|(?<=[(\[])[+\u2212-]\d\d:?\d\d(?=[)\]])"
    r"|(?-i:\b(?:Africa|America|Asia|Atlantic|Australia|Europe|Pacific|US)(?:/[A-Z][A-Za-z_]+)+)",
    re.I,
)
_LOCAL = re.compile(r"(?i:local)|(?<![A-Za-z])(LT|LST|LDT|lt|lst)(?![A-Za-z])")


def parse_zone(zone: str) -> float | ZoneInfo:
    """A fixed offset in hours east of Greenwich, or a named zone with its summer time."""
    match = _OFFSET.fullmatch(zone.strip().replace("\u2212", "-"))
    if match and zone.strip():
        hours = int(match[2] or 0) + int(match[3] or 0) / 60 + float(match[4] or 0)
        if hours <= 14:
            return -hours if match[1] == "-" else hours
    try:
        return ZoneInfo(zone)
    except (KeyError, ValueError, OSError):
        if zone.upper() in ABBREVIATIONS:
            return ABBREVIATIONS[zone.upper()]
        raise InputError(
            f"The time zone {zone!r} is not known. Give an offset such as UTC+2, or a name such as "
            "Europe/Helsinki for a clock that follows summer time."
        ) from None


def zone_in(text: str) -> str | None:
    """The one zone that a text states: `time (UTC+2)`, `time_CEST`, `(Europe/Helsinki)`, `site_utc`."""
    if match := _STATED.search(text):
        return match[0]
    named = _words(text) & {*ABBREVIATIONS, *_SHARED}
    hours = ABBREVIATIONS.get(named.pop()) if len(named) == 1 else None
    return None if hours is None else f"UTC{hours:+g}"


def unclear_zone(text: str) -> str | None:
    """What a text says of a clock that is not UTC, where that gives no offset."""
    named = sorted(_words(text) & {*ABBREVIATIONS, *_SHARED})
    if len(named) > 1:
        return " and ".join(named)
    if named and named[0] in _SHARED:
        return f"{named[0]}, which may be that of {_SHARED[named[0]]}"
    return "local time" if _LOCAL.search(text) else None


def _words(text: str) -> set[str]:
    """Small letters count only in `time (cest)` and `time_cest`: `west` and `wet` are also words."""
    tagged = re.findall(r"(?:time|date)\s*[_(\[]([a-z]+)(?:[)\]]|\s|$)", text, re.I)
    return {*re.findall(r"[A-Za-z]+", text), *map(str.upper, tagged)}
