"""Every real set, from a YAML case through `rtm check` and `rtm run`, against sums taken from the files alone."""

import json
import shutil
import sys

import netCDF4
import numpy as np
import pytest
import xarray as xr
import yaml

from rtm.cli.main import main

RADIUS, SECONDS, YEAR = 6.37e6, 900, 365 * 86400
CASE = {
    "start": "2015-06-01T00:00Z",
    "duration": "15 min",
    "meteorology": {"synthetic": True},
    "processes": {"default": "off", "emissions": "on"},
    "aerosol": {"bins": "uam-aero-8"},
    "inert_gases": {"CH4": "16.04 g/mol"},
    "initial": "empty",
    "boundary": "empty",
    "output": {"variables": ["CO"]},
}


def region(west, east, south, north):
    return {
        "projection": "latitude-longitude",
        "centre": {"lon": (west + east) / 2, "lat": (south + north) / 2},
        "nx": 5,
        "ny": 4,
        "spacing": [f"{(east - west) / 5} deg", f"{(north - south) / 4} deg"],
        "layer_tops": ["50 m", "2 km"],
    }


def areas_within(box, lon, lat):
    """[lat, lon]: the m2 of a box that are nearest to each of a file's centres, by counting thin strips."""
    fine_lon, fine_lat = (
        low + 0.005 * (np.arange(round((high - low) / 0.005)) + 0.5) for low, high in (box[:2], box[2:])
    )
    widths = np.bincount(abs((fine_lon[:, None] - lon + 180) % 360 - 180).argmin(axis=1), None, len(lon))
    heights = np.bincount(abs(fine_lat[:, None] - lat).argmin(axis=1), np.cos(np.radians(fine_lat)), len(lat))
    return np.outer(heights, widths) * (RADIUS * np.radians(0.005)) ** 2


def stored(path, *names):
    with netCDF4.Dataset(path) as dataset:
        return [np.array(dataset[name][:], float) for name in names]


@pytest.fixture
def folder(shared):
    return shared / "data/emissions"


@pytest.fixture
def command(tmp_path, monkeypatch, capsys):
    def call(name, source, status=0, **settings):
        case = CASE | settings | {"emissions": [source | {"name": "a", "files": str(source["files"])}]}
        (tmp_path / "case.yaml").write_text(yaml.safe_dump(case))
        more = ["--output", str(tmp_path / "run"), "--overwrite"] if name == "run" else []
        monkeypatch.setattr(sys, "argv", ["rtm", name, str(tmp_path / "case.yaml"), *more])
        with pytest.raises(SystemExit) as ended:
            main()
        printed = "".join(capsys.readouterr())
        assert (ended.value.code or 0) == status, printed
        return printed

    return call


@pytest.fixture
def run(command, tmp_path):
    def call(source, **settings):
        """Per second: the kg of each pollutant that the run reports, and the growth of its burdens."""
        assert "Emitting a" in command("check", source, **settings)
        command("run", source, **settings)
        emitted = json.loads((tmp_path / "run/run.json").read_text())["emitted"]["a"]
        burden = xr.load_dataset(tmp_path / "run/budget.nc").burden
        gained = (burden.isel(time=-1) - burden.isel(time=0)).to_series() / SECONDS
        return {name: amount / SECONDS for name, amount in emitted.items()}, gained

    return call


def test_no_set_is_left_out(folder):
    tested = {"edgar", "geia", "input4mips", "ioapi", "tno", "wrfchemi"}
    assert {path.name.split("-")[0] for path in folder.iterdir() if path.is_dir()} <= tested


@pytest.mark.parametrize(
    "name, gas, molar_mass",
    [("edgar_co_test.nc", "CO", 28.01e-3), ("v6.0_CH4_2015_TOTALS.5.3x5.1.nc", "CH4", 16.04e-3)],
)
def test_edgar_across_the_meridian(folder, run, name, gas, molar_mass):
    path, box = folder / "edgar-coarse" / name, (-10, 20, 40, 56)
    flux, lon, lat = stored(path, f"emi_{gas.lower()}", "lon", "lat")
    expected = (flux * areas_within(box, lon, lat)).sum()
    emitted, gained = run({"files": path}, domain=region(*box))
    assert expected > 10
    assert [emitted[gas], gained[gas] * molar_mass] == pytest.approx([expected] * 2, rel=5e-4)


