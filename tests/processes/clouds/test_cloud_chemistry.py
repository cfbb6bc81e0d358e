"""Sulfate formation and droplet capture against worked values, a stiff solver and stoichiometry."""

import math

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.optimize import brentq

from rtm.core.tracers import SULFATE
from rtm.physics import sulfur_iv
from rtm.physics.sulfur_iv import Solutes, cloud_water, solve_acidity
from rtm.processes.clouds.cloud_chemistry import CloudChemistry
from rtm.processes.clouds.oxidation import Consumed, Oxidants, oxidise
from tests.processes.clouds.parcels import PPB, Air, cloud, random_air


def sulfate_made(air):
    """In ppb."""
    return air.booked("cloud_chemistry")[0, air.setup.tracers.gas_stride + SULFATE] / (
        96.06e-3 * air.state.air_mass.item() * PPB
    )


@pytest.mark.parametrize(
    ("temperature", "worked"),
    [(298, (5.079e-7, 8.871e-8, 1.000e-9, 4.533e-10)), (278, (1.732e-6, 4.743e-7, 2.298e-9, 1.545e-9))],
)
def test_worked_rates(temperature, worked):
    """At pH 4.5, with 1 ppb of SO2 and of H2O2, 50 ppb of O3, 0.3 uM of Fe(III) and 0.03 uM of Mn(II)."""
    water, acidity = cloud_water(temperature, 101325, 3e-7), 10**-4.5
    dissolved = sulfur_iv.so2_solubility(water, acidity) * 1e-9
    peroxide, ozone = sulfur_iv.oxidation_constants(water, acidity)
    metals = sulfur_iv.metal_catalysis_martin_good_1991(3e-7, 3e-8, 0.0) * dissolved
    assert (dissolved, peroxide * 1e-18, ozone * 5e-17, metals) == pytest.approx(worked, rel=1e-3, abs=0)


def speciated(water, solutes, acidity):
    """The net charge, and the pressure of SO2, with every ion written out."""
    pressure = solutes.so2 / (water.air + sulfur_iv.so2_solubility(water, acidity))
    bisulfite = pressure * water.so2 * water.bisulfite / acidity
    ammonia = solutes.ammonia / (water.air + sulfur_iv.ammonia_solubility(water, acidity)) * water.ammonia
    sulfate = solutes.sulfate * water.sulfate / (water.sulfate + acidity)
    single = water.hydroxide / acidity + water.bicarbonate / acidity + bisulfite + solutes.sulfate - sulfate
    double = sulfate + bisulfite * water.sulfite / acidity + water.bicarbonate * water.carbonate / acidity**2
    return acidity * (1 + ammonia * water.ammonium) - single - 2 * double - solutes.strong_anions, pressure


def exact_acidity(water, solutes):
    return 10 ** -brentq(lambda ph: speciated(water, solutes, 10**-ph)[0], -2, 14, xtol=1e-10)


def test_ph_of_known_solutions():
    water = cloud_water(298, 101325, 1e-6)
    for solutes, ph in (
        (Solutes(0, 0, 0, 0), 5.62),
        (Solutes(0, 0, 0, 1e-3), 3.0),
        (Solutes(0, 5e-5, 0, 0), 4.0),
    ):
        assert -math.log10(solve_acidity(water, solutes, 1e-5)[0]) == pytest.approx(ph, abs=0.01)


def test_acidity_converges_for_any_mixture():
    random = np.random.default_rng(0)
    for _ in range(500):
        water = cloud_water(random.uniform(235, 310), 8e4, 10 ** random.uniform(-8, -5.3))
        amounts = (
            10 ** random.uniform(-9, -1, 4) * (random.random(4) < 0.8) * [1, 1, 1, random.choice([-1, 1])]
        )
        solutes = Solutes(*amounts)
        assert solve_acidity(water, solutes, 1e-5)[0] == pytest.approx(exact_acidity(water, solutes), 1e-3, 0)


