"""Notices values that are not finite, or that have run away."""

import numpy as np

from rtm.compute.arrays import Array
from rtm.config.processes import STEP
from rtm.core.errors import CellError
from rtm.core.state import State
from rtm.core.tracers import NUMBER
from rtm.processes.setup import Setup

# Per kg of air, far above anything real: more gas than air, 1e15 particles per cm3, a tenth of the air's mass.
_GAS_LIMIT, _NUMBER_LIMIT, _MASS_LIMIT = 100.0, 1e21, 0.1
_ENTRIES = {part.name: (part.name, *part.switches) for part in STEP if not isinstance(part.switch, str)}


def check_bookings(setup: Setup, state: State, process: str) -> None:
    """A bad value shows in the process's bookings, which are far cheaper to look through than the state."""
    gas_limit, row_limits = _limits(setup)
    lightest = state.air_mass[..., 0].min(axis=1)
    for name in _ENTRIES.get(process, (process,)):
        if entry := setup.ledger.entries.get(name):
            sound = np.abs(entry.gas).max(axis=1) <= gas_limit * lightest
            sound &= (np.abs(entry.aerosol) <= np.outer(lightest, row_limits)[..., None]).all(axis=(1, 2))
            for y in np.flatnonzero(~sound):
                check_row(setup, state, int(y), process)


def check_burdens(setup: Setup, state: State, burdens: Array) -> None:
    """Catches, before it is written, what no process booked. `burdens` is [y, quantity]."""
    for y in np.flatnonzero(~np.isfinite(burdens).all(axis=1)):
        check_row(setup, state, int(y), "transport")


def check_row(setup: Setup, state: State, y: int, process: str) -> None:
    """Raise a CellError for the first bad value at this y, if there is one."""
    tracers, (gas_limit, row_limits) = setup.tracers, _limits(setup)
    if len(bad := np.argwhere(~(np.abs(state.gas[y]) <= gas_limit))):
        x, z, gas = map(int, bad[0])
        raise CellError(process, (y, x, z), tracers.gas_names[gas], _reason(state.gas[y, x, z, gas]))
    if len(bad := np.argwhere(~(np.abs(state.aerosol[y]) <= row_limits[:, None]))):
        x, z, row, size = map(int, bad[0])
        name = ("number", *tracers.species_names, *(f"the tag {tag}" for tag in tracers.tags))[row]
        raise CellError(
            process, (y, x, z), f"{name} in bin {size}", _reason(state.aerosol[y, x, z, row, size])
        )


def _limits(setup: Setup) -> tuple[float, Array]:
    rows = np.full(setup.tracers.rows, _NUMBER_LIMIT)
    rows[NUMBER + 1 : setup.tracers.first_tag] = _MASS_LIMIT
    return _GAS_LIMIT, rows


def _reason(value: float) -> str:
    return f"ran away to {value:.3g} per kg of air" if np.isfinite(value) else f"became {value}"
