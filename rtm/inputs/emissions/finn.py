"""The text files of FINN, versions 1.5 and 2: a row for each fire and day."""

import calendar
import re
from datetime import UTC, datetime
from pathlib import Path

import numpy as np

from rtm.compute.arrays import Array
from rtm.core.clock import month_bounds
from rtm.core.constants import DAY
from rtm.core.errors import InputError
from rtm.core.notes import Notes
from rtm.inputs.emissions.cf_names import FINN, FINN_PARTICLES
from rtm.inputs.emissions.points import Points, check_points
from rtm.inputs.emissions.timeline import Record
from rtm.inputs.emissions.variables import Contents, OpenFile, Variable
from rtm.inputs.tables import parse_table

_ABOUT_THE_FIRE = {"DAY", "TIME", "POLYID", "FIREID", "GENVEG", "LATI", "LONGI", "AREA", "BMASS", "FRP", ""}
_BY_MASS = {*FINN_PARTICLES, "NMOC", "VOC", "NMHC", "NOXASNO"}  # in kg a day; the others are in mol a day
_UNSPECIATED = {*_BY_MASS, "CO2", "CO", "CH4", "H2", "SO2", "NH3", "NO", "NO2", "NOX"}


def is_finn(first_line: str) -> bool:
    return {"DAY", "GENVEG", "LATI", "LONGI"} <= set(re.findall(r"\w+", first_line.upper()))


def read_finn(path: Path, notes: Notes, period: tuple[float, float] | None, year: int | None) -> Contents:
    """Only the fires of the episode are kept, or of the first day without one: a year's file has millions."""
    contents = Contents("FINN text", [])
    named = re.search(
        r"(?<![c\d])((?:19|20)\d\d)(\d{3,4})?(?!\d)", path.name
    )  # c20220714 is when it was made
    if not (named or year):
        if period:
            raise InputError(f"{path}: FINN counts days, but not the year. Give the source `year`.")
        contents.remarks.append("its name has no year, so the source needs `year`")
    starts = _day_starts(int(named[1]) if named else year or 2000, period, year)
    table = parse_table(_lines_of(path, starts, period), path, notes, header_at=0)
    days, lon, lat = table.matrix(["DAY", "LONGI", "LATI"]).T
    if (wrong := ~np.isin(days, list(starts))).any():
        raise table.error(int(wrong.argmax()), "DAY", "is not a day of the file's year")

    columns: dict[str, int] = {}
    for index, name in enumerate(table.names):
        if name.upper() not in _ABOUT_THE_FIRE:  # the file for GEOS-Chem has NO twice, once in place of HONO
            columns[name + "'" * table.names[:index].count(name)] = index
    present = {name.upper() for name in columns}
    sums = ("NMOC", "VOC", "NMHC") if present - _UNSPECIATED else ("NMHC",) if "NMOC" in present else ()
    for whole in [name for name in columns if name.upper() in sums]:
        del columns[whole]
        contents.remarks.append(f"{whole} repeats other columns, and is passed over")
    values = dict(zip(columns, table.matrix(list(columns.values())).T, strict=True))
    for name, column in values.items():
        if (column < 0).any():
            raise table.error(int(column.argmin()), columns[name], "is negative")

    def rates(_: OpenFile, name: str, record: Record) -> Array:
        return values[name]

    start = np.array([starts[day] for day in days.astype(int).tolist()])
    points = Points(
        lon, lat, {"start": start, "end": start + DAY}, ("fires",) * len(lon), rates, in_year=True
    )
    check_points(
        points, lambda row, key, problem: table.error(row, "LATI" if key == "lat" else "LONGI", problem)
    )
    for name in columns:
        unit, records = "kg/day" if name.upper() in _BY_MASS else "mol/day", (Record(path, 0, None),)
        contents.variables.append(
            Variable(name, name.rstrip("'"), unit, records, points, points.parts, convention=FINN)
        )
    if not period:
        contents.remarks.append("the fires of its first day alone are counted here")
    return contents


def _day_starts(own_year: int, period: tuple[float, float] | None, asked: int | None) -> dict[int, float]:
    """When each day of the year starts. The year that the source asks for is moved to the episode's dates."""
    first = datetime(own_year, 1, 1, tzinfo=UTC).timestamp()
    if period and asked:
        month = datetime.fromtimestamp(month_bounds(period[0])[0], UTC)
        first += month.timestamp() - month.replace(year=asked).timestamp()
    return {day + 1: first + day * DAY for day in range(365 + calendar.isleap(own_year))}


def _lines_of(path: Path, starts: dict[int, float], period: tuple[float, float] | None) -> list[str]:
    """The file's lines, with those of other days left empty. The first fire stays, to show the file's dates."""
    other = {
        str(day) for day, start in starts.items() if not (period and period[0] - DAY < start < period[1])
    }
    with path.open(encoding="utf-8-sig", errors="replace") as file:
        lines, kept = [file.readline().rstrip("\n")], 1
        column = len(re.findall(",", re.split(r"(?i)\bDAY\b", lines[0])[0]))
        for line in file:
            day = "".join(line.split(",", column + 1)[column : column + 1]).strip()
            if day in other and kept == 1 and not period:
                other.remove(day)
            lines.append("" if day in other and kept > 1 else line.rstrip("\n"))
            kept += bool(lines[-1].strip())
    return lines
