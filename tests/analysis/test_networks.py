"""Synthetic networks that measure exactly what a synthetic run holds, and the real EBAS month."""

import re
import shlex

import netCDF4
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from typer.testing import CliRunner

import rtm
from rtm.analysis.evaluation import EvaluationOptions, Observed, evaluate
from rtm.analysis.evaluation.daily import daily_maxima, daily_means
from rtm.cli.main import app
from rtm.core.errors import InputError
from rtm.core.notes import Notes
from rtm.inputs.observations import ReadOptions
from tests.inputs.observations.samples import HOURS, NETWORKS, START, clock, ebas, hourly, icartt, ozone, text


@pytest.fixture(scope="module")
def box(tmp_path_factory):
    """At 300 K and 800 hPa, far from any standard conditions."""
    folder, hours = tmp_path_factory.mktemp("box"), np.arange(73)
    series = {"temperature": (300.0, "K"), "pressure": (8e4, "Pa"), "O3": (ozone(hours), "ppb"),
              "NO2": (2.0, "ppb"), "N10": (1000.0, "cm-3")}  # fmt: skip
    data = {name: ("time", value + 0 * hours, {"units": unit}) for name, (value, unit) in series.items()}
    times = pd.date_range(START, periods=73, freq="h")
    xr.Dataset(data, {"time": times}, {"lon": -118.2, "lat": 34.1}).to_netcdf(folder / "box.nc")
    return folder


@pytest.fixture(scope="module")
def region(tmp_path_factory):
    """Six hours over Europe, whose ozone is then set to the cell's latitude in ppb."""
    folder = tmp_path_factory.mktemp("region") / "run"
    case = {
        "start": "2018-04-10T00:00Z", "duration": "6 h", "domain": "europe-216km", "processes": {"default": False},
        "meteorology": {"synthetic": True}, "initial": "continental-background", "boundary": "continental-background",
        "aerosol": {"bins": "uam-aero-8"},
        "output": {"every": "1 h", "layers": "surface", "variables": ["O3", "NO2", "temperature", "pressure"],
                   "sites": [{"name": "summit", "lon": 5.0, "lat": 52.0, "height": "2500 m"}]},
    }  # fmt: skip
    rtm.run(case, output=folder).close()
    with netCDF4.Dataset(folder / "fields_2018-04-10.nc", "a") as file:
        file["O3"][:] = np.broadcast_to(file["lat"][:], file["O3"].shape)
    return folder


def score(run, path, content=None, quantity=None, zone=None, **options):
    if content is not None:
        path.write_text(content, encoding="utf-8")
    notes, reading = Notes(), ReadOptions(zone, quantity=quantity, drop_flagged=True)
    table = evaluate(run, [Observed(path, None, reading)], EvaluationOptions(**options), notes).tables()[
        "scores"
    ]
    return table[table.site != "overall"], " ".join(notes.warnings)


def advice(error, option):
    """The value that a message gives for an option."""
    return shlex.split(re.search(rf"{option} ('[^']*'|\S+?)(?=\.?(\s|$))", str(error))[1])[0]


@pytest.mark.parametrize("name", NETWORKS)
def test_every_layout_agrees_with_the_air_that_it_measured(box, tmp_path, name):
    table, warnings = score(box, tmp_path / "a.csv", NETWORKS[name])
    found = table[table.quantity == "O3"]
    two = name.startswith(("AQS", "AirNow", "UK-AIR sel", "a column", "stations", "units"))
    assert found.n.tolist() == [72] * (1 + two) and (found.NME < 0.002).all()
    assert "assumed" not in warnings and "averaged" not in warnings
    assert (table[table.quantity == "NO2"].NME < 0.002).all()


@pytest.mark.parametrize("column", ["station", "source", "format"])
def test_a_column_of_numbers_may_have_any_name(box, tmp_path, column):
    rows = (f"{clock(h)},7,{hourly(h):.4f}" for h in HOURS)
    assert score(box, tmp_path / "a.csv", text(f"start (UTC),{column},O3 (ppb)", rows))[0].NME.item() < 0.002


