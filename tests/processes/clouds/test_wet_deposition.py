"""Scavenging against published fits, Henry's law and conservation."""

import math

import numpy as np
import pytest

from rtm.compute.jit import kernel
from rtm.compute.simd import lane, spread
from rtm.physics.scavenging import gas_washout, rain_washout_laakso_2003, snow_washout_kyro_2009
from rtm.processes.clouds.wet_deposition import WetDeposition
from rtm.processes.surface_exchange import deposited
from tests.processes.clouds.parcels import Air, cloud, random_air

MM_PER_HOUR = 1 / 3600  # kg m-2 s-1


@kernel
def washout(diameter, rain):
    size = spread(diameter)
    return lane(rain_washout_laakso_2003(size, rain), 0), lane(snow_washout_kyro_2009(size, rain), 0)


def particle_rate(weather, diameter, settings=None, **composition):
    """The loss rate [s-1] of one dry size."""
    settings = {"processes.water_uptake": False} | (settings or {})
    air = Air(weather, modes=[(100, diameter, 1.001)], settings=settings, **composition)
    before = air.bins().sum(axis=-1)
    return np.log(before / air.run(WetDeposition, 900).bins().sum(axis=-1)) / 900


@pytest.mark.parametrize(
    ("rain", "worked"), [(1, [9.285e-5, 1.042e-5, 1.355e-5]), (5, [1.865e-4, 2.092e-5, 2.721e-5])]
)
def test_rain_washes_particles_out_at_laaksos_worked_rates(rain, worked):
    found = [particle_rate({"rain": rain * MM_PER_HOUR}, size) for size in (10e-9, 100e-9, 500e-9)]
    assert found == pytest.approx(worked, rel=1e-3)


def test_snow_follows_kyro():
    snow = {"rain": 0.5 * MM_PER_HOUR, "temperature": 265}
    assert particle_rate(snow, 100e-9) == pytest.approx(10 ** (22.7 + 1321 / 49 - 381 / 7), rel=1e-3)
    assert 1e-4 < particle_rate(snow, 8e-6) < 1e-3


def test_fits_stay_sane_outside_their_ranges():
    assert washout(1e-9, MM_PER_HOUR) == washout(1e-8, MM_PER_HOUR)
    assert max(washout(4e-5, 200 * MM_PER_HOUR)) < 3e-3
    assert washout(1e-7, 0.0) == (0, 0) and max(washout(1e-7, 0.002 * MM_PER_HOUR)) < 1e-6


def test_a_raining_cloud_loses_its_activated_particles_with_its_water():
    weather = cloud(thickness=1000.0, rain=MM_PER_HOUR)
    conversion = MM_PER_HOUR / (3e-4 * 85000 / (287.0 * 283.15) * 1000)
    assert particle_rate(weather, 300e-9) == pytest.approx(conversion, rel=0.02)
    assert particle_rate(weather, 300e-9, {"clouds.supersaturation": "0.2 %"}, ec=1) < 0.02 * conversion
    icy = weather | {"cloud_water": 0, "cloud_ice": 3e-4}
    assert particle_rate(icy, 300e-9) == pytest.approx(
        0.1 * conversion + washout(300e-9, MM_PER_HOUR / 2)[0], rel=0.01
    )


def test_gases_rain_out_by_henrys_law():
    weather = cloud(thickness=1000.0, rain=MM_PER_HOUR, temperature=298.0)
    air = Air(weather, dict.fromkeys(("H2O2", "HNO3", "O3", "CO", "OH", "HCHO"), 1), held=["HCHO"])
    water = 3e-7 * air.run(WetDeposition, 900).weather.density.item()
    exposure, ratio = 900 * MM_PER_HOUR / (1000 * water * 1000), 7.45e4 * 0.08206 * 298 * water
    assert -math.log(air.ppb("H2O2")) == pytest.approx(exposure * ratio / (1 + ratio), rel=1e-3)
    assert -math.log(air.ppb("HNO3")) == pytest.approx(exposure, rel=1e-3)
    assert 0.999999 < air.ppb("O3") < 1
    assert [air.ppb(name) for name in ("CO", "OH", "HCHO")] == [1, 1, 1]


