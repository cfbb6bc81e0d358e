"""Gridded CF inventories: input4MIPs, CEDS, CAMS, EDGAR, HTAP, GFAS, FINN and files like them."""

import re
from collections import ChainMap
from dataclasses import replace
from datetime import timedelta
from itertools import pairwise, product
from pathlib import Path
from typing import Any

import cftime

from rtm.core.errors import InputError
from rtm.inputs.emissions import cf_axes
from rtm.inputs.emissions.cf_names import (
    EDGAR,
    FINN,
    GFAS,
    HTAP,
    convention_of,
    date_in_name,
    identity_of,
    stated_basis,
)
from rtm.inputs.emissions.rate_units import is_amount, with_tons
from rtm.inputs.emissions.timeline import Record, Resolution, resolution_of
from rtm.inputs.emissions.variables import Contents, Gridded, Part, Variable
from rtm.inputs.netcdf import attribute, label
from rtm.inputs.regrid import SourceGrid

_AUXILIARY = re.compile(r"(grid_?)?(cell_?)?area(cella)?|.*mask|lat(itude)?|lon(gitude)?|.*_bnds", re.I)


def read_cf(dataset: Any, path: Path, y: Any, x: Any) -> Contents:
    contents = Contents("CF", [])
    plane = {*y.dimensions, *x.dimensions}
    maps = [
        variable
        for name, variable in dataset.variables.items()
        if plane <= set(variable.dimensions) and not _AUXILIARY.fullmatch(name)
    ]
    if not any(plane <= set(variable.dimensions) for variable in dataset.variables.values()):
        raise InputError(f"{path}: has coordinates, but no variable that holds a map. Is it unfinished?")
    if maps:
        source = cf_axes.source_grid(y, x, contents)
        contents.variables = [gridded_variable(one, path, source, y, x, contents) for one in maps]
    return contents


def gridded_variable(
    stored: Any, path: Path, source: SourceGrid, y: Any, x: Any, contents: Contents
) -> Variable:
    dataset = stored.group()
    identity = identity_of(stored, path, contents)
    records: tuple[Record, ...] = (Record(path, 0, None),)
    time = levels = None
    period: Resolution | None = None
    if re.fullmatch(r"[12]\d{3}", year := str(attribute(stored, "year", ""))):  # EDGAR 7 and later
        records, period = (Record(path, 0, cftime.datetime(int(year), 1, 1, calendar="standard")),), "year"
    across: dict[str, list[dict[str, Any]]] = {}
    for name in stored.dimensions:
        if name in (*y.dimensions, *x.dimensions):
            continue
        if (dates := cf_axes.time_coordinate(dataset, name)) is not None:
            time, (records, period) = name, cf_axes.dated_records(dates, path)
        elif re.search("sector|categ|snap|gnfr", name, re.I):
            across[name] = [{"sector": text} for text in cf_axes.sector_labels(dataset, name)]
        elif re.search("diam|size|bin|^dp", name, re.I) and name in dataset.variables:
            across[name] = [{"diameters": pair} for pair in cf_axes.size_classes(dataset[name])]
        elif re.search("lev|lay|height|alt|^z$", name, re.I):
            levels, order = cf_axes.height_levels(dataset, name)
            across[name] = [{"level": level} for level in order]
        elif len(dataset.dimensions[name]) != 1:
            raise InputError(
                f"{label(stored)} has the dimension {name}, which is not a time with dates, a sector, a "
                "level or a diameter. Rename it, or select along it."
            )
    base: dict[str, Any] = {"sector": identity.sector}
    parts = tuple(Part(**ChainMap(*choices, base)) for choices in product(*across.values()))
    layout = Gridded(source, y.dimensions[0], x.dimensions[0], time, tuple(across))
    units, convention = str(attribute(stored, "units", "")), convention_of(stored, path)
    if convention is GFAS:
        records = _gfas_days(stored, time, records, contents)
    if convention:
        units = with_tons(units)
        if len(records) == 1 and records[0].stamp and not (period or records[0].span):
            period = "day" if convention in (GFAS, FINN) else "year" if "_yearly" in path.name else None
    if (convention or "time: sum" in str(attribute(stored, "cell_methods"))) and is_amount(units):
        units += _per_record(records, period)
    return Variable(
        *(stored.name, identity.pollutant, units, records, layout, parts, levels, period),
        basis=stated_basis(stored),
        convention=convention,
        total=identity.total,
        subset_of=identity.subset_of,
        dated_by_name=date_in_name(path) if convention in (EDGAR, HTAP) and not records[0].stamp else None,
    )


def _per_record(records: tuple[Record, ...], period: Resolution | None) -> str:
    """The end of the unit of an amount that is emitted in the time of each record, where that is known."""
    if len(records) == 1 and not (period or records[0].span):
        return ""
    resolution = resolution_of(records, period)
    return f"/{resolution}" if resolution in ("year", "month") else ""


def _gfas_days(
    stored: Any, time: str | None, records: tuple[Record, ...], contents: Contents
) -> tuple[Record, ...]:
    """A GFAS mean is valid at the end of its day; its reference time is the start."""
    dataset = stored.group()
    scalars = (dataset.variables.get(name) for name in ("valid_time", "time"))
    dates = (
        cf_axes.time_coordinate(dataset, time)
        if time
        else next((one for one in scalars if one is not None and not one.ndim), None)
    )
    if dates is None or records[0].span:
        return records
    records = cf_axes.dated_records(dates, records[0].path)[0]
    stamps = sorted({record.stamp for record in records if record.stamp})
    step = min((later - earlier for earlier, later in pairwise(stamps)), default=timedelta(days=1))
    if step.days > 27:  # someone's monthly means
        return records
    step = min(step, timedelta(days=1))
    renamed = "GRIB_stepType" in stored.ncattrs() and str(attribute(dates, "standard_name")) == "time"
    if dates.name != "valid_time" and not renamed:
        contents.remarks.append(f"each GFAS mean is taken to start at its `{dates.name}`")
        return records
    contents.remarks.append(f"each GFAS mean ends at its `{dates.name}`")
    span = 0.0, step.total_seconds()
    return tuple(replace(record, stamp=record.stamp - step, span=span) for record in records if record.stamp)
