"""Point sources from a table or from NetCDF."""

from pathlib import Path
from typing import Any

import numpy as np

from rtm.compute.arrays import Array
from rtm.core.errors import InputError
from rtm.core.notes import Notes
from rtm.core.units import convert
from rtm.inputs.emissions import cf_axes
from rtm.inputs.emissions.cf_names import stated_basis
from rtm.inputs.emissions.points import PROPERTIES, Points, check_points
from rtm.inputs.emissions.sectors import name_key
from rtm.inputs.emissions.timeline import Record, Resolution
from rtm.inputs.emissions.variables import Contents, OpenFile, Variable, read_slab
from rtm.inputs.netcdf import attribute, posix_times, read_values
from rtm.inputs.tables import Table, read_table

_NAMES = {key: entry[0].split() for key, entry in PROPERTIES.items()} | {
    "lon": ["lon", "longitude", "long", "lng"],
    "lat": ["lat", "latitude"],
    "sector": ["sector", "category", "gnfr"],
    "start": ["start", "start_time", "time", "date"],
    "end": ["end", "end_time"],
}
_LABELS = {name_key(name) for name in ("name", "id", "index", "facility", "country", "comment", "notes")}


def _in_si(key: str, values: Array, unit: str | None, where: str) -> Array:
    target = PROPERTIES[key][1]
    if not unit:
        raise InputError(f"{where} needs a unit, such as {target}.")
    try:
        return convert(values, unit.lower() if unit.upper() in ("M", "M/S", "FT", "FT/S") else unit, target)
    except InputError as error:
        raise InputError(f"{where}: {error}") from None


def read_point_table(path: Path, notes: Notes, period: tuple[float, float] | None = None) -> Contents:
    table = read_table(path, notes)
    columns = {key: index for key, names in _NAMES.items() if (index := table.find(*names)) is not None}
    if "lon" not in columns or "lat" not in columns or not len(table):
        raise InputError(
            f"{path}: is neither NetCDF nor a table of point sources with the columns lon and lat."
        )
    properties: dict[str, Array] = {
        key: table.seconds(columns[key], period) for key in ("start", "end") if key in columns
    }
    for key in filter(columns.__contains__, PROPERTIES):
        values, where = (
            table.numbers(columns[key], missing=True),
            f"{path}: column {table.names[columns[key]]!r}",
        )
        properties[key] = _in_si(key, values, table.unit(columns[key]), where)
    sectors = table.text(columns["sector"]) if "sector" in columns else [""] * len(table)

    sources = _rate_columns(table, set(columns.values()))

    def rates(_: OpenFile, name: str, record: Record) -> Array:
        column, rows = sources[name][2:]
        values = np.where(rows, table.numbers(column, missing=True), 0.0)
        if (values < 0).any():
            raise table.error(int(np.argmax(values < 0)), column, "is negative")
        return np.ma.array(np.nan_to_num(values), mask=np.isnan(values))  # an empty cell is a declared gap

    lon, lat = table.numbers(columns["lon"]), table.numbers(columns["lat"])
    points = Points(lon, lat, properties, tuple(sector or None for sector in sectors), rates)
    check_points(points, lambda row, key, problem: table.error(row, columns[key], problem))
    if (year := table.find("year", "reporting_year")) is not None and not points.dated:
        places = list(zip(lon.tolist(), lat.tolist(), strict=True))
        if len(set(zip(places, table.text(year), strict=True))) > 1.5 * len(set(places)):
            notes.warn(
                f"{path}: lists its points for several years, which are added. Keep the rows of one year."
            )
    variables = [
        Variable(name, pollutant, unit, (Record(path, 0, None),), points, points.parts)
        for name, (pollutant, unit, *_) in sources.items()
    ]
    return Contents("point table", variables)


def _rate_columns(table: Table, taken: set[int]) -> dict[str, tuple[str, str, int, Array | bool]]:
    """By name, each variable's pollutant, unit, column and rows: it is a column, or some rows of a long table."""
    pollutant, unit = table.find("pollutant", "species", "substance"), table.find("unit", "units")
    value = table.find("emission", "emissions", "emission_rate", "rate", "value", "amount")
    if pollutant is None or value is None:
        others = [(index, name) for index, name in enumerate(table.names) if index not in taken and name]
        return {
            name: (name, table.units[index] or "", table.index(name), True)
            for index, name in others
            if name_key(name) not in _LABELS
        }
    pollutants = np.array(table.text(pollutant))
    units = np.array([table.unit(value) or ""] * len(table) if unit is None else table.text(unit))
    names = list(dict.fromkeys(pollutants.tolist()))
    if "" in names:
        raise table.error(int(np.argmax(pollutants == "")), pollutant, "names no pollutant")
    found: dict[str, tuple[str, str, int, Array | bool]] = {}
    for name in names:
        rows = pollutants == name
        first = str(units[rows][0])
        if unit is not None and (wrong := rows & (units != first)).any():
            raise table.error(int(wrong.argmax()), unit, f"differs from the {first} of {name} above")
        found[name if len(names) > 1 else table.names[value]] = name, first, value, rows
    return found


def read_point_netcdf(dataset: Any, path: Path, lon: Any, lat: Any) -> Contents:
    (axis,) = lon.dimensions
    along = {
        name_key(name): stored for name, stored in dataset.variables.items() if axis in stored.dimensions
    }
    found = {
        key: along.pop(name_key(name))
        for key, names in _NAMES.items()
        for name in names
        if name_key(name) in along and (along[name_key(name)].ndim == 1 or key == "sector")
    }
    properties: dict[str, Array] = {
        key: np.array(posix_times(found[key])) for key in ("start", "end") if key in found
    }
    for key in filter(found.__contains__, PROPERTIES):
        unit, where = str(attribute(found[key], "units", "")), f"{path}: variable {found[key].name}"
        properties[key] = _in_si(key, read_values(found[key]), unit, where)
    if not lon.size:
        raise InputError(f"{path}: holds no point sources.")

    def rates(file: OpenFile, name: str, record: Record) -> Array:
        stored = file.variable(path, name)
        return read_slab(
            stored, {other: record.index for other in stored.dimensions if other != axis}, (axis,)
        )

    sectors = cf_axes.texts(found["sector"]) if "sector" in found else [""] * lon.size
    points = Points(
        read_values(lon), read_values(lat), properties, tuple(name or None for name in sectors), rates
    )
    check_points(points, lambda row, key, problem: InputError(f"{path}: point {row}: its {key} {problem}."))
    variables = []
    for key, stored in along.items():
        if (
            key in _LABELS
            or stored.name in (axis, lon.name, lat.name)
            or stored.dtype is str
            or stored.dtype.kind == "S"
        ):
            continue
        dated: tuple[tuple[Record, ...], Resolution | None] = (Record(path, 0, None),), None
        if others := [name for name in stored.dimensions if name != axis]:
            time = cf_axes.time_coordinate(dataset, others[0])
            if time is None or len(others) > 1:
                raise InputError(
                    f"{path}: variable {stored.name} may run along {axis} and a dated time only."
                )
            dated = cf_axes.dated_records(time, path)
        units, basis = str(attribute(stored, "units", "")), stated_basis(stored)
        variables.append(
            Variable(stored.name, stored.name, units, dated[0], points, points.parts, None, dated[1], basis)
        )
    return Contents("point NetCDF", variables)
