"""Finds the table in a text by its content: the separator, the header and the data rows."""

import csv
import re
from collections.abc import Sequence
from itertools import zip_longest
from pathlib import Path

from rtm.core.errors import InputError
from rtm.core.notes import Notes, python_warnings
from rtm.core.text import read_text
from rtm.inputs.tables import cells
from rtm.inputs.tables.table import Table

SAMPLE_LINES = 400  # the header must lie within these
_SEPARATORS = ("\t", ";", ",", "|", " ")  # in order of preference; " " is any run of spaces
_COMMENT = re.compile(r"\s*(#(?!N/A|DIV/|VALUE|NUM|REF|NAME)|%|//|```)")
_NUMBERED = re.compile(r"\s*#\d")
_SUMMARY = re.compile(r"(grand )?(total|sum|mean|average)s?:?", re.I)
_SPACED_CELL = re.compile(r'"[^"]*"|(?:[^\s(\[]|\([^)]*\)|\[[^\]]*\])+(?: ?\([^)]*\)| ?\[[^\]]*\])?')


def read_table(path: Path | str, notes: Notes | None = None, *, lenient: bool = False) -> Table:
    """Read the table in a file. `lenient` drops a cut-off last row, as loggers leave one."""
    return parse_table(read_text(path).split("\n"), Path(path), notes or python_warnings(), lenient=lenient)


def parse_table(
    lines: Sequence[str], path: Path, notes: Notes, *, lenient: bool = False, header_at: int | None = None
) -> Table:
    """Find the table in `lines`. A format that knows its header's index gives `header_at`."""
    used = [i for i in range(header_at or 0, len(lines)) if lines[i].strip(' \t,;|"\x1a\x00')]
    if not used:
        raise InputError(f"{path} is empty: it needs a row of column names and rows of values.")
    sample = [lines[i] for i in used[:SAMPLE_LINES]]
    separator = find_separator([x for x in sample if not _COMMENT.match(x) or _NUMBERED.match(x)][-40:])
    comments = _comments(lines, used, separator)
    rows = [
        split_row(_uncommented(lines[i]) if i in comments else lines[i], separator)
        for i in used[:SAMPLE_LINES]
    ]
    if header_at is None:
        header, units, first = _find_header(rows, [i in comments for i in used[:SAMPLE_LINES]])
    else:
        header, units, first = 0, None, 1
    if first >= len(used):
        raise InputError(f"{path} has no rows of values below its column names.")

    labels = list(rows[header]) if header is not None else []
    if separator == " " and labels and _date_then_clock(rows[first], len(labels)):
        labels.insert(1, "clock")
    header_line = sample[header] if header is not None else None
    body = [i for i in used[first:] if lines[i] != header_line and i not in comments]
    if not body:
        raise InputError(f"{path} has no rows of values below its column names.")
    top = used[first if header is None else header]
    for i in sorted(i for i in comments if i > top)[:SAMPLE_LINES]:
        row = split_row(_uncommented(lines[i]), separator)
        if len(row) == len(rows[first]) and any(map(cells.is_value, row)):
            notes.warn(
                f"{path}, line {i + 1}: rows that start with {lines[i].lstrip()[0]} are comments, and were left "
                "out. If the sign is part of a name, put the name in double quotes."
            )
            break
    if len(body) > 1 and lines[body[-1]].strip(separator + ' "').lower() == "end":
        body.pop()
    while len(body) > 1 and _is_summary(split_row(lines[body[-1]], separator)):
        notes.warn(f"{path}, line {body.pop() + 1}: a row of totals was left out.")
    text = [lines[i] for i in body]
    if separator == " " or any('"' in line for line in text):
        text, joiner = ["\t".join(split_row(line, separator)) for line in text], "\t"
    else:
        joiner = separator
    preamble = list(lines[:top])
    table = Table(path, labels, text, [i + 1 for i in body], joiner, preamble, notes)
    if units is not None:
        table.set_units(rows[units])
    table.find_decimal_mark(comma_by_default=separator == ";")
    table.check_widths(lenient=lenient, extra_cells=header_at is not None)
    return table


def turned_table(rows: Sequence[Sequence[str]], path: Path, preamble: list[str], notes: Notes) -> Table:
    """The table of a file that has its names down the first column, and a record in each other."""
    labels, *records = zip_longest(*rows, fillvalue="")
    used = [j for j, record in enumerate(records) if any(record)]
    if not used:
        raise InputError(f"{path} has no columns of values beside its row names.")
    text = ["\t".join(records[j]) for j in used]
    table = Table(path, list(labels), text, [j + 2 for j in used], "\t", preamble, notes)
    table.turned = True
    table.find_decimal_mark(comma_by_default=True)
    return table


def split_row(line: str, separator: str) -> list[str]:
    """The stripped cells of one line."""
    if separator == " ":
        if not any(mark in line for mark in '"(['):
            return line.split()
        return [cell.strip('"') for cell in _SPACED_CELL.findall(line)]
    if '"' in line:
        try:
            row = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
            return [cell.strip().replace("\t", " ") for cell in row]
        except csv.Error:
            pass  # not quoting after all; the cells are judged as they stand
    return [cell.strip() for cell in line.split(separator)]


