import netCDF4
import numpy as np
import pytest

from rtm.core.errors import InputError
from rtm.inputs.netcdf import cf_dates, find_files, open_netcdf, posix_times

FORMATS = ["NETCDF3_CLASSIC", "NETCDF3_64BIT_OFFSET", "NETCDF3_64BIT_DATA", "NETCDF4"]


def write(path, form="NETCDF4", records=None, times=(0, 1, 2), **time_attributes):
    with netCDF4.Dataset(path, "w", format=form) as dataset:
        dataset.title = "odd"
        dataset.createDimension("time", records)
        dataset.createDimension("x", 5)
        dataset.createVariable("short", "i2", ("time", "x"))[:] = np.ones((len(times), 5))
        time = dataset.createVariable("time", "f8", ("time",))
        time.setncatts(time_attributes)
        time[:] = times
    return path


@pytest.mark.parametrize("form", FORMATS)
@pytest.mark.parametrize("records", [None, 3])
def test_a_file_cut_anywhere_is_refused(tmp_path, form, records):
    whole = write(tmp_path / "whole.nc", form, records)
    open_netcdf(whole).close()
    content = whole.read_bytes()
    for length in {0, 3, len(content) - 1, *np.random.default_rng(1).integers(len(content), size=20)}:
        (tmp_path / "cut.nc").write_bytes(content[:length])
        with pytest.raises(InputError, match="cut.nc.*(empty|truncated|not a NetCDF)"):
            open_netcdf(tmp_path / "cut.nc")


@pytest.mark.parametrize(
    ("start", "cause"), [(b"GRIB", "GRIB"), (b"PK\x03\x04", "zip"), (b"a,b", "not a Net")]
)
def test_other_kinds_of_file_are_named(tmp_path, start, cause):
    (tmp_path / "data.nc").write_bytes(start + b"x" * 600)
    with pytest.raises(InputError, match=cause):
        open_netcdf(tmp_path / "data.nc")


@pytest.mark.parametrize(
    ("units", "calendar", "value", "date"),
    [
        ("days since 2020-01-01", "365_day", 59, "2020-03-01"),
        ("days since 2020-01-01", "standard", 59, "2020-02-29"),
        ("days since 2020-01-01", "360_day", 59, "2020-02-30"),
        ("months since 2020-01-01", "standard", 13, "2021-02-01"),
        ("hours since 2020-01-01 00:00:00 +10:00", "gregorian", 0, "2019-12-31 14"),
    ],
)
def test_calendars(tmp_path, units, calendar, value, date):
    path = write(tmp_path / "a.nc", times=[value], units=units, calendar=calendar)
    assert str(cf_dates(open_netcdf(path)["time"])[0]).startswith(date)


def test_times_need_units(tmp_path):
    with pytest.raises(InputError, match="a.nc: variable time has units"):
        posix_times(open_netcdf(write(tmp_path / "a.nc"))["time"])


def test_patterns(tmp_path):
    folder = tmp_path / "run[1]"
    folder.mkdir()
    files = [write(folder / name) for name in ("a.nc", "b.nc")]
    assert find_files([folder / "*.nc", folder / "a.nc"], "files") == find_files(folder, "files") == files
    with pytest.raises(InputError, match="files: no file matches .*c.nc"):
        find_files(folder / "c.nc", "files")
