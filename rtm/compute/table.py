"""Scratch tables whose rows have names. Offsets and lengths are computed, and are constants to the compiler.

    class Vapour(Table):
        amount: float
        gain: Row                                       # float32, a value for each size bin
        uptake: Annotated[Row, 2]                       # two such rows

    class Work(Scratch):
        vapours: Annotated[Array, Vapour, "vapours"]    # a length can have a name; "bins" and "edges" are known

    work = new_scratch(Work, setup.bins.stride, vapours=3)    # a kernel takes `work[0]`

A kernel is compiled once for each set of lengths. So that there are few, rows have one of two widths.
"""

from functools import cache
from typing import Annotated, Any, get_type_hints

import numpy as np
from numba import types
from numba.core import cgutils

from rtm.compute.arrays import BLOCK, Array, aligned_zeros, padded
from rtm.compute.blocks import blocks
from rtm.compute.jit import inline
from rtm.compute.primitives import primitive

WIDEST = 22 * BLOCK  # holds the most bins that a case can have
_LINE = 64  # bytes; arrays start on cache lines

Row = Annotated[Array, np.float32, "bins"]
DoubleRow = Annotated[Array, np.float64, "bins"]


class Table:
    """Declares fields, as a dataclass does. A subclass adds its own after those that it inherits."""


class Scratch(Table):
    """The table that holds all others."""

    stride: int  # of the state's bin axis
    index: Row  # of each bin


@cache
def table_dtype(kind: Any, **lengths: int) -> np.dtype:
    inherited = table_dtype(kind.__mro__[1], **lengths) if kind is not Table else np.dtype([])
    fields: dict[str, Any] = {name: tuple(field) for name, field in (inherited.fields or {}).items()}
    size = inherited.itemsize
    for name, hint in get_type_hints(kind, include_extras=True).items():
        if hasattr(np.record, name):
            raise TypeError(f"{kind.__name__}.{name}: numpy's records have an attribute of that name.")
        if name not in fields:
            element, *axes = getattr(hint, "__metadata__", (hint,))
            element = table_dtype(element, **lengths) if issubclass(element, Table) else element
            dtype = np.dtype((element, tuple(lengths.get(axis, axis) for axis in reversed(axes))))
            fields[name] = dtype, padded(size, _LINE if dtype.itemsize >= _LINE else 8)
            size = fields[name][1] + dtype.itemsize
    formats, offsets = zip(*fields.values(), strict=True) if fields else ((), ())
    layout = {"names": [*fields], "formats": formats, "offsets": offsets, "itemsize": padded(size, _LINE)}
    return np.dtype(layout, align=True)  # type: ignore[call-overload]


def new_scratch(kind: Any, stride: int, **lengths: int) -> Array:
    """An array of one table of zeros, for a state whose bin axis has this stride."""
    width = BLOCK if stride == BLOCK else WIDEST
    dtype = table_dtype(kind, bins=width, edges=width + 1, **lengths)
    margin = 8 * width  # `shifted` reads into the margins
    table = aligned_zeros(dtype.itemsize + 2 * margin, np.uint8)[margin:-margin].view(dtype)
    table["stride"], table["index"] = stride, np.arange(width)
    return table


@inline
def bins_of(scratch: Scratch) -> Any:
    """The blocks of its rows. For up to 48 bins, the compiler knows that there is one."""
    return blocks(scratch.stride if len(scratch.index) > BLOCK else BLOCK)


def _inherit_in_numpy(table: Any, base: Any) -> None:
    for name in base.dtype.names:
        table[name] = base[name]


@primitive(_inherit_in_numpy)
def inherit(typing: Any, table: Any, base: Any) -> Any:
    """Copy a table into one of its subclass."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        cgutils.raw_memcpy(builder, values[0], values[1], cgutils.intp_t(base.size), 1)
        return context.get_dummy_value()

    fits = all(table.fields.get(name) == field for name, field in base.fields.items())
    return (types.none(table, base), emit) if fits else None
