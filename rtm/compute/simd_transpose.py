"""Turns cells, whose values lie side by side, into lanes, and back."""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils

from rtm.compute.arrays import Array
from rtm.compute.jit import routine
from rtm.compute.primitives import primitive
from rtm.compute.simd import F64, LANES, load, store

_SQUARE = types.UniTuple(F64, LANES)


@primitive(lambda square: tuple(np.transpose(square)))
def _transposed(typing: Any, square: Any) -> Any:
    """Three rounds of interleaving the first four vectors with the last four."""
    half, kind = LANES // 2, ir.VectorType(ir.IntType(32), LANES)
    low, high = ([first + at // 2 + at % 2 * LANES for at in range(LANES)] for first in (0, half))

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        rows = cgutils.unpack_tuple(builder, values[0])
        for _ in range(3):
            pairs = zip(rows[:half], rows[half:], strict=True)
            rows = [builder.shuffle_vector(*pair, kind(picks)) for pair in pairs for picks in (low, high)]
        return context.make_tuple(builder, _SQUARE, rows)

    return _SQUARE(_SQUARE), emit


@routine
def transpose(source: Array, target: Array) -> None:
    """target[j, i] = source[i, j], in float64. Both lengths must be multiples of eight."""
    height, width = source.shape
    for row in range(0, height, LANES):
        for column in range(0, width, LANES):
            at = row * width + column
            square = (
                load(source, at),
                load(source, at + width),
                load(source, at + 2 * width),
                load(source, at + 3 * width),
                load(source, at + 4 * width),
                load(source, at + 5 * width),
                load(source, at + 6 * width),
                load(source, at + 7 * width),
            )
            for offset, values in enumerate(_transposed(square)):
                store(target, (column + offset, row), values)
