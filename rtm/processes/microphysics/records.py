"""Turns a case's settings into the records that the kernels read, one set for each row of cells."""

import math

import numpy as np

from rtm.compute.arrays import Array
from rtm.config.case import Case
from rtm.config.nucleation import REGIONS, NucleationSettings
from rtm.core.constants import GAS_CONSTANT
from rtm.core.errors import InputError
from rtm.core.tracers import AEROSOL_GASES, AMMONIUM, POA, SULFATE, Tracers
from rtm.physics import condensation
from rtm.physics.nucleation.schemes import CODES, CONDITIONS
from rtm.processes.microphysics import layout as at
from rtm.processes.microphysics.own_schemes import OwnScheme
from rtm.processes.setup import Setup

_KERNELS = {"brownian": at.BROWNIAN, "constant": at.CONSTANT, "additive": at.ADDITIVE}
_SURVIVAL = {
    "kerminen-kulmala-2002": at.KERMINEN_KULMALA,
    "lehtinen-2007": at.LEHTINEN,
    "sotiropoulou-2006": at.NANO_KOEHLER,
}
_WORTH_COMPILING = 2000  # cell-steps; a user's scheme runs sooner as plain Python in fewer


def _organic_row(tracers: Tracers) -> int:
    """The row that the low-volatility vapour condenses into, or -1."""
    vapour = tracers.roles.get("low_volatility_vapour")
    rows = [row for row, species in enumerate(tracers.species, 1) if vapour and species.vapour == vapour]
    return rows[0] if rows else -1


def _schemes(case: Case) -> tuple[NucleationSettings, ...]:
    return case.aerosol.nucleation if case.processes.nucleation else ()


def air_records(setup: Setup) -> Array:
    case, tracers, air = setup.case, setup.tracers, np.zeros(setup.shape[0], at.AIR)
    air["bins"], air["first_tag"] = setup.bins.count, tracers.first_tag
    air["nucleation_tag"] = tracers.tag_row("nucleation")
    both = min(tracers.role("terpene"), tracers.role("hydroxyl")) >= 0
    air["terpene_gas"], air["hydroxyl_gas"] = (
        tracers.role("terpene") if both else -1,
        tracers.role("hydroxyl"),
    )
    air["coagulating"], air["kernel"] = case.processes.coagulation, _KERNELS[case.aerosol.coagulation.kernel]
    air["kernel_scale"] = setup.per_row(lambda case: case.aerosol.coagulation.scale)
    air["kernel_coefficient"] = setup.per_row(lambda case: case.aerosol.coagulation.coefficient)
    air["step_scale"] = setup.per_row(lambda case: case.aerosol.sub_step_scale)
    air["survival"] = _SURVIVAL[case.aerosol.survival]
    held = tracers.roles.get("sulfuric_acid") in setup.held
    air["may_be_steady"] = case.aerosol.sulfuric_acid == "steady-state" and not held
    air["sulfate_density"] = air["organic_density"] = tracers.densities[SULFATE - 1]
    if (row := _organic_row(tracers)) > 0:
        organic, density = tracers.species[row - 1], tracers.densities[row - 1]
        slope, reference = organic.enthalpy / GAS_CONSTANT, organic.reference_temperature
        air["organic_density"], air["saturation_slope"] = density, slope
        air["saturation_scale"] = organic.saturation * reference * math.exp(slope / reference)
        tension = setup.per_row(lambda case: case.organics.surface_tension)
        air["kelvin_scale"] = 4 * tension * organic.molar_mass / (GAS_CONSTANT * density)
    return air


