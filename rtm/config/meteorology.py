"""Settings of the weather input."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from rtm.config.settings import Duration, InputPatterns, Settings, Unit, setting
from rtm.core.errors import InputError

Diffusivity = Annotated[float, Unit("m2 s-1"), Field(ge=0, le=100)]


class MeteorologySettings(Settings):
    files: InputPatterns = setting(
        (), "WRF, MCIP or ERA5 files: a pattern, a folder or a list. The format is told from the content."
    )
    synthetic: bool = setting(
        False, "Generate synthetic weather on the `domain`. It is made up, and ignored if `files` are given."
    )
    estimate_missing: bool = setting(
        False, "Estimate absent surface fields from those present, with a warning each, instead of refusing."
    )
    longest_interval: Duration | None = setting(
        None,
        "The longest time between records to interpolate over. By default their usual spacing, up to 6 h.",
    )
    accumulation_period: Duration | None = setting(
        None, "What ERA5's sums cover, where the files do not show it: 1 h, or 3 h in its ensemble."
    )
    least_diffusivity: Diffusivity = setting("0.1 m2 s-1", "Floor of the vertical eddy diffusivity.")
    least_urban_diffusivity: Diffusivity = setting(
        "1 m2 s-1", "The same floor in the lowest 200 m over cities, weighted by their share of the cell."
    )

    @model_validator(mode="after")
    def _check_source(self) -> Self:
        if not self.files and not self.synthetic:
            raise InputError("give `files`, or `synthetic: true` for made-up weather.")
        return self
