"""The ways of running kernels that the environment can ask for; see docs/kernels.md."""

import os

import numba

INTERPRETED = bool(numba.config.DISABLE_JIT)  # kernels run as plain Python
CHECKED = os.environ.get("RTM_CHECK_BOUNDS", "") not in ("", "0")  # compiled kernels check every index
