"""What a representation of particles offers to the processes."""

from collections.abc import Mapping
from typing import Any, Protocol

from rtm.compute.arrays import Array


class Representation(Protocol):
    """The `new_` methods give scratch space, of which each thread needs its own."""

    def mode(self, diameter: float, sigma: float, composition: Mapping[str, float]) -> Array:
        """The state's rows for one particle of a lognormal mode, from its dry number median [m] and mass shares."""

    def repair(self, aerosol: Array, air_mass: Array) -> tuple[int, int, Array]:
        """Put right the cells [y, x, z] whose number and mass were changed at will.

        Returns the count of repairs, that of the cells whose total number had to change, and each y's gains.
        """

    def size_table(self, water_uptake: bool) -> Any:
        """The constants of `particle_sizes`."""

    def new_sizes(self) -> Array:
        """Where `particle_sizes` puts its result."""

    def new_remap(self) -> Any:
        """For `regrid`."""

    def new_sizing(self) -> Any:
        """For `size_cell`."""
