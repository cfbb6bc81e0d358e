"""Plain tables: `.sum` matrices, size distributions in CSV, scalar series and tracks."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np

from rtm.compute.arrays import Array
from rtm.core.errors import InputError
from rtm.inputs.observations import channels
from rtm.inputs.observations.channels import Headings, Quantity
from rtm.inputs.observations.record import ReadOptions, Record, Series, Sizes
from rtm.inputs.tables import Table, cells, parse_table
from rtm.inputs.tables.cells import FILL_VALUES
from rtm.inputs.tables.layout import turned_table

_TOTAL = re.compile(r"n|n?tot(al)?(n|number)?(conc(\.|entration)?)?")
_DIAMETER = re.compile(r"dp?|size|(particle|mobility)?diam(eter)?(nm|midpoint|2)?|dpnm")


def read(lines: list[str], path: Path, options: ReadOptions) -> Record:
    """Read whichever kind of table the lines hold."""
    table = parse_table(lines, path, options.notes, lenient=True)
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
    record = Record(path, "table", times)
    numeric = []
    taken = {*times.columns, *(headings.columns if headings else ())}
    for j in sorted(set(range(len(table.labels))) - taken):
        sample = [cell for cell in table.text(j, slice(200)) if not cells.is_missing(cell)]
        if re.search("end|stop", table.names[j], re.I) and sample and cells.DATE.match(sample[0]):
            record.time_bounds = np.column_stack([times.values, table.time_axis(j, options).values])
        elif 2 * sum(cells.is_value(c) and not cells.is_moment(c) for c in sample) >= len(sample):
            numeric.append(j)
    if headings:
        _check_outer_channels(table, headings.columns, numeric)
    for j, values in zip(numeric, _without_fill(table, numeric).T, strict=True):
        name = table.names[j] if not cells.is_missing(table.names[j]) else f"column_{j + 1}"
        record.add(name, Series(values, table.units[j]))
        if headings and headings.columns[0] < j < headings.columns[-1]:
            options.notes.warn(f"{path}: the column {name!r}, among the size channels, is not read as one.")
    keys = {cells.name_key(name): name for name in record.series}
    if headings:
        total = next((record.series[keys[key]].values for key in keys if _TOTAL.fullmatch(key)), None)
        record.sizes = _sizes(table, headings, _without_fill(table, headings.columns), total, options)
    elif size := next((keys[key] for key in keys if _DIAMETER.fullmatch(key)), None):
        _from_long_form(record, table, size, options)
    return record


def _check_outer_channels(table: Table, columns: list[int], numeric: list[int]) -> None:
    """A first or last channel whose heading is lost would otherwise pass for a series."""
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
    values = _blank_fill(values[scans], table)
    record.sizes = _sizes(table, headings, values[:, first:], values[:, 1] if first == 2 else None, options)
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
    record.sizes = _sizes(table, headings, values, None, options)
    record.times.values, record.time_bounds, record.series = times, None, {}


def _sizes(
    table: Table, headings: Headings, values: Array, total: Array | None, options: ReadOptions
) -> Sizes:
    path, above = table.path, " ".join(table.preamble)
    named_above = re.search(r"(?:diameter|size|dp)s?\W+(?:in )?(nm|[u\u00b5\u03bc]m)\b", above, re.I)
    unit = headings.unit or options.diameter_unit or (named_above[1] if named_above else None)
    scale = channels.nanometres_per_unit(unit, headings.diameters, path, options.notes)
    words = f"{headings.words} {table.units[headings.columns[0]] or '' if headings.columns else ''}"
    quantity = channels.quantity_in(options.quantity or words)
    if options.quantity and not quantity:
        raise InputError(
            f"The quantity {options.quantity!r} is none of dN/dlogD, dN/dlnD, dN, dS/dlogD and dV/dlogD."
        )
    quantity = quantity or channels.quantity_in(above, density_only=True)
    bounds = None if headings.bounds is None else headings.bounds * scale

    def sizes_as(quantity: Quantity, values: Array) -> Sizes:
        sizes = channels.make_sizes(path, headings.diameters * scale, values, quantity, bounds)
        return replace(sizes, total=total)

    if quantity is None:  # the file's own total tells, if there is one
        quantity = Quantity(scale=channels.per_cubic_centimetre(words))
        for per in ("log", "channel", "ln") if total is not None else ():
            ratio = channels.ratio_to_total(sizes_as(Quantity(per=per), values.copy()))
            if ratio and abs(ratio - 1) < 0.1:
                return sizes_as(replace(quantity, per=per), values)
        options.notes.remark(f"{path} does not say what it holds; assumed dN/dlog10D (see --quantity).")
    return sizes_as(quantity, values)


def _without_fill(table: Table, columns: list[int]) -> Array:
    return _blank_fill(table.matrix(columns, missing=True), table)


def _blank_fill(values: Array, table: Table) -> Array:
    negative = values <= max(FILL_VALUES)
    negative[negative] = np.isin(values[negative], FILL_VALUES)
    if negative.any():
        table.notes.warn(f"{table.path}: values such as {values[negative][0]:g} count as missing.")
        values[negative] = np.nan
    return values
