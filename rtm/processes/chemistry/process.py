"""Gas-phase chemistry as a process of the model."""

from functools import lru_cache, partial

import numpy as np

from rtm.compute.arrays import Array
from rtm.compute.threads import in_chunks
from rtm.core.errors import CellError
from rtm.core.mechanism import Mechanism
from rtm.core.state import State
from rtm.core.weather import Step, Weather
from rtm.processes.chemistry.blocks import Cells, Span
from rtm.processes.chemistry.photolysis import Interval, Prescribed, PrescribedLight, SkyLight
from rtm.processes.chemistry.solver import Solver
from rtm.processes.needs import Needs
from rtm.processes.setup import Setup

BATCH_CELLS = 10_000  # at most so many cells, in whole rows, are sorted by cost together
LEAST_CELLS = 512  # for one thread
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
        production = self._setup.production
        gas, *made = (
            part.reshape(-1, part.shape[-1]) for part in (state.gas, production.amount, production.rise)
        )
        cells = Cells._make((gas, *per_cell, *made, self._booked))
        spans = self._light.spans(step)

        def work(first: int, stop: int) -> int:
            batches = self._batches(first, stop)
            return sum(self._advance(cells, step, span, rows) for rows in batches for span in spans)

        resets = sum(in_chunks(work, state.shape[0], least=max(LEAST_CELLS // self._row_cells, 1)))
        self._setup.notes.count("chemistry: a gas fell just below zero, and was reset", resets)

    def photolysis_rates(self, weather: Weather) -> dict[str, Array]:
        """The mechanism's photolysis rates [s-1] at one instant, [y, x, z]."""
        shape, names = self._setup.shape, self.solver.lights
        rates = np.empty((len(names), *shape), np.float32)
        for rows in self._batches(0, shape[0]):
            values = self._light.rates(weather, [weather.time], rows)
            rates[:, rows] = values[:, 0, : len(names)].T.reshape(rates[:, rows].shape)
        return dict(zip(names, rates, strict=True))

    def _add_up_lumps(self, state: State) -> None:
        """Other processes change a lump's members, and know nothing of the lump."""
        for lump, members in self._lumps.items():
            total = sum(state.gas[..., member] for member in members)
            self._booked[:, lump] += ((total - state.gas[..., lump]) * state.air_mass).sum(axis=(1, 2))
            state.gas[..., lump] = total

    def _batches(self, first: int, stop: int) -> list[slice]:
        size = max(BATCH_CELLS // self._row_cells, 1)
        return [slice(row, min(row + size, stop)) for row in range(first, stop, size)]

    def _advance(self, cells: Cells, step: Step, interval: Interval, rows: slice) -> int:
        start, end = interval
        first, stop = rows.start * self._row_cells, rows.stop * self._row_cells
        light = self._light.rates(step.middle, [start, (start + end) / 2, end], rows)
        span = Span(end - start, light, first, step.seconds * (end == step.end.time))
        failures, resets = self.solver.advance(first, stop, cells, span)
        if len(failures):
            raise self._failure(cells, *min(failures.tolist()))
        return resets

    def _failure(self, cells: Cells, cell: int, slot: int) -> CellError:
        y, x, z = map(int, np.unravel_index(cell, self._setup.shape))
        for gas in np.flatnonzero(~np.isfinite(cells.gas[cell])):
            return CellError("chemistry", (y, x, z), self._setup.tracers.gas_names[gas], "is not finite")
        return CellError("chemistry", (y, x, z), self.solver.solved[slot], "did not converge")
