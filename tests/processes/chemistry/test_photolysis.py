"""Photolysis against TUV-x and against what is known of clouds, snow and the Earth's orbit."""

import dataclasses

import numpy as np
import pytest

from rtm.config.dates import parse_time
from rtm.core.errors import InputError
from rtm.physics.sun import subsolar_point, sun_distance
from tests.processes.chemistry.boxes import Box, read_columns

NO2, O1D, NO3 = "NO2_SAPRC99", "O3O1D_SAPRC99", "NO3NO2_SAPRC99"
ONE_AU = parse_time("2008-04-04T00:00Z")
STANDARD_AIR = {0: (288.15, 101325), 1: (281.65, 89875), 5: (255.68, 54048), 10: (223.25, 26500)}


def rates(zenith, height_km=0, time=ONE_AU, layers=1, settings=None, **air):
    """In a box at that height, or in a column of 250 m layers; one row for each zenith angle."""
    zenith = np.atleast_1d(zenith)
    lon, lat = np.degrees(subsolar_point(time))
    if layers == 1:
        air = dict(zip(("temperature", "pressure"), STANDARD_AIR[height_km], strict=True)) | air
    air = {"albedo": 0.1, "thickness": 250.0, "lon": lon, "lat": lat - zenith[:, None]} | air
    box = Box({"photolysis": settings or {}}, shape=(len(zenith), 1, layers), **air)
    computed = box.process.photolysis_rates(dataclasses.replace(box.weather, time=time))
    return {name: values.squeeze() for name, values in computed.items()}


def reference(shared, name, haze, height, most_zenith):
    table = read_columns(shared / "data/chemistry/photolysis" / name)
    chosen = (table["aod550"] == haze) & (table["height_km"] == height) & (table["zenith_deg"] <= most_zenith)
    return {column: values[chosen] for column, values in table.items()}


@pytest.mark.parametrize("haze", [0, 0.235])
@pytest.mark.parametrize("height", [0, 1])
def test_clear_sky_near_the_ground(shared, haze, height):
    table = reference(shared, "j_saprc99.csv", haze, height, 70)
    ours = rates(table["zenith_deg"], height, settings={"aerosol_optical_depth": haze})
    assert len(ours) == 25
    for name, values in ours.items():
        np.testing.assert_allclose(values, table[name], rtol=0.1, err_msg=name)


@pytest.mark.parametrize("height", STANDARD_AIR)
def test_ozone_photolysis_in_cold_air_and_low_sun(shared, height):
    """TUV-x's own rate depends on temperature; the SAPRC-99 table is up to 59 % above it at 10 km."""
    table = reference(shared, "j_tuvx.csv", 0, height, 88)
    np.testing.assert_allclose(rates(table["zenith_deg"], height)[O1D], table["O3_O1D"], rtol=0.12)


def test_values_from_tuvx():
    ours = rates([0, 30])
    assert ours[NO2] == pytest.approx([9.68e-3, 8.91e-3], rel=0.02)
    assert ours[O1D] == pytest.approx([4.97e-5, 3.62e-5], rel=0.03)
    assert ours[NO3] == pytest.approx([0.190, 0.182], rel=0.02)


def test_a_column_agrees_with_boxes():
    column = rates(50, layers=24)
    for name in (NO2, O1D):
        assert column[name][4] == pytest.approx(rates(50, 1)[name], rel=0.04)
        assert np.all(np.diff(column[NO2]) > 0)


def test_light_fades_smoothly_into_night():
    zenith = np.arange(60, 105, 0.25)
    for values in (rates(zenith)[NO2], rates(zenith, layers=20)[NO2][:, -1]):
        assert np.all(np.diff(values) <= 0)
        assert 0 < values[zenith == 93] < 0.01 * values[0]
        # A sudden end would set off the peroxy radicals, which a trace of NO holds down.
        fading = values[(zenith > 93) & (zenith < 101.5)]
        assert np.all(fading[1:] > 0.6 * fading[:-1]) and fading[-1] < 1e-6 * values[0]
        assert np.all(values[zenith > 102] == 0)


