"""How rtm understands an emission file, for `rtm inspect`."""

from pathlib import Path
from typing import Any

from rtm.config.emission_tables import Speciation, load_table
from rtm.core.errors import InputError
from rtm.core.notes import Notes
from rtm.core.shipped import shipped_names
from rtm.inputs.emissions.formats import read_contents
from rtm.inputs.emissions.pollutants import pollutant_names
from rtm.inputs.emissions.rate_units import parse_rate_unit
from rtm.inputs.emissions.sectors import name_key, sector_name
from rtm.inputs.emissions.selection import split_basis
from rtm.inputs.emissions.speciation import SPECIATIONS
from rtm.inputs.emissions.timeline import resolution_of
from rtm.inputs.emissions.variables import Contents, Variable


def describe(path: str | Path) -> dict[str, Any] | None:
    """None unless it is an emission file."""
    try:
        contents = read_contents(Path(path), Notes())
    except InputError:
        return None
    speciation = SPECIATIONS.get(contents.format, "saprc99")
    table = load_table(Speciation, "speciation", speciation, "speciation")
    known, entries = pollutant_names(table), (table.pollutants | table.compounds).values()
    gases = {name_key(gas): gas for entry in entries for gas in (*entry.gases, *entry.mol_per_kg)}
    known = gases | known | {name_key(name): name for name in table.ignore}
    if not _holds_emissions(contents, known):
        return None
    first = contents.variables[0]
    if first.convention:
        contents.remarks.append(f"it is read by the conventions of {first.convention.name}")
    lacks = [lack for variable in contents.variables for lack in _lacks(variable, known, table)]
    times = _times(first)
    if times["count"]:
        lacks.append("for a run outside its times: `year` or `cycle`")
    if first.levels and first.levels.kind == "unknown":
        lacks.append("`levels`, since the file does not say how high its layers are")
    layers = len(first.levels.edges) - 1 if first.levels else 1
    fitting = (
        f"`{speciation}`"
        if speciation != "saprc99"
        else f"one of {', '.join(shipped_names('emissions/speciation'))}"
    )
    return {
        "kind": "emissions",
        "format": contents.format,
        "grid": first.layout.summary() | {"nz": layers},
        "times": times,
        "variables": {variable.name: _entry(variable) for variable in contents.variables},
        "usable": True,
        "lacks": list(dict.fromkeys(lacks)),
        "notes": [*dict.fromkeys(contents.remarks), f"the speciation to name is {fitting}"],
    }


def _measure(variable: Variable) -> str | None:
    try:
        return parse_rate_unit(variable.units).measure
    except ValueError:
        return "kg" if "ton" in variable.units.lower() or variable.units in ("Tg", "Gg", "Mg") else None


def _holds_emissions(contents: Contents, known: dict[str, str]) -> bool:
    """Weather has fluxes and a boundary file has pollutants; an inventory has both in one variable."""
    rates = [variable for variable in contents.variables if _measure(variable)]
    if contents.format in ("wrfchemi", "TNO", "FINN text", "EMEP text"):
        return bool(contents.variables)
    if contents.format == "IOAPI":
        return sum(_measure(variable) != "particles" for variable in rates) > len(contents.variables) / 2
    return any(
        name_key(variable.pollutant or "") in known
        or variable.pollutant != variable.name
        or variable.parts[0].sector
        for variable in rates
    )


def _entry(variable: Variable) -> dict[str, Any]:
    sectors = dict.fromkeys(sector_name(part.sector) for part in variable.parts if part.sector)
    entry: dict[str, Any] = {"pollutant": variable.pollutant, "units": variable.units}
    optional = {"sectors": list(sectors), "mass_basis": variable.basis}
    return entry | {key: value for key, value in optional.items() if value}


def _times(variable: Variable) -> dict[str, Any]:
    stamps = [record.stamp for record in variable.records if record.stamp is not None]
    if not stamps:
        return {"count": 0, "first": None, "last": None}
    try:
        period: str = resolution_of(variable.records, variable.period)
    except InputError:
        period = "unknown"
    return {
        "count": len(stamps),
        "first": stamps[0].isoformat(timespec="seconds") + "Z",
        "last": stamps[-1].isoformat(timespec="seconds") + "Z",
        "period": period,
        "calendar": stamps[0].calendar,
        "years": sorted({stamp.year for stamp in stamps}),
    }


def _lacks(variable: Variable, known: dict[str, str], table: Speciation) -> list[str]:
    named, counted_as = split_basis(variable.pollutant or "")
    pollutant = known.get(name_key(variable.pollutant or "")) or known.get(name_key(named))
    if pollutant in table.ignore:
        return []
    lacks = []
    try:
        basis = parse_rate_unit(variable.units).basis or variable.basis or counted_as
    except ValueError as reason:
        basis = variable.basis
        lacks.append(f"`units` for {variable.name}: '{variable.units}' {reason}")
    basis = basis or (variable.convention.bases.get(pollutant or "") if variable.convention else None)
    basis = basis or table.mass_basis.get(pollutant or "")
    if variable.pollutant is None:
        lacks.append("`pollutant`, which the file does not name")
    elif pollutant is None:
        lacks.append(
            f"a speciation entry for {variable.pollutant}, or `ignore`, unless the mechanism has that gas"
        )
    elif pollutant == "CH4":
        lacks.append("a gas CH4, which `saprc99` does not carry: add it under `inert_gases`")
    elif pollutant in ("NOx", "SOx", "OC") and _measure(variable) == "kg" and not basis:
        lacks.append(f"`mass_basis` for {pollutant}, or a speciation that states it")
    return lacks
