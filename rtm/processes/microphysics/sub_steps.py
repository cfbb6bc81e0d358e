"""The length of each sub-step, by the limits in the manual's table (M3)."""

import math

import numpy as np

from rtm.aerosol.sectional.sub_bin import WIDTH, clamp
from rtm.compute.arrays import Array
from rtm.compute.jit import inline, routine
from rtm.compute.simd import minimum, total
from rtm.compute.simd_bins import spread
from rtm.compute.table import bins_of
from rtm.core.vapours import ACID, AMMONIA
from rtm.processes.microphysics.collisions import find_collisions
from rtm.processes.microphysics.condensation import sink_of
from rtm.processes.microphysics.forecast import hold_rates, look_ahead, solve_vapours, update_losses
from rtm.processes.microphysics.seeding import NEUTRALISING
from rtm.processes.microphysics.tables import END, MIDDLE, START, Scheme, Space, Work

MOST_SUB_STEPS = 1000  # in one step, at the default `sub_step_scale`

# What one sub-step may hold. These were chosen to keep the error of time stepping near half a percent.
_GROWTH = 0.35  # relative gain of mass from vapours, root mean square over the particles
_COAGULATION_GROWTH = 0.06  # the same from collisions
_SINK_CHANGE = 0.15  # relative, of the condensation sink
_RATE_CHANGE = 0.1  # of the nucleation rate, times the sub-step, over the number of particles
_NUCLEI_COURANT = 0.9  # bin widths by which fresh nuclei grow
_NUCLEI_GROWTH_AND_LOSS = 0.2  # their relative gain of mass, times the sub-step over their lifetime
_EQUILIBRATION = 100.0  # s; semi-volatile matter that comes sooner than this counts as if it took so long
_FEW = 1e5  # m-3: errors are relative to the total number plus this

_SLACK = 1.1  # a sub-step this much too long is not worth repeating
_NOTICEABLE_COAGULATION = 0.25  # share of its limit above which the sizes of mid-step must include it
_FEW_NUCLEI = 0.3  # share of all particles below which the first estimate needs no iteration


@inline
def forecast_sub_step(
    cell: Array, work: Work, space: Space, lengths: tuple[float, float, float], first: bool
) -> tuple[float, float]:
    """Shorten a sub-step until it is within the limits, and leave its rates in `work`.

    `lengths` are the one to try, the shortest, and what remains of the step. Returns the one chosen, and its
    ratio to the longest allowed. Mid-step is predicted with the last sub-step's coagulation, which the `first`
    lacks: there the limits are tested once that is known. Most cells need no other sub-step.
    """
    (length, shortest, remaining), shapes, excess = lengths, space.remap.shapes, 0.0
    lacks_coagulation, rough = first, first and _has_few_nuclei(work, length)
    for attempts_left in range(9, -1, -1):
        length = remaining / max(math.ceil(remaining / length - 1e-6), 1)
        final = attempts_left == 0 or length <= shortest
        hold_rates(work)
        update_losses(work, length)
        work.air.iterating = not rough
        solve_vapours(work, length, START)
        work.air.iterating = True
        look_ahead(work, shapes, length)
        excess = 0.0 if rough else _excess(work, shapes, length)[0]
        if final or not excess > _SLACK:
            if work.air.coagulating:
                find_collisions(work, cell)
                update_losses(work, length)
            solve_vapours(work, length, MIDDLE)
            if final or not lacks_coagulation:
                break
            excess, by_coagulation = _excess(work, shapes, length)
            if not (excess > _SLACK or by_coagulation > _NOTICEABLE_COAGULATION):
                break
            lacks_coagulation = rough and excess > _SLACK
        rough = False
        if excess > _SLACK:
            length = max(length / min(excess, 8.0), shortest)
    return length, excess


@inline
def _has_few_nuclei(work: Work, seconds: float) -> bool:
    formed = 0.0
    for scheme in work.schemes[: work.air.schemes]:
        formed += scheme.rate[START] * seconds
    return formed <= _FEW_NUCLEI * work.air.total_number


@routine
def _excess(work: Work, shapes: Array, seconds: float) -> tuple[float, float]:
    """The sub-step over the longest that the limits allow; and the same for coagulation alone."""
    acid = work.vapours[ACID]
    count = growth = collided = spread(np.float32(0.0))
    for b in bins_of(work):
        # Ammonia that fills existing acidity does so at once, however short the sub-step.
        gain = acid.gain[b] + clamp(work.vapours[AMMONIA].gain[b], 0.0, NEUTRALISING * acid.gain[b])
        for vapour in work.vapours[AMMONIA + 1 :]:
            gain += abs(vapour.gain[b])
        exchanged = work.paired_gain[b]
        for gas in work.volatiles[: work.air.volatiles]:
            exchanged += gas.gain[b]
        exchanged = minimum(abs(exchanged), 10.0) * min(seconds / _EQUILIBRATION, 1.0)
        work.limited_gain[b] = gain = minimum(gain + exchanged, 1e4)
        number, by_collisions = work.mean_number[b], minimum(work.collisions.growth[b] * seconds, 1e4)
        count += number
        growth += number * gain * gain
        collided += number * by_collisions * by_collisions
    particles = total(count) + _FEW
    by_coagulation = math.sqrt(total(collided) / particles) / _COAGULATION_GROWTH
    worst = max(math.sqrt(total(growth) / particles) / _GROWTH, by_coagulation)

    condensed = acid.condensed
    for vapour in work.vapours[AMMONIA + 1 :]:
        condensed += abs(vapour.condensed)
    if condensed > 0.0:
        sink = sink_of(work, acid, MIDDLE)
        worst = max(worst, 2 * abs(sink - work.first_sink) / (sink + 0.3 / seconds) / _SINK_CHANGE)
    for scheme in work.schemes[: work.air.schemes]:
        if scheme.early + scheme.late > 0.0:
            worst = max(
                worst, _excess_for_nuclei(work, scheme, shapes[WIDTH, scheme.bin], seconds, particles)
            )
    return worst / work.air.step_scale, by_coagulation / work.air.step_scale


@inline
def _excess_for_nuclei(
    work: Work, scheme: Scheme, bin_width: float, seconds: float, particles: float
) -> float:
    rate = scheme.rate
    change = (abs(rate[MIDDLE] - rate[START]) + abs(rate[END] - rate[MIDDLE])) * seconds
    gain, lifetimes = work.limited_gain[scheme.bin], work.collisions.loss[scheme.bin] * seconds
    # Nuclei matter as far as an hour's worth, or those that scavenging leaves, count among all particles.
    formed = (scheme.early + scheme.late) / particles
    hourly, standing = min(formed * 3600.0 / seconds, 1.0), min(3 * formed / max(lifetimes, 1e-3), 1.0)
    by_growth = gain / bin_width * math.sqrt(math.sqrt(hourly)) / _NUCLEI_COURANT
    by_loss = math.sqrt(gain * min(lifetimes, 6.0) * standing / _NUCLEI_GROWTH_AND_LOSS)
    return max(math.sqrt(change / particles / _RATE_CHANGE), by_growth, by_loss)
