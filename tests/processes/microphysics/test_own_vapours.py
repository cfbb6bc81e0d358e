"""Vapours, clusters and schemes that a case brings along."""

import math
import runpy
from pathlib import Path

import numpy as np
import pytest

import rtm
from tests.driver.test_simulation import assert_budget_closes

EXAMPLE = Path(__file__).parents[3] / "configs/examples/amine.yaml"
AVOGADRO = 6.02214076e23
XA = {"molar_mass": "150 g/mol", "density": "1500 kg m-3", "into": "xa"}
MODE = {"number": "1000 cm-3", "diameter": "100 nm", "sigma": 1.001, "composition": {"poa": 1}}
STILL = {
    "start": "2008-05-01T00:00Z",
    "duration": "1 h",
    "air": {"temperature": "298 K", "pressure": "101325 Pa", "relative_humidity": 0.5},
    "processes": {"default": False, "condensation": True},
    "vapours": {"XA": XA},
    "initial": {"gases": {"XA": "1e7 cm-3"}, "particles": [MODE]},
    "output": {"every": "15 min"},
}


@pytest.mark.parametrize(
    ("air", "rate"),
    [
        ((1e7, 1e9, 278, 0.002), 44584),
        ((3e6, 7.5e7, 293, 0.02), 0.84764),
        ((5e6, 2.5e6, 283, 0.005), 0.72808),
    ],
)
def test_the_examples_formula_gives_the_rates_of_its_authors_code(air, rate):
    assert runpy.run_path(EXAMPLE.with_suffix(".py"))["acid_amine"](*air) == pytest.approx(rate, rel=1e-3)


def test_the_amine_is_emitted_oxidised_taken_up_and_nucleated_and_its_budget_closes():
    result = rtm.box(EXAMPLE)
    assert_budget_closes(result)
    moles = result.budget.sum("time")
    gas, particles = moles.sel(quantity="DMA"), moles.sel(quantity="aminium") / 45.08e-3
    assert gas.sel(process="emissions") > 0
    for process in ("chemistry", "condensation", "nucleation"):
        assert gas.sel(process=process) < -0.01 * gas.sel(process="emissions")
    converted = ["condensation", "nucleation"]
    np.testing.assert_allclose(particles.sel(process=converted), -gas.sel(process=converted), rtol=1e-9)
    each = moles.sel(process="nucleation", quantity=["SULF", "DMA"]) / moles.sel(
        process="nucleation", quantity="number"
    )
    np.testing.assert_allclose(each * AVOGADRO, -4, rtol=1e-9)
    assert result.N10.max() > 2 * result.N10[0]


def test_an_involatile_vapour_decays_at_its_condensation_sink():
    """Fuller's diffusivity with a volume of 165, and Fuchs and Sutugin's correction, worked here."""
    diffusivity = 1e-7 * 298**1.75 * math.sqrt(1 / 150 + 1 / 28.97) / (165 ** (1 / 3) + 19.7 ** (1 / 3)) ** 2
    knudsen = 6 * diffusivity / math.sqrt(8 * 8.314 * 298 / (math.pi * 0.15)) / 100e-9
    sink = (
        2 * math.pi * diffusivity * 100e-9 * 1e9 * (1 + knudsen) / (1 + 1.71 * knudsen + 4 / 3 * knudsen**2)
    )
    result = rtm.box(STILL)
    np.testing.assert_allclose(
        -np.log(result.XA[1:] / result.XA[0]) / (900 * np.arange(1, 5)), sink, rtol=0.015
    )


@pytest.mark.parametrize(("gas", "share"), [(1, 0), (0, 0.5)])
def test_a_vapour_with_a_saturation_reaches_raoults_law_from_either_side(gas, share):
    mode = MODE | {"composition": {"poa": 1 - share, "xa": share}}
    settings = {"vapours.XA.saturation": "1 ug m-3", "vapours.XA.surface_tension": 0, "duration": "6 h"}
    end = rtm.box(
        STILL | {"initial": {"gases": {"XA": f"{gas} ug m-3"}, "particles": [mode]}}, settings
    ).isel(time=-1)
    micrograms = end.XA * 101325 / (8.314462 * 298) * 150e-3
    mass = end.mass.sum("bin")
    assert micrograms == pytest.approx(float(mass.sel(species="xa") / mass.sum()), rel=0.005)