def test_acid_cloud_takes_up_ammonia_and_basic_cloud_so2():
    weather = cloud(thickness=1000.0, rain=MM_PER_HOUR)
    acid = Air(weather, {"SO2": 0.1, "NH3": 0.1, "HNO3": 3}).run(WetDeposition, 900)
    basic = Air(weather, {"SO2": 0.1, "NH3": 20}).run(WetDeposition, 900)
    assert acid.ppb("NH3") / 0.1 < 0.5 and basic.ppb("NH3") / 20 > 0.8
    assert acid.ppb("SO2") / 0.1 > 0.99 and basic.ppb("SO2") / 0.1 < 0.7


def test_below_cloud_nitric_acid_is_limited_by_diffusion_and_formaldehyde_by_solubility():
    weather = {"rain": MM_PER_HOUR, "temperature": 298.0, "thickness": 2000.0}
    air = Air(weather, {"HNO3": 1, "HCHO": 1}).run(WetDeposition, 900)
    assert 5e-5 < gas_washout(MM_PER_HOUR) < 2e-4  # the range of published coefficients at 1 mm h-1
    assert -math.log(air.ppb("HNO3")) / 900 == pytest.approx(gas_washout(MM_PER_HOUR), rel=1e-3)
    saturated_rain = 3e3 * 0.08206 * 298 * (MM_PER_HOUR / 1000) / 2000
    assert -math.log(air.ppb("HCHO")) / 900 == pytest.approx(saturated_rain, rel=0.02)


def test_rain_gives_a_moderately_soluble_gas_back_to_clean_air():
    weather = {"rain": MM_PER_HOUR, "thickness": 900.0}
    air = Air(weather, {"HCHO": [0, 0, 1], "HNO3": [0, 0, 1]}, shape=(1, 1, 3)).run(WetDeposition, 900)
    assert air.ppb("HCHO")[1] > 0.005 and air.ppb("HNO3")[1] < 1e-4


def test_nothing_is_removed_above_the_cloud_or_in_dry_columns():
    weather = cloud(cover=np.array([0, 0, 1.0, 0]), thickness=1000.0, rain=np.array([[MM_PER_HOUR, 0]]))
    air = Air(weather, {"HNO3": 1}, shape=(1, 2, 4))
    before = air.bins(1).sum(axis=-1)
    kept = air.run(WetDeposition, 900).bins(1).sum(axis=-1) / before
    assert np.all(kept[1] == 1) and kept[0, 3] == 1 and kept[0, 2] < 0.6 and 0.95 < kept[0, 0] < 0.995


@pytest.mark.parametrize("cover", [0.1, 0.6, 1.0])
def test_results_hardly_depend_on_the_step(cover):
    weather = cloud(cover=np.array([0, cover, cover]), thickness=700.0, rain=cover * MM_PER_HOUR)
    gases = dict.fromkeys(("H2O2", "HCHO", "HNO3", "NH3"), 1)
    coarse, fine = (
        deposited(Air(weather, gases, shape=(1, 1, 3)).run(WetDeposition, 3600, steps).state, "wet")
        for steps in (4, 60)
    )
    np.testing.assert_allclose(coarse, fine, rtol=0.06)


@pytest.mark.parametrize("bins", ["tomas-41", "uam-aero-8", "gaydos-221"])
@pytest.mark.parametrize("convection", [True, False])
def test_what_leaves_the_air_reaches_the_ground(bins, convection):
    air = random_air(4, bins, {"processes.convection": convection})
    before = air.columns()
    ground = deposited(air.run(WetDeposition, 1800, 2).state, "wet")
    air.assert_sound()
    np.testing.assert_allclose(air.columns() + ground, before, rtol=1e-12)
    np.testing.assert_allclose(air.booked("wet_deposition"), -ground.sum(axis=1), rtol=1e-12)
    raining = air.weather.rain + air.weather.convective_rain > 0.001 * MM_PER_HOUR
    assert ground.min() >= 0 and np.array_equal(ground.any(axis=2), raining)
