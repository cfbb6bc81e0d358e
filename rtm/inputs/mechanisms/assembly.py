"""From the case's `chemistry` section to a checked Mechanism."""

import os
import re
from collections.abc import Collection, Iterable, Mapping
from functools import cache
from pathlib import Path

import numpy as np

from rtm.config.chemistry import ChemistrySettings, MechanismSettings
from rtm.config.settings import validated
from rtm.config.yaml_files import read_yaml
from rtm.core.errors import InputError, Problems, suggestion
from rtm.core.expression import AIR, WATER, evaluate, variables_of
from rtm.core.mechanism import Mechanism
from rtm.core.shipped import shipped_file, shipped_names
from rtm.core.text import read_text
from rtm.core.tracers import Gas
from rtm.inputs.mechanisms.families import family_of
from rtm.inputs.mechanisms.listing import Listing
from rtm.inputs.mechanisms.native import read_native
from rtm.inputs.mechanisms.photolysis_names import match_spectra
from rtm.inputs.mechanisms.rates import TRIAL_AIR
from rtm.inputs.mechanisms.roles import assign_roles
from rtm.inputs.mechanisms.substances import known_substances, make_gas

MAX_REACTIONS = 50_000
MAX_EXTENDS = 20
MOST_LISTED = 60  # names in a warning
USUAL_MIXING_RATIOS = {"O2": 0.2095, "N2": 0.7808, "H2": 560e-9, "CH4": 1850e-9}  # as in CMAQ


def fixed_gases(settings: ChemistrySettings) -> set[str]:
    """The gases that the mechanism keeps constant, air and water among them."""
    fixed = {AIR, WATER}
    for part, _ in _lineage(settings.mechanism):
        fixed |= set(_read_foreign(part).fixed if isinstance(part, Path) else part.fixed)
    return fixed


def load_mechanism(
    settings: ChemistrySettings, prescribed: Collection[str] = (), declared: Iterable[Gas] = ()
) -> Mechanism:
    """Fixed gases that a box has `prescribed` become ordinary ones, which it holds.

    `declared` are the case's vapours. The mechanism may list them, or only use them, or not know them;
    they are all among the gases of the result.
    """
    vapours = {gas.name: gas for gas in declared}
    listing = _read(settings.mechanism, vapours)
    for name in [name for name in listing.fixed if name in prescribed]:
        if any(name in variables_of(reaction.rate) for reaction in listing.reactions):
            raise InputError(f"prescribed.{name}: is part of a rate constant, so give one mixing ratio.")
        del listing.fixed[name]
        listing.gases[name] = {}
    if not (listing.gases or listing.reactions) or (listing.is_foreign and not listing.reactions):
        source = settings.mechanism if isinstance(settings.mechanism, str) else "chemistry.mechanism"
        raise InputError(f"{source}: has no species or no reactions.")
    if len(listing.reactions) > MAX_REACTIONS:
        raise InputError(f"{listing.name}: has more than the limit of {MAX_REACTIONS} reactions.")
    problems = Problems()
    family = family_of(listing.gases)
    if listing.is_foreign:
        _recognise(listing, settings, family, vapours)
    gases = _gases(listing, settings, vapours, problems)
    roles = assign_roles(listing, settings, family, problems)
    fixed = _fixed(listing, settings, problems)
    spectra = match_spectra(listing, settings.photolysis.rates, family, problems)
    problems.raise_if_any()
    _check_rates(listing, fixed)
    return Mechanism(
        listing.name,
        gases,
        tuple(listing.reactions),
        fixed,
        roles,
        spectra,
        listing.lumps,
        tuple(listing.warnings),
        family,
    )


def _lineage(mechanism: str | MechanismSettings | None) -> list[tuple[MechanismSettings | Path, str]]:
    """A mechanism after those that it extends, each with its name in messages. A Path is KPP's or CMAQ's."""
    parts: list[tuple[MechanismSettings | Path, str]] = []
    while mechanism is not None:
        source = mechanism if isinstance(mechanism, str) else "chemistry.mechanism"
        if len(parts) > MAX_EXTENDS:
            raise InputError(
                f"{source}: `extends` goes round in a circle, or deeper than {MAX_EXTENDS} files."
            )
        if isinstance(mechanism, str):
            if not os.path.isabs(mechanism):
                mechanism = _shipped(mechanism)
            elif Path(mechanism).suffix.lower() in (".yaml", ".yml"):
                mechanism = validated(MechanismSettings, read_yaml(mechanism), source)
            else:
                return [(Path(mechanism), source), *parts]
        parts.insert(0, (mechanism, source))
        mechanism = mechanism.extends
    return parts


def _read(mechanism: str | MechanismSettings, declared: Collection[str]) -> Listing:
    listing = None
    for part, source in _lineage(mechanism):
        listing = (
            _read_foreign(part) if isinstance(part, Path) else read_native(part, source, listing, declared)
        )
        listing.is_shipped |= source in shipped_names("mechanisms")
    assert listing
    listing.keep_lumps_in_step()
    return listing


def _read_foreign(path: Path) -> Listing:
    from rtm.inputs.mechanisms.cmaq import REACTIONS_BLOCK, read_cmaq
    from rtm.inputs.mechanisms.kpp import read_kpp

    if not (text := read_text(path)).strip():
        raise InputError(f"{path}: is empty.")
    if path.suffix.lower() in (".eqn", ".spc", ".kpp"):
        return read_kpp(path)
    is_kpp = re.search(r"(?im)^\s*#(INCLUDE|MODEL|DEFVAR|EQUATIONS)\b", text)
    return read_kpp(path) if is_kpp and not re.search(REACTIONS_BLOCK, text) else read_cmaq(path)


