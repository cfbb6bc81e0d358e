"""The records and scratch arrays that the microphysics works in. All amounts are per m3 of air, in SI."""

from typing import Annotated, Any, NamedTuple

import numpy as np

from rtm.compute.arrays import Array, aligned_zeros
from rtm.compute.known_shapes import ByBin
from rtm.compute.simd import LANES32
from rtm.core.bins import Bins
from rtm.core.tracers import Tracers
from rtm.physics.nucleation.schemes import CONDITIONS, OVERRIDES


def _record(numbers: str, whole_numbers: str) -> np.dtype:
    fields = [(name, "f8") for name in numbers.split()] + [(name, "i8") for name in whole_numbers.split()]
    return np.dtype(fields, align=True)


AIR = _record(
    "step_scale kernel_scale kernel_coefficient sulfate_density organic_density"
    " saturation_scale saturation_slope kelvin_scale"  # of the organic vapour: C* T = scale exp(-slope / T)
    " temperature humidity pressure density mass viscosity free_path saturation"
    " terpene hydroxyl ionisation total_number",
    "bins first_tag nucleation_tag terpene_gas hydroxyl_gas coagulating kernel survival may_be_steady"
    " steady in_boundary_layer hasty",
)

# The vapours. Amounts are in kg of what they become in particles; `amount` is at the start of the sub-step.
ACID, AMMONIA, ORGANIC = range(3)
VAPOUR = _record(
    "molar_mass product_molar_mass fuller accommodation diffusivity speed"
    " amount mean end production trend first_sink sink nucleated condensed",
    "gas row held condensing consumed",
)

# A nucleation scheme, and the nuclei of one sub-step: `early` join at its start, and `late` at its end.
SCHEME = _record(
    "scale diameter coefficient ionisation early late mass acid_share ammonium_share organic_share"
    " others_number others_mass oldest",
    "code address region outside bin",
)
EVERYWHERE, BOUNDARY_LAYER, FREE_TROPOSPHERE = range(3)
START, MIDDLE, END = range(3)  # moments of a sub-step
RATE, ACID_FLUX, ORGANIC_FLUX = range(3)  # m-3 s-1, then kg m-3 s-1 into nuclei

BROWNIAN, CONSTANT, ADDITIVE = range(3)
KERMINEN_KULMALA, LEHTINEN, NANO_KOEHLER = range(3)

# Rows of the float32 table, each with a value per bin.
INDEX, UPPER_EDGE = range(2)
# The particles as the sub-step finds them, then with the early nuclei. Each has four rows: number, mean dry
# mass, and as shares of that mass the ammonium that would neutralise them and the low-volatility organics.
FOUND, SEEDED = 2, 6
COUNT, MASS, ACIDITY, ORGANICS = range(4)
DIAMETER, WET_OVER_DRY = range(10, 12)  # wet diameter as found, and wet mass over dry
# Uptake coefficients of the three vapours and the Kelvin factor, at the start and in the middle.
AT_START, AT_MIDDLE, KELVIN = 12, 16, 3
GROWTH_POWER = 20  # of mass, in the rate of growth
GAIN = 21  # three rows: mass that a particle gains from each vapour, over its SEEDED mass
EARLY_GAIN = 24  # how much of the ammonium comes at once, to particles that are already acidic
LOSS, DRIFT = range(25, 27)  # s-1: of number to larger particles, and of mass from smaller ones
PERSISTENCE, MEAN_COUNT = range(27, 29)  # means over the sub-step: of the surviving share, and of number
MID_MASS, MID_DIAMETER = range(29, 31)
MOTION = 31  # four rows: `physics.coagulation.Motion`
COLLECTED_DIAMETER = 35
DONATED, SURVIVORS, COLLECTION, SELECTION, ABSORBED, CONDUCTANCE, THRESHOLD = range(36, 43)
_TABLE_ROWS = 44

# Rows of the float64 table: shares that stay with the survivors, and one of scratch.
KEPT_NUMBER, KEPT_MASS, KEPT_GAIN, SCRATCH = range(4)

