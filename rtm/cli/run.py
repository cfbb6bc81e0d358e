"""`rtm run` and `rtm box`."""

from rtm.cli.options import Assignments, CaseFile, Output, Overwrite, Resume


def run(
    case: CaseFile,
    output: Output = None,
    assignments: Assignments = None,
    resume: Resume = False,
    overwrite: Overwrite = False,
) -> None:
    """Run a 3-D episode: with threads when alone, or on tiles under mpiexec."""
    from rtm.driver.stopping import StopRequest

    with StopRequest().listening() as stop:  # before the slow imports, so that an early signal is not fatal
        from rtm.cli.console import Console
        from rtm.config.loading import load_case, parse_overrides, with_output
        from rtm.parallel.world import join_world

        world, console = join_world(), Console()
        with world.together():  # a node may not see the files that the others do
            resolved = with_output(load_case(case, parse_overrides(assignments or [])), case, output)

        from rtm.driver.control import Control, existing_policy
        from rtm.driver.run import run_case

        directory = run_case(resolved, world, Control(existing_policy(resume, overwrite), console, stop))
    console.say(f"Done: {directory}")


def box(
    case: CaseFile, output: Output = None, assignments: Assignments = None, overwrite: Overwrite = False
) -> None:
    """Run one air parcel, through the same process code."""
    from rtm.cli.console import Console
    from rtm.config.loading import load_case, parse_overrides, with_output
    from rtm.parallel.world import launcher_rank

    resolved = with_output(load_case(case, parse_overrides(assignments or [])), case, output)
    if launcher_rank() == 0:
        from rtm.driver.control import Control, existing_policy
        from rtm.driver.run import run_box

        console = Console()
        run_box(resolved, Control(existing_policy(False, overwrite), console))
        console.say(f"Done: {resolved.output.directory}")
