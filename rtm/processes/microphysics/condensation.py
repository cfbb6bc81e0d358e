"""How fast each bin takes up each vapour, and the gas over a sub-step for vapours other than acid and ammonia."""

import numpy as np

from rtm.compute.arrays import Array
from rtm.compute.blocks import Block
from rtm.compute.jit import inline, routine
from rtm.compute.simd import Vector, maximum, minimum, total, where
from rtm.compute.simd_bins import spread
from rtm.compute.simd_math import exp
from rtm.compute.table import bins_of
from rtm.core.vapours import ACID
from rtm.physics.condensation import uptake_fuchs_sutugin_1971
from rtm.physics.decay import decay_weights
from rtm.processes.microphysics.tables import END, MIDDLE, START, Gas, Vapour, Work

NO_EXPOSURE = 1e-24  # kg m-3 s, a few molecules for a second; less would underflow in float32
MOST_PASSES = 8


@inline
def uptake_of(work: Work, gas: Gas, b: Block, moment: int) -> tuple[Vector, Vector]:
    """C1 [m3 s-1], and the power of the particle's mass that it goes as."""
    diameter = work.diameter[b] if moment == START else work.mid_diameter[b]
    uptake, power = uptake_fuchs_sutugin_1971(diameter, gas.diffusivity, gas.speed, gas.accommodation)
    # The mean of mass^p over the bin is 1 - p (1 - p) variance / 2: the same for p = 1/3 and 2/3.
    return uptake * (1.0 - work.variance[b] * (1 / 9)), power


@routine
def uptake_coefficients(work: Work, diameter: Array, moment: int) -> None:
    """Of every vapour, with the Kelvin factors at these wet diameters."""
    for index, vapour in enumerate(work.vapours):
        if index != ACID and not vapour.condensing:
            continue
        for b in bins_of(work):
            vapour.uptake[moment, b], power = uptake_of(work, vapour, b, moment)
            if index == ACID:
                work.growth_power[b] = power
            elif vapour.saturation > 0.0:
                vapour.kelvin[moment, b] = exp(
                    minimum(vapour.kelvin_scale / work.air.temperature / diameter[b], 40.0)
                )


@inline
def produced(gas: Gas, seconds: float) -> float:
    """[kg m-3] over a sub-step, at the linear rate of M2."""
    return (gas.production + 0.5 * seconds * gas.trend) * seconds


@inline
def sink_of(work: Work, vapour: Vapour, moment: int) -> float:
    """The condensation sink [s-1], with the mean number over the sub-step."""
    sinks = spread(np.float32(0.0))
    for b in bins_of(work):
        sinks += vapour.uptake[moment, b] * work.mean_number[b]
    return np.float64(total(sinks))


@inline
def solve_vapour(work: Work, index: int, seconds: float, moment: int) -> None:
    """Find the exposure, the integral of the gas over the sub-step, and from it each bin's gain."""
    vapour, nucleating = work.vapours[index], 0.0
    for scheme in work.schemes[: work.air.schemes]:  # a first-order sink, at the rate last found
        nucleating += scheme.flux[MIDDLE, index] / max(vapour.level[MIDDLE], 1e-300)
    start, rise = vapour.amount, vapour.trend * seconds
    exposure = 0.5 * (start + (start + (vapour.production + 0.5 * rise) * seconds)) * seconds
    sink = taken = 0.0
    if vapour.condensing:
        _conductance(work, index, seconds, moment)
    last = MOST_PASSES - 1 if work.air.iterating else 0
    for attempt in range(last + 1):
        if vapour.condensing:
            sink, taken = _gains(work, index, exposure if exposure > NO_EXPOSURE else 0.0)
        if vapour.held:
            break
        # The gas as if the bins that gain now did so throughout.
        lifetimes = (sink + nucleating) * seconds
        source = vapour.production + (sink * exposure - taken) / seconds
        left, mean, late = decay_weights(lifetimes)
        vapour.level[END] = start * left + seconds * (mean * source + late * rise)
        later = (0.5 - late) / lifetimes if lifetimes > 1e-3 else 1 / 6
        better = seconds * (start * mean + seconds * (late * source + later * rise))
        if abs(better - exposure) <= 1e-4 * exposure or attempt == last:
            vapour.level[MIDDLE], taken = better / seconds, taken + sink * (better - exposure)
            break
        exposure = better
    vapour.condensed = taken if vapour.evaporating else max(taken, 0.0)


@inline
def _conductance(work: Work, index: int, seconds: float, moment: int) -> None:
    """The rise of the product's mass fraction within the sub-step is implicit."""
    vapour = work.vapours[index]
    for b in bins_of(work):
        saturation = vapour.kelvin[moment, b] * (vapour.saturation * seconds)
        share = work.seeded.content[index, b]
        coefficient = vapour.uptake[moment, b] / work.seeded.mass[b]
        stiffness = coefficient * saturation * (1.0 - share)
        implicit = (1.0 + stiffness) / (2.0 + stiffness)
        vapour.conductance[b] = where(
            work.mean_number[b] > 0.0, coefficient / (1.0 + implicit * stiffness), 0.0
        )
        vapour.threshold[b] = saturation * (share / (1.0 + implicit * work.vapours[ACID].gain[b]))


@inline
def _gains(work: Work, index: int, exposure: float) -> tuple[float, float]:
    """Returns the sink [s-1] of the bins that have not lost all that they can, and the mass that all take."""
    vapour = work.vapours[index]
    sink = taken = spread(np.float32(0.0))
    for b in bins_of(work):
        gain = vapour.conductance[b] * (exposure - vapour.threshold[b])
        load = work.seeded.mass[b] * work.mean_number[b]
        least = work.seeded.content[index, b] * -np.float32(vapour.evaporating)
        vapour.gain[b] = maximum(gain, least)
        sink += where(gain > least, vapour.conductance[b] * load, 0.0)
        taken += vapour.gain[b] * load
    return np.float64(total(sink)), np.float64(total(taken))
