"""Sulfate formation in a closed parcel of cloud, with the pH following it."""

import math
from typing import NamedTuple

from rtm.compute.jit import inline, routine
from rtm.physics.scavenging import cloud_passage
from rtm.physics.sulfur_iv import (
    Solutes,
    Water,
    guess_acidity,
    metal_catalysis_martin_good_1991,
    oxidation_constants,
    so2_solubility,
    solve_acidity,
)

_ACIDITY_STEP = 0.4  # relative rise of [H+] in one sub-step
_SO2_STEP = 0.4  # share of the initial SO2 in one sub-step
_MOST_STEPS = 200  # the last takes whatever time is left
_PASS = 0.15  # share of a cell's air that goes through its cloud before it is mixed again
_MOST_PASSES = 4


class Oxidants(NamedTuple):
    """Totals [M]."""

    peroxide: float
    ozone: float
    iron: float  # Fe(III)
    manganese: float  # Mn(II)


@routine
def oxidise_cell(
    water: Water,
    solutes: Solutes,
    oxidants: Oxidants,
    spent: tuple[float, float, float],
    cover: float,
    lifetime: float,
    seconds: float,
) -> tuple[float, float, float, float]:
    """As `oxidise`, but the mean over a partly cloudy cell whose air passes through the cloud and mixes again."""
    passes = 1
    if cover < 1:
        passes = min(math.ceil(cover * seconds / (lifetime * (1 - cover) * _PASS)), _MOST_PASSES)
    if passes > 1:  # mixing matters by evening out the acid, which H2O2 does not feel
        acidity = solve_acidity(water, solutes, guess_acidity(water, solutes))[0]
        catalysis = metal_catalysis_martin_good_1991(oxidants.iron, oxidants.manganese, solutes.sulfate)
        rates = _rates(water, acidity, catalysis)
        passes = passes if _feels_acid(rates, solutes.so2, oxidants.peroxide, oxidants.ozone, seconds) else 1
    share, inside = cloud_passage(cover, lifetime, seconds / passes)
    by_peroxide, by_ozone, by_metals, acidity = 0.0, 0.0, 0.0, 0.0
    for _ in range(passes):
        peroxide, ozone = oxidants.peroxide - by_peroxide * spent[1], oxidants.ozone - by_ozone * spent[2]
        left = Oxidants(max(peroxide, 0.0), max(ozone, 0.0), oxidants.iron, oxidants.manganese)
        made = oxidise(
            water, _after(solutes, by_peroxide + by_ozone + by_metals, spent[0]), left, spent, inside
        )
        by_peroxide += share * made[0]
        by_ozone += share * made[1]
        by_metals += share * made[2]
        acidity = made[3]
    return by_peroxide, by_ozone, by_metals, acidity


