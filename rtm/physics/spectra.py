"""The tables behind photolysis, in 16 bands from 290 to 735 nm. See scripts/photolysis_data.py."""

from functools import cache

import numpy as np

from rtm.compute.arrays import Array
from rtm.core.shipped import shipped_folder

TEMPERATURES = np.arange(208.15, 310, 20)  # K, of the cross sections


@cache
def table(name: str) -> dict[str, Array]:
    """The columns of `bands` or `atmosphere`."""
    header, *rows = _rows(name)
    return dict(zip(header, np.array(rows, float).T, strict=True))


@cache
def cross_sections() -> dict[str, Array]:
    """Cross section times quantum yield [cm2] of each shipped spectrum, [temperature, band]."""
    grouped: dict[str, list[list[str]]] = {}
    for name, _, *values in _rows("cross_sections")[1:]:
        grouped.setdefault(name, []).append(values)
    return {name: np.array(rows, float) * np.ones((len(TEMPERATURES), 1)) for name, rows in grouped.items()}


def _rows(name: str) -> list[list[str]]:
    lines = (shipped_folder("photolysis") / f"{name}.csv").read_text().splitlines()
    return [line.split(",") for line in lines if not line.startswith("#")]
