"""The shipped Hyytiälä case against its own measurements, read here without rtm's readers."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import rtm
from rtm.config.experiment import load_experiment
from rtm.config.nucleation import SCHEMES
from tests.driver import commands

CASE = "hyytiala-2018-04-11"
pytestmark = pytest.mark.filterwarnings("ignore:.*negative values")


@pytest.fixture(scope="module")
def folder(shared):
    return shared / "data/observations" / CASE


@pytest.fixture(scope="module")
def day(folder, tmp_path_factory):
    directory = tmp_path_factory.mktemp("day")
    overrides = {"data_folder": folder, "aerosol.nucleation": ["kinetic"]}
    return directory, rtm.box(CASE, overrides, directory)


def test_without_the_data_the_message_says_what_to_do(tmp_path):
    message = commands.rtm("box", CASE, "--output", tmp_path / "run", status=2).stderr
    assert "--set data_folder=FOLDER" in message and "dm180411.sum" in message
    assert not (tmp_path / "run").exists()


def test_the_experiment_has_every_scheme_as_published():
    variants = {variant.name: variant.case for variant in load_experiment(f"{CASE}-schemes").variants}
    for name in SCHEMES:
        (scheme,) = variants[name].aerosol.nucleation
        assert (scheme.scheme, scheme.scale, scheme.coefficient, scheme.diameter) == (name, 1, None, None)


def test_the_box_follows_the_measured_inputs(folder, day):
    measured, result = pd.read_csv(folder / "env180411.csv"), day[1]
    assert result.time[0] == np.datetime64("2018-04-10T22:00")
    np.testing.assert_allclose(result.temperature, measured["SMEAR_TEMP_168.dat"] + 273.15)
    np.testing.assert_allclose(result.pressure, measured["SMEAR_PRESS.dat"] * 100)
    np.testing.assert_allclose(result.NH3, measured["NH3.dat"] / 1000)
    np.testing.assert_allclose(result.TRP1, np.loadtxt(folder / "voc180411.dat")[:, -1])
    np.testing.assert_allclose(result.sulfuric_acid, measured["SA_ground.dat"], rtol=1e-3)
    np.testing.assert_allclose(result.nucleation_rate, 2.6e-13 * measured["SA_ground.dat"] ** 2, rtol=1e-3)


def test_it_starts_from_the_measured_sizes_and_holds_the_larger(folder, day):
    table, result = np.loadtxt(folder / "dm180411.sum"), day[1]
    assert result.N_total[0] == pytest.approx(table[1, 1], rel=1e-3)
    centres = np.log10(table[0, 2:] * 1e9)
    tops = np.append((centres[1:] + centres[:-1]) / 2, 1.5 * centres[-1] - 0.5 * centres[-2])
    below = np.cumsum(table[1:, 2:] * np.gradient(centres), axis=1)
    above_50 = [scan[-1] - np.interp(np.log10(50), tops, scan) for scan in below]
    np.testing.assert_allclose(result.N50[:-1], above_50, rtol=0.05)


def test_the_resolved_case_reruns(day):
    xr.testing.assert_equal(rtm.box(day[0] / "case.yaml"), day[1])
