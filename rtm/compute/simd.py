"""Explicit vector values for kernels: 8 float64 or 16 float32 lanes.

The auto-vectoriser gives up on short loops and on `exp` and `log`. These values are LLVM vectors, which
every CPU runs at its own width. Lanes never mix, except in `total`, `any_lane` and `all_lanes`, so a lane's
result does not depend on its neighbours.

    for first in range(0, size, LANES):
        mass = load(cell, (row, first))
        store(cell, (row, first), where(mass > 0.0, mass * exp(-load(rate, first) * seconds), 0.0))

`+ - * /`, `abs`, comparisons, and `& | ~` on masks work, and a scalar spreads over the lanes. The functions
that work lane by lane take scalars too, and in Python they take arrays, so one formula serves all three.
"""

import operator
from collections.abc import Callable
from functools import partial, reduce
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.typing.templates import AbstractTemplate, infer_global
from numba.extending import lower_builtin

from rtm.compute.in_python import Lanes, Values, plain
from rtm.compute.jit import inline
from rtm.compute.modes import CHECKED
from rtm.compute.primitives import fail_unless, primitive
from rtm.compute.simd_types import (
    VectorType,
    by_part,
    common_type,
    indices,
    joined,
    llvm_call,
    llvm_function,
    parts_of,
    real_type,
)

Vector = Any  # for annotations
LANES = 8
LANES32 = 16
F64, F32 = VectorType(types.float64, LANES), VectorType(types.float32, LANES32)
_OF = {types.float64: F64, types.float32: F32}
_NEEDS = "Vector loads and stores need a C-contiguous array, and a full or a flat index."


def _operator(symbols: Any, emit: Callable[..., Any], arity: int = 2, compares: bool = False) -> None:
    """Teach numba an operator: `emit(builder, kind, *operands)` writes its instruction."""

    class Template(AbstractTemplate):
        def generic(self, given: Any, keywords: Any) -> Any:
            if len(given) == arity and (kind := common_type(*given)):
                return (kind.mask if compares else kind)(*given)
            return None

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        kind = common_type(*signature.args)
        return by_part(kind, lambda b, *parts: emit(b, kind, *parts))(context, builder, signature, values)

    pairs = [(VectorType, VectorType), (VectorType, types.Number), (types.Number, VectorType)]
    for symbol in symbols:
        infer_global(symbol)(type("VectorOperator", (Template,), {}))
        for operands in pairs if arity == 2 else [(VectorType,)]:
            lower_builtin(symbol, *operands)(lower)


# "contract" lets a multiply and an add fuse, alike in every lane.
_operator([operator.add, operator.iadd], lambda b, _, x, y: b.fadd(x, y, flags=["contract"]))
_operator([operator.sub, operator.isub], lambda b, _, x, y: b.fsub(x, y, flags=["contract"]))
_operator([operator.mul, operator.imul], lambda b, _, x, y: b.fmul(x, y, flags=["contract"]))
_operator([operator.truediv, operator.itruediv], lambda b, _, x, y: b.fdiv(x, y))
_operator([operator.and_, operator.iand], lambda b, _, x, y: b.and_(x, y))
_operator([operator.or_, operator.ior], lambda b, _, x, y: b.or_(x, y))
_operator([operator.invert], lambda b, _, x: b.not_(x), arity=1)
_operator([operator.neg], lambda b, _, x: b.fneg(x), arity=1)
_operator([abs], lambda b, _, x: llvm_function(b, "fabs", x), arity=1)
for _symbol, _sign in {operator.lt: "<", operator.le: "<=", operator.gt: ">", operator.ge: ">="}.items():
    _operator([_symbol], lambda b, _, x, y, sign=_sign: b.fcmp_ordered(sign, x, y), compares=True)
_operator([operator.eq], lambda b, _, x, y: b.fcmp_ordered("==", x, y), compares=True)
_operator([operator.ne], lambda b, _, x, y: b.fcmp_unordered("!=", x, y), compares=True)


