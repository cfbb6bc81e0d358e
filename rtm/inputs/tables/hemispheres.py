"""Longitudes and latitudes that name their hemisphere, in a heading or in a cell."""

import re

_COORDINATE = re.compile(r"(?<![a-z])(?:(lon|lng|long|longitude)|lat|latitude)(?![a-z])", re.I)
_SIDE = re.compile(r"(?:(?<![a-z])|(?-i:(?<=[a-z])(?=[WS])))(w|west|s|south)(?![a-z])", re.I)
_ANGLE = re.compile(
    r"(?P<first>[NSEW])? ?(\d+(?:[.,]\d+)?) ?(?:\u00b0|\u00ba|deg)? ?(?:(\d+(?:[.,]\d+)?) ?['\u2032] ?)?"
    r"(?:(\d+(?:[.,]\d+)?) ?(?:\"|''|\u2033) ?)?(?P<last>[NSEW])?",
    re.I,
)


def letters_of(name: str) -> str | None:
    """EW for the name of a longitude, NS for that of a latitude, and otherwise None."""
    match = _COORDINATE.search(name)
    return match and ("EW" if match[1] else "NS")


def counts_backwards(heading: str, letters: str) -> bool:
    """Whether a heading such as `lon (deg W)` or `degrees_south` counts west or south as positive."""
    if re.search(r"neg|minus|-\s?[ws]\b|\b[ws]\w*\s?[<-]|east|north|\b[en]\b", heading, re.I):
        return False  # `negative west`, `+E/-W`
    return any(side[0].upper() == letters[1] for side in _SIDE.findall(heading))


def degrees_in(cell: str, letters: str) -> float | None:
    """Degrees east or north from `2.35 W` or `48°51'N`; None for anything else."""
    match = _ANGLE.fullmatch(cell)
    side = match and f"{match['first'] or ''}{match['last'] or ''}".upper()
    if not match or side not in tuple(letters):
        return None
    degrees, minutes, seconds = (float((part or "0").replace(",", ".")) for part in match.groups()[1:4])
    return (degrees + minutes / 60 + seconds / 3600) * (-1 if side == letters[1] else 1)
