"""Launchers and file systems as clusters have them."""

import os
import pty
import shutil
import subprocess
import sys

import pytest

from tests.driver.commands import ROOT, environment, record, rtm, words, write_stack

SRUN_SHELL = {"SLURM_PROCID": "0", "SLURM_STEP_NUM_TASKS": "4"}
NO_LOCKS = """
#include <errno.h>
#include <stdlib.h>
int flock(int file, int operation) { errno = atoi(getenv("LOCK_ERROR")); return -1; }
"""


def test_slurms_variables_alone_give_one_rank_with_a_warning(tmp_path):
    rtm("run", write_stack(tmp_path), "--output", tmp_path / "run", env=SRUN_SHELL)
    assert record(tmp_path / "run")["ranks"] == 1
    assert "Slurm's step has 4 tasks" in " ".join(record(tmp_path / "run")["warnings"])


def test_the_shell_of_srun_does_not_wait_for_its_other_tasks(tmp_path):
    inherited = SRUN_SHELL | {"SLURM_PTY_PORT": "1", "PMI_RANK": "0", "PMI_SIZE": "4"}
    terminal = pty.openpty()
    try:
        rtm("run", write_stack(tmp_path), "--output", tmp_path / "run", env=inherited, stdin=terminal[1])
    finally:
        list(map(os.close, terminal))
    assert record(tmp_path / "run")["ranks"] == 1


def test_mpiexec_with_a_pmi_port_gives_one_run_on_two_ranks(tmp_path):
    launcher, *rest = words("run", write_stack(tmp_path), "--output", tmp_path / "run", ranks=2)
    if "HYDRA" not in subprocess.run([launcher, "--version"], capture_output=True, text=True).stdout:
        pytest.skip("this is an option of MPICH's launcher")
    subprocess.run([launcher, "-pmi-port", *rest], env=environment(), check=True, timeout=900)
    assert (record(tmp_path / "run")["status"], record(tmp_path / "run")["ranks"]) == ("complete", 2)


@pytest.fixture
def no_locks(tmp_path, monkeypatch):
    """The environment of a process whose every lock fails as on NFS."""
    if not shutil.which("cc") or os.uname().sysname != "Linux":
        pytest.skip("this needs Linux and a C compiler")
    library = tmp_path / "no_locks.so"
    subprocess.run(
        ["cc", "-shared", "-fPIC", "-xc", "-o", library, "-"], input=NO_LOCKS, text=True, check=True
    )
    monkeypatch.delenv("HDF5_USE_FILE_LOCKING", raising=False)
    return {"LD_PRELOAD": str(library), "LOCK_ERROR": "37"}


def python(code, env):
    done = subprocess.run(
        [sys.executable, "-c", code], env=environment(**env), capture_output=True, text=True
    )
    return done.stdout + done.stderr


def test_a_file_system_without_locks_works_with_a_warning(tmp_path, no_locks):
    """The run is extended from Python, with h5py loaded first and with the error of Cray's DVS."""
    case, directory = str(write_stack(tmp_path)), str(tmp_path / "run")
    assert "has no locks" in rtm("run", case, "--output", directory, env=no_locks).stderr
    code = f"import h5py, rtm; rtm.run({case!r}, {{'duration': '2 h'}}, {directory!r}, resume=True).load()"
    assert "Traceback" not in python(code, no_locks | {"LOCK_ERROR": "524"})
    assert (record(tmp_path / "run")["reached"], record(tmp_path / "run")["steps"]) == (
        "2008-05-01T12:00Z",
        4,
    )


@pytest.mark.parametrize("opening", ["outputs.reading.open_output", "inputs.netcdf.open_netcdf"])
def test_a_library_that_insists_on_locks_is_given_as_the_cause(no_locks, opening):
    path = ROOT / "tests/formats/format-1/budget.nc"
    code = f"import netCDF4, pathlib, pkgutil; pkgutil.resolve_name('rtm.{opening}')(pathlib.Path({str(path)!r}))"
    assert "import rtm before netCDF4" in python(code, no_locks).splitlines()[-1]
