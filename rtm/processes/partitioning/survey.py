"""Reads one cell: what each bin holds, how fast it exchanges gases, and its uptake of N2O5."""

import math

import numpy as np

from rtm.aerosol import KAPPA, MOLES_PER_KG, WET_DIAMETER
from rtm.compute.arrays import Array
from rtm.compute.jit import inline
from rtm.compute.simd import Vector, maximum, total, where
from rtm.compute.simd_bins import BLOCK, load, single, spread, store
from rtm.compute.simd_math import exp
from rtm.core.constants import FREEZING_POINT, GAS_CONSTANT, STANDARD_PRESSURE, WATER_MOLAR_MASS
from rtm.core.tracers import NUMBER, SODIUM, SULFATE
from rtm.physics import riemer_2003
from rtm.physics.equilibrium.solver import AMMONIA, HYDROCHLORIC, NITRIC
from rtm.processes.partitioning import layout as at
from rtm.processes.partitioning.layout import INORGANICS, NANO, TINY, Volatiles

_MICRO = 1e-6  # diameters are in micrometres here
_SALT_KELVIN_DIAMETER = 6e-3  # um: 4 sigma v / RT for ammonium nitrate, with 0.08 N m-1 and 46 cm3 mol-1
_ACID_CAPACITY = 0.01  # of a mole of acid sulfate for HNO3 and HCl, over that of a neutral salt
SEED = 1e-9  # capacity per unit of rate, so that matter can begin to condense on inert particles


@inline
def _narrowed(array: Array, row: int, first: int, factor: float) -> Vector:
    value = single(load(array, (row, first)) * factor)
    return where(value < TINY, 0.0, value)


@inline
def _fuchs_sutugin(diameter: Vector, path: float, accommodation: float) -> Vector:
    """The diameter times the transition-regime factor; `path` is twice the gas's mean free path."""
    wide = diameter + path
    resistance = diameter * (diameter + 0.377 * path) + (4 * path / (3 * accommodation)) * wide
    return diameter * diameter * wide / resistance


@inline
def read_amounts(cell: Array, volatiles: Volatiles, bins: Array) -> None:
    """Moles of sulfate, sodium and each volatile species, and all that absorbs organics."""
    for first in range(0, cell.shape[1], BLOCK):
        store(bins, (at.SULFATE_MOLES, first), _narrowed(cell, SULFATE, first, NANO * MOLES_PER_KG[SULFATE]))
        store(bins, (at.SODIUM_MOLES, first), _narrowed(cell, SODIUM, first, NANO * MOLES_PER_KG[SODIUM]))
        store(bins, (at.ORGANIC_CAPACITY, first), 0.0)
    for species in range(len(volatiles.rows)):
        row, factor = volatiles.rows[species], NANO / volatiles.molar_mass[species]
        for first in range(0, cell.shape[1], BLOCK):
            store(bins, (at.AMOUNT + species, first), _narrowed(cell, row, first, factor))
    for row in range(len(volatiles.absorbers)):
        if volatiles.absorbers[row] > 0:
            for first in range(0, cell.shape[1], BLOCK):
                absorber = _narrowed(cell, row, first, volatiles.absorbers[row])
                store(bins, (at.ORGANIC_CAPACITY, first), load(bins, (at.ORGANIC_CAPACITY, first)) + absorber)


