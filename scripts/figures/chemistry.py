"""Draws docs/figures/chemistry.png."""

import sys
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np

ROOT = Path(__file__).parents[2]
sys.path.insert(0, str(ROOT))

from tests.processes.chemistry.boxes import errors_of_peak, trajectory  # noqa: E402

PANELS = {"O3": ("O$_3$ (ppb)", 1), "HO": ("OH (ppt)", 1e3), "NO3": ("NO$_3$ (ppt)", 1e3)}

figure, axes = plt.subplots(1, len(PANELS), figsize=(9, 2.8), layout="constrained")
for case in ("clean", "rural", "urban"):
    ours, reference = trajectory(case)
    print(f"{case}: the largest error is {max(errors_of_peak(ours, reference, 1e-6).values()):.2%} of a peak")
    for axis, (gas, (label, factor)) in zip(axes, PANELS.items(), strict=True):
        hours = np.arange(len(ours[gas]))
        (line,) = axis.plot(hours, ours[gas] * factor, label=case)
        axis.plot(hours, reference[gas] * factor, ".", color=line.get_color(), markersize=4)
        axis.set(xlabel="hours after sunrise", ylabel=label, xticks=range(0, 49, 12))
axes[0].legend(frameon=False, fontsize=8)
figure.suptitle("SAPRC-99 at default settings (lines) and converged solutions (dots)", fontsize=10)
figure.savefig(ROOT / "docs/figures/chemistry.png", dpi=90)
