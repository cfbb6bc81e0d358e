"""Settings of gas-particle partitioning, secondary organics and ageing."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from rtm.config.settings import REQUIRED, Duration, Fraction, Settings, Unit, from_file, setting
from rtm.core.errors import InputError, suggestion

MOST_PRODUCTS = 64

Name = Annotated[str, Field(pattern=r"^[A-Za-z][A-Za-z0-9_]{0,39}$")]
MolarMass = Annotated[float, Unit("kg mol-1"), Field(ge=0.01, le=10)]
Kappa = Annotated[float, Field(ge=0, le=1.5)]
Accommodation = Annotated[float, Unit("1"), Field(gt=0, le=1)]
Yields = dict[str, Annotated[float, Field(ge=0, le=10)]]


class Product(Settings):
    vapour: Name = setting(REQUIRED, "Name of the gas that the product condenses from.")
    molar_mass: MolarMass = setting(REQUIRED, "Molar mass.")
    saturation: Annotated[float, Unit("kg m-3"), Field(ge=0, le=1)] = setting(
        REQUIRED, "Concentration of the vapour over the pure liquid, at the scheme's reference temperature."
    )
    enthalpy: Annotated[float, Unit("J mol-1"), Field(ge=0, le=3e5)] = setting(0, "Enthalpy of vaporisation.")
    density: Annotated[float, Unit("kg m-3"), Field(ge=500, le=3000)] = setting("1400 kg m-3", "Density.")
    kappa: Kappa = setting(0.1, "Hygroscopicity.")


class Precursor(Settings):
    counters: tuple[Name, ...] = setting(
        REQUIRED, "Roles of the mechanism that count the amount reacted, such as `terpene_reacted`."
    )
    molar_yields: Yields = setting({}, "Moles of each product per mole reacted.")
    mass_yields: Yields = setting({}, "Mass of each product per mass reacted; needs `molar_mass`.")
    molar_mass: MolarMass | None = setting(None, "Molar mass of the precursor.")
    low_volatility_share: Fraction = setting(0, "Share of the products' mass that is of low volatility.")

    @model_validator(mode="after")
    def _check_basis(self) -> Self:
        if self.mass_yields and self.molar_mass is None:
            raise InputError("`mass_yields` needs the precursor's `molar_mass`.")
        if twice := sorted(set(self.mass_yields) & set(self.molar_yields)):
            raise InputError(f"'{twice[0]}' has both a molar and a mass yield; give one.")
        return self


class Scheme(Settings):
    description: str = setting("", "What the scheme is.")
    reference_temperature: Annotated[float, Unit("K"), Field(ge=200, le=400)] = setting(
        "298 K", "Temperature at which the saturation concentrations hold."
    )
    solution: Literal["moles", "mass"] = setting(
        "moles", "Whether Raoult's law is in mole fractions (Pankow) or in mass fractions (Odum)."
    )
    products: dict[Name, Product] = setting(
        {}, "The semi-volatile particle species, by name.", max_length=MOST_PRODUCTS
    )
    low_volatility: Product = setting(
        {"vapour": "LVOC", "molar_mass": "180 g mol-1", "saturation": 0},
        "The species `soa_lv`, which condenses like sulfuric acid. It exists if a precursor yields it.",
    )
    precursors: dict[Name, Precursor] = setting({}, "What reacts to give the products.")

    @model_validator(mode="after")
    def _check_products(self) -> Self:
        known = [*self.products, LOW_VOLATILITY]
        for name, precursor in self.precursors.items():
            for product in precursor.molar_yields | precursor.mass_yields:
                if product not in known:
                    raise InputError(f"'{name}' yields the unknown '{product}'. {suggestion(product, known)}")
        return self


LOW_VOLATILITY = "soa_lv"


class OrganicSettings(Settings):
    scheme: Annotated[Scheme, from_file("organics")] = setting(
        "four-product",
        "Products and yields: `four-product`, `fountoukis-2012`, `sotiropoulou-2006`, `westervelt-2013`, "
        "`carlton-2010`, `none`, a path, or inline.",
    )
    low_volatility_share: Fraction | dict[str, Fraction] | None = setting(
        None,
        "Share of the yield that is of low volatility, in place of the scheme's own: "
        "one number for all precursors, or a mapping such as `{terpene: 0.5}`.",
    )
    yield_scale: float = setting(1, "Factor on every yield.", ge=0, le=100)
    uptake: Literal["kinetic", "equilibrium"] = setting(
        "kinetic",
        "Semi-volatile products reach each bin at its rate of mass transfer, or are in equilibrium at once.",
    )
    accommodation: Accommodation = setting(1, "Mass accommodation coefficient of the semi-volatile products.")
    surface_tension: Annotated[float, Unit("N m-1"), Field(ge=0, le=0.1)] = setting(
        "0.03 N m-1", "Of the organic phase, for the Kelvin effect on semi-volatile products."
    )

    @model_validator(mode="after")
    def _check_shares(self) -> Self:
        known = self.scheme.precursors
        for name in self.low_volatility_share if isinstance(self.low_volatility_share, dict) else ():
            if name not in known:
                raise InputError(
                    f"low_volatility_share: '{name}' is not a precursor of the scheme. {suggestion(name, known)}"
                )
        return self


class InorganicSettings(Settings):
    accommodation: Accommodation = setting(0.1, "Mass accommodation coefficient of HNO3 and HCl.")
    n2o5_uptake: Literal["riemer-2003"] | Fraction = setting(
        "riemer-2003", "Reaction probability of N2O5 on wet particles: by composition, or a fixed number."
    )


class AgeingSettings(Settings):
    lifetime: Duration = setting("1.5 d", "E-folding time of fresh carbon (Westervelt et al. 2013).")
    poa_kappa: Kappa = setting(0.1, "Hygroscopicity of aged primary organics; fresh ones have none.")
    ec_kappa: Kappa = setting(0.1, "Hygroscopicity of aged elemental carbon; fresh carbon has none.")
