import math
import re
import subprocess
import sys

import numpy as np
import pytest
import xarray as xr

import rtm as api
from rtm.config.processes import OwnProcessSettings, step_order
from tests.driver.commands import ROOT, SMALL, environment
from tests.driver.test_simulation import STILL, assert_budget_closes

EXAMPLE = ROOT / "configs/examples/radon.yaml"
DECAY_RATE = math.log(2) / (3.8235 * 86400)  # s-1


def seconds(result):
    return (result.time - result.time[0]).values / np.timedelta64(1, "s")


def own(folder, code, **settings):
    (folder / "own.py").write_text(code)
    return {"own_processes": [{"name": "mine", "file": str(folder / "own.py")} | settings]}


def test_the_radon_example_follows_the_analytic_solution():
    """One atom per cm2 and second, on a square metre. Splitting the source from the decay costs half a step."""
    result = api.box(EXAMPLE)
    atoms = result.burden.sel(quantity="RN222") * 6.02214076e23
    np.testing.assert_allclose(atoms, 1e4 * -np.expm1(-DECAY_RATE * seconds(result)) / DECAY_RATE, rtol=1e-3)
    assert_budget_closes(result)


def test_radon_without_its_source_decays_exactly():
    result = api.box(EXAMPLE, {"box": {}, "initial.gases.RN222": "1 ppt", "step": "6 h"})
    np.testing.assert_allclose(result.RN222, 1e-3 * np.exp(-DECAY_RATE * seconds(result)), rtol=1e-12)
    booked = result.budget.sel(quantity="RN222", process="decay")
    np.testing.assert_allclose(booked[1:], result.burden.sel(quantity="RN222").diff("time"), rtol=1e-12)


def test_radon_decays_in_a_region(tmp_path):
    settings = {
        "inert_gases": {"RN222": "222 g/mol"},
        "own_processes": [{"name": "decay", "file": str(EXAMPLE.with_suffix(".py")), "after": "chemistry"}],
        "processes": {"default": False, "diffusion": True},
        "initial": {"gases": {"RN222": "1 ppt"}},
        "output.variables": ["RN222"],
    }
    result = api.run(SMALL, settings, tmp_path)
    for values in (result.RN222.min(("z", "y", "x")), result.RN222.max(("z", "y", "x"))):
        np.testing.assert_allclose(values, 1e-3 * np.exp(-DECAY_RATE * seconds(result)), rtol=1e-12)
    assert_budget_closes(xr.load_dataset(tmp_path / "budget.nc"))


@pytest.mark.parametrize(
    "line",
    [
        'air["SO2"] *= 0.5',
        'air["SO2"] = air["SO2"] / 2',
        'air["SO2"].values[...] /= 2',
        'gas = air["SO2"]; air["N10"]; gas *= 0.5',
        'air["SO2"] = air["SO2"].values * air["temperature"] / (2 * 288.15)',
    ],
)
def test_ways_to_change_the_air(tmp_path, line):
    settings = own(tmp_path, f"def mine(air, seconds):\n    {line}\n")
    result = api.box(STILL, settings, sweep={"initial.gases.SO2": ["1 ppb", "2 ppb"]})
    np.testing.assert_allclose(result.SO2, np.outer([1, 2], [1, 2**-4, 2**-8]))


def test_particles_that_an_own_process_grows_move_between_bins(tmp_path):
    code = 'def mine(air, seconds):\n    air["mass"].loc[{"species": "sulfate"}] *= 1.2\n'
    result = api.box(STILL, own(tmp_path, code))
    np.testing.assert_allclose(result.N_total, 1000, rtol=1e-6)
    sulfate = result.total_mass.sel(species="sulfate")
    np.testing.assert_allclose(sulfate / sulfate[0], 1.2 ** np.array([0, 4, 8]))
    assert result.N100[-1] > 1.5 * result.N100[0]
    assert_budget_closes(result)


def test_own_processes_take_their_places():
    places = {"a": "nucleation", "b": None, "c": "advection", "d": "microphysics", "e": "a"}
    order = step_order(
        OwnProcessSettings(name=name, file=__file__, after=after) for name, after in places.items()
    )
    assert order[order.index("advection") + 1] == "c" and order[-1] == "b"
    assert order[order.index("microphysics") :][:4] == ["microphysics", "a", "e", "d"]


