"""A case: everything that defines a run."""

import os
from collections.abc import Iterable
from typing import Annotated, Any, Self

from pydantic import model_validator

from rtm.config.aerosol import AerosolSettings
from rtm.config.box import AirSettings, BoxSettings, LocationSettings, PrescribedSettings
from rtm.config.chemistry import ChemistrySettings
from rtm.config.clouds import CloudSettings
from rtm.config.composition import Composition
from rtm.config.data_folder import MARK, NOT_GIVEN, is_marked, lies_in, placed, texts_in
from rtm.config.deposition import DepositionSettings
from rtm.config.domain import DomainSettings
from rtm.config.emissions import InertGases, Scaling, Sources
from rtm.config.meteorology import MeteorologySettings
from rtm.config.output import CheckpointSettings, OutputSettings
from rtm.config.partitioning import AgeingSettings, InorganicSettings, Name, OrganicSettings
from rtm.config.processes import OwnProcesses, Switches
from rtm.config.settings import REQUIRED, Duration, InputPath, Settings, Time, from_file, input_path, setting
from rtm.config.tags import Tags
from rtm.config.transport import TransportSettings
from rtm.config.vapours import VapourSettings
from rtm.core.clock import iso
from rtm.core.errors import InputError
from rtm.core.notes import Notes

LONGEST_CHOSEN_STEP = 900.0  # s


class Case(Settings):
    start: Time = setting(REQUIRED, "Start of the episode; UTC unless it carries an offset.")
    end: Time | None = setting(None, "End of the episode. Give this or `duration`.")
    duration: Duration | None = setting(None, "Length of the episode. Give this or `end`.")
    step: Duration | None = setting(
        None,
        "The splitting interval. Without it, the model chooses one from the grid and its weather, of at most 900 s.",
    )
    processes: Switches = setting({}, "Switches, `on` or `off`.")
    own_processes: OwnProcesses = setting((), "Python functions of your own that act in each step.")
    data_folder: InputPath | None = setting(None, "The folder of paths that start with `$data_folder/`.")

    domain: Annotated[DomainSettings | None, from_file("domains")] = setting(
        None, "The grid: a shipped name, a path or inline. Without one, the grid is the meteorology's."
    )
    meteorology: MeteorologySettings | None = setting(None, "The weather of a 3-D run.")

    emissions: Sources = setting((), "The emission sources.")
    emission_scaling: Scaling = setting(
        {}, "Factors by species, such as `{SO2: 0.5}`, or rules that select source, sector, region and time."
    )
    inert_gases: InertGases = setting(
        {}, "Gases to carry besides the mechanism's, with their molar masses, such as `{CH4: 16.04 g/mol}`."
    )

    transport: TransportSettings = setting({}, "Advection and diffusion.")

    chemistry: ChemistrySettings = setting({}, "Gas chemistry and photolysis.")

    aerosol: AerosolSettings = setting({}, "Size bins, nucleation, condensation and coagulation.")
    vapours: dict[Name, VapourSettings] = setting(
        {}, "Gases of your own that condense, by name. The mechanism may know them or not.", max_length=32
    )

    inorganics: InorganicSettings = setting({}, "Inorganic gas-particle exchange and N2O5 uptake.")
    organics: OrganicSettings = setting({}, "Secondary organic aerosol.")
    ageing: AgeingSettings | None = setting(
        None, "Makes fresh carbon hydrophobic until it has aged. `ageing: {}` takes the defaults."
    )

    clouds: CloudSettings = setting({}, "Cloud chemistry and convection.")
    deposition: DepositionSettings = setting({}, "Dry and wet deposition.")

    tags: Tags = setting(
        "off", "Track particle number by origin: `off`, by `source` (or `on`), or by `sector`."
    )

    initial: Composition = setting("empty", "The air at the start: a shipped profile, a file, or inline.")
    boundary: Composition = setting("empty", "The air that enters through the sides and the top.")

    air: AirSettings = setting({}, "The weather of a box.")
    location: LocationSettings | None = setting(
        None, "Where a box is. Without one, at 0 E, 45 N, over grass."
    )
    prescribed: PrescribedSettings = setting({}, "What a box holds to given values.")
    box: BoxSettings = setting({}, "A box's sources, dilution and measured particles.")

    output: OutputSettings = setting({}, "What is written, and where.")
    checkpoint: CheckpointSettings = setting({}, "Checkpoints of a 3-D run.")
    max_wall_time: Duration | None = setting(None, "Stop with a checkpoint before this much real time is up.")

    @property
    def stop(self) -> float:
        """The end of the episode, however it was given."""
        return self.end if self.end is not None else self.start + (self.duration or 0.0)

    @property
    def longest_step(self) -> float:
        """Steps are cut short at output times. Whatever depends on the step's length asks here."""
        return min(self.step or LONGEST_CHOSEN_STEP, self.output.every)

    def changed_sections(self, names: Iterable[str]) -> list[str]:
        """Those of the named top-level settings that differ from their defaults."""
        plain = Case.model_validate({"start": "2000-01-01", "duration": "1 s"})
        return [name for name in names if getattr(self, name) != getattr(plain, name)]

    def writing_to(self, directory: str | os.PathLike[str] | None) -> "Case":
        output = self.output.model_copy(update={"directory": None if directory is None else str(directory)})
        return self.model_copy(update={"output": output})

    def check_data_folder(self, notes: Notes) -> None:
        """A case is valid without its data folder, but cannot run."""
        texts = texts_in(self.model_dump(mode="json", exclude={"data_folder"}))
        if files := ", ".join(text.removeprefix(MARK) for text in texts if is_marked(text)):
            if self.data_folder:
                raise InputError(f"{MARK} works only in the case itself; write out the path of {files}.")
            raise InputError(NOT_GIVEN.format(files=files))
        if self.data_folder and not os.path.isdir(self.data_folder):
            raise InputError(f"data_folder: {self.data_folder} is not a folder.")
        if self.data_folder and not any(lies_in(text, self.data_folder) for text in texts):
            notes.warn(f"data_folder: no path of the case's data starts with {MARK}, so it moves none.")

    @model_validator(mode="before")
    @classmethod
    def _place_data(cls, given: Any) -> Any:
        folder = given.get("data_folder") if isinstance(given, dict) else None
        if isinstance(folder, bool) or not isinstance(folder, str | int | os.PathLike) or folder == "":
            return given
        folder = input_path(str(folder) if isinstance(folder, int) else folder)  # such as a year
        return placed(given, folder) | {"data_folder": folder}

    @model_validator(mode="after")
    def _check_period(self) -> Self:
        if (self.end is None) == (self.duration is None):
            raise InputError("give either `end` or `duration` to close the episode, and not both.")
        if self.stop <= self.start:
            raise InputError(f"end ({iso(self.stop)}) must come after start ({iso(self.start)}).")
        return self
