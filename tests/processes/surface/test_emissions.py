"""Synthetic inventories, scaling, tags, the budget, and identical bits."""

import numpy as np
import pytest

from rtm.compute.threads import set_thread_count
from rtm.config.case import Case
from rtm.config.loading import load_case
from rtm.core import projections
from rtm.core.errors import InputError
from rtm.core.grid import Grid
from rtm.inputs.coastlines import is_land
from tests.inputs.emissions.sources import EUROPE, GRID, Run, write_cf

SYNTHETIC = {"name": "people", "synthetic": True, "fires": True}
EVERYTHING = [SYNTHETIC, {"name": "sea", "online": "sea-salt"}, {"name": "plants", "online": "biogenic"}]
DEEP = {"thickness": [50, 200, 800, 5000]}


def test_the_totals_of_fountoukis_table_1():
    run = Run({"name": "a", "synthetic": "fountoukis-2012"}, grid=EUROPE, layers=1, thickness=2e4).advance(
        1, 31 * 86400.0
    )
    totals = run.process.totals()
    expected = {
        "CO": 3682 + 439 + 768,
        "NOx": 1461 + 22,
        "NO": 24,
        "SO2": 1678,
        "NH3": 512,
        "isoprene": 892,
        "monoterpenes": 474,
    }
    assert {name: totals["a", name] / 1e6 for name in expected} == pytest.approx(expected, rel=1e-9)
    assert (run.moles("NO") + run.moles("NO2")).sum() * 0.030006 == pytest.approx(1507e6)
    assert run.binned().sum() / (EUROPE.area.sum() * 744) == pytest.approx(
        (7.6 + 9.7 + 6.6 + 2.6) * 1e9, rel=1e-9
    )


def test_the_generic_inventory_is_believable_on_any_grid():
    def run_on(size, **more):
        grid = Grid(projections.LATITUDE_LONGITUDE, -12.0, 36.0, size, size, int(48 / size), int(24 / size))
        return Run({"name": "a", "synthetic": True} | more, {"start": "2008-05-01T06:00Z"}, grid, **DEEP)

    fine = run_on(0.5)
    assert fine.process.synthetic and not fine.process.files
    assert run_on(2).rates() == pytest.approx(fine.rates(), rel=0.1)
    for name, kilotonnes in {
        "SO2": 1675,
        "NOx": 2240,
        "CO": 3682,
        "NH3": 501,
        "VOC": 1291,
    }.items():  # Fountoukis, Table 1
        assert 1 / 3 < fine.rates()["a", name] * 31 * 86400 / 1e6 / kilotonnes < 3
    ammonia, (lon, lat) = fine.advance().moles("NH3").sum(axis=2), fine.setup.grid.lonlat
    assert ammonia[is_land(lon, lat)].sum() > 0.9 * ammonia.sum()
    peak = fine.moles("CO").sum(axis=2).argmax()
    assert (
        min(
            np.hypot(lon.flat[peak] - x, lat.flat[peak] - y) for x, y in ((2.3, 48.9), (-0.1, 51.5), (29, 41))
        )
        < 0.6
    )
    steady = {"sectors": {"default": {}}}
    assert run_on(2, totals={"SO2": "3 kg/s"}, time_profiles=steady).rates()["a", "SO2"] == pytest.approx(3)


@pytest.mark.parametrize("centre", [(-140, -40), (0, 90), (148.6, -23.3)])
def test_synthetic_emissions_far_from_any_city(centre):
    grid = Grid.centred(projections.rotated_stereographic(*centre), *centre, 10e3, 10e3, 5, 5)
    run = Run(SYNTHETIC, {"tags": "sector"}, grid, **DEEP).advance()
    assert np.isfinite(run.state.aerosol).all() and (run.state.gas >= 0).all()


@pytest.mark.parametrize("by", ["source", "sector"])
def test_tags_sum_to_the_number_and_change_nothing(by):
    run, plain = (
        Run(EVERYTHING, {"tags": tags}, land_use="ocean", **DEEP).advance(2) for tags in (by, "off")
    )
    tracers, aerosol = run.setup.tracers, run.state.aerosol
    assert np.array_equal(aerosol[..., : tracers.first_tag, :], plain.state.aerosol)
    np.testing.assert_allclose(
        aerosol[..., tracers.first_tag :, :].sum(axis=3), aerosol[..., 0, :], rtol=1e-13
    )
    tag, alone = ("road", SYNTHETIC | {"only_sectors": "road"}) if by == "sector" else ("people", SYNTHETIC)
    expected = Run(alone, **DEEP).advance(2).state.aerosol[..., 0, :]
    np.testing.assert_allclose(aerosol[..., tracers.tag_row(tag), :], expected, rtol=1e-12)


def test_the_ledger_matches_the_state():
    run = Run(EVERYTHING, land_use="ocean").advance(2)  # shallow, so that some plumes leave
    entry, air = run.setup.ledger.entry("emissions"), run.state.air_mass
    np.testing.assert_allclose(entry.gas, np.einsum("yxzg,yxz->yg", run.state.gas, air), rtol=1e-12)
    np.testing.assert_allclose(entry.aerosol, np.einsum("yxzrb,yxz->yrb", run.state.aerosol, air), rtol=1e-12)


