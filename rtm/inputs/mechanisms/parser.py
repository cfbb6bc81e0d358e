"""Parses rate expressions and the two sides of a reaction. Nothing here runs the user's text."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass, field

from rtm.inputs.mechanisms.rates import Laws, Rate, RateError
from rtm.inputs.mechanisms.scanner import NAME, NUMBER, Scanner, to_number

# In `0.5D3O2` the D starts a name: an exponent has a sign, or stands apart from the name.
_COEFFICIENT = r"(?:\d+\.?\d*|\.\d+)(?:[eE][-+]\d+|[eEdD][-+]?\d+(?=\s+[A-Za-z]|\s*\*))?"
_FORTRAN_KIND = r"_\w+"  # as in 1.0_dp
LARGEST_COEFFICIENT = 1e30

Lookup = Callable[[str], Rate | None]


@dataclass(frozen=True)
class Vocabulary:
    """What the names in an expression mean. A lookup gives None for a name that it does not know."""

    laws: Laws
    variable: Lookup
    indexed: dict[str, Lookup] = field(default_factory=dict)  # J(NO2) and the like, upper case


def parse_rate(scanner: Scanner, vocabulary: Vocabulary) -> Rate:
    """Read one expression, with + - * / ** ^, brackets and functions, and stop after it."""
    start = scanner.position
    try:
        return _sum(scanner, vocabulary)
    except RateError as error:
        scanner.fail(str(error), start)
    except RecursionError:
        scanner.fail("this rate is nested too deeply, or is defined by itself.", start)


def _sum(scanner: Scanner, vocabulary: Vocabulary) -> Rate:
    rate = _product(scanner, vocabulary)
    while sign := scanner.take(r"[-+]"):
        term = _product(scanner, vocabulary)
        rate = rate + term if sign == "+" else rate - term
    return rate


def _product(scanner: Scanner, vocabulary: Vocabulary) -> Rate:
    rate = _power(scanner, vocabulary)
    while sign := scanner.take(r"[*/]"):
        factor = _power(scanner, vocabulary)
        rate = rate * factor if sign == "*" else rate / factor
    return rate


def _power(scanner: Scanner, vocabulary: Vocabulary) -> Rate:
    if sign := scanner.take(r"[-+]"):
        rate = _power(scanner, vocabulary)
        return rate if sign == "+" else -rate
    base = _operand(scanner, vocabulary)
    return base ** _power(scanner, vocabulary) if scanner.take(r"\*\*|\^") else base


def _operand(scanner: Scanner, vocabulary: Vocabulary) -> Rate:
    if number := scanner.take(NUMBER):
        scanner.take(_FORTRAN_KIND)
        return Rate.of(to_number(number))
    if scanner.take(r"\("):
        rate = _sum(scanner, vocabulary)
        scanner.expect(r"\)", "')'")
        return rate
    start = scanner.position
    name = scanner.expect(NAME, "a number, a name or '('")
    if not scanner.take(r"[(\[]"):
        return vocabulary.variable(name) or scanner.fail(f"the name {name} is not known.", start)
    if lookup := vocabulary.indexed.get(name.upper()):
        key = scanner.expect(r"\w+", "a name")
        scanner.expect(r"[)\]]", "')'")
        return lookup(key) or scanner.fail(f"{key}, in {name}({key}), is not known.", start)
    law = vocabulary.laws.get(name.upper())
    if law is None:
        known = ", ".join(sorted([*vocabulary.laws, *vocabulary.indexed]))
        scanner.fail(f"the function {name} is not known. Write it out, or use {known}.", start)
    arguments = [_sum(scanner, vocabulary)]
    while scanner.take(","):
        arguments.append(_sum(scanner, vocabulary))
    scanner.expect(r"\)", "',' or ')'")
    try:
        return law(*arguments)
    except TypeError:
        wanted = ", ".join(inspect.signature(law).parameters)
        scanner.fail(f"{name} takes ({wanted}), but is given {len(arguments)} values.", start)


def parse_side(
    scanner: Scanner, species: Callable[[str], str | None], name_pattern: str = NAME
) -> dict[str, float]:
    """Read `A + 2 B - 0.5*C`, which may be empty. `species` gives a name's declared spelling."""
    amounts: dict[str, float] = {}
    sign = scanner.take(r"\+|-(?!>)")
    while sign or (not amounts and scanner.peek(r"[\w.]")):
        amount = to_number(scanner.take(_COEFFICIENT) or "1")
        if amount > LARGEST_COEFFICIENT:
            scanner.fail(f"the coefficient {amount:g} is too large.")
        scanner.take(r"\*")
        start = scanner.position
        written = scanner.expect(name_pattern, "a species")
        name = species(written) or scanner.fail(f"the species {written} is not declared.", start)
        amounts[name] = amounts.get(name, 0.0) + (-amount if sign == "-" else amount)
        sign = scanner.take(r"\+|-(?!>)")
    return amounts
