"""Sulfuric acid over one sub-step, shared between nucleation and condensation (C2)."""

import math

from rtm.compute.jit import inline, routine
from rtm.compute.simd import where
from rtm.compute.table import bins_of
from rtm.core.vapours import ACID
from rtm.physics.decay import decay_weights
from rtm.processes.microphysics.condensation import NO_EXPOSURE, sink_of
from rtm.processes.microphysics.nuclei import count_nuclei, form_nuclei, simpson
from rtm.processes.microphysics.tables import END, MIDDLE, START, Work

# The acid's longest lifetime [s] in steady state, by `aerosol.sulfuric_acid`. It leads the truth by its lifetime.
STEADY_LIFETIMES = {"steady-state": 900.0, "auto": 5.0, "time-dependent": 0.0}

_TOLERANCE = 5e-4
_MOST_ITERATIONS = 30


@inline
def choose_steady_state(work: Work, seconds: float) -> None:
    """In steady state, acid that was already there condenses apart, and makes no nuclei."""
    air, acid = work.air, work.vapours[ACID]
    air.steady = air.steady_lifetime > 0.0 and _lives_briefly(
        work, acid.production + 0.5 * seconds * acid.trend
    )
    air.leftover = acid.amount / seconds if air.steady and acid.condensing else 0.0


@routine
def _lives_briefly(work: Work, production: float) -> bool:
    """Whether the steady state, with nucleation among the sinks, is within the longest lifetime."""
    share = work.vapours[ACID].condensing * work.first_sink * work.air.steady_lifetime
    if share >= 1.0 or production <= 0.0:
        return share >= 1.0
    return form_nuclei(work, START, production * work.air.steady_lifetime) >= (1 - share) * production


@routine
def start_acid(work: Work) -> None:
    """The acid and the nucleation rates at the start of a sub-step."""
    acid = work.vapours[ACID]
    if work.air.steady:
        acid.level[START] = _steady(work, START, acid.production, work.first_sink)
    else:
        form_nuclei(work, START, acid.amount)


@inline
def solve_acid(work: Work, seconds: float) -> bool:
    """Set the acid's middle and end values, what condenses, and each scheme's nuclei. Returns whether any form."""
    acid, level = work.vapours[ACID], work.vapours[ACID].level
    sinks, rise = (work.first_sink, work.mean_sink, end_sink(work)), 0.5 * seconds * acid.trend
    sources = acid.production, max(acid.production + rise, 0.0), max(acid.production + 2 * rise, 0.0)
    for moment in range(MIDDLE, END + 1):
        if acid.held:
            form_nuclei(work, moment, level[moment])
        elif work.air.steady:
            level[moment] = _steady(work, moment, sources[moment], sinks[moment])
        else:
            level[moment] = _half_step(work, moment, 0.5 * seconds, sources, sinks)

    # What left the gas is known well. Simpson's rule says how it was shared.
    condensed, nucleated = acid.condensing * work.mean_sink * simpson(level) * seconds, 0.0
    for scheme in work.schemes[: work.air.schemes]:
        nucleated += seconds * simpson(scheme.flux[:, ACID])
    removed = condensed + nucleated
    if work.air.steady:
        removed = min(sources[MIDDLE] * seconds, 2 * removed)
    elif not acid.held and removed > 1e-9 * acid.amount:  # below this, the difference is lost in rounding
        removed = max(acid.amount + sources[MIDDLE] * seconds - level[END], 0.0)
    any_formed = count_nuclei(
        work, seconds, removed / (condensed + nucleated) if condensed + nucleated > 0.0 else 0.0
    )
    acid.condensed = max(removed - acid.nucleated, 0.0) if condensed > 0.0 else 0.0
    acid.condensed += work.air.leftover * seconds
    return any_formed


@inline
def acid_gains(work: Work, moment: int) -> None:
    """Share what condenses among the bins, by their uptake."""
    acid = work.vapours[ACID]
    sink = sink_of(work, acid, moment)
    exposure = acid.condensed / sink if acid.condensed > NO_EXPOSURE * sink > 0.0 else 0.0
    for b in bins_of(work):
        acid.gain[b] = where(
            work.mean_number[b] > 0.0, acid.uptake[moment, b] / work.seeded.mass[b] * exposure, 0.0
        )


@inline
def end_sink(work: Work) -> float:
    return max(2 * work.mean_sink - work.first_sink, 0.5 * work.mean_sink)


@inline
def _steady(work: Work, moment: int, production: float, sink: float) -> float:
    # The floor matters only if nucleation, having been the main sink, fails within the step.
    sink = max(work.vapours[ACID].condensing * sink, 1e-3 / work.air.steady_lifetime)
    return _balance(work, moment, production / sink, 1 / sink)


@inline
def _half_step(
    work: Work, moment: int, seconds: float, sources: tuple[float, ...], sinks: tuple[float, ...]
) -> float:
    """Exact for condensation and a linear source. Nucleation is trapezoidal, or implicit where it is fast."""
    level, lifetimes, nucleating = work.vapours[ACID].level[moment - 1], sinks[moment] * seconds, 0.0
    # The sink of the middle of this half if the acid lives long, and that of its end if it does not.
    sink = sinks[moment - 1] + (sinks[moment] - sinks[moment - 1]) * (lifetimes + 3) / (lifetimes + 6)
    left, mean, late = decay_weights(work.vapours[ACID].condensing * sink * seconds)
    for scheme in work.schemes[: work.air.schemes]:
        nucleating += scheme.flux[moment - 1, ACID]
    explicit = (mean - late) / (1 + (2 * nucleating * seconds / level) ** 2) if level > 0.0 else 0.0
    supply = level * left + seconds * ((mean - late) * sources[moment - 1] + late * sources[moment])
    return _balance(
        work, moment, max(supply - seconds * explicit * nucleating, 0.0), seconds * (mean - explicit)
    )


@routine
def _balance(work: Work, moment: int, supply: float, seconds: float) -> float:
    """The acid c for which c + seconds x (its flux into nuclei) = supply; Newton's method in ln c, bracketed."""
    if not work.air.iterating:
        return supply
    level, low, high = supply, 0.0, supply
    last_level, last_flux, power = 0.0, 0.0, 2.0
    for _ in range(_MOST_ITERATIONS):
        flux = seconds * form_nuclei(work, moment, level)
        if not abs(level + flux - supply) > _TOLERANCE * supply:
            return level * supply / (level + flux) if flux > 0.0 else level
        low, high = (low, level) if level + flux > supply else (level, high)
        if high - low <= 1e-5 * high:
            break
        if flux > 0.0 and last_flux > 0.0:
            power = min(max(math.log(flux / last_flux) / math.log(level / last_level), 0.1), 50.0)
        last_level, last_flux = level, flux
        level *= (supply / (level + flux)) ** min((level + flux) / (level + power * flux), 2.0)
        if not low < level < high:
            level = math.sqrt(low * high) if low > 0.0 else 0.1 * high

    # The rate jumps here, at a threshold of the scheme, so it takes the value between that closes the balance.
    share = min((supply - high) / (seconds * form_nuclei(work, moment, high)), 1.0)
    for scheme in work.schemes[: work.air.schemes]:
        if scheme.flux[moment, ACID] > 0.0:
            scheme.rate[moment] *= share
            for index in range(len(work.vapours)):
                scheme.flux[moment, index] *= share
    return high
