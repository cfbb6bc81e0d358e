"""Compiler flags, in one place."""

from collections.abc import Callable
from functools import cache, wraps
from typing import Any, TypeVar, cast

import numba
from numba.core.typing.templates import AbstractTemplate, infer_global

from rtm.compute.kernel_cache import KernelCache
from rtm.compute.link_only import KernelCompiler, LinkOnlyCompiler

Function = TypeVar("Function", bound=Callable[..., Any])

# No fastmath: it reorders sums and assumes that NaN never occurs.
_FLAGS = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True, "_nrt": False}
_HELPER_FLAGS = _FLAGS | {"pipeline_class": LinkOnlyCompiler, "no_cpython_wrapper": True}


def kernel(function: Function) -> Function:
    """A compiled function that Python calls. It is cached on disk.

    Kernels cannot allocate or return arrays. In return their arrays are not reference-counted, which
    makes slices and calls inside loops free.
    """
    return _cached(numba.njit(**_FLAGS, pipeline_class=KernelCompiler)(function))


def inline(function: Function) -> Function:
    """A small compiled function that LLVM always inlines into its callers. Python can call it too."""
    compiled = cache(lambda: numba.njit(**_FLAGS)(function))

    @wraps(function)
    def from_python(*arguments: Any, **keywords: Any) -> Any:
        return compiled()(*arguments, **keywords)

    _declare_helper(from_python, function, forceinline=True)
    return cast(Function, from_python)


def routine(function: Function) -> Function:
    """A larger function for other compiled code alone, which compiles faster than a kernel."""
    # Unless it is set, `forceinline` is inherited from the caller, and copies this into every call.
    _declare_helper(function, function, forceinline=False)
    return function


def apart(function: Function) -> Function:
    """A routine that is never inlined. LLVM would otherwise start on its rare branches ahead of a caller's loop."""
    setattr(function, "stays_apart", True)  # noqa: B010
    return routine(function)


def _declare_helper(called: Callable[..., Any], function: Callable[..., Any], forceinline: bool) -> None:
    """Like numba's `overload`, which would compile the function again for each kind of caller."""
    compiled = cache(lambda: numba.njit(**_HELPER_FLAGS, forceinline=forceinline)(function))

    class Helper(AbstractTemplate):
        key = staticmethod(called)

        def generic(self, arguments: Any, keywords: Any) -> Any:
            return numba.types.Dispatcher(compiled()).get_call_type(self.context, arguments, keywords)

        def get_impl_key(self, signature: Any) -> Any:
            return compiled().get_overload(signature.args)

    infer_global(called, numba.types.Function(Helper))


def _cached(dispatcher: Any) -> Any:
    if hasattr(dispatcher, "py_func"):  # a plain function under NUMBA_DISABLE_JIT
        dispatcher._cache = KernelCache(dispatcher.py_func)
    return dispatcher
