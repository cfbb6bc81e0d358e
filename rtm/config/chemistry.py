"""Settings of the gas chemistry."""

from typing import Annotated, Literal

from pydantic import Field

from rtm.config.settings import Fraction, Settings, Unit, name_or_path, setting

Solubility = Annotated[float, Unit("mol L-1 atm-1"), Field(ge=0)]


class GasSettings(Settings):
    like: str | None = setting(None, "A known substance, such as `HNO3`, that supplies what is not given.")
    molar_mass: Annotated[float, Unit("kg mol-1"), Field(gt=0)] | None = setting(
        None, "Needed for emissions that are given by mass."
    )
    transported: bool | None = setting(None, "False for short-lived radicals and counters, which saves time.")
    henry: Solubility | None = setting(None, "Henry's constant at 298 K, for uptake by clouds and rain.")
    henry_slope: Annotated[float, Unit("K")] | None = setting(None, "B in exp(B (1/T - 1/298 K)).")
    effective_henry: Solubility | None = setting(
        None, "Henry's constant near neutral pH, dissociation included; `henry` if only that is given."
    )
    reactivity: Fraction | None = setting(None, "Wesely's reactivity f0: 1 for ozone, 0 for an inert gas.")
    diffusivity_ratio: float | None = setting(
        None, "Diffusivity of water vapour over that of the gas; otherwise from the molar mass.", gt=0
    )


class MechanismSettings(Settings):
    name: str | None = setting(None, "Its name in messages.")
    extends: Annotated[str, name_or_path("mechanisms")] | None = setting(
        None, "A shipped name, or a file in any format, to whose gases and reactions this one adds."
    )
    gases: dict[str, GasSettings | None] = setting({}, "The gases that vary, and their properties.")
    fixed: dict[str, Fraction] = setting(
        {}, "Gases with a constant mixing ratio. M and H2O are always there."
    )
    roles: dict[str, str] = setting({}, "The gases that other processes need, as in `chemistry.roles`.")
    reactions: dict[str, str | None] = setting(
        {}, "From a label to `A + B -> 2 C ; rate`, in molecules, cm3 and s; null removes an inherited one."
    )


class PhotolysisSettings(Settings):
    rates: dict[str, str] = setting(
        {}, "From a photolysis name of the mechanism to shipped spectra, as in `J4: 0.9 * NO2_SAPRC99`, or 0."
    )
    ozone_column: Annotated[float, Unit("DU"), Field(ge=50, le=1000)] = setting("300 DU", "Above sea level.")
    aerosol_optical_depth: float = setting(0, "Of a fixed, scattering haze at 550 nm.", ge=0, le=10)
    albedo: Fraction | None = setting(None, "Of the ground at all wavelengths; otherwise from the weather's.")
    clouds: bool = setting(True, "The weather's clouds scatter the light.")
    sun: Literal["sky", "kpp"] | None = setting(
        None,
        "What SUN means in a KPP file: NO2's photolysis rate over its overhead clear-sky value (`sky`, the "
        "default in 3-D), or KPP's ideal day from 04:30 to 19:30 local time (`kpp`, the default in a box).",
    )


class ChemistrySettings(Settings):
    mechanism: Annotated[str | MechanismSettings, name_or_path("mechanisms")] = setting(
        "saprc99",
        "`saprc99`, `sulfur`, inline, or the path of a YAML, KPP (.eqn, .def) or CMAQ (mech.def) file.",
    )
    roles: dict[str, str | None] = setting(
        {}, "From a role, such as `sulfuric_acid` or `terpene_reacted`, to the mechanism's gas, or to null."
    )
    gases: dict[str, GasSettings] = setting(
        {}, "Properties that add to or replace those of the mechanism's gases."
    )
    fixed: dict[str, Fraction] = setting(
        {}, "Mixing ratios of the mechanism's fixed gases, as in `CH4: 1.9 ppm`."
    )
    photolysis: PhotolysisSettings = setting({}, "The light.")
    relative_tolerance: float = setting(
        2e-2, "The error that the solver allows in any gas in one sub-step.", ge=1e-10, le=0.2
    )
    absolute_tolerance: Annotated[float, Unit("ppb"), Field(ge=1e-18, le=1)] | None = setting(
        None,
        "An error that is always allowed; by default the relative tolerance of 0.001 ppb, and of 5e-6 ppb "
        "in a step's last sub-step.",
    )