def test_a_station_is_one_however_its_name_is_typed_and_needs_none(box, tmp_path):
    rows = [
        f"{clock(h)},{name},{lon},50,O3,40,ppb"
        for h, town in enumerate(["K\u00f6ln", "KO\u0308LN", "k\u00f6ln."])
        for name, lon in ((town, 7), ("", 8), ("", 9))
    ]
    table, _ = score(box, tmp_path / "a.csv", text("start (UTC),site,lon,lat,pollutant,value,unit", rows))
    assert table.set_index("site").n.to_dict() == {"K\u00f6ln": 3, "8,50": 3, "9,50": 3}


def test_only_the_runs_days_of_an_aqs_year_are_parsed(box, tmp_path):
    lines = NETWORKS["AQS hourly"].splitlines()
    unreadable = lines[1].replace("2020-05", "2020-09").replace("0.005", "0,0,5")
    table, _ = score(box, tmp_path / "a.csv", text(lines, unreadable), daily=False)
    assert table.n.tolist() == [72, 72]
    with pytest.raises(InputError, match="line 147 has"):
        score(box, tmp_path / "a.csv", text(lines, unreadable, unreadable.replace("2020-09", "2020-05")))


def test_a_unit_in_capitals(box, tmp_path):
    rows = (f"XYZ {clock(h, '%Y %m %d %H')} {hourly(h):.4f}" for h in HOURS)
    table, _ = score(
        box, tmp_path / "a.dat", text("STN YEAR MON DAY HR O3(PPB)", rows), zone="UTC", stamp="start"
    )
    assert table.n.tolist() == [72] and table.NME.item() < 0.002


@pytest.mark.parametrize(("tag", "modelled"), [("AMB", 1000), ("STP", 1000 * 300 / 273.15 * 1013.25 / 800)])
def test_an_icartt_column_states_its_own_volume(box, tmp_path, tag, modelled):
    columns = [f"N10, #/cm3, AerMP_NumConc_InSitu_RHd_None_Bulk_{tag}", "SO4, ug sm-3, sulfate at STP"]
    table, _ = score(box, tmp_path / "a.ict", icartt(columns, lambda h: "1, 1"))
    assert table.mean_modelled.item() == pytest.approx(modelled)


def test_another_inlet_is_reported_and_can_be_chosen(box, tmp_path):
    _, warnings = score(box, tmp_path / "a.nas", NETWORKS["EBAS, a tower"])
    assert "ozone at 120 m is not (see --compare)" in warnings
    table, _ = score(box, tmp_path / "a.nas", compare={"ozone": "O3"})
    assert table.mean_observed.item() == 80


@pytest.mark.parametrize(
    "column", ["ozone, mg/l", "ozone, ug/m3, Matrix=precip", "ozone, ug/m3, Matrix=pm10_pm25"]
)
def test_what_was_not_measured_in_the_air_is_not_scored(box, tmp_path, column):
    with pytest.raises(InputError, match="no valid values of anything"):
        score(box, tmp_path / "a.nas", ebas([column], hourly))


def test_naming_the_column_of_values_keeps_the_pollutants_apart(box, tmp_path):
    table, _ = score(box, tmp_path / "a.csv", NETWORKS["OpenAQ"], compare={"value": "O3[ppm]"}, daily=False)
    assert sorted(table.quantity) == ["NO2", "O3"] and (table.NME < 0.002).all()


def test_a_sparse_series_keeps_the_networks_interval(box, tmp_path):
    lines = NETWORKS["OpenAQ"].splitlines()
    sparse = [line for line in lines if ",o3," not in line] + [lines[21], lines[35]]
    table, _ = score(box, tmp_path / "a.csv", text(sparse), daily=False)
    assert sorted(table.n) == [2, 72] and (table.NME < 0.002).all()


def test_rows_that_differ_in_a_label_are_refused_and_the_advice_parts_them(box, tmp_path):
    rows = [f"{clock(h)},{name},{hourly(h) * k:.4f}" for h in HOURS for name, k in (("Up", 1), ("Down", 2))]
    with pytest.raises(InputError, match="head the column `station`"):
        score(box, tmp_path / "a.csv", text("start (UTC),town,O3 (ppb)", rows))
    table, _ = score(box, tmp_path / "a.csv", text("start (UTC),station,O3 (ppb)", rows), daily=False)
    assert table.set_index("site").NMB.to_dict() == pytest.approx({"Up": 0, "Down": -50}, abs=0.002)


