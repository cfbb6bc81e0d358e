"""What a box records, held in memory until the end."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from rtm.compute.arrays import Array
from rtm.core.state import State
from rtm.core.weather import Weather
from rtm.outputs.budget import budget_layout, budget_rows, burden_rows, process_names
from rtm.outputs.means import Means
from rtm.outputs.sample import Sample
from rtm.outputs.table import Layout
from rtm.outputs.variables import choose_variables
from rtm.processes.setup import Setup


class BoxRecorder:
    def __init__(self, setup: Setup) -> None:
        self._setup, self._means = setup, Means(setup)
        asked = setup.case.output.variables
        self._variables = choose_variables(setup, "all" if asked == "default" else asked, "output.variables")
        self._variables += self._means.variables
        self._held = [setup.tracers.gas(name) for name in setup.held]
        self._times: list[float] = []
        self._records: list[dict[str, Array]] = []

    def after_step(self, state: State, weather: Weather, seconds: float, record: bool) -> None:
        """Also called at the start, with no seconds."""
        setup = self._setup
        self._means.add(state, weather, seconds, weather.time - self._times[-1] if self._times else 0.0)
        if not record:
            return
        sample = Sample(setup, state, weather)
        values = {variable.name: variable.compute(sample) for variable in self._variables}
        values |= {name: rows.copy() for name, rows in (burden_rows(sample) | budget_rows(setup)).items()}
        setup.ledger.clear()
        if self._records:  # what holding a gas supplied is whatever the processes do not account for
            change = values["burden"] - self._records[-1]["burden"] - values["budget"].sum(axis=2)
            values["budget"][:, self._held, process_names(setup).index("prescribed")] += change[:, self._held]
        self._times.append(weather.time)
        self._records.append(values)

    @property
    def record_bytes(self) -> int:
        """Of one output time, once there is one."""
        return sum(values.nbytes for values in self._records[0].values())

    def result(self, member: int | None = None, budgets_only: bool = False) -> Layout:
        """One member's series, or all of them along `member`."""
        setup = self._setup
        layout = budget_layout(setup, setup.case.box.synthetic_inputs, "box")
        if not budgets_only:
            layout.add_axes(setup, {axis for variable in self._variables for axis in variable.axes})
            for variable in self._variables:
                layout.add_variable(variable, ("time", *variable.axes), setup.case.output.precision)
        layout.columns["time"].values = np.array(self._times) - setup.case.start
        for name, column in layout.columns.items():
            if column.values is None:
                values = np.stack([record[name] for record in self._records], axis=1)
                if member is None:
                    column.dimensions = ("member", *column.dimensions)
                column.values = values if member is None else values[member]
        if setup.case.location and member is not None:
            layout.attributes |= {"lon": setup.case.location.lon, "lat": setup.case.location.lat}
        return layout


def write_layout(path: Path, layout: Layout) -> None:
    from rtm.outputs.files import create, replacing

    with replacing(path) as partial:
        times = np.asarray(layout.columns["time"].values)
        create(partial, replace(layout, sizes=layout.sizes | {"time": len(times)})).close()


def to_dataset(layout: Layout) -> Any:
    """As xarray would open the file, but in full precision."""
    import xarray as xr

    variables = {
        name: (column.dimensions, column.values, column.attributes) for name, column in layout.columns.items()
    }
    return xr.decode_cf(xr.Dataset(variables, attrs=layout.attributes), decode_timedelta=False)