@routine
def oxidise(
    water: Water, solutes: Solutes, oxidants: Oxidants, spent: tuple[float, float, float], seconds: float
) -> tuple[float, float, float, float]:
    """The sulfate [M] made by H2O2, by O3 and with metals, and the last [H+].

    spent: for SO2, H2O2 and O3, 1 where the reaction uses the gas up and 0 where it is held constant
    """
    by_peroxide, by_ozone, by_metals = 0.0, 0.0, 0.0
    peroxide, ozone = oxidants.peroxide, oxidants.ozone
    now, acidity, count = solutes, guess_acidity(water, solutes), 0
    while count == 0 or (seconds > 0 and now.so2 > 0):
        acidity, buffer = solve_acidity(water, now, acidity)
        so2, count = now.so2, count + 1
        catalysis = metal_catalysis_martin_good_1991(oxidants.iron, oxidants.manganese, now.sulfate)
        rates = _rates(water, acidity, catalysis)
        with_peroxide, with_ozone, with_metals = rates
        rate = with_peroxide * peroxide + with_ozone * ozone + with_metals

        # Each sulfate brings two protons. The step's rates are taken at its expected middle.
        allowed, step = 0.5 * _ACIDITY_STEP * acidity * buffer, seconds
        allowed = min(allowed, _SO2_STEP * solutes.so2) if spent[0] else allowed
        too_long = rate * so2 * seconds > allowed and (so2 > allowed or not spent[0])
        if (
            too_long
            and count < _MOST_STEPS
            and (not spent[0] or _feels_acid(rates, so2, peroxide, ozone, seconds))
        ):
            step = allowed / (rate * so2)
        expected = with_metals + with_peroxide * peroxide / (1 + with_peroxide * so2 * step * spent[1])
        expected = (expected + with_ozone * ozone / (1 + with_ozone * so2 * step * spent[2])) * step
        middle = acidity + so2 * (-math.expm1(-expected) if spent[0] else expected) / buffer
        with_peroxide, with_ozone, with_metals = _rates(water, middle, catalysis)

        # Each reaction is solved exactly. Ozone's, which can be much the fastest, is split around the others.
        early = _reacted(so2, ozone, 0.5 * with_ozone * step, spent[0], spent[2])
        so2, ozone = max(so2 - early * spent[0], 0.0), max(ozone - early * spent[2], 0.0)
        made = _reacted(so2, peroxide, with_peroxide * step, spent[0], spent[1])
        so2, peroxide = max(so2 - made * spent[0], 0.0), max(peroxide - made * spent[1], 0.0)
        catalysed = _reacted(so2, 1.0, with_metals * step, spent[0], 0.0)
        late = _reacted(
            max(so2 - catalysed * spent[0], 0.0), ozone, 0.5 * with_ozone * step, spent[0], spent[2]
        )
        ozone = max(ozone - late * spent[2], 0.0)

        by_peroxide, by_ozone, by_metals = by_peroxide + made, by_ozone + early + late, by_metals + catalysed
        now, seconds = _after(solutes, by_peroxide + by_ozone + by_metals, spent[0]), seconds - step
        acidity += 2 * (early + made + catalysed + late) / buffer
    return by_peroxide, by_ozone, by_metals, acidity


@inline
def _feels_acid(
    rates: tuple[float, float, float], so2: float, peroxide: float, ozone: float, seconds: float
) -> bool:
    """Whether O3 and metals, which acid slows, could make more than a hundredth of what H2O2 can."""
    return (rates[1] * ozone + rates[2]) * so2 * seconds > 0.01 * min(
        so2, peroxide, rates[0] * peroxide * so2 * seconds
    )


@inline
def _after(solutes: Solutes, sulfate: float, spent: float) -> Solutes:
    so2 = max(solutes.so2 - sulfate * spent, 0.0)
    return Solutes(so2, solutes.sulfate + sulfate, solutes.ammonia, solutes.strong_anions)


@inline
def _rates(water: Water, acidity: float, catalysis: float) -> tuple[float, float, float]:
    """Constants for the totals: with H2O2 and with O3 [M-1 s-1], and with metals [s-1]."""
    solubility = so2_solubility(water, acidity)
    pressure = 1 / (water.air + solubility)  # atm of SO2 per M of its total
    with_peroxide, with_ozone = oxidation_constants(water, acidity)
    return (
        pressure * with_peroxide / (water.air + water.peroxide),
        pressure * with_ozone / (water.air + water.ozone),
        pressure * solubility * catalysis,
    )


@inline
def _reacted(a: float, b: float, exposure: float, a_spent: float, b_spent: float) -> float:
    """x after a time t of dx/dt = k (a - a_spent x) (b - b_spent x), where `exposure` is k t."""
    a_rate, b_rate = exposure * b * a_spent, exposure * a * b_spent
    gap = abs(a_rate - b_rate)
    slowing = -math.expm1(-gap) / gap if gap > 1e-12 else 1.0
    return exposure * a * b * slowing / (1 + min(a_rate, b_rate) * slowing)
