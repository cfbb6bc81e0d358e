"""The box's own inputs, against analytic solutions."""

import numpy as np
import pytest
import xarray as xr

import rtm
from rtm.core.constants import AVOGADRO, BOLTZMANN
from tests.driver import commands

AIR = {"temperature": "280 K", "pressure": "1000 hPa", "relative_humidity": 0.5}
STILL = {
    "start": "2008-05-01T00:00Z",
    "duration": "4 h",
    "air": AIR,
    "processes": {"default": "off", "emissions": "on"},
}
MOLECULES = 1e5 / (BOLTZMANN * 280)  # m-3
MODE = {"number": "1000 cm-3", "diameter": "50 nm", "sigma": 1.5}
SECONDS = 3600 * np.arange(5.0)


def series(tmp_path, heading, values, hours=(0, 2, 4)):
    rows = [f"2008-05-01T{hour:02}:00Z,{value}" for hour, value in zip(hours, values, strict=True)]
    (tmp_path / "series.csv").write_text("\n".join([f"time,{heading}", *rows]), encoding="utf-8")
    return {"file": tmp_path / "series.csv", "column": heading.split()[0]}


def assert_budget_closes(result):
    error = result.burden.diff("time") - result.budget.sum("process")
    assert (
        abs(error)
        <= 1e-9 * np.maximum(result.burden.max("time"), abs(result.budget).max(("time", "process")))
    ).all()


def test_sources_and_dilution_approach_their_balance():
    sources = {
        "gas_emissions": {"CO": "1e-7 mol m-2 s-1"},
        "particle_emissions": [MODE | {"number": "2 cm-3 s-1"}],
    }
    result = rtm.box(
        STILL, {"box": sources | {"dilution": "1e-4 s-1"}, "boundary": {"gases": {"CO": "50 ppb"}}}
    )
    approach = 1 - np.exp(-1e-4 * SECONDS)
    emitted = 1e-7 * AVOGADRO / (MOLECULES * 1000) * 1e9  # ppb s-1 in 1000 m of air
    np.testing.assert_allclose(result.CO, (50 + emitted / 1e-4) * approach, rtol=1e-3)
    np.testing.assert_allclose(result.N_total, 2 / 1e-4 * approach, rtol=1e-3)
    assert_budget_closes(result)


def test_a_rising_mixed_layer_entrains_and_a_falling_one_does_not(tmp_path):
    height = series(tmp_path, "height (km)", [0.25, 1, 0.5])
    start = {
        "initial": {"gases": {"CO": "200 ppb"}, "particles": [MODE]},
        "boundary": {"gases": {"CO": "100 ppb"}},
    }
    result = rtm.box(STILL, start | {"air.mixing_height": height})
    kept = np.array([1, 0.4, 0.25, 0.25, 0.25])
    np.testing.assert_allclose(result.CO, 100 + 100 * kept, rtol=1e-12)
    np.testing.assert_allclose(result.N_total, 1000 * kept, rtol=1e-9)
    assert_budget_closes(result)


def test_series_take_units_from_the_heading_or_the_case(tmp_path):
    given = series(tmp_path, "T (°C)", [0, 10, -10])
    np.testing.assert_allclose(
        rtm.box(STILL, {"air.temperature": given}).temperature - 273.15, [0, 5, 10, 0, -10], atol=1e-9
    )
    given = series(tmp_path, "SO2", [1, 3, 1])
    with pytest.raises(rtm.InputError, match="has no unit"):
        rtm.box(STILL, {"prescribed.SO2": given})
    result = rtm.box(STILL, {"prescribed.SO2": given | {"unit": "ug m-3"}})
    np.testing.assert_allclose(
        result.SO2, np.array([1, 2, 3, 2, 1]) * 1e-6 / 64.06 * AVOGADRO / MOLECULES * 1e9, rtol=2e-3
    )
    assert_budget_closes(result)


def test_hydroxyl_scaled_from_radiation_oxidises_at_the_published_rate(tmp_path):
    radiation = series(tmp_path, "UV (W m-2)", [0, 40, 0]) | {"peak": "5e6 cm-3"}
    chemistry = {"processes.chemistry": "on", "prescribed": {"HO": radiation, "photolysis": 0}}
    result = rtm.box(STILL, chemistry | {"initial": {"gases": {"ALK1": "1 ppb"}}})
    rate = 1.37e-12 * (280 / 300) ** 2 * np.exp(-498 / 280)  # Carter (2000)
    assert -np.log(result.ALK1[-1]) == pytest.approx(rate * 5e6 * 2 * 3600, rel=2e-3)
    assert result.HO[2] * 1e-15 * MOLECULES == pytest.approx(5e6)


