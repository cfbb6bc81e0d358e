"""The names that a source knows: the pollutants of its speciation, and the gases of the case."""

import re
from dataclasses import replace
from functools import cache, cached_property
from graphlib import CycleError, TopologicalSorter

from rtm.config.emission_tables import Pollutant, Speciation, load_table
from rtm.core.errors import InputError, suggestion
from rtm.core.shipped import shipped_names
from rtm.inputs.emissions.rate_units import RateUnit
from rtm.inputs.emissions.sectors import name_key
from rtm.inputs.mechanisms.families import family_of as mechanism_family
from rtm.inputs.mechanisms.substances import known_substances, name_among
from rtm.processes.setup import Setup

DEFAULT_SPECIATION = "saprc99"
_ROLES = {"SO2": "sulfur_dioxide", "SULF": "sulfuric_acid", "NH3": "ammonia", "NO": "nitric_oxide"}
_ROLES |= {"ISOPRENE": "isoprene", "TRP1": "terpene", "HNO3": "nitric_acid", "HCL": "hydrochloric_acid"}
_FAMILIES = {"NO2?": "NOx", r"VOC\d\d": "VOC", "SOx": "SO2"}


def family_of(pollutant: str) -> str | None:
    """The wider pollutant that this one is part of, or another name for."""
    return next((name for pattern, name in _FAMILIES.items() if re.fullmatch(pattern, pollutant)), None)


def pollutant_names(table: Speciation) -> dict[str, str]:
    """The table's pollutants and compounds, under the keys of their names and other names."""
    names: dict[str, str] = {}
    for entries in (table.compounds, table.pollutants):
        names |= {name_key(alias): name for name, entry in entries.items() for alias in entry.names}
        names |= {name_key(name): name for name in entries}
    unused = {name_key(name) for name in table.ignore} - {name_key(name) for name in table.pollutants}
    return {key: name for key, name in names.items() if key not in unused}


@cache
def usual_names() -> frozenset[str]:
    """The keys of all names that the default speciation knows."""
    table = load_table(Speciation, "speciation", DEFAULT_SPECIATION, "speciation")
    return frozenset({*pollutant_names(table), *map(name_key, table.ignore)})


