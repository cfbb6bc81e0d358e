"""Stations: which columns describe them, where they are, and their records from any number of files."""

import re
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from os.path import commonprefix
from pathlib import Path
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd

from rtm.core.constants import HOUR
from rtm.core.errors import InputError
from rtm.core.notes import Notes
from rtm.inputs.observations.conditions import Conditions
from rtm.inputs.observations.packed import read_lines
from rtm.inputs.observations.record import Place, ReadOptions, Record, Series
from rtm.inputs.observations.table_series import key_of
from rtm.inputs.tables import Table, Times, parse_table
from rtm.inputs.tables.counted_times import after

# Patterns for the names of columns, best first, in small letters and with nothing between the words.
_ROLES = {
    "station": (
        "(airquality)?stationeoicode", "(full)?aqs(id|code)",
        "(station|site|location|naps)(code|id|reference|no|number)", "samplingpoint(id)?",
        "station|site|stn|code", "location|(station|site|location)name", "id",
    ),
    "name": ("(airquality|local)?(station|site|location)name", "site|station|location"),
    "lon": ("lon|long|lng|longitude", "(site|station|coordinates)lon(gitude)?|samplingpointx"),
    "lat": ("lat|latitude", "(site|station|coordinates)lat(itude)?|samplingpointy"),
    "altitude": ("(site|station)?(alt|altitude|elevation)",),
    "utc_offset": ("(gmt|utc)offset",),
    "pollutant": ("(air)?pollutant(name)?", "parameter(name)?", "species|component|compound|variable|substance"),
    "value": ("value(numeric)?|samplemeasurement|arithmeticmean", "concentration|conc|measurement|obs|result"),
}  # fmt: skip
_GASES = r"o3|ozone|no2?\b|nox|nitr(ic|ogen)|so2|sul(f|ph)ur|co\b|carbon mono|nh3|ammonia"
_FARTHEST = 0.05  # degrees by which one station's position may vary


@dataclass(frozen=True)
class Network:
    """What a network's documents say, and its files do not."""

    name: str
    zone: str | None = None  # of times that state none; "local" for each station's standard time
    date_order: str | None = None
    stamp: str | None = None
    length: float | None = None  # s
    likely_stamp: str | None = None  # one that the user may override
    gas_conditions: Conditions | None = None
    mda8: str = "eu"
    names: Mapping[str, str] = field(default_factory=dict, hash=False)  # of pollutants, by their codes


@dataclass
class Readings:
    """One file of a network."""

    path: Path
    network: Network
    times: Times
    # station, name, lon, lat, altitude, utc_offset, pollutant, unit, conditions, column, value, and
    # time and length [s]: the interval's start and length, or the time as written and NaN.
    rows: pd.DataFrame


def find_role(table: Table, role: str) -> int | None:
    keys = list(map(key_of, table.names))
    return next(
        (j for pattern in _ROLES[role] for j, key in enumerate(keys) if re.fullmatch(pattern, key)), None
    )


def station_codes(table: Table) -> list[str] | None:
    """Each row's station, as text. AQS splits its codes into state, county and site."""
    parts = table.find("State Code"), table.find("County Code"), table.find("Site Num", "Site Number")
    if parts[0] is not None and parts[1] is not None and parts[2] is not None:
        rows = zip(table.text(parts[0]), table.text(parts[1]), table.text(parts[2]), strict=True)
        return [state.zfill(2) + county.zfill(3) + site.zfill(4) for state, county, site in rows]
    column = find_role(table, "station")
    return None if column is None else table.text(column)


def station_key(code: str) -> str:
    """A code without what files vary: case, spacing, the EEA's country in front, and leading zeros."""
    return key_of(re.sub(r"^[A-Z]{2}/", "", code)).lstrip("0")


def read_places(path: Path, notes: Notes) -> dict[str, Place]:
    """A list of stations: the position of each, under every code and name that it has."""
    lines = read_lines(path)
    if re.match(r"\w{9,12}\|[^|]*\|(?:[^|]*\|){6}-?[\d.]+\|", lines[0]):  # AirNow's, which has no headings
        lines.insert(
            0, "AQSID|a|b|c|d|e|f|g|latitude|longitude|elevation" + "|h" * (lines[0].count("|") - 10)
        )
    table = parse_table(lines, path, notes)
    columns = {key: j for key in ("lon", "lat", "altitude") if (j := find_role(table, key)) is not None}
    pattern = "|".join([*_ROLES["station"], *_ROLES["name"], "name|airqualitystation|ukairid|eusiteid"])
    codes = [table.text(j) for j, name in enumerate(table.names) if re.fullmatch(pattern, key_of(name))]
    codes += [joined] if (joined := station_codes(table)) else []
    if not (codes and "lon" in columns and "lat" in columns):
        raise InputError(f"{path}: a list of stations needs the columns station, lon and lat.")
    values = table.matrix(list(columns.values()), missing=True)
    if (wrong := (np.abs(values[:, :2]) > [360, 90]).any(axis=1)).any():
        table.notes.warn(
            f"{path}: {wrong.sum()} rows have no position in degrees, such as line {table.lines[wrong.argmax()]}."
        )
    places: dict[str, Place] = {}
    shared = set()
    for row in np.flatnonzero(np.isfinite(values[:, :2]).all(axis=1) & ~wrong):
        place = {key: float(value) for key, value in zip(columns, values[row], strict=True) if value == value}
        for key in {station_key(column[row]) for column in codes}:
            known = places.setdefault(key, place)
            if max(abs(known[axis] - place[axis]) for axis in ("lon", "lat")) > _FARTHEST:
                shared.add(key)
    return {key: place for key, place in places.items() if key and key not in shared}


