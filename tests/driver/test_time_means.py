"""Means in summaries and reports are over every step, whatever `output.every` is."""

import numpy as np
import pytest
import xarray as xr

import rtm as api
from rtm.analysis.budgets import mean_budgets
from rtm.analysis.report import write_report
from rtm.analysis.results import Results
from tests.driver.commands import SMALL

pytestmark = pytest.mark.filterwarnings("ignore:.*cell-steps", "ignore:boundary")
DILUTED = {
    "start": "2008-05-01T00:00Z",
    "duration": "6 h",
    "step": "5 min",
    "processes": {"default": False},
    "initial": {"particles": [{"number": "1000 cm-3", "diameter": "80 nm", "sigma": 1.3}]},
    "box": {"dilution": "0.5 h-1"},
}


def mean_of_decay(rate, first, last):
    return (np.exp(-rate * first) - np.exp(-rate * last)) / (rate * (last - first))


@pytest.mark.parametrize("every", ["1 h", "6 h"])
def test_a_summary_holds_the_integral_of_an_exponential(tmp_path, every):
    """The spin-up ends between two output times. The trapezoid rule errs by (rate x step)^2 / 12."""
    experiment = {"base": DILUTED, "spin_up": "90 min", "cases": {"slow": {"box.dilution": "0.1 h-1"}}}
    table = api.experiment(experiment, {"output.every": every}, tmp_path).set_index(["case", "quantity"])
    for name, rate in (("base", 0.5), ("slow", 0.1)):
        assert table.value[name, "N_total"] == pytest.approx(1000 * mean_of_decay(rate, 1.5, 6), rel=2e-4)
    assert mean_budgets(tmp_path / "base").turnover_time.sel(quantity="number") == pytest.approx(
        7200, rel=2e-4
    )


def test_a_region_has_the_same_means_with_one_output_as_with_three(reference, tmp_path):
    api.run(SMALL, {"output.every": "3 h"}, tmp_path).close()
    seldom, hourly = Results(tmp_path), Results(reference)
    for place in ({"z": 0}, {"y": 6}):
        xr.testing.assert_allclose(
            *(run.means(["N10", "O3"], **place) for run in (seldom, hourly)), rtol=1e-12
        )
    with api.open_run(tmp_path) as fields:
        np.testing.assert_allclose(seldom.means(["N10"], z=0).N10, fields.N10_mean[-1, 0], rtol=1e-12)
        assert not np.allclose(fields.N10[:, 0].mean("time"), fields.N10_mean[-1, 0], rtol=0.01)
    xr.testing.assert_allclose(mean_budgets(tmp_path).burden, mean_budgets(reference).burden, rtol=1e-7)


def test_a_report_says_when_it_has_only_the_output_times(tmp_path):
    api.box(DILUTED, output=tmp_path)
    (tmp_path / "means.nc").unlink()
    assert "means are of the output times alone" in write_report(tmp_path).read_text(encoding="utf-8")
