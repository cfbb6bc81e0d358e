"""Faulty and oddly saved input files, as the command line meets them. Each reader has finer tests of its own."""

import sys

import netCDF4
import numpy as np
import pytest
import xarray as xr
import yaml

import rtm as api
from rtm.cli.main import main
from tests.driver.commands import rtm
from tests.inputs.boundary.files import global_fields
from tests.inputs.emissions.sources import write_cf
from tests.inputs.meteorology.support import by_record, write_wrf

CASE = {
    "start": "2022-12-07T00:00Z",
    "duration": "2 h",
    "step": "1 h",
    "meteorology": {"files": "weather*.nc"},
    "emissions": [{"name": "inventory", "files": "emissions*.nc"}],
    "boundary": {"files": "boundary*.nc"},
    "initial": "empty",
    "output": {"variables": ["O3", "CO"], "precision": "float64"},
}
HOURS = (-1, 0, 1, 2, 3)


def write_weather(path, hours=HOURS, value=1.0):
    write_wrf(path, hours, QVAPOR=0.004 * by_record(*(value if hour == 1 else 1 for hour in hours))[:, None])


def write_emissions(path, hours=HOURS, value=1.0):
    flux = 1e-9 * by_record(*(value if hour == 1 else 1 for hour in hours))
    time = "hours since 2022-12-07", "standard", hours
    write_cf(path, {"CO": flux}, lon=np.arange(15.5, 25), time=time)


def write_boundary(path, hours=HOURS, value=1.0):
    data = global_fields().isel(time=[0] * len(hours))
    data["time"] = np.datetime64("2022-12-07") + np.array(hours, "timedelta64[h]")
    data.O3.values *= by_record(*(value if hour == 1 else 1 for hour in hours))[:, None]
    data.to_netcdf(path)


WRITERS = {"weather": write_weather, "emissions": write_emissions, "boundary": write_boundary}
FAULTS = {
    "truncated": lambda write, path: path.write_bytes(path.read_bytes()[: path.stat().st_size // 2]),
    "empty": lambda write, path: path.write_bytes(b""),
    "not a NetCDF|not a CMAQ profile|HTML|web page": lambda write, path: path.write_text(
        "<html>Please log in</html>"
    ),
    "holds no|is not|neither|kind": lambda write, path: (
        write_boundary if write is write_weather else write_weather
    )(path),
    "NaN": lambda write, path: write(path, value=np.nan),
    "impossible|negative": lambda write, path: write(path, value=-1.0),
    "impossible|more than": lambda write, path: write(path, value=1e15),
    "gap|missing": lambda write, path: write(path, (-3, -2, -1, 0, 3, 4, 5)),
    "needs|cover|has no record": lambda write, path: write(path, (-4, -3, -2)),
    "twice|both|conflict": lambda write, path: write(path.with_stem(f"{path.stem}-again"), value=2.0),
}


@pytest.fixture
def folder(tmp_path):
    for kind, write in WRITERS.items():
        write(tmp_path / f"{kind}.nc")
    (tmp_path / "case.yaml").write_text(yaml.safe_dump(CASE))
    return tmp_path


@pytest.mark.parametrize("cause", FAULTS)
@pytest.mark.parametrize("kind", WRITERS)
def test_a_faulty_file_is_named_with_the_cause(folder, monkeypatch, capsys, kind, cause):
    FAULTS[cause](WRITERS[kind], folder / f"{kind}.nc")
    monkeypatch.setattr(
        sys, "argv", ["rtm", "run", str(folder / "case.yaml"), "--output", str(folder / "run")]
    )
    with pytest.raises(SystemExit) as ended:
        main()
    message = capsys.readouterr().err.partition("error:")[2].replace(str(folder), "")
    assert ended.value.code == 2 and not (folder / "run").exists(), message
    assert f"{kind}.nc" in message and any(words in message for words in cause.split("|")), message


def test_a_fault_in_one_ranks_window_ends_all_with_one_message(folder):
    vapour = np.full((5, 6, 7, 8), 0.004)
    vapour[2, 0, 3, 7] = np.nan
    write_wrf(folder / "weather.nc", HOURS, QVAPOR=vapour)
    message = rtm("run", "case.yaml", cwd=folder, ranks=2, status=2).stderr
    assert message.count("weather.nc: variable QVAPOR holds NaN") == 1 and not (folder / "runs").exists()


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("kind", WRITERS)
def test_negatives_of_rounding_size_are_accepted(folder, kind):
    name = {"weather": "QVAPOR", "emissions": "CO", "boundary": "O3"}[kind]
    with netCDF4.Dataset(folder / f"{kind}.nc", "a") as file:
        values = file[name][:]
        values[..., {"weather": 3, "emissions": 4, "boundary": 2}[kind], :] *= -1e-10
        file[name][:] = values
    with api.run(folder / "case.yaml", output=folder / "run") as fields:
        assert fields.CO.min() >= 0 and fields.O3.min() >= 0 and fields.CO.max() > 0


def test_text_files_give_the_same_result_however_they_were_saved(folder):
    def result(name, encoding, line_end, start, burning):
        more = {"start": start, "boundary": f"{name}-air.csv"}
        more["emissions"] = [{"name": "fire", "files": f"{name}-fire.csv"}]
        texts = {
            f"{name}.yaml": yaml.safe_dump(CASE | more),
            f"{name}-air.csv": 'VNAME,UNITS,LAYER01,LAYER02\n"ZH","m",0,4000\n"O3","ppmV",0.030,0.050\n',
            f"{name}-fire.csv": f"lon,lat,start,end,CO (mol/s)\n20,50,{burning},2.5\n",
        }
        for file, text in texts.items():
            (folder / file).write_text(text, encoding=encoding, newline=line_end)
        rtm("run", f"{name}.yaml", "--output", name, cwd=folder)
        return xr.load_dataset(folder / name / "fields_2022-12-07.nc")

    clean = result("clean", "utf-8", "\n", "2022-12-07T00:00Z", "2022-12-07T00:30Z,2022-12-07T01:30Z")
    assert clean.CO.max() > 0 and clean.O3.max() > 0
    marked = result(
        "marked", "utf-8-sig", "\r\n", "2022/12/07 00:00", "2022/12/07 00:30 UTC,2022/12/07 01:30 UTC"
    )
    wide = result(
        "wide", "utf-16", "\r\n", "7 Dec 2022 02:00+02:00", "2022-12-07 02:30+02:00,2022-12-07 03:30+02:00"
    )
    xr.testing.assert_equal(marked, clean)
    xr.testing.assert_equal(wide, clean)
