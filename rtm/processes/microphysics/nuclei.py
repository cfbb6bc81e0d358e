"""Rates at which the schemes put new particles on the grid, and the vapours that those take (N1)."""

import math

from rtm.compute.arrays import Array
from rtm.compute.callback import call_back
from rtm.compute.jit import inline, routine
from rtm.core.constants import AVOGADRO, BOLTZMANN
from rtm.core.vapours import ACID, AMMONIA
from rtm.physics.nucleation import schemes
from rtm.processes.microphysics.condensation import produced
from rtm.processes.microphysics.survival import reach_grid
from rtm.processes.microphysics.tables import (
    BOUNDARY_LAYER,
    FREE_TROPOSPHERE,
    MIDDLE,
    Scheme,
    Work,
)

_SOONEST = 1.0  # s, in which nuclei can use up a vapour
_INSIDE = 1 + 1e-9  # keeps a mass that rounding could move off the grid's ends on it


@routine
def form_nuclei(work: Work, moment: int, acid: float) -> float:
    """Fill each scheme's rate and fluxes of a moment, for this much acid. Returns the acid's flux into nuclei."""
    air, inputs, taken = work.air, work.inputs, 0.0
    inputs[schemes.ACID] = _per_cm3(work, ACID, moment, acid)
    inputs[schemes.AMMONIA] = (
        1e18 * _per_cm3(work, AMMONIA, moment, acid) * BOLTZMANN * air.temperature / air.pressure
    )
    inputs[schemes.ORGANICS] = (
        _per_cm3(work, air.organic_vapour, moment, acid) if air.organic_vapour >= 0 else 0.0
    )
    for scheme in work.schemes[: work.air.schemes]:
        rate, diameter = 0.0, 0.0
        if scheme.region != (FREE_TROPOSPHERE if air.in_boundary_layer else BOUNDARY_LAYER):
            rate, diameter = _formation(work, scheme, moment, acid)
        mass = min(math.pi / 6 * scheme.density * diameter**3, work.edges[air.bins] / _INSIDE)
        flux, shares = scheme.flux[moment], scheme.on_arrival
        for index in range(len(shares)):
            shares[index] = scheme.composition[index]
        if mass < work.edges[0] * _INSIDE and rate > 0.0:
            rate *= reach_grid(work, (diameter, mass, work.edges[0] * _INSIDE), moment, acid, shares)
            mass = work.edges[0] * _INSIDE
        rate *= 1e6
        for index, vapour in enumerate(work.vapours):  # a scheme may ignore a vapour that its nuclei need
            if (
                index != ACID
                and not vapour.held
                and rate * mass * shares[index] * _SOONEST > vapour.level[moment]
            ):
                rate = vapour.level[moment] / (mass * shares[index] * _SOONEST)
        scheme.rate[moment] = rate
        for index in range(len(flux)):
            flux[index] = shares[index] * (rate * mass)
        taken += flux[ACID]
    return taken


@inline
def _per_cm3(work: Work, index: int, moment: int, acid: float) -> float:
    vapour = work.vapours[index]
    return (acid if index == ACID else vapour.level[moment]) * (1e-6 * AVOGADRO) / vapour.product_molar_mass


@inline
def _formation(work: Work, scheme: Scheme, moment: int, acid: float) -> tuple[float, float]:
    """The scheme's own rate [cm-3 s-1], and the diameter [m] at which it holds."""
    inputs = work.inputs
    inputs[schemes.IONISATION] = scheme.ionisation if scheme.ionisation >= 0 else work.air.ionisation
    inputs[schemes.SCALE], inputs[schemes.COEFFICIENT] = scheme.scale, scheme.coefficient
    for place in range(scheme.gas_count):
        vapour = scheme.gas_vapours[place]
        level = _per_cm3(work, vapour, moment, acid) if vapour >= 0 else scheme.gas_levels[place]
        inputs[schemes.FIRST_GAS + place] = level
    if scheme.address:
        rate = call_back(scheme.address, inputs)
        return scheme.scale * rate if 0 <= rate < math.inf else math.nan, scheme.diameter
    rate, nanometres, limits = schemes.formation_rate(scheme.number, inputs)
    if moment == MIDDLE:
        scheme.limits = limits
    return rate, scheme.diameter or 1e-9 * nanometres


@inline
def simpson(values: Array) -> float:
    """The mean over a sub-step, from its three moments."""
    return (values[0] + 4 * values[1] + values[2]) * (1 / 6)


@inline
def count_nuclei(work: Work, seconds: float, acid_factor: float) -> bool:
    """Each scheme's nuclei of a sub-step, all `early` for now. Returns whether there are any.

    `acid_factor` fits them to the acid's balance. They take no more of any other vapour than there is.
    """
    for index, vapour in enumerate(work.vapours):
        wanted = 0.0
        for scheme in work.schemes[: work.air.schemes]:
            wanted += seconds * simpson(scheme.flux[:, index]) * max(acid_factor, 1.0)
        available = vapour.amount + produced(vapour, seconds)
        vapour.sufficiency = (
            1.0 if index == ACID or vapour.held or wanted <= available else available / wanted
        )
        vapour.nucleated = 0.0
    any_formed = False
    for scheme in work.schemes[: work.air.schemes]:
        count, scheme.early, scheme.late = seconds * simpson(scheme.rate), 0.0, 0.0
        if not count * work.edges[0] > 1e-45:
            continue
        mass, factor = 0.0, 1.0
        for index, vapour in enumerate(work.vapours):
            taken = seconds * simpson(scheme.flux[:, index])
            mass, factor = mass + taken, min(factor, vapour.sufficiency) if taken > 0.0 else factor
        factor *= acid_factor if simpson(scheme.flux[:, ACID]) > 0.0 else 1.0
        for index, vapour in enumerate(work.vapours):
            taken = seconds * simpson(scheme.flux[:, index])
            scheme.shares[index] = taken / mass
            vapour.nucleated += factor * taken
        scheme.early, scheme.mass, scheme.bin = factor * count, mass / count, bin_of(work, mass / count, 0)
        any_formed |= scheme.early > 0.0
    return any_formed


@inline
def bin_of(work: Work, mass: float, lowest: int) -> int:
    while lowest < work.air.bins - 1 and work.edges[lowest + 1] <= mass:
        lowest += 1
    return lowest
