"""The layouts in which ERA5 comes: the two of the Climate Data Store, and what GRIB converters make."""

import re
from pathlib import Path
from typing import Any

import numpy as np

from rtm.compute.arrays import Array
from rtm.core.errors import InputError
from rtm.core.grid import Grid
from rtm.core.projections import LATITUDE_LONGITUDE
from rtm.core.units import convert
from rtm.inputs.netcdf import attribute, label, posix_times, read_values

_AXES = {
    "x": ("longitude", "lon", "x"),
    "y": ("latitude", "lat", "y"),
    "level": ("pressure_level", "level", "plev", "isobaricInhPa", "lev", "model_level", "hybrid"),
    "time": ("valid_time", "time"),
}
_ALIASES = {"2t": "t2m", "2d": "d2m", "10u": "u10", "10v": "v10", "ci": "siconc"}


def axis(dataset: Any, which: str) -> str | None:
    return next((name for name in _AXES[which] if name in dataset.dimensions), None)


def fields_of(dataset: Any) -> dict[str, Any]:
    """The maps in a file, by ERA5's short name. Geopotential on levels is `z_levels`."""
    plane = {axis(dataset, "x"), axis(dataset, "y")}
    maps = (variable for variable in dataset.variables.values() if plane <= set(variable.dimensions))
    return {short_name(variable): variable for variable in maps}


def short_name(variable: Any) -> str:
    name = variable.name.lower()
    if "_" in name or len(name) > 6:  # copies in the cloud have long names
        name = str(attribute(variable, "short_name", name))
    name = _ALIASES.get(name, name)
    return "z_levels" if name == "z" and axis(variable.group(), "level") in variable.dimensions else name


def coordinate(dataset: Any, which: str) -> Array:
    name = axis(dataset, which)
    if name not in dataset.variables or not np.isfinite(values := read_values(dataset[name])).all():
        raise InputError(f"{dataset.filepath()}: the coordinate {name} is missing or holds NaN.")
    return np.unwrap(values, period=360) if which == "x" and name != "x" else values


def era5_grid(dataset: Any) -> Grid:
    """Cells around the stored points, from the south-west."""
    if axis(dataset, "x") == "x":
        raise InputError(
            f"{dataset.filepath()}: is on a projected grid, with no latitude or longitude. Use ERA5 as the "
            "Climate Data Store delivers it; rtm regrids it itself."
        )
    sides = []
    for which in "xy":
        values = np.sort(coordinate(dataset, which))
        step = (values[-1] - values[0]) / (len(values) - 1) if len(values) > 1 else 0.0
        if step <= 0 or np.abs(values - values[0] - step * np.arange(len(values))).max() > 0.01 * step:
            raise InputError(
                f"{label(dataset[axis(dataset, which)])} must have two or more evenly spaced values. "
                "Request an area on a regular grid."
            )
        sides.append((float(values[0] - step / 2), float(step), len(values)))
    (x0, dx, nx), (y0, dy, ny) = sides
    return Grid(LATITUDE_LONGITUDE, x0, y0, dx, dy, nx, ny)


def era5_times(dataset: Any) -> list[float]:
    """Empty if the file has none."""
    name = next((name for name in _AXES["time"] if name in dataset.variables), None)
    return posix_times(dataset[name]) if name else []


def is_ensemble(dataset: Any) -> bool:
    """Whether the file says that it is a member of ERA5's ensemble, or their mean."""
    if "number" in dataset.variables and np.any(read_values(dataset["number"]) > 0):
        return True
    said = [Path(dataset.filepath()).name, attribute(dataset, "history", "")]
    for field in fields_of(dataset).values():
        said += [attribute(field, "GRIB_stream", ""), attribute(field, "GRIB_dataType", "")]
    return any(re.search(r"(?<![a-z])enda(?![a-z])|^em$", str(text)) for text in said)


def pressure_levels(dataset: Any) -> Array:
    """[Pa], in the file's order."""
    levels = coordinate(dataset, "level")
    variable = dataset[axis(dataset, "level")]
    unit = str(attribute(variable, "units", ""))
    if not unit and levels.max() > 137:  # too many for the numbers of model levels
        raise InputError(f"{label(variable)} has no units. Give it the attribute `units`, as hPa or Pa.")
    factor = {"pa": 1, "hpa": 100, "millibars": 100, "millibar": 100, "mbar": 100, "mb": 100}.get(
        unit.lower()
    )
    if (
        not factor
        or len(set(levels)) < len(levels)
        or not 0 < factor * levels.min() <= factor * levels.max() < 1.2e5
    ):
        raise InputError(
            f"{label(variable)} (units '{unit}') does not hold distinct pressures. ERA5 is read on pressure "
            "levels only, and other weather on longitudes and latitudes is not read."
        )
    return factor * levels


def read_window(variable: Any, record: int, rows: Array, columns: Array, unit: str) -> Array:
    """[y, x] or [y, x, level] from the ground up, in `unit`; rows and columns count from the south-west."""
    dataset = variable.group()
    x, y, level, time = (axis(dataset, which) for which in ("x", "y", "level", "time"))
    rows, columns = (
        np.argsort(coordinate(dataset, n))[wanted] for n, wanted in (("y", rows), ("x", columns))
    )
    others = [name for name in variable.dimensions if name not in (x, y, level, time, "expver")]
    if any(len(dataset.dimensions[name]) != 1 for name in others):
        raise InputError(
            f"{label(variable)} also runs over {', '.join(others)}. Use the reanalysis, or one member."
        )
    index: dict[str | None, Any] = {
        **dict.fromkeys(others, 0),
        time: record,
        y: slice(rows.min(), rows.max() + 1),
    }
    kept = [name for name in variable.dimensions if not isinstance(index.get(name), int)]
    order = [kept.index(name) for name in (y, x, level, "expver") if name in kept]
    pieces = []
    for run in np.split(
        columns, np.flatnonzero(np.abs(np.diff(columns)) > 1) + 1
    ):  # two across a global seam
        index[x] = slice(run.min(), run.max() + 1)
        piece = read_values(variable, tuple(index.get(name, slice(None)) for name in variable.dimensions))
        pieces.append(piece.transpose(order)[np.ix_(rows - rows.min(), run - run.min())])
    values = np.concatenate(pieces, axis=1)
    if "expver" in kept:  # final and preliminary ERA5, each missing where the other is not
        values = np.fmax.reduce(values, axis=-1)
    if level in kept:
        values = values[..., np.argsort(-pressure_levels(dataset))]
    return np.ascontiguousarray(_converted(values, variable, unit))


def _converted(values: Array, variable: Any, unit: str) -> Array:
    given = str(attribute(variable, "units", unit)).removesuffix(" of water equivalent")
    if unit == "1" and given != "%":  # spelt "(0 - 1)", "~", "m**2 m**-2" and more
        return values
    try:
        return convert(values, given, unit)
    except InputError:
        raise InputError(f"{label(variable)} has the units '{given}', where ERA5 has '{unit}'.") from None
