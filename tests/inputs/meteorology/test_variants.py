"""Weather as particular versions, options and tools write it, on synthetic files."""

import shutil

import netCDF4
import numpy as np
import pytest
import xarray as xr

from rtm.core.errors import InputError
from rtm.core.grid import Grid
from rtm.core.weather import LAND_USES
from rtm.inputs.inspection import describe
from rtm.inputs.meteorology.estimates import clear_sky
from tests.inputs.meteorology.support import START, TOY_GRID, arrays, by_record, opened, write_wrf


def edited(path, **attributes):
    with netCDF4.Dataset(path, "a") as dataset:
        dataset.setncatts(attributes)
    return path


def test_a_glacier_under_noah_mp_has_no_leaves(tmp_path):
    with netCDF4.Dataset(write_wrf(tmp_path / "wrfout"), "a") as dataset:
        leaves = dataset.createVariable("LAI", "f4", dataset["T2"].dimensions)
        leaves[:], leaves[:, 2, 3] = 2, -1e36
    leaf_area = opened(tmp_path / "wrfout")[1].at(START).leaf_area
    assert (leaf_area[2, 3], leaf_area[2, 4]) == (0, 2)


def test_moist_theta_needs_its_attribute_and_the_advice_gives_the_temperature(tmp_path):
    with netCDF4.Dataset(write_wrf(tmp_path / "dry")) as dataset:
        moist = (dataset["T"][:] + 300) * (1 + 0.004 / 0.622) - 300
    path = write_wrf(tmp_path / "wrfout", drop=["T"], THM=moist)
    with pytest.raises(InputError, match="has THM but neither T nor the attribute USE_THETA_M"):
        opened(path)
    assert opened(edited(path, USE_THETA_M=1))[1].at(START).temperature == pytest.approx(280, abs=0.01)
    later = write_wrf(tmp_path / "later", (3,), ["T"], {"USE_THETA_M": 0}, THM=moist[:1])
    with pytest.raises(InputError, match="differ in their USE_THETA_M"):
        opened([path, later])


def test_rain_buckets_need_their_size_and_the_advice_gives_the_rain(tmp_path):
    path = write_wrf(
        tmp_path / "wrfout", RAINNC=by_record(0.5, 1.5, 0.5), I_RAINNC=by_record(6, 6, 7), I_RAINC=0
    )
    with pytest.raises(InputError, match="I_RAINNC counts buckets of rain, but the attribute BUCKET_MM"):
        opened(path)
    assert opened(edited(path, BUCKET_MM=2.0))[1].at(START + 5400).rain * 3600 == pytest.approx(1)
    unused = write_wrf(tmp_path / "unused", RAINNC=by_record(0, 1, 2), I_RAINNC=0, I_RAINC=0)
    assert opened(unused)[1].at(START + 5400).rain * 3600 == pytest.approx(1)


def test_wrf_is_placed_by_coordinates_that_are_a_little_off_its_attributes(tmp_path):
    stretched = Grid.centred(TOY_GRID.proj, 20, 50, 12.6e3, 12.4e3, 8, 7)
    path = write_wrf(tmp_path / "wrfout", XLONG=stretched.lonlat[0], XLAT=stretched.lonlat[1])
    meteorology, _, notes = opened(path)
    assert meteorology.grid.misfit(*stretched.lonlat) < 1e-3
    assert "up to 0.2 cells" in notes.warnings[0] and "placed by the coordinates" in notes.warnings[0]
    for cells, is_shifted in ((0.2, True), (2.5, False)):  # the second is what cutting a file leaves
        lon, lat = TOY_GRID.points(3.5, 4 + cells)
        meteorology, _, notes = opened(edited(write_wrf(path), CEN_LON=lon, CEN_LAT=lat))
        assert meteorology.grid.misfit(*TOY_GRID.lonlat) < 1e-3
        assert ("shifted from CEN_LAT" in notes.warnings[0]) == is_shifted


