"""Opens every source of a case, and finds all their faults before the first step."""

import math
from collections.abc import Sequence

from rtm.config.case import Case
from rtm.config.emissions import SourceSettings
from rtm.config.tags import BUILT_IN_TAGS
from rtm.core.errors import InputError, Problems
from rtm.core.grid import Grid
from rtm.core.notes import Notes
from rtm.inputs.emissions.assembly import file_variables, inventories
from rtm.inputs.emissions.online import online_source
from rtm.inputs.emissions.selection import is_wanted, sector_of, sectors_in
from rtm.inputs.emissions.synthetic import synthetic_inventory, synthetic_variables
from rtm.processes.setup import Setup
from rtm.processes.surface.emissions_scaling import check_scaling
from rtm.processes.surface.emissions_streams import Source, tag_of


def open_emissions(
    setup: Setup, others: Sequence[Source] = (), outer: Grid | None = None, top: float = math.inf
) -> list[Source]:
    """The sources on this rank's tile. Raises one InputError that lists every problem.

    `others` are a box's own sources, which `emission_scaling` may select too.
    `outer` is the grid of the run whose cells a nest shares: synthetic inventories are made for that.
    `top` is the model's greatest height above the ground [m].
    """
    problems = Problems()
    sources: list[Source] = []
    for index, settings in enumerate(setup.case.emissions):
        with problems.collect():
            if setup.case.tags != "off" and settings.name in BUILT_IN_TAGS:
                problems.add(
                    f"emissions.{index}.name: '{settings.name}' is a built-in tag. Choose another name."
                )
            sources += _open(setup, settings, f"emissions.{index}", outer, top, problems)
    with problems.collect():
        check_scaling(setup, [*sources, *others], complete=not problems.found)
    problems.raise_if_any()
    return sources


def _open(
    setup: Setup, settings: SourceSettings, key: str, outer: Grid | None, top: float, problems: Problems
) -> list[Source]:
    if settings.online:
        return [online_source(setup, settings, key)]
    if setup.grid is None:
        raise InputError(f"{key}: an inventory needs a grid, which a box does not have.")
    if settings.synthetic:
        settings, variables = synthetic_variables(setup, settings, key, outer or setup.grid)
    else:
        variables = file_variables(settings, key, (setup.case.start, setup.case.stop), setup.notes, problems)
    return list(inventories(setup, settings, key, variables, top, problems))


def tag_names(case: Case) -> list[str]:
    """The tags of emitted particles. A source with faults gives what it can: opening it reports them."""
    if case.tags == "off":
        return []
    names = []
    for settings in case.emissions:
        if settings.online != "biogenic":  # it emits gases alone
            sectors = _sectors(case, settings) if case.tags == "sector" and not settings.online else ["all"]
            names += [tag_of(case.tags, settings.name, sector) for sector in sectors]
    return [name for name in dict.fromkeys(names) if name not in BUILT_IN_TAGS]


def _sectors(case: Case, settings: SourceSettings) -> list[str]:
    in_files: list[str | None] = []
    with Problems().collect():
        if settings.synthetic:
            in_files += synthetic_inventory(settings, "")[1]
        else:
            variables = file_variables(settings, "", (case.start, case.stop), Notes(), Problems())
            in_files += sectors_in(variables, settings)
    return [sector_of(settings, name) for name in dict.fromkeys(in_files) if is_wanted(settings, name)]
