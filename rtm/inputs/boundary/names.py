"""Matches a source's variables with the run's gases and particle species."""

import re
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from fnmatch import fnmatchcase
from functools import cache
from typing import Any

from rtm.config.settings import validated
from rtm.config.species_map import MappedMode, SpeciesMap
from rtm.config.yaml_files import read_yaml
from rtm.core.errors import InputError, Problems, suggestion
from rtm.core.shipped import shipped_file, shipped_names
from rtm.core.tracers import Tracers
from rtm.inputs.boundary.parent_run import ParentRun
from rtm.inputs.boundary.source import Source
from rtm.inputs.mechanisms.families import family_of
from rtm.inputs.mechanisms.substances import known_substances

# The substances of CF standard names such as mole_fraction_of_ozone_in_air.
_STANDARD = {
    **{"ozone": "O3", "carbon_monoxide": "CO", "nitrogen_monoxide": "NO", "nitrogen_dioxide": "NO2"},
    **{"sulfur_dioxide": "SO2", "ammonia": "NH3", "nitric_acid": "HNO3", "hydrogen_peroxide": "H2O2"},
    **{"formaldehyde": "HCHO", "peroxyacetyl_nitrate": "PAN", "methane": "CH4", "isoprene": "ISOPRENE"},
}


@dataclass(frozen=True)
class Matches:
    """A species map in terms of the variables that a source really has, with patterns written out."""

    gases: dict[str, dict[str, float]]
    modes: dict[str, MappedMode]

    @property
    def variables(self) -> list[str]:
        names = [name for terms in self.gases.values() for name in terms]
        for mode in self.modes.values():
            names += [name for terms in mode.mass.values() for name in terms]
            names += [name for name in (mode.number, mode.surface) if name]
        return list(dict.fromkeys(names))


def fitting_map(source: Source) -> tuple[str | None, SpeciesMap]:
    """The shipped map that the format calls for, or that names most of the variables, and its name."""
    family = _family(source)
    gases_alone = SpeciesMap.model_validate({"family": family if family in _lumping() else None})
    maps: dict[str | None, SpeciesMap] = {None: gases_alone}
    maps |= {
        name: validated(SpeciesMap, read_yaml(shipped_file("species-maps", name)), name)
        for name in shipped_names("species-maps")
        if name == source.species_map or not name.startswith("wrf-chem")
    }
    if source.species_map:
        return source.species_map, maps[source.species_map]

    def count(species: SpeciesMap) -> int:
        lumps = _lumps(species.family if family is None else None, source)
        return len(
            {*written_out(species, source).variables, *(name for terms in lumps.values() for name in terms)}
        )

    return max(maps.items(), key=lambda item: count(item[1]))


def match(species: SpeciesMap, source: Source, tracers: Tracers, tag: str) -> Matches:
    """A gas that the map does not name takes the variable of its own name, or of another name for it."""
    problems = Problems()
    matches = written_out(species, source, problems)
    for name in [*matches.gases]:
        if name not in tracers.gas_names:
            problems.add(f"'{name}' is not a gas of this case. {suggestion(name, tracers.gas_names)}")
            del matches.gases[name]
    if species.optional:
        problems = Problems()
    for name in {name for mode in species.modes.values() for name in mode.mass}:
        with problems.collect():
            tracers.row(name)
    if problems.found:
        raise InputError(*(f"{tag}.species: {problem}" for problem in problems.found))
    mapped, own_family = set(matches.variables), family_of(tracers.gas_names)
    free = [name for name in _each_once(source) if name not in mapped and not is_ignored(name, species)]
    family = _family(source) or species.family or (own_family if isinstance(source, ParentRun) else None)
    gases = [gas for gas in tracers.gas_names if gas not in matches.gases]
    alike = _alike(
        gases, known_substances(own_family), {name: known_gas(name, source, family) for name in free}
    )
    spare = set(free) - set(alike.values())
    for gas, terms in _lumps(family if species.family else None, source).items():
        usable = {name: factor for name, factor in terms.items() if name in spare or name == alike.get(gas)}
        if usable and gas in gases and (gas not in alike or alike[gas] in usable):
            matches.gases[gas] = usable
            spare -= set(usable)
    matches.gases.update({gas: {name: 1.0} for gas, name in alike.items() if gas not in matches.gases})
    return matches


