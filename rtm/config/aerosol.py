"""Settings of the size grid and the microphysics."""

import math
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import BeforeValidator, Field, model_validator

from rtm.config.nucleation import MOST_SCHEMES, NucleationSettings
from rtm.config.settings import REQUIRED, Settings, Unit, one_or_many, setting
from rtm.core.bins import NOMINAL_DENSITY, Bins
from rtm.core.errors import InputError

MAX_BINS = 1024
_HEAVIEST = 1e-6  # kg

Coefficient = Annotated[float, Unit("1"), Field(ge=1e-6, le=1)]


class CustomBins(Settings):
    lowest_mass: Annotated[float, Unit("kg"), Field(ge=1e-26)] = setting(
        REQUIRED, "Dry mass at the lowest edge."
    )
    per_doubling: float = setting(1, "Bins per doubling of mass.", ge=0.25, le=64)
    count: int = setting(REQUIRED, "Number of bins.", ge=1, le=MAX_BINS)

    @model_validator(mode="after")
    def _check_top(self) -> Self:
        most = math.floor(self.per_doubling * math.log2(_HEAVIEST / self.lowest_mass))
        if self.count > most:
            raise InputError(f"these bins reach beyond 1 mm; give a `count` of at most {max(most, 0)}.")
        return self


class Accommodation(Settings):
    sulfuric_acid: Coefficient = setting(0.65, "Of sulfuric acid.")
    ammonia: Coefficient = setting(0.08, "Of ammonia.")
    organics: Coefficient = setting(1, "Of the low-volatility organic vapour.")


class CoagulationSettings(Settings):
    kernel: Literal["brownian", "constant", "additive"] = setting(
        "brownian", "Fuchs' kernel, or one of the two that have analytic solutions, for checks."
    )
    scale: float = setting(
        1, "Factor on the kernel, such as an enhancement by van der Waals forces.", ge=0, le=1e6
    )
    coefficient: Annotated[float, Unit("m3 s-1"), Field(ge=0, le=1e-6)] = setting(
        "1e-9 cm3 s-1", "The constant kernel; or the additive one for two particles of 1e-18 kg together."
    )


class AerosolSettings(Settings):
    bins: Literal["tomas-41", "tomas-40", "uam-aero-8", "gaydos-221"] | CustomBins = setting(
        "tomas-41", "The size grid."
    )
    density: Annotated[float, Unit("kg m-3"), Field(ge=100, le=25000)] | None = setting(
        None, "Dry density of all particles; otherwise it follows composition."
    )
    nucleation: Annotated[tuple[NucleationSettings, ...], BeforeValidator(one_or_many)] = setting(
        [{"scheme": "napari-2002", "scale": 1e-6}],
        "Nucleation schemes, whose rates add.",
        max_length=MOST_SCHEMES,
    )
    survival: Literal["kerminen-kulmala-2002", "lehtinen-2007", "sotiropoulou-2006"] = setting(
        "lehtinen-2007",
        "How clusters reach a lowest bin that lies above them; sotiropoulou-2006 is the nano-Koehler form.",
    )
    sulfuric_acid: Literal["auto", "steady-state", "time-dependent"] = setting(
        "auto",
        "The steady state gives way where the acid lives longer than 15 minutes; under `auto`, than 5 s.",
    )
    accommodation: Accommodation = setting({}, "Mass accommodation coefficients.")
    coagulation: CoagulationSettings = setting({}, "The coagulation kernel.")
    sub_step_scale: float = setting(
        1, "Factor on the length of the microphysics' own sub-steps, to check convergence.", ge=0.01, le=10
    )

    def size_bins(self) -> Bins:
        density = self.density or NOMINAL_DENSITY
        if isinstance(self.bins, CustomBins):
            doublings = np.arange(self.bins.count + 1) / self.bins.per_doubling
            return Bins(self.bins.lowest_mass * 2**doublings, density)
        if self.bins == "tomas-41":
            return Bins(3.75e-25 * 2.0 ** np.arange(42), density)
        if self.bins == "tomas-40":
            return Bins(1e-21 * 2.0 ** np.arange(-10, 31), density)
        if self.bins == "uam-aero-8":
            diameters = np.geomspace(0.04e-6, 10e-6, 9)
        else:
            diameters = np.concatenate([np.geomspace(0.8e-9, 3e-9, 36)[:-1], np.geomspace(3e-9, 10e-6, 187)])
        return Bins(math.pi / 6 * density * diameters**3, density)
