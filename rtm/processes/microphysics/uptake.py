"""What each bin gains from the three vapours in one sub-step."""

import math

import numpy as np

from rtm.compute.jit import inline, routine
from rtm.compute.simd import maximum, minimum, total, where
from rtm.compute.simd_bins import BLOCK, load, spread, store
from rtm.compute.simd_math import exp
from rtm.core.tracers import AMMONIUM, BASE_SPECIES, SULFATE
from rtm.physics.condensation import uptake_fuchs_sutugin_1971
from rtm.physics.decay import decay_weights
from rtm.processes.microphysics import layout as at
from rtm.processes.microphysics.layout import Work

# The mass of ammonium that neutralises a mass of sulfate.
NEUTRALISING = 2 * BASE_SPECIES[AMMONIUM - 1].molar_mass / BASE_SPECIES[SULFATE - 1].molar_mass

_NO_EXPOSURE = 1e-24  # kg m-3 s, a few molecules for a second; less would underflow in float32
_MOST_PASSES = 8


@routine
def uptake_coefficients(work: Work, diameters: int, target: int, variances: np.ndarray) -> None:
    """From a row of wet diameters, fill the table's rows from `target` on."""
    table, air = work.table, work.air
    for index in range(3):
        vapour = work.vapours[index]
        if index != at.ACID and not vapour.condensing:
            continue
        for first in range(0, table.shape[1], BLOCK):
            diameter = load(table, (diameters, first))
            uptake, power = uptake_fuchs_sutugin_1971(
                diameter, vapour.diffusivity, vapour.speed, vapour.accommodation
            )
            # The mean over the bin; the factor is the same for the powers 1/3 and 2/3.
            store(table, (target + index, first), uptake * (1.0 - load(variances, first) * (1 / 9)))
            if index == at.ACID:
                store(table, (at.GROWTH_POWER, first), power)
            elif index == at.ORGANIC:
                kelvin = exp(minimum(air.kelvin_scale / air.temperature / diameter, 40.0))
                store(table, (target + at.KELVIN, first), kelvin)


@inline
def summed(table: np.ndarray, row: int, weights: int) -> float:
    """The sum over the bins of one row times another."""
    result = spread(np.float32(0.0))
    for first in range(0, table.shape[1], BLOCK):
        result += load(table, (row, first)) * load(table, (weights, first))
    return np.float64(total(result))


@inline
def acid_gains(work: Work, uptake: int) -> None:
    table, acid = work.table, work.vapours[at.ACID]
    sink = summed(table, uptake + at.ACID, at.MEAN_COUNT)
    exposure = acid.condensed / sink if acid.condensed > _NO_EXPOSURE * sink > 0.0 else 0.0
    for first in range(0, table.shape[1], BLOCK):
        gain = load(table, (uptake + at.ACID, first)) / load(table, (at.SEEDED + at.MASS, first)) * exposure
        store(table, (at.GAIN + at.ACID, first), where(load(table, (at.MEAN_COUNT, first)) > 0.0, gain, 0.0))


@inline
def solve_ammonia(work: Work, seconds: float, uptake: int) -> None:
    """Each bin takes ammonia at the kinetic rate until it is neutral. The others then share what is left."""
    table, ammonia = work.table, work.vapours[at.AMMONIA]
    available = ammonia.amount if ammonia.held else ammonia.amount - ammonia.nucleated
    # The exposure is the integral of the gas over the sub-step. It rises from its value if no bin were full.
    filled, sink = 0.0, 0.0 if ammonia.held else summed(table, uptake + at.AMMONIA, at.MEAN_COUNT)
    exposure = available * seconds * decay_weights(sink * seconds)[1]
    last = 0 if work.air.hasty else _MOST_PASSES - 1
    for attempt in range(last + 1):
        filled, sink = _ammonia_gains(table, exposure if exposure > _NO_EXPOSURE else 0.0, uptake)
        if ammonia.held:
            break
        better = max(available - filled, 0.0) * seconds * decay_weights(sink * seconds)[1]
        if sink * abs(better - exposure) <= 1e-3 * (filled + sink * exposure) or attempt == last:
            break
        exposure = better
    ammonia.condensed = filled + sink * exposure
    if not ammonia.held:
        ammonia.condensed = min(ammonia.condensed, available)
        ammonia.end = available - ammonia.condensed
        ammonia.mean = max(available - 0.5 * filled, 0.0) * math.exp(-0.5 * sink * seconds)


