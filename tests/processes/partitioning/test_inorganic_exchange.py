import math

import numpy as np
import pytest

import rtm
from rtm.compute.threads import set_thread_count
from tests.processes.partitioning.parcel import AMMONIUM_SULFATE, PAIRS, SODIUM_CHLORIDE, Parcel


def sink(parcel, molar_mass, volume, accommodation):
    """Fuchs-Sutugin uptake [s-1] of each bin, for dry particles of 1800 kg m-3 at 288.15 K and 1 atm."""
    number = parcel.row(0)
    mass = sum(parcel.row(row) for row in range(1, parcel.tracers.first_tag))
    diameter = np.cbrt(6 / math.pi * mass / np.maximum(number, 1e-300) / 1800) + 1e-30
    diffusivity = (
        1e-7 * 288.15**1.75 * math.sqrt(1 / molar_mass + 1 / 28.97) / (volume ** (1 / 3) + 2.701) ** 2
    )
    knudsen = 6 * diffusivity / math.sqrt(8 * 8314.46 * 288.15 / (math.pi * molar_mass)) / diameter
    factor = (1 + knudsen) / (1 + 0.377 * knudsen + 4 * knudsen * (1 + knudsen) / (3 * accommodation))
    return 2 * math.pi * diameter * diffusivity * factor * number


DRY = {"processes.water_uptake": False, "aerosol.density": "1800 kg m-3"}


@pytest.mark.parametrize(
    ("temperature", "humidity", "composition", "gases"),
    [
        (278.0, 0.7, {"sulfate": 1}, {"NH3": 0.6, "HNO3": 0.1}),
        (300.0, 0.5, {"sulfate": 0.4, "ammonium": 0.25, "nitrate": 0.35}, {}),
        (288.0, 0.9, {"sulfate": 1}, {"NH3": 0.1, "HNO3": 0.1}),
        (285.0, 0.8, AMMONIUM_SULFATE, {"NH3": 0.3, "HNO3": 0.1, "HCL": 0.05}),
        (288.0, 0.8, SODIUM_CHLORIDE, {"NH3": 0.05, "HNO3": 0.05}),
        (265.0, 0.7, {"ec": 1}, {"NH3": 0.1, "HNO3": 0.1}),
    ],
)
def test_one_mode_relaxes_to_the_bulk_equilibrium(temperature, humidity, composition, gases):
    parcel = Parcel(temperature=temperature, relative_humidity=humidity)
    totals = parcel.add(2000, 150e-9, 1.4, **composition).set_gases(**gases).totals()
    expected = rtm.equilibrium(temperature, humidity, **totals)
    parcel.run(24)
    for ion, total in (("ammonium", "ammonia"), ("nitrate", "nitrate"), ("chloride", "chloride")):
        assert parcel.moles(ion).sum() == pytest.approx(expected[ion], abs=0.01 * totals[total])


def test_condensation_is_shared_by_uptake_rate_and_no_faster():
    parcel = Parcel(DRY, temperature=288.15, relative_humidity=0.9)
    parcel.add(3, 0.3e-6, 1.15, **SODIUM_CHLORIDE).add(0.1, 3e-6, 1.15, **SODIUM_CHLORIDE).set_gases(
        HNO3=0.02
    )
    rates, coarse = sink(parcel, 63.01, 25.18, 0.1), parcel.diameters > 1e-6
    nitrate = parcel.run(seconds=60.0).moles("nitrate")
    for part in (coarse, ~coarse):
        assert nitrate[part].sum() == pytest.approx(0.02 * 60 * rates[part].sum(), rel=0.01)


def test_coarse_salt_takes_nitrate_at_its_own_pace_beside_saturated_fine_salt():
    parcel = Parcel(DRY, temperature=288.15, relative_humidity=0.8)
    parcel.add(2e4, 30e-9, 1.15, **SODIUM_CHLORIDE).add(0.3, 4e-6, 1.15, **SODIUM_CHLORIDE)
    coarse = parcel.diameters > 1e-6
    rate = sink(parcel, 63.01, 25.18, 0.1)[coarse].sum()
    before = parcel.set_gases(HNO3=0.1).run(2).moles("nitrate")[coarse].sum()
    gained = parcel.run().moles("nitrate")[coarse].sum() - before
    assert gained == pytest.approx(900 * rate * parcel.gas("HNO3"), rel=0.05)
    anions = parcel.moles("nitrate") + parcel.moles("chloride")
    np.testing.assert_allclose(anions, parcel.moles("sodium"), rtol=0.01, atol=1e-12)


