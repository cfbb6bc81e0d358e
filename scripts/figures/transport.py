"""Draws docs/figures/transport.png, and prints the orders of convergence."""

import sys
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np

ROOT = Path(__file__).parents[2]
sys.path.insert(0, str(ROOT))

from tests.processes.transport.flows import carry, errors, fill_with_hills, rotation, swirl  # noqa: E402

SIZES = np.array([32, 64, 128])

figure, (*maps, orders) = plt.subplots(1, 3, figsize=(9.5, 3), layout="constrained")
for axis, stop, title in zip(maps, (48, 96), ("stretched, at half time", "brought back"), strict=True):
    gas = carry(swirl, fill_with_hills, 96, 96, stop).gas[:, :, 0, 0]
    image = axis.imshow(gas, origin="lower", extent=(0, 1, 0, 1), vmin=0, vmax=1, cmap="viridis")
    axis.set(title=title, xticks=[], yticks=[])
figure.colorbar(image, ax=maps, label="mixing ratio")
for stream, steps_per_cell, style in ((rotation, 2, "--"), (swirl, 1, "-")):
    found = np.array([errors(stream, cells, steps_per_cell * cells) for cells in SIZES])
    print(stream.__name__, "errors", found[-1].round(4), "orders", np.log2(found[-2] / found[-1]).round(2))
    for index, name in enumerate(("gas", "number", "one species' mass")):
        orders.loglog(
            SIZES, found[:, index], style, marker="o", color=f"C{index}", label=name * (stream is swirl)
        )
orders.loglog(SIZES, 10 / SIZES**2, ":", color="grey", label="second order")
orders.set_ylim(bottom=2e-4)
orders.minorticks_off()
orders.set(xlabel="cells per side", ylabel="relative L2 error", title="swirl (solid), rotation (dashed)")
orders.set_xticks(SIZES, map(str, SIZES))
orders.legend(frameon=False, fontsize=7, loc="lower left")
figure.savefig(ROOT / "docs/figures/transport.png", dpi=80)
