"""Plain tables: `.sum` matrices, size distributions in CSV, scalar series and tracks."""

import re
from dataclasses import replace

import numpy as np

from rtm.compute.arrays import Array
from rtm.core.errors import InputError
from rtm.inputs.observations import channels, table_series
from rtm.inputs.observations.channels import Headings, Quantity
from rtm.inputs.observations.conditions import conditions_in
from rtm.inputs.observations.record import ReadOptions, Record, Series, Sizes
from rtm.inputs.tables import Table, Times, cells
from rtm.inputs.tables.layout import turned_table

_TOTAL = re.compile(r"n|n?tot(al)?(n|number)?(conc(\.|entration)?)?")
_GRIMM = re.compile(r"Factor C ?=|\A<Header>|\bGRIMM\b", re.I)
_DIAMETER = re.compile(r"dp?|size|(particle|mobility)?diam(eter)?(nm|midpoint|2)?|dpnm")


def read(table: Table, options: ReadOptions) -> Record:
    """Read whichever kind of table it is."""
    path = table.path
    if not table.has_header:
        return _read_sum(table, options)
    if sum(bool(cells.DATE.match(label)) for label in table.labels) > len(table.labels) / 2:
        rows = zip(*(table.text(j) for j in range(len(table.labels))), strict=True)
        preamble = [*table.preamble, table.labels[0]]
        table = turned_table([["time", *table.labels[1:]], *rows], path, preamble, options.notes)
    headings = channels.find_channels(table.labels)
    if headings and not (table.labels[0] and cells.name_key(table.labels[0]) not in cells.MISSING):
        times = table.time_axis(None if cells.DATE.match(table.text(0, slice(1))[0]) else 0, options)
    else:
        times = table.time_axis(None, options)
    record = Record(path, "GRIMM" if _GRIMM.search("\n".join(table.preamble)) else "table", times)
    record.time_bounds = table_series.time_bounds(table, times, options)
    titles = {key: row[0] for key, row in table_series.stations_in_titles(table).items()}
    record.station = titles.pop("name", "")
    if abs(float(titles.get("lon", 999))) <= 360 and abs(float(titles.get("lat", 999))) <= 90:
        record.place = {key: float(text) for key, text in titles.items()}
    numeric = table_series.numeric_columns(table, {*times.columns, *(headings.columns if headings else ())})
    if headings:
        numeric = _check_outer_channels(table, headings.columns, numeric)
    _check_rows_are_one_series(table, times, numeric)
    for j, series in zip(numeric, table_series.read_series(table, numeric, options), strict=True):
        name = table.names[j] if not cells.is_missing(table.names[j]) else f"column_{j + 1}"
        if inlet := re.search(r"[ _@(](\d+(?:\.\d+)?) ?m\)?$", name):
            series.height = float(inlet[1])
        record.add(name, series)
        if headings and headings.columns[0] < j < headings.columns[-1]:
            options.notes.warn(f"{path}: the column {name!r}, among the size channels, is not read as one.")
    keys = {cells.name_key(name): name for name in record.series}
    if headings:
        total = next((record.series[keys[key]] for key in keys if _TOTAL.fullmatch(key)), None)
        values = table_series.read_values(table, headings.columns, options)
        _add_sizes(record, table, headings, values, total, options)
    elif size := next((keys[key] for key in keys if _DIAMETER.fullmatch(key)), None):
        _from_long_form(record, table, size, options)
    return record


def _check_rows_are_one_series(table: Table, times: Times, numeric: list[int]) -> None:
    """Rows that share their times and differ in a label are not to be averaged."""
    moments = times.values.tolist()
    if 1.5 * len(set(moments)) > len(table):
        return
    for j in sorted(set(range(len(table.labels))) - {*times.columns, *numeric}):
        text = table.text(j)
        if len(set(zip(moments, text, strict=True))) == len(table) and not any(map(cells.is_value, text)):
            raise InputError(
                f"{table.path} has several rows for each time, which differ in {table.names[j]!r}. If those are "
                "places, head the column `station`; if they are substances, head it `pollutant`, and that of "
                "their numbers `value`."
            )


