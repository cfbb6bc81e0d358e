"""Calls from a kernel to functions of numbers that it does not know by name."""

import ctypes
import math
import warnings
from collections.abc import Callable, Sequence
from typing import Any

import numba
from llvmlite import ir
from numba import types
from numba.core import cgutils

from rtm.compute.arrays import Array
from rtm.compute.modes import INTERPRETED
from rtm.compute.primitives import primitive

_C_FUNCTION = ctypes.CFUNCTYPE(ctypes.c_double, ctypes.POINTER(ctypes.c_double))


@primitive(lambda values, places: tuple(values[place] for place in places))
def elements(typing: Any, values: Any, places: Any) -> Any:
    """The tuple of an array's elements at a tuple of places: `function(*elements(values, places))`."""
    result = types.UniTuple(values.dtype, len(places))

    def emit(context: Any, builder: Any, signature: Any, given: Any) -> Any:
        data = context.make_array(values)(context, builder, given[0]).data
        found = [
            builder.load(builder.gep(data, [place])) for place in cgutils.unpack_tuple(builder, given[1])
        ]
        return context.make_tuple(builder, result, found)

    return result(values, places), emit


def _call_in_python(address: int, values: Array) -> float:
    return _C_FUNCTION(int(address))(values.ctypes.data_as(ctypes.POINTER(ctypes.c_double)))


@primitive(_call_in_python)
def call_back(typing: Any, address: Any, values: Any) -> Any:
    """Call the `Callback` at an address. As the address is data, the kernel's cache serves every function."""

    def emit(context: Any, builder: Any, signature: Any, given: Any) -> Any:
        data = context.make_array(values)(context, builder, given[1]).data
        kind = ir.FunctionType(ir.DoubleType(), [data.type])
        return builder.call(builder.inttoptr(given[0], kind.as_pointer()), [data])

    return types.float64(address, values), emit


class Callback:
    """A function of an array of float64, at a C address for as long as this object lives."""

    def __init__(self, function: Callable[[Any], float], compiled: Any = None) -> None:
        self._kept = compiled or _C_FUNCTION(function)
        self.address = ctypes.cast(getattr(self._kept, "ctypes", self._kept), ctypes.c_void_p).value


def compile_callback(function: Callable[..., float], names: Sequence[str], places: Sequence[int]) -> Any:
    """Machine code that gives the named arguments the values at these places; None if numba cannot compile it.

    It gives NaN for an exception, where a C function would print it and return zero.
    """
    if INTERPRETED:
        return None
    # The names are those of the function's own parameters, so the text holds nothing but identifiers and numbers.
    arguments = ", ".join(f"{name}=values[{place}]" for name, place in zip(names, places, strict=True))
    try:
        with warnings.catch_warnings(action="ignore"):
            plain = numba.njit(getattr(function, "py_func", function), error_model="numpy")
            by_place = numba.njit(eval(f"lambda values: function({arguments})", {"function": plain}))

            def guarded(values: Any) -> float:
                try:
                    return by_place(values)
                except Exception:
                    return math.nan

            return numba.cfunc(types.float64(types.CPointer(types.float64)))(guarded)
    except Exception:  # numba has many ways to refuse
        return None
