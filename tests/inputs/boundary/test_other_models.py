"""Synthetic files in the layouts of CAM-chem, CAMS, GEOS-Chem, WRF-Chem and CMAQ."""

import shutil
from pathlib import Path

import netCDF4
import numpy as np
import pytest
import xarray as xr

from rtm.core.constants import AIR_MOLAR_MASS
from rtm.core.errors import InputError
from rtm.core.tracers import CRUSTAL, NUMBER, POA, SULFATE, Gas
from rtm.inputs.boundary import fill_initial, open_boundary
from rtm.inputs.boundary.formats import open_source
from rtm.inputs.boundary.source import Vertical
from rtm.inputs.inspection import describe
from tests.inputs.boundary.files import (
    GRID,
    LEVELS,
    PPB,
    global_fields,
    inflow,
    initial,
    opened,
    ppb,
    saved,
    write_ioapi,
)
from tests.inputs.meteorology.support import TOY_GRID, TOY_HEIGHTS, write_wrf
from tests.processes.chemistry.boxes import mechanism_of
from tests.support import make_setup, make_state, make_step, make_weather


def ozone(*values, times):
    """Uniform in space."""
    data = global_fields().isel(time=[0] * len(values)).assign_coords(time=np.array(times, "M8[ns]"))
    data["O3"][:] = np.reshape(values, (-1, 1, 1, 1))
    return data


def at(given, start):
    return initial(given, {"start": start})[2].gas[..., 0] * PPB


MONTHS = np.array(["2019-06", "2019-07", "2019-08", "2019-09"], "M8[ns]")


@pytest.mark.parametrize("model", ["CAM", "GEOS-Chem 14.1", "GEOS-Chem 13"])
def test_monthly_means_stand_for_the_middle_of_their_months(tmp_path, model):
    stamps = {
        "CAM": MONTHS[1:],
        "GEOS-Chem 14.1": MONTHS[:-1],
        "GEOS-Chem 13": MONTHS[:-1] + np.diff(MONTHS) / 2,
    }
    data = ozone(20, 40, 60, times=stamps[model])
    if model == "CAM":
        data["time_bnds"] = ("time", "nbnd"), np.c_[MONTHS[:-1], MONTHS[1:]]
        data["time"].attrs["bounds"], data["time"].encoding["units"] = "time_bnds", "days since 2019-01-01"
    data["O3"].attrs |= (
        {"cell_methods": "time: mean"} if model == "CAM" else {"averaging_method": "time-averaged"}
    )
    path = saved(data, tmp_path / "means.nc")
    for start, expected in (("06-01T00", 20), ("07-16T12", 40), ("08-01T00", 50), ("08-31T12", 60)):
        assert at(path, f"2019-{start}:00Z") == pytest.approx(expected)
    with pytest.raises(InputError, match="cover 2019-06-01T00:00Z to 2019-09-01T00:00Z"):
        at(path, "2019-09-02T00:00Z")


@pytest.mark.parametrize("minute", ["00", "30"])
def test_geos_chems_hourly_means_are_stamped_at_their_start_or_middle(tmp_path, minute):
    data = ozone(20, 40, times=[f"2019-06-01T00:{minute}", f"2019-06-01T01:{minute}"])
    data["O3"].attrs["averaging_method"] = "time-averaged"
    path = saved(data, tmp_path / "means.nc")
    assert at(path, "2019-06-01T00:00Z") == pytest.approx(20)
    assert at(path, "2019-06-01T01:00Z") == pytest.approx(30)


def test_bounds_do_not_move_cams_instantaneous_fields(tmp_path):
    data = ozone(20, 40, times=["2019-06-01T06", "2019-06-01T12"])
    data["time_bnds"] = ("time", "nbnd"), np.c_[data.time - np.timedelta64(6, "h"), data.time]
    data["time"].attrs["bounds"], data["time"].encoding["units"] = "time_bnds", "hours since 2019-01-01"
    assert at(saved(data, tmp_path / "h1.nc"), "2019-06-01T06:00Z") == pytest.approx(20)


def test_cmaqs_hourly_means_begin_at_their_stamp(tmp_path):
    means = {"O3": ("ppbV", np.reshape([20.0, 40], (2, 1, 1, 1)) * np.ones((3, GRID.ny, GRID.nx)))}
    path = write_ioapi(tmp_path / "ACONC", means, [0, 1], FILEDESC="Timestamp represents beginning computed")
    assert at(path, "2008-05-01T01:00Z") == pytest.approx(30)


