"""A sub-step's rates and its state at mid-step, found before anything changes.

Within a sub-step each bin's particles are a parcel that moves with their growth, so no Courant limit applies.
"""

import numpy as np

from rtm.aerosol import DRY_MASS, MOLES_PER_KG, WATER_MASS, WET_DIAMETER
from rtm.aerosol.sectional.sub_bin import VARIANCE, clamp, estimate_curvature, set_mean
from rtm.compute.arrays import Array
from rtm.compute.blocks import Block
from rtm.compute.jit import inline, routine
from rtm.compute.simd import Vector, maximum, minimum, total, where
from rtm.compute.simd_bins import single, spread
from rtm.compute.simd_math import cbrt
from rtm.compute.table import bins_of
from rtm.core.tracers import AMMONIUM, CHLORIDE, NITRATE, NUMBER, SODIUM, SULFATE
from rtm.core.vapours import ACID, AMMONIA
from rtm.physics.decay import decay
from rtm.physics.nucleation import schemes
from rtm.physics.nucleation.cloud_chamber import oxidised_terpenes
from rtm.physics.nucleation.ions import ion_sink
from rtm.processes.microphysics.acid import acid_gains, solve_acid
from rtm.processes.microphysics.condensation import sink_of, solve_vapour, uptake_coefficients
from rtm.processes.microphysics.exchange import SCALE, describe_solutions, exchange
from rtm.processes.microphysics.seeding import FEWEST, mark_floors, neutralise_nuclei, seed
from rtm.processes.microphysics.tables import END, MIDDLE, START, Space, Work

_LEAST_SINK = 1e-5  # s-1, for oxidised organics in air without particles


@inline
def describe(cell: Array, work: Work, space: Space) -> None:
    """Fill the rows of the particles as found, and start the vapours from them."""
    air, found, sizes, shapes = work.air, work.found, space.sizes, space.remap.shapes
    count = diameters = spread(np.float32(0.0))
    for b in bins_of(work):
        per_kg, mass = single(cell[NUMBER, b]), sizes[DRY_MASS, b]
        set_mean(shapes, b, per_kg, mass / work.upper_edge[b])
        found.number[b] = where(per_kg * air.density > FEWEST, per_kg * air.density, 0.0)
        found.mass[b], work.diameter[b] = mass, sizes[WET_DIAMETER, b]
        work.wet_over_dry[b] = 1.0 + sizes[WATER_MASS, b] / mass
        work.per_mass[b] = per_mass = 1.0 / maximum(per_kg * (mass * SCALE), 1e-20)
        found.ammonium_deficit[b] = (
            single(_missing_cations(cell, b) * (SCALE / MOLES_PER_KG[AMMONIUM])) * per_mass
        )
        for index, vapour in enumerate(work.vapours):
            found.content[index, b] = minimum(single(cell[vapour.row, b] * SCALE) * per_mass, 1.0)
            vapour.gain[b] = 0.0
        work.prompt_gain[b] = work.paired_gain[b] = 0.0
        count += found.number[b]
        diameters += found.number[b] * work.diameter[b]
    estimate_curvature(shapes)
    _set_variance(work, shapes)
    uptake_coefficients(work, work.diameter, START)
    describe_solutions(cell, work, space.absorbers)

    sinks = spread(np.float32(0.0))
    for b in bins_of(work):
        sinks += work.vapours[ACID].uptake[START, b] * found.number[b]
    air.total_number, work.first_sink = total(count), total(sinks)
    work.inputs[schemes.SINK] = work.first_sink
    work.inputs[schemes.ION_SINK] = ion_sink(air.temperature, np.float64(total(diameters)))
    if air.terpene > 0.0:
        sink = max(work.first_sink, _LEAST_SINK)
        work.inputs[schemes.OXIDISED] = oxidised_terpenes(air.temperature, air.terpene, air.hydroxyl, sink)
    for vapour in work.vapours:
        vapour.level[START] = vapour.level[MIDDLE] = vapour.level[END] = vapour.amount
        vapour.nucleated = vapour.condensed = 0.0


@inline
def _set_variance(work: Work, shapes: Array) -> None:
    for b in bins_of(work):
        work.variance[b] = shapes[VARIANCE, b]


@inline
def _missing_cations(cell: Array, b: Block) -> Vector:
    """2 SO4 + NO3 + Cl - Na - NH4 [mol kg-1]."""
    charge = cell[SULFATE, b] * (2 * MOLES_PER_KG[SULFATE])
    charge += cell[NITRATE, b] * MOLES_PER_KG[NITRATE] + cell[CHLORIDE, b] * MOLES_PER_KG[CHLORIDE]
    return charge - (cell[SODIUM, b] * MOLES_PER_KG[SODIUM] + cell[AMMONIUM, b] * MOLES_PER_KG[AMMONIUM])


@routine
def hold_rates(work: Work) -> None:
    """The first guess of a sub-step: no nuclei yet, and rates as at its start."""
    work.mean_sink = work.first_sink
    for scheme in work.schemes[: work.air.schemes]:
        scheme.early, scheme.late, scheme.limits = 0.0, 0.0, 0
        scheme.rate[MIDDLE] = scheme.rate[END] = scheme.rate[START]
        for index in range(len(work.vapours)):
            scheme.flux[MIDDLE, index] = scheme.flux[END, index] = scheme.flux[START, index]


@routine
def solve_vapours(work: Work, seconds: float, moment: int) -> None:
    """The gases, the nuclei, and what each bin gains, with the particles' sizes of this moment."""
    ammonia = work.vapours[AMMONIA]
    work.mean_sink = work.inputs[schemes.SINK] = sink_of(work, work.vapours[ACID], moment)
    for index in range(AMMONIA + 1, len(work.vapours)):
        vapour = work.vapours[index]
        if vapour.evaporating or vapour.amount > 0.0 or vapour.production > 0.0 or vapour.trend > 0.0:
            solve_vapour(work, index, seconds, moment)
    for _ in range(2):  # again, if nucleation assumed too much ammonia
        nucleating = solve_acid(work, seconds)
        neutralise_nuclei(work)
        seed(work, seconds)
        acid_gains(work, moment)
        assumed = ammonia.level[END]
        if ammonia.condensing:
            exchange(work, seconds, moment)
        settled = abs(ammonia.level[END] - assumed) <= 0.1 * assumed
        if settled or not nucleating or moment == MIDDLE or not work.air.iterating:
            break


@routine
def update_losses(work: Work, seconds: float) -> None:
    """After the loss to coagulation, or the length of the sub-step, has changed."""
    for b in bins_of(work):
        work.mean_survival[b] = decay(work.collisions.loss[b] * seconds)[1]
    seed(work, seconds)


@inline
def look_ahead(work: Work, shapes: Array, seconds: float) -> None:
    """Sizes and uptake coefficients at mid-step, from the gains at the starting sizes (M4)."""
    mark_floors(work, shapes)
    _set_variance(work, shapes)
    for b in bins_of(work):
        gain = spread(np.float32(0.0))
        for vapour in work.vapours:
            gain += vapour.gain[b]
        for gas in work.volatiles[: work.air.volatiles]:
            gain += gas.gain[b]
        gain = clamp(gain + work.collisions.growth[b] * seconds, -1.0, 1e4)
        factor = 1.0 + gain * (0.5 + gain * (1 / 12)) + 0.5 * work.prompt_gain[b]
        work.mid_mass[b] = work.seeded.mass[b] * factor
        work.mid_diameter[b] = work.diameter[b] * cbrt(work.mid_mass[b] / work.found.mass[b])
    uptake_coefficients(work, work.mid_diameter, MIDDLE)
