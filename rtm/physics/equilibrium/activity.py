"""Mean activity coefficients in a concentrated mixture, as natural logarithms.

Kusik and Meissner (1978), AIChE Symp. Ser. 173, 14, for each electrolyte alone at the mixture's ionic
strength; Bromley (1973), AIChE J. 19, 313, for mixing. The q values are those of Fountoukis and Nenes (2007).
"""

import math

from rtm.compute.jit import inline
from rtm.compute.simd import Vector, maximum, minimum, sqrt
from rtm.compute.simd_math import exp, log

_LN10 = math.log(10)
_MAX_STRENGTH = 100.0  # mol kg-1
# The mixing rule takes molalities over the limited strength, and runs away far beyond the limit, which
# only humidities below 20 % reach. There the solution counts as diluted to this strength.
_MAX_MIXING_STRENGTH = 200.0
_LIMIT = 5 * _LN10


@inline
def _binary(q: float, medium: tuple[Vector, ...]) -> Vector:
    """ln(gamma) over the product of the charges, plus Bromley's Debye-Hueckel term."""
    root, log_base, fade, factor, offset = medium
    b = 0.75 - 0.065 * q
    reduced = log(1 - b + b * exp(q * log_base)) - 0.5107 * _LN10 * root / (1.0 + root + 0.055 * q * fade)
    return factor * reduced + offset


@inline
def _mixed(cation: Vector, anion: Vector, charge: float, debye: Vector) -> Vector:
    """Of a singly charged cation with an anion of this charge, from their interaction sums."""
    return minimum(
        maximum(charge * ((cation + anion * (1 / charge)) * (1 / (1 + charge)) - debye), -_LIMIT), _LIMIT
    )


@inline
def activity_terms(
    temperature: Vector, cations: tuple[Vector, ...], anions: tuple[Vector, ...], water: Vector
) -> tuple[Vector, Vector, Vector, Vector]:
    """How the solution shifts the logarithm of each acid's constant: HSO4-, HNO3, HCl and NH4+.

    The cations are H, Na and NH4, and the anions SO4, HSO4, NO3 and Cl, in moles; water is in kg.
    """
    h, na, nh4 = cations
    so4, hso4, no3, cl = anions
    charges = 0.5 * (h + na + nh4 + 4.0 * so4 + hso4 + no3 + cl)
    water = maximum(water, charges * (1 / _MAX_MIXING_STRENGTH))
    strength = minimum(maximum(charges / water, 1e-10), _MAX_STRENGTH)
    root, cooling = sqrt(strength), 0.005 * (273.0 - temperature)
    screening, warmth = root / (1.0 + root), 298.0 / temperature
    debye = 0.511 * _LN10 * warmth * sqrt(warmth) * screening
    offset = debye - _LN10 * (0.125 + cooling) * (0.039 * exp(0.92 * log(strength)) - 0.41 * screening)
    fade = root * exp(maximum(-0.023 * strength * strength * strength, -30.0))
    medium = root, log(1.0 + 0.1 * strength), fade, 1.125 + cooling, offset

    # Bromley's weight for sulfate is (1 + 2)^2 / 4, times the charge 2.
    h_so4, na_so4, nh4_so4 = (
        4.5 * _binary(-0.1, medium),
        4.5 * _binary(-0.19, medium),
        4.5 * _binary(-0.25, medium),
    )
    h_no3, na_no3, nh4_no3 = _binary(2.6, medium), _binary(-0.39, medium), _binary(-1.15, medium)
    h_cl, na_cl, nh4_cl = _binary(6.0, medium), _binary(2.23, medium), _binary(0.82, medium)
    h_hso4 = _binary(8.0, medium)
    na_hso4, nh4_hso4 = na_cl + h_hso4 - h_cl, nh4_cl + h_hso4 - h_cl

    weight = 1.0 / (strength * water)
    of_h = weight * (so4 * h_so4 + hso4 * h_hso4 + no3 * h_no3 + cl * h_cl)
    of_nh4 = weight * (so4 * nh4_so4 + hso4 * nh4_hso4 + no3 * nh4_no3 + cl * nh4_cl)
    of_so4 = weight * (h * h_so4 + na * na_so4 + nh4 * nh4_so4)
    of_hso4 = weight * (h * h_hso4 + na * na_hso4 + nh4 * nh4_hso4)
    of_no3 = weight * (h * h_no3 + na * na_no3 + nh4 * nh4_no3)
    of_cl = weight * (h * h_cl + na * na_cl + nh4 * nh4_cl)

    nitric = _mixed(of_h, of_no3, 1.0, debye)
    return (
        2.0 * _mixed(of_h, of_hso4, 1.0, debye) - 3.0 * _mixed(of_h, of_so4, 2.0, debye),
        -2.0 * nitric,
        -2.0 * _mixed(of_h, of_cl, 1.0, debye),
        2.0 * (_mixed(of_nh4, of_no3, 1.0, debye) - nitric),
    )
