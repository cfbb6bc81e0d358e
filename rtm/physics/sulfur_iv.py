"""Acidity of cloud water, and the oxidation of dissolved SO2 by H2O2, O3 and O2 with Fe and Mn.

The constants are those of Seinfeld and Pandis (2006) as CMAQ and GEOS-Chem use them, in their customary
units: M (mol per litre of water) and atm. A total is gas plus solute, per litre of water.
"""

import math
from typing import NamedTuple

from rtm.compute.jit import inline, pointwise, routine

LITRE_ATMOSPHERES = 0.08206  # the gas constant, L atm mol-1 K-1
_CO2 = 400e-6  # mol mol-1
_ACIDITY_TOLERANCE = 1e-2  # of Newton's last step, which leaves an error of about its square


class Water(NamedTuple):
    """Equilibrium and rate constants of a cloud at its temperature."""

    air: float  # M atm-1: what the air holds of any gas, per litre of water
    so2: float  # Henry's constants, M atm-1
    peroxide: float
    ozone: float
    ammonia: float
    bisulfite: float  # dissociation constants of the acids that give these ions, M
    sulfite: float
    sulfate: float
    carbonate: float
    ammonium: float  # [NH4+] / ([NH3.H2O] [H+]), M-1
    hydroxide: float  # [OH-] [H+], M2
    bicarbonate: float  # [HCO3-] [H+], M2
    by_peroxide: float  # M-2 s-1
    bisulfite_by_ozone: float  # M-1 s-1
    sulfite_by_ozone: float


class Solutes(NamedTuple):
    """Totals [M]."""

    so2: float
    sulfate: float
    ammonia: float  # with ammonium
    strong_anions: float  # nitrate and chloride with their acids, which dissolve fully, less sodium


@pointwise
@routine
def cloud_water(temperature: float, pressure: float, water: float) -> Water:
    """From K, Pa, and the volume of liquid water per volume of air."""
    cold = 1 / temperature - 1 / 298
    return Water(
        1 / (LITRE_ATMOSPHERES * temperature * water),
        1.23 * math.exp(3120 * cold),
        7.45e4 * math.exp(6620 * cold),
        1.13e-2 * math.exp(2300 * cold),
        61 * math.exp(4200 * cold),
        1.3e-2 * math.exp(1960 * cold),
        6.6e-8 * math.exp(1500 * cold),
        1.02e-2 * math.exp(2720 * cold),
        4.68e-11 * math.exp(-1760 * cold),
        1.7e-5 / 1e-14 * math.exp((6710 - 450) * cold),
        1e-14 * math.exp(-6710 * cold),
        3.4e-2 * 4.3e-7 * math.exp((2420 - 1000) * cold) * _CO2 * pressure / 101325,
        7.45e7 * math.exp(-4756 * cold),
        3.7e5 * math.exp(-5530 * cold),
        1.5e9 * math.exp(-5280 * cold),
    )


@inline
def so2_solubility(water: Water, acidity: float) -> float:
    """Effective Henry's constant [M atm-1] at an [H+]."""
    return water.so2 * (1 + water.bisulfite / acidity * (1 + water.sulfite / acidity))


@inline
def ammonia_solubility(water: Water, acidity: float) -> float:
    """Effective Henry's constant [M atm-1] at an [H+]."""
    return water.ammonia * (1 + water.ammonium * acidity)


@pointwise
@inline
def guess_acidity(water: Water, solutes: Solutes) -> float:
    """[H+] with ammonia as the only buffer, and the weak acids as a fixed addition to the strong ones."""
    half_ammonium = (water.air + water.ammonia) / (water.ammonia * water.ammonium)
    acid = max(2 * solutes.sulfate + solutes.strong_anions + 0.2 * solutes.so2, 0.0) + 1e-6
    excess = half_ammonium + solutes.ammonia - acid
    return 0.5 * (math.sqrt(excess * excess + 4 * acid * half_ammonium) - excess) + 1e-8


@pointwise
@routine
def solve_acidity(water: Water, solutes: Solutes, acidity: float) -> tuple[float, float]:
    """[H+] that balances the charges, from a guess, and the buffer capacity d(net charge) / d[H+].

    The net charge is a rising, concave function of [H+], so Newton's steps close in from below.
    """
    half_ammonium = (water.air + water.ammonia) / (water.ammonia * water.ammonium)
    first = water.bisulfite * water.so2 / (water.air + water.so2)  # as if the gas were undissociated acid
    slope = 1.0
    for _ in range(60):
        inverse = 1 / acidity
        base = 1 / (acidity + half_ammonium)
        bisulfate = 1 / (acidity + water.sulfate)
        once, twice = first * inverse, first * water.sulfite * inverse * inverse
        neutral = 1 / (1 + once + twice)
        so2_charge = (once + 2 * twice) * neutral
        carbonate = 2 * water.bicarbonate * water.carbonate * inverse * inverse
        open_anions = (water.hydroxide + water.bicarbonate) * inverse + carbonate
        charge = acidity * (1 + solutes.ammonia * base) - open_anions - solutes.strong_anions
        charge -= solutes.so2 * so2_charge + solutes.sulfate * (2 - acidity * bisulfate)
        slope = 1 + solutes.ammonia * half_ammonium * base**2 + solutes.sulfate * water.sulfate * bisulfate**2
        slope += (
            open_anions + carbonate + solutes.so2 * ((once + 4 * twice) * neutral - so2_charge**2)
        ) * inverse
        change = max(-charge / slope, -0.9 * acidity)
        acidity += change
        if abs(change) < _ACIDITY_TOLERANCE * acidity:
            break
    return acidity, slope


@inline
def oxidation_constants(water: Water, acidity: float) -> tuple[float, float]:
    """Sulfate production [M s-1] per atm of SO2 and per atm of H2O2, and the same for O3."""
    bisulfite = water.so2 * water.bisulfite / acidity
    by_ozone = 2.4e4 * water.so2 + bisulfite * (
        water.bisulfite_by_ozone + water.sulfite_by_ozone * water.sulfite / acidity
    )
    return water.by_peroxide * acidity * bisulfite / (
        1 + 13 * acidity
    ) * water.peroxide, by_ozone * water.ozone


@pointwise
@inline
def metal_catalysis_martin_good_1991(iron: float, manganese: float, sulfate: float) -> float:
    """Loss rate of dissolved S(IV) [s-1] from Fe(III) and Mn(II), which sulfate inhibits; all in M."""
    rate = 750 * manganese + 2600 * iron + 1e10 * manganese * iron
    return rate / (1 + 75 * sulfate**0.67) if rate > 0 else 0.0
