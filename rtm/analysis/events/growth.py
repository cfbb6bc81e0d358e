"""Growth rates by mode fitting, by the time of maximum concentration, and by the time of appearance."""

from dataclasses import dataclass

import numpy as np

from rtm.analysis.events.tracking import Burst
from rtm.analysis.events.window import Window
from rtm.compute.arrays import Array


@dataclass
class Growth:
    """A straight line through a mode's diameters."""

    hours: Array
    diameters: Array  # nm
    rate: float  # nm h-1
    intercept: float  # nm, at midnight
    rank_correlation: float  # Kendall's

    def hour_at(self, diameter: float | Array) -> Array:
        """When the line passes a size."""
        return np.asarray((diameter - self.intercept) / self.rate)


def fit_line(hours: Array, diameters: Array) -> Growth | None:
    """A least-squares line, without points far off Theil and Sen's; None for under three points."""
    first, second = np.triu_indices(len(hours), 1)
    time, size = hours[second] - hours[first], diameters[second] - diameters[first]
    apart = time != 0
    if len(hours) < 3 or not apart.any():
        return None
    rate = float(np.median(size[apart] / time[apart]))
    off = np.abs(diameters - rate * hours - np.median(diameters - rate * hours))
    kept = off <= np.maximum(6 * np.median(off), 0.7 * diameters)
    if np.ptp(hours[kept]) < 1e-3:
        return None
    rate, intercept = np.polyfit(hours[kept], diameters[kept], 1)
    return Growth(hours, diameters, rate, intercept, float(np.sign(time * size).mean()))


def mode_diameters(window: Window, burst: Burst) -> Array:
    """[track], nm: the median of a lognormal fitted to the new mode; NaN where no fit holds.

    The fit is a parabola in the logarithms, over the peak down to half of its height.
    """
    log_size = np.log(window.sizes)
    result = np.full(len(burst.track), np.nan)
    for k, (i, peak) in enumerate(zip(burst.track, burst.peak, strict=True)):
        values = burst.field[i]
        low, high = _extent(values, peak, 0.5)
        if high - low >= 3 and burst.strength[k] > 0.05:
            x, y = log_size[low:high] - log_size[peak], values[low:high]
            design = np.vander(x, 3) * y[:, None]
            (curve, slope, _), *_ = np.linalg.lstsq(design, np.log(y) * y, rcond=None)
            if curve < 0 and x[0] < -slope / (2 * curve) < x[-1]:
                result[k] = window.sizes[peak] * np.exp(-slope / (2 * curve))
    return result


def mean_diameters(window: Window, burst: Burst, hours: Array) -> Array:
    """The geometric mean diameter [nm] of the whole new mode: the likeliest lognormal's median."""
    result = []
    for i in np.searchsorted(window.hours, hours):
        low, high = _extent(burst.field[i], burst.peak[i - burst.track[0]], 0.1)
        result.append(np.average(np.log(window.sizes[low:high]), weights=burst.field[i, low:high]))
    return np.exp(result)


def times_of_maximum(window: Window, burst: Burst, low: float, high: float) -> tuple[Array, Array]:
    """When the new mode's concentration peaks in each channel from `low` to `high` nm.

    Only the hours when the mode is near a channel are searched, so that older modes and later
    plumes cannot capture it. Returns the hours and the diameters.
    """
    ridge = np.interp(np.arange(len(window.hours)), burst.track, np.log(window.sizes[burst.peak]))
    during = np.zeros(len(ridge), dtype=bool)
    during[burst.onset : burst.track[-1] + 1] = True
    reached = np.flatnonzero((window.diameter >= low) & (window.diameter <= min(high, np.exp(ridge.max()))))
    height = burst.field[burst.track, burst.peak].max()
    hours, diameters = [], []
    for diameter in window.diameter[reached]:
        series = burst.field[:, np.abs(np.log(window.sizes / diameter)).argmin()]
        near = during & (ridge - np.log(diameter) < 0.7) & (np.log(diameter) - ridge < 0.5)
        top = int(np.where(near, series, 0).argmax())
        first, end = _extent(series, top, 0.6, monotonic=False)
        ends_unseen = end == len(series) and series[-1] > 0.9 * series[top]
        is_peak = near[top] and series[top] >= 0.999 * series[first:end].max()
        if is_peak and not ends_unseen and series[top] > 0.02 * height:
            weights = series[first:end] - 0.6 * series[top]
            hours.append(np.average(window.hours[first:end], weights=weights))
            diameters.append(window.sizes[np.abs(np.log(window.sizes / diameter)).argmin()])
    return np.array(hours), np.array(diameters)


def times_of_appearance(window: Window, burst: Burst, high: float) -> tuple[Array, Array]:
    """When the new particles reach half of their maximum, in each channel from the smallest upwards.

    It ends at `high` nm, or at the first channel in which they are too few. Returns the hours and diameters.
    """
    during = slice(burst.onset, burst.track[-1] + 1 + window.steps(2))
    times, height = window.hours[during], burst.field[burst.track, burst.peak].max()
    everything = window.on_sizes(window.smooth[during])
    hours, diameters = [], []
    for diameter in window.diameter[(window.diameter >= window.lowest) & (window.diameter <= high)]:
        size = np.abs(np.log(window.sizes / diameter)).argmin()
        series = burst.field[during, size]
        top = int(series.argmax())
        if top == len(series) - 1 or series[top] < max(0.02 * height, 0.5 * everything[top, size]):
            break
        first = int((series >= series[top] / 2).argmax())
        rise = [max(first - 1, 0), first]
        hours.append(np.interp(series[top] / 2, series[rise], times[rise]))
        diameters.append(window.sizes[size])
    return np.array(hours), np.array(diameters)


def _extent(values: Array, peak: int, share: float, *, monotonic: bool = True) -> tuple[int, int]:
    """The slice around a peak that stays above a share of it, and stops short of the next peak."""
    ends = []
    for direction in (-1, 1):
        at, least = peak, values[peak]
        while 0 <= at + direction < len(values) and values[at + direction] > share * values[peak]:
            if monotonic and values[at + direction] > 1.3 * least:
                break
            at += direction
            least = min(least, values[at])
        ends.append(at)
    return ends[0], ends[1] + 1
