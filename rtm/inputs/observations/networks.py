"""Tables of monitoring stations, long or wide, and what each network leaves unsaid in them."""

import re
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from rtm.compute.arrays import Array
from rtm.core.constants import DAY, HOUR, STANDARD_PRESSURE
from rtm.core.errors import InputError
from rtm.inputs.observations import channels, table_series
from rtm.inputs.observations.conditions import conditions_in
from rtm.inputs.observations.flags import blank_flagged
from rtm.inputs.observations.record import ReadOptions
from rtm.inputs.observations.stations import Network, Readings, find_role, station_codes, station_key
from rtm.inputs.tables import Table, Times, cells

_EUROPEAN = (293.15, STANDARD_PRESSURE)  # for gases; Directive 2008/50/EC, Annex VI, has 293 K and 101.3 kPa
_EEA_CODES = {"1": "SO2", "5": "PM10", "7": "O3", "8": "NO2", "9": "NOx", "10": "CO", "35": "NH3", "38": "NO",
              "6001": "PM2.5"}  # fmt: skip
AIRNOW = Network("AirNow", "UTC", "mdy", "start", HOUR, mda8="us", names={"OZONE-1HR": "OZONE daily max"})
# Each network by the names of its columns, in small letters and with nothing between the words.
_NETWORKS = {
    r"statecode .*countycode .*sitenum|aqsparametercode": Network(
        "AQS",
        "local",
        "mdy",
        "start",
        HOUR,
        mda8="us",
        names={"Acceptable PM2.5 AQI & Speciation Mass": "PM2.5"},
    ),
    r"\A(?=.*aqsid).*validtime": AIRNOW,
    r"localdate aqsid": replace(AIRNOW, zone="local"),
    r"airqualitystation.*datetimebegin|samplingpoint pollutant start|samplingpointlocalid": Network(
        "EEA", "UTC+1", gas_conditions=_EUROPEAN, names=_EEA_CODES
    ),
    r"\A(?=.*\blocation)(?=.*\bparameter\b)(?=.*\b(sensors?id|date(time)?utc|utc)\b)": Network(
        "OpenAQ", likely_stamp="end"
    ),
}
_NO_MEASUREMENT = re.compile(r"(?<![a-z])(code|id|poc|aqi|count|percent|measured)(?![a-z])", re.I)
_UK_AIR = Network("UK-AIR", "UTC", "dmy", "end", HOUR, gas_conditions=_EUROPEAN)


def network_of(names: list[str], titles: list[str]) -> Network | None:
    """The network that publishes tables with these columns, or with these lines above them."""
    if re.search(r"UK-AIR|from Defra|All Data GMT hour ending", " ".join(titles), re.I):
        return _UK_AIR
    keys = " ".join(map(table_series.key_of, names))
    return next((known for pattern, known in _NETWORKS.items() if re.search(pattern, keys)), None)


def read(table: Table, options: ReadOptions) -> Readings | None:
    """The table's rows by station and pollutant; None for the plain series of one place, or for a track."""
    network = network_of(table.names, table.preamble)
    pollutant, value = find_role(table, "pollutant"), find_role(table, "value")
    long = pollutant is not None and value is not None
    by_column = {} if long else _stations_of_columns(table, options, network)
    codes = station_codes(table)
    placed = find_role(table, "lon") is not None and find_role(table, "lat") is not None
    if not (network or long or by_column or placed or len(set(codes or ())) > 1):
        return None

    network = network or Network("table of stations")
    zone = None if network.zone == "local" else network.zone or options.time_zone
    options = replace(options, time_zone=zone, date_order=network.date_order or options.date_order)
    times = table.time_axis(None, options)
    times.by_place |= network.zone == "local"
    rows = _about_rows(table, codes, times, network, options)
    if not (
        long
        or by_column
        or network.name != "table of stations"
        or _has_fixed_stations(rows, any(codes or ()))
    ):
        return None
    if not long and (headings := channels.find_channels(table.labels)) and not by_column:
        raise InputError(
            f"{table.path} holds size distributions of several stations, such as {table.labels[headings.columns[0]]!r} "
            "at each. Split it into one file for each station."
        )
    if pollutant is not None and value is not None:
        rows = _long(table, rows, pollutant, value, options)
    else:
        rows = _wide(table, rows, times, by_column, options)
    return Readings(table.path, network, times, rows)