def test_geia(folder, command, run):
    source, domain = {"files": folder / "geia-global/world_NOX_latlon.ncf"}, region(-10, 20, 40, 56)
    faults = command("check", source, 2, domain=domain)
    assert all(words in faults for words in ("3 problems", "which ton", "`year: 1985`", "mass_basis"))
    source |= {"units": "short_ton/yr", "year": 1985, "mass_basis": {"NOx": "N"}}
    tons = stored(source["files"], "NOX")[0][0, 0, 130:146]
    expected = (tons[:, 350:].sum() + tons[:, :20].sum()) * 907.18474 / YEAR
    emitted, gained = run(source, domain=domain)
    assert emitted["NOx"] == pytest.approx(expected, rel=1e-9)
    assert (gained["NO"] + gained["NO2"]) * 14.007e-3 == pytest.approx(expected, rel=1e-4)


def test_tno(folder, command, run):
    source = {"files": folder / "tno-layout/tno_test_minimal.nc"}
    box = -15, 45, 40.5, 68.5  # along the edges of its cells
    assert "`speciation: tno-saprc99`" in command("check", source, 2, domain=region(*box))
    lon, lat, *amounts = stored(
        source["files"], "longitude_source", "latitude_source", "co_ff", "co_bf", "nox"
    )
    inside = (lon > box[0]) & (lon < box[1]) & (lat > box[2]) & (lat < box[3])
    fossil, bio, nox = (amount[inside].sum() / YEAR for amount in amounts)
    source |= {"speciation": "tno-saprc99", "ignore": ["fake_specie"], "heights": "gnfr"}
    emitted, gained = run(source, domain=region(*box))
    assert [emitted["CO"], emitted["NOx"]] == pytest.approx([fossil + bio, nox], rel=1e-9, abs=0)
    found = [gained["CO"] * 28.01e-3, (gained["NO"] + gained["NO2"]) * 46.006e-3]
    assert found == pytest.approx([fossil + bio, nox], rel=1e-4, abs=0)


def test_wrfchemi(folder, run, tmp_path):
    """The real file is all zeros, so a copy is given synthetic values too."""
    path = next((folder / "wrfchemi-sao-paulo").iterdir())
    settings = {"start": "2011-08-02T00:00Z", "domain": region(-47, -46, -24.1, -23.3)}
    emitted, gained = run({"files": path, "speciation": "wrfchem-saprc99"}, **settings)
    assert "CO" in emitted and not any(emitted.values()) and not gained.any()

    path = shutil.copyfile(path, tmp_path / "filled")
    values = np.random.default_rng(0).uniform(0, 100, (10, 12))
    with netCDF4.Dataset(path, "r+") as dataset:
        dataset["E_CO"][0, 0, 20:30, 25:37] = dataset["E_ECJ"][0, 0, 20:30, 25:37] = values
    km2 = 9 * values.sum()  # the map factor is 1 to 4e-5 here
    emitted, gained = run({"files": path, "speciation": "wrfchem-saprc99"}, **settings)
    assert [emitted["CO"] / 28.01e-3, gained["CO"]] == pytest.approx([km2 / 3600] * 2, rel=2e-4)
    assert [emitted["ECJ"], gained["ec"]] == pytest.approx([km2 * 1e-3] * 2, rel=2e-4)


def test_input4mips(folder, run):
    source = {"files": folder / "input4mips-australia/[BN][CH]*.nc", "speciation": "cmip6-saprc99"}
    box = 140, 155, -38, -22
    emitted, gained = run(source, domain=region(*box))
    for name, kept in (("BC", gained["ec"]), ("NH3", gained["NH3"] * 17.031e-3)):
        with netCDF4.Dataset(folder / f"input4mips-australia/{name}.nc") as dataset:
            june = dataset[f"{name}_em_anthro"][5].sum(axis=0, dtype=float)
            expected = (june * areas_within(box, dataset["lon"][:], dataset["lat"][:])).sum()
        assert [emitted[name], kept] == pytest.approx([expected] * 2, rel=1e-4)


def test_ioapi(folder, run):
    path = folder / "ioapi-queensland/emis_record_2022-12-07.nc"
    emitted, gained = run({"files": path}, start="2022-12-07T00:00Z", domain=region(147, 150, -25, -22))
    expected = stored(path, "CH4")[0][0].sum()
    assert [emitted["CH4"] / 16.04e-3, gained["CH4"]] == pytest.approx([expected] * 2, rel=2e-4)
