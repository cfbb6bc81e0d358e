"""`rtm experiment`."""

from pathlib import Path
from typing import Annotated

import typer

from rtm.cli.options import Assignments, Output, Overwrite, Resume


def experiment(
    file: Annotated[
        Path, typer.Argument(metavar="FILE.yaml", help="An experiment, or a shipped one's name.")
    ],
    output: Output = None,
    assignments: Assignments = None,
    resume: Resume = False,
    overwrite: Overwrite = False,
    only: Annotated[
        str | None,
        typer.Option(metavar="NAME|INDEX", help="Run one variant, as in a job array. The base is 0."),
    ] = None,
    list_variants: Annotated[bool, typer.Option("--list", help="Only list the variants, by index.")] = False,
) -> None:
    """Run a base case and its variants, and compare them."""
    from rtm.driver.stopping import StopRequest

    with StopRequest().listening() as stop:
        from rtm.cli.console import Console
        from rtm.config.experiment import load_experiment
        from rtm.config.loading import parse_overrides
        from rtm.parallel.world import join_world

        with join_world().together():  # a node may not see the files that the others do
            console, loaded = Console(), load_experiment(file, parse_overrides(assignments or []), output)
        if list_variants:
            console.say("\n".join(f"{index} {variant.name}" for index, variant in enumerate(loaded.variants)))
            return

        from rtm.analysis.experiment import conduct
        from rtm.driver.control import Control, existing_policy

        table = conduct(loaded, only, Control(existing_policy(resume, overwrite), console, stop))
    if table is not None:
        wide = table.pivot(index="case", columns="quantity", values="value")
        console.say(
            wide.loc[table["case"].unique(), table["quantity"].unique()].to_string(
                float_format="{:.4g}".format
            )
        )
