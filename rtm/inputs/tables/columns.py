"""The columns of a table, read on request as text or as numbers."""

import io
import re
from collections.abc import Sequence
from itertools import compress
from pathlib import Path

import numpy as np

from rtm.compute.arrays import Array
from rtm.core.errors import InputError, suggestion
from rtm.core.notes import Notes
from rtm.inputs.tables import cells, hemispheres

BULK_CELLS = 200_000  # above this, pandas' parser repays its import
_SIDE_IN_NAME = re.compile(
    r"^(lon|long|longitude|lat|latitude)[ _]+(deg[ _]?)?([nsew]|north|south|east|west)$", re.I
)
_CODE = re.compile(r"(?:^|[ _])(?:code|id|name|site|station|sector|version)$", re.I)
_GROUPED = re.compile(r"\d,\d{3}[.,]\d")


class Columns:
    """Rows of text with named columns. A column is given by its name or by its index."""

    def __init__(
        self,
        path: Path,
        labels: list[str],
        rows: list[str],
        lines: list[int],
        separator: str,
        preamble: list[str],
        notes: Notes,
    ) -> None:
        self.path = path
        self.notes = notes
        self.has_header = bool(labels)
        self.labels = labels or [str(j + 1) for j in range(rows[0].count(separator) + 1)]
        while len(self.labels) > 1 and not self.labels[-1]:
            self.labels.pop()
        self.names = [_SIDE_IN_NAME.sub(r"\1", cells.split_label(label)[0]) for label in self.labels]
        self.units = [cells.split_label(label)[1] for label in self.labels]
        self.lines = lines  # of each row in the file, from 1
        self.preamble = preamble  # the lines above the header
        self.decimal_marks = {"."}
        self.turned = False  # whether the rows were the file's columns
        self._rows = rows
        self._separator = separator
        self._spare: Array | None = None  # each row's cells beyond the columns, once counted

    def __len__(self) -> int:
        return len(self._rows)

    def find(self, *names: str) -> int | None:
        """The index of the first of these columns that exists, whatever its case and spacing."""
        for name in names:
            for known in (self.labels, self.names):
                exact = [j for j, other in enumerate(known) if other == name.strip()]
                key = cells.name_key(name)
                found = exact or [j for j, other in enumerate(known) if cells.name_key(other) == key]
                if len(found) > 1:
                    places = " and ".join(str(j + 1) for j in found[:3])
                    raise InputError(
                        f"{self.path}: columns {places} are all named {name!r}; rename or remove one."
                    )
                if found:
                    return found[0]
        return None

    def index(self, column: str | int) -> int:
        """The index of a column that must exist."""
        found = column if isinstance(column, int) else self.find(column)
        if found is None:
            if not self.has_header:
                raise InputError(f"{self.path} has no row of column names; add one with {column!r}.")
            raise InputError(f"{self.path} has no column {column!r}. {suggestion(str(column), self.names)}")
        if found >= len(self.labels):
            raise InputError(f"{self.path}: column {found + 1} has no heading.")
        return found

    def unit(self, column: str | int) -> str | None:
        """The unit in the column's heading or in the row of units, as it is written."""
        return self.units[self.index(column)]

    def text(self, column: str | int, rows: slice = slice(None)) -> list[str]:
        """The stripped cells of a column."""
        j, separator = self.index(column), self._separator
        after = len(self.labels) - j
        if self._spare is not None and after < j:  # quicker from the right
            cut = zip(self._rows[rows], self._spare[rows].tolist(), strict=True)
            return [row.rsplit(separator, after + n)[1].strip() if after + n > 0 else "" for row, n in cut]
        split = (row.split(separator, j + 1) for row in self._rows[rows])
        return [row[j].strip() if j < len(row) else "" for row in split]

    def numbers(self, column: str | int, *, missing: bool = False) -> Array:
        """A column of finite numbers. With `missing`, empty cells and `n/a` become NaN."""
        return self.matrix([column], missing=missing)[:, 0]

    def matrix(self, columns: Sequence[str | int], *, missing: bool = False) -> Array:
        """Several columns of numbers, as [row, column]. Longitudes count east, and latitudes north."""
        indices = [self.index(column) for column in columns]
        in_bulk = len(indices) > 1 and len(self) * len(indices) > BULK_CELLS
        parsed = self._parse_in_bulk(indices) if in_bulk else {}
        values = np.empty((len(self), len(indices)), order="F")
        for k, j in enumerate(indices):
            if letters := hemispheres.letters_of(self.names[j]):
                values[:, k] = self._degrees(j, letters)
            else:
                values[:, k] = parsed.pop(j) if j in parsed else self._parse(j, self.text(j))
        if missing and np.isinf(values).any():
            self.notes.warn(f"{self.path}: {np.isinf(values).sum()} infinite values count as missing.")
            values[np.isinf(values)] = np.nan
        if not missing and not np.isfinite(values).all():
            row, k = np.argwhere(~np.isfinite(values))[0]
            raise self.error(row, indices[k], "is not a finite number; fill it in or remove the row")
        return values

    def error(self, row: int, column: str | int, problem: str) -> InputError:
        """An error that names the file, line, column and value of a cell."""
        j = self.index(column)
        (cell,) = self.text(j, slice(row, row + 1))
        shown = repr(cell[:60]) if cell else "the empty cell"
        across, down = ("column", "row") if self.turned else ("line", "column")
        place = f"{across} {self.lines[row]}, {down} {self.names[j] or j + 1!r}"
        return InputError(f"{self.path}, {place}: {shown} {problem}.")

    def keep(self, rows: Array) -> None:
        """Drop every row but these."""
        self._rows = list(compress(self._rows, rows))
        self.lines = list(compress(self.lines, rows))
        self._spare = None

    def set_units(self, row: list[str]) -> None:
        """Take units from a row of them, where the headings give none."""
        for j, cell in enumerate(row[: len(self.units)]):
            unit = cell[1:-1] if cell[:1] in ("(", "[") else cell
            self.units[j] = self.units[j] or (unit if unit not in ("", "-") else None)

    def find_decimal_mark(self, *, comma_by_default: bool) -> None:
        """Learn the decimal mark from rows spread over the table."""
        sample = self._rows[:: max(1, len(self) * len(self.labels) // 20_000)]
        codes = {j for j, name in enumerate(self.names) if _CODE.search(name)}  # `2.50` proves nothing there
        found = [
            cell for row in sample for j, cell in enumerate(row.split(self._separator)) if j not in codes
        ]
        if not any("," in cell for cell in found):
            found = found[:200]
        self.decimal_marks = cells.decimal_marks(found)
        if not self.decimal_marks and comma_by_default and any("," in cell for cell in found):
            self.decimal_marks = {","}
        elif comma_by_default and self.decimal_marks == {"."} and not any(map(_GROUPED.search, found)):
            self.decimal_marks = set()  # points in one column do not make thousands of another's 1,234

    def check_widths(self, *, lenient: bool, extra_cells: bool) -> None:
        """Refuse rows whose cells cannot be matched with the columns."""
        width, separator = len(self.labels), self._separator
        counts = np.array([row.count(separator) + 1 for row in self._rows])
        usual = min(width, int(np.ceil(np.median(counts))))
        if lenient and len(self) > 1 and counts[-1] < usual:
            self.notes.warn(f"{self.path}, line {self.lines.pop()}: a cut-off last row was left out.")
            self._rows.pop()
            counts = counts[:-1]
        self._spare = counts - width
        wrong = list(np.flatnonzero(counts < usual)) if not extra_cells else []
        if not extra_cells:
            longer = np.flatnonzero(counts > width)
            tail = separator + " "
            wrong += [i for i in longer if self._rows[i].rstrip(tail).count(separator) >= width]
        if wrong:
            i = min(wrong)
            cause = "cut short" if counts[i] < width else "split at a decimal or unquoted comma"
            raise InputError(
                f"{self.path}, line {self.lines[i]} has {counts[i]} cells, but the table has "
                f"{width} columns. Is the row {cause}?"
            )

    def _degrees(self, j: int, letters: str) -> Array:
        text = self.text(j)
        sided = {cell: hemispheres.degrees_in(cell, letters) for cell in set(text)}
        values = self._parse(j, [cell if sided[cell] is None else "" for cell in text])
        if hemispheres.counts_backwards(f"{self.labels[j]} {self.units[j] or ''}", letters):
            given = values > cells.FILL_VALUES[0]
            if (values[given] < 0).any() and not (values[given] > 0).any():
                problem = f"is negative under a heading that says {letters[1]}; remove the signs or that word"
                raise self.error(int(np.argmax(given & (values < 0))), j, problem)
            values[given] *= -1
        return np.array(
            [value if sided[cell] is None else sided[cell] for cell, value in zip(text, values, strict=True)]
        )

    def _parse(self, j: int, text: list[str]) -> Array:
        if "," not in self.decimal_marks and "_" not in "".join(text):
            try:
                return np.array([float(cell or "nan") for cell in text])
            except ValueError:
                pass  # another spelling, or a bad cell: find out one by one
        marks = cells.decimal_marks(text[:2000]) or self.decimal_marks
        values = np.full(len(text), np.nan)
        for i, cell in enumerate(text):
            if not cells.is_missing(cell):
                try:
                    values[i] = cells.to_number(cell, marks)
                except ValueError as problem:
                    raise self.error(i, j, str(problem)) from None
        return values

    def _parse_in_bulk(self, indices: list[int]) -> dict[int, Array]:
        """The columns that hold plain numbers only; the others are left to `_parse`."""
        import pandas as pd

        parts: dict[int, list[Array]] = {j: [] for j in indices}
        step = max(1, 4_000_000 // len(self.labels))
        for start in range(0, len(self), step):
            try:
                frame = pd.read_csv(
                    io.BytesIO("\n".join(self._rows[start : start + step]).encode()),
                    sep=self._separator,
                    decimal="," if self.decimal_marks == {","} else ".",
                    header=None,
                    usecols=sorted(set(indices)),
                    quoting=3,
                    skip_blank_lines=False,
                    low_memory=False,
                    na_values=sorted(cells.MISSING),
                )
            except ValueError:
                return {}
            for j in list(parts):
                if frame[j].dtype.kind in "fi":
                    parts[j].append(frame[j].to_numpy(float))
                else:
                    del parts[j]
        return {j: np.concatenate(part) for j, part in parts.items()}
