"""One variable of a NetCDF file of measurements: its values, its flags and its conditions."""

import re
from pathlib import Path

import netCDF4
import numpy as np
import xarray as xr

from rtm.compute.arrays import Array
from rtm.inputs.netcdf import attribute, read_values
from rtm.inputs.observations.conditions import Conditions, conditions_in
from rtm.inputs.observations.flags import BAD_WORDS, blank_flagged, invalid_in_ebas
from rtm.inputs.observations.record import ReadOptions, Series

NOT_THE_VALUE = re.compile(r"^qc_|_qc|flag|perc|prec\d|uncert|std(?!pt)|err", re.I)
PLACE = {"lon": ("lon", "longitude"), "lat": ("lat", "latitude"), "altitude": ("alt", "altitude")}


def read_series(file: netCDF4.Dataset, name: str, path: Path, options: ReadOptions) -> Series:
    variable = file[name]
    unit = text_of(variable, "units") or None
    about = text_of(variable, "long_name")
    matrix = text_of(variable, "ebas_matrix") or text_of(file, "ebas_matrix")
    about += f", Matrix={matrix}" * bool(matrix)
    return Series(checked_values(file, name, path, options), unit, about, conditions_of(file, variable))


def checked_values(file: netCDF4.Dataset, name: str, path: Path, options: ReadOptions) -> Array:
    """A variable's values, with its flags applied. Those may be for each value, or for a whole scan."""
    variable, values = file[name], values_of(file[name])
    invalid = xr.Variable((), False)
    own = [other for other in (f"qc_{name}", f"{name}_qc") if other in file.variables]
    for other in own or text_of(variable, "ancillary_variables").split():
        flags = file.variables.get(other)
        if flags is not None and is_numeric(flags) and len(set(flags.dimensions)) == flags.ndim:
            invalid = invalid | _invalid(file, flags, variable.dimensions)
    if (accepted := file.variables.get(f"{name}_prefiltered_defaultqa")) is not None:  # GHOST's own checks
        invalid = invalid | xr.Variable(accepted.dimensions, np.isnan(values_of(accepted)))
    if set(invalid.dims) <= set(variable.dimensions):
        sizes = dict(zip(variable.dimensions, values.shape, strict=True))
        blank_flagged(values, invalid.set_dims(sizes).values, path, options, name)
    return values


def _invalid(file: netCDF4.Dataset, flags: netCDF4.Variable, dimensions: tuple[str, ...]) -> xr.Variable:
    """By EBAS's lists of flags, ARM's assessments of each bit or value, or CF's meanings."""
    codes = np.clip(np.nan_to_num(values_of(flags)), -(2**62), 2**62).astype(np.int64)
    extra = [axis for axis, name in enumerate(flags.dimensions) if name not in dimensions]
    if len(extra) == 1 and codes.size and text_of(file, "ebas_metadata"):
        bad = np.apply_along_axis(lambda row: invalid_in_ebas(row.tolist()), extra[0], codes)
        return xr.Variable([name for name in flags.dimensions if name in dimensions], bad)
    masks = [
        1 << bit
        for bit in range(32)
        if BAD_WORDS.search(
            text_of(flags, f"bit_{bit + 1}_assessment") or text_of(file, f"qc_bit_{bit + 1}_assessment")
        )
    ]
    values = [n for n in np.unique(codes)[:100] if BAD_WORDS.search(text_of(flags, f"flag_{n}_assessment"))]
    verdicts = re.findall(r"\w+", text_of(flags, "flag_assessments") or text_of(flags, "flag_meanings"))
    for key, found in (("flag_masks", masks), ("flag_values", values)):
        numbers = map(
            int, re.findall(r"-?\d+", str(np.ravel(getattr(flags, key, [])).tolist()).replace(".0", ""))
        )
        found += [n for n, verdict in zip(numbers, verdicts, strict=False) if BAD_WORDS.search(verdict)]
    bad = np.isin(codes, values) | (codes & np.bitwise_or.reduce(np.array(masks, np.int64)) != 0)
    return xr.Variable((), False) if extra else xr.Variable(flags.dimensions, bad)


def conditions_of(file: netCDF4.Dataset, variable: netCDF4.Variable) -> Conditions | None:
    """EBAS states them in attributes, or in JSON, for the file or for one variable."""

    def stated(holder: netCDF4.Dataset | netCDF4.Variable) -> str:
        own = (f"{key} {text_of(holder, key)}" for key in holder.ncattrs() if key.startswith("ebas_"))
        found = re.findall(
            r"volume[ _]std\.?[ _](temperature|pressure)\W+(\d+\.?\d*|ambient)", " ".join(own), re.I
        )
        units = {"t": "K", "p": "hPa"}
        return " ".join(f"Volume std. {key}={value} {units[key[0].lower()]}" for key, value in found)

    words = f"{words_of(variable)} {text_of(variable, 'comment')} {stated(variable)}"
    return conditions_in(words, text_of(variable, "units"), conditions_in(stated(file)))


def is_numeric(variable: netCDF4.Variable) -> bool:
    return getattr(variable.dtype, "kind", "") in ("f", "i", "u")


def values_of(variable: netCDF4.Variable) -> Array:
    values = read_values(variable)
    return np.where(np.isinf(values) | (values == -9999), np.nan, values)


def text_of(holder: netCDF4.Dataset | netCDF4.Variable, name: str) -> str:
    return str(attribute(holder, name, ""))


def words_of(variable: netCDF4.Variable) -> str:
    described = (text_of(variable, key) for key in ("long_name", "standard_name", "description"))
    return " ".join([variable.name, *described])
