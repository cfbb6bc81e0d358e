"""Projections against the coordinates, map factors and rotations that WRF and MCIP stored."""

import numpy as np
import pytest

from rtm.core import projections
from rtm.core.clock import iso
from rtm.core.constants import EARTH_RADIUS
from rtm.core.grid import Grid, Tile
from rtm.inputs import coastlines
from rtm.inputs.ioapi import ioapi_grid, ioapi_times
from rtm.inputs.netcdf import open_netcdf, read_values
from rtm.inputs.wrf_files import wrf_coordinates, wrf_grid, wrf_times

QUEENSLAND = "wrf-queensland-2022-12-07/WRFOUT_d01_2022-12-07T0300Z.nc"
MCIP = "mcip-queensland-2022-12-07/{}_au-test_v1"


@pytest.fixture
def met(shared):
    return lambda name: open_netcdf(shared / "data/met" / name)


@pytest.mark.parametrize(
    "name", [QUEENSLAND, "wrf-gulf/ci_test_file.nc", "wrfinput-sao-paulo/wrfinput_d01_siem_test"]
)
def test_wrf_grids_reproduce_stored_coordinates_and_map_factors(met, name):
    dataset = met(name)
    grid = wrf_grid(dataset)
    assert grid.misfit(*wrf_coordinates(dataset)) < 0.002
    assert grid.area == pytest.approx((grid.dx / read_values(dataset["MAPFAC_M"], 0)) ** 2, rel=1e-5)
    west, south = grid.face_lengths(grid.whole)
    assert west == pytest.approx(grid.dy / read_values(dataset["MAPFAC_U"], 0), rel=1e-5)
    assert south == pytest.approx(grid.dx / read_values(dataset["MAPFAC_V"], 0), rel=1e-5)


def test_rotation_follows_the_stored_coordinates(met):
    dataset = met("wrf-queensland-2022-12-07/geo_em.d01.nc")
    grid, (lon, lat) = wrf_grid(dataset), wrf_coordinates(dataset)
    angle = grid.rotation(*grid.lonlat)
    along_x = np.arctan2(np.gradient(lat, axis=1), np.gradient(lon, axis=1) * np.cos(np.radians(lat)))
    assert angle == pytest.approx(along_x, abs=2e-3)
    # This file's SINALPHA has the size of the angle, but the opposite sign to its own coordinates.
    assert np.sin(angle) == pytest.approx(-read_values(dataset["SINALPHA"], 0), abs=1e-5)
    assert wrf_times(dataset) == []


@pytest.mark.parametrize(
    "name",
    [
        MCIP.format("GRIDCRO2D"),
        "mcip-grids/GRIDCRO2D_2006075_polar_stereographic.ncf",
        "mcip-grids/GRIDCRO2D_mercator",
    ],
)
def test_ioapi_grids_reproduce_stored_coordinates(met, name):
    dataset = met(name)
    lon, lat = (read_values(dataset[key], (0, 0)) for key in ("LON", "LAT"))
    assert ioapi_grid(dataset).misfit(lon, lat) < 0.01
    assert ioapi_times(dataset) == []


def test_the_mcip_grid_is_found_inside_its_wrf_grid(met):
    inner, outer = ioapi_grid(met(MCIP.format("METCRO2D"))), wrf_grid(met(QUEENSLAND))
    assert inner.place_in(outer) == Tile(2, 12, 2, 12)
    assert ioapi_grid(met(MCIP.format("METDOT3D"))).place_in(outer) is None


def test_times(met):
    assert [iso(time) for time in wrf_times(met(QUEENSLAND))] == ["2022-12-07T03:00Z"]
    assert iso(wrf_times(met("wrf-gulf/ci_test_file.nc"))[-1]) == "2005-08-28T09:00Z"
    assert iso(ioapi_times(met(MCIP.format("METCRO2D")))[-1]) == "2022-12-08T00:00Z"


def test_cell_areas_add_up_to_the_sphere():
    grid = Grid(projections.LATITUDE_LONGITUDE, -180, -90, 1, 1, 360, 180)
    assert grid.area.sum() == pytest.approx(4 * np.pi * EARTH_RADIUS**2, rel=2e-5)


def test_land_sea_and_lakes():
    paris, atlantic, lake_superior, fiji = (2.3, 48.9), (330, 40), (-87.5, 47.6), (178, -17.8)
    lon, lat = np.transpose([paris, atlantic, lake_superior, fiji])
    assert list(coastlines.is_land(lon, lat)) == [True, False, False, True]
    assert list(coastlines.is_ocean(lon, lat)) == [False, True, False, False]
    gibraltar = min(np.hypot(*(line - (-5.6, 36.0)).T).min() for line in coastlines.coastlines("c"))
    assert gibraltar < 0.3
