"""Fields of a global or continental model on longitudes and latitudes, described by the CF conventions."""

import re
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from rtm.compute.arrays import Array
from rtm.core.errors import InputError
from rtm.core.units import convert, same_kind
from rtm.inputs.boundary.geometry import Plane
from rtm.inputs.boundary.source import Moment, Reader, Vertical
from rtm.inputs.boundary.stored import Catalogue, Dimensions, StoredSource, require_alike
from rtm.inputs.netcdf import attribute, label, open_netcdf, posix_times, read_values

_AXES = {
    "longitude": (r"degrees?_?e(ast)?", ("lon", "longitude")),
    "latitude": (r"degrees?_?n(orth)?", ("lat", "latitude")),
}
_SURFACE_PRESSURES = ("PS", "ps", "sp", "aps", "Met_PSC2WET")
_TYPICAL_SURFACE = 1e5  # Pa; only tells which way the levels run


class Levels(NamedTuple):
    """A level is `offset + factor * variable`, in Pa or m."""

    kind: Any
    offset: Array
    factor: Array
    variable: str | None = None  # the surface pressure, or the pressure of every cell


@dataclass(eq=False)
class CfSource(StoredSource):
    formula: Levels = field(kw_only=True)

    def levels(self, read: Reader, columns: Array) -> Array:
        _, offset, factor, name = self.formula
        return offset + factor * read(name, columns) if name else offset


def horizontal_axes(dataset: Any) -> tuple[Any, Any] | None:
    """The longitudes and latitudes, if they are the file's axes."""
    found = []
    for standard_name, (units, names) in _AXES.items():
        found += [
            variable
            for variable in dataset.variables.values()
            if variable.ndim == 1
            and (
                variable.name.lower() in names
                or attribute(variable, "standard_name") == standard_name
                or re.fullmatch(units, str(attribute(variable, "units", "")).lower())
            )
            and any(
                other.ndim >= 2 and variable.dimensions[0] in other.dimensions
                for other in dataset.variables.values()
            )
        ][:1]
    return (found[0], found[1]) if len(found) == 2 and found[0].dimensions != found[1].dimensions else None


def read_cf(paths: list[Path]) -> CfSource:
    catalogue, layered, units = Catalogue(), [], {}
    for path in paths:
        with open_netcdf(path) as dataset:
            lon, lat = horizontal_axes(dataset) or (None, None)
            if lon is None or lat is None:
                raise InputError(
                    f"{path}: has no axes of longitude and latitude, and is neither IOAPI nor a run of rtm. "
                    "See docs/boundaries.md for the files that rtm reads."
                )
            axes = read_values(lon), read_values(lat)
            if path == paths[0]:
                first_axes = axes
            for own, theirs in zip(axes, first_axes, strict=True):
                require_alike(path, paths[0], "longitudes or latitudes", own, theirs)
            time, times = _times(dataset)
            z = _vertical_dimension(dataset, time, lat.dimensions[0], lon.dimensions[0])
            names = Dimensions(time, z or "", lat.dimensions[0], lon.dimensions[0])
            for variable in dataset.variables.values():
                others = [
                    name
                    for name in variable.dimensions
                    if name not in names and len(dataset.dimensions[name]) > 1
                ]
                if {names.y, names.x} <= set(variable.dimensions) and not others:
                    in_time = time is None or time in variable.dimensions
                    catalogue.add(path, variable, times if in_time else [None], z in variable.dimensions)
                    units[variable.name] = str(attribute(variable, "units", ""))
            if z:
                layered.append((path, names))
    if not layered:
        raise InputError(
            f"{paths[0]}: holds no field with levels, so it gives no initial or boundary values."
        )
    formula, names = _common_levels(layered, catalogue, units)
    upward = formula.offset + formula.factor * (_TYPICAL_SURFACE if formula.variable else 0)
    top_first = upward[-1] > upward[0] if formula.kind == "pressure" else upward[-1] < upward[0]
    source = CfSource(
        "CF fields",
        str(layered[0][0]),
        Plane.of_axes(str(paths[0]), *first_axes),
        Vertical(formula.kind, len(upward), may_be_buried=formula.variable is None),
        catalogue.variables,
        catalogue.times,
        catalogue=catalogue,
        dimensions=names,
        formula=formula,
    )
    if formula.variable in catalogue.variables:
        with source.reading(next(iter(catalogue.places[formula.variable]))) as read:
            top_first = np.diff(read(formula.variable, np.zeros(1, int))).sum() > 0
    if top_first:
        source.dimensions = names._replace(top_first=True)
        source.formula = formula._replace(offset=formula.offset[::-1], factor=formula.factor[::-1])
    return source


