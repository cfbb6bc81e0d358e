"""Checkpoints: the whole state in one file that does not know how the grid was split."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import netCDF4
import numpy as np

from rtm import __version__
from rtm.compute.arrays import Array
from rtm.core.clock import to_datetime
from rtm.core.errors import InputError
from rtm.core.state import State
from rtm.core.tracers import Tracers
from rtm.outputs.budget import process_names
from rtm.outputs.chunks import ChecksummedRows, opened
from rtm.outputs.files import flush_behind, positions, rearranged, replacing
from rtm.outputs.quantities import quantity_units
from rtm.processes.setup import Setup
from rtm.processes.surface_exchange import DEPOSITED

CHECKPOINT_VERSION = 1
_SLAB_BYTES = 2**25
_CHUNK_BYTES = 2**19
_FIELD = "field_"
_TEXTS = ("case", "history", "processes", "inputs")
_SUMS = ("booked", "means")


@dataclass(frozen=True)
class Progress:
    """What a checkpoint holds besides the state."""

    time: float
    last_record: float  # the time of the newest regular output
    case: dict[str, Any]
    history: dict[str, Any]  # the warnings and counts so far
    booked: dict[str, Array]  # the budgets since `last_record`, as `Recorder.booked` gives them
    means: dict[str, Array]  # the unfinished interval of means.nc
    processes: list[str]
    inputs: dict[str, dict[str, str]]  # by setting, the digests of the files that it names
    source: str = f"rtm {__version__}"


def checkpoints(directory: Path) -> list[Path]:
    """Newest first."""
    return sorted((directory / "restart").glob("checkpoint_*.nc"), reverse=True)


def remove_checkpoints_after(directory: Path, time: float) -> None:
    """Those that a resume passed over. They would outlast whole ones, since the newest are kept."""
    for path in checkpoints(directory):
        if path.name > _path(directory, time).name:
            path.unlink()


def _path(directory: Path, time: float) -> Path:
    return directory / "restart" / f"checkpoint_{to_datetime(time):%Y-%m-%dT%H%M%S}.nc"


def write_checkpoint(directory: Path, setup: Setup, state: State, progress: Progress) -> None:
    """Every rank calls this; only the root's `progress` is used."""
    _share_fields(setup, state)
    arrays = dict(sorted(_arrays(setup, state).items()))
    if not setup.world.is_root:
        for values in arrays.values():
            list(_slabs(setup, values))
        return
    path = _path(directory, progress.time)
    path.parent.mkdir(exist_ok=True)
    with replacing(path) as partial:
        _create_file(partial, setup, progress, arrays)
        with opened(partial) as file:
            for name, values in arrays.items():
                writer = ChecksummedRows(file[name], _slab_rows(setup, values))
                for first, rows in _slabs(setup, values):
                    writer.write(first, rows)
                    flush_behind(partial)
    for old in checkpoints(directory)[setup.case.checkpoint.keep :]:
        old.unlink()


def read_progress(path: Path) -> Progress:
    """Raises OSError if the file is not whole."""
    with _opened(path) as file:
        if file.format_version > CHECKPOINT_VERSION:
            raise InputError(
                f"{path}: was written by a newer rtm ({file.source}); upgrade to resume from it."
            )
        sums: dict[str, Any] = {
            kind: {
                name.removeprefix(f"{kind}_"): file[name][:]
                for name in file.variables
                if name.startswith(f"{kind}_")
            }
            for kind in _SUMS
        }
        texts = {name: json.loads(file.getncattr(name)) for name in _TEXTS if name in file.ncattrs()}
        texts = {"processes": [], "inputs": {}} | texts
        return Progress(float(file.time), float(file.last_record), source=file.source, **sums, **texts)


def read_state(path: Path, setup: Setup, state: State, progress: Progress) -> Progress:
    """Fill this rank's tile, and return the progress in the model's own order. Raises OSError if it is not whole.

    Gases, species and processes are matched by name, and those that are new start at zero.
    """
    tile, tracers = setup.tile, setup.tracers
    with _opened(path) as file:
        then = _stored_tracers(json.loads(file.contents), setup, path)
        gases, rows = positions(then.gas_names, tracers.gas_names), positions(_rows(then), _rows(tracers))
        padding = np.full(tracers.gas_stride - len(gases), -1)
        maps = np.concatenate([gases, padding, np.where(rows < 0, -1, rows + then.gas_stride)])
        places = {"gas": (gases, -1), "aerosol": (rows, -2)}
        for name, variable in file.variables.items():
            if name.startswith(_FIELD):
                field, trailing = name.removeprefix(_FIELD), variable.shape[2:]
                if field in DEPOSITED.values() and trailing == (then.gas_stride + then.rows,):
                    places[name], trailing = (maps, -1), maps.shape
                state.field(field, trailing, variable.dtype)
        state.restored = set(state.fields)
        for name, values in _arrays(setup, state).items():
            for y in range(tile.y0, tile.y1):
                stored = file[name][y, tile.x0 : tile.x1]
                values[y - tile.y0] = rearranged(stored, *places[name]) if name in places else stored
    quantities = positions(quantity_units(then), quantity_units(tracers))
    processes = positions(progress.processes or process_names(setup), process_names(setup))
    booked = {}
    for name, values in progress.booked.items():
        values = values if name.startswith("number_") else rearranged(values, quantities, 0)
        booked[name] = rearranged(values, processes) if name.endswith("budget") else values
    return replace(progress, booked=booked)


