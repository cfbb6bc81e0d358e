"""The marks that make a function a compiled kernel or a helper of one, and the compiler's flags."""

import re
from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar, cast

import numba
from numba.core.errors import NumbaError
from numba.extending import overload

from rtm.compute import in_python
from rtm.compute.cache_key import distinctly_named
from rtm.compute.hooks import usable_hooks
from rtm.compute.modes import CHECKED, INTERPRETED
from rtm.compute.primitives import Shared, type_of_registered

Function = TypeVar("Function", bound=Callable[..., Any])

# `for item in unrolled(items)` loops over a tuple whose items differ in type, such as helpers.
unrolled = numba.literal_unroll

# No fastmath: it reorders sums and assumes that NaN never occurs.
_FLAGS = {
    "nogil": True,
    "error_model": "numpy",
    "no_cfunc_wrapper": True,
    "_nrt": False,
    "boundscheck": CHECKED,
}


def kernel(function: Function) -> Function:
    """A compiled function that Python calls. It is cached on disk.

    Kernels cannot allocate or return arrays. In return their arrays are not reference-counted, which
    makes slices and calls inside loops free.
    """
    return cast(Function, Kernel(function))


def inline(function: Function) -> Function:
    """A small helper, which LLVM always inlines into its callers.

    Called from Python, a helper is not compiled, and takes numbers or arrays in place of vectors.
    """
    return cast(Function, Shared(function, partial(_declare_helper, function, forceinline=True)))


def routine(function: Function) -> Function:
    """A larger helper, which is compiled once for all its callers."""
    # Unless it is set, `forceinline` is inherited from the caller, and copies this into every call.
    return cast(Function, Shared(function, partial(_declare_helper, function, forceinline=False)))


def apart(function: Function) -> Function:
    """A routine that is never inlined. LLVM would otherwise start on its rare branches ahead of a caller's loop."""
    setattr(function, "stays_apart", True)  # noqa: B010
    return routine(function)


def pointwise(helper: Function) -> Function:
    """For a helper of numbers, with `if` or `math`: from Python it takes arrays too, one element at a time."""
    shared = cast(Shared, helper)
    return cast(Function, _Pointwise(shared.py_func, shared.numba_type))


class _Pointwise(Shared):
    def __call__(self, *arguments: Any, **keywords: Any) -> Any:
        return in_python.call_for_each(self.py_func, arguments, keywords)


class Kernel(Shared):
    """To other compiled code it is a routine."""

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function, partial(_declare_helper, function, forceinline=False))
        self._dispatcher: Any = None

    def __call__(self, *arguments: Any, **keywords: Any) -> Any:
        if INTERPRETED:
            return in_python.call(self.py_func, arguments, keywords, of_values=False)
        try:
            return (self._dispatcher or self.dispatcher())(*arguments, **keywords)
        except NumbaError as error:
            error.args = (_abridged(str(error)),)
            raise

    def dispatcher(self) -> Any:
        """Numba's own object, which has `inspect_asm` and its like."""
        if self._dispatcher is None:
            hooks = usable_hooks()
            build = hooks.compiler.kernel_dispatcher if hooks.compiler else numba.njit
            dispatcher = build(distinctly_named(self.py_func), **_FLAGS)
            if hooks.cache:
                hooks.cache.attach(dispatcher, self.py_func, variant=(CHECKED, bool(hooks.compiler)))
            self._dispatcher = dispatcher
        return self._dispatcher


def _abridged(message: str) -> str:
    """Numba spells out every field of a table each time that it names one, which buries the cause."""
    return re.sub(
        r"Record\((\w+)\[type=.*?(;\d+;True\))(?!(, \([\d, ]+\)\))?;offset)", r"Table(\1, ...)", message
    )


def _declare_helper(function: Callable[..., Any], forceinline: bool) -> Any:
    flags = _FLAGS | {"no_cpython_wrapper": True, "forceinline": forceinline}
    if compiler := usable_hooks().compiler:
        return compiler.helper_type(function, **flags)
    named = distinctly_named(function)
    overload(named, jit_options=flags, strict=False)(lambda *arguments, **keywords: named)
    return type_of_registered(named)
