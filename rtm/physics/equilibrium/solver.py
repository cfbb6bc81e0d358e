"""Solves sixteen equilibrium problems at once, one to a lane.

Bisulfate, HNO3, HCl and ammonium are four acids. With the water and the activity coefficients fixed, each
has a share h / (h + k) that holds its proton, where h is the molality of H+, and the charge balance gives h.
The five fixed numbers are then brought up to date, until they settle. Each lane stops by itself.
"""

import math

import numpy as np

from rtm.compute.arrays import Array, aligned_zeros
from rtm.compute.jit import inline, routine
from rtm.compute.simd import LANES32, Vector, any_lane, lane, maximum, minimum, spread, sqrt, store, where
from rtm.compute.simd_math import exp, log
from rtm.core.constants import GAS_CONSTANT, STANDARD_PRESSURE
from rtm.physics import zsr
from rtm.physics.equilibrium import broyden
from rtm.physics.equilibrium.activity import activity_terms
from rtm.physics.equilibrium.broyden import row

# The volatile species, as offsets from the rows below that come in threes.
AMMONIA, NITRIC, HYDROCHLORIC = range(3)

# Rows of a block that the caller fills. Amounts are in any unit that makes the largest about 1.
TEMPERATURE, HUMIDITY, SULFATE, SODIUM = range(4)
TOTAL = 4  # gas plus particle
GUESS = 7  # the amount in the particle, to start from
UNIT = 10  # the gas concentration [mol m-3] that one unit of amount makes
# Rows of the answer.
IN_PARTICLE, IN_GAS = 13, 16  # shares of the total; each is exact where it is small
WATER, HYDROGEN, BISULFATE = 19, 20, 21  # kg mol-1 times the unit of amount; mol kg-1; share of the sulfate
UNSETTLED = 22  # 1 where the passes ran out
VOLATILITY = 23  # free for the caller
# Scratch. The five unknowns are the four terms of `activity_terms`, then the logarithm of the water.
_PER_MOLE = 26
_WORK = _PER_MOLE + zsr.SALTS
BLOCK_ROWS = _WORK + broyden.ROWS

_MAX_PASSES = 300
_MAX_ROOT_STEPS = 60
_LEAST_WATER = 1e-12
_LEAST_WEIGHT = 0.05
_LN_R = math.log(GAS_CONSTANT / STANDARD_PRESSURE)  # m3 atm mol-1 K-1


def new_blocks(count: int) -> Array:
    return aligned_zeros((count, BLOCK_ROWS, LANES32), np.float32)


@inline
def _ln_constant(at_298: float, a: float, b: float, warmth: tuple[Vector, Vector]) -> Vector:
    return math.log(at_298) + a * warmth[0] + b * warmth[1]


@inline
def _ln_constants(temperature: Vector) -> tuple[Vector, ...]:
    """Of HSO4-, HNO3, HCl, NH4+ and water, for gases in mol m-3; Fountoukis and Nenes (2007)."""
    ratio = 298.15 / temperature
    warmth, ln_rt = (ratio - 1.0, 1.0 + log(ratio) - ratio), _LN_R + log(temperature)
    water = _ln_constant(1.010e-14, -22.52, 26.92, warmth)
    base = _ln_constant(57.639, 13.79, -5.393, warmth) + _ln_constant(1.805e-5, -1.50, 26.92, warmth)
    return (
        _ln_constant(1.015e-2, 8.85, 25.14, warmth),
        _ln_constant(2.511e6, 29.17, 16.83, warmth) + ln_rt,
        _ln_constant(1.971e6, 30.20, 19.91, warmth) + ln_rt,
        water - base - ln_rt,
        water,
    )


@inline
def _bounded_exp(exponent: Vector) -> Vector:
    return exp(minimum(maximum(exponent, -55.0), 55.0))


@inline
def _split(h: Vector, constant: Vector) -> tuple[Vector, Vector]:
    """The shares of an acid with and without its proton."""
    inverse = 1.0 / (h + constant)
    return h * inverse, constant * inverse


@inline
def acidity_factor(excess: Vector, rising: Vector, falling: Vector) -> Vector:
    """The x at which the charge excess + rising (x - 1) + falling (1 - 1 / x) is zero."""
    scale = 1.0 / (rising + falling + abs(excess))
    rising, falling, middle = rising * scale, falling * scale, (excess - rising + falling) * scale
    half_sum = 0.5 * (sqrt(middle * middle + 4.0 * rising * falling) + abs(middle))
    return where(middle > 0.0, falling, half_sum) / where(middle > 0.0, half_sum, rising + 1e-30)


@inline
def _acidity(
    h: Vector,
    active: Vector,
    totals: tuple[Vector, ...],
    constants: tuple[Vector, ...],
    medium: tuple[Vector, ...],
) -> Vector:
    """The root of the charge balance, from a guess.

    Each step fits c + a h - b / h to the balance and to two of its derivatives. That curve is always the
    steeper one, so the steps never overshoot, and near the root they converge cubically.
    """
    sodium, water, ion_product = medium
    for _ in range(_MAX_ROOT_STEPS):
        rising, falling = water * h, water * (ion_product / h) + 1e-35
        # Whole amounts and small remainders are summed apart, so that a neutral salt cancels exactly.
        whole, small = sodium - totals[0], rising - falling
        for acid in range(4):
            held, lost = _split(h, constants[acid])
            charges = (0.0, 1.0) if acid < 3 else (1.0, 0.0)  # in size, with and without the proton
            whole += totals[acid] * where(held > lost, charges[0], -charges[1])
            small += totals[acid] * where(held > lost, -lost, held)
            slope = totals[acid] * held * lost
            rising, falling = rising + slope * lost, falling + slope * held
        ratio = acidity_factor(whole + small, rising, falling)
        after = minimum(maximum(h * minimum(maximum(ratio, 1e-6), 1e6), 1e-22), 1e8)
        h, active = where(active, after, h), active & (abs(after - h) > 0.02 * h)
        if not any_lane(active):
            break
    return h


