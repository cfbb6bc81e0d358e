import numpy as np
import pytest

from tests.inputs.meteorology.era5_writer import era5_from_wrf
from tests.inputs.meteorology.support import QUEENSLAND


@pytest.fixture(scope="session")
def queensland(shared):
    """The first seven WRF files."""
    return sorted((shared / QUEENSLAND).glob("WRFOUT*"))[:7]


@pytest.fixture(scope="session")
def queensland_as_era5(queensland):
    return era5_from_wrf(queensland, np.arange(148.1, 149.21, 0.1), np.arange(-22.8, -23.76, -0.1))
