"""From a case to its geometry, together with the writer that keeps its results."""

from rtm.config.case import Case
from rtm.core.errors import InputError
from rtm.core.netcdf_lock import netcdf_lock
from rtm.core.notes import Notes
from rtm.driver.box.batch import prepare_boxes
from rtm.driver.box.sweep import Sweep
from rtm.driver.box.writer import BoxWriter, open_box
from rtm.driver.control import Control
from rtm.driver.writer import Writer
from rtm.parallel.world import join_world


def open_writer(case: Case, control: Control) -> Writer:
    """One that writes to the case's output directory, if it has one."""
    directory = case.output.directory
    if control.existing == "resume" and (case.meteorology is None or not directory):
        raise InputError("Only a 3-D run with an `output` has checkpoints to resume from.")
    if case.meteorology is None:
        return open_box(case, control)

    from rtm.driver.region import Region  # a box starts sooner without these
    from rtm.driver.run_writer import RunWriter

    world = join_world()
    if directory:
        writer = RunWriter(case, world, control)
        if writer.complete:
            raise InputError(
                f"{directory} is already complete. Give a later end, or open it with `rtm.open_run`."
            )
        return writer
    with world.together(), netcdf_lock():
        return Writer(Region(case, world, control.notes(world)), control)


def open_sweep(sweep: Sweep) -> Writer:
    control = Control()
    (_, batch), *others = prepare_boxes(sweep.cases, Notes(control.observer.note))
    if others:
        raise InputError(
            "These boxes differ in more than numbers, so they cannot be stepped together. Make a Simulation of "
            "each, or run them with `rtm.box`."
        )
    return BoxWriter(batch, control, sweep.variants)
