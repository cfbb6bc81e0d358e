"""The volume that a concentration is per: the ambient air's, or that at a standard temperature and pressure."""

import re

from rtm.core.constants import FREEZING_POINT, STANDARD_PRESSURE
from rtm.core.units import convert

Conditions = tuple[float, float]  # K and Pa
STP: Conditions = (FREEZING_POINT, STANDARD_PRESSURE)

# ICARTT's standard names end in _STP or _AMB; AQS writes LC for local and SC for standard conditions.
_AMBIENT = re.compile(
    r"_AMB\b|\bLC\b|(?i:local conditions|(?:at|to|per|under|=) ?ambient|ambient (?:cond|vol)|not (?:\w+ ){,2}STP)"
)
_STANDARD = re.compile(
    r"(?<![a-z])(?:stp|stdpt)(?![a-z])|standard (?:temp|cond|vol|cubic|c?m\b)|volume std\. \w+\W+\d"
    r"|(?<![a-z])(?:s|std\.? ?)c?m(?:\^|\*\*)?-?3",
    re.I,
)
_IN_UNIT = re.compile(  # all that is not the unit itself
    r"\s(?:at|@)\s.*|(?<![/\s])\s+\([^)]*\)$|[(\s_]\s*(?:std|stp|ambient|amb|LC|SC)\b\.?\)?"
    r"|(?<=/)std\.? ?|(?<=[ /])(?:s(?=c?m\W*3)|(?-i:N)(?=m\W*3))",
    re.I,
)
_TEMPERATURE = re.compile(r"(?<![\d.])(\d+(?:\.\d+)?) ?(K|(?:\u00b0|deg\w* ?)?C)\b")
_PRESSURE = re.compile(r"(?<![\d.])(\d+(?:\.\d+)?) ?([hk]?Pa|mbar|mb|atm)\b")


def conditions_in(
    text: str, unit: str | None = None, otherwise: Conditions | None = None
) -> Conditions | None:
    """What a column's description and unit state, None being ambient. `otherwise` is what the whole file states."""
    beside = " ".join(_IN_UNIT.findall(unit or ""))
    text = f"{text} {unit or ''}"
    if not re.search(r"_STP\b", text) and (_AMBIENT.search(text) or "amb" in beside.lower()):
        return None
    in_unit = re.search(r"std|\bN\b|\bSC\b", beside) or _TEMPERATURE.search(beside)
    if not (in_unit or _STANDARD.search(text)):
        return otherwise
    temperature, pressure = (298.15, STANDARD_PRESSURE) if "SC" in beside else otherwise or STP
    temperatures = (
        convert(float(n), "K" if u == "K" else "degC", "K") for n, u in _TEMPERATURE.findall(text)
    )
    pressures = (convert(float(n), u, "Pa") for n, u in _PRESSURE.findall(text))
    return (  # other figures are those of a heater or an inlet
        next((value for value in temperatures if 273 <= value < 299), temperature),
        next((value for value in pressures if 0.99e5 < value < 1.02e5), pressure),
    )


def bare_unit(unit: str) -> str:
    """`ug sm-3`, `ug/m3 (25 C)` and the like, without their conditions."""
    return _IN_UNIT.sub("", unit).strip()