def test_nuclei_take_no_more_of_a_vapour_than_there_is(tmp_path):
    (tmp_path / "own.py").write_text("def burst(temperature):\n    return 1e4\n")
    scheme = {"scheme": "burst", "file": str(tmp_path / "own.py"), "cluster": {"XA": 5}}
    result = rtm.box(
        STILL, {"processes": {"default": False, "nucleation": True}, "aerosol.nucleation": [scheme]}
    )
    assert result.N_total[-1] - result.N_total[0] == pytest.approx(1e7 / 5, rel=1e-6)
    assert result.XA.min() >= 0


@pytest.mark.parametrize("step", ["900 s", "30 s"])
def test_a_vapour_that_only_nuclei_take_follows_its_analytic_decay(tmp_path, step):
    """With J = k c^2 and two molecules in each, c = c0 / (1 + 2 k c0 t)."""
    (tmp_path / "own.py").write_text("def dimers(XA):\n    return 1e-10 * XA**2\n")
    scheme = {"scheme": "dimers", "file": str(tmp_path / "own.py"), "cluster": {"XA": 2}}
    settings = {
        "processes": {"default": False, "nucleation": True},
        "aerosol.nucleation": [scheme],
        "step": step,
    }
    result = rtm.box(STILL, settings)
    np.testing.assert_allclose(result.XA / result.XA[0], 1 / (1 + 2e-3 * 900 * np.arange(5)), atol=0.005)


def test_a_scheme_sees_a_gas_that_does_not_condense(tmp_path):
    (tmp_path / "own.py").write_text("def iodic(HIO3):\n    return 2.57e-32 * HIO3**4.23\n")
    settings = {
        "inert_gases": {"HIO3": "175.9 g/mol"},
        "prescribed": {"HIO3": "1e7 cm-3", "sulfuric_acid": "1e6 cm-3"},
    }
    settings |= {
        "processes.nucleation": True,
        "aerosol.nucleation": [{"scheme": "iodic", "file": str(tmp_path / "own.py")}],
    }
    np.testing.assert_allclose(rtm.box(STILL, settings).nucleation_rate, 2.57e-32 * 1e7**4.23, rtol=1e-6)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"vapours.XA.into": "nitrate"}, "evaporates as another gas"),
        ({"vapours.XA.density": None}, "needs one"),
        ({"vapours.XA.into": "poa"}, "already has 1400"),
        ({"vapours.NH3": XA}, "reaches the particles already"),
        ({"vapours.XB": XA | {"saturation": "1 ug m-3"}}, "needs a species of its own"),
        ({"processes.nucleation": True, "aerosol.nucleation.0.cluster": {"XB": 1}}, "does not condense"),
    ],
)
def test_mistakes_are_named_before_the_run(settings, message):
    with pytest.raises(rtm.InputError, match=message):
        rtm.box(STILL, settings)


def test_no_nuclei_form_or_are_reported_without_a_vapour_that_they_need():
    settings = {
        "processes.nucleation": True,
        "aerosol.nucleation": [{"scheme": "activation", "cluster": {"SULF": 2, "XA": 2}}],
    }
    result = rtm.box(STILL, settings | {"initial.gases": {"SULF": "1e8 cm-3"}})
    assert not result.nucleation_rate.any()
    np.testing.assert_allclose(result.N_total, 1000, rtol=1e-9)


def test_a_second_vapour_into_an_organic_species_does_not_double_what_it_absorbs():
    mode = MODE | {"composition": {"soa_lv": 1}}
    case = STILL | {
        "initial": {"gases": {"CG2": "3 ug m-3"}, "particles": [mode]},
        "processes": {"default": False, "partitioning": True},
    }
    plain, other = (
        rtm.box(case | {"vapours": {"XA": vapour}}).mass.sel(species="soa2").sum("bin")
        for vapour in (XA, {"molar_mass": "150 g/mol", "into": "soa_lv"})
    )
    assert plain[-1] > 0.01
    np.testing.assert_allclose(other, plain, rtol=1e-6)
