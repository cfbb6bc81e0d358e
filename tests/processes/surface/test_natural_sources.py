"""Source functions against worked values of the published forms, and each source against its own sum."""

import math

import numpy as np
import pytest
from scipy.integrate import quad

from rtm.core.errors import InputError
from rtm.core.tracers import Gas
from rtm.physics import biogenic, dust, sea_spray
from rtm.physics.sun import cos_zenith
from tests.inputs.emissions.sources import GRID, Run, write_cf

AREA = GRID.area.sum()
WHITECAPS = 3.84e-6 * 10**3.41
SALT_DENSITY = 1 / (0.9245 / 2200 + 0.0755 / 1800)
SEA = {"name": "sea", "online": "sea-salt"}


@pytest.mark.parametrize(
    "function, expected",
    [
        (sea_spray.gong_2003, [4927, 2.322e5, 2.337e5, 3.351e4, 3.212e4]),
        (sea_spray.clarke_2006, [6.372e5, 5.033e5, 3.621e5, 9.614e4, 7.550e4]),
        (sea_spray.martensson_2003, [1.094e6, 1.209e6, 3.370e5, 5.233e4, 4.294e4]),
    ],
)
def test_sea_spray_functions(function, expected):
    flux = function(np.array([0.03, 0.1, 0.3, 1, 2]) * 1e-6, 288.15) * sea_spray.whitecap_monahan_1980(10.0)
    assert flux == pytest.approx(expected, rel=5e-4)


def test_organic_share_of_spray():
    size, chlorophyll = np.array([0.2, 0.2, 1]) * 1e-6, np.array([1, 0.1, 1]) * 1e-6
    share = sea_spray.organic_ceiling_gantt_2011(size) * sea_spray.film_cover_gantt_2011(10.0, chlorophyll)
    assert share == pytest.approx([0.8543, 0.009107, 0.06044], rel=5e-4)


def test_dust_functions():
    assert dust.dry_threshold_ginoux_2001(4.8e-6, 1.25) == pytest.approx(1.004, rel=5e-4)
    assert 1e-9 * dust.flux_ginoux_2001(4.8e-6, 10.0, np.array([0.1, 0.5]), 1.25) == pytest.approx(
        [9e-7, 0], rel=1e-3
    )
    edges = np.log(np.array([0.2, 2, 3.6, 6, 12, 20]) * 1e-6)
    shares = [quad(lambda x: dust.volume_kok_2011(np.exp(x)), *edges[k : k + 2])[0] for k in range(5)]
    assert np.divide(shares, sum(shares)) == pytest.approx([0.044, 0.106, 0.219, 0.486, 0.145], abs=1e-3)


def test_biogenic_factors():
    assert biogenic.light_guenther_1993(np.array([200.0, 1000])) == pytest.approx([0.5065, 0.9996], rel=2e-4)
    assert biogenic.temperature_guenther_1993(np.array([293.0, 303, 313])) == pytest.approx(
        [0.2757, 0.9649, 1.910], rel=3e-4
    )
    assert 9 * biogenic.soil_no_williams_1992(293.15, 0.72, 5.8) == pytest.approx(37.8, rel=2e-3)
    # MEGAN is normalised to 1 at its standard conditions: 303 K, a past of 297 K, and a leaf area of 5.
    assert biogenic.temperature_guenther_2006(303.0, 297.0) == pytest.approx(1, abs=0.01)
    assert biogenic.leaf_area_guenther_2006(5.0) == pytest.approx(1, abs=1e-3)
    sine = math.sin(math.radians(60))
    assert biogenic.light_guenther_2006(0.6 * sine * 3000, 400.0, sine, 101) == pytest.approx(1, abs=0.01)


@pytest.mark.parametrize(
    "scheme, function",
    [
        ("clarke-2006", sea_spray.clarke_2006),
        ("gong-2003", sea_spray.gong_2003),
        ("martensson-gong", sea_spray.martensson_gong),
    ],
)
def test_sea_salt_totals(scheme, function):
    run = Run(SEA | {"scheme": scheme}, land_use="ocean", wind_10m=10, skin_temperature=285).advance()
    top = (6 * run.setup.bins.edges[-1] / (math.pi * SALT_DENSITY)) ** (1 / 3)
    size = np.geomspace(1e-8, top, 200001)
    flux = function(size, 285.0) * WHITECAPS * AREA * 900
    assert run.binned().sum() == pytest.approx(np.trapezoid(flux, np.log10(size)), rel=1e-4)
    mass = sum(run.binned(ion).sum() for ion in ("sodium", "chloride", "sulfate"))
    assert mass == pytest.approx(
        np.trapezoid(flux * math.pi / 6 * SALT_DENSITY * size**3, np.log10(size)), rel=1e-4
    )
    assert run.process.totals()["sea", "sea salt"] == pytest.approx(mass, rel=1e-12)
    anions = run.binned("chloride").sum() / 35.45 + 2 * run.binned("sulfate").sum() / 96.06
    assert run.binned("sodium").sum() / 22.99 == pytest.approx(anions, rel=1e-3)
    assert not run.binned()[:, :, 1:].any()


