"""The size grid: bins of dry mass per particle."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from rtm.compute.arrays import BLOCK, Array, padded

NOMINAL_DENSITY = 1400.0  # kg m-3; turns mass edges into the diameters that label the bins


@dataclass(frozen=True, eq=False)
class Bins:
    edges: Array  # kg of dry mass per particle; one more than there are bins
    density: float = NOMINAL_DENSITY  # kg m-3, for labels alone: real sizes follow composition

    @property
    def count(self) -> int:
        return len(self.edges) - 1

    @property
    def stride(self) -> int:
        """Length of the state's bin axis."""
        return padded(self.count, BLOCK)

    @cached_property
    def padded_edges(self) -> Array:
        """`stride + 1` edges that carry on a little way, so that padding lanes compute finite values."""
        beyond = np.arange(1, self.stride - self.count + 1)
        ratio = min(self.edges[-1] / self.edges[-2], 2 ** (7 / max(len(beyond), 1)))
        return np.concatenate([self.edges, self.edges[-1] * ratio**beyond])

    @property
    def diameter_edges(self) -> Array:
        """Nominal dry diameters [m]."""
        return sphere_diameter(self.edges, self.density)

    @property
    def diameters(self) -> Array:
        """Nominal dry diameters [m] of the bins' geometric centres."""
        return np.sqrt(self.diameter_edges[1:] * self.diameter_edges[:-1])

    def lognormal(self, diameter: float, sigma: float, density: float) -> tuple[Array, Array]:
        """Number [1] and dry mass [kg] in each bin, per particle of a lognormal mode, integrated exactly.

        `diameter` is the dry number median [m]. The tails beyond the grid are left out: compare the
        sums with 1 and with `lognormal_mean_mass`.
        """
        width = math.log(sigma)
        position = np.log(sphere_diameter(self.edges, density) / diameter) / max(width, 1e-12)
        number = _normal_shares(position)
        mass = lognormal_mean_mass(diameter, sigma, density) * _normal_shares(position - 3 * width)
        usable = number > 1e-100  # beyond this the two integrals underflow apart
        return number * usable, np.clip(mass, number * self.edges[:-1], number * self.edges[1:]) * usable


def sphere_diameter(mass: Array, density: float) -> Array:
    return np.cbrt(6 * mass / (math.pi * density))


def lognormal_mean_mass(diameter: float, sigma: float, density: float) -> float:
    return math.pi / 6 * density * diameter**3 * math.exp(4.5 * math.log(sigma) ** 2)


def _normal_shares(edges: Array) -> Array:
    """Standard normal probability between edges, taken from the nearer tail to avoid cancellation."""
    above = np.array([math.erfc(edge / math.sqrt(2)) / 2 for edge in edges])
    below = np.array([math.erfc(-edge / math.sqrt(2)) / 2 for edge in edges])
    return np.where(edges[:-1] > 0, -np.diff(above), np.diff(below))
