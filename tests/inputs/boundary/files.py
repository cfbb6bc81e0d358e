"""Writes synthetic initial and boundary files, and opens them on a small grid."""

import netCDF4
import numpy as np
import xarray as xr

from rtm.core.constants import AIR_MOLAR_MASS
from rtm.core.grid import Grid
from rtm.core.projections import LATITUDE_LONGITUDE
from rtm.core.tracers import Gas
from rtm.inputs.boundary import fill_initial, open_boundary
from tests.support import make_setup, make_state, make_step, make_weather

GRID = Grid(LATITUDE_LONGITUDE, -4.0, 40.0, 1.0, 1.0, 9, 8)  # across the meridian
GASES = Gas("O3", 48e-3), Gas("CO", 28e-3), Gas("HO2H", 34e-3), Gas("ALK1", 30e-3)
PPB = 1e9 * AIR_MOLAR_MASS  # per mol kg-1
HOURS = np.datetime64("2008-05-01") + np.arange(0, 25, 6).astype("timedelta64[h]")
LEVELS = np.array([300.0, 500, 700, 850, 950, 1030])  # hPa


def opened(settings, grid=GRID, layers=3, thickness=800.0, **parts):
    setup = make_setup(settings, (grid.ny, grid.nx, layers), gases=GASES, grid=grid, **parts)
    return setup, make_weather(setup, thickness=thickness)


def initial(given, settings=None, **parts):
    setup, weather = opened({"initial": given, **(settings or {})}, **parts)
    state = make_state(setup, weather)
    fill_initial(setup, state, weather)
    return setup, weather, state


def inflow(given, hours=0.0, settings=None, **parts):
    setup, weather = opened({"boundary": given, **(settings or {})}, **parts)
    return setup, weather, open_boundary(setup, weather).at(make_step(weather, hours * 3600).end)


def ppb(air, gas=0):
    return air.gas[air.entry, gas] * PPB


def plane(lon, lat, pressure, hours):
    """Linear in everything that is interpolated, so interpolation is exact."""
    return (
        60
        + 0.5 * ((lon + 180) % 360 - 180) * (abs((lon + 180) % 360 - 180) < 50)
        + 0.3 * lat
        - 20 * np.log(pressure / 1e5)
        + hours
    )


def global_fields(lon=None, lat=None):
    lon, lat = np.arange(0, 360, 6.0) if lon is None else lon, np.arange(60, 29, -5.0) if lat is None else lat
    data = xr.Dataset(
        coords={
            "time": HOURS,
            "level": ("level", LEVELS, {"units": "millibars"}),
            "latitude": ("latitude", lat, {"units": "degrees_north"}),
            "longitude": ("longitude", lon, {"units": "degrees_east"}),
        }
    )
    hours = xr.DataArray(np.arange(0, 25, 6.0), {"time": HOURS})
    ozone = plane(data.longitude, data.latitude, data.level * 100, hours)
    data["O3"] = ozone.transpose("time", "level", "latitude", "longitude").drop_attrs(deep=False)
    data["O3"].attrs = {"units": "ppb"}
    for name, units in (("level", "millibars"), ("latitude", "degrees_north"), ("longitude", "degrees_east")):
        data[name].attrs = {"units": units}
    return data


def saved(data, path, **options):
    data.to_netcdf(path, **options)
    return str(path)


def write_ioapi(path, variables, hours=None, grid=GRID, **attributes):
    """`variables` maps names to units and values [time, layer, row, column] or [time, layer, ring]."""
    shape = next(iter(variables.values()))[1].shape
    names = ("TSTEP", "LAY", "PERIM") if len(shape) == 3 else ("TSTEP", "LAY", "ROW", "COL")
    with netCDF4.Dataset(path, "w", format="NETCDF3_64BIT_OFFSET") as file:
        file.setncatts(
            dict.fromkeys(("P_ALP", "P_BET", "P_GAM", "XCENT", "YCENT"), 0.0)
            | {"GDTYP": 1, "XORIG": grid.x0, "YORIG": grid.y0, "XCELL": grid.dx, "YCELL": grid.dy}
            | {
                "NCOLS": grid.nx,
                "NROWS": grid.ny,
                "TSTEP": 10000 if hours else 0,
                "VGTYP": 7,
                "VGTOP": 5000.0,
            }
            | {"VGLVLS": np.float32([1, 0.9, 0.81, 0.73])}
            | attributes
        )
        for name, size in (*zip(names, shape, strict=True), ("VAR", 1), ("DATE-TIME", 2)):
            file.createDimension(name, size)
        flags = [[[2008122 + hour // 24, hour % 24 * 10000]] for hour in hours or [0]]
        file.createVariable("TFLAG", "i4", ("TSTEP", "VAR", "DATE-TIME"))[:] = flags
        for name, (units, values) in variables.items():
            file.createVariable(name, "f4", names)[:] = values
            file[name].units = units.ljust(16)
    return str(path)
