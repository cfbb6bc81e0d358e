"""The Python interface to runs and boxes."""

import os
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from rtm.config.loading import CaseSource, case_mapping, load_case, source_name, with_output
from rtm.driver.control import Control, existing_policy

if TYPE_CHECKING:
    import pandas as pd
    import xarray as xr

Overrides = Mapping[str, Any]


def run(
    case: CaseSource,
    overrides: Overrides | None = None,
    output: str | os.PathLike[str] | None = None,
    *,
    resume: bool = False,
    overwrite: bool = False,
) -> "xr.Dataset":
    """Run a 3-D episode, and return its fields, opened lazily.

    case: the path of a case, the name of a shipped one, or a mapping
    overrides: values by dotted key, as with `--set`
    output: the directory to write, in place of the case's
    resume, overwrite: what to do with a result that is already there; without either it is an error

    Bad input raises `rtm.InputError`, and a run that stops early with a checkpoint raises `rtm.Stopped`.
    """
    from rtm.driver.run import run_case
    from rtm.outputs.reading import open_run
    from rtm.parallel.world import join_world

    control = Control(existing_policy(resume, overwrite))
    with control.stop.listening():
        resolved = with_output(load_case(case, overrides), case, output)
        directory = run_case(resolved, join_world(), control)
    return open_run(directory)


def box(
    case: CaseSource,
    overrides: Overrides | None = None,
    output: str | os.PathLike[str] | None = None,
    *,
    overwrite: bool = False,
    sweep: Mapping[str, Sequence[Any]] | None = None,
    members: Sequence[Overrides] | None = None,
) -> "xr.Dataset":
    """Run one air parcel, or many at once, and return every variable and the budgets.

    case, overrides: as for `run`
    output: a directory to write too; without one nothing is written
    sweep: lists of values by dotted key; every combination is run
    members: the overrides of each box, for sets that are no such product

    With `sweep` or `members` the result has a dimension `member`, and each key that varies is a coordinate.
    """
    from rtm.driver.box.sweep import Sweep
    from rtm.driver.run import run_box, run_sweep

    if sweep is not None or members is not None:
        Sweep.refuse_output(output)
        return run_sweep(Sweep(case_mapping(case, overrides), sweep, members, source_name(case)))
    control = Control(existing_policy(False, overwrite))
    return run_box(load_case(case, overrides).writing_to(output), control).result()


def experiment(
    file: CaseSource,
    overrides: Overrides | None = None,
    output: str | os.PathLike[str] | None = None,
    *,
    resume: bool = False,
    overwrite: bool = False,
    only: str | int | None = None,
) -> "pd.DataFrame | None":
    """Run a base case and its variants, and return the table of `summary.csv`.

    With `only`, one variant is run, and the result is None until all are complete. The other
    arguments are as for `run`.
    """
    from rtm.analysis.experiment import conduct
    from rtm.config.experiment import load_experiment

    control = Control(existing_policy(resume, overwrite))
    with control.stop.listening():
        return conduct(load_experiment(file, overrides, output), only, control)
