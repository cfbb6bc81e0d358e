"""The types of vector values, and what the modules that write their instructions share."""

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import from_dtype, types
from numba.core import cgutils
from numba.extending import models, register_model


class VectorType(types.Type):
    """So many `parts` of `count` lanes each. LLVM takes vectors apart lane by lane unless that is a power of two.

    A mask remembers the type that was `compared`, for a `where` between two scalars.
    """

    def __init__(self, dtype: Any, count: int, parts: int = 1, compared: "VectorType | None" = None) -> None:
        self.dtype, self.count, self.parts, self.compared = dtype, count, parts, compared
        super().__init__(f"{compared}_mask" if compared else f"{dtype}x{count}x{parts}")

    @property
    def lanes(self) -> int:
        return self.count * self.parts

    @property
    def mask(self) -> "VectorType":
        return VectorType(types.boolean, self.count, self.parts, self)

    @property
    def part(self) -> Any:
        """The LLVM type of one."""
        scalars = {types.float64: ir.DoubleType(), types.float32: ir.FloatType()}
        return ir.VectorType(scalars.get(self.dtype, ir.IntType(1)), self.count)

    @property
    def llvm(self) -> Any:
        return self.part if self.parts == 1 else ir.ArrayType(self.part, self.parts)


def vector_type(dtype: type[np.floating], count: int, parts: int = 1) -> VectorType:
    return VectorType(from_dtype(np.dtype(dtype)), count, parts)


@register_model(VectorType)
class _Model(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: VectorType) -> None:
        super().__init__(manager, kind, kind.llvm)


def common_type(*given: Any) -> Any:
    """The one vector type among operands that may also be scalars, or None."""
    kinds = {kind for kind in given if not isinstance(kind, (types.Number, types.Boolean))}
    return next(iter(kinds)) if len(kinds) == 1 and all(isinstance(k, VectorType) for k in kinds) else None


def real_type(*given: Any) -> Any:
    """Of a function of these operands: their vector type, or for scalars alone float64 unless all are float32."""
    if all(isinstance(kind, (types.Float, types.Integer)) for kind in given):
        return types.float32 if set(given) == {types.float32} else types.float64
    return common_type(*given)


def parts_of(context: Any, builder: Any, value: Any, given: Any, kind: Any) -> list[Any]:
    """The LLVM vectors of a value whose type is `given`. A scalar spreads over the lanes of `kind`."""
    if not isinstance(kind, VectorType):
        return [context.cast(builder, value, given, kind)]
    if isinstance(given, VectorType):
        return [value] if given.parts == 1 else [builder.extract_value(value, n) for n in range(given.parts)]
    empty, scalar = ir.Constant(kind.part, None), context.cast(builder, value, given, kind.dtype)
    first = builder.insert_element(empty, scalar, ir.IntType(32)(0))
    return [builder.shuffle_vector(first, empty, indices([0] * kind.count))] * kind.parts


def joined(builder: Any, parts: list[Any]) -> Any:
    return parts[0] if len(parts) == 1 else cgutils.pack_array(builder, parts)


def by_part(kind: Any, write: Callable[..., Any]) -> Callable[..., Any]:
    """The body of an intrinsic that works lane by lane: `write(builder, *operands)` gives one part's result."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        pairs = zip(values, signature.args, strict=True)
        operands = [parts_of(context, builder, value, given, kind) for value, given in pairs]
        return joined(builder, [write(builder, *part) for part in zip(*operands, strict=True)])

    return emit


def indices(values: Iterable[int]) -> Any:
    values = list(values)
    return ir.Constant(ir.VectorType(ir.IntType(32), len(values)), values)


def llvm_function(builder: Any, name: str, *values: Any) -> Any:
    """Call one of LLVM's own functions, such as `sqrt`, on reals or vectors of one type."""
    kind = values[0].type
    lanes, element = (f"v{kind.count}", kind.element) if isinstance(kind, ir.VectorType) else ("", kind)
    return llvm_call(builder, f"llvm.{name}.{lanes}{element.intrinsic_name}", kind, *values)


def llvm_call(builder: Any, name: str, result: Any, *values: Any) -> Any:
    declared = ir.FunctionType(result, [value.type for value in values])
    return builder.call(cgutils.get_or_insert_function(builder.module, declared, name), values)