def test_sea_salt_and_acidic_sulfate_keep_their_own_chemistry():
    parcel = Parcel(temperature=290.0, relative_humidity=0.8)
    parcel.add(1500, 120e-9, 1.3, sulfate=0.84, ammonium=0.16).add(2, 2e-6, 1.3, **SODIUM_CHLORIDE)
    ammonium, fine = parcel.moles("ammonium").sum(), parcel.diameters < 0.6e-6
    parcel.set_gases(HNO3=0.03).run(48)
    assert parcel.moles("ammonium")[fine].sum() > 0.98 * ammonium
    assert parcel.moles("nitrate")[fine].sum() < 3e-4
    assert parcel.moles("nitrate")[~fine].sum() > 0.025


@pytest.mark.parametrize(("per_doubling", "error"), [(1, 0.12), (4, 0.05)])
def test_evaporation_keeps_the_cores_and_returns_them_to_their_size(per_doubling, error):
    """Growth narrows the mode, so that cores of different sizes meet in one bin. Finer bins keep them apart."""
    bins = {"lowest_mass": "3.75e-25 kg", "per_doubling": per_doubling, "count": 41 * per_doubling}
    parcel = Parcel({"aerosol.bins": bins}, temperature=270.0, relative_humidity=0.6)
    parcel.add(3000, 100e-9, 1.4, **AMMONIUM_SULFATE)
    start = parcel.row(0)
    grown = parcel.set_gases(NH3=0.1, HNO3=0.1).run(12).row(0)
    assert np.argmax(grown) > np.argmax(start)
    parcel.weather.temperature[:] = 315
    end = parcel.run(12).row(0)
    assert end.sum() == pytest.approx(start.sum(), rel=1e-9)
    assert np.abs(end - start).sum() < error * start.sum()


@pytest.mark.parametrize(("temperature", "grows"), [(288.0, False), (255.0, True)])
def test_ammonium_nitrate_grows_nuclei_only_where_it_overcomes_their_curvature(temperature, grows):
    """As in the CLOUD chamber below about 278 K: Wang et al. (2020), Nature 581, 184."""
    parcel = Parcel(held=("NH3", "HNO3"), temperature=temperature, relative_humidity=0.6)
    parcel.add(200, 150e-9, 1.4, **AMMONIUM_SULFATE).add(1e3, 3e-9, 1.1, sulfate=1)
    small = parcel.set_gases(NH3=0.05, HNO3=0.01).run().row(0)[parcel.diameters < 6e-9].sum()
    assert small == pytest.approx(0 if grows else 1e9, abs=1e7)


def test_without_its_own_switch_ammonia_arrives_at_the_kinetic_rate():
    parcel = Parcel(DRY, temperature=288.15).add(1e4, 5e-9, 1.2, sulfate=1).set_gases(NH3=0.01)
    expected = 0.01 * 30 * sink(parcel, 17.03, 20.7, 0.08).sum()
    assert parcel.run(seconds=30.0).moles("ammonium").sum() == pytest.approx(expected, rel=0.02)


def test_prescribed_gases_stay_constant_and_set_the_equilibrium():
    parcel = Parcel(held=("NH3", "HNO3"), temperature=295.0, relative_humidity=0.7)
    parcel.add(2000, 150e-9, 1.4, **AMMONIUM_SULFATE).set_gases(NH3=0.1, HNO3=0.05)
    gas = parcel.state.gas.copy()
    parcel.run(48)
    assert np.array_equal(parcel.state.gas, gas)
    expected = rtm.equilibrium(295.0, 0.7, **parcel.totals())
    assert [expected["NH3"], expected["HNO3"]] == pytest.approx([0.1, 0.05], rel=0.01)


def test_gases_stay_in_air_without_particles():
    parcel = Parcel(temperature=230.0).set_gases(NH3=1, HNO3=1, CG4=1)
    gas = parcel.state.gas.copy()
    assert np.array_equal(parcel.run().state.gas, gas)
    assert not parcel.state.aerosol.any()
    assert not parcel.state.field("n2o5_uptake").any()


