"""The run's directory: who may write in it, and the record of the run."""

import itertools
import json
import os
import re
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import netCDF4
import numpy as np
import yaml

from rtm.config.case import Case
from rtm.core.clock import to_datetime
from rtm.core.errors import InputError
from rtm.core.netcdf_lock import NEEDS_LOCKS, netcdf_lock
from rtm.core.notes import Notes
from rtm.outputs.files import reading_earlier, replacing

# Only these are ever removed; anything else in the directory is the user's.
_CHECKPOINTS, _GROWING = "restart/checkpoint_*.nc", ("budget.nc", "sites.nc", "means.nc")
_RESULTS = ("fields_????-??-??.nc", *_GROWING, "box.nc")
EVALUATION_FILES = (
    *(f"{name}.csv" for name in ("scores", "pairs", "event_days", "event_scores", "ranking")),
    *(f"{name}_*.png" for name in ("time_series", "daily_cycle", "size_distribution", "banana", "ranking")),
    "scatter.png",
    "bias_map.png",
)
SCORES = tuple(f"evaluation/{name}" for name in EVALUATION_FILES)  # a report would show them as the new run's
_DERIVED = ("report.html", "failed-cell.*", "failed-rank-*/failed-cell.*", *SCORES)
_LEFTOVERS = (".*.partial", ".*.working", "restart/.*.partial")


@contextmanager
def locked(directory: Path, notes: Notes) -> Iterator[None]:
    """Hold the directory against a second run. The system frees the lock however this process ends."""
    try:
        directory.mkdir(parents=True, exist_ok=True)
        descriptor = os.open(directory / ".lock", os.O_CREAT | os.O_RDWR, 0o666)
    except OSError as error:
        raise InputError(
            f"{directory}: cannot write there ({error.strerror}). Choose another --output."
        ) from None
    owner = os.getpid()
    try:
        _lock(descriptor, directory, notes)
        yield
    finally:
        if os.getpid() == owner:  # a worker that was forked meanwhile would otherwise keep the lock
            with suppress(OSError, ImportError):
                import fcntl

                fcntl.flock(descriptor, fcntl.LOCK_UN)
        os.close(descriptor)


def _lock(descriptor: int, directory: Path, notes: Notes) -> None:
    try:
        import fcntl

        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        raise InputError(
            f"{directory} is in use by another run, or by a Simulation that was not closed. Wait for it to end, "
            "or choose another --output."
        ) from None
    except (OSError, ImportError):
        notes.warn(f"{directory}: the file system has no locks, so a second run there would go unnoticed.")
        _refuse_hdf5_locks(directory)


def _refuse_hdf5_locks(directory: Path) -> None:
    """Importing rtm turns them off, unless the library was loaded first or the user has asked for them."""
    trial = directory / f".trial.{os.getpid()}.partial"
    try:
        with netcdf_lock():
            netCDF4.Dataset(trial, "w").close()
    except OSError:
        raise InputError(f"{directory}: {NEEDS_LOCKS}") from None
    finally:
        trial.unlink(missing_ok=True)


def has_results(directory: Path) -> bool:
    return any(any(directory.glob(pattern)) for pattern in (*_RESULTS, _CHECKPOINTS, "run.json"))


def refuse_existing(directory: Path, advice: str) -> None:
    if has_results(directory):
        raise InputError(f"{directory} already holds a result. {advice}, or choose another --output.")


def check_readable(directory: Path, time: float) -> None:
    """The files that a run which resumes at that time adds to."""
    for name in (f"fields_{to_datetime(time).date()}.nc", *_GROWING):
        if (directory / name).exists():
            with reading_earlier(directory / name):
                netCDF4.Dataset(directory / name).close()


def missing_output(directory: Path, case: Case, until: float) -> list[str]:
    """The files that a run has written by that time, and that are not there."""
    times = np.append(np.arange(case.start, until, case.output.every), until)
    days = np.unique((times // 86400).astype(int).astype("datetime64[D]"))
    names = [*(f"fields_{day}.nc" for day in days), "budget.nc"]
    names += ["sites.nc"] if case.output.sites or case.output.tracks else []
    return [name for name in names if not (directory / name).exists()]


def remove_results(directory: Path) -> None:
    """Checkpoints go first, so that an interruption leaves none that lacks its output."""
    _remove(directory, (_CHECKPOINTS,))
    write_record(directory, {"status": "running"})  # whatever is left of the files is no finished run
    _remove(directory, _RESULTS)
    remove_leftovers(directory)


def remove_leftovers(directory: Path) -> None:
    _remove(directory, _DERIVED + _LEFTOVERS)


def _remove(directory: Path, patterns: tuple[str, ...]) -> None:
    for pattern in patterns:
        for path in directory.glob(pattern):
            path.unlink()


def case_text(case: Case) -> str:
    """Every setting with its value and absolute paths, which reruns as it is."""
    plain = json.loads(case.model_dump_json(by_alias=True))
    return yaml.dump(plain, Dumper=_Dumper, sort_keys=False, allow_unicode=True, width=110)


_Base: Any = getattr(yaml, "CSafeDumper", yaml.SafeDumper)


class _Dumper(_Base):
    """Quotes text such as 1e3, which YAML 1.1 would leave bare and our loader would read as a number."""


_Dumper.add_implicit_resolver(
    "tag:yaml.org,2002:float", re.compile(r"^[-+]?[0-9.]+([eE][-+]?[0-9]+)?$"), None
)


def write_case(directory: Path, case: Case) -> None:
    """A case.yaml that rtm did not write is the user's own, and is set aside, not lost."""
    path, mark = directory / "case.yaml", "# The resolved case, written by rtm.\n"
    if path.exists() and not path.read_bytes().startswith(mark.encode()):
        names = (directory / f"case.original{number or ''}.yaml" for number in itertools.count())
        shutil.copy2(path, next(name for name in names if not name.exists()))
    with replacing(path) as partial:
        partial.write_text(mark + case_text(case), encoding="utf-8")


def write_record(directory: Path, record: dict[str, Any]) -> None:
    with replacing(directory / "run.json") as partial:
        partial.write_text(json.dumps(record, indent=2) + "\n", encoding="utf-8")


def read_record(directory: Path) -> dict[str, Any]:
    """The contents of run.json; empty if there is none."""
    try:
        return json.loads((directory / "run.json").read_text(encoding="utf-8"))
    except (OSError, ValueError):
        return {}
