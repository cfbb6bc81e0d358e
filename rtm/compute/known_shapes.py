"""Tells the compiler the lengths of arrays' last axes, which turns index arithmetic and short loops into constants.

    class Scratch(NamedTuple):
        table: ByBin
        corners: Annotated[Array, 2, 2]

    scratch = with_known_shapes(scratch, one_block)    # at the top of a kernel

The bins' axis is known if it is a single block, as it is for the default grid. A kernel is compiled once
for that, and once for all longer ones. Arrays must have these lengths, which only the checked mode
and plain Python test.
"""

from functools import cache
from typing import Annotated, Any, get_type_hints

from numba import types
from numba.core import cgutils

from rtm.compute.arrays import BLOCK, Array
from rtm.compute.modes import CHECKED
from rtm.compute.primitives import fail_unless, primitive

_BINS = "bins"
ByBin = Annotated[Array, _BINS]
OneBlock = bool | None  # the compiler tells types apart, but not values


def one_block(stride: int) -> OneBlock:
    return True if stride == BLOCK else None


@cache
def _known_lengths(named_tuple: Any, stride: int | None) -> dict[str, tuple[int, ...]]:
    known = {}
    for name, hint in get_type_hints(named_tuple, include_extras=True).items():
        lengths: Any = tuple(stride if axis == _BINS else axis for axis in getattr(hint, "__metadata__", ()))
        if lengths and None not in lengths:
            known[name] = lengths
    return known


def _mismatch(named_tuple: Any, name: str, lengths: tuple[int, ...]) -> str:
    return f"The shape of {named_tuple.__name__}.{name} must end in {list(lengths)}, as it is declared."


def _checked_in_python(value: Any, is_one_block: OneBlock) -> Any:
    known = _known_lengths(value.__class__, None if is_one_block is None else BLOCK)
    for name, field in zip(value._fields, value, strict=True):
        if hasattr(field, "_fields"):
            _checked_in_python(field, is_one_block)
        elif name in known and field.shape[-len(known[name]) :] != known[name]:
            raise ValueError(f"{_mismatch(type(value), name, known[name])} It is {list(field.shape)}.")
    return value


@primitive(_checked_in_python)
def with_known_shapes(typing: Any, value: Any, is_one_block: Any) -> Any:
    """A named tuple again, in which the annotated C-contiguous arrays have constant lengths, at any depth."""
    stride = None if is_one_block == types.none else BLOCK

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return _tuple(context, builder, value, values[0], stride)

    return value(value, is_one_block), emit


def _tuple(context: Any, builder: Any, kind: Any, value: Any, stride: int | None) -> Any:
    known, fields = _known_lengths(kind.instance_class, stride), []
    for name, field_kind, field in zip(
        kind.fields, kind.types, cgutils.unpack_tuple(builder, value), strict=True
    ):
        if isinstance(field_kind, types.BaseNamedTuple):
            field = _tuple(context, builder, field_kind, field, stride)
        elif name in known:
            mismatch = _mismatch(kind.instance_class, name, known[name])
            field = _array(context, builder, field_kind, field, known[name], mismatch)
        fields.append(field)
    return context.make_tuple(builder, kind, fields)


def _array(context: Any, builder: Any, kind: Any, value: Any, lengths: tuple[int, ...], mismatch: str) -> Any:
    if kind.layout != "C" or kind.ndim < len(lengths):
        raise TypeError(f"{mismatch} It must also be C-contiguous.")
    array = context.make_array(kind)(context, builder, value)
    shape = cgutils.unpack_tuple(builder, array.shape)
    if CHECKED:
        for given, length in zip(shape[-len(lengths) :], lengths, strict=True):
            fail_unless(
                context, builder, builder.icmp_signed("==", given, given.type(length)), ValueError, mismatch
            )
    shape[-len(lengths) :] = map(cgutils.intp_t, lengths)
    strides = [cgutils.intp_t(context.get_abi_sizeof(context.get_data_type(kind.dtype)))]
    for length in reversed(shape[1:]):
        strides.insert(0, builder.mul(strides[0], length))
    array.shape, array.strides = cgutils.pack_array(builder, shape), cgutils.pack_array(builder, strides)
    array.itemsize = strides[-1]
    return array._getvalue()
