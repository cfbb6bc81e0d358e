"""The grid and times of files from WRF, its preprocessors and WRF-Chem."""

import re
from collections.abc import Callable
from datetime import datetime
from typing import Any

import numpy as np

from rtm.compute.arrays import Array
from rtm.core import projections
from rtm.core.clock import to_seconds
from rtm.core.errors import InputError
from rtm.core.grid import Grid
from rtm.inputs.netcdf import attribute, number_attributes, posix_times, read_raw, read_values

_STORED_PRECISION = 30.0  # m: WRF computes its coordinates in single precision
_LARGEST_MISFIT = 0.5  # cells; beyond it a stored centre lies in another cell


def is_wrf(dataset: Any) -> bool:
    return {"west_east", "south_north"} <= set(dataset.dimensions)


def wrf_coordinates(dataset: Any, record: int = 0) -> tuple[Array, Array] | None:
    """The stored longitudes and latitudes of the cells' centres, if any."""
    for names in (("XLONG", "XLAT"), ("XLONG_M", "XLAT_M")):
        if all(name in dataset.variables and dataset[name].size for name in names):
            lon, lat = (read_values(dataset[n], record if dataset[n].ndim == 3 else ...) for n in names)
            if lon.any() or lat.any():  # some emission programs leave them zero
                return lon, lat
    return None


def wrf_grid(dataset: Any, warn: Callable[[str], None] = lambda _: None) -> Grid:
    """The grid, placed by its stored coordinates: a cut file keeps the centre of the uncut one."""
    try:
        return _grid(dataset, warn)
    except RuntimeError as error:
        raise InputError(
            f"{dataset.filepath()}: TRUELAT1, TRUELAT2 and STAND_LON give no projection ({error})."
        ) from None


def fixed_wrf_grid(dataset: Any, warn: Callable[[str], None]) -> Grid:
    """As `wrf_grid`, if the last record is still on it."""
    grid, last = wrf_grid(dataset, warn), wrf_coordinates(dataset, -1)
    if last and not grid.misfit(*last) < _LARGEST_MISFIT:
        raise InputError(
            f"{dataset.filepath()}: XLAT and XLONG change with time, so this is a moving nest. The model needs a "
            "fixed grid: use the parent domain."
        )
    return grid


def _grid(dataset: Any, warn: Callable[[str], None]) -> Grid:
    path, proj, stored = dataset.filepath(), _projection(dataset), wrf_coordinates(dataset)
    dx, dy = number_attributes(dataset, "DX", "DY")
    if min(dx, dy) <= 0:
        raise InputError(f"{path}: the attributes DX and DY must be positive.")
    tolerance = max(0.02, _STORED_PRECISION / dx)
    nx, ny = len(dataset.dimensions["west_east"]), len(dataset.dimensions["south_north"])
    if stored is None:
        whole = [attribute(dataset, f"{way}_GRID_DIMENSION") for way in ("WEST-EAST", "SOUTH-NORTH")]
        cut = any(size not in (None, n, n + 1) for size, n in zip(whole, (nx, ny), strict=True))
        if cut or proj == projections.LATITUDE_LONGITUDE:
            raise InputError(f"{path}: variables XLAT and XLONG are needed to place this grid. Keep them.")
        centre_lon, centre_lat = number_attributes(dataset, "CEN_LON", "CEN_LAT")
        return Grid.centred(proj, centre_lon, centre_lat, dx, dy, nx, ny)
    lon, lat = stored
    if lon.ndim != 2 or not (np.isfinite(lon).all() and (np.abs(lat) <= 90).all()):
        raise InputError(f"{path}: XLAT or XLONG holds NaN or impossible values. Copy the file again.")
    if proj == projections.LATITUDE_LONGITUDE:
        dx = float((lon[0, -1] - lon[0, 0]) % 360 / max(nx - 1, 1))
        dy = float((lat[-1, 0] - lat[0, 0]) / max(ny - 1, 1))
    grid = Grid.through(proj, lon, lat, dx, dy)
    if (misfit := grid.misfit(lon, lat)) <= tolerance:
        if _off_centre(dataset, grid) > max(tolerance, 0.1):
            warn(
                "WRF's XLAT and XLONG are shifted from CEN_LAT and CEN_LON. The grid is placed by the former."
            )
        return grid
    cause = (
        f"XLAT and XLONG lie up to {misfit:.2g} cells from the grid that MAP_PROJ, TRUELAT1, TRUELAT2, "
        "STAND_LON, DX and DY describe."
    )
    if not misfit < _LARGEST_MISFIT:
        raise InputError(f"{path}: {cause} Restore the attributes that WRF wrote.")
    rows, columns = grid.to_index(lon, lat)
    dx *= float(np.polyfit(np.arange(nx), columns.mean(axis=0), 1)[0]) if nx > 1 else 1
    dy *= float(np.polyfit(np.arange(ny), rows.mean(axis=1), 1)[0]) if ny > 1 else 1
    grid = Grid.through(proj, lon, lat, dx, dy)
    warn(
        f"WRF's {cause} The grid is placed by the coordinates, with cells of {dx:.6g} by {dy:.6g}, "
        f"which fits them within {grid.misfit(lon, lat):.2f} cells."
    )
    return grid


