"""Ammonia over one sub-step: each bin takes it at the kinetic rate until it is neutral."""

import math

import numpy as np

from rtm.compute.jit import inline
from rtm.compute.simd import maximum, minimum, total, where
from rtm.compute.simd_bins import spread
from rtm.compute.table import bins_of
from rtm.core.tracers import AMMONIUM, BASE_SPECIES, SULFATE
from rtm.core.vapours import ACID, AMMONIA
from rtm.physics.decay import decay_weights
from rtm.processes.microphysics.condensation import MOST_PASSES, NO_EXPOSURE, sink_of
from rtm.processes.microphysics.nuclei import bin_of
from rtm.processes.microphysics.tables import END, MIDDLE, START, Work

# The mass of ammonium that neutralises a mass of sulfate.
NEUTRALISING = 2 * BASE_SPECIES[AMMONIUM - 1].molar_mass / BASE_SPECIES[SULFATE - 1].molar_mass


@inline
def neutralise_nuclei(work: Work, seconds: float) -> None:
    """Where ammonia neutralises nuclei far faster than they age, they have it from birth."""
    ammonia = work.vapours[AMMONIA]
    for scheme in work.schemes[: work.air.schemes]:
        scheme.neutralising = 0.0
        each = NEUTRALISING * scheme.mass * scheme.shares[ACID] - scheme.mass * scheme.shares[AMMONIA]
        if scheme.early > 0.0 and ammonia.condensing and ammonia.level[END] > 0.0 and each > 0.0:
            age = seconds / (4 + 2 * work.collisions.loss[scheme.bin] * seconds)
            offered = ammonia.uptake[START, scheme.bin] * ammonia.level[END] * age / each
            each *= offered * offered / (1 + offered * offered)
            if not ammonia.held:
                each = min(each, 0.5 * max(ammonia.amount - ammonia.nucleated, 0.0) / scheme.early)
            ammonia.nucleated += each * scheme.early
            scheme.neutralising, scheme.mass = each / (scheme.mass + each), scheme.mass + each
            scheme.bin = bin_of(work, scheme.mass, scheme.bin)


@inline
def solve_ammonia(work: Work, seconds: float, moment: int) -> None:
    ammonia = work.vapours[AMMONIA]
    available = ammonia.amount if ammonia.held else ammonia.amount - ammonia.nucleated
    # The exposure is the integral of the gas over the sub-step. It rises from its value if no bin were full.
    filled, sink = 0.0, 0.0 if ammonia.held else sink_of(work, ammonia, moment)
    exposure = available * seconds * decay_weights(sink * seconds)[1]
    last = MOST_PASSES - 1 if work.air.iterating else 0
    for attempt in range(last + 1):
        filled, sink = _gains(work, exposure if exposure > NO_EXPOSURE else 0.0, moment)
        if ammonia.held:
            break
        better = max(available - filled, 0.0) * seconds * decay_weights(sink * seconds)[1]
        if sink * abs(better - exposure) <= 1e-3 * (filled + sink * exposure) or attempt == last:
            break
        exposure = better
    ammonia.condensed = filled + sink * exposure
    if not ammonia.held:
        ammonia.condensed = min(ammonia.condensed, available)
        ammonia.level[END] = available - ammonia.condensed
        ammonia.level[MIDDLE] = max(available - 0.5 * filled, 0.0) * math.exp(-0.5 * sink * seconds)


@inline
def _gains(work: Work, exposure: float, moment: int) -> tuple[float, float]:
    """Returns the mass that the bins which become neutral take, and the sink [s-1] of the others."""
    ammonia, seeded = work.vapours[AMMONIA], work.seeded
    filled = sink = spread(np.float32(0.0))
    for b in bins_of(work):
        number, kinetic = work.mean_number[b], ammonia.uptake[moment, b] / seeded.mass[b] * exposure
        room = maximum(seeded.acidity[b] + NEUTRALISING * work.vapours[ACID].gain[b], 0.0)
        ammonia.gain[b] = gain = where(number > 0.0, minimum(kinetic, room), 0.0)
        prompt = minimum(maximum(seeded.acidity[b], 0.0), gain)
        work.prompt_gain[b] = prompt * (1.0 - prompt / maximum(kinetic, 1e-30))
        filled += where(room <= kinetic, gain * seeded.mass[b] * number, 0.0)
        sink += where(room <= kinetic, 0.0, ammonia.uptake[moment, b] * number)
    return np.float64(total(filled)), np.float64(total(sink))
