"""Records and time profiles, with steps that straddle hours, midnight and the ends of months."""

import cftime
import numpy as np
import pytest

from rtm.core.errors import InputError
from tests.inputs.emissions.sources import AREA, Run, by_record, write_cf

ROAD_HOURS = [0.19, 0.09, 0.06, 0.05, 0.09, 0.22, 0.86, 1.84, 1.86, 1.41]  # TNO, from 00:00


def inventory(tmp_path, values, time=None, name="co.nc", **settings):
    path = write_cf(
        tmp_path / name, {"CO": by_record(values) if time else values}, units="mol m-2 s-1", time=time
    )
    return {"name": "a", "files": path} | settings


def emitted(source, start, seconds, steps=1):
    """As seconds at a flux of 1."""
    run = Run(source, {"start": start, "duration": f"{seconds * steps} s"}, layers=1).advance(
        steps, float(seconds)
    )
    return run.moles("CO").sum() / AREA


def months(calendar, *years):
    dates = [cftime.datetime(year, month, 15, calendar=calendar) for year in years for month in range(1, 13)]
    return "days since 1990-01-01", calendar, cftime.date2num(dates, "days since 1990-01-01")


@pytest.mark.parametrize("calendar", ["standard", "noleap", "360_day", "all_leap", "julian"])
def test_monthly_means_change_at_the_real_month_end(tmp_path, calendar):
    source = inventory(tmp_path, np.arange(1, 13) / 16, months(calendar, 2008))
    assert emitted(source, "2008-02-29T23:50Z", 900) == pytest.approx((600 * 2 + 300 * 3) / 16)
    assert emitted(source | {"year": 2008}, "2021-12-31T23:55Z", 900) == pytest.approx((300 * 12 + 600) / 16)
    assert emitted(source | {"cycle": True}, "1999-05-31T12:00Z", 900) == pytest.approx(900 * 5 / 16)
    with pytest.raises(InputError, match="no record for 2009-01-01T00:00Z.*`year: 2008`"):
        emitted(source, "2008-12-31T23:55Z", 900)


def test_days_of_a_calendar_with_no_leap_day(tmp_path):
    source = inventory(tmp_path, [1, 2, 3], ("days since 2008-02-27", "noleap", [0.5, 1.5, 2.5]))
    assert emitted(source, "2008-02-28T12:00Z", 86400, 2) == pytest.approx(86400 * (2 * 1.5 + 3 * 0.5))


def test_hours_in_daily_files_that_share_midnight(tmp_path):
    for day in (1, 2):
        values = np.append(np.full(24, day), 9)
        inventory(tmp_path, values, (f"hours since 2008-05-0{day}", "standard", np.arange(25)), f"{day}.nc")
    source = {"name": "a", "files": str(tmp_path / "*.nc")}
    assert emitted(source, "2008-05-01T23:40Z", 2400) == pytest.approx(1200 + 2400)


def test_a_file_is_checked_again_when_its_record_is_read(tmp_path):
    source = inventory(tmp_path, [1, 2, 3], ("hours since 2008-05-01", "standard", [0, 1, 2]))
    run = Run(source, {"start": "2008-05-01T00:00Z", "duration": "2 h"}, layers=1).advance(1, 3600.0)
    inventory(tmp_path, [4, 5, 6], ("hours since 2008-05-02", "standard", [0, 1, 2]))
    with pytest.raises(InputError, match="co.nc: has been replaced or edited since the run checked it"):
        run.advance(1, 3600.0)


def test_a_typical_day_cycles(tmp_path):
    source = inventory(
        tmp_path, np.arange(25) % 24 / 4, ("hours since 2001-03-04", "standard", np.arange(25))
    )
    assert emitted(source | {"cycle": True}, "2008-05-01T05:30Z", 3600) == pytest.approx(3600 * 5.5 / 4)


def test_gaps_and_conflicts_are_refused(tmp_path):
    source = inventory(tmp_path, [1, 1, 1, 1], ("hours since 2008-05-01", "standard", [0, 1, 3, 4]))
    with pytest.raises(InputError, match="co.nc.*02:00Z.*gap after"):
        emitted(source, "2008-05-01T00:00Z", 14400)
    inventory(tmp_path, [1, 1, 1, 1], ("hours since 2008-05-01", "standard", [0, 1, 3, 4]), "copy.nc")
    with pytest.raises(InputError, match="co.nc and .*copy.nc: times conflict"):
        emitted(source | {"files": str(tmp_path)}, "2008-05-01T00:00Z", 900)
    single = inventory(tmp_path, [1], ("days since 2008-01-01", "standard", [0]))
    with pytest.raises(InputError, match="`period: year`"):
        emitted(single, "2008-05-01T00:00Z", 900)
    assert emitted(single | {"period": "year"}, "2008-05-01T00:00Z", 900) == pytest.approx(900)


PROFILED = {"time_profiles": "tno", "sector": "road", "time_zone": "Europe/Berlin"}


@pytest.mark.parametrize("zone", ["Europe/Berlin", "longitude", "UTC+5:45", "America/Los_Angeles"])
def test_profiles_keep_the_monthly_total(tmp_path, zone):
    source = inventory(tmp_path, np.ones(12), months("standard", 2008), **PROFILED | {"time_zone": zone})
    assert emitted(source, "2008-03-01T00:00Z", 31 * 86400 / 7, 7) == pytest.approx(31 * 86400, rel=1e-12)


def test_monthly_factors_keep_the_annual_total(tmp_path):
    factors = np.array([0.88, 0.92, 0.98, 1.03, 1.05, 1.06, 1.01, 1.02, 1.06, 1.05, 1.01, 0.93])
    mean = np.average(factors, weights=[31, 29, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])
    source = inventory(tmp_path, 1.0, **PROFILED)
    assert emitted(source, "2008-02-01T00:00Z", 29 * 86400) == pytest.approx(
        29 * 86400 * 0.92 / mean, rel=1e-12
    )


def test_the_rush_hour_is_local(tmp_path):
    source = inventory(tmp_path, 1.0, **PROFILED)

    def at(time, **more):
        return emitted(source | more, time, 3600)

    midnight = at("2008-05-06T22:00Z")  # a Wednesday begins, in summer time
    assert at("2008-05-07T05:00Z") / midnight == pytest.approx(ROAD_HOURS[7] / ROAD_HOURS[0])
    assert at("2008-05-07T04:30Z") / midnight == pytest.approx((0.86 + 1.84) / 2 / 0.19)
    assert at("2008-05-10T22:00Z") / midnight == pytest.approx(0.79 / 1.08)  # Sunday
    assert at("2008-05-07T05:00Z", time_zone="civil") == at("2008-05-07T05:00Z")  # Germany and its neighbours
    solar = {"time_zone": "longitude"}  # 10 to 14 E is UTC+1
    assert at("2008-05-07T06:00Z", **solar) / at("2008-05-06T23:00Z", **solar) == pytest.approx(1.84 / 0.19)


def test_profiles_need_a_zone_and_a_sector(tmp_path):
    with pytest.raises(InputError, match="add `time_zone`"):
        Run(inventory(tmp_path, 1.0, time_profiles="tno"))
    with pytest.raises(InputError, match="time_zone.*Europe/Berlim"):
        Run(inventory(tmp_path, 1.0, **PROFILED | {"time_zone": "Europe/Berlim"}))
    with pytest.raises(InputError, match="Say which sector"):
        Run(inventory(tmp_path, 1.0, time_profiles="tno", time_zone="UTC"))
