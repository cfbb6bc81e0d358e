"""Point sources: plume rise, injection heights, times, and tables as people save them."""

import re

import netCDF4
import numpy as np
import pytest

from rtm.core.errors import InputError
from rtm.inputs.emissions import describe, open_emissions
from rtm.physics import plume_rise
from tests.inputs.emissions.sources import Run
from tests.support import make_step

STACKS = (
    "name,lon,lat,stack_height (m),stack_diameter (m),exit_velocity (m/s),exit_temperature (K),CO (mol/s)\n"
)
STACK = STACKS + "plant,11.2,49.7,100,5,15,420,2.5\n"


def table(tmp_path, text, encoding="utf-8", **settings):
    path = tmp_path / "points.csv"
    path.write_bytes(text.encode(encoding))
    return {"name": "p", "files": str(path)} | settings


@pytest.mark.parametrize(
    "stack, air, expected",
    [
        ((100, 5, 15, 420), (290, 5, 0.4, 0.02), (284.7, 512.9, 113.9, 339.1, 45.0)),
        ((30, 1, 10, 400), (280, 3, 0.25, 0.01), (7.358, 62.93, 49.74, 51.39, 10.0)),
    ],
)
def test_briggs_worked_values(stack, air, expected):
    (height, diameter, velocity, exhaust), (temperature, wind, friction, gradient) = stack, air
    flux, neutral, stable, unstable, momentum = expected
    assert plume_rise.buoyancy_flux(diameter, velocity, exhaust, temperature) == pytest.approx(flux, rel=5e-4)
    rise = plume_rise.rise_briggs_1984(
        height=height,
        diameter=diameter,
        velocity=velocity,
        exhaust=np.array([exhaust] * 4 + [temperature]),
        air=temperature,
        wind=wind,
        gradient=np.array([0, gradient, 0, gradient, 0]),
        friction_velocity=friction,
        heat_flux=np.array([0, -0.01, 0.1, 0.1, 0]),
        mixing_height=np.array([1000, 1000, 1000, 10, 1000]),
    )
    assert rise == pytest.approx([neutral, stable, unstable, stable, momentum], rel=5e-4)


def test_a_plume_fills_its_layers(tmp_path):
    weather = {"temperature": 290.0, "wind_x": 3, "wind_y": 4, "heat_flux": 200}  # unstable: it rises 339.1 m
    moles = Run(table(tmp_path, STACK), **weather).advance().moles("CO")
    bottom, top = 100 + 0.5 * 339.1, 100 + 1.5 * 339.1
    assert moles[3, 2] == pytest.approx(2250 * np.array([0, 400 - bottom, 200, top - 600]) / 339.1, abs=0.5)
    assert moles.sum() == pytest.approx(2250, rel=1e-12)


def test_what_rises_above_the_model_is_reported(tmp_path):
    run = Run(table(tmp_path, "lon,lat,injection_top (km),CO (kg/s)\n11,49,1.6,1\n")).advance()
    assert run.process.totals()["p", "CO"] == pytest.approx(450) == run.moles("CO").sum() * 0.02801
    assert "above the model's top" in run.notes.warnings[0]


def test_fires_burn_between_their_times_and_heights(tmp_path):
    text = """lon,lat,start,end,injection_bottom (m),injection_top (m),sector,CO (mol/s)
10.2,48.2,2008-05-01T00:10Z,2008-05-01T00:20Z,200,600,fires,1
13.9,51.9,2008-04-30T00:00Z,2008-05-02T00:00Z,,,road,2
30,30,2008-04-30T00:00Z,2008-05-02T00:00Z,0,100,fires,4
"""
    run = Run(table(tmp_path, text)).advance(2)
    assert run.moles("CO")[0, 0] == pytest.approx([0, 300, 300, 0])
    assert run.moles("CO")[7, 7] == pytest.approx([3600, 0, 0, 0])
    assert "1 of its 3 points lie outside" in run.notes.warnings[0]
    with pytest.raises(InputError, match="none of its points emits during the episode"):
        Run(table(tmp_path, text), {"start": "2009-05-01T00:00Z"})


@pytest.mark.parametrize(
    "text, encoding",
    [
        (STACK.replace("\n", "\r\n"), "utf-16"),
        (STACK, "utf-8-sig"),
        (STACK.replace(",", ";").replace(".", ","), "cp1252"),
        (STACK.replace("(K)", "(°C)").replace("420", "146.85"), "cp1252"),
    ],
)
def test_tables_as_people_save_them(tmp_path, text, encoding):
    clean = Run(table(tmp_path, STACK)).advance().moles("CO")
    np.testing.assert_allclose(Run(table(tmp_path, text, encoding)).advance().moles("CO"), clean, rtol=1e-12)


