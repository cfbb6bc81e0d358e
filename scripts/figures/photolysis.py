"""Draws docs/figures/photolysis.png. It needs the TUV-x tables, in the folder RTM_TEST_DATA."""

import os
import sys
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np

ROOT = Path(__file__).parents[2]
sys.path.insert(0, str(ROOT))

from tests.processes.chemistry.test_photolysis import NO2, NO3, O1D, cloud, rates, reference  # noqa: E402

shared = Path(os.environ["RTM_TEST_DATA"])
for height in (0, 1):
    table = reference(shared, "j_saprc99.csv", 0, height, 70)
    ratios = {name: values / table[name] - 1 for name, values in rates(table["zenith_deg"], height).items()}
    worst = max(ratios, key=lambda name: np.abs(ratios[name]).max())
    print(f"{height} km: the largest difference is {np.abs(ratios[worst]).max():.1%}, in {worst}")

figure, (clear, cloudy) = plt.subplots(1, 2, figsize=(8, 3), layout="constrained")
zenith = np.arange(0, 96.0)
ours, table = rates(zenith), reference(shared, "j_saprc99.csv", 0, 0, 90)
for name, label, factor in ((NO3, "NO$_3$ / 20", 0.05), (NO2, "NO$_2$", 1), (O1D, "O($^1$D) x 100", 100)):
    (line,) = clear.plot(zenith, 1e3 * factor * ours[name], label=label)
    clear.plot(table["zenith_deg"], 1e3 * factor * table[name], ".", color=line.get_color())
clear.set(xlabel="zenith angle (degrees)", ylabel="J (10$^{-3}$ s$^{-1}$)")
clear.set_title("Clear sky at the ground (dots: TUV-x)", fontsize=10)
clear.legend(frameon=False, fontsize=8)

heights = 0.25 * (np.arange(12) + 0.5)
cloudy.axhspan(1, 1.5, color="0.9")
for depth in (0, 10, 30, 100):
    cloudy.plot(1e3 * rates(40, layers=12, **cloud(depth))[NO2], heights, label=f"optical depth {depth}")
cloudy.set(xlabel="J(NO$_2$) (10$^{-3}$ s$^{-1}$)", ylabel="height (km)", xlim=(0, None))
cloudy.set_title("Through a cloud, at 40 degrees", fontsize=10)
cloudy.legend(frameon=False, fontsize=8, loc="lower right")
figure.savefig(ROOT / "docs/figures/photolysis.png", dpi=90)
