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
from rtm.processes.microphysics.collection import SPECIES_AT_ONCE
from rtm.processes.setup import Setup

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
    rows["may_be_steady"] = (
        case.aerosol.sulfuric_acid == "steady-state" and tracers.vapours[ACID].gas not in setup.held
    )
    rows["coagulating"] = case.processes.coagulation
    rows["kernel"] = _KERNELS[case.aerosol.coagulation.kernel]
    rows["kernel_scale"] = setup.per_row(lambda case: case.aerosol.coagulation.scale)
    rows["kernel_coefficient"] = setup.per_row(lambda case: case.aerosol.coagulation.coefficient)
    rows["step_scale"] = setup.per_row(lambda case: case.aerosol.sub_step_scale)
    return rows


def vapour_rows(setup: Setup) -> Array:
    tracers, switches = setup.tracers, setup.case.processes
    rows = np.zeros((setup.shape[0], len(tracers.vapours)), table_dtype(tables.VapourSettings))
    for index, (vapour, row) in enumerate(zip(tracers.vapours, rows.T, strict=True)):
        density = tracers.densities[tracers.row(vapour.species) - 1]
        slope, reference = vapour.enthalpy / GAS_CONSTANT, vapour.reference_temperature
        row["gas"] = tracers.gas(vapour.gas)
        row["row"] = tracers.row(vapour.species)
        row["held"] = vapour.gas in setup.held
        row["cause"] = tables.CAUSES.index(vapour.process)
        row["condensing"] = getattr(switches, vapour.process)
        row["molar_mass"], row["product_molar_mass"] = vapour.molar_mass, vapour.product_molar_mass
        row["fuller"] = condensation.fuller_coefficient(vapour.molar_mass, _diffusion_volume(index, vapour))
        row["saturation_scale"] = vapour.saturation * reference * math.exp(slope / reference)
        row["saturation_slope"] = slope
        surfaces = [_surface(case, index, vapour) for case in setup.members or (setup.case,)]
        row["accommodation"], tension = np.transpose(surfaces)
        row["kelvin_scale"] = 4 * tension * vapour.molar_mass / (GAS_CONSTANT * density)
    return rows


def _diffusion_volume(index: int, vapour: Vapour) -> float:
    known = {ACID: condensation.SULFURIC_ACID_VOLUME, AMMONIA: condensation.AMMONIA_VOLUME}
    return (
        known.get(index)
        or vapour.diffusion_volume
        or vapour.molar_mass * condensation.ORGANIC_VOLUME_PER_MASS
    )


def _surface(case: Case, index: int, vapour: Vapour) -> tuple[float, float]:
    """The accommodation coefficient and the surface tension, in which the boxes of a batch may differ."""
    if own := case.vapours.get(vapour.gas):
        return own.accommodation, own.surface_tension
    given = case.aerosol.accommodation
    return {ACID: given.sulfuric_acid, AMMONIA: given.ammonia}.get(
        index, given.organics
    ), case.organics.surface_tension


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
    return tables.Space(
        size_table=aerosol.size_table(setup.case.processes.water_uptake),
        sizes=aerosol.new_sizes(),
        remap=aerosol.new_remap(),
        movers=aligned_zeros((2, tables.GROWTH_CAUSES + 3, stride)),
        cohorts=aligned_zeros((scheme_count, setup.tracers.rows)),
        lost=aligned_zeros((species, stride), np.float32),
        gained=aligned_zeros((species, stride), np.float32),
        lost_totals=aligned_zeros(species),
    )
