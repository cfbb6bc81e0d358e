"""Networks' layouts that are no ordinary tables: those without headings, and those with a column per hour."""

import re
from pathlib import Path

from rtm.core.notes import Notes
from rtm.inputs.tables import Table, parse_table

_HOUR = re.compile(r"(?:h|hr|hour)[ _]?(\d\d?)|(\d\d?):00(?::00)?", re.I)
# AirNow's files with bars have no headings. The kinds are told apart by their first line.
_BARRED = {
    r"\d\d/\d\d/\d+\|\d\d:\d\d\|": "AQSID=2 ValidDate=0 ValidTime=1 SiteName=3 GMTOffset=4 Parameter=5 Unit=6 Value=7",
    r"\d\d/\d\d/\d+\|(.*\|){11}": "AQSID=1 LocalDate=0 SiteName=2 Parameter=3 Unit=4 Value=5 Latitude=10 Longitude=11",
    r"\d\d/\d\d/\d+\|\w{9,12}\|(.*\|){5}": "AQSID=1 LocalDate=0 SiteName=2 Parameter=3 Unit=4 Value=5",
}


def table_in(lines: list[str], path: Path, notes: Notes) -> Table:
    """The table of a text, with headings, and with one time in each row."""
    if any("## are Provisional" in line for line in lines[:10]):  # UK-AIR's mark, and no comment
        lines = [line.removeprefix("##") for line in lines]
    return _barred(lines, path, notes) or _row_per_hour(parse_table(lines, path, notes, lenient=True))


def _barred(lines: list[str], path: Path, notes: Notes) -> Table | None:
    """One of AirNow's files that have no headings."""
    layout = next((text for pattern, text in _BARRED.items() if re.match(pattern, lines[0])), None)
    if layout is None or not re.search(r"\|(PPB|PPM|UG/M3)\|", "\n".join(lines[:200])):
        return None
    used = [i for i, line in enumerate(lines) if line.strip()]
    labels = [f"code {j + 1}" for j in range(lines[0].count("|") + 1)]
    for name, _, place in (item.partition("=") for item in layout.split()):
        labels[int(place) : int(place) + 1] = [name]
    table = Table(path, labels, [lines[i] for i in used], [i + 1 for i in used], "|", [], notes)
    table.check_widths(lenient=True, extra_cells=False)
    return table


def _row_per_hour(table: Table) -> Table:
    """From a row for each day, with the columns `01:00` to `24:00` or `H01` to `H24`."""
    hours = {
        j: int(match[1] or match[2]) for j, name in enumerate(table.names) if (match := _HOUR.fullmatch(name))
    }
    if sorted(hours.values()) not in (list(range(24)), list(range(1, 25))):
        return table
    kept = [j for j in range(len(table.labels)) if j not in hours]
    days = ["\t".join(row) for row in zip(*map(table.text, kept), strict=True)]
    rows = [
        f"{day}\t{hour}\t{value}"
        for day, *values in zip(days, *map(table.text, hours), strict=False)
        for hour, value in zip(hours.values(), values, strict=True)
    ]
    if not rows:
        return table
    labels, lines = [*(table.labels[j] for j in kept), "hour", "value"], sorted(table.lines * 24)
    stacked = Table(table.path, labels, rows, lines, "\t", table.preamble, table.notes)
    stacked.units = [*(table.units[j] for j in kept), None, table.units[min(hours)]]
    stacked.decimal_marks = table.decimal_marks
    return stacked
