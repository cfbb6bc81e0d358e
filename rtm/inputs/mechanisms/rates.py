"""Arithmetic on rate constants, and the rate laws that listings call by name."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from rtm.core.expression import AIR, TEMPERATURE, WATER, Expression, apply

HIGHEST_WHOLE_POWER = 8
MOST_TERMS = 5000
# Every rate is tried in cold thin air, at the ground, and in hot humid air: K and molecules cm-3.
TRIAL_AIR = {
    TEMPERATURE: np.array([220.0, 288.0, 310.0]),
    AIR: np.array([7e18, 2.5e19, 2.4e19]),
    WATER: np.array([1e14, 2.5e17, 1e18]),
}


class Factor(NamedTuple):
    """A part of a rate that changes within a step: a photolysis rate or a gas's concentration."""

    name: str
    is_light: bool


class RateError(ValueError):
    """A rate that is well formed, but that the solver cannot take."""


@dataclass(frozen=True)
class Rate:
    """A sum of terms, each a product of factors times an expression in temperature and air.

    Each term becomes a reaction of its own, so the solver sees how the factors vary.
    """

    terms: dict[tuple[Factor, ...], Expression]

    @classmethod
    def of(cls, value: "Rate | Factor | Expression") -> "Rate":
        if isinstance(value, Rate):
            return value
        if isinstance(value, Factor):
            return cls({(value,): 1.0})
        return cls({(): float(value) if isinstance(value, int) else value})

    @property
    def expression(self) -> Expression:
        for factors in self.terms:
            if factors:
                raise RateError(
                    f"{factors[0].name} may only be added, multiplied or raised to a whole power."
                )
        return self.terms[()]

    def __add__(self, other: "Rate | float") -> "Rate":
        terms = dict(self.terms)
        for factors, expression in Rate.of(other).terms.items():
            terms[factors] = apply("add", terms.get(factors, 0.0), expression)
        return Rate(terms)

    def __mul__(self, other: "Rate | float") -> "Rate":
        terms: dict[tuple[Factor, ...], Expression] = {}
        for factors, left in self.terms.items():
            for more, right in Rate.of(other).terms.items():
                key = tuple(sorted(factors + more))
                if len(key) > HIGHEST_WHOLE_POWER or len(terms) > MOST_TERMS:
                    raise RateError("this rate multiplies too many photolysis rates or concentrations.")
                terms[key] = apply("add", terms.get(key, 0.0), apply("multiply", left, right))
        return Rate(terms)

    __radd__ = __add__
    __rmul__ = __mul__

    def __neg__(self) -> "Rate":
        return self * -1.0

    def __sub__(self, other: "Rate | float") -> "Rate":
        return self + -other

    def __truediv__(self, other: "Rate | float") -> "Rate":
        divisor = Rate.of(other).expression
        return Rate({key: apply("divide", term, divisor) for key, term in self.terms.items()})

    def __rtruediv__(self, other: float) -> "Rate":
        return Rate.of(other) / self

    def __pow__(self, other: "Rate | float") -> "Rate":
        exponent = Rate.of(other).expression
        # Repeated multiplication is also right where the base is negative.
        if isinstance(exponent, float) and exponent.is_integer() and abs(exponent) <= HIGHEST_WHOLE_POWER:
            power = math.prod([self] * int(abs(exponent)), start=Rate.of(1.0))
            return power if exponent >= 0 else 1.0 / power
        return exp(log(self) * other)


T = Rate.of(TEMPERATURE)
M = Rate.of(AIR)


def exp(rate: Rate) -> Rate:
    return Rate.of(apply("exp", rate.expression))


def log(rate: Rate) -> Rate:
    return Rate.of(apply("log", rate.expression))


def log10(rate: Rate) -> Rate:
    return log(rate) * (1 / math.log(10))


def arrhenius(a: Rate | float, energy: Rate | float, power: Rate | float = 0.0, temp: Rate = T) -> Rate:
    """a exp(-energy / T) (T / 300)^power, with the energy in K."""
    return a * exp(-energy / temp + power * log(temp / 300.0))


def falloff_troe(low: Rate, high: Rate, f: Rate | float, width: Rate | float = 1.0) -> Rate:
    """Troe's blend of the low-pressure limit (before multiplying by M) and the high one."""
    ratio = low * M / high
    return low * M / (1.0 + ratio) * exp(log(Rate.of(f)) / (1.0 + (log10(ratio) / width) ** 2.0))


