"""Turbulent mixing: explicit in the horizontal, and implicit in the vertical with dry deposition."""

import math
from functools import partial

import numpy as np

from rtm.compute.arrays import Array, aligned_zeros
from rtm.compute.threads import in_chunks
from rtm.core.state import State
from rtm.core.weather import Step, Weather
from rtm.parallel.halo import HIGH, LOW, Halo, X, Y, Z, along
from rtm.processes.setup import Setup
from rtm.processes.stages import EARLY, LATE, STAGES, share_of_step
from rtm.processes.surface_exchange import deposited
from rtm.processes.transport.mixing import (
    Ground,
    Horizontal,
    Tridiagonal,
    factorise,
    mix_along,
    mix_along_and_vertically,
    mix_vertically,
)
from rtm.processes.transport.substeps import check_sub_steps

_MOST_SWAPPED = 0.5  # of a cell's air in one explicit step; beyond this the shortest wave changes sign
_SLOW_MIXING = 1e-4  # s-1; a face that swaps a layer's air in three hours


class Diffusion:
    """Nothing diffuses through the domain's sides or top, so there is nothing to book but deposition."""

    def __init__(self, setup: Setup) -> None:
        self._setup = setup
        setup.ledger.entry("diffusion")
        self.halo = Halo(setup.world, setup.decomposition)
        if grid := setup.grid:
            width, height = (part[setup.tile.window] for part in grid.cell_lengths(grid.x, grid.y[:, None]))
        else:
            width = height = np.sqrt(setup.surface.area)
        self._lengths = {Y: height[..., None], X: width[..., None]}  # m
        self._sweeps: list[tuple[int, Array]] = []  # of the step at hand: an axis, and its conductances

    def __call__(self, state: State, step: Step) -> None:
        for stage in STAGES:
            self.in_stage(state, step, stage)

    def in_stage(self, state: State, step: Step, stage: int) -> None:
        """A stage's last horizontal sweep shares its pass over memory with the vertical step."""
        if stage == EARLY:
            self.plan(state.air_mass, step)
        if stage == LATE:
            self.mix_vertically(state, step, stage)
            return
        *alone, last = self._sweeps_of(stage)
        for sweep in alone:
            self._mix(state, *sweep, None)
        self._mix(state, *last, self._columns(state, step, stage))

    def plan(self, air: Array, step: Step, repeats: int | None = None) -> None:
        """Lay out the step's horizontal sweeps, of which the early and the middle stage take half each."""
        conductances = self.conductances(air, step)
        repeats = repeats or self.repeats(air, conductances)
        self._sweeps = [(axis, conductances[axis] / repeats) for axis in (Y, X)] * repeats

    def conductances(self, air: Array, step: Step) -> dict[int, Array]:
        """Kg of air swapped through the faces in the whole step."""
        swapped = self.horizontal_diffusivity(step.middle) * air * step.seconds
        return {axis: self._at_faces(axis, swapped / self._lengths[axis] ** 2) for axis in (Y, X)}

    def repeats(self, air: Array, conductances: dict[int, Array]) -> int:
        needs = np.maximum(*(_pair_sums(conductances[axis], axis) for axis in (Y, X)))
        needs /= _MOST_SWAPPED * air
        check_sub_steps("diffusion", needs)
        return max(math.ceil(self._setup.world.maximum(float(needs.max()))), 1)

    def mix_horizontally(self, state: State, stage: int) -> None:
        for sweep in self._sweeps_of(stage):
            self._mix(state, *sweep, None)

    def mix_vertically(self, state: State, step: Step, stage: int) -> None:
        columns = self._columns(state, step, stage)
        for values, ground in zip(_fields(state), self._grounds(state), strict=True):
            in_chunks(partial(mix_vertically, values, state.air_mass, columns, ground), state.shape[Y])

    def horizontal_diffusivity(self, weather: Weather) -> Array:
        """Smagorinsky (1963), in m2 s-1 at the cells' centres."""
        settings, winds = self._setup.case.transport, np.concatenate([weather.wind_x, weather.wind_y], Z)
        (du_dy, dv_dy), (du_dx, dv_dx) = (np.split(self._derivative(axis, winds), 2, Z) for axis in (Y, X))
        deformation = np.sqrt((du_dx - dv_dy) ** 2 + (du_dy + dv_dx) ** 2)
        scale = settings.smagorinsky**2 * self._lengths[Y] * self._lengths[X]
        return scale * deformation + settings.horizontal_diffusivity

    def _derivative(self, axis: int, field: Array) -> Array:
        wide = self.halo.extended(axis, field)
        change = wide[along(axis, slice(2, None))] - wide[along(axis, slice(-2))]
        return change / (2 * self._lengths[axis])

    def _at_faces(self, axis: int, field: Array) -> Array:
        faces = _pair_sums(self.halo.extended(axis, field), axis) / 2
        for side, face in ((LOW, 0), (HIGH, -1)):
            if self.halo.on_edge(axis, side):
                faces[along(axis, face)] = 0
        return faces

    def _sweeps_of(self, stage: int) -> list[tuple[int, Array]]:
        half = len(self._sweeps) // 2
        return self._sweeps[:half] if stage == EARLY else self._sweeps[half:]

    def _columns(self, state: State, step: Step, stage: int) -> Tridiagonal:
        """The first half of the step has the weather of its start, and the second that of its end."""
        air, weather = state.air_mass, step.start if stage == EARLY else step.end
        share, thickness = share_of_step(stage, step.seconds), np.diff(weather.layer_top, axis=Z, prepend=0)
        # K over the squared distance between the layers' centres [s-1].
        rates = 4 * weather.eddy_diffusivity[..., :-1] / _pair_sums(thickness, Z) ** 2
        # The late stage mixes only up to the first slow face. The faces from there on have its time in the middle one.
        near_ground = np.logical_and.accumulate(rates > _SLOW_MIXING, axis=Z)
        seconds = step.seconds * np.where(near_ground, share, 0.0 if stage == LATE else 0.5)
        layers = 1 + np.sum(near_ground | (stage != LATE), axis=Z)
        conductance = np.ascontiguousarray(rates * seconds * _pair_sums(air, Z) / 2)
        swept = air[..., 0] / thickness[..., 0] * (share * step.seconds * self._setup.exchange.coupled)
        columns = Tridiagonal(layers, np.zeros(air.shape), np.zeros(air.shape), np.zeros(swept.shape), swept)
        in_chunks(partial(factorise, air, conductance, columns), len(air))
        return columns

    def _grounds(self, state: State) -> list[Ground]:
        exchange, gases = self._setup.exchange, state.gas.shape[-1]
        entry = self._setup.ledger.entry("dry_deposition" if exchange.coupled else "diffusion")
        maps = deposited(state, "dry")
        return [
            Ground(exchange.gas, entry.gas[:, None], maps, -1),
            Ground(exchange.particle, entry.aerosol, maps, gases),
        ]

    def _mix(self, state: State, axis: int, conductance: Array, columns: Tridiagonal | None) -> None:
        """One explicit step along an axis; with `columns`, the vertical step as well."""
        fields, air, grounds = _fields(state), state.air_mass, self._grounds(state)
        lines = state.shape[X if axis == Y else Y]
        # At the domain's edge the conductance is zero, so any finite columns will do: the field's own.
        sides = [received or fields for received in self.halo.exchange(axis, 1, fields)]
        beyond = [[part.reshape(-1, *part.shape[Z:]) for part in side] for side in sides]
        # Lines along y cross all the ledger's rows, so each line books apart.
        apart = [
            ground._replace(booked=aligned_zeros((lines, *ground.booked.shape[1:]))) for ground in grounds
        ]

        def work(first: int, stop: int) -> None:
            for values, low, high, ground in zip(fields, *beyond, apart, strict=True):
                horizontal = Horizontal(axis == X, conductance, low, high)
                previous = aligned_zeros(values.shape[Z:])
                if columns:
                    mix_along_and_vertically(values, air, horizontal, columns, ground, previous, first, stop)
                else:
                    mix_along(values, air, horizontal, previous, first, stop)

        in_chunks(work, lines)
        for ground, own in zip(grounds, apart, strict=True):
            ground.booked[0] += own.booked.sum(axis=0)


def _fields(state: State) -> list[Array]:
    return [state.gas[:, :, :, None], state.aerosol]


def _pair_sums(values: Array, axis: int) -> Array:
    return values[along(axis, slice(1, None))] + values[along(axis, slice(-1))]
