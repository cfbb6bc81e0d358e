"""Daily means, and ozone's daily maximum of 8-hour means (MDA8), in local standard time."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from rtm.analysis.evaluation.sampling import averaged, mean_over
from rtm.compute.arrays import Array
from rtm.core.constants import DAY, HOUR

# The hour of the day at which its first 8-hour mean starts, how many it has, and how many must be valid.
MDA8_RULES = {
    "eu": (-7, 24, 18),  # Directive 2008/50/EC, Annex VII: a mean belongs to the day on which it ends
    "us": (7, 17, 13),  # 40 CFR 50, Appendix U
}
_LEAST_IN_WINDOW = 6  # of 8 hours
_LEAST_IN_DAY = 18 * HOUR


def daily_means(
    periods: Array, observed: Array, modelled: Array, offset: float
) -> tuple[Array, Array, Array]:
    """The noons [s], and both means over the same hours, of the days that are three quarters measured."""
    local = periods.mean(axis=1) + offset * HOUR
    times, observed, modelled = averaged(local, observed, modelled, HOUR)
    length = max(float(np.median(np.diff(periods))), HOUR)
    days, day, count = np.unique(times // DAY, return_inverse=True, return_counts=True)
    whole = (count * length >= _LEAST_IN_DAY) & (length <= DAY)
    means = [(np.bincount(day, values, len(days)) / count)[whole] for values in (observed, modelled)]
    return (days[whole] + 0.5) * DAY - offset * HOUR, means[0], means[1]


def daily_maxima(
    periods: Array, observed: Array, modelled: Array, offset: float, rule: str
) -> tuple[Array, Array, Array]:
    """The noons [s], and both MDA8s from the same hours, of the days that the rule accepts."""
    times, observed, modelled = averaged(periods.mean(axis=1) + offset * HOUR, observed, modelled, HOUR)
    days, hours = np.unique(times // DAY), times // HOUR
    wanted = _hours_of(days * 24, rule)
    at = np.minimum(np.searchsorted(hours, wanted), len(hours) - 1)
    observed, modelled = (
        _mda8(np.where(hours[at] == wanted, x[at], np.nan), rule) for x in (observed, modelled)
    )
    valid = np.isfinite(observed)
    return (days[valid] + 0.5) * DAY - offset * HOUR, observed[valid], modelled[valid]


def modelled_mda8(times: Array, values: Array, midnights: Array, first: float, rule: str) -> Array:
    """For the days that start at `midnights`, from the model's values at `times`, from `first` on [s]."""
    starts = _hours_of(midnights / HOUR, rule) * HOUR
    means = mean_over(times, values, np.column_stack([starts.ravel(), starts.ravel() + HOUR]))
    return _mda8(
        np.where((starts >= first) & (starts + HOUR <= times[-1]), means.reshape(starts.shape), np.nan), rule
    )


def _hours_of(midnights: Array, rule: str) -> Array:
    """[day, hour]: all the hours that a day's means take in."""
    first, count, _ = MDA8_RULES[rule]
    return midnights[:, None] + first + np.arange(count + 7)


def _mda8(hourly: Array, rule: str) -> Array:
    windows = sliding_window_view(hourly, 8, axis=1)
    counts = np.isfinite(windows).sum(axis=2)
    valid = counts >= _LEAST_IN_WINDOW
    means = np.where(valid, np.nansum(windows, axis=2) / np.maximum(counts, 1), -np.inf)
    return np.where(valid.sum(axis=1) >= MDA8_RULES[rule][2], means.max(axis=1), np.nan)
