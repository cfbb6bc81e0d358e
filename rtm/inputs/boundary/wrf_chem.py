"""The gases and particles in WRF-Chem's history and input files."""

import re
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from rtm.compute.arrays import Array
from rtm.core.errors import InputError
from rtm.inputs.boundary.geometry import Plane
from rtm.inputs.boundary.source import Reader, Vertical
from rtm.inputs.boundary.stored import Catalogue, Dimensions, StoredSource, records_along, require_alike
from rtm.inputs.netcdf import attribute, open_netcdf
from rtm.inputs.wrf_files import fixed_wrf_grid, wrf_times

_DIMENSIONS = Dimensions("bottom_top", "south_north", "west_east")
_PRESSURES = ("P", "PB")
# A variable that only this aerosol scheme has, and the scheme's species map.
_SCHEMES = {"so4_a08": "mosaic-8", "so4_a01": "mosaic-4", "so4aj": "made", "BC1": "gocart"}


@dataclass(eq=False)
class WrfChemSource(StoredSource):
    def levels(self, read: Reader, columns: Array) -> Array:
        return read("P", columns) + read("PB", columns)


def _is_carried(variable: Any) -> bool:
    """Going by WRF-Chem's Registry, in which some gases have no unit and diagnostics are per volume."""
    unit = str(attribute(variable, "units", ""))
    return bool(re.search(r"(?i)^pp[mbt]|dry.?air", unit)) or (not unit and variable.name.islower())


def read_wrf_chem(paths: list[Path]) -> WrfChemSource:
    catalogue, layouts, warnings = Catalogue(), [], list[str]()
    for path in paths:
        with open_netcdf(path) as dataset:
            layouts.append(
                (fixed_wrf_grid(dataset, warnings.append), len(dataset.dimensions.get("bottom_top", ())))
            )
            require_alike(path, paths[0], "grid or layers", layouts[-1], layouts[0])
            records = records_along("Time", wrf_times(dataset))
            for name, variable in dataset.variables.items():
                if variable.dimensions[-3:] == _DIMENSIONS[:3] and (
                    name in _PRESSURES or _is_carried(variable)
                ):
                    catalogue.add(path, variable, records, name not in _PRESSURES)
    if not catalogue.times:
        raise InputError(f"{paths[0]}: is from WRF, but holds none of WRF-Chem's gases or particles.")
    if lacking := [name for name in _PRESSURES if name not in catalogue.places]:
        raise InputError(
            f"{paths[0]}: lacks {' and '.join(lacking)}, so its layers cannot be placed. Keep P and PB."
        )
    scheme = next((scheme for name, scheme in _SCHEMES.items() if name in catalogue.variables), "made")
    grid, layers = layouts[0]
    return WrfChemSource(
        "WRF-Chem",
        str(paths[0]),
        Plane.of_grid(grid),
        Vertical("pressure", layers, like_the_model=True),
        {name: replace(known, unit=known.unit or "ppmv") for name, known in catalogue.variables.items()},
        catalogue.times,
        warnings=warnings,
        species_map=f"wrf-chem-{scheme}",
        catalogue=catalogue,
        dimensions=_DIMENSIONS,
    )