def _about_rows(
    table: Table, codes: list[str] | None, times: Times, network: Network, options: ReadOptions
) -> pd.DataFrame:
    """Each row's station, place and interval."""
    rows = pd.DataFrame({"time": times.values})
    for key in ("lon", "lat", "altitude", "utc_offset"):
        j = find_role(table, key)
        rows[key] = np.nan if j is None else table_series.blank_fill(table.numbers(j, missing=True), table)
        if key == "altitude" and j is not None and (table.units[j] or "").lower() in ("ft", "feet"):
            rows[key] *= 0.3048
    if not (codes and all(codes)) and rows.lon.notna().any():  # a station with no code goes by its position
        places = zip(codes or [""] * len(rows), rows.lon, rows.lat, strict=True)
        codes = [code or f"{lon:g},{lat:g}" for code, lon, lat in places]
    rows["station"] = codes or ""
    rows["name"] = "" if (j := find_role(table, "name")) is None else table.text(j)
    if (local := table.find("Date Local")) is not None and local not in times.columns:
        clock = table.time_axis(local, replace(options, time_zone="UTC")).values
        rows["utc_offset"] = (clock - times.values) / np.timedelta64(1, "h")

    if not times.stamp and network.stamp:
        times.stamp = network.stamp
    times.length = times.length or network.length
    bounds = table_series.time_bounds(table, times, options)
    rows["length"] = np.nan if bounds is None else (bounds[:, 1] - bounds[:, 0]) / np.timedelta64(1, "s")
    if bounds is not None:
        rows["time"] = bounds[:, 0]
    if (j := table.find("Sample Duration")) is not None and times.length != DAY:
        stated = pd.Series(table.text(j)).str.extract(r"^(\d{1,3}) (HOUR|MINUTE)S?$")
        rows["length"] = (stated[0].astype(float) * np.where(stated[1] == "HOUR", HOUR, 60)).fillna(
            rows.length
        )
    return rows


def _has_fixed_stations(rows: pd.DataFrame, named: bool) -> bool:
    """Stations stay where they are. Unless they have names, two at once must tell them from a platform that halts."""
    stations = rows.groupby("station")[["lon", "lat", "altitude"]]
    if stations.ngroups < 2 or ((stations.max() - stations.min()).median() > [0.05, 0.05, 50]).any():
        return False
    repeated = 2 * stations.ngroups <= len(rows)
    if rows.lon.isna().all():
        return repeated or rows.time.duplicated().any()
    # Times that are rounded also repeat, but seldom at two places, and then close together.
    at_once = rows.groupby("time")[["lon", "lat"]]
    spread = (at_once.max() - at_once.min()).max(axis=1)
    apart = (spread > 0).mean() > 0.5 or (spread > 0.5).any()
    return bool(repeated and (named or apart) or apart and rows.time.nunique() == 1)


def _long(table: Table, rows: pd.DataFrame, pollutant: int, value: int, options: ReadOptions) -> pd.DataFrame:
    """A row for each station, time and pollutant."""
    units = table_series.units_of_rows(table, value, [value])
    rows["pollutant"], rows["column"] = table.text(pollutant), table.names[value]
    rows["unit"] = units or table.units[value] or ""
    rows["value"] = table_series.read_values(table, [value], options)[:, 0]
    if table_series.key_of(table.names[value]) == "arithmeticmean":
        rows = _daily_summaries(table, rows, options)
    of_file = conditions_in("\n".join(table.preamble))
    stated = {
        pair: conditions_in(*pair, of_file) for pair in set(zip(rows.pollutant, rows.unit, strict=True))
    }
    rows["conditions"] = [stated[pair] for pair in zip(rows.pollutant, rows.unit, strict=True)]
    return rows


def _daily_summaries(table: Table, rows: pd.DataFrame, options: ReadOptions) -> pd.DataFrame:
    """AQS repeats each day for every standard, and with and without exceptional events such as fires."""

    def text(name: str) -> pd.Series:
        return pd.Series("" if table.find(name) is None else table.text(name), rows.index)

    duration, values = text("Sample Duration"), rows.value.to_numpy(copy=True)
    mda8 = duration.str.startswith("8-HR") & (rows.pollutant == "Ozone")
    if mda8.any():
        values[mda8] = table.numbers(table.index("1st Max Value"), missing=True)[mda8]
    _blank_incomplete(table, values, options)
    rows = rows.assign(value=values, pollutant=rows.pollutant.where(~mda8, "Ozone MDA8"))
    standard = text("Pollutant Standard")
    outdated = mda8 & ~standard.str.contains("2015") & standard.str.contains("8-hour 2015").any()
    running = duration.str.contains("^[38]-HR|MINUTE") & ~mda8
    return rows[~(outdated | running | text("Event Type").str.contains("Excluded"))]


