"""How many particles an event forms, and how many survive (Westervelt et al. 2013, section 2.5)."""

from dataclasses import dataclass

import numpy as np
from scipy import ndimage
from scipy.integrate import cumulative_trapezoid

from rtm.analysis.events.growth import Growth
from rtm.analysis.events.sinks import Air
from rtm.analysis.events.tracking import NUCLEATION_MODE_LIMIT, Burst
from rtm.analysis.events.window import Window
from rtm.analysis.size_ranges import log_overlap
from rtm.compute.arrays import Array
from rtm.core.constants import HOUR


@dataclass
class Formation:
    """The appearance of particles at the smallest size analysed."""

    start: float  # h
    end: float  # h
    rate: float  # cm-3 s-1, while the central 80 % of them form
    rate_with_self_coagulation: float  # the same, with losses to particles below 25 nm too
    formed: float  # cm-3


def measure_formation(window: Window, burst: Burst, growth_rate: float, air: Air) -> Formation:
    """Integrate eq. 1 for the new particles: J = dN/dt + losses by coagulation and by growth."""
    low, high = window.lowest, min(NUCLEATION_MODE_LIMIT, window.diameter[-1])
    during = slice(burst.onset, burst.track[-1] + 1)
    hours, excess, everything = window.hours[during], burst.excess[during], window.dndlogd[during]
    new = excess * log_overlap(window.bounds, low, high)  # cm-3 in each channel
    at_limit = np.array([np.interp(np.log(high), np.log(window.diameter), scan) for scan in excess])
    growing_out = growth_rate / HOUR * at_limit / (np.log(10) * high)
    by_large = air.coagulation(window.diameter, window.diameter) * log_overlap(window.bounds, high, np.inf)
    by_all = air.scavenging(window.diameter, window.diameter, window.bounds)

    def formed(scavenging: Array) -> Array:
        losses = growing_out + (new * (everything @ scavenging.T)).sum(axis=1)
        total = new.sum(axis=1) + cumulative_trapezoid(losses, hours * HOUR, initial=0)
        return ndimage.gaussian_filter1d(total, 0.1 / window.step, mode="nearest")

    start, stop = _appearance(window, burst)
    total, with_self = formed(by_large), formed(by_all)
    # What enters long after the smallest particles have gone is advected, not formed.
    last = int(np.where(hours <= stop + 1, total, -np.inf).argmax())
    amount = float(total[max(last - 1, 0) : last + 2].mean())
    rising = np.maximum.accumulate(total[: last + 1])
    early, late = np.interp([0.1 * amount, 0.9 * amount], rising, hours[: last + 1])
    late = max(late, early + window.step)
    rate, fuller = (
        np.diff(np.interp([early, late], hours, n))[0] / ((late - early) * HOUR) for n in (total, with_self)
    )
    return Formation(
        start, max(min(late + (late - early) / 8, hours[-1]), start + window.step), rate, fuller, amount
    )


def _appearance(window: Window, burst: Burst) -> tuple[float, float]:
    """When the smallest new particles first and last exceed a seventh of their peak."""
    during = slice(burst.onset, burst.track[-1] + 1)
    smallest = window.sizes <= max(1.3 * window.sizes[burst.peak].min(), 2 * window.sizes[0])
    hours, number = window.hours[during], burst.field[during][:, smallest].sum(axis=1)
    gone = burst.track[window.sizes[burst.peak] > 1.5 * window.sizes[smallest][-1]]
    top = int(number[: min(gone, default=during.stop) - burst.onset + 1].argmax())  # not a later burst's
    threshold = number[top] / 7
    present = np.flatnonzero(number >= threshold)
    spells = np.split(present, np.flatnonzero(np.diff(present) > window.steps(1)) + 1)
    first, last = next(spell[[0, -1]] for spell in spells if top in spell)
    before = max(first - 1, 0)
    return float(np.interp(threshold, number[[before, first]], hours[[before, first]])), float(hours[last])


def survival(window: Window, nucleation_mode: Growth, later_rate: float, size: float, air: Air) -> float:
    """The chance of growing from the smallest size to `size` nm, along the mode's path (eq. 6).

    Above 25 nm the mode grows at `later_rate`. Beyond the last scan, that scan's sink holds.
    """
    edges = np.geomspace(window.lowest, size, 60)
    middles = np.sqrt(edges[1:] * edges[:-1])
    durations = np.diff(edges) / np.where(middles < NUCLEATION_MODE_LIMIT, nucleation_mode.rate, later_rate)
    hours = nucleation_mode.hour_at(edges[0]) + np.cumsum(durations) - durations / 2
    scans = np.minimum(np.searchsorted(window.hours, hours), len(window.hours) - 1)
    sinks = (air.scavenging(middles, window.diameter, window.bounds) * window.smooth[scans]).sum(axis=1)
    return float(np.exp(-(np.maximum(sinks, 0) * durations).sum() * HOUR))
