"""Runs that go from a case to their end without a pause."""

from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING

from rtm.config.case import Case
from rtm.core.notes import Notes
from rtm.driver.box.batch import prepare_boxes
from rtm.driver.box.sweep import Sweep, joined
from rtm.driver.box.writer import BoxWriter, open_box, with_counts
from rtm.driver.control import Control
from rtm.driver.simulation import Simulation
from rtm.parallel.world import World

if TYPE_CHECKING:
    import xarray as xr


def run_case(case: Case, world: World, control: Control) -> Path:
    """A 3-D run, to `case.output.directory`. Every rank calls this, and every rank gets the same error."""
    from rtm.driver.run_writer import RunWriter

    writer = RunWriter(case, world, control)
    if writer.complete:
        control.observer.say(f"{writer.directory} is already complete, and is left as it is.")
    else:
        Simulation._of(writer).run()
    return writer.directory


def run_box(case: Case, control: Control) -> BoxWriter:
    """One box, to `case.output.directory` if it has one."""
    writer = open_box(case, control)
    Simulation._of(writer).run()
    return writer


def run_sweep(sweep: Sweep) -> "xr.Dataset":
    control, counts, parts = Control(), Counter[str](), []
    notes = Notes(control.observer.note)
    for rows, batch in prepare_boxes(sweep.cases, notes):
        Simulation._of(BoxWriter(batch, control)).run()
        parts.append((rows, batch.recorder.dataset(member=None)))
        counts += notes.counts
        notes.counts.clear()  # each batch weighs its own counts against its own cell-steps
    return with_counts(joined(parts, sweep.variants), counts)
