"""Reads the measurements, pairs them with a run, and writes the tables and figures."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import compress
from pathlib import Path
from typing import Protocol

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.figure import Figure

from rtm.analysis.evaluation import tables
from rtm.analysis.evaluation.gathering import Source, gather
from rtm.analysis.evaluation.options import EvaluationOptions, Observed
from rtm.analysis.evaluation.pairing import Comparison, NothingToScore, compare
from rtm.analysis.events import EventOptions, analyse_days
from rtm.analysis.figures import comparison as figures
from rtm.analysis.figures.banana import banana_figure, event_figure
from rtm.analysis.figures.maps import station_figure
from rtm.analysis.result_files import file_names, prepare_directory
from rtm.analysis.run_places import BOX, RunPlaces
from rtm.analysis.spreadsheet import write_csv
from rtm.core.constants import HOUR, STANDARD_PRESSURE
from rtm.core.errors import InputError, Problems, suggestion
from rtm.core.grid import Grid
from rtm.core.notes import Notes, python_warnings
from rtm.inputs.tables.time_options import usual_step
from rtm.outputs.directory import EVALUATION_FILES, read_record

MOST_DRAWN = 12  # sites; more are drawn as their mean
_SUMMIT = 500.0  # m; the weather moves a pressure level by less


class Findings(Protocol):
    def tables(self) -> dict[str, pd.DataFrame]: ...

    def figures(self) -> Iterator[tuple[str, Figure]]: ...


@dataclass
class Evaluation:
    comparisons: list[Comparison]
    event_days: list[tables.EventDays]
    grid: Grid | None = None  # if the sites make a map

    def tables(self) -> dict[str, pd.DataFrame]:
        """By the names of their files."""
        result = {
            "scores": tables.score_table(self.comparisons, self.grid is not None),
            "pairs": tables.pair_table(self.comparisons),
        }
        if self.event_days:
            days = tables.day_table(self.event_days)
            result |= {"event_days": days, "event_scores": tables.contingency_table(days)}
        return result

    def drawn(self) -> list[Comparison]:
        """Those that get figures of their own. Many sites of plain series are drawn as their mean."""
        plain = [not item.is_track and item.observed_sizes is None for item in self.comparisons]
        if len({item.site for item in compress(self.comparisons, plain)}) <= MOST_DRAWN:
            return self.comparisons
        others = [item for item, is_plain in zip(self.comparisons, plain, strict=True) if not is_plain]
        return [tables.network_mean(list(compress(self.comparisons, plain))), *others]

    def figures(self) -> Iterator[tuple[str, Figure]]:
        """Each figure with the name of its file."""
        yield "scatter", figures.scatter_figure(self.comparisons)
        if self.grid:
            yield "bias_map", station_figure(self.grid, tables.biases(self.comparisons))
        drawn = self.drawn()
        for part, item in zip(file_names(item.site for item in drawn), drawn, strict=True):
            yield f"time_series_{part}", figures.time_series_figure(item)
            if not item.is_track and not all(pairs.is_daily for pairs in item.pairs):
                yield f"daily_cycle_{part}", figures.daily_cycle_figure(item)
            if item.observed_sizes is None or item.modelled_sizes is None:
                continue
            yield f"size_distribution_{part}", figures.size_distribution_figure(item)
            panels = {
                f"{item.site}, measured": item.observed_sizes,
                f"{item.site}, modelled": item.modelled_sizes,
            }
            days = next((days for days in self.event_days if days.comparison is item), None)
            if days and len(days.observed) == 1:
                both = zip(panels.items(), (days.observed[0], days.modelled[0]), strict=True)
                yield f"banana_{part}", event_figure({title: (data, day) for (title, data), day in both})
            else:
                yield f"banana_{part}", banana_figure(panels, item.utc_offset)


def evaluate(
    directory: Path,
    observed: Sequence[Observed],
    options: EvaluationOptions | None = None,
    notes: Notes | None = None,
) -> Evaluation:
    """Compare a run or a box with measurements. Every file's problems are reported at once."""
    options, notes = options or EvaluationOptions(), notes or python_warnings()
    run, problems = RunPlaces(directory), Problems()
    if (run.directory / "run.json").is_file() and (
        status := read_record(run.directory).get("status")
    ) != "complete":
        notes.warn(f"{directory}: the run's status is {status!r}; only what it has written is scored.")
    gathered = gather(run, observed, options, notes, problems)
    columns = {
        name
        for _, data, _ in gathered
        for key, x in data.items()
        for name in (str(key), x.attrs.get("column", str(key)))
    }
    for column in set(options.compare) - columns if not problems.found else ():
        problems.add(f"--compare: no file has the column {column!r}. {suggestion(column, columns)}")
    comparisons, empty = [], {}
    for source, data, place in gathered:
        _warn_of_results(source, place, notes)
        with problems.collect():
            if source.is_track and options.spin_up:
                place = _after_spin_up(run, place, options.spin_up)
            try:
                comparisons.append(compare(source.name, data, place, source.is_track, options, notes))
            except NothingToScore as error:
                if not source.among_many:
                    raise
                empty[source.name] = error
    if empty and not comparisons:
        problems.add(str(next(iter(empty.values()))))
    problems.raise_if_any()
    if idle := set(empty) - {item.site for item in comparisons}:
        notes.remark(f"{len(idle)} stations, such as {min(idle)}, have nothing to score during the run.")
    _warn_of_mountains(gathered, notes)
    _report_unscored([data for _, data, _ in gathered], comparisons, notes)
    mapped = {item.site for item in comparisons if item.about}
    has_map = run.has_fields and (
        len(mapped) > 2 or any(item.in_network and item.about for item in comparisons)
    )
    return Evaluation(comparisons, list(_event_days(comparisons)), run.grid if has_map else None)


