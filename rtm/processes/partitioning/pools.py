"""The bulk solutions: what each pool gains or loses over the step. Each lane is a cell.

Organics are absorbed as in Pankow (1994), Atmos. Environ. 28, 185.
"""

from rtm.compute.arrays import Array
from rtm.compute.jit import inline
from rtm.compute.simd import Vector, any_lane, load, maximum, minimum, store, total, where
from rtm.compute.simd_math import exp
from rtm.physics.equilibrium import solver
from rtm.physics.equilibrium.solver import NITRIC
from rtm.processes.partitioning import layout as at
from rtm.processes.partitioning.layout import INORGANICS, NANO, Volatiles

_TOLERANCE = 5e-3  # each step starts from the last one's composition, so errors do not add up
_LEAST_REACH = 1e-12
_MAX_VOLATILITY = 1e15
_MAX_STEPS = 60
_LEAST = 1e-20


@inline
def solve_family(family: int, held: Array, sums: Array, pools: Array, block: Array) -> int:
    """Settle the family's three pools in every cell. Returns how many cells did not converge."""
    start = family * INORGANICS
    if not any_lane(load(pools, (start + NITRIC, at.RATE, 0)) > 0.0):
        return 0
    sulfate, sodium = load(sums, (at.SULFATE_SUM + family, 0)), load(sums, (at.SODIUM_SUM + family, 0))
    unit = maximum(maximum(sulfate, sodium), 1e-15)
    for species in range(INORGANICS):
        amount, reach = _open(pools, start + species, held[species])
        store(block, (solver.TOTAL + species, 0), amount)
        store(block, (solver.UNIT + species, 0), load(sums, (at.DENSITY, 0)) * (1 / NANO) / reach)
        unit = maximum(unit, amount)
    inverse = 1.0 / unit
    store(block, (solver.TEMPERATURE, 0), load(sums, (at.TEMPERATURE, 0)))
    store(block, (solver.HUMIDITY, 0), load(sums, (at.HUMIDITY, 0)))
    store(block, (solver.SULFATE, 0), sulfate * inverse)
    store(block, (solver.SODIUM, 0), sodium * inverse)
    for species in range(INORGANICS):
        store(block, (solver.TOTAL + species, 0), load(block, (solver.TOTAL + species, 0)) * inverse)
        store(block, (solver.GUESS + species, 0), load(pools, (start + species, at.PARTICLE, 0)) * inverse)
        store(block, (solver.UNIT + species, 0), load(block, (solver.UNIT + species, 0)) * unit)
    solver.solve(block, _TOLERANCE)
    for species in range(INORGANICS):
        inside, outside = (
            load(block, (solver.IN_PARTICLE + species, 0)),
            load(block, (solver.IN_GAS + species, 0)),
        )
        _settle(pools, start + species, inside, outside)
    return int(total(load(block, (solver.UNSETTLED, 0))))


@inline
def solve_organics(volatiles: Volatiles, sums: Array, pools: Array) -> None:
    """Settle the organic pools in every cell, by finding the size of the organic phase."""
    temperature, absorber = load(sums, (at.TEMPERATURE, 0)), load(sums, (at.ABSORBER, 0)) + _LEAST
    per_kg = load(sums, (at.CURVATURE, 0)) / (temperature * load(sums, (at.DENSITY, 0)))
    phase, inverse = absorber, 1.0 / temperature
    for species in range(INORGANICS, len(volatiles.rows)):
        pool, weight = INORGANICS + species, volatiles.weight[species]
        amount, reach = _open(pools, pool, volatiles.held[species])
        reference, slope = volatiles.saturation[species, 1], volatiles.saturation[species, 2]
        saturation = (
            volatiles.saturation[species, 0] * reference * per_kg * exp(slope * (1 / reference - inverse))
        )
        # For now these rows hold the two terms of the species' part in the phase.
        store(pools, (pool, at.WANTED, 0), amount * weight)
        store(pools, (pool, at.VOLATILITY, 0), minimum(saturation * weight * reach, 1e15))
        phase += amount * weight

    # What the phase would absorb is concave in its size, so Newton's method falls straight to the root.
    active = phase > 0.0
    for _ in range(_MAX_STEPS):
        fixed, rising = absorber, 0.0 * absorber
        for pool in range(2 * INORGANICS, len(pools)):
            amount, scale = load(pools, (pool, at.WANTED, 0)), load(pools, (pool, at.VOLATILITY, 0))
            per_size = 1.0 / (phase + scale)
            fixed += amount * (phase * per_size) * (phase * per_size)
            rising += amount * per_size * (scale * per_size)
        smaller = minimum(fixed / maximum(1.0 - rising, 1e-7), phase)
        phase, active = where(active, smaller, phase), active & (smaller < 0.9999 * phase)
        if not any_lane(active):
            break

    flux = saturation = 0.0 * absorber
    for species in range(INORGANICS, len(volatiles.rows)):
        pool = INORGANICS + species
        scale, reach = load(pools, (pool, at.VOLATILITY, 0)), load(pools, (pool, at.REACH, 0))
        _settle(pools, pool, phase / (phase + scale), scale / (phase + scale))
        left = load(pools, (pool, at.GAS, 0))
        if not volatiles.held[species]:
            left = maximum(left - load(pools, (pool, at.WANTED, 0)), 0.0)
        left *= volatiles.weight[species]
        flux += left * volatiles.speed[species]
        saturation += left * maximum(reach, _LEAST_REACH) / maximum(scale, _LEAST)
    store(sums, (at.FLUX, 0), flux * (0.0 if volatiles.organics_at_once else 1.0))
    store(sums, (at.SATURATION, 0), saturation * load(sums, (at.CURVATURE, 0)))


@inline
def _open(pools: Array, pool: int, held: bool) -> tuple[Vector, Vector]:
    """The amount that comes to equilibrium, and the reach. A prescribed gas is never used up."""
    rate = load(pools, (pool, at.RATE, 0))
    reach = rate if held else rate / (1.0 + rate)
    store(pools, (pool, at.REACH, 0), reach)
    return load(pools, (pool, at.PARTICLE, 0)) + reach * load(pools, (pool, at.GAS, 0)), maximum(
        reach, _LEAST_REACH
    )


@inline
def _settle(pools: Array, pool: int, in_particle: Vector, in_gas: Vector) -> None:
    """Note the volatility and the change, from the equilibrium's shares."""
    reach, particle = load(pools, (pool, at.REACH, 0)), load(pools, (pool, at.PARTICLE, 0))
    volatility = in_gas / (in_particle * maximum(reach, _LEAST_REACH) + 1e-35)
    store(pools, (pool, at.VOLATILITY, 0), minimum(volatility, _MAX_VOLATILITY))
    store(
        pools, (pool, at.WANTED, 0), reach * load(pools, (pool, at.GAS, 0)) * in_particle - particle * in_gas
    )
