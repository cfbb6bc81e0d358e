"""Vector values that hold a block of 48 size bins, in either precision: all the bins of the default grid.

A block fills several of the processor's registers, so each operation gives it independent work while the
last one finishes. The operators and functions of `simd` and `simd_math` apply to these values too.

    for first in range(0, cell.shape[1], BLOCK):
        kept = exp(-load(rates, first) * seconds)
        store(cell, (row, first), load(cell, (row, first)) * double(kept))
"""

from typing import Any

import numpy as np

from rtm.compute.arrays import BLOCK
from rtm.compute.primitives import primitive
from rtm.compute.simd import LANES32, accessors
from rtm.compute.simd_types import VectorType, by_part, vector_type

__all__ = ["BLOCK", "KINDS", "double", "load", "single", "spread", "store"]

_DOUBLE, _SINGLE = (vector_type(dtype, LANES32, BLOCK // LANES32) for dtype in (np.float64, np.float32))
KINDS = {kind.dtype: kind for kind in (_DOUBLE, _SINGLE)}
load, store, spread = accessors(_DOUBLE, _SINGLE)


def _conversion(source: VectorType, target: VectorType, instruction: str) -> Any:
    @primitive(lambda value: np.asanyarray(value, target.dtype.name)[()])
    def convert(typing: Any, value: Any) -> Any:
        emit = by_part(source, lambda builder, part: getattr(builder, instruction)(part, target.part))
        return (target(value), emit) if value == source else None

    return convert


single, double = _conversion(_DOUBLE, _SINGLE, "fptrunc"), _conversion(_SINGLE, _DOUBLE, "fpext")
