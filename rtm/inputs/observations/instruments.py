"""Exports that give their start and their sizes above the table: TSI's FMPS, OPS and CPC, and Dekati's ELPI."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np

from rtm.compute.arrays import Array
from rtm.core.constants import DAY
from rtm.core.errors import InputError
from rtm.inputs.observations import channels
from rtm.inputs.observations.channels import Quantity
from rtm.inputs.observations.record import ReadOptions, Record, Series
from rtm.inputs.tables import Table, Times, cells
from rtm.inputs.tables.counted_times import after
from rtm.inputs.tables.layout import split_row

_OPS_FLOW = 1000 / 60  # cm3 s-1, the 3330's sample flow of 1 L min-1
# nm, the diameter that TSI's counters detect with an efficiency of 50 %, by model
_CPC_CUTS = {
    "3007": 10, "3010": 10, "3022": 7, "3025": 3, "3750": 7, "3752": 4, "3756": 2.5, "3772": 10, "3775": 4,
    "3776": 2.5, "3783": 7, "3785": 5, "3786": 2.5, "3787": 5, "3788": 2.5,
}  # fmt: skip


class _Export:
    """The lines of a file, whose table starts at the line that `heading` matches."""

    def __init__(self, lines: list[str], path: Path, options: ReadOptions, name: str, heading: str) -> None:
        self.lines, self.path, self.options, self.name = lines, path, options, name
        at = next((i for i, line in enumerate(lines) if re.match(heading, line, re.I)), None)
        if at is None:
            raise self.error("its table is missing")
        self.header = at
        self.separator = next((mark for mark in "\t;," if mark in lines[at]), ",")

    def error(self, problem: str) -> InputError:
        return InputError(f"{self.path} is an export of {self.name}, but {problem}.")

    def row(self, index: int) -> list[str]:
        return split_row(self.lines[index], self.separator)

    def setting(self, name: str, default: str | None = None) -> list[str]:
        """The cells after a name, on a line above the table."""
        for line in self.lines[: self.header]:
            match = re.match(rf'"?{name}[^=:,;\t]*?(?:\[H:M:S\])?"?(?::?[,;\t]|[=:])', line, re.I)
            if match and (found := list(filter(None, split_row(line[match.end() :], self.separator)))):
                return found
        if default is None:
            raise self.error(f"it lacks the line `{name}`")
        return [default]

    def numbers(self, text: list[str]) -> Array:
        try:
            values = np.array([float(cell.replace(",", ".")) for cell in text])
        except ValueError:
            values = np.array([np.nan])
        if not np.isfinite(values).all():
            raise self.error(f"{' '.join(text)[:60]!r} in its header should be numbers")
        return values

    def table(self, labels: list[str], first: int) -> Table:
        """The rows from a line on that start with a digit or an empty cell; others are remarks."""
        used = [i for i in range(first, len(self.lines)) if re.match(r'[\s,;"]*\d', self.lines[i])]
        if not used:
            raise self.error("it has no rows of values")
        rows = ["\t".join(self.row(i)) for i in used]
        table = Table(
            self.path,
            labels,
            rows,
            [i + 1 for i in used],
            "\t",
            self.lines[: self.header],
            self.options.notes,
        )
        table.find_decimal_mark(comma_by_default=self.separator != ",")
        table.check_widths(lenient=True, extra_cells=True)
        return table

    def since(self, start: str, seconds: Array, date_order: str | None = None) -> Times:
        """The ends of intervals, in seconds after a written date and time."""
        if not ((seconds >= 0) & (seconds < 1e9)).all():
            raise self.error("its elapsed times are impossible")
        start = re.sub(
            r"^[^\W\d]{4,},\s*", "", " ".join(start.split())
        )  # the day of the week, in any language
        above = self.lines[: self.header]
        one = Table(self.path, ["start"], [start], [self.header], "\t", above, self.options.notes)
        times = one.time_axis(0, replace(self.options, date_order=date_order or self.options.date_order))
        return replace(times, values=after(times.values[0], seconds, 1), stamp="end", length=None)

    def elapsed(self, table: Table, column: int, start: str) -> Array:
        """Seconds from the time of day in `start` to those in a column, through any midnights."""
        clock = cells.CLOCK.search(start)
        rows = [f"2000-01-01 {text or '?'}" for text in (clock and clock[0], *table.text(column))]
        clocks = Table(self.path, ["time (UTC)"], rows, [self.header, *table.lines], "\t", [], table.notes)
        return np.cumsum(np.diff(clocks.times(0)) / np.timedelta64(1, "s") % DAY)


def read_fmps(lines: list[str], path: Path, options: ReadOptions) -> list[Record]:
    """TSI's FMPS 3091 and EEPS 3090."""
    export = _Export(lines, path, options, "TSI's FMPS", r'"?Channel Size')
    labels, about = export.row(export.header), export.row(export.header - 1)
    count = [*labels, ""].index("", 1) - 1
    diameter = export.numbers(labels[1 : count + 1])
    unit = re.search(r"\[(.*)\]", about[0])
    if not unit or re.search("raw|current", about[0], re.I):
        raise export.error(f"it holds {about[0]!r}. Export it again as concentrations")
    quantity = channels.quantity_with_unit(unit[1], "log" if "dlog" in about[0].lower() else "channel", path)
    if (dilution := export.numbers(export.setting("Dilution Factor", "1"))[0]) != 1:
        options.notes.warn(f"{path}: its values are taken to include the dilution factor of {dilution:g}.")
    table = export.table(["time", *labels[1 : count + 1]], export.header + 1)
    start = ", ".join(export.setting("Date/Time Start"))
    clocked = cells.CLOCK.fullmatch(table.text(0, slice(1))[0])
    times = export.since(start, export.elapsed(table, 0, start) if clocked else table.numbers(0))
    values = table.matrix(range(1, count + 1), missing=True)
    sizes = channels.make_sizes(path, diameter, values, quantity, channels.even_bounds(diameter))
    return [Record(path, "TSI FMPS", times, times.bounds(), sizes)]


