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
from rtm.core.errors import InputError
from rtm.core.netcdf_lock import Dataset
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
            self._dataset = _without_caches(Dataset(self._working, "a"))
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
        with reading_earlier(self.path):
            old = netCDF4.Dataset(self.path)
        with old:
            old.set_auto_mask(False)
            clocks = {"time": "time", "sample": "track_time"}
            with reading_earlier(self.path):
                kept = {
                    axis: int(np.sum(old[name][:] <= until))
                    for axis, name in clocks.items()
                    if name in old.variables
                }
                places = {
                    name: positions(old[name][:], column.values)
                    for name, column in layout.columns.items()
                    if column.dtype == "object" and column.dimensions == (name,) and name in old.variables
                }
            for name, column in layout.columns.items():
                if column.values is None:
                    new = self.dataset[name]
                    count, at_once = kept[column.dimensions[0]], new.chunking()[0]
                    for first in range(0, count, at_once):
                        records = slice(first, min(first + at_once, count))
                        for part in np.ndindex(new.shape[1:-3]):  # a large field goes piece by piece
                            with reading_earlier(self.path):
                                values = _earlier(old, new, (records, *part), places)
                            new[(records, *part)] = values


@contextmanager
def reading_earlier(path: Path) -> Iterator[None]:
    try:
        yield
    except (OSError, RuntimeError) as error:
        cause = "may not be read" if isinstance(error, PermissionError) else "is truncated or damaged"
        raise InputError(
            f"Cannot resume: {path} {cause}. Restore it, or delete it to carry on without its earlier times."
        ) from None


def _earlier(old: Any, new: Any, index: tuple[Any, ...], places: dict[str, Array]) -> Array:
    """Records of a variable, in a file that an earlier release may have written with other names."""
    records, *part = index
    shape = (records.stop - records.start, *new.shape[len(index) :])
    if new.name not in old.variables:
        return np.full(shape, np.nan)
    part = [
        places[axis][i] if axis in places else i for axis, i in zip(new.dimensions[1:], part, strict=False)
    ]
    if -1 in part:
        return np.zeros(shape)
    values = old[new.name][(records, *part)]
    for axis, name in enumerate(new.dimensions[len(index) :], start=1):
        values = rearranged(values, places[name], axis) if name in places else values
    return values


def positions(stored: Any, wanted: Any) -> Array:
    """Where each wanted name is among the stored ones; -1 for one that is new."""
    known = {name: place for place, name in enumerate(stored)}
    return np.array([known.get(name, -1) for name in wanted], int)


def rearranged(values: Array, places: Array, axis: int = -1) -> Array:
    """Stored values in today's order along an axis, with zeros for what is new."""
    if np.array_equal(places, np.arange(values.shape[axis])):
        return values
    widths = [(0, 0)] * values.ndim
    widths[axis] = (0, 1)
    return np.pad(values, widths).take(places, axis)


def create(path: Path, layout: Layout) -> Any:
    dataset = Dataset(path, "w")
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
