"""The sections of a report that show one run."""

from collections.abc import Iterable

import numpy as np
import pandas as pd
import xarray as xr

from rtm.analysis.budgets import mean_budgets
from rtm.analysis.figures import budgets, maps, sites
from rtm.analysis.figures.style import label
from rtm.analysis.report.page import Page
from rtm.analysis.results import Results, area_means
from rtm.config.dates import parse_time
from rtm.config.settings import Unit
from rtm.config.yaml_files import read_yaml
from rtm.core.constants import DAY
from rtm.core.errors import InputError
from rtm.outputs.reading import open_output
from rtm.outputs.time_means import IN_SECTIONS, OTHERS, PARTICLES

_IN_BUDGETS = ("number", "sulfate", "ammonium", "nitrate", "sodium", "ec", "poa", "SO2", "NH3", "HNO3", "O3")
_MOST_SITES = 12
_LEAST_FOR_DAILY_CYCLES = 48  # h; a single day folded by local time jumps where its end meets its start
_ROUNDING = 1e-10  # of a budget's largest term; anything less is shown as zero


def run_sections(page: Page, run: Results) -> None:
    page.synthetic = run.synthetic
    if (status := run.record.get("status", "unknown")) != "complete":
        page.alerts.append(
            f"The run's status is '{status}', so this is not the whole episode. {run.record.get('error', '')}"
        )
    _overview(page, run)
    if not run.is_box:
        _maps(page, run)
    _sites(page, run)
    _emissions(page, run)
    _budgets(page, run)
    _source_shares(page, run)
    _evaluation(page, run)
    _details(page, run)


def first_supersaturation(fields: xr.Dataset, names: Iterable[str]) -> list[xr.DataArray]:
    return [fields[name].isel(supersaturation=0, missing_dims="ignore") for name in names if name in fields]


def _overview(page: Page, run: Results) -> None:
    record = run.record
    page.section("Overview")
    place = "One air parcel" if run.is_box else f"{run.grid}; {record.get('cells', 0):,} cells"
    page.text(f"{place}. {record.get('start')} to {record.get('reached')}. {run.attributes['source']}.")
    means = first_supersaturation(area_means(run.means([*PARTICLES, *OTHERS], z=0)), [*PARTICLES, *OTHERS])
    caption = f"Means at the ground from {str(run.means_from or run.begin)[:16]}Z on, weighted by area."
    if means:
        page.table(["Quantity", "Mean"], [(label(mean), float(mean)) for mean in means], caption)
    page.section("Warnings")
    page.items([*record.get("warnings", []), *Results.average_alike([run])] or ["None."])
    if record.get("counts"):
        page.table(["Counted", "Times"], record["counts"].items(), _cell_steps(run))


def _cell_steps(run: Results) -> str:
    """A scale for the counts. Version 1.0 recorded only the `steps` of the latest attempt."""
    record, case = run.record, run.directory / "case.yaml"
    if "cell_steps" in record:
        return f"In {record['cell_steps']:,} cell-steps."
    if not case.is_file() or not record.get("reached"):
        return ""
    steps = (parse_time(record["reached"]) - parse_time(record["start"])) / Unit("s").parse(
        read_yaml(case)["step"]
    )
    return f"In about {record.get('cells', 1) * steps:,.0f} cell-steps."


def _emissions(page: Page, run: Results) -> None:
    page.section("Emissions")
    rows = [
        (source, pollutant, total)
        for source, totals in run.record.get("emitted", {}).items()
        for pollutant, total in totals.items()
    ]
    if rows:
        caption = "Over the whole domain and run, after scaling: in kg, except for number and where a name says mol."
        page.table(["Source", "Pollutant", "Total"], rows, caption)