@inline
def read_rates(
    cell: Array, sizes: Array, air: tuple[float, float, float], seconds: float, settings: Array, bins: Array
) -> float:
    """Each bin's rates and capacities. `air` is temperature, pressure and density. Returns N2O5's uptake [s-1].

    By Graham's law a gas's diffusivity and its molecular speed scale alike, so one free path serves all.
    """
    temperature, pressure, density = air
    warmth = math.sqrt(temperature / FREEZING_POINT)
    thinness = warmth**3 * math.sqrt(warmth) * STANDARD_PRESSURE / pressure  # Fuller's T^1.75 / p
    diffusivity = 2.18e-5 * thinness  # m2 s-1, of water vapour
    speed = warmth * math.sqrt(8 * GAS_CONSTANT * FREEZING_POINT / (math.pi * WATER_MOLAR_MASS))
    path, per_particle = 6 * diffusivity / (speed * _MICRO), 2 * math.pi * diffusivity * _MICRO * seconds
    n2o5 = spread(np.float32(0))
    for first in range(0, cell.shape[1], BLOCK):
        diameter = load(sizes, (WET_DIAMETER, first)) * (1 / _MICRO)
        reach, inverse = _narrowed(cell, NUMBER, first, density * per_particle), 1.0 / diameter
        sulfate, sodium = load(bins, (at.SULFATE_MOLES, first)), load(bins, (at.SODIUM_MOLES, first))
        acid = reach * _fuchs_sutugin(diameter, path, settings[at.ACID_ACCOMMODATION])
        ammonia = reach * _fuchs_sutugin(diameter, path, settings[at.AMMONIA_ACCOMMODATION])
        organic = reach * _fuchs_sutugin(diameter, path, settings[at.ORGANIC_ACCOMMODATION])
        store(bins, (at.ORGANIC_RATE, first), organic)
        flatness = exp(maximum(inverse * (-settings[at.ORGANIC_KELVIN] / (temperature * _MICRO)), -20.0))
        store(bins, (at.ORGANIC_FLATNESS, first), flatness)

        neutral = maximum(
            load(bins, (at.AMOUNT + AMMONIA, first)) + sodium - sulfate, _ACID_CAPACITY * sulfate
        )
        capacity = (neutral + SEED * acid) * exp(maximum(-_SALT_KELVIN_DIAMETER * inverse, -20.0))
        salty = sodium > 2.0 * sulfate
        for row, value in ((at.AMMONIA_RATE, ammonia), (at.ACID_RATE, acid), (at.CAPACITY, capacity)):
            store(bins, (row + at.PLAIN, first), where(salty, 0.0, value))
            store(bins, (row + at.SALT, first), where(salty, value, 0.0))

        probability = riemer_2003.probability(sulfate, load(bins, (at.AMOUNT + NITRIC, first)))
        if settings[at.N2O5_PROBABILITY] >= 0:
            probability = spread(np.float32(settings[at.N2O5_PROBABILITY]))
        uptake = reach * riemer_2003.uptake(
            diameter * _MICRO, probability, warmth, thinness, 1 / per_particle
        )
        n2o5 += where(load(sizes, (KAPPA, first)) > TINY, uptake, 0.0)
    return total(n2o5)


@inline
def row_sum(bins: Array, row: int) -> float:
    lanes = load(bins, (row, 0))
    for first in range(BLOCK, bins.shape[1], BLOCK):
        lanes += load(bins, (row, first))
    return total(lanes)


@inline
def _family_sums(bins: Array, row: int) -> tuple[float, float]:
    plain = salt = spread(np.float32(0))
    for first in range(0, bins.shape[1], BLOCK):
        salty = load(bins, (at.SODIUM_MOLES, first)) > 2.0 * load(bins, (at.SULFATE_MOLES, first))
        amount = load(bins, (row, first))
        plain, salt = plain + where(salty, 0.0, amount), salt + where(salty, amount, 0.0)
    return total(plain), total(salt)


@inline
def sum_inorganics(
    gas: Array, volatiles: Volatiles, bins: Array, sums: Array, pools: Array, slot: int
) -> None:
    for row, source in ((at.SULFATE_SUM, at.SULFATE_MOLES), (at.SODIUM_SUM, at.SODIUM_MOLES)):
        sums[row + at.PLAIN, slot], sums[row + at.SALT, slot] = _family_sums(bins, source)
    for species in range(INORGANICS):
        plain, salt = _family_sums(bins, at.AMOUNT + species)
        pools[species, at.PARTICLE, slot], pools[INORGANICS + species, at.PARTICLE, slot] = plain, salt
        pools[species, at.GAS, slot] = gas[volatiles.gases[species]] * NANO
        for first in range(0, bins.shape[1], BLOCK):
            store(bins, (at.CHANGE + species, first), 0.0)
    for family in range(2):
        sums[at.CAPACITY_SUM + family, slot] = row_sum(bins, at.CAPACITY + family)
        ammonia, acid = row_sum(bins, at.AMMONIA_RATE + family), row_sum(bins, at.ACID_RATE + family)
        for species, rate in ((AMMONIA, ammonia), (NITRIC, acid), (HYDROCHLORIC, acid)):
            pools[family * INORGANICS + species, at.RATE, slot] = rate * volatiles.speed[species]