def write_evaluation(evaluation: Findings, directory: Path) -> dict[str, pd.DataFrame]:
    """Write the tables as CSV and the figures as PNG, in place of an earlier evaluation's."""
    written = evaluation.tables()
    prepare_directory(directory, EVALUATION_FILES)
    for name, table in written.items():
        write_csv(table, directory / f"{name}.csv", float_format="%.6g")
    for name, figure in evaluation.figures():
        figure.savefig(directory / f"{name}.png", dpi=110)
    return written


def _warn_of_results(source: Source, place: xr.Dataset, notes: Notes) -> None:
    if "synthetic" in place.attrs:
        notes.warn(f"The run has synthetic {place.synthetic}, so its scores say nothing about the real air.")
    if not source.is_track and (step := usual_step(place.time.values)) > HOUR:
        notes.warn(
            f"The run's results are snapshots {step / HOUR:g} h apart, and are joined by straight lines. That "
            "flattens the daily cycle; score a run with `output.every: 1 h`."
        )


def _warn_of_mountains(gathered: Sequence[tuple[Source, xr.Dataset, xr.Dataset]], notes: Notes) -> None:
    """A grid flattens summits. The model's altitude is that of its pressure in the standard atmosphere."""
    above = {
        source.name: float(data.altitude)
        - 44331 * (1 - (float(place.pressure.mean()) / STANDARD_PRESSURE) ** 0.1903)
        for source, data, place in gathered
        if "altitude" in data.coords and not data.altitude.ndim and "pressure" in place and source.name != BOX
    }
    if high := [name for name in above if above[name] > _SUMMIT]:
        worst = max(high, key=above.__getitem__)
        notes.warn(
            f"{len(high)} stations lie over {_SUMMIT:g} m above the model's air that they are compared with, "
            f"{worst} by about {above[worst]:.0f} m. To score one higher up, list it under `output.sites` with "
            "that `height`, and run again."
        )


def _report_unscored(measured: Sequence[xr.Dataset], comparisons: Sequence[Comparison], notes: Notes) -> None:
    scored = {(item.source, pairs.column) for item in comparisons for pairs in item.pairs}
    passed: dict[str, set[str]] = {}
    for data in measured:
        passed.setdefault(data.source, set()).update(
            str(name) for name in data if (data.source, name) not in scored
        )
    for source, names in passed.items():
        if names:
            listed = ", ".join(sorted(names)[:8]) + f" and {len(names) - 8} more" * (len(names) > 8)
            notes.remark(f"{source}: not scored: {listed} (see --compare).")


def _after_spin_up(run: RunPlaces, track: xr.Dataset, spin_up: float) -> xr.Dataset:
    start = np.datetime64(track.time.encoding["units"].partition("since ")[2].replace(" ", "T"))
    later = track.isel(time=track.time.values >= start + np.timedelta64(round(spin_up), "s"))
    if not later.sizes["time"]:
        raise InputError(f"{run.directory}: a track lies wholly within the spin-up; shorten --spin-up.")
    return later


def _event_days(comparisons: Sequence[Comparison]) -> Iterator[tables.EventDays]:
    for item in comparisons:
        if item.observed_sizes is not None and item.modelled_sizes is not None and not item.is_track:
            options = EventOptions(utc_offset=item.utc_offset)
            yield tables.EventDays(
                item, analyse_days(item.observed_sizes, options), analyse_days(item.modelled_sizes, options)
            )
