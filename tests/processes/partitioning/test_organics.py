import math

import numpy as np
import pytest

from rtm.config.loading import load_case
from rtm.core.errors import InputError
from rtm.core.shipped import shipped_names
from rtm.driver.contents import load_contents
from rtm.inputs.organics import load_organics
from rtm.processes.partitioning import Ageing
from tests.processes.partitioning.parcel import Parcel
from tests.support import make_step


def case(**settings):
    return load_case({"start": "2008-05-01T00:00Z", "duration": "1 h", **settings})


def seeded(settings, temperature, micrograms, seed="poa"):
    parcel = Parcel(settings, temperature=temperature).add(1000, 100e-9, 1.5, **{seed: 1})
    parcel.state.aerosol[:] *= micrograms / parcel.micrograms(seed)
    return parcel


def react(parcel, role, micromoles):
    return parcel.set_gases(
        **{gas: moles * micromoles for gas, moles in parcel.organics.yields[role].items()}
    )


@pytest.mark.parametrize(("uptake", "steps"), [("kinetic", 8), ("equilibrium", 1)])
@pytest.mark.parametrize(
    ("temperature", "expected"),
    [(281.5, [0.9955, 0.8827, 0.9986, 0.9987]), (298.0, [0.8261, 0.1395, 0.9984, 0.9985])],
)
def test_four_products_reach_pankows_solution(uptake, steps, temperature, expected):
    """1 ug m-3 of each product, on 2 of primary organics; the root of Pankow's equation was found separately."""
    parcel = seeded({"organics.uptake": uptake}, temperature, 2)
    parcel.set_gases(CG1=1 / 150, CG2=1 / 150, CG3=1 / 150, CG4=1 / 180).run(steps)
    assert [parcel.micrograms(f"soa{n}") for n in (1, 2, 3, 4)] == pytest.approx(expected, rel=0.002)


@pytest.mark.parametrize("temperature", [275.0, 290.0, 300.0])
def test_one_product_on_inert_seeds_keeps_its_saturation_in_the_gas(temperature):
    saturation = 0.674 * 281.5 / temperature * math.exp(156250 / 8.314 * (1 / 281.5 - 1 / temperature))
    flat, curved = (
        seeded(settings, temperature, 3, "ec").set_gases(CG2=10 / 150).run(16).micrograms("soa2")
        for settings in ({"organics.surface_tension": 0}, {})
    )
    assert flat == pytest.approx(max(10 - saturation, 0), rel=0.002, abs=1e-6)
    # The smaller particles evaporate onto the larger, and the gas lies between their Kelvin factors, 1.02 to 1.06.
    assert flat - 0.01 * saturation * (flat > 1e-3) - 1e-6 <= curved <= flat + 1e-6


@pytest.mark.parametrize(("temperature", "expected"), [(298.0, [1.297, 0.5606]), (278.0, [4.747, 4.346])])
def test_terpene_products_of_carlton_2010(temperature, expected):
    parcel = react(
        seeded({"organics.scheme": "carlton-2010"}, temperature, 2), "terpene_reacted", 50 / 136
    ).run(16)
    assert [parcel.micrograms("soa_trp1"), parcel.micrograms("soa_trp2")] == pytest.approx(
        expected, rel=0.002
    )


@pytest.mark.parametrize("temperature", [288.0, 308.15])
def test_odums_yield_curve(temperature):
    """Sotiropoulou et al. (2006), equations 1 and 2, with Table 1's terpenes and ozone."""
    parcel = seeded({"organics.scheme": "sotiropoulou-2006"}, temperature, 3)
    react(parcel, "terpene_reacted_o3", 100 / 136).run(16)
    formed = parcel.micrograms("soa_o3_1") + parcel.micrograms("soa_o3_2")
    k = (
        np.array([0.05, 0.0063])
        * temperature
        / 308.15
        * math.exp(17 / 0.0019872 * (1 / temperature - 1 / 308.15))
    )
    organic = 3 + formed
    assert formed / 100 == pytest.approx(organic * ([0.235, 0.29] * k / (1 + k * organic)).sum(), rel=0.002)


def test_warming_evaporates_what_cooling_condensed():
    parcel = seeded({}, 270.0, 2).set_gases(CG1=1 / 150, CG2=1 / 150, CG3=1 / 150, CG4=1 / 180).run(8)
    parcel.weather.temperature[:] = 298
    assert parcel.run(8).micrograms("soa2") == pytest.approx(0.1395, rel=0.002)


def test_volatile_products_follow_the_absorbing_mass_and_spare_nuclei():
    parcel = Parcel(temperature=298.0).add(1000, 200e-9, 1.2, poa=1).add(1e5, 3e-9, 1.2, sulfate=1)
    parcel.add(2e4, 30e-9, 1.2, sulfate=1).set_gases(CG2=3 / 150).run(4)
    soa = parcel.moles("soa2")
    assert soa[parcel.diameters < 80e-9].sum() < 1e-3 * soa.sum()