def standard_time(lon: float, lat: float) -> float:
    """The hours by which a place's clocks are ahead of UTC in winter."""
    from tzfpy import get_tz

    lon = (lon + 180) % 360 - 180
    try:
        zone = ZoneInfo(get_tz(lon, lat))
    except (KeyError, ValueError, OSError):
        return float(round(lon / 15))
    offsets = (zone.utcoffset(datetime(2020, month, 15)) for month in (1, 7))
    return min(offset.total_seconds() for offset in offsets if offset is not None) / HOUR


def station_records(files: Sequence[Readings], options: ReadOptions) -> Iterator[Record]:
    """A record for each station and averaging time. A station may be spread over many files."""
    kinds: dict[tuple[object, ...], list[Readings]] = {}
    for file in files:
        kinds.setdefault((file.network, file.times.length, *file.times.assumed), []).append(file)
    for same in kinds.values():
        first = same[0]
        source = _pattern_of([str(file.path) for file in same])
        rows = pd.concat([file.rows for file in same], ignore_index=True)
        rows = rows[np.isfinite(rows.value)]
        spellings: dict[str, str] = {}  # `Melpitz` and `MELPITZ` are one station
        codes = {
            code: spellings.setdefault(unicodedata.normalize("NFKC", code).casefold().rstrip("."), code)
            for code in rows.station.unique()
        }
        rows = rows.assign(station=rows.station.map(codes))
        if rows.empty:
            raise InputError(f"{source} has no valid values.")
        yield from _records(replace(first, path=source, rows=rows), options)


def _pattern_of(names: list[str]) -> Path:
    """One name for several files, such as `sconc*_201804.nc`."""
    head = commonprefix(names)
    tail = commonprefix([name[len(head) :][::-1] for name in names])[::-1]
    return Path(head if len(set(names)) == 1 else f"{head}*{tail}")


def _records(file: Readings, options: ReadOptions) -> Iterator[Record]:
    network, rows, notes = file.network, file.rows, options.notes
    stations = rows.groupby("station", sort=False)
    about = stations[["name", "lon", "lat", "altitude", "utc_offset"]].first().to_dict("index")
    drift = (stations[["lon", "lat"]].max() - stations[["lon", "lat"]].min()).max(axis=1)
    if moving := set(drift.index[drift > _FARTHEST]):
        notes.warn(
            f"{file.path}: {len(moving)} stations, such as {min(moving)}, change their place, and are left out."
        )
        rows = rows[~rows.station.isin(moving)]
    if (rows.lon.abs() > 360).any() or (rows.lat.abs() > 90).any():
        raise InputError(f"{file.path}: its longitudes or latitudes are not in degrees.")
    columns = {name: rows[name].to_numpy() for name in ("time", "value", "length", "conditions", "column")}
    columns["time"] = columns["time"].astype("datetime64[us]")
    series: dict[tuple[str, float], list[tuple[str, str, np.ndarray]]] = {}
    groups = (
        rows.fillna({"length": 0}).groupby(["station", "pollutant", "unit", "length"], sort=False).indices
    )
    # Where no length is stated, it is the shortest step, since series have gaps. It must occur again; a
    # series that is too sparse for that takes the file's usual step. Negative lengths are such inferred ones.
    steps = {
        key: np.diff(np.unique(columns["time"][index])) / np.timedelta64(1, "s")
        for key, index in groups.items()
    }
    every = np.concatenate([[], *steps.values()])
    usual = pd.Series(every).mode().min() if len(every) else 0.0
    for (station, pollutant, unit, length), index in groups.items():
        own = steps[station, pollutant, unit, length]
        step = own.min() if len(own) and (own == own.min()).sum() > 1 else min([usual, *own])
        series.setdefault((station, float(length or -step)), []).append((pollutant, unit, index))

    averaged, single = 0, rows.pollutant.nunique() == 1
    for (station, length), members in series.items():
        values = np.unique(np.concatenate([columns["time"][index] for *_, index in members]))
        times = replace(file.times, values=values, stamp=network.likely_stamp, length=abs(length) or None)
        bounds = np.column_stack([values, after(values, np.array(length), 1)]) if length > 0 else None
        record = Record(file.path, network.name, times, bounds, station=station, mda8=network.mda8)
        _locate(record, about[station], options)
        for pollutant, unit, index in members:
            at, measured = np.searchsorted(values, columns["time"][index]), columns["value"][index]
            with np.errstate(invalid="ignore"):
                means = np.bincount(at, measured, len(values)) / np.bincount(at, minlength=len(values))
            averaged += int(np.sum(~np.isclose(means[at], measured)))
            name = network.names.get(pollutant, pollutant) or "value"
            conditions = columns["conditions"][index[0]]
            conditions = conditions or (network.gas_conditions if re.match(_GASES, name, re.I) else None)
            column = columns["column"][index[0]]
            record.add(name, Series(means, unit or None, "", conditions, column=column, alone=single))
        yield record
    if averaged:
        notes.warn(
            f"{file.path}: {averaged} values share their station, pollutant and time with another, as those of "
            "two instruments do, and are averaged."
        )


def _locate(record: Record, about: Mapping, options: ReadOptions) -> None:
    record.station_name = about["name"] if about["name"] != record.station else ""
    record.place = {key: float(about[key]) for key in ("lon", "lat", "altitude") if np.isfinite(about[key])}
    if not {"lon", "lat"} <= set(record.place):
        keys = map(station_key, (record.station, record.station_name))
        record.place = next((dict(options.stations[key]) for key in keys if key in options.stations), {})
    if record.place.get("lon", 0) > 180:
        record.place["lon"] -= 360
    if np.isfinite(about["utc_offset"]):
        record.local_offset = float(about["utc_offset"])
    elif record.place and not record.times.utc_offset:
        record.local_offset = standard_time(record.place["lon"], record.place["lat"])
