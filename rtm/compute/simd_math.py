"""exp, log and cbrt of vector values, to within a few units in the last place, and two quick estimates."""

import math
from collections.abc import Callable
from functools import reduce
from typing import Any

from llvmlite import ir
from numba.extending import intrinsic

from rtm.compute.simd_types import VectorType, by_part, llvm_call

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
        return llvm_call(self.builder, f"llvm.fmuladd.{self.kind.suffix}", x.type, x, y, z)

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


def _function(write: Callable[[_Writer, Any], Any]) -> Any:
    @intrinsic
    def function(typing: Any, value: Any) -> Any:
        if not isinstance(value, VectorType):
            return None
        return value(value), by_part(value, lambda builder, part: write(_Writer(builder, value), part))

    return function


exp, log, cbrt = _function(_exp), _function(_log), _function(_cbrt)


def _estimate(instruction: str, of_root: bool) -> Any:
    @intrinsic
    def function(typing: Any, value: Any) -> Any:
        def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            def write(builder: Any, x: Any) -> Any:
                if "+avx512f" in context.codegen().magic_tuple()[2].split(","):
                    name = f"llvm.x86.avx512.{instruction}.ps.512"
                    return llvm_call(builder, name, x.type, x, x, ir.IntType(16)(-1))
                x = llvm_call(builder, f"llvm.sqrt.{value.suffix}", x.type, x) if of_root else x
                return builder.fdiv(_Writer(builder, value).real(1.0), x)

            return by_part(value, write)(context, builder, signature, values)

        return (value(value), emit) if value.dtype.bitwidth == 32 else None

    return function


# 1 / x and 1 / sqrt(x) in float32, to 6e-5. With AVX-512 each is one quick instruction; otherwise they are exact.
rough_inverse, rough_inverse_root = _estimate("rcp14", False), _estimate("rsqrt14", True)
