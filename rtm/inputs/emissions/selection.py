"""Which variables of a source's files are used, as which pollutant, in which unit and sector."""

import json
import re
from collections.abc import Iterable, Sequence
from dataclasses import replace

from rtm.config.emissions import SourceSettings
from rtm.core.errors import InputError, Problems, suggestion
from rtm.core.notes import Notes
from rtm.inputs.emissions.pollutants import Pollutants
from rtm.inputs.emissions.rate_units import RateUnit, is_amount, is_rate, parse_rate_unit, with_tons
from rtm.inputs.emissions.sectors import ALL, is_total, name_key, sector_name, wider_sector
from rtm.inputs.emissions.variables import Variable
from rtm.inputs.mechanisms.families import family_of as mechanism_family

Chosen = tuple[str, Variable, RateUnit | None]  # None for a unit whose fault has been told


def split_basis(name: str) -> tuple[str, str | None]:
    """The pollutant of a name such as `NOx as NO2`, and what its mass is counted as."""
    match = re.fullmatch(r"(.+?)[ _,]*as[ _]?(NO2|NO|N|SO2|S|C)", name, re.I)
    return (match[1], match[2].upper()) if match else (name, None)


def sector_of(settings: SourceSettings, in_file: str | None) -> str:
    renamed = {name_key(old): new for old, new in settings.sectors.items()}
    name = in_file or settings.sector or ALL
    return sector_name(renamed.get(name_key(name)) or renamed.get(name_key(sector_name(name))) or name)


def is_wanted(settings: SourceSettings, in_file: str | None) -> bool:
    sector = sector_of(settings, in_file)
    only, skipped = (
        not {sector, wider_sector(sector)}.isdisjoint(map(sector_name, names))
        for names in (settings.only_sectors, settings.skip_sectors)
    )
    return not skipped and (only or not settings.only_sectors)


def sectors_in(variables: Sequence[Variable], settings: SourceSettings) -> list[str | None]:
    """As the files name them, less their totals."""
    if _takes_one_sector(variables, settings):
        return [None]
    totals = [
        one
        for one in variables
        if one.total and any(one.is_with(other) and not other.total for other in variables)
    ]
    names = (part.sector for variable in variables if variable not in totals for part in variable.parts)
    found = list(dict.fromkeys(names))
    return [name for name in found if not is_total(name)] or found


def _takes_one_sector(variables: Sequence[Variable], settings: SourceSettings) -> bool:
    """Whether `sector` replaces the sectors that the names of the variables or files give."""
    named = [{part.sector for part in variable.parts} for variable in variables if not variable.total]
    return bool(settings.sector) and all(len(sectors) == 1 and None not in sectors for sectors in named)


