import csv
import math

import numpy as np
import pytest

import rtm
from rtm.core.errors import InputError

pytestmark = pytest.mark.filterwarnings("error")
PAIRS = (("NH3", "ammonium", "ammonia"), ("HNO3", "nitrate", "nitrate"), ("HCl", "chloride", "chloride"))
TOTALS = {"sulfate": "SO4", "ammonia": "NH3", "nitrate": "HNO3", "sodium": "Na", "chloride": "Cl"}

# Kusik and Meissner's q; rows are H, Na and NH4, and columns SO4, HSO4, NO3 and Cl.
Q = np.array([[-0.1, 8.0, 2.6, 6.0], [-0.19, 0, -0.39, 2.23], [-0.25, 0, -1.15, 0.82]])
CHARGE = np.array([2, 1, 1, 1])


def mean_activity(temperature, cations, anions):
    """The published equations, written out plainly in float64 and base 10."""
    strength = min(0.5 * (cations.sum() + (anions * CHARGE**2).sum()), 100)
    root, t, b = math.sqrt(strength), temperature - 273, 0.75 - 0.065 * Q
    c = 1 + 0.055 * Q * math.exp(-0.023 * strength**3)
    reduced = np.log10(1 + b * (1 + 0.1 * strength) ** Q - b) - 0.5107 * root / (1 + c * root)
    shift = (0.125 - 0.005 * t) * (0.039 * strength**0.92 - 0.41 * root / (1 + root))
    binary = CHARGE * ((1.125 - 0.005 * t) * reduced - shift)
    binary[1:, 1] = binary[1:, 3] + binary[0, 1] - binary[0, 3]
    debye = 0.511 * (298 / temperature) ** 1.5 * root / (1 + root)
    pair = 0.25 * (1 + CHARGE) ** 2 * (binary + CHARGE * debye) / strength
    mixed = CHARGE * (((pair @ anions)[:, None] + cations @ pair / CHARGE) / (1 + CHARGE) - debye)
    return 10 ** np.clip(mixed, -5, 5)


def constant(at_298, a, b, temperature):
    x = 298.15 / temperature
    return at_298 * math.exp(a * (x - 1) + b * (1 + math.log(x) - x))


def assert_conditions_hold(temperature, humidity, totals):
    got = rtm.equilibrium(temperature, humidity, **totals)
    cations = np.array([got["hydrogen"], totals["sodium"], got["ammonium"]]) * 1e3 / got["water"]
    anions = [totals["sulfate"] - got["bisulfate"], got["bisulfate"], got["nitrate"], got["chloride"]]
    anions = np.array(anions) * 1e3 / got["water"]
    gamma, h = mean_activity(temperature, cations, anions), cations[0]
    atm = {gas: got[gas] * 1e-6 * 8.20567e-5 * temperature for gas, _, _ in PAIRS}
    water = constant(1.010e-14, -22.52, 26.92, temperature)
    base = constant(57.639, 13.79, -5.393, temperature) * constant(1.805e-5, -1.5, 26.92, temperature) / water
    sides = [
        (
            constant(1.015e-2, 8.85, 25.14, temperature) * anions[1],
            h * anions[0] * gamma[0, 0] ** 3 / gamma[0, 1] ** 2,
        ),
        (constant(2.511e6, 29.17, 16.83, temperature) * atm["HNO3"], h * anions[2] * gamma[0, 2] ** 2),
        (constant(1.971e6, 30.20, 19.91, temperature) * atm["HCl"], h * anions[3] * gamma[0, 3] ** 2),
        (base * atm["NH3"] * h, cations[2] * (gamma[2, 2] / gamma[0, 2]) ** 2),
    ]
    for left, right in sides:
        assert left == pytest.approx(right, rel=5e-3, abs=0)
    assert cations.sum() == pytest.approx(anions @ CHARGE + water * humidity / h, rel=1e-4)


@pytest.fixture
def reference(shared):
    with open(shared / "data/chemistry/thermodynamics/cases.csv") as file:
        return [row for row in csv.DictReader(file) if row["agree"] == "1"]


def problem(row):
    return (
        float(row["T_K"]),
        float(row["RH"]),
        {name: float(row[f"total_{key}"]) for name, key in TOTALS.items()},
    )


def test_agrees_with_hetp_and_isorropia(reference):
    passed = []
    for row in (row for row in reference if row["regime"] != "H6"):
        temperature, humidity, totals = problem(row)
        got = rtm.equilibrium(temperature, humidity, **totals)
        gases = all(
            abs(got[gas] - float(row[f"hetp_{gas}_gas"])) <= 0.05 * totals[name] for gas, _, name in PAIRS
        )
        passed.append(gases and abs(got["water"] / float(row["hetp_water_ug_m3"]) - 1) <= 0.15)
    assert len(passed) == 159
    assert np.mean(passed) >= 0.9


