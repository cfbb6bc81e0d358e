"""Decides what a case carries: the mechanism's gases, and what the aerosol and the sources add."""

from dataclasses import dataclass

from rtm.config.case import Case
from rtm.config.tags import BUILT_IN_TAGS
from rtm.core.errors import InputError
from rtm.core.mechanism import Mechanism
from rtm.core.organics import Organics
from rtm.core.tracers import AEROSOL_GASES, Gas, Tracers
from rtm.inputs.mechanisms import load_mechanism
from rtm.inputs.organics import load_organics
from rtm.inputs.vapours import own_gases, own_vapours


@dataclass(frozen=True)
class Contents:
    tracers: Tracers
    mechanism: Mechanism
    organics: Organics


def load_contents(case: Case) -> Contents:
    organics = load_organics(case)
    declared = (*organics.gases, *own_gases(case))
    mechanism = load_mechanism(case.chemistry, case.prescribed.gases, declared).with_products(
        declared, organics.yields
    )
    lacking = {role: gas for role, gas in AEROSOL_GASES.items() if role not in mechanism.roles}
    inert = [Gas(name, molar_mass) for name, molar_mass in case.inert_gases.items()]
    if reacting := [gas.name for gas in mechanism.gases if gas.name in case.inert_gases]:
        raise InputError(
            f"inert_gases: the mechanism already has {', '.join(reacting)}, which would not be inert. "
            "Remove it, or choose another name."
        )
    gases: dict[str, Gas] = {}
    for gas in (*mechanism.gases, *lacking.values(), *inert):
        gases.setdefault(gas.name, gas)
    roles = {**mechanism.roles, **organics.roles} | {role: gas.name for role, gas in lacking.items()}
    partitioned = [*(roles[role] for role in AEROSOL_GASES), *(gas.name for gas in organics.gases)]
    species, vapours = own_vapours(case, organics.all_species, gases, partitioned)
    tracers = Tracers(tuple(gases.values()), species, _tags(case), roles, case.aerosol.density, vapours)
    return Contents(tracers, mechanism, organics)


def _tags(case: Case) -> tuple[str, ...]:
    if case.tags == "off":
        return ()
    from rtm.inputs.emissions import tag_names

    return (*BUILT_IN_TAGS, *tag_names(case), *(["emissions"] if case.box.particle_emissions else []))
