"""A day's scans, with the hours around it, on an even grid of times."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import ndimage

from rtm.analysis.size_ranges import log_overlap
from rtm.compute.arrays import Array

HOURS_BEFORE, HOURS_AFTER = 6, 12  # for the background of an early event, and the growth of a late one
FINEST_STEP = 1 / 6  # h; faster scans are averaged
POINTS_PER_DECADE = 32
_SMOOTHING_HOURS, _SMOOTHING_DECADES = 0.2, 0.04  # standard deviations of a Gaussian


@dataclass
class Window:
    """Distributions with their gaps filled by interpolation, and a record of where that was."""

    hours: Array  # [time], since the day's midnight
    measured: Array  # [time], false in a gap
    diameter: Array  # [channel], nm
    bounds: Array  # [channel, 2], nm
    dndlogd: Array  # [time, channel], cm-3
    lowest: float  # nm, the smallest size that is analysed

    @property
    def step(self) -> float:
        """[h]"""
        return float(self.hours[1] - self.hours[0])

    def steps(self, hours: float) -> int:
        """How many steps span about this long; at least one."""
        return max(1, round(hours / self.step))

    def number(self, low: float, high: float, dndlogd: Array | None = None) -> Array:
        """[time], cm-3, between two diameters."""
        return (self.dndlogd if dndlogd is None else dndlogd) @ log_overlap(self.bounds, low, high)

    @cached_property
    def sizes(self) -> Array:
        """An even grid in log(D) [nm], from the smallest size analysed to at most 300 nm."""
        low, high = max(self.lowest, self.diameter[0]), min(self.diameter[-1], 300)
        return low * 10 ** np.arange(0, np.log10(high / low), 1 / POINTS_PER_DECADE)

    @cached_property
    def smooth(self) -> Array:
        """[time, channel], without single-scan spikes and with less noise."""
        values = ndimage.median_filter(self.dndlogd, (3 if self.step < 0.3 else 1, 1), mode="nearest")
        return ndimage.gaussian_filter1d(values, _SMOOTHING_HOURS / self.step, axis=0, mode="nearest")

    def on_sizes(self, dndlogd: Array) -> Array:
        """[time, channel] as [time, size], by a Gaussian no narrower than the channels."""
        return dndlogd @ self._weights

    @cached_property
    def _weights(self) -> Array:
        widths = np.log10(self.bounds[:, 1] / self.bounds[:, 0])[:, None]
        spread = np.maximum(_SMOOTHING_DECADES, 0.55 * widths)
        distance = np.log10(self.diameter[:, None] / self.sizes) / spread
        weights = np.exp(-(distance**2) / 2) * widths / spread * (self.bounds[:, 1:] > self.lowest) + 1e-300
        return weights / weights.sum(axis=0)


def make_window(hours: Array, diameter: Array, bounds: Array, dndlogd: Array, lowest: float) -> Window | None:
    """Put scans on an even grid; None if the day itself has too few scans or channels for that."""
    valid = np.isfinite(dndlogd)
    today = (hours >= 0) & (hours < 24) & valid.any(axis=1)
    if today.sum() < 4:
        return None
    usual = np.flatnonzero(valid[today].mean(axis=0) >= 0.5)
    if len(usual) < 4:
        return None
    diameter, bounds, dndlogd, valid = diameter[usual], bounds[usual], dndlogd[:, usual], valid[:, usual]
    if (np.diff(usual) > 1).any():  # the neighbours share a dead channel's width
        bounds[1:, 0] = bounds[:-1, 1] = np.sqrt(bounds[1:, 0] * bounds[:-1, 1])
    scans = valid.mean(axis=1) >= 0.5
    hours, dndlogd, valid = hours[scans], dndlogd[scans], valid[scans]
    if len(hours) < 4:
        return None

    step = max(FINEST_STEP, float(np.median(np.diff(hours))))
    slot = np.floor((hours - hours[0]) / step + 0.5).astype(int)
    grid = hours[0] + step * np.arange(slot[-1] + 1)
    firsts = np.flatnonzero(np.diff(slot, prepend=-1))
    if len(firsts) < 4:
        return None
    counts = np.add.reduceat(valid.astype(int), firsts)
    means = np.add.reduceat(np.where(valid, dndlogd, 0), firsts) / np.maximum(counts, 1)
    times = np.add.reduceat(hours, firsts) / np.diff(firsts, append=len(hours))
    columns = [
        np.interp(grid, times[count > 0], mean[count > 0]) if count.any() else np.zeros(len(grid))
        for mean, count in zip(means.T, counts.T, strict=True)
    ]
    measured = np.isin(np.arange(len(grid)), slot)
    return Window(grid, measured, diameter, bounds, np.column_stack(columns), max(lowest, bounds[0, 0]))