@inline
def _five(block: Array, first: int) -> tuple[Vector, ...]:
    return (
        row(block, first),
        row(block, first + 1),
        row(block, first + 2),
        row(block, first + 3),
        row(block, first + 4),
    )


@inline
def _respond(block: Array, protons: Vector, bisulfate: Vector, volatile: tuple[Vector, ...]) -> None:
    """Store the five unknowns, as this composition of the particle would have them."""
    sulfate, sodium, (ammonium, nitrate, chloride) = row(block, SULFATE), row(block, SODIUM), volatile
    per_mole = _five(block, _PER_MOLE) + _five(block, _PER_MOLE + 5)
    water = zsr.mixture_water(per_mole, sulfate, sodium, ammonium, nitrate, chloride)
    store(block, (WATER, 0), water)
    water = maximum(water, _LEAST_WATER)
    anions = sulfate - bisulfate, bisulfate, nitrate, chloride
    terms = activity_terms(row(block, TEMPERATURE), (protons, sodium, ammonium), anions, water)
    for unknown, value in enumerate((terms[0], terms[1], terms[2], terms[3], log(water))):
        store(block, (_WORK + broyden.WANTED + unknown, 0), value)


@inline
def _compose(
    block: Array, h: Vector, totals: tuple[Vector, ...], constants: tuple[Vector, ...]
) -> tuple[Vector, ...]:
    """Store the shares at this acidity, and return bisulfate, ammonium, nitrate and chloride."""
    (hso4, so4), (hno3, no3) = _split(h, constants[0]), _split(h, constants[1])
    (hcl, cl), (nh4, nh3) = _split(h, constants[2]), _split(h, constants[3])
    bisulfate, nitrate, chloride, ammonium = (
        totals[0] * hso4,
        totals[1] * no3,
        totals[2] * cl,
        totals[3] * nh4,
    )
    store(block, (BISULFATE, 0), hso4)
    for species, (particle, gas) in enumerate(((nh4, nh3), (no3, hno3), (cl, hcl))):
        store(block, (IN_PARTICLE + species, 0), particle)
        store(block, (IN_GAS + species, 0), gas)
    # An acid's term counts by how far it can move the particle's ions.
    reach = 4.0 / (totals[0] + row(block, SODIUM) + ammonium + nitrate + chloride + _LEAST_WATER)
    for acid, movable in enumerate((bisulfate * so4, nitrate * hno3, chloride * hcl, ammonium * nh3)):
        store(block, (_WORK + broyden.WEIGHT + acid, 0), minimum(reach * movable + _LEAST_WEIGHT, 1.0))
    return bisulfate, ammonium, nitrate, chloride


@routine
def solve(block: Array, tolerance: float) -> None:
    """Fill the answer of one block. The tolerance is relative, on the water and the amounts in the particle."""
    for problem in range(LANES32):
        per_mole = zsr.water_per_mole(np.float64(block[HUMIDITY, problem]))
        for salt in range(zsr.SALTS):
            block[_PER_MOLE + salt, problem] = lane(per_mole, salt)
    sulfate, sodium = row(block, SULFATE), row(block, SODIUM)
    totals = (
        sulfate,
        row(block, TOTAL + NITRIC),
        row(block, TOTAL + HYDROCHLORIC),
        row(block, TOTAL + AMMONIA),
    )
    ln_sulfuric, ln_nitric, ln_hydrochloric, ln_ammonium, ln_water = _ln_constants(row(block, TEMPERATURE))
    ln_nitric += log(row(block, UNIT + NITRIC))
    ln_hydrochloric += log(row(block, UNIT + HYDROCHLORIC))
    ln_ammonium -= log(row(block, UNIT + AMMONIA))
    ion_product = exp(ln_water) * minimum(maximum(row(block, HUMIDITY), zsr.MIN_ACTIVITY), zsr.MAX_ACTIVITY)

    ammonium, nitrate, chloride = (
        row(block, GUESS + AMMONIA),
        row(block, GUESS + NITRIC),
        row(block, GUESS + HYDROCHLORIC),
    )
    protons = maximum(2.0 * sulfate + nitrate + chloride - sodium - ammonium, 0.0)
    bisulfate = 0.8 * minimum(protons, sulfate)
    protons -= bisulfate

    work, h = block[_WORK:], spread(np.float32(1e-3))
    active = h > 0.0
    for passes in range(_MAX_PASSES):
        _respond(block, protons, bisulfate, (ammonium, nitrate, chloride))
        if passes == 0:
            broyden.begin(work)
        else:
            active = broyden.advance(work, passes, active, tolerance)
            if not any_lane(active):
                break
        value = _five(work, broyden.VALUE)
        water = _bounded_exp(value[4])
        constants = (
            _bounded_exp(ln_sulfuric + value[0]),
            _bounded_exp(ln_nitric + value[1] + value[4]),
            _bounded_exp(ln_hydrochloric + value[2] + value[4]),
            _bounded_exp(ln_ammonium + value[3] - value[4]),
        )
        h = _acidity(h, active, totals, constants, (sodium, water, ion_product))
        protons = water * h
        bisulfate, ammonium, nitrate, chloride = _compose(block, h, totals, constants)
    store(block, (HYDROGEN, 0), h)
    store(block, (UNSETTLED, 0), where(active, 1.0, 0.0))
