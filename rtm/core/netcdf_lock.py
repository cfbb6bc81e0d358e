"""The NetCDF library crashes if two threads enter it at once, so they take turns."""

import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress

import netCDF4

_lock = threading.RLock()
_dropped: list[netCDF4.Dataset] = []

if hasattr(os, "register_at_fork"):  # so that no child is made halfway through another thread's turn
    os.register_at_fork(before=_lock.acquire, after_in_parent=_lock.release, after_in_child=_lock.release)


@contextmanager
def netcdf_lock() -> Iterator[None]:
    """Hold this around whatever reads or writes NetCDF, but never while waiting for a thread that does."""
    with _lock:
        while _dropped:
            with suppress(RuntimeError, OSError):
                _dropped.pop().close()
        yield


class Dataset(netCDF4.Dataset):
    """For a file that may be left open. The garbage collector would close it out of turn, from any thread."""

    __slots__ = ()  # so that `__dict__` still gives the file's attributes

    def __del__(self) -> None:
        if not self.isopen():
            return
        _dropped.append(self)
        if _lock.acquire(blocking=False):  # waiting here could be waiting for this very thread's caller
            with netcdf_lock():
                _lock.release()