def _in_memory(array: Any, index: Any, lanes: int) -> Any:
    """In Python, a view of the elements that a vector covers. It may run on into the next row or the last."""
    if not array.flags.c_contiguous or (isinstance(index, tuple) and len(index) != array.ndim):
        raise TypeError(_NEEDS)
    first, inside = 0, True
    if isinstance(index, tuple):
        for place, length in zip(index[:-1], array.shape[1:], strict=True):
            first = (first + int(place)) * length
        inside = all(0 <= place < length for place, length in zip(index[:-1], array.shape, strict=False))
    first += int(index[-1] if isinstance(index, tuple) else index)
    if not (inside and 0 <= first <= array.size - lanes):
        raise IndexError(
            f"A vector of {lanes} lanes at {np.array(index).tolist()} is out of bounds for the shape {array.shape}."
        )
    return array.ravel()[first : first + lanes]


def _check_bounds(context: Any, builder: Any, signature: Any, values: Any, lanes: int) -> None:
    """The same test as in Python."""
    array_type, index_type = signature.args[:2]
    shape = cgutils.unpack_tuple(builder, context.make_array(array_type)(context, builder, values[0]).shape)
    *rows, first = _index(context, builder, index_type, values[1])
    tests, size = [], shape[-1]
    for row, length in reversed(list(zip(rows, shape, strict=False))):
        tests.append(builder.icmp_unsigned("<", row, length))
        first, size = builder.add(first, builder.mul(row, size)), builder.mul(size, length)
    last = builder.sub(reduce(builder.mul, shape), first.type(lanes))
    tests += builder.icmp_signed(">=", first, first.type(0)), builder.icmp_signed("<=", first, last)
    message = "A vector load or store in {function} is out of bounds. NUMBA_DISABLE_JIT=1 shows the line and the index."
    fail_unless(context, builder, reduce(builder.and_, tests), IndexError, message)


def _index(context: Any, builder: Any, kind: Any, value: Any) -> list[Any]:
    is_tuple = isinstance(kind, types.BaseTuple)
    pairs = zip(cgutils.unpack_tuple(builder, value), kind, strict=True) if is_tuple else [(value, kind)]
    return [context.cast(builder, place, given, types.intp) for place, given in pairs]


def addresses(
    context: Any, builder: Any, signature: Any, values: Any, kind: VectorType, checked: bool = CHECKED
) -> list[Any]:
    if checked:
        _check_bounds(context, builder, signature, values, kind.lanes)
    array_type, index_type = signature.args[:2]
    model = context.data_model_manager[array_type]
    data = model.get(builder, values[0], "data")  # `make_array` would copy the whole array's record first
    index = _index(context, builder, index_type, values[1])
    if isinstance(index_type, types.BaseTuple):
        shape = cgutils.unpack_tuple(builder, model.get(builder, values[0], "shape"))
        pointer = cgutils.get_item_pointer2(context, builder, data, shape, None, "C", index)
    else:
        pointer = builder.gep(data, index)
    first = builder.bitcast(pointer, kind.part.as_pointer())
    return [first, *(builder.gep(first, [ir.IntType(32)(part)]) for part in range(1, kind.parts))]


def _stored_kind(array: Any, index: Any, kinds: dict[Any, VectorType] = _OF) -> VectorType:
    if array.layout != "C" or (isinstance(index, types.BaseTuple) and len(index) != array.ndim):
        raise TypeError(_NEEDS)
    return kinds[array.dtype]