@pytest.mark.parametrize("layout", ["one file", "no valid_time", "a file each"])
def test_the_latest_forecast_is_used_at_each_valid_time(tmp_path, layout):
    starts = xr.DataArray(
        np.array(["2008-05-01T00", "2008-05-01T12"], "M8[ns]"), dims="forecast_reference_time"
    )
    leads = xr.DataArray([0, 6, 12, 18], dims="forecast_period", attrs={"units": "hours"})
    values = (
        leads
        + 100 * xr.DataArray([0, 1], dims=starts.dims)
        + xr.zeros_like(global_fields().O3[0].drop_vars("time"))
    )
    data = xr.Dataset({"O3": values.drop_attrs(deep=False).assign_attrs(units="ppb")})
    data = data.assign_coords(global_fields().drop_dims("time").coords)
    data = data.assign_coords(forecast_reference_time=starts, forecast_period=leads)
    if layout != "no valid_time":
        data["valid_time"] = starts + leads.drop_attrs() * np.timedelta64(1, "h")
    for index, part in enumerate([[0], [1]] if layout == "a file each" else [[0, 1]]):
        saved(data.isel(forecast_reference_time=part), tmp_path / f"{index}.nc")
    for hour, expected in (("06", 6), ("12", 100), ("18", 106)):
        assert at(str(tmp_path), f"2008-05-01T{hour}:00Z") == pytest.approx(expected)


@pytest.mark.parametrize(
    ("numbers", "hectopascals"),
    [  # the full levels over 1013.25 hPa, from ECMWF's tables of its model levels
        ([30, 39, 60], [202.09, 500.0, 1012.05]),
        ([83, 96, 137], [296.5155, 507.5021, 1012.0494]),
    ],
)
def test_the_ifs_model_levels_are_known_by_number(tmp_path, numbers, hectopascals):
    data = global_fields().isel(level=[0, 1, 2]).assign_coords(level=numbers).rename(level="model_level")
    data["sp"] = xr.full_like(data.O3.isel(model_level=0, drop=True), 101325).assign_attrs(units="Pa")
    source = open_source([saved(data, tmp_path / "cams.nc")], "initial")
    with source.reading(source.times[0]) as read:
        assert source.levels(read, np.array([0]))[0, ::-1] / 100 == pytest.approx(hectopascals, rel=2e-4)
    with pytest.raises(InputError, match="if they reach down to level 60 or 137"):
        open_source([saved(data.isel(model_level=[0, 1]), tmp_path / "aloft.nc")], "initial")


def test_hybrid_levels_without_a_surface_pressure_follow_the_runs_ground():
    offset, slope = np.array([1e4, 1.5e4, 1e4, 0]), np.array([0, 0.2, 0.6, 1])
    vertical = Vertical("pressure", 4, hybrid=(tuple(offset + 1e5 * slope), tuple(slope)))
    weather = make_weather(make_setup({}, (1, 1, 4)), thickness=1e-3)
    weather.pressure[:] = (offset + 7e4 * slope)[::-1]  # on a mountain
    assert np.exp(-vertical.of_model(weather, np.zeros((1, 1)))[0][0, 0]) == pytest.approx(
        (offset + 1e5 * slope)[::-1], 1e-4
    )


def filled(path, gases=None, grid=GRID, **settings):
    gases = gases or mechanism_of({}).gases
    setup = make_setup({"initial": str(path), **settings}, (grid.ny, grid.nx, 3), gases=gases, grid=grid)
    weather = make_weather(setup, thickness=800.0)
    fill_initial(setup, state := make_state(setup, weather), weather)
    found = {gas.name: state.gas[2, 2, 0, index] * PPB for index, gas in enumerate(gases)}
    return (
        {name: value for name, value in found.items() if value},
        state.aerosol[2, 2, 0].sum(axis=-1),
        setup.notes,
    )


@pytest.mark.parametrize("prefix", ["SpeciesConcVV_", "SpeciesConc_", "SpeciesRst_", "SpeciesBC_"])
def test_geos_chem(tmp_path, prefix):
    data = global_fields().assign_coords(level=np.arange(6.0))
    data = data.assign(
        hyam=("level", np.linspace(0, 100, 6), {"units": "hPa"}), hybm=("level", np.linspace(1, 0, 6))
    )
    for name, value in {
        "O3": 40,
        "CH2O": 1,
        "PRPE": 2,
        "MTPA": 3,
        "LIMO": 1,
        "SO4": 1,
        "OCPI": 1,
        "DST1": 1,
    }.items():
        data[prefix + name] = xr.full_like(data.O3, value * 1e-9).assign_attrs(units="mol mol-1 dry")
    gases, particles, notes = filled(saved(data.drop_vars("O3"), tmp_path / "GEOSChem.nc4"))
    assert gases == pytest.approx({"O3": 40, "HCHO": 1, "OLE1": 2, "TRP1": 4})
    grams = particles[[SULFATE, POA, CRUSTAL]] * 1e12 * AIR_MOLAR_MASS  # per mole of each
    assert grams == pytest.approx([96.06, 12.01 * 2.1, 29], rel=1e-3)
    assert "no surface pressure" in " ".join(notes.warnings)
    assert ("divide PRPE by 3" in " ".join(notes.warnings)) == (prefix != "SpeciesConcVV_")


