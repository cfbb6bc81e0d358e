"""A finished result is never lost, and never mixed with another."""

import pickle
import shutil

import netCDF4
import numpy as np
import pytest

import rtm as api
from rtm.config.former_defaults import FORMER_DEFAULTS
from rtm.outputs import lazy
from tests.driver.commands import STACK, contents, record, rtm, write_stack

pytestmark = pytest.mark.filterwarnings("ignore:.*air is empty")


@pytest.fixture
def case(tmp_path):
    return write_stack(tmp_path)


@pytest.fixture
def finished(case, tmp_path):
    """A finished run whose checkpoints were deleted to free the disk."""
    api.run(case, output=tmp_path / "run").close()
    shutil.rmtree(tmp_path / "run/restart")
    return tmp_path / "run"


@pytest.mark.parametrize(
    ("overrides", "words"),
    [
        ({"duration": "30 min", "emission_scaling.SO2": 0.5}, "emission_scaling"),
        ({"duration": "30 min"}, "has already reached"),
        ({"duration": "2 h"}, "would erase a run that was finished"),
    ],
)
def test_resuming_never_erases_a_finished_run(case, finished, overrides, words):
    before = contents(finished)
    api.run(case, output=finished, resume=True).close()
    with pytest.raises(api.InputError, match=words):
        api.run(case, overrides, finished, resume=True)
    assert contents(finished) == before


def test_nor_do_two_ranks_nor_where_its_record_is_gone(case, finished):
    (finished / "run.json").unlink()
    before = contents(finished)
    assert "would erase" in rtm("run", case, "--output", finished, "--resume", ranks=2, status=2).stderr
    assert contents(finished) == before


def test_a_run_stays_finished_when_its_extension_breaks_off(case, tmp_path):
    directory = tmp_path / "run"
    api.run(case, output=directory).close()
    api.Simulation(case, {"duration": "2 h"}, directory, resume=True).close()
    shutil.rmtree(directory / "restart")
    with pytest.raises(api.InputError, match="finished up to 2008-05-01T11:00"):
        api.run(case, {"duration": "2 h"}, directory, resume=True)


def test_an_unfinished_run_with_no_checkpoint_starts_over(case, tmp_path):
    with api.Simulation(case, output=tmp_path / "run") as sim:
        sim.step()
    shutil.rmtree(tmp_path / "run/restart")
    api.run(case, output=tmp_path / "run", resume=True).close()
    assert (record(tmp_path / "run")["status"], record(tmp_path / "run")["steps"]) == ("complete", 4)


def test_a_refusal_shows_where_two_long_values_differ(case, tmp_path):
    sites = [
        {"name": "A station with a name of more than sixty letters, in the north", "lon": 2.3, "lat": 48.8}
    ]
    api.run(case, {"output.sites": sites}, tmp_path / "run").close()
    sites[0]["name"] = sites[0]["name"].replace("north", "south")
    with pytest.raises(api.InputError, match=r"output\.sites\.0\.name was .*north and is now .*south"):
        api.run(case, {"output.sites": sites, "duration": "2 h"}, tmp_path / "run", resume=True)


def test_a_truncated_file_is_named_and_not_taken_for_a_full_disk(case, tmp_path):
    api.run(case, output=tmp_path / "run").close()
    for path in (tmp_path / "run").glob("*.nc"):
        whole = path.read_bytes()
        path.write_bytes(whole[: len(whole) // 2])
        with pytest.raises(api.InputError, match=f"{path.name} is truncated") as caught:
            api.run(case, {"duration": "2 h"}, tmp_path / "run", resume=True)
        assert "disk" not in caught.value.problems[0].split(path.name)[1]
        assert record(tmp_path / "run")["status"] == "complete"
        path.write_bytes(whole)


def test_an_experiment_notices_an_edited_input(case, tmp_path):
    experiment = {"base": str(case), "cases": {"half": {"emission_scaling.SO2": 0.5}}}
    api.experiment(experiment, output=tmp_path / "out", only="base")
    before = contents(tmp_path / "out")
    (tmp_path / "stacks.csv").write_text(STACK.replace("20000", "80000"))
    with pytest.raises(api.InputError, match="'base'.*stacks.csv has changed"):
        api.experiment(experiment, output=tmp_path / "out", resume=True)
    assert contents(tmp_path / "out") == before
    with pytest.warns(UserWarning, match="'base' must be run again"):  # as in a job array
        assert api.experiment(experiment, output=tmp_path / "out", only="half") is None
    assert not (tmp_path / "out/summary.csv").exists()


@pytest.mark.parametrize("held", [10_000, 0])
def test_a_dataset_never_turns_into_a_later_run(case, tmp_path, monkeypatch, held):
    """Its values are its own while it can hold the file, and otherwise reading is an error."""
    monkeypatch.setattr(lazy, "_MOST_HELD", held)
    first, second = (
        api.run(case, {"emission_scaling.SO2": factor}, tmp_path / "run", overwrite=True) for factor in (1, 2)
    )
    assert second.SO2.max() > 1
    if held:
        np.testing.assert_allclose(2 * first.SO2, second.SO2, rtol=1e-6)
    with pytest.raises(api.InputError, match="has been replaced"):
        (pickle.loads(pickle.dumps(first)) if held else first).SO2.load()


def test_an_edit_of_a_finished_runs_own_case_is_noticed(case, tmp_path):
    api.run(case, output=tmp_path / "run").close()
    own = tmp_path / "run/case.yaml"
    own.write_text(own.read_text().replace("emission_scaling: {}", "emission_scaling: {SO2: 2}"))
    with pytest.raises(api.InputError, match="emission_scaling"):
        api.run(own, output=tmp_path / "run", resume=True)


def test_a_resumed_experiment_gives_all_its_cases_the_defaults_that_it_began_with(tmp_path, monkeypatch):
    base = {"start": "2008-05-01", "duration": "1 h", "processes": {"default": False}}
    experiment = {"base": base, "cases": {"other": {"air.temperature": "250 K"}}}
    api.experiment(experiment, {"air.pressure": "90000 Pa"}, tmp_path, only="base")
    monkeypatch.setitem(FORMER_DEFAULTS, "air.pressure", "90000 Pa")
    with pytest.warns(UserWarning, match="air.pressure: stays at 90000 Pa"):
        api.experiment(experiment, output=tmp_path, resume=True, only="other")
    assert (api.open_run(tmp_path / "other").pressure == 90000).all()


def test_a_summary_of_two_releases_says_so(tmp_path):
    base = {"start": "2008-05-01", "duration": "15 min", "processes": {"default": False}}
    experiment = {"base": base, "cases": {"same": {}}}
    api.experiment(experiment, output=tmp_path, only="base")
    with netCDF4.Dataset(tmp_path / "base/box.nc", "a") as file:
        file.source = "rtm 0.0.1"
    with pytest.warns(UserWarning, match="made by rtm 0.0.1 and rtm"):
        api.experiment(experiment, output=tmp_path, resume=True)
    assert "made by rtm 0.0.1 and rtm" in (tmp_path / "report.html").read_text(encoding="utf-8")
