"""Units of emission rates, as inventories spell them. Whole symbols are matched, never parts."""

import calendar
import math
import re
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Literal

from rtm.core.constants import AVOGADRO

Measure = Literal["kg", "mol", "particles"]


def _spellings(table: dict[str, float]) -> dict[str, float]:
    return {name: size for names, size in table.items() for name in names.split()}


# fmt: off
_AMOUNTS: dict[Measure, dict[str, float]] = {
    "kg": _spellings({
        "ng": 1e-12, "ug µg μg microgram": 1e-9, "mg": 1e-6, "g gram gm": 1e-3, "kg kilogram": 1,
        "Mg t tonne metric_ton megagram": 1e3, "Gg gg kt kilotonne": 1e6, "Tg tg Mt": 1e9, "Pg Gt": 1e12,
        "lb pound": 0.45359237, "short_ton": 907.18474,
    }),
    "mol": _spellings({
        "nmol": 1e-9, "umol µmol μmol": 1e-6, "mmol": 1e-3, "mol mole": 1, "kmol": 1e3,
        "molecule molec": 1 / AVOGADRO,
    }),
    "particles": _spellings({"particle number #": 1}),
}
_LENGTHS = _spellings({"cm": 0.01, "m meter metre": 1, "km": 1e3})
_AREAS = {"ha": 1e4}
_TIMES = _spellings({"s sec second": 1, "min minute": 60, "h hr hour": 3600, "d day": 86400})
# fmt: on
_PERIODS = {"yr": "year", "year": "year", "y": "year", "a": "year", "annum": "year"} | {
    "month": "month",
    "mon": "month",
}
_NOTHING = ("cell", "gridcell", "gridbox", "grid")
_BASES = "NO2|SO2|SO4|NH3|NO|OM|OC|CO|CH4|N|S|C"
_WITH_BASIS = re.compile(
    rf"\b((?i:[kmgtpun]?g|k?t|tonnes?))(?:[ _-]| as | of )?(?:\(({_BASES})\)|({_BASES})(?![\w-]))"
)
_TON = re.compile(r"\b(k?)tons?\b", re.I)
_FACTOR = re.compile(r"\s*(/|per\s)?\s*([^\W\d]+|#|1(?!\d))(?:\^|\*\*)?\(?([+-]?\d)?\)?[\s.*·]*")


@dataclass(frozen=True)
class RateUnit:
    """An amount per time, for a whole cell or point, or per square metre."""

    measure: Measure
    scale: float
    per_area: bool
    period: str | None = None  # "month" or "year", whose length depends on the date
    basis: str | None = None  # what the mass is counted as, where the unit says so

    def equals(self, other: "RateUnit") -> bool:
        """Whether the two are spellings of one unit, whatever they count the mass as."""
        alike = (self.measure, self.per_area, self.period) == (other.measure, other.per_area, other.period)
        return alike and math.isclose(self.scale, other.scale)

    def per_second(self, time: float) -> float:
        """The factor to SI at a POSIX time: a month's or year's amount is spread over that one."""
        if self.period is None:
            return self.scale
        date = datetime.fromtimestamp(time, UTC)
        if self.period == "month":
            return self.scale / (86400 * calendar.monthrange(date.year, date.month)[1])
        return self.scale / (86400 * (365 + calendar.isleap(date.year)))


def _factors(text: str, sticky: bool) -> list[tuple[str, int]]:
    """A `sticky` slash divides by all that follows it, and any other by the next symbol alone."""
    text = text.translate(str.maketrans("⁻¹²³−", "-123-"))
    if grouped := re.fullmatch(r"(.*)/\s*\(([^()/]*)\)", text):  # kg/(m2 s)
        return _factors(grouped[1], sticky) + [(name, -power) for name, power in _factors(grouped[2], sticky)]
    factors, position, divided = [], 0, False
    while position < len(text):
        match = _FACTOR.match(text, position)
        if not match:
            raise ValueError("is not understood")
        power = int(match[3] or 1)
        divided = (divided and sticky) or bool(match[1])
        if divided and power < 0:
            raise ValueError("mixes / with negative powers")
        factors.append((match[2], -power if divided else power))
        position = match.end()
    return factors


def _symbol(name: str) -> str:
    """The known symbol that a name stands for: as it is, or else singular and in lower case."""
    known = {*_LENGTHS, *_AREAS, *_TIMES, *_PERIODS, *_NOTHING, "1"}.union(*_AMOUNTS.values())
    if name in known:
        return name
    lower = name.lower()
    if _TON.fullmatch(name):
        raise ValueError("does not say which ton")
    singular = lower[:-1] if lower.endswith("s") and len(lower) > 2 else lower
    if singular in known and singular != "mg":  # MG could be milli or mega
        return singular
    raise ValueError(f"holds {name!r}, which is not a known unit")


def parse_rate_unit(text: str) -> RateUnit:
    """Raises ValueError with the rest of a sentence that begins with the unit."""
    try:
        return _parse(text, sticky=True)  # kg/m2 s
    except ValueError:
        return _parse(text, sticky=False)  # ug/m3 m/s


def is_rate(text: str) -> bool:
    try:
        parse_rate_unit(text)
    except ValueError:
        return False
    return True


def with_tons(text: str, ton: str = "t") -> str:
    """The unit, with tons of a stated kind."""
    return _TON.sub(lambda match: match[1].lower() + ton, text)


def is_amount(text: str) -> bool:
    """Whether the unit lacks nothing but a time, as `Tonnes` does."""
    return is_rate(f"{text}/yr") and parse_rate_unit(f"{text}/yr").measure != "particles"


def _parse(text: str, sticky: bool) -> RateUnit:
    stated = _WITH_BASIS.search(text)
    measures: list[Measure] = []
    scale, length, time, period = 1.0, 0, 0, None
    for name, power in _factors(_WITH_BASIS.sub(r"\1", text).strip(), sticky):
        symbol = _symbol(name)
        if symbol in _LENGTHS:
            scale, length = scale * _LENGTHS[symbol] ** power, length + power
        elif symbol in _AREAS:
            scale, length = scale * _AREAS[symbol] ** power, length + 2 * power
        elif symbol in _TIMES:
            scale, time = scale * _TIMES[symbol] ** power, time + power
        elif symbol in _PERIODS:
            period, time = _PERIODS[symbol], time + power
        for measure, sizes in _AMOUNTS.items():
            if symbol in sizes:
                if power != 1:
                    raise ValueError("is not an emission rate")
                measures.append(measure)
                scale *= sizes[symbol]
    if len(measures) > 1 or time != -1 or length not in (0, -2):
        raise ValueError("is not an amount per time, or per area and time")
    basis = (stated[2] or stated[3]) if stated else None
    return RateUnit(measures[0] if measures else "particles", scale, length == -2, period, basis)
