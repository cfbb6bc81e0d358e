"""A table's series, with what its other columns and its titles say of them: units, flags, intervals and place."""

import re
from collections import Counter
from collections.abc import Collection, Sequence
from itertools import accumulate

import numpy as np

from rtm.compute.arrays import Array
from rtm.core.errors import InputError
from rtm.core.units import convert, parse_unit
from rtm.inputs.observations.conditions import bare_unit, conditions_in
from rtm.inputs.observations.flags import BAD_WORDS, blank_flagged
from rtm.inputs.observations.record import ReadOptions, Series
from rtm.inputs.tables import Table, Times, cells, hemispheres
from rtm.inputs.tables.layout import split_row
from rtm.inputs.tables.time_columns import stamp_in

# Columns about another one, which their name begins with, or which stands to their left.
_UNIT = re.compile(r"(.*?)units?(?:ofmeasure(?:ment)?)?")
_FLAG = re.compile(r"(.*?)(?:(validity|(?:is)?valid)(?:flag)?|(?:qc|qa|quality)?flags?|status|qc|quality)")
_STATUS_AND_UNIT = re.compile(r"[A-Z]\*? (\S+)(?: \(.*)?")  # UK-AIR's `V ugm-3 (BAM)`
_UNIT_IN_NAME = re.compile(r"[_ ](pp[mbt]v?|[mun]g_?m_?3|[mun\u00b5\u03bc]g ?(?:/ ?m[3\u00b3]|m-3))$", re.I)
_TITLES = {
    "name": r"(site|station)(name)?", "lon": r"(site|station)?(lon|long|longitude)",
    "lat": r"(site|station)?lat(itude)?", "altitude": r"(site|station)?(altitude|elevation)",
}  # fmt: skip


def key_of(name: str) -> str:
    return cells.name_key(name).replace(".", "")


def numeric_columns(table: Table, taken: Collection[int]) -> list[int]:
    """Of the columns not taken, those that hold mostly numbers, and are no units or flags."""
    found = []
    for j, key in enumerate(map(key_of, table.names)):
        if j not in taken and not _UNIT.fullmatch(key) and not _FLAG.fullmatch(key):
            sample = _given(table.text(j, slice(200))) or _given(table.text(j))[:200]
            letters = hemispheres.letters_of(table.names[j])
            sided = letters and sample and hemispheres.degrees_in(sample[0], letters) is not None
            if sided or 2 * sum(cells.is_value(c) and not cells.is_moment(c) for c in sample) >= len(sample):
                found.append(j)
    return found


def read_series(table: Table, columns: Sequence[int], options: ReadOptions) -> list[Series]:
    """The columns' values, each in one unit."""
    titles = "\n".join(table.preamble)
    in_title = re.search(r"\bunits?\b[^=:\n]*[=:] *([^\s,;\"]+)", titles, re.I)
    of_file = conditions_in(titles)
    found = []
    for j, values in zip(columns, read_values(table, columns, options).T, strict=True):
        in_name = _UNIT_IN_NAME.search(table.names[j])
        unit = table.units[j] if _is_unit(table.units[j]) else in_name and in_name[1]
        unit = unit and re.sub(r"(?i)^([mun]g)_?m_?3$", r"\1/m3", unit)
        by_row = units_of_rows(table, j, columns) if unit is None else []
        given = Counter(cell for cell, value in zip(by_row, values, strict=False) if cell and value == value)
        if given:
            unit = given.most_common(1)[0][0]
            for other in set(given) - {unit}:
                rows = np.array(by_row) == other
                try:
                    values[rows] = convert(values[rows], bare_unit(other), bare_unit(unit))
                except InputError:
                    raise table.error(
                        int(rows.argmax()), j, f"is in {other}, and other rows in {unit}"
                    ) from None
        unit = unit or (in_title[1] if in_title and _is_unit(in_title[1]) else table.units[j])
        if hemispheres.letters_of(table.names[j]):
            unit = "degrees"  # the table has counted them east and north
        found.append(Series(values, unit, conditions=conditions_in(table.names[j], unit, of_file)))
    return found


def read_values(table: Table, columns: Sequence[int], options: ReadOptions) -> Array:
    """[row, column], without fill values, and with the flags applied."""
    values = blank_fill(table.matrix(columns, missing=True), table)
    invalid = np.zeros(values.shape, bool)
    placing = [bool(hemispheres.letters_of(table.names[j])) for j in columns]
    for flag, flagged in _columns_about(table, _FLAG, columns).items():
        invalid |= np.outer(_invalid_rows(table, flag), np.isin(columns, flagged) & ~np.array(placing, bool))
    blank_flagged(values, invalid, table.path, options)
    return values


def units_of_rows(table: Table, column: int, columns: Sequence[int]) -> list[str]:
    """What a column of units gives for each row of one of the `columns`; empty if there is none."""
    for j, described in _columns_about(table, _UNIT, columns).items():
        if column in described and not hemispheres.letters_of(table.names[column]):
            return table.text(j)
    for j, described in _columns_about(table, _FLAG, columns).items():
        if column in described and key_of(table.names[j]).endswith("status"):
            found = {cell: _STATUS_AND_UNIT.fullmatch(cell) for cell in set(table.text(j))}
            return [match[1] if (match := found[cell]) else "" for cell in table.text(j)]
    return []


