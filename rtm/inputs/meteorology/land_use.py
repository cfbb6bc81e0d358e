"""Land use as fractions of LAND_USES: from a model's categories, or from a built-in map of the world."""

import math
import re

import numpy as np

from rtm.compute.arrays import Array
from rtm.core.constants import DAY
from rtm.core.errors import InputError
from rtm.core.grid import Grid, Tile
from rtm.core.weather import LAND_USES
from rtm.inputs import coastlines
from rtm.physics.sun import subsolar_point

# A category is one class, or equal parts of several. `ocean` stands for any water; see `with_lakes`.
_CITY = dict.fromkeys([*range(31, 42), *range(51, 62)], "urban")  # the urban canopy models' classes
_USGS = (
    "urban crops crops crops crops+grass crops+mixed_forest grass shrubs shrubs+grass grass+shrubs "
    "deciduous_broadleaf deciduous_needleleaf evergreen_broadleaf evergreen_needleleaf mixed_forest ocean "
    "wetland wetland+mixed_forest desert tundra tundra tundra tundra ice desert desert desert inland_water"
)
_IGBP = (
    "evergreen_needleleaf evergreen_broadleaf deciduous_needleleaf deciduous_broadleaf mixed_forest shrubs "
    "shrubs grass+deciduous_broadleaf grass+shrubs grass wetland crops urban crops+mixed_forest ice desert ocean"
)
_NLCD = (
    "ocean ice grass+urban urban urban urban desert deciduous_broadleaf evergreen_needleleaf mixed_forest "
    "tundra shrubs grass tundra tundra tundra crops+grass crops wetland+mixed_forest wetland"
)
_IFS = (
    "crops grass evergreen_needleleaf deciduous_needleleaf deciduous_broadleaf evergreen_broadleaf grass desert "
    "tundra crops desert+shrubs ice wetland inland_water ocean shrubs shrubs mixed_forest crops+mixed_forest "
    "wetland"
)
TABLES = {
    "USGS": dict(enumerate(_USGS.split(), 1)) | _CITY,
    "MODIS": dict(enumerate(f"{_IGBP} tundra tundra tundra inland_water".split(), 1)) | _CITY,
    "NLCD40": dict(enumerate(_IGBP.split(), 1)) | {19: "ocean"} | dict(enumerate(_NLCD.split(), 21)),
    "IFS": dict(enumerate(_IFS.split(), 1)) | {0: "desert"},
}

CALM_WATER = 2e-4  # m, roughness

# Typical values, rounded: roughness [m], albedo, leaf area in winter and summer, soil moisture over porosity.
_TYPICAL = {
    "evergreen_needleleaf": (0.9, 0.12, 3.5, 4.5, 0.6),
    "evergreen_broadleaf": (1.5, 0.12, 5.0, 5.0, 0.7),
    "deciduous_needleleaf": (0.8, 0.14, 0.5, 3.5, 0.6),
    "deciduous_broadleaf": (0.9, 0.16, 0.5, 5.0, 0.6),
    "mixed_forest": (0.9, 0.14, 2.0, 4.5, 0.6),
    "grass": (0.07, 0.20, 0.7, 2.0, 0.45),
    "crops": (0.1, 0.18, 0.5, 3.0, 0.55),
    "desert": (0.01, 0.32, 0.0, 0.0, 0.08),
    "tundra": (0.03, 0.17, 0.2, 1.0, 0.7),
    "shrubs": (0.1, 0.22, 0.6, 1.2, 0.3),
    "wetland": (0.05, 0.14, 1.0, 3.0, 0.95),
    "ice": (0.001, 0.70, 0.0, 0.0, 1.0),
    "inland_water": (CALM_WATER, 0.08, 0.0, 0.0, 1.0),
    "ocean": (CALM_WATER, 0.08, 0.0, 0.0, 1.0),
    "urban": (1.0, 0.15, 0.3, 1.0, 0.4),
}
_ROUGHNESS, _ALBEDO, _WINTER_LEAVES, _SUMMER_LEAVES, _SOIL_MOISTURE = np.array(
    [_TYPICAL[n] for n in LAND_USES]
).T
_LAKE, _OCEAN = LAND_USES.index("inland_water"), LAND_USES.index("ocean")
_SNOW_ALBEDO = 0.6
_SEASON_LAG = 30 * DAY  # by which warmth and leaves follow the sun
_SAMPLES = (np.arange(4) + 0.5) / 4

