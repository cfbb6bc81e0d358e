"""The model's layers, made of whole layers of the source so that its mass fluxes carry over."""

import numpy as np

from rtm.compute.arrays import Array
from rtm.config.domain import DomainSettings
from rtm.core.errors import InputError
from rtm.core.grid import Grid, Tile
from rtm.core.notes import Notes
from rtm.inputs.meteorology.regrid import view_of
from rtm.inputs.meteorology.source import FLUXES, Record, Source

_ADDITIVE = ("mass", "thickness", *FLUXES)


def nearest_tops(heights: tuple[float, ...], source: Source, grid: Grid, notes: Notes) -> list[int]:
    """The source's layers, from 1, whose tops lie nearest these heights in the grid's middle at the start."""
    middle = Tile(grid.ny // 2, grid.ny // 2 + 1, grid.nx // 2, grid.nx // 2 + 1)
    own = np.cumsum(view_of(source, grid, middle).read(0, source.layers)["thickness"][0, 0])
    if heights[-1] > 1.15 * own[-1]:
        raise InputError(
            f"domain.layer_tops: reach {heights[-1]:.0f} m, but the weather ends at {own[-1]:.0f} m. Lower them."
        )
    tops = sorted({int(np.abs(own - height).argmin()) + 1 for height in heights})
    text = f"The layers follow the weather's, with tops near {', '.join(f'{own[top - 1]:.0f}' for top in tops)} m"
    if len(tops) < len(heights):
        notes.warn(f"{text}: {len(tops)} layers, since the weather is too coarse for {len(heights)}.")
    else:
        notes.remark(f"{text}.")
    return tops


def chosen_tops(available: list[int], domain: DomainSettings) -> list[int]:
    """Apply `domain.layers`."""
    if domain.layers is None:
        return available
    wanted = range(1, domain.layers + 1) if isinstance(domain.layers, int) else domain.layers
    if wanted[-1] > len(available):
        raise InputError(f"domain.layers: asks for layer {wanted[-1]}, but there are only {len(available)}.")
    return [available[layer - 1] for layer in wanted]


def merged(record: Record, tops: list[int]) -> Record:
    """Masses, thicknesses and fluxes add; the rest is averaged by mass."""
    layered = {name: field[..., : tops[-1]] for name, field in record.items() if field.ndim == 3}
    if len(tops) == tops[-1]:
        return record | layered

    def summed(field: Array) -> Array:
        return np.add.reduceat(np.ascontiguousarray(field), [0, *tops[:-1]], axis=-1)

    mass = layered["mass"]
    total = summed(mass)
    return record | {
        name: summed(field) if name in _ADDITIVE else summed(field * mass) / total
        for name, field in layered.items()
    }