def cloud(depth, cover=1.0):
    """A cloud of this optical depth, where there is cloud, between 1 and 1.5 km."""
    inside = np.isin(np.arange(12), (4, 5))
    return {"cloud_water": inside * cover * depth / (155 * 500 * 1.1), "cloud_fraction": inside * cover}


def test_clouds_shade_the_ground_and_brighten_the_air_above():
    clear = rates(40, layers=12)[NO2]
    cloudy = {depth: rates(40, layers=12, **cloud(depth))[NO2] / clear for depth in (10, 30, 100, 1000)}
    # TUV-x 0.17 with the same cloud, between 1 and 2 km: at the ground, and 1 km above the cloud.
    assert [cloudy[depth][0] for depth in (10, 30, 100)] == pytest.approx([0.772, 0.432, 0.167], rel=0.05)
    assert [cloudy[depth][10] for depth in (10, 30, 100)] == pytest.approx([1.52, 1.90, 2.18], rel=0.05)
    assert 0 < cloudy[1000][0] < 0.02
    assert cloudy[30][0] < rates(40, layers=12, **cloud(30, 0.4))[NO2][0] / clear[0] < 1
    # Approximate random overlap, as in GEOS-Chem: a quarter of the sky counts as 0.25**1.5 of the depth.
    np.testing.assert_allclose(rates(40, layers=12, **cloud(80, 0.25))[NO2] / clear, cloudy[10], rtol=1e-4)
    np.testing.assert_array_equal(rates(40, layers=12, settings={"clouds": False}, **cloud(30))[NO2], clear)


def test_snow_brightens_and_ozone_dims():
    """The two close values are from TUV-x 0.17."""
    usual = rates(40)
    assert rates(40, settings={"albedo": 0.8})[NO2] / usual[NO2] == pytest.approx(2.31, rel=0.02)
    assert rates(40, albedo=0.8)[NO2] > 2.5 * usual[NO2]
    assert rates(40, albedo=0.2)[NO2] < 1.05 * usual[NO2]  # plants reflect infrared
    thicker = rates(40, settings={"ozone_column": "400 DU"})
    assert thicker[O1D] / usual[O1D] == pytest.approx(0.649, rel=0.02)
    assert thicker[NO2] == pytest.approx(usual[NO2], rel=0.02)


def test_the_sun_is_nearer_in_january():
    january, july = (rates(30, time=parse_time(f"2008-{day}T12:00Z"))[NO2] for day in ("01-03", "07-04"))
    assert january / july == pytest.approx((1.0167 / 0.9833) ** 2, rel=1e-3)
    assert sun_distance(ONE_AU) == pytest.approx(1, abs=5e-4)


def test_any_sky_gives_bounded_rates():
    random = np.random.default_rng(4)
    shape = (400, 1, 20)
    water = 10 ** random.uniform(-9, -2, shape) * (random.random(shape) < 0.3)
    air = {"cloud_water": water, "cloud_ice": water[..., ::-1], "cloud_fraction": random.random(shape)}
    air |= {"thickness": 10 ** random.uniform(0.5, 3.3, shape), "albedo": random.random(shape[:2])}
    ours = rates(random.uniform(0, 100, 400), layers=20, **air)[NO2]
    assert ours.min() >= 0
    assert ours.max() < 5.1 * 1.1e-2  # five times the light outside the air is the limit (Madronich 1987)


def test_rates_that_cannot_be_computed_are_refused():
    mechanism = {"gases": {"A": None}, "reactions": {"R": "A -> ; J(MINE)"}}
    with pytest.raises(InputError, match="chemistry.photolysis.rates: needs an entry for MINE"):
        Box({"mechanism": mechanism})
    with pytest.raises(InputError, match="gives no rate for MINE.*Did you mean 'mine'"):
        Box({"mechanism": mechanism}, light=lambda _: {"mine": 1.0})
    box = Box({"mechanism": mechanism, "photolysis": {"rates": {"MINE": f"0.5 * {NO2} + {NO3}"}}}, lon=180)
    plain = Box(lon=180).process.photolysis_rates(box.weather)
    assert box.process.photolysis_rates(box.weather)["MINE"] == pytest.approx(
        0.5 * plain[NO2] + plain[NO3], rel=1e-5
    )
