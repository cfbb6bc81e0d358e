"""Faulty files and domains are refused before the first step, with the file and the cause."""

import netCDF4
import numpy as np
import pytest

from rtm.core.errors import InputError
from tests.inputs.meteorology.support import MCIP, START, TOY_GRID, arrays, by_record, opened, write_wrf

LAMBERT = {"projection": "lambert", "centre": {"lon": 20, "lat": 50}, "nx": 4, "ny": 4, "spacing": "9 km"}


def refusal(*arguments, **settings):
    with pytest.raises(InputError) as caught:
        meteorology = opened(*arguments, **settings)[0]
        meteorology.validate(meteorology.grid.whole)
    return str(caught.value)


def one_cell(value, background, shape=(3, 6, 7, 8)):
    field = np.full(shape, background, float)
    field[2, ..., 3, 4].flat[-1] = value
    return field


@pytest.mark.parametrize(
    ("faults", "words"),
    [
        (
            {"QVAPOR": one_cell(np.nan, 0.004)},
            "QVAPOR holds NaN or a missing value at 2022-12-07T02:00Z, y=3, x=4",
        ),
        ({"QVAPOR": one_cell(-0.001, 0.004)}, "QVAPOR holds the impossible value -0.001"),
        ({"QCLOUD": one_cell(9.969209968386869e36, 0)}, "QCLOUD holds NaN or a missing value"),
        ({"U": np.inf}, "U holds the impossible value inf"),
        ({"T2": 7}, "T2 holds the impossible value 7"),
        ({"T": 500}, "temperature from T, P, PB is impossible"),
        ({"PHB": 0}, "thickness from PH, PHB is impossible"),
        ({"RAINNC": by_record(0, 0, 5000)}, "RAINNC rises by an impossible"),
        ({"LU_INDEX": 29}, "categories [29]"),
        ({"XLAT": np.nan}, "XLAT or XLONG holds NaN"),
        ({"XLAT": TOY_GRID.lonlat[1] + by_record(0, 0.2, 0.4)}, "moving nest"),
        ({"attributes": {"MMINLU": "SSIB"}}, "land-use table 'SSIB'"),
        ({"attributes": {"DX": 15e3}}, "cells from the grid"),
        ({"attributes": {"MAP_PROJ": 0}}, "MAP_PROJ is 0"),
        ({"attributes": {"BUCKET_MM": 100.0}}, "I_RAINNC and I_RAINC"),
        ({"hours": (0, 1)}, "the case needs 2022-12-07T00:00Z to 2022-12-07T02:00Z"),
        ({"hours": (0, 2, 3, 4)}, "2022-12-07T01:00Z is missing"),
        ({"hours": (0, 12)}, "there is a gap"),
        ({"hours": (0, 1, 1, 2), "T2": by_record(280, 281, 282, 283)}, "comes twice, with different T2"),
        ({"drop": ["PH", "V"]}, "cannot be estimated: V; PH"),
        ({"drop": ["PBLH", "UST"]}, "PBLH (boundary-layer height); UST (friction velocity)"),
    ],
)
def test_a_fault_is_named_with_its_file(tmp_path, faults, words):
    message = refusal(write_wrf(tmp_path / "wrfout.nc", **faults))
    assert words in message and "wrfout.nc" in message


def test_five_faults_are_listed_in_one_go(tmp_path):
    for hour in (0, 1, 2, 4):
        write_wrf(tmp_path / f"{hour}.nc", [hour], drop=["HFX"] + ["QVAPOR"] * (hour == 1))
    cut = write_wrf(tmp_path / "cut.nc", [5], form="NETCDF3_64BIT_OFFSET")
    cut.write_bytes(cut.read_bytes()[:-100])
    message = refusal(tmp_path / "*.nc", 4, domain={"layers": 9})
    for words in (
        "cut.nc: the file is truncated",
        "03:00Z is missing",
        "1.nc: QVAPOR missing",
        "HFX",
        "layer 9",
    ):
        assert words in message


def test_bad_values_are_listed_with_other_faults(tmp_path):
    message = refusal(write_wrf(tmp_path / "a.nc", drop=["UST"], T2=by_record(280, np.nan, 280)), 5)
    assert "the case needs" in message and "UST" in message and "T2 holds NaN" in message


@pytest.mark.parametrize("form", ["NETCDF4", "NETCDF3_CLASSIC"])
def test_any_part_may_be_taken_away(tmp_path, form):
    """The file is then refused as bad input, or gives finite weather."""
    with netCDF4.Dataset(write_wrf(tmp_path / "whole.nc")) as dataset:
        parts = {
            "Variable": list(dataset.variables),
            "Attribute": dataset.ncattrs(),
            "Dimension": list(dataset.dimensions),
        }
    refused = 0
    for kind, name in [(kind, name) for kind, names in parts.items() for name in names]:
        if (kind == "Dimension") == (form == "NETCDF4"):
            continue
        path = write_wrf(tmp_path / f"{kind}-{name}.nc", form=form)
        with netCDF4.Dataset(path, "a") as dataset:
            getattr(dataset, f"rename{kind}")(name, "gone")
        try:
            weather = opened(path, estimate_missing=True)[1].at(START + 5000)
        except InputError as error:
            assert path.name in str(error)
            refused += 1
        else:
            assert all(np.isfinite(values).all() for values in arrays(weather).values())
    assert refused > 4


def test_files_that_do_not_belong(tmp_path, shared):
    good = write_wrf(tmp_path / "good.nc")
    netCDF4.Dataset(tmp_path / "other.nc", "w").close()
    assert "other.nc: is not WRF, MCIP or ERA5" in refusal([good, tmp_path / "other.nc"])
    assert "mixes WRF" in refusal([good, shared / MCIP])
    assert "differ in their grid" in refusal([good, shared / "data/met/wrf-gulf/ci_test_file.nc"])
    assert "UWINDC or UWIND" in refusal(shared / MCIP / "*CRO*")


def test_what_is_harmless_is_accepted(tmp_path):
    """Rounding below zero, NaN outside the window and above the top, a copied file, and an allowed gap."""
    vapour = np.full((4, 6, 7, 8), 0.004)
    vapour[:, 5] = vapour[..., 7] = np.nan
    for name in ("a.nc", "copy.nc"):
        write_wrf(
            tmp_path / name, (0, 2, 3, 4), QVAPOR=vapour, QCLOUD=-1e-12, RAINNC=by_record(1, 1 - 1e-6, 1, 1)
        )
    domain = {"layers": 5, "window": {"x": [0, 5], "y": [0, 7]}}
    meteorology, series, _ = opened(tmp_path, domain=domain, longest_interval="2 h")
    meteorology.validate(meteorology.grid.whole)
    assert not series.at(START + 60).cloud_water.any() and not series.at(START + 60).rain.any()


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"nx": 40}, "reaches outside the weather"),
        ({"nx": None}, "also needs: nx"),
        ({"spacing": "1 deg"}, "such as '36 km'"),
        ({"true_latitudes": [30, -30]}, "cannot have the true latitudes"),
        ({"projection": "latitude-longitude", "spacing": "30 deg"}, "past a pole"),
        ({"projection": "mercator", "spacing": "9000 km"}, "round the Earth"),
        ({"layers": [3, 2]}, "should rise"),
        ({"layer_tops": ["1 km", "12 km"]}, "the weather ends at 5000 m"),
        ({"window": {"x": [0, 9], "y": [0, 2]}}, "domain.window"),
    ],
)
def test_impossible_domains(tmp_path, changes, words):
    assert words in refusal(write_wrf(tmp_path / "a.nc"), domain=LAMBERT | changes)
