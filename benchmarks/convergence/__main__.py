"""Prints the tables of docs/convergence.md. The exit status is 1 if a default misses the aim of 3 %."""

import argparse
import sys
import tempfile
import warnings
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.convergence import boxes, grids

AIM = 3.0  # per cent
_BOX_STEPS = (900, 300, 100, 30, 10)  # s
_CONVERGED_BOX_STEP = 5
_CONVERGED_GRID_STEPS = {36: 30, 12: 15, 4: 7.5, 1: 2}  # by spacing; about a tenth of the default


def box_table(folder: Path, random: int) -> float:
    """Returns the worst error at the default step, as the next function does."""
    print("\nBoxes: the worst of N3, N10, N50 and N100 at any hour, in per cent of its peak")
    _row("Box", "Default", *(f"{step} s" for step in _BOX_STEPS))
    sets = {name: [boxes.named_box(name, folder)] for name in boxes.NAMED}
    sets |= {f"{random} random": [boxes.random_box(seed) for seed in range(random)]} if random else {}
    worst = 0.0
    for name, cases in sets.items():
        converged = boxes.run_boxes(cases, _CONVERGED_BOX_STEP)
        runs = (boxes.run_boxes(cases, step) for step in (None, *_BOX_STEPS))
        errors = np.array([boxes.worst_errors(run, converged).max("count") for run in runs])
        if len(cases) > 1:
            _row(f"{name}, median", *np.median(errors, axis=1))
        _row(name + ", worst" * (len(cases) > 1), *errors.max(axis=1))
        if rising := np.flatnonzero((np.diff(errors[1:], axis=0) > 0.1).any(axis=0)).tolist():
            print(
                "  The error rose by over 0.1 in", {one: errors[1:, one].round(1).tolist() for one in rising}
            )
        worst = max(worst, errors[0].max())
    return worst


def grid_table(folder: Path, spacings: list[int], halved: bool) -> float:
    print("\nGrids: the mean absolute difference of hourly values at the ground, in per cent of the mean")
    _row("Grid", *grids.GROUND)
    worst = 0.0
    for spacing in spacings:
        case, short = grids.city(spacing, folder), _CONVERGED_GRID_STEPS[spacing]
        converged = grids.run_grid(case, short)
        for step in (None, 900, *[2 * short] * halved):
            errors = grids.mean_errors(grids.run_grid(case, step), converged).values()
            _row(f"{spacing} km, {f'{step:g} s' if step else 'default'}", *errors)
            worst = max(worst, *errors) if step is None else worst
    return worst


def _row(name: str, *values: Any) -> None:
    print(
        f"{name:<22}", *(f"{one:>8}" if isinstance(one, str) else f"{one:8.1f}" for one in values), flush=True
    )


def main() -> int:
    parser = argparse.ArgumentParser("scripts/convergence", description=__doc__)
    parser.add_argument("--only", choices=("boxes", "grids"), help="both by default")
    parser.add_argument("--random", type=int, default=50, help="the number of seeded random boxes (50)")
    parser.add_argument(
        "--spacings", type=int, nargs="+", choices=grids.SPACINGS, default=grids.SPACINGS, help="in km"
    )
    parser.add_argument(
        "--quick", action="store_true", help="leave out the grids' runs at twice the converged step"
    )
    asked, worst = parser.parse_args(), 0.0
    warnings.simplefilter(
        "ignore"
    )  # these are of synthetic inputs and of long steps, both of which are meant
    with tempfile.TemporaryDirectory() as folder:
        if asked.only != "grids":
            worst = box_table(Path(folder), asked.random)
        if asked.only != "boxes":
            worst = max(worst, grid_table(Path(folder), asked.spacings, not asked.quick))
    print(f"\nThe worst error at the defaults is {worst:.1f} %; the aim is {AIM:g} %.")
    return int(worst > AIM)


if __name__ == "__main__":
    sys.exit(main())
