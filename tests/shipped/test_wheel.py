"""The wheel, apart from the checkout. scripts/check-install also tries fresh environments and git."""

import os
import subprocess
import sys
import zipfile

import pytest

from tests.driver.commands import ROOT, record, rtm


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    pytest.importorskip("hatchling")
    folder = tmp_path_factory.mktemp("wheel")
    build = [sys.executable, "-m", "hatchling", "build", "--target", "wheel", "--directory", folder]
    subprocess.run(build, cwd=ROOT, check=True, capture_output=True)
    with zipfile.ZipFile(next(folder.glob("rtm_uf-*-py3-none-any.whl"))) as wheel:
        wheel.extractall(folder / "site")
    return folder / "site"


def files(folder):
    return {path.relative_to(folder) for path in folder.rglob("*.*") if "__pycache__" not in path.parts}


def test_the_wheel_holds_the_package_and_what_ships_with_it(installed):
    assert files(ROOT / "rtm") <= files(installed / "rtm")
    for name in ("configs", "domains", "emissions"):
        assert files(ROOT / name) == files(installed / "rtm/shipped" / name)
    assert "rtm = rtm.cli.main:main" in next(installed.glob("*.dist-info/entry_points.txt")).read_text()


@pytest.mark.parametrize("ranks", [1, 2])
def test_the_example_runs_from_the_wheel_and_writes_nothing_into_it(installed, tmp_path, ranks):
    """Alone, it runs with no MPI library. Kernels come from the usual cache, which goes by their source."""
    env = {"PYTHONPATH": str(installed)} | ({"MPI4PY_LIBMPI": "no-such-library"} if ranks == 1 else {})
    where = [sys.executable, "-c", "import rtm; print(rtm.__file__)"]
    assert str(installed) in subprocess.check_output(where, env=os.environ | env, cwd=tmp_path, text=True)
    before = files(installed)
    rtm("init", "first", env=env, cwd=tmp_path)
    rtm("run", "case.yaml", "--set", "duration=30 min", ranks=ranks, env=env, cwd=tmp_path / "first")
    assert record(tmp_path / "first/runs/example")["status"] == "complete"
    assert files(installed) == before and not any(installed.rglob("*.nb[ic]"))


def test_a_launcher_without_a_library_is_explained(installed, tmp_path):
    env = {"PYTHONPATH": str(installed), "MPI4PY_LIBMPI": "no-such-library", "PMI_SIZE": "2", "PMI_RANK": "0"}
    assert "pip install mpich" in rtm("run", "europe", env=env, cwd=tmp_path, status=2).stderr
