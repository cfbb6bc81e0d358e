"""Eddy diffusivity against similarity theory, and estimates against what WRF computed."""

import numpy as np
import pytest

from rtm.inputs.meteorology.estimates import clear_sky, fill_in
from rtm.inputs.meteorology.source import centre_winds
from rtm.physics import eddy_diffusivity, moist_air
from rtm.physics.eddy_diffusivity import holtslag_boville_1993
from rtm.physics.monin_obukhov import depth_vogelezang_holtslag_1996, profile, surface_layer
from tests.inputs.meteorology.support import QUEENSLAND, START, TOY_GRID, by_record, opened, write_wrf


@pytest.mark.parametrize(("length", "phi"), [(np.inf, 1), (20, 1 + 5 / 2), (-10, (1 + 15) ** -0.5)])
def test_the_surface_layer_follows_businger_and_dyer(length, phi):
    buoyancy_flux = -(0.3**3) / (0.4 * length)
    assert holtslag_boville_1993(10, 1e6, 0.3, buoyancy_flux) == pytest.approx(0.4 * 0.3 * 10 / phi, rel=1e-4)


def test_free_convection_scales_with_the_convective_velocity():
    """Large-eddy simulations give a peak of 0.1 to 0.2 w* h for what rises from the ground."""
    for friction_velocity in (1e-6, 0.02, 0.3):
        peak = holtslag_boville_1993(500, 1500, friction_velocity, 0.01)
        assert 0.1 < peak / (np.cbrt(0.01 * 1500) * 1500) < 0.2


def test_local_mixing():
    assert eddy_diffusivity.local_closure(0.1, 4.0, 0) == pytest.approx(0.04**2 * 2, rel=0.01)  # Prandtl
    assert eddy_diffusivity.local_closure(3000, 1e-5, 1e-4) < 0.05
    # The moist adiabat at 280 K and 850 hPa is 5.3 K per km.
    unstable, stable = (9.81 / 280 * (9.77e-3 - lapse) for lapse in (5.4e-3, 5.2e-3))
    assert eddy_diffusivity.saturated_stratification(unstable, 280, 0.0073) < 0
    assert eddy_diffusivity.saturated_stratification(stable, 280, 0.0073) > 0


def test_profiles_are_the_integrals_of_the_gradients():
    z = np.geomspace(2, 40, 4001)
    for inverse_length in (-0.1, 0.01):
        zeta = z * inverse_length
        for heat in (False, True):
            phi = 1 + 5 * zeta if inverse_length > 0 else (1 - 16 * zeta) ** (-0.5 if heat else -0.25)
            assert profile(40, 2, inverse_length, heat) == pytest.approx(np.trapezoid(phi / 0.4, np.log(z)))


def test_fluxes_are_recovered_from_their_profiles():
    velocity, flux, height = np.array([0.4, 0.4, 0.3]), np.array([0.2, 0, -0.015]), np.full(3, 25.0)
    inverse_length = -0.4 * 9.81 * flux / (290 * velocity**3)
    wind, warming = (
        velocity * profile(25, 0.1, inverse_length),
        -flux / velocity * profile(25, 2, inverse_length, True),
    )
    found = surface_layer(height, wind, np.full(3, 290.0), np.full(3, 0.1), warming=warming)
    assert found.friction_velocity == pytest.approx(velocity, rel=1e-3)
    assert found.heat_flux == pytest.approx(flux, rel=1e-3)


def test_a_mixed_layer_ends_at_its_inversion():
    height = np.arange(25, 3000, 50.0)[None, None]
    theta, wind = 295 + 0.02 * np.maximum(height - 1200, 0), np.full_like(height, 4)
    depth = depth_vogelezang_holtslag_1996(height, theta, wind, wind, np.array([[0.3]]), np.array([[0.15]]))
    assert 1200 < depth.item() < 1280


def test_the_standard_atmosphere():
    pressures = 101325 * moist_air.standard_pressure_ratio(np.array([5e3, 11e3, 20e3]))
    assert pressures == pytest.approx([54020, 22632, 5475], rel=1e-3)


def test_the_clear_sky_is_close_to_pvlibs():
    """pvlib has 0.059 in the exponent, where most statements of Haurwitz (1945) have 0.057."""
    sunshine = moist_air.clear_sky_haurwitz_1945(np.array([1, 0.5, 0, -0.5]))
    assert sunshine == pytest.approx([1035.1, 487.9, 0, 0], rel=5e-3)


def test_cloud_fractions():
    assert moist_air.cloud_fraction_sundqvist_1989(np.array([0.5, 0.85, 0.9625, 1.02])) == pytest.approx(
        [0, 0, 0.5, 1]
    )
    # WRF's cal_cldfra1, worked out for 10 C, 900 hPa, 90 % humidity and 0.1 g/kg of cloud water.
    assert moist_air.cloud_fraction_xu_randall_1996(283.15, 9e4, 7.740e-3, 1e-4) == pytest.approx(
        0.2651, rel=0.02
    )


def test_mixing_reaches_a_height_when_the_boundary_layer_does(tmp_path):
    series = opened(write_wrf(tmp_path / "a.nc", PBLH=by_record(100, 700, 700), HFX=200))[1]
    early, late = (
        series.at(START + 60 * minutes).eddy_diffusivity[0, 0, 2] for minutes in (29, 45)
    )  # at 400 m
    assert early == 0.1 and late > 10


def test_cities_mix_more_on_calm_nights(tmp_path):
    path = write_wrf(tmp_path / "a.nc", LU_INDEX=np.where(np.arange(8) < 4, 1, 7), PBLH=0, UST=0)
    mixing = opened(path)[1].at(START).eddy_diffusivity
    assert list(mixing[0, 0, :3]) == [1, 1, 0.1] and list(mixing[0, 7, :3]) == [0.1, 0.1, 0.1]


def test_sunshine_follows_the_sun_between_sparse_records(tmp_path):
    hours = np.array([0, 6, 12, 18])
    sunshine = [0.6 * clear_sky(START + 3600 * hour, *TOY_GRID.lonlat) for hour in hours]
    series = opened(write_wrf(tmp_path / "a.nc", hours, SWDOWN=np.array(sunshine)), 18)[1]
    for time in START + 3600 * np.array([6.3, 9, 10.5, 13, 15]):
        assert series.at(time).shortwave == pytest.approx(0.6 * clear_sky(time, *TOY_GRID.lonlat), abs=3)


@pytest.mark.parametrize("hour", [3, 15])
def test_estimates_are_near_wrfs_own_fields(shared, hour):
    files = sorted((shared / QUEENSLAND).glob("WRFOUT*"))[hour : hour + 2]
    meteorology, series, _ = opened(files, 1, START + 3600 * hour)
    record, grid = series.read(0), meteorology.grid
    record["wind_x"], record["wind_y"] = centre_winds(record, grid, grid.whole)
    tolerances = {"friction_velocity": 0.35, "heat_flux": 0.25, "shortwave": 0.1, "wind_10m": 0.1}
    truth = {name: record.pop(name) for name in (*tolerances, "boundary_layer_height")}
    fill_in(record, series.surface, START + 3600 * hour)
    for name, tolerance in tolerances.items():
        assert record[name].mean() == pytest.approx(truth[name].mean(), rel=tolerance), name
    assert 0.5 < record["boundary_layer_height"].mean() / truth["boundary_layer_height"].mean() < 2
