"""The files that MCIP writes for CMAQ: its IOAPI set, or the plain NetCDF file of version 5."""

from pathlib import Path
from typing import Any

import numpy as np

from rtm.compute.arrays import Array
from rtm.config.meteorology import MeteorologySettings
from rtm.core.errors import InputError, Problems
from rtm.core.grid import Grid, Tile
from rtm.core.notes import Notes
from rtm.inputs.ioapi import ioapi_grid, ioapi_step, ioapi_times, ioapi_variables, is_ioapi
from rtm.inputs.meteorology import land_use, limits
from rtm.inputs.meteorology.archive import Place, Variable
from rtm.inputs.meteorology.file_source import FileSource, Recipe
from rtm.inputs.meteorology.source import Record, between
from rtm.inputs.netcdf import attribute, read_values
from rtm.inputs.wrf_files import written_times

# The rows and columns that each wind has beyond the cells'. IOAPI keeps them all on the grid of the corners.
_WINDS = {"UWINDC": (0, 1), "VWINDC": (1, 0), "UWIND": (1, 1), "VWIND": (1, 1)}
_SHARES = [f"LUFRAC_{category:02d}" for category in range(1, 62)]
_IN_COMPANIONS = {"LATD", "MSFD2", "SOIT3D", "SOIM3D", "LUFRAC2", "MOSCAT"}


def _is_plain(dataset: Any) -> bool:
    return "mtime" in dataset.variables


def _times(dataset: Any) -> list[float]:
    return written_times(dataset["mtime"]) if _is_plain(dataset) else ioapi_times(dataset)


