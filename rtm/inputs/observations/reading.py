"""Chooses the reader for a file by its content."""

import re
from collections.abc import Callable, Sequence
from os import PathLike
from pathlib import Path

import numpy as np
import xarray as xr

from rtm.core.errors import InputError
from rtm.inputs.netcdf import is_netcdf
from rtm.inputs.observations import instruments, nasa_ames, netcdf, network_layouts, networks, plain, tsi_aim
from rtm.inputs.observations.datasets import join, side_by_side, to_dataset
from rtm.inputs.observations.packed import read_lines
from rtm.inputs.observations.record import ReadOptions, Record
from rtm.inputs.observations.stations import Readings, station_records

Source = str | PathLike[str] | Sequence[str | PathLike[str]]
_Reader = Callable[[list[str], Path, ReadOptions], list[Record]]
# Each format by its first lines. What has no reader has the reason instead.
_FORMATS: tuple[tuple[str, str, _Reader | str], ...] = (
    ("TSI FMPS", r'^"?Channel Size \[nm\]', instruments.read_fmps),
    ("TSI OPS", r'^"?Bin 1 Cut Point', instruments.read_ops_log),
    ("Dekati ELPI", r"^\W*ELPI.DATA FILE", instruments.read_elpi),
    ("TSI CPC", r'\A\W*Sample File(?s:.*)^"?(Time"?[,;\t]+"?Conc|Sample #.*\] ?Conc)', instruments.read_cpc),
    ("TSI AIM", tsi_aim.START, tsi_aim.read),
    ("NASA-Ames", nasa_ames.START, nasa_ames.read),
    (
        "AERONET",
        r"\A(.*\n){,2}AERONET (Data|Version)",
        "it describes the whole column, and not the air at a place",
    ),
    (
        "AQS transaction",
        r"^RD\|[IUD]\|\w\w\|\d{3}\|",
        "download the hourly or daily files of AirData instead",
    ),
    (
        "AQS 8-hour",
        r"\A.*Mean Including All Data",
        "its running means overlap. Download the hourly or daily files of AirData instead",
    ),
    (
        "UK-AIR statistics",
        r"\A.*\b(max|maximum|running|monthly|annual)\b.*(supplied by UK-AIR|from Defra)",
        "only hourly values and daily means are. Download one of those",
    ),
    ("JSON", r'\A\s*[\[{]\s*[{"]', "save it as CSV"),
)


def sizes_of(data: xr.Dataset) -> xr.Dataset:
    """The size distribution of a dataset of measurements, which must have one."""
    if "dndlogd" not in data:
        advice = " A table needs one column per diameter, headed like `10.5` or `10.5 nm`." * (
            data.format == "table"
        )
        names = ", ".join(map(str, list(data)[:8])) or "times"
        raise InputError(f"{data.source} ({data.format}) holds no size distribution, only {names}.{advice}")
    return data.drop_vars([name for name in data.data_vars if name != "dndlogd"])


def read_observations(path: Source, options: ReadOptions | None = None) -> xr.Dataset:
    """Read all that the files hold: a size distribution, series in their own units, positions.

    The series of a network with several stations have the dimensions (station, time).
    """
    options = options or ReadOptions()
    records, tables = read_files(path, options)
    stations = list(station_records(tables, options))
    if stations and records:
        raise InputError(
            f"{stations[0].path} is a network's table, but {records[0].path} is not; give them one by one."
        )
    for record in records + stations:
        for option, assumption in record.times.assumed.items():
            flag = f"--{option.replace('_', '-')}"
            options.notes.warn(
                f"{record.path}: {assumption.problem}; assumed {assumption.choice} (see {flag})."
            )
    if len(stations) > 1:
        return side_by_side(stations, options.notes)
    if not records + stations:
        raise InputError(f"{tables[0].path} has no station that stays in one place.")
    return join([to_dataset(record, options.notes) for record in records + stations], options.notes)


def read_track(path: Source, options: ReadOptions | None = None) -> xr.Dataset:
    """Read a moving platform's file, without the samples that lack a position.

    The coordinates are `lon`, `lat` and one or more of `altitude` (m above sea level), `height`
    (m above the ground) and `pressure` (Pa).
    """
    options = options or ReadOptions()
    data = read_observations(path, options)
    if "station" in data.dims:
        raise InputError(
            f"{data.source} holds fixed stations, and no track. `rtm evaluate` takes it as it is."
        )
    vertical = [key for key in ("altitude", "height", "pressure") if key in data.coords]
    if "lon" not in data.coords or not data.lon.ndim or not vertical:
        raise InputError(
            f"{data.source} is not a track. It needs the columns or variables time, lon, lat and one "
            "of altitude (above sea level), height (above the ground) and pressure, with their units."
        )
    placed = np.isfinite(data.lon + data.lat + data[vertical[0]]).values
    if not placed.any():
        raise InputError(f"{data.source}: no sample has all of lon, lat and {vertical[0]}.")
    if not placed.all():
        options.notes.warn(f"{data.source}: {(~placed).sum()} samples with no position were left out.")
    return data.isel(time=placed)


def read_files(source: Source, options: ReadOptions) -> tuple[list[Record], list[Readings]]:
    """The records of single places and tracks, and the tables of networks."""
    found = [item for path in _files(source) for item in _read_file(path, options)]
    return [x for x in found if isinstance(x, Record)], [x for x in found if isinstance(x, Readings)]


def format_of(lines: list[str]) -> tuple[str, _Reader | str] | None:
    """The name and reader of a format that a text's first lines show."""
    top = "\n".join(line[:2000] for line in lines[:200])
    return next(
        ((name, reader) for name, start, reader in _FORMATS if re.search(start, top, re.I | re.M)), None
    )


def _read_file(path: Path, options: ReadOptions) -> Sequence[Record | Readings]:
    if path.is_file() and is_netcdf(path):
        return [netcdf.read(path, options)]
    lines = read_lines(path, options.dates)
    if known := format_of(lines):
        name, reader = known
        if isinstance(reader, str):
            raise InputError(f"{path} is in the {name} format, which is not read: {reader}.")
        return reader(lines, path, options)
    table = network_layouts.table_in(lines, path, options.notes)
    return [networks.read(table, options) or plain.read(table, options)]


def _files(source: Source) -> list[Path]:
    files = []
    for path in map(Path, [source] if isinstance(source, str | PathLike) else source):
        matches = [] if path.exists() or not path.name else sorted(path.parent.glob(path.name))
        files += matches or [path]
    if not files:
        raise InputError("No file of measurements was given.")
    return files
