"""What a table says about itself, in its headings and titles, is heard; and no row is lost in silence."""

import numpy as np
import pytest

import rtm
from rtm.config.output import Site
from rtm.config.yaml_files import parse_yaml
from rtm.core.errors import InputError
from rtm.inputs.tables import TimeOptions
from tests.inputs.tables.test_tables import table_of

NOON = np.datetime64("2008-05-01T12:00")


@pytest.mark.parametrize("names", [["Unit 1", "#2 Boiler", "Unit 3"], ["#1 Kiln", "#2", "#3"], ["#1", "B"]])
def test_a_name_may_start_with_a_number_sign(tmp_path, names):
    rows = "".join(f"{name},2.5,48,10\n" for name in names)
    table = table_of(tmp_path, f"#1 of 2 lists\nname,lon,lat,SO2\n{rows}# the end\n")
    assert table.text("name") == names and not table.notes.warnings


@pytest.mark.parametrize(("first", "hidden"), [("Unit 1", "# Unit 2"), ("Unit 1", "#B"), ("1.5", "#2")])
def test_a_row_that_is_commented_out_is_reported_and_the_advice_keeps_it(tmp_path, first, hidden):
    table = table_of(tmp_path, f"name,x\n{first},1\n{hidden},2\n")
    assert len(table) == 1 and "line 3" in table.notes.warnings[0] and "quotes" in table.notes.warnings[0]
    assert table_of(tmp_path, f'name,x\n{first},1\n"{hidden}",2\n').text("name") == [first, hidden]


@pytest.mark.parametrize(
    ("top", "clock"),
    [
        ("time (CEST)", "14:00"),
        ("time_cet", "13:00"),
        ("Time EDT", "08:00"),
        ("time (+05:30)", "17:30"),
        ("time (Europe/Helsinki)", "15:00"),
        ("local time (UTC-3)", "09:00"),
        ("All times are JST\ntime", "21:00"),
        ("All Data GMT hour ending\ntime", "12:00"),
        ("Time zone: UTC+2\nlocal time", "14:00"),
        ("time", "14:00 CEST"),
        ("Export time 2020-01-01 10:00 EST\nOzone, WEST site\ntime", "12:00"),
    ],
)
def test_zones(tmp_path, top, clock):
    assert table_of(tmp_path, f"{top},x\n2008-05-01 {clock},1\n").times()[0] == NOON


@pytest.mark.parametrize(
    "top", ["time (CST)", "local time", "time (LST)", "time (CET/CEST)", "In local time\ntime"]
)
def test_a_clock_that_is_not_utc_is_never_read_as_utc(tmp_path, top):
    table = table_of(tmp_path, f"{top},x\n2008-05-01 14:00,1\n")
    with pytest.raises(InputError, match=r"the times are in .* `time \(UTC\+2\)`"):
        table.times()
    assert table.times(options=TimeOptions("UTC+2"))[0] == NOON


@pytest.mark.parametrize(
    ("text", "first", "minutes"),
    [
        ("Hour ending\ntime,x\n2008-05-01 13:00,1\n2008-05-01 14:00,1", "12:00", 60),
        ("Times mark the end of each interval\ntime,x\n2008-05-01 12:30,1\n2008-05-01 13:00,1", "12:00", 30),
        ("DatetimeBegin,x\n2008-05-01 12:00,1\n2008-05-01 12:10,1", "12:00", 10),
        ("date,hour ending,x\n2008-05-01,13,1\n2008-05-01,14,1", "12:00", 60),
        ("date,hour,x\n" + "".join(f"20080501,{hour},1\n" for hour in range(1, 25)), "00:00", 60),
        ("date,x\n2008-05-01,1\n2008-05-04,1", "00:00", 1440),
        ("date,x\n20080501,1\n20080504,1", "00:00", 1440),
        ("year,month,day,x\n2008,5,1,1", "00:00", 1440),
    ],
)
def test_what_a_time_marks(tmp_path, text, first, minutes):
    start, end = table_of(tmp_path, text).time_axis().bounds()[0]
    assert (start, end - start) == (np.datetime64(f"2008-05-01T{first}"), np.timedelta64(minutes, "m"))


@pytest.mark.parametrize("title", ["", "Start time: 12:00\nEnd time: 14:00\n", "Weekend ozone\n"])
def test_times_are_instants_unless_the_table_says_otherwise(tmp_path, title):
    table = table_of(tmp_path, f"{title}time,x\n2008-05-01 12:00,1\n2008-05-01 13:00,1")
    assert table.time_axis().bounds() is None


def test_a_box_puts_hourly_means_at_half_past(tmp_path):
    (tmp_path / "t.csv").write_text("hour ending (CEST),T (K)\n2008-05-01 15:00,280\n2008-05-01 16:00,290\n")
    air = {"temperature": {"file": str(tmp_path / "t.csv"), "column": "T"}}
    case = {"start": "2008-05-01T12:00Z", "duration": "2 h", "air": air, "processes": {"default": False}}
    found = rtm.box(case, {"output.every": "30 min"}).temperature.sel(
        time=NOON + np.array([0, 30, 60, 120], "timedelta64[m]")
    )
    np.testing.assert_allclose(found, [280, 280, 285, 290])


@pytest.mark.parametrize(
    "text",
    [
        "lon (deg W),lat (deg S)\n2.5,48.25",
        "Longitude [°W],Latitude [°S]\n2.5,48.25",
        "lon,lat\ndegrees_west,degrees_south\n2.5,48.25",
        "lon_W,lat south\n2.5,48.25",
        "lon,lat,x\n2.5W,48.25 S,1",
        "lon,lat,x\n2°30'W,S 48°15',1",
        "lon (degW),lat (degreesS)\n2.5,48.25",
        "lon (degrees),lat (degrees)\n-2.5,-48.25",
        "LON (DEGS),LAT (DEGREES)\n-2.5,-48.25",
        "lon (deg E),lat (deg N)\n-2.5,-48.25",
        "lon (negative west),lat (+N/-S)\n-2.5,-48.25",
    ],
)
def test_hemispheres(tmp_path, text):
    table = table_of(tmp_path, text)
    assert table.matrix([table.find("lon", "longitude"), table.find("lat", "latitude")]).tolist() == [
        [-2.5, -48.25]
    ]


def test_a_sign_and_a_hemisphere_together_are_refused(tmp_path):
    with pytest.raises(InputError, match="negative under a heading that says W"):
        table_of(tmp_path, "lon (W),lat\n-2.5,48").numbers("lon")


@pytest.mark.parametrize("code", ["060371103", "007", "1.10", "12E3", "42"])
def test_site_codes_stay_as_written(tmp_path, code):
    site = Site.model_validate(parse_yaml(f"{{name: {code}, lon: 05, lat: 1.10}}", "case", tmp_path))
    assert (site.name, site.lon, site.lat) == (code, 5, 1.1)
