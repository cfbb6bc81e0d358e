"""Exports of TSI's Aerosol Instrument Manager, for the SMPS, the APS and the OPS, in rows or in columns."""

import re
import unicodedata
from collections import Counter
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import numpy as np

from rtm.compute.arrays import Array
from rtm.core.errors import InputError
from rtm.inputs.observations import channels
from rtm.inputs.observations.channels import Quantity
from rtm.inputs.observations.record import ReadOptions, Record
from rtm.inputs.tables import Table, cells, parse_table
from rtm.inputs.tables.counted_times import after
from rtm.inputs.tables.layout import split_row, turned_table

_TABLE_START = re.compile(r'\s*"?(?:Sample #|Scan Number)\s*"?([\t;,|])', re.I)
START = (  # the table, below its settings or above its diameters
    r'\A(?=(?s:.*)^\s*"?(Sample #|Scan Number)\s*"?[\t;,|])'
    r"(?s:.*)(^\W*(Units|Weight|Sample File|AIM Version)\b|Diameter Midpoint)"
)
_EXPORT_START = re.compile(r"\W*(Sample File|AIM Version)", re.I)
_DIAMETER = r"\d+([.,]\d+)?([eE][-+]?\d+)?"
_MOMENTS = {"number": 0, "diameter": 1, "surface": 2, "volume": 3, "mass": 3}
_LENGTHS = {"n": 1.0, "u": 1e3, "\u03bc": 1e3, "m": 1e6, "c": 1e7}  # nm, by the prefix of "m"
_STATUS = ("Status Flag", "Instrument Errors", "Detector Status", "Classifier Errors", "Errors")
_ALL_IS_WELL = re.compile(r"[0 ]*|none|na|no errors?.*|.*normal.*", re.I)


def read(lines: list[str], path: Path, options: ReadOptions) -> list[Record]:
    """One record for each export, of which a file may hold several, end to end."""
    marks = [i for i, line in enumerate(lines) if not line[:1].isdigit()]
    headers = [i for i in marks if _TABLE_START.match(lines[i])]
    starts = [0]
    for previous, header in pairwise(headers):
        between = (i for i in marks if previous < i < header and _EXPORT_START.match(lines[i]))
        if start := next(between, None):
            starts.append(start)
    return [
        _read_export([""] * start + lines[start:end], next(i for i in headers if i >= start), path, options)
        for start, end in pairwise([*starts, len(lines)])
    ]


def _read_export(lines: list[str], header: int, path: Path, options: ReadOptions) -> Record:
    separator = next(c for c in lines[header] if c in "\t;,|")
    pairs = (split_row(line, separator) for line in lines[:header] if line)
    settings = {row[0].lower(): row[1] for row in pairs if len(row) > 1}
    if cells.is_value([*split_row(lines[header], separator), ""][1]):
        rows = [split_row(line, separator) for line in lines[header:] if line.strip(" \t,;")]
        table = turned_table(rows, path, lines[:header], options.notes)
    else:
        table = parse_table(lines, path, options.notes, lenient=True, header_at=header)

    columns, diameter = _channels(table)
    values = table.matrix(columns, missing=True)
    aerodynamic = _column(table, "Aerodynamic Diameter")
    optical = settings.get("instrument model", "").startswith("333") or "refractive index applied" in settings
    if aerodynamic is not None:
        table.notes.warn(f"{path}: the APS's first channel has no lower edge, and was left out.")
        diameter *= 1e3
        stated = set(table.text(aerodynamic)) - {""}
        quantity = channels.quantity_in(f"{stated.pop()} um2") if len(stated) == 1 else None
        if quantity is None or quantity.moment:
            raise InputError(f"{path}: export the APS data as dN/dlogDp or dN.")
        total, bounds = None, channels.even_bounds(diameter)
    elif optical:
        diameter *= 1e3
        bounds = _optical_bounds(table, settings, separator, columns)
        quantity, total = _weighting(table, settings, values, 1e3)
    else:
        per_decade = settings.get("channels/decade", "")
        bounds = channels.even_bounds(diameter, float(per_decade) if per_decade.isdecimal() else None)
        quantity, total = _weighting(table, settings, values, 1.0)
    record = Record(
        path, f"TSI AIM {settings.get('aim version', '')}".strip(), table.time_axis(None, options)
    )
    record.sizes = channels.make_sizes(path, diameter, values, quantity, bounds)
    record.sizes.total = total if quantity.moment == 0 else None
    record.sizes.kind = "aerodynamic" if aerodynamic is not None else "optical" if optical else "mobility"
    duration = _column(table, "Scan Up Time", "Scan Time", "DMA V Ramping Up")
    length = settings.get("sample length (s)") or settings.get("sample time", "")
    if duration is None and length.isdecimal():
        record.time_bounds = replace(record.times, stamp="start", length=float(length)).bounds()
    elif duration is None:
        record.time_bounds = record.times.bounds()
    else:
        repeats = _column(table, "Scans Per Sample")
        seconds = table.numbers(duration, missing=True) * (
            1 if repeats is None else table.numbers(repeats, missing=True)
        )
        starts = record.times.values
        record.time_bounds = np.column_stack([starts, after(starts, np.nan_to_num(seconds), 1)])
    _report_status(table)
    return record


