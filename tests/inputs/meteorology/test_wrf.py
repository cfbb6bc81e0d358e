"""WRF output against check values, against WRF's own other variables, and in made-up files."""

import netCDF4
import numpy as np
import pytest

from rtm.core.weather import LAND_USES
from rtm.inputs.netcdf import read_values
from tests.inputs.meteorology.support import START, arrays, by_record, opened, write_wrf


@pytest.fixture(scope="module")
def real(queensland):
    return opened(queensland[4:7], start=START + 4 * 3600)[1]


def stored(path, *names):
    with netCDF4.Dataset(path) as dataset:
        values = [read_values(dataset[name], 0) for name in names]
    return [np.moveaxis(field, 0, -1) if field.ndim == 3 else field for field in values]


def test_air_mass_is_that_of_the_hybrid_coordinate(real, queensland):
    mu, mub, c1, c2, eta = stored(queensland[5], "MU", "MUB", "C1H", "C2H", "ZNW")
    exact = (c1 * (mu + mub)[..., None] + c2) * -np.diff(eta) / 9.81 * real.surface.area[..., None]
    assert real.at(START + 5 * 3600).air_mass == pytest.approx(exact, rel=3e-3)


def test_winds_and_temperature(real, queensland):
    weather, (u, v, t2) = real.at(START + 5 * 3600), stored(queensland[5], "U", "V", "T2")
    assert weather.wind_x == pytest.approx((u[:, 1:] + u[:, :-1]) / 2, abs=0.15)
    assert weather.wind_y == pytest.approx((v[1:] + v[:-1]) / 2, abs=0.15)
    assert np.median(t2 - weather.temperature[..., 0]) == pytest.approx(1.5, abs=1)
    assert 51.7 < weather.layer_top[..., 0].min() < weather.layer_top[..., 0].max() < 54.2


def test_the_rain_of_an_interval_is_what_wrf_added(real, queensland):
    (before,), (after,) = stored(queensland[5], "RAINC"), stored(queensland[6], "RAINC")
    fallen = sum(900 * real.at(START + 5 * 3600 + 900 * (step + 0.5)).convective_rain for step in range(4))
    assert fallen.max() > 0.1
    assert fallen == pytest.approx(after - before, abs=1e-12)


def test_inland_water_is_not_sea(real):
    shares = dict(zip(LAND_USES, real.surface.land_use.sum(axis=(0, 1)), strict=True))
    assert shares["ocean"] == 0 and 0.5 < shares["inland_water"] < 2
    assert shares["grass"] + shares["shrubs"] > 185


def test_a_trimmed_file_is_estimated_with_a_warning_each(shared):
    start, path = 1125187200.0, shared / "data/met/wrf-gulf/ci_test_file.nc"
    _, series, notes = opened(path, 9, start, estimate_missing=True)
    for name in ("PBLH", "UST", "HFX", "SWDOWN", "LU_INDEX"):
        assert sum(name in warning for warning in notes.warnings) == 1
    night, sea = series.at(start + 6 * 3600), series.surface.land_use[..., LAND_USES.index("ocean")] == 1
    assert not night.shortwave.any()
    assert 400 < np.median(night.boundary_layer_height[sea]) < 900  # the trade-wind mixed layer
    assert np.median(night.boundary_layer_height[series.surface.terrain > 100]) < 200
    assert np.median(night.friction_velocity[sea] / night.wind_10m[sea]) == pytest.approx(0.035, abs=0.005)
    # The nest lowers five cells' totals a little, which is no restart.
    fallen = sum(3 * 3600 * series.at(start + hour * 3600).convective_rain for hour in (1, 4, 7))
    assert fallen.sum() == pytest.approx(2597.96, rel=1e-3)


def test_moist_potential_temperature_is_dried_once(tmp_path):
    plain = write_wrf(tmp_path / "t.nc", attributes={"USE_THETA_M": 1})
    (theta,) = stored(plain, "T")
    moist = np.moveaxis((theta + 300) * (1 + 461.6 / 287 * 0.004) - 300, -1, 0)
    only_moist = write_wrf(tmp_path / "thm.nc", drop=["T"], attributes={"USE_THETA_M": 1}, THM=moist)
    for path in (plain, only_moist):
        assert opened(path)[1].at(START).temperature == pytest.approx(280, abs=0.01)


