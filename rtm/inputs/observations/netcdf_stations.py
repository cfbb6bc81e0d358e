"""Networks in NetCDF: GHOST, and CF's time series of many stations."""

import re

import netCDF4
import numpy as np
import pandas as pd

from rtm.inputs.netcdf import read_raw
from rtm.inputs.observations.netcdf_variables import (
    NOT_THE_VALUE,
    PLACE,
    is_numeric,
    read_series,
    text_of,
    values_of,
)
from rtm.inputs.observations.record import ReadOptions, Record
from rtm.inputs.observations.stations import Network, Readings


def read_network(file: netCDF4.Dataset, record: Record, time: str, options: ReadOptions) -> Readings | None:
    """Series along (station, time), as GHOST and CF's time series have them."""
    lon = next((file[name] for name in PLACE["lon"] if name in file.variables), None)
    if lon is None or lon.ndim != 1 or lon.dimensions[0] == time:
        return None
    along = {name: v for name, v in file.variables.items() if v.dimensions[:1] == lon.dimensions}
    names = [
        name
        for name, v in file.variables.items()
        if sorted(v.dimensions) == sorted((time, *lon.dimensions))
        and is_numeric(v)
        and not NOT_THE_VALUE.search(name)
    ]
    ghost = [name for name in names if f"{name}_prefiltered_defaultqa" in names]
    names = ghost or [name for name in names if not re.search(r"_code$|_time$|_percent$", name)]
    places = {
        key: next(
            (values_of(along[name]) for name in choices if name in along and along[name].ndim == 1), np.nan
        )
        for key, choices in PLACE.items()
    }
    if not names or not np.ndim(places["lat"]):
        return None
    labelled = [name for name, v in along.items() if text_of(v, "cf_role") == "timeseries_id"]
    codes = [
        name
        for name in (
            *labelled,
            "station_reference",
            "station_code",
            "station_id",
            "station_name",
            *lon.dimensions,
        )
        if name in along
    ]
    stations = pd.DataFrame(places | {"utc_offset": np.nan, "column": ""})
    stations["station"] = _labels(along[codes[0]]) if codes else stations.index.astype(str)
    stations["name"] = _labels(along["station_name"]) if "station_name" in along else ""
    bounds, parts = record.time_bounds, []
    starts = record.times.values if bounds is None else bounds[:, 0]
    lengths = (
        np.full(len(starts), np.nan) if bounds is None else np.diff(bounds)[:, 0] / np.timedelta64(1, "s")
    )
    for name in names:
        series = read_series(file, name, record.path, options)
        values = series.values.T if file[name].dimensions[0] == time else series.values
        row, at = np.nonzero(np.isfinite(values))
        about = {"pollutant": name, "unit": series.unit or "", "conditions": [series.conditions] * len(row)}
        parts.append(
            stations.iloc[row].assign(time=starts[at], length=lengths[at], value=values[row, at], **about)
        )
    form = "GHOST" if "station_reference" in along else "NetCDF of stations"
    return Readings(record.path, Network(form), record.times, pd.concat(parts))


def _labels(variable: netCDF4.Variable) -> list[str]:
    values = np.asarray(read_raw(variable))
    rows = (
        [b"".join(row) for row in values]
        if values.ndim == 2 and values.dtype.kind == "S"
        else values.tolist()
    )
    return [(row.decode(errors="replace") if isinstance(row, bytes) else str(row)).strip() for row in rows]
