"""Means over each output interval, by the trapezoid rule over the steps.

They are kept in the state's fields, so that a checkpoint within an interval loses nothing.
"""

from rtm.core.state import State
from rtm.core.weather import Weather
from rtm.outputs.sample import Sample
from rtm.outputs.variables import Variable, choose_variables, interval_mean
from rtm.processes.setup import Setup


def mean_variables(setup: Setup) -> list[Variable]:
    return [interval_mean(variable) for variable in _instants(setup)]


def _instants(setup: Setup) -> list[Variable]:
    return choose_variables(setup, setup.case.output.means, "output.means")


class Means:
    def __init__(self, setup: Setup) -> None:
        self._setup, self._instants, self._variables = setup, _instants(setup), mean_variables(setup)

    def add(self, state: State, weather: Weather, seconds: float, elapsed: float) -> None:
        """Take in a step of `seconds` that ends `elapsed` into its interval; with none, the state alone."""
        if not self._variables:
            return
        sample = Sample(self._setup, state, weather)
        for instant, variable in zip(self._instants, self._variables, strict=True):
            now = instant.compute(sample)
            now = now.reshape(*state.shape, *now.shape[1:])
            mean, last = (state.field(variable.name + suffix, now.shape[2:]) for suffix in ("", "_last"))
            weight = seconds / elapsed if elapsed else 1.0
            mean[:] = (1 - weight) * mean + weight * ((last + now) / 2 if seconds else now)
            last[:] = now
