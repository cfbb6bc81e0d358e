"""Whole runs as plain Python, with checked bounds, from the cache, and without numba's private parts."""

import subprocess
import sys

import numpy as np
import pytest
import xarray as xr

import rtm
from tests.driver import commands

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

# Every process of a box acts in it.
BOX = {"start": "2008-05-01T10:00Z", "duration": "15 min", "output.every": "15 min"}
BOX |= {"air.cloud_water": "0.02 g/kg", "air.rain": "1 mm/h", "output.precision": "float64"}
DEPOSITION = {"processes": "{default: off, dry_deposition: on}", "output.variables": "[O3, HNO3, number]"}

OVERRUN = """
import numpy as np
from rtm.compute.blocks import blocks
from rtm.compute.jit import kernel
from rtm.compute.simd import LANES, load, store

@kernel
def copy(source, target, row, count):
    for first in range(0, count, LANES):
        store(target, (row, first), load(source, first))

@kernel
def clear(row, count):
    for b in blocks(count):
        row[b] = 0.0

def outcome(function, *arguments):
    try:
        function(*arguments)
    except IndexError:
        return "caught"
    return "done"

# Views, so that an overrun which is missed harms nothing.
source, target = np.ones(200)[:48], np.zeros((8, 48))[:2]
print(*(outcome(copy, source, target, *given) for given in ((1, 48), (0, 49), (2, 8))))
print(*(outcome(clear, source, count) for count in (48, 96)))
"""


def box(folder, settings=BOX, **environment):
    """The result of the command, and what it said."""
    options = [word for key, value in settings.items() for word in ("--set", f"{key}={value}")]
    done = commands.rtm("box", "box-day", *options, "--output", folder, env=environment)
    return xr.load_dataset(folder / "box.nc"), done.stdout + done.stderr


def python(code, **environment):
    environment = commands.environment(**environment)
    return subprocess.run(
        [sys.executable, "-c", code], env=environment, capture_output=True, text=True, check=True
    )


def test_a_box_runs_as_plain_python(tmp_path):
    (plain, _), compiled = box(tmp_path, NUMBA_DISABLE_JIT="1"), rtm.box("box-day", BOX)
    for name in ("N3", "N100", "PM25", "O3", "HO", "HNO3", "sulfuric_acid", "cloud_droplets"):
        assert compiled[name][-1] != compiled[name][0]
        np.testing.assert_allclose(plain[name], compiled[name], rtol=1e-3, err_msg=name)


@pytest.mark.parametrize("mode", ["RTM_CHECK_BOUNDS", "NUMBA_DISABLE_JIT"])
def test_a_vector_out_of_bounds_is_caught(mode):
    assert python(OVERRUN, **{mode: "1"}).stdout.split() == ["done", "caught", "caught", "done", "caught"]


def test_every_process_of_a_grid_stays_within_bounds(tmp_path):
    settings = "--set", "duration=30 min", "--output", tmp_path
    commands.rtm("run", commands.SMALL, *settings, env={"RTM_CHECK_BOUNDS": "1"})
    assert commands.record(tmp_path)["status"] == "complete"


def test_a_run_that_compiles_equals_one_from_the_cache_even_if_that_is_damaged(tmp_path):
    def run(name):
        result, _ = box(tmp_path / name, RTM_CACHE_DIR=str(tmp_path / "cache"))
        return result, {path: path.stat().st_ino for path in (tmp_path / "cache").iterdir()}

    compiled, written = run("compiled")
    cached, kept = run("cached")
    assert len(written) > 8 and kept == written  # an entry that is written again is a new file
    (entry,) = (tmp_path / "cache").glob("*deposition_velocities*")
    with entry.open("r+b") as file:
        file.seek(4096)
        file.write(bytes(4096))
    mended, rewritten = run("mended")
    assert [path for path in written if rewritten[path] != written[path]] == [entry]
    xr.testing.assert_equal(cached, compiled)
    xr.testing.assert_equal(mended, compiled)


def test_a_box_runs_on_numbas_public_interface_and_says_so_once(tmp_path):
    public, said = box(tmp_path / "public", BOX | DEPOSITION, RTM_NUMBA_HOOKS="none")
    usual, _ = box(tmp_path / "usual", BOX | DEPOSITION)
    assert " ".join(said.split()).count("numba's public interface") == 1
    for name in ("O3", "HNO3", "number"):
        np.testing.assert_allclose(public[name], usual[name], rtol=1e-9)


@pytest.mark.parametrize(
    ("change", "cost"),
    [
        (
            "import numba.core.compiler as module; del module.CompileResult._rebuild",
            "compiled at every start",
        ),
        ("import sys; sys.modules['rtm.compute.lean_lowering'] = None", "take longer to compile"),
    ],
)
def test_a_numba_whose_private_parts_differ_is_noticed(tmp_path, change, cost):
    use = "from rtm.compute.jit import inline, kernel; half = inline(lambda x: x / 2)"
    use += "; print(kernel(lambda x: half(x))(3.0), kernel(lambda x: -half(x))(3.0))"
    done = python(f"import numba; {change}; {use}", RTM_CACHE_DIR=str(tmp_path))
    assert done.stdout.split() == ["1.5", "-1.5"]
    assert done.stderr.count("shortcuts do not fit") == 1 and cost in done.stderr
