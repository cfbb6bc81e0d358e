"""Draws docs/figures/nesting.png, and prints the table of docs/boundaries.md."""

import sys
import tempfile
import warnings
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np

ROOT = Path(__file__).parents[2]
sys.path.insert(0, str(ROOT))

from tests.inputs.boundary.test_nesting import INNER, errors_with_fewer_records, outer_run  # noqa: E402

warnings.simplefilter("ignore", UserWarning)
with tempfile.TemporaryDirectory() as name:
    parent = outer_run(Path(name), {})
    errors = {
        steps: errors_with_fewer_records(parent, Path(name, str(steps)), steps) for steps in (1, 2, 4, 8)
    }

inner = parent[1].isel(INNER)
for steps, by_field in errors.items():
    for field, parts in by_field.items():
        change = np.sqrt(np.mean((inner[field] - inner[field][0]).values ** 2))
        found, interpolated = (np.sqrt(np.mean(part**2)) / change for part in parts)
        print(f"{15 * steps:4} min {field:7} nest {found:.2e}  interpolation {interpolated:.2e}")

figure, axes = plt.subplots(1, 3, figsize=(10, 2.9), layout="constrained")
figure.colorbar(axes[0].pcolormesh(parent[1].SO2[-1, 2]), label="ppb")
axes[0].add_patch(plt.Rectangle((6, 6), 8, 8, fill=False, color="white"))
axes[0].set_title("Synthetic SO2, 1 km, 4 h", fontsize=10)
for axis, steps in zip(axes[1:], (1, 4), strict=True):
    error, edges = errors[steps]["SO2"][0][-1, 2], np.arange(6, 15)
    most = abs(error).max()
    figure.colorbar(axis.pcolormesh(edges, edges, error, cmap="RdBu_r", vmin=-most, vmax=most), label="ppb")
    axis.set_title(f"Nest − parent, {15 * steps} min", fontsize=10)
for axis in axes:
    axis.set(aspect=1, xlabel="column", ylabel="row")
axes[0].locator_params(integer=True)
figure.savefig(ROOT / "docs/figures/nesting.png", dpi=80)
