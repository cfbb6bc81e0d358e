"""The constants of the inorganics' volatility (P2), from the bulk equilibrium of each family of bins.

Sea salt and sulfate differ too much to be one solution. Bins with more sodium than their sulfate can bind are SALT,
and the others PLAIN.
"""

from typing import Annotated, NamedTuple

import numpy as np

from rtm.aerosol import MOLES_PER_KG
from rtm.compute import simd
from rtm.compute.arrays import Array
from rtm.compute.blocks import blocks
from rtm.compute.jit import inline, kernel
from rtm.compute.known_shapes import ByBin, OneBlock, one_block, with_known_shapes
from rtm.compute.simd import LANES32, maximum, minimum, prefetch, total, where
from rtm.compute.simd_bins import spread
from rtm.compute.threads import in_chunks
from rtm.core.state import State
from rtm.core.tracers import AMMONIUM, CHLORIDE, NITRATE, SODIUM, SULFATE
from rtm.core.weather import Step
from rtm.physics.equilibrium import solver
from rtm.physics.equilibrium.broyden import row
from rtm.processes.partitioning.transfer import IONS
from rtm.processes.setup import Setup

PLAIN, SALT = range(2)
UNSETTLED = "partitioning: equilibria that did not fully settle (mass is conserved)"

_ROLES = ("ammonia", "nitric_acid", "hydrochloric_acid")
# The state's rows, and those of the solver that take their sums.
_SPECIES = (SULFATE, SODIUM, AMMONIUM, NITRATE, CHLORIDE)
_PLACES = (solver.SULFATE, solver.SODIUM, solver.GUESS, solver.GUESS + 1, solver.GUESS + 2)
_TOLERANCE = 5e-3
_TRACE = 1e-5  # of sulfate, over the largest amount, so that there is always a solution
_LEAST_CHUNK = 256  # cells


class Cells(NamedTuple):
    """The tile, with its cells along one axis."""

    gas: Array
    aerosol: ByBin
    temperature: Array
    humidity: Array
    density: Array
    volatility: Annotated[Array, 2, IONS]  # [cell, family, ion], mol m-3


class Partitioning:
    def __init__(self, setup: Setup) -> None:
        self._setup = setup
        self._gases = np.array([setup.tracers.role(role) for role in _ROLES])

    def __call__(self, state: State, step: Step) -> None:
        setup, air, per_row = self._setup, step.end, state.shape[1] * state.shape[2]
        fields = (
            state.gas,
            state.aerosol,
            air.temperature,
            air.relative_humidity,
            air.density,
            setup.volatility,
        )
        cells = Cells(*(one.reshape(-1, *one.shape[3:]) for one in fields))
        known = one_block(setup.bins.stride)

        def work(first: int, stop: int) -> int:
            return _find_volatility(
                cells, first * per_row, stop * per_row, self._gases, solver.new_blocks(2), known
            )

        setup.notes.count(UNSETTLED, sum(in_chunks(work, state.shape[0], max(_LEAST_CHUNK // per_row, 1))))


@kernel
def _find_volatility(
    cells: Cells, first: int, stop: int, gases: Array, problems: Array, known: OneBlock
) -> int:
    """Sixteen cells at a time, one to a lane of `problems[family]`. Returns how many did not settle."""
    cells, unsettled = with_known_shapes(cells, known), 0
    for start in range(first, stop, LANES32):
        count, salty = min(LANES32, stop - start), False
        for lane in range(LANES32):
            salty |= _pose(cells, start + min(lane, count - 1), gases, problems, lane)
        for family in range(1 + salty):
            solver.solve(problems[family], _TOLERANCE)
            _reduce(problems[family])
            unsettled += int(problems[family, solver.UNSETTLED, :count].sum())
        for lane in range(count):
            for family in range(2):
                solved = problems[family if problems[SALT, solver.SODIUM, lane] > 0.0 else PLAIN, :, lane]
                for ion in range(IONS):
                    cells.volatility[start + lane, family, ion] = solved[solver.VOLATILITY + ion]
    return unsettled


@inline
def _pose(cells: Cells, index: int, gases: Array, problems: Array, lane: int) -> bool:
    """Each family with all the gas. Returns whether there is any SALT."""
    cell, gas = cells.aerosol[index], cells.gas[index]
    largest = max(gas[gases[0]], gas[gases[1]], gas[gases[2]], 1e-24)  # mol kg-1
    for place in range(len(_SPECIES)):
        plain = salt = spread(0.0)
        for b in blocks(cell.shape[1]):
            salty = cell[SODIUM, b] * MOLES_PER_KG[SODIUM] > cell[SULFATE, b] * (2 * MOLES_PER_KG[SULFATE])
            moles = cell[_SPECIES[place], b] * MOLES_PER_KG[_SPECIES[place]]
            plain, salt = plain + where(salty, 0.0, moles), salt + where(salty, moles, 0.0)
        problems[PLAIN, _PLACES[place], lane] = total(plain)
        problems[SALT, _PLACES[place], lane] = total(salt)
        for ahead in range(0, cell.shape[1], simd.LANES):
            prefetch(cell, 2 * cell.size + _SPECIES[place] * cell.shape[1] + ahead)
    any_salt = problems[SALT, solver.SODIUM, lane] > 0.0
    for family in range(2):
        problem, unit = problems[family, :, lane], largest
        for place in _PLACES:
            unit = max(unit, problem[place])
        for place in _PLACES:
            problem[place] /= unit
        problem[solver.SULFATE] += _TRACE
        problem[solver.TEMPERATURE] = cells.temperature[index]
        problem[solver.HUMIDITY] = cells.humidity[index]
        for ion in range(IONS):
            problem[solver.TOTAL + ion] = problem[solver.GUESS + ion] + max(gas[gases[ion]], 0.0) / unit
            problem[solver.UNIT + ion] = unit * cells.density[index]
    return any_salt


@inline
def _reduce(problem: Array) -> None:
    """The constants with which P2 gives the gases of the equilibrium, at its composition."""
    bisulfate = row(problem, solver.BISULFATE) * row(problem, solver.SULFATE)
    protons = row(problem, solver.WATER) * row(problem, solver.HYDROGEN) + bisulfate + 1e-20
    ammonium = row(problem, solver.TOTAL) * row(problem, solver.IN_PARTICLE)
    cations = protons + ammonium + row(problem, solver.SODIUM)
    for ion in range(IONS):
        ratio = row(problem, solver.IN_GAS + ion) / (row(problem, solver.IN_PARTICLE + ion) + 1e-30)
        capacity = protons if ion == solver.AMMONIA else cations * cations / protons
        volatility = ratio * row(problem, solver.UNIT + ion) * capacity
        simd.store(problem, (solver.VOLATILITY + ion, 0), minimum(maximum(volatility, 1e-24), 1e6))
