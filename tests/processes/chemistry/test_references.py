"""Against converged solutions from other codes."""

import csv
import math

import numpy as np
import pytest

from rtm.core.constants import BOLTZMANN
from rtm.core.expression import evaluate
from tests.processes.chemistry.boxes import (
    REFERENCE,
    REFERENCE_CASES,
    Box,
    errors_of_peak,
    mechanism_of,
    read_columns,
    trajectory,
)

CASES = ("clean", "rural", "urban")
CMAQ = "data/chemistry/cmaq-saprc99/mech.def"


def assert_within_a_thousandth(ours, reference):
    """Of the value itself, down to a thousandth of the gas's peak."""
    for gas, values in reference.items():
        scale = np.maximum(values, 1e-3 * values.max())
        assert np.all(np.abs(ours[gas] - values) <= 1e-3 * scale + 1e-14), gas


@pytest.mark.parametrize("name", CASES)
def test_saprc99_at_default_tolerances(name):
    errors = errors_of_peak(*trajectory(name), least=1e-6)
    assert len(errors) > 20
    assert max(errors.values()) < 0.02


@pytest.mark.parametrize("name", CASES)
def test_saprc99_at_tight_tolerances(name):
    tight = {"relative_tolerance": 1e-5, "absolute_tolerance": "1e-12 ppb"}
    ours, reference = trajectory(name, tight)
    assert_within_a_thousandth(ours, reference)


@pytest.mark.parametrize(
    ("name", "temperature", "air", "ppb", "fixed", "water", "steps"),
    [
        ("saprc99", 300, 2.4476e19, 1e3, {"O2": 0.209, "CH4": "1 ppm", "H2": 0}, 0.02, 4),
        ("small_strato", 270, 8.12e16, 1e9 / 8.12e16, {"O2": 1.697e16 / 8.12e16}, 0, 1),
    ],
)
def test_kpp_listings_at_tight_tolerances(shared, name, temperature, air, ppb, fixed, water, steps):
    folder = shared / "data/chemistry/kpp-saprc99"
    chemistry = {"mechanism": str(folder / f"{name}.eqn"), "fixed": fixed, "relative_tolerance": 1e-5}
    table = read_columns(folder / f"{name}_reference.csv")
    reference = {gas: table[gas] * ppb for gas in mechanism_of(chemistry).gas_names}
    initial = {gas: values[0] for gas, values in reference.items()}
    pressure = air * 1e6 * BOLTZMANN * temperature
    box = Box(chemistry, initial, lon=0, temperature=temperature, pressure=pressure, water=water)
    box.elapsed = table["time_s"][0]
    ours = box.history(list(reference), len(table["time_s"]), steps)
    assert_within_a_thousandth(ours, reference)


@pytest.mark.parametrize("source", ["saprc99", CMAQ])
def test_rate_constants(request, source):
    source = source if source == "saprc99" else str(request.getfixturevalue("shared") / source)
    reactions = mechanism_of({"mechanism": source}).reactions
    table = list(csv.DictReader((REFERENCE / "rate_constants.csv").read_text().splitlines()))
    assert [reaction.label for reaction in reactions] == [row["label"] for row in table]
    for case in REFERENCE_CASES.values():
        air = {"T": case["temperature_K"], "M": case["air_molecules_cm3"]}
        ours = [
            evaluate(r.rate, air) * math.prod(case["jmax_per_s"][name] for name in r.light) for r in reactions
        ]
        np.testing.assert_allclose(ours, [float(row[case["name"]]) for row in table], rtol=1e-8)


def test_shipped_saprc99_is_the_cmaq_listing(shared):
    ours, listed = mechanism_of({}), mechanism_of({"mechanism": str(shared / CMAQ)})
    assert set(ours.gas_names) == set(listed.gas_names)
    assert ours.roles == listed.roles
    for one, other in zip(ours.reactions, listed.reactions, strict=True):
        assert (one.reactants, one.products, one.light) == (other.reactants, other.products, other.light)
    masses = {gas.name: gas.molar_mass for gas in listed.gases}
    assert {gas.name: gas.molar_mass for gas in ours.gases} == pytest.approx(masses, rel=5e-3)