def test_land_lakes_and_ice_make_no_spray():
    for surface in (
        {"land_use": "grass"},
        {"land_use": "inland_water"},
        {"land_use": "ocean", "snow_cover": 1},
    ):
        assert not Run(SEA, **surface).advance().binned().any()


def test_a_chlorophyll_map_adds_organics_and_no_particles(tmp_path):
    values = np.ma.array(np.ones((10, 15)), mask=np.tile(np.arange(15) > 6, (10, 1)))  # none east of 12 E
    path = write_cf(tmp_path / "chl.nc", {"chlor_a": values}, units="mg m^-3")
    windy = {"land_use": "ocean", "wind_10m": 10}
    run = Run(
        SEA | {"chlorophyll": {"files": path, "variable": "chlor_a"}},
        {"aerosol.density": "1400 kg m-3"},
        **windy,
    )
    clean = Run(SEA, {"aerosol.density": "1400 kg m-3"}, **windy).advance()
    np.testing.assert_allclose(run.advance().binned(), clean.binned(), rtol=1e-9)
    index = np.searchsorted(run.setup.bins.diameter_edges, 0.2e-6) - 1
    share = run.binned("poa")[0, :, 0, index] / (clean.binned("sodium")[0, :, 0, index] / 0.3856)
    assert share[:4] == pytest.approx(0.854, abs=0.02) and share[4:].max() < 0.005


def test_dust_totals():
    fine_bins = {"aerosol.bins": {"lowest_mass": "1e-20 kg", "per_doubling": 1, "count": 32}}  # beyond 20 um
    source = {"name": "dust", "online": "dust", "erodibility": 0.5}
    run = Run(source, fine_bins, land_use="desert", wind_10m=10, soil_moisture=0.1, density=1.25).advance()
    thresholds = np.array(
        [dust.dry_threshold_ginoux_2001(size * 1e-6, 1.25) for size in (1.46, 2.8, 4.8, 9, 16)]
    )
    expected = 1e-9 * 0.5 * 100 * (10 - thresholds) @ [0.044, 0.106, 0.219, 0.486, 0.145]
    assert run.binned("crustal").sum() == pytest.approx(expected * AREA * 900, rel=5e-3)
    assert not Run(source, wind_10m=10).advance().binned().any()


def test_an_erodibility_map_in_the_wrong_range_is_refused(tmp_path):
    path = write_cf(tmp_path / "s.nc", {"S": 40.0}, units="1")
    with pytest.raises(InputError, match="s.nc: variable S holds values outside 0 to 1"):
        Run({"name": "d", "online": "dust", "erodibility": {"files": path, "variable": "S"}})


def test_leaf_level_biogenic_totals():
    source = {"name": "b", "online": "biogenic", "scheme": "guenther-1993"}
    warm = {"land_use": "deciduous_broadleaf", "surface_temperature": 303, "shortwave": 500}
    run = Run(source, **warm).advance(1, 3600.0)
    assert run.moles("ISOPRENE").sum() == pytest.approx(4400e-6 / 60 * 0.9996 * 0.9649 * AREA, rel=1e-3)
    assert run.moles("TRP1").sum() == pytest.approx(385e-6 / 120 * AREA, rel=1e-9)
    assert run.moles("NO").sum() == pytest.approx(
        0.07e-9 / 14.007 * math.exp(0.071 * (0.84 * 29.85 + 3.6)) * AREA * 3600
    )
    assert not Run(source, {"start": "2008-01-15T12:00Z"}, **warm).advance().moles("ISOPRENE").any()


def test_canopy_biogenic_totals_and_memory():
    source, noon = {"name": "b", "online": "biogenic"}, {"start": "2008-05-01T11:00Z"}
    hot = {"land_use": "evergreen_needleleaf", "surface_temperature": 308, "shortwave": 700, "leaf_area": 2}
    run = Run(source, noon, **hot)
    run.rates()
    run.advance()
    sine = cos_zenith(run.setup.case.start + 450, *GRID.lonlat)
    passed = 1400 / (sine * (3000 + 99 * math.cos(2 * math.pi * 112 / 365)))
    x = (1 / 313 - 1 / 308) / 0.00831
    heat = 1.75 * 200 * math.exp(80 * x) / (200 - 80 * (1 - math.exp(200 * x)))
    per_factor = 0.98 / math.sqrt(1.8) * GRID.area * 1e-6 / 4
    isoprene = 1800 / 68.12 * sine * (2.46 * passed - 0.9 * passed**2) * heat * per_factor
    np.testing.assert_allclose(run.moles("ISOPRENE")[..., 0], isoprene, rtol=1e-9)
    np.testing.assert_allclose(
        run.moles("TRP1")[..., 0], 1450 / 136.23 * math.exp(0.45) * per_factor, rtol=1e-9
    )
    run.restart()
    assert np.array_equal(run.advance(2).state.gas, Run(source, noon, **hot).advance(3).state.gas)
    assert not Run(source, **hot).advance().moles("ISOPRENE").any()  # midnight


def test_gases_that_the_mechanism_lacks_are_named():
    run = Run({"name": "b", "online": "biogenic"}, gases=(Gas("SO2", 0.064),)).advance()
    assert "the mechanism has no ISOPRENE, TRP1" in run.notes.warnings[0] and not run.state.gas.any()
