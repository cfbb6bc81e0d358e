"""Everything that a 3-D run writes as it goes, behind one object. Every rank calls every method."""

from pathlib import Path

import numpy as np

from rtm.compute.arrays import Array
from rtm.core.errors import Problems
from rtm.core.state import State
from rtm.core.weather import Weather
from rtm.outputs.budget import (
    MeanBurdens,
    budget_layout,
    budget_rows,
    burden_rows,
    domain_sums,
    with_mean_burdens,
)
from rtm.outputs.checkpoint import Progress
from rtm.outputs.fields import FieldWriter
from rtm.outputs.files import GrowingFile
from rtm.outputs.means import mean_variables
from rtm.outputs.sample import Sample
from rtm.outputs.sites import SiteWriter, TrackPoints
from rtm.outputs.time_means import TimeMeans
from rtm.outputs.variables import written_variables
from rtm.processes.setup import Setup


class Recorder:
    def __init__(self, setup: Setup, tracks: list[TrackPoints], synthetic: list[str]) -> None:
        """Checks the output settings, and touches no file."""
        self._setup, problems = setup, Problems()
        with problems.collect():
            variables = written_variables(setup)
        with problems.collect():
            means = mean_variables(setup)
        with problems.collect():
            self._sites = SiteWriter(setup, tracks, synthetic)
        problems.raise_if_any()
        self.fields = FieldWriter(setup, variables + means, synthetic)
        self.means, self._burdens = TimeMeans(setup, variables, synthetic), MeanBurdens(setup)
        self._budget_layout = budget_layout(setup, synthetic)
        self._budget: GrowingFile | None = None
        self._carried: dict[str, Array] = {}
        self.last_record = setup.case.start
        self._sampled: float | None = None  # the latest time in sites.nc

    def open(self, directory: Path, resumed_at: float | None = None) -> None:
        """A resumed run drops the record that closed a shorter run between two regular ones."""
        last_record = None if resumed_at is None else self.last_record
        self.fields.open(directory, last_record)
        self._sites.open(directory, resumed_at)
        self.means.open(directory, resumed_at)
        self._sampled = resumed_at
        if self._setup.world.is_root:
            until = None if last_record is None else last_record - self._setup.case.start
            self._budget = GrowingFile(directory / "budget.nc", self._budget_layout, until)

    def carry_on(self, progress: Progress) -> None:
        """Take up an output interval that a checkpoint cut in two."""
        self.last_record, self._carried = progress.last_record, progress.booked
        if progress.time > progress.last_record:  # the first release kept no moments
            self._carried = dict.fromkeys(("moment", "number_moment"), np.array(np.nan)) | self._carried
        self.means.carry_on(progress.means, progress.time)

    def booked(self) -> dict[str, Array]:
        """The budgets since the last record, on the root."""
        sums = domain_sums(self._setup, budget_rows(self._setup) | self._burdens.rows())
        return {name: values + self._carried.get(name, 0) for name, values in sums.items()}

    def after_step(self, state: State, weather: Weather, seconds: float) -> None:
        self.means.add(state, weather, seconds)
        self._burdens.add(self._setup.ledger.total(), weather.time - seconds / 2 - self.last_record)
        if weather.time != self._sampled:
            self._sites.sample(state, weather, weather.time - (seconds or 1e-3))
            self._sampled = weather.time

    def record(self, tile: Sample) -> None:
        """Write a sample of the whole tile."""
        setup, weather = self._setup, tile.weather
        self.fields.write(tile)
        sums = domain_sums(setup, burden_rows(tile)) | self.booked()
        if self._budget:
            sums = with_mean_burdens(sums, weather.time - self.last_record)
            time = {"time": [weather.time - setup.case.start]}
            self._budget.append(time | {name: values[None] for name, values in sums.items()})
        setup.ledger.clear()
        self._burdens.restart(setup.ledger.total())
        self.means.end_interval(weather.time)
        self.last_record, self._carried = weather.time, {}
        self.publish(only_if_cheap=True)

    def publish(self, only_if_cheap: bool = False) -> None:
        self._sites.flush()
        for file in self._files():
            file.publish(only_if_cheap)

    def close(self) -> None:
        self._sites.flush()
        for file in self._files():
            file.close()

    def abandon(self) -> None:
        for file in self._files():
            file.abandon()

    def _files(self) -> list[GrowingFile]:
        return [file for file in (self.fields.file, self._sites.file, self.means.file, self._budget) if file]