@cache
def _shipped(name: str) -> MechanismSettings:
    return validated(MechanismSettings, read_yaml(shipped_file("mechanisms", name)), name)


def _recognise(
    listing: Listing, settings: ChemistrySettings, family: str | None, vapours: Collection[str]
) -> None:
    """Give properties and roles to the gases with a well-known name, or one of saprc99."""
    saprc = _shipped("saprc99")
    saprc_roles = {gas: role for role, gas in saprc.roles.items()}
    by_role = {substance["role"]: substance for substance in known_substances().values() if substance["role"]}
    given = listing.roles | settings.roles
    by_gas = {gas: by_role[role] for role, gas in given.items() if role in by_role}
    unknown = []
    for name, stated in listing.gases.items():
        if name in by_gas:
            stated.setdefault("like", by_gas[name]["substance"])
        elif substance := known_substances(family).get(name.upper()):
            stated.setdefault("like", substance["substance"])
            listing.roles.setdefault(substance["role"], name)
        elif name in vapours:
            listing.warnings.append(f"{listing.name}: {name} is taken as the case's vapour of that name.")
        elif gas := saprc.gases.get(name):
            listing.gases[name] = gas.model_dump(exclude_none=True) | stated
            listing.roles.setdefault(saprc_roles.get(name, ""), name)
        elif name not in settings.gases and name not in listing.lumps and not {"like", "henry"} & set(stated):
            unknown.append(name)
    listing.roles.pop("", None)
    for precursor in ("terpene", "isoprene"):
        if gas_name := settings.roles.get(precursor, listing.roles.get(precursor)):
            listing.roles.setdefault(f"{precursor}_reacted", gas_name)
    if guessed := [f"{role}: {gas}" for role, gas in listing.roles.items() if role not in given]:
        listing.warnings.append(
            f"{listing.name}: gases were recognised by name{f', as in the {family} family' if family else ''}, "
            f"with these roles: {', '.join(guessed)}. `chemistry.roles` and `chemistry.gases` change that."
        )
    if family == "mcm" and (lost := [one.label for one in listing.reactions if "NA" in one.products]):
        listing.warnings.append(
            f"{listing.name}: NA is the MCM's stand-in for nitrate in particles, and what becomes NA never reaches "
            "rtm's particles, which take up HNO3 and N2O5 themselves. To remove those reactions, give a mechanism "
            f"that `extends` this one, with `reactions: {{{', '.join(f'{label}: null' for label in lost)}}}`."
        )
    if unknown:
        listing.warnings.append(
            f"{listing.name}: {len(unknown)} gases are not known, and so do not deposit: "
            f"{', '.join(unknown[:MOST_LISTED])}{', ..' if unknown[MOST_LISTED:] else ''}. "
            "`chemistry.gases` can give their properties."
        )


def _gases(
    listing: Listing, settings: ChemistrySettings, vapours: Mapping[str, Gas], problems: Problems
) -> tuple[Gas, ...]:
    for name in vapours:
        if name in listing.fixed:
            problems.add(f"{listing.name}: {name} is fixed, but is also a vapour of the case. Rename one.")
        listing.gases.setdefault(name, {})
    for name, gas in settings.gases.items():
        if name in listing.gases:
            listing.gases[name] |= gas.model_dump(exclude_none=True)
        else:
            problems.add(
                f"chemistry.gases.{name}: is not in {listing.name}. {suggestion(name, listing.gases)}"
            )
    gases = []
    for name, stated in listing.gases.items():
        with problems.collect():
            gases.append(make_gas(name, stated, vapours.get(name)))
    return tuple(gases)


def _fixed(listing: Listing, settings: ChemistrySettings, problems: Problems) -> dict[str, float]:
    names = [name for name in listing.fixed if name not in (AIR, WATER)]
    for name in settings.fixed.keys() - names:
        problems.add(
            f"chemistry.fixed.{name}: "
            + (
                "comes from the air's temperature, pressure and humidity; set those."
                if name in (AIR, WATER)
                else f"is not a fixed gas of {listing.name}. {suggestion(name, names)}"
            )
        )
    used = {name for r in listing.reactions for name in (*r.reactants, *variables_of(r.rate))}
    fixed, assumed = {}, []
    for name in names:
        ratio = settings.fixed.get(name, listing.fixed[name])
        if ratio is None and name in used:
            if (ratio := USUAL_MIXING_RATIOS.get(name.upper())) is None:
                problems.add(f"chemistry.fixed.{name}: is missing. Give this fixed gas's mixing ratio.")
                continue
            assumed.append(f"{name}: {ratio * 1e6:g} ppm")
        if ratio is not None and not 0 <= ratio <= 1:
            problems.add(
                f"{listing.name}: gives {name} the mixing ratio {ratio:g}. Set `chemistry.fixed.{name}`."
            )
        fixed[name] = ratio or 0.0
    if assumed:
        listing.warnings.append(f"{listing.name}: `chemistry.fixed` is taken as {', '.join(assumed)}.")
    return fixed


def _check_rates(listing: Listing, fixed: dict[str, float]) -> None:
    air = TRIAL_AIR | {name: ratio * TRIAL_AIR[AIR] for name, ratio in fixed.items()}
    problems = Problems()
    for reaction in listing.reactions:
        values = np.asarray(evaluate(reaction.rate, air))
        if not (np.isfinite(values).all() and values.max() >= 0):
            problems.add(f"{reaction.source}: the rate is negative or not a number between 220 and 310 K.")
    problems.raise_if_any()
