"""History files of WRF-ARW, versions 3 and 4."""

from pathlib import Path
from typing import Any

import numpy as np

from rtm.compute.arrays import Array
from rtm.config.meteorology import MeteorologySettings
from rtm.core.clock import iso
from rtm.core.constants import FREEZING_POINT, GRAVITY
from rtm.core.errors import InputError, Problems
from rtm.core.grid import Tile
from rtm.core.notes import Notes
from rtm.inputs.meteorology import land_use, limits
from rtm.inputs.meteorology.archive import Place, Variable
from rtm.inputs.meteorology.file_source import FileSource, Recipe
from rtm.inputs.meteorology.source import Record
from rtm.inputs.meteorology.wrf_rain import RAIN_VARIABLES, AccumulatedRain
from rtm.inputs.netcdf import attribute, label, number_attributes, read_values
from rtm.inputs.wrf_files import fixed_wrf_grid, is_wrf, wrf_date, wrf_grid, wrf_times
from rtm.physics.moist_air import EPSILON, KAPPA, REFERENCE_PRESSURE

_BASE_THETA = 300.0  # K, which T and THM leave out
_SIMPLE_ICE = 3  # MP_PHYSICS of WSM3, whose QCLOUD is ice below freezing
_PREPROCESSORS = ("GEOGRID", "METGRID", "REAL_EM", "NDOWN")
_STAGGERED = {
    "U": "west_east_stag",
    "V": "south_north_stag",
    "PH": "bottom_top_stag",
    "PHB": "bottom_top_stag",
}


def _temperature(theta: Array, pressure: Array, base_pressure: Array, vapour: Any = 0.0) -> Array:
    """T is dry whatever USE_THETA_M says; only THM carries the vapour."""
    exner = (np.maximum(pressure + base_pressure, 0) / REFERENCE_PRESSURE) ** KAPPA
    return (theta + _BASE_THETA) / (1 + vapour / EPSILON) * exner


def _defined(values: Array) -> Array:
    """Some land models write zero or -9999 where a property is undefined."""
    return np.where(values > 0, values, np.nan)


