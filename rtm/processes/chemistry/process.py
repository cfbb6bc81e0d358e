"""Gas-phase chemistry as a process of the model."""

from collections.abc import Iterator
from functools import lru_cache, partial

import numpy as np

from rtm.compute.arrays import Array
from rtm.compute.threads import in_chunks
from rtm.core.errors import CellError
from rtm.core.mechanism import Mechanism
from rtm.core.state import State
from rtm.core.weather import Step, Weather
from rtm.processes.chemistry.blocks import Cells
from rtm.processes.chemistry.photolysis import Prescribed, PrescribedLight, Schedule, SkyLight
from rtm.processes.chemistry.rosenbrock import Span
from rtm.processes.chemistry.solver import Solver
from rtm.processes.needs import Needs
from rtm.processes.setup import Setup

BATCH_CELLS = 10_000  # about so many cells, in whole rows, are sorted by cost together
LEAST_CELLS = 512  # for one thread
_NO_LIGHT = 1e-18  # s-1
_FIELDS = ("n2o5_uptake", "chemistry_first_step", "chemistry_attempts")


class Chemistry:
    """`photolysis`, for a box, gives the rates [s-1] by name at a POSIX time, in place of computed ones."""

    needs = Needs(fields=_FIELDS)

    def __init__(self, setup: Setup, mechanism: Mechanism, photolysis: Prescribed | None = None) -> None:
        for warning in mechanism.warnings:
            setup.notes.warn(warning)
        case = setup.case
        self._setup = setup
        self._light: PrescribedLight | SkyLight = (
            PrescribedLight(setup, mechanism, photolysis) if photolysis else SkyLight(setup, mechanism)
        )
        self.solver = Solver(
            mechanism, setup.tracers, setup.held, case.chemistry, case.processes.partitioning
        )
        self._booked = setup.ledger.entry("chemistry").gas
        self._row_cells = setup.shape[1] * setup.shape[2]
        self._lumps = {
            setup.tracers.gas(name): [*map(setup.tracers.gas, members)]
            for name, members in mechanism.lumps.items()
        }
        latest = lru_cache(maxsize=1)(self.photolysis_rates)
        for name in mechanism.photolysis_names:
            setup.photolysis[name] = partial(lambda name, weather: latest(weather)[name], name)

    def __call__(self, state: State, step: Step) -> None:
        self._add_up_lumps(state)
        air = (state.air_mass, step.middle.temperature, step.middle.density, step.middle.vapour)
        per_cell = (field.reshape(-1) for field in (*air, *map(state.field, _FIELDS)))
        gas, rise = (part.reshape(-1, part.shape[-1]) for part in (state.gas, self._setup.production.rise))
        cells = Cells._make((gas, *per_cell, rise, self._booked))
        schedules = self._light.schedules(step)

        def work(first: int, stop: int) -> int:
            return sum(
                self._advance(cells, span)
                for schedule in schedules
                for columns in self._batches(schedule.columns, first, stop)
                for span in self._spans(step, schedule, columns)
            )

        resets = sum(in_chunks(work, state.shape[0], least=max(LEAST_CELLS // self._row_cells, 1)))
        self._setup.notes.count("chemistry: a gas fell just below zero, and was reset", resets)

    def photolysis_rates(self, weather: Weather) -> dict[str, Array]:
        """The mechanism's photolysis rates [s-1] at one instant, [y, x, z]."""
        shape, names = self._setup.shape, self.solver.lights
        rates = np.empty((len(names), shape[0] * shape[1], shape[2]), np.float32)
        for columns in self._batches(np.ones(shape[:2], bool), 0, shape[0]):
            values = self._light.rates(weather, [weather.time], columns)
            rates[:, columns] = values[:, 0, : len(names)].T.reshape(len(names), len(columns), shape[2])
        return dict(zip(names, rates.reshape(len(names), *shape), strict=True))

    def _add_up_lumps(self, state: State) -> None:
        """Other processes change a lump's members, and know nothing of the lump."""
        for lump, members in self._lumps.items():
            total = sum(state.gas[..., member] for member in members)
            self._booked[:, lump] += ((total - state.gas[..., lump]) * state.air_mass).sum(axis=(1, 2))
            state.gas[..., lump] = total

    def _batches(self, chosen: Array, first: int, stop: int) -> list[Array]:
        """The chosen columns of some rows. No row is divided, so its bookings add up in one order."""
        rows = chosen[first:stop]
        batch_of_row = (np.cumsum(rows.sum(axis=1)) * self._setup.layers - 1) // BATCH_CELLS
        places = np.flatnonzero(rows)
        batches = batch_of_row[places // rows.shape[1]]
        return [places[batches == batch] + first * rows.shape[1] for batch in np.unique(batches)]

    def _spans(self, step: Step, schedule: Schedule, columns: Array) -> Iterator[Span]:
        times = [time for start, end in schedule.spans for time in (start, (start + end) / 2)]
        rates = self._light.rates(step.middle, [*times, step.end.time], columns)
        cells = (columns[:, None] * self._setup.layers + np.arange(self._setup.layers)).ravel()
        for index, (start, end) in enumerate(schedule.spans):
            light = np.ascontiguousarray(rates[:, 2 * index : 2 * index + 3])
            if (
                schedule.logarithmic
            ):  # without a floor, a rate that drops to zero would make its parabola overshoot
                light = np.log(np.maximum(light, 1e-3 * np.maximum(light[:, :1], light[:, 2:]) + _NO_LIGHT))
            yield Span(end - start, cells, light, schedule.logarithmic, step.seconds * (end == step.end.time))

    def _advance(self, cells: Cells, span: Span) -> int:
        failures, resets = self.solver.advance(cells, span)
        if len(failures):
            raise self._failure(cells, *min(failures.tolist()))
        return resets

    def _failure(self, cells: Cells, cell: int, slot: int) -> CellError:
        y, x, z = map(int, np.unravel_index(cell, self._setup.shape))
        for gas in np.flatnonzero(~np.isfinite(cells.gas[cell])):
            return CellError("chemistry", (y, x, z), self._setup.tracers.gas_names[gas], "is not finite")
        return CellError("chemistry", (y, x, z), self.solver.solved[slot], "did not converge")
