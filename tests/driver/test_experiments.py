import csv
import os
import shutil
import subprocess

import numpy as np
import pandas as pd
import pytest
import xarray as xr
import yaml

import rtm as api
from rtm.analysis.budgets import mean_budgets
from rtm.analysis.report import write_report
from tests.driver.commands import SMALL, record, rtm

HOSTILE = '=1+1 ../../<img src=x onerror="console.error(1)"> $\\frac$'
BOX = {
    "start": "2008-05-01T00:00Z",
    "duration": "3 h",
    "processes": {"default": "off", "coagulation": "on"},
    "initial": {"particles": [{"number": "1e5 cm-3", "diameter": "30 nm", "sigma": 1.5}]},
}


@pytest.fixture(scope="module")
def compared(tmp_path_factory):
    folder = tmp_path_factory.mktemp("experiment")
    cases = {"same": {}, HOSTILE: {"processes.nucleation": "off"}}
    (folder / "experiment.yaml").write_text(
        yaml.safe_dump({"base": str(SMALL), "spin_up": "1 h", "cases": cases})
    )
    settings = "output.variables=default", f"output.sites.0.name='{HOSTILE}'"
    rtm(
        "experiment",
        folder / "experiment.yaml",
        "--output",
        folder / "a/out",
        *(f"--set={item}" for item in settings),
        ranks=2,
    )
    return folder / "a/out"


def test_the_summary_holds_area_weighted_ground_means_after_the_spin_up(compared):
    table = pd.read_csv(compared / "summary.csv").set_index(["case", "quantity"])
    assert set(table.loc["base"].index) >= {"N_total", "N3", "N10", "N50", "N100", "CCN", "PM25"}
    assert (table.loc["same"].change_percent == 0).all()
    with api.open_run(compared / "base") as base:
        ground = base.N10_mean.isel(z=0, time=slice(2, None)).mean("time")
        assert table.value["base", "N10"] == pytest.approx(
            float((ground * base.cell_area).sum() / base.cell_area.sum())
        )
    assert table.change_percent[f"'{HOSTILE}", "N_total"] < 0
    assert xr.load_dataset(compared / "comparison.nc").N_total_increase.max() > 0


def test_names_stay_text_and_inside_the_directory(compared):
    assert [path.name for path in compared.parent.iterdir()] == ["out"]
    assert len([path for path in compared.iterdir() if path.is_dir()]) == 3
    with open(compared / "summary.csv", encoding="utf-8") as file:
        assert not any(row[0].startswith("=") for row in csv.reader(file))
    page = (compared / "report.html").read_text(encoding="utf-8")
    assert (
        "<img src=x" not in page
        and "&lt;img src=x" in page
        and "http" not in page.replace("http-equiv", "").split("base64")[0]
    )


def test_a_short_run_is_reported_as_series_with_a_scale_for_its_counts(tmp_path):
    run = shutil.copytree(SMALL.parents[1] / "formats/format-1", tmp_path / "run")
    page = write_report(run).read_text(encoding="utf-8")
    assert "Time series" in page and "daily cycles" not in page
    assert f"about {3 * record(run)['cells']:,} cell-steps" in page


def test_the_report_loads_in_a_browser_with_no_network_and_no_errors(compared, tmp_path):
    if not (browser := shutil.which("chromium")):
        pytest.skip("no chromium")
    flags = "headless disable-gpu disable-quic no-first-run disable-background-networking disable-component-update"
    flags += " disable-sync dump-dom enable-logging=stderr" + " no-sandbox" * (os.geteuid() == 0)
    offline = ["--host-resolver-rules=MAP * ~NOTFOUND", f"--user-data-dir={tmp_path}"]

    def load(page):
        command = [browser, *(f"--{flag}" for flag in flags.split()), *offline, page.as_uri()]
        return subprocess.run(command, capture_output=True, text=True, timeout=300, check=True)

    shown = load(compared / "report.html")
    assert "CONSOLE" not in shown.stderr and shown.stdout.count("<figure>") >= 14
    for heading in (
        "Differences",
        "Maps",
        "Vertical sections",
        "Budgets",
        "Source shares",
        "Warnings",
        "Timings",
    ):
        assert f">{heading}</h2>" in shown.stdout
    broken = (
        tmp_path / "broken.html"
    )  # the check can fail: the page's policy reports anything that it would fetch
    broken.write_text(
        (compared / "report.html").read_text(encoding="utf-8") + '<img src="outside.png">', encoding="utf-8"
    )
    assert "CONSOLE" in load(broken).stderr


def test_a_job_array_makes_the_summary_last_and_resume_reruns_nothing(tmp_path):
    sweep = {"base": BOX, "sweep": {"air.temperature": ["250 K", "300 K"]}}
    assert api.experiment(sweep, output=tmp_path, only=2) is None
    assert (
        api.experiment(sweep, output=tmp_path, only="base") is None
        and not (tmp_path / "summary.csv").exists()
    )
    written = (tmp_path / "base/box.nc").stat().st_mtime_ns
    with pytest.raises(api.InputError, match="already holds a result"):
        api.experiment(sweep, output=tmp_path)
    table = api.experiment(sweep, output=tmp_path, resume=True)
    assert list(table.case.unique()) == ["base", "air.temperature=250 K", "air.temperature=300 K"]
    assert (tmp_path / "base/box.nc").stat().st_mtime_ns == written and (tmp_path / "report.html").exists()
    with pytest.raises(api.InputError, match=r"air\.pressure"):
        api.experiment(sweep, {"air.pressure": "500 hPa"}, tmp_path, resume=True)


def test_all_variants_are_validated_before_the_first_runs(tmp_path):
    cases = {"good": {}, "bad": {"initial.gases.OZONE": "1 ppb"}}
    with pytest.raises(api.InputError, match="'bad'.*OZONE"):
        api.experiment({"base": BOX, "cases": cases}, output=tmp_path / "out")
    assert not (tmp_path / "out").exists()


def test_one_failure_does_not_lose_the_rest(tmp_path):
    cases = {"runaway": {"prescribed.sulfuric_acid_production": "1e19 cm-3 s-1"}, "after": {"step": "5 min"}}
    with pytest.raises(api.RunError, match="1 of 3 cases failed"):
        api.experiment({"base": BOX, "cases": cases}, output=tmp_path)
    assert list(pd.read_csv(tmp_path / "summary.csv").case.unique()) == ["base", "after"]
    assert record(tmp_path / "runaway")["status"] == "failed"


def test_turnover_time_is_the_inverse_of_a_first_order_loss(tmp_path):
    api.box(BOX, {"processes.coagulation": "off", "box.dilution": "0.1 h-1"}, tmp_path)
    budgets = mean_budgets(tmp_path, spin_up=3600)
    np.testing.assert_allclose(budgets.number_turnover_time[10:20], 36000, rtol=2e-3)
    assert budgets.process_time.sel(quantity="sulfate", process="dilution") == pytest.approx(36000, rel=2e-3)


def test_ccn_are_compared_at_one_supersaturation(tmp_path):
    base = BOX | {"output": {"ccn": {"supersaturations": ["0.2 %", "1 %"]}}}
    cases = {"turned": {"output.ccn.supersaturations": ["1 %", "0.2 %"]}}
    table = api.experiment({"base": base, "cases": cases}, output=tmp_path)
    assert {"CCN", "CCN_1"} <= set(table.quantity) and (table.change_percent == 0).all()
