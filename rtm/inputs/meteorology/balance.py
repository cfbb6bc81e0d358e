"""Removes the false divergence that winds acquire on their way from pressure levels to terrain-following layers.

The cure is a wind, the same at all heights, that is the gradient of a potential. Solving Poisson's
equation for it would couple the whole domain. But the error comes from the terrain and sits at short
wavelengths, and a fixed number of Chebyshev iterations removes those while reaching only as many cells
far: with that halo, every tile gets the same bits and no message is needed.
"""

import numpy as np

from rtm.compute.arrays import Array
from rtm.core.grid import Grid, Tile
from rtm.inputs.meteorology.source import Record, between, face_lengths, on_faces

ITERATIONS = 24
HALO = ITERATIONS + 1


def outflow(flux_x: Array, flux_y: Array) -> Array:
    return np.diff(flux_x, axis=1) + np.diff(flux_y, axis=0)


def rebalanced(fluxes: Record, wanted: Array, shares: Array, grid: Grid, tile: Tile) -> Record:
    """Bring each column's net outflow [kg s-1] towards `wanted`; `shares` spreads the change over the layers."""
    west, south = (length[..., 0] for length in face_lengths(grid, tile))
    ease_x, ease_y = west / on_faces(between(south, 0), 1), south / on_faces(between(west, 1), 0)
    diagonal = 2 * (between(ease_x, 1) + between(ease_y, 0))

    def flow(potential: Array) -> tuple[Array, Array]:
        """The edges of the domain are open: the potential is zero beyond them."""
        return tuple(  # type: ignore[return-value]
            -ease * np.diff(potential, axis=axis, prepend=0, append=0)
            for ease, axis in ((ease_x, 1), (ease_y, 0))
        )

    residual = wanted - np.ascontiguousarray(outflow(fluxes["flux_x"], fluxes["flux_y"])).sum(axis=-1)
    potential, change = np.zeros_like(residual), np.zeros_like(residual)
    for k in range(1, ITERATIONS + 1):  # Chebyshev polynomials of the fourth kind; eigenvalues are below 2
        change = ((2 * k - 3) * change + (4 * k - 2) * residual / diagonal) / (2 * k + 1)
        potential += change
        residual = residual - outflow(*flow(change))
    along_x, along_y = flow(potential)
    return {
        "flux_x": fluxes["flux_x"] + along_x[..., None] * shares,
        "flux_y": fluxes["flux_y"] + along_y[..., None] * shares,
    }
