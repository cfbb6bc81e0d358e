"""Finding, opening and reading NetCDF files, with errors that name the file and the cause."""

import glob
import math
import os
from collections.abc import Iterable
from datetime import UTC, datetime
from pathlib import Path
from typing import Any, BinaryIO

import cftime
import netCDF4
import numpy as np

from rtm.compute.arrays import Array
from rtm.core.errors import InputError, Problems
from rtm.core.netcdf_lock import Dataset, locking_problem

_CLASSIC = (b"CDF\x01", b"CDF\x02", b"CDF\x05")
_HDF5 = b"\x89HDF"
_OTHER_KINDS = {
    b"GRIB": "is GRIB; download it as NetCDF or convert it (grib_to_netcdf)",
    b"PK\x03\x04": "is a zip archive; unzip it and name the files inside",
    b"\x1f\x8b": "is compressed with gzip; unpack it",
    b"version https://git-lfs": "is a Git LFS pointer; fetch the file itself",
}
_BYTES_OF_TYPE = {1: 1, 2: 1, 3: 2, 4: 4, 5: 4, 6: 8, 7: 1, 8: 2, 9: 4, 10: 8, 11: 8}


def find_files(patterns: Iterable[str | Path] | str | Path, key: str) -> list[Path]:
    """The files that paths, glob patterns or folders name, each once; `key` is the setting."""
    found: dict[Path, Path] = {}
    problems = Problems()
    for pattern in [patterns] if isinstance(patterns, str | Path) else patterns:
        files = _matching(str(pattern))
        if not files:
            problems.add(f"{key}: no file matches {pattern}. Check the path.")
        for file in files:
            found.setdefault(file.resolve(), file)
    problems.raise_if_any()
    return list(found.values())


def _matching(pattern: str) -> list[Path]:
    if os.path.exists(pattern):
        matches = [pattern]
    else:
        matches = glob.glob(pattern, recursive=True) or glob.glob(pattern.replace("[", "[[]"))
    if len(matches) == 1 and os.path.isdir(matches[0]):
        matches = glob.glob(os.path.join(glob.escape(matches[0]), "*"))
    return sorted(Path(match) for match in matches if not os.path.isdir(match))


def _first_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            return file.read(32)
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}).") from None


def is_netcdf(path: str | Path) -> bool:
    """Whether the file begins as a NetCDF file does."""
    return _first_bytes(Path(path)).startswith((*_CLASSIC, _HDF5))


def open_netcdf(path: str | Path) -> netCDF4.Dataset:
    """Open a file for reading; one that is empty, truncated or of another kind is refused."""
    path = Path(path)
    start = _first_bytes(path)
    if not start:
        raise InputError(f"{path}: the file is empty. Copy or make it again.")
    for magic, advice in _OTHER_KINDS.items():
        if start.startswith(magic):
            raise InputError(f"{path}: not a NetCDF file. It {advice}.")
    if start.startswith(_CLASSIC):
        _refuse_truncated_classic(path)
    try:
        # An absolute path, so that the library never takes a name for a URL.
        return Dataset(str(path.absolute()))
    except (OSError, RuntimeError, UnicodeError, AttributeError):
        if start.startswith((*_CLASSIC, _HDF5)):
            cause = locking_problem(path) or "the file is truncated or damaged. Copy it again."
            raise InputError(f"{path}: {cause}") from None
        raise InputError(f"{path}: not a NetCDF file. Check the path or pattern.") from None


def _refuse_truncated_classic(path: Path) -> None:
    """The library reads zeros past the end of a classic file, so compare size and header."""
    size = path.stat().st_size
    try:
        with path.open("rb") as file:
            expected = _ClassicHeader(file).file_size()
    except (EOFError, LookupError, OSError, ValueError):
        raise InputError(f"{path}: the header is truncated or damaged. Copy it again.") from None
    if size < expected:
        raise InputError(f"{path}: the file is truncated ({size:,} of {expected:,} bytes). Copy it again.")


class _ClassicHeader:
    """Walks the header of a CDF-1, CDF-2 or CDF-5 file (NetCDF file format specification)."""

    def __init__(self, file: BinaryIO) -> None:
        self._file = file
        version = file.read(4)[3]
        self._count_bytes = 8 if version == 5 else 4
        self._offset_bytes = 4 if version == 1 else 8

    def _integer(self, width: int | None = None) -> int:
        width = width or self._count_bytes
        raw = self._file.read(width)
        if len(raw) < width:
            raise EOFError
        return int.from_bytes(raw, "big")

    def _skip(self, size: int) -> None:
        self._file.seek(size + -size % 4, 1)

    def _named_items(self) -> Iterable[None]:
        self._integer(4)  # the list's tag
        for _ in range(self._integer()):
            self._skip(self._integer())
            yield None

    def _skip_attributes(self) -> None:
        for _ in self._named_items():
            width = _BYTES_OF_TYPE[self._integer(4)]
            self._skip(width * self._integer())

    def file_size(self) -> int:
        records = self._integer()
        if records == 256**self._count_bytes - 1:  # streamed: the count follows from the size
            records = 0
        lengths = [self._integer() for _ in self._named_items()]
        self._skip_attributes()
        ends, in_record = [0], []
        for _ in self._named_items():
            shape = [lengths[self._integer()] for _ in range(self._integer())]
            self._skip_attributes()
            size = _BYTES_OF_TYPE[self._integer(4)] * math.prod(n for n in shape if n)
            self._integer()  # a stored size, which overflows for large variables
            end = self._integer(self._offset_bytes) + size
            if shape and shape[0] == 0:
                in_record.append((end, size))
            else:
                ends.append(end)
        stride = sum(size + (-size % 4 if len(in_record) > 1 else 0) for _, size in in_record)
        return max(ends + [end + (records - 1) * stride for end, _ in in_record if records])


