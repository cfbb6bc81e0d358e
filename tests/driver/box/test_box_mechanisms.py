"""A user's own KPP mechanism in a box, with prescribed light and gases, against the photostationary state."""

import numpy as np
import pytest

import rtm
from rtm.core.constants import BOLTZMANN

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
MECHANISM = """
#DEFVAR
NO = IGNORE; NO2 = IGNORE; O3 = IGNORE; X = IGNORE;
#DEFFIX
Y = IGNORE;
#EQUATIONS
<R1> NO2 + hv = NO + O3 : {light};
<R2> NO + O3 = NO2 : 2e-14;
<R3> X + Y = Y : 1e-16;
"""
CASE = """
start: 2008-05-01T00:00Z
duration: 2 h
air: {temperature: 290 K, pressure: 1000 hPa, water_vapour: 10000 ppm}
processes: {default: off, chemistry: on}
chemistry: {mechanism: own.eqn}
initial: {gases: {NO2: 10 ppb, X: 1 ppb}}
prescribed:
  O3: 40 ppb
"""
PPB = 1e5 / (BOLTZMANN * 290) * 1e-15  # cm-3


def run(tmp_path, light, photolysis, fixed="1e12 cm-3"):
    (tmp_path / "own.eqn").write_text(MECHANISM.format(light=light))
    rows = [f"2008-05-01T0{hour}:00Z,0.008,0.8,0.8" for hour in (0, 2)]
    (tmp_path / "light.csv").write_text("\n".join(["time,J4,SUN,lamp", *rows]))
    (tmp_path / "case.yaml").write_text(f"{CASE}  Y: {fixed}\n  photolysis: {photolysis}\n")
    return rtm.box(tmp_path / "case.yaml", output=tmp_path / "run")


@pytest.mark.parametrize(
    ("light", "photolysis"),
    [
        ("J(4)", "{file: light.csv}"),
        ("J(4)", "{J4: 8e-3}"),
        ("J(4)", "{J4: 0.48 min-1}"),
        ("J(4)", "8e-3 s-1"),
        ("J(4)", "{J4: {file: light.csv, column: lamp, scale: 0.01}}"),
        ("0.01*SUN", "{file: light.csv}"),
        ("0.01*SUN", "{file: light.csv, column: lamp}"),
        ("0.01*SUN", "{SUN: 0.8}"),
    ],
)
def test_each_way_to_give_the_light_reaches_the_leighton_ratio(tmp_path, light, photolysis):
    result = run(tmp_path, light, photolysis)
    assert result.NO[-1] / result.NO2[-1] == pytest.approx(8e-3 / (2e-14 * 40 * PPB), rel=1e-3)
    assert result.X[-1] == pytest.approx(np.exp(-1e-16 * 1e12 * 7200), rel=1e-3)
    np.testing.assert_array_equal(rtm.box(tmp_path / "run/case.yaml").NO, result.NO)


def test_a_fixed_gas_can_follow_a_series(tmp_path):
    (tmp_path / "y.csv").write_text("time,Y (cm-3)\n2008-05-01T00:00Z,0\n2008-05-01T02:00Z,2e12")
    result = run(tmp_path, "J(4)", "0", "{file: y.csv, column: Y}")
    np.testing.assert_allclose(result.X, np.exp(-1e-16 * 1e12 * np.array([0, 1800, 7200])), rtol=1e-3)


@pytest.mark.parametrize(
    ("light", "photolysis", "fixed", "message"),
    [
        ("J(4)", "{J5: 1e-3}", "1 ppb", "'J5' is not a rate"),
        ("J(4)", "{J4: -1}", "1 ppb", r"photolysis\.J4: should be greater"),
        ("J(4)", "{file: light.csv, colum: J4}", "1 ppb", r"photolysis\.colum: is not a setting"),
        ("J(4)+J(5)", "{file: light.csv}", "1 ppb", "lacks the mechanism's photolysis rates J5"),
        ("J(4)+J(5)", "1e-3 s-1", "1 ppb", "cannot stand for the mechanism's 2 rates"),
        ("J(4)", "0", "1 ug m-3", "molar mass is not known"),
        ("J(4)*C(ind_Y)", "0", "{file: light.csv, column: lamp, unit: ppb}", "part of a rate constant"),
    ],
)
def test_faults_are_named(tmp_path, light, photolysis, fixed, message):
    with pytest.raises(rtm.InputError, match=message):
        run(tmp_path, light, photolysis, fixed)
