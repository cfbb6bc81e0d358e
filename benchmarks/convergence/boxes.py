"""Synthetic days in one parcel, with every process on and every setting at its default."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

import rtm

COUNTS = ("N3", "N10", "N50", "N100")
NAMED = ("clean forest", "terpenes", "marine", "urban", "winter haze", "cloud cycle")

_SULFATE = {"sulfate": 0.7, "ammonium": 0.3}
_MIXED = {"sulfate": 0.4, "ammonium": 0.15, "poa": 0.4, "ec": 0.05}
_HAZE = {"sulfate": 0.2, "nitrate": 0.3, "ammonium": 0.16, "poa": 0.3, "ec": 0.04}
_SALT = {"sodium": 0.39, "chloride": 0.61}
_EXHAUST = {"poa": 0.6, "ec": 0.4}
_HOURS = np.arange(25)
_WARMTH = -np.cos(2 * np.pi * (_HOURS - 3) / 24)  # -1 before dawn and 1 in the afternoon


def _mode(number: float, nanometres: float, sigma: float, composition: Any, unit: str = "cm-3") -> Any:
    shape = {"diameter": f"{nanometres} nm", "sigma": sigma, "composition": composition}
    return {"number": f"{number} {unit}", **shape}


def _air(particles: list[Any], **ppb: float) -> dict[str, Any]:
    return {"gases": {name: f"{value} ppb" for name, value in ppb.items()}, "particles": particles}


def _sources(dilution: float, exhaust: float = 0.0, **ppb_per_hour: float) -> dict[str, Any]:
    gases = {name: f"{rate} ppb/h" for name, rate in ppb_per_hour.items()}
    particles = [_mode(exhaust, 30, 1.8, _EXHAUST, "cm-3 s-1")] if exhaust else []
    return {"dilution": f"{dilution} h-1", "gas_emissions": gases, "particle_emissions": particles}


def _weather(path: Path, start: str, **hourly: Any) -> dict[str, Any]:
    units = {"temperature": "K", "relative_humidity": "1", "mixing_height": "m"}
    units |= {"cloud_water": "g m-3", "rain": "mm/h"}
    times = pd.Timestamp(start) + pd.to_timedelta(_HOURS, "h")
    pd.DataFrame({"time": times.strftime("%Y-%m-%dT%H:%MZ"), **hourly}).to_csv(path, index=False)
    return {name: {"file": str(path), "column": name, "unit": units[name]} for name in hourly}


def named_box(name: str, folder: Path) -> dict[str, Any]:
    """Its weather is written in `folder`."""
    start, latitude, land_use = "2020-05-15T00:00Z", 50, "grass"
    kelvin, swing, humidity, depth, cloud = 288.0, 5.0, 0.65, 1000.0, {}
    if name == "clean forest":
        latitude, land_use, kelvin = 62, "evergreen_needleleaf", 281
        modes = [_mode(400, 60, 1.6, _MIXED), _mode(80, 170, 1.5, _MIXED)]
        air = _air(modes, O3=38, CO=110, NO2=0.2, SO2=0.15, NH3=0.1)
        sources = _sources(0.03, NO=0.01, TRP1=0.08, ISOPRENE=0.02, NH3=0.004)
    elif name == "terpenes":  # few particles, so that new ones carry much of the organic matter
        kelvin, swing, humidity = 283, 0, 0.5
        air = _air([_mode(200, 80, 1.6, _SULFATE)], O3=35, CO=110, NO2=0.3, SO2=0.1, NH3=0.1, TRP1=0.3)
        sources = _sources(0)
    elif name == "marine":
        latitude, land_use, swing, humidity, depth = 45, "ocean", 1, 0.8, 700
        modes = [_mode(200, 40, 1.5, _SULFATE), _mode(80, 160, 1.5, _SULFATE), _mode(3, 700, 2, _SALT)]
        air = _air(modes, O3=30, CO=90, NO2=0.05, SO2=0.15, NH3=0.05, HNO3=0.1, HO2H=1)
        sources = _sources(0.02, NO=0.005, SO2=0.02, NH3=0.004)
    elif name == "urban":
        start, latitude, land_use, kelvin, humidity = "2020-07-01T00:00Z", 42, "urban", 296, 0.55
        modes = [_mode(5000, 40, 1.8, _MIXED), _mode(1200, 140, 1.6, _MIXED)]
        air = _air(modes, O3=40, CO=200, NO2=6, SO2=3, NH3=4, HNO3=1, HCHO=2, ARO1=1, ARO2=0.5, ALK5=1)
        organics = {"ARO1": 0.3, "ARO2": 0.3, "ALK5": 0.4, "OLE1": 0.2, "TRP1": 0.05}
        sources = _sources(0.15, 1.0, NO=2, CO=15, SO2=0.5, NH3=0.5, **organics)
    elif name == "winter haze":
        start, latitude, land_use = "2020-01-15T00:00Z", 40, "urban"
        kelvin, humidity, depth = 271, 0.75, 400
        modes = [_mode(6000, 50, 1.8, _MIXED), _mode(2500, 200, 1.7, _HAZE)]
        air = _air(modes, O3=25, CO=800, NO2=20, SO2=10, NH3=8, HNO3=0.5, HCHO=4, ARO1=3, ARO2=2, HONO=0.5)
        sources = _sources(0.05, 2.0, NO=2, CO=50, SO2=1, NH3=1, ARO1=0.4, ARO2=0.4, ALK5=0.5, OLE1=0.5)
    else:  # a cloud before dawn and one that rains in the afternoon, with a nucleation event between them
        kelvin, swing, humidity = 282, 2, 0.7
        cloudy = np.isin(_HOURS, (2, 3, 4, 15, 16))
        cloud = {"cloud_water": 0.3 * cloudy, "rain": 1.0 * (_HOURS == 16)}
        cloud["relative_humidity"] = np.where(cloudy, 1.0, humidity - 0.1 * _WARMTH)
        modes = [_mode(1500, 50, 1.7, _MIXED), _mode(400, 160, 1.6, _MIXED)]
        air = _air(modes, O3=40, CO=120, NO2=1, SO2=1, NH3=1, HNO3=0.3, HO2H=1)
        sources = _sources(0.05, NO=0.1, SO2=0.1, NH3=0.1, TRP1=0.03)
    hourly = {
        "temperature": kelvin + swing * _WARMTH,
        "relative_humidity": humidity - 0.03 * swing * _WARMTH,
        "mixing_height": depth * (1 + 0.12 * swing * _WARMTH),
    }
    return {
        "start": start,
        "duration": "24 h",
        "location": {"lon": 0, "lat": latitude, "land_use": land_use},
        "air": _weather(folder / f"{name}.csv", start, **hourly | cloud),
        "initial": air,
        "boundary": air,
        "box": {"synthetic": True, **sources},
    }


def random_box(seed: int) -> dict[str, Any]:
    """From polar to tropical air, and from pristine to heavily polluted. They all run in one batch."""
    random = np.random.default_rng(seed)

    def spread(low: float, high: float) -> float:
        return float(low * (high / low) ** random.uniform())

    load, terpenes, nitrate = spread(0.1, 5), spread(0.01, 1.5), random.uniform(0, 0.3)
    aged = {"sulfate": 0.5 - nitrate, "nitrate": nitrate, "ammonium": 0.15, "poa": 0.35}
    modes = [
        _mode(1200 * load * spread(0.4, 2.5), spread(30, 70), 1.7, _MIXED),
        _mode(300 * load, spread(120, 220), 1.6, aged),
        _mode(spread(0.001, 3), 800, 1.9, _SALT),
    ]
    gases = {"SO2": spread(0.03, 8), "NH3": spread(0.02, 10), "NO2": load * spread(0.3, 4)}
    gases |= {"HNO3": spread(0.03, 1.5), "ARO1": load * spread(0.03, 0.6), "ARO2": load * spread(0.02, 0.3)}
    air = _air(
        modes, O3=random.uniform(20, 60), CO=100 + 60 * load, HCHO=0.5 + load / 3, TRP1=terpenes, **gases
    )
    rates = {name: gases[name] * spread(0.01, 0.15) for name in ("SO2", "NH3", "ARO1", "ARO2")}
    rates |= {"NO": gases["NO2"] * spread(0.03, 0.3), "TRP1": terpenes * spread(0.02, 0.3)}
    return {
        "start": "2020-05-01T00:00Z",
        "duration": "24 h",
        "location": {"lon": random.uniform(-30, 60), "lat": random.uniform(-45, 70)},
        "air": {
            "temperature": f"{random.uniform(255, 303)} K",
            "pressure": f"{random.uniform(700, 1020)} hPa",
            "relative_humidity": random.uniform(0.25, 0.92),
            "mixing_height": f"{spread(300, 2000)} m",
        },
        "initial": air,
        "boundary": air,
        "box": {"synthetic": True, **_sources(spread(0.005, 0.2), load * spread(0.003, 0.3), **rates)},
    }


def run_boxes(cases: list[dict[str, Any]], step: float | None, **overrides: Any) -> xr.Dataset:
    """Hourly counts of each, along `member`. No `step` [s] is the default."""
    settings = {"output.variables": list(COUNTS), "output.every": "1 h"} | overrides
    return rtm.box(cases[0], settings | ({"step": f"{step} s"} if step else {}), members=cases)


def worst_errors(found: xr.Dataset, converged: xr.Dataset) -> xr.DataArray:
    """[count, member]: the largest difference at any hour, in per cent of that count's peak."""
    found, converged = found[list(COUNTS)], converged[list(COUNTS)]
    return (100 * abs(found - converged).max("time") / converged.max("time")).to_array("count")
