"""MCIP and ERA5 against the WRF run that they were made from, and real ERA5 files."""

import numpy as np
import pytest
import xarray as xr

from rtm.core.errors import InputError
from rtm.core.weather import LAND_USES
from rtm.inputs.meteorology import balance, describe
from tests.inputs.meteorology.era5_writer import write_new, write_old
from tests.inputs.meteorology.support import MCIP, START, arrays, earth_winds, opened, vertical_wind

TURNED = {
    "projection": "lambert",
    "centre": {"lon": 148.64, "lat": -23.27},
    "nx": 7,
    "ny": 6,
    "spacing": "11 km",
}
TURNED |= {"central_longitude": 120}
NEW_YEAR = 1577836800.0  # 2020


def rms(values):
    return np.sqrt(np.mean(np.abs(values) ** 2))


def test_mcip_agrees_with_wrf_on_the_shared_cells(shared, queensland):
    time, window = START + 5.5 * 3600, {"window": {"x": [2, 12], "y": [2, 12]}}
    _, wrf, _ = opened(queensland[5:7], 1, time - 1800, window)
    _, mcip, notes = opened(shared / MCIP / "*", 1, time - 1800)
    assert sum("Passed over" in remark for remark in notes.remarks) == 2
    np.testing.assert_allclose(mcip.surface.land_use, wrf.surface.land_use, atol=1e-6)
    one, other = arrays(mcip.at(time)), arrays(wrf.at(time))
    for name in ("temperature", "pressure", "density", "vapour", "convective_rain", "shortwave", "albedo"):
        np.testing.assert_allclose(one[name], other[name], rtol=1e-5, atol=1e-12, err_msg=name)
    np.testing.assert_allclose(one["wind_x"], other["wind_x"], atol=0.1)
    np.testing.assert_allclose(one["wind_y"], other["wind_y"], atol=0.1)
    # MCIP recomputes the heights, and drifts from WRF's geopotential on the way up.
    np.testing.assert_allclose(one["layer_top"], other["layer_top"], rtol=0.025)
    stored = xr.load_dataset(shared / MCIP / "METCRO3D_au-test_v1")["ZF"][5:7].astype(float).mean("TSTEP")
    np.testing.assert_allclose(one["layer_top"], stored.transpose("ROW", "COL", "LAY"), rtol=1e-12)
    np.testing.assert_allclose(one["layer_top"][..., 0], other["layer_top"][..., 0], atol=0.1)


@pytest.mark.parametrize("write", [write_new, write_old])
def test_era5_agrees_with_wrf(tmp_path, queensland, queensland_as_era5, write):
    time = START + 5 * 3600
    wrf = opened(queensland[5:7], 1, time, TURNED | {"layers": 18})[1].at(time)
    _, series, _ = opened(write(queensland_as_era5, tmp_path), 1, time, TURNED)
    era5 = series.at(time)

    def at_wrf_pressures(field):
        columns = zip(*(part.reshape(42, -1) for part in (wrf.pressure, era5.pressure, field)), strict=True)
        return np.reshape(
            [np.interp(-wanted, -given, values) for wanted, given, values in columns], (6, 7, -1)
        )

    assert rms(at_wrf_pressures(era5.temperature) - wrf.temperature) < 0.3
    assert rms(at_wrf_pressures(era5.wind_x + 1j * era5.wind_y) - wrf.wind_x - 1j * wrf.wind_y) < 0.7
    assert rms(at_wrf_pressures(era5.density) / wrf.density - 1) < 0.003
    assert rms(at_wrf_pressures(era5.vapour) - wrf.vapour) < 3e-4
    for name in ("heat_flux", "shortwave", "friction_velocity", "boundary_layer_height"):
        assert getattr(era5, name).mean() == pytest.approx(getattr(wrf, name).mean(), rel=0.04)
    assert series.surface.land_use[..., LAND_USES.index("grass")].max() == pytest.approx(0.7)


