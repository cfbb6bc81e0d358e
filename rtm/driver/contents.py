"""Decides what a case carries: the mechanism's gases, and what its parts and its sources add."""

from dataclasses import dataclass
from pkgutil import resolve_name

from rtm.config.case import Case
from rtm.config.processes import STEP
from rtm.config.tags import BUILT_IN_TAGS
from rtm.core.errors import InputError
from rtm.core.mechanism import Mechanism
from rtm.core.tracers import AEROSOL_GASES, Gas, Tracers
from rtm.inputs.mechanisms import load_mechanism
from rtm.inputs.organics import load_organics
from rtm.inputs.vapours import own_gases, own_vapours
from rtm.processes.needs import Needs

ASSIGNED = "assigned"  # the budget's entry for changes made between steps


@dataclass(frozen=True)
class Contents:
    tracers: Tracers
    mechanism: Mechanism
    classes: dict[str, type]  # of the parts that act in this case, by name
    needs: Needs


def load_contents(case: Case) -> Contents:
    classes, needs = _declared(case)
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
    for gas in (*mechanism.gases, *lacking.values(), *inert, *needs.gases):
        gases.setdefault(gas.name, gas)
    roles = {**mechanism.roles, **organics.roles} | {role: gas.name for role, gas in lacking.items()}
    partitioned = [*(roles[role] for role in AEROSOL_GASES), *(gas.name for gas in organics.gases)]
    species, vapours = own_vapours(case, (*organics.all_species, *needs.species), gases, partitioned)
    tracers = Tracers(tuple(gases.values()), species, _tags(case), roles, case.aerosol.density, vapours)
    return Contents(tracers, mechanism, classes, needs)


def _declared(case: Case) -> tuple[dict[str, type], Needs]:
    """The classes of the parts that act in this case, and what all the parts need."""
    classes, total, is_box = {}, Needs(entries=(ASSIGNED,)), case.meteorology is None
    for part in STEP:
        if part.code is None or (is_box and not part.in_boxes):
            continue
        kind = resolve_name(f"rtm.processes.{part.code}")
        needs = getattr(kind, "needs", Needs())
        if (needs := needs(case) if callable(needs) else needs) is None:
            continue
        if isinstance(part.switch, str) and not getattr(case.processes, part.name):
            total += Needs(needs.gases, needs.species, entries=needs.entries)
        else:
            classes[part.name], total = kind, total + needs
    return classes, total


def _tags(case: Case) -> tuple[str, ...]:
    if case.tags == "off":
        return ()
    from rtm.inputs.emissions import tag_names

    return (*BUILT_IN_TAGS, *tag_names(case), *(["emissions"] if case.box.particle_emissions else []))
