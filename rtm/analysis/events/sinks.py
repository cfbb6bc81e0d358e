"""The sinks that a size distribution presents to acid and to small particles (Westervelt et al. 2013)."""

from dataclasses import dataclass

import numpy as np

from rtm.compute.arrays import Array
from rtm.core.tracers import AEROSOL_GASES
from rtm.physics import condensation
from rtm.physics.coagulation import brownian_kernel

_DENSITY = 1500.0  # kg m-3, assumed for every particle
_ACID_MOLAR_MASS = AEROSOL_GASES["sulfuric_acid"].molar_mass
_FULLER = condensation.fuller_coefficient(_ACID_MOLAR_MASS, condensation.DIFFUSION_VOLUMES["sulfuric_acid"])


@dataclass(frozen=True)
class Air:
    """The conditions at which the sinks are reckoned."""

    temperature: float  # K
    pressure: float  # Pa

    def acid_uptake(self, diameter: Array) -> Array:
        """[cm3 s-1] by a particle of each diameter [nm]: Fuchs and Sutugin, accommodation 1 (eq. 3)."""
        diffusivity = condensation.fuller_diffusivity(_FULLER, self.temperature, self.pressure)
        speed = condensation.mean_speed(_ACID_MOLAR_MASS, self.temperature)
        return 1e6 * condensation.uptake_fuchs_sutugin_1971(diameter * 1e-9, diffusivity, speed, 1.0)[0]

    def coagulation(self, first: Array, second: Array) -> Array:
        """[first, second], cm3 s-1, for diameters in nm: Fuchs (Seinfeld and Pandis 2006, table 13.1)."""
        return 1e6 * brownian_kernel(
            first[:, None] * 1e-9, second * 1e-9, self.temperature, self.pressure, _DENSITY
        )

    def scavenging(self, diameters: Array, channels: Array, bounds: Array) -> Array:
        """[diameter, channel]: times dN/dlogD, the coagulation sink [s-1] due to larger particles.

        A particle's own channel counts for the part above it, which on average is eq. 2's half.
        """
        larger = np.maximum(np.log10(bounds[:, 1] / np.maximum(bounds[:, 0], diameters[:, None])), 0)
        return self.coagulation(diameters, channels) * larger