def test_a_column_for_each_station_as_the_message_advises(box, tmp_path):
    content = text("start (UTC),Up,Down", (f"{clock(h)},{hourly(h):.4f},{2 * hourly(h):.4f}" for h in HOURS))
    with pytest.raises(InputError) as caught:
        score(box, tmp_path / "a.csv", content)
    table, _ = score(box, tmp_path / "a.csv", quantity=advice(caught.value, "--quantity"), daily=False)
    assert table.set_index("site").NMB.to_dict() == pytest.approx({"Up": 0, "Down": -50}, abs=0.002)


def test_a_flag_with_no_meaning_is_reported_and_the_advice_applies_it(box, tmp_path):
    rows = [f"{clock(h)},{hourly(h) * (h % 3 > 0):.4f},{int(h % 3 > 0)}" for h in HOURS]
    assert "headed `valid`" in score(box, tmp_path / "a.csv", text("start (UTC),O3 (ppb),flag", rows))[1]
    table, _ = score(box, tmp_path / "a.csv", text("start (UTC),O3 (ppb),valid", rows))
    assert table.n.item() == 48 and table.NME.item() < 0.002


def test_uk_airs_provisional_days_are_kept(box, tmp_path):
    head = "Data supplied by UK-AIR\nRows begining ## are Provisional\nDate," + ",".join(
        f"{h + 1:02}:00" for h in range(24)
    )
    days = (
        "##" * (day > 0) + clock(day, "%d-%m-%Y,") + ",".join(f"{hourly(day + h):.4f}" for h in range(24))
        for day in HOURS[::24]
    )
    table, _ = score(box, tmp_path / "a.csv", text(head, days), compare={"value": "O3[ppb]"}, daily=False)
    assert table.n.item() == 72 and table.NME.item() < 0.002


def us_mda8(day):
    """The 17 means that start from 07:00 to 23:00 Pacific standard time."""
    return max(np.mean(hourly(24 * day + 8 + first + np.arange(8))) for first in range(7, 24))


DAILY = {
    "AQS": text(
        "State Code,County Code,Site Num,Latitude,Longitude,Parameter Name,Sample Duration,Pollutant Standard,"
        "Date Local,Units of Measure,Event Type,Observation Percent,Arithmetic Mean,1st Max Value",
        (
            f"06,037,1103,34.1,-118.2,Ozone,8-HR RUN AVG BEGIN HOUR,Ozone 8-hour 2015,{clock(24 * day, '%Y-%m-%d')},"
            f"Parts per million,{event},{percent},0.001,{value}"
            for day in (0, 1)
            for event, percent, value in (("Included", 100, us_mda8(day) / 1e3), ("Excluded", 100, 0), ("None", 6, 0))
        ),
    ),
    "AQS by query": text(
        "Date,Site ID,Daily Max 8-hour Ozone Concentration,Units,Percent Complete,AQS Parameter Code,"
        "Site Latitude,Site Longitude",
        (f"{clock(24 * day, '%m/%d/%Y')},060371103,{us_mda8(day) / 1e3},ppm,100,44201,34.1,-118.2" for day in (0, 1)),
        "05/14/2020,060371103,0.001,ppm,29,44201,34.1,-118.2",
    ),
    "AirNow": text(
        f"{clock(24 * day, '%m/%d/%y')}|060371103|Town|{reading}|8|Agency|29|0|34.1|-118.2|840060371103"
        for day in (0, 1)
        for reading in (f"OZONE-8HR|PPB|{us_mda8(day)}", "OZONE-1HR|PPB|99")
    ),
}  # fmt: skip


@pytest.mark.parametrize("name", DAILY)
def test_published_daily_maxima(box, tmp_path, name):
    table, _ = score(box, tmp_path / "a.csv", DAILY[name])
    assert (table.quantity.item(), table.n.item()) == ("O3_MDA8", 2) and table.NME.item() < 0.002


def test_a_bare_date_is_the_local_calendar_day(box, tmp_path):
    rows = (
        f"{clock(24 * day, '%Y-%m-%d')},{np.mean(hourly(24 * day + 8 + np.arange(24)))}" for day in (0, 1)
    )
    table, _ = score(box, tmp_path / "a.csv", text("date,O3 (ppb)", rows))
    assert table.n.item() == 2 and table.NME.item() < 0.002