def _times(dataset: Any) -> tuple[str | None, list[Moment]]:
    """The dimension along which time runs, if it does, and the times."""
    clocks = [
        variable
        for variable in dataset.variables.values()
        if " since " in str(attribute(variable, "units", ""))
        and sum(size > 1 for size in variable.shape) <= 1
        and not variable.name.endswith(("bnds", "bounds"))
    ]
    if not clocks:
        if unread := [name for name in ("time", "valid_time") if len(dataset.dimensions.get(name, ())) > 1]:
            raise InputError(
                f"{dataset.filepath()}: {unread[0]} needs units such as 'hours since 2020-01-01'."
            )
        return None, [None]
    clock = max(
        clocks, key=lambda variable: (variable.size, variable.name == "valid_time", variable.name == "time")
    )
    if not clock.size:
        raise InputError(f"{dataset.filepath()}: holds no records. The file may be unfinished.")
    return clock.dimensions[int(np.argmax(clock.shape))] if clock.ndim else None, [*posix_times(clock)]


def _vertical_dimension(dataset: Any, time: str | None, y: str, x: str) -> str | None:
    """The one on which most fields lie; some models also write a few on the layers' edges."""
    found = []
    for variable in dataset.variables.values():
        others = [name for name in variable.dimensions if name not in (time, y, x)]
        others = [name for name in others if len(dataset.dimensions[name]) > 1]
        if {y, x} <= set(variable.dimensions) and len(others) == 1:
            found += others
    return max(found, key=found.count) if found else None


def _common_levels(
    layered: list[tuple[Path, Dimensions]], catalogue: Catalogue, units: dict[str, str]
) -> tuple[Levels, Dimensions]:
    formulas = []
    for path, names in layered:
        with open_netcdf(path) as dataset:
            formulas.append(_levels(dataset, names.z, catalogue, units))
        require_alike(path, layered[0][0], "dimensions", names, layered[0][1])
        require_alike(path, layered[0][0], "levels", np.array(formulas[-1][1:3]), np.array(formulas[0][1:3]))
    return formulas[0], layered[0][1]


def _levels(dataset: Any, z: str, catalogue: Catalogue, units: dict[str, str]) -> Levels:
    zeros, axis = np.zeros(len(dataset.dimensions[z])), dataset.variables.get(z)
    for name, quantity in catalogue.variables.items():
        if quantity.standard_name == "air_pressure":
            return Levels("pressure", zeros, zeros + _in_pascals(dataset, name, units[name]), name)
    if hybrid := _hybrid_levels(dataset, axis, len(zeros), units):
        return hybrid
    if axis is not None:
        unit, standard_name = (str(attribute(axis, key, "")) for key in ("units", "standard_name"))
        is_nominal = "hybrid" in f"{standard_name} {attribute(axis, 'long_name', '')}".lower()
        for kind, si in (("pressure", "Pa"), ("altitude" if standard_name == "altitude" else "height", "m")):
            with suppress(InputError):
                if same_kind(unit, si) and not is_nominal:
                    return Levels(kind, convert(read_values(axis), unit, si), zeros)
    raise InputError(
        f"{dataset.filepath()}: the levels '{z}' cannot be placed. They need units of pressure or height, or hybrid "
        "coefficients (formula_terms, or hyam and hybm) with the surface pressure, or a field of air_pressure."
    )


def _hybrid_levels(dataset: Any, axis: Any, count: int, units: dict[str, str]) -> Levels | None:
    terms = (
        dict(re.findall(r"(\w+):\s*(\S+)", str(attribute(axis, "formula_terms", ""))))
        if axis is not None
        else {}
    )
    terms = terms or {"a": "hyam", "b": "hybm", "p0": "P0"}
    surface = next((name for name in (terms.get("ps"), *_SURFACE_PRESSURES) if name in units), None)
    found = {key: dataset[name] for key, name in terms.items() if name in dataset.variables and key != "ps"}
    if surface is None or not ("sigma" in found or ("b" in found and {"a", "ap"} & set(found))):
        return None

    def pascals(variable: Any) -> Array:
        return read_values(variable) * _in_pascals(
            dataset, variable.name, str(attribute(variable, "units", ""))
        )

    slope = read_values(found["sigma" if "sigma" in found else "b"])
    if "sigma" in found:
        offset = (1 - slope) * (pascals(found["ptop"]) if "ptop" in found else 0)
    elif "a" in found and str(attribute(found["a"], "units", "1")) in ("", "1") and "p0" in found:
        offset = read_values(found["a"]) * pascals(found["p0"])
    else:
        offset = pascals(found["ap" if "ap" in found else "a"])
    if offset.shape != (count,) or slope.shape != (count,):
        raise InputError(
            f"{label(next(iter(found.values())))} does not have one value for each of the {count} levels."
        )
    return Levels("pressure", offset, slope * _in_pascals(dataset, surface, units[surface]), surface)


def _in_pascals(dataset: Any, name: str, unit: str) -> float:
    try:
        return convert(1.0, unit, "Pa")
    except InputError:
        raise InputError(f"{dataset.filepath()}: {name} needs units of pressure, not '{unit}'.") from None