def saturating(low: Rate, high: Rate) -> Rate:
    """Lindemann's form: falloff_troe with no broadening."""
    return low * M / (1.0 + low * M / high)


def _third_body(
    temperature: Rate, air: Rate, low: Rate, n: Rate, high: Rate, m: Rate, f: Rate, width: Rate
) -> Rate:
    cold = 300.0 / temperature
    return falloff_troe(low * cold**n * air / M, high * cold**m, f, width)


def _jpl(low: Rate, n: Rate, high: Rate, m: Rate, temp: Rate, air: Rate) -> Rate:
    return _third_body(temp, air, low, n, high, m, Rate.of(0.6), Rate.of(1.0))


def _at(air: Rate) -> Rate:
    """The factor that makes a law written for M hold for the air density that it is given."""
    return Rate.of(1.0) if air == M else air / M


Laws = dict[str, Callable[..., Rate]]

# By upper-case name.
MATHEMATICS: Laws = {
    "EXP": exp,
    "LOG": log,
    "LOG10": log10,
    "SQRT": lambda x: x**0.5,
    "POW": lambda x, y: x**y,
    "MIN": lambda x, y: Rate.of(apply("min", x.expression, y.expression)),
    "MAX": lambda x, y: Rate.of(apply("max", x.expression, y.expression)),
    "ABS": lambda x: Rate.of(apply("max", x.expression, (-x).expression)),
}
OWN_LAWS: Laws = {**MATHEMATICS, "FALLOFF": falloff_troe, "SATURATING": saturating}
# The rate laws that KPP 2 and 3 define for every mechanism, and Fortran's other spellings.
# WRF-Chem's copy of KPP passes them the temperature and the air, and adds F2, TROE, TROEE and THERMAL_T2.
KPP_LAWS: Laws = {
    **MATHEMATICS,
    **{"D" + name: MATHEMATICS[name] for name in ("EXP", "LOG", "LOG10", "SQRT")},
    **{"A" + name: MATHEMATICS[name] for name in ("LOG", "LOG10")},
    "DBLE": lambda x: x,
    "ARR": lambda a, b, c, temp=T: arrhenius(a, b, c, temp),
    # KPP's own ARR2 has the opposite sign to WRF-Chem's, which is the one that takes the temperature.
    "ARR2": lambda a, b, temp=None: arrhenius(a, b, 0.0, temp) if temp else arrhenius(a, -b),
    "ARR_ABC": lambda a, b, c: arrhenius(a, b, c),
    "ARR_AB": lambda a, b: arrhenius(a, b),
    "ARR_AC": lambda a, c: arrhenius(a, 0.0, c),
    "EP2": lambda a0, c0, a2, c2, a3, c3, temp=T, air=M: (
        arrhenius(a0, c0, 0.0, temp)
        + saturating(arrhenius(a3, c3, 0.0, temp) * _at(air), arrhenius(a2, c2, 0.0, temp))
    ),
    "EP3": lambda a1, c1, a2, c2, temp=T, air=M: (
        arrhenius(a1, c1, 0.0, temp) + arrhenius(a2, c2, 0.0, temp) * air
    ),
    "FALL": lambda a0, b0, c0, a1, b1, c1, f, temp=T, air=M: falloff_troe(
        arrhenius(a0, b0, c0, temp) * _at(air), arrhenius(a1, b1, c1, temp), f
    ),
    "F2": lambda a0, b0, c0, a1, b1, c1, f, n, temp, air: falloff_troe(
        arrhenius(a0, b0, c0, temp) * _at(air), arrhenius(a1, b1, c1, temp), f, n
    ),
    "TROE": _jpl,
    "TROEE": lambda a, b, low, n, high, m, temp, air: (
        arrhenius(a, b, 0.0, temp) * _jpl(low, n, high, m, temp, air)
    ),
    "THERMAL_T2": lambda c, d, temp: temp**2.0 * arrhenius(c, d, 0.0, temp),
    "K_ARR": lambda k, slope, temperature: k * exp(slope * (1.0 / temperature - 3.354e-3)),
    "K_3RD": lambda t, air, low, n, high, m, f: _third_body(t, air, low, n, high, m, f, Rate.of(1.0)),
    "K_3RD_IUPAC": lambda t, air, low, n, high, m, f: _third_body(
        t, air, low, n, high, m, f, 0.75 + -1.27 * log10(f)
    ),
}
