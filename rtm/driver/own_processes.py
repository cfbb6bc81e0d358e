"""Processes that users write: one Python function, which changes the air in place."""

import inspect
import runpy
import traceback
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np

from rtm.compute.arrays import Array
from rtm.config.processes import OwnProcessSettings
from rtm.core.clock import iso, to_datetime
from rtm.core.errors import InputError, RunError, suggestion
from rtm.core.state import State
from rtm.core.weather import Step, Weather
from rtm.driver.access import Access

if TYPE_CHECKING:
    import pandas as pd
    import xarray as xr


class Air:
    """What an own process is given: the output variables of this rank's cells, with the weather of mid-step."""

    def __init__(self, access: Access, state: State, weather: Weather, process: str) -> None:
        self._access, self._state, self._weather, self._process = access, state, weather, process
        self._lent: dict[str, tuple[xr.DataArray, Array]] = {}  # each with its values as the state has them

    @property
    def time(self) -> "pd.Timestamp":
        """The middle of the step, in UTC."""
        import pandas as pd

        return pd.Timestamp(to_datetime(self._weather.time).replace(tzinfo=None))

    def __contains__(self, name: object) -> bool:
        return name in self._access.variables

    def __getitem__(self, name: str) -> "xr.DataArray":
        access = self._access
        if not access.is_state(name):
            self.take_changes()  # so that N10 follows `number`
        if name not in self._lent or not access.is_state(name):
            array = access.labels.of_tile(
                access.variable(name), access.read(name, self._state, self._weather)
            )
            self._lent[name] = array, array.values.copy()
        return self._lent[name][0]

    def __setitem__(self, name: str, values: Any) -> None:
        variable, labels = self._access.assignable(name), self._access.labels
        if values is not (array := self[name]):
            array.values[...] = labels.of_tile(
                variable, labels.to_cells(variable, values, whole=False)
            ).values

    def take_changes(self) -> None:
        access = self._access
        for name, (array, before) in self._lent.items():
            if not np.array_equal(array.values, before, equal_nan=True):
                cells = access.labels.to_cells(access.assignable(name), array.values, whole=False)
                access.write(name, access.checked(name, cells), self._state, self._weather, self._process)
                before[...] = array.values


class OwnProcess:
    def __init__(self, settings: OwnProcessSettings, access: Access) -> None:
        self._name, self._file, self._access = settings.name, settings.file, access
        self._function = _load(settings)
        access.setup.ledger.entry(self._name)

    def __call__(self, state: State, step: Step) -> None:
        air = Air(self._access, state, step.middle, self._name)
        try:
            if self._function(air, step.seconds) is not None:
                raise InputError("it returned a value. Change the air in place, as in `air[name] *= 0.5`.")
            air.take_changes()
        except (Exception, SystemExit) as error:  # a user's code may raise anything
            raise RunError(
                f"own_processes: '{self._name}' failed in the step from {iso(step.time)} "
                f"({_where(error, self._file)}): {_cause(error)}"
            ) from error
        self._access.repair(state, self._name)


def _load(settings: OwnProcessSettings) -> Callable[[Air, float], None]:
    name, file = settings.name, settings.file
    try:
        defined = runpy.run_path(file)
    except (Exception, SystemExit) as error:
        raise InputError(f"own_processes: {_where(error, file)} could not be run: {_cause(error)}") from None
    functions = [key for key, value in defined.items() if callable(value) and not key.startswith("__")]
    if name not in functions:
        raise InputError(f"own_processes: {file} has no function '{name}'. {suggestion(name, functions)}")
    try:
        inspect.signature(defined[name]).bind("air", "seconds")
    except TypeError:
        raise InputError(
            f"own_processes: '{name}' of {file} must take two arguments, (air, seconds)."
        ) from None
    return defined[name]


def _where(error: BaseException, file: str) -> str:
    lines = [frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == file]
    return f"{file}, line {lines[-1]}" if lines else file


def _cause(error: BaseException) -> str:
    return str(error) if isinstance(error, InputError) else f"{type(error).__name__}: {error}"
