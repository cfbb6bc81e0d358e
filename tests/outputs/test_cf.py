"""Output passes the CF test of the IOOS compliance-checker."""

import functools

import netCDF4
import pytest
import xarray as xr

import rtm as api
from tests.driver.commands import SMALL

suite = pytest.importorskip("compliance_checker.suite")
pytestmark = pytest.mark.filterwarnings("ignore")

# Gases differ only in name, so a mechanism with few of them saves the checker time and hides nothing.
SHORT = {"duration": "15 min", "chemistry.mechanism": "sulfur", "organics.scheme": "none", "emissions": []}
SHORT |= {"initial": "empty", "boundary": "empty", "domain.nx": 4, "domain.ny": 4, "output.sites": []}

# The checker works these out again for each variable, which takes most of its time.
_ASKED_OFTEN = [f"get_{kind}_variables" for kind in ("auxiliary_coordinate", "axis", "time", "z", "latitude")]
_ASKED_OFTEN += ["get_longitude_variables", "get_cell_boundary_variables", "get_axis_map"]


@pytest.fixture
def errors(monkeypatch):
    """A file's failures of high priority, which the checker's report calls errors."""
    from compliance_checker.cf import util

    for name in _ASKED_OFTEN:
        monkeypatch.setattr(util, name, functools.cache(getattr(util, name)))
    checks = suite.CheckSuite()
    checks.load_all_available_checkers()

    def found(path):
        with netCDF4.Dataset(path) as file:
            name = f"cf:{file.Conventions.removeprefix('CF-')}"
            results, crashes = checks.run_all(file, [name])[name]
        assert results and not crashes
        return [
            (item.name, item.msgs) for item in results if item.weight >= 3 and item.value[0] < item.value[1]
        ]

    return found


def test_every_file_of_a_run_with_sites_and_a_track(errors, tmp_path):
    track = tmp_path / "flight.csv"
    track.write_text(
        "time,lon,lat,altitude (m)\n2008-05-01T22:05Z,140,35,500\n2008-05-01T22:10Z,141,35.5,1500\n"
    )
    places = {"output.tracks": [{"name": "flight", "file": str(track)}]}
    places["output.sites"] = [{"name": "Tōkyō", "lon": 139.7, "lat": 35.7}]
    api.run(SMALL, SHORT | places, tmp_path).close()
    paths = sorted(tmp_path.glob("*.nc"))
    assert len(paths) == 4 and {path.name: errors(path) for path in paths} == {
        path.name: [] for path in paths
    }
    assert xr.load_dataset(tmp_path / "sites.nc").track_mass.sel(species="sulfate").shape == (2, 41)


@pytest.mark.parametrize(
    "projection", ["polar-stereographic", "rotated-stereographic", "mercator", "latitude-longitude"]
)
def test_fields_on_other_grids(errors, tmp_path, projection):
    grid = {
        "domain.projection": projection,
        "domain.spacing": "1 deg" if "latitude" in projection else "90 km",
    }
    chosen = {"output.variables": ["mass", "dry_deposition"], "output.layers": "surface"}
    api.run(SMALL, SHORT | grid | chosen, tmp_path).close()
    # For Mercator, the checker asks for an attribute for each letter of "longitude_of_projection_origin".
    found = [text for _, texts in errors(tmp_path / "fields_2008-05-01.nc") for text in texts]
    assert [text for text in found if text[1:] != " is a required attribute for grid mapping mercator"] == []
    with netCDF4.Dataset(tmp_path / "fields_2008-05-01.nc") as file:
        assert projection != "mercator" or file["crs"].longitude_of_projection_origin == 140
    with xr.open_mfdataset(str(tmp_path / "fields_*.nc")) as fields:
        assert fields.mass.sel(species="sulfate").shape == (2, 41, 1, 4, 4)


def test_a_box_passes_and_a_spoilt_one_does_not(errors, tmp_path):
    case = {"start": "2008-05-01T12:00Z", "duration": "15 min", "chemistry": {"mechanism": "sulfur"}}
    api.box(case, output=tmp_path)
    assert errors(tmp_path / "box.nc") == errors(tmp_path / "budget.nc") == []
    with netCDF4.Dataset(tmp_path / "budget.nc", "a") as file:
        file["number_burden"].units = "heaps"
    assert "heaps" in str(errors(tmp_path / "budget.nc"))
