"""The same weather in each format carries a plume the same way."""

import numpy as np
import pytest

from tests.inputs.meteorology.era5_writer import write_new, write_old
from tests.inputs.meteorology.plumes import plume, travel
from tests.inputs.meteorology.support import MCIP

pytestmark = pytest.mark.filterwarnings("ignore:The weather lacks")


@pytest.fixture(scope="module")
def from_wrf(queensland, tmp_path_factory):
    return plume(queensland[:3], tmp_path_factory.mktemp("plume") / "wrf")


@pytest.mark.parametrize("write", [None, write_new, write_old])
def test_the_plume_agrees_with_wrfs(shared, tmp_path, queensland_as_era5, from_wrf, write):
    files = write(queensland_as_era5, tmp_path) if write else shared / MCIP / "*"
    fields = plume(files, tmp_path / "plume")
    assert abs(travel(from_wrf)) > 8
    assert abs(travel(fields) - travel(from_wrf)) < 0.1 * abs(travel(from_wrf))
    assert np.corrcoef(fields.column.values.ravel(), from_wrf.column.values.ravel())[0, 1] > 0.98
    assert float(fields.CO[0].max()) == pytest.approx(float(from_wrf.CO[0].max()), rel=0.15)
