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
from rtm.processes.surface_exchange import deposited
from rtm.processes.transport.mixing import (
    Ground,
    Horizontal,
    Tridiagonal,
    factorise,
    mix_along,
    mix_along_x_and_z,
)
from rtm.processes.transport.substeps import check_sub_steps

_MOST_SWAPPED = 0.5  # of a cell's air in one explicit step; beyond this the shortest wave changes sign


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

    def __call__(self, state: State, step: Step) -> None:
        conductances = self.conductances(state.air_mass, step)
        repeats = self.repeats(state.air_mass, conductances)
        for axis in ((Y, X) * repeats)[:-1]:
            self._mix(state, axis, conductances[axis] / repeats, None)
        self._mix(state, X, conductances[X] / repeats, self._columns(state, step))

    def conductances(self, air: Array, step: Step) -> dict[int, Array]:
        """Kg of air swapped through the faces in the whole step."""
        swapped = self.horizontal_diffusivity(step.middle) * air * step.seconds
        return {axis: self._at_faces(axis, swapped / self._lengths[axis] ** 2) for axis in (Y, X)}

    def repeats(self, air: Array, conductances: dict[int, Array]) -> int:
        needs = np.maximum(*(_pair_sums(conductances[axis], axis) for axis in (Y, X)))
        needs /= _MOST_SWAPPED * air
        check_sub_steps("diffusion", needs)
        return max(math.ceil(self._setup.world.maximum(float(needs.max()))), 1)

    def mix_horizontally(self, state: State, step: Step, repeats: int) -> None:
        conductances = self.conductances(state.air_mass, step)
        for axis in (Y, X) * repeats:
            self._mix(state, axis, conductances[axis] / repeats, None)

    def mix_vertically(self, state: State, step: Step) -> None:
        self._mix(state, X, np.zeros(step.middle.flux_x.shape), self._columns(state, step))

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

    def _columns(self, state: State, step: Step) -> Tridiagonal:
        air, thickness = state.air_mass, np.diff(step.middle.layer_top, axis=Z, prepend=0)
        # K times the density and area at a layer's top, over the distance between the layers' centres.
        conductance = 2 * step.seconds * step.middle.eddy_diffusivity[..., :-1] * _pair_sums(air, Z)
        conductance = np.ascontiguousarray(conductance / _pair_sums(thickness, Z) ** 2)
        swept = air[..., 0] / thickness[..., 0] * (step.seconds if self._setup.exchange.coupled else 0.0)
        columns = Tridiagonal(np.zeros(air.shape), np.zeros(air.shape), np.zeros(swept.shape), swept)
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
        fields, air, grounds = [state.gas[:, :, :, None], state.aerosol], state.air_mass, self._grounds(state)
        # At the domain's edge the conductance is zero, so any finite columns will do: the field's own.
        sides = [received or fields for received in self.halo.exchange(axis, 1, fields)]
        beyond = [[part.reshape(-1, *part.shape[Z:]) for part in side] for side in sides]

        def work(first: int, stop: int) -> None:
            for values, low, high, ground in zip(fields, *beyond, grounds, strict=True):
                horizontal, previous = Horizontal(conductance, low, high), aligned_zeros(values.shape[Z:])
                if columns:
                    mix_along_x_and_z(values, air, horizontal, columns, ground, previous, first, stop)
                else:
                    mix_along(values, air, horizontal, axis == X, previous, first, stop)

        in_chunks(work, state.shape[X if axis == Y else Y])


def _pair_sums(values: Array, axis: int) -> Array:
    return values[along(axis, slice(1, None))] + values[along(axis, slice(-1))]
