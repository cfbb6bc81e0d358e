"""Settings of the gases that a case declares to condense."""

from typing import Annotated

from pydantic import Field

from rtm.config.partitioning import Accommodation, Kappa, MolarMass, Name
from rtm.config.settings import REQUIRED, Settings, Unit, setting


class VapourSettings(Settings):
    molar_mass: MolarMass = setting(REQUIRED, "Molar mass. Each molecule adds its own mass to the particles.")
    into: Name = setting(
        REQUIRED, "The particle species that it becomes: a new name, or an involatile species."
    )
    density: Annotated[float, Unit("kg m-3"), Field(ge=100, le=25000)] | None = setting(
        None, "Density of that species, if it is new."
    )
    kappa: Kappa | None = setting(None, "Hygroscopicity of that species, if it is new; otherwise 0.1.")
    saturation: Annotated[float, Unit("kg m-3"), Field(ge=0, le=1)] = setting(
        0, "Concentration over the pure, flat liquid at `reference_temperature`; 0 is involatile."
    )
    reference_temperature: Annotated[float, Unit("K"), Field(ge=200, le=400)] = setting(
        "298 K", "Temperature at which `saturation` holds."
    )
    enthalpy: Annotated[float, Unit("J mol-1"), Field(ge=0, le=3e5)] = setting(0, "Enthalpy of vaporisation.")
    surface_tension: Annotated[float, Unit("N m-1"), Field(ge=0, le=0.1)] = setting(
        "0.03 N m-1", "For the Kelvin effect on `saturation`."
    )
    accommodation: Accommodation = setting(1, "Mass accommodation coefficient.")
    diffusion_volume: Annotated[float, Field(ge=1, le=1e4)] | None = setting(
        None, "Fuller's, for its diffusivity in air; otherwise 1.1 per g mol-1, as for oxidised organics."
    )
    henry: Annotated[float, Field(ge=0, le=1e20)] | None = setting(
        None,
        "Effective Henry's law constant [M atm-1], for deposition, unless the mechanism gives one; otherwise 1e9 if it "
        "is involatile and 1e5 if not.",
    )
