"""Opens what a run wrote."""

import os
from functools import partial
from pathlib import Path

import xarray as xr

from rtm.core.errors import InputError
from rtm.core.netcdf_lock import locking_problem
from rtm.outputs.lazy import OutputBackend
from rtm.outputs.table import FORMAT_VERSION

_GROWING_AXES = ("species", "dry_species", "gas")


def open_run(directory: str | os.PathLike[str]) -> xr.Dataset:
    """The fields of a run, opened lazily, or the result of a box."""
    directory = Path(directory)
    if paths := sorted(directory.glob("fields_????-??-??.nc")):
        days = [open_output(path, chunks={}) for path in paths]
        # A run that a later release has carried on may have gained species or gases.
        labels = {name: index for name, index in days[-1].indexes.items() if name in _GROWING_AXES}
        alike = [day.reindex(labels, fill_value=0, copy=False) if labels else day for day in days]
        fields = xr.concat(
            alike, "time", data_vars="minimal", coords="minimal", compat="override", join="exact"
        )
        fields.set_close(partial(_close, days))
        return fields
    if (directory / "box.nc").is_file():
        return open_output(directory / "box.nc")
    if (directory / "experiment.json").is_file():
        raise InputError(
            f"{directory}: is an experiment; open one of its cases, such as {directory / 'base'}."
        )
    raise InputError(f"{directory}: holds no fields_*.nc or box.nc, so it is not the directory of a run.")


def _close(datasets: list[xr.Dataset]) -> None:
    for dataset in datasets:
        dataset.close()


def open_output(path: Path, chunks: dict[str, int] | None = None) -> xr.Dataset:
    """One file of a run."""
    try:
        dataset = xr.open_dataset(path, engine=OutputBackend, chunks=chunks)
    except OSError as error:
        raise _unreadable(error, path) from None
    return _checked(dataset, path)


def _unreadable(error: OSError, path: Path) -> InputError:
    name = os.fsdecode(error.filename or path)
    if (error.errno or 0) > 0:  # the system's; those of the NetCDF library are negative
        return InputError(f"{name}: cannot be read ({error.strerror}).")
    cause = locking_problem(path) or "is truncated or damaged. Copy it again, or repeat the run."
    return InputError(f"{name}: {cause}")


def _checked(dataset: xr.Dataset, path: Path) -> xr.Dataset:
    if dataset.attrs.get("format_version", 0) > FORMAT_VERSION:
        dataset.close()
        raise InputError(
            f"{path}: was written by a newer rtm ({dataset.attrs.get('source')}); upgrade to read it."
        )
    return dataset