# Of the 19 soil types of WRF and MCIP (Noah's SOILPARM.TBL); the first entry is for an unknown type.
SOIL_POROSITY = np.array(
    [0.44, 0.339, 0.421, 0.434, 0.476, 0.476, 0.439, 0.404, 0.464, 0.465, 0.406, 0.468, 0.468, 0.439, 1.0]
    + [0.2, 0.421, 0.468, 0.2, 0.339]
)


def over_porosity(water: Array, soil_type: Array | int = 0, porosity: Array = SOIL_POROSITY) -> Array:
    known = np.where(np.round(soil_type) < len(porosity), np.round(soil_type), 0).astype(int)
    return np.minimum(water / porosity[known], 1)


def table_named(description: str, where: str) -> str:
    """The key in TABLES of a classification as a file names it."""
    for table, pattern in (("NLCD40", "NLCD40"), ("USGS", "USGS"), ("MODIS", "(?<!NLCD.)MODIS")):
        if re.search(pattern, description.upper()):
            return table
    raise InputError(f"{where} names the land-use table '{description}'; rtm knows USGS, MODIS and NLCD40.")


def from_shares(shares: dict[int, Array], table: str, where: str) -> Array:
    """From each category's share of the cells."""
    unknown = [
        category for category, share in shares.items() if category not in TABLES[table] and share.any()
    ]
    if unknown:
        raise InputError(f"{where} has the land-use categories {unknown}, which {table} does not define.")
    fractions = np.zeros((*next(iter(shares.values())).shape, len(LAND_USES)))
    for category in sorted(shares.keys() & TABLES[table].keys()):
        classes = TABLES[table][category].split("+")
        for name in classes:
            fractions[..., LAND_USES.index(name)] += shares[category] / len(classes)
    total = fractions.sum(axis=-1, keepdims=True)
    if total.min() < 0.5:
        raise InputError(f"{where}: the land-use fractions of a cell add up to {total.min():.2g}, not 1.")
    return fractions / total


def from_categories(categories: Array, table: str, where: str) -> Array:
    categories = np.round(categories)
    return from_shares(
        {int(value): 1.0 * (categories == value) for value in np.unique(categories)}, table, where
    )


def _samples(grid: Grid, tile: Tile, offsets: Array = _SAMPLES) -> tuple[Array, Array]:
    """Points in each cell, [y, x, point]."""
    rows = np.arange(tile.y0, tile.y1)[:, None, None] + np.repeat(offsets, len(offsets))
    return grid.points(rows, np.arange(tile.x0, tile.x1)[:, None] + np.tile(offsets, len(offsets)))


def with_lakes(fractions: Array, grid: Grid, tile: Tile) -> Array:
    """Most tables have one category for water. It is fresh where the coastline has no sea in or near the cell."""
    lon, lat = _samples(grid, tile, np.array([0, 0.5, 1]))
    nearby = [
        coastlines.is_ocean(lon + east, lat + north) for east in (-0.08, 0.08) for north in (-0.08, 0.08)
    ]
    inland = ~np.any(nearby, axis=(0, 3))
    fractions = fractions.copy()
    fractions[inland, _LAKE] += fractions[inland, _OCEAN]
    fractions[inland, _OCEAN] = 0
    return fractions


def world_map(grid: Grid, tile: Tile, land: Array | None = None) -> Array:
    """A rough map: real coasts, and vegetation judged from latitude and the ground's colour seen from space.

    `land` replaces the coastline's share of land in each cell.
    """
    lon, lat = _samples(grid, tile)
    if land is not None:
        return with_lakes(with_water(_vegetation(lon, lat), land, 1 - land), grid, tile)
    land, ocean = coastlines.is_land(lon, lat).mean(axis=-1), coastlines.is_ocean(lon, lat).mean(axis=-1)
    return with_water(_vegetation(lon, lat), land, ocean)


def with_water(vegetation: Array, land: Array, ocean: Array) -> Array:
    fractions = vegetation * land[..., None]
    fractions[..., _OCEAN] += ocean
    fractions[..., _LAKE] += np.maximum(1 - land - ocean, 0)
    return fractions


