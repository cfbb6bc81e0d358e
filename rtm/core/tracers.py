"""What the model carries: gases, particle species and source tags, and where each sits in the state."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from rtm.compute.arrays import Array, padded
from rtm.core.errors import InputError, suggestion
from rtm.core.vapours import Vapour

GAS_PADDING = 8
NUMBER = 0  # the row of particle number; species follow, then tags

# The rows of the species that every case has.
SULFATE, AMMONIUM, NITRATE, SODIUM, CHLORIDE, CRUSTAL, EC, POA = range(1, 9)

# What other processes may need from a mechanism, whatever its names.
ROLES = (
    *("sulfuric_acid", "sulfur_dioxide", "ammonia", "nitric_acid", "hydrochloric_acid", "n2o5"),
    *("hydrogen_peroxide", "ozone", "hydroxyl", "nitrate_radical", "nitric_oxide", "isoprene", "terpene"),
    "low_volatility_vapour",
    # Counters of the amount reacted, from which secondary organics form.
    *("alkane_reacted", "isoprene_reacted", "terpene_reacted", "sesquiterpene_reacted"),
    *("toluene_high_nox", "toluene_low_nox", "xylene_high_nox", "xylene_low_nox"),
    *("benzene_high_nox", "benzene_low_nox"),
)


@dataclass(frozen=True)
class Gas:
    name: str
    molar_mass: float  # kg mol-1; NaN where a user's mechanism does not say
    transported: bool = True  # false for radicals that live for seconds, and for counters
    henry: float = 0.0  # M atm-1 at 298 K, physical
    henry_slope: float = 0.0  # K, B in exp(B (1/T - 1/298))
    effective_henry: float = 0.0  # M atm-1 near neutral pH (Wesely's H*); 0 means no deposition
    reactivity: float = 0.0  # Wesely's f0
    diffusivity_ratio: float = 1.0  # diffusivity of water vapour over that of the gas


@dataclass(frozen=True)
class Species:
    """A dry component of particles."""

    name: str
    molar_mass: float  # kg mol-1
    density: float  # kg m-3
    kappa: float  # hygroscopicity (Petters and Kreidenweis 2007)
    organic: bool = False
    vapour: str | None = None  # the gas that a secondary organic condenses from
    saturation: float = 0.0  # kg m-3 of that gas over the pure liquid, at `reference_temperature`
    reference_temperature: float = 298.0  # K
    enthalpy: float = 0.0  # J mol-1, of vaporisation
    part_of: str | None = None  # the species in whose output and budget this row is counted

    @property
    def output_name(self) -> str:
        return self.part_of or self.name

    @property
    def volatility(self) -> tuple[float, float, float]:
        return self.saturation, self.reference_temperature, self.enthalpy


# Densities as in CMAQ, WRF-Chem and PartMC. An ion takes the kappa of its usual salt.
BASE_SPECIES = (
    Species("sulfate", 96.06e-3, 1800.0, 0.61),
    Species("ammonium", 18.04e-3, 1800.0, 0.61),
    Species("nitrate", 62.00e-3, 1800.0, 0.67),
    Species("sodium", 22.99e-3, 2200.0, 1.28),
    Species("chloride", 35.45e-3, 2200.0, 1.28),
    Species("crustal", 100e-3, 2600.0, 0.068),
    Species("ec", 12.01e-3, 1800.0, 0.0),
    Species("poa", 220e-3, 1400.0, 0.1, organic=True),
)

# Gases that the aerosol needs, for a mechanism that lacks them. Wesely (1989); Sander (2015).
AEROSOL_GASES = {
    "sulfuric_acid": Gas("SULF", 98.08e-3, True, 1e11, 0.0, 1e14, 0.0, 2.3),
    "ammonia": Gas("NH3", 17.03e-3, True, 58.0, 4100.0, 2e4, 0.0, 0.97),
    "nitric_acid": Gas("HNO3", 63.01e-3, True, 2.1e5, 8700.0, 1e14, 0.0, 1.9),
    "hydrochloric_acid": Gas("HCL", 36.46e-3, True, 1.1, 2300.0, 2e13, 0.0, 1.4),
}


@dataclass(frozen=True)
class Tracers:
    gases: tuple[Gas, ...]
    species: tuple[Species, ...] = BASE_SPECIES
    tags: tuple[str, ...] = ()  # if any: "nucleation", "initial", "boundary", then the emission sources
    roles: Mapping[str, str] = field(default_factory=dict)  # a name of ROLES -> a gas's name
    fixed_density: float | None = None  # kg m-3 for every species, if the case says so
    own_vapours: tuple[Vapour, ...] = ()  # those that the case declares

    @property
    def gas_stride(self) -> int:
        return padded(len(self.gases), GAS_PADDING)

    @property
    def first_tag(self) -> int:
        """The row after the last mass."""
        return 1 + len(self.species)

    @property
    def rows(self) -> int:
        return self.first_tag + len(self.tags)

    @cached_property
    def gas_names(self) -> tuple[str, ...]:
        return tuple(gas.name for gas in self.gases)

    @cached_property
    def species_names(self) -> tuple[str, ...]:
        return tuple(species.name for species in self.species)

    @cached_property
    def densities(self) -> Array:
        """Dry density [kg m-3] of each species; species s is row s + 1."""
        return np.array([self.fixed_density or species.density for species in self.species])

    @cached_property
    def vapours(self) -> tuple[Vapour, ...]:
        """The gases that nuclei can be made of: the acid, ammonia, the low-volatility organic, and the case's own."""
        inorganic = (
            self._inorganic("sulfuric_acid", SULFATE),
            self._inorganic("ammonia", AMMONIUM, "ammonia_uptake"),
        )
        return (*inorganic, *self._organic(True, "condensation"), *self.own_vapours)

    @cached_property
    def volatiles(self) -> tuple[Vapour, ...]:
        """The other gases that reach the particles: two acids, and the semi-volatile organics."""
        acids = ("nitric_acid", NITRATE), ("hydrochloric_acid", CHLORIDE)
        return (
            *(self._inorganic(*acid, "partitioning") for acid in acids),
            *self._organic(False, "partitioning"),
        )

    def _inorganic(self, role: str, row: int, process: str = "condensation") -> Vapour:
        ion = self.species[row - 1]
        return Vapour(self.roles[role], ion.name, AEROSOL_GASES[role].molar_mass, ion.molar_mass, process)

    def _organic(self, low_volatility: bool, process: str) -> list[Vapour]:
        return [
            Vapour(one.vapour, one.name, one.molar_mass, one.molar_mass, process, *one.volatility)
            for one in self.species
            if one.vapour and (one.vapour == self.roles.get("low_volatility_vapour")) == low_volatility
        ]

    def gas(self, name: str) -> int:
        return _index(name, self.gas_names, "a gas of this case")

    def role(self, role: str) -> int:
        """The index of the gas with that role, or -1 if the mechanism has none."""
        if role not in ROLES:
            raise KeyError(role)
        return self.gas(self.roles[role]) if role in self.roles else -1

    def vapour(self, name: str) -> int:
        """The place among `vapours` of the gas with that name or role, or -1."""
        gases, gas = [vapour.gas for vapour in self.vapours], self.roles.get(name, name)
        return gases.index(gas) if gas in gases else -1

    def row(self, species: str) -> int:
        return 1 + _index(species, self.species_names, "a particle species of this case")

    def tag_row(self, tag: str) -> int:
        """The row of a tag, or -1 when tags are off."""
        return self.first_tag + _index(tag, self.tags, "a source tag") if self.tags else -1

    def mixture_density(self, mass_shares: Mapping[str, float]) -> float:
        volume = sum(share / self.densities[self.row(name) - 1] for name, share in mass_shares.items())
        return float(sum(mass_shares.values()) / volume)


def _index(name: str, names: tuple[str, ...], what: str) -> int:
    if name not in names:
        raise InputError(f"'{name}' is not {what}. {suggestion(name, names)}")
    return names.index(name)
