"""Units as scientists write them: `cm-3 s-1`, `kg/m^2/s`, `µg m⁻³`, `ppb`, `degC`.

Common symbols are listed here because importing pint takes a second, a third of a box run. Pint is
asked for any other.
"""

import math
import re
from functools import cache
from typing import Any, NamedTuple

from rtm.core.constants import FREEZING_POINT
from rtm.core.errors import InputError


class Unit(NamedTuple):
    factor: float  # to SI
    powers: tuple[float, ...]  # of m, kg, s, K and mol
    offset: float = 0.0


def _unit(factor: float, m: int = 0, kg: int = 0, s: int = 0, kelvin: int = 0, mol: int = 0) -> Unit:
    return Unit(factor, (m, kg, s, kelvin, mol))


_PREFIXES = {"T": 1e12, "G": 1e9, "M": 1e6, "k": 1e3, "h": 1e2, "": 1.0, "d": 0.1, "c": 1e-2, "m": 1e-3}
_PREFIXES |= {"u": 1e-6, "n": 1e-9, "p": 1e-12}
_PREFIXED = {
    "m": _unit(1, m=1),
    "g": _unit(1e-3, kg=1),
    "s": _unit(1, s=1),
    "mol": _unit(1, mol=1),
    "Pa": _unit(1, m=-1, kg=1, s=-2),
    "bar": _unit(1e5, m=-1, kg=1, s=-2),
    "N": _unit(1, m=1, kg=1, s=-2),
    "J": _unit(1, m=2, kg=1, s=-2),
    "W": _unit(1, m=2, kg=1, s=-3),
    "L": _unit(1e-3, m=3),
}
_SPELLINGS = {
    "sec second seconds": _unit(1, s=1),
    "min mins minute minutes": _unit(60, s=1),
    "h hr hrs hour hours": _unit(3600, s=1),
    "d day days": _unit(86400, s=1),
    "yr year years a": _unit(365.25 * 86400, s=1),
    "K kelvin": _unit(1, kelvin=1),
    "mole moles mols": _unit(1, mol=1),
    "t tonne tonnes": _unit(1e3, kg=1),
    "kt": _unit(1e6, kg=1),
    "Mt": _unit(1e9, kg=1),
    "mb": _unit(100, m=-1, kg=1, s=-2),
    "atm": _unit(101325, m=-1, kg=1, s=-2),
    "cc": _unit(1e-6, m=3),
    "l litre litres liter liters": _unit(1e-3, m=3),
    "metre metres meter meters": _unit(1, m=1),
    "ft feet": _unit(0.3048, m=1),
    "microgram micrograms": _unit(1e-9, kg=1),
    "milligram milligrams": _unit(1e-6, kg=1),
    "DU": _unit(4.4615e-4, m=-2, mol=1),
    "1 # molec molecule molecules particle particles fraction": _unit(1),
    "% percent": _unit(1e-2),
    "ppm ppmv ppmV": _unit(1e-6),
    "ppb ppbv ppbV": _unit(1e-9),
    "ppt pptv pptV": _unit(1e-12),
    "deg degree degrees °": _unit(math.pi / 180),
}
_SYMBOLS = {
    prefix + symbol: unit._replace(factor=scale * unit.factor)
    for prefix, scale in _PREFIXES.items()
    for symbol, unit in _PREFIXED.items()
} | {name: unit for names, unit in _SPELLINGS.items() for name in names.split()}
# Symbols that mean the same in capitals. Not so MG, PG and MT (milli or mega, pico or peta, metric or mega),
# nor NM, which in UG/NM3 is a normal cubic metre.
_ANY_CASE = {
    name.lower(): _SYMBOLS[name]
    for name in " ".join(
        [*_SPELLINGS, "ng ug g kg Gg Tg um cm dm m km s pmol nmol umol mol kmol Pa hPa kPa mbar W"]
    ).split()
    if name not in ("Mt", "a")
}
_WORDS = {
    r"parts per million": "ppm", r"parts per billion": "ppb", r"parts per trillion": "ppt", r" per ": "/",
    r"cubic centimet(?:er|re)s?": "cm3", r"cubic met(?:er|re)s?": "m3", r"\b([num]g)(?=m\^?-3)": r"\1 ",
    r"(?-i:\bMG)(?=/M\^?3| M\^?-3)": "mg",
}  # fmt: skip
_CELSIUS = Unit(1.0, (0, 0, 0, 1, 0), FREEZING_POINT)
_FAHRENHEIT = Unit(5 / 9, (0, 0, 0, 1, 0), FREEZING_POINT - 160 / 9)
_TEMPERATURES = dict.fromkeys(
    ("degc", "°c", "c", "celsius", "degreec", "degreesc", "degreecelsius"), _CELSIUS
)
_TEMPERATURES |= dict.fromkeys(("degreescelsius", "degreescentigrade", "℃"), _CELSIUS)
_TEMPERATURES |= dict.fromkeys(("degf", "°f", "degreesfahrenheit"), _FAHRENHEIT)

