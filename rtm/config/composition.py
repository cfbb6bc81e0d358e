"""Settings for what is in the air at the start, and in the air that flows in."""

import math
import os
from contextlib import suppress
from typing import Annotated, Any, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from rtm.config.settings import (
    REQUIRED,
    InputPatterns,
    Length,
    Settings,
    Time,
    Unit,
    from_file,
    name_or_path,
    setting,
)
from rtm.config.species_map import SpeciesMap
from rtm.config.yaml_files import read_yaml
from rtm.core.errors import InputError
from rtm.core.units import convert, same_kind, split_quantity

GAS_UNITS = ("ppb", "cm-3", "ug m-3", "mol m-3")


def amount_in(*kinds: str) -> BeforeValidator:
    """For text that holds a quantity of one of several kinds, which only a gas and its air can convert."""

    def check(given: Any) -> str:
        value, unit = split_quantity(str(given))
        if value < 0:
            raise InputError(f"{given} is negative.")
        if (value and not unit) or (unit and not any(same_kind(unit, kind) for kind in kinds)):
            raise InputError(f"{given} needs a unit like one of: {', '.join(kinds)}.")
        if unit and same_kind(unit, "1") and convert(value, unit, "1") > 1:
            raise InputError(f"{given} is more than all of the air.")
        return str(given) if unit else f"0 {kinds[0]}"

    return BeforeValidator(check)


def _sums_to_one(shares: dict[str, float]) -> dict[str, float]:
    if not math.isclose(sum(shares.values()), 1, abs_tol=1e-3):
        raise InputError(f"the mass shares sum to {sum(shares.values()):g}, not to 1.")
    return shares


GasAmount = Annotated[str, amount_in(*GAS_UNITS)]
MassShares = Annotated[dict[str, Annotated[float, Field(ge=0)]], AfterValidator(_sums_to_one)]


class ModeShape(Settings):
    diameter: Length = setting(REQUIRED, "Dry number-median diameter.")
    sigma: float = setting(REQUIRED, "Geometric standard deviation.", ge=1, le=5)
    composition: MassShares = setting({"sulfate": 1}, "Shares of the dry mass, by species.")


class Mode(ModeShape):
    number: Annotated[float, Unit("m-3"), Field(ge=0)] = setting(REQUIRED, "Particles per ambient volume.")


class Level(Settings):
    height: Annotated[float, Unit("m")] = setting(REQUIRED, "Above sea level.")
    gases: dict[str, GasAmount] = setting({}, "Gases at this height.")
    particles: tuple[Mode, ...] = setting((), "Lognormal modes at this height.")


class ProfileSettings(Settings):
    gases: dict[str, GasAmount] = setting({}, "Gases, the same at every height. Those not named are zero.")
    particles: tuple[Mode, ...] = setting((), "Lognormal modes, the same per ambient volume at every height.")
    levels: tuple[Level, ...] = setting(
        (), "A profile, added to the above: linear between its heights, and constant beyond them."
    )
    optional: bool = setting(False, "Leave out, with a note, gases that the mechanism lacks.")


class CompositionSettings(ProfileSettings):
    files: InputPatterns = setting(
        (), "CMAQ profiles or IOAPI files, WRF-Chem's output, CF fields of a global model, or an earlier run."
    )
    species: Annotated[SpeciesMap | None, from_file("species-maps")] = setting(
        None,
        "The files' species map: a shipped name, a path or inline. By default, the shipped one that fits.",
    )
    background: Annotated[ProfileSettings | None, from_file("profiles")] = setting(
        None, "A profile for the gases that the files lack, and for particles if they hold none."
    )
    time: Time | None = setting(None, "Hold the files' values of this time throughout.")
    year: int | None = setting(None, "Read the files as if the episode began in this year.", ge=1, le=9000)

    @model_validator(mode="after")
    def _check_kind(self) -> Self:
        if self.files and (self.gases or self.particles or self.levels):
            raise InputError("beside `files`, put `gases`, `particles` and `levels` under `background`.")
        given = [key for key in ("species", "background", "time", "year") if getattr(self, key) is not None]
        if given and not self.files:
            raise InputError(f"`{given[0]}` needs `files`.")
        if self.time is not None and self.year is not None:
            raise InputError("give `time` or `year`, not both.")
        return self


def profile_or_files(given: Any) -> Any:
    """A name or a path is a profile in YAML, or else stands for `files`."""
    if isinstance(given, list | tuple):
        return {"files": given}
    if not isinstance(given, str | os.PathLike):
        return given
    found = name_or_path("profiles").func(given)  # type: ignore[call-arg]
    if not os.path.isabs(found) or found.lower().endswith((".yaml", ".yml")):
        return from_file("profiles").func(given)  # type: ignore[call-arg]
    with suppress(InputError):
        if isinstance(content := read_yaml(found), dict) and set(content) & set(
            CompositionSettings.model_fields
        ):
            return content
    return {"files": given}


Composition = Annotated[CompositionSettings, BeforeValidator(profile_or_files)]