def _check_outer_channels(table: Table, columns: list[int], numeric: list[int]) -> list[int]:
    """A first or last channel whose heading is lost would pass for a series. Returns the true series."""
    for j in [
        j
        for j in (columns[0] - 1, columns[-1] + 1)
        if j in numeric and channels.is_open_ended(table.labels[j])
    ]:
        table.notes.warn(
            f"{table.path}: the channel {table.labels[j]!r} has only one edge, and was left out."
        )
        numeric = [other for other in numeric if other != j]
    corner = table.labels[:2]
    first = (
        2 if corner[0] == corner[1] or cells.is_value(corner[0]) else 1
    )  # a .sum's time and total have no names
    outer = [j for j in (columns[0] - 1, columns[-1] + 1) if j in numeric and j >= first]
    outer = [j for j in outer if table.labels[j] or any(table.text(j, slice(200)))]  # not a blank column
    channels.check_neighbours(table.path, table.labels, columns, outer)
    for j in outer:  # whatever its heading, a channel follows the one beside it
        pair = table.matrix([j, j + 1 if j < columns[0] else j - 1], missing=True)[:2000]
        own, beside = np.log(pair[(pair > 0).all(axis=1)]).T
        varies = len(own) >= 5 and np.ptp(own) > 0 and np.ptp(beside) > 0
        if varies and abs(np.median(own - beside)) < 0.7 and np.corrcoef(own, beside)[0, 1] > 0.7:
            table.notes.warn(
                f"{table.path}: the column {table.labels[j]!r} is not read as a size channel, though it follows "
                "the one beside it. If it is one, head it with its diameter."
            )
    return numeric


def _read_sum(table: Table, options: ReadOptions) -> Record:
    """Helsinki's matrix: diameters in the first row, then rows of time, total and dN/dlogD."""
    values = table.matrix(range(len(table.labels)), missing=True)
    top = values[0]
    first = 2 if len(top) > 2 and not 0.5 < top[1] / (top[2] or np.inf) < 2 else 1
    steps = np.diff(top[first:])
    if len(steps) < 2 or top[0] > 1 or not ((steps > 0).all() or (steps < 0).all()):
        raise InputError(
            f"{table.path} has neither a row of column names nor, as a .sum file has, a first row of "
            "two zeros and the diameters."
        )
    scans = ~(values[:, first:] == top[first:]).all(axis=1)  # joined files repeat the first row
    other_sizes = (
        scans & (values[:, -1] > 0) & (values[:, -1] < 1e-4) & (np.diff(values[:, first:]) > 0).all(axis=1)
    )
    if other_sizes.any():
        raise table.error(int(other_sizes.argmax()), first, "starts other diameters; split the file there")
    if not scans.any():
        raise InputError(f"{table.path} has diameters, but no scans below them.")
    table.keep(scans)
    record = Record(table.path, "DMPS/NAIS .sum", table.time_axis(0, options))
    if re.match(r"NAIS.*(nds|ion)", table.path.name, re.I):
        options.notes.warn(
            f"{table.path} is named like a file of ions, which are only a part of all particles."
        )
    headings = Headings([], top[first:], None, None, "dN/dlogDp")
    values = table_series.blank_fill(values[scans], table)
    _add_sizes(
        record, table, headings, values[:, first:], Series(values[:, 1]) if first == 2 else None, options
    )
    return record


def _from_long_form(record: Record, table: Table, size: str, options: ReadOptions) -> None:
    """One row per time and diameter."""
    times, row = np.unique(record.times.values, return_inverse=True)
    diameters, column = np.unique(record.series[size].values, return_inverse=True)
    others = [name for name in record.series if name != size]
    name = next((name for name in others if channels.quantity_in(name)), others[-1] if others else None)
    if name is None or len(row) < 3 * len(times):
        return  # a series of diameters, such as a mode's
    if len(np.unique(row * len(diameters) + column)) < len(row):
        raise InputError(f"{table.path} has more than one row for the same time and diameter.")
    values = np.full((len(times), len(diameters)), np.nan)
    values[row, column] = record.series[name].values
    words = f"{name} {record.series[name].unit or ''}"
    headings = Headings([], diameters, record.series[size].unit, None, words)
    _add_sizes(record, table, headings, values, None, options)
    if record.time_bounds is not None:
        record.time_bounds = record.time_bounds[np.unique(row, return_index=True)[1]]
    record.times.values, record.series = times, {}


