"""The reference problems as a user would set them up, through `rtm.box`."""

import numpy as np
import pytest

import rtm
from tests.processes.chemistry.boxes import REFERENCE, REFERENCE_CASES, errors_of_peak, read_columns

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

ONLY_CHEMISTRY = {"default": "off", "chemistry": "on"}


def test_urban_box_with_a_file_of_photolysis_rates(tmp_path):
    case = REFERENCE_CASES["urban"]
    seconds = np.arange(0, 48 * 3600 + 1, 300)
    rates = np.outer(np.maximum(np.sin(2 * np.pi * seconds / 86400), 0), list(case["jmax_per_s"].values()))
    times = np.datetime64("2008-05-01T00:00") + seconds.astype("timedelta64[s]")
    rows = [f"{time}Z," + ",".join(map(str, row)) for time, row in zip(times, rates, strict=True)]
    (tmp_path / "light.csv").write_text("\n".join([",".join(["time", *case["jmax_per_s"]]), *rows]))
    air = {"temperature": f"{case['temperature_K']} K", "pressure": f"{case['pressure_Pa']} Pa"}
    result = rtm.box(
        {
            "start": "2008-05-01T00:00Z",
            "duration": "48 h",
            "processes": ONLY_CHEMISTRY,
            "air": air | {"water_vapour": f"{case['fixed_ppb']['H2O']} ppb"},
            "initial": {"gases": {name: f"{ppb} ppb" for name, ppb in case["initial_ppb"].items()}},
            "prescribed": {"photolysis": {"file": str(tmp_path / "light.csv")}},
            "output": {"every": "1 h"},
        }
    )
    reference = read_columns(REFERENCE / case["output"])
    del reference["time_h"]
    assert (
        max(errors_of_peak({name: result[name].values for name in reference}, reference, 1e-3).values())
        < 0.02
    )
    assert result["J_NO2_SAPRC99"].values[6] == pytest.approx(case["jmax_per_s"]["NO2_SAPRC99"], rel=1e-6)


def test_kpp_stratosphere(shared):
    folder, air = shared / "data/chemistry/kpp-saprc99", 8.12e16
    reference = read_columns(folder / "small_strato_reference.csv")
    names = ("O", "O1D", "O3", "NO", "NO2")
    result = rtm.box(
        {
            "start": "2008-05-01T12:00Z",
            "duration": "72 h",
            "processes": ONLY_CHEMISTRY,
            "chemistry": {"mechanism": str(folder / "small_strato.eqn"), "relative_tolerance": 1e-5},
            "air": {
                "temperature": "270 K",
                "pressure": f"{air * 1e6 * 1.380649e-23 * 270} Pa",
                "water_vapour": 0,
            },
            "initial": {"gases": {name: f"{reference[name][0] / air * 1e9} ppb" for name in (*names, "O2")}},
            "output": {"every": "15 min"},
        }
    )
    for name in names:
        expected = reference[name] / air * 1e9
        np.testing.assert_allclose(result[name].values, expected, rtol=1e-3, atol=1e-6 * expected.max())


def test_a_shipped_profile_fills_a_gas_under_its_other_name():
    def peroxide(name):
        mechanism = {"gases": {name: {"like": "H2O2"}}}
        case = {"start": "2008-05-01T00:00Z", "duration": "15 min", "initial": "continental-background"}
        return rtm.box(case | {"processes": ONLY_CHEMISTRY, "chemistry": {"mechanism": mechanism}})[
            name
        ].values[0]

    assert peroxide("H2O2") == peroxide("HO2H") > 0
