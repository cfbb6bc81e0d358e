"""Semi-volatile matter between the air and the bins, and the ageing of carbon.

Equations are numbered as in docs/processes/partitioning.md. The process finds the inorganics' volatility. The
microphysics then calls `inorganic.py` and `organic.py` in each of its sub-steps.
"""

from rtm.processes.partitioning.ageing import Ageing
from rtm.processes.partitioning.process import Partitioning

__all__ = ["Ageing", "Partitioning"]
