"""What a box records, held in memory until the end."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from rtm.compute.arrays import Array
from rtm.core.ledger import Entry
from rtm.core.state import State
from rtm.core.weather import Weather
from rtm.outputs.budget import (
    MeanBurdens,
    budget_layout,
    budget_rows,
    burden_rows,
    process_names,
    with_mean_burdens,
)
from rtm.outputs.means import mean_variables
from rtm.outputs.sample import Sample
from rtm.outputs.table import Layout
from rtm.outputs.variables import written_variables
from rtm.processes.setup import Setup


class BoxRecorder:
    def __init__(self, setup: Setup) -> None:
        self._setup, self._burdens = setup, MeanBurdens(setup)
        self.variables = written_variables(setup) + mean_variables(setup)
        self._held = [setup.tracers.gas(name) for name in setup.held]
        self._times: list[float] = []
        self._records: list[dict[str, Array]] = []

    def after_step(self, state: State, weather: Weather, seconds: float) -> None:
        elapsed = weather.time - seconds / 2 - self._times[-1] if self._times else 0.0
        self._burdens.add(_amounts(state), elapsed)

    def record(self, sample: Sample) -> None:
        setup, weather = self._setup, sample.weather
        values = {variable.name: variable.compute(sample) for variable in self.variables}
        sums = burden_rows(sample) | budget_rows(setup) | self._burdens.rows()
        sums = with_mean_burdens(sums, weather.time - self._times[-1] if self._times else 0.0)
        values |= {name: rows.copy() for name, rows in sums.items()}
        self._burdens.restart(_amounts(sample.state))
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
            layout.add_axes(setup, {axis for variable in self.variables for axis in variable.axes})
            for variable in self.variables:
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

    def dataset(self, member: int | None) -> Any:
        """As xarray would open the file, but in full precision."""
        import xarray as xr

        layout = self.result(member)
        variables = {
            name: (one.dimensions, one.values, one.attributes) for name, one in layout.columns.items()
        }
        return xr.decode_cf(xr.Dataset(variables, attrs=layout.attributes), decode_timedelta=False)


def write_layout(path: Path, layout: Layout) -> None:
    from rtm.outputs.files import create, replacing

    with replacing(path) as partial:
        times = np.asarray(layout.columns["time"].values)
        create(partial, replace(layout, sizes=layout.sizes | {"time": len(times)})).close()


def _amounts(state: State) -> Entry:
    """From the state and not from the ledger, which knows nothing of the gases that are held."""
    return Entry(state.gas[:, 0, 0] * state.air_mass[:, 0], state.aerosol[:, 0, 0] * state.air_mass)
