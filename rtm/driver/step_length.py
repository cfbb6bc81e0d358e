"""The step that a grid and its weather call for. The constants are fitted to the errors in docs/convergence.md."""

import math

import numpy as np

from rtm.compute.arrays import Array
from rtm.config.case import LONGEST_CHOSEN_STEP
from rtm.core.weather import Weather
from rtm.processes.setup import Setup

BOX_STEP = 150.0  # s; a box is judged by its worst hour, and has no neighbours to even out its errors
TOO_LONG = 2.0  # times the step called for; the error is then about 5 %

# Each limit holds for the mean over the domain.
_COURANT = 0.17  # it decides how far a plume of a few cells is smeared
_DEPTH = 100.0  # m, of the air whose wind counts
_LEAST_WIND = 3.0  # m s-1; in calmer air, mixing and chemistry in a fresh plume limit the step
_RAIN = 2.0  # kg m-2 in one step
_MIXING = 3.0  # s per m2 of the ground layer's depth squared
_THINNEST = 7.0  # m; a thinner layer is no worse
# Nuclei are split from transport. The error is greatest where an event sets in, as it does behind the edge at which
# air flows in, and so it counts for more in a small domain.
_PER_WIDTH, _PER_SPACING = 1 / 1800, 1 / 120  # s per m of the domain's width, or of a cell's if that is more
_LEAST_FOR_NUCLEI = 300.0  # s
_LENGTHS = [length for length in range(1, int(LONGEST_CHOSEN_STEP) + 1) if LONGEST_CHOSEN_STEP % length == 0]


def step_called_for(setup: Setup, weather: Weather) -> float:
    """[s], a divisor of the longest. Every rank calls this, and gets the same answer for any decomposition."""
    on = setup.case.processes
    rates = (  # steps per second
        on.advection * _crossing_rate(setup, weather) / _COURANT,
        on.wet_deposition * (weather.rain + weather.convective_rain) / _RAIN,
        on.diffusion / (_MIXING * np.maximum(weather.layer_top[..., 0], _THINNEST) ** 2),
        on.advection * on.nucleation / _step_for_nuclei(setup),
    )
    # Whole numbers have the same sum in any order.
    own = [rates[0].size, *(np.floor(rate * 1e9).astype(np.int64).sum() for rate in rates)]
    columns, *sums = np.sum(setup.world.share(own), axis=0)
    return float(max((length for length in _LENGTHS if length * max(sums) <= 1e9 * columns), default=1))


def _step_for_nuclei(setup: Setup) -> Array:
    width = math.sqrt(setup.grid.area.sum()) if setup.grid else math.inf
    return np.maximum(_PER_SPACING * np.sqrt(setup.surface.area), max(_PER_WIDTH * width, _LEAST_FOR_NUCLEI))


def _crossing_rate(setup: Setup, weather: Weather) -> Array:
    """[y, x], s-1: the wind near the ground, over the width of a cell."""
    layers = slice(int((weather.layer_top.min(axis=(0, 1)) < _DEPTH).sum()) + 1)
    flux_x, flux_y = weather.flux_x[..., layers], weather.flux_y[..., layers]
    flux = 0.5 * np.hypot(flux_x[:, 1:] + flux_x[:, :-1], flux_y[1:] + flux_y[:-1])
    depth = np.diff(np.minimum(weather.layer_top[..., layers], _DEPTH), prepend=0.0)
    rate = np.average(flux / weather.air_mass[..., layers], axis=-1, weights=depth)
    return np.maximum(rate, _LEAST_WIND / np.sqrt(setup.surface.area))