def choose(
    variables: Sequence[Variable],
    settings: SourceSettings,
    pollutants: Pollutants,
    key: str,
    notes: Notes,
    problems: Problems,
) -> list[Chosen]:
    variables = _as_the_case_names(variables, settings, pollutants, key, notes)
    _check_names(variables, settings, pollutants, key, notes, problems)
    ignored, unused = (
        {name_key(name) for name in names} for names in (settings.ignore, pollutants.table.ignore)
    )
    skipped = [one for one in variables if not any(is_wanted(settings, part.sector) for part in one.parts)]
    families = _families(variables)
    chosen: list[Chosen] = []
    passed: dict[str, None] = {}
    unknown: dict[str, Variable] = {}
    rateless: dict[object, list[Variable]] = {}
    for variable in variables:
        if settings.variables is not None and variable.name not in settings.variables:
            continue
        if settings.plume and variable.name in (settings.plume.top, settings.plume.bottom):
            continue
        if variable in skipped or (variable.total and any(map(variable.is_with, skipped))):
            continue
        named = (settings.variables or {}).get(variable.name) or settings.pollutant
        named = named or pollutants.meant(variable.pollutant, families[variable.path])
        pollutant = pollutants.known(named)
        if not pollutant and (counted := split_basis(named or ""))[1]:
            pollutant, variable = pollutants.known(counted[0]), replace(variable, basis=counted[1])
        if ignored & {name_key(name or "") for name in (variable.name, named, pollutant)}:
            continue
        if not pollutant and name_key(named or "") in unused:
            passed[str(named) if variable.parts[0].sector or variable.total else variable.name] = None
            continue
        given = settings.units.get(variable.name) if isinstance(settings.units, dict) else settings.units
        units = given or _usual_unit(variable, pollutant, pollutants, notes)
        try:
            unit = parse_rate_unit(units)
        except ValueError as reason:
            if not (pollutant or given or settings.variables or named is None):
                rateless.setdefault(variable.path, []).append(variable)
                continue
            fault = f"has the unit '{units}', which {reason}" if units else "has no unit"
            problems.add(f"{variable.label} {fault}. {_unit_advice(units)}")
            chosen += [(pollutant, variable, None)] if pollutant else []
            continue
        if given and is_rate(variable.units) and not unit.equals(parse_rate_unit(variable.units)):
            notes.warn(f"{key}: `units` replaces the files' '{variable.units}' by '{given}'.")
        if named is None:
            problems.add(
                f"{variable.label} does not name its pollutant. Give the source `pollutant`, such as NOx."
            )
        elif pollutant is None:
            unknown.setdefault(named, variable)
        else:
            usual = variable.convention.bases.get(pollutant) if variable.convention else None
            variable = replace(variable, basis=unit.basis or variable.basis or usual)
            chosen.append((pollutant, variable, pollutants.weighed(pollutant, unit, variable.basis)))
    if unknown:
        (named, variable), rest = next(iter(unknown.items())), ", ".join(list(unknown)[1:])
        problems.add(
            f"{variable.label} holds '{named}', which is neither in the speciation nor a gas of the case"
            f"{f' (nor are {rest})' if rest else ''}. Name a `speciation` that has it, add it to `inert_gases`, "
            f"or give the source `ignore: {_yaml_list(unknown)}`. {pollutants.hint(named, families[variable.path])}"
        )
    if passed:
        notes.remark(f"{key}: the model has no use for {', '.join(passed)}.")
    for path, others in rateless.items():
        names = ", ".join(f"{variable.name} ({variable.units or 'no unit'})" for variable in others[:8])
        if len(others) == sum(variable.path == path for variable in variables):
            problems.add(f"{path}: holds no emission rates, but {names}. Is it the right file?")
        else:
            notes.warn(f"{path}: passed over, as they are neither known pollutants nor rates: {names}.")
    return chosen


def _yaml_list(names: Iterable[str]) -> str:
    quoted = (name if re.fullmatch(r"[A-Za-z][\w.-]*", name) else json.dumps(name) for name in names)
    return f"[{', '.join(quoted)}]"


def _as_the_case_names(
    variables: Sequence[Variable], settings: SourceSettings, pollutants: Pollutants, key: str, notes: Notes
) -> list[Variable]:
    """Undo what a reader took from a variable's name, where the case says otherwise."""

    def without(variable: Variable, sector: str | None) -> Variable:
        parts = (replace(part, sector=None) if part.sector == sector else part for part in variable.parts)
        return replace(variable, parts=tuple(parts))

    renamed = []
    for variable in variables:
        if variable.name != variable.pollutant and pollutants.is_gas(
            variable.name
        ):  # such as a tracer CO_ship
            from_name = variable.parts[0].sector if len(variable.parts) == 1 else None
            variable = replace(without(variable, from_name), pollutant=variable.name, total=False)
        renamed.append(variable)
    if not _takes_one_sector(renamed, settings):
        return renamed
    used = (one for one in renamed if not one.total and one.name in (settings.variables or [one.name]))
    if others := {sector_name(str(one.parts[0].sector)) for one in used} - {sector_of(settings, None)}:
        notes.warn(
            f"{key}.sector: replaces the files' own ({', '.join(sorted(others))}). `only_sectors` selects among them."
        )
    return [without(variable, variable.parts[0].sector) for variable in renamed]


