"""A parcel of air that runs the microphysics alone."""

import math

import numpy as np

from rtm.core.constants import AVOGADRO
from rtm.core.tracers import Gas, Species
from rtm.processes.microphysics import Microphysics
from tests.aerosol.cells import count_above
from tests.support import add_mode, make_setup, make_state, make_step, make_weather

FINE = {"lowest_mass": "3.75e-25 kg", "per_doubling": 4, "count": 164}
BACKGROUND = ((1500, 50e-9, 1.7), (500, 160e-9, 1.6))
CUTS = (3e-9, 10e-9, 50e-9, 100e-9)


def organics(saturation=0.0):
    """What adds a low-volatility vapour to a parcel."""
    return {
        "gases": (Gas("LVOC", 0.18),),
        "species": (Species("soa_lv", 0.18, 1400.0, 0.1, True, "LVOC", saturation),),
        "roles": {"low_volatility_vapour": "LVOC"},
    }


class Parcel:
    """`on` names the switches, `modes` are (cm-3, m, sigma), and other keywords go to `make_setup`."""

    def __init__(self, on, modes=BACKGROUND, aerosol=None, air=None, settings=None, **parts):
        given = {"processes": {"default": False} | dict.fromkeys(on.split(), True)}
        given["aerosol"] = {"density": "1400 kg m-3"} | (aerosol or {})
        self.setup = make_setup(given | (settings or {}), **parts)
        air = {"temperature": 283.0, "pressure": 101325.0, "relative_humidity": 0.45} | (air or {})
        self.weather = make_weather(self.setup, **air)
        self.state = make_state(self.setup, self.weather)
        for mode in modes:
            add_mode(self.setup, self.state, self.weather, *mode[:3], **(mode[3] if mode[3:] else {}))
        self.process = Microphysics(self.setup)
        self.cell, self.time = self.state.aerosol[0, 0, 0], 0.0
        self.per_cm3 = 1e-6 * self.weather.density.flat[0]  # from per kg

    def gas(self, name):
        """[cm-3]"""
        return self.state.gas[0, 0, 0, self.setup.tracers.gas(name)] * self.per_cm3 * AVOGADRO

    def set_gas(self, name, per_cm3):
        self.state.gas[..., self.setup.tracers.gas(name)] = per_cm3 / (self.per_cm3 * AVOGADRO)

    def run(self, seconds, step=900.0, acid=0.0, organic=0.0):
        """The productions [cm-3 s-1] are numbers, or functions of time that are linear within each step."""
        for _ in range(round(seconds / step)):
            self.setup.production.begin(self.state.gas)
            for gas, rate in (("SULF", acid), ("LVOC", organic)):
                if np.any(rate):
                    start, end = (rate(self.time + part) if callable(rate) else rate for part in (0, step))
                    moles = 0.5 * step / (self.per_cm3 * AVOGADRO)
                    self.state.gas[..., self.setup.tracers.gas(gas)] += (start + end) * moles
                    self.setup.production.add_rise(self.setup.tracers.gas(gas), (end - start) * moles)
            self.process(self.state, make_step(self.weather, step))
            self.time += step
        return self

    def field(self, name):
        return self.state.field(name)[0, 0, 0]

    @property
    def number(self):
        """Per bin [cm-3]."""
        return self.cell[0, : self.setup.bins.count] * self.per_cm3

    def mass(self, species):
        """[ug m-3]"""
        return self.cell[self.setup.tracers.row(species)].sum() * self.per_cm3 * 1e15

    def counts(self):
        """N_total, N3, N10, N50 and N100 [cm-3]."""
        masses = [math.pi / 6 * 1400 * cut**3 for cut in CUTS]
        above = [count_above(self.cell, mass, self.setup.tracers, self.setup.bins) for mass in masses]
        return np.array([self.cell[0].sum(), *above]) * self.per_cm3

    def hourly(self, hours, **how):
        """The counts, and the number in each doubling of mass, at the end of each hour."""
        rows = [(self.run(3600, **how).counts(), self.number.reshape(41, -1).sum(1)) for _ in range(hours)]
        return tuple(map(np.array, zip(*rows, strict=True)))


def daylight(peak):
    """A production that follows the sun from 06:00 to 18:00, linearly between hours."""
    hours = np.arange(25)
    values = peak * np.sin(np.pi * (hours - 6) / 12).clip(0) * (hours < 18)
    return lambda seconds: np.interp(seconds / 3600, hours, values)


def errors(found, truth):
    """Of each count over its peak, and of the spectrum (L1), at the worst hour."""
    counts = abs(found[0] - truth[0]).max(0) / truth[0].max(0)
    return counts, (abs(found[1] - truth[1]).sum(1) / truth[1].sum(1)).max()