def _column(table: Table, *starts: str) -> int | None:
    lowered = tuple(start.lower() for start in starts)
    return next((j for j, label in enumerate(table.labels) if label.lower().startswith(lowered)), None)


def _channels(table: Table) -> tuple[list[int], Array]:
    """The first rising run of headings that are numbers; raw counts may follow as a second."""
    columns: list[int] = []
    diameters: list[float] = []
    for j, label in enumerate(table.labels):
        if re.fullmatch(_DIAMETER, label):
            diameter = float(label.replace(",", "."))
            if columns and diameter <= diameters[-1]:
                break
            if columns and j > columns[-1] + 1:
                raise InputError(
                    f"{table.path}: {table.labels[j - 1]!r} stands among the diameters. Export the file again."
                )
            columns.append(j)
            diameters.append(diameter)
    if len(columns) < 2:
        raise InputError(
            f"{table.path} is an AIM export with no size channels. Export it again with the "
            "distribution's data selected."
        )
    beside = [j for j in (columns[0] - 1, columns[-1] + 1) if 0 <= j < len(table.labels)]
    numeric = [j for j in beside if any(map(cells.is_value, table.text(j, slice(200))))]
    damaged = [j for j in numeric if not re.fullmatch(_DIAMETER, table.labels[j])]
    channels.check_neighbours(table.path, table.labels, columns, damaged)
    return columns, np.array(diameters)


def _optical_bounds(
    table: Table, settings: dict[str, str], separator: str, columns: list[int]
) -> Array | None:
    """The rows LB and UB stand above the channels, in um; a second pair is corrected for the refractive index."""
    suffix = " with RI" * settings.get("refractive index applied", "").lower().startswith("y")
    rows = [[cell for cell in split_row(line, separator) if cell] for line in table.preamble]
    edges = {
        row[0]: row[1:] for row in rows if row and all(re.fullmatch(_DIAMETER, cell) for cell in row[1:])
    }
    pair = [edges.get(name + suffix, []) for name in ("LB", "UB")]
    if any(len(row) != len(columns) for row in pair):
        table.notes.warn(f"{table.path} lacks the rows LB and UB, so the channels' edges are estimated.")
        return None
    return 1e3 * np.array([[float(cell.replace(",", ".")) for cell in row] for row in pair]).T


def _weighting(
    table: Table, settings: dict[str, str], values: Array, length: float
) -> tuple[Quantity, Array | None]:
    """What the values are, and their totals. Cumulative values and shares are undone in place.

    length: nm in the instrument's unit of diameter
    """
    path = table.path
    if "units" not in settings or "weight" not in settings:
        table.notes.warn(f"{path} lacks the lines `Units` and `Weight`; assumed dN/dlog10D.")
    units, weight = (
        settings.get("units", "dw/dlogDp").lower(),
        settings.get("weight", "number").lower().split(" ")[0],
    )
    column = _column(table, "Total Conc")
    total = None if column is None else table.numbers(column, missing=True)
    known = re.search(r"dlog|conc|d[wn]\b|cumul", units) and "count" not in units
    if weight not in _MOMENTS or not known or ("%" in units and total is None):
        raise InputError(
            f"{path} holds {units!r} weighted by {weight!r}, which gives no concentrations. "
            "Export it again with the units dW/dlogDp and the weight Number."
        )
    if "cum" in units:
        values[:] = np.where(np.isnan(values), np.nan, np.diff(np.nan_to_num(values), prepend=0))
    if "%" in units and total is not None:
        values *= total[:, None] / 100
    moment = _MOMENTS[weight]
    scale: float | Array = 1.0
    if weight == "mass":  # ug m-3 over g cm-3 is 1e9 nm3 cm-3
        density = _column(table, "Density", "Aerosol Density")
        if density is None:
            raise InputError(f"{path} holds mass but no density. Export it weighted by number.")
        scale = 1e9 / table.numbers(density)[:, None]
    elif moment:
        heading = "" if column is None else unicodedata.normalize("NFKC", table.labels[column])
        prefix = re.search(r"\((\w)m", heading)
        scale = (_LENGTHS.get(prefix[1], 1e3) if prefix else 1e6 if moment == 1 else length) ** moment
    if "/dd" in units:
        return Quantity(moment, "d", scale / length), total
    return Quantity(moment, "log" if "dlog" in units else "channel", scale), total


def _report_status(table: Table) -> None:
    columns = {_column(table, name) for name in _STATUS} - {None}
    counts = Counter(cell for j in columns if j is not None for cell in table.text(j))
    faults = [f"{n} with {text!r}" for text, n in counts.most_common() if not _ALL_IS_WELL.fullmatch(text)]
    if faults:
        table.notes.warn(
            f"{table.path}: of {len(table)} scans, the instrument marked {', '.join(faults[:3])}; all are kept."
        )