def test_nearly_involatile_products_follow_the_surface():
    """In the free-molecular limit, particles of half the diameter each take a quarter."""
    parcel = Parcel({"processes.water_uptake": False, "organics.surface_tension": 0}, temperature=298.0)
    parcel.add(4000, 8e-9, 1.02, ec=1).add(1000, 16e-9, 1.02, ec=1).set_gases(CG4=0.5 / 180).run(seconds=10.0)
    soa, small = parcel.moles("soa4"), parcel.diameters < 13e-9
    assert soa[small].sum() == pytest.approx(soa[~small].sum(), rel=0.04)


def test_the_low_volatility_vapour_is_left_to_the_microphysics_and_its_product_absorbs():
    parcel = seeded({}, 298.0, 2 * 180 / 220, "soa_lv")
    parcel.set_gases(CG1=1 / 150, CG2=1 / 150, CG3=1 / 150, CG4=1 / 180, LVOC=0.01).run(8)
    assert parcel.gas("LVOC") == pytest.approx(0.01, rel=1e-12)
    assert parcel.micrograms("soa2") == pytest.approx(0.1395, rel=0.002)


@pytest.mark.parametrize("name", shipped_names("organics"))
def test_saprc99_counts_every_precursor_of_the_shipped_schemes(name):
    chosen = case(organics={"scheme": name})
    assert all(map(load_contents(chosen).mechanism.counts, load_organics(chosen).yields))


def test_the_low_volatility_share_keeps_the_mass_of_the_yield():
    organics = load_organics(case(organics={"low_volatility_share": {"toluene": 0.4}, "yield_scale": 2}))
    mass = 2 * (0.070 + 0.137) * 150
    expected = {"CG1": 1.2 * 0.070, "CG2": 1.2 * 0.137, "LVOC": 0.4 * mass / 180}
    assert organics.yields["toluene_high_nox"] == pytest.approx(expected)


def test_the_papers_schemes_have_their_own_assumptions():
    assert not load_organics(case(organics={"scheme": "fountoukis-2012"})).roles
    yields = load_organics(case(organics={"scheme": "westervelt-2013"})).yields
    assert yields == {"terpene_reacted": {"LVOC": pytest.approx(0.1 * 136 / 180)}}


PRODUCT = {"vapour": "SV", "molar_mass": "150 g/mol", "saturation": "1 ug/m3"}


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"scheme": "fountoukis"}, "fountoukis-2012"),
        ({"low_volatility_share": {"terpenes": 0.5}}, "Did you mean 'terpene'"),
        ({"scheme": {"products": {"sulfate": PRODUCT}}}, "'sulfate' is already taken"),
        ({"scheme": {"products": {"a": PRODUCT, "b": PRODUCT}}}, "'SV' is already taken"),
        (
            {"scheme": {"precursors": {"x": {"counters": ["terpene_reacted"], "molar_yields": {"a": 1}}}}},
            "unknown 'a'",
        ),
        (
            {
                "scheme": {
                    "precursors": {"x": {"counters": ["terpene_reacted"], "mass_yields": {"soa_lv": 1}}}
                }
            },
            "molar_mass",
        ),
        (
            {"scheme": {"precursors": {"x": {"counters": ["terpene"], "molar_yields": {"soa_lv": 1}}}}},
            "terpene_reacted",
        ),
    ],
)
def test_faulty_schemes_are_refused(settings, message):
    with pytest.raises(InputError, match=message):
        load_organics(case(organics=settings))


@pytest.mark.parametrize("seconds", [900.0, 21600.0])
def test_ageing_follows_its_time_constant(seconds):
    parcel = Parcel({"ageing.lifetime": "12 h"}).add(1000, 60e-9, 1.6, ec=0.3, poa=0.7)
    before, number = {name: parcel.micrograms(name) for name in ("ec", "poa")}, parcel.row(0)
    ageing, step = Ageing(parcel.setup), make_step(parcel.weather, seconds)
    for _ in range(round(86400 / seconds)):
        ageing(parcel.state, step)
    booked = parcel.setup.ledger.entry("ageing").aerosol.sum(axis=(0, 2))
    volume = (parcel.state.air_mass / parcel.weather.density).item()
    for name, mass in before.items():
        assert parcel.micrograms(name) == pytest.approx(mass * math.exp(-2), rel=1e-12)
        assert parcel.micrograms(f"{name}_aged") == pytest.approx(mass * (1 - math.exp(-2)), rel=1e-12)
        assert booked[parcel.tracers.row(name)] * 1e9 / volume == pytest.approx(mass * math.expm1(-2))
    assert np.array_equal(parcel.row(0), number)


def test_aged_carbon_exists_only_on_request_and_counts_as_its_kind():
    assert not any(species.part_of for species in load_organics(case()).species)
    aged = [species.output_name for species in load_organics(case(ageing={})).species if species.part_of]
    assert aged == ["ec", "poa"]