_PLAIN = str.maketrans("⁻⁺⁰¹²³⁴⁵⁶⁷⁸⁹−–µμ·×\xa0\u202fº", "-+0123456789--uu    °")
_TERM = re.compile(r"([^\W\d]+|[1#%°])(?:\^?([+-]?\d+))?")
_QUANTITY = re.compile(r"([+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?)\s*(.*)", re.DOTALL)


@cache
def parse_unit(text: str) -> Unit:
    plain = text.translate(_PLAIN).replace("**", "^").strip()
    if temperature := _TEMPERATURES.get(re.sub(r"[ _]", "", plain.lower())):
        return temperature
    plain = re.sub(r"\^\s*[({]?\s*([+-]?\d+)[)}]?", r"^\1", plain)
    for words, symbols in _WORDS.items():
        plain = re.sub(words, symbols, plain, flags=re.I)
    factor, powers = 1.0, [0.0] * 5
    for position, group in enumerate(plain.split("/")):
        for term in re.findall(r"[^\s*.()]+", group):
            if not (match := _TERM.fullmatch(term)) or len(match[2] or "") > 3:
                raise InputError(f"'{text}' is not a unit that rtm can read; write it like 'kg m-2 s-1'.")
            unit = _SYMBOLS.get(match[1]) or _other_symbol(match[1], match[2] or "", text)
            exponent = int(match[2] or 1) * (-1 if position else 1)
            if abs(exponent) > 9:
                raise InputError(f"'{text}' is not a unit that rtm can read: an exponent is too large.")
            factor *= unit.factor**exponent
            powers = [total + power * exponent for total, power in zip(powers, unit.powers, strict=True)]
    return Unit(float(f"{factor:.15g}"), tuple(powers))


def same_kind(unit: str, other: str) -> bool:
    return parse_unit(unit).powers == parse_unit(other).powers


def differs(unit: str, other: str) -> bool:
    """Whether two spellings mean different units. One that cannot be read is no evidence."""
    try:
        return bool(unit and other) and parse_unit(unit) != parse_unit(other)
    except InputError:
        return False


def convert(values: Any, unit: str, target: str) -> Any:
    """Numbers or an array, from `unit` to `target`."""
    if not same_kind(unit, target):
        raise InputError(f"'{unit}' is the wrong kind of unit here; give one like '{target}'.")
    given, wanted = parse_unit(unit), parse_unit(target)
    return values * (given.factor / wanted.factor) + (given.offset - wanted.offset) / wanted.factor


def split_quantity(text: str) -> tuple[float, str]:
    """The number and the unit of `15 min`."""
    match = _QUANTITY.fullmatch(text.translate(_PLAIN).strip())
    if not match or re.match(r"[,.\d]", match[2]) and not match[2].startswith("1/"):
        raise InputError(f"'{text}' is not a number with a unit, such as '1.5 h' (with a decimal point).")
    if not math.isfinite(float(match[1])):
        raise InputError(f"'{text}' is too large a number.")
    return float(match[1]), match[2]


def _other_symbol(symbol: str, exponent: str, text: str) -> Unit:
    if symbol.lower() in ("ton", "tons"):
        raise InputError(f"'{text}' does not say which ton; write 'tonne', 'short_ton' or 'long_ton'.")
    if symbol in ("MG", "PG", "MT", "mt"):
        raise InputError(
            f"'{symbol}' in '{text}' can be read in two ways; write mg or Mg, pg or Pg, t or Mt."
        )
    molar = symbol.endswith("M") and not text.isupper() and exponent.lstrip("-") in ("", "1")
    return _ANY_CASE[symbol.lower()] if symbol.lower() in _ANY_CASE and not molar else _ask_pint(symbol, text)


def _ask_pint(symbol: str, text: str) -> Unit:
    import pint

    try:
        base = _registry().Quantity(1.0, symbol).to_base_units()
    except (pint.PintError, ValueError, AttributeError, TypeError):
        raise InputError(f"'{symbol}' in '{text}' is not a known unit.") from None
    dimensions = dict(base.dimensionality)
    names = ("[length]", "[mass]", "[time]", "[temperature]", "[substance]")
    if set(dimensions) - set(names) or "[temperature]" in dimensions:
        raise InputError(f"'{symbol}' in '{text}' is not a unit that rtm uses.")
    return Unit(float(base.magnitude), tuple(dimensions.get(name, 0) for name in names))


@cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry()