def _alike(gases: list[str], substances: Mapping[str, Any], variables: dict[str, Any]) -> dict[str, str]:
    """From gases to the variables of the same name, else of the same letters, else of the same substance.

    `variables` gives what each is known to be. A name does not count if it means two different substances.
    """
    pairs: dict[str, str] = {}
    for key in (lambda name, _: bare(name), lambda name, _: bare(name).upper(), lambda _, known: known):
        free: dict[str | None, list[str]] = defaultdict(list)
        taken = set(pairs.values())
        for name, known in variables.items():
            free[key(name, known)] += [name] * (name not in taken)
        for gas in gases:
            own = substances.get(gas.upper(), {}).get("substance")
            found = free[key(gas, own)] if gas not in pairs and key(gas, own) else []
            if found and (not own or variables[found[0]] in (None, own)):
                pairs[gas] = found.pop(0)
    return pairs


def bare(variable: str) -> str:
    """Without the prefix that GEOS-Chem gives a species in each kind of file."""
    return re.sub(r"^Species(ConcVV|Conc|Rst|BC)_", "", variable)


def _each_once(source: Source) -> list[str]:
    """The variables, without a species that comes again under another prefix."""
    first: dict[str, str] = {}
    return [name for name in source.variables if first.setdefault(bare(name), name) == name]


def _family(source: Source) -> str | None:
    return family_of(map(bare, source.variables))


@cache
def _lumping() -> dict[str, SpeciesMap]:
    tables = read_yaml(shipped_file("lumping", "saprc99"))
    return {family: validated(SpeciesMap, {"gases": gases}, family) for family, gases in tables.items()}


def _lumps(family: str | None, source: Source) -> dict[str, dict[str, float]]:
    """The variables that make up each of SAPRC-99's lumped gases."""
    spelt = {bare(name).upper(): name for name in _each_once(source)}
    gases = _lumping()[family].gases if family in _lumping() else {}
    return {
        gas: {spelt[name]: factor for name, factor in terms.items() if name in spelt}
        for gas, terms in gases.items()
    }


def fits(variable: str, pattern: str) -> bool:
    return pattern == variable or fnmatchcase(variable, pattern) or fnmatchcase(bare(variable), pattern)


def is_ignored(name: str, species: SpeciesMap) -> bool:
    return any(fits(name, pattern) for pattern in species.ignore)


def known_gas(variable: str, source: Source, family: str | None = None) -> str | None:
    """The known substance that a variable holds, going by its standard name or its own."""
    standard = source.variables[variable].standard_name.partition("_of_")[2].removesuffix("_in_air")
    return known_substances(family).get(_STANDARD.get(standard, bare(variable).upper()), {}).get("substance")


def written_out(species: SpeciesMap, source: Source, problems: Problems | None = None) -> Matches:
    """`problems` hears of the variables that the source lacks."""

    once = _each_once(source)

    def present(terms: dict[str, float]) -> dict[str, float]:
        found: dict[str, float] = {}
        for pattern, factor in terms.items():
            names = [
                name
                for name in (source.variables if bare(pattern) != pattern else once)
                if fits(name, pattern)
            ]
            if not names and problems:
                problems.add(
                    f"{source.label} has no variable '{pattern}'. {suggestion(pattern, source.variables)}"
                )
            found |= dict.fromkeys(names, factor)
        return found

    def each(sums: dict[str, dict[str, float]]) -> dict[str, dict[str, float]]:
        return {name: found for name, terms in sums.items() if (found := present(terms))}

    modes = {}
    for name, mode in species.modes.items():
        number, surface = (
            next(iter(present({part: 1})), None) if part else None for part in (mode.number, mode.surface)
        )
        if mass := each(mode.mass):
            modes[name] = mode.model_copy(
                update={"mass": mass, "number": number, "surface": number and surface}
            )
    return Matches(each(species.gases), modes)