@pytest.mark.parametrize("seconds", [60, 1800])
@pytest.mark.parametrize(
    ("so2", "peroxide", "ozone", "ammonia", "metals"),
    [(1, 1, 40, 0, 0), (5, 0.1, 40, 3, 0), (0.3, 0.5, 40, 8, 0), (20, 0, 1, 15, 0), (3, 0.01, 30, 1, 3e-6)],
)
def test_oxidation_follows_a_stiff_solver(seconds, so2, peroxide, ozone, ammonia, metals):
    water = cloud_water(280, 9e4, 3e-7)
    molar = 0.9e-9 * water.air  # per ppb
    solutes = Solutes(so2 * molar, 0.3 * molar, (0.5 + ammonia) * molar, 0.2 * molar)
    oxidants = Oxidants(peroxide * molar, ozone * molar, metals, metals / 10)

    def rates(_, made):
        now = solutes._replace(so2=max(solutes.so2 - sum(made), 0), sulfate=solutes.sulfate + sum(made))
        acidity = exact_acidity(water, now)
        with_peroxide, with_ozone = sulfur_iv.oxidation_constants(water, acidity)
        catalysis = sulfur_iv.metal_catalysis_martin_good_1991(metals, metals / 10, now.sulfate)
        return speciated(water, now, acidity)[1] * np.array(
            [
                with_peroxide * (oxidants.peroxide - made[0]) / (water.air + water.peroxide),
                with_ozone * (oxidants.ozone - made[1]) / (water.air + water.ozone),
                catalysis * sulfur_iv.so2_solubility(water, acidity),
            ]
        )

    exact = solve_ivp(rates, (0, seconds), np.zeros(3), "LSODA", rtol=1e-5, atol=1e-13).y[:, -1]
    found = oxidise(water, solutes, oxidants, Consumed(1.0, 1.0, 1.0), seconds)[:3]
    assert sum(found) == pytest.approx(exact.sum(), rel=0.02)
    assert found == pytest.approx(exact, abs=0.03 * exact.sum())


@pytest.mark.parametrize(("so2", "peroxide"), [(5, 1), (0.5, 2)])
def test_a_closed_cloud_makes_as_much_sulfate_as_the_scarcer_reactant(so2, peroxide):
    air = Air(cloud(), {"SO2": so2, "H2O2": peroxide}).run(CloudChemistry, 4 * 3600, 16)
    assert sulfate_made(air) == pytest.approx(min(so2, peroxide), rel=1e-6)
    left = max(so2 - peroxide, 0), max(peroxide - so2, 0)
    assert (air.ppb("SO2"), air.ppb("H2O2")) == pytest.approx(left, abs=1e-6)


def test_held_gases_stay_and_keep_reacting():
    air = Air(cloud(), {"SO2": 3, "H2O2": 1}, held=["H2O2"]).run(CloudChemistry, 6 * 3600, 24)
    assert (sulfate_made(air), air.ppb("H2O2")) == pytest.approx((3, 1), rel=1e-4)
    one, many = (
        Air(cloud(), {"SO2": 0.2, "H2O2": 1}, held=["SO2", "H2O2"]).run(CloudChemistry, 900, steps)
        for steps in (1, 30)
    )
    assert sulfate_made(one) == pytest.approx(sulfate_made(many), rel=0.02)
    assert sulfate_made(one) > 0.1 and one.ppb("SO2") == pytest.approx(0.2)


def test_ammonia_speeds_ozone_and_dust_catalyses():
    def made(gases, **composition):
        return sulfate_made(Air(cloud(), {"SO2": 2} | gases, **composition).run(CloudChemistry, 900))

    assert made({"O3": 40, "NH3": 5}) > 10 * made({"O3": 40, "HNO3": 1}) > 0
    assert made({}, sulfate=0.3, ammonium=0.11, crustal=0.59) > 1e-3 > 1e-15 > abs(made({}))


