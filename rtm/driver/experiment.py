"""Runs the variants of an experiment, one after another, on all ranks."""

import json
from collections.abc import Sequence
from dataclasses import replace

from rtm.config.experiment import Experiment, Variant
from rtm.config.former_defaults import with_former_defaults
from rtm.core.clock import iso
from rtm.core.errors import InputError, Problems, Stopped
from rtm.core.netcdf_lock import netcdf_lock
from rtm.core.notes import Notes
from rtm.driver.box.batch import prepare_boxes
from rtm.driver.control import Control
from rtm.driver.finished import changes_since, finished_until, kept_defaults
from rtm.driver.region import Region
from rtm.driver.run import run_box, run_case
from rtm.outputs import directory as folder
from rtm.outputs.files import replacing
from rtm.parallel.world import World

_DERIVED = ("summary.csv", "comparison.nc", "report.html", *folder.SCORES)


def run_variants(
    experiment: Experiment,
    chosen: Sequence[Variant],
    world: World,
    control: Control,
) -> dict[str, str]:
    """Validate all that are chosen, then run them. Returns the errors of those that failed, by name."""
    waiting, observer = _validated(chosen, world, control), control.observer
    with world.together():
        if world.is_root:
            _write_index(experiment, clear=bool(waiting))
    failures = {}
    for count, variant in enumerate(waiting, start=1):
        if reason := max(world.share(control.stop.reason)):
            raise Stopped(f"Stopped by {reason} before '{variant.name}'. Add --resume to carry on.")
        observer.say(f"Case {count} of {len(waiting)}: {variant.name}")
        try:
            with world.together():
                if not variant.is_box:
                    run_case(variant.case, world, control)
                elif world.is_root:
                    run_box(variant.case, control)
        except Stopped:
            raise
        except Exception as error:
            failures[variant.name] = str(error) or repr(error)
            observer.say(f"The case '{variant.name}' failed: {failures[variant.name]}")
    return failures


def as_begun(experiment: Experiment, world: World, notes: Notes) -> Experiment:
    """For a resume: defaults that have changed since one variant was begun stay as they were for all."""
    with world.together():
        own = [kept_defaults(variant.case, notes) for variant in experiment.variants if world.is_root]
        keys = world.broadcast({key for kept in own for key in kept})
    variants = (replace(one, case=with_former_defaults(one.case, keys)) for one in experiment.variants)
    return replace(experiment, variants=tuple(variants))


def is_complete(variant: Variant) -> bool:
    """Whether its directory holds the finished result of this very case, from these very inputs."""
    record = folder.read_record(variant.directory)
    return (
        record.get("status") == "complete"
        and record.get("end") == iso(variant.case.stop)
        and not changes_since(variant.directory, variant.case)
    )


def _obstacles(variant: Variant) -> list[str]:
    """Why what a variant's directory holds cannot be carried on. A box that is unfinished just starts over."""
    record = folder.read_record(variant.directory)
    end, stop = finished_until(record), variant.case.stop
    if not end and (variant.is_box or not record.get("steps")):
        return []
    changes = changes_since(variant.directory, variant.case)
    if end and stop < end:
        changes.append(f"end is {iso(stop)}, but the run has already reached {iso(end)}")
    return changes


def _validated(chosen: Sequence[Variant], world: World, control: Control) -> list[Variant]:
    """The variants that have yet to run."""
    resume = control.existing == "resume"
    with world.together():
        finished = world.broadcast([resume and world.is_root and is_complete(variant) for variant in chosen])
    waiting = []
    names_by_problem: dict[str, list[str]] = {}
    for variant, done in zip(chosen, finished, strict=True):
        if done:
            control.observer.say(f"The case '{variant.name}' is already complete.")
            continue
        waiting.append(variant)
        problems = Problems()
        with problems.collect(), world.together(), netcdf_lock():
            if control.existing == "refuse":
                folder.refuse_existing(variant.directory, "Add --resume or --overwrite")
            if resume and world.is_root and (changes := _obstacles(variant)):
                advice = "Change it back, or use --overwrite, with --only to repeat just that case."
                raise InputError(*(f"Cannot resume: {change}. {advice}" for change in changes))
            if variant.is_box:
                prepare_boxes([variant.case], Notes())
            else:
                Region(variant.case, world, Notes())
        for problem in problems.found:
            names_by_problem.setdefault(problem, []).append(f"'{variant.name}'")
    if names_by_problem:
        raise InputError(
            *(f"case {', '.join(names[:8])}: {problem}" for problem, names in names_by_problem.items())
        )
    return waiting


def _write_index(experiment: Experiment, clear: bool) -> None:
    """experiment.json tells the analysis which folder holds which variant."""
    try:
        experiment.directory.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{experiment.directory}: cannot write there ({error.strerror}).") from None
    for name in _DERIVED if clear else ():
        for path in experiment.directory.glob(name):
            path.unlink(missing_ok=True)
    cases = [
        {"name": variant.name, "folder": variant.directory.name, "overrides": dict(variant.overrides)}
        for variant in experiment.variants
    ]
    with replacing(experiment.directory / "experiment.json") as partial:
        index = {"format_version": 1, "spin_up_seconds": experiment.spin_up, "cases": cases}
        partial.write_text(json.dumps(index, indent=2, default=str) + "\n", encoding="utf-8")
