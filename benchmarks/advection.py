"""Advection beside PyMPDATA at equal error: a Gaussian hill goes once round in solid rotation.

Both are monotone and use one thread. rtm carries as many gases as SAPRC-99 has, and its time, which
includes empty bins and an idle vertical sweep, is shared among them. PyMPDATA gets the finest grid on
which its error is still no smaller than rtm's, and a stepper compiled for that grid.
"""

import math
import time
from typing import Any

import numpy as np

from rtm.core.tracers import Gas
from tests.processes.transport.flows import bump, carry, rotation

CELLS = 48
GASES = 96
_REFINEMENT = 1.1


def measure() -> dict[str, Any]:
    from PyMPDATA import Options, Stepper

    _ours(8)  # compiles
    error, seconds = _ours(CELLS)
    options = Options(n_iters=2, nonoscillatory=True, infinite_gauge=True, third_order_terms=True)
    any_grid, cells = Stepper(options=options, n_dims=2, n_threads=1), CELLS
    while _theirs(any_grid, finer := round(cells * _REFINEMENT))[0] >= error:
        cells = finer
    one_grid = Stepper(options=options, grid=(cells, cells), n_threads=1)
    their_error, their_seconds = min(_theirs(one_grid, cells) for _ in range(3))
    return {
        "rtm": {"cells per side": CELLS, "L2 error": error, "ms per tracer": 1e3 * seconds},
        "PyMPDATA": {"cells per side": cells, "L2 error": their_error, "ms per tracer": 1e3 * their_seconds},
        "times faster": their_seconds / seconds,
    }


def _error(result: np.ndarray) -> float:
    exact = bump(len(result))
    return float(np.linalg.norm(result - exact) / np.linalg.norm(exact))


def _ours(cells: int) -> tuple[float, float]:
    def fill(state: Any) -> None:
        state.gas[:, :, 0, :GASES] = bump(cells)[..., None]

    gases = [Gas(f"G{index}", 0.03) for index in range(GASES)]
    began = time.process_time()
    state = carry(rotation, fill, cells, 2 * math.ceil(1.7 * cells), gases=gases)
    return _error(state.gas[:, :, 0, 0]), (time.process_time() - began) / GASES


def _theirs(stepper: Any, cells: int) -> tuple[float, float]:
    from PyMPDATA import ScalarField, Solver, VectorField
    from PyMPDATA.boundary_conditions import Periodic

    steps = math.ceil(2 * math.pi * cells)  # the fewest that are stable: the two Courant numbers sum to 1
    corners = np.linspace(0, 1, cells + 1)
    stream = rotation(corners, corners[:, None], 0) * cells**2 / steps
    edges = {"halo": stepper.options.n_halo, "boundary_conditions": (Periodic(), Periodic())}
    courant = VectorField((np.diff(stream, axis=1), -np.diff(stream, axis=0)), **edges)
    solver = Solver(stepper, ScalarField(bump(cells), **edges), courant)
    began = time.process_time()
    solver.advance(n_steps=steps)
    return _error(solver.advectee.get()), time.process_time() - began
