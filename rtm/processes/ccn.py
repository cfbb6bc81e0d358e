"""Cloud condensation nuclei: the particles above the critical size that each bin's own composition has."""

from typing import NamedTuple

import numpy as np

from rtm.aerosol import PER_VOLUME, Sizing, share_of, shares_over
from rtm.compute.arrays import Array, aligned_zeros
from rtm.compute.jit import inline, routine
from rtm.compute.simd import LANES, LANES32, Vector, load, maximum, narrow, spread, store, total
from rtm.config.ccn import CcnSettings
from rtm.core.bins import Bins
from rtm.core.tracers import AMMONIUM, CHLORIDE, NITRATE, NUMBER, SODIUM, SULFATE, Tracers
from rtm.physics.koehler import critical_volume, critical_volume_sotiropoulou_2006

_CARBON_MOLAR_MASS = 12.011e-3  # kg mol-1
_IONS = {SULFATE: 1, NITRATE: 1, CHLORIDE: 1, AMMONIUM: -1, SODIUM: -1}  # protons to make; sulfate as HSO4-

# What a kilogram of each species brings: kappa times volume, or moles of solute; carbon; protons.
_SOLUTE, _CARBON, _PROTONS = range(3)
_LEAST_VOLUME = 2


class Activation(NamedTuple):
    """Tables and scratch space: one for each thread."""

    per_kg: Array  # [species, quantity]
    supersaturations: Array
    by_kappa: bool
    bins: Array  # [3, bin]: _SOLUTE and _CARBON per dry volume, and the _LEAST_VOLUME that activates


def new_activation(settings: CcnSettings, tracers: Tracers, bins: Bins) -> Activation:
    levels, scratch = np.array(settings.supersaturations), aligned_zeros((3, bins.stride), np.float32)
    return Activation(_per_kg(settings, tracers), levels, settings.theory == "kappa", scratch)


def _per_kg(settings: CcnSettings, tracers: Tracers) -> Array:
    table = np.zeros((len(tracers.species), 3))
    for row, (species, entry) in enumerate(zip(tracers.species, table, strict=True), 1):
        if settings.theory == "kappa":
            entry[_SOLUTE] = species.kappa / tracers.densities[row - 1]
        elif row in _IONS:
            entry[_SOLUTE], entry[_PROTONS] = 1 / species.molar_mass, _IONS[row] / species.molar_mass
        elif species.organic:
            entry[_SOLUTE] = settings.soluble_organics / species.molar_mass
            carbon = settings.soluble_organics / (settings.organic_mass_per_carbon * _CARBON_MOLAR_MASS)
            entry[_CARBON] = carbon * settings.surface_active
    return table


@routine
def describe_solutes(cell: Array, sizing: Sizing, activation: Activation) -> None:
    """Once after `size_cell`."""
    per_kg, bins = activation.per_kg, activation.bins
    for first in range(0, cell.shape[1], LANES32):
        solute = _per_volume(cell, sizing, per_kg, _SOLUTE, first)
        if not activation.by_kappa:
            solute += maximum(_per_volume(cell, sizing, per_kg, _PROTONS, first), 0.0)
            store(bins, (_CARBON, first), _per_volume(cell, sizing, per_kg, _CARBON, first))
        store(bins, (_SOLUTE, first), solute)


@inline
def _per_volume(cell: Array, sizing: Sizing, per_kg: Array, quantity: int, first: int) -> Vector:
    low, high = spread(0.0), spread(0.0)
    for species in range(len(per_kg)):
        low += load(cell, (species + 1, first)) * per_kg[species, quantity]
        high += load(cell, (species + 1, first + LANES)) * per_kg[species, quantity]
    inverse = sizing.totals[PER_VOLUME]
    return narrow(low * load(inverse, first), high * load(inverse, first + LANES))


@routine
def count_ccn(cell: Array, sizing: Sizing, activation: Activation, level: int, kelvin: float) -> float:
    """Per kg of air, at one of the supersaturations."""
    solute, carbon, least = activation.bins[_SOLUTE], activation.bins[_CARBON], activation.bins[_LEAST_VOLUME]
    supersaturation = activation.supersaturations[level]
    if activation.by_kappa:
        for first in range(0, least.size, LANES32):
            store(least, first, critical_volume(supersaturation, load(solute, first), kelvin))
    else:
        for size in range(least.size):
            least[size] = critical_volume_sotiropoulou_2006(
                supersaturation, solute[size], carbon[size], kelvin
            )
    count = spread(0.0)
    for first in range(0, least.size, LANES32):
        shares = shares_over(sizing, first, load(sizing.largest, first) / load(least, first))[0]
        count += share_of(cell, NUMBER, first, shares)
    return total(count)
