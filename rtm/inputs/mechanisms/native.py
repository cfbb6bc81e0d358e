"""Reads rtm's own mechanism format, from a YAML file or from the case itself."""

import re
from collections.abc import Collection

from rtm.config.chemistry import MechanismSettings
from rtm.core.errors import InputError, Problems, suggestion
from rtm.core.expression import AIR, TEMPERATURE, WATER
from rtm.core.mechanism import Reaction
from rtm.inputs.mechanisms.listing import Listing
from rtm.inputs.mechanisms.parser import Lookup, Vocabulary, parse_rate, parse_side
from rtm.inputs.mechanisms.rates import OWN_LAWS, Factor, Rate
from rtm.inputs.mechanisms.scanner import NAME, Scanner


def read_native(
    settings: MechanismSettings, source: str, base: Listing | None, declared: Collection[str]
) -> Listing:
    """`base` is the mechanism that it extends, which is changed. `declared` gases need not be listed."""
    listing = base or Listing("the mechanism", is_foreign=False)
    base_name = listing.name
    listing.name = settings.name or (f"{base_name} as extended" if base else base_name)
    listing.roles |= settings.roles
    _add_gases(listing, settings, source)

    def is_gas(name: str) -> bool:
        return name in listing.gases or name in declared

    def species(name: str) -> str | None:
        return name if is_gas(name) or name in listing.fixed else None

    def variable(name: str) -> Rate | None:
        if is_gas(name):
            return Rate.of(Factor(name, is_light=False))
        return Rate.of(name) if name in listing.fixed or name == TEMPERATURE else None

    indexed: dict[str, Lookup] = {"J": lambda name: Rate.of(Factor(name, True)), "K": listing.rates.get}
    vocabulary = Vocabulary(OWN_LAWS, variable, indexed)
    inherited = {reaction.label: reaction for reaction in listing.reactions}
    listing.reactions = [old for old in listing.reactions if old.label not in settings.reactions]
    problems = Problems()
    for label, text in settings.reactions.items():
        scanner = Scanner(f"{source}: reactions.{label}", (text or "").replace("\n", " "))
        with problems.collect():
            if text is None:
                if label not in inherited:
                    hint = suggestion(label, inherited) if base else "Write it as `A + B -> C ; rate`."
                    scanner.fail(f"is empty, and there is no such reaction to remove. {hint}")
                continue
            left = parse_side(scanner, species)
            scanner.expect("->", "'+' or '->'")
            right = parse_side(scanner, species)
            scanner.expect(";", "'+', or ';' and the rate")
            rate = parse_rate(scanner, vocabulary)
            scanner.expect_end()
            if label in inherited:
                _check_replacement(inherited[label], left, scanner.source, base_name)
            listing.add(label, scanner.source, left, right, rate)
    problems.raise_if_any()
    return listing


def _add_gases(listing: Listing, settings: MechanismSettings, source: str) -> None:
    listing.fixed = {AIR: None, WATER: None, **listing.fixed, **settings.fixed}
    for name, gas in settings.gases.items():
        listing.gases.setdefault(name, {}).update(gas.model_dump(exclude_none=True) if gas else {})
    problems = Problems()
    for name in [*settings.gases, *settings.fixed]:
        if not re.fullmatch(NAME, name) or name in (AIR, WATER, TEMPERATURE):
            problems.add(f"{source}: '{name}' cannot name a gas. Use letters, digits and _; not M, H2O or T.")
        elif name in listing.gases and name in listing.fixed:
            inherited = f", counting those of {settings.extends}" if settings.extends else ""
            problems.add(f"{source}: {name} is under both `gases` and `fixed`{inherited}.")
    problems.raise_if_any()


def _check_replacement(old: Reaction, reactants: dict[str, float], where: str, base_name: str) -> None:
    """A label that is used again by chance must not take an unrelated reaction away."""
    catalysts = set(old.reactants) - set(old.net_change())
    if not set(old.reactants) - catalysts <= set(reactants) <= set(old.reactants):
        raise InputError(
            f"{where}: in {base_name}, this label is the reaction of {' + '.join(old.reactants)}. "
            "Choose another label to add a reaction, or keep these reactants to replace that one."
        )
