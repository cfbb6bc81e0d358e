"""Fields of a global or continental model on longitudes and latitudes, described by the CF conventions."""

import re
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from rtm.compute.arrays import Array
from rtm.core.errors import InputError
from rtm.core.shipped import shipped_folder
from rtm.core.units import convert, same_kind
from rtm.inputs.boundary.cf_times import Periods, cf_records, is_unbounded_mean, periods_from, stated_periods
from rtm.inputs.boundary.geometry import Plane
from rtm.inputs.boundary.source import TYPICAL_SURFACE, Reader, Vertical
from rtm.inputs.boundary.stored import Catalogue, Dimensions, Record, StoredSource, require_alike
from rtm.inputs.netcdf import attribute, label, open_netcdf, read_values

_AXES = {
    "longitude": (r"degrees?_?e(ast)?", ("lon", "longitude")),
    "latitude": (r"degrees?_?n(orth)?", ("lat", "latitude")),
}
_SURFACE_PRESSURES = ("PS", "ps", "sp", "aps", "Met_PSC2WET", "Met_PS1WET", "Met_PS2WET")
_GEOS_CHEM_CARBONS = {"ACET": 3, "ALD2": 2, "ALK4": 4.3, "BENZ": 6, "C2H6": 2, "C3H8": 3, "EOH": 2, "ISOP": 5}
_GEOS_CHEM_CARBONS |= {"MEK": 4, "PRPE": 3, "TOLU": 7, "XYLE": 8}  # MolecRatio in its species database
_MOST_LEVELS = 200
_IFS_LEVELS = "model_level|hybrid|model_level_number"


class Levels(NamedTuple):
    """A level is `offset + factor * variable`, in Pa or m."""

    kind: Any
    offset: Array
    factor: Array
    variable: str | None = None  # the surface pressure, or the pressure of every cell
    remark: str = ""


