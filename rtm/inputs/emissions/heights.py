"""Where in the column an inventory emits: by sector, by the file's layers, or by each point's plume."""

from typing import Protocol

import numpy as np

from rtm.compute.arrays import Array
from rtm.config.emission_tables import Heights
from rtm.config.emissions import MapSettings, SourceSettings
from rtm.core.constants import AIR_HEAT_CAPACITY, DRY_AIR_GAS_CONSTANT, GRAVITY
from rtm.core.errors import InputError
from rtm.core.weather import Weather
from rtm.inputs.emissions.maps import Map
from rtm.inputs.emissions.sectors import ALL, flight_heights, row_for
from rtm.inputs.emissions.variables import Levels
from rtm.physics.plume_rise import rise_briggs_1984
from rtm.processes.setup import Setup
from rtm.processes.surface.emissions_streams import GROUND, Sites

_SAME_EDGE = 0.15  # of a file's layer; hybrid levels and moist air shift the same edge by less


class Vertical(Protocol):
    def placement(self, sector: str, pollutant: str, level: int) -> int:
        """Which set of bands a stream uses."""

    def __call__(self, weather: Weather) -> tuple[Array, Array]:
        """`tops` and `bands` of a Release."""


def _flat(field: Array) -> Array:
    return field.reshape(-1, field.shape[-1])


def sector_bands(heights: Heights | None, sector: str, pollutant: str = "") -> Array:
    """[band, (bottom, top, share)]"""
    if heights is None:
        return GROUND[0, 0]
    if (aloft := flight_heights(sector)) and row_for(heights.sectors, sector, pollutant, like=False) is None:
        return np.array([(*aloft, 1.0), *[(0.0, 0.0, 0.0)] * (len(heights.tops) - 1)])
    shares = row_for(heights.sectors, sector, pollutant)
    if shares is None:
        fix = "Say which sector it is with `sector`" if sector == ALL else "Rename it with `sectors`"
        raise InputError(
            f"is of the sector '{sector}', which `heights` lacks. {fix}, or add a `default` row."
        )
    return np.column_stack([(0, *heights.tops[:-1]), heights.tops, np.array(shares) / sum(shares)])


class BySector:
    def __init__(self, heights: Heights | None) -> None:
        self._heights = heights
        self._bands: dict[bytes, Array] = {}

    def placement(self, sector: str, pollutant: str, level: int) -> int:
        bands = sector_bands(self._heights, sector, pollutant)
        self._bands.setdefault(bands.tobytes(), bands)
        return list(self._bands).index(bands.tobytes())

    def __call__(self, weather: Weather) -> tuple[Array, Array]:
        return _flat(weather.layer_top), np.array([list(self._bands.values())]) if self._bands else GROUND


class ByLevel:
    def __init__(self, setup: Setup, settings: SourceSettings, levels: Levels, key: str) -> None:
        count = len(levels.edges) - 1
        if settings.heights:
            raise InputError(
                f"{key}.heights: does not serve files that have their own {count} layers. Give those a source "
                "without it."
            )
        if isinstance(settings.levels, tuple):
            if len(settings.levels) != count or list(settings.levels) != sorted(set(settings.levels)):
                raise InputError(f"{key}.levels: needs {count} rising tops, one for each layer of the files.")
            levels = Levels("height", (0.0, *settings.levels))
        elif settings.levels == "model":
            levels = Levels("unknown", tuple(range(count + 1)))
        elif levels.kind == "unknown":
            raise InputError(
                f"{key}: the files have {count} layers and do not say how high they are. Add `levels: model` if "
                "they are this run's own layers, or else list their tops, as in `levels: [50 m, 150 m]`."
            )
        self._levels, self._surface = levels, setup.surface
        self._edges = np.array(levels.edges, float)
        self._bands = np.column_stack([self._edges[:-1], self._edges[1:], np.ones(count)])[None, :, None]

    def placement(self, sector: str, pollutant: str, level: int) -> int:
        return level

    def __call__(self, weather: Weather) -> tuple[Array, Array]:
        tops = weather.layer_top
        if self._levels.kind == "altitude":  # what lies underground goes to the lowest layer
            tops = tops + np.maximum(self._surface.terrain, 0.0)[..., None]
        elif self._levels.kind == "unknown":
            tops = np.zeros(tops.shape) + np.arange(1, tops.shape[2] + 1)
        elif self._levels.kind == "sigma":
            tops = self._sigma_tops(weather)
        return _flat(tops), self._bands

    def _sigma_tops(self, weather: Weather) -> Array:
        """1 - sigma. An edge that is all but one of the file's is taken to be that one."""
        weight = GRAVITY * np.cumsum(weather.air_mass, axis=2) / self._surface.area[..., None]
        tops = weight / (weather.pressure[..., :1] + weight[..., :1] / 2 - self._levels.top_pressure)
        position = np.interp(tops, self._edges, np.arange(len(self._edges)), right=np.nan)
        nearest = np.nan_to_num(np.round(position)).astype(int)
        return np.where((np.abs(position - nearest) < _SAME_EDGE) & (nearest > 0), self._edges[nearest], tops)


