"""Emissions that were prepared for another model: IOAPI files from SMOKE, and WRF-Chem's wrfchemi."""

from pathlib import Path
from typing import Any

import numpy as np

from rtm.core.errors import InputError
from rtm.inputs.emissions.timeline import Record, real_date
from rtm.inputs.emissions.variables import Contents, Convention, Gridded, Levels, Part, Variable
from rtm.inputs.ioapi import ioapi_grid, ioapi_step, ioapi_times, ioapi_variables
from rtm.inputs.netcdf import attribute
from rtm.inputs.regrid import SourceGrid
from rtm.inputs.wrf_files import wrf_grid, wrf_times

_SIGMA_TYPES, _ALTITUDE_TYPE, _HEIGHT_TYPE = (1, 2, 7), 5, 6  # VGTYP
# WRF-Chem never reads the units of these files, and takes those of Registry/registry.chem.
WRF_CHEM = Convention("WRF-Chem", units=("mol km-2 hr-1", "ug m-2 s-1"), family="racm")


def _records(path: Path, times: list[float], step: float | None = None) -> tuple[Record, ...]:
    span = (0.0, step) if step else None
    records = tuple(Record(path, index, real_date(time), span) for index, time in enumerate(times))
    return records or (Record(path, 0, None),)


def read_ioapi(dataset: Any, path: Path) -> Contents:
    grid = ioapi_grid(dataset)
    if grid.nx == 1 and grid.ny > 1:
        raise InputError(
            f"{path}: is a list of CMAQ in-line point sources, not a map. Give the points as CSV or NetCDF "
            "with their positions and stacks, or use SMOKE's layered gridded output."
        )
    if not len(dataset.dimensions["TSTEP"]):
        raise InputError(f"{path}: holds no records. The file may be unfinished.")
    records = _records(path, ioapi_times(dataset), ioapi_step(dataset))
    layout = Gridded(SourceGrid.of(grid), "ROW", "COL", "TSTEP", ("LAY",))
    parts = tuple(Part(level=level) for level in range(len(dataset.dimensions["LAY"])))
    levels = _ioapi_levels(dataset, len(parts))
    variables = [
        Variable(name, name, str(attribute(dataset[name], "units", "")), records, layout, parts, levels)
        for name in ioapi_variables(dataset)
        if dataset[name].dimensions == ("TSTEP", "LAY", "ROW", "COL")
    ]
    return Contents("IOAPI", variables)


def _ioapi_levels(dataset: Any, count: int) -> Levels | None:
    kind = attribute(dataset, "VGTYP")
    edges = np.ravel(attribute(dataset, "VGLVLS", ())).astype(float)[: count + 1]
    edges = 1 - edges if kind in _SIGMA_TYPES else edges
    if count > 1 and len(edges) == count + 1 and (np.diff(edges) > 0).all():
        if kind in _SIGMA_TYPES:
            return Levels("sigma", tuple(edges.tolist()), float(attribute(dataset, "VGTOP", 0)))
        if kind in (_ALTITUDE_TYPE, _HEIGHT_TYPE):
            return Levels("height" if kind == _HEIGHT_TYPE else "altitude", tuple(edges.tolist()))
    return Levels.unknown(count)


def wrfchemi_names(dataset: Any) -> list[str]:
    return [
        name for name, variable in dataset.variables.items() if name.startswith("E_") and variable.ndim > 2
    ]


def read_wrfchemi(dataset: Any, path: Path) -> Contents:
    source, times = SourceGrid.of(wrf_grid(dataset)), wrf_times(dataset)
    records = _records(path, times)
    variables = []
    for name in wrfchemi_names(dataset):
        stored = dataset[name]
        time, *across, y, x = stored.dimensions
        if not stored.shape[0]:
            raise InputError(f"{path}: holds no records. The file may be unfinished.")
        parts = tuple(Part(level=level) for level in range(stored.shape[1] if across else 1))
        layout, units = Gridded(source, y, x, time, tuple(across)), str(attribute(stored, "units", ""))
        levels = Levels.unknown(len(parts))
        variables.append(
            Variable(name, name[2:], units, records, layout, parts, levels, "hour", convention=WRF_CHEM)
        )
    return Contents("wrfchemi", variables)