def test_sodium_rich_cases_are_true_equilibria(reference):
    rows = [row for row in reference if row["regime"] == "H6"]
    assert len(rows) == 39
    for row in rows:
        assert_conditions_hold(*problem(row))


def test_conditions_hold_in_random_mixtures():
    random = np.random.default_rng(4)
    for _ in range(300):
        totals = dict(zip(TOTALS, 10 ** random.uniform(-3, -0.3, 5), strict=True))
        assert_conditions_hold(random.uniform(255, 310), random.uniform(0.4, 0.99), totals)


def test_the_activity_of_the_check_above_has_its_worked_values():
    gamma = mean_activity(280, np.array([1.0, 2, 8]), np.array([3.0, 1, 3, 1]))
    assert [*gamma[0], gamma[2, 2]] == pytest.approx([0.2188, 1.701, 0.5167, 0.9762, 0.2735], rel=5e-4)


@pytest.mark.parametrize(
    ("air", "totals", "gas_shares", "water"),
    [
        ((298.15, 0.8), (0.05, 0.3, 0.1, 0, 0), (0.5664, 0.6947, 0), 11.57),
        ((278.15, 0.6), (0.05, 0.3, 0.1, 0, 0), (0.3454, 0.0362, 0), 7.690),
        ((288.15, 0.7), (0.1, 0.12, 0.05, 0, 0), (0.0011, 0.9985, 0), 10.79),
        ((288.15, 0.8), (0.02, 0.05, 0.05, 0.15, 0.17), (0.3902, 0.1797, 0.4143), 27.38),
    ],
)
def test_values_from_a_separate_solver_of_the_same_equations(air, totals, gas_shares, water):
    totals = dict(zip(TOTALS, totals, strict=True))
    got = rtm.equilibrium(*air, **totals)
    for (gas, _, name), share in zip(PAIRS, gas_shares, strict=True):
        assert got[gas] == pytest.approx(share * totals[name], abs=2e-4 * totals[name])
    assert got["water"] == pytest.approx(water, rel=5e-4)


def test_converges_and_conserves_in_any_weather():
    random, count = np.random.default_rng(7), 100_000
    amounts = 10 ** random.uniform(-8, 1, (5, count)) * (random.random((5, count)) < 0.8)
    totals = dict(zip(TOTALS, amounts, strict=True))
    got = rtm.equilibrium(
        random.uniform(180, 330, count), random.uniform(-0.02, 1.02, count).clip(0, 1), **totals
    )
    assert all(np.isfinite(values).all() and (values >= 0).all() for values in got.values())
    for gas, ion, name in PAIRS:
        np.testing.assert_allclose(got[gas] + got[ion], totals[name], rtol=1e-15)


def test_an_answer_does_not_depend_on_its_neighbours_in_the_array():
    temperature, ammonia = np.linspace(250, 310, 7)[:, None], np.geomspace(1e-3, 1, 5)
    together = rtm.equilibrium(temperature, 0.7, sulfate=0.05, ammonia=ammonia, nitrate=0.1)
    for i, j in np.ndindex(7, 5):
        alone = rtm.equilibrium(temperature[i, 0], 0.7, sulfate=0.05, ammonia=ammonia[j], nitrate=0.1)
        assert alone == {name: values[i, j] for name, values in together.items()}


def test_ammonium_nitrate_alone_needs_cold_air():
    warm, cold = (rtm.equilibrium(kelvin, 0.7, ammonia=0.1, nitrate=0.1) for kelvin in (305, 265))
    assert warm["nitrate"] < 1e-9
    assert warm["water"] < 1e-6
    assert cold["nitrate"] > 0.09


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"temperature": 15}, "temperature is 15"),
        ({"relative_humidity": 70}, "not a percentage"),
        ({"sulfate": [0.1, -1]}, "sulfate is -1"),
        ({"nitrate": np.nan}, "nitrate is nan"),
        ({"sodium": "much"}, "sodium should be a number"),
        ({"sulfate": [1, 2], "ammonia": [1, 2, 3]}, "shapes"),
    ],
)
def test_bad_arguments_are_named(arguments, message):
    with pytest.raises(InputError, match=message):
        rtm.equilibrium(**{"temperature": 280, "relative_humidity": 0.7} | arguments)