@pytest.mark.parametrize("cover", [0.05, 0.5, 0.9, 1.0])
def test_results_hardly_depend_on_the_step(cover):
    gases = {"SO2": 2, "H2O2": 0.7, "O3": 40, "NH3": 1}
    coarse, fine = (Air(cloud(cover=cover), gases).run(CloudChemistry, 3600, steps) for steps in (4, 120))
    assert sulfate_made(coarse) == pytest.approx(sulfate_made(fine), rel=0.04)
    for size in (0, 50e-9, 100e-9):
        above = fine.setup.bins.diameters > size
        assert coarse.bins()[above].sum() == pytest.approx(fine.bins()[above].sum(), rel=0.04)


def test_a_small_cloud_works_as_fast_as_air_enters_it():
    """Holmes et al. (2019): the rate is f / ((1 - f) lifetime) when the reaction is instant."""
    air = Air(cloud(cover=0.2), {"SO2": 0.1, "H2O2": 5}).run(CloudChemistry, 7200, 8)
    assert air.ppb("SO2") == pytest.approx(0.1 * math.exp(-0.25 * 2), rel=1e-3)


def test_droplets_collect_interstitial_particles_at_smoluchowskis_rate():
    air = Air(
        cloud(temperature=293.15, pressure=101325),
        modes=[(1e4, 10e-9, 1.001), (200, 300e-9, 1.2)],
        settings={"processes.water_uptake": False},
    )
    small = air.setup.bins.diameters < 20e-9
    number, mass = air.bins(), air.bins(SULFATE).sum()
    air.run(CloudChemistry, 900)
    droplet = (6 * 3e-4 * air.weather.density.item() / (math.pi * 1000 * 200e6)) ** (1 / 3)
    rate = 2 * math.pi * droplet * 200e6 * 5.24e-8  # diffusivity at 10 nm: Seinfeld and Pandis, Table 9.5
    assert math.log(number[small].sum() / air.bins()[small].sum()) == pytest.approx(rate * 900, rel=0.03)
    assert (air.bins()[~small].sum(), air.bins(SULFATE).sum()) == pytest.approx(
        (number[~small].sum(), mass), 1e-12, 0
    )


def test_a_cloud_without_particles_is_counted():
    air = Air(cloud(), {"SO2": 1, "H2O2": 1}, modes=()).run(CloudChemistry, 900)
    assert air.ppb("SO2") == pytest.approx(1) and sum(air.setup.notes.counts.values()) == 1


@pytest.mark.parametrize("bins", ["tomas-41", "tomas-40", "uam-aero-8", "gaydos-221"])
def test_any_cloud_conserves_and_books(bins):
    air = random_air(3, bins)
    before, number = (
        air.columns(),
        (air.state.aerosol[..., 0, :] * air.state.air_mass[..., None]).sum(axis=(1, 2)),
    )
    after = air.run(CloudChemistry, 1800, 2).columns()
    air.assert_sound()
    gases, untagged = air.setup.tracers.gas_stride, air.setup.tracers.gas_stride + air.setup.tracers.first_tag
    closure = (before.sum(axis=1) + air.booked("cloud_chemistry"))[:, :untagged]
    np.testing.assert_allclose(after.sum(axis=1)[:, :untagged], closure, rtol=1e-11)
    sulfur = [amounts[..., 0] + amounts[..., gases + SULFATE] / 96.06e-3 for amounts in (before, after)]
    np.testing.assert_allclose(*sulfur, rtol=1e-12)
    np.testing.assert_allclose(
        after[..., gases + 2 : untagged], before[..., gases + 2 : untagged], rtol=1e-12
    )
    by_bin = (air.state.aerosol[..., 0, :] * air.state.air_mass[..., None]).sum(axis=(1, 2))
    change = air.setup.ledger.entry("cloud_chemistry").aerosol[:, 0]
    np.testing.assert_allclose(by_bin, number + change, rtol=1e-9, atol=1e-12 * number.max())
    assert (after[..., 0] / before[..., 0]).min() < 0.9
