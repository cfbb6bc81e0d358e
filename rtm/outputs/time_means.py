"""means.nc: what summaries and reports average, integrated over every step by the trapezoid rule.

In 3-D that is the ground and the middle row of the grid, which are few enough cells to look at in each step.
The sums are kept on the root, in the order of time, so the number of ranks changes no bit.
"""

from pathlib import Path

import numpy as np

from rtm.compute.arrays import Array
from rtm.core.state import State
from rtm.core.weather import Weather
from rtm.outputs.fields import add_grid, joined_tiles
from rtm.outputs.files import GrowingFile
from rtm.outputs.sample import Sample
from rtm.outputs.table import Column, Layout, new_layout
from rtm.outputs.variables import Variable
from rtm.processes.setup import Setup

PARTICLES = ("N_total", "N3", "N10", "N50", "N100", "CCN")
OTHERS = ("PM25", "sulfuric_acid", "nucleation_rate", "O3", "SO2", "NH3")
IN_SECTIONS = ("N10", "N100", "sulfuric_acid", "O3", "layer_top")
SECTION = "_section"  # ends the name of a variable along the middle row
_IN_BOXES = ("number", "mass")
_SLACK = 1e-4  # s
_MOST_WAITING = 256  # records


class TimeMeans:
    """Of those among the `written` variables that a report shows. Every rank calls every method."""

    def __init__(self, setup: Setup, written: list[Variable], synthetic: list[str]) -> None:
        self._setup = setup
        shown = (*PARTICLES, *OTHERS, *(() if setup.grid else _IN_BOXES))
        self._ground = [variable for variable in written if variable.name.removesuffix("_by_tag") in shown]
        layered = setup.grid and setup.layers > 1 and setup.case.output.layers == "all"
        self._section = [variable for variable in written if layered and variable.name in IN_SECTIONS]
        self.layout = self._layout(synthetic)
        self.file: GrowingFile | None = None
        self._since = self._time = setup.case.start
        self._integrals: dict[str, Array] = {}
        self._last: dict[str, Array] = {}
        self._waiting: list[dict[str, Array]] = []

    def open(self, directory: Path, resumed_at: float | None) -> None:
        if self._setup.world.is_root and self._ground:
            until = None if resumed_at is None else self._since - self._setup.case.start
            self.file = GrowingFile(directory / "means.nc", self.layout, until)

    @property
    def unfinished(self) -> dict[str, Array]:
        """The interval so far, for a checkpoint."""
        return {"since": np.array([self._since])} | self._integrals

    def carry_on(self, unfinished: dict[str, Array], time: float) -> None:
        """A checkpoint of an earlier release has no such sums, and then the means begin at its time."""
        self._integrals = {name: values for name, values in unfinished.items() if name != "since"}
        self._since = float(unfinished["since"][0]) if unfinished else time

    def add(self, state: State, weather: Weather, seconds: float) -> None:
        """Take in a step. With no seconds, take the state as the start of the next."""
        now = self._values(state, weather) if self._ground else {}
        for name, values in now.items() if seconds else ():
            self._integrals[name] = self._integrals.get(name, 0.0) + (self._last[name] + values) * (
                seconds / 2
            )
        self._last, case = now, self._setup.case
        if (
            weather.time - seconds < case.start + case.output.spin_up - _SLACK < weather.time
            and case.output.spin_up
        ):
            self.end_interval(weather.time)

    def end_interval(self, time: float) -> None:
        """The record at the start holds that instant."""
        seconds, start = time - self._since, self._setup.case.start
        if self.file and (seconds or time == start):
            means = {
                name: self._integrals[name] / seconds if seconds else now for name, now in self._last.items()
            }
            self._waiting.append(means | {"time": np.array(time - start), "interval": np.array(seconds)})
        self._since, self._integrals = time, {}
        if self._setup.grid or len(self._waiting) >= _MOST_WAITING:
            self.flush()

    def flush(self) -> None:
        if self.file and self._waiting:
            self.file.append(
                {name: np.stack([one[name] for one in self._waiting]) for name in self._waiting[0]}
            )
        self._waiting.clear()

    def _values(self, state: State, weather: Weather) -> dict[str, Array]:
        """On the root, laid out as in the file."""
        setup, (ny, nx, nz) = self._setup, state.shape
        ground = Sample(setup, state, weather, np.arange(ny * nx).reshape(ny, nx) * nz)
        if not setup.grid:
            return {variable.name: variable.compute(ground)[0] for variable in self._ground}
        own = {one.name: np.moveaxis(one.compute(ground), 0, -1) for one in self._ground}
        own = {name: values.reshape(*values.shape[:-1], ny, nx) for name, values in own.items()}
        across = {}
        if self._section and 0 <= (y := setup.grid.ny // 2 - setup.tile.y0) < ny:
            row = Sample(setup, state, weather, np.arange(nx * nz).reshape(nx, nz) + y * nx * nz)
            across = {one.name + SECTION: one.compute(row).reshape(nx, nz).T for one in self._section}
        if not (ranks := setup.world.gather((own, setup.tile.x0, across))):
            return {}
        rows = [part for _, _, part in sorted(ranks, key=lambda rank: rank[1]) if part]
        return {name: joined_tiles(setup, [rank[0][name] for rank in ranks]) for name in own} | {
            name: np.concatenate([part[name] for part in rows], axis=1) for name in (rows[0] if rows else ())
        }

    def _layout(self, synthetic: list[str]) -> Layout:
        setup, precision = self._setup, self._setup.case.output.precision
        layout = new_layout(setup, "means", synthetic)
        layout.add_axes(setup, {axis for variable in self._ground for axis in variable.axes})
        label = "length of the interval that ends at this time, over which the other variables are means"
        layout.columns["interval"] = Column(("time",), {"long_name": label, "units": "s"})
        space, placed = (), {}
        if setup.grid:
            add_grid(layout, setup, setup.layers)
            space, placed = ("y", "x"), {"coordinates": "lat lon", "grid_mapping": "crs"}  # type: ignore[assignment]
        for variable in self._ground:
            layout.add_variable(variable, ("time", *variable.axes, *space), precision, **placed)
        for variable in self._section:
            layout.columns[variable.name + SECTION] = Column(
                ("time", "z", "x"), variable.attributes, dtype=precision
            )
        return layout
