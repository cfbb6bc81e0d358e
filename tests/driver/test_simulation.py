import datetime

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import rtm as api
from tests.driver.commands import SMALL, assert_same_run, record, rtm

pytestmark = pytest.mark.filterwarnings("ignore:.*cell-steps")
MODE = {"number": "1000 cm-3", "diameter": "80 nm", "sigma": 1.5, "composition": {"sulfate": 0.5, "ec": 0.5}}
STILL = {
    "start": "2008-05-01T00:00Z",
    "duration": "2 h",
    "step": "15 min",
    "processes": {"default": False, "ageing": True},
    "ageing": {"lifetime": "1 h"},
    "tags": "on",
    "initial": {"gases": {"SO2": "1 ppb"}, "particles": [MODE]},
}


def assert_budget_closes(budget):
    for kind in ("", "number_"):
        burden, terms = budget[f"{kind}burden"], budget[f"{kind}budget"]
        scale = np.maximum(burden.max("time"), abs(terms).max(("time", "process")))
        assert (abs(burden.diff("time") - terms.sum("process")) <= 1e-9 * scale).all()


def test_a_stepped_run_equals_a_run_and_reads_as_its_output(reference, tmp_path):
    """Every variable is read after every step, and the state is given back as it was read."""
    with api.Simulation(SMALL, output=tmp_path) as sim, api.open_run(reference) as fields:
        assert set(fields.data_vars) == set(sim.variables)
        while not sim.finished:
            sim.step()
            read = {name: sim[name] for name in sim.variables}
            for name in ("SO2", "number", "mass"):
                sim[name] = read[name]
        for name, values in read.items():
            written = fields[name].sel(time=sim.time)
            assert (values.dims, values.units) == (written.dims, written.units)
            np.testing.assert_array_equal(values, written, name)
        xr.testing.assert_equal(read["mass"].lon.variable, fields.lon.variable.compute())
    assert record(tmp_path)["status"] == "complete"
    assert_same_run(tmp_path, reference)


