"""Array types, and allocation on cache-line boundaries."""

import math
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

Array = NDArray[Any]

BLOCK = 48  # bins in one vector value; the bin axis is padded to a multiple
_LINE_PAIR = 128  # bytes; processors fetch cache lines in pairs


def aligned_zeros(shape: int | tuple[int, ...], dtype: DTypeLike = np.float64) -> Array:
    """Zeros on cache lines of their own: no vector load straddles two, and no other thread's scratch shares one."""
    shape = (shape,) if isinstance(shape, int) else shape
    size = math.prod(shape) * np.dtype(dtype).itemsize
    memory = np.zeros(padded(size, _LINE_PAIR) + _LINE_PAIR, np.uint8)
    first = -memory.ctypes.data % _LINE_PAIR
    return memory[first : first + size].view(dtype).reshape(shape)


def padded(count: int, multiple: int) -> int:
    return -(-count // multiple) * multiple
