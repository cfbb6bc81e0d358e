"""Draws docs/figures/clouds.png and docs/figures/convection.png."""

import sys
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np

ROOT = Path(__file__).parents[2]
sys.path.insert(0, str(ROOT))

from rtm.processes.clouds.cloud_chemistry import CloudChemistry  # noqa: E402
from rtm.processes.clouds.convection import Convection  # noqa: E402
from tests.processes.clouds.parcels import Air, cloud  # noqa: E402
from tests.processes.clouds.test_activation import PARCEL_MODEL, like_the_parcel_model  # noqa: E402
from tests.processes.clouds.test_convection import AT_THE_GROUND, HEIGHT, shower  # noqa: E402


def clouds():
    figure, (activation, sizes) = plt.subplots(1, 2, figsize=(9, 3), layout="constrained")
    updrafts = np.geomspace(0.05, 10, 20)
    activation.semilogx(updrafts, [like_the_parcel_model(updraft)[1] for updraft in updrafts], label="rtm")
    activation.semilogx(*np.transpose(PARCEL_MODEL)[[0, 2]], "ko", label="parcel model (pyrcel)")
    activation.set(xlabel="updraft (m/s)", ylabel="droplets from 1000 cm$^{-3}$", ylim=(0, 1000))
    activation.legend(frameon=False, fontsize=8)

    air = Air(cloud(cover=0.3), {"SO2": 0.3, "H2O2": 1, "O3": 30}, modes=[(600, 60e-9, 1.7)])
    diameters = air.setup.bins.diameters * 1e9
    per_decade = air.weather.density.item() / 1e6 / np.log10(diameters[1] / diameters[0])
    sizes.semilogx(diameters, air.bins() * per_decade, label="start")
    for label, hours in (("1 h", 1), ("6 h", 5)):
        sizes.semilogx(
            diameters, air.run(CloudChemistry, hours * 3600, 4 * hours).bins() * per_decade, label=label
        )
    sizes.set(xlabel="dry diameter (nm)", ylabel="dN/dlog$_{10}$D (cm$^{-3}$)", xlim=(10, 1000), ylim=0)
    sizes.set_title("30 % cloud cover and 0.3 ppb of SO$_2$", fontsize=10)
    sizes.legend(frameon=False, fontsize=8)
    figure.savefig(ROOT / "docs/figures/clouds.png", dpi=90)


def convection():
    figure, axis = plt.subplots(figsize=(4, 3), layout="constrained")
    air = shower(dict.fromkeys(("CO", "HCHO", "H2O2", "HNO3"), AT_THE_GROUND)).run(Convection, 3600, 4)
    for gas in ("CO", "HCHO", "H2O2", "HNO3"):
        axis.plot(air.ppb(gas), HEIGHT / 1e3, label=gas)
    axis.set(xlabel="share of the starting value at the ground", ylabel="height (km)")
    axis.set_title("After an hour of 2 mm/h", fontsize=10)
    axis.legend(frameon=False, fontsize=8)
    figure.savefig(ROOT / "docs/figures/convection.png", dpi=90)


clouds()
convection()
