"""Measurements in NetCDF, as ARM, EBAS and others write them; variables are found by content."""

import re
from dataclasses import replace
from pathlib import Path

import netCDF4
import numpy as np

from rtm.compute.arrays import Array
from rtm.core.errors import InputError
from rtm.inputs.netcdf import open_netcdf
from rtm.inputs.observations import channels
from rtm.inputs.observations.channels import Quantity
from rtm.inputs.observations.netcdf_stations import read_network
from rtm.inputs.observations.netcdf_variables import (
    NOT_THE_VALUE,
    PLACE,
    checked_values,
    conditions_of,
    is_numeric,
    read_series,
    text_of,
    values_of,
    words_of,
)
from rtm.inputs.observations.record import ReadOptions, Record, Sizes
from rtm.inputs.observations.stations import Readings
from rtm.inputs.own_output import output_kind
from rtm.inputs.tables import Times
from rtm.inputs.tables.counted_times import since
from rtm.inputs.tables.time_columns import stamp_in
from rtm.inputs.tables.time_options import to_utc

_LENGTH = re.compile(r"(n|u|\u00b5|\u03bc|nano|micro)?(m|met(er|re)s?)|microns?", re.I)


def read(path: Path, options: ReadOptions) -> Record | Readings:
    """Read the size distribution, if there is one, and every series along time."""
    with open_netcdf(path) as file:
        return _read(file, path, options)


def _read(file: netCDF4.Dataset, path: Path, options: ReadOptions) -> Record | Readings:
    if output_kind(file.__dict__):
        raise InputError(f"{path} is a result of rtm, not a file of measurements.")
    variables = file.variables
    axes = [name for name, v in variables.items() if v.ndim == 1 and " since " in text_of(v, "units")]
    if not axes:
        raise InputError(f"{path} has no time axis with units like `seconds since 2016-09-20 00:00`.")
    axis = variables["time" if "time" in axes else axes[0]]
    arm = "ARM" in text_of(file, "Conventions") or "base_time" in variables
    record = Record(path, "ARM NetCDF" if arm else "NetCDF", Times(_times(axis, axis, path)))
    (time,) = axis.dimensions
    choices = text_of(axis, "bounds"), f"{axis.name}_bounds", f"{axis.name}_bnds"
    bounds = next((variables[name] for name in choices if name in variables), None)
    if bounds is not None and bounds.shape == (axis.size, 2):
        record.time_bounds = _times(bounds, bounds if " since " in text_of(bounds, "units") else axis, path)
    else:
        marked = re.search(
            r"(start|beginning|middle|end) of (the |each )?(\w+ )?(window|interval|period)", words_of(axis)
        )
        record.times.stamp = marked and stamp_in(marked[1])
        record.time_bounds = record.times.bounds()
    if network := read_network(file, record, time, options):
        return network
    record.sizes = _sizes(file, record, time, options)
    if record.sizes is None and any(
        v.ndim > 2 and not re.search("_qc|metadata", name) for name, v in variables.items()
    ):
        raise InputError(f"{path} holds gridded fields, not measurements at a site or along a track.")
    for name, variable in variables.items():
        if (
            not is_numeric(variable)
            or name in axes
            or NOT_THE_VALUE.search(name)
            or time not in variable.dimensions
        ):
            continue
        others = [other for other in variable.dimensions if other != time]
        if variable.ndim == 1:
            record.add(name, read_series(file, name, path, options))
        elif (
            len(others) == 1 and "height" in others[0].lower() and others[0] in variables
        ):  # the inlets of a tower
            series = read_series(file, name, path, options)
            by_height = series.values.T if variable.dimensions[0] == time else series.values
            for height, values in zip(values_of(variables[others[0]]).ravel(), by_height, strict=False):
                record.add(f"{name}_{height:g}m", replace(series, values=values, height=float(height)))
    for key, names in PLACE.items():
        fixed = [
            values_of(variables[name]).item()
            for name in names
            if name in variables and variables[name].size == 1
        ]
        fixed += [
            float(number[0])
            for name in names
            if (number := re.match(r"-?\d+\.?\d*", text_of(file, f"ebas_station_{name}")))
        ]
        if fixed and np.isfinite(fixed[0]):
            record.place[key] = fixed[0]
    record.station = text_of(file, "ebas_station_name") or text_of(file, "site_id")
    return record


