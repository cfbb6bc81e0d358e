import csv
import math

import numpy as np
import pytest

from rtm.core.errors import InputError
from rtm.outputs.sample import Sample
from rtm.outputs.variables import all_variables
from rtm.physics import koehler
from tests.processes.partitioning.parcel import AMMONIUM_SULFATE, SODIUM_CHLORIDE, Parcel

# Critical supersaturation [%] at 298.15 K against dry diameter [nm], from the kappa-Koehler equation; the same
# calculation matches Petters' own table within 0.1 %. They take 997.1 kg m-3 for water, which adds 0.4 %.
DIAMETERS = np.array([20, 30, 50, 100, 200])
SALTS = {
    "ammonium sulfate": (0.61, AMMONIUM_SULFATE, [1.682, 0.9140, 0.4243, 0.1499, 0.0530]),
    "sodium chloride": (1.28, SODIUM_CHLORIDE, [1.163, 0.6314, 0.2930, 0.1035, 0.0366]),
}


def ccn(parcel):
    sample = Sample(parcel.setup, parcel.state, parcel.weather, np.arange(1))
    return all_variables(parcel.setup)["CCN"].compute(sample)[0]


def above(diameter, median, sigma):
    return 0.5 * math.erfc(math.log(diameter / median) / (math.sqrt(2) * math.log(sigma)))


def peak_of_curve(diameter, kappa, temperature):
    wet = diameter * (1 + np.geomspace(1e-7, 300, 20000))
    curvature = 4 * 0.072 * 0.018015 / (8.314462 * temperature * 1000)
    return ((wet**3 - diameter**3) / (wet**3 - (1 - kappa) * diameter**3) * np.exp(curvature / wet)).max() - 1


@pytest.mark.parametrize("salt", SALTS)
def test_critical_sizes_of_the_reference_salts(salt):
    kappa, _, percent = SALTS[salt]
    assert koehler.critical_diameter(np.array(percent) / 100, kappa, 298.15) == pytest.approx(
        DIAMETERS * 1e-9, rel=0.005
    )
    assert koehler.critical_supersaturation(DIAMETERS * 1e-9, kappa, 298.15) * 100 == pytest.approx(
        percent, rel=0.006
    )


def test_the_full_table_of_critical_sizes(shared):
    with open(shared / "formulas/koehler-checks.csv") as file:
        rows = list(csv.DictReader(file))
    assert rows
    for row in rows:
        air = float(row["critical_supersaturation_percent"]) / 100, float(row["kappa"]), float(row["T_K"])
        assert koehler.critical_diameter(*air) * 1e9 == pytest.approx(
            float(row["dry_diameter_nm"]), rel=0.005
        )


@pytest.mark.parametrize("kappa", [0, 1e-4, 3e-3, 0.1, 1.3])
@pytest.mark.parametrize("diameter", [40e-9, 1e-6])
def test_closed_forms_find_the_peak_of_the_curve_for_any_kappa(kappa, diameter):
    peak = peak_of_curve(diameter, kappa, 270.0)
    assert koehler.critical_supersaturation(diameter, kappa, 270.0) == pytest.approx(peak, rel=2e-4)
    assert koehler.critical_diameter(peak, kappa, 270.0) == pytest.approx(diameter, rel=2e-4)


@pytest.mark.parametrize("salt", SALTS)
def test_ccn_of_a_lognormal_mode(salt):
    _, composition, percent = SALTS[salt]
    parcel = Parcel({"output.ccn.supersaturations": [f"{value} %" for value in percent]}, temperature=298.15)
    expected = [1000 * above(diameter, 60, 1.7) for diameter in DIAMETERS[::-1]]
    assert ccn(parcel.add(1000, 60e-9, 1.7, **composition)) == pytest.approx(expected, rel=0.02)


def test_each_bin_activates_by_its_own_composition():
    parcel = Parcel({"output.ccn.supersaturations": "0.4243 %"}, temperature=298.15)
    parcel.add(1000, 50e-9, 1.2, **AMMONIUM_SULFATE).add(500, 220e-9, 1.15, ec=1)
    assert ccn(parcel) == pytest.approx([500], rel=0.04)  # half of the salt, and none of the larger soot


def test_empty_air_has_no_ccn():
    assert list(ccn(Parcel())) == [0, 0, 0]


@pytest.mark.parametrize(("soluble", "surface_active"), [(0, True), (0.6, False), (0.6, True)])
def test_sotiropoulou_against_its_equations_solved_for_a_given_size(soluble, surface_active):
    diameter, temperature = 70e-9, 290.0
    mass = math.pi / 6 * diameter**3 / (0.3 / 1800 + 0.7 / 1400)
    moles = 3 * 0.3 * mass / 0.13214 + soluble * 0.7 * mass / 0.220
    b, tension = 6 * moles * 0.018015 / (math.pi * 1000), 0.0728
    for _ in range(50):
        a = 4 * 0.018015 * tension / (8.314 * temperature * 1000)
        litres = math.pi / 6 * (3 * b / a) ** 1.5 * 1000
        carbon = surface_active * soluble * 0.7 * mass / 1.8 / 0.012 / litres
        tension = 1e-3 * (72.8 - 0.0187 * temperature * math.log(1 + 628.14 * carbon))
    settings = {
        "theory": "sotiropoulou-2006",
        "supersaturations": [math.sqrt(4 * a**3 / (27 * b))],
        "soluble_organics": soluble,
        "surface_active": surface_active,
    }
    parcel = Parcel({"output.ccn": settings}, temperature=temperature)
    parcel.add(1000, 60e-9, 1.7, poa=0.7, **{ion: 0.3 * share for ion, share in AMMONIUM_SULFATE.items()})
    assert ccn(parcel) == pytest.approx([1000 * above(70, 60, 1.7)], rel=0.005)


@pytest.mark.parametrize(
    ("settings", "message"),
    [({"supersaturations": [0.2]}, "20 % is not"), ({"soluble_organics": 0.6}, "sotiropoulou-2006")],
)
def test_misleading_settings_are_refused(settings, message):
    with pytest.raises(InputError, match=message):
        Parcel({"output.ccn": settings})
