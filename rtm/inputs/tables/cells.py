"""What one cell of a table holds: a number, a date, a unit, nothing, or text."""

import re
import unicodedata
from collections.abc import Iterable

FILL_VALUES = (-999.0, -999.9, -999.99, -9999.0, -9999.9, -99999.0, -999999.0, -9999999.0)
MISSING = frozenset(
    [
        "",
        "-",
        "--",
        "---",
        "nan",
        "na",
        "n/a",
        "n.a.",
        "#n/a",
        "<na>",
        "null",
        "none",
        "missing",
        "no data",
        "nodata",
    ]
)
CLOCK = re.compile(r"\d{1,2}:\d\d(:\d\d([.,]\d+)?)?\s*([ap]m|z|[+-]\d\d:?(\d\d)?)?", re.I)
DATE = re.compile(
    r"\d{1,4}([-/.])\d{1,2}\1\d{1,4}(?![\d.])|\d{8}[T_ ]\d|\d{4}\u5e74\d"
    r"|(\d{4}|\d{1,2})(st|nd|rd|th|\.)?[-/ ]?[^\W\d_]{3,9}\.?[-/ ,]*\d{2,4}"
    r"|([a-z]{3,9},? )?(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\.? \d{1,2}\w*,? \d{4}"
    r"|(mon|tue|wed|thu|fri|sat|sun)[a-z]*,? \d{1,2} ",
    re.I,
)
_NUMBER = re.compile(r"[-+\u2212]?(\d+([ .,'\xa0\u202f]\d{3})*[.,]?\d*|[.,]\d+)([eEdD][-+]?\d+)?")
_EITHER_MARK = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")  # 1,234 or 1.234
_WRITTEN_WITH = {
    ".": re.compile(r"[-+]?(\d*(\.\d*)?([eEdD][-+]?\d+)?|[1-9]\d{0,2}([, ']\d{3})+(\.\d*)?)"),
    ",": re.compile(r"[-+]?(\d*(,\d*)?([eEdD][-+]?\d+)?|[1-9]\d{0,2}([. ']\d{3})+(,\d*)?)"),
}
_UNIT_WORD = re.compile(
    r"[num\u03bck]?g|[nuck\u03bcm]?m|s|sec|min|h|d|[hk]?Pa|mbar|K|deg\w*|\u00b0\w?|%|pp[mbt]v?|[num\u03bc]gm|#|cc"
    r"|[num\u03bck]?mol|molec(ules?)?|W|t|yr|year|day|UTC|TS|RN|none|unitless|east|west|north|south|[NSEW]",
    re.I,
)
_LABEL = re.compile(r"(.*?)\s*(?:\((.*)\)|\[(.*)\])\s*")


def is_missing(cell: str) -> bool:
    """Whether the cell says that there is no value."""
    return cell.strip().lower() in MISSING


def is_moment(cell: str) -> bool:
    """Whether the cell looks like a date or a time of day."""
    return bool(CLOCK.fullmatch(cell) or (DATE.match(cell) and not re.search(r"[;\t|]", cell)))


def is_value(cell: str) -> bool:
    """Whether the cell is a number, a date or a time, and nothing more."""
    if _NUMBER.fullmatch(cell):
        return True
    return is_moment(cell) and not re.search(r",[^ ]*[,.]|,[^ \d]", cell)


def is_unit(cell: str) -> bool:
    """Whether the cell looks like a unit, as in a row of units below the column names."""
    if cell in ("-", "1") or (cell[:1] in "([" and cell[-1:] in ")]"):
        return True
    words = re.findall(r"[^\W\d_]+|[%#\u00b0]\w?", unicodedata.normalize("NFKC", cell))
    return bool(words) and all(_UNIT_WORD.fullmatch(word) for word in words)


def split_label(label: str) -> tuple[str, str | None]:
    """Split a heading such as `production (cm-3 s-1)` or `O3 [ppb]` into name and unit."""
    label = (
        label.translate({0xFF08: "(", 0xFF09: ")", 0xFF3B: "[", 0xFF3D: "]"}).strip().removeprefix("#")
        or label
    )
    match = _LABEL.fullmatch(label)
    if not match or not match[1]:
        return label, None
    return match[1], (match[2] or match[3] or "").strip() or None


def name_key(name: str) -> str:
    """A column name without what people vary: case, spaces, hyphens and underscores."""
    return re.sub(r"[\s_\-]+", "", unicodedata.normalize("NFKC", name)).casefold()


def decimal_marks(cells: Iterable[str]) -> set[str]:
    """The decimal marks that these cells prove to be in use (1,234 proves nothing)."""
    marks: set[str] = set()
    for cell in map(_plain, cells):
        if ("," in cell or "." in cell) and not _EITHER_MARK.fullmatch(cell):
            fitting = [mark for mark, form in _WRITTEN_WITH.items() if form.fullmatch(cell)]
            marks.update(fitting if len(cell) > 1 else [])
    return marks


def to_number(cell: str, marks: set[str]) -> float:
    """Read one cell, given the decimal marks of its table; the ValueError says what is wrong."""
    text = _plain(cell)
    if text.lower().lstrip("+-") in ("inf", "infinity"):
        return float(text)
    fitting = [mark for mark, form in _WRITTEN_WITH.items() if form.fullmatch(text)]
    if not fitting or not re.match(r"[-+]?[.,]?\d", text):
        raise ValueError("is not a number")
    mark = fitting[0]
    if _EITHER_MARK.fullmatch(text):
        if len(marks) == 1:
            (mark,) = marks
        elif marks and "," in text:  # a column of text with points among decimal commas
            mark = ","
        elif marks or "," in text:
            raise ValueError(
                "may have a decimal mark or a thousands separator; write it without the latter, "
                "and with a decimal point"
            )
    digits = re.sub(rf"[^-+\deEdD{mark}]", "", text)
    return float(digits.translate(str.maketrans(",dD", ".ee")))


def _plain(cell: str) -> str:
    if not cell.isascii():
        cell = unicodedata.normalize("NFKC", cell).replace("\u2212", "-")
    return cell.strip()
