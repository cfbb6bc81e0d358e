"""Tells the compiler the lengths of arrays' last axes, which turns index arithmetic and short loops into constants.

    class Scratch(NamedTuple):
        table: ByBin
        corners: Annotated[Array, 2, 2]

    scratch = with_known_shapes(scratch, one_block)    # at the top of a kernel

The bins' axis is known if it is a single block, as it is for the default grid. A kernel is compiled once
for that, and once for all longer ones. Nothing checks these lengths, so arrays must have them.
"""

from typing import Annotated, Any, get_type_hints

from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from rtm.compute.arrays import BLOCK, Array

_BINS = "bins"
ByBin = Annotated[Array, _BINS]
OneBlock = bool | None  # the compiler tells types apart, but not values


def one_block(stride: int) -> OneBlock:
    return True if stride == BLOCK else None


@intrinsic
def with_known_shapes(typing: Any, value: Any, is_one_block: Any) -> Any:
    """A named tuple again, in which the annotated C-contiguous arrays have constant lengths, at any depth."""
    stride = None if is_one_block == types.none else BLOCK

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return _tuple(context, builder, value, values[0], stride)

    return value(value, is_one_block), emit


def _tuple(context: Any, builder: Any, kind: Any, value: Any, stride: int | None) -> Any:
    hints, fields = get_type_hints(kind.instance_class, include_extras=True), []
    for name, field_kind, field in zip(
        kind.fields, kind.types, cgutils.unpack_tuple(builder, value), strict=True
    ):
        lengths = [stride if axis == _BINS else axis for axis in getattr(hints[name], "__metadata__", ())]
        if isinstance(field_kind, types.BaseNamedTuple):
            field = _tuple(context, builder, field_kind, field, stride)
        elif lengths and None not in lengths:
            field = _array(context, builder, field_kind, field, lengths)
        fields.append(field)
    return context.make_tuple(builder, kind, fields)


def _array(context: Any, builder: Any, kind: Any, value: Any, lengths: list[Any]) -> Any:
    if kind.layout != "C":
        raise TypeError("only C-contiguous arrays can have known shapes")
    array = context.make_array(kind)(context, builder, value)
    shape = cgutils.unpack_tuple(builder, array.shape)
    shape[-len(lengths) :] = map(cgutils.intp_t, lengths)
    strides = [cgutils.intp_t(context.get_abi_sizeof(context.get_data_type(kind.dtype)))]
    for length in reversed(shape[1:]):
        strides.insert(0, builder.mul(strides[0], length))
    array.shape, array.strides = cgutils.pack_array(builder, shape), cgutils.pack_array(builder, strides)
    array.itemsize = strides[-1]
    return array._getvalue()
