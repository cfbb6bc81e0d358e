"""The sinks that a size distribution presents to acid and to small particles (Westervelt et al. 2013)."""

from dataclasses import dataclass

import numpy as np

from rtm.compute.arrays import Array
from rtm.core.constants import BOLTZMANN, GAS_CONSTANT, STANDARD_PRESSURE
from rtm.physics.air import mean_free_path, viscosity

_DENSITY = 1500.0  # kg m-3, assumed for every particle
_ACID_MOLAR_MASS = 0.09808  # kg mol-1
# Fuller's method for H2SO4 in air: diffusion volumes 51.96 and 19.7; m2 s-1 at 1 K and 1 atm.
_FULLER = 1e-7 * (1 / 98.08 + 1 / 28.97) ** 0.5 / (51.96 ** (1 / 3) + 19.7 ** (1 / 3)) ** 2


@dataclass(frozen=True)
class Air:
    """The conditions at which the sinks are reckoned."""

    temperature: float  # K
    pressure: float  # Pa

    def acid_uptake(self, diameter: Array) -> Array:
        """[cm3 s-1] by a particle of each diameter [nm]: Fuchs and Sutugin, accommodation 1 (eq. 3)."""
        diffusivity = _FULLER * self.temperature**1.75 * STANDARD_PRESSURE / self.pressure
        speed = np.sqrt(8 * GAS_CONSTANT * self.temperature / (np.pi * _ACID_MOLAR_MASS))
        knudsen = 6 * diffusivity / (speed * diameter * 1e-9)
        transition = (1 + knudsen) / (1 + 0.377 * knudsen + 4 / 3 * knudsen * (1 + knudsen))
        return 2 * np.pi * diffusivity * diameter * 1e-9 * transition * 1e6

    def coagulation(self, first: Array, second: Array) -> Array:
        """[first, second], cm3 s-1, for diameters in nm: Fuchs (Seinfeld and Pandis 2006, table 13.1)."""
        d1, diffusivity1, speed1, gap1 = (value[:, None] for value in self._motion(first))
        d2, diffusivity2, speed2, gap2 = self._motion(second)
        size, diffusivity = d1 + d2, diffusivity1 + diffusivity2
        resistance = size / (size + 2 * np.hypot(gap1, gap2)) + 8 * diffusivity / (
            np.hypot(speed1, speed2) * size
        )
        return 2 * np.pi * diffusivity * size / resistance * 1e6

    def scavenging(self, diameters: Array, channels: Array, bounds: Array) -> Array:
        """[diameter, channel]: times dN/dlogD, the coagulation sink [s-1] due to larger particles.

        A particle's own channel counts for the part above it, which on average is eq. 2's half.
        """
        larger = np.maximum(np.log10(bounds[:, 1] / np.maximum(bounds[:, 0], diameters[:, None])), 0)
        return self.coagulation(diameters, channels) * larger

    def _motion(self, nanometres: Array) -> tuple[Array, Array, Array, Array]:
        diameter, thermal = nanometres * 1e-9, BOLTZMANN * self.temperature
        knudsen = 2 * mean_free_path(self.temperature, self.pressure) / diameter
        slip = 1 + knudsen * (1.257 + 0.4 * np.exp(-1.1 / knudsen))
        diffusivity = thermal * slip / (3 * np.pi * viscosity(self.temperature) * diameter)
        speed = np.sqrt(48 * thermal / (np.pi**2 * _DENSITY * diameter**3))
        path = 8 * diffusivity / (np.pi * speed)
        gap = ((diameter + path) ** 3 - (diameter**2 + path**2) ** 1.5) / (3 * diameter * path) - diameter
        return diameter, diffusivity, speed, gap
