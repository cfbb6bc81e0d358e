"""The readers against check figures computed apart from them (SOURCES-observations.md of the data)."""

import json

import numpy as np
import pytest

import rtm
from rtm.inputs.observations import describe, read_observations, read_track

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


@pytest.fixture
def folder(shared):
    return shared / "data" / "observations"


def total(sizes):
    widths = np.log10(sizes.diameter_bounds[:, 1] / sizes.diameter_bounds[:, 0])
    return (sizes.dndlogd * widths).sum("diameter", min_count=1)


@pytest.mark.parametrize(
    ("name", "scans", "channels", "mean", "first"),
    [
        ("hyytiala-2018-04-11/dm180411.sum", 144, 38, 5969.7, "2018-04-11T00:00"),
        ("smear-csv/hyytiala_events.csv", 833, 52, 2326.2, "2000-05-08T00:09"),
        ("smear-csv/hyytiala_gr.csv", 576, 52, 5563.2, "1996-03-24"),
        ("smear-csv/varrio_gr.csv", 432, 52, 3267.6, "2005-04-29"),
        ("tsi-aim/boston_wintertime.txt", 4240, 107, 2472.8, "2016-11-22T15:20:48"),
        ("tsi-aim/test_data_number.txt", 378, 107, 307574, "2017-09-21"),
        ("tsi-aim/test_data_volume.txt", 378, 107, 307588, "2017-09-21"),
        ("tsi-aim/test_data_column.txt", 97, 107, 399718, "2017-06-12T10:44:45"),
        ("tsi-aim/aim10_2.txt", 20, 95, 33.5, "2017-07-27"),
        ("tsi-aim/20250219.TXT", 17, 110, 14782.0, "2025-02-19"),
        ("tsi-aim/SMPS_3082001426002_20260205_174800.csv", 62, 112, 33599.7, "2026-02-05T17:48:02"),
        ("storm-peak-2022-03/SMPS_SPL_TSI_20220323_MT.txt", 288, 102, 5521.5, "2022-03-23"),
        ("storm-peak-2022-03/US9050R.*.nas", 73, 99, 3796.1, "2022-03-22T00:00"),
        ("arm/sfc_SMPS_HISCALE_IOP1.nc", 985, 192, 3380.5, "2016-04-24T00:00"),
        ("arm/houmerged*.nc", 24, 212, 5718.9, "2022-08-01"),
        ("nais/NAISn20220515np.sum", 960, 29, 46117.3, "2022-05-15"),
        ("nais/NAISn20220515nds.sum", 960, 28, 880.4, "2022-05-15"),
    ],
)
def test_check_figures(folder, name, scans, channels, mean, first):
    sizes = rtm.read_sizes(folder / name)
    assert sizes.dndlogd.shape == (scans, channels)
    assert (sizes.diameter.diff("diameter") > 0).all()
    assert float(total(sizes).mean()) == pytest.approx(mean, rel=0.01)
    assert str(sizes.time.values[0]).startswith(first)


def test_a_second_distribution_is_chosen_by_name(folder):
    sizes = rtm.read_sizes(folder / "arm/houmerged*.nc", variable="smps_dN_dlogDp")
    assert float(total(sizes).mean()) == pytest.approx(5705.5, rel=0.01)


def test_storm_peak_agrees_in_two_formats_once_the_zone_is_given(folder):
    archive = rtm.read_sizes(folder / "storm-peak-2022-03/*.nas").dndlogd
    export = rtm.read_sizes(folder / "storm-peak-2022-03/SMPS*", time_zone="UTC-7").dndlogd
    hourly = export.sel(diameter=archive.diameter).resample(time="1h").mean().sum("diameter")
    assert len(hourly) == 24
    np.testing.assert_allclose(hourly, archive.sel(time=hourly.time).sum("diameter"), rtol=1e-4)


def test_volume_gives_back_number(folder):
    number, volume = (
        rtm.read_sizes(folder / f"tsi-aim/test_data_{kind}.txt") for kind in ("number", "volume")
    )
    np.testing.assert_allclose(volume.dndlogd, number.dndlogd, rtol=1e-4)


def test_series_and_tracks(folder):
    counters = read_observations(folder / "arm/sfc_CPC_HISCALE.nc")
    assert (counters.cpc10.count(), counters.cpc10.mean()) == (2008, pytest.approx(3528.0, abs=0.1))
    ams = read_track(folder / "aircraft/AMS_HISCALE_20160920b.nc")
    assert (ams.ORG.count(), ams.ORG.mean()) == (73, pytest.approx(1.741, abs=1e-3))
    assert (ams.altitude.min(), ams.altitude.max()) == pytest.approx((328, 3131), abs=1)
    flight = read_observations(folder / "aircraft/*.ict")
    assert (flight.O3_MoleFraction.count(), flight.O3_MoleFraction.mean()) == (
        1549,
        pytest.approx(67.44, abs=0.01),
    )
    assert flight.lon[0] == pytest.approx(283.6336556 - 360)
    assert 3000 < flight.altitude.max() < 12000


def test_describe_tells_measurements_from_other_files(folder):
    found = json.loads(json.dumps(describe(folder / "hyytiala-2018-04-11/dm180411.sum"), allow_nan=False))
    assert (found["scans"], found["channels"], found["times"]["assumed"]) == (144, 38, ["time_zone"])
    assert describe(folder / "arm/LICENSE-arm-test-data.txt") is None


@pytest.mark.parametrize(
    ("name", "stations", "count", "mean"), [("sconco3", 139, 94338, 41.96), ("sconcno2", 69, 46692, 3.048)]
)
def test_the_ebas_month(folder, name, stations, count, mean):
    """The check figures of SOURCES-regions.md apply no flags."""
    data = read_observations(folder / "ebas-ghost-2018-04" / f"{name}_201804.nc")
    inside = data[name][(data.lat >= 34) & (data.lat <= 72) & (data.lon >= -12) & (data.lon <= 40)]
    assert (len(inside), int(inside.count())) == (stations, count)
    assert float(inside.mean()) == pytest.approx(mean, rel=2e-4)
