"""The arrays in which a batch of sixteen cells is worked on. Amounts are float32, in nmol per kg of air.

Work alternates between two views. Sums over bins, and all that follows from them, have a cell in each
lane. Sharing among bins takes one cell at a time, with a bin in each lane.

A pool is one volatile species in one family of bins. Inorganics have two families, since sea salt and
sulfate particles differ too much in acidity to be treated as one solution: bins with more sodium than
their sulfate can bind are SALT, and the rest are PLAIN. Organics have one.
"""

from typing import Annotated, NamedTuple

import numpy as np

from rtm.compute.arrays import Array, aligned_zeros
from rtm.compute.known_shapes import ByBin
from rtm.compute.simd import LANES32
from rtm.core.bins import Bins
from rtm.physics.equilibrium.solver import new_blocks

BATCH = LANES32
NANO = 1e9
TINY = 1e-25  # amounts and rates below this count as none, which keeps float32 in its normal range
PLAIN, SALT = 0, 1
INORGANICS = 3  # volatile species 0 to 2, in the solver's order; the organics follow

# Rows of `Work.bins`. Those named in pairs have one for each family, and are zero outside it. A rate is the
# first-order uptake over the step [1] of a gas that moves as fast as water vapour. A capacity is in
# proportion to what the bin would hold at equilibrium.
SULFATE_MOLES, SODIUM_MOLES, ORGANIC_RATE, ORGANIC_CAPACITY, ORGANIC_FLATNESS, NEED, GAIN, LOSS = range(8)
AMMONIA_RATE, ACID_RATE, CAPACITY = 8, 10, 12
CHANGE = 14  # of each inorganic, then of the organic in hand
AMOUNT = CHANGE + INORGANICS + 1  # of each volatile species

# Rows of `Work.sums`; the first three are pairs.
SULFATE_SUM, SODIUM_SUM, CAPACITY_SUM = 0, 2, 4
ABSORBER, CURVATURE, FLUX, SATURATION, TEMPERATURE, HUMIDITY, DENSITY = range(6, 13)

# Rows of a pool in `Work.pools`: what it starts with, and then what the bulk solution says.
PARTICLE, GAS, RATE, REACH, VOLATILITY, WANTED = range(6)

# Columns of `Cells.settings`.
ACID_ACCOMMODATION, ORGANIC_ACCOMMODATION, ORGANIC_KELVIN, N2O5_PROBABILITY, AMMONIA_ACCOMMODATION = range(5)


class Volatiles(NamedTuple):
    """Properties of the volatile species."""

    rows: Array  # in the state's aerosol
    gases: Array  # in the state's gas
    held: Array  # whether the gas is prescribed
    molar_mass: Array  # kg mol-1, in the particle
    speed: Array  # of the gas's molecules and of its diffusion, over those of water vapour
    saturation: Array  # [species, 3]: nmol m-3 at a reference temperature, that [K], and enthalpy over R [K]
    weight: Array  # what one mole counts for in the organic solution
    absorbers: Array  # by row: what one kilogram counts for in it [nmol], if it is not volatile
    organics_at_once: bool  # in equilibrium, rather than limited by mass transfer
    ammonia_taken_up: bool  # the microphysics has already neutralised what mass transfer allows


class Cells(NamedTuple):
    """The tile, with its cells along one axis."""

    gas: Array
    aerosol: ByBin
    air_mass: Array
    temperature: Array
    pressure: Array
    density: Array
    humidity: Array
    n2o5_uptake: Array
    settings: Array  # [y, setting]
    booked_gas: Array  # [y, gas]
    booked_aerosol: ByBin  # [y, row, bin]


class Work(NamedTuple):
    bins: ByBin  # [cell, row, bin]
    sums: Annotated[Array, BATCH]  # [row, cell]
    pools: Annotated[
        Array, WANTED + 1, BATCH
    ]  # [pool, row, cell]: PLAIN's three, SALT's three, then the organics
    block: Annotated[Array, BATCH]  # the equilibrium solver's
    sizes: ByBin
    mass_before: ByBin  # [cell, bin], kg kg-1


def new_work(volatiles: Volatiles, bins: Bins, sizes: Array) -> Work:
    count = len(volatiles.rows)
    return Work(
        aligned_zeros((BATCH, AMOUNT + count, bins.stride), np.float32),
        aligned_zeros((DENSITY + 1, BATCH), np.float32),
        aligned_zeros((INORGANICS + count, WANTED + 1, BATCH), np.float32),
        new_blocks(1)[0],
        sizes,
        aligned_zeros((BATCH, bins.stride)),
    )
