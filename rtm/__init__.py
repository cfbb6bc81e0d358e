"""A regional chemical transport model with sectional aerosol microphysics."""

import os
import sys
from importlib import import_module
from typing import Any

from rtm.moved import MovedModules

__version__ = "1.1.0"

sys.meta_path.append(MovedModules())
# HDF5 opens no file where it cannot lock it, as on many clusters. Our files are replaced in one move, so they
# need no such lock. The library reads this when it is loaded.
os.environ.setdefault("HDF5_USE_FILE_LOCKING", "FALSE")

# Imported on first use, so that `rtm --help` does not wait for numba and xarray.
_PUBLIC = {
    "run": "rtm.api",
    "box": "rtm.api",
    "experiment": "rtm.api",
    "Simulation": "rtm.driver.simulation",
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
