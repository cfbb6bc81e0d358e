"""Sulfuric acid over one sub-step, shared between nucleation and condensation."""

import math

from rtm.compute.jit import inline, routine
from rtm.physics.decay import decay_weights
from rtm.processes.microphysics import layout as at
from rtm.processes.microphysics.layout import Work
from rtm.processes.microphysics.nuclei import form_nuclei

LONGEST_STEADY_LIFETIME = 900.0  # s

_TOLERANCE = 5e-4
_MOST_ITERATIONS = 30


@routine
def lives_briefly(work: Work, production: float) -> bool:
    """Whether the steady state, with nucleation among the sinks, has the acid live under 15 minutes."""
    acid = work.vapours[at.ACID]
    share = acid.condensing * acid.first_sink * LONGEST_STEADY_LIFETIME
    if share >= 1.0 or production <= 0.0:
        return share >= 1.0
    return form_nuclei(work, at.START, production * LONGEST_STEADY_LIFETIME) >= (1 - share) * production


@routine
def start_acid(work: Work) -> float:
    """Fill the nucleation rates at the start of a sub-step. Returns the acid then."""
    acid = work.vapours[at.ACID]
    if work.air.steady:
        return _steady(work, at.START, acid.production, acid.first_sink)
    form_nuclei(work, at.START, acid.amount)
    return acid.amount


@inline
def solve_acid(work: Work, seconds: float, start: float) -> None:
    """Set the acid's middle and end values, what condenses, and the number and mass of each scheme's nuclei."""
    acid = work.vapours[at.ACID]
    sinks = acid.first_sink, acid.sink, last_sink(acid.first_sink, acid.sink)
    rise = 0.5 * seconds * acid.trend
    sources = acid.production, max(acid.production + rise, 0.0), max(acid.production + 2 * rise, 0.0)
    level = start
    for moment in range(at.MIDDLE, at.END + 1):
        if acid.held:
            form_nuclei(work, moment, level)
        elif work.air.steady:
            level = _steady(work, moment, sources[moment], sinks[moment])
        else:
            level = _half_step(work, moment, 0.5 * seconds, level, sources, sinks)
        acid.mean, acid.end = acid.end, level

    # What left the gas is known well. Simpson's rule says how it was shared.
    condensed = acid.condensing * acid.sink * simpson(start, acid.mean, acid.end) * seconds
    nucleated = 0.0
    for index in range(len(work.schemes)):
        nucleated += _integral(work, index, at.ACID_FLUX, seconds)
    removed = condensed + nucleated
    if work.air.steady:
        removed = min(sources[at.MIDDLE] * seconds, 2 * removed)
    elif not acid.held and removed > 1e-9 * acid.amount:  # below this, the difference is lost in rounding
        removed = max(acid.amount + sources[at.MIDDLE] * seconds - acid.end, 0.0)
    factor = removed / (condensed + nucleated) if condensed + nucleated > 0.0 else 0.0
    _count_nuclei(work, seconds, factor)
    acid.condensed = max(removed - acid.nucleated, 0.0) if condensed > 0.0 else 0.0


@inline
def last_sink(first: float, mean: float) -> float:
    return max(2 * mean - first, 0.5 * mean)


@inline
def simpson(start: float, middle: float, end: float) -> float:
    return (start + 4 * middle + end) * (1 / 6)


@inline
def _integral(work: Work, scheme: int, kind: int, seconds: float) -> float:
    formed = work.formed
    return seconds * simpson(
        formed[scheme, at.START, kind], formed[scheme, at.MIDDLE, kind], formed[scheme, at.END, kind]
    )


@inline
def _count_nuclei(work: Work, seconds: float, acid_factor: float) -> None:
    """All of a scheme's nuclei are `early` for now. They take no more of either vapour than there is."""
    acid, organic = work.vapours[at.ACID], work.vapours[at.ORGANIC]
    wanted = 0.0
    for index in range(len(work.schemes)):
        wanted += _integral(work, index, at.ORGANIC_FLUX, seconds) * max(acid_factor, 1.0)
    available = organic.amount + (organic.production + 0.5 * seconds * organic.trend) * seconds
    organic_factor = 1.0 if organic.held or wanted <= available else available / wanted
    acid.nucleated = organic.nucleated = 0.0
    for index in range(len(work.schemes)):
        scheme, count = work.schemes[index], _integral(work, index, at.RATE, seconds)
        of_acid = _integral(work, index, at.ACID_FLUX, seconds)
        of_organic = _integral(work, index, at.ORGANIC_FLUX, seconds)
        scheme.early = scheme.late = 0.0
        if count * work.edges[0] > 1e-45:
            factor = (acid_factor if of_acid > 0.0 else 1.0) * (organic_factor if of_organic > 0.0 else 1.0)
            scheme.early, scheme.mass = factor * count, (of_acid + of_organic) / count
            scheme.acid_share = of_acid / (of_acid + of_organic)
            scheme.organic_share = of_organic / (of_acid + of_organic)
            acid.nucleated += factor * of_acid
            organic.nucleated += factor * of_organic


@inline
def _steady(work: Work, moment: int, production: float, sink: float) -> float:
    # The floor matters only if nucleation, having been the main sink, fails within the step.
    sink = max(work.vapours[at.ACID].condensing * sink, 1e-3 / LONGEST_STEADY_LIFETIME)
    return _balance(work, moment, production / sink, 1 / sink)


@inline
def _half_step(
    work: Work,
    moment: int,
    seconds: float,
    level: float,
    sources: tuple[float, ...],
    sinks: tuple[float, ...],
) -> float:
    """Exact for condensation and a linear source. Nucleation is trapezoidal, or implicit where it is fast."""
    folds = sinks[moment] * seconds
    sink = sinks[moment - 1] + (sinks[moment] - sinks[moment - 1]) * (folds + 3) / (folds + 6)
    left, mean, late = decay_weights(work.vapours[at.ACID].condensing * sink * seconds)
    nucleating = 0.0
    for index in range(len(work.schemes)):
        nucleating += work.formed[index, moment - 1, at.ACID_FLUX]
    early = (mean - late) / (1 + (2 * nucleating * seconds / level) ** 2) if level > 0.0 else 0.0
    supply = level * left + seconds * ((mean - late) * sources[moment - 1] + late * sources[moment])
    return _balance(work, moment, max(supply - seconds * early * nucleating, 0.0), seconds * (mean - early))


@routine
def _balance(work: Work, moment: int, supply: float, seconds: float) -> float:
    """The acid c for which c + seconds x (its flux into nuclei) = supply; Newton's method in ln c, bracketed."""
    if work.air.hasty:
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
    flux = seconds * form_nuclei(work, moment, high)
    for index in range(len(work.schemes)):
        if work.formed[index, moment, at.ACID_FLUX] > 0.0:
            for kind in range(3):
                work.formed[index, moment, kind] *= min((supply - high) / flux, 1.0)
    return high
