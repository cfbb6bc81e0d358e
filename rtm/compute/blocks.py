"""Indexing by a block of 48 size bins, which lets a kernel read as its equation.

    for b in blocks(stride):
        kept = exp(-rate[b] * seconds)
        cell[row, b] *= double(kept)

`row[b]` is a vector of `simd_bins`, in the row's precision. As in numpy, `b` stands for the indices of its bins.
Bounds are not checked, except in the checked mode.
"""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.imputils import RefType, iternext_impl
from numba.core.typing.templates import AbstractTemplate, infer_global
from numba.extending import lower_builtin, lower_cast, models, register_model

from rtm.compute.arrays import BLOCK, Array
from rtm.compute.primitives import primitive
from rtm.compute.simd import addresses
from rtm.compute.simd_bins import KINDS
from rtm.compute.simd_types import common_type, indices, joined, parts_of

Block = Any  # for annotations


class _BlockType(types.Type):
    """Holds the index of its first bin."""


class _Blocks(types.SimpleIterableType):
    """Holds the index at which they stop."""


class _Iterator(types.SimpleIteratorType):
    pass


_BLOCK = _BlockType("block")
_ITERATOR = _Iterator("block_iterator", _BLOCK)
_BLOCKS = _Blocks("blocks", _ITERATOR)


@register_model(_BlockType)
@register_model(_Blocks)
class _IndexModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, cgutils.intp_t)


@register_model(_Iterator)
class _IteratorModel(models.StructModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, [("first", types.EphemeralPointer(types.intp)), ("stop", types.intp)])


@lower_cast(_BlockType, types.Integer)
def _as_index(context: Any, builder: Any, given: Any, wanted: Any, value: Any) -> Any:
    return value


@lower_builtin("getiter", _Blocks)
def _begin(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    iterator = context.make_helper(builder, _ITERATOR)
    iterator.first, iterator.stop = cgutils.alloca_once_value(builder, cgutils.intp_t(0)), values[0]
    return iterator._getvalue()


@lower_builtin("iternext", _Iterator)
@iternext_impl(RefType.BORROWED)
def _next(context: Any, builder: Any, signature: Any, values: Any, result: Any) -> None:
    iterator = context.make_helper(builder, _ITERATOR, values[0])
    first = builder.load(iterator.first)
    result.set_valid(builder.icmp_signed("<", first, iterator.stop))
    result.yield_(first)
    builder.store(builder.add(first, cgutils.intp_t(BLOCK), flags=["nsw"]), iterator.first)


@primitive(lambda stride: np.arange(stride).reshape(-1, BLOCK))
def blocks(typing: Any, stride: Any) -> Any:
    """The blocks of an axis of this length."""
    return _BLOCKS(types.intp), lambda context, builder, signature, values: values[0]


@primitive(lambda block: int(block[0]))
def first_bin(typing: Any, block: Any) -> Any:
    return types.intp(_BLOCK), lambda context, builder, signature, values: values[0]


def _load(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    places = addresses(context, builder, signature, values, signature.return_type)
    return joined(builder, [builder.load(place, align=4) for place in places])


def _store(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    kind = KINDS[signature.args[0].dtype]
    parts = parts_of(context, builder, values[2], signature.args[2], kind)
    for part, place in zip(parts, addresses(context, builder, signature, values, kind), strict=True):
        builder.store(part, place, align=4)
    return context.get_dummy_value()


def _index_by_block(symbol: Any, emit: Callable[..., Any], arity: int) -> None:
    class Template(AbstractTemplate):
        def generic(self, given: Any, keywords: Any) -> Any:
            array, index, *value = given
            index = tuple(index) if isinstance(index, types.BaseTuple) else (index,)
            if not (isinstance(array, types.Array) and index[-1:] == (_BLOCK,)):
                return None
            if array.layout != "C" or array.ndim != len(index) or not common_type(KINDS[array.dtype], *value):
                return None
            return (types.none if value else KINDS[array.dtype])(*given)

        def get_impl_key(self, signature: Any) -> Any:
            return emit  # under the operator's own key, numba would take its way of indexing by a tuple

    infer_global(symbol)(Template)
    lower_builtin(emit, *[types.Any] * arity)(emit)


_index_by_block(operator.getitem, _load, 2)
_index_by_block(operator.setitem, _store, 3)


def _shifted_in_numpy(row: Array, block: Block, offset: int) -> Array:
    places = block + offset
    return np.where((places >= 0) & (places < len(row)), row.take(places, mode="clip"), 0)


@primitive(_shifted_in_numpy)
def shifted(typing: Any, row: Any, block: Any, offset: Any) -> Any:
    """`row[block + offset]` of a table's row, with zeros beyond its ends. The offset is at most the row's length."""
    kind = KINDS[row.dtype]

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        first, lanes = builder.add(values[1], values[2]), ir.VectorType(ir.IntType(32), kind.count)
        places = addresses(context, builder, kind(row, types.intp), (values[0], first), kind, checked=False)
        one = builder.insert_element(lanes(None), builder.trunc(first, lanes.element), lanes.element(0))
        firsts, parts = builder.shuffle_vector(one, one, indices([0] * kind.count)), []
        for part, place in enumerate(places):
            bins = builder.add(firsts, indices(range(part * kind.count, (part + 1) * kind.count)))
            inside = builder.icmp_unsigned("<", bins, indices([row.shape[0]] * kind.count))
            parts.append(builder.select(inside, builder.load(place, align=4), kind.part(None)))
        return joined(builder, parts)

    return (kind(row, _BLOCK, types.intp), emit) if isinstance(row, types.NestedArray) else None
