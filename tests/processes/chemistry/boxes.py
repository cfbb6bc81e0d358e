"""Runs the chemistry alone, in boxes or columns, with concentrations in ppb."""

import csv
import dataclasses
import json
import math
from pathlib import Path

import numpy as np

from rtm.config.loading import load_case
from rtm.core.constants import AIR_MOLAR_MASS, WATER_MOLAR_MASS
from rtm.inputs.mechanisms import load_mechanism
from rtm.processes.chemistry import Chemistry
from rtm.processes.chemistry.blocks import TO_PPB
from tests.support import make_setup, make_state, make_step, make_weather

REFERENCE = Path(__file__).with_name("reference")
REFERENCE_CASES = {case["name"]: case for case in json.loads((REFERENCE / "cases.json").read_text())["cases"]}


def mechanism_of(chemistry):
    case = load_case({"start": "2008-05-01T00:00Z", "duration": "1 h", "chemistry": chemistry})
    return load_mechanism(case.chemistry)


class Box:
    def __init__(self, chemistry=None, ppb=None, light=None, shape=(1, 1, 1), settings=None, held=(), **air):
        """`light` takes seconds since the start. `water` is a mixing ratio, and the rest of `air` is weather."""
        chemistry = chemistry or {}
        self.mechanism = mechanism = air.pop("mechanism", None) or mechanism_of(chemistry)
        settings = {"chemistry": chemistry, **(settings or {})}
        setup = make_setup(settings, shape, mechanism.gases, roles=mechanism.roles, held=frozenset(held))
        place = {key: np.zeros(shape[:2]) + air.pop(key) for key in ("lon", "lat") if key in air}
        self.setup = setup = dataclasses.replace(setup, surface=dataclasses.replace(setup.surface, **place))
        if "water" in air:
            air["vapour"] = air.pop("water") * WATER_MOLAR_MASS / AIR_MOLAR_MASS
        self.weather = make_weather(setup, **air)
        self.state = make_state(setup, self.weather)
        for name, value in (ppb or {}).items():
            self.state.gas[..., setup.tracers.gas(name)] = value / TO_PPB
        self.process = Chemistry(setup, mechanism, light and (lambda time: light(time - setup.case.start)))
        self.elapsed = 0.0

    def advance(self, seconds=900.0, steps=1):
        for _ in range(steps):
            self.process(self.state, make_step(self.weather, seconds, self.elapsed / seconds))
            self.elapsed += seconds
        return self

    def ppb(self, name):
        return self.state.gas[..., self.setup.tracers.gas(name)].squeeze() * TO_PPB

    def history(self, names, records, steps_between, seconds=900.0):
        """Each name's values, the initial ones included."""
        rows = [[self.ppb(name) for name in names]]
        for _ in range(records - 1):
            self.advance(seconds, steps_between)
            rows.append([self.ppb(name) for name in names])
        return dict(zip(names, np.array(rows).swapaxes(0, 1), strict=True))


def read_columns(path):
    header, *rows = csv.reader(path.read_text().splitlines())
    return dict(zip(header, np.array(rows, float).T, strict=True))


def sine_light(case, brightness=1.0):
    def light(seconds):
        sun = brightness * max(0.0, math.sin(2 * math.pi * seconds / 86400))
        return {rate: noon * sun for rate, noon in case["jmax_per_s"].items()}

    return light


def trajectory(name, chemistry=None):
    """Our solution and the reference for one of the 48-hour SAPRC-99 cases."""
    case = REFERENCE_CASES[name]
    air = {"temperature": case["temperature_K"], "pressure": case["pressure_Pa"]}
    box = Box(chemistry, case["initial_ppb"], sine_light(case), water=case["fixed_ppb"]["H2O"] * 1e-9, **air)
    reference = read_columns(REFERENCE / case["output"])
    del reference["time_h"]
    return box.history(list(reference), 49, 4), reference


def errors_of_peak(ours, reference, least):
    """For OH, HO2 and every gas that passes `least`, the largest error over the peak."""
    return {
        name: np.abs(ours[name] - values).max() / values.max()
        for name, values in reference.items()
        if values.max() > least or name in ("HO", "OH", "HO2")
    }
