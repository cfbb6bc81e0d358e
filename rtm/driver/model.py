"""The model: the declared parts, built and put in order. The order itself is in rtm.config.processes."""

import inspect
import time
from collections import Counter
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, nullcontext
from functools import partial
from typing import Any, cast

from rtm.config.processes import STAGED, step_order
from rtm.core.errors import InputError, Problems
from rtm.core.netcdf_lock import netcdf_lock
from rtm.core.state import State
from rtm.core.vapours import ACID
from rtm.core.weather import Step, Weather
from rtm.driver.access import Access
from rtm.driver.contents import Contents
from rtm.driver.health import check_bookings
from rtm.driver.own_processes import OwnProcess
from rtm.processes.chemistry.photolysis import Prescribed
from rtm.processes.setup import Process, Setup
from rtm.processes.stages import Staged


class Model:
    """`supplied` holds the processes that the geometry has built, since they read inputs of their own."""

    def __init__(
        self,
        setup: Setup,
        contents: Contents,
        supplied: Mapping[str, Process],
        photolysis: Prescribed | None = None,
    ) -> None:
        self.setup, self.access = setup, Access(setup)
        self.seconds: Counter[str] = Counter()
        self._reading = set(supplied)
        offered = {"mechanism": contents.mechanism, "photolysis": photolysis}
        built, problems = dict(supplied), Problems()
        for name, kind in contents.classes.items():
            if name not in supplied:
                with problems.collect():
                    built[name] = kind(setup, **_asked_for(kind, offered))
        for own in setup.case.own_processes:
            with problems.collect():
                if own.name in setup.needs.entries:
                    raise InputError(
                        f"own_processes: '{own.name}' is taken in the budget. Rename the function."
                    )
                built[own.name] = OwnProcess(own, self.access)
        problems.raise_if_any()
        order = [name for name in step_order(setup.case.own_processes) if name in built]
        self.processes = {name: built[name] for name in order}
        self._calls: list[tuple[str, Process]] = list(self.processes.items())
        if setup.grid is not None:
            self._calls = [(name, self._call(name, order[:at].count(name))) for at, name in enumerate(order)]

    def _call(self, name: str, stage: int) -> Process:
        process = self.processes[name]
        return partial(cast(Staged, process).in_stage, stage=stage) if name in STAGED else process

    def step(self, state: State, step: Step) -> None:
        """Advance the state by one splitting interval."""
        setup = self.setup
        setup.production.begin(state.gas)
        for name, process in self._calls:
            # A cell in steady state holds no acid, so that its neighbours' pours in. That is not production.
            if name == "chemistry" and setup.grid and setup.case.aerosol.sulfuric_acid == "steady-state":
                setup.production.start[..., ACID] = state.gas[..., setup.production.gases[ACID]]
            with netcdf_lock() if name in self._reading else nullcontext(), self.timing(name):
                process(state, step)
                check_bookings(setup, state, name)

    def diagnose(self, state: State, weather: Weather) -> None:
        """Fill the processes' outputs from the state as it is, for those that can do so without a step."""
        for process in self.processes.values():
            if hasattr(process, "diagnose"):
                process.diagnose(state, weather)

    @contextmanager
    def timing(self, name: str) -> Iterator[None]:
        began = time.perf_counter()
        yield
        self.seconds[name] += time.perf_counter() - began  # type: ignore[assignment]


def _asked_for(kind: type, offered: Mapping[str, Any]) -> dict[str, Any]:
    """A class names what it wants, besides the setup, in its constructor's arguments."""
    return {name: offered[name] for name in inspect.signature(kind).parameters if name in offered}
