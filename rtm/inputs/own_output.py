"""Recognises the NetCDF files that rtm itself writes, and describes them for `rtm inspect`."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import netCDF4

from rtm.inputs.netcdf import attribute, is_netcdf, open_netcdf

_USES = {
    "fields": "`rtm.open_run` opens its directory, and `rtm report` draws it.",
    "sites": "`rtm events` and `rtm.read_sizes` read it, and `rtm evaluate` scores its directory.",
    "box": "`rtm events` and `rtm.read_sizes` read it, and `rtm report` draws its directory.",
    "budgets": "xarray opens it, and `rtm report` sums it up.",
    "means": "xarray opens it, and `rtm report` draws its directory.",
    "comparison": "xarray opens it, and `rtm report` draws its directory.",
    "checkpoint": "`rtm run --resume` carries on from it.",
}


def output_kind(attributes: Mapping[str, Any]) -> str | None:
    """By a file's global attributes: one of the kinds above, or None if rtm did not write it."""
    if not str(attributes.get("source", "")).startswith("rtm "):
        return None
    if "last_record" in attributes:
        return "checkpoint"
    words = str(attributes.get("title", "")).split()
    return (
        "comparison" if "experiment:" in words else next((word for word in words if word in _USES), "fields")
    )


def describe(path: Path) -> dict[str, Any] | None:
    """None unless rtm wrote the file."""
    if not is_netcdf(path):
        return None
    with open_netcdf(path) as file:
        if (kind := output_kind(file.__dict__)) is None:
            return None
        names = {axis: _names(file[axis]) for axis in ("site", "track", "process") if axis in file.variables}
        fields = (field for name, field in file.variables.items() if name not in file.dimensions)
        return {
            "kind": "output",
            "format": f"rtm {kind}",
            "written_by": file.source,
            "synthetic": attribute(file, "synthetic", None),
            "times": _times(file),
            **names,
            "variables": {field.name: str(attribute(field, "units", "")) for field in fields},
            "usable": True,
            "notes": [_USES[kind]],
        }


def _names(variable: netCDF4.Variable) -> list[str]:
    values = variable[:]
    return list(map(str, netCDF4.chartostring(values) if values.ndim > 1 else values))


def _times(file: netCDF4.Dataset) -> dict[str, Any] | None:
    if "time" not in file.variables or not (axis := file["time"]).size:
        return None
    first, last = (f"{netCDF4.num2date(axis[end], axis.units).isoformat()}Z" for end in (0, -1))
    return {"count": axis.size, "first": first, "last": last}
