"""How a file of measurements is understood, for `rtm inspect`."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from rtm.core.errors import InputError
from rtm.core.notes import Notes
from rtm.inputs.netcdf import is_netcdf
from rtm.inputs.observations.channels import find_channels, total_number
from rtm.inputs.observations.networks import network_of
from rtm.inputs.observations.packed import read_lines
from rtm.inputs.observations.reading import format_of, read_observations
from rtm.inputs.observations.record import ReadOptions, Sizes
from rtm.inputs.tables.layout import find_separator, split_row

_STATED = ("standard_temperature", "standard_pressure", "inlet_height")


def describe(path: str | Path, options: ReadOptions | None = None) -> dict[str, Any] | None:
    """What the file holds, ready for JSON; None if it is not a file of measurements."""
    notes = Notes()
    try:
        data = read_observations(path, replace(options or ReadOptions(), notes=notes))
    except InputError as error:
        if (form := _evident_format(Path(path))) is None:
            return None
        problems = [*notes.warnings, *error.problems]
        return {
            "kind": "observations",
            "format": form,
            "times": None,
            "variables": {},
            "usable": False,
            "notes": problems,
        }
    if not data.data_vars and "lon" not in data.coords:
        return None
    moving = "lon" in data.coords and data.lon.dims == ("time",)
    content = "stations" if "station" in data.dims else "track" if moving else "time series"
    times = np.datetime_as_string(data.time.values[[0, -1]], unit="s")
    steps = np.diff(data.time.values) / np.timedelta64(1, "s")
    description = {
        "kind": "observations",
        "content": "size distribution" if "dndlogd" in data else content,
        "format": data.format,
        "times": {
            "count": data.sizes["time"],
            "first": f"{times[0]}Z",
            "last": f"{times[1]}Z",
            "step_seconds": float(np.median(steps)) if len(steps) else None,
            "assumed": data.assumed.split(),
        },
        "variables": {str(name): _summary(data[name]) for name in data.data_vars},
        "position": {
            key: _summary(data[key]) for key in ("lon", "lat", "altitude", "height") if key in data.coords
        },
        "volume": " and ".join(sorted({_volume(series) for series in data.data_vars.values()})) or "ambient",
        "usable": bool(any(data[name].notnull().any() for name in data.data_vars) or moving),
        "notes": notes.warnings + notes.remarks,
    }
    if "station" in data.dims:
        description["stations"] = len(set(data.station.values))
    if "dndlogd" in data:
        total = total_number(Sizes(data.diameter.values, data.diameter_bounds.values, data.dndlogd.values))
        description |= {
            "scans": data.sizes["time"],
            "channels": data.sizes["diameter"],
            "channels_with_data": int(data.dndlogd.notnull().any("time").sum()),
            "diameter": data.diameter.long_name.split()[0],
            "diameters_nm": [float(data.diameter[0]), float(data.diameter[-1])],
            "mean_number_cm3": _summary(xr.DataArray(total))["mean"],
        }
    return description


def _summary(variable: xr.DataArray) -> dict[str, Any]:
    valid = variable.values[np.isfinite(variable.values)]
    figures = {
        key: float(f"{getattr(valid, key)():.7g}") if valid.size else None for key in ("min", "mean", "max")
    }
    stated = {key: variable.attrs[key] for key in _STATED if key in variable.attrs}
    return {"unit": variable.attrs.get("units") or None, "valid": valid.size, **figures, **stated}


def _volume(series: xr.DataArray) -> str:
    return "standard" if "standard_pressure" in series.attrs else "ambient"


def _evident_format(path: Path) -> str | None:
    """The format of a file that could not be read, where its start shows it."""
    try:
        lines = [] if not path.is_file() or is_netcdf(path) else read_lines(path)[:200]
    except InputError:
        return "Parquet" if path.suffix == ".parquet" else "Excel" if path.suffix == ".xlsx" else None
    if known := format_of(lines):
        return known[0]
    if path.suffix.lower() == ".sum":
        return "DMPS/NAIS .sum"
    separator = find_separator(lines[:40])
    if lines and (network := network_of(split_row(lines[0], separator), lines[:10])):
        return network.name
    headers = (
        split_row(line, separator)
        for line in lines[:40]
        if line.lower().lstrip('"#').startswith(("time", "date"))
    )
    return "table" if any(map(find_channels, headers)) else None
