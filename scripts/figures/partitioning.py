"""Draws docs/figures/partitioning.png and water.png. It needs the reference data, in the folder RTM_TEST_DATA."""

import os
import sys
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

ROOT = Path(__file__).parents[2]
sys.path.insert(0, str(ROOT))

import rtm  # noqa: E402
from rtm.physics.koehler import critical_supersaturation  # noqa: E402
from tests.aerosol.test_particle_size import growth  # noqa: E402
from tests.processes.partitioning.parcel import AMMONIUM_SULFATE, SODIUM_CHLORIDE, Parcel  # noqa: E402


def against_hetp(axis):
    cases = pd.read_csv(Path(os.environ["RTM_TEST_DATA"], "data/chemistry/thermodynamics/cases.csv"))
    cases = cases[cases.agree == 1]
    totals = (cases[f"total_{name}"] for name in ("SO4", "NH3", "HNO3", "Na", "Cl"))
    ours, salty = rtm.equilibrium(cases.T_K, cases.RH, *totals), cases.regime == "H6"
    close = abs(ours["water"] / cases.hetp_water_ug_m3 - 1) <= 0.15
    for gas, name in (("NH3", "NH3"), ("HNO3", "HNO3"), ("HCl", "Cl")):
        total = cases[f"total_{name}"]
        theirs, mine = cases[f"hetp_{gas}_gas"] / total, ours[gas] / total
        close &= ~(abs(mine - theirs) > 0.05)
        (dots,) = axis.plot(theirs[~salty], mine[~salty], ".", markersize=4, label=gas)
        axis.plot(theirs[salty], mine[salty], "x", markersize=4, color=dots.get_color())
    print(
        f"{close[~salty].sum()} of {(~salty).sum()} agree; of the sodium-rich, {close[salty].sum()} of {salty.sum()}"
    )
    axis.set(
        xlabel="gas fraction, HETP", ylabel="gas fraction, rtm", title="Bulk equilibrium (x: sodium-rich)"
    )
    axis.legend(frameon=False)


def coastal_air(seconds):
    parcel = Parcel(temperature=283.0, relative_humidity=0.8).set_gases(NH3=0.1, HNO3=0.08)
    parcel.add(2000, 100e-9, 1.6, **AMMONIUM_SULFATE).add(2, 1e-6, 1.8, **SODIUM_CHLORIDE)
    for _ in range(12):
        yield parcel.run(round(3600 / seconds), seconds)


def nitrate_by_size(axis):
    for hour, (parcel, fine) in enumerate(zip(coastal_air(900.0), coastal_air(10.0), strict=True), 1):
        if hour in (1, 3, 12):
            width = np.diff(np.log10(parcel.setup.bins.diameter_edges))
            ours, converged = (62 * air.moles("nitrate") / width for air in (parcel, fine))
            (line,) = axis.semilogx(parcel.diameters * 1e6, ours, label=f"{hour} h")
            axis.plot(parcel.diameters * 1e6, converged, ".", markersize=3, color=line.get_color())
            print(f"{hour} h: nitrate by bin is off by {abs(ours - converged).sum() / converged.sum():.1%}")
    axis.set(xlim=(0.02, 10), xlabel="dry diameter (µm)", ylabel="nitrate, dM/dlog$_{10}$D (µg m$^{-3}$)")
    axis.set(title="Sulfate and sea salt (dots: 10 s steps)")
    axis.legend(frameon=False)


def terpene_yields(axis):
    reacted = np.geomspace(1, 300, 16)  # ug m-3
    for scheme, role in (
        ("fountoukis-2012", "terpene_reacted"),
        ("carlton-2010", "terpene_reacted"),
        ("sotiropoulou-2006", "terpene_reacted_o3"),
    ):
        parcel = Parcel({"organics.scheme": scheme}, (reacted.size, 1, 1), temperature=298.0)
        made = {
            gas: moles * reacted[:, None, None] / 136 for gas, moles in parcel.organics.yields[role].items()
        }
        parcel.add(500, 100e-9, 1.5, poa=1).set_gases(**made).run(48)
        formed = sum(parcel.micrograms(gas.species) for gas in parcel.tracers.volatiles[2:])
        axis.semilogx(formed + parcel.micrograms("poa"), formed / reacted, label=scheme)
    axis.set(xlabel="organic aerosol (µg m$^{-3}$)", ylabel="mass yield", title="Terpenes with ozone, 298 K")
    axis.legend(frameon=False)


def growth_factors(axis):
    diameters = np.geomspace(1e-9, 3e-6, 25)
    kinds = {"NaCl": SODIUM_CHLORIDE, "H$_2$SO$_4$": {"sulfate": 1}, "(NH$_4$)$_2$SO$_4$": AMMONIUM_SULFATE}
    for name, composition in (kinds | {"organic": {"poa": 1}}).items():
        axis.semilogx(diameters * 1e9, [growth(size, 0.9, composition) for size in diameters], label=name)
    axis.set(xlabel="dry diameter (nm)", ylabel="wet over dry diameter", title="Growth at 90 % humidity")
    axis.legend(frameon=False)


def critical_sizes(axis):
    diameters = np.geomspace(10e-9, 1e-6, 50)
    for kappa in (0, 0.01, 0.1, 0.61, 1.28):
        axis.loglog(
            diameters * 1e9, 100 * critical_supersaturation(diameters, kappa, 298.15), label=f"κ = {kappa}"
        )
    axis.set(xlabel="dry diameter (nm)", ylabel="critical supersaturation (%)", title="Activation at 298 K")
    axis.legend(frameon=False)


plt.rcParams["font.size"] = 8
for name, panels in {
    "partitioning": (against_hetp, nitrate_by_size, terpene_yields),
    "water": (growth_factors, critical_sizes),
}.items():
    figure, axes = plt.subplots(1, len(panels), figsize=(3.2 * len(panels), 2.9), layout="constrained")
    for draw, axis in zip(panels, axes, strict=True):
        draw(axis)
    figure.savefig(ROOT / f"docs/figures/{name}.png", dpi=100)