@pytest.mark.parametrize(
    "old, new, message",
    [
        ("2.5", "-2.5", "line 2.*is negative"),
        ("2.5", "lots", "line 2.*lots"),
        (",420,", ",120,", "exit_temperature.*outside 200"),
        (",15,", ",,", "lacks its height, diameter"),
        ("stack_height (m)", "stack_height", "needs a unit"),
        ("CO (mol/s)", "CO", "has no unit"),
        ("CO (mol/s)", "C0 (mol/s)", "neither in the speciation"),
        ("CO (mol/s)", "CO (ug/m2/s)", "per source"),
        ("11.2,49.7", "49.7,11.2", "lies outside the domain"),
        ("49.7", "149.7", "not a latitude"),
    ],
)
def test_bad_tables(tmp_path, old, new, message):
    with pytest.raises(InputError, match=f"points.csv.*{message}"):
        Run(table(tmp_path, STACK.replace(old, new)))


def test_netcdf_points_with_hourly_rates(tmp_path):
    path = tmp_path / "points.nc"
    with netCDF4.Dataset(path, "w") as dataset:
        dataset.createDimension("stack", 2)
        dataset.createDimension("time", 2)
        for name, dimensions, units, values in (
            ("time", ("time",), "hours since 2008-05-01", [0, 1]),
            ("longitude", ("stack",), "degrees_east", [13.2, 10.1]),
            ("latitude", ("stack",), "degrees_north", [51.2, 48.1]),
            ("stack_height", ("stack",), "m", [250, 10]),
            ("CO", ("stack", "time"), "mol h-1", [[1, 2], [10, 20]]),
        ):
            dataset.createVariable(name, "f8", dimensions)[:] = values
            dataset[name].units = units
    moles = Run({"name": "p", "files": str(path)}, {"duration": "2 h"}).advance(3, 2400.0).moles("CO")
    assert (moles[6, 6, 1], moles[0, 0, 0], moles.sum()) == pytest.approx((3, 30, 33))
    assert describe(path)["grid"]["point_sources"] == 2


def test_a_file_of_fires_for_each_day(tmp_path):
    for day in (1, 2, 3):
        (tmp_path / f"{day}.csv").write_text(
            f"lon,lat,date,CO (mol/day)\n{10 + day},49,2008-05-0{day},{day}\n"
        )
    run = Run({"name": "p", "files": str(tmp_path), "period": "day"}, {"duration": "36 h"}).advance(
        2, 64800.0
    )
    assert run.moles("CO").sum() == pytest.approx(2)


def test_a_source_wholly_above_the_model_is_refused(tmp_path):
    text = "lon,lat,injection_bottom (m),injection_top (m),CO (kg/s)\n11,49,8000,12000,1\n"
    with pytest.raises(InputError, match="nothing below 8,000 m.*top, which is 800 m"):
        Run(table(tmp_path, text))
    run = Run(table(tmp_path, text + "12,49,0,100,2\n"))
    assert run.rates()["p", "CO"] == 2 and "1 of its points lie wholly above" in run.notes.warnings[0]


def test_rows_of_several_pollutants_or_years_are_not_merged_silently(tmp_path):
    text = "lon,lat,year,pollutant,emission (mol/s)\n11,49,2008,CO,1\n11,49,2008,NH3,2\n"
    run = Run(table(tmp_path, text)).advance(1, 1.0)
    assert (run.moles("CO").sum(), run.moles("NH3").sum()) == pytest.approx((1, 2)) and not run.notes.warnings
    assert "several years" in Run(table(tmp_path, text + "11,49,2007,CO,1\n")).notes.warnings[0]


def test_each_stack_follows_its_own_sector_in_one_row_of_rates(tmp_path):
    count = 300
    rows = "".join(f"{10.2 + n % 8 / 2},48.2,s{n},{n}\n" for n in range(count))
    first_hour = {f"s{n}": {"hour": [2, 0] + [1] * 22} for n in range(0, count, 2)}
    given = table(
        tmp_path,
        "lon,lat,sector,CO (mol/s)\n" + rows,
        time_profiles={"sectors": first_hour | {"default": {}}},
        time_zone="UTC",
        heights={"tops": ["200 m", "400 m"], "sectors": {"s7": [0, 1], "default": [1, 0]}},
        skip_sectors="s1",
    )
    run = Run(given, {"emission_scaling.CO": {"factor": 10, "sector": "s3"}}).advance(1, 1.0)
    expected = np.arange(count) * np.tile([2, 1], count // 2)
    expected[[1, 3, 7]] = 0, 30, 0
    assert run.moles("CO")[0, :, 0] == pytest.approx(np.bincount(np.arange(count) % 8, expected))
    assert run.moles("CO")[0, 7, 1] == pytest.approx(7)
    (source,) = open_emissions(run.setup)
    assert source.release(run.state, make_step(run.weather), False).amounts.shape == (1, count)


@pytest.mark.parametrize(
    "column, what", [("CO", "raises CO to [\\d,]+ ppb"), ("BC", "adds .* g of particles")]
)
def test_an_impossible_concentration_is_told(tmp_path, column, what):
    given = table(tmp_path, f"lon,lat,stack_height (m),{column} (kg/s)\n11.2,49.7,300,100\n")
    assert len(Run(given).advance().notes.warnings) == 0
    (warning,) = Run(given, {f"emission_scaling.{column}": 1e6}).advance(2).notes.warnings
    assert re.search(rf"{what}.* by 2008-05-01T00:15Z, in the cell \(y, x, z\) = \(3, 2, 1\)", warning)