def test_era5_rain_and_other_spellings(tmp_path, queensland_as_era5):
    data = queensland_as_era5.isel(valid_time=[5, 6])
    expected = opened(write_new(data, tmp_path), 1, START + 5 * 3600)[1].at(START + 5.5 * 3600)
    assert 3600 * expected.convective_rain[::-1] == pytest.approx(1000 * data["cp"][1].values)
    other = data.sortby("latitude").transpose("longitude", "latitude", ...).rename(t2m="2t")
    other["sp"] = (other["sp"].astype(float) / 100).assign_attrs(units="hPa")
    other["t"] = other["t"].where(other["pressure_level"] < other["sp"])  # nothing under the ground
    other = xr.concat([other.where(other.valid_time == time) for time in other.valid_time], "expver")
    other.to_netcdf(tmp_path / "one-file")
    weather = opened(tmp_path / "one-file", 1, START + 5 * 3600)[1].at(START + 5.5 * 3600)
    for name, values in arrays(weather).items():
        np.testing.assert_allclose(values, getattr(expected, name), rtol=1e-6, atol=1e-9, err_msg=name)


def test_a_global_file_drives_a_domain_across_its_seam(tmp_path):
    times = np.array(["2022-12-07T00", "2022-12-07T01"], "M8[ns]")
    coordinates = {"time": times, "level": [1000, 850, 500, 100], "lat": np.arange(90, -91, -3.0)}
    data = xr.Dataset(coords=coordinates | {"lon": np.arange(0, 360, 3.0)})
    plane = xr.DataArray(
        np.ones((2, 61, 120)), dims=("time", "lat", "lon"), coords=data.drop_vars("level").coords
    )
    cells = plane * xr.ones_like(data["level"]).drop_attrs()
    east, north = np.radians(data["lon"]), np.radians(data["lat"])
    data = data.assign(sp=1.01e5 * plane, t=cells * (270 + 10 * np.sin(east)), q=0.001 * cells)
    data = data.assign(u=cells * 20 * np.cos(north), v=0 * cells)
    data["level"].attrs["units"] = "hPa"
    data.to_netcdf(tmp_path / "globe.nc")
    meteorology, series, _ = opened(tmp_path / "globe.nc", 1, domain="europe-coarse", estimate_missing=True)
    weather, (lon, lat) = series.at(START), np.radians(meteorology.grid.lonlat)
    assert weather.temperature[..., -1] == pytest.approx(270 + 10 * np.sin(lon), abs=0.01)
    assert earth_winds(weather, meteorology.grid)[..., -1] == pytest.approx(20 * np.cos(lat), abs=0.05)


def test_rebalancing_real_era5_winds_over_the_alps(shared, tmp_path, monkeypatch):
    """The set has no temperature, so that of the standard atmosphere is added."""
    rhine = shared / "data/met/era5-rhine-2020-01-01"
    with xr.open_dataset(rhine / "ERA5_2020-01-01_pl_u.nc") as data:
        standard = np.maximum(288 * (data["level"] / 1013) ** 0.19, 217) + 0 * data["u"][:2]
        standard.drop_attrs(deep=False).rename("t").to_netcdf(tmp_path / "t.nc")

    def lid_flux():
        meteorology, series, _ = opened([rhine, tmp_path / "t.nc"], 1, NEW_YEAR, estimate_missing=True)
        record = series.read(0)
        return rms(balance.outflow(record["flux_x"], record["flux_y"]).sum(axis=-1) / meteorology.grid.area)

    balanced = lid_flux()
    monkeypatch.setattr(balance, "ITERATIONS", 0)
    assert balanced < 0.15 * lid_flux()
    assert 9.81 * balanced < 0.05  # Pa s-1; the surface pressure itself changes by some 0.02


