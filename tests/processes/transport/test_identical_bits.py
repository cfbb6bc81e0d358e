import os
import pickle
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from rtm.compute.threads import set_thread_count, thread_count
from rtm.parallel.world import World
from tests.processes.transport.decomposed import transported


@pytest.fixture(scope="module")
def alone():
    return transported(World())


@pytest.fixture(scope="module")
def decomposed(alone, tmp_path_factory):
    launcher = shutil.which("mpiexec", path=f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}")
    if not launcher:
        pytest.skip("there is no mpiexec")
    path = tmp_path_factory.mktemp("ranks") / "results.pickle"
    command = [launcher, "-n", "6", sys.executable, "-m", "tests.processes.transport.decomposed", path]
    environment = os.environ | {"PRTE_MCA_rmaps_default_mapping_policy": ":oversubscribe"}
    environment["OMPI_MCA_rmaps_base_oversubscribe"] = "1"
    subprocess.run(command, check=True, cwd=Path(__file__).parents[3], env=environment, timeout=600)
    return pickle.loads(path.read_bytes())


@pytest.mark.parametrize("ranks", [2, 3, 4, 6])
def test_ranks_change_no_bit(alone, decomposed, ranks):
    _, fields, budgets, _ = alone
    tiles = decomposed[ranks, 9]
    assert sum(parts[0].size for _, parts, _, _ in tiles) == fields[0].size
    for window, parts, _, _ in tiles:
        for whole, part in zip(fields, parts, strict=True):
            assert whole[window].tobytes() == part.tobytes()
    scale = np.einsum("yxz,yxzrb->rb", fields[2], fields[1])
    assert np.all(abs(np.sum([tile[2] for tile in tiles], axis=0) - budgets) <= 1e-13 * scale)


def test_messages_do_not_grow_with_tracers(decomposed):
    few, many = ([tile[3] for tile in decomposed[6, bins]] for bins in (9, 41))
    assert few == many and min(few) > 0


def test_threads_change_no_bit(alone):
    before = thread_count()
    set_thread_count(3)
    try:
        _, fields, budgets, _ = transported(World())
    finally:
        set_thread_count(before)
    for expected, result in zip([*alone[1], *alone[2]], [*fields, *budgets], strict=True):
        assert expected.tobytes() == result.tobytes()