def find_separator(lines: Sequence[str]) -> str:
    """The separator that leaves most of the text in cells that are numbers or dates."""

    def score(separator: str) -> int:
        rows = (split_row(line, separator) for line in lines)
        return sum(
            len(re.sub(r"\W", "", cell))
            for row in rows
            if len(row) > 1
            for cell in row
            if cells.is_value(cell)
        )

    scores = {separator: score(separator) for separator in _SEPARATORS}
    for separator in _SEPARATORS[:-1]:  # spaces also split names, so they must win clearly
        throughout = sum(separator in line for line in lines) * 2 > len(lines)
        rivals = max(scores[other] for other in _SEPARATORS[:-1])
        if throughout and scores[separator] >= max(0.9 * rivals, 0.5 * scores[" "]):
            return separator
    best = max(scores, key=lambda separator: scores[separator])
    return best if scores[best] else next((s for s in ";,\t" if any(s in x for x in lines)), "\t")


def _comments(lines: Sequence[str], used: list[int], separator: str) -> set[int]:
    """The lines that are comments. `#2 Boiler` is a name, where it starts a whole row in a column of names."""
    comments = {i for i in used if _COMMENT.match(lines[i])}
    numbered = {i: split_row(lines[i], separator) for i in comments if _NUMBERED.match(lines[i])}
    if not numbered:
        return comments
    others = [split_row(lines[i], separator) for i in used[:SAMPLE_LINES] if i not in comments]
    valued = [row for row in others if any(map(cells.is_value, row))]
    if valued and all(cells.is_value(row[0]) for row in valued[len(valued) // 2 :]):
        return comments
    widths = {len(row) for row in others[-40:]}
    return comments - {
        i for i, row in numbered.items() if len(row) in widths and any(map(cells.is_value, row[1:]))
    }


def _uncommented(line: str) -> str:
    return _COMMENT.sub("", line, count=1)


def _find_header(rows: list[list[str]], comment: list[bool]) -> tuple[int | None, int | None, int]:
    """The indices of the names, of the units and of the first data row."""
    filled = [sum(map(bool, row)) for row in rows]
    valued = [0 if comment[i] else sum(map(cells.is_value, row)) for i, row in enumerate(rows)]
    wide = [i for i, count in enumerate(valued) if count and 2 * count >= max(valued)]
    if not wide:  # a table of words only
        top = next(i for i in range(len(rows)) if filled[i] == max(filled))
        return top, None, top + 1
    body = [rows[i] for i in wide[len(wide) // 2 :]][:30]
    width = max(map(len, body))
    columns = [j for j in range(width) if _mostly(body, j, moments=False)]
    anchor = next((j for j in columns if _mostly(body, j, moments=True)), min(columns, default=0))

    def share(i: int) -> float:
        """The share of row i's would-be values that are values."""
        given = [rows[i][j] for j in columns if j < len(rows[i]) and not cells.is_missing(rows[i][j])]
        return sum(map(cells.is_value, given)) / max(len(given), 1)

    def is_data(i: int) -> bool:
        at = rows[i][anchor] if anchor < len(rows[i]) else ""
        return not comment[i] and 2 * len(rows[i]) > width and cells.is_value(at) and share(i) == 1

    first = next((i for i in range(len(rows)) if is_data(i)), wide[0])
    # A data row with a bad cell must be reported as that, and not become the header.
    while first > 1 and valued[first - 1] and share(first - 1) >= 0.5:
        above = first - 2
        if filled[above] < filled[first - 1] or len(rows[above]) > len(rows[first - 1]) + 1:
            break
        first -= 1
    needed = max(1, 0.6 * max(filled[i] for i in wide[len(wide) // 2 :]))
    above_data = range(first - 1, max(first - 5, -1), -1)
    for i in above_data:
        given = [cell for cell in rows[i] if cell]
        mostly_units = given and 3 * sum(map(cells.is_unit, given)) >= 2 * len(given)
        if mostly_units and i and not comment[i - 1] and filled[i - 1] >= max(needed, len(rows[i]) - 1):
            return i - 1, i, first
    named = [i for i in above_data if filled[i] >= needed and abs(len(rows[i]) - width) <= 1]
    named += [i for i in above_data if filled[i] >= needed and not comment[i]]
    return (named[0] if named else None), None, first


def _mostly(rows: list[list[str]], column: int, *, moments: bool) -> bool:
    given = [row[column] for row in rows if column < len(row) and not cells.is_missing(row[column])]
    return 2 * sum(map(cells.is_moment if moments else cells.is_value, given)) > len(given)


def _date_then_clock(row: list[str], names: int) -> bool:
    """Whether spaces have split a date from its time, which share one column name."""
    return len(row) == names + 1 and bool(cells.DATE.match(row[0]) and cells.CLOCK.fullmatch(row[1]))


def _is_summary(row: list[str]) -> bool:
    return bool(_SUMMARY.fullmatch(next((c for c in row if c and not cells.is_value(c)), "")))