class Mcip(FileSource):
    format = "MCIP"
    variables = {
        **dict.fromkeys(_WINDS, limits.WIND),
        "TA": limits.TEMPERATURE,
        "PRES": limits.PRESSURE,
        "ZF": Variable("m", 0.1, 1e5, layered=True),
        "QV": limits.VAPOUR,
        **dict.fromkeys(("QC", "QI"), limits.CONDENSATE),
        "CFRAC_3D": limits.LAYERED_SHARE,
        **dict.fromkeys(("TEMP2", "TEMPG"), limits.SURFACE_TEMPERATURE),
        "WSPD10": limits.SURFACE_WIND._replace(low=0),
        "USTAR": limits.FRICTION_VELOCITY,
        "HFX": limits.HEAT_FLUX,
        "PBL": limits.DEPTH,
        **dict.fromkeys(("RGRND", "GSW"), limits.SUNSHINE),
        "ZRUF": limits.ROUGHNESS,
        "LAI": limits.LEAF_AREA,
        **dict.fromkeys(("SNOCOV", "SEAICE"), limits.SHARE),
        "SOIM1": limits.SHARE._replace(may_be_undefined=True),
        "RN": Variable("cm", 0, 100, 0.05),
        # Where the model had no convection scheme, MCIP 4 writes -1 and MCIP 5 its mark for undefined.
        "RC": Variable("cm", 0, 100, 1.0, may_be_undefined=True),
        "HT": limits.TERRAIN,
        "DLUSE": limits.CATEGORY,
        "SLTYP": limits.CATEGORY._replace(may_be_undefined=True),
        "LUFRAC": limits.STATIC_SHARE._replace(layered=True),  # a share, though its unit says percent
        **dict.fromkeys(("LWMASK", *_SHARES), limits.STATIC_SHARE),
    }
    recipes = {
        "wind_x": (Recipe("UWINDC"), Recipe("UWIND", lambda u: between(u, 0))),
        "wind_y": (Recipe("VWINDC"), Recipe("VWIND", lambda v: between(v, 1))),
        "pressure": (Recipe("PRES"),),
        "temperature": (Recipe("TA"),),
        "thickness": (Recipe("ZF", lambda top: np.diff(top, prepend=0)),),
        "vapour": (Recipe("QV"),),
        "boundary_layer_height": (Recipe("PBL"),),
        "friction_velocity": (Recipe("USTAR"),),
        "heat_flux": (Recipe("HFX"),),
        "shortwave": (Recipe("RGRND"),),
        "land_use": (Recipe("DLUSE", None),),
        "surface_temperature": (Recipe("TEMP2"),),
        "wind_10m": (Recipe("WSPD10"),),
        "cloud_water": (Recipe("QC"),),
        "rain": (Recipe("RN"),),
        "convective_rain": (Recipe("RC"),),
        "cloud_ice": (Recipe("QI"),),
        "cloud_fraction": (Recipe("CFRAC_3D"),),
        "skin_temperature": (Recipe("TEMPG"),),
        "snow_cover": (Recipe("SNOCOV SEAICE", np.maximum), Recipe("SNOCOV")),
        "terrain": (Recipe("HT"),),
        "roughness": (Recipe("ZRUF"),),
        "albedo": (
            Recipe("GSW RGRND", lambda net, down: np.clip(1 - net / np.where(down > 10, down, np.nan), 0, 1)),
        ),
        "leaf_area": (Recipe("LAI"),),
        "soil_moisture": (
            Recipe("SOIM1 SLTYP", land_use.over_porosity),
            Recipe("SOIM1", land_use.over_porosity),
        ),
    }

    def __init__(self, notes: Notes) -> None:
        super().__init__(notes)
        self._steps: dict[Path, float] = {}
        self._classification = ""

    @classmethod
    def recognises(cls, dataset: Any) -> bool:
        if not is_ioapi(dataset):
            return False
        names = set(ioapi_variables(dataset))
        chemical = any("ppm" in str(attribute(dataset[name], "units", "")).lower() for name in names)
        return bool(names & (cls.variables.keys() | _IN_COMPANIONS)) and not chemical

    @classmethod
    def outline(cls, dataset: Any) -> tuple[dict[str, Any], list[float]]:
        layers = len(dataset.dimensions.get("nz" if _is_plain(dataset) else "LAY", ()))
        return ioapi_grid(dataset).summary() | {"nz": layers}, _times(dataset)

    def scan(self, dataset: Any, path: Path) -> None:
        names = [name for name in dataset.variables if name in self.variables]
        if not {"ROW", "ny"} & set(dataset.dimensions):
            return self.pass_over(path, "it holds the ring of cells around the grid")
        if not names:
            return self.pass_over(path)
        grid, times, is_plain = ioapi_grid(dataset), _times(dataset), _is_plain(dataset)
        if set(names) & set(_WINDS) and not is_plain:
            x0, y0 = grid.x0 + grid.dx / 2, grid.y0 + grid.dy / 2
            grid = Grid(grid.proj, x0, y0, grid.dx, grid.dy, grid.nx - 1, grid.ny - 1)
        self.grid = self.agree_on("grid", grid, path)
        self.count_layers(dataset, "nz" if is_plain else "LAY", names, path)
        if not times and not all(self.variables[name].static for name in names):
            raise InputError(f"{path}: holds no records, or its TSTEP is 0. Did MCIP stop while writing it?")
        if "DLUSE" in names:
            self._classification = str(
                attribute(dataset, "LAND_USE_SOURCE", attribute(dataset["DLUSE"], "var_desc", ""))
            )
        self._steps[path] = min(np.diff(times), default=0.0) if is_plain else ioapi_step(dataset)
        for name in names:
            # Daily files share their midnight, and each may come from its own simulation.
            self.archive.add(name, times or [None], Place(times[0] if times else 0.0, path, 0, name))

    def cut(self, variable: Any, index: int, tile: Tile, layers: int) -> Array:
        (north, east), layered = _WINDS.get(variable.name, (0, 0)), self.variables[variable.name].layered
        parts = {
            **dict.fromkeys(("TSTEP", "time"), index),
            **dict.fromkeys(
                ("LAY", "nz"), slice(None if variable.name == "LUFRAC" else layers) if layered else 0
            ),
            **dict.fromkeys(("ROW", "ny", "nyp1"), slice(tile.y0, tile.y1 + north)),
            **dict.fromkeys(("COL", "nx", "nxp1"), slice(tile.x0, tile.x1 + east)),
        }
        values = read_values(variable, tuple(parts.get(name, slice(None)) for name in variable.dimensions))
        return np.ascontiguousarray(np.moveaxis(values, 0, -1)) if layered else values

    def select(self, start: float, stop: float, settings: MeteorologySettings, problems: Problems) -> None:
        super().select(start, stop, settings, problems)
        if "land_use" in self.provides:
            self._where = f"{self.archive.places('DLUSE', self.times[0])[0].path}: variable DLUSE"
            with problems.collect():
                self._table = land_use.table_named(self._classification, self._where)

    def read(self, index: int, tile: Tile, layers: int) -> Record:
        record = self.staggered_record(index, tile, layers)
        for field in record.keys() & {"rain", "convective_rain"}:  # in cm over the step before
            path = self.archive.places(self.chosen[field].names, self.times[index])[0].path
            record[field] = 10 * record[field] / (self._steps[path] or np.diff(self.times).min())
        return record

    def ground(self, tile: Tile) -> Record:
        ground = self.computed(self.times[0], tile, static=True)
        names = [name for name in ("DLUSE", "LWMASK", "LUFRAC", *_SHARES) if self.archive.has(name)]
        values = self.archive.read(names, self.times[0], tile)
        if "DLUSE" not in values:
            return ground | ({"land": values["LWMASK"]} if "LWMASK" in values else {})
        shares = {number: values[name] for number, name in enumerate(_SHARES, 1) if name in values}
        if "LUFRAC" in values:
            shares = dict(enumerate(np.moveaxis(values["LUFRAC"], -1, 0), 1))
        if shares:
            cover = land_use.from_shares(shares, self._table, self._where.replace("DLUSE", "LUFRAC"))
        else:
            cover = land_use.from_categories(values["DLUSE"], self._table, self._where)
        return ground | {"land_use": land_use.with_lakes(cover, self.grid, tile)}
