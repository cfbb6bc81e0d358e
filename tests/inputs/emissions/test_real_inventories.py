"""The real files, against the check values of their documentation and sums made without the regridder."""

import json

import netCDF4
import numpy as np
import pytest

from rtm.config.loading import load_case
from rtm.core import projections
from rtm.core.errors import InputError
from rtm.core.grid import Grid
from rtm.core.notes import Notes
from rtm.inputs.emissions import describe
from rtm.inputs.ioapi import ioapi_grid
from rtm.inputs.meteorology import open_meteorology
from rtm.inputs.wrf_files import wrf_grid
from tests.inputs.emissions.sources import Run

QUEENSLAND = {"start": "2022-12-07T00:00Z"}
GLOBE = Grid(projections.LATITUDE_LONGITUDE, -180.0, -90.0, 30.0, 30.0, 12, 6)
YEAR = 366 * 86400  # 2008


def grid_of(path, read):
    with netCDF4.Dataset(path) as dataset:
        return read(dataset)


@pytest.fixture(scope="module")
def folder(shared):
    return shared / "data/emissions"


@pytest.fixture(scope="module")
def queensland(shared):
    return grid_of(shared / "data/met/wrf-queensland-2022-12-07/WRFOUT_d01_2022-12-07T0000Z.nc", wrf_grid)


def cmip6(folder, **more):
    return {
        "name": "a",
        "files": str(folder / "input4mips-australia/*.nc"),
        "speciation": "cmip6-saprc99",
    } | more


def test_queensland_totals(folder, queensland):
    run = Run(cmip6(folder, year=2020), QUEENSLAND, queensland)
    expected = {
        "SO2": 3.018e-3,
        "NOx": 1.233e-2,
        "NH3": 8.431e-2,
        "CO": 6.323e-2,
        "VOC": 4.336e-2,
        "BC": 5.729e-4,
        "OC": 6.970e-4,
    }
    rates = run.rates()
    assert {name: rates["a", name] for name in expected} == pytest.approx(expected, rel=5e-4)
    run.advance(1, 1.0)
    assert run.moles("SO2").sum() * 0.064066 == pytest.approx(0.99 * expected["SO2"], rel=5e-4)
    assert run.binned("sulfate").sum() == pytest.approx(0.01 * 96.06 / 64.066 * expected["SO2"], rel=5e-4)
    assert run.moles("NO").sum() * 0.046006 == pytest.approx(0.95 * expected["NOx"], rel=5e-4)
    assert run.binned("poa").sum() == pytest.approx(1.4 * expected["OC"], rel=5e-4)
    assert run.binned("ec").sum() == pytest.approx(expected["BC"], rel=5e-4)


def test_a_year_that_the_inventory_lacks_is_refused(folder, queensland):
    with pytest.raises(InputError, match=r"SO2.nc.*the year 2022 is not among.*`year: 2020`"):
        Run(cmip6(folder), QUEENSLAND, queensland)


def test_ioapi_methane(folder, queensland):
    path = folder / "ioapi-queensland/emis_record_2022-12-07.nc"
    with netCDF4.Dataset(path) as dataset:
        stored = dataset["CH4"][0, 0].astype(float)
    for grid, window in ((grid_of(path, ioapi_grid), np.s_[:, :]), (queensland, np.s_[2:-2, 2:-2])):
        moles = (
            Run({"name": "a", "files": str(path)}, QUEENSLAND, grid, thickness=53.0).advance().moles("CH4")
        )
        assert moles.sum() / 900 == pytest.approx(411.11, abs=0.01)
        np.testing.assert_allclose(moles[..., 0][window], 900 * stored, rtol=1e-12)


def test_geia_needs_its_ton_its_basis_and_its_year(folder):
    source = {"name": "a", "files": str(folder / "geia-global/world_NOX_latlon.ncf")}
    for fault, fix in (
        ("which ton", {"units": "short_ton/yr"}),
        ("1985", {"year": 1985}),
        ("mass_basis", {"mass_basis": {"NOx": "N"}}),
    ):
        with pytest.raises(InputError, match=fault):
            Run(source, grid=GLOBE)
        source |= fix
    run = Run(source, grid=GLOBE).advance(1, 1.0)
    assert (run.moles("NO") + run.moles("NO2")).sum() * 0.014007 * YEAR == pytest.approx(
        2.310e7 * 907.185, rel=5e-4
    )


