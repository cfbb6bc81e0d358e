"""Draws docs/figures/synthetic_weather.png and, from the reference data, docs/figures/boundary_layer.png."""

import os
import sys
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.colors import LogNorm

ROOT = Path(__file__).parents[2]
sys.path.insert(0, str(ROOT))

from rtm.inputs.coastlines import coastlines  # noqa: E402
from tests.inputs.meteorology.support import QUEENSLAND, START, opened  # noqa: E402


def synthetic():
    time = 1209819600.0  # 2008-05-03T13:00Z
    meteorology, series, _ = opened(None, 1, time, "europe")
    weather, grid = series.at(time), meteorology.grid
    figure, axes = plt.subplots(1, 3, figsize=(10, 3.3), layout="constrained")
    maps = {
        "2 m temperature (°C) and wind": (weather.surface_temperature - 273.15, "RdYlBu_r"),
        "cloud cover; rain in blue": (weather.cloud_fraction.max(axis=-1), "Greys"),
        "boundary layer (m)": (weather.boundary_layer_height, "viridis"),
    }
    gap = np.full((1, 2), np.nan)
    shore = np.concatenate([part for line in coastlines("c") for part in (line, gap)])
    y, x = np.array(grid.to_index(*shore.T)) - 0.5
    for axis, (title, (field, colours)) in zip(axes, maps.items(), strict=True):
        figure.colorbar(axis.imshow(field, origin="lower", cmap=colours), shrink=0.85)
        axis.plot(np.where(np.hypot(x, y) < 400, x, np.nan), y, "k", linewidth=0.3)
        axis.set(title=title, xticks=[], yticks=[], xlim=(0, grid.nx - 1), ylim=(0, grid.ny - 1))
    rows, columns = np.mgrid[4 : grid.ny : 9, 4 : grid.nx : 9]
    axes[0].quiver(columns, rows, weather.wind_x[rows, columns, 2], weather.wind_y[rows, columns, 2])
    axes[1].contourf(3600 * (weather.rain + weather.convective_rain), [0.1, 100], colors="tab:blue")
    figure.suptitle("Synthetic weather, 3 May, 13 UTC")
    figure.savefig(ROOT / "docs/figures/synthetic_weather.png", dpi=80)


def boundary_layer():
    data = Path(os.environ.get("RTM_TEST_DATA", ROOT.parent / "shared"))
    series = opened(data / QUEENSLAND, 24, domain={"layers": 16})[1]
    hours = np.arange(0, 24.01, 0.25)
    day = [series.at(START + 3600 * hour) for hour in hours]
    mixing = np.exp([np.log(weather.eddy_diffusivity).mean(axis=(0, 1)) for weather in day])
    figure, axis = plt.subplots(figsize=(7, 2.8), layout="constrained")
    mesh = axis.pcolormesh(hours + 10, day[0].layer_top.mean(axis=(0, 1)), mixing.T, norm=LogNorm(0.1, 500))
    axis.plot(hours + 10, [weather.boundary_layer_height.mean() for weather in day], "w", label="WRF's PBLH")
    axis.set(yscale="log", ylim=(40, 4500), ylabel="height (m)", xlabel="local time (h)")
    axis.set_xticks(range(12, 35, 3), [str(hour % 24) for hour in range(12, 35, 3)])
    axis.legend(frameon=False, labelcolor="w", loc="upper center")
    figure.colorbar(mesh, label="eddy diffusivity (m$^2$ s$^{-1}$)")
    figure.savefig(ROOT / "docs/figures/boundary_layer.png", dpi=90)


if __name__ == "__main__":
    synthetic()
    boundary_layer()