@pytest.mark.parametrize(("choice", "expected"), [("riemer-2003", 2.572e-4), (0.0155, 2.572e-4), (0, 0)])
def test_n2o5_uptake_of_riemer_2003(choice, expected):
    """1000 cm-3 of 300 nm, three parts sulfate to one of nitrate: a probability of 0.0155, worked by hand."""
    parcel = Parcel(DRY | {"inorganics.n2o5_uptake": choice}, temperature=288.15, pressure=101325.0)
    parcel.add(1000, 300e-9, 1.0001, sulfate=0.75, nitrate=0.25).run(seconds=1e-6)
    assert parcel.state.field("n2o5_uptake").item() == pytest.approx(expected, rel=1e-3)


def test_n2o5_reacts_on_the_wet_surface_and_not_on_bare_soot():
    def uptake(humidity, **composition):
        parcel = Parcel(relative_humidity=humidity).add(1000, 200e-9, 1.3, **composition)
        return parcel.run().state.field("n2o5_uptake").item()

    assert uptake(0.9, **AMMONIUM_SULFATE) > 2 * uptake(0.3, **AMMONIUM_SULFATE)
    assert uptake(0.9, ec=1) == 0


def wild_air(settings, shape=(24, 5, 5)):
    random = np.random.default_rng(3)

    def amounts(low, high):
        return 10 ** random.uniform(low, high, shape) * (random.random(shape) < 0.8)

    air = {"temperature": random.uniform(200, 320, shape), "relative_humidity": random.uniform(0, 1, shape)}
    parcel = Parcel(settings | {"tags": "source"}, shape, **air)
    parcel.add(amounts(-6, 6), 2e-9, 1.5, sulfate=1).add(amounts(-6, 4), 80e-9, 1.8, poa=0.7, ec=0.3)
    parcel.add(amounts(-6, 4), 150e-9, 1.6, sulfate=0.4, ammonium=0.2, nitrate=0.4)
    parcel.add(amounts(-8, 1), 1e-6, 2.2, **SODIUM_CHLORIDE).add(
        amounts(-6, 3), 50e-9, 1.4, nitrate=0.5, soa2=0.5
    )
    return parcel.set_gases(**{name: amounts(-8, 0) for name in (*PAIRS, "CG1", "CG2", "CG3", "CG4")})


@pytest.mark.parametrize(
    "settings",
    [{}, {"organics.uptake": "equilibrium", "aerosol.bins": "uam-aero-8"}, {"aerosol.bins": "gaydos-221"}],
)
def test_wild_air_stays_valid_and_is_conserved_and_booked(settings):
    parcel = wild_air(settings)
    state, tracers, bins = parcel.state, parcel.tracers, parcel.setup.bins
    pairs = PAIRS | {f"CG{n}": f"soa{n}" for n in (1, 2, 3, 4)}

    def totals():
        return [parcel.gas(gas) + parcel.moles(name).sum(axis=-1) for gas, name in pairs.items()]

    def burdens():
        return np.einsum("yxz,yxzg->g", state.air_mass, state.gas), np.einsum(
            "yxz,yxzrb->r", state.air_mass, state.aerosol
        )

    before, (gas, aerosol) = totals(), burdens()
    parcel.run(4)
    np.testing.assert_allclose(totals(), before, rtol=1e-12)
    assert (state.gas >= 0).all()
    assert (state.aerosol >= 0).all()
    assert not state.aerosol[..., bins.count :].any()
    number, mass = (
        state.aerosol[..., 0, : bins.count],
        state.aerosol[..., 1 : tracers.first_tag, : bins.count].sum(-2),
    )
    assert (
        (mass >= number * bins.edges[:-1] * (1 - 1e-9)) & (mass <= number * bins.edges[1:] * (1 + 1e-9))
    ).all()
    np.testing.assert_allclose(
        state.aerosol[..., tracers.first_tag :, :].sum(-2), state.aerosol[..., 0, :], rtol=1e-12
    )
    entry, masses = parcel.setup.ledger.entry("partitioning"), slice(0, tracers.first_tag)
    np.testing.assert_allclose(gas + entry.gas.sum(axis=0), burdens()[0], rtol=1e-11)
    np.testing.assert_allclose(
        (aerosol + entry.aerosol.sum(axis=(0, 2)))[masses], burdens()[1][masses], rtol=1e-11
    )
    assert not any("settle" in event for event in parcel.setup.notes.counts)


def test_threads_and_batches_change_no_bit():
    alone = wild_air({}).run(2)
    set_thread_count(2)
    try:
        threaded = wild_air({}).run(2)
    finally:
        set_thread_count(1)
    assert np.array_equal(alone.state.aerosol, threaded.state.aerosol)
    assert np.array_equal(alone.state.gas, threaded.state.gas)
