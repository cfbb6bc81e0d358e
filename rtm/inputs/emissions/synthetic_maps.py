"""Synthetic maps of people, farmland, vegetation, sea lanes, power plants and fires, for any domain.

They rest on real coastlines and large cities; all else is invented. Chance comes from a hash of the
position, so that every grid, rank and run sees the same world.
"""

import csv
from functools import cache, cached_property
from itertools import pairwise

import numpy as np

from rtm.compute.arrays import Array
from rtm.config.yaml_files import read_yaml
from rtm.core.constants import EARTH_RADIUS
from rtm.core.grid import Grid
from rtm.core.shipped import shipped_folder
from rtm.inputs.coastlines import ground_colour, is_land, is_ocean
from rtm.inputs.emissions.points import cells_of_points

_GEOGRAPHY = "emissions/synthetic/geography"
_DEGREE = np.radians(EARTH_RADIUS)  # m
_HINTERLAND = 200e3  # m, the reach of the countryside that a city stands for
_RURAL_PER_URBAN = 2.0
_LEAST_DENSITY = 1.5e-6  # people m-2 on green land far from any city
_LANE_WIDTH = 30e3  # m, one standard deviation


@cache
def _cities() -> Array:
    """[city, (lon, lat, people)]"""
    text = (shipped_folder(_GEOGRAPHY) / "cities.csv").read_text(encoding="utf-8")
    rows = list(csv.reader(line for line in text.splitlines() if not line.startswith("#")))
    return np.array([row[1:] for row in rows[1:]], float) * [1, 1, 1e6]


def _chance(lon: Array, lat: Array, size: float, salt: int) -> Array:
    """Uniform in (0, 1), and constant within boxes of `size` degrees (the SplitMix64 hash)."""
    box = np.floor(lon % 360 / size) * 4096 + np.floor((lat + 90) / size)
    bits = (box.astype(np.uint64) * np.uint64(64) + np.uint64(salt + 1)) * np.uint64(0x9E3779B97F4A7C15)
    for shift, multiplier in ((30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB)):
        bits = (bits ^ (bits >> np.uint64(shift))) * np.uint64(multiplier)
    return ((bits >> np.uint64(11)).astype(float) + 0.5) / 2.0**53


def _uneven(chance: Array) -> Array:
    """A factor with a mean of 1 and a long tail: a few places hold much of the whole."""
    return np.log(chance) ** 2 / 2


def _in_space(lon: Array | float, lat: Array | float) -> Array:
    """Cartesian coordinates [m] along the first axis."""
    lon, lat = np.radians(lon), np.radians(lat)
    return EARTH_RADIUS * np.array([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])


def _distance(places: Array, lon: float, lat: float) -> Array:
    """From places `_in_space`, the chord [m], which is the distance wherever that matters here."""
    return np.sqrt(sum((axis - other) ** 2 for axis, other in zip(places, _in_space(lon, lat), strict=True)))


def _green(lon: Array, lat: Array) -> Array:
    """1 for vegetated ground and 0 for desert and ice, which are bright in red."""
    return np.clip((0.55 - ground_colour(lon, lat)[..., 0]) / 0.35, 0, 1) * np.clip(
        (74 - np.abs(lat)) / 10, 0, 1
    )


def _cloud(lon: Array | float, lat: Array | float, width: float, count: int) -> tuple[Array, Array]:
    """Points spread evenly through a Gaussian of this width [m]; the golden angle avoids rows."""
    index = np.arange(count)
    radius = width / _DEGREE * np.sqrt(-2 * np.log((index * 0.7548776662466927 + 0.5) % 1))
    angle = 2 * np.pi * index * 0.5698402909980532
    return lon + radius * np.cos(angle) / np.cos(np.radians(lat)), lat + radius * np.sin(angle)


