"""Air parcels in which only partitioning acts, with amounts in the units of the literature."""

import dataclasses

import numpy as np

from rtm.inputs.organics import load_organics
from rtm.processes.microphysics import Microphysics
from rtm.processes.partitioning import Partitioning
from tests.support import add_mode, make_setup, make_state, make_step, make_weather

AMMONIUM_SULFATE = {"sulfate": 96.06 / 132.14, "ammonium": 36.08 / 132.14}
SODIUM_CHLORIDE = {"sodium": 22.99 / 58.44, "chloride": 35.45 / 58.44}
PAIRS = {"NH3": "ammonium", "HNO3": "nitrate", "HCL": "chloride"}


class Parcel:
    def __init__(self, settings=None, shape=(1, 1, 1), held=(), **air):
        settings = {"processes": {"default": False, "partitioning": True, "water_uptake": True}} | (
            settings or {}
        )
        self.organics = organics = load_organics(make_setup(settings).case)
        setup = make_setup(settings, shape, organics.gases, roles=organics.roles, held=frozenset(held))
        self.tracers = dataclasses.replace(setup.tracers, species=organics.all_species)
        self.setup = dataclasses.replace(setup, tracers=self.tracers)
        self.weather = make_weather(self.setup, **air)
        self.state = make_state(self.setup, self.weather)
        self.diameters, self.steps = self.setup.bins.diameters, 0

    def add(self, per_cm3, diameter, sigma, **composition):
        add_mode(self.setup, self.state, self.weather, per_cm3, diameter, sigma, **composition)
        return self

    def set_gases(self, **micromoles):
        for name, amount in micromoles.items():
            self.state.gas[..., self.tracers.gas(name)] = amount * 1e-6 / self.weather.density
        return self

    def run(self, steps=1, seconds=900.0):
        processes = Partitioning(self.setup), Microphysics(self.setup)
        for _ in range(steps):
            step, self.steps = make_step(self.weather, seconds, self.steps), self.steps + 1
            for process in processes:
                process(self.state, step)
        return self

    def gas(self, name):
        """umol m-3."""
        return np.squeeze(self.state.gas[..., self.tracers.gas(name)] * self.weather.density * 1e6)[()]

    def row(self, row):
        """Per m3 in each bin."""
        count = self.setup.bins.count
        return np.squeeze(self.state.aerosol[..., row, :count] * self.weather.density[..., None])

    def moles(self, name):
        """umol m-3 in each bin."""
        row = self.tracers.row(name)
        return self.row(row) * 1e6 / self.tracers.species[row - 1].molar_mass

    def micrograms(self, name):
        return self.row(self.tracers.row(name)).sum(axis=-1) * 1e9

    def totals(self):
        """As `rtm.equilibrium` takes them."""
        ions = {name: self.moles(name).sum(axis=-1) for name in ("sulfate", "sodium", *PAIRS.values())}
        for gas, ion in PAIRS.items():
            ions[ion] = ions[ion] + self.gas(gas)
        ions["ammonia"] = ions.pop("ammonium")
        return ions
