"""On a grid, sources and vertical mixing act together in three stages of a step, with the other processes between.

Half comes before advection and the clouds, and half after them, which is of second order (Strang 1968). The end of
the second half is kept until after the chemistry, which would otherwise age all that the ground layer holds by a
whole step, although that air stays there for a minute or two.
"""

import math
from typing import Protocol

from rtm.core.state import State
from rtm.core.weather import Step

EARLY, MIDDLE, LATE = STAGES = range(3)

_NO_LIFETIME = 135.0  # s, in 20 ppb of ozone at 280 K: the fastest reaction of a gas that is emitted


class Staged(Protocol):
    def in_stage(self, state: State, step: Step, stage: int) -> None:
        """Do one stage's share of the step. The stages come in their order."""


def share_of_step(stage: int, seconds: float) -> float:
    """The late stage lasts as long as it must for a steady source of NO to leave the right amount unreacted.

    With a source E, a lifetime L, a step S and a late stage t, what is unreacted at the end of each step is
    u = [u + E (S - t)] exp(-S / L) + E t. It is the true E L if t = L - S / [exp(S / L) - 1], which tends to S / 2.
    """
    lifetimes = seconds / _NO_LIFETIME
    late = min(1 / lifetimes + math.exp(-lifetimes) / math.expm1(-lifetimes), 0.5)
    return (0.5, 0.5 - late, late)[stage]
