"""A sub-step's rates and its state at mid-step, found before anything changes.

Within a sub-step each bin's particles are a parcel that moves with their growth, so no Courant limit applies.
"""

import math

import numpy as np

from rtm.aerosol.sectional.particle_size import DRY_MASS, MOLES_PER_KG, WATER_MASS, WET_DIAMETER
from rtm.aerosol.sectional.sub_bin import VARIANCE, WIDTH, estimate_curvature, set_mean
from rtm.compute.arrays import Array
from rtm.compute.jit import inline, routine
from rtm.compute.simd import Vector, maximum, minimum, total, where
from rtm.compute.simd_bins import BLOCK, load, single, spread, store
from rtm.compute.simd_math import cbrt
from rtm.core.tracers import AMMONIUM, CHLORIDE, NITRATE, NUMBER, SODIUM, SULFATE
from rtm.physics.decay import decay
from rtm.physics.nucleation import schemes
from rtm.physics.nucleation.cloud_chamber import oxidised_terpenes
from rtm.physics.nucleation.ions import ion_sink
from rtm.processes.microphysics import layout as at
from rtm.processes.microphysics.acid import solve_acid
from rtm.processes.microphysics.birth import FEWEST, mark_floors, place_nuclei, seed
from rtm.processes.microphysics.layout import Work
from rtm.processes.microphysics.uptake import (
    NEUTRALISING,
    acid_gains,
    solve_ammonia,
    solve_organic,
    summed,
    uptake_coefficients,
)

_SCALE = 1e20  # brings masses per kg of air into the range of float32
_LEAST_SINK = 1e-5  # s-1, for oxidised organics in air without particles

# What one sub-step may hold. These keep the error of time stepping near half a percent.
_GROWTH = 0.35  # relative gain of mass from vapours, root mean square over the particles
_BIRTH_COURANT = 0.9  # bin widths by which fresh nuclei grow
_BIRTH_LOSS = 0.2  # their relative growth times the e-folds of their loss
_DRIFT = 0.06  # relative gain of mass from collisions
_SINK_CHANGE = 0.15  # relative, of the condensation sink
_RATE_CHANGE = 0.1  # of the nucleation rate, times the sub-step, over the number of particles
_FEW = 1e5  # m-3: errors are relative to the total number plus this


@inline
def describe(cell: Array, sizes: Array, shapes: Array, work: Work) -> None:
    """Fill the rows that describe the particles as found, and start the vapours from them."""
    air, table, count, diameters = work.air, work.table, spread(np.float32(0.0)), spread(np.float32(0.0))
    for first in range(0, table.shape[1], BLOCK):
        per_kg, mass = single(load(cell, (NUMBER, first))), load(sizes, (DRY_MASS, first))
        set_mean(shapes, first, per_kg, mass / load(table, (at.UPPER_EDGE, first)))
        number = where(per_kg * air.density > FEWEST, per_kg * air.density, 0.0)
        acidity, organics = _composition(cell, per_kg * (mass * _SCALE), work, first)
        store(table, (at.FOUND + at.COUNT, first), number)
        store(table, (at.FOUND + at.MASS, first), mass)
        store(table, (at.FOUND + at.ACIDITY, first), acidity)
        store(table, (at.FOUND + at.ORGANICS, first), organics)
        store(table, (at.DIAMETER, first), load(sizes, (WET_DIAMETER, first)))
        store(table, (at.WET_OVER_DRY, first), 1.0 + load(sizes, (WATER_MASS, first)) / mass)
        for row in range(at.GAIN, at.EARLY_GAIN + 1):
            store(table, (row, first), 0.0)
        count, diameters = count + number, diameters + number * load(table, (at.DIAMETER, first))
    estimate_curvature(shapes)
    uptake_coefficients(work, at.DIAMETER, at.AT_START, shapes[VARIANCE])

    air.total_number, sink = total(count), summed(table, at.AT_START + at.ACID, at.FOUND + at.COUNT)
    work.vapours[at.ACID].first_sink = work.conditions[schemes.SINK] = sink
    work.conditions[schemes.ION_SINK] = ion_sink(air.temperature, np.float64(total(diameters)))
    if air.terpene > 0.0:
        oxidised = oxidised_terpenes(air.temperature, air.terpene, air.hydroxyl, max(sink, _LEAST_SINK))
        work.conditions[schemes.OXIDISED] = oxidised
    for vapour in work.vapours:
        vapour.mean = vapour.end = vapour.amount
        vapour.nucleated = vapour.condensed = 0.0


@inline
def _composition(cell: Array, scaled_mass: Vector, work: Work, first: int) -> tuple[Vector, Vector]:
    """Of a block of bins: the ammonium that they lack, and their low-volatility organics, over their dry mass."""
    inverse = 1.0 / maximum(scaled_mass, 1e-20)
    charge = load(cell, (SULFATE, first)) * (2 * MOLES_PER_KG[SULFATE])
    charge += (
        load(cell, (NITRATE, first)) * MOLES_PER_KG[NITRATE]
        + load(cell, (CHLORIDE, first)) * MOLES_PER_KG[CHLORIDE]
    )
    charge -= (
        load(cell, (SODIUM, first)) * MOLES_PER_KG[SODIUM]
        + load(cell, (AMMONIUM, first)) * MOLES_PER_KG[AMMONIUM]
    )
    organics = single(load(cell, (work.vapours[at.ORGANIC].row, first)) * _SCALE)
    return single(charge * (_SCALE / MOLES_PER_KG[AMMONIUM])) * inverse, minimum(organics * inverse, 1.0)