def read_ops_log(lines: list[str], path: Path, options: ReadOptions) -> list[Record]:
    """The OPS 3330's own file, of counts. The last bin holds what lies above the last cut point."""
    export = _Export(lines, path, options, "TSI's OPS", r'"?Elapsed Time')
    count = sum(bool(re.match(r'"?Bin \d+ Cut Point', line)) for line in lines[: export.header]) - 1
    edges = 1e3 * export.numbers(
        [export.setting(f"Bin {k + 1} Cut Point")[0] for k in range(max(count, 2) + 1)]
    )
    length = export.numbers(["0", "0", *export.setting("Sample Interval")[0].split(":")][-3:]) @ [3600, 60, 1]
    table = export.table(export.row(export.header), export.header + 1)
    correction = export.numbers(export.setting("DeadTime Correction Factor", "1"))[0]
    live = length - correction * table.numbers("Deadtime")
    if (live <= 0).any():
        raise table.error(int(np.argmax(live <= 0)), "Deadtime", "is as long as the sample")
    start = f"{export.setting('Test Start Date')[0]} {export.setting('Test Start Time')[0]}"
    times = replace(export.since(start, table.numbers(0)), length=float(length))
    values = table.matrix([f"Bin {k + 1}" for k in range(count)], missing=True) / (_OPS_FLOW * live[:, None])
    bounds = np.column_stack([edges[:-1], edges[1:]])
    sizes = channels.make_sizes(path, bounds.mean(axis=1), values, Quantity(per="channel"), bounds)
    return [Record(path, "TSI OPS", times, times.bounds(), replace(sizes, kind="optical"))]


def read_elpi(lines: list[str], path: Path, options: ReadOptions) -> list[Record]:
    """The calculated stages of an ELPI+, which follow the cell `CAL`."""
    export = _Export(lines, path, options, "Dekati's ELPI", r'"?Date Time')
    labels = export.row(export.header)
    diameter, cuts = (1e3 * export.numbers(export.setting(name)) for name in ("CalculatedDi", "D50values"))
    unit = re.search(r"\((.*)\)", moment := export.setting("CalculatedMoment")[0])
    per = {"dw": "channel", "dw/dlogdp": "log"}.get(export.setting("CalculatedType")[0].lower())
    first = [*labels, "CAL"].index("CAL") + 1
    if not (unit and per) or "current" in moment.lower() or len(labels) < first + len(diameter):
        raise export.error("it holds no concentrations by stage. Save it again as number, dW/dlogDp")
    density = export.numbers(export.setting("Density", "1"))[0]
    quantity = channels.quantity_with_unit(unit[1], per, path, density)
    table = export.table(labels, export.header + 1)
    # With another density than 1 the diameters are Stokes's, whatever the line `StokesDp` says.
    on_cuts = len(cuts) == len(diameter) + 1 and np.allclose(cuts[1:] * cuts[:-1], diameter**2, rtol=0.1)
    bounds = np.column_stack([cuts[:-1], cuts[1:]]) if on_cuts else None
    values = table.matrix(range(first, first + len(diameter)), missing=True)
    sizes = channels.make_sizes(path, diameter, values, quantity, bounds)
    sizes.kind = "aerodynamic" if on_cuts or density == 1 else "Stokes"
    if not quantity.moment and "Concentration value" in labels:
        sizes.total = table.numbers("Concentration value", missing=True)
    return [Record(path, "Dekati ELPI", table.time_axis(0, options), sizes=sizes)]


def read_cpc(lines: list[str], path: Path, options: ReadOptions) -> list[Record]:
    """AIM's export of a counter: samples side by side, each with its clock, or one sample in each row."""
    export = _Export(lines, path, options, "a TSI CPC", r'"?(Time"?[,;\t]+"?Conc|Sample #.*\] ?Conc)')
    labels = export.row(export.header)
    table = export.table(labels, export.header + 1)
    columns = [j for j, label in enumerate(labels) if re.match(r"(\[\d+\] ?)?Conc", label, re.I)]
    if labels[0].lower() == "time":
        dates, clocks = export.setting("Start Date"), export.setting("Start Time")
        if not len(dates) == len(clocks) == len(columns):
            raise export.error("it does not give one start for each sample")
        samples = []
        for j, day, clock in zip(columns, dates, clocks, strict=True):
            part = export.table(labels, export.header + 1)
            part.keep(np.array(part.text(j - 1)) != "")
            if len(part):
                times = export.since(f"{day} {clock}", export.elapsed(part, j - 1, clock))
                samples.append((times, part.numbers(j, missing=True)))
    else:
        starts, values = table.time_axis(None, options), table.matrix(columns, missing=True)
        step = table.numbers("Averaging Interval")
        if not ((step > 0) & (step < DAY)).all():
            raise export.error("its averaging interval is impossible")
        each = after(starts.values[:, None], np.outer(step, np.arange(len(columns))), 1)
        given = np.isfinite(values)
        samples = [(replace(starts, values=each[given], stamp="start", length=step[0]), values[given])]
    if not any(len(values) for _, values in samples):
        raise export.error("it has no rows of values")
    cut = _CPC_CUTS.get(model := export.setting("Model", "")[0][:4])
    name, about = (f"N{cut}", f"number above the cut of a CPC {model}") if cut else ("CN", "")
    return [
        Record(path, "TSI CPC", times, times.bounds(), series={name: Series(values, "cm-3", about)})
        for times, values in samples
    ]
