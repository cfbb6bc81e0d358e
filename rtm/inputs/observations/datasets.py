"""Turns records into xarray datasets, and joins those of several files."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import xarray as xr

from rtm.core.errors import InputError
from rtm.core.notes import Notes
from rtm.inputs.observations import channels
from rtm.inputs.observations.conditions import Conditions
from rtm.inputs.observations.positions import positions
from rtm.inputs.observations.record import Record, Series

_POSITIONS = {
    "lon": ("degrees_east", "longitude"),
    "lat": ("degrees_north", "latitude"),
    "altitude": ("m", "altitude above sea level"),
    "height": ("m", "height above the ground"),
    "pressure": ("Pa", "air pressure"),
}


def to_dataset(record: Record, notes: Notes) -> xr.Dataset:
    """The record as a dataset. Its attribute `assumed` lists the options that it lacked."""
    times = record.times
    attrs: dict[str, Any] = {
        "source": str(record.path),
        "format": record.format,
        "station": record.station,
        "utc_offset": float(times.utc_offset),
        "assumed": " ".join(times.assumed),
    }
    attrs |= _about_volume(record.standard_conditions)
    optional = {"stamp": times.stamp, "interval": times.length, "station_name": record.station_name or None,
                "local_offset": record.local_offset, "mda8": record.mda8}  # fmt: skip
    optional["by_place"] = 1 if times.by_place else None
    attrs |= {key: value for key, value in optional.items() if value is not None}
    limits = np.array(["1700", "2250"], "datetime64[us]")
    every = times.values if record.time_bounds is None else np.append(record.time_bounds, times.values)
    if not ((every > limits[0]) & (every < limits[1])).all():
        raise InputError(f"{record.path}: some of its times lie outside the years 1700 to 2250.")
    coords: dict[str, Any] = {"time": times.values.astype("datetime64[ns]")}
    variables: dict[str, Any] = {}
    if record.time_bounds is not None:
        coords["time_bounds"] = ("time", "bound"), record.time_bounds.astype("datetime64[ns]")
    if sizes := record.sizes:
        coords["diameter"] = (
            "diameter",
            sizes.diameter,
            {"units": "nm", "long_name": f"{sizes.kind} diameter"},
        )
        coords["diameter_bounds"] = ("diameter", "bound"), sizes.bounds, {"units": "nm"}
        about = {"units": "cm-3", "long_name": "dN/dlog10(D)"} | _about_volume(record.standard_conditions)
        variables["dndlogd"] = ("time", "diameter"), sizes.dndlogd, about
        ratio = channels.ratio_to_total(sizes)
        if ratio and abs(ratio - 1) > 0.1:
            notes.warn(f"{record.path}: its channels add up to {ratio:.3g} times its own total.")
    moving = positions(record, notes)
    used = {name for name, _ in moving.values()} | set(moving) | set(record.place)
    for name, series in record.series.items():
        if name not in used:
            variables[name] = "time", series.values, _about_series(series)
    for key, (unit, description) in _POSITIONS.items():
        about = {"units": unit, "long_name": description}
        if key in moving:
            coords[key] = "time", moving[key][1], about
        elif key in record.place:
            coords[key] = (), record.place[key], about
    return xr.Dataset(variables, coords, attrs)


def _about_series(series: Series) -> dict[str, Any]:
    about = {"units": series.unit or "", "long_name": series.description} | _about_volume(series.conditions)
    if series.height is not None:
        about["inlet_height"] = series.height
    if series.column:
        about |= {"column": series.column, "alone": int(series.alone)}
    return about


def _about_volume(conditions: Conditions | None) -> dict[str, Any]:
    return dict(zip(("standard_temperature", "standard_pressure"), conditions or (), strict=False))


def side_by_side(records: Sequence[Record], notes: Notes) -> xr.Dataset:
    """A network's series as (station, time). A pollutant in a second unit gets that unit in its name.

    A station has a row for each of its averaging times, which `interval` gives.
    """
    times = np.unique(np.concatenate([record.times.values for record in records]))
    first = replace(
        records[0], times=replace(records[0].times, values=times), time_bounds=None, series={}, place={}
    )
    data = to_dataset(replace(first, station="", station_name="", local_offset=None), notes)
    variables: dict[str, Any] = {}
    for row, record in enumerate(records):
        for name, series in record.series.items():
            if name in variables and variables[name][2]["units"] != (series.unit or ""):
                name = f"{name} ({series.unit})"
            if name not in variables:
                variables[name] = (
                    ("station", "time"),
                    np.full((len(records), len(times)), np.nan),
                    _about_series(series),
                )
            variables[name][1][row, np.searchsorted(times, record.times.values)] = series.values
    coords: dict[str, Any] = {"station": [record.station for record in records]}
    for key in ("lon", "lat", "altitude"):
        coords[key] = (
            "station",
            [record.place.get(key, np.nan) for record in records],
            {"units": _POSITIONS[key][0]},
        )
    coords["interval"] = "station", [record.times.length or np.nan for record in records], {"units": "s"}
    bounded = all(record.time_bounds is not None for record in records)
    data.attrs |= {"stamp": "start"} if bounded else {}
    del data.attrs["station"]
    data.attrs.pop("interval", None)
    return data.assign_coords(coords).assign({name: x for name, x in variables.items() if name not in coords})


def origin(data: xr.Dataset) -> tuple[object, ...]:
    """Equal for the files of one station."""
    fixed = "lon" in data.coords and "lat" in data.coords and not data.lon.ndim
    return (round(float(data.lon), 1), round(float(data.lat), 1)) if fixed else ()


def meaning(data: xr.Dataset) -> dict[str, tuple[object, ...]]:
    """What must agree for each variable of files to be joined."""
    keys = "units", "standard_temperature", "standard_pressure", "inlet_height"
    return {str(name): tuple(map(series.attrs.get, keys)) for name, series in data.data_vars.items()}


def join(parts: Sequence[xr.Dataset], notes: Notes) -> xr.Dataset:
    """One dataset in order of time, on the channels of the part with the widest size range."""
    data = parts[0]
    if len(parts) > 1:
        if len({("dndlogd" in part, "lon" in part.coords and part.lon.ndim) for part in parts}) > 1:
            raise InputError(
                f"{data.source} and the files with it hold different kinds of measurement; give them one by one."
            )
        meanings: dict[str, tuple[object, ...]] = {}
        for part in parts:
            if origin(part) and origin(data) and origin(part) != origin(data):
                raise InputError(
                    f"{data.source} and {part.source} are of different stations; give them one by one."
                )
            for name, own in meaning(part).items():
                if meanings.setdefault(name, own) != own:
                    raise InputError(
                        f"{part.source} has {name} in another unit, volume or height than the files before it; "
                        "give them one by one."
                    )
        if "dndlogd" in data:
            widest = max(parts, key=lambda part: float(part.diameter[-1] / part.diameter[0]))
            parts = [_on_channels(part, widest, notes) for part in parts]
        if not all("time_bounds" in part.coords for part in parts):
            parts = [part.drop_vars("time_bounds", errors="ignore") for part in parts]
        assumed = " ".join(sorted({key for part in parts for key in part.attrs["assumed"].split()}))
        data = xr.concat(parts, "time", data_vars="all", coords="minimal", compat="override", join="override")
        data.attrs["assumed"] = assumed
    times = data.time.values
    if (times[1:] < times[:-1]).any():
        data = data.isel(time=np.argsort(times, kind="stable"))
        if len(parts) == 1:
            notes.warn(f"{data.source}: its times are not in order, and were sorted.")
    repeats = np.flatnonzero(np.diff(data.time.values) == np.timedelta64(0)) + 1
    if len(repeats):
        first = np.datetime_as_string(data.time.values[repeats[0]], unit="s")
        notes.warn(f"{data.source}: {len(repeats)} times occur again, the first at {first}; all are kept.")
    return data


def _on_channels(part: xr.Dataset, target: xr.Dataset, notes: Notes) -> xr.Dataset:
    own, wanted = part.diameter.values, target.diameter.values
    if own.shape == wanted.shape and np.allclose(own, wanted, rtol=1e-3):
        return part
    notes.warn(f"{part.source} has other channels than {target.source}, and was interpolated to those.")
    place = np.interp(np.log(wanted), np.log(own), np.arange(len(own)))
    low, high = np.floor(place).astype(int), np.ceil(place).astype(int)
    values = part.dndlogd.values[:, low] * (1 - place % 1) + part.dndlogd.values[:, high] * (place % 1)
    edges = part.diameter_bounds.values
    values[:, (wanted < edges.min()) | (wanted > edges.max())] = np.nan
    moved = part.drop_dims("diameter").assign_coords(
        diameter=target.diameter, diameter_bounds=target.diameter_bounds
    )
    return moved.assign(dndlogd=(("time", "diameter"), values, part.dndlogd.attrs))
