"""Synthetic runs, with measurements made from the same formulas, so that the right scores are known."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from scipy.stats import norm
from typer.testing import CliRunner

from rtm.analysis.evaluation import EvaluationOptions, Observed, evaluate
from rtm.analysis.evaluation.sampling import mean_over
from rtm.analysis.evaluation.scores import scores
from rtm.analysis.run_places import number_below
from rtm.cli.main import app
from rtm.core.errors import InputError
from rtm.core.notes import Notes
from tests.analysis.synthetic_days import lognormal, synthetic_day

START = np.datetime64("2020-05-01", "ns")
EDGES = 0.8 * 2 ** (np.arange(42) / 3)
BOUNDS = np.column_stack([EDGES[:-1], EDGES[1:]])
D = np.geomspace(9, 500, 40)


def at(hours):
    return START + np.round(np.asarray(hours) * 3600).astype("timedelta64[s]")


def amount(hours):
    return 2000 + 100 * hours


def place():
    hours = np.arange(97) / 4
    number = np.outer(amount(hours), np.diff(norm.cdf(np.log(EDGES / 20) / np.log(2.2))))
    series = {"temperature": (300.0, "K"), "pressure": (8e4, "Pa"), "O3": (40 + hours, "ppb")}
    data = {name: ("time", value + 0 * hours, {"units": unit}) for name, (value, unit) in series.items()}
    coords = {"time": at(hours), "diameter_bounds": (("bin", "bound"), BOUNDS)}
    return xr.Dataset(data | {"number": (("time", "bin"), number)}, coords)


@pytest.fixture
def run(tmp_path):
    sites = xr.concat([place(), place().assign(number=place().number * 3)], "site")
    sites.assign_coords(
        site=["=hill/..", "Hyytiälä"], lon=("site", [10, 24.3]), lat=("site", [50, 61.8])
    ).to_netcdf(tmp_path / "sites.nc")
    return tmp_path


def measured_sizes(path, factor=1.0):
    hours = np.arange(0.5, 144) / 6
    values = factor * lognormal(D, amount(hours)[:, None], 20, 2.2)
    values[:30, :5] = values[50:55] = np.nan  # a narrower range at first, and a gap
    pd.DataFrame(values, pd.Index(at(hours + 2), name="time (UTC+2)"), D).to_csv(path)
    return path


def score(run, path, site=None, **options):
    table = evaluate(run, [Observed(path, site)], EvaluationOptions(**options), Notes()).tables()["scores"]
    return table[table.site != "overall"].set_index("quantity")


def test_scores_by_hand():
    found = scores(np.array([1.0, 2, 4, 8]), np.array([2.0, 2, 1, 16]))
    assert (found["NMB"], found["NME"], found["FAC2"], found["log_mean_bias"]) == pytest.approx(
        (40, 80, 75, 0)
    )
    assert found["correlation"] == pytest.approx(59.25 / np.sqrt(28.75 * 154.75))


def test_means_over_intervals_are_exact():
    found = mean_over(
        np.array([0.0, 10, 20]), np.array([0.0, 10, 0]), np.array([[0, 20], [5, 15], [2, 4], [12, 12.0]])
    )
    np.testing.assert_allclose(found, [5, 7.5, 3, 8])


def test_denser_particles_are_smaller():
    nominal = place().assign_coords(mass_bounds=(("bin", "bound"), 1000 * np.pi / 6 * (BOUNDS * 1e-9) ** 3))
    dense = nominal.assign(dry_density=xr.full_like(nominal.number, 8000))
    assert number_below(dense, np.array([10.0]))[0, 0] == pytest.approx(1000, rel=2e-3)  # the median halves


def test_a_perfect_model_is_scored_over_the_instruments_range(run):
    table = score(run, measured_sizes(run / "smps_hyytiala.csv", 3))
    assert list(table.index) == ["N_measured", "N10", "N50", "N100"]
    assert (table.site == "Hyytiälä").all() and (table.NME < 0.5).all() and (table.correlation > 0.999).all()
    assert table.n.tolist() == [24, 19, 24, 24]
    assert score(run, run / "smps_hyytiala.csv", spin_up=6 * 3600).n["N50"] == 18


def test_standard_conditions(run):
    path = measured_sizes(run / "a.csv", 300 / 273.15 * 1013.25 / 800)
    assert score(run, path, "=hill/..").NMB["N50"] == pytest.approx(-28.1, abs=0.3)
    assert score(run, path, "=hill/..", conditions="standard").NMB["N50"] == pytest.approx(0, abs=0.3)


def test_series_in_other_units_at_a_box(tmp_path):
    place().to_netcdf(tmp_path / "box.nc")
    hours = np.arange(24.0)
    ozone = (40 + hours + 0.5) * 1e-9 * 8e4 / (8.314462 * 300) * 48e6
    columns = {
        "ozone (ug/m3)": ozone,
        "cpc20 (m-3)": amount(hours + 0.5) / 2 * 1e6,
        "counts": amount(hours + 0.5),
    }
    pd.DataFrame(columns, pd.Index(at(hours), name="time (UTC)")).to_csv(tmp_path / "a.csv")
    table = score(tmp_path, tmp_path / "a.csv", stamp="start", compare={"counts": "N1[cm-3]"})
    assert set(table.index) == {"O3", "N20", "N1"} and (table.NME < 0.1).all()


def test_a_track(tmp_path):
    hours = 10 + np.arange(30) / 60
    position = {"time": at(hours), "lon": 10 + hours, "lat": 50 + 0 * hours, "altitude": 100 * hours}
    data = {
        f"track_{name}": ("sample", values)
        for name, values in (position | {"index": np.zeros(30, int)}).items()
    }
    mass = np.zeros((30, 3, 41))
    mass[:, :, 20] = mass[:, :, 40] = hours[:, None]  # the coarse bin is beyond the instrument
    data["track_mass"] = ("sample", "species", "bin"), mass
    coords = {
        "track": ["flight"],
        "species": ["sulfate", "poa", "soa"],
        "diameter_bounds": (("bin", "bound"), BOUNDS),
    }
    xr.Dataset(data, coords).to_netcdf(tmp_path / "sites.nc")
    table = pd.DataFrame(position | {"SO4 (ug m-3)": 2 * hours, "Org (ug m-3)": 2 * hours})
    table.rename(columns={"time": "time (UTC)", "altitude": "altitude (m)"}).to_csv(
        tmp_path / "a.csv", index=False
    )
    assert score(tmp_path, tmp_path / "a.csv").NMB.to_dict() == pytest.approx({"sulfate": -50, "organic": 0})


def test_refusals_name_every_cause(run):
    text = measured_sizes(run / "anywhere.csv").read_text()
    (run / "hyytiala_local.csv").write_text(text.replace(" (UTC+2)", ""))
    (run / "hyytiala_2019.csv").write_text(text.replace("2020-", "2019-"))
    with pytest.raises(InputError) as caught:
        evaluate(run, [Observed(path) for path in sorted(run.glob("*.csv"))], notes=Notes())
    for problem, words in zip(
        caught.value.problems, ("SITE=FILE", "--time-zone", "no time in common"), strict=True
    ):
        assert words in problem


def test_the_commands_write_tables_and_figures(run):
    day, _ = synthetic_day()
    day.dndlogd.to_pandas().to_csv(run / "day.csv")
    arguments = ["evaluate", str(run), str(run / "day.csv"), "--site", "=hill/..", "--time-zone", "UTC"]
    CliRunner().invoke(app, arguments, catch_exceptions=False)
    assert pd.read_csv(run / "evaluation/scores.csv").site.unique().tolist() == ["'=hill/..", "overall"]
    assert pd.read_csv(run / "evaluation/event_scores.csv").misses.tolist() == [1, 1]
    kinds = ("time_series", "daily_cycle", "size_distribution", "banana")
    assert {path.stem for path in run.glob("evaluation/*.png")} == {
        "scatter",
        *(f"{kind}_hill" for kind in kinds),
    }

    CliRunner().invoke(app, ["events", str(run / "day.csv"), "-o", str(run / "out")], catch_exceptions=False)
    assert pd.read_csv(run / "out/events.csv")["class"].tolist() == ["event"]
    assert (run / "out/banana_2020-05-01.png").is_file()
    CliRunner().invoke(
        app, ["events", str(run), "--plots", "none", "--utc-offset", "0"], catch_exceptions=False
    )
    assert pd.read_csv(run / "events/hill/events.csv")["class"].tolist() == ["non-event"]
