"""Files that are whole whenever they are visible, however the run ends."""

import os
import shutil
import time
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import netCDF4
import numpy as np

from rtm.compute.arrays import Array
from rtm.outputs.table import Column, Layout

_COPY_SHARE = 0.002  # of the wall time may go to publishing a growing file between checkpoints
_CHUNK_VALUES = 16384  # where the layout does not say


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A hidden path to write, which takes the place of `path` once it is safely on disk."""
    partial = path.with_name(f".{path.name}.{uuid.uuid4().hex[:8]}.partial")
    try:
        yield partial
        _move_into_place(partial, path)
    finally:
        with suppress(OSError):
            partial.unlink(missing_ok=True)


def flush_behind(path: Path) -> None:
    """Have the system start to store what was written, and free the memory of what it has stored."""
    if hasattr(os, "posix_fadvise"):
        with suppress(OSError), open(path, "rb") as file:
            os.posix_fadvise(file.fileno(), 0, 0, os.POSIX_FADV_DONTNEED)


def _move_into_place(source: Path, path: Path) -> None:
    with open(source, "rb+") as file:
        os.fsync(file.fileno())
    os.replace(source, path)
    with suppress(OSError):  # so that a lost node cannot keep a checkpoint and lose the output before it
        folder = os.open(path.parent, os.O_RDONLY)
        try:
            os.fsync(folder)
        finally:
            os.close(folder)


class GrowingFile:
    """A NetCDF file that gains records.

    HDF5 may not survive a kill during a write, so records go to a hidden file, and what users see
    is a copy of it that is replaced in one move.
    """

    def __init__(self, path: Path, layout: Layout, keep_until: float | None = None) -> None:
        """With `keep_until` [s after the start], carry on from the visible file's records up to that time."""
        self.path = path
        self._working = path.with_name(f".{path.name}.working")
        self._working.unlink(missing_ok=True)
        self._next_copy = 0.0
        self._dataset = create(self._working, layout)
        if keep_until is not None and path.exists():
            self._carry_over(layout, keep_until)

    @property
    def dataset(self) -> Any:
        if not self._dataset.isopen():
            self._dataset = _without_caches(netCDF4.Dataset(self._working, "a"))
        return self._dataset

    def released(self) -> Path:
        """The hidden file, closed so that it can be copied, or written by another library."""
        if self._dataset.isopen():
            self._dataset.close()
        return self._working

    def length(self, dimension: str = "time") -> int:
        return len(self.dataset.dimensions[dimension])

    def append(self, records: dict[str, Any], dimension: str = "time") -> None:
        first = self.length(dimension)
        for name, values in records.items():
            self.dataset[name][first : first + len(values)] = values

    def publish(self, only_if_cheap: bool = False) -> None:
        began = time.monotonic()
        if only_if_cheap and began < self._next_copy:
            return
        with replacing(self.path) as partial:
            shutil.copyfile(self.released(), partial)
        self._next_copy = began + (time.monotonic() - began) / _COPY_SHARE

    def close(self) -> None:
        _move_into_place(self.released(), self.path)

    def abandon(self) -> None:
        """Leave the visible file as it is."""
        with suppress(RuntimeError, OSError):
            self.released()
        self._working.unlink(missing_ok=True)

    def _carry_over(self, layout: Layout, until: float) -> None:
        with netCDF4.Dataset(self.path) as old:
            old.set_auto_mask(False)
            clocks = {"time": "time", "sample": "track_time"}
            kept = {
                axis: int(np.sum(old[name][:] <= until))
                for axis, name in clocks.items()
                if name in old.variables
            }
            for name, column in layout.columns.items():
                if column.values is None:
                    new = self.dataset[name]
                    count, at_once = kept[column.dimensions[0]], new.chunking()[0]
                    for first in range(0, count, at_once):
                        records = slice(first, min(first + at_once, count))
                        for part in np.ndindex(new.shape[1:-3]):  # a large field goes piece by piece
                            new[(records, *part)] = _earlier(old, new, (records, *part))


def _earlier(old: Any, new: Any, index: tuple[Any, ...]) -> Any:
    """Records of a variable, in a file that an earlier release may have written."""
    if new.name not in old.variables:
        return np.full((index[0].stop - index[0].start, *new.shape[len(index) :]), np.nan)
    values = old[new.name][index]
    if new.dimensions[-1] == "process":
        return by_process(values, list(old["process"][:]), list(new.group()["process"][:]))
    return values


def by_process(values: Array, stored: list[str], wanted: list[str]) -> Array:
    """Budgets [..., process] in today's order. A process that is new has booked nothing."""
    nothing = np.zeros(values.shape[:-1])
    return np.stack([values[..., stored.index(name)] if name in stored else nothing for name in wanted], -1)


def create(path: Path, layout: Layout) -> Any:
    dataset = netCDF4.Dataset(path, "w")
    dataset.setncatts(layout.attributes)
    for name, size in layout.sizes.items():
        dataset.createDimension(name, size)
    fixed = {}
    for name, column in layout.columns.items():
        if column.dtype == "object":
            fixed[name] = _define_labels(dataset, name, column)
        elif column.values is not None:
            dataset.createVariable(name, column.dtype, column.dimensions)
            fixed[name] = column.values
        else:
            record = [layout.sizes[dimension] or 1 for dimension in column.dimensions[1:]]
            chunks = column.chunks or (int(np.clip(_CHUNK_VALUES // np.prod(record), 1, 256)), *record)
            dataset.createVariable(
                name, column.dtype, column.dimensions, "zlib", complevel=1, shuffle=True, chunksizes=chunks
            )
        dataset[name].setncatts(column.attributes)
    for name, values in fixed.items():  # last, since each write after a definition goes over the whole header
        dataset[name][...] = values
    return _without_caches(dataset)


def _define_labels(dataset: Any, name: str, column: Column) -> Array:
    """As characters, which CF allows for names and which xarray turns back into strings. Returns those."""
    assert column.values is not None
    encoded = np.array([label.encode() for label in column.values], "S")
    dataset.createDimension(f"{name}_length", encoded.itemsize)
    variable = dataset.createVariable(name, "S1", (*column.dimensions, f"{name}_length"))
    variable.setncattr("_Encoding", "utf-8")
    return encoded.view("S1").reshape(len(encoded), encoded.itemsize)


def _without_caches(dataset: Any) -> Any:
    """HDF5 would otherwise hold up to 16 MB of finished chunks for each variable."""
    for variable in dataset.variables.values():
        variable.set_var_chunk_cache(size=2**18)
    return dataset
