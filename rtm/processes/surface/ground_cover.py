"""The state of the ground for dry deposition: which of Wesely's classes, in which season, and how wet."""

import numpy as np

from rtm.compute.arrays import Array
from rtm.compute.jit import inline
from rtm.core.clock import to_datetime
from rtm.core.constants import AIR_MOLAR_MASS, HOUR, WATER_MOLAR_MASS
from rtm.core.weather import LAND_USES
from rtm.physics import wesely_1989 as wesely
from rtm.physics.air import saturation_vapour_pressure
from rtm.physics.wesely_1989 import DEW, DRY, RAIN

_WESELY_CLASSES = {
    "evergreen_needleleaf": wesely.CONIFEROUS,
    "evergreen_broadleaf": wesely.DECIDUOUS,
    "deciduous_needleleaf": wesely.DECIDUOUS,
    "deciduous_broadleaf": wesely.DECIDUOUS,
    "mixed_forest": wesely.MIXED,
    "grass": wesely.RANGE,
    "crops": wesely.CROPS,
    "desert": wesely.BARREN,
    "tundra": wesely.SHRUBS,
    "shrubs": wesely.SHRUBS,
    "wetland": wesely.WETLAND,
    "ice": wesely.BARREN,
    "inland_water": wesely.WATER,
    "ocean": wesely.WATER,
    "urban": wesely.URBAN,
}
ICE, INLAND_WATER, OCEAN = map(LAND_USES.index, ("ice", "inland_water", "ocean"))

# Seasons without snow, from January to December in the north, for each band of latitude.
_BAND_EDGES = (23.5, 35.0, 55.0)  # degrees from the equator
_LETTERS = {"M": wesely.MIDSUMMER, "A": wesely.AUTUMN, "L": wesely.LATE_AUTUMN, "S": wesely.SPRING}
_CALENDAR = np.array(
    [
        [_LETTERS[month] for month in year]
        for year in ("MMMMMMMMMMMM", "LSSMMMMMMAAL", "LLSSMMMMAALL", "LLLLSMMMALLL")
    ]
)

_WETTING_RAIN = 0.1 / HOUR  # kg m-2 s-1
_DEW_HUMIDITY = 0.95  # of saturation at the skin temperature
_SEA_ICE_TEMPERATURE = 271.0  # K


def seasons(time: float, lat: Array) -> Array:
    """Wesely's season at each latitude, leaving snow aside."""
    month = (to_datetime(time).month - 1 + 6 * (lat < 0)) % 12
    return _CALENDAR[np.searchsorted(_BAND_EDGES, np.abs(lat)), month]


def wesely_category(season: int, land_use: int) -> tuple[int, int]:
    """The season and the class of Wesely's table that stand for one of LAND_USES."""
    name = LAND_USES[land_use]
    if name == "ice":
        season = wesely.SNOW
    elif name == "evergreen_broadleaf" and season != wesely.SNOW:
        season = wesely.MIDSUMMER
    return season, _WESELY_CLASSES[name]


@inline
def wetness(rain: float, vapour: float, pressure: float, skin_temperature: float) -> int:
    """DRY, DEW or RAIN, from the rain [kg m-2 s-1] and the lowest layer's vapour [kg kg-1]."""
    if rain > _WETTING_RAIN:
        return RAIN
    vapour_pressure = pressure * vapour / (WATER_MOLAR_MASS / AIR_MOLAR_MASS + vapour)
    return DEW if vapour_pressure > _DEW_HUMIDITY * saturation_vapour_pressure(skin_temperature) else DRY


@inline
def is_water(land_use: int) -> bool:
    return land_use in (INLAND_WATER, OCEAN)


@inline
def is_frozen(skin_temperature: float) -> bool:
    """Whether a lake or the sea is under ice."""
    return skin_temperature < _SEA_ICE_TEMPERATURE
