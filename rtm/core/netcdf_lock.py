"""The NetCDF library crashes if two threads enter it at once, so they take turns. It also locks its files."""

import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress

import netCDF4

NEEDS_LOCKS = (
    "the file system has no locks, and the NetCDF library insists on them. Set HDF5_USE_FILE_LOCKING=FALSE before "
    "Python starts, or import rtm before netCDF4."
)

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


def locking_problem(path: os.PathLike[str] | str) -> str:
    """Why a sound file may not have opened, since the library reports that as it does damage. Else empty."""
    with suppress(OSError, ImportError), open(path, "rb") as file:
        import fcntl

        try:
            fcntl.flock(file, fcntl.LOCK_SH | fcntl.LOCK_NB)
        except BlockingIOError:
            return "another program has it open for writing. Close it there, or wait until it is written."
        except OSError:
            return f"it is damaged, or else {NEEDS_LOCKS}"
    return ""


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