@pytest.mark.parametrize(
    ("code", "settings", "words"),
    [
        ("", {"file": "absent.py"}, "there is no file"),
        ("", {"after": "chemestry"}, "Did you mean 'chemistry'"),
        ("", {"name": "coagulation"}, "name of another process"),
        ("", {"name": "repair"}, "taken in the budget"),
        ("def mien(air, seconds): pass", {}, "no function 'mine'. Did you mean 'mien'"),
        ("def mine(air): pass", {}, "two arguments"),
        ("\nimport absent", {}, "own.py, line 2 could not be run: ModuleNotFoundError"),
        ("def mine(:", {}, "SyntaxError.*line 1"),
    ],
)
def test_a_faulty_entry_is_refused_before_the_run(tmp_path, code, settings, words):
    with pytest.raises(api.InputError, match=words):
        api.box(STILL, own(tmp_path, code, **settings), tmp_path / "out")
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("1 / 0", r"own.py, line 2\): ZeroDivisionError"),
        ('air["S02"]', "line 2.*Did you mean 'SO2'"),
        ('air["SO2"] -= 2', "SO2 must lie between 0"),
        ('air["temperature"].values[...] += 1', "temperature cannot be changed"),
        ('return air["SO2"] / 2', "returned a value"),
    ],
)
def test_a_failure_names_the_process_and_its_cause(tmp_path, line, words):
    sim = api.Simulation(STILL, own(tmp_path, f"def mine(air, seconds):\n    {line}\n"))
    with pytest.raises(api.RunError, match=f"'mine' failed in the step from 2008-05-01T00:00Z.*{words}"):
        sim.step()
    with pytest.raises(api.RunError, match="cannot go on"):
        sim.step()


# The class as the first release's manual gave it, which declares nothing.
UNDECLARED = """
import math
class RadonDecay:
    def __init__(self, setup):
        self._gas = setup.tracers.gas("RADON")
        self._booked = setup.ledger.entry("radon_decay").gas

    def __call__(self, state, step):
        change = state.gas[..., self._gas] * math.expm1(-2.1e-6 * step.seconds)
        state.gas[..., self._gas] += change
        self._booked[:, self._gas] += (change * state.air_mass).sum(axis=(1, 2))
"""


# The package with one more file and one more line. Both are added in memory, so that no kernel compiles again.
def file_and_line(heading):
    section = (ROOT / "docs/architecture.md").read_text().partition(heading)[2]
    return re.search(r"```python\n(.*?)```.*?\n\+([^\n]*)", section, re.DOTALL).groups()


EXTENDED = """
import ast, importlib.util, pathlib, sys, rtm.processes
folder, line, case = sys.argv[1:]
rtm.processes.__path__.append(folder)
spec = importlib.util.find_spec("rtm.config.processes")
sys.modules[spec.name] = module = importlib.util.module_from_spec(spec)
exec(pathlib.Path(spec.origin).read_text().replace("\\nSTEP = (", "\\nSTEP = (" + line), vars(module))
for switch in ("on", "off"):
    rtm.box(ast.literal_eval(case), {"processes.radon_decay": switch}).to_netcdf(f"{folder}/{switch}.nc")
"""


@pytest.mark.parametrize("declares", [True, False])
def test_one_file_and_one_line_ship_a_process(tmp_path, declares):
    code, line = file_and_line("## Add a process")
    (tmp_path / "radon.py").write_text(code if declares else UNDECLARED)
    case = STILL | {"initial": {"gases": {"RADON": "1 ppt"}}}
    case |= {} if declares else {"inert_gases": {"RADON": "222 g/mol"}}
    subprocess.run(
        [sys.executable, "-c", EXTENDED, tmp_path, line, repr(case)], env=environment(), check=True
    )
    on, off = (xr.load_dataset(tmp_path / f"{switch}.nc") for switch in ("on", "off"))
    np.testing.assert_allclose(on.RADON, 1e-3 * np.exp(-2.1e-6 * seconds(on)), rtol=1e-12)
    np.testing.assert_allclose(off.RADON, 1e-3, rtol=1e-12)
    assert on.budget.sel(quantity="RADON", process="radon_decay")[-1] < 0
    assert_budget_closes(on)
    if declares:
        atoms = on.RADON * 1e-9 * 101325 / (1.380649e-23 * 288.15)
        np.testing.assert_allclose(on.radon_activity, 2.1e-6 * atoms, rtol=1e-4)


WITH_A_SCHEME = """
import importlib.util, sys, rtm
from rtm.config.loading import load_case
from rtm.config.nucleation import SCHEMES, Scheme
file, line = sys.argv[1:]
SCHEMES.update(eval("{" + line + "}"))
spec = importlib.util.spec_from_file_location("rtm.physics.nucleation.acid_organic", file)
sys.modules[spec.name] = importlib.util.module_from_spec(spec)
spec.loader.exec_module(sys.modules[spec.name])
load_case("box-day", {"aerosol.nucleation": [{"scheme": "acid-organic", "coefficient": "2e-14 cm3 s-1"}]})
print(rtm.nucleation_rate("acid-organic", sulfuric_acid=1e7, organics=2e7))
"""


def test_one_file_and_one_line_ship_a_nucleation_scheme(tmp_path):
    """No box is run, since a new scheme has the whole microphysics compiled again."""
    code, line = file_and_line("## Add a nucleation scheme")
    (tmp_path / "scheme.py").write_text(code)
    command = [sys.executable, "-c", WITH_A_SCHEME, tmp_path / "scheme.py", line]
    assert float(subprocess.check_output(command, env=environment(NUMBA_DISABLE_JIT="1"))) == pytest.approx(2)
