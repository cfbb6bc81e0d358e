"""Dry and wet sizes of the particles in one cell's bins.

Salts hold water by the ZSR rule, as in the inorganic equilibrium, and other species by their kappa.
Curvature lowers the water activity inside small particles. The results are float32.
"""

import math

import numpy as np

from rtm.compute.arrays import Array, aligned_zeros
from rtm.compute.blocks import Block, blocks, first_bin
from rtm.compute.jit import inline, routine
from rtm.compute.simd import Vector, maximum, minimum, sqrt, where
from rtm.compute.simd_bins import load, single, spread
from rtm.compute.simd_math import cbrt
from rtm.core.bins import Bins
from rtm.core.constants import WATER_DENSITY
from rtm.core.tracers import AMMONIUM, BASE_SPECIES, CHLORIDE, NITRATE, NUMBER, SODIUM, SULFATE, Tracers
from rtm.physics import zsr
from rtm.physics.koehler import kelvin_diameter

# Rows of the result, each per particle: kg, m3, volume-weighted kappa, m, kg, m.
DRY_MASS, DRY_VOLUME, KAPPA, DRY_DIAMETER, WATER_MASS, WET_DIAMETER = range(6)
SIZE_ROWS = 6

MOLES_PER_KG = (0.0, *(1 / species.molar_mass for species in BASE_SPECIES))  # by row

# Sulfuric acid keeps water even in very dry air: about this much [kg mol-1] times the square root of the water
# activity a, by its table of molality. All other water is loose, and goes as a / (1 - a).
_BOUND_BY_ACID = 0.135


def size_table(tracers: Tracers, bins: Bins, water_uptake: bool) -> tuple[Array, Array, bool]:
    """The constants that `particle_sizes` needs."""
    volumes = 1 / tracers.densities
    species = np.array([volumes, volumes * [species.kappa for species in tracers.species]]).T.copy()
    return species, bins.padded_edges, water_uptake


def new_sizes(bins: Bins) -> Array:
    return aligned_zeros((SIZE_ROWS, bins.stride), np.float32)


@routine
def particle_sizes(
    cell: Array, temperature: float, humidity: float, table: tuple[Array, Array, bool], sizes: Array
) -> None:
    """Fill `sizes[SIZE_ROWS, bin]` from `cell[row, bin]`. An empty bin gets sulfate of its central mass."""
    species, edges, water_uptake = table
    activity = min(max(humidity, 0.0), zsr.MAX_ACTIVITY)
    per_mole, curvature = zsr.by_salt(zsr.water_per_mole(activity)), kelvin_diameter(temperature)
    dilution = activity / (1 - activity)
    bound_per_mole = min(per_mole[zsr.SULFURIC_ACID], _BOUND_BY_ACID * math.sqrt(activity))
    for b in blocks(cell.shape[1]):
        inverse, others, sulfate = _dry(cell, b, species, edges, sizes)
        volume, water = sizes[DRY_VOLUME, b], spread(np.float32(0))
        diameter = cbrt(volume * (6 / math.pi))
        if water_uptake:
            sulfate *= MOLES_PER_KG[SULFATE] / WATER_DENSITY
            sodium, ammonium = _ion(cell, SODIUM, b, inverse), _ion(cell, AMMONIUM, b, inverse)
            nitrate, chloride = _ion(cell, NITRATE, b, inverse), _ion(cell, CHLORIDE, b, inverse)
            bound = zsr.free_acid(sulfate, sodium, ammonium) * bound_per_mole
            salts = zsr.mixture_water(per_mole, sulfate, sodium, ammonium, nitrate, chloride)
            loose = maximum(salts - bound, 0.0) + others * dilution
            water = volume * _curved(loose, bound, curvature / diameter, activity)
        sizes[DRY_DIAMETER, b] = diameter
        sizes[WATER_MASS, b] = water * WATER_DENSITY
        sizes[WET_DIAMETER, b] = cbrt((volume + water) * (6 / math.pi))


@inline
def _dry(cell: Array, b: Block, species: Array, edges: Array, sizes: Array) -> tuple[Vector, ...]:
    """Store the dry mass, volume and kappa of a block of bins.

    Returns the inverse of each bin's volume in float64; and, over the dry volume, the
    kappa-weighted volume of what is not a salt, and the mass of sulfate.
    """
    mass, volume, salts, others = spread(0.0), spread(0.0), spread(0.0), spread(0.0)
    for index in range(CHLORIDE):
        part = cell[index + 1, b]
        mass += part
        volume += part * species[index, 0]
        salts += part * species[index, 1]
    for index in range(CHLORIDE, species.shape[0]):
        part = cell[index + 1, b]
        mass += part
        volume += part * species[index, 0]
        others += part * species[index, 1]
    number = cell[NUMBER, b]
    inverse = where((number > 1e-200) & (mass > 1e-250), 1.0 / volume, 0.0)
    density, soluble = single(mass * inverse), single(others * inverse)
    filled, low, high = density > 0.0, single(edges[b]), single(load(edges, first_bin(b) + 1))
    mean = where(filled, minimum(maximum(density / single(number * inverse), low), high), 0.5 * (low + high))
    sizes[DRY_MASS, b] = mean
    sizes[DRY_VOLUME, b] = mean / where(filled, density, 1 / species[0, 0])
    sizes[KAPPA, b] = where(filled, single(salts * inverse) + soluble, species[0, 1] / species[0, 0])
    return inverse, soluble, where(filled, single(cell[SULFATE, b] * inverse), 1 / species[0, 0])


@inline
def _ion(cell: Array, row: int, b: Block, inverse: Vector) -> Vector:
    """Moles over the dry volume, scaled so that kg of water per mole become volumes."""
    return single(cell[row, b] * inverse) * (MOLES_PER_KG[row] / WATER_DENSITY)


@inline
def _curved(loose: Vector, bound: Vector, curvature: Vector, humidity: float) -> Vector:
    """Water volume over dry volume, given that under a flat surface.

    `curvature` is Kelvin's diameter over the dry one. Two passes come within 2 % in diameter.
    """
    growth = sqrt(1.0 + loose * (0.8 * (1 - humidity)) / (curvature + 2.5 * (1 - humidity)))  # a first guess
    water = _lowered(loose, bound, 0.5 * curvature / growth, humidity)
    growth = sqrt(sqrt(1.0 + water * (1.4 + 0.05 * water)))  # near the cube root of 1 + water, and quicker
    return _lowered(loose, bound, 0.5 * curvature / growth, humidity)


@inline
def _lowered(loose: Vector, bound: Vector, exponent: Vector, humidity: float) -> Vector:
    """The water at a Kelvin factor of exp(2 exponent)."""
    root = 1.0 + exponent + exponent * exponent * (0.5 + exponent * (1 / 6))
    gap = root * root - humidity
    return (loose * (1 - humidity) * root + bound * gap) / (gap * root)
