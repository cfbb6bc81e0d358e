"""The box cases, against the converged solutions of a separate solver and against finer bins and steps."""

from pathlib import Path

import numpy as np
import pytest

import rtm
from tests.processes.microphysics.parcel import FINE, Parcel, daylight, errors, organics

REFERENCE = Path(__file__).with_name("reference")
CASES = ["coagulation", "condensation", "activation-day", "kinetic-day", "ternary-day"]
COUNTS = ["N_total", "N3", "N10", "N50", "N100"]


def box(name, **overrides):
    result = rtm.box(REFERENCE / f"{name}.yaml", overrides=overrides)
    spectra = result.number.transpose("time", "bin").values.reshape(result.sizes["time"], 41, -1).sum(2)
    return (np.transpose([result[count].values for count in COUNTS]), spectra), result


def reference(name):
    hourly, spectra = (
        np.loadtxt(REFERENCE / f"{name}{kind}.csv", delimiter=",", skiprows=1)[:, 1:]
        for kind in ("", "-bins")
    )
    return (hourly[:, :5], spectra), hourly[:, 5], hourly[:, 6]


@pytest.mark.parametrize("name", CASES)
def test_the_default_bins_and_step_give_the_converged_answer(name):
    (found, result), (truth, sulfate, acid) = box(name), reference(name)
    counts, spectrum = errors(found, truth)
    assert counts.max() < 0.012 and spectrum < 0.08
    np.testing.assert_allclose(result.mass.sel(species="sulfate").sum("bin"), sulfate, rtol=1e-4)
    np.testing.assert_allclose(result.sulfuric_acid, acid, atol=0.005 * acid.max())
    assert errors(box(name, step="60 s")[0], found)[0].max() < 0.012


@pytest.mark.parametrize("name", CASES)
def test_four_bins_per_doubling(name):
    counts, spectrum = errors(box(name, **{"aerosol.bins": FINE})[0], reference(name)[0])
    assert counts.max() < 0.01 and spectrum < 0.03


@pytest.mark.parametrize("seed", range(9))
def test_other_days_are_as_well_converged(seed):
    """Random air, schemes and sizes; a third of them with ammonia, water and organics."""
    random, full = np.random.default_rng(seed), seed >= 6
    load, production = 10 ** random.uniform(-0.3, 0.7), 10 ** random.uniform(4.7, 6)
    modes = [
        (1500 * load, random.uniform(25e-9, 60e-9), 1.7),
        (500 * load, random.uniform(120e-9, 200e-9), 1.6),
    ]
    modes = [(*mode, {"sulfate": 0.73, "ammonium": 0.27}) for mode in modes]
    scheme = {"scheme": ("activation", "kinetic", "napari-2002")[seed % 3]}
    scheme |= {"scale": 10 ** random.uniform(-0.5, 0.5) * (1e-6 if seed % 3 == 2 else 1)}
    scheme |= {"diameter": f"{random.uniform(0.9, 2.5)} nm"}
    aerosol = {"nucleation": [scheme], "sulfuric_acid": ("steady-state", "time-dependent")[seed % 2]}
    on = "nucleation condensation coagulation" + " ammonia_uptake water_uptake" * full
    air = {"temperature": random.uniform(265, 295)}

    def day(step, **finer):
        parcel = Parcel(on, modes, aerosol | finer, air, **organics(1e-14))
        parcel.set_gas("NH3", 8e10)
        return parcel.hourly(
            20, step=step, acid=daylight(production), organic=daylight(production / 5 * full)
        )

    counts, spectrum = errors(day(900), day(450, bins=FINE, sub_step_scale=0.5))
    assert counts.max() < 0.03 and spectrum < 0.2


def test_brownian_coagulation_agrees_with_partmc():
    """PyPartMC 2.1.3's sectional solver, 12 bins per doubling and 75 s: `peer_run` in benchmarks/coagulation.py."""
    # Hour: the number [cm-3], and the mass in the first 21 bins [ug m-3].
    peer = {1: (11856.2, 0.648336), 3: (9216.65, 0.629012), 6: (7231.44, 0.602495), 12: (5353.71, 0.555629)}
    modes = ((7100, 11.7e-9, 1.71), (6320, 37.3e-9, 1.78), (960, 151e-9, 1.6))
    parcel = Parcel("coagulation", modes, air={"temperature": 298.0})
    for hour, expected in peer.items():
        parcel.run(3600 * hour - parcel.time)
        found = parcel.number.sum(), parcel.cell[1, :21].sum() * parcel.per_cm3 * 1e15
        assert found == pytest.approx(expected, rel=0.004)
