import pytest

import rtm
from rtm.analysis.results import Results


@pytest.mark.parametrize("name", ["box.nc", "fields_2008-05-01.nc"])
@pytest.mark.parametrize("opening", [rtm.open_run, Results])
def test_a_damaged_result_is_named(tmp_path, name, opening):
    (tmp_path / name).write_bytes(b"\x89HDF cut short")
    with pytest.raises(rtm.InputError, match=name):
        opening(tmp_path)