def vapour_records(setup: Setup) -> Array:
    tracers, switches = setup.tracers, setup.case.processes
    row = _organic_row(tracers)
    organic_mass = tracers.species[(row if row > 0 else POA) - 1].molar_mass
    described = (
        (
            "sulfuric_acid",
            SULFATE,
            AEROSOL_GASES["sulfuric_acid"].molar_mass,
            condensation.SULFURIC_ACID_VOLUME,
        ),
        ("ammonia", AMMONIUM, AEROSOL_GASES["ammonia"].molar_mass, condensation.AMMONIA_VOLUME),
        ("low_volatility_vapour", row, organic_mass, organic_mass * condensation.ORGANIC_VOLUME_PER_MASS),
    )
    records = np.zeros((setup.shape[0], 3), at.VAPOUR)
    for index, (role, row, molar_mass, volume) in enumerate(described):
        vapour, gas = records[:, index], tracers.role(role) if row > 0 else -1
        vapour["gas"], vapour["row"] = gas, row if row > 0 else POA  # without the vapour, nothing reaches POA
        vapour["held"] = tracers.roles.get(role) in setup.held
        vapour["molar_mass"] = molar_mass
        vapour["product_molar_mass"] = tracers.species[vapour["row"][0] - 1].molar_mass
        vapour["fuller"] = condensation.fuller_coefficient(molar_mass, volume)
        uptake = switches.ammonia_uptake if index == at.AMMONIA else switches.condensation
        vapour["condensing"] = uptake and gas >= 0
        vapour["consumed"] = uptake or (switches.nucleation and index != at.AMMONIA)
    records["accommodation"][:, at.ACID] = setup.per_row(
        lambda case: case.aerosol.accommodation.sulfuric_acid
    )
    records["accommodation"][:, at.AMMONIA] = setup.per_row(lambda case: case.aerosol.accommodation.ammonia)
    records["accommodation"][:, at.ORGANIC] = setup.per_row(lambda case: case.aerosol.accommodation.organics)
    return records


def own_schemes(setup: Setup) -> dict[int, OwnScheme]:
    """The users' functions, by their place in the list. Every rank decides alike whether to compile them."""
    case = setup.case
    many = setup.grid is not None or setup.shape[0] * (case.stop - case.start) / case.step > _WORTH_COMPILING
    return {
        index: OwnScheme(scheme.file, scheme.scheme, setup.notes, many)
        for index, scheme in enumerate(_schemes(case))
        if scheme.file
    }


def scheme_records(setup: Setup, own: dict[int, OwnScheme]) -> Array:
    records = np.zeros((setup.shape[0], len(_schemes(setup.case))), at.SCHEME)
    for y, case in enumerate(setup.members or (setup.case,)):
        for index, scheme in enumerate(_schemes(case)):
            record, published = records[y if setup.members else slice(None), index], scheme.published
            record["scale"], record["region"] = scheme.scale, REGIONS.index(scheme.region)
            record["diameter"] = scheme.diameter or published.diameter
            record["coefficient"] = (
                published.coefficient if scheme.coefficient is None else scheme.coefficient
            )
            record["ionisation"] = -1.0 if scheme.ionisation is None else scheme.ionisation
            record["code"], record["address"] = (
                (-1, own[index].address) if scheme.file else (CODES[scheme.scheme], 0)
            )
            _check(setup, index, scheme, own[index].inputs if scheme.file else published.needs)
    return records


def _check(setup: Setup, index: int, scheme: NucleationSettings, needs: tuple[str, ...]) -> None:
    tracers, key = setup.tracers, f"aerosol.nucleation.{index}"
    if scheme.file and len(needs) == len(CONDITIONS):  # it takes **keywords, and may use none of them
        needs = ()
    if "organics" in needs and _organic_row(tracers) < 0:
        raise InputError(
            f"{key}: {scheme.scheme} needs the low-volatility organic vapour, which this case lacks. Choose an "
            "`organics.scheme` that has one, such as four-product."
        )
    if "oxidised_organics" in needs and min(tracers.role("terpene"), tracers.role("hydroxyl")) < 0:
        raise InputError(f"{key}: {scheme.scheme} needs a mechanism with the roles `terpene` and `hydroxyl`.")
    if (diameter := scheme.diameter or scheme.published.diameter) > setup.bins.diameter_edges[-1]:
        raise InputError(
            f"{key}: particles of {diameter * 1e9:g} nm are larger than the last of `aerosol.bins`."
        )
