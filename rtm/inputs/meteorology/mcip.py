"""The IOAPI files that MCIP writes for CMAQ."""

from pathlib import Path
from typing import Any

import numpy as np

from rtm.compute.arrays import Array
from rtm.core.errors import InputError, Problems
from rtm.core.grid import Grid, Tile
from rtm.core.notes import Notes
from rtm.inputs.ioapi import ioapi_grid, ioapi_step, ioapi_times, ioapi_variables, is_ioapi
from rtm.inputs.meteorology import land_use, limits
from rtm.inputs.meteorology.archive import Place, Variable
from rtm.inputs.meteorology.file_source import FileSource, Recipe
from rtm.inputs.meteorology.source import Record, between
from rtm.inputs.netcdf import attribute, read_values

_WINDS = ("UWINDC", "VWINDC", "UWIND", "VWIND")  # on the dot grid, which is one larger each way
_SHARES = [f"LUFRAC_{category:02d}" for category in range(1, 62)]
_IN_COMPANIONS = {"LATD", "MSFD2", "LUFRAC", "SOIT3D", "SOIM3D", "LUFRAC2", "MOSCAT"}
_UNDEFINED = -9e36  # IOAPI's BADVAL3 is -9.999e36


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
        **dict.fromkeys(("SNOCOV", "SEAICE", "SOIM1"), limits.SHARE),
        "RN": Variable("cm", 0, 100, 0.05),
        "RC": Variable("cm", 0, 100, 1.0),  # MCIP writes -1 when the model had no convection scheme
        "HT": limits.TERRAIN,
        **dict.fromkeys(("DLUSE", "SLTYP"), limits.CATEGORY),
        **dict.fromkeys(("LWMASK", *_SHARES), limits.STATIC_SHARE),
    }
    recipes = {
        "wind_x": (Recipe("UWINDC", lambda u: u[:-1]), Recipe("UWIND", lambda u: between(u, 0))),
        "wind_y": (Recipe("VWINDC", lambda v: v[:, :-1]), Recipe("VWIND", lambda v: between(v, 1))),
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
        layers = len(dataset.dimensions.get("LAY", ()))
        return ioapi_grid(dataset).summary() | {"nz": layers}, ioapi_times(dataset)

    def scan(self, dataset: Any, path: Path) -> None:
        names = [name for name in dataset.variables if name in self.variables]
        if "ROW" not in dataset.dimensions:
            return self.pass_over(path, "it holds the ring of cells around the grid")
        if not names:
            return self.pass_over(path)
        grid, times = ioapi_grid(dataset), ioapi_times(dataset)
        if set(names) & set(_WINDS):
            x0, y0 = grid.x0 + grid.dx / 2, grid.y0 + grid.dy / 2
            grid = Grid(grid.proj, x0, y0, grid.dx, grid.dy, grid.nx - 1, grid.ny - 1)
        self.grid = self.agree_on("grid", grid, path)
        self.count_layers(dataset, "LAY", names, path)
        if not times and not all(self.variables[name].static for name in names):
            raise InputError(f"{path}: holds no records, or its TSTEP is 0. Did MCIP stop while writing it?")
        if "DLUSE" in names:
            self._classification = str(attribute(dataset["DLUSE"], "var_desc", ""))
        self._steps[path] = ioapi_step(dataset)
        for name in names:
            # Daily files share their midnight, and each may come from its own simulation.
            self.archive.add(name, times or [None], Place(times[0] if times else 0.0, path, 0, name))

    def cut(self, variable: Any, index: int, tile: Tile, layers: int) -> Array:
        extra, layered = variable.name in _WINDS, self.variables[variable.name].layered
        window = np.s_[tile.y0 : tile.y1 + extra, tile.x0 : tile.x1 + extra]
        values = read_values(variable, (index, slice(layers) if layered else 0, *window))
        if variable.name in ("SOIM1", "SLTYP", "LAI"):  # undefined over water
            values[values < _UNDEFINED] = 0
        return np.ascontiguousarray(np.moveaxis(values, 0, -1)) if layered else values

    def select(self, start: float, stop: float, longest: float | None, problems: Problems) -> None:
        super().select(start, stop, longest, problems)
        if "land_use" in self.provides:
            self._where = f"{self.archive.places('DLUSE', self.times[0])[0].path}: variable DLUSE"
            with problems.collect():
                self._table = land_use.table_named(self._classification, self._where)

    def read(self, index: int, tile: Tile, layers: int) -> Record:
        record = self.staggered_record(index, tile, layers)
        for field in record.keys() & {"rain", "convective_rain"}:  # in cm over the step before
            path = self.archive.places(self.chosen[field].names, self.times[index])[0].path
            record[field] = 10 * record[field] / self._steps[path]
        return record

    def ground(self, tile: Tile) -> Record:
        ground = self.computed(self.times[0], tile, static=True)
        names = [name for name in ("DLUSE", "LWMASK", *_SHARES) if self.archive.has(name)]
        values = self.archive.read(names, self.times[0], tile)
        if "DLUSE" not in values:
            return ground | ({"land": values["LWMASK"]} if "LWMASK" in values else {})
        if shares := {number: values[name] for number, name in enumerate(_SHARES, 1) if name in values}:
            cover = land_use.from_shares(shares, self._table, self._where.replace("DLUSE", "LUFRAC"))
        else:
            cover = land_use.from_categories(values["DLUSE"], self._table, self._where)
        return ground | {"land_use": land_use.with_lakes(cover, self.grid, tile)}
