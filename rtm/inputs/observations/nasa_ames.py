"""NASA-Ames format 1001 and its two dialects: EBAS, for stations, and ICARTT, for aircraft."""

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from rtm.compute.arrays import Array
from rtm.core.errors import InputError
from rtm.core.notes import Notes
from rtm.inputs.observations import channels
from rtm.inputs.observations.channels import Quantity
from rtm.inputs.observations.conditions import Conditions, conditions_in
from rtm.inputs.observations.flags import blank_flagged, invalid_in_ebas
from rtm.inputs.observations.record import ReadOptions, Record, Series
from rtm.inputs.tables import Table, Times, cells
from rtm.inputs.tables.counted_times import after, seconds_in
from rtm.inputs.tables.time_columns import stamp_in

_FIRST_LINE = re.compile(r"\s*(\d+)[\s,;]+([1-4][013]\d[01])[\s,;]*(V[\d_.]+)?[\s,;]*", re.I)
START = r"\A(.*\n){,2}[ \t]*(1[3-9]|[2-9]\d|[1-9]\d{2,})[ \t,;]+[1-4][013]\d[01][ \t,;]*(V[\d_.]+)?[ \t,;]*$"
_HEIGHT = re.compile(r"(?:inlet|measurement|sampling) height\s*=\s*(\d+\.?\d*) ?m\b", re.I)
_CHANNEL = re.compile(r"\bD\s*=\s*(\d+\.?\d*)\s*(nm|um)?")


@dataclass
class _Header:
    origin: np.datetime64
    interval: float
    axis: str
    scales: Array
    missing: Array
    variables: list[str]
    comments: dict[str, str]  # the `key: value` lines, by key in lower case
    length: int  # lines up to the data


def read(lines: list[str], path: Path, options: ReadOptions) -> list[Record]:
    """Read every variable; those with a diameter make up the size distribution."""
    header = _read_header(lines, path)
    ebas = "ebas" in header.comments.get("data definition", "").lower()
    icartt = not ebas and ("platform" in header.comments or path.suffix.lower() == ".ict")
    names = [re.split(r",|\s+\(", line)[0].strip() for line in header.variables]
    values = _read_data(lines, header, ["time", *names], path, options.notes)
    count, values = values[:, 0], values[:, 1:]
    limits = [header.comments.get(key, "") for key in ("ulod_flag", "llod_flag")]
    beyond = np.isin(values, [float(flag) for flag in limits if re.fullmatch(r"-\d+\.?0*", flag)])
    if beyond.any():
        options.notes.warn(f"{path}: {beyond.sum()} values beyond a detection limit count as missing.")
    raw = values
    values = np.where(beyond | (raw == header.missing), np.nan, raw * header.scales)
    if ebas:
        blank_flagged(values, _invalid(raw, names), path, options)

    words = re.findall(r"[a-z]+", header.axis.lower())
    unit = 1 if icartt else next(filter(None, map(seconds_in, words)), None)
    if unit is None:
        raise InputError(f"{path}: its first column, {header.axis!r}, is not in days, hours or seconds.")
    origin = header.origin
    if not ebas and re.search("day of (the )?year", header.axis, re.I):
        origin = origin.astype("datetime64[Y]") - np.timedelta64(1, "D")
    starts = after(origin, count, unit)
    record = Record(path, "EBAS NASA-Ames" if ebas else "ICARTT" if icartt else "NASA-Ames", Times(starts))
    ends = {-1: (header.axis, starts)} | {
        j: (name, after(origin, values[:, j], unit))
        for j, name in enumerate(names[:3])
        if stamp_in(name) and not np.isnan(values[:, j]).any()
    }
    marked = {stamp_in(name.split(",")[0]): times for name, times in ends.values()}
    if "end" in marked and len(marked) > 1:
        record.time_bounds = np.column_stack([marked.get("start", starts), marked["end"]])
        if "start" not in marked and "middle" in marked:
            record.time_bounds[:, 0] = marked["middle"] - (marked["end"] - marked["middle"])
    elif header.interval > 0:
        times = Times(starts, stamp=stamp_in(header.axis), length=header.interval * unit)
        record.time_bounds = times.bounds()

    record.standard_conditions = of_file = _conditions_of_file(header)
    taken = _add_sizes(record, header, names, values, options.notes) | set(ends)
    matrix, height = (header.comments.get(key) for key in ("matrix", "measurement height"))
    for j, line in enumerate(header.variables):
        if j not in taken and not names[j].startswith("numflag") and _is_central(line, header):
            parts = [part.strip() for part in line.split(",")]
            inside = re.search(r"(?<!pressure=)(?<!temperature=)instrument internal|Matrix=instrument", line)
            unit_text = parts[1] if len(parts) > 1 else cells.split_label(line)[1]
            about = parts[2:] + [f"Matrix={matrix}"] * bool(matrix and "Matrix=" not in line)
            inlet = _HEIGHT.search(f"{line}, measurement height={height}")
            conditions = conditions_in(line, unit_text, of_file)
            series = Series(values[:, j], unit_text, ", ".join(about), conditions, inlet and float(inlet[1]))
            record.add("instrument_" * bool(inside) + names[j], series)
    _add_station(record, header)
    return [record]


