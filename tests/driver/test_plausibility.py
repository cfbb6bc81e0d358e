"""What a reader of the report must know is a warning."""

import warnings

import netCDF4
import pytest

import rtm as api
from rtm.analysis.report import write_report
from tests.driver.commands import record, rtm, write_stack

STILL = {"start": "2008-05-01T00:00Z", "duration": "1 h", "processes": {"default": False}}
NUCLEATING = {
    "processes.nucleation": True,
    "prescribed.sulfuric_acid": "1e7 cm-3",
    "prescribed.NH3": "10 ppt",
    "air": {"temperature": "280 K", "relative_humidity": 0.5},
}


@pytest.mark.parametrize(
    ("overrides", "words"),
    [
        ({"initial.gases.SO2": "1e6 ppb"}, "SO2 exceeds"),
        ({"aerosol.bins": "uam-aero-8"}, "N3 and N10: the lowest bin starts at"),
        (NUCLEATING | {"prescribed.NH3": "5 ppb"}, "napari-2002: 100% of the cell-steps"),
    ],
)
def test_it_reaches_the_caller_and_the_record(tmp_path, overrides, words):
    with pytest.warns(UserWarning, match=words):
        api.box(STILL, overrides, tmp_path)
    assert words in " ".join(record(tmp_path)["warnings"])


def test_it_stands_in_the_report(tmp_path):
    with pytest.warns(UserWarning):
        api.box(STILL, {"initial.gases.SO2": "1e6 ppb"}, tmp_path)
    assert "SO2 exceeds" in write_report(tmp_path).read_text(encoding="utf-8")


def test_ordinary_air_draws_none():
    with warnings.catch_warnings():
        warnings.simplefilter("error", UserWarning)
        api.box(STILL, NUCLEATING | {"initial.gases.SO2": "500 ppb"})


def test_an_initial_file_that_needs_repair_on_one_rank_is_told_of_once(tmp_path):
    settings = {"initial": "continental-background", "output.variables": ["number", "mass", "layer_top"]}
    case, parent = write_stack(tmp_path), tmp_path / "parent"
    with warnings.catch_warnings(record=True) as said:
        warnings.simplefilter("always")
        api.run(case, settings, parent).close()
        api.Simulation(case, {"initial": str(parent)})
    assert not any("repaired" in str(warning.message) for warning in said)
    with netCDF4.Dataset(next(parent.glob("fields_*.nc")), "a") as fields:
        fields["mass"][..., -1, -1] *= 8
    done = rtm("run", case, f"--set=initial={parent}", "--output", tmp_path / "child", ranks=2)
    assert (done.stdout + done.stderr).count("the number is repaired") == 1
    assert "the number is repaired" in " ".join(record(tmp_path / "child")["warnings"])
