"""Transport by the resolved wind: flux form, one axis at a time, with the air's mass carried along."""

import numpy as np

from rtm.compute.arrays import Array, aligned_zeros
from rtm.compute.threads import in_chunks
from rtm.core.boundary import Air, Boundary, Inflow
from rtm.core.state import State
from rtm.core.weather import Step
from rtm.parallel.halo import HIGH, LOW, Halo, X, Y, Z, along
from rtm.processes.setup import Setup
from rtm.processes.transport.composition import Particles
from rtm.processes.transport.lines import REACH, Cells, Lines, Outside, new_scratch
from rtm.processes.transport.substeps import Plan, column_repeats, plan_rounds
from rtm.processes.transport.sweep import Sweep, advect


class Advection:
    def __init__(self, setup: Setup, boundary: Boundary) -> None:
        self._setup, self._boundary = setup, boundary
        self._entry = setup.ledger.entry("advection")
        self._cell_numbers: Array = np.arange(np.prod(setup.shape)).reshape(setup.shape)
        self._particles = Particles(setup.bins.padded_edges, setup.bins.count, setup.tracers.first_tag)
        self.halo = Halo(setup.world, setup.decomposition)

    def __call__(self, state: State, step: Step) -> None:
        flows = horizontal_flows(step)
        plan = plan_rounds(self._setup.world, flows, state.air_mass, step.end.air_mass)
        self.follow(plan, state, step, flows, self._setup.case.start)

    def follow(self, plan: Plan, state: State, step: Step, flows: dict[int, Array], origin: float) -> None:
        """Advect in the sub-steps of a plan. The rounds are counted from the time `origin`."""
        flows[Z] = _rising_air(flows, step.end.air_mass - state.air_mass)
        inflow = self._boundary.at(step.middle)
        sweeps = _sweeps_of_a_round(plan, self._setup.layers)
        shares = {axis: flow / (plan.rounds * (1 + plan.halved.get(axis, 0))) for axis, flow in flows.items()}
        case = self._setup.case
        done = round((step.time - origin) / (case.longest_step if case.step else step.seconds)) * plan.rounds
        for number in range(done, done + plan.rounds):
            # Every other round runs backwards, which makes the splitting second order (Strang 1968).
            for axis, layers in sweeps[:: -1 if number % 2 else 1]:
                self._sweep(state, axis, layers, shares[axis], inflow)
        state.air_mass[:] = step.end.air_mass  # they differ by rounding alone

    def _sweep(self, state: State, axis: int, layers: Array, flow: Array, inflow: Inflow) -> None:
        """Move `flow` [kg of air] through the faces along one axis, in the given layers."""
        lines, (low, high) = (
            self._columns(state, flow, inflow) if axis == Z else self._rows(state, axis, layers, flow, inflow)
        )
        cells, groups = _as_cells(state.gas, state.aerosol), len(lines.start)
        gained = Cells(*(aligned_zeros((groups, *part.shape[1:])) for part in cells))
        sweep, rows = Sweep(cells, lines, low, high, self._particles, gained), self._setup.tracers.rows
        in_chunks(lambda first, stop: advect(sweep, new_scratch(lines, rows), first, stop), groups)
        state.air_mass[_in_layers(state, layers)] = np.moveaxis(lines.air[..., REACH:-REACH], -1, axis)
        self._entry.gas[0] += gained.gas.sum(axis=0)
        self._entry.aerosol[0] += gained.aerosol.sum(axis=0)

    def _columns(self, state: State, flow: Array, inflow: Inflow) -> tuple[Lines, list[Outside]]:
        air, start = _padded(state.air_mass, "edge"), self._cell_numbers[..., 0].copy()
        repeats = column_repeats(flow, state.air_mass)
        lines = Lines(start, 1, air, _padded(flow / repeats[..., None], "constant"), repeats)
        top = _domain_edge(inflow.top, slice(None))
        return lines, [top, top]  # nothing flows through the ground, so what lies below is never read

    def _rows(
        self, state: State, axis: int, layers: Array, flow: Array, inflow: Inflow
    ) -> tuple[Lines, list[Outside]]:
        air = _padded(np.moveaxis(state.air_mass[_in_layers(state, layers)], axis, -1), "edge")
        faces = _padded(np.moveaxis(flow[_in_layers(state, layers)], axis, -1), "constant")
        fields = (
            state.gas,
            state.aerosol,
            state.air_mass,
            flow[along(axis, slice(-1))],
            flow[along(axis, slice(1, None))],
        )
        boundaries = (inflow.south, inflow.north) if axis == Y else (inflow.west, inflow.east)
        sides = []
        for side, received in enumerate(self.halo.exchange(axis, REACH, fields, layers)):
            if not received:
                sides.append(_domain_edge(boundaries[side], layers))
                continue
            gas, aerosol, their_air, *their_faces = received
            beyond = slice(REACH) if side == LOW else slice(-REACH, None)
            air[..., beyond] = np.moveaxis(their_air, axis, -1)
            faces[..., beyond] = np.moveaxis(their_faces[side], axis, -1)
            index = np.moveaxis(np.arange(their_air.size).reshape(their_air.shape), axis, -1)
            nearest_first = (index if side == HIGH else index[..., ::-1]).copy()
            sides.append(Outside(_as_cells(gas, aerosol), nearest_first, np.ones(index.shape[:2]), False))
        start = np.ascontiguousarray(self._cell_numbers[along(axis, 0)][:, layers])
        stride = int(np.prod(state.shape[axis + 1 :]))
        return Lines(start, stride, air, faces, np.ones_like(start)), sides


def horizontal_flows(step: Step) -> dict[int, Array]:
    """Kg of air through the faces in the whole step."""
    return {Y: step.middle.flux_y * step.seconds, X: step.middle.flux_x * step.seconds}


def _rising_air(flows: dict[int, Array], growth: Array) -> Array:
    """Kg through each layer's bottom, and through the top, by continuity from the ground up."""
    surplus = -np.diff(flows[Y], axis=Y) - np.diff(flows[X], axis=X) - growth
    return np.pad(np.cumsum(surplus, axis=Z), ((0, 0), (0, 0), (1, 0)))


def _sweeps_of_a_round(plan: Plan, layer_count: int) -> list[tuple[int, Array]]:
    every = np.arange(layer_count)
    second_halves = [(axis, every[plan.halved[axis]]) for axis in (Y, X) if plan.halved[axis].any()]
    return [(X, every), (Y, every), *second_halves, (Z, every)]


def _in_layers(state: State, layers: Array) -> tuple[slice | Array, ...]:
    """An index of some layers. A slice, where one will do, spares a copy."""
    return slice(None), slice(None), slice(None) if len(layers) == state.shape[Z] else layers


def _padded(lines: Array, mode: str) -> Array:
    padded = np.zeros((*lines.shape[:2], lines.shape[2] + 2 * REACH))
    padded[..., REACH:-REACH] = lines
    if mode == "edge":
        padded[..., :REACH], padded[..., -REACH:] = lines[..., :1], lines[..., -1:]
    return padded


def _as_cells(gas: Array, aerosol: Array) -> Cells:
    return Cells(gas.reshape(-1, gas.shape[-1]), aerosol.reshape(-1, *aerosol.shape[-2:]))


def _domain_edge(air: Air, layers: Array | slice) -> Outside:
    index = np.repeat(air.entry[:, layers, None], REACH, axis=-1).astype(np.int64, order="C")
    table = Cells(*(np.require(part, np.float64, ["C", "W"]) for part in (air.gas, air.aerosol)))
    return Outside(table, index, np.array(air.aerosol_scale[:, layers], np.float64, order="C"), True)