def _read_header(lines: list[str], path: Path) -> _Header:
    top, match = next((i, m) for i, line in enumerate(lines) if (m := _FIRST_LINE.fullmatch(line)))
    if match[2] != "1001":
        raise InputError(f"{path} is in NASA-Ames format {match[2]}; only time series (1001) are read.")
    length, at = top + int(match[1]), top + 6

    def numbers(count: int) -> list[float]:
        nonlocal at
        found: list[float] = []
        while len(found) < count:  # a list may run over several lines
            found += map(float, re.split(r"[\s,;]+", lines[at].strip(" \t,;")))
            at += 1
        return found[:count]

    try:
        origin = np.datetime64("{:04.0f}-{:02.0f}-{:02.0f}".format(*numbers(3)))
        (interval,) = numbers(1)
        axis, at = lines[at], at + 1
        count = int(numbers(1)[0])
        scales, missing = np.array(numbers(count)), np.array(numbers(count))
        if count < 1 or at + count > length or length > len(lines):
            raise IndexError
    except (ValueError, IndexError, OverflowError):
        raise InputError(
            f"{path}: its NASA-Ames header of {match[1]} lines is cut short or damaged near line "
            f"{min(at + 1, len(lines))}. Get the file again from its archive."
        ) from None
    pairs = (line.partition(":") for line in lines[at + count : length])
    comments = {key.strip().lower(): value.strip() for key, colon, value in pairs if colon}
    return _Header(origin, interval, axis, scales, missing, lines[at : at + count], comments, length)


def _read_data(lines: list[str], header: _Header, names: list[str], path: Path, notes: Notes) -> Array:
    used = [i for i in range(header.length, len(lines)) if lines[i].strip(" \t,;\x1a")]
    if not used:
        raise InputError(f"{path} has no data below its header.")
    rows = ["\t".join(lines[i].replace(",", " ").split()) for i in used]
    table = Table(path, names, rows, [i + 1 for i in used], "\t", [], notes)
    if (width := rows[0].count("\t") + 1) != len(names):
        raise InputError(
            f"{path}, line {used[0] + 1} has {width} values, but the header declares {len(names)}."
        )
    table.check_widths(lenient=True, extra_cells=False)
    values = table.matrix(range(len(names)), missing=True)
    if np.isnan(values[:, 0]).any():
        raise table.error(int(np.isnan(values[:, 0]).argmax()), 0, "is not a time")
    return values


def _invalid(values: Array, names: list[str]) -> Array:
    """A column `numflag` holds flags as 0.456999, for the variables since the last such column."""
    invalid, first = np.zeros(values.shape, dtype=bool), 1
    for j, name in enumerate(names):
        if name.startswith("numflag"):
            for value in np.unique(values[:, j]):
                if invalid_in_ebas(map(int, re.findall("...", f"{value:.15f}".partition(".")[2]))):
                    invalid[values[:, j] == value, first:j] = True
            first = j + 1
    return invalid


def _statistic(line: str, header: _Header) -> str:
    stated = re.search(r"Statistics\s*=\s*([^,]*)", line, re.I)
    return (stated[1] if stated else header.comments.get("statistics", "arithmetic mean")).strip().lower()


def _is_central(line: str, header: _Header) -> bool:
    return _statistic(line, header) in ("arithmetic mean", "median") and "percentile" not in line.lower()


def _add_sizes(record: Record, header: _Header, names: list[str], values: Array, notes: Notes) -> set[int]:
    """Set the record's size distribution, and return the columns that belong to it."""
    lines, path = header.variables, record.path
    sized = {j: match for j, line in enumerate(lines) if (match := _CHANNEL.search(line))}
    central = [j for j in sized if _is_central(lines[j], header) and "number" in names[j].lower()]
    means = [j for j in central if _statistic(lines[j], header) != "median"] or central
    if means:
        record.standard_conditions = conditions_in(lines[means[0]], None, record.standard_conditions)
        diameter = np.array([float(sized[j][1]) * (1e3 if sized[j][2] == "um" else 1) for j in means])
        quantity = Quantity(scale=channels.per_cubic_centimetre(lines[means[0]]))
        record.sizes = channels.make_sizes(path, diameter, values[:, means], quantity)
        instrument = header.comments.get("instrument type", "").lower()
        record.sizes.kind = {"aps": "aerodynamic", "opc": "optical", "opss": "optical"}.get(
            instrument, "mobility"
        )
        return set(sized)
    headings = channels.find_channels(names)
    stated = headings and channels.quantity_in(lines[headings.columns[0]])
    if not (headings and stated):
        return set()
    record.standard_conditions = conditions_in(lines[headings.columns[0]], None, record.standard_conditions)
    scale = channels.nanometres_per_unit(headings.unit, headings.diameters, path, notes)
    record.sizes = channels.make_sizes(path, headings.diameters * scale, values[:, headings.columns], stated)
    return set(headings.columns)


def _add_station(record: Record, header: _Header) -> None:
    def number(*keys: str) -> float | None:
        found = (re.match(r"[-+]?\d+\.?\d*", header.comments.get(key, "")) for key in keys)
        return next((float(match[0]) for match in found if match), None)

    for name, word in (("lon", "longitude"), ("lat", "latitude"), ("altitude", "altitude")):
        if (value := number(f"measurement {word}", f"station {word}")) is not None:
            record.place[name] = value
    record.station = header.comments.get("station name", "")


def _conditions_of_file(header: _Header) -> Conditions | None:
    """EBAS has two lines for them; ICARTT says it in words, which may be about some of the columns only."""
    stated = (f"{key}={value}" for key, value in header.comments.items() if key.startswith("volume std"))
    words = header.comments.get("data_info", "")
    return conditions_in(" ".join(stated) or words)