@pytest.mark.parametrize("form", ["NETCDF4", "NETCDF3_64BIT_OFFSET"])
def test_a_file_is_checked_again_when_its_record_is_read(tmp_path, form):
    first, path = write_wrf(tmp_path / "first", (0, 1)), write_wrf(tmp_path / "second", (2,), form=form)
    series = opened([first, path])[1]
    shutil.move(shutil.copy(path, tmp_path / "copy"), path)
    assert series.read(2)["boundary_layer_height"] == pytest.approx(700)
    write_wrf(path, (2, 3), form=form)  # WRF is still running
    assert series.read(2)["boundary_layer_height"] == pytest.approx(700)
    write_wrf(path, (2, 3), form=form, PBLH=50)
    with pytest.raises(InputError, match="second: has been replaced or edited since the run checked it\\."):
        series.read(2)
    write_wrf(path, (18, 19, 20), form=form)
    with pytest.raises(InputError, match="and holds other times"):
        series.read(2)


def write_mcip(folder, plain):
    """As MCIP 5 writes a model with no cumulus scheme: a quarter city, 1 mm/h, and winds that tell the cells."""
    ny, nx = 3, 4
    head = {"GDTYP": 2, "P_ALP": 30.0, "P_BET": 60.0, "P_GAM": 20.0, "XCENT": 20.0, "YCENT": 50.0}
    head |= {"XORIG": 0.0, "YORIG": 0.0, "XCELL": 12e3, "YCELL": 12e3, "NCOLS": nx, "NROWS": ny}
    shares = np.zeros((24, 1, 1))
    shares[[0, 6]] = [[[0.25]], [[0.75]]]
    surface = {
        "PBL": 700,
        "USTAR": 0.4,
        "HFX": 0,
        "RGRND": 0,
        "TEMP2": 280,
        "WSPD10": 5,
        "RN": 0.05,
        "RC": -9e20,
    }
    aloft = {"TA": 280, "PRES": np.c_[[99e3, 95e3]][..., None], "ZF": np.c_[[100, 600]][..., None]}
    files = {
        "GRIDCRO2D": ((), {"HT": 0, "DLUSE": 7}),
        "LUFRAC_CRO": (("nlucat",), {"LUFRAC": shares}),
        "METCRO2D": (("time",), surface),
        "METCRO3D": (("time", "nz"), aloft | {"QV": 0.004, "QC": 0}),
        "METDOT3D": (("time", "nz"), {"UWINDC": np.arange(nx + 1.0), "VWINDC": np.c_[np.arange(ny + 1.0)]}),
    }
    sizes = {"time": 3, "nz": 2, "nlucat": 24, "ny": ny, "nx": nx, "nyp1": ny + 1, "nxp1": nx + 1}
    dates = np.array([list(f"2022-12-07-{clock}:00") for clock in ("00:00", "00:30", "01:00")], "S1")
    with netCDF4.Dataset(folder / "mcip.nc", "w") as whole:
        whole.setncatts(head | {"LAND_USE_SOURCE": "USGS"})
        for name, size in (sizes | {"timestr": 19}).items():
            whole.createDimension(name, size)
        whole.createVariable("mtime", "S1", ("time", "timestr"))[:] = dates
        for leading, fields in files.values():
            for name, values in fields.items():
                plane = {"UWINDC": ("ny", "nxp1"), "VWINDC": ("nyp1", "nx")}.get(name, ("ny", "nx"))
                variable = whole.createVariable(name, "f4", (*leading, *plane))
                variable[:] = np.broadcast_to(values, variable.shape)
    if plain:
        return folder / "mcip.nc"
    for file, (leading, fields) in files.items():
        dot, timed = int(file == "METDOT3D"), "time" in leading
        shape = 3 if timed else 1, sizes[leading[-1]] if leading[timed:] else 1, ny + dot, nx + dot
        own = {"NCOLS": nx + dot, "NROWS": ny + dot, "XORIG": -6e3 * dot, "YORIG": -6e3 * dot}
        own |= {"SDATE": 2022341, "STIME": 0, "TSTEP": 3000 * timed}
        described = {"var_desc": "dominant land use category USGS24"}
        variables = {
            name: (("TSTEP", "LAY", "ROW", "COL"), np.broadcast_to(np.float32(values), shape), described)
            for name, values in fields.items()
        }
        xr.Dataset(variables, attrs=head | own).to_netcdf(folder / file)
    return folder / "*_CRO", folder / "*D"