def attribute(owner: Any, name: str, default: Any = None) -> Any:
    """An attribute of a file or variable; text loses its padding."""
    if name not in owner.ncattrs():
        return default
    value = owner.getncattr(name)
    return value.strip(" \t\n\0") if isinstance(value, str) else value


def number_attributes(dataset: Any, *names: str) -> list[float]:
    """Global attributes that must be there, as numbers."""
    values = [np.ravel(attribute(dataset, name, "")) for name in names]
    bad = [
        name
        for name, value in zip(names, values, strict=True)
        if value.size != 1 or value.dtype.kind not in "fiu" or not np.isfinite(value[0])
    ]
    if bad:
        raise InputError(
            f"{dataset.filepath()}: the global attributes {', '.join(bad)} are missing or are not numbers. "
            "Keep the global attributes when trimming a file."
        )
    return [float(str(value[0])) for value in values]  # by way of text, so that float32 0.1 stays 0.1


def label(variable: Any) -> str:
    """`path: variable NAME`, to begin a message with."""
    return f"{variable.group().filepath()}: variable {variable.name}"


def read_raw(variable: Any, index: Any = Ellipsis) -> Any:
    """Values as the library gives them; a damaged block is bad input."""
    try:
        return variable[index]
    except (OSError, RuntimeError) as error:
        raise InputError(
            f"{label(variable)} cannot be read ({error}). The file is damaged; copy it again."
        ) from None
    except (TypeError, ValueError) as error:
        raise InputError(
            f"{label(variable)} cannot be unpacked ({error}). Its scale, offset and valid range must be numbers."
        ) from None


def read_values(variable: Any, index: Any = Ellipsis) -> Array:
    """Unpacked values in float64, with NaN where the file marks them as missing."""
    values = read_raw(variable, index)
    try:
        return np.asarray(np.ma.filled(np.ma.asarray(values, dtype=np.float64), np.nan))
    except (TypeError, ValueError):
        raise InputError(f"{label(variable)} holds text where numbers are needed.") from None


def cf_dates(variable: Any, like: Any = None) -> list[cftime.datetime]:
    """The dates of a CF time variable in its own calendar; bounds take their units from `like`."""
    owner = variable if like is None else like
    units = str(attribute(owner, "units", ""))
    calendar = str(attribute(owner, "calendar", "standard")).lower()
    values = read_values(variable).ravel()
    if not np.isfinite(values).all():
        raise InputError(f"{label(variable)} has missing times. The file may be unfinished.")
    unit, _, origin = units.partition(" since ")
    months = {"month": 1, "year": 12}.get(unit.lower().rstrip("s"))
    try:
        if months and calendar != "360_day":
            start: Any = cftime.num2date(0, f"days since {origin}", calendar)
            return [_add_months(start, value * months) for value in values]
        return list(np.ravel(cftime.num2date(values, units, calendar)))
    except (ValueError, OverflowError, TypeError, KeyError) as error:
        raise InputError(
            f"{label(variable)} has units {units!r} and calendar {calendar!r}, which give no "
            f"dates ({error}). Times need units such as 'hours since 2020-01-01'."
        ) from None


def _add_months(start: cftime.datetime, months: float) -> cftime.datetime:
    def later(count: int) -> Any:
        years, month = divmod(start.month - 1 + count, 12)
        return start.replace(year=start.year + years, month=month + 1)

    whole = math.floor(months)
    return later(whole) + (later(whole + 1) - later(whole)) * (months - whole)


def posix_times(variable: Any, like: Any = None) -> list[float]:
    """A CF time variable as seconds since 1970, to the nearest second, by date and clock time."""
    times = []
    for date in cf_dates(variable, like):
        try:
            day = datetime(date.year, date.month, date.day, date.hour, date.minute, tzinfo=UTC)
        except ValueError:
            raise InputError(
                f"{label(variable)} holds {date} ({date.calendar} calendar), which is no real date."
            ) from None
        times.append(day.timestamp() + round(date.second + date.microsecond * 1e-6))
    return times