@pytest.mark.parametrize(
    "name, variable", [("edgar_co_test.nc", "emi_co"), ("v6.0_CH4_2015_TOTALS.5.3x5.1.nc", "emi_ch4")]
)
def test_edgar(folder, name, variable):
    path = folder / "edgar-coarse" / name
    with netCDF4.Dataset(path) as dataset:
        flux, lon, lat = (np.array(dataset[key][:], float) for key in (variable, "lon", "lat"))
    fine_lon, fine_lat = np.arange(0.01, 360, 0.02), np.arange(-89.99, 90, 0.02)
    widths = np.bincount(np.abs((fine_lon[:, None] - lon + 180) % 360 - 180).argmin(axis=1))
    reached = fine_lat[fine_lat > 1.5 * lat[0] - 0.5 * lat[1]]
    heights = np.bincount(np.abs(reached[:, None] - lat).argmin(axis=1), np.cos(np.radians(reached)))
    total = heights @ flux @ widths * (6.37e6 * np.radians(0.02)) ** 2
    assert list(Run({"name": "a", "files": str(path)}, grid=GLOBE).rates().values()) == pytest.approx(
        [total], rel=2e-3
    )


def test_tno_source_list(folder):
    path = folder / "tno-layout/tno_test_minimal.nc"
    source = {"name": "a", "files": str(path), "speciation": "tno-saprc99"}
    with pytest.raises(InputError, match="fake_specie"):
        Run(source, grid=GLOBE)
    source["ignore"] = "fake_specie"
    rates, road = Run(source, grid=GLOBE).rates(), Run(source | {"only_sectors": "road"}, grid=GLOBE).rates()
    with netCDF4.Dataset(path) as dataset:
        assert rates["a", "CO"] * YEAR == pytest.approx(
            (dataset["co_ff"][:] + dataset["co_bf"][:]).sum(), rel=1e-10
        )
        assert road["a", "NOx"] * YEAR == pytest.approx(
            dataset["nox"][:][dataset["emission_category_index"][:] > 1].sum()
        )


def test_wrfchemi(folder, tmp_path):
    path = tmp_path / "copy"
    path.write_bytes(next((folder / "wrfchemi-sao-paulo").iterdir()).read_bytes())
    with netCDF4.Dataset(path, "r+") as dataset:
        dataset["E_CO"][:], dataset["E_ECJ"][:] = 36.0, 2.0
        grid = wrf_grid(dataset)
    source = {"name": "a", "files": str(path), "speciation": "wrfchem-saprc99", "cycle": True}
    run = Run(source, {"start": "2011-08-02T00:00Z", "duration": "1 h"}, grid, layers=1).advance(1, 1.0)
    np.testing.assert_allclose(run.moles("CO")[..., 0], 1e-8 * grid.area, rtol=1e-6)
    assert run.binned("ec").sum() == pytest.approx(2e-9 * grid.area.sum(), rel=1e-6)


def test_describe_knows_its_own_files_and_no_others(shared, folder):
    formats = {
        "geia": "IOAPI",
        "ioapi": "IOAPI",
        "tno": "TNO",
        "wrfchemi": "wrfchemi",
        "edgar": "CF",
        "input4mips": "CF",
    }
    for path in folder.glob("*/*"):
        found = json.loads(json.dumps(describe(path)))
        assert found["format"] == formats[path.parent.name.split("-")[0]] and found["usable"]
    found = describe(folder / "input4mips-australia/NOx.nc")
    assert (found["grid"]["nx"], found["grid"]["dy"], found["times"]["count"]) == (80, 1.0, 120)
    assert found["variables"]["NOx_em_anthro"]["mass_basis"] == "NO2"
    others = [path for kind in ("met", "boundary") for path in (shared / "data" / kind).glob("*/*")]
    assert not [path for path in others if "T0" not in path.name[-9:-6] and describe(path)]


def test_ioapi_layers_find_the_weathers_own(shared, folder, tmp_path):
    path = tmp_path / "layers.nc"
    path.write_bytes((folder / "ioapi-queensland/emis_record_2022-12-07.nc").read_bytes())
    shares = np.append(np.arange(1.0, 15), np.zeros(18))
    with netCDF4.Dataset(path, "r+") as dataset:
        dataset["CH4"][:] = np.zeros((25, 32, 10, 10)) + shares[:, None, None]
    meteorology = open_meteorology(load_case(shared / "cases/queensland.yaml", {"duration": "1 h"}), Notes())
    run = Run({"name": "a", "files": str(path)}, QUEENSLAND, meteorology.grid, layers=32)
    run.weather = meteorology.on(meteorology.grid.whole).at(run.setup.case.start)
    np.testing.assert_allclose(
        run.advance(1, 1.0).moles("CH4")[2:-2, 2:-2], np.zeros((10, 10, 1)) + shares, atol=1e-9
    )