def test_mcip_5_in_both_its_layouts(tmp_path):
    found = []
    for plain in (False, True):
        series = opened(list(np.atleast_1d(write_mcip(tmp_path, plain))), 1)[1]
        weather = series.at(START + 2700)
        assert series.surface.land_use[..., LAND_USES.index("urban")] == pytest.approx(0.25)
        assert weather.rain * 3600 == pytest.approx(1) and not weather.convective_rain.any()
        assert weather.wind_x[1, :, 0] == pytest.approx(np.arange(4) + 0.5, rel=1e-3)
        assert weather.wind_y[:, 1, 1] == pytest.approx(np.arange(3) + 0.5, rel=1e-3)
        found.append(arrays(weather))
    np.testing.assert_equal(*found)
    assert describe(tmp_path / "mcip.nc")["times"]["step_seconds"] == 1800


def write_era5(path, hours_summed, clearness=0.8, marks=(), number=0):
    """Records every 3 h near the equator, with 1 mm/h of rain."""
    times, axis = START + 3 * 3600 * np.arange(6), np.arange(0, 2.1, 0.5)
    coords = {"valid_time": times.astype("M8[s]"), "latitude": axis, "longitude": axis, "number": number}
    data = xr.Dataset(
        coords=coords | {"pressure_level": ("pressure_level", [1000, 900, 100], {"units": "hPa"})}
    )
    before = 3600 * hours_summed * (np.arange(60) + 0.5) / 60
    sun = [clearness * np.mean([clear_sky(time - ago, 1.0, 1.0) for ago in before]) for time in times]
    sums = {"tp": 1e-3 * hours_summed, "ssrd": by_record(*sun) * 3600 * hours_summed}
    for name, values in (sums | {"sp": 1e5, "t2m": 290}).items():
        data[name] = ("valid_time", "latitude", "longitude"), np.broadcast_to(values, (6, 5, 5)), dict(marks)
    for name, value in {"u": 5.0, "v": 0.0, "t": 270.0, "q": 1e-4}.items():
        data[name] = ("valid_time", "pressure_level", "latitude", "longitude"), np.full((6, 3, 5, 5), value)
    data.to_netcdf(path)
    return path


@pytest.mark.parametrize(
    ("name", "written"),
    [
        ("reanalysis.nc", {"hours_summed": 1, "clearness": 1.1}),
        ("too-sunny-for-an-hour.nc", {"hours_summed": 3}),
        ("data_stream-enda_stepType-accum.nc", {"hours_summed": 3, "clearness": 0.1}),
        ("mean.nc", {"hours_summed": 3, "clearness": 0.1, "marks": {"GRIB_dataType": "em"}}),
        ("member.nc", {"hours_summed": 3, "clearness": 0.1, "number": 4}),
    ],
)
def test_era5s_sums_cover_an_hour_or_three(tmp_path, name, written):
    series = opened(write_era5(tmp_path / name, **written), 3, START + 9 * 3600, estimate_missing=True)[1]
    noon = series.at(START + 12 * 3600)
    assert noon.rain * 3600 == pytest.approx(1)
    expected = written.get("clearness", 0.8) * clear_sky(noon.time, 1.0, 1.0)
    assert noon.shortwave[2, 2] == pytest.approx(expected, rel=0.01)


def test_an_unmarked_overcast_ensemble_draws_advice_that_gives_the_rain(tmp_path):
    path = write_era5(tmp_path / "era5.nc", 3, 0.1)
    assert "`meteorology.accumulation_period: 3 h`" in " ".join(
        opened(path, estimate_missing=True)[2].warnings
    )
    series = opened(path, estimate_missing=True, accumulation_period="3 h")[1]
    assert series.at(START + 3600).rain * 3600 == pytest.approx(1)


@pytest.mark.parametrize(
    ("attributes", "model"),
    [
        ({"Title": "GEOS-FP 3-hour fields, processed for GEOS-Chem input"}, "GEOS"),
        ({"Title": "MERRA2 time-averaged parameters"}, "GEOS (MERRA-2)"),
        ({"source": "CAM"}, "CAM"),
    ],
)
def test_other_models_weather_is_named(tmp_path, attributes, model):
    path = edited(write_era5(tmp_path / "other.nc", 1), **attributes)
    assert (describe(path)["format"], describe(path)["usable"]) == (model, False)
    with pytest.raises(InputError) as refusal:
        opened(path)
    assert f"{model} weather is not read" in str(refusal.value)
