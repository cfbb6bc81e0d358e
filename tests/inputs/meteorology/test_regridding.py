"""Weather on another grid, and on tiles."""

import numpy as np
import pytest
import xarray as xr
from scipy.ndimage import map_coordinates

from rtm.compute import threads
from rtm.core.grid import Tile
from rtm.inputs.meteorology.source import crop
from tests.inputs.meteorology.era5_writer import write_old
from tests.inputs.meteorology.support import (
    MCIP,
    START,
    TOY_GRID,
    arrays,
    earth_winds,
    opened,
    vertical_wind,
    write_wrf,
)

TOY = {"centre": {"lon": 20, "lat": 50}, "nx": 6, "ny": 5, "spacing": "7 km"}
QUEENSLAND = {"projection": "mercator", "centre": {"lon": 148.64, "lat": -23.27}, "nx": 7, "ny": 6}
GRIDS = [
    {"projection": "mercator"},
    {"projection": "polar-stereographic", "central_longitude": -100},
    {"projection": "lambert", "central_longitude": 60, "spacing": "2 km"},
    {"projection": "rotated-stereographic", "nx": 2, "ny": 2, "spacing": "25 km"},
    {"projection": "latitude-longitude", "spacing": ["0.1 deg", "0.06 deg"]},
]


@pytest.mark.parametrize("grid", GRIDS)
def test_the_wind_keeps_its_compass_direction(tmp_path, grid):
    meteorology, series, _ = opened(write_wrf(tmp_path / "a.nc"), domain=TOY | grid)
    weather, expected = series.at(START), 10 * np.exp(1j * TOY_GRID.rotation(*meteorology.grid.lonlat))
    assert abs(np.angle(expected[0, 0])) > 0.2
    assert earth_winds(weather, meteorology.grid)[..., 2] == pytest.approx(expected, abs=0.01)
    assert weather.temperature == pytest.approx(280, abs=0.01)


@pytest.mark.parametrize("grid", GRIDS)
def test_eddies_without_divergence_gain_none(tmp_path, grid):
    """Noise at the grid's own scale, for which interpolated winds would diverge as much as they curl."""
    stream = np.random.default_rng(3).normal(0, 5e4, (8, 9))
    west, south = TOY_GRID.face_lengths(TOY_GRID.whole)
    path = write_wrf(tmp_path / "a.nc", U=-np.diff(stream, axis=0) / west, V=np.diff(stream, axis=1) / south)
    series = opened(path, domain=TOY | grid)[1]
    interpolated = 5e4 / 12e3**2 * 5000  # m s-1: a typical gradient of the wind, over the depth
    assert np.abs(vertical_wind(series.at(START), series.surface.area)).max() < 1e-5 * interpolated


def test_real_vertical_winds_survive(queensland):
    time, domain = START + 5 * 3600, QUEENSLAND | {"spacing": "12 km"}
    own, native, _ = opened(queensland[5:7], 1, time)
    other, regridded, _ = opened(queensland[5:7], 1, time, domain)

    offsets = (np.arange(6) + 0.5) / 6
    points = other.grid.points(
        (np.arange(6)[:, None] + offsets).reshape(-1, 1), (np.arange(7)[:, None] + offsets).ravel()
    )
    native_wind = vertical_wind(native.at(time), native.surface.area)[..., 9]
    expected = map_coordinates(native_wind, np.array(own.grid.to_index(*points)) - 0.5, order=1)
    expected = expected.reshape(6, 6, 7, 6).mean(axis=(1, 3))
    found = vertical_wind(regridded.at(time), regridded.surface.area)[..., 9]
    assert found == pytest.approx(expected, abs=0.03 * np.abs(expected).max())


@pytest.fixture(
    params=["synthetic", "synthetic latlon", "wrf", "wrf regridded", "gulf", "mcip", "era5", "rhine"]
)
def case(request, tmp_path):
    def real(name):
        return request.getfixturevalue(name)

    fine = QUEENSLAND | {"spacing": "6 km"}
    if request.param == "synthetic":
        return {"domain": "europe-coarse"}
    if request.param == "synthetic latlon":
        return {"domain": TOY | {"projection": "latitude-longitude", "spacing": "4 deg"}}
    if request.param.startswith("wrf"):
        return {
            "files": real("queensland")[:3],
            "domain": fine | {"layers": [1, 3, 9]} if " " in request.param else None,
        }
    if request.param == "gulf":
        path = real("shared") / "data/met/wrf-gulf/ci_test_file.nc"
        return {"files": path, "start": 1125187200.0 + 7200, "estimate_missing": True}
    if request.param == "mcip":
        return {"files": real("shared") / MCIP}
    if request.param == "era5":
        return {
            "files": write_old(real("queensland_as_era5").isel(valid_time=[0, 1, 2]), tmp_path),
            "domain": fine,
        }
    # This one is wider than the halo of the rebalancing.
    rhine = real("shared") / "data/met/era5-rhine-2020-01-01"
    with xr.open_dataset(rhine / "ERA5_2020-01-01_pl_u.nc") as data:
        (260 + data["u"][:3] / 4).drop_attrs(deep=False).rename("t").to_netcdf(tmp_path / "t.nc")
    return {"files": [rhine, tmp_path / "t.nc"], "start": 1577836800.0, "estimate_missing": True}


def test_no_bit_depends_on_the_tile_the_threads_or_earlier_times(case, monkeypatch):
    meteorology, whole, _ = opened(**case)
    start, grid = case.get("start", START), meteorology.grid
    whole.at(start + 450)
    expected = arrays(whole.at(start + 5000))
    monkeypatch.setattr(threads, "_count", 2)
    monkeypatch.setattr("rtm.inputs.meteorology.series._CELLS_PER_CHUNK", 1)
    for tile in (Tile(0, 3, 1, 4), Tile(grid.ny - 1, grid.ny, grid.nx - 2, grid.nx - 1)):
        part = meteorology.on(tile)
        np.testing.assert_equal(arrays(part.at(start + 5000)), crop(expected, grid.whole, tile))
        np.testing.assert_equal(vars(part.surface), crop(vars(whole.surface), grid.whole, tile))
