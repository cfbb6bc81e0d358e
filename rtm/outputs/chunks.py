"""Writes large variables of a NetCDF-4 file as chunks that are prepared here.

The NetCDF library deflates and checksums slowly, and on one thread. Here threads share that work, and the
results are ordinary chunks, which any reader takes.
"""

import itertools
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any, Self

import h5py
import numpy as np
from isal import isal_zlib

from rtm.compute.arrays import Array, aligned_zeros, padded
from rtm.compute.jit import kernel
from rtm.compute.threads import in_chunks
from rtm.outputs.table import Layout

_CHECKSUM_BYTES = 4
_MODULUS = 2**16 - 1
_BLOCK = 2**15  # words whose weighted sum cannot overflow


@contextmanager
def opened(path: Path) -> Iterator[Any]:
    """A file that the NetCDF library has made and closed."""
    try:
        with h5py.File(path, "r+", locking=False) as file:
            yield file
    except RuntimeError as error:
        if type(error) is not RuntimeError:
            raise
        raise OSError(str(error)) from error  # this is how h5py reports a full disk


class Record:
    """A context that holds the file open, with one more time in it."""

    def __init__(self, path: Path, layout: Layout, time: float) -> None:
        self._path, self._layout, self._time = path, layout, time

    def __enter__(self) -> Self:
        self._open = ExitStack()
        self._file = self._open.enter_context(opened(self._path))
        self._index = len(self._file["time"])
        return self

    def __exit__(self, kind: Any, error: Any, _: Any) -> None:
        with self._open:
            if error:
                raise error
            self._grown("time")[self._index] = self._time

    def write(self, fields: dict[str, Array], bottom: int) -> None:
        """Fields of the whole grid. Those with layers hold a chunk's depth of them, from `bottom` up."""
        pieces = []
        for name, values in fields.items():
            column, variable = self._layout.columns[name], self._grown(name)
            shape = variable.chunks[1:]
            origin = [bottom if dimension == "z" else 0 for dimension in column.dimensions[1:]]
            for corner in itertools.product(*map(range, [0] * values.ndim, values.shape, shape)):
                part = values[
                    tuple(slice(first, first + size) for first, size in zip(corner, shape, strict=True))
                ]
                pieces.append((variable, (self._index, *map(int, np.add(origin, corner))), part, shape))
        packed = in_chunks(
            lambda first, stop: [_packed(*piece[2:]) for piece in pieces[first:stop]], len(pieces)
        )
        for (variable, offset, _, _), content in zip(pieces, itertools.chain(*packed), strict=True):
            variable.id.write_direct_chunk(offset, content)

    def _grown(self, name: str) -> Any:
        variable = self._file[name]
        variable.resize(self._index + 1, axis=0)
        return variable


def _packed(values: Array, shape: tuple[int, ...]) -> bytes:
    """Shuffled and deflated: the first bytes of all values, then the second bytes, and so on."""
    if values.shape != shape:
        values = np.pad(values, [(0, full - size) for full, size in zip(shape, values.shape, strict=True)])
    planes = np.ascontiguousarray(values).view(np.uint8).reshape(-1, values.itemsize).T.copy()
    return isal_zlib.compress(planes.data, 1)


class ChecksummedRows:
    """Writes a variable [y, x, ...] that has checksums, and chunks of some whole columns of one y."""

    def __init__(self, variable: Any, most_rows: int) -> None:
        self._variable, self._shape, self._dtype = variable, variable.chunks[1:], variable.dtype
        self._size = int(np.prod(self._shape)) * self._dtype.itemsize
        self._starts = range(0, variable.shape[1], self._shape[0])
        self._chunks = aligned_zeros(
            (most_rows * len(self._starts), padded(self._size + _CHECKSUM_BYTES, 8)), np.uint8
        )

    def write(self, first_row: int, rows: Array) -> None:
        corners = list(itertools.product(range(len(rows)), self._starts))

        def pack(first: int, stop: int) -> None:
            for chunk, (y, x) in zip(self._chunks[first:stop], corners[first:stop], strict=True):
                columns = rows[y, x : x + self._shape[0]]
                chunk[: columns.nbytes].view(self._dtype).reshape(columns.shape)[:] = columns
                chunk[columns.nbytes :] = 0
                checksum = _fletcher32(chunk[: padded(self._size, 2)].view("<u2"))
                chunk[self._size : self._size + _CHECKSUM_BYTES].view("<u4")[0] = checksum

        in_chunks(pack, len(corners), least=4)
        for chunk, (y, x) in zip(self._chunks, corners, strict=False):
            offset = (first_row + y, x, *[0] * (rows.ndim - 2))
            self._variable.id.write_direct_chunk(offset, chunk[: self._size + _CHECKSUM_BYTES])


@kernel
def _fletcher32(words: Array) -> int:
    """HDF5's checksum: the sum of the words, and that of their running sums, both modulo 65535."""
    plain, running = np.int64(0), np.int64(0)
    for first in range(0, words.size, _BLOCK):
        block, total, moment = words[first : first + _BLOCK], np.int64(0), np.int64(0)
        for index in range(block.size):
            total += np.int64(block[index])
            moment += np.int64(np.uint32(index)) * np.int64(block[index])
        plain += total
        running = (running + (words.size - first) % _MODULUS * total - moment) % _MODULUS
    if plain == 0:
        return 0
    # HDF5 reads the high byte first, which is a factor of 256, and writes 65535 for a remainder of zero.
    return int(((256 * running - 1) % _MODULUS + 1) << 16 | ((256 * (plain % _MODULUS) - 1) % _MODULUS + 1))
