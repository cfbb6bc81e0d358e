"""`rtm check`: reads every input as the run would, finds all that is wrong, and estimates the cost."""

import math
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from pydantic import ValidationError

from rtm.compute.threads import thread_count
from rtm.config.case import Case
from rtm.config.loading import CaseSource, case_mapping, source_name
from rtm.config.settings import error_keys, validated
from rtm.core.bins import BLOCK
from rtm.core.errors import InputError, Problems
from rtm.core.notes import Notes
from rtm.driver.box.batch import prepare_boxes
from rtm.driver.box.members import with_fixed_gases
from rtm.driver.capacity import memory_needed, state_bytes
from rtm.driver.contents import load_contents
from rtm.driver.plausibility import warn_of_size_cuts
from rtm.driver.region import BOX_SECTIONS, Region
from rtm.inputs.meteorology import open_meteorology
from rtm.parallel.world import World
from rtm.processes.surface.emissions import emission_table

# With these in place of weather that cannot be read, the other inputs can still be checked.
_WORLD = {
    "projection": "latitude-longitude",
    "centre": {"lon": 0, "lat": 0},
    "nx": 60,
    "ny": 29,
    "spacing": "6 deg",
}
_STAND_IN = {
    "meteorology": {"synthetic": True},
    "domain": _WORLD | {"layer_tops": ["50 m", "500 m", "2 km", "6 km"]},
}
_PERIOD = {"start": "2000-01-01", "duration": "1 h"}
_STAND_IN_START = "1901-01-01"
_NEED_THE_MECHANISM = ("is not a gas of this case", "is not a particle species", "prescribed.photolysis")

_SECONDS_PER_CELL_STEP = 20e-6  # on one core with the defaults; see docs/performance.md
_COMPRESSION = 0.6
_WEATHER_SAMPLES = 5


@dataclass
class Findings:
    problems: list[str] = field(default_factory=list)
    facts: list[str] = field(default_factory=list)


def check_case(source: CaseSource, overrides: dict[str, Any], notes: Notes) -> Findings:
    """A faulty part is replaced by a stand-in, so that it does not hide the faults of the parts that need it."""
    problems, mapping = Problems(), case_mapping(source)
    for key, value in overrides.items():
        with problems.collect():
            mapping = case_mapping(mapping, {key: value})
    is_box = _is_box(mapping)
    with problems.collect():
        validated(Case, mapping, source_name(source))
    given = case_mapping(mapping)
    _mend_period(mapping, problems, source_name(source))
    if (case := _salvaged(mapping)) is None:
        return Findings(list(dict.fromkeys(problems.found)))

    artefacts = []  # words that mark a problem as due to a stand-in
    if mapping["start"] != given.get("start"):
        artefacts.append(_STAND_IN_START[:5])
    if _count(mapping.get("emissions")) < _count(given.get("emissions")):
        artefacts.append("emission_scaling")
    try:
        load_contents(with_fixed_gases([case])[0] if is_box else case)
    except InputError as error:
        problems.found += error.problems
        case = _with_defaults(case, ("chemistry", "organics", "tags", "inert_gases", "vapours"))
        artefacts += _NEED_THE_MECHANISM
    if mapping.get("chemistry") != given.get("chemistry"):
        artefacts += _NEED_THE_MECHANISM

    facts: list[str] = []
    later = Problems()
    with later.collect():
        facts = _check_box(case, notes, later) if is_box else _check_episode(case, notes, later)
    real = [problem for problem in later.found if not any(word in problem for word in artefacts)]
    found = list(dict.fromkeys(problems.found + real))
    return Findings(found, [] if found else facts)


def _is_box(mapping: dict[str, Any]) -> bool:
    """A case with no weather is a box, unless it has only what a 3-D run would."""
    sources = mapping.get("emissions")
    gridded = isinstance(sources, list) and any(isinstance(one, dict) and "files" in one for one in sources)
    return not mapping.get("meteorology") and (
        bool({*BOX_SECTIONS} & {*mapping}) or not (gridded or {"meteorology", "domain"} & {*mapping})
    )


def _count(items: Any) -> int:
    return len(items) if isinstance(items, list) else bool(items)


def _mend_period(mapping: dict[str, Any], problems: Problems, source: str) -> None:
    period: dict[str, Any] = {key: mapping.pop(key) for key in ("start", "end", "duration") if key in mapping}
    moment: dict[str, Any] = {"start": period.get("start"), "duration": "1 s"}
    with problems.collect():  # other faults of the case keep its period from being compared
        validated(Case, period, source)
    for attempt in (period, moment, {"start": _STAND_IN_START, "duration": "1 s"}):
        with suppress(ValidationError):
            Case.model_validate(attempt)
            return mapping.update(attempt)


def _with_defaults(case: Case, names: Iterable[str]) -> Case:
    plain = validated(Case, _PERIOD, "")
    return case.model_copy(update={name: getattr(plain, name) for name in names})