def _maps(page: Page, run: Results) -> None:
    page.section("Maps")
    places = {}
    if run.sites and run.site_file:
        with open_output(run.site_file) as data:
            places = dict(zip(run.sites, zip(data.lon.values, data.lat.values, strict=True), strict=True))
    ground = run.means([*PARTICLES, *OTHERS], z=0)
    for name, variables, caption in (
        ("map-N10", ["N10"], "Mean number of particles above 10 nm at the ground."),
        ("maps-number", PARTICLES, "Mean particle number at the ground, by dry diameter."),
        ("maps-gases", OTHERS, "Mean particle mass, nucleation and gases at the ground."),
    ):
        if fields := first_supersaturation(ground, variables):
            page.figure(name, maps.map_figure(fields, places if name == "map-N10" else None), caption)
    assert run.grid
    row = run.means(IN_SECTIONS, y=run.grid.ny // 2)
    if run.layers > 1 and "layer_top" in row and (fields := first_supersaturation(row, IN_SECTIONS[:-1])):
        page.section("Vertical sections")
        page.figure(
            "sections", maps.section_figure(fields, row.layer_top), "Means along the middle row of the grid."
        )


def _sites(page: Page, run: Results) -> None:
    for index, site in enumerate(list(run.sites)[:_MOST_SITES], start=1):
        page.section("The box" if run.is_box else f"Site: {site}")
        if "number" in run.names or not run.is_box:
            page.figure(
                f"site-{index}-banana",
                sites.site_banana_figure(run, site),
                "Number by dry diameter and time.",
            )
            page.figure(
                f"site-{index}-sizes", sites.distribution_figure(run, site), "Mean size distributions."
            )
        if run.is_box:
            page.figure("box-series", sites.series_figure(run, site), "Time series.")
        elif _hours_after_spin_up(run) < _LEAST_FOR_DAILY_CYCLES:
            page.figure(f"site-{index}-series", sites.series_figure(run, site), "Time series.")
        else:
            page.figure(f"site-{index}-daily", sites.daily_cycle_figure(run, site), "Mean daily cycles.")
    if len(run.sites) > _MOST_SITES:
        page.text(
            f"Only the first {_MOST_SITES} of {len(run.sites)} sites are drawn; sites.nc holds them all."
        )


def _hours_after_spin_up(run: Results) -> float:
    with open_output(run.field_files[-1]) as last:
        return float((last.time.values[-1] - run.begin) / np.timedelta64(1, "h"))


def _budgets(page: Page, run: Results) -> None:
    page.section("Budgets")
    try:
        means = mean_budgets(run)
    except (InputError, FileNotFoundError):
        page.text("The run has no budgets for a whole output interval after the spin-up.")
        return
    page.figure("number-budget", budgets.number_budget_figure(means), "The number budget of each size bin.")
    chosen = means.sel(quantity=[name for name in _IN_BUDGETS if name in means.quantity])
    chosen["rate"] = chosen.rate.where(abs(chosen.rate) > _ROUNDING * abs(chosen.rate).max("process"), 0)
    chosen = chosen.isel(
        quantity=(chosen.rate != 0).any("process"), process=(chosen.rate != 0).any("quantity")
    )
    headings = [
        f"{name} ({unit})".removesuffix(" (1)")
        for name, unit in zip(chosen.quantity.values, chosen.quantity_units.values, strict=True)
    ]
    rows = [
        [str(rate.process.item()).replace("_", " "), *rate.values * DAY]
        for rate in chosen.rate.transpose("process", ...)
    ]
    rows += [
        ["mean burden", *chosen.burden.values],
        ["turnover time (days)", *chosen.turnover_time.values / DAY],
    ]
    if headings:
        page.table(["Process", *headings], rows, "Net change per day over the whole domain.")


def _source_shares(page: Page, run: Results) -> None:
    tagged = run.means([f"{name}_by_tag" for name in sites.NUMBERS], z=0)
    if not tagged.data_vars:
        return
    page.section("Source shares")
    page.figure(
        "source-shares",
        budgets.source_share_figure(area_means(tagged)),
        "Origin of the particles at the ground.",
    )
    if not run.is_box and "N10_by_tag" in tagged:
        shares = 100 * tagged.N10_by_tag / tagged.N10_by_tag.sum("tag")
        fields = [share.rename(str(share.tag.item())[:30]).assign_attrs(units="%") for share in shares]
        page.figure("maps-sources", maps.map_figure(fields), "Each origin's share of N10 at the ground.")


def _evaluation(page: Page, run: Results) -> None:
    """Whatever `rtm evaluate` has left in the directory."""
    page.section("Evaluation")
    folder = run.directory / "evaluation"

    def read(name: str) -> pd.DataFrame:
        table = pd.read_csv(
            folder / name, dtype={"site": str, "name": str}, keep_default_na=False, na_values=[""]
        )
        return table.drop(columns="source", errors="ignore")

    by_site = None
    if (folder / "scores.csv").is_file():
        scores = read("scores.csv")
        if scores.site.nunique() > _MOST_SITES:  # the whole comes first, and the long table last
            overall = scores.site.str.startswith("overall")
            scores, by_site = (
                scores[overall].dropna(axis=1, how="all"),
                scores[~overall].dropna(axis=1, how="all"),
            )
        page.table(scores.columns, scores.itertuples(index=False), "Scores against measurements.")
    if (folder / "event_scores.csv").is_file():
        page.table((days := read("event_scores.csv")).columns, days.itertuples(index=False), "Event days.")
    for path in sorted(folder.glob("*.png"), key=lambda path: (path.stem != "bias_map", path)):
        page.image(path.stem, path.read_bytes(), path.stem.replace("-", " ").replace("_", " "))
    if by_site is not None:
        page.section("Scores by station")
        page.table(by_site.columns, by_site.itertuples(index=False))


def _details(page: Page, run: Results) -> None:
    record = run.record
    page.section("Timings")
    if seconds := record.get("seconds"):
        rows = [
            (name.replace("_", " "), value, 100 * value / sum(seconds.values()))
            for name, value in seconds.items()
        ]
        caption = f"On {record['ranks']} rank(s) x {record['threads']} thread(s), any compilation included."
        page.table(["Process", "Seconds", "Share (%)"], rows, caption)
    page.section("Case")
    if record.get("notes"):
        page.items(record["notes"])
    if (run.directory / "case.yaml").is_file():
        page.listing("The resolved case", (run.directory / "case.yaml").read_text(encoding="utf-8"))
    if inputs := [path for paths in record.get("inputs", {}).values() for path in paths]:
        page.listing("Input files", "\n".join(inputs))
