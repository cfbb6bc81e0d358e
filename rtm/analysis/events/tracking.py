"""Finds bursts of new small particles, and follows each new mode as it grows."""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import ndimage

from rtm.analysis.events.window import POINTS_PER_DECADE, Window
from rtm.compute.arrays import Array

NUCLEATION_MODE_LIMIT = 25.0  # nm (Dal Maso et al. 2005)
_CUTS = (6.0, 10.0, 16.0, NUCLEATION_MODE_LIMIT)  # nm; growth alone never raises the number below a cut
# A burst doubles that number, and adds at least this many cm-3 and this share of all particles.
_RISE_FACTOR, _RISE_NUMBER, _RISE_SHARE = 2.0, 100.0, 0.03
FASTEST_GROWTH = 30.0  # nm h-1


@dataclass
class Burst:
    """New particles, apart from those that were there before."""

    onset: int  # index of time
    excess: Array  # [time, channel], dN/dlogD above the background; zero before the onset
    field: Array  # [time, size], the same, smoothed
    track: Array  # indices of the times at which the new mode was followed
    peak: Array  # [track], index of the size at its peak
    strength: Array  # [track], the peak's height over the burst's; 0 where older particles swamp it


def find_onsets(window: Window) -> list[tuple[int, int]]:
    """The first and last index of each period when small particles far exceed those of before."""
    back, lag = window.steps(4), window.steps(1)
    least = np.maximum(_RISE_NUMBER, _RISE_SHARE * window.number(window.lowest, np.inf, window.smooth))
    periods: list[list[int]] = []
    for cut in _CUTS:
        if cut > 1.2 * window.lowest:
            number = np.maximum(window.number(window.lowest, cut, window.smooth), 0)
            earlier = sliding_window_view(np.pad(number, (back, 0), mode="edge"), back - lag + 1)
            risen = number > _RISE_FACTOR * np.median(earlier[: len(number)], axis=1) + least
            periods += np.flatnonzero(np.diff(risen, prepend=False, append=False)).reshape(-1, 2).tolist()
    onsets: list[tuple[int, int]] = []
    for first, end in sorted(periods):
        if onsets and first <= onsets[-1][0] + lag:  # the same burst, seen below another cut
            onsets[-1] = onsets[-1][0], max(onsets[-1][1], end - 1)
        else:
            onsets.append((first, end - 1))
    return onsets


def follow(window: Window, first: int, last: int) -> Burst:
    """Take away the background from before a burst, and trace the ridge of what is left."""
    onset = max(first - window.steps(1), 0)  # a burst is under way before it is unmistakable
    before = np.median(window.smooth[max(onset - window.steps(2), 0) : onset + 1], axis=0)
    # The background may fall, as the mixed layer deepens, but it does not rise.
    slow = ndimage.uniform_filter1d(window.smooth[onset:], window.steps(1) | 1, axis=0, mode="nearest")
    background = np.maximum(np.minimum(before, np.minimum.accumulate(slow)), 0)
    excess, smooth = np.zeros_like(window.dndlogd), np.zeros_like(window.dndlogd)
    excess[onset:], smooth[onset:] = window.dndlogd[onset:] - background, window.smooth[onset:] - background
    field = np.maximum(window.on_sizes(smooth), 0)

    small = window.sizes < NUCLEATION_MODE_LIMIT
    height = field[first : last + 1, small].max()
    nearby = ndimage.maximum_filter1d(field, 2 * (POINTS_PER_DECADE // 6) + 1, axis=1)
    share = field / np.maximum(window.on_sizes(window.smooth), 1e-9)
    # A ridge counts in full if it stands well clear of the noise and of the older particles.
    reward = (field / np.maximum(nearby, 1e-9)) ** 4 * np.clip(share / 0.5, 0, 1)
    reward *= np.clip(np.sqrt(field / (0.3 * height + 1e-9)), 0, 1)
    reward[:, 0] *= 0.7  # the flank of a peak that lies outside the range
    reward[:, -1] = 0
    reward[~window.measured] = 0.3
    may_start = np.zeros(field.shape, dtype=bool)
    may_start[onset : last + 1, small] = True
    track, peak = _best_path(window, (reward - 0.45) * window.step, may_start, onset)
    strength = field[track, peak] / (height + 1e-9) * (share[track, peak] > 1 / 3) * window.measured[track]
    return Burst(onset, excess, field, track, peak, strength)


def _best_path(window: Window, reward: Array, may_start: Array, onset: int) -> tuple[Array, Array]:
    """The path through [time, size] with the highest sum of rewards, by dynamic programming."""
    sizes = window.sizes
    decades = np.log10(sizes[:, None] / sizes)  # [to, from]
    possible = (sizes[:, None] - sizes <= FASTEST_GROWTH * window.step) | (decades < 0.04)
    # Among the older particles, a mode that seems to leap has been mistaken for another.
    leap = np.where(sizes < NUCLEATION_MODE_LIMIT, 0.1 + 0.4 * window.step, 0.05 + 0.15 * window.step)
    possible &= np.abs(decades) < leap
    cost = np.where(possible, np.where(decades > 0, 0.5 * decades, -3.0 * decades), np.inf)  # hours
    total = np.full(reward.shape, -np.inf)
    came_from = np.full(reward.shape, -1)
    previous, record = np.full(len(sizes), -np.inf), 0.0
    for i in range(onset, len(reward)):
        options = previous - cost
        came_from[i] = options.argmax(axis=1)
        best = options[np.arange(len(sizes)), came_from[i]]
        fresh = may_start[i] & (best < 0)
        came_from[i, fresh] = -1
        previous = np.where(fresh, 0, best) + reward[i]
        previous[previous < record - 0.8] = -np.inf  # lost for about two hours
        total[i], record = previous, max(record, previous.max())
        if not may_start[i:].any() and np.isinf(previous).all():
            break
    i, size = map(int, np.unravel_index(total.argmax(), total.shape))
    path = [int(size)]
    while (size := came_from[i, size]) >= 0:
        i -= 1
        path.append(int(size))
    return np.arange(i, i + len(path)), np.array(path[::-1])
