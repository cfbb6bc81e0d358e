"""The units of concentration that other models write, and the values that cannot be true."""

import re
from typing import NamedTuple

import numpy as np

from rtm.compute.arrays import Array
from rtm.core.constants import AIR_MOLAR_MASS, AVOGADRO
from rtm.core.errors import InputError
from rtm.core.units import parse_unit
from rtm.inputs.boundary.source import Quantity

_SPELLINGS = {
    r"(?i)[-_ ]*\(?dry[-_ ]?(air)?\)?|[-_ ]air\b": "",
    r"(?i)^number|^#(?=\w)": "1 ",
    r"(?i)^pp([mbt])_?v?$": lambda found: f"pp{found[1].lower()}",
    r"(?i)^(v/v|vmr)$": "mol/mol",
    r"(?i)^mmr$": "kg/kg",
    r"(?i)^micrograms?": "ug",
}
# By the powers of metres, kilograms and moles.
_MEASURES = {
    (-3, 1, 0): ("kg", True),
    (-3, 0, 1): ("mol", True),
    (0, -1, 1): ("mol", False),
    (-3, 0, 0): ("count", True),
    (0, -1, 0): ("count", False),
    (-1, 0, 0): ("m2", True),
    (2, -1, 0): ("m2", False),
}
# In SI, per m3 or per kg of air.
_MOST = {"kg": 0.1, "mol": 0.1 / AIR_MOLAR_MASS, "count": 3e24, "m2": 1e3}
_NEGLIGIBLE = {"kg": 1e-16, "mol": 1e-15, "count": 1e-3, "m2": 1e-12}
_ROUNDING = 1e-3  # of a variable's largest value


class Measure(NamedTuple):
    """A value times `factor` is an amount of `what`, per m3 or else per kg of dry air."""

    factor: float
    what: str  # kg, mol, count or m2
    per_volume: bool

    def in_moles(self, molar_mass: float) -> float:
        return self.factor / {"kg": molar_mass, "mol": 1.0, "count": AVOGADRO}.get(self.what, np.nan)

    def impossible(self, values: Array, resolution: float) -> Array:
        """Missing, too large, or more negative than rounding and packing explain."""
        most = _MOST[self.what] / self.factor
        largest = values.max(where=values <= most, initial=0)
        least = -max(_ROUNDING * largest, resolution, _NEGLIGIBLE[self.what] / self.factor)
        return ~((values >= least) & (values <= most))


def measure_of(quantity: Quantity) -> Measure:
    text = quantity.unit.strip()
    for pattern, plain in _SPELLINGS.items():
        text = re.sub(pattern, plain, text)  # type: ignore[call-overload]
    scale = 1.0
    if leading := re.match(r"(1(?:\.0*)?[eE]-?\d{1,2})\s*", text):
        scale, text = float(leading[1]), text[leading.end() :]
    unit = parse_unit(text)
    metres, kilograms, seconds, kelvins, moles = unit.powers
    factor = scale * unit.factor
    if not any(unit.powers):
        by_mole = "mol" in text or text.startswith("pp") or quantity.standard_name.startswith("mole_fraction")
        if "g" in text or (not by_mole and quantity.standard_name.startswith("mass_fraction")):
            return Measure(factor, "kg", False)
        if by_mole:
            return Measure(factor / AIR_MOLAR_MASS, "mol", False)
        raise InputError(f"the unit '{quantity.unit}' does not say whether it is by mole or by mass.")
    if seconds or kelvins or (metres, kilograms, moles) not in _MEASURES:
        raise InputError(f"'{quantity.unit}' is not a unit of concentration.")
    return Measure(factor, *_MEASURES[int(metres), int(kilograms), int(moles)])
