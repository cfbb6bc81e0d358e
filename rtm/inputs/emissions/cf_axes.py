"""The axes of a CF file: its grid, times, sectors, heights and size classes."""

import re
from pathlib import Path
from typing import Any

import netCDF4
import numpy as np

from rtm.compute.arrays import Array
from rtm.core.errors import InputError
from rtm.core.units import convert
from rtm.inputs.emissions.timeline import Record, Resolution
from rtm.inputs.emissions.variables import Contents, Levels
from rtm.inputs.netcdf import attribute, cf_dates, label, read_raw, read_values
from rtm.inputs.regrid import SourceGrid

_HORIZONTAL = {
    "lat": (r"degrees?_?(north|n)", r"lat(itude)?s?"),
    "lon": (r"degrees?_?(east|e)", r"lon(gitude|g)?s?"),
    "y": ("", "projection_y_coordinate"),
    "x": ("", "projection_x_coordinate"),
}
_FREQUENCIES: dict[str, Resolution] = {"mon": "month", "monthly": "month", "yr": "year", "annual": "year"}


def find_coordinate(dataset: Any, axis: str) -> Any:
    """The one-dimensional variable for `lat`, `lon`, `y` or `x`, or None."""
    units, names = _HORIZONTAL[axis]
    lines = [variable for variable in dataset.variables.values() if variable.ndim == 1]
    for variable in sorted(lines, key=lambda variable: variable.name not in dataset.dimensions):
        titles = variable.name, attribute(variable, "standard_name", ""), attribute(variable, "long_name", "")
        if any(re.fullmatch(names, str(title), re.I) for title in titles) or (
            units and re.fullmatch(units, str(attribute(variable, "units", "")), re.I)
        ):
            return variable
    return None


def bounds_of(variable: Any) -> Any:
    """The variable that holds a coordinate's bounds, or None."""
    known = variable.group().variables
    names = str(attribute(variable, "bounds")), f"{variable.name}_bnds", f"{variable.name}_bounds"
    found = next((known[name] for name in names if name in known), None)
    return found if found is not None and found.shape == (variable.size, 2) else None


def horizontal_axes(dataset: Any) -> tuple[Any, Any] | None:
    """The coordinates along y and x of a rectilinear grid."""
    for names in (("lat", "lon"), ("y", "x")):
        y, x = (find_coordinate(dataset, name) for name in names)
        if y is not None and x is not None and y.dimensions != x.dimensions:
            return y, x
    return None


def source_grid(y: Any, x: Any, contents: Contents) -> SourceGrid:
    dataset = y.group()
    projected = str(attribute(y, "standard_name")) == "projection_y_coordinate"
    proj = _projection(dataset) if projected else None

    def values(variable: Any, like: Any) -> Any:
        if variable is None:
            return None
        return _metres(read_values(variable), like) if projected else read_values(variable)

    try:
        bounds = values(bounds_of(y), y), values(bounds_of(x), x)
        grid, remarks = SourceGrid.from_centres(values(y, y), values(x, x), *bounds, proj)
    except ValueError as error:
        raise InputError(f"{dataset.filepath()}: {y.name} and {x.name} make no grid: {error}.") from None
    contents.remarks += remarks
    return grid


def _projection(dataset: Any) -> str:
    from pyproj import CRS
    from pyproj.exceptions import CRSError

    mapping = next((v for v in dataset.variables.values() if "grid_mapping_name" in v.ncattrs()), None)
    try:
        if mapping is not None:
            return CRS.from_cf({name: mapping.getncattr(name) for name in mapping.ncattrs()}).to_wkt()
    except (CRSError, KeyError):
        pass
    raise InputError(
        f"{dataset.filepath()}: has projected coordinates, but no CF grid mapping that can be read."
    )


def _metres(values: Array, variable: Any) -> Array:
    try:
        return convert(values, str(attribute(variable, "units", "")), "m")
    except InputError:
        raise InputError(f"{label(variable)} needs `units` of length, such as m.") from None


def time_coordinate(dataset: Any, dimension: str) -> Any:
    """The variable that dates a dimension, or None."""
    along = [variable for variable in dataset.variables.values() if variable.dimensions == (dimension,)]
    along.sort(key=lambda variable: variable.name != dimension)
    dated = (variable for variable in along if " since " in str(attribute(variable, "units", "")))
    return next(dated, along[0] if along and dimension.lower() == "time" else None)


