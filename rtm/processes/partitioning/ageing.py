"""Fresh, hydrophobic carbon turns hydrophilic at a fixed rate (Westervelt et al. 2013)."""

import numpy as np

from rtm.compute.arrays import Array
from rtm.compute.jit import kernel
from rtm.compute.simd import LANES, load, store
from rtm.compute.threads import in_chunks
from rtm.config.case import Case
from rtm.core.state import State
from rtm.core.weather import Step
from rtm.processes.needs import Needs
from rtm.processes.setup import Setup


class Ageing:
    """Without `ageing` in the case there are no aged rows, and nothing happens."""

    @staticmethod
    def needs(case: Case) -> Needs | None:
        return None if case.ageing is None else Needs()

    def __init__(self, setup: Setup) -> None:
        tracers = setup.tracers
        pairs = [(tracers.row(one.part_of), tracers.row(one.name)) for one in tracers.species if one.part_of]
        self._pairs = np.array(pairs, np.int64).reshape(-1, 2)
        self._lifetimes = setup.per_row(lambda case: case.ageing.lifetime if case.ageing else np.inf)
        self._booked = setup.ledger.entry("ageing").aerosol

    def __call__(self, state: State, step: Step) -> None:
        shares = -np.expm1(-step.seconds / self._lifetimes)

        def work(first: int, stop: int) -> None:
            rows = slice(first, stop)
            _age(state.aerosol[rows], state.air_mass[rows], self._pairs, shares[rows], self._booked[rows])

        if self._pairs.size:
            in_chunks(work, state.shape[0])


@kernel
def _age(aerosol: Array, air_mass: Array, pairs: Array, shares: Array, booked: Array) -> None:
    for y, x, z in np.ndindex(air_mass.shape):
        cell = aerosol[y, x, z]
        for pair in range(len(pairs)):
            fresh, aged = pairs[pair, 0], pairs[pair, 1]
            for first in range(0, cell.shape[1], LANES):
                turned = load(cell, (fresh, first)) * shares[y]
                for row, change in ((fresh, -turned), (aged, turned)):
                    store(cell, (row, first), load(cell, (row, first)) + change)
                    store(booked, (y, row, first), load(booked, (y, row, first)) + change * air_mass[y, x, z])
