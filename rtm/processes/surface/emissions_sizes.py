"""From emitted size distributions to number and mass in each bin."""

import math
from collections.abc import Callable, Mapping, Sequence

import numpy as np

from rtm.compute.arrays import Array
from rtm.config.emission_tables import Mode
from rtm.core.bins import Bins, lognormal_mean_mass, sphere_diameter
from rtm.processes.surface.emissions_streams import Product

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(12)


def binned_modes(
    bins: Bins, modes: Sequence[Mode], density: float, scale: float = 1.0, above: float | None = None
) -> tuple[Array, Array]:
    """Number and mass [kg] per kg emitted, with diameters times `scale`.

    Mass beyond the grid joins the end bins, so that none is lost. Mass below the diameter `above` is left out.
    """
    cut = math.pi / 6 * density * (above or 0.0) ** 3
    kept = Bins(np.maximum(bins.edges, cut))
    centres = np.sqrt(bins.edges[1:] * bins.edges[:-1])
    number, mass = np.zeros(bins.count), np.zeros(bins.count)
    for mode in modes:
        diameter, share = mode.diameter * scale, mode.share / sum(mode.share for mode in modes)
        particles = share / lognormal_mean_mass(diameter, mode.sigma, density)
        in_bins = kept.lognormal(diameter, mode.sigma, density)
        number += particles * in_bins[0]
        mass += particles * in_bins[1]
        width = math.log(mode.sigma)
        ends = sphere_diameter(np.array([max(cut, 1e-60), *kept.edges[[0, -1]]]), density)
        below = [math.erfc((3 * width - math.log(end / diameter) / width) / math.sqrt(2)) / 2 for end in ends]
        for end, tail in ((0, below[1] - below[0]), (-1, 1 - below[2])):
            mass[end] += share * tail
            number[end] += share * tail / centres[end]
    return number, mass


def binned_spectrum(
    bins: Bins,
    spectrum: Callable[[Array], Array],
    density: Callable[[Array], Array] | float,
    limits: Sequence[float],
) -> tuple[Array, Array, Array, Array]:
    """Quadrature points of dN/dln(D) between the first and last of `limits`, which lists its jumps too.

    Returns each point's bin, diameter, number and mass. What lies beyond the grid is left out.
    """

    def particle_mass(diameter: Array) -> Array:
        return math.pi / 6 * diameter**3 * (density(diameter) if callable(density) else density)

    fine = np.geomspace(1e-10, 1e-3, 8000)
    edges = np.interp(np.log(bins.edges), np.log(particle_mass(fine)), np.log(fine))
    cuts = np.unique(
        np.clip(np.concatenate([edges, np.log(limits)]), math.log(limits[0]), math.log(limits[-1]))
    )
    half = np.diff(cuts)[:, None] / 2
    diameter = np.exp(cuts[:-1, None] + half * (1 + _NODES)).ravel()
    index = np.searchsorted(bins.edges, particle_mass(diameter), "right") - 1
    inside = (index >= 0) & (index < bins.count)
    diameter = diameter[inside]
    number = spectrum(diameter) * (half * _WEIGHTS).ravel()[inside]
    return index[inside], diameter, number, number * particle_mass(diameter)


def per_bin(bins: Bins, index: Array, values: Array) -> Array:
    return np.bincount(index, values, bins.count).astype(float)


def particle_products(
    shares: Mapping[str, float], number: Array, mass: Array, of: float = 1.0
) -> list[Product]:
    """Particles of one composition. Each species carries its share of the number, so it can be scaled alone."""
    whole = sum(shares.values())
    return [
        Product(name, of * share / whole, number=number * (share / whole), mass=mass * (share / whole))
        for name, share in shares.items()
        if share
    ]


def spectrum_integral(spectrum: Callable[[Array], Array], limits: Sequence[float]) -> float:
    """The integral of a smooth dN/dln(D) between two diameters."""
    cuts = np.linspace(math.log(limits[0]), math.log(limits[1]), 65)
    half = (cuts[1] - cuts[0]) / 2
    return float((spectrum(np.exp(cuts[:-1, None] + half * (1 + _NODES))) * half * _WEIGHTS).sum())
