"""Draws docs/figures/emissions.png and docs/figures/synthetic_emissions.png."""

import sys
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.colors import LogNorm

ROOT = Path(__file__).parents[2]
sys.path.insert(0, str(ROOT))

from rtm.core.grid import Grid  # noqa: E402
from rtm.inputs.coastlines import is_land  # noqa: E402
from rtm.physics import biogenic, plume_rise  # noqa: E402
from tests.inputs.emissions.sources import EUROPE, GRID, Run  # noqa: E402

figure, (spray, leaves, plume) = plt.subplots(1, 3, figsize=(10, 3), layout="constrained")
for scheme in ("clarke-2006", "martensson-2003", "gong-2003"):
    run = Run(
        {"name": "sea", "online": "sea-salt", "scheme": scheme},
        {"aerosol.density": "2160 kg m-3"},
        land_use="ocean",
        wind_10m=10,
    )
    edges = run.setup.bins.diameter_edges * 1e6
    flux = run.advance(1, 1.0).binned().sum(axis=(0, 1, 2)) / GRID.area.sum() / np.diff(np.log10(edges))
    spray.stairs(flux, edges, label=scheme)
spray.set(xscale="log", yscale="log", xlim=(0.007, 12), ylim=(1e2, 3e6), title="Sea salt in the bins, 10 m/s")
spray.set(xlabel="dry diameter (µm)", ylabel="dF/dlog$_{10}$D (m$^{-2}$ s$^{-1}$)")

kelvin = np.linspace(278, 323, 100)
leaves.plot(kelvin, biogenic.temperature_guenther_2006(kelvin, np.full(100, 297.0)), label="isoprene, 2006")
leaves.plot(kelvin, biogenic.temperature_guenther_1993(kelvin), label="isoprene, 1993")
leaves.plot(kelvin, biogenic.evaporation_guenther_1993(kelvin), label="monoterpenes")
leaves.set(ylim=(0, 3), xlabel="temperature (K)", ylabel="factor", title="Biogenic response")

wind = np.linspace(1, 15, 100)
stack = {"height": 100, "diameter": 5, "velocity": 15, "exhaust": 420, "air": 290, "mixing_height": 1000}
for name, heat, gradient in (("neutral", 0, 0), ("unstable", 0.1, 0), ("stable", -0.01, 0.02)):
    air = {"wind": wind, "friction_velocity": 0.08 * wind, "heat_flux": heat, "gradient": gradient}
    plume.plot(wind, plume_rise.rise_briggs_1984(**stack, **air), label=name)
plume.set(xlabel="wind (m/s)", ylabel="rise (m)", title="Plume of a 100 m stack")
for axis in (spray, leaves, plume):
    axis.legend(frameon=False, fontsize=8)
figure.savefig(ROOT / "docs/figures/emissions.png", dpi=90)

grid = Grid.centred(EUROPE.proj, 12, 50, 36e3, 36e3, 110, 110)
run = Run({"name": "people", "synthetic": True}, grid=grid, layers=1, thickness=1e4).advance(1, 86400.0)
figure, axes = plt.subplots(1, 2, figsize=(8, 3.7), layout="constrained")
for axis, (gas, molar_mass) in zip(axes, {"SO2": 0.064, "NH3": 0.017}.items(), strict=True):
    flux = run.moles(gas)[..., 0] * molar_mass / grid.area * 365e3
    image = axis.imshow(np.maximum(flux, 1e-9), origin="lower", norm=LogNorm(0.01, 30), cmap="magma_r")
    axis.contour(is_land(*grid.lonlat), [0.5], colors="0.3", linewidths=0.4)
    axis.set(title=f"Synthetic {gas}", xticks=[], yticks=[])
figure.colorbar(image, ax=axes, label="t km$^{-2}$ yr$^{-1}$")
figure.savefig(ROOT / "docs/figures/synthetic_emissions.png", dpi=80)
