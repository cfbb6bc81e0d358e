"""A box's own emissions, as `emission_scaling` sees them."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from rtm.compute.arrays import Array
from rtm.core.state import State
from rtm.core.tracers import NUMBER
from rtm.core.weather import Step
from rtm.inputs.emissions.pollutants import family_of
from rtm.processes.setup import Setup
from rtm.processes.surface.emissions_scaling import Scaling
from rtm.processes.surface.emissions_streams import Product, Release, Sites, Stream


class BoxSource:
    """`box.gas_emissions` and `box.particle_emissions`, as the source `box`. `BoxForcing` emits them."""

    name, synthetic = "box", False
    files: Sequence[Path] = ()

    def __init__(self, setup: Setup) -> None:
        box, self._tracers, self.sites = setup.case.box, setup.tracers, Sites.columns(setup.surface)
        species = dict.fromkeys(name for mode in box.particle_emissions for name in mode.composition)
        self.streams = [
            Stream(name, "all", (Product(name, 1.0),), 1.0, 0, family=family_of(name))
            for name in (*box.gas_emissions, *species)
        ]
        self._scaling = Scaling(setup, self)

    def release(self, state: State, step: Step, advance: bool) -> Release:
        return Release.at_ground(np.zeros((1, len(self.sites.y))), step)

    def factors(self, step: Step) -> dict[str, Array]:
        """Each member's factor on each gas and particle species."""
        factors = self._scaling.factors(step.time, step.end.time)[self._scaling.classes]
        return {stream.pollutant: factors[:, index] for index, stream in enumerate(self._scaling.streams)}

    def scaled(self, particles: Array, factors: dict[str, Array]) -> Array:
        """[member, row, bin], with each species scaled. Number follows mass, so that sizes stay."""
        scaled, masses = particles.copy(), slice(NUMBER + 1, self._tracers.first_tag)
        for name in factors.keys() & set(self._tracers.species_names):
            scaled[:, self._tracers.row(name)] *= factors[name][:, None]
        before, after = particles[:, masses].sum(axis=1), scaled[:, masses].sum(axis=1)
        counts = [NUMBER, *range(self._tracers.first_tag, self._tracers.rows)]
        scaled[:, counts] *= np.divide(after, before, out=np.zeros_like(after), where=before > 0)[:, None]
        return scaled
