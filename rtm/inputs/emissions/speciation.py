"""What one unit of a pollutant becomes in the model: gases, and particles in bins."""

import math
import re
from dataclasses import dataclass, replace
from functools import cached_property
from graphlib import CycleError, TopologicalSorter

import numpy as np

from rtm.compute.arrays import Array
from rtm.config.emission_tables import Mode, Pollutant, Sizes, Speciation, load_table
from rtm.config.emissions import SourceSettings
from rtm.core.errors import InputError, suggestion
from rtm.core.shipped import shipped_names
from rtm.inputs.emissions.rate_units import Measure, RateUnit
from rtm.inputs.emissions.sectors import name_key, row_for
from rtm.inputs.mechanisms.families import family_of as mechanism_family
from rtm.inputs.mechanisms.substances import known_substances, name_among
from rtm.processes.setup import Setup
from rtm.processes.surface.emissions_sizes import (
    binned_modes,
    binned_spectrum,
    particle_products,
    per_bin,
    spectrum_integral,
)
from rtm.processes.surface.emissions_streams import Product

DEFAULT_SPECIATION, DEFAULT_SIZES = "saprc99", "stier-2005"
SPECIATIONS = {"wrfchemi": "wrfchem-saprc99", "IOAPI": "cmaq-saprc99", "TNO": "tno-saprc99"}  # by format
_ROLES = {"SO2": "sulfur_dioxide", "SULF": "sulfuric_acid", "NH3": "ammonia", "NO": "nitric_oxide"}
_ROLES |= {"ISOPRENE": "isoprene", "TRP1": "terpene", "HNO3": "nitric_acid", "HCL": "hydrochloric_acid"}
_FAMILIES = {"NO2?": "NOx", r"VOC\d\d": "VOC", "SOx": "SO2"}
_ALIASES = {"OC": "C", "carbon": "C"}


@dataclass(frozen=True)
class Recipe:
    pollutant: str
    products: tuple[Product, ...]
    reported: float  # kg per unit, as the totals count it
    particle_mass: float = 0.0  # kg per unit, for subtracting it from a class that includes it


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


