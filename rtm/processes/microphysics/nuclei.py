"""Rates at which the schemes put new particles on the grid."""

import math
from typing import Any

import numpy as np

from rtm.compute.jit import apart, inline, routine
from rtm.compute.simd import total
from rtm.compute.simd_bins import BLOCK, load, spread
from rtm.core.constants import AVOGADRO, BOLTZMANN
from rtm.physics.coagulation import brownian_motion, fuchs_1964
from rtm.physics.condensation import uptake_fuchs_sutugin_1971
from rtm.physics.nucleation import schemes, survival
from rtm.processes.microphysics import layout as at
from rtm.processes.microphysics.layout import Work
from rtm.processes.microphysics.own_schemes import call_own_scheme

_INSIDE = 1 + 1e-9  # keeps a mass that rounding could move off the grid's ends on it


@inline
def _amount(vapour: Any, moment: int) -> float:
    return vapour.amount if moment == at.START else vapour.mean if moment == at.MIDDLE else vapour.end


@inline
def per_cm3(vapour: Any, amount: float) -> float:
    return amount * (1e-6 * AVOGADRO) / vapour.product_molar_mass


@routine
def form_nuclei(work: Work, moment: int, acid: float) -> float:
    """Fill `work.formed[:, moment]` for this much acid. Returns the acid that nuclei take [kg m-3 s-1]."""
    air, conditions, vapours = work.air, work.conditions, work.vapours
    organic = _amount(vapours[at.ORGANIC], moment)
    ammonia = per_cm3(vapours[at.AMMONIA], _amount(vapours[at.AMMONIA], moment))
    conditions[schemes.ACID] = per_cm3(vapours[at.ACID], acid)
    conditions[schemes.ORGANICS] = per_cm3(vapours[at.ORGANIC], organic)
    conditions[schemes.AMMONIA] = 1e18 * ammonia * BOLTZMANN * air.temperature / air.pressure
    taken = 0.0
    for index in range(len(work.schemes)):
        scheme, rate, mass, organic_share = work.schemes[index], 0.0, 0.0, 0.0
        if scheme.region != (at.FREE_TROPOSPHERE if air.in_boundary_layer else at.BOUNDARY_LAYER):
            conditions[schemes.IONISATION] = scheme.ionisation if scheme.ionisation >= 0 else air.ionisation
            if scheme.address:
                rate, diameter = scheme.scale * call_own_scheme(scheme.address, conditions), 0.0
            else:
                rate, diameter, outside = schemes.formation_rate(
                    scheme.code, conditions, scheme.coefficient, scheme.scale, True
                )
                if moment == at.MIDDLE:
                    scheme.outside = outside
            diameter = scheme.diameter or 1e-9 * diameter
            organic_share = 1.0 * (scheme.code == schemes.KIRKBY)
            density = air.organic_density if organic_share else air.sulfate_density
            mass = min(math.pi / 6 * density * diameter**3, work.edges[air.bins] / _INSIDE)
            if mass < work.edges[0] * _INSIDE and rate > 0.0:
                share, mass, organic_share = _reach_grid(work, diameter, mass, organic_share, acid, organic)
                rate *= share
        work.formed[index, moment, at.RATE] = rate = 1e6 * rate
        work.formed[index, moment, at.ACID_FLUX] = rate * mass * (1 - organic_share)
        work.formed[index, moment, at.ORGANIC_FLUX] = rate * mass * organic_share
        taken += work.formed[index, moment, at.ACID_FLUX]
    return taken


@apart
def _reach_grid(
    work: Work, diameter: float, mass: float, organic_share: float, acid: float, organic: float
) -> tuple[float, float, float]:
    """The share of clusters that survive to the lowest edge; their mass there; and the organic share of that."""
    air, final_mass = work.air, work.edges[0] * _INSIDE
    density = 6 * mass / (math.pi * diameter**3)
    start = 1e9 * diameter
    end = start * (final_mass / mass) ** (1 / 3)
    by_acid, by_organic = _growth(work.vapours[at.ACID], acid, density), 0.0
    turn, organic_mass = start, organic_share * mass
    if organic > air.saturation:
        by_organic = _growth(work.vapours[at.ORGANIC], organic, density)
        if air.survival == at.NANO_KOEHLER:
            ratio = organic / max(air.saturation, 1e-300)
            turn = min(max(survival.activation_diameter(air.temperature, ratio), start), end)
        if by_organic > 0.0:
            organic_mass += final_mass * (1 - (turn / end) ** 3) * by_organic / (by_acid + by_organic)

    if not air.coagulating:
        share = 1.0 * (by_acid + by_organic > 0.0)
    elif air.survival == at.LEHTINEN:
        first, last = _coagulation_sink(work, diameter, mass), _coagulation_sink(work, 1e-9 * end, final_mass)
        share = survival.lehtinen_2007(start, end, first, last, by_acid + by_organic)
    else:
        sink, mean_diameter = _reduced_sink(work)
        scavenged = survival.scavenging(start, end, sink, mean_diameter, density, air.temperature)
        share = survival.nano_koehler(start, turn, end, air.kernel_scale * scavenged, by_acid, by_organic)
    return share, final_mass, min(organic_mass / final_mass, 1.0)


@inline
def _growth(vapour: Any, amount: float, density: float) -> float:
    return survival.growth_rate(vapour.speed * vapour.accommodation, amount, density)


@routine
def _reduced_sink(work: Work) -> tuple[float, float]:
    """Kerminen and Kulmala's CS' [m-2], for which every collision sticks, and the mean diameter [nm]."""
    acid, table = work.vapours[at.ACID], work.table
    sink = diameters = spread(np.float32(0.0))
    for first in range(0, table.shape[1], BLOCK):
        count, diameter = load(table, (at.FOUND + at.COUNT, first)), load(table, (at.DIAMETER, first))
        sink += count * uptake_fuchs_sutugin_1971(diameter, acid.diffusivity, acid.speed, 1.0)[0]
        diameters += count * diameter
    return total(sink) / (4 * math.pi * acid.diffusivity), 1e9 * total(diameters) / max(
        work.air.total_number, 1e-30
    )


@routine
def _coagulation_sink(work: Work, diameter: float, mass: float) -> float:
    air, table, zero = work.air, work.table, spread(np.float32(0.0))
    medium = air.temperature, air.viscosity, air.free_path
    cluster, sink = brownian_motion(zero + diameter, zero + mass, zero, *medium), zero
    for first in range(0, table.shape[1], BLOCK):
        wet_mass = load(table, (at.FOUND + at.MASS, first)) * load(table, (at.WET_OVER_DRY, first))
        others = brownian_motion(load(table, (at.DIAMETER, first)), wet_mass, zero, *medium)
        sink += load(table, (at.FOUND + at.COUNT, first)) * fuchs_1964(cluster, others)
    return 2 * math.pi * air.kernel_scale * total(sink)
