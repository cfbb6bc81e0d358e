"""Notices when a NetCDF file is replaced between a run's checks and the reading of its records."""

import os
import zlib
from pathlib import Path
from typing import Any, NamedTuple

import netCDF4
import numpy as np

from rtm.core.errors import InputError
from rtm.inputs.netcdf import attribute, open_netcdf, read_raw

_CLOCKS = ("Times", "TFLAG", "mtime", "valid_time", "time", "XTIME")
_PIECE_BYTES, _PIECES = 2**15, 16  # a file is sampled at this many places


class _Seen(NamedTuple):
    stamp: tuple[int, ...]  # what the file system says; a copy of the same file changes it too
    content: tuple[int, int]  # size and checksum
    times: list[str]


class CheckedFiles:
    """A file may be touched, copied again or given more records, but not changed."""

    def __init__(self) -> None:
        self._seen: dict[Path, _Seen] = {}

    def remember(self, path: Path, dataset: Any) -> None:
        if path not in self._seen:
            self._seen[path] = _look_at(path, dataset)

    def open(self, path: Path) -> netCDF4.Dataset:
        """A file that is not yet remembered is remembered as it is now."""
        dataset = open_netcdf(path)
        self.remember(path, dataset)
        before = self._seen[path]
        if _stamp(path) != before.stamp:
            now, known = _look_at(path, dataset), len(before.times)
            has_grown = 0 < known < len(now.times) and now.times[:known] == before.times
            if not has_grown and (now.content, now.times) != (before.content, before.times):
                dataset.close()
                raise InputError(
                    f"{path}: has been replaced or edited since the run checked it"
                    f"{', and holds other times' * (now.times != before.times)}. "
                    "Put the file back, or start the run again."
                )
            self._seen[path] = now
        return dataset


def _stamp(path: Path) -> tuple[int, ...]:
    status = os.stat(path)
    return status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns


def _look_at(path: Path, dataset: Any) -> _Seen:
    stamp, size, checksum = _stamp(path), path.stat().st_size, 0
    with path.open("rb") as file:
        for offset in range(0, size, max(_PIECE_BYTES, size // _PIECES)):
            file.seek(offset)
            checksum = zlib.crc32(file.read(_PIECE_BYTES), checksum)
    times = []
    for clock in [dataset[name] for name in _CLOCKS if name in dataset.variables][:1]:
        clock.set_auto_chartostring(False)
        records, unit = np.atleast_1d(np.ma.getdata(read_raw(clock))).tolist(), attribute(clock, "units")
        times = [f"{record} {unit}" for record in records]
    return _Seen(stamp, (size, checksum), times)