def test_without_an_output_nothing_is_written(reference, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    sim = api.Simulation(SMALL, {"output.directory": "here"})
    sim.run(until="1 h")
    with api.open_run(reference) as fields:
        for name in ("mass", "N10_mean"):
            np.testing.assert_array_equal(sim[name], fields[name][1])
    assert not any(tmp_path.iterdir())
    with pytest.raises(api.InputError, match="Give it an `output`"):
        sim.result()


def test_a_closed_simulation_resumes(reference, tmp_path):
    with api.Simulation(SMALL, output=tmp_path) as sim:
        sim.run(until="75 min")
        assert sim.result().time.size == 2
    assert record(tmp_path)["status"] == "stopped"
    with pytest.raises(api.RunError, match="was closed"):
        sim.step()
    api.Simulation(SMALL, output=tmp_path, resume=True).run()
    assert_same_run(tmp_path, reference)


def test_ranks_read_and_assign_the_whole_domain(tmp_path):
    for ranks in (1, 3):
        rtm(tmp_path / str(ranks), ranks=ranks, module="tests.driver.stepped")
    assert_same_run(tmp_path / "3", tmp_path / "1")
    xr.testing.assert_identical(*(xr.load_dataarray(tmp_path / f"{ranks}.read") for ranks in (1, 3)))
    budget = xr.load_dataset(tmp_path / "3/budget.nc")
    assert_budget_closes(budget)
    booked = budget.budget.sum("time")
    assert (
        booked.sel(quantity="SO2", process="assigned") > 0 > booked.sel(quantity="number", process="assigned")
    )
    assert booked.sel(quantity="RN222", process="decay") < 0


def test_a_stepped_box_equals_a_box():
    short = {"duration": "100 min", "start": "2008-05-01T08:00Z", "output.means": ["N3"]}
    sim, wanted = api.Simulation("box-day", short), api.box("box-day", short)
    while not sim.finished:
        sim.step()
        read = {name: sim[name] for name in sim.variables}
    xr.testing.assert_identical(sim.result(), wanted)
    for name, values in read.items():
        xr.testing.assert_equal(values, wanted[name].isel(time=-1))
    with pytest.raises(api.InputError, match="reached its end"):
        sim.step()


def test_a_batch_is_stepped_along_its_members():
    sweep = {"initial.gases.SO2": ["1 ppb", "3 ppb"]}
    sim = api.Simulation(STILL, sweep=sweep)
    sim["SO2"] *= [2, 1]
    sim.run()
    np.testing.assert_allclose(sim.result().SO2, [[1, 2, 2], [3, 3, 3]])
    assert sim["mass"].dims == ("member", "species", "bin")
    with pytest.raises(api.InputError, match="differ in more than numbers"):
        api.Simulation(STILL, sweep={"aerosol.bins": ["tomas-40", "tomas-41"]})


@pytest.mark.parametrize(
    "until",
    [
        *("20 min", "2008-05-01T02:20+02:00", np.datetime64("2008-05-01T00:20"), np.timedelta64(20, "m")),
        *(datetime.datetime(2008, 5, 1, 0, 20), datetime.timedelta(minutes=20), pd.Timedelta("20min")),
    ],
)
def test_until_takes_times_and_spans_and_cuts_a_step(until):
    sim = api.Simulation(STILL)
    sim.run(until=until)
    assert sim.time == datetime.datetime(2008, 5, 1, 0, 20)
    sim.step()
    assert sim.time == np.datetime64("2008-05-01T00:30")
    for wrong, words in ((until, "not between"), ("3 h", "not between"), (3600, "needs a unit")):
        with pytest.raises(api.InputError, match=words):
            sim.run(until=wrong)


def test_an_assigned_gas_is_booked_and_enters_the_mean_from_then_on():
    sim = api.Simulation(STILL, {"output.means": ["SO2"]})
    sim.run(until="15 min")
    sim["SO2"] = 5
    sim.run()
    result = sim.result().sel(quantity="SO2")
    np.testing.assert_allclose(result.SO2_mean, [1, 4, 5])
    np.testing.assert_allclose(result.mean_burden / result.burden[0], [1, 4, 5])
    np.testing.assert_allclose(
        result.budget.sel(process="assigned"), np.array([0, 4, 0]) * float(result.burden[0])
    )


def test_number_and_mass_are_set_one_after_the_other():
    sim = api.Simulation(STILL)
    sim.step()
    number, mass, n50 = sim["number"], sim["mass"], float(sim["N50"])
    sim["number"] = number / 10
    sim["N50"]  # which must not repair the bins
    sim["mass"] = (mass / 10).transpose().sortby("species")
    assert float(sim["N50"]) == pytest.approx(n50 / 10, rel=1e-6)
    sim.run()
    np.testing.assert_allclose(sim["number"], number / 10, rtol=1e-12)
    np.testing.assert_allclose(sim["number_by_tag"].sum("tag"), sim["number"], rtol=1e-12)
    assert_budget_closes(sim.result())


def test_eight_times_the_mass_doubles_the_diameter():
    sim = api.Simulation(STILL)
    number, mass, n50 = sim["number"], sim["mass"], float(sim["N50"])
    sim["mass"] *= 8
    assert float(sim["N100"]) == pytest.approx(n50, rel=1e-3)
    sim.run()
    np.testing.assert_allclose(sim["number"][10:30], number[7:27], rtol=1e-9)  # the bins double in mass
    np.testing.assert_allclose(sim["mass"].sum("bin"), 8 * mass.sum("bin"), rtol=1e-9)
    assert_budget_closes(sim.result())


def test_mass_without_number_is_kept_with_a_warning():
    sim = api.Simulation(STILL)
    sulfate = float(sim["total_mass"].sel(species="sulfate"))
    sim["number"] = 0
    with pytest.warns(UserWarning, match="Change both"):
        sim.run()
    assert float(sim["total_mass"].sel(species="sulfate")) == pytest.approx(sulfate) and sim["N_total"] > 0
    assert_budget_closes(sim.result())


def test_what_cannot_be_assigned_changes_nothing():
    sim = api.Simulation(STILL, {"prescribed.NH3": "1 ppb"})
    before = sim["mass"]
    for name, values, words in (
        ("SO2", -1, "between 0 and"),
        ("mass", before.where(before.bin != 3), "such as nan"),
        ("SO2", "5 ppb", "takes numbers in ppb"),
        ("number", np.ones(7), r"shape \(bin: 41\)"),
        ("number", before, "no dimension 'species'"),
        ("mass", before.isel(species=[0]), "labels along 'species'"),
        ("N10", 1, "only a gas"),
        ("sulfuric_acid", 1, "The gas is SULF"),
        ("NH3", 1, "is prescribed"),
        ("S02", 1, "Did you mean 'SO2'"),
    ):
        with pytest.raises(api.InputError, match=words):
            sim[name] = values
    xr.testing.assert_identical(sim["mass"], before)
    sim.run()
    assert float(sim["SO2"]) == pytest.approx(1)
