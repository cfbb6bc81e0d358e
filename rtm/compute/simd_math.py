"""exp, log and cbrt of vector values, to within a few units in the last place, and two quick estimates.

They take scalars too, for which they are the C library's, and in Python they take arrays.
"""

import math
from collections.abc import Callable
from functools import reduce
from typing import Any

import numpy as np
from llvmlite import ir

from rtm.compute.primitives import primitive
from rtm.compute.simd_types import VectorType, by_part, llvm_call, llvm_function, real_type

_LN2_HIGH = 0.693359375  # few enough bits that its multiples are exact
_LN2_LOW = -2.1219444005469058e-4  # ln 2 less the above


class _Writer:
    """Writes LLVM instructions for one vector type."""

    def __init__(self, builder: Any, kind: VectorType) -> None:
        self.builder, self.kind, self.double = builder, kind, kind.dtype.bitwidth == 64
        self.integers = ir.VectorType(ir.IntType(kind.dtype.bitwidth), kind.count)
        self.mantissa_bits, self.bias = (52, 1023) if self.double else (23, 127)

    def real(self, value: float) -> Any:
        return ir.Constant(self.kind.part, [value] * self.kind.count)

    def whole(self, value: int) -> Any:
        return ir.Constant(self.integers, [value] * self.kind.count)

    def bits(self, value: Any) -> Any:
        return self.builder.bitcast(value, self.integers)

    def from_bits(self, value: Any) -> Any:
        return self.builder.bitcast(value, self.kind.part)

    def multiply_add(self, x: Any, y: Any, z: Any) -> Any:
        return llvm_function(self.builder, "fmuladd", x, y, z)

    def polynomial(self, x: Any, coefficients: list[float]) -> Any:
        """Horner's scheme has the fewest operations. A lone vector is better off with Estrin's short chains."""
        terms = [self.real(coefficient) for coefficient in coefficients]
        if self.kind.parts > 1:
            return reduce(lambda higher, term: self.multiply_add(higher, x, term), reversed(terms))
        while len(terms) > 1:
            pairs = zip(terms[0::2], terms[1::2], strict=False)
            terms = [self.multiply_add(high, x, low) for low, high in pairs] + terms[len(terms) // 2 * 2 :]
            x = self.builder.fmul(x, x)
        return terms[0]

    def replace(self, value: Any, x: Any, sign: str, limit: float, replacement: Any) -> Any:
        return self.builder.select(self.builder.fcmp_ordered(sign, x, self.real(limit)), replacement, value)


def _exp(w: _Writer, given: Any) -> Any:
    """Zero below the smallest normal number; it stops rising just short of overflow."""
    b, limit = w.builder, (w.bias - 1) * math.log(2)
    x = w.replace(given, given, ">", limit, w.real(limit))
    shifter = w.real(1.5 * 2.0**w.mantissa_bits)  # adding it rounds to a whole number in the low bits
    shifted = w.multiply_add(x, w.real(1 / math.log(2)), shifter)
    doublings = b.fsub(shifted, shifter)
    rest = w.multiply_add(doublings, w.real(-_LN2_LOW), w.multiply_add(doublings, w.real(-_LN2_HIGH), x))
    series = w.polynomial(rest, [1 / math.factorial(n) for n in range(13 if w.double else 7)])
    power = b.shl(b.add(w.bits(shifted), w.whole(w.bias)), w.whole(w.mantissa_bits))
    return w.replace(b.fmul(series, w.from_bits(power)), given, "<", -limit, w.real(0.0))


def _log(w: _Writer, x: Any) -> Any:
    """For positive normal numbers. Zero gives a finite value, about -709 or -88; a NaN stays NaN."""
    b = w.builder
    doublings = b.ashr(b.sub(w.bits(x), w.bits(w.real(math.sqrt(0.5)))), w.whole(w.mantissa_bits))
    mantissa = w.from_bits(b.sub(w.bits(x), b.shl(doublings, w.whole(w.mantissa_bits))))
    ratio = b.fdiv(b.fsub(mantissa, w.real(1.0)), b.fadd(mantissa, w.real(1.0)))
    series = w.polynomial(b.fmul(ratio, ratio), [2 / (2 * n + 1) for n in range(10 if w.double else 5)])
    result = w.multiply_add(b.sitofp(doublings, w.kind.part), w.real(math.log(2)), b.fmul(ratio, series))
    return b.select(b.fcmp_ordered(">=", x, w.real(0.0)), result, w.real(math.nan))


def _cbrt(w: _Writer, x: Any) -> Any:
    """For zero and positive normal numbers: Newton steps on x^(-1/3), from a guess made on the exponent."""
    b = w.builder
    third = b.fptosi(b.fmul(b.sitofp(w.bits(x), w.kind.part), w.real(1 / 3)), w.integers)
    inverse = w.from_bits(b.sub(w.whole(int(4 / 3 * (w.bias - 0.0495) * 2**w.mantissa_bits)), third))
    for _ in range(3 if w.double else 2):
        error = w.multiply_add(b.fmul(x, inverse), b.fneg(b.fmul(inverse, inverse)), w.real(1.0))
        step = b.fmul(error, w.polynomial(error, [1 / 3, 2 / 9]))
        inverse = w.multiply_add(inverse, step, inverse)
    return w.replace(b.fmul(b.fmul(x, inverse), inverse), x, "==", 0.0, w.real(0.0))


def _exp_in_numpy(x: Any) -> Any:
    if np.ndim(x) == 0:
        return np.exp(x)
    limit = -float(np.log(_smallest_normal(x)))
    return np.exp(np.minimum(x, limit)) * (x >= -limit)


def _log_in_numpy(x: Any) -> Any:
    return np.log(x if np.ndim(x) == 0 else x + (x == 0) * (_smallest_normal(x) / 2))


def _smallest_normal(like: Any) -> Any:
    return np.finfo(np.result_type(like.dtype, np.float32)).tiny


def _function(name: str, write: Callable[[_Writer, Any], Any], in_numpy: Callable[[Any], Any]) -> Any:
    def of_scalar(builder: Any, x: Any) -> Any:
        if name == "cbrt":  # LLVM has none of its own
            return llvm_call(builder, name if x.type == ir.DoubleType() else "cbrtf", x.type, x)
        return llvm_function(builder, name, x)

    @primitive(in_numpy)
    def function(typing: Any, value: Any) -> Any:
        if isinstance(value, VectorType):
            return value(value), by_part(value, lambda builder, part: write(_Writer(builder, value), part))
        return (kind(value), by_part(kind, of_scalar)) if (kind := real_type(value)) else None

    return function


exp = _function("exp", _exp, _exp_in_numpy)
log = _function("log", _log, _log_in_numpy)
cbrt = _function("cbrt", _cbrt, lambda x: np.cbrt(x))


def _estimate(instruction: str, of_root: bool) -> Any:
    @primitive(lambda x: np.divide(1.0, np.sqrt(x) if of_root else x))
    def function(typing: Any, value: Any) -> Any:
        kind = real_type(value)

        def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            def write(builder: Any, x: Any) -> Any:
                is_quick = "+avx512f" in context.codegen().magic_tuple()[2].split(",")
                if is_quick and x.type == ir.VectorType(ir.FloatType(), 16):
                    name = f"llvm.x86.avx512.{instruction}.ps.512"
                    return llvm_call(builder, name, x.type, x, x, ir.IntType(16)(-1))
                one = x.type([1.0] * x.type.count if isinstance(x.type, ir.VectorType) else 1.0)
                return builder.fdiv(one, llvm_function(builder, "sqrt", x) if of_root else x)

            return by_part(kind, write)(context, builder, signature, values)

        return (kind(value), emit) if kind else None

    return function


# 1 / x and 1 / sqrt(x). For float32 vectors with AVX-512 each is one quick instruction, good to 6e-5.
# Otherwise they are exact.
rough_inverse, rough_inverse_root = _estimate("rcp14", False), _estimate("rsqrt14", True)
