"""Cloudy air for the tests."""

import numpy as np

from rtm.core.constants import AIR_MOLAR_MASS
from rtm.core.tracers import Gas
from tests.support import add_mode, make_setup, make_state, make_step, make_weather

PPB = 1e-9 / AIR_MOLAR_MASS  # mol kg-1
GASES = (
    Gas("SO2", 0.064, True, 1.23, 3120, 1e5, 0, 1.9),
    Gas("H2O2", 0.034, True, 7.45e4, 6620, 1e5, 1, 1.4),
    Gas("O3", 0.048, True, 1.13e-2, 2300, 0.01, 1, 1.6),
    Gas("HCHO", 0.030, True, 3e3, 7190, 6e3, 0, 1.3),
    Gas("CO", 0.028),
    Gas("OH", 0.017, False, 25, 0, 25),
)
ROLES = {"sulfur_dioxide": "SO2", "hydrogen_peroxide": "H2O2", "ozone": "O3"}
AMMONIUM_SULFATE = {"sulfate": 96.06 / 132.14, "ammonium": 36.08 / 132.14}
CONTINENTAL = ((1500, 45e-9, 1.7), (400, 150e-9, 1.6))


class Air:
    """A setup, its weather and its state. Gases are in ppb, and modes are (cm-3, m, sigma)."""

    def __init__(
        self, weather, gases=(), modes=CONTINENTAL, settings=None, shape=(1, 1, 1), held=(), **composition
    ):
        self.setup = make_setup(settings, shape, GASES, roles=ROLES, held=frozenset(held))
        self.weather = make_weather(self.setup, **weather)
        self.state = make_state(self.setup, self.weather)
        for mode in modes:
            add_mode(self.setup, self.state, self.weather, *mode, **composition or AMMONIUM_SULFATE)
        for name, ppb in dict(gases).items():
            self.gas(name)[:] = np.asarray(ppb) * PPB

    def run(self, process, seconds, steps=1):
        advance = process(self.setup)
        for index in range(steps):
            advance(self.state, make_step(self.weather, seconds / steps, index))
        return self

    def gas(self, name):
        return self.state.gas[..., self.setup.tracers.gas(name)]

    def ppb(self, name):
        return self.gas(name).squeeze() / PPB

    def bins(self, row=0):
        return self.state.aerosol[..., row, : self.setup.bins.count].squeeze().copy()

    def columns(self):
        """Each column's amounts, laid out like the deposition maps."""
        amounts = np.concatenate([self.state.gas, self.state.aerosol.sum(axis=4)], axis=3)
        return (amounts * self.state.air_mass[..., None]).sum(axis=2)

    def booked(self, process):
        entry = self.setup.ledger.entry(process)
        return np.hstack([entry.gas, entry.aerosol.sum(axis=2)])

    def assert_sound(self):
        """Nothing is negative, the padding is empty, mean masses are inside their bins, and tags add up."""
        aerosol, bins, first_tag = self.state.aerosol, self.setup.bins, self.setup.tracers.first_tag
        assert self.state.gas.min() >= 0 and aerosol.min() >= 0 and not aerosol[..., bins.count :].any()
        number, mass = aerosol[..., 0, : bins.count], aerosol[..., 1:first_tag, : bins.count].sum(axis=3)
        filled = number > 1e-30
        assert np.all((mass >= number * bins.edges[:-1] * (1 - 1e-9))[filled])
        assert np.all((mass <= number * bins.edges[1:] * (1 + 1e-9))[filled])
        if self.setup.tracers.tags:
            np.testing.assert_allclose(
                aerosol[..., first_tag:, :].sum(axis=3), aerosol[..., 0, :], 1e-12, 1e-30
            )


def cloud(water=3e-4, cover=1.0, **fields):
    """Weather with `water` kg kg-1 in the cloudy part."""
    cloudy = {"cloud_water": np.multiply(water, cover), "cloud_fraction": cover}
    return {"temperature": 283.15, "pressure": 85000.0, "relative_humidity": 0.95} | cloudy | fields


def random_air(seed, bins="tomas-41", settings=None):
    """Columns with any mix of cloud, ice, rain and pollution."""
    random, shape = np.random.default_rng(seed), (4, 5, 8)

    def sparse(low, high, size=shape):
        return 10 ** random.uniform(low, high, size) * (random.random(size) < 0.7)

    water, ice = sparse(-7, -2.5), sparse(-7, -3)
    cover = np.where(water + ice > 0, np.minimum(10 ** random.uniform(-2, 0.5, shape), 1), 0)
    weather = {
        "thickness": [30, 60, 150, 300, 600, 1000, 1500, 2000],
        "temperature": random.uniform(255, 305, (*shape[:2], 1)) - np.array([0, 0, 1, 3, 6, 11, 19, 30]),
        "relative_humidity": random.uniform(0.2, 1, shape),
        "cloud_water": water * cover,
        "cloud_ice": ice * cover,
        "cloud_fraction": cover,
        "rain": sparse(-7, -1.8, shape[:2]),
        "convective_rain": sparse(-7, -1.8, shape[:2]),
    }
    gases = {name: sparse(-4, 2.5) for name in ("SO2", "H2O2", "O3", "HCHO", "CO", "NH3", "HNO3", "HCL")}
    air = Air(weather, gases, (), {"aerosol.bins": bins, "tags": "on"} | (settings or {}), shape)
    add_mode(air.setup, air.state, air.weather, sparse(0, 5), 5e-9, 1.6)
    add_mode(air.setup, air.state, air.weather, sparse(0, 4), 60e-9, 1.8, ec=0.9, poa=0.1)
    add_mode(air.setup, air.state, air.weather, sparse(-1, 3), 150e-9, 1.6, **AMMONIUM_SULFATE)
    add_mode(
        air.setup, air.state, air.weather, sparse(-2, 1), 1e-6, 2.0, sodium=0.3, chloride=0.4, crustal=0.3
    )
    return air
