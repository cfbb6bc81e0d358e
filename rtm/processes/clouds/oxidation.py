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


class Consumed(NamedTuple):
    """1 where the reaction uses the gas up, and 0 where it is held constant."""

    so2: float
    peroxide: float
    ozone: float


class SulfateMade(NamedTuple):
    """[M]"""

    by_peroxide: float
    by_ozone: float
    by_metals: float
    acidity: float  # [H+] at the end


@routine
def oxidise_cell(
    water: Water,
    solutes: Solutes,
    oxidants: Oxidants,
    consumed: Consumed,
    cover: float,
    lifetime: float,
    seconds: float,
) -> SulfateMade:
    """As `oxidise`, but the mean over a partly cloudy cell whose air passes through the cloud and mixes again."""
    passes = 1
    if cover < 1:
        passes = min(math.ceil(cover * seconds / (lifetime * (1 - cover) * _PASS)), _MOST_PASSES)
    if passes > 1:  # mixing matters by evening out the acid, which H2O2 does not feel
        acidity = solve_acidity(water, solutes, guess_acidity(water, solutes))[0]
        catalysis = metal_catalysis_martin_good_1991(oxidants.iron, oxidants.manganese, solutes.sulfate)
        rates = _rates(water, acidity, catalysis)
        passes = (
            passes if _depends_on_ph(rates, solutes.so2, oxidants.peroxide, oxidants.ozone, seconds) else 1
        )
    share, inside = cloud_passage(cover, lifetime, seconds / passes)
    by_peroxide, by_ozone, by_metals, acidity = 0.0, 0.0, 0.0, 0.0
    for _ in range(passes):
        peroxide, ozone = (
            oxidants.peroxide - by_peroxide * consumed.peroxide,
            oxidants.ozone - by_ozone * consumed.ozone,
        )
        left = Oxidants(max(peroxide, 0.0), max(ozone, 0.0), oxidants.iron, oxidants.manganese)
        made = oxidise(
            water, _after(solutes, by_peroxide + by_ozone + by_metals, consumed.so2), left, consumed, inside
        )
        by_peroxide += share * made.by_peroxide
        by_ozone += share * made.by_ozone
        by_metals += share * made.by_metals
        acidity = made.acidity
    return SulfateMade(by_peroxide, by_ozone, by_metals, acidity)


@routine
def oxidise(
    water: Water, solutes: Solutes, oxidants: Oxidants, consumed: Consumed, seconds: float
) -> SulfateMade:
    """In cloud water that keeps its air for `seconds`."""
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
        allowed = min(allowed, _SO2_STEP * solutes.so2) if consumed.so2 else allowed
        too_long = rate * so2 * seconds > allowed and (so2 > allowed or not consumed.so2)
        if (
            too_long
            and count < _MOST_STEPS
            and (not consumed.so2 or _depends_on_ph(rates, so2, peroxide, ozone, seconds))
        ):
            step = allowed / (rate * so2)
        expected = with_metals + with_peroxide * peroxide / (
            1 + with_peroxide * so2 * step * consumed.peroxide
        )
        expected = (expected + with_ozone * ozone / (1 + with_ozone * so2 * step * consumed.ozone)) * step
        middle = acidity + so2 * (-math.expm1(-expected) if consumed.so2 else expected) / buffer
        with_peroxide, with_ozone, with_metals = _rates(water, middle, catalysis)

        # Each reaction is solved exactly. Ozone's, which can be much the fastest, is split around the others.
        early = _reacted(so2, ozone, 0.5 * with_ozone * step, consumed.so2, consumed.ozone)
        so2, ozone = max(so2 - early * consumed.so2, 0.0), max(ozone - early * consumed.ozone, 0.0)
        made = _reacted(so2, peroxide, with_peroxide * step, consumed.so2, consumed.peroxide)
        so2, peroxide = max(so2 - made * consumed.so2, 0.0), max(peroxide - made * consumed.peroxide, 0.0)
        catalysed = _reacted(so2, 1.0, with_metals * step, consumed.so2, 0.0)
        late = _reacted(
            max(so2 - catalysed * consumed.so2, 0.0),
            ozone,
            0.5 * with_ozone * step,
            consumed.so2,
            consumed.ozone,
        )
        ozone = max(ozone - late * consumed.ozone, 0.0)

        by_peroxide, by_ozone, by_metals = by_peroxide + made, by_ozone + early + late, by_metals + catalysed
        now, seconds = _after(solutes, by_peroxide + by_ozone + by_metals, consumed.so2), seconds - step
        acidity += 2 * (early + made + catalysed + late) / buffer
    return SulfateMade(by_peroxide, by_ozone, by_metals, acidity)


@inline
def _depends_on_ph(
    rates: tuple[float, float, float], so2: float, peroxide: float, ozone: float, seconds: float
) -> bool:
    """Whether O3 and metals, which acid slows, could make more than a hundredth of what H2O2 can."""
    return (rates[1] * ozone + rates[2]) * so2 * seconds > 0.01 * min(
        so2, peroxide, rates[0] * peroxide * so2 * seconds
    )


@inline
def _after(solutes: Solutes, sulfate: float, consumed: float) -> Solutes:
    so2 = max(solutes.so2 - sulfate * consumed, 0.0)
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
def _reacted(a: float, b: float, exposure: float, a_consumed: float, b_consumed: float) -> float:
    """x after a time t of dx/dt = k (a - a_consumed x) (b - b_consumed x), where `exposure` is k t."""
    a_rate, b_rate = exposure * b * a_consumed, exposure * a * b_consumed
    gap = abs(a_rate - b_rate)
    slowing = -math.expm1(-gap) / gap if gap > 1e-12 else 1.0
    return exposure * a * b * slowing / (1 + min(a_rate, b_rate) * slowing)
