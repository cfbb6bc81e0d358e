"""Whether a burst of particles is an event by the criteria of Dal Maso et al. (2005), and its figures."""

from dataclasses import dataclass

import numpy as np

from rtm.analysis.events.formation import Formation, measure_formation, survival
from rtm.analysis.events.growth import (
    Growth,
    fit_line,
    mean_diameters,
    mode_diameters,
    times_of_appearance,
    times_of_maximum,
)
from rtm.analysis.events.sinks import Air
from rtm.analysis.events.tracking import FASTEST_GROWTH, NUCLEATION_MODE_LIMIT, Burst
from rtm.analysis.events.window import Window
from rtm.compute.arrays import Array

SHORTEST_EVENT = 2.0  # h (Westervelt et al. 2013)
LEAST_GROWTH = 1.3  # the factor by which the mode's diameter must rise


@dataclass
class Event:
    """One new mode that lasted and grew. Hours count from the day's local midnight."""

    mode: Growth  # every fitted diameter, as far as the mode was followed
    by_mode_fit: Growth | None  # below 25 nm
    by_maximum: Growth | None
    growth: Growth  # the one of these that the other figures rest on
    formation: Formation
    largest: float  # nm, the size that the mode was seen to reach
    later_rates: dict[int, float]  # nm h-1, from 25 nm to 50 and to 100 nm; NaN if not seen
    survival: dict[int, float]  # to 50 and to 100 nm
    by_appearance: Growth | None = None  # only where the mode's peak lies below the sizes analysed


def measure_event(window: Window, burst: Burst, air: Air) -> Event | str:
    """The burst as an event, or the reason why it is none."""
    hours, diameters = _unbroken(window, burst)
    mode = fit_line(hours, diameters)
    if mode is None or len(hours) < 4 or np.ptp(hours) < SHORTEST_EVENT - 0.01:
        return _by_leading_edge(window, burst, air) or "new small particles, but no mode that lasts 2 h"
    steady = np.array([np.median(diameters[np.abs(hours - hour) < 0.51]) for hour in hours])
    born = steady[hours < hours[0] + 1].min()
    if (diameters < NUCLEATION_MODE_LIMIT).sum() < 2 or born >= NUCLEATION_MODE_LIMIT:
        return "the new mode is above 25 nm from the start"
    # The mode is young until it is 25 nm, or has grown by half if it was born near that size.
    passed = np.flatnonzero(steady > max(NUCLEATION_MODE_LIMIT, 1.5 * born))
    young = slice(max(passed[0] if len(passed) else _levels_off(steady) + 1, 4))
    by_mode_fit = _rising(hours[young], diameters[young])
    if by_mode_fit is None or by_mode_fit.rate * np.ptp(by_mode_fit.hours) < (LEAST_GROWTH - 1) * born:
        return "a new mode lasts, but does not grow"
    peaks, sizes = times_of_maximum(window, burst, window.lowest, by_mode_fit.diameters.max())
    resolved = len(sizes) and sizes.max() > LEAST_GROWTH * sizes.min() and np.ptp(peaks) > 0.75  # h
    by_maximum = _rising(peaks, sizes) if resolved else None
    if by_maximum and by_maximum.rate > 4 * by_mode_fit.rate:  # a change of air made the maxima
        by_maximum = None
    # Unless larger sizes peak later, plumes could mimic growth; then it must go on for longer.
    lasted = hours[young][diameters[young] < 1.5 * NUCLEATION_MODE_LIMIT].max(initial=-np.inf) - hours[0]
    if by_maximum is None and lasted < 1.5 * SHORTEST_EVENT - 0.01:
        return "particles of all sizes come and go together, as in a plume"

    formation = measure_formation(window, burst, (by_maximum or by_mode_fit).rate, air)
    if formation.rate <= 0 or hours[0] > formation.end + SHORTEST_EVENT:
        return "a mode grows, but not from the new particles"
    if formation.end < by_mode_fit.hours[-1] + SHORTEST_EVENT:
        by_mode_fit = _once_formed(window, burst, hours[hours >= formation.end]) or by_mode_fit
    growth = by_maximum or by_mode_fit
    later, chances = {}, {}
    for size in (50, 100):
        beyond = np.flatnonzero(steady > size)
        until = hours[beyond[0] if len(beyond) else steady.argmax()]
        aitken = (diameters > NUCLEATION_MODE_LIMIT) & (hours <= until)
        seen = steady.max() > LEAST_GROWTH * NUCLEATION_MODE_LIMIT
        line = _rising(hours[aitken], diameters[aitken]) if seen else None
        later[size] = line.rate if line else np.nan
        chances[size] = survival(window, growth, (line or growth).rate, size, air)
    return Event(mode, by_mode_fit, by_maximum, growth, formation, float(steady.max()), later, chances)


