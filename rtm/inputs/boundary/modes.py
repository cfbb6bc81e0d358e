"""Puts lognormal modes on the size bins, keeping their mass and their number."""

import numpy as np

from rtm.compute.arrays import Array

_SIGMAS = (1.05, 2.5)  # the range that CMAQ keeps its modes in
_MARGIN = 0.02  # of a bin's width, between a mean mass that had to be moved and the bin's edge


def width_from_moments(number: Array, surface: Array, volume: Array) -> Array:
    """ln(sigma) of the lognormal with this number, surface and volume (Binkowski and Roselle 2003)."""
    squared = np.log(number) / 3 + 2 / 3 * np.log(6 / np.pi * volume) - np.log(surface / np.pi)
    return np.clip(np.sqrt(np.maximum(squared, 0)), *np.log(_SIGMAS))


def spread_over_bins(number: Array, mass: Array, width: Array, edges: Array) -> tuple[Array, Array]:
    """Each bin's number, and its share of the mass, for modes [n] of ln(sigma) `width`; `edges` are kg.

    The tails beyond the bins join the end bins. That would put those bins' mean masses outside them, so
    their number is corrected, and the other bins make up the difference as far as their own edges allow.
    """
    from scipy.special import ndtr

    spread = 3 * width[:, None]  # of ln(particle mass)
    inner = (np.log(edges[1:-1]) - np.log(mass / number)[:, None]) / spread + spread / 2

    def shares(positions: Array) -> Array:
        """Taken from the nearer tail, to avoid cancellation."""
        positions = np.pad(positions, ((0, 0), (1, 1)), constant_values=(-np.inf, np.inf))
        tail = ndtr(-abs(positions))
        above, below = np.where(positions > 0, tail, 1 - tail), np.where(positions > 0, 1 - tail, tail)
        return np.where(positions[:, :-1] > 0, -np.diff(above), np.diff(below))

    mass_shares = shares(inner - spread)
    mass_shares *= mass_shares > 1e-30
    masses, margin = mass[:, None] * mass_shares, _MARGIN * np.diff(edges)
    fewest, most = masses / (edges[1:] - margin), masses / (edges[:-1] + margin)
    numbers = np.clip(number[:, None] * shares(inner), fewest, most)
    missing = (number - numbers.sum(axis=1))[:, None]
    room = np.where(missing > 0, most - numbers, fewest - numbers)
    taken = np.divide(
        missing, total := room.sum(axis=1, keepdims=True), np.zeros_like(missing), where=total != 0
    )
    return numbers + room * np.minimum(taken, 1), mass_shares
