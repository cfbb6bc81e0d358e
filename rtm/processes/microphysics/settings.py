"""Turns a case into the tables that the kernels read: settings for each row of cells, and each thread's scratch."""

import math
from typing import Any

import numpy as np

from rtm.compute.arrays import Array, aligned_zeros, padded
from rtm.compute.simd import LANES32
from rtm.compute.table import new_scratch, table_dtype
from rtm.config.case import Case
from rtm.core.bins import Bins
from rtm.core.constants import GAS_CONSTANT
from rtm.core.vapours import ACID, AMMONIA, Vapour
from rtm.physics import condensation
from rtm.physics.nucleation import schemes
from rtm.processes.microphysics import tables
from rtm.processes.microphysics.acid import STEADY_LIFETIMES
from rtm.processes.microphysics.collection import SPECIES_AT_ONCE
from rtm.processes.setup import Setup

_AT_ONCE = 1e3  # speeds mass transfer up to equilibrium
_ORGANIC_MOLAR_VOLUME = 1.3e-4  # m3 mol-1, for the Kelvin effect: 180 g mol-1 at 1400 kg m-3
_KERNELS = {"brownian": tables.BROWNIAN, "constant": tables.CONSTANT, "additive": tables.ADDITIVE}
_SURVIVAL = {
    "kerminen-kulmala-2002": tables.KERMINEN_KULMALA,
    "lehtinen-2007": tables.LEHTINEN,
    "sotiropoulou-2006": tables.NANO_KOEHLER,
}


def option_rows(setup: Setup, scheme_count: int) -> Array:
    case, tracers, rows = setup.case, setup.tracers, np.zeros(setup.shape[0], table_dtype(tables.Options))
    rows["bins"] = setup.bins.count
    rows["first_tag"] = tracers.first_tag
    rows["nucleation_tag"] = tracers.tag_row("nucleation")
    rows["terpene_gas"] = tracers.role("terpene") if tracers.role("hydroxyl") >= 0 else -1
    rows["hydroxyl_gas"] = tracers.role("hydroxyl")
    rows["organic_vapour"] = tracers.vapour("low_volatility_vapour")
    rows["schemes"], rows["survival"] = scheme_count, _SURVIVAL[case.aerosol.survival]
    rows["steady_lifetime"] = STEADY_LIFETIMES[case.aerosol.sulfuric_acid] * (
        tracers.vapours[ACID].gas not in setup.held
    )
    rows["volatiles"] = len(tracers.volatiles) * case.processes.partitioning
    probability = case.inorganics.n2o5_uptake
    rows["organic_kelvin"] = 4 * case.organics.surface_tension * _ORGANIC_MOLAR_VOLUME / GAS_CONSTANT
    rows["in_equilibrium"] = case.organics.uptake == "equilibrium"
    rows["n2o5_probability"] = -1.0 if isinstance(probability, str) else probability
    rows["coagulating"] = case.processes.coagulation
    rows["kernel"] = _KERNELS[case.aerosol.coagulation.kernel]
    rows["kernel_scale"] = setup.per_row(lambda case: case.aerosol.coagulation.scale)
    rows["kernel_coefficient"] = setup.per_row(lambda case: case.aerosol.coagulation.coefficient)
    rows["step_scale"] = setup.per_row(lambda case: case.aerosol.sub_step_scale)
    return rows


def gas_rows(setup: Setup) -> Array:
    """[y, gas]: the vapours, and then the volatiles."""
    case, tracers, absorbers = setup.case, setup.tracers, _moles_in_solution(setup)
    gases, volumes = (*tracers.vapours, *tracers.volatiles), condensation.DIFFUSION_VOLUMES
    volumes = {tracers.roles[role]: volume for role, volume in volumes.items()}
    rows = np.zeros((setup.shape[0], len(gases)), table_dtype(tables.GasSettings))
    for index, (gas, row) in enumerate(zip(gases, rows.T, strict=True)):
        place, process = tracers.row(gas.species), booked_under(case, gas)
        row["gas"], row["row"], row["held"] = tracers.gas(gas.gas), place, gas.gas in setup.held
        row["cause"], row["condensing"] = tables.CAUSES.index(process), getattr(case.processes, process)
        row["per_root_mass"], row["product_molar_mass"] = gas.molar_mass**-0.5, gas.product_molar_mass
        row["absorbing"] = absorbers[place]
        row["moles"] = absorbers[place] or 1 / gas.product_molar_mass
        is_volatile = index == AMMONIA or index >= len(tracers.vapours)
        row["evaporating"] = is_volatile or (gas.gas in case.vapours and gas.saturation > 0)
        row["speed_up"] = _AT_ONCE if absorbers[place] and case.organics.uptake == "equilibrium" else 1
        volume = (
            volumes.get(gas.gas)
            or gas.diffusion_volume
            or gas.molar_mass * condensation.ORGANIC_VOLUME_PER_MASS
        )
        row["fuller"] = condensation.fuller_coefficient(gas.molar_mass, volume)
        row["saturation_slope"] = slope = gas.enthalpy / GAS_CONSTANT
        row["saturation_scale"] = (
            gas.saturation * gas.reference_temperature * math.exp(slope / gas.reference_temperature)
        )
        row["accommodation"], tension = np.transpose([_surface(one, gas) for one in setup.members or (case,)])
        row["kelvin_scale"] = 4 * tension * gas.molar_mass / (GAS_CONSTANT * tracers.densities[place - 1])
    return rows


