"""Thin ground layers and heavy rain, in the whole model. All inputs are synthetic."""

import dataclasses

import numpy as np
import pytest

import rtm
from rtm.inputs.meteorology.series import WeatherSeries
from rtm.processes.stages import LATE, STAGES, share_of_step

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

DOMAIN = {"projection": "lambert", "centre": {"lon": 2.35, "lat": 48.85}, "nx": 3, "ny": 3}
DOMAIN["layer_tops"] = [f"{top} m" for top in (10, 25, 60, 140, 300, 700, 1500, 3000)]
TRANSPORT = {"default": "off"} | dict.fromkeys(
    ("emissions", "advection", "diffusion", "dry_deposition"), "on"
)


def misfits(case, names, step="900 s"):
    """Of hourly values at the ground: the mean absolute difference from a step of 60 s, over the mean."""

    def hourly(step):
        simulation = rtm.Simulation(
            case | {"duration": "3 h", "meteorology": {"synthetic": True}, "step": step}
        )
        records = []
        for hour in (1, 2, 3):
            simulation.run(until=f"{hour} h")
            records.append([simulation[name].isel(z=0) for name in names])
        return np.array(records)

    long, short = hourly(step), hourly("60 s")
    return np.abs(long - short).mean(axis=(0, 2, 3)) / short.mean(axis=(0, 2, 3))


@pytest.mark.parametrize(("spacing", "step"), [("36 km", "900 s"), ("18 km", "300 s")])
def test_ozone_in_thin_layers_over_a_city_on_a_winter_morning(spacing, step):
    case = {"start": "2008-01-15T06:00Z", "domain": DOMAIN | {"spacing": spacing}}
    case |= {"emissions": [{"name": "city", "synthetic": True}], "processes": TRANSPORT | {"chemistry": "on"}}
    case |= dict.fromkeys(("initial", "boundary"), "continental-background")
    assert misfits(case, ["O3", "NO2", "CO", "PM25"], step).max() < 0.03


def test_sea_salt_in_heavy_rain(monkeypatch):
    def storm(series, time, calm=WeatherSeries.at):
        weather = calm(series, time)
        ones, cloudy = np.ones_like(weather.rain), 1.0 * (weather.layer_top > 1000)
        changes = {"rain": ones * 20 / 3600, "wind_10m": 15 * ones}
        return dataclasses.replace(weather, cloud_fraction=cloudy, cloud_water=5e-4 * cloudy, **changes)

    monkeypatch.setattr(WeatherSeries, "at", storm)
    case = {"start": "2008-07-10T08:00Z", "processes": TRANSPORT | {"wet_deposition": "on"}}
    case |= {"domain": DOMAIN | {"centre": {"lon": -15, "lat": 52}, "spacing": "36 km"}}
    case |= {"emissions": [{"name": "spray", "online": "sea-salt"}]}
    case |= dict.fromkeys(("initial", "boundary"), "marine-background")
    fine, coarse = misfits(case, ["PM25", "PM10"])
    assert fine < 0.03 and coarse < 0.1


@pytest.mark.parametrize("seconds", [1e-3, 5, 135, 900, 86400])
def test_the_stages_leave_a_steady_source_of_no_at_its_true_level(seconds):
    shares = [share_of_step(stage, seconds) for stage in STAGES]
    assert min(shares) >= 0 and sum(shares) == pytest.approx(1, rel=1e-15)
    late = shares[LATE] * seconds
    assert (135 + seconds - late) * np.exp(-seconds / 135) + late == pytest.approx(135, rel=1e-9)
