"""Draws docs/figures/microphysics.png, nucleation.png, condensation.png and coagulation.png."""

import sys
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np

ROOT = Path(__file__).parents[2]
sys.path.insert(0, str(ROOT))

import rtm  # noqa: E402
from tests.processes.microphysics.parcel import FINE, Parcel, daylight, organics  # noqa: E402
from tests.processes.microphysics.test_analytic import coagulated, grown  # noqa: E402

ON = "nucleation condensation coagulation"
DENSITY_LABEL = "dN/dlog$_{10}$D (cm$^{-3}$)"


def panels():
    return plt.subplots(1, 2, figsize=(9, 3.2), layout="constrained")


def save(figure, name):
    for axes in figure.axes:
        if axes.get_legend_handles_labels()[0]:
            axes.legend(frameon=False, fontsize=7)
    figure.savefig(ROOT / f"docs/figures/{name}.png", dpi=90)


def per_decade(parcel, number):
    """Diameters [nm] and dN/dlog10 D."""
    return parcel.setup.bins.diameters * 1e9, number / np.diff(np.log10(parcel.setup.bins.diameter_edges))


def microphysics():
    figure, (banana, counts) = panels()
    hours = np.arange(1, 97) / 4
    for bins, step, style in ((FINE, 60, "-"), ("tomas-41", 900, ".")):
        parcel, spectra, series = Parcel(ON, aerosol={"nucleation": ["activation"], "bins": bins}), [], []
        for _ in hours:
            series.append(parcel.run(900, step, acid=daylight(3e5)).counts())
            diameters, spectrum = per_decade(parcel, parcel.number)
            spectra.append(spectrum)
        for index, name in enumerate(("N total", "N3", "N10", "N50")):
            values, label = np.array(series)[:, index], name * (style == "-")
            counts.semilogy(hours, values, style, color=f"C{index}", markersize=3, linewidth=0.8, label=label)
    counts.set(xlabel="hour", ylabel="cm$^{-3}$", title="dots: 41 bins, 900 s; lines: 164 bins, 60 s")
    mesh = banana.pcolormesh(hours, diameters, np.transpose(spectra).clip(10), norm="log", vmin=10, vmax=1e6)
    banana.set(xlabel="hour", ylabel="dry diameter (nm)", yscale="log", ylim=(0.8, 1000))
    figure.colorbar(mesh, label=DENSITY_LABEL)
    save(figure, "microphysics")


def nucleation():
    figure, both = panels()
    acid = np.geomspace(1e5, 1e10, 200)
    names = "napari-2002 merikanto-2007 vehkamaki-2002 kulmala-1998 jaecker-voirol-1989 dunne-2016 activation"
    for axes, temperature in zip(both, (245, 278), strict=True):
        for name in (*names.split(), "kinetic", "eisele-mcmurry-1997", "turco-1998"):
            scale, label = (1e-6, f"{name} × 1e-6") if name == "napari-2002" else (1, name)
            rates = scale * rtm.nucleation_rate(name, temperature, 0.5, acid, 100)
            axes.loglog(acid, np.where(rates > 0, rates, np.nan), label=label * (temperature == 278))
        axes.set(xlabel="H$_2$SO$_4$ (cm$^{-3}$)", ylabel="J (cm$^{-3}$ s$^{-1}$)", ylim=(1e-4, 1e6))
        axes.set_title(f"{temperature} K, 50 % humidity, 100 ppt NH$_3$")
    figure.legend(*both[1].get_legend_handles_labels(), loc="outside right center", frameon=False, fontsize=8)
    figure.savefig(ROOT / "docs/figures/nucleation.png", dpi=90)


def condensation():
    figure, (exact, days) = panels()
    parcel, truth = grown(1, 900)
    for number, style, label in ((truth, "k-", "exact, in the same bins"), (parcel.number, "o", "rtm")):
        exact.plot(*per_decade(parcel, number), style, label=label)
    exact.set(xlabel="dry diameter (nm)", ylabel=DENSITY_LABEL, xlim=(0, 40), title="4 h in constant acid")
    for label, more, organic in (
        ("acid", "", 0),
        ("+ ammonia", " ammonia_uptake", 0),
        ("+ organics", " ammonia_uptake", 1e5),
    ):
        parcel = Parcel(ON + more, aerosol={"nucleation": ["activation"]}, **organics(1e-14))
        parcel.set_gas("NH3", 2e11)
        parcel.run(18 * 3600, acid=daylight(2e5), organic=daylight(organic))
        days.semilogx(*per_decade(parcel, parcel.number), label=label)
    days.set(
        xlabel="dry diameter (nm)", ylabel=DENSITY_LABEL, xlim=(1, 500), title="the evening after an event"
    )
    save(figure, "condensation")


def coagulation():
    figure, both = panels()
    for axes, (kernel, folds) in zip(both, (("constant", 20), ("additive", 1.5)), strict=True):
        for share in (0.1, 0.4, 1):
            parcel, exact = coagulated(kernel, 1, share * folds)
            axes.loglog(*per_decade(parcel, exact / (share * folds) * 36), "k-", linewidth=0.8)
            label = f"rtm, {share * folds:g} collision times"
            axes.loglog(
                *per_decade(parcel, parcel.number / (share * folds) * 36), "o", markersize=3, label=label
            )
        axes.set(xlabel="dry diameter (nm)", ylabel=DENSITY_LABEL, xlim=(10, 1500), ylim=(1, 1e7))
        axes.set_title(f"{kernel} kernel; lines are exact")
    save(figure, "coagulation")


if __name__ == "__main__":
    plt.rcParams["axes.titlesize"] = 9
    for draw in (microphysics, nucleation, condensation, coagulation):
        draw()