def _add_sizes(
    record: Record,
    table: Table,
    headings: Headings,
    values: Array,
    total: Series | None,
    options: ReadOptions,
) -> None:
    path, above = table.path, "\n".join(table.preamble)
    named_above = re.search(r"(?:diameter|size|dp)s?\W+(?:in )?(nm|[u\u00b5\u03bc]m)\b", above, re.I)
    unit = headings.unit or options.diameter_unit or (named_above[1] if named_above else None)
    scale = channels.nanometres_per_unit(unit, headings.diameters, path, options.notes)
    heading_unit = table.units[headings.columns[0]] if headings.columns else None
    words = f"{headings.words} {heading_unit or ''}"
    volume = channels.volume_in(words) or channels.volume_in(above) or 1.0
    diameter, bounds = (
        headings.diameters * scale,
        None if headings.bounds is None else headings.bounds * scale,
    )
    quantity = _stated_quantity(words, above, options)

    cumulative = headings.words.strip()[-1:] in (">", "\u2265") or re.search(
        r"calculation\W+cumulative", above, re.I
    )
    if cumulative or (above.startswith("<Header>") and bounds is None):  # each heading gives a lower edge
        lower = diameter if bounds is None else bounds[:, 0]
        if (np.diff(lower) <= 0).any():
            raise InputError(
                f"{path}: its counts are by their lower edges, which must rise from column to column."
            )
        options.notes.warn(f"{path}: the channel above {lower[-1]:g} nm has only one edge, and was left out.")
        values = -np.diff(values) if cumulative else values[:, :-1]
        diameter, bounds = np.sqrt(lower[:-1] * lower[1:]), np.column_stack([lower[:-1], lower[1:]])
        quantity, total = replace(quantity or Quantity(), per="channel"), None

    def sizes_as(quantity: Quantity) -> Sizes:
        stated = options.quantity if options.quantity and channels.volume_in(options.quantity) else None
        quantity = replace(quantity, scale=quantity.scale * (1 if stated else volume))
        sizes = channels.make_sizes(path, diameter, values.copy(), quantity, bounds)
        if total and not quantity.moment:
            sizes.total = total.values * (channels.volume_in(total.unit or "") or volume)
        return sizes

    if quantity is None and total:  # the file's own total tells
        ratios = (
            (per, channels.ratio_to_total(sizes_as(Quantity(per=per)))) for per in ("log", "channel", "ln")
        )
        quantity = next((Quantity(per=per) for per, ratio in ratios if ratio and abs(ratio - 1) < 0.1), None)
    if quantity is None:
        options.notes.warn(f"{path} does not say what it holds; assumed dN/dlog10D (see --quantity).")
    record.sizes = sizes_as(quantity or Quantity())
    if re.search("aerodynamic", f"{words} {above}", re.I):
        record.sizes.kind = "aerodynamic"
    elif record.format == "GRIMM" and diameter.min() > 100 or re.search(r"optical|\bOP[CS]\b", above, re.I):
        record.sizes.kind = "optical"
    record.standard_conditions = conditions_in(headings.words, heading_unit, conditions_in(above))


def _stated_quantity(words: str, above: str, options: ReadOptions) -> Quantity | None:
    """By the option, else the headings, else the titles. Only the option's volume is in its scale."""
    if options.quantity:
        if quantity := channels.quantity_in(options.quantity):
            return quantity
        raise InputError(
            f"The quantity {options.quantity!r} is none of dN/dlogD, dN/dlnD, dN, dS/dlogD and dV/dlogD."
        )
    alone = re.search(r"^\W*d[NSVM]\b.*", above, re.M)
    for text, density_only in ((words, False), (above, True), (alone[0] if alone else "", False)):
        if quantity := channels.quantity_in(text, density_only=density_only):
            return replace(quantity, scale=quantity.scale / channels.per_cubic_centimetre(text))
    if re.search(r"g ?/ ?m|g m-3", words) or re.search(
        r"(mode|unit)\W+(mass|[u\u00b5\u03bcm]g ?/)", above, re.I
    ):
        return Quantity(3, "channel", np.nan, is_mass=True)
    per_channel = re.search(
        r"calculation\W+differential|(per|in each) (size )?(channel|bin)", f"{words} {above}", re.I
    )
    return Quantity(per="channel") if per_channel else None