def _vegetation(lon: Array, lat: Array) -> Array:
    red, green, blue = np.moveaxis(255 * coastlines.ground_colour(lon, lat), -1, 0)
    white = (blue > 0.85 * red) & (red > 110)
    seen = white | (blue < 0.85 * green)  # the rest are pixels of water
    east, polar = (lon + 180) % 360 - 180, np.abs(lat)
    greenland = (lat > 59.5) & (east > -58) & (east < -22)
    ice = white & (greenland | (lat < -60) | (lat > 75))
    tundra = np.where(white, 1.0 * ~ice, np.clip((polar - 66) / 5, 0, 1))
    rest = 1 - ice - tundra
    forest, desert = np.clip((68 - red) / 42, 0, 1), np.clip((red - 120) / 35, 0, 1)
    dry = np.clip((red - 70) / 50, 0, 1) * (1 - desert)
    farmed = np.maximum(1 - forest - desert - dry, 0)
    tropical, boreal = np.clip((30 - polar) / 10, 0, 1), np.clip((lat - 46) / 14, 0, 1)
    larch = np.clip((east - 95) / 15, 0, 1) * (east < 165)
    temperate = forest * (1 - tropical - boreal)
    shares = {
        "evergreen_needleleaf": forest * boreal * (1 - larch),
        "deciduous_needleleaf": forest * boreal * larch,
        "evergreen_broadleaf": forest * tropical,
        "deciduous_broadleaf": 0.5 * temperate,
        "mixed_forest": 0.5 * temperate,
        "crops": 0.7 * farmed * (1 - 0.6 * tropical) + 0.1 * dry,
        "grass": farmed * (0.27 + 0.42 * tropical) + 0.4 * dry,
        "urban": 0.03 * farmed,
        "shrubs": 0.5 * dry,
        "desert": desert,
    }
    shares = {name: share * rest for name, share in shares.items()} | {"ice": 1.0 * ice, "tundra": tundra}
    fractions = np.zeros((*lon.shape[:2], len(LAND_USES)))
    for name, share in shares.items():
        fractions[..., LAND_USES.index(name)] = (share * seen).sum(axis=-1)
    unseen = ~seen.any(axis=-1)  # a shore or an island that the picture does not resolve
    fractions[unseen, LAND_USES.index("grass")] = polar[unseen, 0] <= 66
    fractions[unseen, LAND_USES.index("tundra")] = polar[unseen, 0] > 66
    return fractions / fractions.sum(axis=-1, keepdims=True)


def share_of(fractions: Array, *names: str) -> Array:
    return sum((fractions[..., LAND_USES.index(name)] for name in names), np.zeros(fractions.shape[:2]))


def northern_summer(time: float) -> float:
    """From -1 in late January to 1 in late July."""
    return subsolar_point(time - _SEASON_LAG)[1] / math.radians(23.44)


def _mean(fractions: Array, values: Array) -> Array:
    return (fractions * values).sum(axis=-1)


def typical_roughness(fractions: Array) -> Array:
    return np.exp(_mean(fractions, np.log(_ROUGHNESS)))


def typical_albedo(fractions: Array, snow_cover: Array) -> Array:
    bare = _mean(fractions, _ALBEDO)
    return bare + snow_cover * np.maximum(_SNOW_ALBEDO - bare, 0)


def typical_leaf_area(fractions: Array, lat: Array, time: float) -> Array:
    """Leaves follow the seasons outside the tropics."""
    season = np.clip(0.55 + 0.9 * northern_summer(time) * np.sign(lat), 0, 1)
    green = 0.7 + (season - 0.7) * np.clip((np.abs(lat) - 15) / 20, 0, 1)
    return (1 - green) * _mean(fractions, _WINTER_LEAVES) + green * _mean(fractions, _SUMMER_LEAVES)


def typical_soil_moisture(fractions: Array) -> Array:
    """Of the land in a cell."""
    land = fractions * ~np.isin(np.arange(len(LAND_USES)), (_LAKE, _OCEAN))
    return (_mean(land, _SOIL_MOISTURE) + 1e-9) / (land.sum(axis=-1) + 1e-9)
