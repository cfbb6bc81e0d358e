"""Number within a range of sizes, from channels or bins of any width."""

import numpy as np

from rtm.compute.arrays import Array


def log_overlap(bounds: Array, low: float | Array, high: float | Array) -> Array:
    """How much of each channel lies between two diameters, in log10(D).

    bounds: [channel, 2]. The limits may be columns [n, 1], which gives [n, channel].
    The sum of dN/dlog10(D) times this is the number in the range, with straddling channels split.
    """
    return np.maximum(np.log10(np.minimum(bounds[:, 1], high) / np.maximum(bounds[:, 0], low)), 0)
