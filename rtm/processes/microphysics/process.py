"""Connects the microphysics to the state, the ledger and the notes."""

import threading

import numpy as np

from rtm.aerosol import REPAIRS
from rtm.aerosol.sectional.particle_size import new_sizes, size_table
from rtm.aerosol.sectional.remap import new_remap
from rtm.compute.arrays import Array, aligned_zeros
from rtm.compute.known_shapes import one_block
from rtm.compute.threads import in_chunks
from rtm.core.errors import CellError
from rtm.core.state import State
from rtm.core.tracers import NUMBER
from rtm.core.weather import Step, Weather
from rtm.physics.nucleation.fits import LIMITS
from rtm.processes.microphysics import cells
from rtm.processes.microphysics import layout as at
from rtm.processes.microphysics.records import air_records, own_schemes, scheme_records, vapour_records
from rtm.processes.setup import Setup

_DIAGNOSTICS = ("sulfuric_acid", "nucleation_rate", "condensation_sink")
_NUMBER_ROWS = {
    "nucleation": at.BY_NUCLEATION,
    "condensation": at.BY_CONDENSATION,
    "ammonia_uptake": at.BY_AMMONIA,
    "coagulation": at.BY_COAGULATION,
}
_MASS_ROWS = (
    ("nucleation", at.NUCLEATED, at.ACID),
    ("nucleation", at.NUCLEATED, at.ORGANIC),
    ("condensation", at.CONDENSED, at.ACID),
    ("condensation", at.CONDENSED, at.ORGANIC),
    ("ammonia_uptake", at.CONDENSED, at.AMMONIA),
    ("ammonia_uptake", at.NUCLEATED, at.AMMONIA),
)


class Microphysics:
    """Nucleation, condensation, ammonia uptake and coagulation, coupled in sub-steps of each cell's own."""

    def __init__(self, setup: Setup) -> None:
        self.setup = setup
        self.sub_steps = 0  # over all cells and steps so far
        self._own = own_schemes(setup)
        self._settings = cells.Settings(
            air_records(setup), vapour_records(setup), scheme_records(setup, self._own)
        )
        self._booked = aligned_zeros((setup.shape[0], at.BOOKED_ROWS, setup.bins.stride))
        self._threads = threading.local()
        on = [name for name in _NUMBER_ROWS if getattr(setup.case.processes, name)]
        self._entries = {name: setup.ledger.entry(name) for name in (*on, "repair") if on}

    def __call__(self, state: State, step: Step) -> None:
        if not self._entries:
            self.diagnose(state, step.end)
            self.setup.production.clear()
            return
        self._booked[:] = 0
        counts = self._run(state, step.middle, step.seconds)
        self.setup.production.clear()
        self._book()
        self._report(counts)

    def diagnose(self, state: State, weather: Weather) -> None:
        """Fill `sulfuric_acid`, `nucleation_rate` and `condensation_sink` from the state as it is."""
        self._run(state, weather, 0.0)

    def _run(self, state: State, weather: Weather, seconds: float) -> Array:
        air = (weather.temperature, weather.relative_humidity, weather.pressure, weather.density)
        fields = cells.Fields(  # type: ignore[call-arg]
            state.gas,
            state.aerosol,
            self._booked,
            state.air_mass,
            *(
                np.require(part, float, ["C", "W"])
                for part in (*air, weather.layer_top, weather.boundary_layer_height)
            ),
            self.setup.production.amount,
            self.setup.production.rise,
            *map(state.field, _DIAGNOSTICS),  # type: ignore[call-arg]
        )

        def work(first: int, stop: int) -> Array:
            counts = aligned_zeros(
                cells.FIRST_LIMIT + cells.LIMIT_BITS * self._settings.schemes.shape[1], np.int64
            )
            counts[cells.FAILED_CELL] = -1
            space = self._space()
            cells.advance_rows(
                first,
                stop,
                float(seconds),
                fields,
                self._settings,
                space,
                one_block(self.setup.bins.stride),
                counts,
            )
            return counts

        chunks = in_chunks(work, state.shape[0])
        for counts in chunks:
            if counts[cells.FAILED_CELL] >= 0:
                raise self._failure(state, int(counts[cells.FAILED_CELL]))
        return np.sum(chunks, axis=0)

    def _space(self) -> cells.Space:
        if not hasattr(self._threads, "space"):
            tracers, bins = self.setup.tracers, self.setup.bins
            self._threads.space = cells.Space(
                at.new_scratch(tracers, bins, self._settings.schemes.shape[1]),
                at.new_collisions(tracers, bins),
                new_remap(tracers, bins),
                size_table(tracers, bins, self.setup.case.processes.water_uptake),
                new_sizes(bins),
                aligned_zeros((2, 6, bins.stride)),
            )
        return self._threads.space

    def _failure(self, state: State, place: int) -> CellError:
        y, x, z = map(int, np.unravel_index(place, state.shape))
        tracers, cell = self.setup.tracers, (y, x, z)
        names = ("number", *tracers.species_names, *tracers.tags, *tracers.gas_names)
        for name, values in zip(names, (*state.aerosol[cell], *state.gas[cell]), strict=False):
            if not np.isfinite(values).all():
                return CellError("microphysics", cell, name, "is not finite")
        for scheme in self._own.values():
            return CellError("nucleation", cell, f"the {scheme.label}", scheme.problem)
        return CellError("microphysics", cell, "the weather or the nucleation rate", "is not finite")

    def _book(self) -> None:
        for name, entry in self._entries.items():
            entry.aerosol[:, NUMBER] += self._booked[:, _NUMBER_ROWS.get(name, at.BY_REPAIR)]
        for name, first, index in _MASS_ROWS:
            vapour, mass = self._settings.vapours[0, index], self._booked[:, first + index]
            if name in self._entries and vapour["gas"] >= 0:
                self._entries[name].aerosol[:, vapour["row"]] += mass
                if not vapour["held"]:
                    self._entries[name].gas[:, vapour["gas"]] -= (
                        mass.sum(axis=1) / vapour["product_molar_mass"]
                    )

    def _report(self, counts: Array) -> None:
        notes = self.setup.notes
        self.sub_steps += int(counts[cells.SUB_STEPS])
        notes.count(REPAIRS, counts[cells.REPAIRED])
        notes.count(
            "microphysics: cell-steps that needed shorter sub-steps than the limit", counts[cells.CUT_SHORT]
        )
        limits = counts[cells.FIRST_LIMIT :].reshape(-1, cells.LIMIT_BITS)
        for scheme, times in zip(self.setup.case.aerosol.nucleation, limits, strict=False):
            for limit, count in zip(LIMITS, times, strict=False):
                notes.count(f"nucleation, {scheme.scheme}: cell-steps with {limit}", count)
