"""Everything that a run remembers from one step to the next, on this rank's tile."""

import numpy as np
from numpy.typing import DTypeLike

from rtm.compute.arrays import Array, aligned_zeros
from rtm.core.bins import Bins
from rtm.core.tracers import Tracers


class State:
    """Mixing ratios per kilogram of dry air. The padding of the gas and bin axes stays zero."""

    def __init__(self, shape: tuple[int, int, int], tracers: Tracers, bins: Bins) -> None:
        self.shape = shape  # (y, x, z)
        self.gas = aligned_zeros((*shape, tracers.gas_stride))  # mol kg-1
        self.aerosol = aligned_zeros(
            (*shape, tracers.rows, bins.stride)
        )  # number and tags kg-1, mass kg kg-1
        self.air_mass = np.zeros(shape)  # kg of dry air in the cell
        self.fields: dict[str, Array] = {}
        self.restored: set[str] = set()  # fields from a checkpoint that nothing has asked for yet
        self.outdated: list[str] = []  # those that another release kept in another form

    def field(
        self, name: str, trailing: tuple[int, ...] | None = None, dtype: DTypeLike = np.float64
    ) -> Array:
        """A named array that starts at zero and is checkpointed: [y, x, z], or else [y, x, *trailing]."""
        shape = self.shape if trailing is None else (*self.shape[:2], *trailing)
        if name in self.restored:
            self.restored.remove(name)
            if (self.fields[name].shape, self.fields[name].dtype) != (shape, np.dtype(dtype)):
                self.outdated.append(name)
                del self.fields[name]
        if name not in self.fields:
            self.fields[name] = aligned_zeros(shape, dtype)
        return self.fields[name]
