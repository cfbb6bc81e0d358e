import numpy as np
import pytest

from tests.driver.commands import rtm, write_stack


@pytest.mark.parametrize("kind", ["threads", "fork"])
def test_runs_work_in_threads_and_in_forked_workers(tmp_path, kind):
    printed = rtm(kind, write_stack(tmp_path), tmp_path, threads=2, module="tests.driver.workers").stdout
    highest = np.array(printed.split(), float)
    assert highest[0] > 1
    np.testing.assert_allclose(highest / highest[0], range(1, 8), rtol=1e-6)