def _off_centre(dataset: Any, grid: Grid) -> float:
    """How far [cells] the stated centre is from any place where cutting the grid could have left it."""
    if not {"CEN_LON", "CEN_LAT"} <= set(dataset.ncattrs()) or grid.geographic:
        return 0.0
    halves = 2 * np.array(grid.to_index(dataset.CEN_LON, dataset.CEN_LAT))
    return float(np.hypot(*(halves - np.rint(halves)).ravel())) / 2


def _projection(dataset: Any) -> str:
    (kind,) = number_attributes(dataset, "MAP_PROJ")
    if kind == 6 and attribute(dataset, "POLE_LAT", 90) == 90:
        return projections.LATITUDE_LONGITUDE
    if kind not in (1, 2, 3):
        raise InputError(
            f"{dataset.filepath()}: MAP_PROJ is {kind:g}. rtm reads 1 (Lambert), 2 (polar stereographic), "
            "3 (Mercator) and 6 (latitude-longitude, if the pole is not rotated)."
        )
    true_1, meridian = number_attributes(dataset, "TRUELAT1", "STAND_LON")
    if kind == 2:
        return projections.polar_stereographic(true_1, meridian)
    if kind == 3:
        return projections.mercator(true_1, meridian)
    (true_2,) = number_attributes(dataset, "TRUELAT2")
    true_2 = true_2 if abs(true_2) <= 90 else true_1
    return projections.lambert(true_1, true_2, meridian, (true_1 + true_2) / 2)


def wrf_date(text: str) -> float | None:
    """POSIX seconds of `2022-12-07_00:00:00`; None if it is no date."""
    try:
        year, month, day, hour, minute, second = map(int, re.findall(r"\d+", text))
        return to_seconds(datetime(year, month, day, hour, minute, second))
    except (ValueError, OverflowError):
        return None


def written_times(variable: Any) -> list[float]:
    """POSIX seconds of a variable that holds dates as text; empty if they are all zero."""
    variable.set_auto_chartostring(False)
    variable.set_auto_mask(False)
    rows = read_raw(variable)
    rows = np.atleast_2d(rows) if rows.dtype.kind == "S" else np.atleast_1d(rows)
    texts = [row if isinstance(row, str) else row.tobytes().decode("latin-1") for row in rows]
    if all(text.startswith("0000-00-00") for text in texts):
        return []
    for text in texts:
        if wrf_date(text) is None:
            path = variable.group().filepath()
            raise InputError(
                f"{path}: {variable.name} holds {text!r}, which is no date. Is the file unfinished?"
            )
    return [wrf_date(text) or 0.0 for text in texts]


def wrf_times(dataset: Any) -> list[float]:
    """POSIX seconds of the records; empty for a static file such as geo_em."""
    path = dataset.filepath()
    if "Times" in dataset.variables:
        return written_times(dataset["Times"])
    if "XTIME" not in dataset.variables:
        raise InputError(f"{path}: has neither Times nor XTIME, so its date is unknown. Keep one of them.")
    if " since " in str(attribute(dataset["XTIME"], "units", "")):
        return posix_times(dataset["XTIME"])
    start = wrf_date(str(attribute(dataset, "SIMULATION_START_DATE", "")))
    if start is None:
        raise InputError(f"{path}: XTIME has no origin, and SIMULATION_START_DATE is absent. Keep Times.")
    return [start + float(np.round(60 * minutes)) for minutes in read_values(dataset["XTIME"]).ravel()]