@pytest.mark.parametrize(
    ("key", "heading", "values", "hours", "message"),
    [
        ("air.temperature", "T (K)", [280, 281], (0, 3), "does not cover the episode"),
        ("air.temperature", "T (K)", [10, 11, 12], (0, 2, 4), "impossible"),
        ("air.relative_humidity", "RH", [50, 60, 70], (0, 2, 4), "impossible"),
        ("prescribed.SO2", "SO2 (ppb)", [1, -999, 1], (0, 2, 4), "-999"),
        ("prescribed.SO2", "SO2 (K)", [1, 1, 1], (0, 2, 4), "wrong kind of unit"),
        ("prescribed.SO2", "SO2 (ppb)", [1, 2, 3, 1], (0, 2, 2, 4), "same time"),
        ("prescribed.SO2", "SO2 (pbb)", [1, 1, 1], (0, 2, 4), "prescribed.SO2: 'SO2' in .*not a known unit"),
        ("prescribed.S02", "SO2 (ppb)", [1, 1, 1], (0, 2, 4), "Did you mean 'SO2'"),
    ],
)
def test_bad_series_are_refused(tmp_path, key, heading, values, hours, message):
    with pytest.raises(rtm.InputError, match=message):
        rtm.box(STILL, {key: series(tmp_path, heading, values, hours)})


def test_marks_for_no_value_are_never_taken_for_noise(tmp_path):
    given = series(tmp_path, "SO2 (ppb)", [1, -999, 3])
    for option in ({"negative": "zero"}, {"peak": "3 ppb"}):
        with pytest.raises(rtm.InputError, match="add `missing: -999`"):
            rtm.box(STILL, {"prescribed.SO2": given | option})
    with pytest.warns(UserWarning, match="lacks 1 values"):
        result = rtm.box(STILL, {"prescribed.SO2": given | {"missing": -999}})
    np.testing.assert_allclose(result.SO2, [1, 1.5, 2, 2.5, 3])


def test_a_peak_is_that_within_the_episode(tmp_path):
    given = series(tmp_path, "UV", [0, 80], (0, 8)) | {"peak": "4 ppb"}
    np.testing.assert_allclose(rtm.box(STILL, {"prescribed.SO2": given}).SO2, np.arange(5))


def test_a_sensor_above_saturation_is_capped_with_a_warning(tmp_path):
    with pytest.warns(UserWarning, match="reaches 102.0%"):
        result = rtm.box(STILL, {"air.relative_humidity": series(tmp_path, "RH (%)", [90, 102, 90])})
    assert result.relative_humidity.max() == result.relative_humidity[2] != result.relative_humidity[1]


def test_emission_scaling_applies_to_the_sources_of_a_box():
    mode = MODE | {"number": "1 cm-3 s-1", "composition": {"ec": 0.5, "poa": 0.5}}
    case = STILL | {
        "box": {"gas_emissions": {"NO": "1 ppb/h", "CO": "1 ppb/h"}, "particle_emissions": [mode]}
    }
    plain = rtm.box(case)
    scaled = rtm.box(
        case, {"emission_scaling": {"NOx": {"factor": 3, "start": "2008-05-01T02:00Z"}, "ec": 0}}
    )
    np.testing.assert_allclose(scaled.NO, [0, 1, 2, 5, 8])
    np.testing.assert_allclose(scaled.CO, np.arange(5))
    np.testing.assert_allclose(scaled.N_total, SECONDS / 2, rtol=1e-6)
    np.testing.assert_allclose(scaled.mass.sel(species="poa"), plain.mass.sel(species="poa"))
    assert not scaled.mass.sel(species="ec").any()
    assert_budget_closes(scaled)
    with pytest.raises(rtm.InputError, match="no emissions have the species 'SO2'"):
        rtm.box(case, {"emission_scaling.SO2": 0.5})


def test_emission_scaling_with_nothing_to_scale_is_refused(tmp_path):
    with pytest.raises(rtm.InputError, match="no emissions to scale"):
        rtm.box(STILL, {"emission_scaling.SO2": 0.5, "prescribed.SO2": "1 ppb"})
    with pytest.raises(rtm.InputError, match="no `emissions` to scale"):
        rtm.run("europe-coarse", {"emissions": [], "emission_scaling.SO2": 0.5}, tmp_path)


