"""Exchanges the cells along a tile's sides with its neighbours."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from rtm.compute.arrays import Array, aligned_zeros
from rtm.parallel.decomposition import Decomposition
from rtm.parallel.world import World

Y, X, Z = range(3)  # the axes of every field
LOW, HIGH = range(2)  # the sides of an axis: south and north, west and east, ground and top

_FIRST_TAG = 100


class Halo:
    def __init__(self, world: World, decomposition: Decomposition) -> None:
        self._world = world
        self._neighbours = [
            [decomposition.neighbour(world.rank, way * (axis == Y), way * (axis == X)) for way in (-1, 1)]
            for axis in (Y, X)
        ]
        self._inboxes: dict[tuple[int, int], Array] = {}
        self.messages_sent = self.bytes_sent = 0

    def exchange(
        self, axis: int, width: int, fields: Sequence[Array], layers: Array | None = None
    ) -> list[list[Array]]:
        """The `width` cells beyond the low and the high side, of each field [y, x, z, ...].

        A side on the domain's edge gives an empty list. Each field is one message to each neighbour,
        however many tracers it holds. `layers` chooses along z. Every rank must call this alike.
        The next exchange overwrites what this one gives.
        """
        received: list[list[Array]] = [[], []]
        comm: Any = self._world.comm
        requests, in_flight = [], []
        for side, neighbour in enumerate(self._neighbours[axis]):
            if neighbour is None:
                continue
            for number, field in enumerate(fields):
                strip = field[along(axis, slice(width) if side == LOW else slice(-width, None))]
                if layers is not None and len(layers) < field.shape[Z]:
                    strip = strip[:, :, layers]
                in_flight.append(np.ascontiguousarray(strip))
                received[side].append(self._inbox(side, number, strip))
                requests.append(comm.Irecv(received[side][-1], neighbour, _FIRST_TAG + number))
                requests.append(comm.Isend(in_flight[-1], neighbour, _FIRST_TAG + number))
                self.messages_sent += 1
                self.bytes_sent += strip.nbytes
        self._world.wait(requests)
        return received

    def _inbox(self, side: int, number: int, like: Array) -> Array:
        """Memory is kept from step to step, since fresh pages cost more than the message does."""
        inbox = self._inboxes.get((side, number))
        if inbox is None or inbox.size < like.nbytes:
            inbox = self._inboxes[side, number] = aligned_zeros(like.nbytes, np.uint8)
        return inbox[: like.nbytes].view(like.dtype).reshape(like.shape)

    def extended(self, axis: int, field: Array) -> Array:
        """A small field with one more cell on both sides; the domain's edges are extrapolated linearly."""
        low, high = self.exchange(axis, 1, [field])
        inner = min(1, field.shape[axis] - 1)
        low = low or [2 * field.take([0], axis) - field.take([inner], axis)]
        high = high or [2 * field.take([-1], axis) - field.take([-1 - inner], axis)]
        return np.concatenate([*low, field, *high], axis)

    def on_edge(self, axis: int, side: int) -> bool:
        return self._neighbours[axis][side] is None


def along(axis: int, part: slice | int) -> tuple[slice | int, ...]:
    """An index that takes `part` of one axis."""
    return (*[slice(None)] * axis, part)
