"""What `rtm events` reads and writes."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import pandas as pd
import xarray as xr

from rtm.analysis.events.daily import EVENT, DayResult
from rtm.analysis.events.table import event_table
from rtm.analysis.figures.banana import banana_figure, event_figure
from rtm.analysis.result_files import prepare_directory
from rtm.analysis.run_places import RunPlaces, is_run, model_sizes
from rtm.analysis.spreadsheet import write_csv
from rtm.inputs.observations import ReadOptions, read_observations
from rtm.inputs.observations.reading import sizes_of


def read_source(sources: Sequence[Path], site: str | None, options: ReadOptions) -> dict[str, xr.Dataset]:
    """The size distributions of measured files, or of a run's sites, by a name for each."""
    if len(sources) == 1 and is_run(sources[0]):
        run = RunPlaces(sources[0])
        return {name: model_sizes(run.site(name)) for name in ([site] if site else run.site_names())}
    data = sizes_of(read_observations(sources, options))
    if "lon" in data.coords and data.lon.ndim and float(data.lon.max() - data.lon.min()) > 0.1:
        options.notes.warn(f"{data.source}: the platform moves, so changes of place will look like growth.")
    return {site or data.station or Path(data.source).stem[:40]: data}


def write_cases(directory: Path, tables: Mapping[tuple[str, str], pd.DataFrame]) -> None:
    """One table for an experiment, from those of each case and site."""
    joined = pd.concat(tables, names=["case", "site"]).reset_index(["case", "site"])
    write_csv(joined, directory / "events.csv", float_format="%.6g")


def write_events(directory: Path, name: str, data: xr.Dataset, days: Sequence[DayResult], plots: str) -> None:
    """Write events.csv, and banana plots of the `events`, of `all` days, or `none`."""
    prepare_directory(directory, ["banana.png", "banana_????-??-??.png"])
    write_csv(event_table(days), directory / "events.csv", float_format="%.6g")
    if plots == "none":
        return
    drawn = [day for day in days if plots == "all" or day.kind == EVENT or len(days) == 1]
    if len(days) > 1 and (days[-1].date - days[0].date).astype(int) < 5 * len(days):
        banana_figure({name: data}, days[0].utc_offset).savefig(directory / "banana.png", dpi=110)
    for day in drawn:
        event_figure({name: (data, day)}).savefig(directory / f"banana_{day.date}.png", dpi=110)
