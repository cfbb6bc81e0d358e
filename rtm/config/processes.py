"""The parts of a step in their order, with their switches; and the processes that a case brings along."""

import os
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Annotated, Any, NamedTuple

from pydantic import (
    AfterValidator,
    TypeAdapter,
    ValidationError,
    create_model,
    field_validator,
    model_validator,
)

from rtm.config.settings import REQUIRED, InputPath, Settings, setting
from rtm.core.errors import InputError, suggestion


class Part(NamedTuple):
    """One line of the step. Its class declares what it needs: see rtm.processes.needs."""

    name: str
    # The class, within rtm.processes. A part without one reads inputs, and the geometry supplies it.
    code: str | None
    # What its switch does. Coupled processes have a switch each, and are built whatever the switches say.
    switch: str | Mapping[str, str]
    in_boxes: bool = True

    @property
    def switches(self) -> Mapping[str, str]:
        return {self.name: self.switch} if isinstance(self.switch, str) else self.switch


_MICROPHYSICS = {
    "nucleation": "New particle formation.",
    "condensation": "Condensation of sulfuric acid and low-volatility organics.",
    "ammonia_uptake": "Kinetic uptake of ammonia by acidic particles.",
    "coagulation": "Brownian coagulation.",
    "water_uptake": "Particles hold water; otherwise every process sees dry sizes.",
}

# On a grid these come three times in a step, with a share of it each: see rtm.processes.stages.
STAGED = ("emissions", "diffusion")
_NEXT_STAGE = tuple(Part(name, None, {}) for name in STAGED)

# The splitting order. Sources come just before mixing, so that a thin ground layer never holds them alone.
# With diffusion on, dry deposition sets its lower boundary condition. The fast processes come late, so that
# radicals, acid and clusters are in balance with the rest when the state is written.
STEP = (
    Part("emissions", None, "All sources."),
    Part("dry_deposition", "surface.dry_deposition.DryDeposition", "Removal at the ground, and settling."),
    Part("diffusion", "transport.Diffusion", "Horizontal and vertical turbulent mixing.", in_boxes=False),
    Part("advection", None, "Horizontal and vertical transport by the resolved wind."),
    Part(
        "prescribed", None, {}
    ),  # a box's sources and dilution; what they bring may condense before it deposits
    Part("convection", "clouds.convection.Convection", "Sub-grid mixing in convective rain.", in_boxes=False),
    Part("cloud_chemistry", "clouds.cloud_chemistry.CloudChemistry", "Sulfate and coagulation in droplets."),
    Part("wet_deposition", "clouds.wet_deposition.WetDeposition", "Removal in and below raining clouds."),
    *_NEXT_STAGE,
    Part("chemistry", "chemistry.Chemistry", "Gas-phase chemistry."),
    Part("partitioning", "partitioning.Partitioning", "Semi-volatile inorganics and organics; N2O5 uptake."),
    Part("microphysics", "microphysics.Microphysics", _MICROPHYSICS),
    Part("ageing", "partitioning.Ageing", "Ageing of fresh carbon, where the case sets it up."),
    *_NEXT_STAGE,
)

SWITCHES = {name: meaning for part in STEP for name, meaning in part.switches.items()}
PROCESSES = tuple(SWITCHES)


class _Switches(Settings):
    default: bool = setting(True, "The position of every switch that is not named.")

    @model_validator(mode="before")
    @classmethod
    def _apply_default(cls, given: Any) -> Any:
        if not isinstance(given, dict) or "default" not in given:
            return given
        try:
            return dict.fromkeys(PROCESSES, TypeAdapter(bool).validate_python(given["default"])) | given
        except ValidationError:
            return given  # reported under its own key


if TYPE_CHECKING:

    class Switches(_Switches):
        def __getattr__(self, name: str) -> bool: ...

else:
    Switches = create_model(
        "Switches",
        __base__=_Switches,
        **{name: (bool, setting(True, text)) for name, text in SWITCHES.items()},
    )


class OwnProcessSettings(Settings):
    name: str = setting(REQUIRED, "The function, which is called as `name(air, seconds)` in each step.")
    file: InputPath = setting(REQUIRED, "The Python file that defines it.")
    after: str | None = setting(None, "The process that it follows; otherwise it comes last.")

    @field_validator("file")
    @classmethod
    def _check_file(cls, path: str) -> str:
        if not os.path.isfile(path):
            raise InputError(f"there is no file {path}.")
        return path


def step_order(own: Iterable[OwnProcessSettings]) -> list[str]:
    """The names of the parts, with a case's own processes among them. These follow a part's first stage."""
    order: list[tuple[tuple[int, ...], str]] = [((index,), part.name) for index, part in enumerate(STEP)]
    places = {name: place for place, name in reversed(order)}
    coupled = {switch: places[part.name] for part in STEP for switch in part.switches}
    places["partitioning"] = (*places["microphysics"], -1)  # its exchange is part of the microphysics
    for index, process in enumerate(own):
        known = coupled | places
        if process.name in known:
            raise InputError(f"'{process.name}' is the name of another process. Rename the function.")
        if process.after is not None and process.after not in known:
            raise InputError(
                f"'{process.name}' cannot come after '{process.after}', which is neither a shipped process nor "
                f"listed before it. {suggestion(process.after, known)}"
            )
        places[process.name] = (*(known[process.after] if process.after else (len(STEP),)), index)
        order.append((places[process.name], process.name))
    return [name for _, name in sorted(order)]


def _in_order(own: tuple[OwnProcessSettings, ...]) -> tuple[OwnProcessSettings, ...]:
    step_order(own)
    return own


OwnProcesses = Annotated[tuple[OwnProcessSettings, ...], AfterValidator(_in_order)]
