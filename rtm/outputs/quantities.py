"""The quantities of budgets and deposition maps: every gas, every dry species, and number."""

import numpy as np

from rtm.compute.arrays import Array
from rtm.core.tracers import NUMBER, Tracers


def species_rows(tracers: Tracers) -> dict[str, list[int]]:
    """The state's rows that make up each dry species of the output."""
    rows: dict[str, list[int]] = {}
    for row, species in enumerate(tracers.species, start=1):
        rows.setdefault(species.output_name, []).append(row)
    return rows


def quantity_units(tracers: Tracers) -> dict[str, str]:
    return (
        dict.fromkeys(tracers.gas_names, "mol") | dict.fromkeys(species_rows(tracers), "kg") | {"number": "1"}
    )


def to_quantities(tracers: Tracers, gas: Array, rows: Array) -> Array:
    """[..., quantity], from [..., gas] and the aerosol's [..., row]."""
    groups = [*species_rows(tracers).values(), [NUMBER]]
    particles = np.stack([rows[..., group].sum(axis=-1) for group in groups], axis=-1)
    return np.concatenate([gas[..., : len(tracers.gases)], particles], axis=-1)
