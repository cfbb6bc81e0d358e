"""The sectional form of `Representation`."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from rtm.aerosol.sectional import particle_size, remap, size_cuts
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

    def size_table(self, water_uptake: bool) -> tuple[Array, Array, bool]:
        return particle_size.size_table(self.tracers, self.bins, water_uptake)

    def new_sizes(self) -> Array:
        return particle_size.new_sizes(self.bins)

    def new_remap(self) -> remap.Remap:
        return remap.new_remap(self.tracers, self.bins)

    def new_sizing(self) -> size_cuts.Sizing:
        return size_cuts.new_sizing(self.tracers, self.bins)