@routine
def solve_vapours(work: Work, seconds: float, acid_at_start: float, uptake: int) -> None:
    """The gases, the nuclei, and what each bin gains, with the uptake coefficients in the rows from `uptake` on."""
    acid, ammonia, organic = work.vapours[at.ACID], work.vapours[at.AMMONIA], work.vapours[at.ORGANIC]
    acid.sink = work.conditions[schemes.SINK] = summed(work.table, uptake + at.ACID, at.MEAN_COUNT)
    if organic.amount > 0.0 or organic.production > 0.0 or organic.trend > 0.0:
        solve_organic(work, seconds, uptake)
    for _ in range(2):
        solve_acid(work, seconds, acid_at_start)
        nucleating = place_nuclei(work, seconds)
        seed(work, seconds)
        acid_gains(work, uptake)
        assumed = ammonia.end
        if ammonia.condensing:
            solve_ammonia(work, seconds, uptake)
        if (
            not nucleating
            or abs(ammonia.end - assumed) <= 0.1 * assumed
            or uptake == at.AT_MIDDLE
            or work.air.hasty
        ):
            break


@routine
def update_losses(work: Work, seconds: float) -> None:
    """After the LOSS or the length of the sub-step has changed."""
    table = work.table
    for first in range(0, table.shape[1], BLOCK):
        store(table, (at.PERSISTENCE, first), decay(load(table, (at.LOSS, first)) * seconds)[1])
    seed(work, seconds)


@inline
def look_ahead(work: Work, shapes: Array, seconds: float) -> None:
    """Sizes and uptake coefficients at mid-step, from the gains at the starting sizes."""
    table = work.table
    mark_floors(work, shapes)
    for first in range(0, table.shape[1], BLOCK):
        gain = (
            load(table, (at.GAIN, first))
            + load(table, (at.GAIN + 1, first))
            + load(table, (at.GAIN + 2, first))
        )
        gain = minimum(gain + load(table, (at.DRIFT, first)) * seconds, 1e4)
        factor = 1.0 + gain * (0.5 + gain * (1 / 12)) + 0.5 * load(table, (at.EARLY_GAIN, first))
        mass = load(table, (at.SEEDED + at.MASS, first)) * factor
        store(table, (at.MID_MASS, first), mass)
        growth = cbrt(mass / load(table, (at.FOUND + at.MASS, first)))
        store(table, (at.MID_DIAMETER, first), load(table, (at.DIAMETER, first)) * growth)
    uptake_coefficients(work, at.MID_DIAMETER, at.AT_MIDDLE, shapes[VARIANCE])


@routine
def severity(work: Work, shapes: Array, seconds: float) -> tuple[float, float]:
    """How many times too long the sub-step is; and the same for coagulation alone."""
    table, acid = work.table, work.vapours[at.ACID]
    count = growth = drift = spread(np.float32(0.0))
    for first in range(0, table.shape[1], BLOCK):
        number, by_acid = load(table, (at.MEAN_COUNT, first)), load(table, (at.GAIN + at.ACID, first))
        # Ammonia that fills existing acidity does so at once, however short the sub-step.
        gain = by_acid + minimum(load(table, (at.GAIN + at.AMMONIA, first)), NEUTRALISING * by_acid)
        gain = minimum(gain + load(table, (at.GAIN + at.ORGANIC, first)), 1e4)
        collided = minimum(load(table, (at.DRIFT, first)) * seconds, 1e4)
        store(table, (at.DONATED, first), gain)
        count, growth, drift = (
            count + number,
            growth + number * gain * gain,
            drift + number * collided * collided,
        )
    particles = total(count) + _FEW
    by_collisions = math.sqrt(total(drift) / particles) / _DRIFT
    worst = max(math.sqrt(total(growth) / particles) / _GROWTH, by_collisions)

    if acid.condensed > 0.0 or work.vapours[at.ORGANIC].condensed > 0.0:
        sink = summed(table, at.AT_MIDDLE + at.ACID, at.MEAN_COUNT)
        worst = max(worst, 2 * abs(sink - acid.first_sink) / (sink + 0.3 / seconds) / _SINK_CHANGE)
    for index in range(len(work.schemes)):
        if work.schemes[index].early + work.schemes[index].late > 0.0:
            worst = max(worst, _severity_of_birth(work, shapes, index, seconds, particles))
    return worst / work.air.step_scale, by_collisions / work.air.step_scale


@inline
def _severity_of_birth(work: Work, shapes: Array, index: int, seconds: float, particles: float) -> float:
    scheme, rates = work.schemes[index], work.formed[index, :, at.RATE]
    change = (abs(rates[at.MIDDLE] - rates[at.START]) + abs(rates[at.END] - rates[at.MIDDLE])) * seconds
    gain, folds = work.table[at.DONATED, scheme.bin], work.table[at.LOSS, scheme.bin] * seconds
    # Nuclei matter as far as an hour's worth, or those that scavenging leaves, count among all particles.
    formed = (scheme.early + scheme.late) / particles
    flowing, standing = min(formed * 3600.0 / seconds, 1.0), min(3 * formed / max(folds, 1e-3), 1.0)
    by_growth = gain / shapes[WIDTH, scheme.bin] * math.sqrt(math.sqrt(flowing)) / _BIRTH_COURANT
    by_loss = math.sqrt(gain * min(folds, 6.0) * standing / _BIRTH_LOSS)
    return max(math.sqrt(change / particles / _RATE_CHANGE), by_growth, by_loss)
