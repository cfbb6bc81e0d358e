"""Finds the checkpoint to carry on from, and makes sure that it belongs to this case."""

from pathlib import Path
from typing import Any

import numpy as np

from rtm import __version__
from rtm.core.clock import iso
from rtm.core.errors import InputError
from rtm.core.state import State
from rtm.core.weather import Weather
from rtm.driver.fingerprints import Digests, compare_files
from rtm.driver.finished import case_differences, finished_until, refusal
from rtm.driver.region import Region
from rtm.outputs import directory as folder
from rtm.outputs.checkpoint import Progress, checkpoints, read_progress, read_state
from rtm.processes.setup import Setup

_WEATHER_FIELD = "checkpoint_weather"


def mark_weather(state: State, weather: Weather) -> None:
    """Keep enough of the weather with a checkpoint to recognise it again."""
    state.field(_WEATHER_FIELD, (2,))[:] = _fingerprint(weather)


def newest_checkpoint(region: Region, directory: Path, inputs: Digests) -> tuple[State, Progress] | None:
    """Every rank calls this. None if no checkpoint is whole, and the run may start over."""
    setup, world = region.setup, region.setup.world
    for path in world.broadcast(checkpoints(directory)):
        state, damage = setup.new_state(), ""
        try:
            progress = read_progress(path)
            _check_same_case(progress, setup, inputs, path)
            progress = read_state(path, setup, state, progress)
        except PermissionError:
            raise InputError(
                f"{path}: may not be read, so the run cannot resume. Check its permissions."
            ) from None
        except OSError as error:
            damage = error.strerror or str(error)
        if damage := max(world.share(damage)):
            setup.notes.warn(f"{path} is damaged ({damage}), and is passed over.")
            continue
        if progress.source != f"rtm {__version__}":
            setup.notes.warn(
                f"Up to {iso(progress.time)} this run was made by {progress.source}, not {__version__}."
            )
        if new := [name for name in setup.needs.fields if name not in state.fields]:
            setup.notes.warn(f"The checkpoint lacks the fields {', '.join(new)}, which start at zero.")
        weather = _fingerprint(region.weather_at(progress.time))
        if region.inputs["meteorology"] and not np.allclose(
            state.fields[_WEATHER_FIELD], weather, 1e-6, 1e-6
        ):
            raise InputError(
                f"Cannot resume from {path}: meteorology.files holds other weather than it did then."
            )
        if world.is_root:
            folder.check_readable(directory, progress.last_record)
        return state, progress
    if world.is_root:
        _refuse_to_erase(directory)
    setup.notes.remark(f"{directory} has no whole checkpoint, so the run starts over.")
    return None


def _refuse_to_erase(directory: Path) -> None:
    record = folder.read_record(directory)
    if end := finished_until(record):
        held = f"a run that was finished up to {iso(end)}"
    elif not record and folder.has_results(directory):
        held = "results, but no run.json that tells whether they are finished"
    else:
        return
    raise InputError(
        f"Cannot resume: {directory} has no whole checkpoint, and starting over would erase {held}. "
        "Start again with --overwrite, or choose another --output."
    )


def _fingerprint(weather: Weather) -> Any:
    return np.stack([weather.temperature[..., 0], weather.wind_x[..., -1]], axis=-1)


def _check_same_case(progress: Progress, setup: Setup, inputs: Digests, path: Path) -> None:
    case = setup.case
    same_files, changes = compare_files(progress.inputs, inputs, setup.notes)
    changes += case_differences(progress.case, case, same_files)
    if progress.time > case.stop:
        changes.append(f"end is {iso(case.stop)}, but the run has already reached {iso(progress.time)}")
    if changes:
        raise refusal(f"from {path}", changes)
