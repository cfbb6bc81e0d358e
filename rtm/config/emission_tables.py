"""The small YAML files of `emissions/`: speciation, sizes, time profiles, heights, synthetic inventories."""

import os
from functools import cache
from typing import Annotated, Any, Literal, Self, TypeVar

from pydantic import AfterValidator, Field, model_validator

from rtm.config.emissions import Names, Table
from rtm.config.settings import REQUIRED, Fraction, Length, Settings, Unit, name_or_path, setting, validated
from rtm.config.yaml_files import read_yaml
from rtm.core.errors import InputError
from rtm.core.shipped import shipped_file

MAX_EXTENDS = 10
_SUM_TOLERANCE = 0.005  # published shares are rounded

Amount = Annotated[float, Field(ge=0)]
MolarMass = Annotated[float, Unit("kg mol-1"), Field(gt=0)]


def _check_sum(shares: Any, what: str) -> None:
    if abs(sum(shares) - 1) > _SUM_TOLERANCE:
        raise InputError(f"{what} add up to {sum(shares):g}, and must add up to 1.")


class EmissionTable(Settings):
    description: str = setting("", "One line about the table.")


class Pollutant(Settings):
    names: Names = setting((), "Other names for it in inventories.")
    bases: dict[str, MolarMass] = setting({}, "What its mass may be counted as, with the mass of one mole.")
    gases: dict[str, Amount] = setting({}, "Moles of each gas per mole.")
    mol_per_kg: dict[str, Amount] = setting({}, "Moles of each gas per kilogram, for a mixture.")
    mol_per_kg_by_sector: dict[str, dict[str, Amount]] = setting(
        {}, "Replaces `mol_per_kg` in these sectors."
    )
    particles: dict[str, Amount] = setting({}, "Mass shares of particle species.")
    material: str | None = setting(None, "The entry of the sizes file that gives its size distribution.")
    om_per_oc: Annotated[float, Field(ge=1)] | None = setting(None, "Marks organic carbon, with its OM/OC.")
    diameters: tuple[Length, Length] | None = setting(None, "For a number of particles: the size class.")
    minus: Names = setting((), "Pollutants that it includes; they are subtracted where the source has them.")

    @model_validator(mode="after")
    def _check_form(self) -> Self:
        if sum(map(bool, (self.gases, self.mol_per_kg, self.particles))) != 1:
            raise InputError("give exactly one of `gases`, `mol_per_kg` and `particles`.")
        if self.particles:
            _check_sum(self.particles.values(), "the shares of `particles`")
        if self.diameters and self.diameters[0] >= self.diameters[1]:
            raise InputError("diameters: give the smaller one first.")
        return self


class Speciation(EmissionTable):
    mechanism: str | None = setting(
        None, "The mechanism that it is written for. With another, gases that are lacking are left out."
    )
    mass_basis: dict[str, str] = setting({}, "What the inventories that it serves count a mass as.")
    primary_sulfate: Fraction = setting(0.01, "Share of the sulfur in SO2 that is emitted as sulfate.")
    ignore: Names = setting((), "Pollutants that the model has no use for.")
    pollutants: dict[str, Pollutant] = setting({}, "By name. Case and punctuation do not matter.")
    compounds: dict[str, Pollutant] = setting(
        {}, "Like `pollutants`, but where the case has a gas of one of its names, it becomes that gas."
    )
    sums: dict[str, Names] = setting(
        {}, "Pollutants that are the sum of others, and must not be added to them."
    )


class Mode(Settings):
    share: Fraction = setting(1, "Share of the mass.")
    diameter: Length = setting(REQUIRED, "Dry number-median diameter.")
    sigma: float = setting(REQUIRED, "Geometric standard deviation.", gt=1, le=4)


def _whole(modes: tuple[Mode, ...]) -> tuple[Mode, ...]:
    _check_sum([mode.share for mode in modes], "the modes' shares")
    return modes


class Sizes(EmissionTable):
    materials: dict[str, dict[str, Annotated[tuple[Mode, ...], AfterValidator(_whole)]]] = setting(
        REQUIRED, "Lognormal modes, by material and then by sector or `default`."
    )


