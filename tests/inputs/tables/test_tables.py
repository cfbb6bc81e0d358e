import subprocess
import sys

import numpy as np
import pytest

from rtm.core.errors import InputError
from rtm.core.notes import Notes
from rtm.inputs.tables import TimeOptions, read_table

CLEAN = "time,production (cm-3 s-1)\n2008-05-01T00:00Z,0.5\n2008-05-13T13:30Z,1234.5\n"
TIMES = np.array(["2008-05-01T00:00", "2008-05-13T13:30"], "datetime64[us]")


def table_of(tmp_path, text, encoding="utf-8", name="table.csv"):
    (tmp_path / name).write_bytes(text.encode(encoding))
    return read_table(tmp_path / name, Notes())


@pytest.mark.parametrize(
    "text",
    [
        CLEAN,
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace(",", ";").replace(".", ","),
        CLEAN.replace(",", ";").replace("1234.5", "1.234,5").replace("0.5", "0,5"),
        CLEAN.replace(",", "\t"),
        CLEAN.replace(",", "   "),
        CLEAN.replace("1234.5", '"1,234.5"'),
        CLEAN.replace("\n", ",\n\n") + ",,\n",
        "Acid production, site 2\n\nExported,2024-01-05\nVersion,3\n" + CLEAN + "Total,1235\n",
        "sep=,\n# a remark\n#" + CLEAN,
        CLEAN.replace(" (cm-3 s-1)", "\n,cm-3 s-1"),
        "Production [cm-3 s-1],Date,Time\n0.5,1 May 2008,12:00 AM\n1234.5,13 May 2008,1:30 PM\n",
        "Year,Month,Day,Hour,Minute,production (cm-3 s-1)\n2008,5,1,0,0,0.5\n2008,5,13,13,30,1234.5\n",
        CLEAN.replace(",", " ").replace("T", " ").replace("Z", ""),
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_files_as_people_save_them(tmp_path, text, encoding):
    table = table_of(tmp_path, text, encoding)
    assert table.numbers("production").tolist() == [0.5, 1234.5]
    assert table.unit("production") == "cm-3 s-1"
    assert (table.times() == TIMES).all()


@pytest.mark.parametrize(
    ("heading", "first", "second"),
    [
        ("time", "01/05/2008 00:00", "13/05/2008 13:30"),
        ("time", "5/1/08 0:00", "5/13/08 1:30:00 pm"),
        ("time", "1.5.2008 0.00", "13.5.2008 13.30"),
        ("time", "2008/05/01", "2008/05/13 13:30:00.000"),
        ("time", "01-Mai-2008 00:00", "13-Mai-2008 13:30"),
        ("time", "May 1, 2008", "May 13, 2008 13:30"),
        ("time", "2008-04-30 24:00", "20080513T1330"),
        ("time", "2008-05-01T05:30+05:30", "2008-05-13T09:30-0400"),
        ("time (UTC+2)", "2008-05-01 02:00", "2008-05-13 15:30"),
        ("time", "200805010000", "200805131330"),
        ("time", "39569", "39581.5625"),  # a spreadsheet's serial date
        ("time", "733529", "733541.5625"),  # MATLAB's
        ("time", "1209600000", "1210685400"),  # Unix
        ("time (hours since 2008-05-01 02:00 +02:00)", "0", "301.5"),
    ],
)
def test_spellings_of_times(tmp_path, heading, first, second):
    assert (table_of(tmp_path, f"{heading};x\n{first};1\n{second};2\n").times() == TIMES).all()


def test_day_and_month_are_never_guessed(tmp_path):
    text = "time,x\n01/05/2008 00:00,1\n01/05/2008 01:00,2\n"
    table = table_of(tmp_path, text)
    with pytest.raises(InputError, match="day or the month first"):
        table.times()
    assert table.times(options=TimeOptions(date_order="mdy"))[0] == np.datetime64("2008-01-05")
    assert table.seconds(period=(1209600000, 1209603600))[0] == 1209600000
    assert table_of(tmp_path, text, name="smps_20080501.csv").times()[0] == TIMES[0]
    past_midnight = "time,x\n01/05/2008 23:00,1\n02/05/2008 00:00,2\n"
    assert table_of(tmp_path, past_midnight).times()[1] == np.datetime64("2008-05-02")


def test_summer_time_is_followed_through_its_repeated_hour(tmp_path):
    rows = "".join(
        f"2018-10-28 {clock},1\n" for clock in ("02:30", "03:00", "03:30", "03:00", "03:30", "04:00")
    )
    times = table_of(tmp_path, "time,x\n" + rows).times(options=TimeOptions("Europe/Helsinki"))
    assert (times == np.datetime64("2018-10-27T23:30") + np.arange(6) * np.timedelta64(30, "m")).all()


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("0.5", "about 1", r"line 2, column 'production': 'about 1' is not a number"),
        ("1234.5", "NaN", r"line 3, .*'NaN' is not a finite number"),
        ("1234.5", "", "line 3, .*empty cell"),
        ("1234.5", "1234,5", "line 3 has 3 cells"),
        (",1234.5", "", "line 3 has 1 cells.*cut short"),
        ("05-13", "02-30", "line 3, column 'time'"),
        ("2008-05-01T00:00Z", "midnight", "line 2, column 'time'"),
        ("13:30Z", "13:30", "line 3.*no time zone"),
        ("production", "prodution", "no column 'production'. Did you mean"),
        (CLEAN, "", "is empty"),
        (CLEAN, "time,production\n", "no rows"),
        (CLEAN, "time\tproduction\n2008-05-01\t1,234\n", "decimal mark or a thousands separator"),
        (CLEAN, "time;production;lat\n2008-05-01;1,234;50.5\n", "decimal mark or a thousands separator"),
        (CLEAN, "time\tproduction\tsite\n2008-05-01\t1,234\t2.50\n", "decimal mark or a thousands separator"),
    ],
)
def test_bad_tables_name_the_cause(tmp_path, old, new, message):
    with pytest.raises(InputError, match=message):
        table = table_of(tmp_path, CLEAN.replace(old, new))
        table.numbers("production"), table.times()


def test_names_with_spaces_and_numbers_stay_text(tmp_path):
    table = table_of(tmp_path, 'name,lon,lat\nUnit 1 2 3,10.5,50\n"Mill, north",-3.25,51\n')
    assert table.text("name") == ["Unit 1 2 3", "Mill, north"]
    assert table.numbers("lon").tolist() == [10.5, -3.25]


def test_large_tables_are_read_like_small_ones(tmp_path):
    values = np.random.default_rng(0).lognormal(3, 3, (2100, 100)).round(4)
    values[5, 7] = np.nan
    rows = [";".join(map(repr, row)).replace(".", ",").replace("nan", "") for row in values.tolist()]
    lines = [";".join(f"c{j}" for j in range(100)), *rows]
    read = table_of(tmp_path, "\n".join(lines)).matrix(range(100), missing=True)
    np.testing.assert_allclose(read, values, rtol=1e-14)
    lines[2000] = "#DIV/0!" + lines[2000][lines[2000].index(";") :]
    with pytest.raises(InputError, match="line 2001, column 'c0'"):
        table_of(tmp_path, "\n".join(lines)).matrix(range(100), missing=True)


def test_a_clean_table_needs_no_pandas(tmp_path):
    (tmp_path / "a.csv").write_text(CLEAN)
    code = (
        "import sys; from rtm.inputs.tables import read_table; t = read_table(sys.argv[1]); "
        "t.times(), t.numbers('production'); assert 'pandas' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", code, tmp_path / "a.csv"], check=True)
