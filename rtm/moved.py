"""Keeps the modules that the manual of version 1.0 named importable under those names."""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

MOVED = {
    "rtm.core.jit": "rtm.compute.jit",
    "rtm.core.known_shapes": "rtm.compute.known_shapes",
    "rtm.core.simd": "rtm.compute.simd",
    "rtm.core.simd_bins": "rtm.compute.simd_bins",
    "rtm.processes.remap": "rtm.aerosol.sectional.remap",
}


class MovedModules:
    """A finder and loader for `sys.meta_path`. An old name gives the same module as the new one."""

    def find_spec(self, name: str, path: Any, target: Any = None) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name in MOVED else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(MOVED[module.__name__])