def test_geos_chems_surface_pressure_comes_from_its_state_met_file(tmp_path):
    data = global_fields().assign_coords(level=np.arange(6.0))
    data = data.assign(hyam=("level", np.zeros(6), {"units": "hPa"}), hybm=("level", np.linspace(1, 0.5, 6)))
    saved(data.rename(O3="SpeciesConcVV_O3"), tmp_path / "SpeciesConc.nc4")
    data["Met_PSC2WET"] = xr.full_like(data.O3.isel(level=0, drop=True), 900).assign_attrs(units="hPa")
    saved(data.rename(O3="Met_T"), tmp_path / "StateMet.nc4")
    source = open_source([tmp_path], "initial")
    with source.reading(source.times[0]) as read:
        assert source.levels(read, np.array([0]))[0] == pytest.approx(np.linspace(9e4, 4.5e4, 6))
    assert not source.warnings


def write_wrf_chem(path, **fields):
    with netCDF4.Dataset(write_wrf(path), "a") as dataset:
        for name, (unit, values) in fields.items():
            variable = dataset.createVariable(name, "f4", dataset["P"].dimensions)
            variable.units, variable[:] = unit, np.broadcast_to(values, variable.shape)
    return path


MASS, COUNT = ("ug/kg-dryair", 2), ("#/kg-dryair", 5e8)


@pytest.mark.parametrize(
    ("fields", "gases", "sulfate", "number"),
    [
        ({"eth": ("ppmv", 2e-3), "so4aj": MASS, "ac0": COUNT}, {"ALK1": 2}, 2e-9, 5e8),
        (
            {"sulf": ("ppmv", 1e-6), "so4_a02": MASS, "so4_a01": (MASS[0], 0), "num_a02": COUNT},
            {"SULF": 1e-3},
            2e-9,
            5e8,
        ),
        (
            {"sulf": ("ppmv", 1e-3), "BC1": MASS, "isopr": ("", 1e-3)},
            {"ISOPRENE": 1},
            96.06e-12 / AIR_MOLAR_MASS,
            None,
        ),
    ],
    ids=["MADE", "MOSAIC", "GOCART"],
)
def test_wrf_chem(tmp_path, fields, gases, sulfate, number):
    others = {"o3": ("ppmv", 0.04), "PM2_5_DRY": ("ug m^-3", 9)}
    path = write_wrf_chem(tmp_path / "wrfout", **fields, **others)
    found, particles, notes = filled(path, grid=TOY_GRID, start="2022-12-07T00:30Z")
    assert found == pytest.approx(gases | {"O3": 40})
    assert particles[SULFATE] * 1e9 == pytest.approx(sulfate * 1e9)
    assert number is None or particles[NUMBER] == pytest.approx(number)
    assert "no place" not in " ".join(notes.warnings)
    with pytest.raises(InputError, match="holds none of WRF-Chem's gases"):
        filled(write_wrf(tmp_path / "weather"), grid=TOY_GRID)


def test_wrf_chems_layers_are_placed_by_their_pressure(tmp_path):
    heights = (TOY_HEIGHTS[1:] + TOY_HEIGHTS[:-1])[:, None, None] / 2
    path = write_wrf_chem(tmp_path / "wrfout", o3=("ppmv", 0.04 + 1e-5 * heights))
    _, weather, state = initial(str(path), {"start": "2022-12-07T00:30Z"}, grid=TOY_GRID)
    height = 287 * 280 / 9.81 * np.log(1e5 / weather.pressure[..., 1:])  # in the file's isothermal air
    assert state.gas[:, :, 1:, 0] * PPB == pytest.approx(40 + 0.01 * height)
    assert "`initial` and `boundary` take it too" in describe(path)["notes"][-1]