def _stored_tracers(stored: dict[str, Any], setup: Setup, path: Path) -> Tracers:
    tracers = setup.tracers
    for key, now in _contents(setup).items():
        if key not in ("gases", "particle species"):
            if stored[key] != now:
                raise InputError(
                    f"Cannot resume from {path}: the {key} were {stored[key]}, and are now {now}."
                )
        elif lost := [name for name in stored[key] if name not in now]:
            raise InputError(f"Cannot resume from {path}: the case lacks its {key} {', '.join(lost)}.")
        elif new := [name for name in now if name not in stored[key]]:
            setup.notes.warn(f"The checkpoint lacks the {key} {', '.join(new)}, which start at zero.")
    return replace(
        tracers,
        gases=tuple(tracers.gases[tracers.gas(name)] for name in stored["gases"]),
        species=tuple(tracers.species[tracers.row(name) - 1] for name in stored["particle species"]),
    )


def _rows(tracers: Tracers) -> list[str]:
    return ["number", *tracers.species_names, *(f"tag {tag}" for tag in tracers.tags)]


@contextmanager
def _opened(path: Path) -> Iterator[Any]:
    try:
        with netCDF4.Dataset(path) as file:
            file.set_auto_mask(False)
            yield file
    except (
        RuntimeError,
        AttributeError,
        LookupError,
        TypeError,
        UnicodeError,
        json.JSONDecodeError,
    ) as error:
        raise OSError(str(error)) from error


def _contents(setup: Setup) -> dict[str, Any]:
    tracers, grid = setup.tracers, setup.grid
    assert grid is not None
    return {
        "gases": list(tracers.gas_names),
        "particle species": list(tracers.species_names),
        "tags": list(tracers.tags),
        "grid's cells": [grid.ny, grid.nx, setup.layers],
        "grid's corner and spacing": [
            float(f"{value:.6g}") for value in (grid.x0, grid.y0, grid.dx, grid.dy)
        ],
    }


def _arrays(setup: Setup, state: State) -> dict[str, Array]:
    """Views of all that is saved, without the padding."""
    main = {
        "gas": state.gas[..., : len(setup.tracers.gases)],
        "aerosol": state.aerosol[..., : setup.bins.count],
    }
    return (
        main | {"air_mass": state.air_mass} | {_FIELD + name: values for name, values in state.fields.items()}
    )


def _share_fields(setup: Setup, state: State) -> None:
    """A rank may not yet have needed a field that another has."""
    own = {name: (values.shape[2:], values.dtype) for name, values in state.fields.items()}
    for fields in setup.world.share(own):
        for name, (trailing, dtype) in fields.items():
            if name not in state.fields:
                state.field(name, trailing, dtype)


def _slab_rows(setup: Setup, values: Array) -> int:
    last = setup.decomposition.tiles[-1]
    return int(np.clip(_SLAB_BYTES // (last.x1 * values[0, 0].nbytes), 1, last.y1))


def _slabs(setup: Setup, values: Array) -> Iterator[tuple[int, Array]]:
    """On the root, some rows of the whole grid at a time, with the first y. Every rank goes through this."""
    tiles, y0, count = setup.decomposition.tiles, setup.tile.y0, _slab_rows(setup, values)
    ny, nx = tiles[-1].y1, tiles[-1].x1
    for first in range(0, ny, count):
        own = values[max(first - y0, 0) : max(first + count - y0, 0)]
        if len(tiles) == 1:
            yield first, own
        elif parts := setup.world.gather(own if setup.world.is_root else np.ascontiguousarray(own)):
            rows = np.empty((min(count, ny - first), nx, *values.shape[2:]), values.dtype)
            for tile, part in zip(tiles, parts, strict=True):
                y = max(tile.y0 - first, 0)
                rows[y : y + len(part), tile.x0 : tile.x1] = part
            yield first, rows


def _create_file(path: Path, setup: Setup, progress: Progress, arrays: dict[str, Array]) -> None:
    """With everything but the values of the state."""
    last = setup.decomposition.tiles[-1]
    with netCDF4.Dataset(path, "w") as file:
        file.setncatts({"format_version": np.int32(CHECKPOINT_VERSION), "source": progress.source})
        file.setncatts({"time": progress.time, "last_record": progress.last_record})
        texts = {name: getattr(progress, name) for name in _TEXTS} | {"contents": _contents(setup)}
        file.setncatts({name: json.dumps(value) for name, value in texts.items()})
        for kind in _SUMS:
            for name, values in getattr(progress, kind).items():
                _create(file, f"{kind}_{name}", values.shape, values.dtype, values.shape)[:] = values
        for name, values in arrays.items():
            column, columns = values.shape[2:], int(np.clip(_CHUNK_BYTES // values[0, 0].nbytes, 1, last.x1))
            _create(file, name, (last.y1, last.x1, *column), values.dtype, (1, columns, *column))


def _create(file: Any, name: str, shape: tuple[int, ...], dtype: Any, chunk: tuple[int, ...]) -> Any:
    """With checksums, so that damage is noticed when it is read."""
    dimensions = [f"length_{length}" for length in shape]
    for dimension, length in zip(dimensions, shape, strict=True):
        if dimension not in file.dimensions:
            file.createDimension(dimension, length)
    return file.createVariable(
        name, dtype, dimensions, fletcher32=True, chunksizes=chunk, fill_value=False, chunk_cache=2**20
    )
