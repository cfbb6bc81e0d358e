"""Synthetic days whose formation and growth rates are known, from the solution of the growth equation."""

import numpy as np
import xarray as xr

from rtm.analysis.events.sinks import Air
from rtm.inputs.observations.channels import edges_between

AIR = Air(288.15, 101325.0)


def lognormal(diameter, number, median, sigma):
    width = np.log10(sigma)
    return number / (np.sqrt(2 * np.pi) * width) * np.exp(-((np.log10(diameter / median) / width) ** 2) / 2)


def as_sizes(hours, diameter, dndlogd, day="2020-05-01"):
    times = np.datetime64(day, "ns") + np.round(hours * 3600).astype("timedelta64[s]")
    coords = {
        "time": times,
        "diameter": diameter,
        "diameter_bounds": (("diameter", "bound"), edges_between(diameter)),
    }
    return xr.Dataset({"dndlogd": (("time", "diameter"), dndlogd)}, coords)


def background(diameter):
    return lognormal(diameter, 1200, 60, 1.6) + lognormal(diameter, 400, 180, 1.5)


def synthetic_day(
    rate=1.0, growth=3.0, start=9.0, length=4.0, noise=0.1, minutes=10, channels=40, seed=0, hours=24
):
    """Particles enter at 3 nm at `rate` [cm-3 s-1], grow at `growth` [nm/h], and meet a fixed background.

    Then dN/dD = J(t - age) / GR times the survival so far. Returns the day, and the survival to 50 nm.
    """
    hour = np.arange(0, hours, minutes / 60)
    diameter = np.geomspace(3.1, 800, channels)
    bounds = edges_between(diameter)
    widths = np.log10(bounds[:, 1] / bounds[:, 0])
    fine = np.geomspace(bounds[:, 0], bounds[:, 1], 41)[1::2].T.ravel()
    sink = AIR.scavenging(fine, diameter, bounds) @ background(diameter)
    survived = np.exp(-np.cumsum(sink * np.gradient(fine) * (fine > 3)) / growth * 3600)
    born = hour[:, None] - (fine - 3) / growth
    new = np.where((born >= start) & (born < start + length), rate * 3600 / growth * survived, 0)
    new = (new * np.log(10) * fine).reshape(len(hour), len(widths), -1).mean(axis=2)
    scatter = 1 + noise * np.random.default_rng(seed).standard_normal(new.shape)
    return as_sizes(hour, diameter, (new + background(diameter)) * scatter), np.interp(50, fine, survived)


def random_day(seed):
    """A day with 20 % noise, and its formation rate, growth rate, start and length."""
    rng = np.random.default_rng(seed)
    truth = 10 ** rng.uniform(-0.7, 1), 10 ** rng.uniform(0.1, 0.9), rng.uniform(6, 11), rng.uniform(2, 5)
    return synthetic_day(*truth, 0.2, rng.choice([5, 10, 15]), rng.choice([30, 40, 80]), seed)[0], truth
