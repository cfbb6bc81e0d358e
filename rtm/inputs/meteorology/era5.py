"""ECMWF's ERA5 reanalysis on pressure levels and single levels."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from rtm.compute.arrays import Array
from rtm.config.meteorology import MeteorologySettings
from rtm.core.constants import FREEZING_POINT, GRAVITY, HOUR, STANDARD_PRESSURE
from rtm.core.errors import InputError, Problems
from rtm.core.grid import Grid, Tile
from rtm.core.notes import Notes
from rtm.inputs.meteorology import balance, era5_files, land_use
from rtm.inputs.meteorology.archive import Place
from rtm.inputs.meteorology.era5_variables import OTHER_NAMES, RECIPES, SUMS, VARIABLES
from rtm.inputs.meteorology.estimates import clear_sky
from rtm.inputs.meteorology.file_source import FileSource
from rtm.inputs.meteorology.pressure_levels import Columns, above_ground, sigma_edges
from rtm.inputs.meteorology.source import Record, crop, mass_fluxes, on_faces
from rtm.inputs.meteorology.synthetic import DEFAULT_TOPS
from rtm.inputs.meteorology.unread import other_model
from rtm.inputs.netcdf import attribute
from rtm.physics import moist_air
from rtm.physics.air import saturation_vapour_pressure
from rtm.physics.sun import cos_zenith, sun_distance

_TOPS = (*DEFAULT_TOPS, 7300, 8800, 10500, 12500, 15000)  # m
_QUIET_LID = 15e3  # Pa; above this level little air moves up or down
_LEAST_DEPTH = 5e3  # Pa, between the ground and the highest level
_WIDEST_STEP = 11e3  # Pa, between the levels of the lower troposphere
_ENSEMBLE_PERIOD = 3 * HOUR
_BRIGHTEST = 0.92 * 1361  # W m-2 under an overhead sun: no sky passes more of the solar constant
_ON_LEVELS = ("wind_x", "wind_y", "temperature", "vapour", "cloud_water", "cloud_ice", "cloud_fraction")


def _brightest_sky(time: float, lon: Array, lat: Array) -> Array:
    return _BRIGHTEST * np.maximum(cos_zenith(time, lon, lat), 0) / sun_distance(time) ** 2


class Era5(FileSource):
    format = "ERA5"
    variables = VARIABLES
    recipes = RECIPES

    def __init__(self, notes: Notes) -> None:
        super().__init__(notes)
        self._levels = np.zeros(0)  # Pa, from the ground up
        self._origin = 0, 0  # of `grid` in the stored one
        self._period = HOUR  # that the sums cover

    @classmethod
    def recognises(cls, dataset: Any) -> bool:
        if other_model(dataset):
            return False
        fields = era5_files.fields_of(dataset)
        known = VARIABLES.keys() | OTHER_NAMES | ({"o3"} if "u" in fields else set())
        foreign = [field for name, field in fields.items() if name not in known]
        units = [str(attribute(field, "units", "")).replace("*", "") for field in foreign]
        if any(unit.startswith(("kg kg-1", "kg/kg", "mol", "ppb", "kg m-2 s-1")) for unit in units):
            return False  # composition or emissions, as from CAMS
        from_grib = "GRIB_centre" in dataset.ncattrs() or "grib_to_netcdf" in str(
            attribute(dataset, "history")
        )
        return len(foreign) < len(fields) or (from_grib and bool(fields))

    @classmethod
    def outline(cls, dataset: Any) -> tuple[dict[str, Any], list[float]]:
        levels = era5_files.axis(dataset, "level")
        depth = {"nz": len(dataset.dimensions[levels]) if levels else 0}
        if era5_files.axis(dataset, "x") != "x":
            return era5_files.era5_grid(dataset).summary() | depth, era5_files.era5_times(dataset)
        x, y = (era5_files.coordinate(dataset, which) for which in "xy")
        mappings = [attribute(variable, "grid_mapping_name") for variable in dataset.variables.values()]
        grid = {"projection": next(filter(None, mappings), "unknown"), "nx": len(x), "ny": len(y)}
        steps = {
            name: float(np.ptp(values)) / max(len(values) - 1, 1) for name, values in (("dx", x), ("dy", y))
        }
        return grid | steps | {"unit": attribute(dataset["x"], "units")} | depth, era5_files.era5_times(
            dataset
        )

    def scan(self, dataset: Any, path: Path) -> None:
        fields = {name: field for name, field in era5_files.fields_of(dataset).items() if name in VARIABLES}
        if not fields:
            return self.pass_over(path)
        self.grid = self._stored = self.agree_on("grid", era5_files.era5_grid(dataset), path)
        times = era5_files.era5_times(dataset)
        if not times and not all(VARIABLES[name].static for name in fields):
            raise InputError(f"{path}: has no `valid_time` or `time`, or no records. Download it again.")
        if any(VARIABLES[name].layered for name in fields):
            levels = sorted(era5_files.pressure_levels(dataset).tolist(), reverse=True)
            self._levels = 100 * np.array(
                self.agree_on("levels (hPa)", [level / 100 for level in levels], path)
            )
        if fields.keys() & SUMS and self.agree_on(
            "being of the ensemble", era5_files.is_ensemble(dataset), path
        ):
            self._period = _ENSEMBLE_PERIOD
        for name, field in fields.items():
            timed = era5_files.axis(dataset, "time") in field.dimensions or len(times) == 1
            self.archive.add(name, times if timed else [None], Place(0.0, path, 0, field.name))

    def cut(self, variable: Any, index: int, tile: Tile, layers: int) -> Array:
        name, stored = era5_files.short_name(variable), tile.shifted(*self._origin)
        rows, columns = np.arange(stored.y0, stored.y1), np.arange(stored.x0, stored.x1) % self._stored.nx
        values = era5_files.read_window(variable, index, rows, columns, VARIABLES[name].unit)
        if name in SUMS:
            return values * (HOUR / self._period)
        return np.nan_to_num(values) if name == "siconc" else values  # it is missing over land

    def fit_to(self, grid: Grid | None, layer_tops: tuple[float, ...]) -> None:
        stored = self._stored
        south, north = int(stored.y0 < -90.001), int(stored.y0 + stored.dy * stored.ny > 90.001)
        west = 0
        if grid and stored.dx * (stored.nx + 0.5) > 360:  # global: put the seam opposite the domain
            west = int(stored.to_index(*grid.points(grid.ny / 2, grid.nx / 2))[1]) - stored.nx // 2
        self._origin = south, west
        self.grid = stored.part(
            Tile(south, stored.ny - north, west, west + stored.nx)
        )  # no cells on the poles
        if not self._levels.size:
            return
        lid = self._levels[-1]
        fits = [
            top
            for top in layer_tops or _TOPS
            if STANDARD_PRESSURE * moist_air.standard_pressure_ratio(top) > lid
        ]
        if len(self._levels) < 2 or len(fits) < max(len(layer_tops), 1):
            raise InputError(
                f"meteorology.files: ERA5's levels end at {lid / 100:g} hPa, which is too low for the layers. "
                "Download the levels from 1000 to 100 hPa, or lower `domain.layer_tops`."
            )
        self._sigma = sigma_edges(tuple(fits), self._levels)
        self.layers, self.offered = len(self._sigma) - 1, len(fits)

    def select(self, start: float, stop: float, settings: MeteorologySettings, problems: Problems) -> None:
        super().select(start, stop, settings, problems)
        self.archive.check_complete(
            [name for name in ("d2m", "w") if self.archive.has(name)], self.times, problems
        )
        lower = -np.diff(self._levels[self._levels >= 700e2], prepend=STANDARD_PRESSURE)
        if self._levels.size and (not lower.size or lower.max() > _WIDEST_STEP):
            self.notes.warn("ERA5 has few levels below 700 hPa, so the boundary layer is poorly resolved.")
        if self._levels.size and self._levels[-1] > _QUIET_LID and not self.archive.has("w"):
            self.notes.warn(
                f"ERA5's levels end at {self._levels[-1] / 100:g} hPa and `w` is absent, so that level acts as a "
                "lid, which weakens vertical winds. Download the levels up to 100 hPa."
            )
        with problems.collect():
            self._settle_period(settings.accumulation_period)
        if self.names("land_use") == ["lsm"]:
            self.notes.warn(
                "The weather lacks cvl, cvh, tvl or tvh (vegetation): a rough built-in map stands in."
            )

    def _settle_period(self, given: float | None) -> None:
        """Unmarked files whose records are three hours apart may be the reanalysis or the ensemble."""
        times = self.archive.times()
        in_doubt = not given and self._period == HOUR and all(time % _ENSEMBLE_PERIOD == 0 for time in times)
        self._period = given or self._period
        if in_doubt and self._is_too_sunny_for_an_hour([time for time in times if time >= self.times[0]][:8]):
            self._period, in_doubt = _ENSEMBLE_PERIOD, False
            self.notes.warn(
                "ERA5's sums hold more sunshine than one hour can bring, so they are taken to cover 3 h, as in "
                "its ensemble. `meteorology.accumulation_period` changes that."
            )
        if np.diff(self.times).max(initial=0) > self._period and "rain" in self.provides:
            span = "hour" if self._period == HOUR else f"{self._period / HOUR:g} hours"
            self.notes.warn(
                f"ERA5 is not hourly here, so the rain of each record's last {span} stands for its interval."
                + " If these files are of its ensemble, set `meteorology.accumulation_period: 3 h`."
                * in_doubt
            )

    def _is_too_sunny_for_an_hour(self, times: list[float]) -> bool:
        if not self.archive.has("ssrd"):
            return False
        y, x = self.grid.ny // 2, self.grid.nx // 2
        tile = Tile(y, y + 1, x, x + 1).grown(10, self.grid.whole)
        most = {time: self._mean_before(time, tile, _brightest_sky) for time in times}
        self._period = _ENSEMBLE_PERIOD  # so that either kind passes the check of its values
        try:
            return any(
                np.median(self.archive.read(["ssrd"], time, tile)["ssrd"] * 3 / HOUR - most[time]) > 0
                for time in times
                if most[time].min() > _BRIGHTEST / 4 and self.archive.places("ssrd", time)
            )
        finally:
            self._period = HOUR

    def read(self, index: int, tile: Tile, layers: int) -> Record:
        time, wider = self.times[index], tile.grown(balance.HALO, self.grid.whole)
        with self.archive.keeping_open():
            surface = self.computed(time, tile)
            record = crop(self._layered(time, wider), wider, tile)
        if "shortwave" in surface:
            surface["shortwave"] = self._at_end_of_period(surface["shortwave"], time, tile)
        return record | surface

    def _layered(self, time: float, tile: Tile) -> Record:
        present = [name for name in ("sp", "t2m", "d2m", "u10", "v10") if self.archive.has(name)]
        near = self.archive.read(present, time, tile)
        if near["sp"].min() < self._levels[-1] + _LEAST_DEPTH:
            raise InputError(
                f"{self.archive.files(['sp'], [time])[0]}: variable sp falls to {near['sp'].min() / 100:.0f} hPa, "
                f"and the levels end at {self._levels[-1] / 100:g} hPa. Download higher levels."
            )
        names = self.names(*_ON_LEVELS) + ["w"] * self.archive.has("w")
        aloft = self.archive.read(names, time, tile, needed=above_ground(self._levels, near["sp"]))
        columns = Columns(self._levels, near["sp"], self._sigma)
        temperature = columns.temperature(aloft["t"], near.get("t2m"))
        dew = (
            moist_air.mixing_ratio(saturation_vapour_pressure(near["d2m"]), near["sp"])
            if "d2m" in near
            else None
        )
        vapour = columns(self._vapour(aloft), dew)
        record = {
            "pressure": columns.pressure,
            "temperature": temperature,
            "vapour": vapour,
            "mass": columns.depth / (GRAVITY * (1 + vapour)),
        }
        record["thickness"] = record["mass"] / moist_air.dry_density(temperature, columns.pressure, vapour)
        for field, name, per_dry in (
            ("cloud_water", "clwc", 1),
            ("cloud_ice", "ciwc", 1),
            ("cloud_fraction", "cc", 0),
        ):
            if name in aloft:
                record[field] = np.maximum(columns(aloft[name]), 0) * (1 + per_dry * vapour)

        calm = np.zeros(tile.shape), 0.1  # with no 10 m wind, a logarithmic profile over farmland
        u, v = (columns(aloft[n], *((near[f"{n}10"], 10.0) if f"{n}10" in near else calm)) for n in "uv")
        fluxes = mass_fluxes(on_faces(u, 1), on_faces(v, 0), record["mass"], self.grid, tile)
        descent = aloft["w"][..., -1] if "w" in aloft else np.zeros(tile.shape)  # Pa s-1, through the lid
        wanted = descent / GRAVITY * self.grid.area[tile.window]
        return record | balance.rebalanced(fluxes, wanted, -np.diff(self._sigma), self.grid, tile)

    def _vapour(self, aloft: dict[str, Array]) -> Array:
        if "q" in aloft:
            return aloft["q"] / (1 - aloft["q"])
        # ERA5's relative humidity is over a mixture of water and ice.
        temperature, liquid = aloft["t"], moist_air.liquid_share(aloft["t"])
        over_ice = 611.21 * np.exp(22.587 * (temperature - FREEZING_POINT - 0.01) / (temperature + 0.7))
        saturated = liquid * saturation_vapour_pressure(temperature) + (1 - liquid) * over_ice
        return moist_air.mixing_ratio(aloft["r"] / 100 * saturated, self._levels)

    def _mean_before(self, time: float, tile: Tile, sunshine: Callable[..., Array]) -> Array:
        lon, lat = (part[tile.window] for part in self.grid.lonlat)
        parts = (sunshine(time - self._period * (part + 0.5) / 6, lon, lat) for part in range(6))
        return sum(parts, np.zeros(tile.shape)) / 6

    def _at_end_of_period(self, mean: Array, time: float, tile: Tile) -> Array:
        """Sunshine at a time, from its mean over the period before, with the sky as clear as it was then."""
        lon, lat = (part[tile.window] for part in self.grid.lonlat)
        before = self._mean_before(time, tile, clear_sky)
        return clear_sky(time, lon, lat) * np.minimum((mean + 0.7) / (before + 1), 1.3)

    def ground(self, tile: Tile) -> Record:
        ground = self.computed(self.times[0], tile, static=True)
        values = self.archive.read(self.names("land_use"), self.times[0], tile)
        if "tvl" not in values:
            return ground | ({"land": values["lsm"]} if values else {})
        where = f"{self.archive.places('tvl', self.times[0])[0].path}: variable tvl or tvh"
        land, rough = values["lsm"], land_use.world_map(self.grid, tile, np.ones(tile.shape))
        covered = np.maximum(values["cvl"] + values["cvh"], 1)
        low, high = (values[name][..., None] / covered[..., None] for name in ("cvl", "cvh"))
        icy = land_use.share_of(rough, "ice") > 0.5
        bare = np.where(
            icy, 12, np.where(np.abs(self.grid.lonlat[1][tile.window]) > 60, 9, 8)
        )  # or tundra, desert
        parts = ((low, values["tvl"]), (high, values["tvh"]), (np.maximum(1 - low - high, 0), bare))
        cover = sum(share * land_use.from_categories(types, "IFS", where) for share, types in parts)
        cover = np.where(land[..., None] > 0.5, cover, rough)  # ERA5 has no vegetation where water prevails
        return ground | {
            "land_use": land_use.with_lakes(land_use.with_water(cover, land, 1 - land), self.grid, tile)
        }
