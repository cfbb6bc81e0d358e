"""Says what a compiled kernel depends on, so that the cache never serves old code.

The key covers the text of every file that the kernel's module imports, directly or not. It also covers the
functions and constants as they are in memory, since numba freezes those into the code: a table may have been
read from a data file, a list of schemes found at import, or a file edited after it was imported.
"""

import ast
import hashlib
import importlib.util
import re
import sys
import sysconfig
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

import llvmlite
import numba
import numpy as np

_OPTIONS = ("OPT", "BOUNDSCHECK", "LOOP_VECTORIZE", "SLP_VECTORIZE", "ENABLE_AVX", "DEBUGINFO_DEFAULT")
_DEFINITION = re.compile(rb"\n(@|def |class )")
_ADDRESS = re.compile(r" at 0x\w+")


def _digest(content: Any) -> str:
    return hashlib.sha256(content if isinstance(content, bytes) else repr(content).encode()).hexdigest()


# Read at import, so that it describes the code that is running.
_COMPUTE = _digest([path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.py"))])


def installation() -> str:
    """The compiler, its options, and this package's use of it."""
    options = [getattr(numba.config, name, None) for name in _OPTIONS]
    return _digest((_COMPUTE, numba.__version__, llvmlite.__version__, np.__version__, sys.version, options))


def kernel_key(function: Any) -> str | None:
    """None for a function that has no file, as in a notebook."""
    path = Path(function.__code__.co_filename)
    if not path.is_file():
        return None
    sources = _imported_sources(path, function.__globals__.get("__package__") or "")
    return _digest((installation(), sources, _in_memory(function)))


def signature_key(signature: Any) -> str | None:
    """Numba's name for a named tuple leaves out its fields. None if an argument is a function."""
    parts, waiting = [repr(signature)], list(signature)
    while waiting:
        kind = waiting.pop()
        if isinstance(kind, numba.types.Callable):
            return None
        if isinstance(kind, numba.types.BaseTuple):
            parts += _describe(getattr(kind, "instance_class", None), (), {})
            waiting += kind.types
    return _digest(parts)


def distinctly_named(function: Any) -> Any:
    """A copy whose name tells it from other versions: machine code from the cache is linked by name."""
    copy = FunctionType(
        function.__code__, function.__globals__, None, function.__defaults__, function.__closure__
    )
    copy.__qualname__ = f"{function.__qualname__}__v{_in_memory(function)[:12]}"
    return copy


def _imported_sources(path: Path, package: str) -> list[str]:
    """The digests of a file and of all that it imports, but for other installed libraries."""
    own = {"rtm", package.partition(".")[0]}
    found: dict[Path, str] = {}
    waiting = [(path, package)]
    while waiting:
        path, package = waiting.pop()
        if path not in found:
            found[path], names = _read_source(path, package)
            for name in names:
                top = name.partition(".")[0]
                # Settings hold no compiled code, and any constant of theirs is among the values in memory.
                if (top in own or not _is_library(top)) and not f"{name}.".startswith("rtm.config."):
                    waiting += _files_of(name)
    return sorted(found.values())


@cache
def _read_source(path: Path, package: str) -> tuple[str, list[str]]:
    try:
        text = path.read_bytes()
        return _digest(text), list(_imports(_parsed(text), package))
    except (OSError, SyntaxError, ValueError):  # it is being edited; what is in memory still counts
        return "unreadable", []


def _parsed(text: bytes) -> ast.Module:
    """Parsing is slow, so it stops at the first definition after the last word `import`."""
    if definition := _DEFINITION.search(text, max(text.rfind(b"import"), 0)):
        with suppress(SyntaxError):  # the cut was inside a string, or after a decorator
            return ast.parse(text[: definition.start()])
    return ast.parse(text)


def _imports(node: ast.AST, package: str) -> Iterator[str]:
    """The names that may be modules, from statements at any depth."""
    if isinstance(node, ast.Import):
        yield from (alias.name for alias in node.names)
    elif isinstance(node, ast.ImportFrom):
        above = package.split(".")[: package.count(".") + 2 - node.level] if node.level else []
        module = ".".join(filter(None, [*above, node.module]))
        yield from (module, *(f"{module}.{alias.name}" for alias in node.names))
    for field in ("body", "orelse", "finalbody", "handlers", "cases"):
        for child in getattr(node, field, ()):
            yield from _imports(child, package)


@cache
def _places(top: str) -> list[Path]:
    """Of a top-level module or package, without the suffix. Nothing is imported to find them."""
    try:
        spec = importlib.util.find_spec(top)
    except (ImportError, ValueError):
        return []
    if spec and spec.submodule_search_locations:
        return [Path(folder) for folder in spec.submodule_search_locations]
    return [Path(spec.origin).with_suffix("")] if spec and spec.origin and spec.has_location else []


@cache
def _files_of(name: str) -> list[tuple[Path, str]]:
    """A module's file and its package; nothing for a name that is no module."""
    top, *rest = name.split(".")
    stems = [place.joinpath(*rest) for place in _places(top)]
    files = [(stem / "__init__.py", name) for stem in stems]
    files += [(Path(f"{stem}.py"), name.rpartition(".")[0]) for stem in stems]
    return [(path, package) for path, package in files if path.is_file()]


@cache
def _is_library(top: str) -> bool:
    if top in sys.stdlib_module_names and not _places(top):
        return True
    return top != "rtm" and any(
        {"site-packages", "dist-packages"} & set(place.parts)
        or place.is_relative_to(sysconfig.get_path("stdlib"))
        for place in _places(top)
    )


def _in_memory(function: Callable[..., Any]) -> str:
    return _digest(list(_describe(function, (), {})))


def _describe(value: Any, names: tuple[str, ...], seen: dict[Any, int]) -> Iterator[str]:
    """All that numba can take from a value. `names` are those that the code at hand uses."""
    if not isinstance(value, ModuleType):
        value = getattr(value, "py_func", value)
    if isinstance(value, (FunctionType, ModuleType)):
        identity = (value, names if isinstance(value, ModuleType) else ())
        if identity in seen:
            yield f"as {seen[identity]}"
            return
        seen[identity] = len(seen)
    if isinstance(value, FunctionType):
        yield f"{value.__module__}.{value.__qualname__}"
        if not f"{value.__module__}.".startswith(("numba.", "numpy.", "rtm.compute.")):
            cells = tuple(cell.cell_contents for cell in value.__closure__ or ())
            used = _names(value.__code__)
            scope = tuple((name, value.__globals__[name]) for name in used if name in value.__globals__)
            yield from _describe((value.__code__, value.__defaults__, cells, scope), used, seen)
        elif value.__closure__ and value.__module__.startswith("rtm."):
            yield from _describe(tuple(cell.cell_contents for cell in value.__closure__), (), seen)
    elif isinstance(value, ModuleType):
        yield value.__name__
        if value.__name__.partition(".")[0] not in ("numba", "numpy"):
            yield from _describe(tuple(vars(value).get(name) for name in names), names, seen)
    elif isinstance(value, CodeType):
        yield repr((value.co_code, value.co_names, value.co_varnames, value.co_exceptiontable))
        yield from _describe(value.co_consts, names, seen)
    elif isinstance(value, tuple):
        yield repr((len(value), getattr(value, "_fields", None)))
        for item in value:
            yield from _describe(item, names, seen)
    elif isinstance(value, (np.ndarray, np.generic)):
        yield repr((value.dtype, value.shape, _digest(value.tobytes())))
    elif isinstance(value, type):  # a named tuple with its known shapes, or an enumeration
        parts = ("__qualname__", "_fields", "_field_defaults", "__annotations__", "__members__")
        yield _ADDRESS.sub("", repr([getattr(value, part, None) for part in parts]))
    elif isinstance(value, (set, frozenset)):
        yield repr(sorted(map(repr, value)))
    else:
        yield _ADDRESS.sub("", repr(value))


def _names(code: CodeType) -> tuple[str, ...]:
    inner = (name for item in code.co_consts if isinstance(item, CodeType) for name in _names(item))
    return (*code.co_names, *inner)