def _salvaged(mapping: dict[str, Any]) -> Case | None:
    """The case without its faulty settings; None if too little is left to go on with."""
    for _ in range(20):
        try:
            return Case.model_validate(mapping)
        except ValidationError as error:
            keys = sorted(error_keys(error), key=_last_first, reverse=True)
            if not sum(_drop(mapping, key) for key in keys):
                return None
    return None


def _last_first(key: list[str]) -> list[str]:
    """Dropping later items of a list first keeps the indices of the earlier ones."""
    return [part.zfill(9) if part.isdecimal() else part for part in key]


def _drop(node: Any, key: list[str]) -> bool:
    """Remove the deepest part of the key that is there."""
    if not key or not isinstance(node, dict | list):
        return False
    place: Any = int(key[0]) if isinstance(node, list) and key[0].isdecimal() else key[0]
    if place not in (node if isinstance(node, dict) else range(len(node))):
        return False
    if not _drop(node[place], key[1:]):
        del node[place]
    return True


def _check_box(case: Case, notes: Notes, problems: Problems) -> list[str]:
    try:
        ((_, batch),) = prepare_boxes([case], notes)
    except InputError as error:
        problems.found += error.problems
        # The faults of these sections end the preparation early.
        faulty = {problem.partition(":")[0].partition(".")[0] for problem in error.problems}
        if sections := case.changed_sections(faulty & {"air", "domain", "transport", "emission_scaling"}):
            return _check_box(_with_defaults(case, sections), notes, problems)
        raise
    setup = batch.setup
    warn_of_size_cuts(setup)
    batch.warn_of_long_step(batch.weather_at(case.start))
    return [f"A box with {setup.bins.count} bins and {len(setup.tracers.gases)} gases; it takes seconds."]


def _check_episode(case: Case, notes: Notes, problems: Problems) -> list[str]:
    try:
        if case.meteorology is None:
            raise InputError(
                "meteorology: is missing or faulty. Give `files`, or `synthetic: true` and a `domain`."
            )
        open_meteorology(case, notes)
    except InputError as error:
        problems.found += error.problems
        notes.remark("Without its weather, the case's other inputs are checked on a stand-in global grid.")
        stand_in = validated(Case, _PERIOD | _STAND_IN, "")
        case = case.model_copy(update={"meteorology": stand_in.meteorology, "domain": stand_in.domain})
        notes = Notes()
    region = Region(case, World(), notes)
    return [] if problems.found else _facts(region)


def _facts(region: Region) -> list[str]:
    setup, schedule, case = region.setup, region.schedule, region.setup.case
    cores, (state, weather), lengths = thread_count(), region.start(), []
    for time in np.linspace(case.start, case.stop, _WEATHER_SAMPLES):
        sample = region.weather_at(time)
        region.warn_of_long_step(sample)
        lengths.append(region.step_length(sample))
    steps = round(np.mean([schedule.steps_until(case.stop, length) for length in lengths]))
    span = " to ".join(dict.fromkeys(f"{min(pick(lengths), case.output.every):g}" for pick in (min, max)))
    warn_of_size_cuts(setup)
    step = region.step_until(weather, region.step_end(weather))
    rates = region.emissions.rates(state, step) if region.emissions else {}
    cells, sizes = math.prod(setup.shape), (setup.shape, setup.tracers, setup.bins)
    value_bytes = 4 if case.output.precision == "float32" else 8
    fields = region.recorder.fields.values_per_record * schedule.records * value_bytes * _COMPRESSION
    restart = state_bytes(*sizes) * (case.checkpoint.keep + 1)
    seconds = cells * steps * _SECONDS_PER_CELL_STEP * (0.2 + 0.8 * setup.bins.stride / BLOCK)
    return [
        f"Grid: {setup.grid}, {setup.layers} layers ({cells:,} cells); {steps:,} steps of {span} s",
        f"Carried: {setup.bins.count} bins, {len(setup.tracers.species)} species, {len(setup.tracers.gases)} gases",
        *(f"SYNTHETIC {name}" for name in region.synthetic),
        *(f"Emitting {line}" for line in emission_table(rates, per_second=True)),
        f"Memory: about {memory_needed(*sizes) / 1e9:.1f} GB",
        f"Disk: about {_size(fields)} of fields, and up to {_size(restart)} of checkpoints",
        f"Time: roughly {_span(seconds)} of CPU, or {_span(seconds / cores)} on {cores} core(s)",
    ]


def _size(count: float) -> str:
    return f"{count / 1e9:.1f} GB" if count >= 1e9 else f"{math.ceil(count / 1e6)} MB"


def _span(seconds: float) -> str:
    return f"{seconds / 3600:.1f} h" if seconds >= 3600 else f"{math.ceil(seconds / 60)} min"