def _by_leading_edge(window: Window, burst: Burst, air: Air) -> Event | None:
    """Where losses outrun growth, the peak stays at the smallest size, and only the mode's upper edge moves."""
    at_edge = (window.sizes[burst.peak] < 1.15 * window.sizes[0]) & (burst.strength > 0.05)
    hours, sizes = times_of_appearance(window, burst, NUCLEATION_MODE_LIMIT)
    if at_edge.sum() * window.step < SHORTEST_EVENT or len(hours) < 4 or np.ptp(hours) < SHORTEST_EVENT / 2:
        return None
    growth = _rising(hours, sizes)
    if growth is None or sizes[-1] < LEAST_GROWTH * sizes[0]:
        return None
    formation = measure_formation(window, burst, growth.rate, air)
    chances = {size: survival(window, growth, growth.rate, size, air) for size in (50, 100)}
    later = dict.fromkeys(chances, np.nan)
    event = Event(growth, None, None, growth, formation, float(sizes[-1]), later, chances, growth)
    return event if formation.rate > 0 else None


def _unbroken(window: Window, burst: Burst) -> tuple[Array, Array]:
    """The hours and diameters of the fits around the burst's height, as far as they form one chain."""
    diameters = mode_diameters(window, burst)
    fitted = np.flatnonzero(np.isfinite(diameters))
    if not len(fitted):
        return np.array([]), np.array([])
    observed = np.cumsum(window.measured[burst.track])[fitted] * window.step  # gaps in the data do not count
    reach = (
        0.3 * diameters[fitted[:-1]] + FASTEST_GROWTH * np.diff(fitted) * window.step
    )  # with the fits' scatter
    broken = (np.diff(observed) > 1.01) | (np.diff(diameters[fitted]) > reach)
    small = burst.strength * (diameters < NUCLEATION_MODE_LIMIT)
    chain = max(np.split(fitted, np.flatnonzero(broken) + 1), key=lambda chain: small[chain].sum())
    return window.hours[burst.track[chain]], diameters[chain]


def _once_formed(window: Window, burst: Burst, hours: Array) -> Growth | None:
    """The growth after formation has ended; until then, new arrivals hold the mode's median back."""
    diameters = mean_diameters(window, burst, hours)
    if not len(hours):
        return None
    large = diameters > max(NUCLEATION_MODE_LIMIT, 1.6 * diameters[0])
    passed = np.flatnonzero(large & (hours > hours[0] + 1.5 * SHORTEST_EVENT))
    last = passed[0] if len(passed) else _levels_off(diameters)
    grown = diameters[last] > LEAST_GROWTH * diameters[0]
    return _rising(hours[: last + 1], diameters[: last + 1]) if grown else None


def _levels_off(diameters: Array) -> int:
    """Where a mode has done nine tenths of its growth; a night without vapour is no part of the fit."""
    return int((diameters >= 0.9 * diameters.max() + 0.1 * diameters.min()).argmax())


def _rising(hours: Array, diameters: Array) -> Growth | None:
    line = fit_line(hours, diameters)
    return line if line and 0 < line.rate < FASTEST_GROWTH and line.rank_correlation >= 0.6 else None
