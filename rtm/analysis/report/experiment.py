"""The sections of a report that compare an experiment's variants."""

import json
from pathlib import Path

import pandas as pd
import xarray as xr

from rtm.analysis.figures import budgets, maps
from rtm.analysis.report.page import Page
from rtm.analysis.report.run import first_supersaturation, run_sections
from rtm.analysis.results import Results, mixed_releases
from rtm.analysis.spreadsheet import as_text
from rtm.config.experiment import BASE
from rtm.core.errors import InputError
from rtm.outputs.directory import read_record

_MOST_DRAWN = 40  # variants in the bar chart
_MOST_MAPPED = 12
_MAPPED = ("N10", "N100", "CCN")


def experiment_sections(page: Page) -> None:
    """The comparison, and then the base case as a run."""
    directory = page.directory
    if not (directory / "summary.csv").is_file():
        raise InputError(
            f"{directory}: the experiment has no summary yet. Finish it with `rtm experiment --resume`."
        )
    index = json.loads((directory / "experiment.json").read_text(encoding="utf-8"))
    cases = {case["name"]: case for case in index["cases"]}
    summary = pd.read_csv(
        directory / "summary.csv", dtype={"case": str}, keep_default_na=False, na_values=[""]
    )
    summary["case"] = summary["case"].map({as_text(name): name for name in cases})
    done = list(summary["case"].dropna().unique())
    runs = {name: directory / Path(case["folder"]).name for name, case in cases.items()}
    shown = Results(runs[done[0]], index["spin_up_seconds"])
    compared = [shown, *(Results(runs[name], index["spin_up_seconds"]) for name in done[1:])]
    Results.average_alike(compared)
    page.alerts += mixed_releases(compared)
    page.synthetic = shown.synthetic
    for name in [name for name in cases if name not in done]:
        page.alerts.append(f"The case '{name}' is not complete. {read_record(runs[name]).get('error', '')}")

    _ranking(page)
    page.section("Comparison")
    quantities = list(summary["quantity"].unique())
    for column, caption in (
        ("value", "Means at the ground after the spin-up: numbers in cm⁻³, and PM25 in µg m⁻³."),
        ("change_percent", "Change against the base (%)."),
    ):
        table = summary.pivot(index="case", columns="quantity", values=column).loc[done, quantities]
        page.table(["Case", *quantities], table.itertuples(), caption)
    if BASE in done and 1 < len(done) <= _MOST_DRAWN:
        page.figure("changes", budgets.change_figure(summary), "Change of the means against the base.")
    page.table(
        ["Case", "Overrides"],
        [(name, json.dumps(case["overrides"], ensure_ascii=False)) for name, case in cases.items()],
    )
    of_shown = set(shown.record.get("warnings", []))
    page.items(
        f"{name}: {text}"
        for name in done
        for text in read_record(runs[name]).get("warnings", [])
        if text not in of_shown
    )
    if not shown.is_box and BASE in done:
        with xr.open_dataset(directory / "comparison.nc") as comparison:
            _differences(page, comparison)
    page.section(f"The case '{done[0]}'")
    page.text("The rest of this page shows that case alone. `rtm report` on another's folder shows that one.")
    run_sections(page, shown)


def _ranking(page: Page) -> None:
    """What `rtm evaluate` has left in the experiment's directory."""
    folder = page.directory / "evaluation"
    if not (folder / "ranking.csv").is_file():
        return

    def read(name: str) -> pd.DataFrame:
        return pd.read_csv(folder / name, dtype={"case": str}, keep_default_na=False, na_values=[""])

    page.section("Ranking against measurements")
    ranking = read("ranking.csv")
    caption = (
        f"By the error factor of {ranking.pop('quantity')[0]}, 10 ^ mean |log10(modelled / measured)|. NMB, NME "
        "and FAC2 are in percent. Starts and ratios are means over the events that both have."
    )
    page.table([name.replace("_", " ") for name in ranking], ranking.itertuples(index=False), caption)
    for path in sorted(folder.glob("ranking_*.png")):
        page.image(path.stem, path.read_bytes(), "The cases in order of rank, beside the measurement.")
    if (folder / "event_days.csv").is_file() and len(days := read("event_days.csv")) <= _MOST_DRAWN:
        days = days.filter(regex="^(case|site|date|(class|start|peak_number|growth_rate)_.*)$")
        caption = (
            "Each day. Peak numbers are in cm⁻³ (with no event, the day's highest), and growth in nm h⁻¹."
        )
        page.table([name.replace("_", " ") for name in days], days.itertuples(index=False), caption)


def _differences(page: Page, comparison: xr.Dataset) -> None:
    page.section("Differences")
    if increases := [
        comparison[name]
        for name in ("N_total_increase", "N10_increase", "N50_increase", "N100_increase")
        if name in comparison
    ]:
        caption = "Fractional increase due to nucleation: (with − without) / without."
        page.figure("nucleation-increase", maps.difference_figure(increases), caption)
    for index, name in enumerate(comparison.case.values[1 : 1 + _MOST_MAPPED], start=1):
        pairs = (first_supersaturation(comparison.isel(case=case), _MAPPED) for case in (index, 0))
        changes = [
            (100 * (new / old.where(old > 0) - 1)).assign_attrs(units="%")
            for new, old in zip(*pairs, strict=True)
        ]
        page.figure(
            f"difference-{index}",
            maps.difference_figure(changes),
            f"'{name}' against the base, at the ground.",
        )