class ByMap:
    """Each column's fires fill the mean heights of the plumes in it, or else the ground layer."""

    def __init__(self, setup: Setup, settings: SourceSettings, key: str) -> None:
        plume = settings.plume
        assert plume
        self._datum = setup.surface.terrain * (plume.above == "sea")
        self._maps = [
            Map(
                setup,
                settings,
                MapSettings.model_construct(files=plume.files or settings.files, variable=name),
                f"{key}.plume",
                "m",
                5e4,
                True,
            )
            for name in (plume.top, plume.bottom)
            if name
        ]

    def placement(self, sector: str, pollutant: str, level: int) -> int:
        return 0

    def __call__(self, weather: Weather) -> tuple[Array, Array]:
        top, *rest = (np.maximum(heights(weather.time) - self._datum, 0.0).ravel() for heights in self._maps)
        bottom = np.minimum(rest[0] if rest else 0.0, top)
        return _flat(weather.layer_top), np.column_stack([bottom, top, np.ones(len(top))])[:, None, None]


class ByPoint:
    """A stack's plume rises, a fire fills its injection heights, and any other point follows its sector."""

    def __init__(
        self, sites: Sites, properties: dict[str, Array], sectors: dict[int, str], heights: Heights | None
    ) -> None:
        """`sectors` are those of the groups of sites that are in use."""
        assert sites.group is not None
        absent = np.full(len(sites.y), np.nan)
        height, top = properties.get("height", absent), properties.get("top", absent)
        self._sites, self._properties = sites, properties
        self._rising = np.flatnonzero(np.isfinite(properties.get("diameter", absent)))
        self._bands = np.zeros((len(sites.y), 1, len(heights.tops) if heights else 1, 3))
        own = np.isfinite(height) | np.isfinite(top)
        bottom = np.where(np.isfinite(height), height, np.nan_to_num(properties.get("bottom", absent)))
        self._bands[own, 0, 0] = np.column_stack([bottom, np.fmax(height, top), np.ones(len(own))])[own]
        for group in sectors.keys() & set(sites.group[~own].tolist()):
            self._bands[~own & (sites.group == group), 0] = sector_bands(heights, sectors[group])

    def placement(self, sector: str, pollutant: str, level: int) -> int:
        return 0

    def __call__(self, weather: Weather) -> tuple[Array, Array]:
        if len(self._rising):
            stack = {key: values[self._rising] for key, values in self._properties.items()}
            rise = plume_rise(weather, self._sites.y[self._rising], self._sites.x[self._rising], stack)
            self._bands[self._rising, 0, 0, :2] = stack["height"][:, None] + rise[:, None] * [0.5, 1.5]
        return weather.layer_top[self._sites.y, self._sites.x], self._bands


def plume_rise(weather: Weather, y: Array, x: Array, stack: dict[str, Array]) -> Array:
    """With the air interpolated to the top of each stack, between the two nearest layer centres."""
    tops, temperature = weather.layer_top[y, x], weather.temperature[y, x]
    centres = tops - np.diff(tops, axis=1, prepend=0) / 2
    point, layers = np.arange(len(y)), tops.shape[1]
    upper = np.clip((centres < stack["height"][:, None]).sum(axis=1), min(1, layers - 1), layers - 1)
    lower = np.maximum(upper - 1, 0)
    depth = np.maximum(centres[point, upper] - centres[point, lower], 1e-3)
    weight = np.clip((stack["height"] - centres[point, lower]) / depth, 0, 1)

    def at_stack(field: Array) -> Array:
        return field[point, lower] * (1 - weight) + field[point, upper] * weight

    theta = temperature * (1e5 / weather.pressure[y, x]) ** (DRY_AIR_GAS_CONSTANT / AIR_HEAT_CAPACITY)
    return rise_briggs_1984(
        height=stack["height"],
        diameter=stack["diameter"],
        velocity=stack["velocity"],
        exhaust=stack["temperature"],
        air=at_stack(temperature),
        wind=at_stack(np.hypot(weather.wind_x[y, x], weather.wind_y[y, x])),
        gradient=(theta[point, upper] - theta[point, lower]) / depth,
        friction_velocity=weather.friction_velocity[y, x],
        heat_flux=weather.heat_flux[y, x] / (weather.density[y, x, 0] * AIR_HEAT_CAPACITY),
        mixing_height=weather.boundary_layer_height[y, x],
    )
