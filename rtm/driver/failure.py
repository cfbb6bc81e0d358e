"""Explains a failure in one cell, and saves that cell as a box case."""

from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from rtm.config.case import Case
from rtm.config.processes import PROCESSES, STEP
from rtm.config.settings import validated
from rtm.core.clock import iso
from rtm.core.errors import CellError, InputError, RunError
from rtm.core.state import State
from rtm.core.weather import LAND_USES, Step
from rtm.outputs.directory import case_text
from rtm.processes.setup import Setup

_PHYSICS = {
    "chemistry",
    "aerosol",
    "organics",
    "inorganics",
    "ageing",
    "clouds",
    "deposition",
    "inert_gases",
    "vapours",
}


def explained(error: CellError, setup: Setup, state: State, step: Step, directory: Path | None) -> RunError:
    y, x, z = error.cell
    message = (
        f"{error.process}: {error.species} {error.reason} in cell x={x + setup.tile.x0}, y={y + setup.tile.y0}, "
        f"z={z} ({setup.surface.lon[y, x]:.2f} E, {setup.surface.lat[y, x]:.2f} N), in the step from "
        f"{iso(step.time)} to {iso(step.end.time)}."
    )
    if directory is None:
        return RunError(message)
    if setup.world.size > 1:
        directory = directory / f"failed-rank-{setup.world.rank}"
    with suppress(OSError, InputError):
        path = _save_cell(error, setup, state, step, directory.absolute())
        message += f" That cell is saved as a box case: rtm box {path}"
    return RunError(message)


def _save_cell(error: CellError, setup: Setup, state: State, step: Step, directory: Path) -> Path:
    cell, weather = error.cell, step.middle
    y, x, z = cell
    directory.mkdir(exist_ok=True)
    fields = {
        f"field_{name}": values[cell]
        for name, values in state.fields.items()
        if values.shape[:3] == state.shape
    }
    air = {f"weather_{name}": values[y, x] for name, values in vars(weather).items() if np.ndim(values) == 2}
    air |= {f"weather_{name}": values[cell] for name, values in vars(weather).items() if np.ndim(values) == 3}
    aerosol = state.aerosol[cell][: setup.tracers.first_tag]
    saved: dict[str, Any] = {"gas": state.gas[cell], "aerosol": aerosol, **fields, **air}
    np.savez(directory / "failed-cell.npz", **saved)

    failed = ["water_uptake"]
    failed += (
        name for part in STEP if error.process in (part.name, *part.switches) for name in part.switches
    )
    surface = setup.surface
    height = weather.layer_top[y, x, z - 1] if z else 0.0
    box = setup.case.model_dump(mode="json", by_alias=True, include=_PHYSICS) | {
        "start": iso(step.time),
        "duration": f"{step.seconds} s",
        "step": f"{step.seconds} s",
        "processes": {name: name in failed and getattr(setup.case.processes, name) for name in PROCESSES},
        "location": {
            "lon": float(surface.lon[y, x]),
            "lat": float(surface.lat[y, x]),
            "elevation": f"{surface.terrain[y, x] + height} m",
            "land_use": LAND_USES[surface.land_use[y, x].argmax()],
        },
        "air": {"mixing_height": f"{weather.layer_top[cell] - height} m"},
        "box": {"saved_cell": str(directory / "failed-cell.npz")},
    }
    path = directory / "failed-cell.yaml"
    path.write_text(case_text(validated(Case, box, str(path))), encoding="utf-8")
    return path