def blank_fill(values: Array, table: Table) -> Array:
    negative = values <= max(cells.FILL_VALUES)
    negative[negative] = np.isin(values[negative], cells.FILL_VALUES)
    if negative.any():
        table.notes.warn(f"{table.path}: values such as {values[negative][0]:g} count as missing.")
        values[negative] = np.nan
    return values


def time_bounds(table: Table, times: Times, options: ReadOptions) -> Array | None:
    """From a column of end times, or else from what the table says that its times mark."""
    for j, label in enumerate(table.labels):
        first = table.text(j, slice(1))[0]
        if j not in times.columns and stamp_in(label) == "end" and cells.is_moment(first):
            ends = table.time_axis(j, options).values
            if cells.CLOCK.fullmatch(first):  # 23:00 to 00:00
                ends = np.where(ends <= times.values, ends + np.timedelta64(1, "D"), ends)
            if (ends < times.values).any():
                raise table.error(int(np.argmax(ends < times.values)), j, "is before the row's start")
            return np.column_stack([times.values, ends])
    return times.bounds()


def stations_in_titles(table: Table) -> dict[str, list[str]]:
    """`name`, `lon`, `lat` and `altitude` for each column, from lines such as `Latitude,,51.5,,53.2`."""
    found: dict[str, list[str]] = {}
    for line in table.preamble:
        row = split_row(re.sub(r"^[#%\s]*([^,;\t:=]+)[:=]", r"\1\t", line), max("\t,;", key=line.count))
        row = [*row[0].split("\t"), *row[1:]]
        key = key_of(cells.split_label(row[0])[0]) if row[0] else "site" * (len(row) > 2 and not row[1])
        kind = next((kind for kind, pattern in _TITLES.items() if re.fullmatch(pattern, key)), None)
        if kind and any(row[1:]):
            given = [cell.strip() for cell in row[1:]] + [""] * len(table.labels)
            if kind != "name":
                given = [_number_in_title(cell, row[0]) for cell in given]
            first = next(filter(None, given), "")
            found[kind] = list(accumulate([first, *given], lambda left, cell: str(cell or left)))
    return {kind: row for kind, row in found.items() if row[0]}


def _number_in_title(cell: str, label: str) -> str:
    letters = hemispheres.letters_of(label)
    if letters and (sided := hemispheres.degrees_in(cell, letters)) is not None:
        return str(sided)
    match = re.fullmatch(r"([-+]?\d+(?:[.,]\d+)?) ?(?:m|\u00b0|deg\w*)?(?: a\.?s\.?l\.?)?", cell)
    sign = -1 if letters and hemispheres.counts_backwards(label, letters) else 1
    value = float(match[1].replace(",", ".")) if match else None
    return "" if value is None else str(-abs(value) if sign < 0 else value)


def _columns_about(table: Table, pattern: re.Pattern[str], columns: Sequence[int]) -> dict[int, list[int]]:
    """Each column of units or of flags, and those of the `columns` that it describes."""
    keys = list(map(key_of, table.names))
    found = {}
    for j, key in enumerate(keys):
        if match := pattern.fullmatch(key):
            if match[1]:
                found[j] = [k for k in columns if keys[k] == match[1]] or [
                    k for k in columns if key_of(re.split(r"[_ ]", table.names[k])[0]) == match[1]
                ]  # `O3_flag` beside `O3_ppb`
            elif keys.count(key) > 1:
                found[j] = [k for k in columns if k < j and key not in keys[k:j]][-1:]
            else:
                found[j] = list(columns)
    return found


def _invalid_rows(table: Table, column: int) -> Array:
    text, match = table.text(column), _FLAG.fullmatch(key_of(table.names[column]))
    marks = set(text)
    bad = {mark for mark in marks if BAD_WORDS.search(mark)}
    if match and match[2]:  # the EEA's -1 and -99, or a plain no
        bad |= {mark for mark in marks if re.fullmatch(r"-\d+(\.0)?|0(\.0)?|false|f|no?", mark, re.I)}
    elif key_of(table.names[column]).endswith("status"):
        bad |= {mark for mark in marks if mark == "S" or mark.startswith("S ")}  # UK-AIR's suspect
    elif len(marks - bad) > 1:
        table.notes.warn(
            f"{table.path}: it does not say what the values of {table.names[column]!r} mean, so they remove nothing. "
            "A column headed `valid`, with 0 for the bad rows and 1 for the others, would."
        )
    return np.array([mark in bad for mark in text])


def _given(text: list[str]) -> list[str]:
    return [cell for cell in text if not cells.is_missing(cell)]


def _is_unit(text: str | None) -> bool:
    """Not so `Hourly measured`."""
    try:
        return bool(text and (cells.is_unit(text) or parse_unit(bare_unit(text))))
    except InputError:
        return False
