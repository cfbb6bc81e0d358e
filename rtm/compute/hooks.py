"""Finds out whether rtm's two uses of numba's private parts fit the installed numba.

`link_only` shortens compiling, and `kernel_cache` keeps kernels on disk. Each is tried on a small kernel,
once for each installation. Without them, kernels go through numba's public functions alone.
"""

import os
import warnings
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from importlib import import_module
from typing import Any, NamedTuple

import numba
import numpy as np

from rtm.compute import cache_files
from rtm.compute.cache_key import installation
from rtm.compute.primitives import Shared
from rtm.core.errors import InputError

_VARIABLE = "RTM_NUMBA_HOOKS"
_ALLOWED = {"all": ("link_only", "kernel_cache"), "cache": ("kernel_cache",), "none": ()}


class Hooks(NamedTuple):
    """Each is the module, or None."""

    compiler: Any
    cache: Any


@cache
def usable_hooks() -> Hooks:
    choice = os.environ.get(_VARIABLE) or "all"
    if choice not in _ALLOWED:
        raise InputError(f"The environment variable {_VARIABLE} is '{choice}'; give all, cache or none.")
    compiler = _if_it_fits("link_only", _try_compiler) if "link_only" in _ALLOWED[choice] else None
    kept = None
    if "kernel_cache" in _ALLOWED[choice]:
        build = compiler.kernel_dispatcher if compiler else numba.njit
        kept = _if_it_fits("kernel_cache", lambda module: _try_cache(module, build))
    if not (compiler and kept):
        cause = f"{_VARIABLE} is '{choice}'"
        if choice == "all" or (choice == "cache" and not kept):
            cause = f"rtm's shortcuts do not fit numba {numba.__version__}"
        costs = ["take longer to compile"] * (not compiler) + ["are compiled at every start"] * (not kept)
        warnings.warn(
            f"{cause}, so rtm uses numba's public interface. Kernels {' and '.join(costs)}.", stacklevel=1
        )
    return Hooks(compiler, kept)


def _if_it_fits(name: str, trial: Callable[[Any], bool]) -> Any:
    """Only a success is remembered, since a failure may have had a passing cause."""
    try:
        module = import_module(f"rtm.compute.{name}")
        if cache_files.read(f"{name}-fits", installation()) is None:
            if not trial(module):
                return None
            cache_files.write(f"{name}-fits", installation(), b"")
    except Exception:  # numba's private parts may have changed in any way
        return None
    return module


def _try_compiler(module: Any) -> bool:
    def helper(function: Callable[..., Any], forceinline: bool) -> Shared:
        flags = {"_nrt": False, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
        return Shared(function, lambda: module.helper_type(function, forceinline=forceinline, **flags))

    square = helper(lambda x: x * x, True)
    term = helper(lambda pair, index: square(pair[0][index]) if index else pair[1], False)

    def summed(values: Any) -> float:
        pair, whole = (values, 0.5), 0.0
        for index in range(len(values)):
            whole += term(pair, index)
        return whole

    return module.overrides_exist() and module.kernel_dispatcher(summed, _nrt=False)(np.arange(4.0)) == 14.5


def _try_cache(module: Any, build: Callable[..., Any]) -> bool:
    """One dispatcher compiles, and a second must run what the first has stored."""

    def doubled(value: float) -> float:
        return 2 * value

    stored: dict[Any, bytes] = {}
    for _ in range(2):
        dispatcher = build(doubled)
        dispatcher._cache = module.KernelCache(stored.get, stored.__setitem__)
        if dispatcher(1.5) != 3.0:
            return False
    return sum(dispatcher.stats.cache_hits.values()) == 1


# A child that is forked while another thread compiles would inherit a lock that no one releases.
with suppress(ImportError, AttributeError):
    from numba.core.compiler_lock import global_compiler_lock as _lock

    os.register_at_fork(before=_lock.acquire, after_in_parent=_lock.release, after_in_child=_lock.release)
