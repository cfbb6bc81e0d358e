"""A regional chemical transport model with sectional aerosol microphysics."""

import sys
from importlib import import_module
from typing import Any

from rtm.moved import MovedModules

__version__ = "1.0.0"

sys.meta_path.append(MovedModules())

# Imported on first use, so that `rtm --help` does not wait for numba and xarray.
_PUBLIC = {
    "run": "rtm.api",
    "box": "rtm.api",
    "experiment": "rtm.api",
    "open_run": "rtm.outputs.reading",
    "read_sizes": "rtm.analysis.sizes",
    "nucleation_rate": "rtm.physics.nucleation",
    "equilibrium": "rtm.physics.equilibrium",
    "InputError": "rtm.core.errors",
    "RunError": "rtm.core.errors",
    "Stopped": "rtm.core.errors",
}
__all__ = sorted(_PUBLIC)


def __getattr__(name: str) -> Any:
    if name not in _PUBLIC:
        raise AttributeError(f"module 'rtm' has no attribute {name!r}")
    return getattr(import_module(_PUBLIC[name]), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
