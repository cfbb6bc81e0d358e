"""Sea spray from whitecaps, with an organic share where the sea holds chlorophyll."""

import math
from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np

from rtm.compute.arrays import Array
from rtm.core.state import State
from rtm.core.weather import LAND_USES, Step
from rtm.physics import sea_spray
from rtm.processes.setup import Setup
from rtm.processes.surface.emissions_sizes import binned_spectrum, particle_products, per_bin
from rtm.processes.surface.emissions_streams import Release, Sites, Stream

# Mass shares as in CMAQ's AERO5: sodium stands for all the cations, so that the salt is neutral.
SALT = {"sodium": 0.3856, "chloride": 0.5389, "sulfate": 0.0755}

# Each function, and the water temperatures [K] between which it is linear. Beyond them it is held.
_LABORATORY_RANGE = (271.0, 274.0, 280.0, 298.0)
_SCHEMES = {
    "clarke-2006": (sea_spray.clarke_2006, (288.0,)),
    "gong-2003": (sea_spray.gong_2003, (288.0,)),
    "martensson-2003": (sea_spray.martensson_2003, _LABORATORY_RANGE),
    "martensson-gong": (sea_spray.martensson_gong, _LABORATORY_RANGE),
}


class SeaSalt:
    """A row for each water temperature; with chlorophyll, one for clean sea and one for sea under a film."""

    synthetic = False

    def __init__(
        self, setup: Setup, name: str, scheme: str, chlorophyll: Callable[[float], Array] | None
    ) -> None:
        self.name, self.sites = name, Sites.columns(setup.surface)
        self.files: Sequence[Path] = []
        self._setup, self._chlorophyll = setup, chlorophyll
        self._function, self._temperatures = _SCHEMES[scheme]
        self._sea = setup.surface.area * setup.surface.land_use[..., LAND_USES.index("ocean")]
        kinds = [
            (film, water) for film in ((0.0, 1.0) if chlorophyll else (0.0,)) for water in self._temperatures
        ]
        self.streams: Sequence[Stream] = [
            one for row, kind in enumerate(kinds) for one in self._streams(row, *kind)
        ]

    def _streams(self, row: int, film: float, water: float) -> list[Stream]:
        """What one square metre of whitecap emits in a second."""
        tracers, bins = self._setup.tracers, self._setup.bins
        salt_density, organic_density = tracers.mixture_density(SALT), tracers.mixture_density({"poa": 1})

        def density(diameter: Array) -> Array:
            organic = film * sea_spray.organic_ceiling_gantt_2011(diameter)
            return 1 / (organic / organic_density + (1 - organic) / salt_density)

        index, diameter, number, mass = binned_spectrum(
            bins, lambda diameter: self._function(diameter, water) / math.log(10), density, sea_spray.JUMPS
        )
        organic = film * sea_spray.organic_ceiling_gantt_2011(diameter)
        number, mass, organic = (per_bin(bins, index, values) for values in (number, mass, mass * organic))
        organic = np.minimum(organic / np.maximum(mass, 1e-300), 1.0)
        parts = [("sea salt", SALT, 1 - organic), ("sea-spray organics", {"poa": 1.0}, organic)][
            : 1 + int(film)
        ]
        return [
            Stream(
                name,
                "all",
                tuple(particle_products(shares, number * part, mass * part)),
                (mass * part).sum(),
                row,
            )
            for name, shares, part in parts
        ]

    def release(self, state: State, step: Step, advance: bool) -> Release:
        weather = step.middle
        whitecaps = (
            self._sea
            * (1 - weather.snow_cover)
            * np.minimum(sea_spray.whitecap_monahan_1980(weather.wind_10m), 1)
        )
        covers = [whitecaps * step.seconds]
        if self._chlorophyll:
            film = sea_spray.film_cover_gantt_2011(weather.wind_10m, self._chlorophyll(weather.time))
            covers = [covers[0] * (1 - film), covers[0] * film]
        nodes = self._temperatures
        weights = [np.interp(weather.skin_temperature, nodes, peak) for peak in np.eye(len(nodes))]
        return Release.at_ground(np.array([cover * weight for cover in covers for weight in weights]), step)
