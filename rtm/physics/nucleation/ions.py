"""Small ions, and nucleation by their recombination."""

import math

from rtm.compute.jit import routine
from rtm.core.constants import BOLTZMANN, STANDARD_PRESSURE

_MOBILITY = 1.2e-4  # m2 V-1 s-1
_CHARGE = 1.602176634e-19  # C
_PRESSURE_AT_12_KM = 19330.0  # Pa, in the standard atmosphere


@routine
def cosmic_ionisation(pressure: float) -> float:
    """Ion pairs [cm-3 s-1]: 2 at sea level and 30 from 12 km up (Chang et al. 2009), linear in ln p between."""
    height = math.log(STANDARD_PRESSURE / pressure) / math.log(STANDARD_PRESSURE / _PRESSURE_AT_12_KM)
    return 2.0 + 28.0 * min(max(height, 0.0), 1.0)


@routine
def ion_sink(temperature: float, summed_diameters: float) -> float:
    """Loss of ions to particles [s-1], from the sum of their diameters per volume [m-2]."""
    return 2 * math.pi * BOLTZMANN * _MOBILITY / _CHARGE * temperature * summed_diameters


@routine
def steady_ions(production: float, sink: float, temperature: float, air: float) -> float:
    """Ions of each sign [cm-3], given pairs made [cm-3 s-1], a first-order sink [s-1] and the air [cm-3].

    Recombination follows Brasseur and Chatel (1983).
    """
    if production <= 0.0:
        return 0.0
    cold = 300.0 / temperature
    recombination = 6e-8 * math.sqrt(cold) + 6e-26 * air * (cold * cold) * (cold * cold)
    return 2 * production / (sink + math.sqrt(sink * sink + 4 * recombination * production))


@routine
def turco_1998(sulfuric_acid: float, ionisation: float) -> float:
    """Turco, Zhao and Yu (1998), as equation 1 of Chang et al. (2009): cm-3 s-1, from acid in cm-3."""
    ratio = sulfuric_acid / 5e6
    return ionisation * min(1e-3 * ratio * ratio * ratio, 1.0)