def _factors(count: int) -> Any:
    def check(factors: tuple[float, ...]) -> tuple[float, ...]:
        if len(factors) != count or not any(factors):
            raise InputError(f"needs {count} factors, not all zero; it has {len(factors)}.")
        return factors

    return AfterValidator(check)


class Profile(Settings):
    month: Annotated[tuple[Amount, ...], _factors(12)] = setting((1,) * 12, "From January.")
    weekday: Annotated[tuple[Amount, ...], _factors(7)] = setting((1,) * 7, "From Monday.")
    hour: Annotated[tuple[Amount, ...], _factors(24)] = setting((1,) * 24, "From 00:00-01:00 local time.")


class TimeProfiles(EmissionTable):
    hemisphere: Literal["north", "south"] | None = setting(
        None, "Where the months hold; in the other hemisphere they are shifted by half a year."
    )
    sectors: dict[str, Profile] = setting(REQUIRED, "By sector or `default`.")


class Heights(EmissionTable):
    tops: tuple[Length, ...] = setting(
        REQUIRED, "Tops of the height classes, above the ground.", min_length=1
    )
    sectors: dict[str, tuple[Amount, ...]] = setting(
        REQUIRED, "Shares of the classes, by sector or `default`."
    )

    @model_validator(mode="after")
    def _check_rows(self) -> Self:
        if list(self.tops) != sorted(set(self.tops)):
            raise InputError("tops: must rise.")
        for sector, shares in self.sectors.items():
            if len(shares) != len(self.tops):
                raise InputError(f"sectors.{sector}: needs {len(self.tops)} shares, one for each top.")
            _check_sum(shares, f"sectors.{sector}: the shares")
        return self


class Activity(Settings):
    where: Literal["people", "cities", "power-plants", "farmland", "vegetation", "sea-lanes", "fires"] = (
        setting(REQUIRED, "The map that it follows.")
    )
    emits: dict[str, str] = setting(REQUIRED, "Rates: per person for the first three maps, else per area.")


class DomainTotals(Settings):
    sectors: Names = setting((), "The sectors that share the totals. Default: the anthropogenic ones.")
    emit: dict[str, str] = setting(REQUIRED, "Rates for the whole domain, or means per area.")


class SyntheticInventory(EmissionTable):
    speciation: Table = setting("saprc99", "As for a source, which can replace it.")
    time_profiles: Table | None = setting(None, "As for a source, which can replace them.")
    heights: Table | None = setting(None, "As for a source, which can replace them.")
    optional: Names = setting((), "Sectors that are left out unless the source asks for them.")
    sectors: dict[str, Activity] = setting(REQUIRED, "What each sector emits, and where.")
    totals: dict[str, DomainTotals] = setting({}, "Totals to scale to, under any labels.")


Loaded = TypeVar("Loaded", bound=EmissionTable)


def load_table(kind: type[Loaded], folder: str, given: Table, key: str) -> Loaded:
    """A table of `emissions/<folder>` by name, path or inline, with what it `extends` merged in."""
    source = given if isinstance(given, str) and os.path.isabs(given) else key
    return validated(kind, _inherited(f"emissions/{folder}", given, source, 0), source)


@cache
def _shipped(folder: str, name: str) -> Any:
    return read_yaml(shipped_file(folder, name))


def _inherited(folder: str, given: Any, source: str, depth: int) -> dict[str, Any]:
    if depth > MAX_EXTENDS:
        raise InputError(f"{source}: `extends` goes round in a circle.")
    if isinstance(given, str):
        found = name_or_path(folder).func(given)  # type: ignore[call-arg]
        given = read_yaml(found) if os.path.isabs(found) else _shipped(folder, found)
    if not isinstance(given, dict):
        raise InputError(f"{source}: is empty, or is not a mapping of keys to values.")
    table = dict(given)
    parent = _inherited(folder, table.pop("extends"), source, depth + 1) if "extends" in table else {}
    for key, value in table.items():  # an entry replaces the parent's entry of the same name
        if isinstance(value, dict) and isinstance(parent.get(key), dict):
            value = parent[key] | value
        elif key == "ignore" and isinstance(value, list):
            value = [*parent.get(key, ()), *value]
        parent[key] = value
    return parent
