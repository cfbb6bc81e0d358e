"""Wind-blown dust."""

import math
from collections.abc import Callable, Sequence
from itertools import pairwise
from pathlib import Path

import numpy as np

from rtm.compute.arrays import Array
from rtm.core.state import State
from rtm.core.weather import LAND_USES, Step
from rtm.physics.dust import flux_ginoux_2001, volume_kok_2011
from rtm.processes.setup import Setup
from rtm.processes.surface.emissions_sizes import binned_spectrum, particle_products, per_bin
from rtm.processes.surface.emissions_streams import Release, Sites, Stream

CLASS_EDGES = (0.2e-6, 2e-6, 3.6e-6, 6e-6, 12e-6, 20e-6)  # m, the size classes of GOCART
CLASS_DIAMETERS = (1.46e-6, 2.8e-6, 4.8e-6, 9e-6, 16e-6)  # m; each sets its class's threshold wind
_WATER = [LAND_USES.index(name) for name in ("ocean", "inland_water")]


class Dust:
    """A row for each size class. Grains larger than the last bin are left out."""

    synthetic = False

    def __init__(
        self, setup: Setup, name: str, coefficient: float, erodible: Callable[[float], Array]
    ) -> None:
        self.name, self.sites = name, Sites.columns(setup.surface)
        self.files: Sequence[Path] = []
        self._erodible, self._strength = erodible, coefficient * setup.surface.area
        self._land = 1 - sum(setup.surface.land_use[..., index] for index in _WATER)
        density = setup.tracers.mixture_density({"crustal": 1})

        def grains(diameter: Array) -> Array:
            return volume_kok_2011(diameter) / (math.pi / 6 * density * diameter**3)

        streams = []
        for row, limits in enumerate(pairwise(CLASS_EDGES)):
            index, _, number, mass = binned_spectrum(setup.bins, grains, density, limits)
            number, mass = per_bin(setup.bins, index, number), per_bin(setup.bins, index, mass)
            products = particle_products({"crustal": 1}, number, mass)
            streams.append(Stream("dust", "all", tuple(products), mass.sum(), row))
        self.streams: Sequence[Stream] = streams

    def release(self, state: State, step: Step, advance: bool) -> Release:
        weather = step.middle
        bare = np.clip(self._erodible(weather.time), 0.0, np.maximum(self._land, 0.0)) * (
            1 - weather.snow_cover
        )
        air = weather.wind_10m, weather.soil_moisture, weather.density[..., 0]
        fluxes = np.array([flux_ginoux_2001(diameter, *air) for diameter in CLASS_DIAMETERS])
        return Release.at_ground(fluxes * (self._strength * bare * step.seconds), step)
