"""Where processes book what they change."""

from dataclasses import dataclass

from rtm.compute.arrays import Array, aligned_zeros
from rtm.core.bins import Bins
from rtm.core.tracers import Tracers


@dataclass(frozen=True)
class Entry:
    """One process's signed changes. A row per y keeps threads apart, and keeps the boxes of a batch apart."""

    gas: Array  # [y, gas], mol
    aerosol: Array  # [y, row, bin], particles and kg; the rows of tags need not be booked


class Ledger:
    def __init__(self, rows: int, tracers: Tracers, bins: Bins) -> None:
        self._shapes = (rows, tracers.gas_stride), (rows, tracers.rows, bins.stride)
        self.entries: dict[str, Entry] = {}

    def entry(self, process: str) -> Entry:
        """The entry under a switch's name, or under one that a part has declared or asked for when it was built.

        Its arrays stay the same objects for the whole run.
        """
        if process not in self.entries:
            self.entries[process] = Entry(*map(aligned_zeros, self._shapes))
        return self.entries[process]

    def total(self) -> Entry:
        """What all processes together have booked."""
        total = Entry(*map(aligned_zeros, self._shapes))
        for entry in self.entries.values():
            total.gas[:] += entry.gas
            total.aerosol[:] += entry.aerosol
        return total

    def clear(self) -> None:
        for entry in self.entries.values():
            entry.gas[:] = 0
            entry.aerosol[:] = 0
