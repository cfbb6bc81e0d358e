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