def test_a_day_of_a_long_record_keeps_its_own_size_range(tmp_path):
    """Other days reach further, and the years between them hold no measurement."""
    rows = ["time,10 nm,100 nm,1000 nm", "2001-01-01T00:00Z,5,5,5", "2001-01-01T01:00Z,5,5,5"]
    rows += [f"2008-05-01T0{hour}:00Z,100,200," for hour in range(5)]
    (tmp_path / "sizes.csv").write_text("\n".join(rows))
    case = STILL | {"box": {"measured": {"file": tmp_path / "sizes.csv"}}}
    assert rtm.box(case).N_total[0] == pytest.approx(300)
    standard = rtm.box(case, {"box.measured.conditions": "standard"})
    assert standard.N_total[0] == pytest.approx(300 * 273.15 / 280 * 1000 / 1013.25)
    with pytest.raises(rtm.InputError, match="no whole scan at or around 2005"):
        rtm.box(case, {"start": "2005-01-01"})


def test_results_that_cannot_fit_in_memory_are_refused_before_the_first_step():
    with pytest.raises(rtm.InputError, match="GB of memory"):
        rtm.box(STILL, {"duration": "1000 d", "output.every": "10 s"}, members=[{}] * 200)


def test_a_sweep_equals_its_members_run_alone():
    event = STILL | {
        "processes": {"default": "off", "nucleation": "on", "condensation": "on", "coagulation": "on"},
        "aerosol": {"nucleation": [{"scheme": "activation"}]},
        "initial": {"particles": [MODE]},
    }
    sweep = {
        "aerosol.nucleation.0.coefficient": ["1e-7 s-1", "1e-5 s-1"],
        "aerosol.sulfuric_acid": ["steady-state", "time-dependent"],
        "aerosol.accommodation.sulfuric_acid": [0.3, 1],
        # With fewer particles the acid lives too long for its steady state, and the two choices are the same.
        "initial.particles.0.number": ["10000 cm-3", "30000 cm-3"],
        "prescribed.sulfuric_acid_production": ["1e4 cm-3 s-1", "1e5 cm-3 s-1"],
    }
    together = rtm.box(event, sweep=sweep)
    assert len(set(together.N3.isel(time=-1).values)) == 32
    for member in (0, 13, 22, 31):
        alone = rtm.box(event, {key: together[key].values[member].item() for key in sweep})
        np.testing.assert_array_equal(together.number.isel(member=member), alone.number)


def test_a_box_starts_from_and_is_held_to_measured_sizes(tmp_path):
    diameters = np.geomspace(3, 1000, 80)
    mode = np.exp(-(np.log(diameters / 100) ** 2) / (2 * np.log(1.6) ** 2)) / (
        np.sqrt(2 * np.pi) * np.log10(1.6)
    )
    rows = [[f"2008-05-01T0{hour}:00Z", *(1000 + 250 * hour) * mode] for hour in range(5)]
    table = [["time", *(f"{diameter:.4f} nm" for diameter in diameters)], *rows]
    (tmp_path / "sizes.csv").write_text("\n".join(",".join(map(str, row)) for row in table))
    measured = {"file": tmp_path / "sizes.csv", "hold_above": "20 nm"}
    small = {"particles": [MODE | {"diameter": "5 nm", "sigma": 1.2}]}
    result = rtm.box(STILL, {"box.measured": measured, "initial": small, "processes.coagulation": "on"})
    np.testing.assert_allclose(result.N100, (1000 + 250 * np.arange(5)) / 2, rtol=0.01)
    free = result.N_total - result.N10
    assert free[0] == pytest.approx(1000, rel=0.01) and free[-1] < 0.5 * free[0]
    assert_budget_closes(result)


def test_the_command_writes_what_the_function_returns_with_every_process_on(tmp_path):
    commands.rtm("box", "box-day", "--output", tmp_path, "--set", "output.precision=float64")
    result = rtm.box(tmp_path / "case.yaml")
    xr.testing.assert_equal(xr.load_dataset(tmp_path / "box.nc"), result)
    assert commands.record(tmp_path)["status"] == "complete" and result.mass.dims == (
        "time",
        "species",
        "bin",
    )
    assert_budget_closes(result)
    assert "synthetic" in result.title and commands.record(tmp_path)["synthetic"]
    assert "--overwrite" in commands.rtm("box", "box-day", "--output", tmp_path, status=2).stderr
