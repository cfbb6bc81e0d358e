"""The fields of an earlier run, for one-way nesting."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import netCDF4
import numpy as np

from rtm.compute.arrays import Array
from rtm.config.case import Case
from rtm.config.composition import CompositionSettings
from rtm.config.settings import validated
from rtm.config.yaml_files import read_yaml
from rtm.core.errors import InputError
from rtm.core.grid import Grid
from rtm.inputs.boundary.geometry import Plane
from rtm.inputs.boundary.source import Reader, Vertical
from rtm.inputs.boundary.stored import Catalogue, Dimensions, StoredSource, records_along, require_alike
from rtm.inputs.netcdf import attribute, open_netcdf, posix_times, read_values
from rtm.inputs.own_output import output_kind

_DIMENSIONS = Dimensions("z", "y", "x")
_AXES = {"time", "z", "y", "x"}


@dataclass(eq=False)
class ParentRun(StoredSource):
    grid: Grid = field(kw_only=True)
    species: list[str] = field(kw_only=True)  # along the first axis of `mass`
    edges: Array = field(kw_only=True)  # kg, of the bins; empty unless `number` and `mass` were written

    def levels(self, read: Reader, columns: Array) -> Array:
        if self.vertical.kind == "height":
            tops = read("layer_top", columns)
            return tops - np.diff(tops, prepend=0) / 2
        return (
            read("pressure", columns)
            if self.vertical.kind == "pressure"
            else np.arange(self.vertical.count, dtype=float)
        )

    def has(self, name: str) -> bool:
        return bool(self.catalogue.places.get(name))

    def had_particles(self) -> bool:
        """Going by whatever measure of them was written, at the ground in the last record."""
        names = [name for name in ("N_total", "N3", "N10", "PM25", "PM10") if self.has(name)]
        with self.reading(self.times[-1]) as read:
            return any(read(name, np.arange(self.grid.ny * self.grid.nx), slice(1)).any() for name in names)

    def own_boundary(self) -> CompositionSettings:
        path, case = self._case_with("boundary")
        return validated(CompositionSettings, case["boundary"], path)

    def own_transport(self) -> Case:
        """The run's case, with only its domain, its start, its steps and the files of its boundary."""
        path, case = self._case_with("start")
        parts: dict[str, Any] = {key: case[key] for key in ("start", "step", "domain") if key in case}
        for section, key in (("output", "every"), ("boundary", "files")):
            if isinstance(given := case.get(section), dict) and given.get(key):
                parts[section] = {key: given[key]}
        return validated(Case, parts | {"duration": "1 s"}, path)

    def _case_with(self, key: str) -> tuple[str, dict[str, Any]]:
        path = Path(self.label).with_name("case.yaml")
        if not isinstance(case := read_yaml(path), dict) or key not in case:
            raise InputError(f"{path}: names no {key}.")
        return str(path), case


def is_run_output(dataset: Any) -> bool:
    return output_kind(dataset.__dict__) is not None and "format_version" in dataset.ncattrs()


def holds_fields(dataset: Any) -> bool:
    is_on_grid = "crs" in dataset.variables and set(dataset.dimensions) >= _AXES
    return is_on_grid and output_kind(dataset.__dict__) == "fields"


def read_parent(paths: list[Path]) -> ParentRun:
    catalogue, layouts = Catalogue(), []
    for path in paths:
        with open_netcdf(path) as dataset:
            layouts.append(_layout(dataset))
            require_alike(path, paths[0], "grid, layers or bins", layouts[-1], layouts[0])
            records = records_along("time", posix_times(dataset["time"]))
            for variable in dataset.variables.values():
                if set(variable.dimensions) >= _AXES:
                    is_gas = attribute(variable, "units") == "ppb" and not variable.name.endswith("_mean")
                    catalogue.add(path, variable, records, is_gas or variable.name in ("number", "mass"))
            synthetic = attribute(dataset, "synthetic")
    grid, layers, species, edges = layouts[0]
    kind: Any = (
        "height"
        if "layer_top" in catalogue.places
        else "pressure"
        if "pressure" in catalogue.places
        else "layer"
    )
    times = sorted({time for places in catalogue.places.values() for time in places if time is not None})
    if not times:
        raise InputError(f"{paths[0]}: holds no fields yet. Let the run finish first.")
    return ParentRun(
        "rtm run",
        str(paths[0]),
        Plane.of_grid(grid),
        Vertical(kind, layers, like_the_model=True),
        catalogue.variables,
        times,
        [f"The run in {paths[0].parent} had synthetic {synthetic}."] if synthetic else [],
        catalogue=catalogue,
        dimensions=_DIMENSIONS,
        grid=grid,
        species=species,
        edges=np.array(edges),
    )


def _layout(dataset: Any) -> tuple[Grid, int, list[str], list[float]]:
    crs, sizes = dataset["crs"], {name: len(size) for name, size in dataset.dimensions.items()}
    (x0, y0), (dx, dy) = map(float, crs.corner), map(float, crs.spacing)
    species, edges = [], []
    if {"number", "mass"} <= set(dataset.variables):
        labels, bounds = dataset["species"][:], read_values(dataset["mass_bounds"])
        species = [str(name) for name in (netCDF4.chartostring(labels) if labels.ndim == 2 else labels)]
        edges = [*bounds[:, 0], bounds[-1, 1]]
    return Grid(crs.proj, x0, y0, dx, dy, sizes["x"], sizes["y"]), sizes["z"], species, edges
