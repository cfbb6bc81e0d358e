import pytest

import rtm
from rtm.config.loading import load_case, parse_overrides

CASE = """
start: 2008-05-01T00:00Z
duration: 1 h
processes: {default: off}
air: {temperature: {file: $data_folder/air.csv, column: T}}
"""


@pytest.fixture
def case(tmp_path):
    for name, kelvin in (("one [a]", 280), ("2018", 290)):
        (tmp_path / name).mkdir()
        (tmp_path / name / "air.csv").write_text(f"time,T (K)\n2008-05-01,{kelvin}\n2008-05-02,{kelvin}\n")
    (tmp_path / "shared").mkdir()
    (tmp_path / "shared/case.yaml").write_text(CASE)
    return tmp_path / "shared/case.yaml"


def test_the_folder_is_relative_to_whatever_names_it(case, tmp_path, monkeypatch):
    (tmp_path / "mine.yaml").write_text("extends: shared/case.yaml\ndata_folder: one [a]\n")
    assert rtm.box(tmp_path / "mine.yaml").temperature[0] == 280
    monkeypatch.chdir(tmp_path)
    assert rtm.box("mine.yaml", parse_overrides(["data_folder=2018"])).temperature[0] == 290


def test_a_missing_wrong_or_idle_folder_is_reported(case, tmp_path):
    with pytest.raises(rtm.InputError, match="data_folder: is not given, but the case reads air.csv"):
        rtm.box(case)
    with pytest.raises(rtm.InputError, match="nowhere is not a folder"):
        rtm.box(case, {"data_folder": tmp_path / "nowhere"})
    rtm.box(case, {"data_folder": tmp_path / "2018"}, tmp_path / "run")
    with pytest.warns(UserWarning, match="moves none"):
        rtm.box(tmp_path / "run/case.yaml", {"data_folder": tmp_path / "one [a]"})


def test_patterns_of_a_3d_case_can_lie_in_it(tmp_path):
    case = {"start": "2008-05-01", "duration": "1 h", "meteorology": {"files": "$data_folder/wrfout_*"}}
    assert load_case(case, {"data_folder": "/a [1]"}).meteorology.files == ("/a [[]1]/wrfout_*",)
    with pytest.raises(rtm.InputError, match="data_folder: is not given"):
        rtm.run(case, output=tmp_path)
