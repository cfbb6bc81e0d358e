"""What dry deposition hands to the vertical diffusion, and the maps of what has reached the ground."""

from rtm.compute.arrays import Array, aligned_zeros
from rtm.core.bins import Bins
from rtm.core.state import State
from rtm.core.tracers import Tracers

DEPOSITED = {"dry": "dry_deposited", "wet": "wet_deposited"}  # the fields of the maps


class SurfaceExchange:
    """Deposition velocities [m s-1] for the coming step.

    A thin ground layer empties faster than a step, so when `coupled` the loss is the lower boundary
    condition of the implicit diffusion rather than a process of its own.
    """

    def __init__(self, columns: tuple[int, int], tracers: Tracers, bins: Bins, coupled: bool) -> None:
        self.coupled = coupled
        self.gas = aligned_zeros((*columns, tracers.gas_stride))
        self.particle = aligned_zeros((*columns, bins.stride))


def deposited(state: State, kind: str) -> Array:
    """What each column has lost to the ground since the start; `kind` is "dry" or "wet".

    [y, x, gas_stride + rows]: mol of each gas, then the rows of the aerosol summed over bins (particles, kg).
    """
    return state.field(DEPOSITED[kind], (state.gas.shape[-1] + state.aerosol.shape[-2],))
