"""The synthetic weather has the sizes and the cycles of real weather, anywhere."""

import numpy as np
import pytest

from rtm.core.weather import LAND_USES
from tests.inputs.meteorology.support import arrays, earth_winds, opened, vertical_wind

MAY = 1209600000.0  # 2008-05-01T00:00Z
GLOBE = {
    "projection": "latitude-longitude",
    "centre": {"lon": 0, "lat": 0},
    "nx": 60,
    "ny": 30,
    "spacing": "6 deg",
}


def around(lon, lat, spacing="50 km", cells=3):
    centre = {"lon": lon, "lat": lat}
    return {
        "projection": "rotated-stereographic",
        "centre": centre,
        "nx": cells,
        "ny": cells,
        "spacing": spacing,
    }


def test_the_shipped_domain_is_the_papers():
    grid = (meteorology := opened(domain="europe")[0]).grid
    assert (grid.nx * grid.dx, grid.ny * grid.dy, meteorology.layers) == (5400e3, 5832e3, 14)


@pytest.mark.parametrize("seed", range(8))
def test_any_place_and_date_is_physical(seed):
    random = np.random.default_rng(seed)
    lon, lat = [(0, 90), (180, 0), (40, -90)][seed] if seed < 3 else random.uniform((-180, -80), (180, 80))
    start = 900.0 * random.integers(-1e6, 4e6)
    domain = around(float(lon), float(lat), "200 km", 12) | {
        "layer_tops": ["20 m", "0.3 km", "2 km", "9 km", "25 km"]
    }
    series = opened(None, 24, start, domain)[1]
    assert series.surface.land_use.min() >= 0 and series.surface.land_use.sum(axis=-1) == pytest.approx(1)
    for weather in map(series.at, start + random.uniform(0, 86400, 3)):
        for name, values in arrays(weather).items():
            assert np.isfinite(values).all() and ("flux" in name or "wind_" in name or values.min() >= 0), (
                name
            )
        assert 190 < weather.temperature.min() < weather.temperature.max() < 325
        assert np.hypot(weather.wind_x, weather.wind_y).max() < 80
        assert np.abs(vertical_wind(weather, series.surface.area)).max() < 0.1
        assert (weather.cloud_fraction[weather.cloud_water + weather.cloud_ice > 0] > 0).all()
        assert (weather.cloud_fraction.max(axis=-1)[weather.rain + weather.convective_rain > 0] > 0).all()


def test_the_globe_has_earths_climate():
    meteorology, series, _ = opened(None, 24 * 360, MAY, GLOBE)
    samples = [series.at(MAY + 3600 * 541 * sample) for sample in range(16)]
    area, lat = series.surface.area, series.surface.lat

    def mean(read, where=True):
        return np.average(np.mean([read(weather) for weather in samples], axis=0), weights=area * where)

    assert mean(lambda weather: weather.surface_temperature) == pytest.approx(288, abs=3)
    assert mean(lambda weather: 86400 * (weather.rain + weather.convective_rain)) == pytest.approx(
        2.7, abs=1.2
    )
    assert mean(lambda weather: weather.shortwave) == pytest.approx(190, abs=30)
    assert mean(lambda _: series.surface.land_use[..., LAND_USES.index("ocean")]) == pytest.approx(
        0.71, abs=0.02
    )
    for middle, sign in ((-50, 1), (-15, -1), (15, -1), (50, 1)):  # westerlies and trade winds
        assert sign * mean(lambda weather: weather.wind_x[..., 2], np.abs(lat - middle) < 6) > 2


@pytest.mark.parametrize(
    ("lon", "lat", "cover"),
    [
        (10, 25, "desert"),
        (-40, 72, "ice"),
        (-62, -5, "evergreen_broadleaf"),
        (27, 63, "evergreen_needleleaf"),
    ],
)
def test_land_use_is_where_it_belongs(lon, lat, cover):
    shares = opened(domain=around(lon, lat))[1].surface.land_use.mean(axis=(0, 1))
    assert LAND_USES[shares.argmax()] == cover


def test_land_has_a_daily_boundary_layer_and_the_sea_has_none():
    depths = {}
    for name, lon in (("land", 20), ("sea", -30)):
        series = opened(None, 24 * 9, MAY, around(lon, 50))[1]
        noons = MAY + 86400 * np.arange(8) + 3600 * (12 - lon / 15)
        depths[name] = [
            np.mean([series.at(t + 3600 * h).boundary_layer_height for t in noons]) for h in (2, 14)
        ]
    assert 900 < depths["land"][0] < 2000 and depths["land"][1] < 350
    assert depths["sea"][0] == pytest.approx(depths["sea"][1], rel=0.2)


def test_winds_blow_round_the_lows_which_move_east():
    meteorology, series, _ = opened(None, 24, MAY, "europe-coarse")
    now, later = (series.at(MAY + 3600 * hour) for hour in (0, 12))
    north, east = np.gradient(now.pressure[..., 0])
    assert np.corrcoef(now.wind_y[..., 4].ravel(), east.ravel())[0, 1] > 0.8
    assert np.corrcoef((later.pressure - now.pressure)[..., 0].ravel(), east.ravel())[0, 1] < -0.6
    assert earth_winds(now, meteorology.grid)[..., -1].real.mean() > 5
