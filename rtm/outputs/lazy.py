"""Opens an output file lazily, so that its values stay those of the file as it was opened.

xarray's own reader keeps files open in the NetCDF library, which neither threads nor forks survive, and reopens
them by name, whatever has since taken that name. Here the library is left after each read.
"""

import io
import os
import sys
import threading
import weakref
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import h5py
import numpy as np
import xarray as xr
from xarray.backends import BackendArray, BackendEntrypoint
from xarray.core import indexing

from rtm.core.errors import InputError
from rtm.core.netcdf_lock import netcdf_lock

_MOST_HELD = 200  # open descriptors, of the 256 or 1024 that a process commonly may have
_held: set[int] = set()


class OutputBackend(BackendEntrypoint):
    def open_dataset(self, filename_or_obj: Any, *, drop_variables: Any = None) -> xr.Dataset:  # type: ignore[override]
        file = _File(Path(filename_or_obj).absolute())
        with netcdf_lock(), xr.open_dataset(file.path, engine="netcdf4", decode_cf=False) as raw:
            lazy, variables = h5py.is_hdf5(file.path), {}
            for name, variable in raw.variables.items():
                if lazy and name in raw.data_vars and {"time", "sample"} & set(variable.dims):
                    data = indexing.LazilyIndexedArray(_Values(file, str(name), variable))
                    variables[name] = xr.Variable(variable.dims, data, variable.attrs, variable.encoding)
                else:
                    variables[name] = variable.compute()
            dataset = xr.decode_cf(xr.Dataset(variables, attrs=raw.attrs), decode_timedelta=False)
            dataset.encoding = raw.encoding
        dataset.set_close(file.release)
        return dataset


class _File:
    """Holds a descriptor while there are some to spare, through which a file outlives its name."""

    def __init__(self, path: Path) -> None:
        self.path, self._identity, self._descriptor = path, _identity(path), -1
        if hasattr(os, "pread") and len(_held) < _MOST_HELD:
            self._descriptor = os.open(path, os.O_RDONLY)
            _held.add(self._descriptor)
            self._let_go = weakref.finalize(self, _close, self._descriptor)

    def __getstate__(self) -> dict[str, Any]:
        return {"path": self.path, "_identity": self._identity, "_descriptor": -1}

    def release(self) -> None:
        with netcdf_lock():
            if self._descriptor >= 0:
                self._descriptor = -1
                self._let_go()

    @contextmanager
    def opened(self) -> Iterator[h5py.File]:
        with netcdf_lock(), self._bytes() as stream, h5py.File(stream) as file:
            yield file

    def _bytes(self) -> Any:
        if self._descriptor >= 0 and _identity(self._descriptor) == self._identity:
            return _Reader(self._descriptor)
        with suppress(FileNotFoundError):
            stream = open(self.path, "rb")  # noqa: SIM115 - the caller closes it
            if _identity(stream.fileno()) == self._identity:
                return stream
            stream.close()
        raise InputError(
            f"{self.path}: has been replaced or removed since this dataset was opened, so its values are gone. "
            "Give each run its own `output`, or call `.load()` on a result that is to outlast its files."
        )


class _Reader(io.RawIOBase):
    """Keeps its own position, since forked processes share that of a descriptor."""

    def __init__(self, descriptor: int) -> None:
        self._descriptor, self._position = descriptor, 0

    def seek(self, offset: int, whence: int = 0) -> int:
        self._position = offset + (0, self._position, os.fstat(self._descriptor).st_size)[whence]
        return self._position

    def readinto(self, buffer: Any) -> int:
        content = os.pread(self._descriptor, len(buffer), self._position)
        memoryview(buffer).cast("B")[: len(content)] = content
        self._position += len(content)
        return len(content)


class _Values(BackendArray):
    def __init__(self, file: _File, name: str, like: xr.Variable) -> None:
        self._file, self._name, self.shape, self.dtype = file, name, like.shape, like.dtype

    def __getitem__(self, key: indexing.ExplicitIndexer) -> np.ndarray:
        return indexing.explicit_indexing_adapter(
            key, self.shape, indexing.IndexingSupport.OUTER_1VECTOR, self._read
        )

    def _read(self, key: tuple[Any, ...]) -> np.ndarray:
        try:
            with self._file.opened() as file:
                return np.asarray(file[self._name][key])
        except (OSError, KeyError) as error:
            raise InputError(f"{self._file.path}: '{self._name}' cannot be read ({error}).") from None


def _identity(file: Path | int) -> tuple[int, int, int]:
    status = os.stat(file)
    return status.st_ino, status.st_size, status.st_mtime_ns


def _close(descriptor: int) -> None:
    _held.discard(descriptor)
    os.close(descriptor)


def _forget_dask_threads() -> None:
    """They do not survive a fork, and a child would wait for them for ever."""
    if threaded := sys.modules.get("dask.threaded"):
        vars(threaded).update(default_pool=None, pools_lock=threading.Lock())
        threaded.pools.clear()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_forget_dask_threads)
