"""Runs the command line as a user would."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import xarray as xr

ROOT = Path(__file__).parents[2]
SMALL = Path(__file__).with_name("small.yaml")
STACK = "lon,lat,SO2 (t/yr)\n2.3,48.8,20000\n"
_STACK_CASE = """
start: 2008-05-01T10:00Z
duration: 1 h
step: 15 min
domain: {projection: lambert, centre: {lon: 2.35, lat: 48.85}, nx: 8, ny: 8, spacing: 12 km, layer_tops: [400 m]}
meteorology: {synthetic: true}
emissions: [{name: stacks, files: stacks.csv, primary_sulfate: 0}]
processes: {default: off, emissions: on}
tags: on
"""


def write_stack(folder):
    """A quick, synthetic case in which SO2 is proportional to the emissions of one stack."""
    (folder / "stacks.csv").write_text(STACK)
    (folder / "stack.yaml").write_text(_STACK_CASE)
    return folder / "stack.yaml"


def words(*arguments, ranks=1, module="rtm"):
    launcher = []
    if ranks > 1:
        beside = Path(sys.executable).with_name("mpiexec")
        found = os.environ.get("RTM_TEST_MPIEXEC") or (
            str(beside) if beside.exists() else shutil.which("mpiexec")
        )
        if not found:
            pytest.skip("no mpiexec")
        launcher = [*found.split(), "-n", str(ranks)]
    return [*launcher, sys.executable, "-m", module, *map(str, arguments)]


def environment(threads=1, **more):
    return os.environ | {"RTM_NUM_THREADS": str(threads), "PYTHONPATH": str(ROOT)} | more


def rtm(*arguments, ranks=1, threads=1, status=0, env=None, module="rtm", **options):
    done = subprocess.run(
        words(*arguments, ranks=ranks, module=module),
        env=environment(threads, **env or {}),
        capture_output=True,
        text=True,
        timeout=900,
        **options,
    )
    assert done.returncode == status, done.stdout + done.stderr
    assert "Traceback" not in done.stderr or env == {"FAULT": "exception"}
    return done


def record(directory):
    return json.loads((directory / "run.json").read_text())


def contents(directory):
    return {path: path.read_bytes() for path in directory.rglob("*.*")}


def assert_same_run(directory, reference):
    """Fields and sites bit for bit, and budgets to 1e-12 of the burden or of the largest term."""
    names = sorted(path.name for path in reference.glob("*.nc"))
    assert sorted(path.name for path in directory.glob("*.nc")) == names
    for name in names:
        with xr.open_dataset(directory / name) as found, xr.open_dataset(reference / name) as wanted:
            if name != "budget.nc":
                xr.testing.assert_equal(found, wanted)
                continue
            np.testing.assert_array_equal(found.time, wanted.time)
            for kind in ("", "number_"):
                burden, budget = wanted[f"{kind}burden"], wanted[f"{kind}budget"]
                scale = np.maximum(burden, abs(budget).max("process"))
                assert (abs(found[burden.name] - burden) <= 1e-12 * burden).all()
                assert (abs(found[budget.name] - budget) <= 1e-12 * scale).all()