# Rows of what is booked, per bin: number by process, then masses by vapour.
BY_CONDENSATION, BY_AMMONIA, BY_COAGULATION, BY_NUCLEATION, BY_REPAIR = range(5)
CONDENSED, NUCLEATED = 5, 8
BOOKED_ROWS = 11

CHANCE, SIZE, SCATTER = range(3)  # of a jump: its size is over the particle's mass, and SCATTER its variance
SPECIES_AT_ONCE = 7


class Scratch(NamedTuple):
    table: ByBin
    wide: ByBin
    edges: Array
    conditions: Array  # of nucleation
    formed: Annotated[Array, 3, 3]  # [scheme, moment, RATE / ACID_FLUX / ORGANIC_FLUX]
    cohorts: Array  # [scheme, row]


class Work(NamedTuple):
    air: Any
    vapours: Array
    schemes: Array
    table: Array
    wide: Array
    edges: Array
    conditions: Array
    formed: Array
    cohorts: Array


class Collisions(NamedTuple):
    matrix: ByBin  # [smaller, larger]: the kernel, halved on the diagonal and zero below it
    diagonals: ByBin  # [offset, larger]: the same, for partners of like size
    partial: Annotated[Array, LANES32]  # [smaller, lane]: sums of its rows
    triangle: Annotated[
        Array, LANES32
    ]  # [stride + row - first column, lane]: 1 above the diagonal, 1/2 on it
    groups: Array  # bounds of the groups of bin offsets whose collisions are jumps
    jumps: ByBin  # [group, CHANCE / SIZE / SCATTER, bin]
    lost: ByBin  # [species, bin], float32
    gained: ByBin
    totals: Array  # [species]


def new_scratch(tracers: Tracers, bins: Bins, schemes: int) -> Scratch:
    table = aligned_zeros((_TABLE_ROWS, bins.stride), np.float32)
    table[INDEX], table[UPPER_EDGE] = np.arange(bins.stride), bins.padded_edges[1:]
    conditions = aligned_zeros(len(CONDITIONS) + len(OVERRIDES))
    conditions[len(CONDITIONS) :] = np.nan
    wide = aligned_zeros((SCRATCH + 1, bins.stride))
    return Scratch(
        table,
        wide,
        bins.padded_edges,
        conditions,
        aligned_zeros((schemes, 3, 3)),
        aligned_zeros((schemes, tracers.rows)),
    )


def new_collisions(tracers: Tracers, bins: Bins) -> Collisions:
    # Partners down to a sixteenth of the mass make jumps. Finer bins get more groups, and lighter partners.
    per_doubling = np.log(2) / np.log(bins.edges[-1] / bins.edges[0]) * bins.count
    reach = per_doubling * min(4 + 2 * max(np.log2(per_doubling), 0), 8)
    bounds = [*range(int(2 * per_doubling + 0.5)), 1, int(reach + 1.5)]
    bounds += range(0, int(reach - 3 * per_doubling + 0.5), max(int(per_doubling / 2 + 0.5), 1))
    groups = np.unique(np.minimum(bounds, bins.count))
    rows = -(-len(tracers.species) // SPECIES_AT_ONCE) * SPECIES_AT_ONCE
    triangle = aligned_zeros((bins.stride + LANES32, LANES32), np.float32)
    triangle[:] = np.heaviside(np.arange(LANES32) - np.arange(-bins.stride, LANES32)[:, None], 0.5)
    return Collisions(
        aligned_zeros((bins.count, bins.stride), np.float32),
        aligned_zeros((groups[-1], bins.stride), np.float32),
        aligned_zeros((bins.count, LANES32), np.float32),
        triangle,
        groups,
        aligned_zeros((len(groups), 3, bins.stride), np.float32),
        aligned_zeros((rows, bins.stride), np.float32),
        aligned_zeros((rows, bins.stride), np.float32),
        aligned_zeros(rows),
    )