def _sizes(file: netCDF4.Dataset, record: Record, time: str, options: ReadOptions) -> Sizes | None:
    path = record.path
    found = {}  # the name of each distribution's diameters
    for name, variable in file.variables.items():
        if variable.ndim == 2 and time in variable.dimensions and not NOT_THE_VALUE.search(name):
            across = tuple(d for d in variable.dimensions if d != time)
            lengths = [
                other
                for other, v in file.variables.items()
                if v.dimensions == across
                and (_LENGTH.fullmatch(text_of(v, "units")) or not text_of(v, "units"))
                and re.search(r"diam|size|radius|^dp?\b", words_of(v), re.I)
            ]
            lengths.sort(
                key=lambda other: (other != across[0], bool(re.search("low|upp|min|max|width", other)))
            )
            if lengths:
                found[name] = lengths[0]
    if options.variable and options.variable not in found:
        raise InputError(
            f"{path} has no size distribution {options.variable!r}. It has: {', '.join(found) or 'none'}."
        )
    if not found:
        return None

    def rank(name: str) -> tuple[bool, ...]:
        words = f"{words_of(file[name])} {found[name]}".lower()
        stated = channels.quantity_in(words, density_only=True)
        return (
            not stated or stated.moment > 0,
            "distribution" not in words,
            "aerodynamic" in words,
            "_ions" in name,
        )

    name = options.variable or min(found, key=rank)
    if len(found) > 1 and not options.variable:
        others = ", ".join(other for other in found if other != name)
        options.notes.remark(f"{path}: read the distribution {name}; --variable chooses among {others}.")
    variable, axis = file[name], file[found[name]]
    diameter = values_of(axis)
    scale = channels.nanometres_per_unit(
        text_of(axis, "units") or options.diameter_unit, diameter, path, options.notes
    )
    scale *= 2 if "radius" in words_of(axis).lower() else 1
    bounds = file.variables.get(text_of(axis, "bounds"))
    words = f"{words_of(variable)} {text_of(variable, 'units')}"
    volume = "" if channels.volume_in(options.quantity or "") else text_of(variable, "units")
    quantity = channels.quantity_in(f"{options.quantity} {volume}" if options.quantity else words)
    if quantity is None:
        per_bin = re.search(r"(per|each) (size )?(bin|channel)", words, re.I)
        quantity = Quantity(per="channel" if per_bin else "log", scale=channels.per_cubic_centimetre(words))
        if not per_bin and "particle_number_size_distribution" not in name:
            options.notes.warn(f"{path} does not say what {name} is; assumed dN/dlog10D (see --quantity).")
    values = checked_values(file, name, path, options)
    values = values if variable.dimensions[0] == time else values.T
    edges = None if bounds is None else values_of(bounds) * scale
    sizes = channels.make_sizes(path, diameter * scale, values, quantity, edges)
    sizes.kind = next(
        (kind for kind in ("aerodynamic", "optical") if kind in words_of(axis).lower()), "mobility"
    )
    record.standard_conditions = conditions_of(file, variable)
    return sizes


def _times(variable: netCDF4.Variable, axis: netCDF4.Variable, path: Path) -> Array:
    units, count = text_of(axis, "units"), values_of(variable)
    error = InputError(
        f"{path}: {variable.name} has missing values, or units ({units!r}) or a calendar that give no dates."
    )
    usual = text_of(axis, "calendar").lower() in ("", "standard", "gregorian", "proleptic_gregorian")
    read = (
        since(count, units, lambda *_: error) if usual and count.size and np.isfinite(count).all() else None
    )
    if read is None:
        raise error
    return to_utc(read[0], read[1] or "UTC", path).values  # CF: UTC unless the units say otherwise
