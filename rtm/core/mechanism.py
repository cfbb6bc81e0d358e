"""A chemical mechanism: its gases, its reactions, and the parts that they play in the rest of the model."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

from rtm.core.expression import Expression
from rtm.core.tracers import Gas

SUN = "SUN"  # KPP's sunlight, from 0 to 1; it is handled like a photolysis rate
OXIDANTS = {"oh": "hydroxyl", "o3": "ozone", "no3": "nitrate_radical"}  # a suffix -> the oxidant's role


@dataclass(frozen=True)
class Reaction:
    """It runs at rate x the photolysis rates in `light` x the concentrations of `reactants`."""

    label: str
    reactants: tuple[str, ...]  # once per molecule, fixed gases included
    products: Mapping[str, float]
    rate: Expression  # in molecules, cm3 and s
    light: tuple[str, ...] = ()
    source: str = ""  # where it is written, for messages

    def net_change(self) -> dict[str, float]:
        change = dict(self.products)
        for name in self.reactants:
            change[name] = change.get(name, 0.0) - 1.0
        return {name: amount for name, amount in change.items() if amount}


@dataclass(frozen=True)
class Mechanism:
    name: str
    gases: tuple[Gas, ...]
    reactions: tuple[Reaction, ...]
    fixed: Mapping[str, float] = field(default_factory=dict)  # mol per mol of dry air; M and H2O are not here
    roles: Mapping[str, str] = field(default_factory=dict)  # a name of tracers.ROLES -> a gas's name
    spectra: Mapping[str, Mapping[str, float]] = field(default_factory=dict)  # rate -> spectrum -> weight
    lumps: Mapping[str, tuple[str, ...]] = field(default_factory=dict)  # a gas that is the sum of these
    warnings: tuple[str, ...] = ()  # what was assumed in reading it; the chemistry passes these on
    family: str | None = None  # saprc, carbon-bond, racm, mozart, geos-chem or mcm, told by its gases' names

    @cached_property
    def gas_names(self) -> tuple[str, ...]:
        return tuple(gas.name for gas in self.gases)

    @cached_property
    def photolysis_names(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(name for reaction in self.reactions for name in reaction.light))

    def counts(self, role: str) -> bool:
        """Whether `with_products` can form anything from this role."""
        return any(self._amounts_reacted(role))

    def with_products(self, gases: Iterable[Gas], yields: Mapping[str, Mapping[str, float]]) -> "Mechanism":
        """Add the gases that it lacks, with `yields[role][gas]` moles formed for each mole that the role counts.

        The role's gas is a counter, which is produced, or else the precursor itself, which is used up.
        A role may end in _oh, _o3 or _no3 to count only the reactions with that oxidant.
        """
        gases = tuple(gas for gas in gases if gas.name not in self.gas_names)
        products = [dict(reaction.products) for reaction in self.reactions]
        for role, shares in yields.items():
            for formed, amount in zip(products, self._amounts_reacted(role), strict=True):
                for name, share in shares.items() if amount else ():
                    formed[name] = formed.get(name, 0.0) + amount * share
        warnings = self.warnings
        if idle := [role for role in yields if not self.counts(role)]:
            warnings += (
                f"{self.name} does not count {', '.join(idle)}, so no organic aerosol forms from these. "
                "`chemistry.roles` can name the counter or the precursor.",
            )
        reactions = (replace(old, products=new) for old, new in zip(self.reactions, products, strict=True))
        return replace(self, gases=self.gases + gases, reactions=tuple(reactions), warnings=warnings)

    def _amounts_reacted(self, role: str) -> list[float]:
        """What each reaction adds to the role's count."""
        stem, _, suffix = role.rpartition("_")
        name = self.roles.get(stem if suffix in OXIDANTS else role, "")
        sign = -1.0 if any(name in reaction.reactants for reaction in self.reactions) else 1.0
        return [
            max(sign * (reaction.products.get(name, 0.0) - reaction.reactants.count(name)), 0.0)
            if suffix not in OXIDANTS or self.roles.get(OXIDANTS[suffix]) in reaction.reactants
            else 0.0
            for reaction in self.reactions
        ]
