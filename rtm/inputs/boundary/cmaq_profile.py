"""CMAQ's profile files: the CSV of version 5.3 on, and the earlier `ic_profile` and `bc_profile` tables."""

import csv
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from rtm.compute.arrays import Array
from rtm.core.errors import InputError
from rtm.core.text import read_text
from rtm.core.units import convert
from rtm.inputs.boundary.geometry import OUTWARD, Profiles
from rtm.inputs.boundary.source import Moment, Quantity, Reader, Source, Vertical

_ASSUMED_TOP = 5000.0  # Pa
_HEADER = re.compile(r'^\s*"?VNAME"?\s*([,;\t])\s*"?UNITS', re.IGNORECASE | re.MULTILINE)
_SIZES = re.compile(r"^[ \t]*(\d+)[ \t]+(\d+)((?:[ \t]+[01]?\.\d*){2,})[ \t]*$", re.MULTILINE)
_NAMED_ROW = re.compile(r"""^\s*["']([^"']+)["'](.*)$""", re.MULTILINE)
_NOT_SPECIES = ("PRES", "ZH", "ZF", "WVEL")
# The older tables state no units: they follow from the names.
_UNITS_BY_NAME = {
    "NUM.+": "m-3",
    "SRF.+": "m2 m-3",
    "A.+[IJK]|ACORS|ASOIL|ASEACAT|ASEAS": "ug m-3",
    ".*": "ppmV",
}


@dataclass(eq=False)
class ProfileSource(Source):
    values: dict[str, Array] = field(kw_only=True)  # [column, layer]
    centres: Array = field(kw_only=True)

    @contextmanager
    def reading(self, time: Moment) -> Iterator[Reader]:
        yield lambda name, columns, layers=slice(None): self.values[name][columns, layers]

    def levels(self, read: Reader, columns: Array) -> Array:
        return self.centres


def is_cmaq_profile(text: str) -> bool:
    return bool(_HEADER.search(text) or (_SIZES.search(text[:2000]) and _NAMED_ROW.search(text)))


def read_cmaq_profile(path: Path) -> ProfileSource:
    text = read_text(path)
    if not is_cmaq_profile(text):
        cause = "is not a CMAQ profile, a NetCDF file or a profile in YAML" if text.strip() else "is empty"
        raise InputError(f"{path}: {cause}. See docs/boundaries.md for the files that rtm reads.")
    return _read_csv(path, text) if _HEADER.search(text) else _read_table(path, text)


def _read_csv(path: Path, text: str) -> ProfileSource:
    header = _HEADER.search(text)
    assert header is not None
    skipped, rows, units, layers = text.count("\n", 0, header.start()), {}, {}, 0
    for line, content in enumerate(text.split("\n")[skipped:], start=skipped + 1):
        try:
            (row,) = csv.reader([content], delimiter=header[1], skipinitialspace=True)
        except csv.Error as error:
            raise InputError(f"{path}, line {line}: is not a row of a table ({error}).") from None
        cells = [cell.strip() for cell in row]
        while cells and not cells[-1]:
            cells.pop()
        if not cells or cells[0].startswith("#"):
            continue
        if not layers:
            layers = max(len(cells) - 2, 1)
        elif cells[0] in rows:
            raise InputError(f"{path}, line {line}: {cells[0]} is given twice.")
        else:
            numbers = [cell.replace(",", ".") for cell in cells[2:]] if header[1] == ";" else cells[2:]
            rows[cells[0]], units[cells[0]] = _numbers(path, line, cells[0], numbers, layers)[None], cells[1]
    if "ZH" not in rows and "PRES" not in rows:
        raise InputError(f"{path}: has neither a row ZH nor a row PRES, so its layers cannot be placed.")
    name, unit = ("ZH", "m") if "ZH" in rows else ("PRES", "Pa")
    variables = {name: Quantity(unit) for name, unit in units.items() if name not in _NOT_SPECIES}
    if not variables:
        raise InputError(f"{path}: holds no species. The file may be truncated.")
    try:
        centres = convert(rows[name][0], units[name], unit)
    except InputError as error:
        raise InputError(f"{path}: {name}: {error}") from None
    vertical = Vertical("height" if name == "ZH" else "pressure", layers)
    return ProfileSource(
        "CMAQ profile (CSV)", str(path), Profiles(1), vertical, variables, values=rows, centres=centres
    )


def _read_table(path: Path, text: str) -> ProfileSource:
    sizes = _SIZES.search(text)
    assert sizes is not None
    layers, count, first = int(sizes[1]), int(sizes[2]), text.count("\n", 0, sizes.start()) + 1
    sigmas = _numbers(path, first, "the list of sigma levels", sizes[3].split(), layers + 1)
    blocks: dict[str, dict[str, Array]] = {}
    side = ""
    for line, content in enumerate(text.split("\n")[first:], start=first + 1):
        if content.strip().lower() in OUTWARD:
            side = content.strip().lower()
        elif row := _NAMED_ROW.match(content):
            name = row[1].strip()
            blocks.setdefault(side, {})[name] = _numbers(
                path, line, name, row[2].replace(",", " ").split(), layers
            )
    sides = list(OUTWARD) if side else [""]
    for side in sides:
        if len(blocks.get(side, ())) != count or blocks[side].keys() != blocks[sides[0]].keys():
            found = f"{len(blocks.get(side, ()))} species{side and f' for the {side} side'}"
            raise InputError(
                f"{path}: has {found}, where the same {count} are announced. It may be truncated."
            )
    values = {name: np.array([blocks[side][name] for side in sides]) for name in blocks[side]}
    variables = {
        name: Quantity(next(unit for pattern, unit in _UNITS_BY_NAME.items() if re.fullmatch(pattern, name)))
        for name in values
    }
    remark = (
        f"{path} states no units or top: read as ppmV and ug m-3, with sigma 0 at {_ASSUMED_TOP / 100:g} hPa."
    )
    return ProfileSource(
        f"CMAQ {'boundary' if side else 'initial'} profile",
        str(path),
        Profiles(len(sides)),
        Vertical("sigma", layers, _ASSUMED_TOP),
        variables,
        remarks=[remark],
        values=values,
        centres=(sigmas[1:] + sigmas[:-1]) / 2,
    )


def _numbers(path: Path, line: int, name: str, cells: list[str], count: int) -> Array:
    if len(cells) != count:
        raise InputError(
            f"{path}, line {line}: {name} has {len(cells)} values, not {count}. Is the file truncated?"
        )
    try:
        return np.array([float(cell.upper().replace("D", "E")) for cell in cells])
    except ValueError:
        raise InputError(f"{path}, line {line}: {name} has a value that is not a number.") from None
