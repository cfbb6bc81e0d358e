"""Coagulation beside PyPartMC's sectional solver (Bott 1998), at equal error.

An urban aerosol coagulates for 12 hours. Each code's error is against its own converged solution, since their
Brownian kernels differ a little: the largest, over the hours, of the error in the total number over its peak and
in the mass of particles under 102 nm, an edge of every grid, over its peak.
"""

import json
import math
import tempfile
import time
from pathlib import Path

import numpy as np

from tests.processes.microphysics.parcel import FINE, Parcel

MODES = ((7100, 11.7e-9, 1.71), (6320, 37.3e-9, 1.78), (960, 151e-9, 1.6))  # cm-3, m, sigma
AIR = {"temperature": 298.0, "pressure": 101325.0}
HOURS, STEP, DENSITY, LOWEST_MASS, DOUBLINGS, FINE_DOUBLINGS = 12, 900.0, 1400.0, 3.75e-25, 41, 21
CELLS, PEER_HOURS = 200, 240  # enough work to time


def own_run(**aerosol: object) -> np.ndarray:
    """[hour, quantity]: number [cm-3] and fine mass [ug m-3]."""
    parcel, rows = Parcel("coagulation", MODES, aerosol, AIR), []
    fine = parcel.setup.bins.count // DOUBLINGS * FINE_DOUBLINGS
    for _ in range(HOURS):
        parcel.run(3600, STEP)
        rows.append((parcel.number.sum(), parcel.cell[1, :fine].sum() * parcel.per_cm3 * 1e15))
    return np.array(rows)


def peer_run(
    per_doubling: int, step: float, hours: int = HOURS, record: bool = True
) -> tuple[np.ndarray, float]:
    """The same, and the seconds that it took."""
    import PyPartMC as partmc

    low = (3 * LOWEST_MASS / (4 * math.pi * DENSITY)) ** (1 / 3)
    grid = partmc.BinGrid(DOUBLINGS * per_doubling, "log", low, low * 2 ** (DOUBLINGS / 3))
    gases, species = partmc.GasData(("SO2",)), partmc.AeroData(({"SO4": [DENSITY, 0, 0.096, 0.0, 0, 0]},))

    def mode(count: float, diameter: float, sigma: float) -> dict:
        size = {"geom_mean_diam": diameter, "log10_geom_std_dev": math.log10(sigma), "num_conc": 1e6 * count}
        return {"mass_frac": [{"SO4": [1]}], "diam_type": "geometric", "mode_type": "log_normal", **size}

    start = partmc.AeroDist(species, [{f"mode{index}": mode(*given) for index, given in enumerate(MODES)}])
    no_gas = [{"time": [0]}, {"rate": [0]}, {"SO2": [0]}]
    no_particles = [{"time": [0]}, {"rate": [0]}, {"dist": [[{"none": mode(0, 1e-7, 1.5)}]]}]
    profiles = {"temp": AIR["temperature"], "pressure": AIR["pressure"], "height": 1000.0}
    scenario = partmc.Scenario(
        gases,
        species,
        {f"{name}_profile": [{"time": [0]}, {name: [value]}] for name, value in profiles.items()}
        | {"gas_emissions": no_gas, "gas_background": no_gas}
        | {"aero_emissions": no_particles, "aero_background": no_particles, "loss_function": "none"},
    )
    place = ("rel_humidity", "latitude", "longitude", "altitude", "start_time")
    air = partmc.EnvState(dict.fromkeys(place, 0.0) | {"start_day": 1})
    scenario.init_env_state(air, 0.0)
    with tempfile.TemporaryDirectory() as folder:
        timing = {
            "t_max": 3600.0 * hours,
            "del_t": step,
            "t_output": 3600.0 if record else 1e6 * step,
            "t_progress": 1e6 * step,
        }
        options = {"output_prefix": f"{folder}/run", "do_coagulation": True, "coag_kernel": "brown"}
        settings = partmc.RunSectOpt(timing | options, air)
        began = time.process_time()
        partmc.run_sect(grid, gases, species, start, scenario, air, settings)
        seconds, rows = time.process_time() - began, []
        for path in sorted(Path(folder).glob("*.nc"))[1:]:
            binned, width = partmc.input_sectional(str(path))[2], math.log(2) / (3 * per_doubling)
            volume = np.ravel(binned.vol_conc)[: FINE_DOUBLINGS * per_doubling].sum()
            rows.append((1e-6 * width * sum(binned.num_conc), 1e9 * DENSITY * width * volume))
    return np.array(rows), seconds


def _error(found: np.ndarray, converged: np.ndarray) -> float:
    return float((abs(found - converged).max(0) / converged.max(0)).max())


def _own_microseconds() -> float:
    parcel = Parcel("coagulation", MODES, air=AIR, shape=(1, CELLS, 1))
    began = time.process_time()
    parcel.run(HOURS * 3600, STEP)
    return (time.process_time() - began) * 1e6 / (CELLS * HOURS * 3600 / STEP)


def _peer_microseconds(per_doubling: int, step: float) -> float:
    """Per 900 s. The difference of two runs leaves out its setting up."""
    short, long = (
        min(peer_run(per_doubling, step, hours, False)[1] for _ in range(3)) for hours in (1, 1 + PEER_HOURS)
    )
    return (long - short) * 1e6 / (PEER_HOURS * 3600 / STEP)


def measure() -> dict:
    """Core-microseconds per cell-step, and errors as fractions."""
    converged, peer_converged = own_run(bins=FINE, sub_step_scale=0.05), peer_run(12, 75.0)[0]
    error, enough = _error(own_run(), converged), []
    for per_doubling in (1, 2, 3, 4, 5, 6, 8):
        for step in (900.0, 300.0):
            if (its_error := _error(peer_run(per_doubling, step)[0], peer_converged)) <= error:
                enough.append((_peer_microseconds(per_doubling, step), its_error, per_doubling, step))
                break
        if enough:
            break
    own, (peer, its_error, per_doubling, step) = min(_own_microseconds() for _ in range(3)), min(enough)
    return {
        "peer": "PyPartMC",
        "rtm_microseconds": own,
        "peer_microseconds": peer,
        "speedup": peer / own,
        "rtm_error": error,
        "peer_error": its_error,
        "peer_setting": {"bins_per_doubling": per_doubling, "step_s": step},
        "peer_on_41_bins": {
            "microseconds": _peer_microseconds(1, STEP),
            "error": _error(peer_run(1, STEP)[0], peer_converged),
        },
        "converged_difference": _error(converged, peer_converged),
    }


if __name__ == "__main__":
    print(json.dumps(measure(), indent=2))
