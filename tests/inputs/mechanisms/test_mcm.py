"""The layouts in which the Master Chemical Mechanism is exported, on listings written for these tests."""

import dataclasses
import math

import numpy as np
import pytest

from rtm.core.errors import InputError
from rtm.physics.sun import subsolar_point
from tests.processes.chemistry.boxes import Box, mechanism_of
from tests.processes.chemistry.test_photolysis import ONE_AU

SPECIES = "#DEFVAR\n = IGNORE ;\n" + "".join(
    f"{name} = IGNORE ;\n" for name in ("H2O", "SO3", "SA", "NA", "HNO3")
)


def exported(tmp_path, equations):
    (tmp_path / "export.eqn").write_text(f"{SPECIES}#EQUATIONS\n{equations}")
    return str(tmp_path / "export.eqn")


def test_water_is_the_weathers_though_it_is_declared_variable(tmp_path):
    box = Box(
        {"mechanism": exported(tmp_path, "<1> SO3 = SA : 4D-21*H2O ;")}, {"SO3": 1}, water=0.01
    ).advance()
    assert "H2O" not in box.mechanism.gas_names and box.mechanism.roles["sulfuric_acid"] == "SA"
    assert box.ppb("SA") == pytest.approx(1 - math.exp(-4e-21 * 2.547e17 * 900), rel=0.01)
    warnings = mechanism_of({"mechanism": exported(tmp_path, "SO3 + H2O = SA : 4D-21 ;")}).warnings
    assert "Declare it under #DEFFIX" in " ".join(warnings)


def test_the_stand_in_for_particulate_nitrate_is_reported_and_the_advice_removes_it(tmp_path):
    path = exported(tmp_path, "{1.} SO3 = SA : 1 ;\n{2.} HNO3 = NA : 6.00D-06 ;")
    assert "`reactions: {2: null}`" in " ".join(mechanism_of({"mechanism": path}).warnings)
    mended = mechanism_of({"mechanism": {"extends": path, "reactions": {2: None}}})
    assert [reaction.label for reaction in mended.reactions] == ["1"]
    assert "stand-in" not in " ".join(mended.warnings)


def test_photolysis_by_name_or_number_is_close_to_the_mcms_own(tmp_path):
    # l, m and n of its J = l cos^m exp(-n / cos), in version 3.3.1
    published = {
        "4": (1.165e-2, 0.244, 0.267),
        "J_NOA": (4.365e-5, 1.089, 0.323),
        "20": (7.6e-4, 0.396, 0.298),
    }
    published |= {"J_GLYOX_H2": (6.845e-5, 0.13, 0.201), "22": (5.804e-6, 1.092, 0.377)}
    path = exported(tmp_path, "".join(f"SO3 = SA : J({key}) ;" for key in published))
    (lon, lat), cos = np.degrees(subsolar_point(ONE_AU)), 0.5
    box = Box({"mechanism": path}, albedo=0.1, lon=lon, lat=lat - 60)
    rates = box.process.photolysis_rates(dataclasses.replace(box.weather, time=ONE_AU))
    for key, (scale, power, depth) in published.items():
        expected = scale * cos**power * math.exp(-depth / cos)
        assert rates[f"J{key}" if key.isdigit() else key].item() == pytest.approx(expected, rel=0.07), key


def test_numbered_rates_of_other_mechanisms_are_not_the_mcms(tmp_path):
    (tmp_path / "other.eqn").write_text("#DEFVAR\nA = IGNORE;\n#EQUATIONS\nA + hv = PROD : J(4) ;")
    with pytest.raises(InputError, match="needs an entry for J4"):
        Box({"mechanism": str(tmp_path / "other.eqn")})
