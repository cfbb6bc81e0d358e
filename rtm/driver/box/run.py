"""Runs boxes, and writes their directory."""

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from rtm.compute.threads import default_thread_count, set_thread_count
from rtm.config.case import Case
from rtm.core.errors import InputError
from rtm.core.notes import Notes
from rtm.driver.box.batch import Batch
from rtm.driver.box.members import MAX_MEMBERS, batches, with_fixed_gases
from rtm.driver.observer import Observer
from rtm.driver.record import RunRecord
from rtm.outputs import directory as folder
from rtm.outputs.box import write_layout
from rtm.outputs.table import Layout


def prepare_boxes(members: Sequence[Case], notes: Notes) -> list[tuple[list[int], Batch]]:
    """Check every input. The result holds each batch, with the positions of its members."""
    if not 0 < len(members) <= MAX_MEMBERS:
        raise InputError(f"A sweep of {len(members):,} boxes is outside the limits of 1 and {MAX_MEMBERS:,}.")
    set_thread_count(default_thread_count(1))
    members = with_fixed_gases(members)
    return [(rows, Batch([members[row] for row in rows], notes)) for rows in batches(members)]


def run_box(case: Case, overwrite: bool, observer: Observer) -> Layout:
    """One box, written to `case.output.directory`."""
    directory, notes = Path(case.output.directory or ""), Notes(observer.note)
    ((_, batch),) = prepare_boxes([case], notes)
    with folder.locked(directory, notes):
        if not overwrite:
            folder.refuse_existing(directory, "Add --overwrite")
        folder.remove_results(directory)
        folder.write_case(directory, case)
        record = RunRecord(batch.model, {"series": batch.files}, case.box.synthetic_inputs)
        try:
            batch.run()
            result = batch.recorder.result(member=0)
            write_layout(directory / "box.nc", result)
            write_layout(directory / "budget.nc", batch.recorder.result(member=0, budgets_only=True))
        except Exception as error:
            with suppress(OSError):
                folder.write_record(directory, record.update(case.start, status="failed", error=str(error)))
            raise
        folder.write_record(directory, record.update(case.stop, status="complete"))
    for event, count in notes.counts.items():
        observer.say(f"Counted {event}: {count:,}")
    return result
