"""From a source's variables to inventories that are ready to emit, with what a user should know of them."""

from collections.abc import Sequence

from rtm.config.emission_tables import Heights, TimeProfiles, load_table
from rtm.config.emissions import SourceSettings
from rtm.core.errors import InputError, Problems
from rtm.core.notes import Notes
from rtm.inputs.emissions.formats import read_contents
from rtm.inputs.emissions.inventory import Inventory, Treatment
from rtm.inputs.emissions.points import Points
from rtm.inputs.emissions.rate_units import Measure, RateUnit, is_rate, with_tons
from rtm.inputs.emissions.review import review
from rtm.inputs.emissions.selection import choose, is_wanted, sector_of
from rtm.inputs.emissions.series import Series, timeline_of
from rtm.inputs.emissions.speciation import SPECIATIONS, Speciator
from rtm.inputs.emissions.time_profiles import check_zone
from rtm.inputs.emissions.totals import counted_once
from rtm.inputs.emissions.variables import Variable
from rtm.inputs.netcdf import find_files
from rtm.processes.setup import Setup


def file_variables(
    settings: SourceSettings, key: str, period: tuple[float, float], notes: Notes, problems: Problems
) -> list[Variable]:
    variables: list[Variable] = []
    remarks: dict[str, list[str]] = {}
    faults = len(problems.found)
    for path in find_files(settings.files or (), f"{key}.files"):
        with problems.collect():
            contents = read_contents(path, notes, period, settings.year)
            variables += contents.variables
            if not settings.speciation and contents.format in ("TNO", "wrfchemi"):
                contents.remarks.append(
                    f"`speciation: {SPECIATIONS[contents.format]}` is made for this format"
                )
            companion = [] if contents.variables else ["holds no emissions, and is passed over"]
            for remark in dict.fromkeys(contents.remarks + companion):
                remarks.setdefault(remark, []).append(str(path))
    for remark, paths in remarks.items():
        notes.remark(f"{paths[0]}{f' and {len(paths) - 1} more' * (len(paths) > 1)}: {remark}.")
    if not variables and len(problems.found) == faults:
        problems.add(
            f"{key}.files: there are no emissions in {', '.join(settings.files or ())}. Check the path."
        )
    return variables


def inventories(
    setup: Setup,
    settings: SourceSettings,
    key: str,
    variables: Sequence[Variable],
    top: float,
    problems: Problems,
) -> list[Inventory]:
    """One inventory for each set of sites and levels. `top` is the model's, in metres above the ground."""
    faults = len(problems.found)
    heights = profiles = None
    with problems.collect():
        if settings.heights:
            heights = load_table(Heights, "heights", settings.heights, f"{key}.heights")
    with problems.collect():
        if settings.time_profiles:
            check_zone(settings.time_zone, f"{key}.time_zone")
            profiles = load_table(
                TimeProfiles, "time-profiles", settings.time_profiles, f"{key}.time_profiles"
            )
    treatment = Treatment(key, settings, Speciator(setup, settings, key), heights, profiles)

    groups: dict[tuple[object, ...], list[tuple[Variable, RateUnit]]] = {}
    unitless: dict[tuple[object, ...], list[Variable]] = {}
    for pollutant, variable, unit in choose(
        variables, settings, treatment.speciator.pollutants, key, setup.notes, problems
    ):
        if unit is None:
            unitless.setdefault((pollutant, variable.name, variable.parts), []).append(variable)
            continue
        same: tuple[object, ...] = pollutant, variable.name, variable.parts, unit.measure, variable.basis
        groups.setdefault((*same, _sites_of(variable)), []).append((variable, unit))
    # One fault of a variable must not hide its others.
    for same, alike in unitless.items():
        with problems.collect():
            timeline_of(alike, settings).needed(setup.case.start, setup.case.stop)
        if is_rate(with_tons(alike[0].units)):
            _check_recipe(treatment, str(same[0]), alike[0], "kg", problems)
    series = []
    for same, members in groups.items():
        try:
            series.append(Series(setup, settings, str(same[0]), members))
        except InputError as error:
            problems.found += error.problems
            _check_recipe(treatment, str(same[0]), members[0][0], members[0][1].measure, problems)
    if not settings.synthetic:
        series = counted_once(treatment, series, setup.notes)
    by_sites: dict[object, list[Series]] = {}
    for one in series:
        by_sites.setdefault(_sites_of(one.first), []).append(one)
    made = []
    for together in by_sites.values():
        with problems.collect():
            made.append(Inventory(setup, treatment, together))
    review(setup, treatment, series, top, problems)
    if variables and len(problems.found) == faults and not any(inventory.streams for inventory in made):
        raise InputError(
            f"{key}: every variable or sector of '{settings.name}' is left out. Remove the source."
        )
    if settings.levels and not any(variable.levels for variable in variables):
        problems.add(f"{key}.levels: the files have one layer. Use `heights` to lift it.")
    treatment.speciator.report()
    return made


def _sites_of(variable: Variable) -> object:
    return variable.layout.identity if isinstance(variable.layout, Points) else variable.levels


def _check_recipe(
    treatment: Treatment, pollutant: str, variable: Variable, measure: Measure, problems: Problems
) -> None:
    sectors = ((sector_of(treatment.settings, part.sector), part) for part in variable.parts)
    try:
        for sector, part in sectors:
            if is_wanted(treatment.settings, part.sector):
                treatment.speciator.recipe(pollutant, sector, measure, variable.basis, part.diameters)
    except InputError as error:
        problems.add(f"{variable.label} {error}")