class Speciator:
    """One source's speciation and sizes, applied to the case's gases and bins."""

    def __init__(self, setup: Setup, settings: SourceSettings, key: str) -> None:
        self._setup, self._settings, self._key = setup, settings, key
        self.table = load_table(
            Speciation, "speciation", settings.speciation or DEFAULT_SPECIATION, f"{key}.speciation"
        )
        self._sizes = load_table(Sizes, "sizes", settings.sizes or DEFAULT_SIZES, f"{key}.sizes")
        self._family = mechanism_family(setup.tracers.gas_names)
        self._entries = self.table.compounds | self.table.pollutants
        self._names = pollutant_names(self.table)
        self._gases: set[str] = set()  # those that stand for themselves
        self._displaced: set[str] = set()  # the case's own, whose names the table has another use for
        self._add_gases()
        self._binned: dict[tuple[object, ...], tuple[Array, Array]] = {}
        self.left_out: dict[str, None] = {}  # gases that the mechanism lacks

    def _add_gases(self) -> None:
        """A gas stands for itself, unless it is the mechanism's and the table has a use for its name."""
        table, listed, case = self.table, dict(self._names), self._setup.case
        gases, own = set(self._setup.tracers.gas_names), {*case.inert_gases, *getattr(case, "vapours", ())}
        for gas in self._setup.tracers.gases:
            key = name_key(gas.name)
            entry = table.pollutants.get(listed.get(key, ""))
            made = {*entry.gases, *entry.mol_per_kg} if entry else set()
            if entry is None or (table.mechanism and not made <= gases):
                self._names[key] = gas.name
            elif gas.name in own and gas.name not in made:
                self._displaced.add(gas.name)
            else:
                continue
            compound = table.compounds.get(listed.get(key, ""))
            bases = (compound.bases if compound else {}) | (
                {gas.name: gas.molar_mass} if gas.molar_mass > 0 else {}
            )
            bases = {gas.name: next(iter(bases.values()))} | bases if bases else {}
            self._entries[gas.name] = Pollutant.model_construct(gases={gas.name: 1.0}, bases=bases)
            self._gases.add(gas.name)
        for name in (name for name in table.compounds if name not in table.pollutants):
            keys = [key for key in listed if listed[key] == name]
            carried = (*(self._names[key] for key in keys), name_among(name, self._setup.tracers.gas_names))
            if gas_name := next((one for one in carried if one in self._gases), None):
                self._names |= {key: gas_name for key in keys if self._names[key] not in self._gases}

    def is_gas(self, name: str) -> bool:
        """Whether a gas of the case has exactly this name, and stands for itself."""
        return name in self._gases

    def is_particles(self, pollutant: str) -> bool:
        return bool(self._entries[pollutant].particles)

    def known(self, pollutant: str | None) -> str | None:
        """The speciation's name for a pollutant."""
        return pollutant if pollutant in self._gases else self._names.get(name_key(pollutant or ""))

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
        entry = self._entries[pollutant]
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
        return suggestion(pollutant, self._entries)

    def included_in(self, pollutant: str, present: set[str], depth: int = 0) -> list[str]:
        """The pollutants to subtract; one that the source lacks gives way to those that it includes."""
        names = [self.known(name) or name for name in self._entries[pollutant].minus]
        deeper = [name for name in names if name not in present and name in self._entries and depth < 5]
        return [name for name in names if name in present] + [
            inner for name in deeper for inner in self.included_in(name, present, depth + 1)
        ]

    def recipe(
        self,
        pollutant: str,
        sector: str,
        measure: Measure,
        stated: str | float | None = None,
        diameters: tuple[float, float] | None = None,
    ) -> Recipe:
        """`stated` is the file's own mass basis. An error is the end of a sentence about the variable."""
        entry = self._entries[pollutant]
        if pollutant in self._displaced:
            self._setup.notes.warn(
                f"{self._key}: {pollutant} becomes the case's own gas of that name, and not what the speciation "
                "makes of it. To emit that instead, rename the gas."
            )
        if entry.particles and measure == "particles":
            return self._counted_particles(pollutant, entry, sector, diameters or entry.diameters)
        if measure == "particles" or (measure == "mol" and not entry.gases):
            wanted = "a mass or moles" if entry.gases else "a mass"
            raise InputError(
                f"is in {measure}, but {pollutant} must be {wanted}. If the label is wrong, correct it with "
                "`units`. If it is right, convert the file, or give moles the attribute `molar_mass`."
            )
        if entry.particles:
            return self._weighed_particles(pollutant, entry, sector, stated, diameters or entry.diameters)
        if entry.mol_per_kg:
            if self._basis(pollutant, {pollutant: 1.0, "C": math.nan}, stated) == "C":
                raise InputError(f"is counted as carbon, but the split of {pollutant} is for its whole mass.")
            split = row_for(entry.mol_per_kg_by_sector, sector) or entry.mol_per_kg
            return Recipe(pollutant, self._gas_products(split, sector), 1.0)
        if measure == "mol":
            weight = entry.bases.get(pollutant) or next(iter(entry.bases.values()), None)
            return Recipe(
                pollutant if weight else f"{pollutant} (mol)",
                self._gas_products(entry.gases, sector),
                weight or 1.0,
            )
        if not entry.bases:
            raise InputError(
                f"is a mass, but {pollutant} has no molar mass. "
                + (
                    f"Set `chemistry.gases.{pollutant}.molar_mass`."
                    if pollutant in self._gases
                    else "Give it `bases` in the speciation."
                )
            )
        weight = entry.bases[self._basis(pollutant, entry.bases, stated)]
        return Recipe(
            pollutant, self._gas_products({gas: n / weight for gas, n in entry.gases.items()}, sector), 1.0
        )

    def _basis(self, pollutant: str, bases: dict[str, float], stated: str | float | None) -> str:
        """The case's word comes first, then the file's, the speciation's, and the pollutant's own name."""
        if isinstance(stated, float):
            stated = next((name for name, weight in bases.items() if abs(weight / stated - 1) < 0.01), None)
        asked, usual = (
            next((basis for name, basis in table.items() if self.known(name) == pollutant), None)
            for table in (self._settings.mass_basis, self.table.mass_basis)
        )
        asked, stated, usual = (_ALIASES.get(name or "", name) for name in (asked, stated, usual))
        if asked and stated and asked != stated:
            self._setup.notes.warn(
                f"{self._key}: {pollutant} is taken as {asked}, though its file says {stated}."
            )
        elif not asked and stated and usual and stated != usual:
            self._setup.notes.remark(
                f"{self._key}: {pollutant} is taken as {stated}, as its inventory has it, and not as the "
                f"speciation's {usual}."
            )
        basis = asked or stated or usual or pollutant
        if basis not in bases:
            said = (
                f"is counted as {basis}" if basis != pollutant else "does not say what its mass is counted as"
            )
            raise InputError(
                f"{said}. Inventories differ in this, so see its documentation, and give the source "
                + " or ".join(f"`mass_basis: {{{pollutant}: {name}}}`" for name in bases)
                + "."
            )
        return basis

    def _gas_products(self, moles: dict[str, float], sector: str) -> tuple[Product, ...]:
        tracers, settings = self._setup.tracers, self._settings
        sulfate = self.table.primary_sulfate if settings.primary_sulfate is None else settings.primary_sulfate
        names = {gas: self._carried(gas) for gas in moles}
        weights = {gas: self._weight(names[gas]) if len(moles) > 2 else 1.0 for gas in moles}
        whole = sum(moles[gas] * weights[gas] for gas in moles) or 1.0
        products = []
        for gas, name in names.items():
            amount, share = moles[gas], moles[gas] * weights[gas] / whole
            if name is None:
                if self.table.mechanism is None:
                    raise InputError(
                        f"becomes '{gas}', which is not a gas of this case. {suggestion(gas, tracers.gas_names)}"
                    )
                self.left_out[gas] = None
                continue
            if sulfate and (name == "SO2" or name == tracers.roles.get("sulfur_dioxide")):
                mass = sulfate * amount * tracers.species[tracers.row("sulfate") - 1].molar_mass
                number, binned = self._per_kg("sulfate", sector, {"sulfate": 1.0})
                products += particle_products({"sulfate": 1.0}, mass * number, mass * binned, share * sulfate)
                amount, share = amount * (1 - sulfate), share * (1 - sulfate)
            products.append(Product(name, share, moles=amount))
        return tuple(products)

    def _carried(self, gas: str) -> str | None:
        """The case's name for a gas of the table."""
        tracers = self._setup.tracers
        own = gas if gas in tracers.gas_names else tracers.roles.get(_ROLES.get(gas, ""))
        own = own or (name_among(gas, tracers.gas_names) if self.table.mechanism else None)
        return own if own in tracers.gas_names else None

    def _weight(self, gas: str | None) -> float:
        """For sharing a mixture's mass among its gases in the totals; a typical one where it is unknown."""
        tracers = self._setup.tracers
        weight = tracers.gases[tracers.gas(gas)].molar_mass if gas else math.nan
        return weight if weight > 0 else 0.06

    def _modes(self, material: str | None, sector: str) -> tuple[Mode, ...]:
        modes = row_for(self._sizes.materials.get(material or "", {}), sector)
        if modes is None:
            raise InputError(
                f"needs sizes for the material '{material}' in the sector '{sector}'. Name its `material` in "
                f"the speciation; the sizes have {', '.join(self._sizes.materials)}."
            )
        return modes

    def _per_kg(self, material: str | None, sector: str, shares: dict[str, float]) -> tuple[Array, Array]:
        key = self._modes(material, sector), self._setup.tracers.mixture_density(shares)
        if key not in self._binned:
            settings = self._settings
            self._binned[key] = binned_modes(
                self._setup.bins, *key, settings.diameter_scale, settings.mass_above
            )
        return self._binned[key]

    def _weighed_particles(
        self,
        pollutant: str,
        entry: Pollutant,
        sector: str,
        stated: str | float | None,
        size: tuple[float, float] | None,
    ) -> Recipe:
        matter = 1.0
        if entry.om_per_oc and self._basis(pollutant, {"C": 12.011e-3, "OM": math.nan}, stated) == "C":
            matter = self._settings.om_per_oc or entry.om_per_oc
        if size:
            number, mass = self._size_class(entry, sector, size)
            number, mass = number / (mass.sum() or 1), mass / (mass.sum() or 1)
        else:
            number, mass = self._per_kg(entry.material, sector, entry.particles)
        products = particle_products(entry.particles, matter * number, matter * mass, float(mass.sum()))
        return Recipe(pollutant, tuple(products), 1.0, matter)

    def _counted_particles(
        self, pollutant: str, entry: Pollutant, sector: str, size: tuple[float, float] | None
    ) -> Recipe:
        if size is None:
            raise InputError(
                "is a number of particles with no size. Give the file a diameter axis with bounds, or give "
                f"{pollutant} `diameters` in the speciation."
            )
        number, mass = self._size_class(entry, sector, size)
        return Recipe(pollutant, tuple(particle_products(entry.particles, number, mass)), float(mass.sum()))

    def _size_class(self, entry: Pollutant, sector: str, size: tuple[float, float]) -> tuple[Array, Array]:
        """Number and mass per particle of a class: even in log diameter, or shaped as its material's modes."""
        scale, bins = self._settings.diameter_scale, self._setup.bins
        modes = self._modes(entry.material, sector) if entry.material else ()

        def shape(diameter: Array) -> Array:
            spectrum = np.full(diameter.shape, 0.0 if modes else 1.0)
            for mode in modes:
                width = math.log(mode.sigma)
                count = mode.share / (mode.diameter**3 * math.exp(4.5 * width**2) * width)
                spectrum += count * np.exp(-0.5 * (np.log(diameter / scale / mode.diameter) / width) ** 2)
            return spectrum

        limits = [edge * scale for edge in size]
        whole = spectrum_integral(shape, limits)
        index, _, number, mass = binned_spectrum(
            bins, shape, self._setup.tracers.mixture_density(entry.particles), limits
        )
        if not whole > 0:
            raise InputError(f"has a size class that the modes of '{entry.material}' do not reach.")
        if (lost := 1 - number.sum() / whole) > 1e-6:
            self._setup.notes.warn(
                f"{self._key}: {lost:.1%} of the particles of {size[0] * 1e9:g} to {size[1] * 1e9:g} nm lie "
                "outside the size bins, and are left out."
            )
        return per_bin(bins, index, number) / (whole * scale**3), per_bin(bins, index, mass) / (
            whole * scale**3
        )

    def report(self) -> None:
        if self.left_out:
            self._setup.notes.warn(
                f"{self._key} ('{self._settings.name}'): the mechanism has no {', '.join(self.left_out)}, so "
                "none is emitted. `inert_gases` adds a gas that does not react, as in `{CH4: 16.04 g/mol}`."
            )
