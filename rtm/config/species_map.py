"""Says which variables of another model's files make up which gases and particles."""

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from rtm.config.settings import REQUIRED, Length, Settings, Unit, setting


def _with_factors(given: Any) -> Any:
    names = [given] if isinstance(given, str) else given
    is_list = isinstance(names, list | tuple) and all(isinstance(name, str) for name in names)
    return dict.fromkeys(names, 1.0) if is_list else given


Terms = Annotated[dict[str, Annotated[float, Field(ge=0)]], BeforeValidator(_with_factors)]


class MappedMode(Settings):
    mass: dict[str, Terms] = setting(REQUIRED, "For each particle species, the variables that hold its mass.")
    diameter: Length = setting(REQUIRED, "Dry number-median diameter, where the files give no number.")
    sigma: float = setting(REQUIRED, "Geometric standard deviation, where they give no surface.", gt=1, le=5)
    number: str | None = setting(None, "The variable that holds the mode's number.")
    surface: str | None = setting(None, "The variable that holds its dry surface area.")


class SpeciesMap(Settings):
    gases: dict[str, Terms] = setting(
        {},
        "For each gas: a variable, a list to add up, or variables with factors. Names may hold `*` and `?`.",
    )
    family: Literal["saprc", "carbon-bond", "racm", "mozart", "geos-chem"] | None = setting(
        None,
        "Lump organic gases into SAPRC-99's, as of this family of mechanisms unless their names show another.",
    )
    modes: dict[str, MappedMode] = setting({}, "Lognormal modes of bulk or modal aerosol, under any names.")
    units: dict[str, str] = setting({}, "Units of variables whose own are missing or wrong.")
    molar_masses: dict[str, Annotated[float, Unit("kg mol-1"), Field(gt=0)]] = setting(
        {}, "Of variables that are given by mole, to use them by mass. Names may hold `*` and `?`."
    )
    ignore: tuple[str, ...] = setting((), "Variables to leave out without a warning.")
    optional: bool = setting(
        False, "Pass over variables that the files lack, and gases that the mechanism lacks."
    )
