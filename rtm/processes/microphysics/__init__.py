"""Nucleation, condensation, ammonia uptake and coagulation, solved together.

Equations are numbered as in docs/processes: M in microphysics.md, N in nucleation.md, C in condensation.md and K
in coagulation.md. Start at `cells.py`. A sub-step is first forecast, without changing the cell, and then committed.
"""

from rtm.processes.microphysics.process import Microphysics

__all__ = ["Microphysics"]