@pytest.mark.parametrize("land_use", ["ocean", "mixed_forest"])
def test_identical_bits_for_tiles_threads_and_restarts(tmp_path, land_use):
    noise = np.random.default_rng(5).random((2, 10, 15)) * 1e-10 * (np.arange(15) < 7)  # none in the east
    path = write_cf(
        tmp_path / "in.nc",
        {"BC": noise, "SO2": noise[::-1]},
        time=("days since 2008-05-15", "noleap", [0, 31]),
    )
    grid = Grid.centred(projections.lambert(45, 55, 12, 50), 12, 50, 30e3, 30e3, 9, 17)
    sources = [*EVERYTHING, {"name": "file", "files": path}]
    rule = {"factor": 0.3, "region": {"lon": [11.5, 14], "lat": [49, 51]}}
    settings = {"start": "2008-05-31T23:20Z", "tags": "source", "emission_scaling": {"NO": rule}}

    def run(**more):
        return Run(sources, settings, grid, land_use=land_use, **DEEP, **more).advance(2, 1000.0)

    whole = run().advance(2, 1000.0)
    totals = dict.fromkeys(whole.process.totals(), 0.0)
    try:
        set_thread_count(2)
        for rank in ((0, 1), *((index, 4) for index in range(4))):
            part = run(rank=rank)
            part.restart()
            part.advance(2, 1000.0)
            assert np.array_equal(part.state.gas, whole.state.gas[part.setup.tile.window])
            assert np.array_equal(part.state.aerosol, whole.state.aerosol[part.setup.tile.window])
            assert list(part.process.totals()) == list(totals)
            totals = {key: totals[key] + value / 2 for key, value in part.process.totals().items()}
    finally:
        set_thread_count(1)
    assert totals == pytest.approx(whole.process.totals(), rel=1e-12)


@pytest.fixture(scope="module")
def base():
    return Run(EVERYTHING, **DEEP).advance()


def scaled(scaling):
    return Run(EVERYTHING, scaling, **DEEP).advance()


def test_scaling_a_pollutant_takes_all_that_is_made_from_it(base):
    run = scaled({"emission_scaling.SO2": 0.5, "emission_scaling.NOx": 0})
    np.testing.assert_allclose(run.moles("SO2"), base.moles("SO2") / 2)
    np.testing.assert_allclose(run.binned("sulfate"), base.binned("sulfate") / 2)
    assert not run.moles("NO").any() and np.array_equal(run.moles("CO"), base.moles("CO"))  # soil NO as well
    assert run.process.totals()["people", "SO2"] == pytest.approx(base.process.totals()["people", "SO2"] / 2)


def test_scaling_a_model_species_takes_that_alone(base):
    run = scaled({"emission_scaling": {"NO2": 3, "sulfate": 0}})
    np.testing.assert_allclose(run.moles("NO2"), 3 * base.moles("NO2"))
    np.testing.assert_allclose(run.moles("NO"), base.moles("NO"))
    assert not run.binned("sulfate").any() and run.binned().sum() < base.binned().sum()
    assert np.array_equal(scaled({"emission_scaling.NO2": 1}).state.gas, base.state.gas)


@pytest.mark.parametrize(
    "region", [{"lon": [10, 12], "lat": [40, 50]}, {"polygon": [[5, 45], [12, 45], [12, 50], [5, 50]]}]
)
def test_scaling_by_source_sector_region_and_time(base, region):
    rule = {
        "factor": 0,
        "species": "CO",
        "source": "people",
        "sector": "road",
        "region": region,
        "start": "2008-05-01T00:05Z",
    }
    road = Run(SYNTHETIC | {"only_sectors": "road"}, **DEEP).advance().moles("CO")
    expected = base.moles("CO")
    expected[:4, :4] -= road[:4, :4] * 2 / 3
    for scaling in ([rule], {"closed roads": rule}):
        np.testing.assert_allclose(scaled({"emission_scaling": scaling}).moles("CO"), expected, rtol=1e-12)


@pytest.mark.parametrize(
    "scaling, message",
    [
        ({"S02": 0.5}, "Did you mean 'SO2'"),
        ({"SO2": -1}, "emission_scaling.SO2"),
        ({"NH3": {"factor": 2, "sector": "power"}}, "together"),
        ({"CO": {"factor": 2, "region": {"lon": [48, 52], "lat": [10, 14]}}}, "holds no cell"),
    ],
)
def test_scaling_that_selects_nothing(scaling, message):
    with pytest.raises(InputError, match=message):
        Run(SYNTHETIC, {"emission_scaling": scaling}, GRID)


def test_the_resolved_settings_rerun_as_they_are():
    sources = [
        *EVERYTHING,
        {"name": "d", "online": "dust"},
        {"name": "f", "files": "x.nc", "heights": "gnfr"},
    ]
    scaling = {"SO2": 0.5, "all": {"factor": 2, "start": "2008-05-02"}}
    case = load_case(
        {"start": "2008-05-01", "duration": "1 h", "emissions": sources, "emission_scaling": scaling}
    )
    assert Case.model_validate(case.model_dump(mode="json")) == case