def _blank_incomplete(table: Table, values: Array, options: ReadOptions) -> None:
    """AQS lists a day however little of it was measured."""
    if (j := table.find("Observation Percent", "Percent Complete")) is not None:
        blank_flagged(values, table.numbers(j, missing=True) < 75, table.path, options)


def _wide(
    table: Table, rows: pd.DataFrame, times: Times, by_column: dict[int, dict[str, Any]], options: ReadOptions
) -> pd.DataFrame:
    """A column for each pollutant, or for each station and pollutant."""
    roles = (find_role(table, key) for key in ("station", "name", "lon", "lat", "altitude", "utc_offset"))
    others = {j for j, name in enumerate(table.names) if _NO_MEASUREMENT.search(name)}
    taken = {*times.columns, *others, *(j for j in roles if j is not None)}
    columns = list(by_column) or table_series.numeric_columns(table, taken)
    if not columns:
        raise InputError(f"{table.path} has stations and times, but no column of measured values.")
    parts = []
    for j, series in zip(columns, table_series.read_series(table, columns, options), strict=True):
        _blank_incomplete(table, series.values, options)
        name = table.names[j] or f"column_{j + 1}"
        about = {"pollutant": name, "unit": series.unit or "", "column": ""} | by_column.get(j, {})
        about["unit"] = series.unit or about["unit"]
        conditions: Array = np.empty(len(rows), object)
        conditions.fill(conditions_in("", about["unit"], series.conditions))
        parts.append(rows.assign(value=series.values, conditions=conditions, **about))
    return pd.concat(parts)


def _stations_of_columns(
    table: Table, options: ReadOptions, network: Network | None
) -> dict[int, dict[str, Any]]:
    """For a table that has its stations side by side: what each column's heading, or the titles above it, say."""
    titles = table_series.stations_in_titles(table)
    spans = "name" in titles and (network is _UK_AIR or ("lon" in titles and len(set(titles["lon"])) > 1))
    quantity = None if not options.quantity or channels.quantity_in(options.quantity) else options.quantity
    named = {j: _station_in(name, options) for j, name in enumerate(table.names)} if options.stations else {}
    if not (spans or quantity or len({found[0] for found in named.values() if found}) > 1):
        return {}
    if (
        quantity
        and not spans
        and (find_role(table, "station") is not None or _is_distribution(table, options))
    ):
        return {}
    clock = table.time_axis(None, replace(options, date_order=network.date_order) if network else options)
    found: dict[int, dict[str, Any]] = {}
    for j in table_series.numeric_columns(table, clock.columns):
        if spans:
            found[j] = {key: float(titles[key][j]) for key in titles if key != "name"} | {
                "station": titles["name"][j]
            }
        elif quantity:
            pollutant, unit = cells.split_label(quantity)
            station = (named.get(j) or (table.names[j],))[0]
            found[j] = {"station": station, "pollutant": pollutant, "unit": unit or ""}
        elif pair := named[j]:
            found[j] = {"station": pair[0], "pollutant": pair[1]}
        else:
            table.notes.warn(
                f"{table.path}: the column {table.names[j]!r} names no known station, and is left out."
            )
    return found


def _is_distribution(table: Table, options: ReadOptions) -> bool:
    """Stations may have numbers for codes, but no diameter has five digits or a leading zero."""
    headings = channels.find_channels(table.labels)
    known = any(station_key(name) in options.stations for name in table.names)
    return bool(
        headings
        and not known
        and not re.search(r"\d{5}|^0\d", table.labels[headings.columns[0]].partition(".")[0])
    )


def _station_in(heading: str, options: ReadOptions) -> tuple[str, str] | None:
    """A known station and a pollutant, from a heading such as `O3_Melpitz` or `Melpitz NO2`."""
    for gap in re.finditer(r"[\s_:.\-]+", heading):
        left, right = heading[: gap.start()], heading[gap.end() :]
        for station, pollutant in ((left, right), (right, left)):
            if station_key(station) in options.stations:
                return station, pollutant
    return None
