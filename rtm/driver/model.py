"""The operator-split step, which boxes and 3-D runs share."""

import time
from collections import Counter
from collections.abc import Iterator, Mapping
from contextlib import contextmanager

from rtm.core.state import State
from rtm.core.weather import Step, Weather
from rtm.driver.contents import Contents
from rtm.driver.health import check_bookings
from rtm.processes.chemistry.photolysis import Prescribed
from rtm.processes.setup import Process, Setup

# The splitting order. Sources come just before mixing, so that a thin ground layer never holds a whole
# step's emissions. The fast processes come last, so that radicals, acid and clusters are in balance with
# the rest when the state is written.
ORDER = (
    "advection",
    "prescribed",  # a box's sources, dilution and measured values
    "emissions",
    "dry_deposition",  # with diffusion on, this sets its lower boundary condition
    "diffusion",
    "convection",
    "cloud_chemistry",
    "wet_deposition",
    "chemistry",
    "microphysics",  # nucleation, condensation, ammonia uptake and coagulation, coupled
    "partitioning",
    "ageing",
)


class Model:
    """`forcing` holds the processes that need inputs of their own, by their names in ORDER."""

    def __init__(
        self,
        setup: Setup,
        contents: Contents,
        forcing: Mapping[str, Process],
        photolysis: Prescribed | None = None,
    ) -> None:
        from rtm.processes.microphysics import Microphysics

        self.setup = setup
        self.seconds: Counter[str] = Counter()
        self._microphysics = Microphysics(setup)
        built = {"microphysics": self._microphysics, **_switched_on(setup, contents, photolysis), **forcing}
        self.processes = {name: built[name] for name in sorted(built, key=ORDER.index)}

    def step(self, state: State, step: Step) -> None:
        """Advance the state by one splitting interval."""
        for name, process in self.processes.items():
            with self.timing(name):
                process(state, step)
                check_bookings(self.setup, state, name)

    def diagnose(self, state: State, weather: Weather) -> None:
        """Fill the diagnostics for the start time."""
        self._microphysics.diagnose(state, weather)

    @contextmanager
    def timing(self, name: str) -> Iterator[None]:
        began = time.perf_counter()
        yield
        self.seconds[name] += time.perf_counter() - began  # type: ignore[assignment]


def _switched_on(setup: Setup, contents: Contents, photolysis: Prescribed | None) -> dict[str, Process]:
    """Only these are imported, which keeps a simple box quick to start."""
    on, gridded = setup.case.processes, setup.grid is not None
    built: dict[str, Process] = {}
    if on.dry_deposition:
        from rtm.processes.surface.dry_deposition import DryDeposition

        built["dry_deposition"] = DryDeposition(setup)
    if on.diffusion and gridded:
        from rtm.processes.transport import Diffusion

        built["diffusion"] = Diffusion(setup)
    if on.convection and gridded:
        from rtm.processes.clouds.convection import Convection

        built["convection"] = Convection(setup)
    if on.cloud_chemistry:
        from rtm.processes.clouds.cloud_chemistry import CloudChemistry

        built["cloud_chemistry"] = CloudChemistry(setup)
    if on.wet_deposition:
        from rtm.processes.clouds.wet_deposition import WetDeposition

        built["wet_deposition"] = WetDeposition(setup)
    if on.chemistry:
        from rtm.processes.chemistry import Chemistry

        built["chemistry"] = Chemistry(setup, contents.mechanism, photolysis)
    if on.partitioning:
        from rtm.processes.partitioning import Partitioning

        built["partitioning"] = Partitioning(setup, contents.organics)
    if on.ageing and setup.case.ageing is not None:
        from rtm.processes.partitioning import Ageing

        built["ageing"] = Ageing(setup)
    return built