@inline
def _ammonia_gains(table: np.ndarray, exposure: float, uptake: int) -> tuple[float, float]:
    """Returns the mass that the bins which become neutral take, and the sink [s-1] of the others."""
    filled = sink = spread(np.float32(0.0))
    for first in range(0, table.shape[1], BLOCK):
        mass, count = load(table, (at.SEEDED + at.MASS, first)), load(table, (at.MEAN_COUNT, first))
        coefficient = load(table, (uptake + at.AMMONIA, first))
        kinetic, acidity = coefficient / mass * exposure, load(table, (at.SEEDED + at.ACIDITY, first))
        room = maximum(acidity + NEUTRALISING * load(table, (at.GAIN + at.ACID, first)), 0.0)
        gain = where(count > 0.0, minimum(kinetic, room), 0.0)
        early = minimum(maximum(acidity, 0.0), gain)
        store(table, (at.GAIN + at.AMMONIA, first), gain)
        store(table, (at.EARLY_GAIN, first), early * (1.0 - early / maximum(kinetic, 1e-30)))
        filled += where(room <= kinetic, gain * mass * count, 0.0)
        sink += where(room <= kinetic, 0.0, coefficient * count)
    return np.float64(total(filled)), np.float64(total(sink))


@inline
def solve_organic(work: Work, seconds: float, uptake: int) -> None:
    """Uptake goes as the excess over x K C*: the mass fraction, the Kelvin factor and the saturation.

    The rise of x within the sub-step is implicit. A bin with no excess neither gains nor evaporates.
    """
    table, organic = work.table, work.vapours[at.ORGANIC]
    start, rise = organic.amount, organic.trend * seconds
    supply = start + (organic.production + 0.5 * rise) * seconds
    # Nuclei are a first-order sink, at the rate last found.
    nucleating = 0.0
    for index in range(len(work.schemes)):
        nucleating += work.formed[index, at.MIDDLE, at.ORGANIC_FLUX] / max(organic.mean, 1e-300)
    exposure = 0.5 * (start + supply) * seconds
    sink = taken = 0.0
    if organic.condensing:
        _organic_conductance(work, seconds, uptake)
    last = 0 if work.air.hasty else _MOST_PASSES - 1
    for attempt in range(last + 1):
        if organic.condensing:
            sink, taken = _organic_gains(table, exposure if exposure > _NO_EXPOSURE else 0.0)
        if organic.held:
            break
        # The gas as if the bins that gain now did so throughout.
        folds, source = (
            (sink + nucleating) * seconds,
            organic.production + (sink * exposure - taken) / seconds,
        )
        left, mean, late = decay_weights(folds)
        organic.end = start * left + seconds * (mean * source + late * rise)
        later = (0.5 - late) / folds if folds > 1e-3 else 1 / 6
        better = seconds * (start * mean + seconds * (late * source + later * rise))
        if abs(better - exposure) <= 1e-4 * exposure or attempt == last:
            organic.mean, taken = better / seconds, taken + sink * (better - exposure)
            break
        exposure = better
    organic.condensed = max(taken, 0.0)


@inline
def _organic_conductance(work: Work, seconds: float, uptake: int) -> None:
    table = work.table
    for first in range(0, table.shape[1], BLOCK):
        saturation = load(table, (uptake + at.KELVIN, first)) * (work.air.saturation * seconds)
        share = load(table, (at.SEEDED + at.ORGANICS, first))
        coefficient = load(table, (uptake + at.ORGANIC, first)) / load(table, (at.SEEDED + at.MASS, first))
        stiffness = coefficient * saturation * (1.0 - share)
        implicit = (1.0 + stiffness) / (2.0 + stiffness)
        diluted = share / (1.0 + implicit * load(table, (at.GAIN + at.ACID, first)))
        conductance = coefficient / (1.0 + implicit * stiffness)
        store(
            table, (at.CONDUCTANCE, first), where(load(table, (at.MEAN_COUNT, first)) > 0.0, conductance, 0.0)
        )
        store(table, (at.THRESHOLD, first), saturation * diluted)


@inline
def _organic_gains(table: np.ndarray, exposure: float) -> tuple[float, float]:
    """Returns the sink [s-1] of the bins that gain, and the mass that they take."""
    sink = taken = spread(np.float32(0.0))
    for first in range(0, table.shape[1], BLOCK):
        excess = maximum(exposure - load(table, (at.THRESHOLD, first)), 0.0)
        conductance = where(excess > 0.0, load(table, (at.CONDUCTANCE, first)), 0.0)
        store(table, (at.GAIN + at.ORGANIC, first), conductance * excess)
        conductance = (
            conductance * load(table, (at.SEEDED + at.MASS, first)) * load(table, (at.MEAN_COUNT, first))
        )
        sink += conductance
        taken += conductance * excess
    return np.float64(total(sink)), np.float64(total(taken))
