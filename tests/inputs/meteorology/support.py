"""Opens weather as a case does, and writes small weather files."""

import dataclasses

import netCDF4
import numpy as np

from rtm.config.loading import load_case
from rtm.core import projections
from rtm.core.clock import to_datetime
from rtm.core.grid import Grid
from rtm.core.notes import Notes
from rtm.inputs.meteorology import open_meteorology

START = 1670371200.0  # 2022-12-07T00:00Z
QUEENSLAND = "data/met/wrf-queensland-2022-12-07"
MCIP = "data/met/mcip-queensland-2022-12-07"
TOY_GRID = Grid.centred(projections.lambert(30, 60, 0, 45), 20, 50, 12e3, 12e3, 8, 7)
TOY_HEIGHTS = np.array([0, 50, 150, 400, 1000, 2500, 5000.0])


def opened(files=None, hours=2, start=START, domain=None, **settings):
    """The meteorology, its weather on the whole grid, and the notes."""
    source = {"files": [str(path) for path in np.atleast_1d(files)]} if files else {"synthetic": True}
    case = {"start": to_datetime(start).isoformat(), "duration": f"{hours} h", "domain": domain}
    notes = Notes()
    meteorology = open_meteorology(load_case(case | {"meteorology": source | settings}), notes)
    return meteorology, meteorology.on(meteorology.grid.whole), notes


def arrays(weather):
    return {field.name: getattr(weather, field.name) for field in dataclasses.fields(weather)[1:]}


def vertical_wind(weather, area):
    """At the layers' tops [m s-1], from continuity with a steady air mass."""
    outflow = np.diff(weather.flux_x, axis=1) + np.diff(weather.flux_y, axis=0)
    return -np.cumsum(outflow, axis=2) / (area[..., None] * weather.density)


def earth_winds(weather, grid):
    return (weather.wind_x + 1j * weather.wind_y) * np.exp(1j * grid.rotation(*grid.lonlat))[..., None]


def write_wrf(path, hours=(0, 1, 2), drop=(), attributes=(), form="NETCDF4", **changes):
    """A made-up WRF file: 280 K throughout, in a wind of 10 m/s along x. Changes broadcast to [t, z, y, x]."""
    middle = 0.5 * (TOY_HEIGHTS[1:] + TOY_HEIGHTS[:-1])[:, None, None]
    pressure = 1e5 * np.exp(-9.81 * middle / (287 * 280))
    plane = ("south_north", "west_east")
    cells, edges = ("bottom_top", *plane), ("bottom_top_stag", *plane)
    fields = {
        ("bottom_top", "south_north", "west_east_stag"): {"U": 10},
        ("bottom_top", "south_north_stag", "west_east"): {"V": 0},
        cells: {"T": 280 * (1e5 / pressure) ** (2 / 7) - 300, "P": 0, "PB": pressure, "QVAPOR": 0.004}
        | {"QCLOUD": 0, "THM": None},
        edges: {"PH": 0, "PHB": 9.81 * TOY_HEIGHTS[:, None, None]},
        plane: {"XLONG": TOY_GRID.lonlat[0], "XLAT": TOY_GRID.lonlat[1], "HGT": 0, "LU_INDEX": 7, "T2": 280}
        | {"U10": 5, "V10": 0, "UST": 0.4, "HFX": 0, "PBLH": 700, "SWDOWN": 0, "RAINNC": 0, "RAINC": 0}
        | {"I_RAINNC": None, "I_RAINC": None},
    }
    sizes = {"west_east": TOY_GRID.nx, "south_north": TOY_GRID.ny, "bottom_top": len(middle)}
    with netCDF4.Dataset(path, "w", format=form) as dataset:
        dataset.setncatts(
            {"TITLE": "synthetic", "MAP_PROJ": 1, "TRUELAT1": 30.0, "TRUELAT2": 60.0, "STAND_LON": 0.0}
            | {"DX": 12e3, "DY": 12e3, "MMINLU": "USGS", "SIMULATION_START_DATE": "2022-12-06_12:00:00"}
            | dict(attributes)
        )
        staggered = {f"{name}_stag": size + 1 for name, size in sizes.items()}
        for name, size in ({"Time": None, "DateStrLen": 19} | sizes | staggered).items():
            dataset.createDimension(name, size)
        dates = [list(f"{to_datetime(START + 3600 * hour):%Y-%m-%d_%H:%M:%S}") for hour in hours]
        dataset.createVariable("Times", "S1", ("Time", "DateStrLen"))[:] = np.array(dates, "S1")
        for dimensions, group in fields.items():
            for name, values in group.items():
                if (values := changes.get(name, values)) is not None and name not in drop:
                    variable = dataset.createVariable(name, "f4", ("Time", *dimensions))
                    variable[:] = np.broadcast_to(values, variable.shape)
    return path


def by_record(*values):
    return np.array(values, float)[:, None, None]
