"""The whole model at its defaults, against short steps: a small part of scripts/convergence. Inputs are synthetic."""

import warnings

import numpy as np
import pytest
import yaml

import rtm
from benchmarks.convergence import boxes, grids
from tests.driver.commands import record
from tests.driver.commands import rtm as command

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

SULFATE = {
    "number": "200 cm-3",
    "diameter": "80 nm",
    "sigma": 1.6,
    "composition": {"sulfate": 0.7, "ammonium": 0.3},
}
GASES = {
    "O3": "35 ppb",
    "CO": "110 ppb",
    "NO2": "0.3 ppb",
    "SO2": "0.1 ppb",
    "NH3": "0.1 ppb",
    "TRP1": "0.3 ppb",
}
TERPENES = {
    "start": "2020-06-15T04:00Z",
    "duration": "12 h",
    "location": {"lon": 0, "lat": 50},
    "air": {"temperature": "283 K", "relative_humidity": "50 %"},
    "initial": {"gases": GASES, "particles": [SULFATE]},
}
PLUME = {
    "start": "2008-05-01T10:00Z",
    "duration": "1 h",
    "domain": {
        "projection": "lambert",
        "centre": {"lon": 2.35, "lat": 48.85},
        "nx": 11,
        "ny": 11,
        "spacing": "1 km",
    }
    | {"layer_tops": ["40 m", "150 m", "400 m", "900 m", "1600 m"]},
    "meteorology": {"synthetic": True},
    "processes": {"default": False, "emissions": True, "advection": True, "diffusion": True},
    "output": {"variables": ["CO"], "every": "30 min"},
}


def test_the_error_of_boxes_falls_steadily_with_the_step_and_is_small_at_the_default():
    """The random boxes run in one batch."""
    for cases in ([TERPENES], [boxes.random_box(seed) | {"duration": "16 h"} for seed in range(16)]):
        converged = boxes.run_boxes(cases, 15)
        errors = [
            boxes.worst_errors(boxes.run_boxes(cases, step), converged).max("count")
            for step in (900, None, 50)
        ]
        assert errors[1].max() < 3
        assert (np.diff(errors, axis=0) < 0.1).all()


def test_a_cloud_cycle(tmp_path):
    cases = [boxes.named_box("cloud cycle", tmp_path)]
    assert boxes.worst_errors(boxes.run_boxes(cases, None), boxes.run_boxes(cases, 25)).max() < 3


def test_a_city_with_a_stack_at_12_km(tmp_path):
    case = grids.city(12, tmp_path, cells=6, start="2008-05-01T06:00Z") | {"duration": "5 h"}
    assert max(grids.mean_errors(grids.run_grid(case, None), grids.run_grid(case, 36)).values()) < 3


@pytest.fixture
def plume(tmp_path):
    (tmp_path / "stack.csv").write_text("lon,lat,CO (kg/s)\n2.35,48.85,1\n")
    return PLUME | {"emissions": [{"name": "stack", "files": str(tmp_path / "stack.csv")}]}


def test_a_steady_source_on_a_fine_grid_makes_a_plume_and_not_puffs(plume, tmp_path):
    found, converged = (
        rtm.run(plume, step, tmp_path / str(len(step))).CO.isel(time=-1, z=0)
        for step in ({}, {"step": "3 s"})
    )
    downwind = found.max("y").values[5:]
    assert (np.diff(downwind) < 0).all() and downwind[-1] > 0.03 * downwind[0]
    np.testing.assert_allclose(downwind, converged.max("y")[5:], rtol=0.05)


@pytest.mark.parametrize(("step", "warned"), [("900 s", True), ("15 s", False), (None, False)])
def test_a_given_step_is_kept_and_check_warns_where_it_is_too_long(plume, tmp_path, step, warned):
    (tmp_path / "case.yaml").write_text(yaml.safe_dump(plume | {"step": step}))
    said = command("check", tmp_path / "case.yaml")
    assert ("too long for this grid" in " ".join((said.stdout + said.stderr).split())) == warned
    if step:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            rtm.run(plume, {"step": step, "duration": "30 min"}, tmp_path / "run")
        assert record(tmp_path / "run")["steps"] == 1800 / float(step[:-2])
        assert any("too long for this grid" in str(one.message) for one in caught) == warned


def test_the_chosen_steps_are_the_same_on_two_ranks_and_across_a_restart(plume, tmp_path):
    (tmp_path / "case.yaml").write_text(yaml.safe_dump(plume))
    rtm.run(plume, output=tmp_path / "whole")
    rtm.run(plume, {"duration": "30 min"}, tmp_path / "parts")
    command("run", tmp_path / "case.yaml", "--output", tmp_path / "parts", "--resume", ranks=2)
    whole, parts = (rtm.open_run(tmp_path / name) for name in ("whole", "parts"))
    np.testing.assert_array_equal(parts.CO, whole.CO)
    assert record(tmp_path / "parts")["cell_steps"] == record(tmp_path / "whole")["cell_steps"] > 605 * 100


def test_the_default_acid_gives_the_time_dependent_day():
    default, exact = (rtm.box("box-day", one) for one in ({}, {"aerosol.sulfuric_acid": "time-dependent"}))
    for name in ("N3", "N10", "nucleation_rate"):
        assert abs(default[name] - exact[name]).max() < 0.005 * exact[name].max()


@pytest.mark.parametrize(("acid", "error"), [("auto", 0.05), ("steady-state", 0.25)])
def test_the_nucleation_rate_does_not_rise_as_the_step_shrinks(shared, tmp_path, acid, error):
    """In real weather, where the steady state comes and goes. The time-dependent acid gives 0.16 cm-3 s-1."""
    settings = {"duration": "8 h", "aerosol.sulfuric_acid": acid, "output.variables": ["nucleation_rate"]}
    settings["domain"] = {"window": {"x": [3, 11], "y": [3, 11]}, "layers": 14}
    long, short = (
        rtm.run(shared / "cases/queensland.yaml", settings | {"step": step}, tmp_path / step)
        .nucleation_rate.isel(z=0, time=slice(3, None))
        .mean()
        for step in ("900 s", "120 s")
    )
    assert [float(long), float(short)] == pytest.approx([0.16, 0.16], rel=error)