def profile(tmp_path, **ppbs):
    rows = "".join(f"{name},ppbV,{value},{value}\n" for name, value in ppbs.items())
    (tmp_path / "profile.csv").write_text(f"VNAME,UNITS,1,2\nZH,m,10,5000\n{rows}")
    return tmp_path / "profile.csv"


RACM2 = {"ETH": 1, "ETE": 2, "ISO": 3, "ISOP": 4, "ACD": 5, "ALD": 6, "HC3": 7}
CB6 = {"ETH": 1, "ETHA": 2, "ISOP": 3, "PAR": 4, "OLE": 5}


@pytest.mark.parametrize(
    ("given", "names", "expected"),
    [
        (RACM2, None, {"ALK1": 1, "ETHENE": 2, "ISOPRENE": 3, "CCHO": 5, "RCHO": 6, "ALK3": 7}),
        ({"ETH": 1, "OL2": 2, "ALD": 3}, None, {"ALK1": 1, "ETHENE": 2, "CCHO": 3}),
        (CB6, None, {"ETHENE": 1, "ALK1": 2, "ISOPRENE": 3, "ALK3": 1, "OLE1": 5}),
        ({"ALK3": 1, "ETOH": 2, "OLE1": 3, "PROPENE": 4}, None, {"ALK3": 3, "OLE1": 7}),
        ({"ALK3": 1, "ETOH": 2, "OLE1": 3}, "ALK3 ETOH OLE1", {"ALK3": 1, "ETOH": 2, "OLE1": 3}),
        (CB6, "ISOP ISO ETH ETE", {"ETE": 1, "ETH": 2, "ISO": 3}),
        (RACM2, "ISOP ETH ETHA PAR", {"ETHA": 1, "ETH": 2, "ISOP": 3}),
    ],
)
def test_gases_go_by_the_families_of_the_file_and_of_the_run(tmp_path, given, names, expected):
    gases = names and tuple(Gas(name, 0.03) for name in names.split())
    assert filled(profile(tmp_path, **given), gases)[0] == pytest.approx(expected)


def test_levels_that_miss_much_of_the_run_are_reported(tmp_path):
    ground = {"O3": ("ppbV", np.ones((1, 1, GRID.ny, GRID.nx)))}
    one_layer = write_ioapi(tmp_path / "ACONC", ground, VGLVLS=np.float32([1, 0.995]))
    aloft = global_fields().isel(level=[0, 1, 2])
    for path, warning in (
        (one_layer, "holds only one layer"),
        (saved(aloft, tmp_path / "aloft.nc"), "more than 1000 m above the ground everywhere"),
    ):
        assert warning in " ".join(initial(path)[0].notes.warnings)
        assert warning in " ".join(inflow(path)[0].notes.warnings)
    assert "ground" not in " ".join(
        initial(saved(global_fields(), tmp_path / "whole.nc"))[0].notes.warnings
    ).replace("background", "")


def test_level_numbers_labelled_as_millibars_are_refused_and_the_advice_places_them(tmp_path):
    whole = global_fields().assign_attrs(title="GEOS CF (Composition Forecast)")
    data = whole.assign_coords(level=("level", np.arange(67.0, 73), {"units": "millibar"}))
    path = saved(data, tmp_path / "numbers.nc")
    with pytest.raises(
        InputError, match="the levels' numbers, and not 'millibar'.*standard_name air_pressure"
    ):
        initial(path)
    found = describe(Path(path))
    assert (found["kind"], found["usable"]) == ("initial and boundary values", False)
    assert "the levels' numbers" in found["notes"][0]
    pressure = np.broadcast_to(LEVELS[:, None, None], data.O3.shape)
    data["p"] = data.O3.dims, pressure, {"units": "hPa", "standard_name": "air_pressure"}
    placed, expected = (initial(saved(one, tmp_path / f"{len(one)}.nc"))[2].gas for one in (data, whole))
    assert placed * PPB == pytest.approx(expected * PPB)


def test_a_boundary_file_is_checked_again_when_its_record_is_read(tmp_path):
    for index in range(5):
        saved(global_fields().isel(time=[index]), tmp_path / f"{index}.nc")
    setup, weather = opened({"boundary": str(tmp_path), "duration": "12 h"})
    boundary = open_boundary(setup, weather)
    shutil.copyfile(tmp_path / "4.nc", tmp_path / "2.nc")
    assert ppb(boundary.at(make_step(weather, 3600).end).west).min() > 60
    with pytest.raises(
        InputError, match="2.nc: has been replaced or edited since the run checked it, and holds other"
    ):
        boundary.at(make_step(weather, 7 * 3600).end)
