"""Recognises a case's input files by their content, so that a resume notices an edit and allows a move."""

import glob
import hashlib
import os
from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import Any

from rtm.config.case import Case
from rtm.core.notes import Notes

Digests = dict[str, dict[str, str]]  # by setting, then by the file's name

_WEATHER = "meteorology.files"
_NOT_READ = (_WEATHER, "output.directory", "data_folder")  # a resume knows the weather by its values
_PIECE_BYTES, _PIECES = 2**16, 16  # a larger file is sampled at this many places
_NETCDF_STARTS = (b"CDF", b"\x89HDF")
_NO_DATA = (".json", ".yaml", ".html", ".log", ".out", ".md")
_GRIDDED = "netcdf-"


def file_digests(case: Case) -> Digests:
    paths: dict[str, list[str]] = {}
    for key, pattern in _paths(case.model_dump(mode="json", by_alias=True), ""):
        paths.setdefault(key, []).extend(_matching(pattern))
    return {key: digests for key in paths if (digests := _by_name(paths[key]))}


def weather_digests(paths: Iterable[str]) -> Digests:
    """For a finished run, whose weather is not opened again."""
    return {_WEATHER: digests} if (digests := _by_name(paths)) else {}


def compare_finished(old: Digests, case: Case) -> tuple[list[str], list[str]]:
    """As `compare_files`. A finished run's inputs may have been deleted since, but none may be replaced."""
    new = file_digests(case)
    if _WEATHER in old and case.meteorology:
        paths = [path for pattern in case.meteorology.files for path in _matching(pattern)]
        new |= weather_digests([path for path in paths if os.path.basename(path) in old[_WEATHER]] or paths)
    same, changes = [], []
    for key, before in old.items():
        now = new.get(key, {})
        if not (gone := [name for name, digest in before.items() if digest not in now.values()]):
            same.append(key)
        elif set(now.values()) - set(before.values()):
            changes.append(f"{key}: {', '.join(gone[:5])} has changed since the run was made")
    return same, changes


def compare_files(old: Digests, new: Digests, notes: Notes) -> tuple[list[str], list[str]]:
    """The settings that name the same files as before, wherever those are now; and the changes to refuse.

    A longer run may need more files, or NetCDF files with more times in them, so those only draw a warning.
    """
    same, changes = [], []
    for key, before in old.items():
        now = new.get(key, {})
        if set(before.values()) <= set(now.values()):
            same.append(key)
        if added := [name for name in now if name not in before and now[name] not in before.values()]:
            notes.warn(f"{key}: has files that the run did not begin with: {', '.join(added[:5])}.")
        for name, digest in before.items():
            if digest in now.values():
                continue
            change = f"{key}: {name} {'has changed' if name in now else 'was left out'} since the checkpoint"
            if digest.startswith(_GRIDDED):
                notes.warn(f"{change}. What the run has already read of it stays as it was.")
            else:
                changes.append(change)
    return same, changes


def _paths(value: Any, key: str) -> Iterator[tuple[str, str]]:
    """A resolved case has absolute paths. A list of them counts as one setting."""
    if key in _NOT_READ:
        return
    if isinstance(value, str) and os.path.isabs(value):
        yield key, value
    elif isinstance(value, dict):
        for part, item in value.items():
            yield from _paths(item, f"{key}.{part}".lstrip("."))
    elif isinstance(value, list):
        for index, item in enumerate(value):
            yield from _paths(item, key if isinstance(item, str) else f"{key}.{index}")


def _matching(pattern: str) -> list[str]:
    """Of a folder, such as a parent run's, the data files."""
    if os.path.isdir(pattern):
        names = sorted(name for name in os.listdir(pattern) if not name.endswith(_NO_DATA) and name[0] != ".")
        return [os.path.join(pattern, name) for name in names]
    return [pattern] if os.path.exists(pattern) else sorted(glob.glob(pattern, recursive=True))


def _by_name(paths: Iterable[str]) -> dict[str, str]:
    digests: dict[str, str] = {}
    for path in paths:
        with suppress(OSError):  # a folder; a file that cannot be read is its reader's to report
            digest, name = _digest(path), os.path.basename(path)
            digests[f"{name} ({len(digests) + 1})" if name in digests else name] = digest
    return digests


def _digest(path: str) -> str:
    size = os.path.getsize(path)
    digest = hashlib.sha256(str(size).encode())
    with open(path, "rb") as file:
        gridded = file.read(4).startswith(_NETCDF_STARTS)
        for offset in range(0, size, max(_PIECE_BYTES, size // _PIECES) if gridded else _PIECE_BYTES):
            file.seek(offset)
            digest.update(file.read(_PIECE_BYTES))
    return _GRIDDED * gridded + digest.hexdigest()[:16]
