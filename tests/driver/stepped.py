"""A user's script, for any number of ranks: it steps a run with an own process, and changes its air."""

import sys

import rtm
from rtm.parallel.world import launcher_rank
from tests.driver.commands import ROOT, SMALL

RADON = {
    "duration": "45 min",
    "output.variables": ["number", "SO2", "RN222", "N10"],
    "inert_gases": {"RN222": "222 g/mol"},
    "own_processes": [{"name": "decay", "file": str(ROOT / "configs/examples/radon.py")}],
}

if __name__ == "__main__":
    with rtm.Simulation(SMALL, RADON, sys.argv[1]) as sim:
        sim.step()
        sim["SO2"] += (sim["SO2"].lat > 35) * 2
        sim["RN222"] = sim["N10"] / sim["N10"].max()
        for name in ("number", "mass"):
            sim[name] = sim[name].where(sim[name].x < 0, 0)
        try:  # bad in the last rank's cells alone
            sim["O3"] = sim["O3"].where(sim["O3"].y < sim["O3"].y[-1])
        except rtm.InputError:
            sim.run()
        read = sim["N10"]
    if launcher_rank() == 0:
        read.to_netcdf(f"{sys.argv[1]}.read")
