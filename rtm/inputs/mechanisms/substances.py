"""Gives each gas its molar mass and solubility, from what is stated and from the known substances."""

import csv
import math
from collections.abc import Sequence
from dataclasses import asdict
from functools import cache
from typing import Any

from rtm.core.constants import WATER_MOLAR_MASS
from rtm.core.errors import InputError, suggestion
from rtm.core.shipped import shipped_folder
from rtm.core.tracers import Gas
from rtm.inputs.mechanisms.families import family_of

SAME_MASS = 0.01  # molar masses within this share are those of one gas
_NUMBERS = ("henry", "henry_slope", "effective_henry", "reactivity", "diffusivity_ratio")


@cache
def known_substances(family: str | None = None) -> dict[str, dict[str, Any]]:
    """Properties, and perhaps a role, under each upper-case name that a substance has in this family."""
    common: dict[str, dict[str, Any]] = {}
    own = {}
    for names, properties in _table():
        for only_in, _, name in (name.rpartition(":") for name in names):
            if not only_in:
                common[name] = properties
            elif only_in == family:
                own[name] = properties
    return common | own


@cache
def _table() -> list[tuple[list[str], dict[str, Any]]]:
    lines = (shipped_folder("mechanisms") / "substances.csv").read_text().splitlines()
    table = []
    for row in csv.DictReader(line for line in lines if not line.startswith("#")):
        properties: dict[str, Any] = {key: float(row[key]) for key in _NUMBERS if row[key]}
        properties["molar_mass"] = float(row["molar_mass_g"]) * 1e-3
        properties["transported"] = row["transported"] == "1"
        properties |= {"role": row["role"], "substance": row["name"]}
        table.append(([row["name"], *row["also"].split()], properties))
    return table


def name_among(name: str, gas_names: Sequence[str]) -> str:
    """What these gases call a known substance, such as H2O2 for HO2H; otherwise the name itself."""
    if name in gas_names or not (substance := known_substances().get(name.upper())):
        return name
    theirs = known_substances(family_of(gas_names))
    return next((gas for gas in gas_names if theirs.get(gas.upper()) is substance), name)


def make_gas(name: str, stated: dict[str, Any], declared: Gas | None = None) -> Gas:
    """`stated` has fields of Gas, `like`, and perhaps the `formula_mass` of the atoms that KPP lists.

    A gas that the case has `declared` keeps its molar mass, and whatever else is not stated.
    """
    properties: dict[str, Any] = {}
    if declared:
        if abs(stated.get("molar_mass", declared.molar_mass) / declared.molar_mass - 1) > SAME_MASS:
            raise InputError(
                f"{name}: weighs {stated['molar_mass'] * 1e3:g} g/mol in the mechanism, but the case's vapour "
                f"of that name weighs {declared.molar_mass * 1e3:g}. Make them agree, or rename one."
            )
        stated = stated | {"molar_mass": declared.molar_mass}
        properties = {key: value for key, value in asdict(declared).items() if key != "name"}
    if like := stated.get("like"):
        if like.upper() not in known_substances():
            raise InputError(f"{name}: like: '{like}' is not known. {suggestion(like, known_substances())}")
        properties = dict(known_substances()[like.upper()])
        if "molar_mass" in stated and abs(stated["molar_mass"] / properties["molar_mass"] - 1) > SAME_MASS:
            properties.pop("diffusivity_ratio", None)
    if "henry" in stated:
        properties.pop("effective_henry", None)
    properties |= stated
    mass = properties.setdefault("molar_mass", properties.get("formula_mass", math.nan))
    properties.setdefault("effective_henry", properties.get("henry", 0.0))
    if math.isfinite(mass):
        properties.setdefault("diffusivity_ratio", math.sqrt(mass / WATER_MOLAR_MASS))
    elif properties["effective_henry"] and "diffusivity_ratio" not in properties:
        raise InputError(f"chemistry.gases.{name}: a gas that deposits needs its `molar_mass`.")
    return Gas(name, **{key: value for key, value in properties.items() if key in Gas.__annotations__})