def _families(variables: Sequence[Variable]) -> dict[object, str | None]:
    """For each file, the family of mechanisms whose names it uses."""
    names: dict[object, list[str]] = {}
    for variable in variables:
        names.setdefault(variable.path, []).append(variable.pollutant or "")
    usual = {variable.path: variable.convention.family for variable in variables if variable.convention}
    return {path: mechanism_family(own) or usual.get(path) for path, own in names.items()}  # type: ignore[call-overload]


def _usual_unit(variable: Variable, pollutant: str | None, pollutants: Pollutants, notes: Notes) -> str:
    """The file's unit, unless its format has fixed ones and the file gives a gas that of particles."""
    if not (pollutant and variable.convention and variable.convention.units):
        return variable.units
    fixed = variable.convention.units[pollutants.is_particles(pollutant)]
    if is_rate(variable.units) and parse_rate_unit(variable.units).measure == parse_rate_unit(fixed).measure:
        return variable.units
    notes.warn(
        f"{variable.label} is labelled '{variable.units}', but is taken as {variable.convention.name} takes it, "
        f"in {fixed}. If the label is right, give it to the source, as in `units: {{{variable.name}: ...}}`."
    )
    return fixed


def _unit_advice(units: str) -> str:
    if is_rate(metric := with_tons(units)):
        short = with_tons(units, "short_ton")
        return (
            f"Give the source `units: {metric}` if they are metric"
            + f", or else `units: {short}`" * is_rate(short)
            + "."
        )
    if is_amount(metric):
        return (
            f"Say in what time that much is emitted, as in `units: {metric}/yr` or `units: {metric}/month`."
        )
    return "Give the source its true `units`, written like kg m-2 s-1, mol/s or t/yr."


def _check_names(
    variables: Sequence[Variable],
    settings: SourceSettings,
    pollutants: Pollutants,
    key: str,
    notes: Notes,
    problems: Problems,
) -> None:
    """A setting that names what the files lack is a slip, and would otherwise do nothing."""
    if not variables:
        return
    names = {variable.name for variable in variables}
    in_files = {part.sector for variable in variables for part in variable.parts}
    sectors = {sector_of(settings, sector) for sector in in_files}
    sectors |= {wider for sector in sectors if (wider := wider_sector(sector))}
    labels = {sector for sector in in_files if sector}
    units = settings.units if isinstance(settings.units, dict) else {}
    for setting, given in (("variables", settings.variables or {}), ("units", units)):
        for name in given:
            if name not in names:
                problems.add(
                    f"{key}.{setting}: the files have no variable '{name}'. {suggestion(name, names)}"
                )
    for name in settings.mass_basis:
        if not pollutants.known(name):
            problems.add(f"{key}.mass_basis: '{name}' is not a pollutant. {pollutants.hint(name)}")
    for setting in ("only_sectors", "skip_sectors"):
        for name in getattr(settings, setting):
            if sector_name(name) not in sectors:
                problems.add(
                    f"{key}.{setting}: the source has no sector '{name}'. {suggestion(name, sectors)}"
                )
            alike = sorted(label for label in labels if sector_of(settings, label) == sector_name(name))
            if name != sector_name(name) and name in alike and len(alike) > 1:
                notes.warn(
                    f"{key}.{setting}: '{name}' stands for all of {sector_name(name)} ({', '.join(alike)}). To "
                    f"select it alone, first give it a name of its own with `sectors`."
                )
    for name in settings.sectors:
        if name_key(name) not in {name_key(form) for label in labels for form in (label, sector_name(label))}:
            problems.add(f"{key}.sectors: the files have no sector '{name}'. {suggestion(name, labels)}")
    if settings.sector and None not in in_files:
        raise InputError(f"{key}.sector: the files name their own sectors. Use `only_sectors` or `sectors`.")
