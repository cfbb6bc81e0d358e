"""Settings of what a run writes."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from rtm.config.ccn import CcnSettings
from rtm.config.settings import REQUIRED, Duration, InputPath, Settings, Unit, setting
from rtm.core.errors import InputError


def _as_list(given: Any) -> Any:
    return [given] if isinstance(given, str) and given not in ("all", "default") else given


Names = Annotated[Literal["default", "all"] | tuple[str, ...], BeforeValidator(_as_list)]


class Site(Settings):
    name: str = setting(REQUIRED, "The site's name in `sites.nc`.", min_length=1, max_length=200)
    lon: float = setting(REQUIRED, "Degrees east.", ge=-180, le=360)
    lat: float = setting(REQUIRED, "Degrees north.", ge=-90, le=90)
    height: Annotated[float, Unit("m"), Field(ge=0)] = setting("0 m", "Above the model's ground.")


class Track(Settings):
    name: str = setting(REQUIRED, "The track's name in `sites.nc`.", min_length=1, max_length=200)
    file: InputPath = setting(REQUIRED, "Times, positions and altitudes: CSV, NetCDF or ICARTT.")
    time_zone: str | None = setting(
        None, "Of the file's clock, if it states none: `UTC+2`, `Europe/Helsinki`."
    )


class OutputSettings(Settings):
    directory: str | None = setting(
        None, "Relative to the working directory. By default `runs/` and the name of the case file."
    )
    every: Duration = setting("1 h", "Interval of the fields and the budgets.")
    variables: Names = setting(
        "default", "A list of names (which may include `default`), or `all`. A box writes `all` by default."
    )
    means: tuple[str, ...] = setting(
        (), "Variables also written as their mean over each interval, as `<name>_mean`."
    )
    spin_up: Annotated[float, Unit("s"), Field(ge=0)] = setting(
        "0 s", "A time after the start at which `means.nc` begins a new interval. An experiment sets it."
    )
    ccn: CcnSettings = setting({}, "Cloud condensation nuclei.")
    layers: Literal["all", "surface"] = setting("all", "The layers in the fields.")
    precision: Literal["float32", "float64"] = setting("float32", "Of the fields and the sites.")
    sites: tuple[Site, ...] = setting((), "Places at which everything is written at every step.")
    tracks: tuple[Track, ...] = setting((), "Flights or cruises along which the model is sampled.")

    @model_validator(mode="after")
    def _check_names(self) -> Self:
        names = [site.name for site in self.sites] + [track.name for track in self.tracks]
        if repeated := sorted({name for name in names if names.count(name) > 1}):
            raise InputError(f"sites and tracks need names of their own; repeated: {', '.join(repeated)}.")
        return self


class CheckpointSettings(Settings):
    every: Duration = setting("24 h", "Model time between checkpoints. One is also written at the end.")
    keep: int = setting(2, "How many of the newest checkpoints are kept.", ge=1)
