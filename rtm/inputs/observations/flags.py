"""Values that a file itself calls invalid."""

import re
from collections.abc import Iterable
from pathlib import Path

import numpy as np

from rtm.compute.arrays import Array
from rtm.inputs.observations.record import ReadOptions

# EBAS's flags of the categories invalid, missing and hidden (NILU's list). Flag 100 overrides them.
_EBAS_INVALID = frozenset(
    [251, 256, 259, 260, 277, 278, 389, 391, 393, 395, 451, 452, 456, 459, 460, 471, 477, 478, 530,
     533, 534, 540, 541, 549, 565, 566, 567, 568, 578, 591, 593, 599, 620, 635, 641, 646, 658, 659,
     663, 664, 666, 669, 670, 677, 681, 682, 683, 684, 685, 699, 701, 750, 783, 784, 799, 890, 899,
     900, 980, 990, 999]
)  # fmt: skip
BAD_WORDS = re.compile(r"(?<![a-z])(invalid|not.?valid|bad|suspect|fail(ed)?|rejected)(?![a-z])", re.I)


def invalid_in_ebas(flags: Iterable[int]) -> bool:
    flags = set(flags)
    return bool(flags & _EBAS_INVALID) and 100 not in flags


def blank_flagged(values: Array, invalid: Array, path: Path, options: ReadOptions, name: str = "") -> None:
    """Report the invalid values, and blank them in place if the options ask for that."""
    invalid = invalid & ~np.isnan(values)
    if invalid.any():
        fate = "were left out" if options.drop_flagged else "are kept"
        options.notes.warn(
            f"{path}: {invalid.sum()} values{name and f' of {name}'} are flagged invalid, and {fate}."
        )
        if options.drop_flagged:
            values[invalid] = np.nan