def _load(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    places = addresses(context, builder, signature, values, signature.return_type)
    return joined(builder, [builder.load(place, align=4) for place in places])


def accessors(double: VectorType, single: VectorType) -> tuple[Any, Any, Any]:
    """`load`, `store` and `spread` for these types of float64 and float32."""
    kinds = {types.float64: double, types.float32: single}
    lanes = {np.dtype(np.float64): double.lanes, np.dtype(np.float32): single.lanes}

    def spread_in_numpy(value: Any) -> Lanes:
        dtype = np.dtype(np.float32 if isinstance(value, np.float32) else np.float64)
        return np.full(lanes[dtype], value, dtype).view(Lanes)

    def store_in_numpy(array: Any, index: Any, value: Any) -> None:
        _in_memory(array, index, lanes[array.dtype])[:] = value

    @primitive(lambda array, index: _in_memory(array, index, lanes[array.dtype]).copy().view(Lanes))
    def load(typing: Any, array: Any, index: Any) -> Any:
        """The vector that starts at `index`: a tuple, or an offset into the flattened array."""
        kind = _stored_kind(array, index, kinds)
        return kind(array, index), _load

    @primitive(store_in_numpy)
    def store(typing: Any, array: Any, index: Any, value: Any) -> Any:
        """Write a vector, or a scalar to every lane."""
        kind = _stored_kind(array, index, kinds)

        def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            parts = parts_of(context, builder, values[2], signature.args[2], kind)
            for part, address in zip(
                parts, addresses(context, builder, signature, values, kind), strict=True
            ):
                builder.store(part, address, align=4)
            return context.get_dummy_value()

        return (types.none(array, index, value), emit) if common_type(kind, value) else None

    @primitive(spread_in_numpy)
    def spread(typing: Any, value: Any) -> Any:
        """A scalar in every lane: of float32 if it is one, otherwise of float64."""
        kind = kinds.get(value, double)
        return kind(value), by_part(kind, lambda _, part: part)

    return load, store, spread


load, store, spread = accessors(F64, F32)


@inline
def add_to(array: Any, index: Any, amount: Vector) -> None:
    store(array, index, load(array, index) + amount)


@primitive(lambda array, index, like: _in_memory(array, index, len(like)).copy().view(Lanes))
def load_like(typing: Any, array: Any, index: Any, like: Any) -> Any:
    """`load` with the type of another vector, for code that serves vectors of any width."""
    return _stored_kind(array, index, {like.dtype: like})(array, index, like), _load


@primitive(lambda array, single, double: single if array.dtype == np.float32 else double)
def for_precision(typing: Any, array: Any, single: Any, double: Any) -> Any:
    """The one of two helpers that suits an array of float32 or of float64. The other is not compiled."""
    chosen = single if array.dtype == types.float32 else double
    return chosen(array, single, double), lambda context, *_: context.get_dummy_value()


@primitive(lambda array, index: None)
def prefetch(typing: Any, array: Any, index: Any) -> Any:
    """Start bringing an element's cache line into the second-level cache. Any index is safe."""
    kind = _stored_kind(array, index)

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        (address,) = addresses(context, builder, signature, values, kind, checked=False)
        read, second_level, data = map(ir.IntType(32), (0, 2, 1))
        pointer = builder.bitcast(address, cgutils.voidptr_t)
        llvm_call(builder, "llvm.prefetch.p0", ir.VoidType(), pointer, read, second_level, data)
        return context.get_dummy_value()

    return types.none(array, index), emit


@primitive(lambda table, position: table.ravel()[plain(position).astype(int)].view(Lanes))
def gather(typing: Any, table: Any, position: Any) -> Any:
    """Each lane's element of the flattened table; positions are whole numbers held as floats."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        array = context.make_array(table)(context, builder, values[0])
        offsets = builder.fptosi(values[1], ir.VectorType(ir.IntType(32), position.count))
        result = ir.Constant(position.llvm, None)
        for lane_index in map(ir.IntType(32), range(position.count)):
            offset = builder.extract_element(offsets, lane_index)
            if CHECKED:
                inside = builder.icmp_unsigned("<", builder.sext(offset, array.nitems.type), array.nitems)
                fail_unless(context, builder, inside, IndexError, "A gather in {function} is out of bounds.")
            element = builder.load(builder.gep(array.data, [offset]))
            result = builder.insert_element(result, element, lane_index)
        return result

    return (position(table, position), emit) if _stored_kind(table, None) == position else None


def _where_in_numpy(mask: Any, yes: Any, no: Any) -> Any:
    if any(isinstance(operand, Lanes) for operand in (mask, yes, no)):
        chosen = np.where(mask, plain(yes), plain(no))
        if np.ndim(yes) == np.ndim(no) == 0:
            chosen = chosen.astype(mask.compared)
        return chosen.view(Lanes)
    chosen = np.where(mask, yes, no)
    return chosen.view(Values) if chosen.ndim else chosen[()]


@primitive(_where_in_numpy)
def where(typing: Any, mask: Any, yes: Any, no: Any) -> Any:
    if isinstance(mask, types.Boolean):
        kind = common_type(yes, no) or typing.unify_types(yes, no)

        def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            select = by_part(kind, lambda builder, *operands: builder.select(values[0], *operands))
            return select(context, builder, kind(*signature.args[1:]), values[1:])

        return (kind(mask, yes, no), emit) if kind else None
    kind = common_type(yes, no) or mask.compared
    if not common_type(kind, yes, no) or (kind.count, kind.parts) != (mask.count, mask.parts):
        return None
    return kind(mask, yes, no), by_part(kind, lambda builder, *operands: builder.select(*operands))


def _choice(sign: str) -> Callable[..., Any]:
    return lambda builder, x, y: builder.select(builder.fcmp_ordered(sign, y, x), y, x)


def _chooser(sign: str) -> Any:
    beats = operator.lt if sign == "<" else operator.gt

    @primitive(lambda first, second: _where_in_numpy(beats(second, first), second, first))
    def choose(typing: Any, first: Any, second: Any) -> Any:
        kind = real_type(first, second)
        return (kind(first, second), by_part(kind, _choice(sign))) if kind else None

    return choose


# A NaN in the first argument is kept, and one in the second is dropped.
minimum, maximum = _chooser("<"), _chooser(">")


def _elementwise(name: str) -> Any:
    @primitive(lambda value: getattr(np, name)(value))
    def function(typing: Any, value: Any) -> Any:
        kind = real_type(value)
        return (
            (kind(value), by_part(kind, lambda builder, x: llvm_function(builder, name, x))) if kind else None
        )

    return function


sqrt, floor = _elementwise("sqrt"), _elementwise("floor")


def _reduction(combine: Callable[..., Any], in_numpy: Callable[..., Any]) -> Any:
    @primitive(lambda value: in_numpy(plain(value)))
    def across(typing: Any, value: Any) -> Any:
        def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            parts, count = parts_of(context, builder, values[0], value, value), value.count
            vector = reduce(partial(combine, builder), parts)
            while count := count // 2:
                halves = (indices(range(first, first + count)) for first in (0, count))
                vector = combine(builder, *(builder.shuffle_vector(vector, vector, half) for half in halves))
            return builder.extract_element(vector, ir.IntType(32)(0))

        return value.dtype(value), emit

    return across


# Across the lanes, in a fixed order.
total = _reduction(lambda builder, x, y: builder.fadd(x, y), np.sum)
largest, smallest = _reduction(_choice(">"), np.max), _reduction(_choice("<"), np.min)


def _mask_test(combine: str, sign: str, bits: int, in_numpy: Callable[..., Any]) -> Any:
    @primitive(lambda mask: in_numpy(plain(mask)))
    def test(typing: Any, mask: Any) -> Any:
        if isinstance(mask, types.Boolean):
            return types.boolean(mask), lambda context, builder, _, values: values[0]

        def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            lanes = reduce(getattr(builder, combine), parts_of(context, builder, values[0], mask, mask))
            packed = ir.IntType(mask.count)
            return builder.icmp_signed(sign, builder.bitcast(lanes, packed), packed(bits))

        return types.boolean(mask), emit

    return test


any_lane, all_lanes = _mask_test("or_", "!=", 0, np.any), _mask_test("and_", "==", -1, np.all)


@primitive(lambda value, index: value[index])
def lane(typing: Any, value: Any, index: Any) -> Any:
    return value.dtype(value, index), lambda context, builder, _, values: builder.extract_element(*values)


@primitive(lambda low, high: np.concatenate((low, high), dtype=np.float32).view(Lanes))
def narrow(typing: Any, low: Any, high: Any) -> Any:
    """Two float64 vectors as one of float32."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.fptrunc(builder.shuffle_vector(*values, indices(range(LANES32))), F32.llvm)

    return (F32(low, high), emit) if low == high == F64 else None


@primitive(lambda value: (value[:LANES].astype(float), value[LANES:].astype(float)))
def widen(typing: Any, value: Any) -> Any:
    """A float32 vector as its low and high halves in float64."""
    pair = types.UniTuple(F64, 2)

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        halves = (indices(range(first, first + LANES)) for first in (0, LANES))
        wide = [
            builder.fpext(builder.shuffle_vector(values[0], values[0], half), F64.llvm) for half in halves
        ]
        return context.make_tuple(builder, pair, wide)

    return (pair(value), emit) if value == F32 else None
