"""Builds the sources that the weather drives, with the maps that they need."""

from collections.abc import Callable

import numpy as np

from rtm.compute.arrays import Array
from rtm.config.emissions import ONLINE_SCHEMES, MapSettings, SourceSettings
from rtm.core.errors import InputError
from rtm.core.weather import LAND_USES
from rtm.inputs.emissions.maps import Map
from rtm.inputs.emissions.pollutants import family_of
from rtm.inputs.emissions.speciation import Speciator
from rtm.processes.setup import Setup
from rtm.processes.surface.biogenic import POLLUTANTS, Biogenic
from rtm.processes.surface.dust import Dust
from rtm.processes.surface.emissions_streams import Source, Stream
from rtm.processes.surface.sea_salt import SeaSalt

DESERT_ERODIBILITY = 0.05
_MOST_CHLOROPHYLL = 1e-3  # kg m-3; the densest blooms hold a tenth of this


def online_source(setup: Setup, settings: SourceSettings, key: str) -> Source:
    assert settings.online
    scheme = settings.scheme or ONLINE_SCHEMES[settings.online][0]
    if settings.online == "biogenic":
        speciator = Speciator(setup, settings, key)
        streams = []
        for row, pollutant in enumerate(POLLUTANTS[scheme]):
            try:
                if not (name := speciator.pollutants.known(pollutant)):
                    raise InputError("is not in the speciation.")
                recipe = speciator.recipe(name, "vegetation", "mol")
            except InputError as error:
                raise InputError(f"{key}: biogenic {pollutant} {error}") from None
            streams.append(
                Stream(name, "vegetation", recipe.products, recipe.reported, row, family=family_of(name))
            )
        speciator.report()
        return Biogenic(setup, settings.name, scheme, streams)

    given = settings.chlorophyll if settings.online == "sea-salt" else settings.erodibility
    field: Callable[[float], Array] | None = None
    if isinstance(given, MapSettings):
        wanted = (
            ("chlorophyll", "kg m-3", _MOST_CHLOROPHYLL)
            if settings.online == "sea-salt"
            else ("erodibility", "1", 1)
        )
        field = Map(setup, settings, given, f"{key}.{wanted[0]}", *wanted[1:])
    elif settings.year or settings.cycle or settings.period:
        raise InputError(f"{key}: `year`, `cycle` and `period` apply to a map, and this source has none.")
    source: SeaSalt | Dust
    if settings.online == "sea-salt":
        if isinstance(given, float):
            field = _steady(np.full(setup.tile.shape, given))
        source = SeaSalt(setup, settings.name, scheme, field)
    else:
        if given is None:
            setup.notes.warn(
                f"{key}: with no `erodibility`, {DESERT_ERODIBILITY:.0%} of desert land is taken to erode."
            )
        share = given if isinstance(given, float) else DESERT_ERODIBILITY
        desert = _steady(share * setup.surface.land_use[..., LAND_USES.index("desert")])
        source = Dust(setup, settings.name, settings.coefficient, field or desert)
    source.files = field.files if isinstance(field, Map) else []
    return source


def _steady(values: Array) -> Callable[[float], Array]:
    return lambda time: values
