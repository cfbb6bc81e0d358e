"""Settings of the nucleation schemes."""

import os
from typing import Annotated, Any, Literal, NamedTuple, Self

from pydantic import Field, ValidationInfo, field_serializer, field_validator, model_validator

from rtm.config.settings import REQUIRED, InputPath, Settings, Unit, setting
from rtm.core.errors import InputError, suggestion

MOST_SCHEMES = MOST_GASES = 16  # in a case; that a scheme names


class Scheme(NamedTuple):
    formula: str  # its module and function in `rtm.physics.nucleation`
    diameter: float = 0.0  # m; zero where the formula gives the cluster's size
    coefficient: float = 0.0  # in `unit`
    unit: str = ""
    ions: bool = False
    made_of: str = "sulfuric_acid"  # a vapour, by its name or role
    cluster: dict[str, float] | None = None  # molecules of each, in place of `diameter` and `made_of`


# Power laws: Fountoukis et al. (2012), section 2.1, and Chang et al. (2009), equation 3.
SCHEMES = {
    "napari-2002": Scheme("ternary.napari"),
    "vehkamaki-2002": Scheme("vehkamaki_2002.vehkamaki_2002"),
    "merikanto-2007": Scheme("ternary.merikanto"),
    "kulmala-1998": Scheme("older_binary.kulmala_1998", 1e-9),
    "jaecker-voirol-1989": Scheme("older_binary.jaecker_voirol_1989", 1e-9),
    "activation": Scheme("power_laws.activation", 1e-9, 2e-6, "s-1"),
    "kinetic": Scheme("power_laws.kinetic", 2e-9, 2.6e-13, "cm3 s-1"),
    "eisele-mcmurry-1997": Scheme("power_laws.kinetic", 3e-9, 3.5e-15, "cm3 s-1"),
    "turco-1998": Scheme("ions.turco_1998", 1e-9, ions=True),
    "dunne-2016": Scheme("cloud_chamber.dunne_with_ions", 1.7e-9, ions=True),
    "kirkby-2016": Scheme(
        "cloud_chamber.kirkby_with_ions", 1.7e-9, ions=True, made_of="low_volatility_vapour"
    ),
    "riccobono-2014": Scheme("cloud_chamber.riccobono_2014", 1.7e-9),
}
OWN_SCHEME = Scheme("", 1e-9, ions=True)
REGIONS = ("everywhere", "boundary-layer", "free-troposphere")
_SYNONYMS = {"in-boundary-layer": "boundary-layer", "above-boundary-layer": "free-troposphere"}


class NucleationSettings(Settings):
    file: InputPath | None = setting(None, "A Python file of your own that defines the scheme.")
    scheme: str = setting(REQUIRED, f"{', '.join(SCHEMES)}; or, with `file`, the name of a function in it.")
    scale: float = setting(1, "Factor on the rate.", ge=0, le=1e30)
    diameter: Annotated[float, Unit("m"), Field(ge=0.3e-9, le=100e-9)] | None = setting(
        None, "Dry diameter of the new particles; otherwise the scheme's own."
    )
    cluster: Annotated[dict[str, Annotated[float, Field(gt=0, le=1e6)]], Field(min_length=1)] | None = (
        setting(
            None,
            "Molecules of each vapour that a new particle takes from the gas, such as `{SULF: 3, DMA: 2}`. They fix "
            "its size, in place of `diameter`. Otherwise it is sulfate.",
        )
    )
    region: Literal["everywhere", "boundary-layer", "free-troposphere"] = setting(
        "everywhere", "Where the scheme acts: by the height of a cell's centre against the boundary layer's."
    )
    coefficient: Annotated[float, Field(ge=0, le=1)] | None = setting(
        None,
        "Of a power law: `activation` (2e-6 s-1), `kinetic` (2.6e-13 cm3 s-1) or `eisele-mcmurry-1997` "
        "(3.5e-15 cm3 s-1).",
    )
    ionisation: Annotated[float, Unit("cm-3 s-1"), Field(ge=0, le=1e6)] | None = setting(
        None,
        "Ion pairs made, for schemes with ions; otherwise 2 cm-3 s-1 at sea level, rising to 30 at 12 km.",
    )

    @property
    def published(self) -> Scheme:
        return OWN_SCHEME if self.file else SCHEMES[self.scheme]

    @model_validator(mode="before")
    @classmethod
    def _split_short_forms(cls, given: Any) -> Any:
        """A bare name will do for a scheme."""
        return {"scheme": given} if isinstance(given, str) else given

    @field_validator("file")
    @classmethod
    def _check_file(cls, path: str | None) -> str | None:
        if path and not os.path.isfile(path):
            raise InputError(f"there is no file {path}.")
        return path

    @field_validator("scheme")
    @classmethod
    def _check_name(cls, name: str, info: ValidationInfo) -> str:
        if name not in SCHEMES and "file" in info.data and not info.data["file"]:
            raise InputError(
                f"'{name}' is not a nucleation scheme. {suggestion(name, SCHEMES)} For your own, give its `file`."
            )
        return name

    @field_validator("region", mode="before")
    @classmethod
    def _accept_synonyms(cls, given: Any) -> Any:
        return _SYNONYMS.get(given, given) if isinstance(given, str) else given

    @field_validator("coefficient", mode="before")
    @classmethod
    def _read_coefficient(cls, given: Any, info: ValidationInfo) -> Any:
        """Its unit depends on the scheme."""
        if given is None or "scheme" not in info.data:
            return None
        if not (unit := SCHEMES.get(info.data["scheme"], OWN_SCHEME).unit) or info.data.get("file"):
            raise InputError(f"{info.data['scheme']} has no coefficient; use `scale` to change its rate.")
        return Unit(unit).parse(given)

    @field_serializer("coefficient", when_used="json-unless-none")
    def _write_coefficient(self, value: float) -> str | float:
        return Unit(self.published.unit).format(value)

    @model_validator(mode="after")
    def _check_ions(self) -> Self:
        if self.ionisation is not None and not self.published.ions:
            raise InputError(f"{self.scheme} does not depend on `ionisation`.")
        return self