@pytest.mark.parametrize("seed", range(3))
def test_daily_figures_against_pandas(seed):
    random = np.random.default_rng(seed)
    values = pd.Series(random.uniform(10, 90, 480), pd.date_range("1970-01-01", periods=480, freq="h"))
    values[random.random(480) < 0.2] = np.nan
    periods = (np.arange(480)[:, None] + [0, 1] + 5) * 3600.0  # the clock is at UTC-5
    days = values.resample("D")
    found = daily_means(periods, values.values, values.values, -5)[1]
    np.testing.assert_allclose(found, days.mean()[days.count() >= 18])
    ending = values.rolling(8, min_periods=6).mean()
    starting = values[::-1].rolling(8, min_periods=6).mean()[::-1]
    for rule, means, least in (("eu", ending, 18), ("us", starting[starting.index.hour >= 7], 13)):
        days = means.resample("D")
        found = daily_maxima(periods, values.values, values.values, -5, rule)[1]
        np.testing.assert_allclose(found, days.max()[days.count() >= least])
        assert 0 < len(found) < 20


def test_stations_get_their_cells_from_a_list_as_the_message_advises(region, tmp_path):
    places = {"007": (-4, 40), "Hill": (25, 62), "Far": (-100, 40)}
    rows = [f"2018-04-10 0{h}:00,{name},{lat}" for h in range(6) for name, (_, lat) in places.items()]
    with pytest.raises(InputError, match="columns station, lon and lat as --stations"):
        score(region, tmp_path / "a.csv", text("start (UTC),station,O3 (ppb)", rows))
    (tmp_path / "list.csv").write_text(
        text("station,lon,lat", (f"{k},{x},{y}" for k, (x, y) in places.items()))
    )
    table, _ = score(region, tmp_path / "a.csv", stations=tmp_path / "list.csv")
    assert table.site.tolist() == ["007", "Hill"] and (table.n == 6).all()
    assert (abs(table.mean_modelled - table.mean_observed) < 1.4).all()  # half a cell's diagonal


def test_stations_that_never_measure_at_once_are_no_track(region, tmp_path):
    rows = [f"2018-04-10 0{h}:00,{'AB'[h // 3]},10,{45 + h // 3 * 10},40" for h in range(6)]
    assert score(region, tmp_path / "a.csv", text("start (UTC),site,lon,lat,O3 (ppb)", rows))[
        0
    ].n.tolist() == [3, 3]


@pytest.mark.parametrize(("lon", "warned"), [(6.0, True), (5.0, False)])
def test_a_summit_is_reported_unless_it_is_a_site_with_its_height(region, tmp_path, lon, warned):
    rows = [f"2018-04-10 0{h}:00,{at},40" for h in range(6) for at in (f"Top,{lon},52,2500", "Shore,8,54,5")]
    _, warnings = score(
        region, tmp_path / "a.csv", text("start (UTC),site,lon,lat,altitude (m),O3 (ppb)", rows)
    )
    assert ("1 stations lie over 500 m above" in warnings) == warned


def test_one_command_scores_the_ebas_month_and_maps_the_bias(region, shared):
    files = sorted((shared / "data/observations/ebas-ghost-2018-04").glob("*.nc"))
    CliRunner().invoke(app, ["evaluate", str(region), *map(str, files)], catch_exceptions=False)
    table = pd.read_csv(region / "evaluation/scores.csv").query("quantity == 'O3'").set_index("site")
    with netCDF4.Dataset(files[1]) as file:
        values = np.ma.filled(file["sconco3_prefiltered_defaultqa"][:, 216:222], np.nan)
        lon, lat, codes = (np.array(file[name][:]) for name in ("longitude", "latitude", "station_reference"))
    codes = netCDF4.chartostring(codes) if codes.ndim == 2 else codes
    # Cyprus and Svalbard lie near the domain's edges; all that lies between is inside.
    inside = (lon > -12) & (lon < 30) & (lat > 34) & (lat < 72) & np.isfinite(values).any(axis=1)
    assert inside.sum() > 120
    np.testing.assert_allclose(
        table.mean_observed[codes[inside]], np.nanmean(values[inside], axis=1), rtol=1e-5
    )
    np.testing.assert_allclose(table.mean_modelled[codes[inside]], lat[inside], atol=1.5)
    assert (region / "evaluation/bias_map.png").is_file() and "bias map" in (
        region / "report.html"
    ).read_text()
