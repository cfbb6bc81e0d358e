"""Connects the microphysics to the state, the ledger and the notes."""

import math
import threading

import numpy as np

from rtm.aerosol import REPAIRS
from rtm.compute.arrays import Array, aligned_zeros
from rtm.compute.known_shapes import one_block
from rtm.compute.threads import in_chunks
from rtm.core.errors import CellError
from rtm.core.state import State
from rtm.core.tracers import NUMBER
from rtm.core.vapours import AMMONIA, Vapour
from rtm.core.weather import Step, Weather
from rtm.physics.nucleation.fits import LIMITS
from rtm.processes.microphysics import cells
from rtm.processes.microphysics.scheme_settings import Schemes
from rtm.processes.microphysics.settings import booked_under, gas_rows, new_space, new_work, option_rows
from rtm.processes.microphysics.tables import CAUSES
from rtm.processes.needs import Needs, Output
from rtm.processes.partitioning.process import UNSETTLED
from rtm.processes.setup import Setup

_OUTPUTS = (
    Output("sulfuric_acid", "cm-3", "sulfuric acid vapour", 1e-6, default=True),
    Output("nucleation_rate", "cm-3 s-1", "rate at which new particles enter the bins", 1e-6, default=True),
    Output("condensation_sink", "s-1", "condensation sink of sulfuric acid", default=True),
)
_DIAGNOSTICS = tuple(output.name for output in _OUTPUTS)


class Microphysics:
    """Nucleation, condensation, ammonia uptake and coagulation, coupled in sub-steps of each cell's own."""

    needs = Needs(fields=("n2o5_uptake",), outputs=_OUTPUTS, entries=("repair",))

    def __init__(self, setup: Setup) -> None:
        self.setup = setup
        self.sub_steps = 0  # over all cells and steps so far
        self._schemes, gases = Schemes(setup), gas_rows(setup)
        gases["consumed"] = gases["condensing"] | bool(self._schemes.chosen)
        shapes = (len(CAUSES),), gases.shape[1:], gases.shape[1:], ()
        booked = (aligned_zeros((setup.shape[0], *shape, setup.bins.stride)) for shape in shapes)
        self._rows = cells.Rows(
            option_rows(setup, len(self._schemes.chosen)), gases, self._schemes.rows, *booked
        )
        self._threads = threading.local()
        on = [name for name in CAUSES[:-1] if getattr(setup.case.processes, name)]
        self._entries = {name: setup.ledger.entry(name) for name in (*on, "repair") if on}

    def __call__(self, state: State, step: Step) -> None:
        if self._entries:
            self._report(self._run(state, step.middle, step.end, float(step.seconds)))
            self._book()
        else:
            self.diagnose(state, step.end)

    def diagnose(self, state: State, weather: Weather) -> None:
        """Fill `sulfuric_acid`, `nucleation_rate` and `condensation_sink` from the state as it is."""
        self._run(state, weather, weather, 0.0)

    def _run(self, state: State, weather: Weather, end: Weather, seconds: float) -> Array:
        setup, others = self.setup, (weather.layer_top, weather.boundary_layer_height, end.temperature)
        air = weather.temperature, weather.relative_humidity, weather.pressure, weather.density
        arrays = [state.gas, state.aerosol, state.air_mass, setup.production.start, setup.production.rise]
        arrays += [setup.volatility, *(np.require(one, float, ["C", "W"]) for one in (*air, *others))]
        fields = cells.Fields(*arrays, *map(state.field, (*_DIAGNOSTICS, "n2o5_uptake")))
        schemes, known = len(self._schemes.chosen), one_block(self.setup.bins.stride)
        starting = bool(abs(end.time - seconds - setup.case.start) < 1e-3)
        scale = math.sqrt(min(seconds / 900, 1)) or 1.0  # so that a shorter step lessens every error

        def work(first: int, stop: int) -> Array:
            counts = aligned_zeros(cells.FIRST_LIMIT + cells.LIMIT_BITS * schemes, np.int64)
            counts[cells.FAILED_CELL] = -1
            if not hasattr(self._threads, "scratch"):
                self._threads.scratch = new_work(self.setup), new_space(self.setup, schemes)
            task = cells.Task(first, stop, seconds, starting, scale, counts)
            tables, space = self._threads.scratch
            cells.advance_rows(task, fields, self._rows, tables, space, known)
            return counts

        chunks = in_chunks(work, state.shape[0])
        for counts in chunks:
            if counts[cells.FAILED_CELL] >= 0:
                raise self._failure(state, int(counts[cells.FAILED_CELL]))
        return np.sum(chunks, axis=0)

    def _failure(self, state: State, place: int) -> CellError:
        y, x, z = map(int, np.unravel_index(place, state.shape))
        tracers, cell = self.setup.tracers, (y, x, z)
        names = ("number", *tracers.species_names, *tracers.tags, *tracers.gas_names)
        for name, values in zip(names, (*state.aerosol[cell], *state.gas[cell]), strict=False):
            if not np.isfinite(values).all():
                return CellError("microphysics", cell, name, "is not finite")
        for scheme in self._schemes.own.values():
            return CellError("nucleation", cell, f"the {scheme.label}", scheme.problem)
        return CellError("microphysics", cell, "the weather or the nucleation rate", "is not finite")

    def _book(self) -> None:
        rows, tracers = self._rows, self.setup.tracers
        for name in self._entries:
            self._entries[name].aerosol[:, NUMBER] += rows.number[:, CAUSES.index(name)]
        for index, gas in enumerate((*tracers.vapours, *tracers.volatiles)):
            paired = rows.paired if index == AMMONIA else 0.0
            self._book_gas("nucleation", gas, rows.nucleated[:, index])
            self._book_gas(booked_under(self.setup.case, gas), gas, rows.condensed[:, index] - paired)
        self._book_gas("partitioning", tracers.vapours[AMMONIA], rows.paired)

    def _book_gas(self, name: str, gas: Vapour, mass: Array) -> None:
        if entry := self._entries.get(name):
            entry.aerosol[:, self.setup.tracers.row(gas.species)] += mass
            if gas.gas not in self.setup.held:
                entry.gas[:, self.setup.tracers.gas(gas.gas)] -= mass.sum(axis=1) / gas.product_molar_mass

    def _report(self, counts: Array) -> None:
        notes = self.setup.notes
        self.sub_steps += int(counts[cells.SUB_STEPS])
        notes.count(REPAIRS, counts[cells.REPAIRED])
        notes.count(UNSETTLED, counts[cells.UNSETTLED])
        notes.count(
            "microphysics: cell-steps that needed shorter sub-steps than the limit", counts[cells.CUT_SHORT]
        )
        limits = counts[cells.FIRST_LIMIT :].reshape(-1, cells.LIMIT_BITS)
        for scheme, times in zip(self.setup.case.aerosol.nucleation, limits, strict=False):
            for limit, count in zip(LIMITS, times, strict=False):
                notes.count(f"nucleation, {scheme.scheme}: cell-steps with {limit}", count)
