"""Where a measurement was made: the series of a record that give its position."""

import re

import numpy as np

from rtm.compute.arrays import Array
from rtm.core.errors import InputError
from rtm.core.notes import Notes
from rtm.inputs.observations.record import Record
from rtm.inputs.tables.hemispheres import counts_backwards

# Patterns for names, best first. Pressure altitude is no height, so it is not among them.
_NAMES = {
    "lon": (r"lon(g|gitude)?", r"(gps|g|gg)_?lon(g|gitude)?", r"lon(g|gitude)?_.*|.*_lon(gitude)?"),
    "lat": (r"lat(itude)?", r"(gps|g|gg)_?lat(itude)?", r"lat(itude)?_.*|.*_lat(itude)?"),
    "altitude": (
        r"(gps|msl|g|gg|wgs_?84)_?alt(itude)?(_.*)?",
        r"alt(itude)?(_?(gps|msl|asl|m))?",
        r"height_?(msl|asl)",
    ),
    "height": (r"height(_?agl)?", r"(alt(itude)?_?agl|agl|radar_?alt(itude)?)(_.*)?"),
    "pressure": (r"(static_?|air_?|ambient_?)?pres(s|sure)?", r"static_?pressure_.*"),
}
_METRES = {"m": 1.0, "meter": 1.0, "metre": 1.0, "km": 1e3, "ft": 0.3048, "feet": 0.3048}
_PASCALS = {"pa": 1.0, "hpa": 100.0, "mb": 100.0, "mbar": 100.0, "kpa": 1e3, "torr": 133.322}


def positions(record: Record, notes: Notes) -> dict[str, tuple[str, Array]]:
    """The name and values of lon, lat [degrees], altitude (above sea level) or height (above the
    ground) [m] and pressure [Pa], for those that the record has along time."""
    found = {}
    for key, patterns in _NAMES.items():
        matches = (
            n for p in patterns for n in record.series if re.fullmatch(p, re.sub("[ .]", "_", n), re.I)
        )
        if name := next(matches, None):
            found[key] = name
    if "lon" not in found or "lat" not in found:
        return {}
    if "height" in found and "altitude" not in found:
        series = record.series[found["height"]]
        if re.search(r"msl|asl|sea level", f"{series.unit} {series.description}", re.I):
            found["altitude"] = found.pop("height")
    result = {}
    for key, name in found.items():
        series = record.series[name]
        values = series.values
        if key in ("lon", "lat"):
            if (np.abs(values) > (360 if key == "lon" else 90)).any():
                raise InputError(
                    f"{record.path}: {name} reaches {np.nanmax(np.abs(values)):g}, which is not in degrees."
                )
            backwards = counts_backwards(series.unit or "", "EW" if key == "lon" else "NS")
            values = ((-values if backwards else values) + 180) % 360 - 180
        else:
            word = re.split(r"[\s_]", (series.unit or "").lower())[0].removesuffix("s")
            scale = (_PASCALS if key == "pressure" else _METRES).get(word)
            if not word and key != "pressure":
                notes.warn(f"{record.path}: {name} has no unit; assumed metres.")
                scale = 1.0
            if scale is None:
                continue
            values = values * scale
        result[key] = name, values
    return result
