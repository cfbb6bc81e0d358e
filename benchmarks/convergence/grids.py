"""A city, a stack and vegetation under synthetic weather, with every process on and every setting at its default."""

import tempfile
from pathlib import Path
from typing import Any

import xarray as xr

import rtm

GROUND = ("N3", "N10", "O3", "SO2", "PM25")
SPACINGS = (36, 12, 4, 1)  # km
_LAYER_TOPS = (40, 100, 200, 400, 700, 1100, 1700, 3000)  # m
_PARIS = {"lon": 2.35, "lat": 48.85}


def city(
    kilometres: float, folder: Path, cells: int = 10, start: str = "2008-05-01T04:00Z"
) -> dict[str, Any]:
    """From dawn until the day's new particles have grown; its stack is written in `folder`."""
    stack = folder / f"stack-{kilometres}.csv"
    west = _PARIS["lon"] - 0.025 * kilometres  # two cells from the centre
    stack.write_text(
        f"name,lon,lat,height (m),SO2 (kg/s),NO (kg/s)\nPlant,{west},{_PARIS['lat']},80,0.3,0.1\n"
    )
    size = {"nx": cells, "ny": cells, "spacing": f"{kilometres} km"}
    return {
        "start": start,
        "duration": "12 h" if kilometres > 4 else "8 h",
        "domain": {
            "projection": "lambert",
            "centre": _PARIS,
            **size,
            "layer_tops": [f"{top} m" for top in _LAYER_TOPS],
        },
        "meteorology": {"synthetic": True},
        "emissions": [
            {"name": "city", "synthetic": True},
            {"name": "stack", "files": str(stack)},
            {"name": "plants", "online": "biogenic"},
        ],
        "initial": "continental-background",
        "boundary": "continental-background",
        "output": {"variables": list(GROUND), "layers": "surface"},
    }


def run_grid(case: dict[str, Any], step: float | None, **overrides: Any) -> xr.Dataset:
    """Hourly fields at the ground, after the start. No `step` [s] is the default."""
    with tempfile.TemporaryDirectory() as folder:
        result = rtm.run(case, overrides | ({"step": f"{step} s"} if step else {}), Path(folder, "run"))
        return result.isel(time=slice(1, None)).load()


def mean_errors(found: xr.Dataset, converged: xr.Dataset) -> dict[str, float]:
    """The mean absolute difference, in per cent of the mean."""
    return {
        name: float(100 * abs(found[name] - converged[name]).mean() / converged[name].mean())
        for name in GROUND
    }
