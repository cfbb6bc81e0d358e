"""Whether a directory holds a finished result, and whether that belongs to a case."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from os.path import commonprefix
from pathlib import Path
from typing import Any

from rtm.config.case import Case
from rtm.config.dates import parse_time
from rtm.config.former_defaults import FORMER_DEFAULTS, former_defaults_in, with_former_defaults
from rtm.config.settings import Settings, validated
from rtm.config.yaml_files import read_yaml
from rtm.core.clock import iso
from rtm.core.errors import InputError
from rtm.core.netcdf_lock import netcdf_lock
from rtm.core.notes import Notes
from rtm.driver.fingerprints import Digests, compare_finished
from rtm.outputs.checkpoint import checkpoints, read_progress
from rtm.outputs.directory import read_record

# A longer run needs more files. That the weather is the same is checked on its values instead.
_MAY_CHANGE = (
    *("end", "duration", "checkpoint", "max_wall_time", "data_folder", "meteorology.files"),
    *("output.directory", "output.spin_up"),
)
_SHOWN = 60  # characters of a value


def finished_until(record: dict[str, Any]) -> float | None:
    """The time to which a run has been complete, even if an attempt to extend it has since broken off."""
    end = record.get("end") if record.get("status") == "complete" else record.get("finished_until")
    return parse_time(end) if end else None


def is_left_alone(case: Case) -> bool:
    """Whether a resume finds the case finished. It is refused where it would replace another finished result."""
    directory = Path(case.output.directory or "")
    record = read_record(directory)
    if (end := finished_until(record)) is None or case.stop > end:
        return False
    changes = changes_since(directory, case)
    if case.stop < end:
        changes.append(f"end is {iso(case.stop)}, but the run has already reached {iso(end)}")
    if changes:
        raise refusal(f"the finished run in {directory}", changes)
    return record["status"] == "complete"


def refusal(what: str, changes: list[str]) -> InputError:
    advice = "Change it back, or start again with --overwrite or another --output."
    return InputError(*(f"Cannot resume {what}: {change}. {advice}" for change in changes))


def changes_since(directory: Path, case: Case) -> list[str]:
    """How the case and its input files differ from those of a result. Its end is not compared."""
    stored, digests = _stored(directory)
    same_files, changes = compare_finished(digests, case)
    case = with_former_defaults(case, former_defaults_in(stored, case))
    return changes + (case_differences(stored, case, same_files) if stored else [])


def kept_defaults(case: Case, notes: Notes) -> list[str]:
    """The keys whose defaults have changed since the case's directory was begun."""
    keys = former_defaults_in(_stored(Path(case.output.directory or ""))[0], case)
    for key in keys:
        notes.warn(
            f"{key}: stays at {FORMER_DEFAULTS[key]}, the default when this was begun. A fresh start takes today's."
        )
    return keys


def _stored(directory: Path) -> tuple[dict[str, Any], Digests]:
    """A result's case and digests. A checkpoint is asked first, since a user may have edited case.yaml."""
    record, written = read_record(directory), directory / "case.yaml"
    for path in checkpoints(directory):
        with suppress(OSError), netcdf_lock():
            progress = read_progress(path)
            return progress.case, record.get("digests", progress.inputs)
    return read_yaml(written) or {} if record and written.exists() else {}, record.get("digests", {})


def case_differences(stored: dict[str, Any], case: Case, apart_from: Iterable[str] = ()) -> list[str]:
    """How a case differs from a stored one, in the settings that decide its results."""
    now = case.model_dump(mode="json", by_alias=True)
    try:  # this gives settings that are newer than the stored case their defaults
        stored = validated(Case, stored, "").model_dump(mode="json", by_alias=True)
    except InputError:  # as when a file has moved
        stored = _filled(stored, case)
    return list(_differences(stored, now, "", {*_MAY_CHANGE, *apart_from}))


def _filled(stored: Any, now: Any) -> Any:
    """With the settings that are newer than it, where the present case leaves them to their defaults."""
    if isinstance(now, Settings) and isinstance(stored, dict):
        dumped = now.model_dump(mode="json", by_alias=True, exclude=now.model_fields_set)
        return dumped | {key: _filled(value, getattr(now, key, None)) for key, value in stored.items()}
    if isinstance(now, dict) and isinstance(stored, dict):
        return {key: _filled(value, now.get(key)) for key, value in stored.items()}
    if isinstance(now, tuple) and isinstance(stored, list) and len(now) == len(stored):
        return list(map(_filled, stored, now))
    return stored


def _differences(old: Any, new: Any, key: str, ignored: set[str]) -> Iterator[str]:
    if key in ignored or old == new:
        return
    if isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        old, new = dict(enumerate(old)), dict(enumerate(new))
    if isinstance(old, dict) and isinstance(new, dict):
        for part in old | new:
            yield from _differences(old.get(part), new.get(part), f"{key}.{part}".lstrip("."), ignored)
    else:
        first = len(commonprefix([str(old), str(new)]))
        yield f"{key} was {_around(str(old), first)} and is now {_around(str(new), first)}"


def _around(text: str, place: int) -> str:
    """A long value is shown where it first differs."""
    first = max(place - _SHOWN // 2, 0) if len(text) > _SHOWN else 0
    return "..." * (first > 0) + text[first : first + _SHOWN] + "..." * (len(text) > first + _SHOWN)
