"""What one unit of a pollutant becomes in the model: gases, and particles in bins."""

import math
from dataclasses import dataclass

import numpy as np

from rtm.compute.arrays import Array
from rtm.config.emission_tables import Mode, Pollutant, Sizes, Speciation, load_table
from rtm.config.emissions import SourceSettings
from rtm.core.errors import InputError, suggestion
from rtm.inputs.emissions.pollutants import DEFAULT_SPECIATION, Pollutants
from rtm.inputs.emissions.rate_units import Measure
from rtm.inputs.emissions.sectors import row_for
from rtm.processes.setup import Setup
from rtm.processes.surface.emissions_sizes import (
    binned_modes,
    binned_spectrum,
    particle_products,
    per_bin,
    spectrum_integral,
)
from rtm.processes.surface.emissions_streams import Product

DEFAULT_SIZES = "stier-2005"
SPECIATIONS = {"wrfchemi": "wrfchem-saprc99", "IOAPI": "cmaq-saprc99", "TNO": "tno-saprc99"}  # by format
_ALIASES = {"OC": "C", "carbon": "C"}


@dataclass(frozen=True)
class Recipe:
    pollutant: str
    products: tuple[Product, ...]
    reported: float  # kg per unit, as the totals count it
    particle_mass: float = 0.0  # kg per unit, for subtracting it from a class that includes it


class Speciator:
    """One source's speciation and sizes, applied to the case's gases and bins."""

    def __init__(self, setup: Setup, settings: SourceSettings, key: str) -> None:
        self._setup, self._settings, self._key = setup, settings, key
        self.table = load_table(
            Speciation, "speciation", settings.speciation or DEFAULT_SPECIATION, f"{key}.speciation"
        )
        self._sizes = load_table(Sizes, "sizes", settings.sizes or DEFAULT_SIZES, f"{key}.sizes")
        self.pollutants = Pollutants(setup, self.table, key)
        self._binned: dict[tuple[object, ...], tuple[Array, Array]] = {}
        self.left_out: dict[str, None] = {}  # gases that the mechanism lacks

    def recipe(
        self,
        pollutant: str,
        sector: str,
        measure: Measure,
        stated: str | float | None = None,
        diameters: tuple[float, float] | None = None,
    ) -> Recipe:
        """`stated` is the file's own mass basis. An error is the end of a sentence about the variable."""
        entry = self.pollutants.entries[pollutant]
        if pollutant in self.pollutants.displaced:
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
                    if self.pollutants.is_gas(pollutant)
                    else "Give it `bases` in the speciation."
                )
            )
        weight = entry.bases[self._basis(pollutant, entry.bases, stated)]
        if isinstance(stated, float) and all(abs(one / stated - 1) >= 0.01 for one in entry.bases.values()):
            self._setup.notes.warn(
                f"{self._key}: {pollutant} is taken to weigh {weight * 1e3:g} g/mol, though its file says "
                f"{stated * 1e3:g}. `bases` in the speciation can give it that weight."
            )
        return Recipe(
            pollutant, self._gas_products({gas: n / weight for gas, n in entry.gases.items()}, sector), 1.0
        )

    def _basis(self, pollutant: str, bases: dict[str, float], stated: str | float | None) -> str:
        """The case's word comes first, then the file's, the speciation's, and the pollutant's own name."""
        if isinstance(stated, float):
            stated = next((name for name, weight in bases.items() if abs(weight / stated - 1) < 0.01), None)
        asked, usual = (
            next((basis for name, basis in table.items() if self.pollutants.known(name) == pollutant), None)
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
            choices = " or ".join(f"`mass_basis: {{{pollutant}: {name}}}`" for name in bases)
            raise InputError(
                f"is counted as {basis}, which is not among its `bases` in the speciation. Add it there, or if "
                f"that is not what it is counted as, give the source {choices}."
                if basis != pollutant
                else "does not say what its mass is counted as, and inventories differ. See its documentation, "
                f"and give the source {choices}."
            )
        return basis

    def _gas_products(self, moles: dict[str, float], sector: str) -> tuple[Product, ...]:
        tracers, settings = self._setup.tracers, self._settings
        sulfate = self.table.primary_sulfate if settings.primary_sulfate is None else settings.primary_sulfate
        names = {gas: self.pollutants.carried(gas) for gas in moles}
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
            if self._setup.grid and not tracers.gases[tracers.gas(name)].transported:
                self._setup.notes.warn(
                    f"{self._key}: emits {name}, which in this mechanism is a radical or a counter. If the files "
                    "mean something else by that name, say what with `variables`, or leave it out with `ignore`."
                )
            if sulfate and (name == "SO2" or name == tracers.roles.get("sulfur_dioxide")):
                mass = sulfate * amount * tracers.species[tracers.row("sulfate") - 1].molar_mass
                number, binned = self._per_kg("sulfate", sector, {"sulfate": 1.0})
                products += particle_products({"sulfate": 1.0}, mass * number, mass * binned, share * sulfate)
                amount, share = amount * (1 - sulfate), share * (1 - sulfate)
            products.append(Product(name, share, moles=amount))
        return tuple(products)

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
