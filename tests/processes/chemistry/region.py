"""Synthetic columns, from remote to urban and at every time of day, as a 3-D run leaves them for chemistry.

Each step begins from air that emissions, mixing and exchange with other columns have just disturbed.
"""

import numpy as np

from rtm.processes.chemistry.blocks import TO_PPB
from tests.processes.chemistry.boxes import Box

THICKNESS = np.array([55, 75, 100, 130, 170, 220, 280, 350, 440, 550, 680, 820, 980, 1150.0])  # m
BACKGROUND = {"O3": 40, "CO": 110, "NO2": 0.05, "HNO3": 0.2, "PAN": 0.1, "HO2H": 1, "COOH": 0.4, "HCHO": 0.4}
BACKGROUND |= {"SO2": 0.1, "ALK1": 1, "ALK2": 0.3, "ALK3": 0.1, "ACET": 0.5, "MEOH": 1, "BENZENE": 0.03}
# ppb per hour into the lowest layer of a large city, and of a forest.
CITY = {"NO": 36, "NO2": 4, "CO": 200, "SO2": 4, "HCHO": 1, "CCHO": 0.5, "ETHENE": 3, "OLE1": 2, "OLE2": 1.5}
CITY |= {"ALK3": 5, "ALK4": 5, "ALK5": 3, "ARO1": 2.5, "ARO2": 2, "BENZENE": 0.5, "MEK": 0.3, "HONO": 0.3}
FOREST = {"ISOPRENE": 4, "TRP1": 1, "SESQ": 0.05, "NO": 0.2}


class Region(Box):
    def __init__(self, rows=8, columns=12, chemistry=None, **more):
        random = np.random.default_rng(1)
        flat, shape = (rows, columns), (rows, columns, len(THICKNESS))
        cloudy = (random.random((*flat, 1)) < 0.3) * np.isin(np.arange(shape[2]), (7, 8))
        self.lon = np.linspace(-180, 180, rows * columns, endpoint=False).reshape(flat)
        super().__init__(
            chemistry,
            BACKGROUND,
            shape=shape,
            lon=self.lon,
            lat=random.uniform(35, 65, flat),
            thickness=THICKNESS,
            cloud_water=1.5e-4 * cloudy,
            cloud_fraction=0.8 * cloudy,
            **more,
        )
        self.background = self.state.gas.copy()
        self.city = 10 ** random.uniform(-3.5, 0, flat)
        self.forest = random.random(flat) * (random.random(flat) < 0.6)
        self.moves = np.array([gas.transported for gas in self.setup.tracers.gases])
        self.state.field("n2o5_uptake")[:] = 3e-4 * np.exp(-self.weather.layer_top / 2000)

    def disturb(self):
        gas, tracers = self.state.gas, self.setup.tracers
        day = np.maximum(-np.cos(2 * np.pi * (self.elapsed / 86400 + self.lon / 360)), 0)
        for strength, rates in ((self.city, CITY), (self.forest * (0.1 + day), FOREST)):
            for name, rate in rates.items():
                gas[:, :, 0, tracers.gas(name)] += strength * rate / 4 / TO_PPB
        mixed = THICKNESS * (self.weather.layer_top < 150 + 1400 * day[..., None])
        mean = (gas * mixed[..., None]).sum(axis=2, keepdims=True) / mixed.sum(axis=2)[..., None, None]
        change = 0.6 * (mean - gas) * (mixed[..., None] > 0)
        upwind = np.roll(gas, 1, axis=1)
        change += 0.03 * (upwind - gas) + 0.02 * (self.background - gas)
        gas[..., : len(self.moves)] += change[..., : len(self.moves)] * self.moves
        return self

    def run(self, steps):
        for _ in range(steps):
            self.disturb().advance()
        return self
