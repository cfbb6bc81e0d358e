"""Gets the state's memory ready while the inputs are still being opened."""

import mmap
import threading

from rtm.compute.threads import thread_count
from rtm.core.state import State

_PIECE_BYTES = 2**26


class ReservedState:
    """The system finds memory only when it is first written to, which takes a virtual machine up to 2 s a GB.

    Opening the inputs keeps just one thread busy, so another writes zeros to the empty state in the meantime.
    """

    def __init__(self, state: State) -> None:
        self._state, self._wanted = state, False
        self._writer = threading.Thread(target=self._touch_pages, daemon=True)
        if thread_count() > 1:
            self._writer.start()

    def take(self) -> State:
        self._wanted = True
        if self._writer.is_alive():
            self._writer.join()
        return self._state

    def _touch_pages(self) -> None:
        for field in (self._state.gas, self._state.aerosol):
            memory = field.reshape(-1).view("uint8")
            for first in range(0, memory.size, _PIECE_BYTES):
                if self._wanted:
                    return
                memory[first : first + _PIECE_BYTES : mmap.PAGESIZE] = 0
