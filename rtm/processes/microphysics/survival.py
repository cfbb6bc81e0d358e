"""Clusters that form below the lowest bin, and grow to it (N2)."""

import math

import numpy as np

from rtm.compute.arrays import Array
from rtm.compute.jit import apart, inline, routine
from rtm.compute.simd import total
from rtm.compute.simd_bins import spread
from rtm.compute.table import bins_of
from rtm.core.vapours import ACID, AMMONIA
from rtm.physics.coagulation import brownian_motion, fuchs_1964
from rtm.physics.condensation import uptake_fuchs_sutugin_1971
from rtm.physics.nucleation import survival
from rtm.processes.microphysics.tables import LEHTINEN, NANO_KOEHLER, Vapour, Work


@apart
def reach_grid(
    work: Work, cluster: tuple[float, float, float], moment: int, acid: float, shares: Array
) -> float:
    """The share of clusters that survive. Their `shares` of mass, by vapour, become those on arrival.

    `cluster` is the diameter and mass at birth, and the mass on arrival.
    """
    air, (diameter, mass, final_mass) = work.air, cluster
    density, start = 6 * mass / (math.pi * diameter**3), 1e9 * diameter
    end = start * (final_mass / mass) ** (1 / 3)
    by_acid, by_others, activation = _growth(work.vapours[ACID], acid, density), 0.0, start
    for index in range(AMMONIA + 1, len(work.vapours)):
        vapour = work.vapours[index]
        by_others += _growth(vapour, vapour.level[moment], density)
        if (
            air.survival == NANO_KOEHLER
            and index == air.organic_vapour
            and vapour.level[moment] > vapour.saturation
        ):
            ratio = vapour.level[moment] / max(vapour.saturation, 1e-300)
            activation = min(max(survival.activation_diameter(air.temperature, ratio), start), end)
    if not by_acid + by_others > 0.0:
        return 0.0

    # Acid alone grows them to the activation diameter, and then each vapour in proportion to its rate.
    per_rate = (1 - (activation / end) ** 3) / (by_acid + by_others)
    for index, vapour in enumerate(work.vapours):
        growth = (
            by_acid if index == ACID else _growth(vapour, vapour.level[moment], density) * (index != AMMONIA)
        )
        shares[index] = shares[index] * mass / final_mass + per_rate * growth
    shares[ACID] += (activation / end) ** 3 - (start / end) ** 3

    if not air.coagulating:
        return 1.0
    if air.survival == LEHTINEN:
        first, last = _coagulation_sink(work, diameter, mass), _coagulation_sink(work, 1e-9 * end, final_mass)
        return survival.lehtinen_2007(start, end, first, last, by_acid + by_others)
    sink, mean_diameter = _reduced_sink(work)
    scavenged = survival.scavenging(start, end, sink, mean_diameter, density, air.temperature)
    return survival.nano_koehler(start, activation, end, air.kernel_scale * scavenged, by_acid, by_others)


@inline
def _growth(vapour: Vapour, level: float, density: float) -> float:
    """[nm h-1], by a vapour that is above its saturation."""
    return survival.growth_rate(vapour.speed * vapour.accommodation, level, density) * (
        level > vapour.saturation
    )


@routine
def _reduced_sink(work: Work) -> tuple[float, float]:
    """Kerminen and Kulmala's CS' [m-2], for which every collision sticks, and the mean diameter [nm]."""
    acid = work.vapours[ACID]
    sink = diameters = spread(np.float32(0.0))
    for b in bins_of(work):
        sink += (
            work.found.number[b]
            * uptake_fuchs_sutugin_1971(work.diameter[b], acid.diffusivity, acid.speed, 1.0)[0]
        )
        diameters += work.found.number[b] * work.diameter[b]
    mean_diameter = 1e9 * total(diameters) / max(work.air.total_number, 1e-30)
    return total(sink) / (4 * math.pi * acid.diffusivity), mean_diameter


@routine
def _coagulation_sink(work: Work, diameter: float, mass: float) -> float:
    air, zero = work.air, spread(np.float32(0.0))
    medium = air.temperature, air.viscosity, air.free_path
    cluster, sink = brownian_motion(zero + diameter, zero + mass, zero, *medium), zero
    for b in bins_of(work):
        others = brownian_motion(work.diameter[b], work.found.mass[b] * work.wet_over_dry[b], zero, *medium)
        sink += work.found.number[b] * fuchs_1964(cluster, others)
    return 2 * math.pi * air.kernel_scale * total(sink)
