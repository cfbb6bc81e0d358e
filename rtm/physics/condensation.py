"""Transfer of vapours to particles. Diameters [m] are vector values, with a bin in each lane."""

import math

from rtm.compute.jit import inline
from rtm.compute.simd import Vector
from rtm.core.constants import AIR_MOLAR_MASS, GAS_CONSTANT, STANDARD_PRESSURE

# Diffusion volumes of Fuller, Ensley and Giddings (1969).
AIR_VOLUME = 19.7
DIFFUSION_VOLUMES = {
    "sulfuric_acid": 51.96,
    "ammonia": 20.7,
    "nitric_acid": 25.18,
    "hydrochloric_acid": 23.31,
}
ORGANIC_VOLUME_PER_MASS = 1100.0  # per kg mol-1; their atomic increments give this for C10H16O5


def fuller_coefficient(molar_mass: float, volume: float) -> float:
    """The constant of `fuller_diffusivity` for a gas in air, from its molar mass [kg mol-1]."""
    inverse_masses = 1e-3 * (1 / molar_mass + 1 / AIR_MOLAR_MASS)
    return 1e-7 * STANDARD_PRESSURE * inverse_masses**0.5 / (volume ** (1 / 3) + AIR_VOLUME ** (1 / 3)) ** 2


@inline
def fuller_diffusivity(coefficient: float, temperature: float, pressure: float) -> float:
    """[m2 s-1]; it goes as the temperature to the power 1.75."""
    return coefficient * temperature * temperature / (math.sqrt(math.sqrt(temperature)) * pressure)


@inline
def mean_speed(molar_mass: float, temperature: float) -> float:
    """Of a gas's molecules [m s-1]."""
    return math.sqrt(8 * GAS_CONSTANT / math.pi * temperature / molar_mass)


@inline
def uptake_fuchs_sutugin_1971(
    diameter: Vector, diffusivity: float, speed: float, accommodation: float
) -> tuple[Vector, Vector]:
    """A particle's uptake coefficient [m3 s-1], and the power of its mass that this goes as, 1/3 to 2/3."""
    paths = 6 * diffusivity / speed  # twice the mean free path: the Knudsen number times the diameter
    kinetic = (diameter + paths) * (4 * paths / (3 * accommodation))
    resistance = 1.0 / (diameter * (diameter + 0.377 * paths) + kinetic)
    correction = diameter * (diameter + paths) * resistance
    return correction * diameter * (2 * math.pi * diffusivity), (1.0 + kinetic * resistance) * (1 / 3)
