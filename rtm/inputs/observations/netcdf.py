"""Measurements in NetCDF, as ARM, EBAS and others write them; variables are found by content."""

import re
from pathlib import Path

import netCDF4
import numpy as np

from rtm.compute.arrays import Array
from rtm.core.errors import InputError
from rtm.inputs.netcdf import attribute, open_netcdf, read_values
from rtm.inputs.observations import channels
from rtm.inputs.observations.channels import Quantity
from rtm.inputs.observations.record import ReadOptions, Record, Series, Sizes
from rtm.inputs.own_output import output_kind
from rtm.inputs.tables import Times
from rtm.inputs.tables.counted_times import since
from rtm.inputs.tables.time_options import to_utc

_LENGTH = re.compile(r"(n|u|\u00b5|\u03bc|nano|micro)?(m|met(er|re)s?)|microns?", re.I)
_NOT_THE_VALUE = re.compile(r"^qc_|_qc|flag|perc|prec\d|uncert|std|err", re.I)
_PLACE = {"lon": ("lon", "longitude"), "lat": ("lat", "latitude"), "altitude": ("alt", "altitude")}


def read(path: Path, options: ReadOptions) -> Record:
    """Read the size distribution, if there is one, and every series along time."""
    with open_netcdf(path) as file:
        return _read(file, path, options)


def _read(file: netCDF4.Dataset, path: Path, options: ReadOptions) -> Record:
    if output_kind(file.__dict__):
        raise InputError(f"{path} is a result of rtm, not a file of measurements.")
    variables = file.variables
    axes = [name for name, v in variables.items() if v.ndim == 1 and " since " in _text(v, "units")]
    if not axes:
        raise InputError(f"{path} has no time axis with units like `seconds since 2016-09-20 00:00`.")
    axis = variables["time" if "time" in axes else axes[0]]
    arm = "ARM" in _text(file, "Conventions") or "base_time" in variables
    record = Record(path, "ARM NetCDF" if arm else "NetCDF", Times(_times(axis, axis, path)))
    if (bounds := variables.get(_text(axis, "bounds"))) is not None:
        record.time_bounds = _times(bounds, axis, path)
    record.sizes = _sizes(file, axis.dimensions[0], path, options)
    if record.sizes is None and any(v.ndim > 2 and "_qc" not in name for name, v in variables.items()):
        raise InputError(f"{path} holds gridded fields, not measurements at a site or along a track.")
    for name, variable in variables.items():
        numeric = getattr(variable.dtype, "kind", "") in ("f", "i", "u")
        if (
            numeric
            and variable.dimensions == axis.dimensions
            and name not in axes
            and not _NOT_THE_VALUE.search(name)
        ):
            values = _checked(file, name, path, options)
            record.add(name, Series(values, _text(variable, "units") or None, _text(variable, "long_name")))
    for key, names in _PLACE.items():
        fixed = [
            _values(variables[name]).item()
            for name in names
            if name in variables and variables[name].size == 1
        ]
        fixed += [
            float(re.sub(r"[^-\d.]", "", text))
            for name in names
            if re.match(r"-?\d", text := _text(file, f"ebas_station_{name}"))
        ]
        if fixed and np.isfinite(fixed[0]):
            record.place[key] = fixed[0]
    record.station = _text(file, "ebas_station_name") or _text(file, "site_id")
    if record.sizes is not None and "ebas" in _text(file, "ebas_metadata").lower():
        standard = re.findall(r'Volume std\. \w+"?: "?(\d+\.?\d*)', _text(file, "ebas_metadata"))
        if len(standard) == 2:
            record.standard_conditions = min(map(float, standard)), max(map(float, standard)) * 100
    return record


def _sizes(file: netCDF4.Dataset, time: str, path: Path, options: ReadOptions) -> Sizes | None:
    found = {}  # the name of each distribution's diameters
    for name, variable in file.variables.items():
        if variable.ndim == 2 and time in variable.dimensions and not _NOT_THE_VALUE.search(name):
            across = tuple(d for d in variable.dimensions if d != time)
            lengths = [
                other
                for other, v in file.variables.items()
                if v.dimensions == across
                and (_LENGTH.fullmatch(_text(v, "units")) or not _text(v, "units"))
                and re.search(r"diam|size|radius|^dp?\b", _words(v), re.I)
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
        words = f"{_words(file[name])} {found[name]}".lower()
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
    diameter = _values(axis)
    scale = channels.nanometres_per_unit(
        _text(axis, "units") or options.diameter_unit, diameter, path, options.notes
    )
    scale *= 2 if "radius" in _words(axis).lower() else 1
    bounds = file.variables.get(_text(axis, "bounds"))
    words = f"{_words(variable)} {_text(variable, 'units')}"
    quantity = channels.quantity_in(options.quantity or words)
    if quantity is None:
        per_bin = re.search(r"(per|each) (size )?(bin|channel)", words, re.I)
        quantity = Quantity(per="channel" if per_bin else "log", scale=channels.per_cubic_centimetre(words))
        if not per_bin and "particle_number_size_distribution" not in name:
            options.notes.warn(f"{path} does not say what {name} is; assumed dN/dlog10D (see --quantity).")
    values = _checked(file, name, path, options)
    values = values if variable.dimensions[0] == time else values.T
    edges = None if bounds is None else _values(bounds) * scale
    sizes = channels.make_sizes(path, diameter * scale, values, quantity, edges)
    sizes.kind = "aerodynamic" if "aerodynamic" in _words(axis).lower() else "mobility"
    return sizes


def _checked(file: netCDF4.Dataset, name: str, path: Path, options: ReadOptions) -> Array:
    """A variable's values, without those that fail a test of ARM's that is assessed as Bad."""
    values, flags = _values(file[name]), file.variables.get(f"qc_{name}")
    if flags is None or flags.shape != values.shape:
        return values
    assessments = (
        (_text(flags, f"bit_{bit + 1}_assessment") or _text(file, f"qc_bit_{bit + 1}_assessment"))
        for bit in range(31)
    )
    bad_bits = sum(1 << bit for bit, assessment in enumerate(assessments) if assessment == "Bad")
    bad = (np.nan_to_num(_values(flags)).astype(np.int64) & bad_bits > 0) & ~np.isnan(values)
    if bad.any() and (options.drop_flagged or values.ndim > 1):
        fate = "were left out" if options.drop_flagged else "are kept"
        options.notes.warn(f"{path}: {bad.sum()} values of {name} are flagged bad, and {fate}.")
    values[bad & options.drop_flagged] = np.nan
    return values


def _times(variable: netCDF4.Variable, axis: netCDF4.Variable, path: Path) -> Array:
    units, count = _text(axis, "units"), _values(variable)
    error = InputError(
        f"{path}: {variable.name} has missing values, or units ({units!r}) or a calendar that give no dates."
    )
    usual = _text(axis, "calendar").lower() in ("", "standard", "gregorian", "proleptic_gregorian")
    read = (
        since(count, units, lambda *_: error) if usual and count.size and np.isfinite(count).all() else None
    )
    if read is None:
        raise error
    return to_utc(read[0], read[1] or "UTC", path).values  # CF: UTC unless the units say otherwise


def _values(variable: netCDF4.Variable) -> Array:
    values = read_values(variable)
    return np.where(np.isinf(values) | (values == -9999), np.nan, values)


def _text(holder: netCDF4.Dataset | netCDF4.Variable, name: str) -> str:
    return str(attribute(holder, name, ""))


def _words(variable: netCDF4.Variable) -> str:
    described = (_text(variable, key) for key in ("long_name", "standard_name", "description"))
    return " ".join([variable.name, *described])
