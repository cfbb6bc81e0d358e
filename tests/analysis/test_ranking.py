"""Ranking an experiment, on boxes whose errors are known."""

import pandas as pd
import pytest

import rtm
from rtm.analysis.evaluation import Observed, rank_cases
from tests.driver import commands

BASE = {
    "start": "2008-05-01",
    "duration": "3 h",
    "processes": {"default": "off"},
    "prescribed": {"O3": "30 ppb"},
}
CASES = {"=high": 80, "low": 10, "right": 40, "half": 20, "none": 0}


@pytest.mark.filterwarnings("ignore:.*assumed the middle")
def test_cases_are_ranked_reported_and_forgotten_when_run_again(tmp_path):
    experiment = {"base": BASE, "cases": {name: {"prescribed.O3": f"{o3} ppb"} for name, o3 in CASES.items()}}
    directory, measured = tmp_path / "runs", tmp_path / "o3.csv"
    rtm.experiment(experiment, output=directory)
    measured.write_text("time,O3 (ppb)\n" + "".join(f"2008-05-01T0{hour}:30Z,40\n" for hour in range(3)))
    commands.rtm("evaluate", directory, measured)
    table = pd.read_csv(directory / "evaluation/ranking.csv").set_index("case")
    assert dict(table["rank"]) == {"right": 1, "base": 2, "'=high": 3, "half": 3, "low": 5, "none": 6}
    assert list(table.error_factor) == pytest.approx([1, 4 / 3, 2, 2, 4, 1e6], rel=1e-5)
    assert table.NMB["half"] == pytest.approx(-50)
    assert "Ranking against measurements" in (directory / "report.html").read_text(encoding="utf-8")
    with pytest.raises(rtm.InputError, match="'N10' is not scored"):
        rank_cases(directory, [Observed(measured)], quantity="N10")

    rtm.experiment(experiment, output=directory, overwrite=True, only="low")
    assert not list((directory / "evaluation").iterdir())
    (directory / "low/run.json").unlink()
    with pytest.warns(UserWarning, match="'low' is not complete"):
        assert "low" not in rank_cases(directory, [Observed(measured)]).cases


def test_events_takes_an_experiment_and_counts_a_boxs_local_days(tmp_path):
    """At 150 E, the 24 hours from 14:00 UTC are one whole day."""
    base = BASE | {
        "start": "2008-04-30T14:00Z",
        "duration": "1425 min",
        "location": {"lon": 150, "lat": -30},
        "initial": {"particles": [{"number": "1000 cm-3", "diameter": "60 nm", "sigma": 1.6}]},
    }
    rtm.experiment({"base": base, "cases": {"low": {"prescribed.O3": "1 ppb"}}}, output=tmp_path)
    commands.rtm("events", tmp_path, "--plots", "none")
    table = pd.read_csv(tmp_path / "events/events.csv")
    assert table[["case", "date", "class"]].values.tolist() == [
        [case, "2008-05-01", "non-event"] for case in ("base", "low")
    ]