class Pollutants:
    def __init__(self, setup: Setup, table: Speciation, key: str) -> None:
        self._setup, self.table, self._key = setup, table, key
        self._family = mechanism_family(setup.tracers.gas_names)
        self._names = pollutant_names(table)
        self._gases: set[str] = set()  # those that stand for themselves
        self.displaced: set[str] = set()  # those of them whose names the table has another use for
        self.entries = table.compounds | table.pollutants
        listed = dict(self._names)
        self._add_gases(listed)
        for name in (name for name in table.compounds if name not in table.pollutants):
            keys = [key for key in listed if listed[key] == name]
            carried = (*(self._names[key] for key in keys), name_among(name, setup.tracers.gas_names))
            if gas := next(filter(self.is_gas, carried), None):
                self._names |= {key: gas for key in keys if not self.is_gas(self._names[key])}

    def _add_gases(self, listed: dict[str, str]) -> None:
        """A gas stands for itself, unless it is the mechanism's and the table has an entry of its name."""
        table, case = self.table, self._setup.case
        gases, own = set(self._setup.tracers.gas_names), {*case.inert_gases, *getattr(case, "vapours", ())}
        spelled = {name.casefold() for name in (*table.ignore, *gases)}
        for gas in self._setup.tracers.gases:
            key = name_key(gas.name)
            if key != gas.name.casefold() and key in spelled:  # SAPRC's radical C_O2 is not CO2
                key = gas.name.casefold()
            name = listed.get(key, "")
            entry = table.pollutants.get(name)
            made = {*entry.gases, *entry.mol_per_kg} if entry else set()
            if entry is None or (table.mechanism and not made <= gases):
                self._names[key] = gas.name
            elif gas.name not in made and (gas.name in own or (table.mechanism and gas.name != name)):
                self.displaced.add(gas.name)
            else:
                continue
            listed_weight = table.compounds[name].bases.get(name) if name in table.compounds else None
            weight = gas.molar_mass if gas.molar_mass > 0 else listed_weight
            bases = {gas.name: weight} if weight else {}
            self.entries[gas.name] = Pollutant.model_construct(gases={gas.name: 1.0}, bases=bases)
            self._gases.add(gas.name)

    def is_gas(self, name: str) -> bool:
        """Whether a gas of the case has exactly this name, and stands for itself."""
        return name in self._gases

    def is_particles(self, pollutant: str) -> bool:
        return bool(self.entries[pollutant].particles)

    def known(self, pollutant: str | None) -> str | None:
        """The speciation's name for a pollutant."""
        if not pollutant or pollutant in self._gases:
            return pollutant or None
        return self._names.get(pollutant.casefold()) or self._names.get(name_key(pollutant))

    def meant(self, name: str | None, family: str | None) -> str | None:
        """A name of a file of that family of mechanisms, or its substance if the case's gas is another one."""
        gas = self.known(name)
        if not (name and gas and gas in self._gases):
            return name
        theirs, common = (known_substances(one).get(name.upper()) for one in (family, None))
        theirs = theirs if theirs and theirs["transported"] else common  # nobody emits a radical
        ours = known_substances(self._family).get(gas.upper())
        if theirs and ours and theirs is not ours:
            return name_among(theirs["substance"], self._setup.tracers.gas_names)
        return name

    @cached_property
    def sums(self) -> dict[str, list[str]]:
        """The pollutants that are the sum of others."""
        sums = {
            self.known(whole) or whole: [self.known(part) or part for part in parts]
            for whole, parts in self.table.sums.items()
        }
        try:
            TopologicalSorter(sums).prepare()
        except CycleError as error:
            raise InputError(
                f"{self._key}.speciation: sums: {error.args[1][0]} is a part of itself."
            ) from None
        return sums

    @cached_property
    def organics(self) -> set[str | None]:
        """The single compounds that a total of VOC includes."""
        return {self.known(name) for name in self.table.compounds}

    def weighed(self, pollutant: str, unit: RateUnit, stated: str | float | None) -> RateUnit:
        """Moles of what the table has by mass alone, as a mass, if the file or the table gives a molar mass."""
        entry = self.entries[pollutant]
        weight = stated if isinstance(stated, float) else next(iter(entry.bases.values()), None)
        if unit.measure != "mol" or entry.gases or not weight:
            return unit
        return replace(unit, measure="kg", scale=unit.scale * weight)

    def hint(self, pollutant: str, family: str | None = None) -> str:
        """Which shipped speciation knows a pollutant that this one does not, or else the nearest name."""
        if family == "carbon-bond":  # whose ETH the speciation for WRF-Chem would take for ethane
            return "The file has the species of Carbon Bond, for which no speciation is shipped."
        for name in shipped_names("emissions/speciation"):
            if name_key(pollutant) in pollutant_names(load_table(Speciation, "speciation", name, name)):
                return f"The shipped `{name}` has it."
        return suggestion(pollutant, self.entries)

    def included_in(self, pollutant: str, present: set[str], depth: int = 0) -> list[str]:
        """The pollutants to subtract; one that the source lacks gives way to those that it includes."""
        names = [self.known(name) or name for name in self.entries[pollutant].minus]
        deeper = [name for name in names if name not in present and name in self.entries and depth < 5]
        return [name for name in names if name in present] + [
            inner for name in deeper for inner in self.included_in(name, present, depth + 1)
        ]

    def carried(self, gas: str) -> str | None:
        """The case's name for a gas of the table."""
        tracers = self._setup.tracers
        own = gas if gas in tracers.gas_names else tracers.roles.get(_ROLES.get(gas, ""))
        own = own or (name_among(gas, tracers.gas_names) if self.table.mechanism else None)
        return own if own in tracers.gas_names else None