def booked_under(case: Case, gas: Vapour) -> str:
    """Without a switch of its own, ammonia is one of the gases that partition."""
    return (
        "partitioning"
        if gas.process == "ammonia_uptake" and not case.processes.ammonia_uptake
        else gas.process
    )


def _moles_in_solution(setup: Setup) -> Array:
    """[row]: what a kg counts for in the organic solution. By mass, any one molar mass serves for all."""
    by_mass = setup.case.organics.scheme.solution == "mass"
    return np.array(
        [0, *(one.organic / (0.2 if by_mass else one.molar_mass) for one in setup.tracers.species)]
    )


def _surface(case: Case, gas: Vapour) -> tuple[float, float]:
    """The accommodation coefficient, in which the boxes of a batch may differ, and the surface tension."""
    if own := case.vapours.get(gas.gas):
        return own.accommodation, own.surface_tension
    given, acids = case.aerosol.accommodation, case.inorganics.accommodation
    known = {"sulfate": given.sulfuric_acid, "ammonium": given.ammonia, "nitrate": acids, "chloride": acids}
    organics = given.organics if gas.process == "condensation" else case.organics.accommodation
    return known.get(gas.species, organics), case.organics.surface_tension


def new_work(setup: Setup) -> Array:
    bins = setup.bins
    work: Any = new_scratch(tables.Work, bins.stride, vapours=len(setup.tracers.vapours))
    work["edges"][0, : bins.stride + 1] = bins.padded_edges
    work["upper_edge"][0, : bins.stride] = bins.padded_edges[1:]
    work["inputs"][0, len(schemes.CONDITIONS) :], work["inputs"][0, schemes.CAPPED] = np.nan, 1
    collisions, groups = work["collisions"], _partner_groups(bins)
    collisions["triangle"] = np.heaviside(np.arange(LANES32) - np.arange(-1, LANES32)[:, None], 0.5)
    collisions["groups"][0, : len(groups)], collisions["group_count"] = groups, len(groups)
    return work


def _partner_groups(bins: Bins) -> Array:
    """Partners down to a sixteenth of the mass make jumps. Finer bins get more groups, and lighter partners."""
    per_doubling = np.log(2) / np.log(bins.edges[-1] / bins.edges[0]) * bins.count
    reach = per_doubling * min(4 + 2 * max(np.log2(per_doubling), 0), 8)
    bounds = [0, *range(int(2 * per_doubling + 0.5)), 1, int(reach + 1.5)]
    bounds += range(0, int(reach - 3 * per_doubling + 0.5), max(int(per_doubling / 2 + 0.5), 1))
    return np.unique(np.minimum(bounds, bins.count))[1:]


def new_space(setup: Setup, scheme_count: int) -> tables.Space:
    aerosol = setup.aerosol
    stride = setup.bins.stride
    species = padded(len(setup.tracers.species), SPECIES_AT_ONCE)
    absorbers = _moles_in_solution(setup)
    absorbers[[setup.tracers.row(gas.species) for gas in setup.tracers.volatiles]] = 0
    return tables.Space(
        size_table=aerosol.size_table(setup.case.processes.water_uptake),
        sizes=aerosol.new_sizes(),
        absorbers=absorbers,
        remap=aerosol.new_remap(),
        movers=aligned_zeros((2, tables.GROWTH_CAUSES + 3, stride)),
        cohorts=aligned_zeros((scheme_count, setup.tracers.rows)),
        lost=aligned_zeros((species, stride), np.float32),
        gained=aligned_zeros((species, stride), np.float32),
        lost_totals=aligned_zeros(species),
    )