@dataclass(eq=False)
class CfSource(StoredSource):
    formula: Levels = field(kw_only=True)

    def levels(self, read: Reader, columns: Array) -> Array:
        _, offset, factor, name, _ = self.formula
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
    periods: Periods = {}
    are_means = False
    for path in paths:
        with open_netcdf(path) as dataset:
            lon, lat = horizontal_axes(dataset) or (None, None)
            if lon is None or lat is None:
                raise InputError(
                    f"{path}: has no axes of longitude and latitude, and is not IOAPI, WRF-Chem or a run of rtm. "
                    "See docs/boundaries.md for the files that rtm reads."
                )
            axes = read_values(lon), read_values(lat)
            if path == paths[0]:
                first_axes = axes
            for own, theirs in zip(axes, first_axes, strict=True):
                require_alike(path, paths[0], "longitudes or latitudes", own, theirs)
            records = cf_records(dataset)
            periods |= stated_periods(dataset)
            y, x, time = lat.dimensions[0], lon.dimensions[0], set(records[0].place)
            z = _vertical_dimension(dataset, {y, x}, time)
            names = Dimensions(z or "", y, x)
            for variable in dataset.variables.values():
                if {y, x} <= set(variable.dimensions) and set(_long_dimensions(variable)) <= {*names, *time}:
                    in_time = not time or not time.isdisjoint(variable.dimensions)
                    catalogue.add(
                        path, variable, records if in_time else [Record(None, {})], z in variable.dimensions
                    )
                    units[variable.name] = str(attribute(variable, "units", ""))
                    are_means |= z in variable.dimensions and is_unbounded_mean(variable)
            if z:
                layered.append((path, names))
    if not layered:
        raise InputError(
            f"{paths[0]}: holds no field with levels, so it gives no initial or boundary values."
        )
    formula, names = _common_levels(layered, catalogue, units)
    upward = formula.offset + formula.factor * TYPICAL_SURFACE  # only tells which way the levels run
    top_first = upward[-1] > upward[0] if formula.kind == "pressure" else upward[-1] < upward[0]
    source = CfSource(
        "CF fields",
        str(layered[0][0]),
        Plane.of_axes(str(paths[0]), *first_axes),
        Vertical(formula.kind, len(upward), may_be_buried=not formula.factor.any()),
        catalogue.variables,
        catalogue.times,
        periods=periods_from(catalogue.times) if are_means else periods,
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
    _warn_of_moles_of_carbon(source)
    if formula.remark:
        source.remarks.append(formula.remark)
    if formula.factor.any() and not formula.variable:
        _follow_the_runs_ground(source)
    return source


def _warn_of_moles_of_carbon(source: CfSource) -> None:
    """GEOS-Chem's files do not give its version, but ethene and the prefix SpeciesConcVV came after version 12."""
    species = {
        found[2] for name in source.variables if (found := re.fullmatch(r"Species(Conc|Rst|BC)_(.+)", name))
    }
    counted = [f"{name} by {carbons}" for name, carbons in _GEOS_CHEM_CARBONS.items() if name in species]
    if counted and "C2H4" not in species:
        source.warnings.append(
            f"if {source.label} is from GEOS-Chem 12 or earlier, some gases are in moles of carbon, though their "
            f"unit does not say so. Then divide {', '.join(counted)}."
        )


def _follow_the_runs_ground(source: CfSource) -> None:
    offset, slope = source.formula.offset, source.formula.factor
    typical = offset + slope * TYPICAL_SURFACE
    source.formula = Levels("pressure", typical, np.zeros_like(slope))
    # Below the lowest level, b runs on to 1 at the ground and beyond it.
    pressures, slopes = (*typical[::-1], 2 * TYPICAL_SURFACE), (*slope[::-1], 2.0)
    source.vertical = replace(source.vertical, hybrid=(pressures, slopes))
    source.warnings.append(
        f"{source.label} has hybrid levels, but no surface pressure ({', '.join(_SURFACE_PRESSURES)}). "
        "The run's own stands in, so the levels follow the run's terrain."
    )


def _long_dimensions(variable: Any) -> list[str]:
    return [name for name, size in zip(variable.dimensions, variable.shape, strict=True) if size > 1]


def _vertical_dimension(dataset: Any, plane: set[str], time: set[str]) -> str | None:
    """The one on which most fields lie; some models also write a few on the layers' edges."""
    found = []
    for variable in dataset.variables.values():
        others = [name for name in _long_dimensions(variable) if name not in plane | time]
        if plane <= set(variable.dimensions) and len(others) == 1:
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
    terms = (
        dict(re.findall(r"(\w+):\s*(\S+)", str(attribute(axis, "formula_terms", ""))))
        if axis is not None
        else {}
    )
    stated = _hybrid_coefficients(dataset, terms, len(zeros))
    if hybrid := stated or _ifs_coefficients(axis):
        offset, slope = hybrid
        surface = next((name for name in (terms.get("ps"), *_SURFACE_PRESSURES) if name in units), None)
        scale = _in_pascals(dataset, surface, units[surface]) if surface else 1.0
        remark = "" if stated else f"The levels are taken from the IFS's set of {read_values(axis).max():g}."
        return Levels("pressure", offset, slope * scale, surface, remark)
    cause = ""
    if axis is not None:
        unit, standard_name = (str(attribute(axis, key, "")) for key in ("units", "standard_name"))
        is_nominal = "hybrid" in f"{standard_name} {attribute(axis, 'long_name', '')}".lower()
        if _are_numbered(axis):
            cause = f": they count up in ones, so they are the levels' numbers, and not '{unit}'" * bool(unit)
        for kind, si in (("pressure", "Pa"), ("altitude" if standard_name == "altitude" else "height", "m")):
            with suppress(InputError):
                if same_kind(unit, si) and not is_nominal and not (cause and kind == "pressure"):
                    return Levels(kind, convert(read_values(axis), unit, si), zeros)
    raise InputError(
        f"{dataset.filepath()}: the levels '{z}' cannot be placed{cause}. They need values of pressure or height "
        "with their unit, or hybrid coefficients (formula_terms, or hyam and hybm), or a field with the "
        "standard_name air_pressure. "
        "The IFS's model levels are known by their numbers, if they reach down to level 60 or 137."
    )


def _are_numbered(axis: Any) -> bool:
    """GrADS servers, such as that of GEOS-CF, label the numbers of model levels as millibars."""
    values = read_values(axis)
    return len(values) > 2 and values.max() <= _MOST_LEVELS and bool(np.all(abs(np.diff(values)) == 1))


def _hybrid_coefficients(dataset: Any, terms: dict[str, str], count: int) -> tuple[Array, Array] | None:
    """a [Pa] and b of p = a + b * surface pressure."""
    terms = terms or {"a": "hyam", "b": "hybm", "p0": "P0"}
    found = {key: dataset[name] for key, name in terms.items() if name in dataset.variables and key != "ps"}
    if not ("sigma" in found or ("b" in found and {"a", "ap"} & set(found))):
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
    return offset, slope


def _ifs_coefficients(axis: Any) -> tuple[Array, Array] | None:
    """ECMWF's files give only the levels' numbers. The lowest tells the set: 60 levels, or 137."""
    if axis is None or not any(
        re.fullmatch(_IFS_LEVELS, str(name)) for name in (axis.name, attribute(axis, "long_name"))
    ):
        return None
    numbers, table = read_values(axis), np.loadtxt(shipped_folder("levels") / "ifs.csv", delimiter=",")
    half = table[table[:, 0] == numbers.max(), 1:]
    if not np.isin(numbers, np.arange(1, len(half))).all():
        return None
    offset, slope = ((half[:-1] + half[1:]) / 2)[numbers.astype(int) - 1].T
    return offset, slope


def _in_pascals(dataset: Any, name: str, unit: str) -> float:
    try:
        return convert(1.0, unit, "Pa")
    except InputError:
        raise InputError(f"{dataset.filepath()}: {name} needs units of pressure, not '{unit}'.") from None
