"""Names the weather that rtm recognises but does not read, so that it is not taken for something else."""

import re
from pathlib import Path
from typing import Any

from rtm.inputs.netcdf import is_netcdf, open_netcdf

# What files say of themselves, in the attributes below. The history is left out, as it names any tool or path.
_ATTRIBUTES = (
    "title",
    "source",
    "model",
    "model_name",
    "version",
    "institution",
    "dataset_title",
    "data_source",
)
_MODELS = {
    "ERA5": r"ERA-?5",
    "GEOS (MERRA-2)": r"MERRA",
    "GEOS": r"\bGEOS(?!-Chem)|\bGMAO\b|Global Modeling and Assimilation",
    "ERA-Interim": r"ERA-?Interim",
    "NCEP (GFS, NAM, CFSR or a reanalysis)": r"\b(NCEP|GFS|NARR|CFSR|FV3GFS)\b",
    "JRA": r"\bJRA-?\d",
    "CAM": r"\b(CAM|WACCM|CESM)\d?\b",
    "MPAS": r"\bMPAS\b",
    "ICON": r"\bICON\b",
    "COSMO": r"\bCOSMO\b",
    "Unified Model": r"Unified Model",
}


def other_model(dataset: Any) -> str | None:
    """The model that a file says it comes from, unless that is ERA5."""
    said = " ".join(str(dataset.getncattr(name)) for name in dataset.ncattrs() if name.lower() in _ATTRIBUTES)
    model = next((name for name, pattern in _MODELS.items() if re.search(pattern, said, re.IGNORECASE)), None)
    return None if model == "ERA5" else model


def not_read(model: str) -> str:
    return f"{model} weather is not read. docs/meteorology.md lists the formats that are."


def describe(path: Path) -> dict[str, Any] | None:
    """For `rtm inspect`, once no reader has claimed the file."""
    if is_netcdf(path):
        with open_netcdf(path) as dataset:
            model = other_model(dataset)
    else:
        with path.open("rb") as file:
            model = "GRIB" if file.read(4) == b"GRIB" else None
    if model is None:
        return None
    empty: dict[str, Any] = {"grid": None, "times": None, "variables": {}, "lacks": []}
    return {"kind": "meteorology", "format": model, **empty, "usable": False, "notes": [not_read(model)]}
