"""Writes WRF output as the Climate Data Store would deliver it, without the model's own readers."""

import netCDF4
import numpy as np
import xarray as xr
from scipy.interpolate import LinearNDInterpolator
from scipy.spatial import Delaunay

LEVELS = np.array([*range(1000, 749, -25), *range(700, 249, -50), 225, 200, 175, 150, 125, 100, 70.0])  # hPa
UNITS = {
    "m s**-1": "u v u10 v10 zust",
    "K": "t t2m d2m skt",
    "kg kg**-1": "q clwc",
    "Pa": "sp",
    "m": "blh tp cp fsr",
    "W m**-2": "ishf",
    "J m**-2": "ssrd",
    "m**2 s**-2": "z",
    "(0 - 1)": "lsm cvl cvh",
    "~": "tvl tvh",
}


def era5_from_wrf(paths, lon, lat):
    """A dataset in the new layout. Latitude should descend."""
    records, before = [], None
    for path in paths:
        with netCDF4.Dataset(path) as dataset:
            dataset.set_auto_mask(False)
            wrf = {name: variable[0] for name, variable in dataset.variables.items() if variable.ndim > 1}
        records.append(_record(wrf, before or wrf))
        before = wrf
    mesh = Delaunay(np.column_stack([wrf["XLONG"].ravel(), wrf["XLAT"].ravel()]))
    times = np.datetime64("2022-12-07T00", "ns") + np.arange(len(paths)) * np.timedelta64(1, "h")
    data = xr.Dataset(
        coords={"valid_time": times, "pressure_level": LEVELS, "latitude": lat, "longitude": lon}
    )
    for unit, names in UNITS.items():
        for name in names.split():
            values = np.array([record[name] for record in records], float)
            columns = np.moveaxis(values.reshape(*values.shape[:-2], -1), -1, 0)
            moved = np.moveaxis(LinearNDInterpolator(mesh, columns)(lon, lat[:, None]), (0, 1), (-2, -1))
            dimensions = ("valid_time", *["pressure_level"] * (values.ndim - 3), "latitude", "longitude")
            data[name] = dimensions, moved.astype("f4"), {"units": unit}
    data["pressure_level"].attrs["units"] = "hPa"
    return data


def _record(wrf, before):
    pressure = wrf["P"] + wrf["PB"]
    lon, lat = wrf["XLONG"].astype(float), wrf["XLAT"].astype(float)
    turn = np.exp(
        1j * np.arctan2(np.gradient(lat, axis=1), np.gradient(lon, axis=1) * np.cos(np.radians(lat)))
    )
    wind = turn * (wrf["U"][..., 1:] + wrf["U"][..., :-1] + 1j * (wrf["V"][:, 1:] + wrf["V"][:, :-1])) / 2
    aloft = {"u": wind.real, "v": wind.imag, "t": (wrf["T"] + 300) * (pressure / 1e5) ** (2 / 7)}
    aloft |= {"q": wrf["QVAPOR"] / (1 + wrf["QVAPOR"]), "clwc": wrf["QCLOUD"]}
    record = {name: np.zeros((len(LEVELS), *lon.shape)) for name in aloft}
    for y, x in np.ndindex(lon.shape):
        wanted, given = -np.log(100 * LEVELS), -np.log(pressure[:, y, x])
        for name, values in aloft.items():
            record[name][:, y, x] = np.interp(wanted, given, values[:, y, x])
    magnus = np.log(wrf["PSFC"] * wrf["Q2"] / (0.622 + wrf["Q2"]) / 611.2)
    near, ones = turn * (wrf["U10"] + 1j * wrf["V10"]), np.ones(lon.shape)
    convective, resolved = (np.maximum(wrf[name] - before[name], 0) / 1000 for name in ("RAINC", "RAINNC"))
    return record | {
        **{"sp": wrf["PSFC"], "t2m": wrf["T2"], "d2m": 273.15 + 243.5 * magnus / (17.67 - magnus)},
        **{"u10": near.real, "v10": near.imag, "skt": wrf["TSK"], "blh": wrf["PBLH"], "zust": wrf["UST"]},
        **{"ishf": -wrf["HFX"], "ssrd": np.maximum(wrf["ACSWDNB"] - before["ACSWDNB"], 0), "fsr": wrf["ZNT"]},
        **{"tp": convective + resolved, "cp": convective, "z": 9.81 * wrf["HGT"], "lsm": wrf["LANDMASK"]},
        **{"cvl": 0.7 * ones, "cvh": 0.2 * ones, "tvl": 7 * ones, "tvh": 6 * ones},
    }


def write_new(data, folder):
    """Levels, instant fields and sums in a file each, with the `number` and `expver` that come along."""
    data = data.assign_coords(number=0, expver=("valid_time", ["0001"] * data.sizes["valid_time"]))
    levels = [name for name in data if "pressure_level" in data[name].dims]
    sums = [name for name in ("tp", "cp", "ssrd") if name in data]
    parts = {"levels": levels, "accum": sums, "instant": [n for n in data if n not in levels + sums]}
    for part, names in parts.items():
        encoding = {"valid_time": {"units": "seconds since 1970-01-01", "dtype": "i8"}}
        data[names].to_netcdf(folder / f"{part}.nc", encoding=encoding)
    return folder / "*.nc"


def write_old(data, folder):
    """One variable to a classic file, packed in 16 bits, with the levels from the top down."""
    data = data.isel(pressure_level=slice(None, None, -1)).rename(valid_time="time", pressure_level="level")
    data["level"] = "level", data["level"].values.astype("i4"), {"units": "millibars"}
    for name, values in data.items():
        low, high = float(values.min()), float(values.max())
        packing = {"scale_factor": (high - low) / 65532 or 1.0, "add_offset": (high + low) / 2}
        encoding = {
            name: {"dtype": "i2", "_FillValue": -32767, **packing},
            "time": {"units": "hours since 1900-01-01 00:00:00.0", "dtype": "i4"},
        }
        data[[name]].to_netcdf(folder / f"{name}.nc", format="NETCDF3_64BIT", encoding=encoding)
    return folder / "*.nc"