def test_real_era5_with_most_fields_estimated(shared):
    folder, noon = shared / "data/met/era5-davos-2020-01", NEW_YEAR + 12 * 3600
    with pytest.raises(InputError, match="blh .*lsm .*u10 and v10"):
        opened(folder, 1, noon)
    _, series, notes = opened(folder, 1, noon, estimate_missing=True)
    assert any("few levels" in warning for warning in notes.warnings)
    weather, stored = (
        series.at(noon),
        xr.load_dataset(folder / "SURF_202001.nc").sortby("latitude").isel(time=12),
    )
    assert weather.heat_flux == pytest.approx(-stored["ishf"].values)
    assert weather.shortwave == pytest.approx(stored["ssrd"].values / 3600, rel=0.06)
    # The 500 hPa level's height, from the layers' thicknesses, against ERA5's own geopotential.
    levels = xr.load_dataset(folder / "PLEV_202001.nc").sortby("latitude").isel(time=12)
    middle = weather.layer_top[1, 1] - np.diff(weather.layer_top[1, 1], prepend=0) / 2
    height = series.surface.terrain[1, 1] + np.interp(-np.log(5e4), -np.log(weather.pressure[1, 1]), middle)
    assert height == pytest.approx(float(levels["z"].sel(level=500)[1, 1]) / 9.81, abs=15)


DESCRIBED = {
    "era5-davos-2020-01/PLEV*": ("ERA5", 5, 4, 6, 744),
    "era5-davos-2020-01/SURF*": ("ERA5", 5, 4, 0, 744),
    "era5-great-lakes-*/*ERA5.nc": ("ERA5", 9, 9, 14, 5),
    "era5-great-lakes-*/*new.nc": ("ERA5", 101, 97, 37, 1),
    "era5-rhine-*/*_pl_*": ("ERA5", 41, 41, 20, 24),
    "era5-rhine-*/*01_[destu]*": ("ERA5", 41, 41, 0, 24),
    "era5-utm32-*/*": ("ERA5", 17, 30, 37, 1),
    "era5-yukon-*/era5_s*": ("ERA5", 7, 7, 0, 744),
    "era5-yukon-*/era5_to.nc": ("ERA5", 7, 7, 0, 1),
    "mcip-grids/*polar*": ("MCIP", 137, 137, 1, 0),
    "mcip-grids/*mercator": ("MCIP", 121, 88, 1, 0),
    "mcip-q*/METCRO3D*": ("MCIP", 10, 10, 32, 25),
    "mcip-q*/METDOT3D*": ("MCIP", 11, 11, 32, 25),
    "wrf-gulf/*": ("WRF", 45, 36, 14, 4),
    "wrf-katrina-moving-nest/*": ("WRF", 48, 48, 14, 4),
    "wrf-q*/*T1200Z.nc": ("WRF", 14, 14, 32, 1),
    "wrf-q*/geo_em*": ("WRF", 14, 14, 0, 0),
    "wrfinput-*/*": ("WRF", 24, 14, 40, 1),
}


@pytest.mark.parametrize("pattern", DESCRIBED)
def test_descriptions(shared, pattern):
    paths = list((shared / "data/met").glob(pattern))
    assert paths
    for found in map(describe, paths):
        sizes = (found["grid"][name] for name in ("nx", "ny", "nz"))
        assert (found["format"], *sizes, found["times"]["count"]) == DESCRIBED[pattern]
        assert found["usable"] == ("utm" not in pattern and "moving" not in pattern)
        assert found["lacks"] or not found["usable"]


def test_other_inputs_are_not_taken_for_weather(shared):
    paths = [path for folder in ("emissions", "boundary") for path in (shared / "data" / folder).glob("*/*")]
    assert len(paths) > 10 and not any(map(describe, paths))


def test_rebalancing_brings_vertical_winds_nearer_wrfs(tmp_path, queensland, queensland_as_era5, monkeypatch):
    time, domain = START + 5 * 3600, TURNED | {"layer_tops": ["1 km", "6 km"]}

    def at_6_km(files):
        series = opened(files, 1, time, domain)[1]
        return vertical_wind(series.at(time), series.surface.area)[..., -1]

    era5, truth = write_new(queensland_as_era5, tmp_path), at_6_km(queensland[5:7])
    balanced = at_6_km(era5)
    monkeypatch.setattr(balance, "ITERATIONS", 0)
    assert rms(balanced - truth) < 0.7 * rms(at_6_km(era5) - truth)