def dated_records(time: Any, path: Path) -> tuple[tuple[Record, ...], Resolution | None]:
    """The records along a time coordinate, and what each stands for if the file says."""
    stamps = cf_dates(time)
    if not stamps:
        raise InputError(f"{label(time)} is empty. The file may be unfinished.")
    spans: list[Any] = [None] * len(stamps)
    if (bounds := bounds_of(time)) is not None:
        edges = cf_dates(bounds, time)
        pairs = zip(stamps, edges[::2], edges[1::2], strict=True)
        spans = [((a - t).total_seconds(), (b - t).total_seconds()) if a < b else None for t, a, b in pairs]
    records = tuple(Record(path, index, stamp, spans[index]) for index, stamp in enumerate(stamps))
    return records, _FREQUENCIES.get(str(attribute(time.group(), "frequency")))


def texts(variable: Any) -> list[str]:
    """A list of names, whether it is stored as strings, characters or numbers."""
    variable.set_auto_mask(False)
    values = np.asarray(read_raw(variable))
    if values.dtype.kind == "S" and values.ndim == 2:
        values = netCDF4.chartostring(values, encoding="latin-1")
    return [(value.decode("latin-1") if isinstance(value, bytes) else str(value)).strip() for value in values]


def sector_labels(dataset: Any, dimension: str) -> list[str]:
    along = [v for v in dataset.variables.values() if v.dimensions[:1] == (dimension,)]
    named = [v for v in along if v.dtype is str or v.dtype.kind == "S"]
    if named:
        return texts(named[0])
    if dimension not in dataset.variables:
        return [str(index) for index in range(len(dataset.dimensions[dimension]))]
    variable = dataset[dimension]
    names = dict(re.findall(r"(\d+):\s*([^;]+)", str(attribute(variable, "ids", ""))))
    flags = (
        np.ravel(attribute(variable, "flag_values", ())),
        str(attribute(variable, "flag_meanings", "")).split(),
    )
    names |= {f"{value:g}": name for value, name in zip(*flags, strict=False)}
    return [names.get(f"{value:g}", f"{value:g}").strip() for value in read_values(variable)]


def size_classes(variable: Any) -> list[tuple[float, float]]:
    bounds = bounds_of(variable)
    edges = np.sort(_metres(read_values(bounds), variable)) if bounds is not None else np.zeros((1, 2))
    if not ((edges[:, 0] > 0) & (edges[:, 1] > edges[:, 0])).all():
        raise InputError(f"{label(variable)} needs `bounds`: the two positive diameters of each size class.")
    return [(low, high) for low, high in edges.tolist()]


def height_levels(dataset: Any, dimension: str) -> tuple[Levels | None, list[int]]:
    """The layers, and the layer of each index. Without heights they are taken to count upward."""
    count, variable = len(dataset.dimensions[dimension]), dataset.variables.get(dimension)
    if variable is None or str(attribute(variable, "units")) not in ("m", "km", "meters", "metres"):
        if variable is not None and str(attribute(variable, "positive")) == "down":
            return Levels.unknown(count), list(range(count))[::-1]
        return Levels.unknown(count), list(range(count))
    centres = _metres(read_values(variable), variable)
    if (bounds := bounds_of(variable)) is not None:
        pairs = np.sort(np.sort(_metres(read_values(bounds), variable)), axis=0)
        edges = np.append(pairs[:, 0], pairs[-1, 1])
    else:
        rising = np.sort(centres)
        edges = np.append(0, (rising[1:] + rising[:-1]) / 2)
        edges = np.append(edges, 2 * rising[-1] - edges[-1])
    if not (np.diff(edges) > 0).all():
        raise InputError(f"{label(variable)} has heights that are missing or repeated.")
    titles = f"{dimension} {attribute(variable, 'standard_name')} {attribute(variable, 'long_name')}".lower()
    levels = Levels("altitude" if "altitude" in titles else "height", tuple(edges.tolist()))
    return levels, np.argsort(np.argsort(centres)).tolist()
