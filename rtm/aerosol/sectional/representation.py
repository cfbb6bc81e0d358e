"""The sectional form of `Representation`."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from rtm.aerosol.sectional import particle_size, remap, size_cuts
from rtm.aerosol.sectional.repair_cells import repair_cells
from rtm.compute.arrays import Array
from rtm.core.bins import Bins
from rtm.core.tracers import NUMBER, Tracers


@dataclass(frozen=True)
class Sectional:
    tracers: Tracers
    bins: Bins

    def mode(self, diameter: float, sigma: float, composition: Mapping[str, float]) -> Array:
        """The tails beyond the bins are left out, and the rows of tags are zero."""
        tracers, bins = self.tracers, self.bins
        rows = np.zeros((tracers.rows, bins.stride))
        rows[NUMBER, : bins.count], mass = bins.lognormal(
            diameter, sigma, tracers.mixture_density(composition)
        )
        for name, share in composition.items():
            rows[tracers.row(name), : bins.count] = mass * share / sum(composition.values())
        return rows

    def repair(self, aerosol: Array, air_mass: Array) -> tuple[int, int, Array]:
        change = np.zeros((len(aerosol), *aerosol.shape[3:]))
        layout = self.bins.padded_edges, self.bins.count, self.tracers.first_tag
        return *repair_cells(aerosol, air_mass, layout, change, np.empty_like(change[0])), change

    def size_table(self, water_uptake: bool) -> tuple[Array, Array, bool]:
        return particle_size.size_table(self.tracers, self.bins, water_uptake)

    def new_sizes(self) -> Array:
        return particle_size.new_sizes(self.bins)

    def new_remap(self) -> remap.Remap:
        return remap.new_remap(self.tracers, self.bins)

    def new_sizing(self) -> size_cuts.Sizing:
        return size_cuts.new_sizing(self.tracers, self.bins)
