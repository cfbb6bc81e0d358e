"""EMEP's gridded text files, as CEIP publishes them: a row for each country, sector and cell of 0.1 degrees."""

import re
from functools import partial
from pathlib import Path

import cftime
import numpy as np

from rtm.compute.arrays import Array
from rtm.core.errors import InputError
from rtm.core.notes import Notes
from rtm.core.text import read_text
from rtm.inputs.emissions.cf_names import EMEP
from rtm.inputs.emissions.rate_units import is_amount
from rtm.inputs.emissions.timeline import Record
from rtm.inputs.emissions.tno import SourceList
from rtm.inputs.emissions.variables import Contents, OpenFile, Part, Variable
from rtm.inputs.regrid import SourceGrid
from rtm.inputs.tables import Table, parse_table

_COLUMNS = ("ISO2", "YEAR", "SECTOR", "POLLUTANT", "LONGITUDE", "LATITUDE", "UNIT", "EMISSION")
_ALL_IN_ANY_ORDER = "".join(rf"(?=.*\b{name}\b)" for name in _COLUMNS)
_FIRST_FOUR = r"\W+".join(_COLUMNS[:4])  # which the national totals and the old grid share
HEADER = re.compile(
    rf'^[# \t"]*(?:Format: *)?((?:{_FIRST_FOUR}\W|{_ALL_IN_ANY_ORDER}).*)', re.I | re.M | re.A
)
_CELLS_PER_DEGREE = 10
_DOMAIN = {"LATITUDE": (30, 82), "LONGITUDE": (-30, 90)}


def read_emep(path: Path, notes: Notes) -> Contents:
    lines = read_text(path).split("\n")
    at, header = next(
        ((at, match[1]) for at, line in enumerate(lines) if (match := HEADER.match(line))), (0, "")
    )
    if not header:
        raise InputError(
            f"{path}: is EMEP's text, but its line of column names is damaged. Download it again."
        )
    if not any(
        line.strip() for line in lines[at + 1 :]
    ):  # each sector has a file, even one that emits nothing
        return Contents("EMEP text", [])
    lines[at] = lines[at] if lines[at].startswith('"') else header
    table = parse_table(lines, path, notes, header_at=at)
    if table.find("LONGITUDE") is None or table.find("LATITUDE") is None:
        raise InputError(
            f"{path}: is an EMEP table of national totals or of the old 50 km grid, which rtm does not read. "
            "Download the gridded emissions at 0.1 degrees."
        )
    (y_edges, lat), (x_edges, lon) = (_axis(table, name) for name in _DOMAIN)
    source = SourceGrid(y_edges, x_edges)
    years, amounts = table.matrix(["YEAR", "EMISSION"]).T
    for column, wrong, problem in (
        ("YEAR", ~np.isin(years, np.arange(1750, 2200)), "is not a year"),
        ("EMISSION", amounts < 0, "is negative"),
    ):
        if wrong.any():
            raise table.error(int(wrong.argmax()), column, problem)
    pollutants, sectors, units = (np.array(table.text(name)) for name in ("POLLUTANT", "SECTOR", "UNIT"))
    for column, texts in (("POLLUTANT", pollutants), ("SECTOR", sectors)):
        if (wrong := texts == "").any():
            raise table.error(int(wrong.argmax()), column, "needs a name")
    contents = Contents("EMEP text", [])
    for name in dict.fromkeys(pollutants.tolist()):
        rows = np.flatnonzero(pollutants == name)
        unit = str(units[rows[0]])
        if (wrong := units[rows] != unit).any():
            raise table.error(rows[wrong.argmax()], "UNIT", f"differs from the {unit} of the rows above")
        labels, category = np.unique(sectors[rows], return_inverse=True)
        values = partial(_of_year, years[rows], amounts[rows])
        layout = SourceList(
            source, lon[rows], lat[rows], np.zeros(len(rows), bool), category, len(labels), values
        )
        parts = tuple(
            Part(re.sub(r"^N\d\d ", "", label)) for label in labels.tolist()
        )  # N14 is the code list
        records = tuple(
            Record(path, year, cftime.datetime(year, 1, 1, calendar="standard"))
            for year in np.unique(years[rows]).astype(int).tolist()
        )
        unit += "/yr" * is_amount(unit)
        contents.variables.append(
            Variable(name, name, unit, records, layout, parts, period="year", convention=EMEP)
        )
    return contents


def _of_year(years: Array, amounts: Array, _: OpenFile, name: str, record: Record) -> Array:
    return np.ma.asarray(np.where(years == record.index, amounts, 0.0))


def _axis(table: Table, name: str) -> tuple[tuple[float, ...], Array]:
    """The cells' edges, over EMEP's domain and whatever lies beyond it, and each row's centre."""
    centres, (low, high) = table.numbers(name), _DOMAIN[name]
    cells = np.clip(centres, -360, 360) * _CELLS_PER_DEGREE
    wrong = (np.abs(cells % 1 - 0.5) > 0.01) | (np.abs(centres) > (90 if name == "LATITUDE" else 180))
    if wrong.any():
        raise table.error(
            int(wrong.argmax()), name, "is not the centre of one of EMEP's cells of 0.1 degrees"
        )
    first, last = (
        min(low * _CELLS_PER_DEGREE, cells.min() // 1),
        max(high * _CELLS_PER_DEGREE, cells.max() // 1 + 1),
    )
    return tuple((np.arange(first, last + 1) / _CELLS_PER_DEGREE).tolist()), centres