class SyntheticMaps:
    """Maps are [y, x] on the whole grid: people, or m2 of full activity."""

    def __init__(self, grid: Grid) -> None:
        self._grid = grid
        self._spacing = float(np.sqrt(np.median(grid.area)))
        lon, lat = grid.lonlat
        stride = max(1, int(100e3 / self._spacing))
        self._sample = _in_space(lon[::stride, ::stride], lat[::stride, ::stride])
        self._near = [city for city in _cities() if self._reaches(city[0], city[1], 5 * _HINTERLAND)]
        rows, columns = np.indices(lon.shape)
        offsets = [(y, x) for y in (1 / 6, 0.5, 5 / 6) for x in (1 / 6, 0.5, 5 / 6)]
        self._lon, self._lat = np.array([grid.points(rows + y, columns + x) for y, x in offsets]).swapaxes(
            0, 1
        )
        self._land = is_land(self._lon, self._lat)

    def _reaches(self, lon: float, lat: float, distance: float) -> bool:
        return bool(_distance(self._sample, lon, lat).min() < distance + 150e3 + self._spacing)

    def _over_land(self, density: Array) -> Array:
        return self._grid.area * (self._land * density).mean(axis=0)

    def _scattered(self, lon: Array, lat: Array, each: float) -> Array:
        grid = self._grid
        cells = cells_of_points(lon, lat, grid, grid.whole)
        return each * np.bincount(cells[cells >= 0], minlength=grid.nx * grid.ny).reshape(grid.ny, grid.nx)

    def _hinterland(self, lon: Array, lat: Array) -> Array:
        """People m-2 outside the cities, were there no sea or desert."""
        density, places = np.zeros(lon.shape), _in_space(lon, lat)
        for city_lon, city_lat, people in self._near:
            bell = np.exp(-0.5 * (_distance(places, city_lon, city_lat) / _HINTERLAND) ** 2)
            density += _RURAL_PER_URBAN * people * bell / (2 * np.pi * _HINTERLAND**2)
        return density

    @cached_property
    def _rural_density(self) -> Array:
        return self._hinterland(*self._grid.lonlat)

    @cached_property
    def vegetation(self) -> Array:
        return self._over_land(_green(self._lon, self._lat))

    @cached_property
    def cities(self) -> Array:
        people = np.zeros(self._grid.area.shape)
        for lon, lat, count in self._near:
            width = 4e3 + 4e3 * np.sqrt(count / 1e6)
            if self._reaches(lon, lat, 4 * width):
                homes = _cloud(lon, lat, width, int(np.clip(300 * (width / self._spacing) ** 2, 500, 2e5)))
                ashore = is_land(*homes)
                people += self._scattered(homes[0][ashore], homes[1][ashore], count / max(ashore.sum(), 1))
        return people

    @cached_property
    def _countryside(self) -> Array:
        towns = 0.5 + 0.5 * _uneven(_chance(self._lon, self._lat, 0.2, 0))
        green = _green(self._lon, self._lat)
        return self._over_land(towns * ((0.3 + 0.7 * green) * self._rural_density + green * _LEAST_DENSITY))

    @property
    def people(self) -> Array:
        return self.cities + self._countryside

    @property
    def farmland(self) -> Array:
        herds = 0.6 + 0.8 * _chance(self._lon, self._lat, 0.5, 1)
        intensity = 0.03 + 2 * self._rural_density / (self._rural_density + 300e-6)
        return self._over_land(_green(self._lon, self._lat) * herds * intensity)

    @property
    def sea_lanes(self) -> Array:
        """A lane of traffic 1 counts as a strip 100 km wide; coastal traffic follows the people ashore."""
        sea = is_ocean(self._lon, self._lat).mean(axis=0) * np.clip(
            (78 - np.abs(self._grid.lonlat[1])) / 10, 0, 1
        )
        area = self._grid.area * sea * (0.003 + 0.1 * self._rural_density / (self._rural_density + 200e-6))
        for lane in read_yaml(shipped_folder(_GEOGRAPHY) / "sea-lanes.yaml").values():
            for (lon_a, lat_a), (lon_b, lat_b) in pairwise(lane["through"]):
                length = float(_distance(_in_space(lon_a, lat_a), lon_b, lat_b))
                if self._reaches((lon_a + lon_b) / 2, (lat_a + lat_b) / 2, 0.6 * length):
                    count = int(np.clip(200 * length * _LANE_WIDTH / self._spacing**2, 200, 1e6))
                    along = (np.arange(count) + 0.5) / count
                    ships = _cloud(
                        lon_a + along * (lon_b - lon_a), lat_a + along * (lat_b - lat_a), _LANE_WIDTH, count
                    )
                    afloat = is_ocean(*ships)
                    area += self._scattered(
                        ships[0][afloat], ships[1][afloat], lane["traffic"] * length * 100e3 / count
                    )
        return area

    def _places(self, size: float, salt: int) -> tuple[Array, Array, Array]:
        """One place in each box of `size` degrees that is on land and in the domain, with the box's area."""
        lon, lat = (part.ravel() for part in np.meshgrid(np.arange(0, 360, size), np.arange(-60, 75, size)))
        centre = lon + size / 2, lat + size / 2
        lon, lat = lon + size * _chance(*centre, size, salt), lat + size * _chance(*centre, size, salt + 1)
        kept = is_land(lon, lat) & (cells_of_points(lon, lat, self._grid, self._grid.whole) >= 0)
        return lon[kept], lat[kept], (size * _DEGREE) ** 2 * np.cos(np.radians(lat[kept]))

    def power_plants(self) -> tuple[Array, Array, Array, dict[str, Array]]:
        """Longitude, latitude, people served, and stacks that grow with the plant."""
        lon, lat, area = self._places(1.0, 2)
        density = (1 + 1 / _RURAL_PER_URBAN) * self._hinterland(lon, lat) + _green(lon, lat) * _LEAST_DENSITY
        served = area * density * _uneven(_chance(lon, lat, 1.0, 4))
        size = np.clip(served / 3e6, 0.01, 3) ** 0.25
        steady = np.ones(len(lon))
        return (
            lon,
            lat,
            served,
            {
                "height": 200 * size,
                "diameter": 7 * size**2,
                "velocity": 20 * steady,
                "temperature": 400 * steady,
            },
        )

    def fires(self) -> tuple[Array, Array, Array, dict[str, Array]]:
        """Longitude, latitude, the vegetated area that each stands for, and injection heights."""
        lon, lat, area = self._places(1.0, 5)
        strength = _uneven(_chance(lon, lat, 1.0, 7))
        season = _uneven(_chance(lon, lat, 8.0, 8))  # fires cluster where it is dry
        return (
            lon,
            lat,
            area * _green(lon, lat) * strength * season,
            {"top": 600 + 900 * np.minimum(strength, 8) ** 0.5},
        )
