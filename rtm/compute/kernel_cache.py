"""Keeps compiled kernels on disk, through numba's private interface for caches.

Numba's own cache misses changes to a function that a kernel calls from another file, and its index
files can be mixed up by ranks that start together.
"""

import pickle
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from numba.core import compiler, serialize
from numba.core.caching import NullCache

from rtm.compute import cache_files
from rtm.compute.cache_key import kernel_key, signature_key


class KernelCache(NullCache):
    """`read(key)` and `write(key, content)` reach the entries of one kernel."""

    def __init__(self, read: Callable[[str], bytes | None], write: Callable[[str, bytes], None]) -> None:
        self._read, self._write = read, write

    def load_overload(self, signature: Any, context: Any) -> Any:
        key = _key(signature, context.codegen())
        if key is None or (content := self._read(key)) is None:
            return None
        try:
            payload = pickle.loads(content)
        except (ImportError, AttributeError):  # a class among its arguments has moved
            return None
        compiled = compiler.CompileResult._rebuild(context, *payload)
        # A class that cannot be imported comes back as a copy, which numba takes for another type.
        return compiled if tuple(compiled.signature.args) == tuple(signature) else None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        key = _key(signature, compiled.codegen)
        if key is not None and not compiled.library.has_dynamic_globals:
            with suppress(pickle.PicklingError):
                self._write(key, serialize.dumps(compiled._reduce()))


def attach(dispatcher: Any, function: Callable[..., Any], variant: Any) -> None:
    """`variant` stands for the flags that it is compiled with."""
    if (source := kernel_key(function)) is not None:
        name, common = f"{function.__module__}.{function.__name__}", f"{source} {variant} "
        dispatcher._cache = KernelCache(
            lambda key: cache_files.read(name, common + key),
            lambda key, content: cache_files.write(name, common + key, content),
        )


def _key(signature: Any, codegen: Any) -> str | None:
    arguments = signature_key(signature)
    return None if arguments is None else f"{arguments} {codegen.magic_tuple()}"
