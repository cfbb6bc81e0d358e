"""Draws docs/figures/dry_deposition.png and docs/figures/wet_deposition.png."""

import sys
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np

ROOT = Path(__file__).parents[2]
sys.path.insert(0, str(ROOT))

from rtm.processes.clouds.wet_deposition import WetDeposition  # noqa: E402
from tests.processes.clouds.parcels import CONTINENTAL, Air, cloud  # noqa: E402
from tests.processes.surface.test_dry_deposition import velocities  # noqa: E402
from tests.support import make_setup  # noqa: E402

SIZES = make_setup().bins.diameters * 1e9
SIZE_LABEL = "dry diameter (nm)"


def dry():
    figure, (particles, gases) = plt.subplots(1, 2, figsize=(9, 3), layout="constrained")
    light = np.linspace(0, 800, 33)
    for land_use, roughness, friction in (
        ("mixed_forest", 1, 0.5),
        ("grass", 0.05, 0.3),
        ("ocean", 2e-4, 0.2),
    ):
        air = {"roughness": roughness, "friction_velocity": friction, "surface_temperature": 295}
        (line,) = particles.loglog(SIZES, velocities(land_use, **air)[1], label=land_use.replace("_", " "))
        original = velocities(land_use, {"deposition.particles": "zhang-2001"}, **air)[1]
        particles.loglog(SIZES, original, ":", color=line.get_color())
        found = [
            velocities(land_use, {"deposition.season": "midsummer"}, shortwave=g, **air)[0] for g in light
        ]
        for gas, style in (("O3", "-"), ("SO2", "--")):
            gases.plot(light, [row[gas] for row in found], style, color=line.get_color())
    particles.set(xlabel=SIZE_LABEL, ylabel="deposition velocity (cm/s)")
    particles.set_title("Emerson 2020 (solid) and Zhang 2001 (dotted)", fontsize=10)
    particles.legend(frameon=False, fontsize=8)
    gases.set(xlabel="sunlight (W m$^{-2}$)", ylim=0)
    gases.set_title("O$_3$ (solid) and SO$_2$ (dashed) in midsummer", fontsize=10)
    figure.savefig(ROOT / "docs/figures/dry_deposition.png", dpi=90)


def wet():
    figure, axis = plt.subplots(figsize=(5, 3), layout="constrained")
    rain = {"rain": 1 / 3600, "thickness": 1000.0}
    for label, weather in (
        ("in cloud", cloud(**rain)),
        ("below cloud, rain", rain),
        ("below cloud, snow", rain | {"temperature": 265}),
    ):
        air = Air(weather, modes=(*CONTINENTAL, (1, 3e-9, 2.0), (0.01, 2e-6, 2.0)))
        before = air.bins()
        axis.loglog(SIZES, np.log(before / air.run(WetDeposition, 60).bins()) / 60, label=label)
    axis.set(xlabel=SIZE_LABEL, ylabel="loss rate at 1 mm/h (s$^{-1}$)")
    axis.legend(frameon=False, fontsize=8)
    figure.savefig(ROOT / "docs/figures/wet_deposition.png", dpi=90)


dry()
wet()