class Wrf(FileSource):
    format = "WRF"
    variables = {
        **dict.fromkeys(("U", "V"), limits.WIND),
        **dict.fromkeys(("T", "THM"), Variable("K", -150, 3000, layered=True)),
        "P": Variable("Pa", -3e4, 3e4, layered=True),
        "PB": limits.PRESSURE,
        "PH": Variable("m2 s-2", -1e5, 1e5, layered=True),
        "PHB": Variable("m2 s-2", -5e3, 1e6, layered=True),
        "QVAPOR": limits.VAPOUR,
        **dict.fromkeys(("QCLOUD", "QICE"), limits.CONDENSATE),
        "CLDFRA": limits.LAYERED_SHARE,
        **dict.fromkeys(("T2", "TSK"), limits.SURFACE_TEMPERATURE),
        **dict.fromkeys(("U10", "V10"), limits.SURFACE_WIND),
        "UST": limits.FRICTION_VELOCITY,
        "HFX": limits.HEAT_FLUX,
        "PBLH": limits.DEPTH,
        **dict.fromkeys(("SWDOWN", "SWDNB"), limits.SUNSHINE),
        "ZNT": limits.ROUGHNESS,
        "ALBEDO": Variable("1", -1e4, 1, 0.01, may_be_undefined=True),
        "LAI": limits.LEAF_AREA,
        **dict.fromkeys(("SNOWC", "SEAICE", "SMOIS"), limits.SHARE),
        "HGT": limits.TERRAIN,
        **dict.fromkeys(("LU_INDEX", "IVGTYP", "ISLTYP", "XLAND"), limits.CATEGORY),
        "LANDMASK": limits.STATIC_SHARE,
        "LANDUSEF": limits.STATIC_SHARE._replace(layered=True),
        **RAIN_VARIABLES,
    }
    recipes = {
        "wind_x": (Recipe("U"),),
        "wind_y": (Recipe("V"),),
        "pressure": (Recipe("P PB", np.add),),
        "temperature": (Recipe("T P PB", _temperature), Recipe("THM P PB QVAPOR", _temperature)),
        # With WRF's equation of state this gives each layer's mass, on hybrid and terrain-following levels.
        "thickness": (Recipe("PH PHB", lambda change, base: np.diff(change + base) / GRAVITY),),
        "vapour": (Recipe("QVAPOR"),),
        "boundary_layer_height": (Recipe("PBLH"),),
        "friction_velocity": (Recipe("UST"),),
        "heat_flux": (Recipe("HFX"),),
        "shortwave": (Recipe("SWDOWN"), Recipe("SWDNB")),
        "land_use": (Recipe("LANDUSEF", None), Recipe("LU_INDEX", None), Recipe("IVGTYP", None)),
        "surface_temperature": (Recipe("T2"),),
        "wind_10m": (Recipe("U10 V10", np.hypot),),
        "cloud_water": (Recipe("QCLOUD"),),
        "rain": (Recipe("RAINNC", None),),
        "convective_rain": (Recipe("RAINC", None),),
        "cloud_ice": (Recipe("QICE"),),
        "cloud_fraction": (Recipe("CLDFRA"),),
        "skin_temperature": (Recipe("TSK"),),
        "snow_cover": (Recipe("SNOWC SEAICE", np.maximum), Recipe("SNOWC")),
        "terrain": (Recipe("HGT"),),
        "roughness": (Recipe("ZNT", _defined),),
        "albedo": (Recipe("ALBEDO", _defined),),
        "leaf_area": (Recipe("LAI"),),
        "soil_moisture": (
            Recipe("SMOIS ISLTYP", land_use.over_porosity),
            Recipe("SMOIS", land_use.over_porosity),
        ),
    }

    def __init__(self, notes: Notes) -> None:
        super().__init__(notes)
        self._attributes: dict[str, Any] = {}

    @classmethod
    def recognises(cls, dataset: Any) -> bool:
        emissions = "U" not in dataset.variables and any(name.startswith("E_") for name in dataset.variables)
        return is_wrf(dataset) and not emissions

    @classmethod
    def outline(cls, dataset: Any) -> tuple[dict[str, Any], list[float]]:
        layers = len(dataset.dimensions.get("bottom_top", ()))
        return wrf_grid(dataset).summary() | {"nz": layers}, wrf_times(dataset)

    def choose_recipes(self) -> None:
        super().choose_recipes()
        if self._attributes.get("USE_THETA_M") != 1 and "THM" in self.names("temperature"):
            self.chosen["temperature"] = Recipe("THM P PB", _temperature)
        if self._attributes.get("CU_PHYSICS") == 0:
            self.provides.add("convective_rain")  # the model had none
        simple_ice = self._attributes.get("MP_PHYSICS") == _SIMPLE_ICE
        self._split_ice = simple_ice and "cloud_water" in self.provides
        if self._split_ice:
            self.provides.add("cloud_ice")

    def scan(self, dataset: Any, path: Path) -> None:
        names = [name for name in dataset.variables if name in self.variables]
        prepared = any(program in str(attribute(dataset, "TITLE", "")) for program in _PREPROCESSORS)
        if not names or "U_1" in dataset.variables:
            return self.pass_over(path, "it is not a WRF history file")
        if prepared:
            self.pass_over(path, "it is an input of WRF, not its output")
            if not (self.inspecting and "U" in names):
                return
        times = wrf_times(dataset)
        if not times:
            raise InputError(f"{path}: holds no records. Did WRF stop while writing it?")
        self.grid = self.agree_on("grid", fixed_wrf_grid(dataset, self.notes.warn), path)
        self.count_layers(dataset, "bottom_top", names, path)
        self._attributes = {name: attribute(dataset, name) for name in dataset.ncattrs()} | self._attributes
        # These give variables their meaning, so one file's must not be used for another's.
        if "THM" in names and "T" not in names and "USE_THETA_M" in dataset.ncattrs():
            self._attributes["USE_THETA_M"] = self.agree_on("USE_THETA_M", dataset.USE_THETA_M, path)
        if "BUCKET_MM" in dataset.ncattrs() and (bucket := number_attributes(dataset, "BUCKET_MM")[0]) > 0:
            self._attributes["BUCKET_MM"] = self.agree_on("BUCKET_MM", bucket, path)
        run = wrf_date(str(attribute(dataset, "SIMULATION_START_DATE", ""))) or 0.0
        for name in names:
            self.archive.add(name, times, Place(run, path, 0, name))

    def cut(self, variable: Any, index: int, tile: Tile, layers: int) -> Array:
        (rows, columns), sizes = tile.window, variable.group().dimensions
        parts = {
            "Time": index,
            "south_north": rows,
            "south_north_stag": slice(tile.y0, tile.y1 + 1),
            "west_east": columns,
            "west_east_stag": slice(tile.x0, tile.x1 + 1),
            "bottom_top": slice(layers),
            "bottom_top_stag": slice(layers + 1),
            "soil_layers_stag": 0,
        }
        if faces := _STAGGERED.get(variable.name):
            centres = faces.removesuffix("_stag")
            if faces not in variable.dimensions or len(sizes[faces]) != len(sizes.get(centres, ())) + 1:
                raise InputError(
                    f"{label(variable)} must be on {faces}, one longer than {centres}, as in WRF."
                )
        values = read_values(variable, tuple(parts.get(name, slice(None)) for name in variable.dimensions))
        return np.ascontiguousarray(np.moveaxis(values, 0, -1)) if values.ndim == 3 else values

    def select(self, start: float, stop: float, settings: MeteorologySettings, problems: Problems) -> None:
        super().select(start, stop, settings, problems)
        if "THM" in self.names("temperature") and "USE_THETA_M" not in self._attributes:
            problems.add(
                f"{self.archive.files_at(self.times[0])}: has THM but neither T nor the attribute USE_THETA_M, "
                "which says whether THM includes the vapour. Keep T, or restore the namelist's value (1 by "
                "default), as with `ncatted -a USE_THETA_M,global,c,l,1`."
            )
        bucket = float(self._attributes.get("BUCKET_MM", np.nan))
        self._rain = AccumulatedRain(self.archive, self.times, self.grid.whole, bucket, self.notes)
        self._rain.check(problems)
        if "land_use" in self.provides:
            with problems.collect():
                where = f"{self.archive.files_at(self.times[0])}: the attribute MMINLU"
                self._table = land_use.table_named(str(self._attributes.get("MMINLU", "")), where)
        if self._rain.starts_cold():
            self.notes.remark(
                f"WRF itself starts at {iso(self.times[0])}, so its clouds are not yet spun up."
            )

    def read(self, index: int, tile: Tile, layers: int) -> Record:
        with self.archive.keeping_open():
            record = self.staggered_record(index, tile, layers) | self._rain.rates(index, tile)
        if self._split_ice:
            frozen = record["temperature"] < FREEZING_POINT
            record["cloud_ice"] = record["cloud_water"] * frozen
            record["cloud_water"] = record["cloud_water"] * ~frozen
        return record

    def ground(self, tile: Tile) -> Record:
        time = self.times[0]
        ground = self.computed(time, tile, static=True)
        names = self.names("land_use") or [name for name in ("LANDMASK", "XLAND") if self.archive.has(name)]
        if not names:
            return ground
        name = names[0]
        values = self.archive.read([name], time, tile)[name]
        where = f"{self.archive.places(name, time)[0].path}: variable {name}"
        if name in ("LANDMASK", "XLAND"):
            return ground | {"land": 1.0 * (values == 1)}
        if name == "LANDUSEF":
            cover = land_use.from_shares(dict(enumerate(np.moveaxis(values, -1, 0), 1)), self._table, where)
        else:
            cover = land_use.from_categories(values, self._table, where)
        return ground | {"land_use": land_use.with_lakes(cover, self.grid, tile)}
