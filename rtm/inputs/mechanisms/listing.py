"""What every reader gives: a mechanism as its file states it, before the case completes it."""

from dataclasses import dataclass, field, replace
from typing import Any

from rtm.core.errors import InputError
from rtm.core.expression import Expression, Operation
from rtm.core.mechanism import Reaction
from rtm.inputs.mechanisms.rates import Factor, Rate

HIGHEST_ORDER = 6
LEAST_LUMP = 3  # members
DEEPEST, LARGEST = 200, 20_000  # levels and operations of one rate


@dataclass
class Listing:
    name: str
    gases: dict[str, dict[str, Any]] = field(default_factory=dict)  # stated fields of Gas
    fixed: dict[str, float | None] = field(default_factory=dict)  # mol per mol, if stated
    reactions: list[Reaction] = field(default_factory=list)
    roles: dict[str, str] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    lumps: dict[str, tuple[str, ...]] = field(default_factory=dict)
    rates: dict[str, Rate] = field(default_factory=dict)  # by label
    is_foreign: bool = True  # its format has no place for roles or solubilities
    is_shipped: bool = False  # or extends one that is, so the manual says which roles it leaves unfilled

    def add(
        self, label: str, where: str, left: dict[str, float], right: dict[str, float], rate: Rate
    ) -> None:
        """Add the reaction left -> right, once for each term of its rate."""
        for name, amount in left.items():
            if not (amount.is_integer() and 0 < amount <= HIGHEST_ORDER):
                raise InputError(f"{where}: the reactant {name} needs a small whole coefficient.")
        reactants = tuple(name for name, amount in left.items() for _ in range(int(amount)))
        self.rates[label] = rate
        for factors, constant in rate.terms.items():
            if not _is_manageable(constant):
                raise InputError(f"{where}: this rate is too long, or is nested too deeply.")
            light = tuple(factor.name for factor in factors if factor.is_light)
            catalysts = tuple(factor.name for factor in factors if not factor.is_light)
            products = dict(right)
            for name in catalysts:
                products[name] = products.get(name, 0.0) + 1.0
            self.reactions.append(Reaction(label, reactants + catalysts, products, constant, light, where))

    def lump(self, name: str, rate: Rate) -> Rate:
        """Make a long sum of gases, such as the MCM's RO2, a gas of its own. Other rates pass through.

        Otherwise each reaction that uses the sum would become one for each of its members.
        """
        members = [
            factors[0].name
            for factors, weight in rate.terms.items()
            if len(factors) == 1 and not factors[0].is_light and weight == 1.0
        ]
        if not LEAST_LUMP <= len(members) == len(rate.terms) or name in self.gases:
            return rate
        self.lumps[name] = tuple(members)
        self.gases[name] = {"transported": False}
        return Rate.of(Factor(name, is_light=False))

    def keep_lumps_in_step(self) -> None:
        """Let each reaction change a lump by as much as it changes its members."""
        for name, listed in self.lumps.items():
            members = set(listed)
            for index, reaction in enumerate(self.reactions):
                if change := sum(amount for gas, amount in reaction.net_change().items() if gas in members):
                    products = {**reaction.products, name: reaction.products.get(name, 0.0) + change}
                    self.reactions[index] = replace(reaction, products=products)


def _is_manageable(expression: Expression) -> bool:
    level, size = [expression], 0
    for _ in range(DEEPEST):
        level = [
            operand for part in level if isinstance(part, Operation) for operand in (part.left, part.right)
        ]
        size += len(level)
        if not level or size > LARGEST:
            break
    return not level