def hourly_rain(files, hours):
    _, series, notes = opened(files, hours)
    return [series.at(START + 3600 * hour + 1800).rain[0, 0] * 3600 for hour in range(hours)], notes.warnings


def test_buckets_are_added_before_differencing(tmp_path):
    counters = {"I_RAINNC": by_record(0, 1, 1), "I_RAINC": 0}
    path = write_wrf(
        tmp_path / "a.nc", attributes={"BUCKET_MM": 100.0}, RAINNC=by_record(98, 1, 5), **counters
    )
    assert hourly_rain(path, 2)[0] == pytest.approx([3, 4])


def test_totals_that_restart_unannounced(tmp_path):
    rain, warnings = hourly_rain(write_wrf(tmp_path / "a.nc", RAINNC=by_record(7, 9, 1)), 2)
    assert rain == pytest.approx([2, 1]) and "restarted from zero" in warnings[-1]


@pytest.mark.parametrize(
    ("began", "hours", "totals", "expected"),
    [
        ("07_01", (1, 2, 3), (0, 3, 7), [2, 3, 4]),  # both hold the hour at which they meet
        ("07_01", (2, 3), (3, 7), [2, 3, 4]),  # the new one's first record was dropped
        ("06_18", (2, 3), (20, 24), [2, 2, 4]),  # its spin-up was dropped: the hour between is unknown
    ],
)
def test_a_new_simulation_takes_over(tmp_path, began, hours, totals, expected):
    first = write_wrf(tmp_path / "a.nc", (0, 1), RAINNC=by_record(7, 9))
    attributes = {"SIMULATION_START_DATE": f"2022-12-{began}:00:00"}
    second = write_wrf(tmp_path / "b.nc", hours, attributes=attributes, RAINNC=by_record(*totals))
    assert hourly_rain([second, first], 3)[0] == pytest.approx(expected)


@pytest.mark.parametrize(
    ("table", "category", "name"),
    [
        ("USGS", 13, "evergreen_broadleaf"),
        ("USGS", 28, "inland_water"),
        ("MODIFIED_IGBP_MODIS_NOAH", 13, "urban"),
        ("MODIFIED_IGBP_MODIS_NOAH", 21, "inland_water"),
        ("MODIFIED_IGBP_MODIS_NOAH", 52, "urban"),
        ("NLCD40", 38, "crops"),
    ],
)
def test_land_use_follows_the_named_table(tmp_path, table, category, name):
    path = write_wrf(tmp_path / "a.nc", attributes={"MMINLU": table}, LU_INDEX=category)
    assert (opened(path)[1].surface.land_use[..., LAND_USES.index(name)] == 1).all()


def test_one_file_or_many_give_the_same_bits(tmp_path):
    winds = by_record(10, 14, 8)[..., None]
    together = opened(write_wrf(tmp_path / "all.nc", U=winds))[1].at(START + 4500)
    files = [write_wrf(tmp_path / f"{9 - hour}.nc", [hour], U=winds[hour]) for hour in range(3)]
    np.testing.assert_equal(arrays(opened(files)[1].at(START + 4500)), arrays(together))
    assert together.wind_x == pytest.approx(12.5)


def test_merged_layers_keep_mass_and_fluxes(tmp_path):
    path = write_wrf(tmp_path / "a.nc")
    own, merged, lowest, snapped = (
        opened(path, domain=domain)[1].at(START)
        for domain in (None, {"layers": [1, 3, 6]}, {"layers": 4}, {"layer_tops": ["60 m", "0.5 km", "5 km"]})
    )
    assert merged.layer_top[0, 0] == pytest.approx([50, 400, 5000])
    assert merged.air_mass[..., 1] == pytest.approx(own.air_mass[..., 1:3].sum(axis=-1), rel=1e-12)
    assert merged.flux_x.sum(axis=-1) == pytest.approx(own.flux_x.sum(axis=-1), rel=1e-12)
    assert np.array_equal(lowest.air_mass, own.air_mass[..., :4])
    np.testing.assert_equal(arrays(snapped), arrays(merged))
