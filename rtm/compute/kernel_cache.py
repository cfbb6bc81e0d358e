"""The disk cache of compiled kernels.

Numba's own cache misses changes to a function that a kernel calls from another file, and its index
files can be mixed up by ranks that start together. Here each kernel is one file, written atomically
and named by a hash of all the source that it can reach, in a folder outside the install.
"""

import hashlib
import os
import pickle
import re
import sys
import tempfile
import uuid
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import numba
from numba.core import compiler, serialize
from numba.core.caching import NullCache

_ROOT = Path(__file__).resolve().parent.parent.parent
_IMPORT = re.compile(r"^\s*(?:from (rtm[\w.]*) import (\([^)]*\)|.*)|import (rtm[\w.]*))", re.MULTILINE)


class KernelCache(NullCache):
    def __init__(self, function: Any) -> None:
        self._function = function

    def load_overload(self, signature: Any, context: Any) -> Any:
        path = self._path(signature, context.codegen())
        if path is None or not path.is_file():
            return None
        try:
            payload = pickle.loads(path.read_bytes())
        except (OSError, EOFError, pickle.UnpicklingError, ImportError, AttributeError):
            return None  # damaged: compile again, and replace it
        return compiler.CompileResult._rebuild(context, *payload)

    def save_overload(self, signature: Any, compiled: Any) -> None:
        path = self._path(signature, compiled.codegen)
        if path is None or compiled.library.has_dynamic_globals:
            return
        partial = path.with_suffix(f".{uuid.uuid4().hex}.partial")
        with suppress(OSError):  # a full disk costs the next run a compilation, nothing more
            partial.write_bytes(serialize.dumps(compiled._reduce()))
            partial.replace(path)
        partial.unlink(missing_ok=True)

    def _path(self, signature: Any, codegen: Any) -> Path | None:
        folder, function = cache_folder(), self._function
        if folder is None or function.__closure__ or not function.__module__.startswith("rtm."):
            return None
        sources = [_source(name)[0] for name in sorted(_reachable(function.__module__))]
        key = repr((sources, signature, codegen.magic_tuple(), numba.__version__, sys.version))
        digest = hashlib.sha256(key.encode()).hexdigest()[:32]
        return folder / f"{function.__module__}.{function.__name__}-{digest}.kernel"


@cache
def cache_folder() -> Path | None:
    """The first writable place among RTM_CACHE_DIR, NUMBA_CACHE_DIR, the user's cache and the temporary one."""
    chosen = [os.environ[name] for name in ("RTM_CACHE_DIR", "NUMBA_CACHE_DIR") if os.environ.get(name)]
    user_cache = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    user = os.getuid() if hasattr(os, "getuid") else 0
    temporary = Path(tempfile.gettempdir(), f"rtm-cache-{user}")
    for folder in [*map(Path, chosen), Path(user_cache, "rtm"), temporary]:
        with suppress(OSError):
            folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            # The cache holds code that will run, so one that someone else made in /tmp is not used.
            if os.access(folder, os.W_OK) and (folder != temporary or folder.stat().st_uid == user):
                return folder
    return None


@cache
def _source(module: str) -> tuple[str, tuple[str, ...]]:
    """A module's digest and the names that it imports from rtm; empty for a name that is no module."""
    stem = _ROOT.joinpath(*module.split("."))
    for path in (stem.with_suffix(".py"), stem / "__init__.py"):
        if path.is_file():
            text = path.read_text(encoding="utf-8")
            imported = []
            for package, names, whole in _IMPORT.findall(text):
                imported += [whole or package, *(f"{package}.{name}" for name in re.findall(r"\w+", names))]
            return hashlib.sha256(text.encode()).hexdigest(), tuple(imported)
    return "", ()


@cache
def _reachable(module: str) -> frozenset[str]:
    found, waiting = set(), [module]
    while waiting:
        name = waiting.pop()
        # Settings reach a kernel only as arguments, so their declarations cannot change its code.
        if name not in found and not name.startswith("rtm.config") and _source(name)[0]:
            found.add(name)
            waiting.extend(_source(name)[1])
    return frozenset(found)
