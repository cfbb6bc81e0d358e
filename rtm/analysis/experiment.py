"""An experiment from start to end: its runs, then the summary and the report."""

import pandas as pd

from rtm.analysis.report import write_report
from rtm.analysis.summary import summarise
from rtm.config.experiment import Experiment, Variant
from rtm.core.errors import RunError
from rtm.core.netcdf_lock import netcdf_lock
from rtm.core.notes import Notes
from rtm.driver.control import Control
from rtm.driver.experiment import as_begun, is_complete, run_variants
from rtm.driver.finished import changes_since
from rtm.outputs.directory import read_record
from rtm.parallel.world import join_world


def conduct(experiment: Experiment, only: str | int | None, control: Control) -> pd.DataFrame | None:
    """Every rank calls this. After a failure the summary holds the other variants, and an error is raised."""
    world, observer, table = join_world(), control.observer, None
    if control.existing == "resume":
        experiment = as_begun(experiment, world, control.notes(world))
    chosen = experiment.variants if only is None else [experiment.variant(only)]
    failures = run_variants(experiment, chosen, world, control)
    with world.together(), netcdf_lock():
        if world.is_root:
            complete = [
                variant
                for variant in experiment.variants
                if variant.name not in failures and is_complete(variant)
            ]
            if len(complete) == len(experiment.variants) or (complete and only is None):
                table = summarise(experiment, complete, control.notes(world))
                observer.say(f"Summary: {experiment.directory / 'summary.csv'}")
                observer.say(f"Report: {write_report(experiment.directory)}")
            else:
                observer.say(
                    f"{len(complete)} of {len(experiment.variants)} cases are complete; no summary yet."
                )
                _warn_of_outdated(experiment, complete, control.notes(world))
    if failures:
        lines = [f"  - {name}: {error}" for name, error in failures.items()]
        raise RunError(
            "\n".join([f"{len(failures)} of {len(chosen)} cases failed; --resume tries them again:", *lines])
        )
    return world.broadcast(table)


def _warn_of_outdated(experiment: Experiment, complete: list[Variant], notes: Notes) -> None:
    for variant in experiment.variants:
        if variant not in complete and read_record(variant.directory).get("status") == "complete":
            for change in changes_since(variant.directory, variant.case):
                notes.warn(f"The case '{variant.name}' must be run again, with --overwrite: {change}.")
