"""CMAQ's initial (ICON), boundary (BCON) and concentration (CONC, ACONC) files."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from rtm.compute.arrays import Array
from rtm.core.errors import InputError
from rtm.inputs.boundary.geometry import Plane, Ring
from rtm.inputs.boundary.source import Reader, Vertical
from rtm.inputs.boundary.stored import Catalogue, Dimensions, StoredSource, records_along, require_alike
from rtm.inputs.ioapi import ioapi_grid, ioapi_step, ioapi_times, ioapi_variables
from rtm.inputs.netcdf import attribute, number_attributes, open_netcdf

# By VGTYP. CMAQ marks WRF's hybrid levels as -9999, and they are close to sigma.
_KINDS: dict[float, Any] = {1: "sigma", 2: "sigma", 7: "sigma", -9999: "sigma", 5: "altitude", 6: "height"}


@dataclass(eq=False)
class IoapiSource(StoredSource):
    centres: Array = field(kw_only=True)

    def levels(self, read: Reader, columns: Array) -> Array:
        return self.centres


def is_ring(dataset: Any) -> bool:
    return "PERIM" in dataset.dimensions


def read_ioapi(paths: list[Path]) -> IoapiSource:
    catalogue = Catalogue()
    with open_netcdf(paths[0]) as dataset:
        grid, ring, (vertical, edges) = ioapi_grid(dataset), is_ring(dataset), _layers(dataset)
    dimensions = Dimensions("LAY", None, "PERIM") if ring else Dimensions("LAY", "ROW", "COL")
    periods: dict[float, tuple[float, float]] = {}
    perimeter = 2 * (grid.nx + grid.ny + 2)
    for path in paths:
        with open_netcdf(path) as dataset:
            require_alike(path, paths[0], "grid cells", (ioapi_grid(dataset), is_ring(dataset)), (grid, ring))
            require_alike(path, paths[0], "layers", _layers(dataset)[1], edges)
            if ring and len(dataset.dimensions["PERIM"]) != perimeter:
                raise InputError(
                    f"{path}: PERIM is not the {perimeter} cells of a ring one cell thick (NTHIK = 1)."
                )
            if not len(dataset.dimensions.get("TSTEP", ())):
                raise InputError(f"{path}: holds no records. The file may be unfinished.")
            times = ioapi_times(dataset)
            records = records_along("TSTEP", times or [None])
            if "Timestamp represents beginning" in str(attribute(dataset, "FILEDESC", "")):  # ACONC's means
                periods |= {time: (time, time + ioapi_step(dataset)) for time in times}
            for name in ioapi_variables(dataset):
                if set(dataset[name].dimensions) == {"TSTEP", *dimensions[:3]} - {None}:
                    catalogue.add(path, dataset[name], records)
    return IoapiSource(
        "IOAPI boundary (BCON)" if ring else "IOAPI concentrations (ICON)",
        str(paths[0]),
        Ring(perimeter, grid) if ring else Plane.of_grid(grid),
        vertical,
        catalogue.variables,
        catalogue.times,
        periods=periods,
        catalogue=catalogue,
        dimensions=dimensions,
        centres=(edges[1:] + edges[:-1]) / 2,
    )


def _layers(dataset: Any) -> tuple[Vertical, Array]:
    kind, top = number_attributes(dataset, "VGTYP", "VGTOP")
    count, edges = len(dataset.dimensions.get("LAY", ())), np.ravel(attribute(dataset, "VGLVLS", ()))
    if kind not in _KINDS:
        raise InputError(
            f"{dataset.filepath()}: VGTYP is {kind:g}. rtm reads sigma (1, 2, 7, -9999) and heights (5, 6)."
        )
    if count < 1 or len(edges) <= count:
        raise InputError(
            f"{dataset.filepath()}: VGLVLS lists {len(edges)} levels, too few for {count} layers."
        )
    return Vertical(_KINDS[kind], count, top, like_the_model=True), edges[: count + 1].astype(float)
