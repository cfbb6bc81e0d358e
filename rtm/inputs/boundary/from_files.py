"""What initial and boundary values from files have in common: opening, checking and finding the heights."""

import numpy as np

from rtm.compute.arrays import Array
from rtm.config.composition import CompositionSettings
from rtm.core.errors import InputError, Problems
from rtm.inputs.boundary.columns import Columns, Inputs
from rtm.inputs.boundary.conversion import Conversion, listed
from rtm.inputs.boundary.formats import open_source
from rtm.inputs.boundary.geometry import Ring
from rtm.inputs.boundary.parent_run import ParentRun
from rtm.inputs.boundary.profile import Profile
from rtm.inputs.boundary.timeline import Timeline
from rtm.processes.setup import Setup

_NEAR_GROUND, _FAR_ALOFT = 100.0, 1000.0  # m


class FromFiles:
    def __init__(
        self, setup: Setup, settings: CompositionSettings, tag: str, stop: float, inherited: bool = False
    ) -> None:
        """`inherited` settings are the `boundary` of a run in which this one is nested."""
        self._setup, self._tag, self._source = setup, tag, open_source(settings.files, tag)
        self._lon, self._lat = setup.surface.lon.ravel(), setup.surface.lat.ravel()
        source, problems = self._source, Problems()
        with problems.collect():
            if not (inherited and isinstance(source.geometry, Ring)):
                source.geometry.check(source.label, setup.grid, self._lon, self._lat, tag)
        with problems.collect():
            self._timeline = Timeline(source, settings, tag, setup.case.start, stop)
        with problems.collect():
            self._conversion = Conversion(setup, source, settings.species, tag)
        with problems.collect():
            self._background = Profile(setup, settings.background, tag) if settings.background else None
        if isinstance(source, ParentRun):
            with problems.collect():
                self._check_parent(source, settings)
        problems.raise_if_any()
        self._inputs = Inputs(source, self._conversion, self._timeline)
        for remark in [f"{source.format}, {source.label}, {self._timeline}.", *source.remarks]:
            setup.notes.remark(f"{tag}: {remark}")
        for warning in source.warnings:
            setup.notes.warn(f"{tag}: {warning}")
        self._tell_what_is_lacking()

    def _check_parent(self, parent: ParentRun, settings: CompositionSettings) -> None:
        advice = "Run it with `output.variables: all` and `output.layers: all`"
        count, layers = parent.vertical.count, self._setup.layers
        if (count == 1 < layers) or (parent.vertical.kind == "layer" and count < layers):
            raise InputError(
                f"{parent.label}: holds {count} of the {layers} layers that this run needs. {advice}."
            )
        if parent.vertical.kind == "layer":
            self._setup.notes.warn(
                f"{self._tag}: {parent.label} gives no heights; its layers are taken to be this run's."
            )
        if not len(parent.edges) and not settings.background and parent.had_particles():
            raise InputError(
                f"{parent.label}: that run had particles, but did not write `number` and `mass`. {advice}, "
                f"or take the particles from a profile with `{self._tag}.background`."
            )

    def _tell_what_is_lacking(self) -> None:
        gases, conversion = self._setup.tracers.gases, self._conversion
        lacking = [
            gas.name
            for gas, has in zip(gases, conversion.has_gas, strict=False)
            if gas.transported and not has
        ]
        if lacking := ["particles"] * (not conversion.has_particles) + lacking:
            text = f"{self._tag}: {self._source.label} holds no {listed(lacking)}; "
            if self._background:
                self._setup.notes.remark(text + "they come from the background.")
            else:
                self._setup.notes.warn(text + f"they are zero. `{self._tag}.background` can supply them.")

    def _cell_positions(self, columns: Columns, time: float, rising: Array) -> Array:
        """The source's fractional layer for cells [point, z]."""
        points, own = np.arange(len(rising))[:, None], np.arange(rising.shape[1])
        position = columns.position(time, points, rising)
        vertical = self._source.vertical
        if vertical.like_the_model and vertical.count >= self._setup.layers:
            position = np.where(np.all(abs(position - own) < 0.5, axis=1, keepdims=True), own, position)
        if position.max() > vertical.count + 1:
            self._setup.notes.warn(
                f"{self._tag}: the run reaches above {self._source.label}; its top values are used there."
            )
        lowest = columns.levels(time)[:, :1]
        if vertical.metres(lowest - rising[:, :1]).min() > _FAR_ALOFT:
            self._setup.notes.warn(
                f"{self._tag}: the lowest level of {self._source.label} lies more than {_FAR_ALOFT:g} m above the "
                "ground everywhere, and its values are used all the way down. Check the levels and their unit."
            )
        elif vertical.count == 1 and vertical.metres(rising[:, 1:] - lowest).max(initial=0) > _NEAR_GROUND:
            self._setup.notes.warn(
                f"{self._tag}: {self._source.label} holds only one layer, near the ground, and its values are "
                "used up to the run's top. Give a file with all the layers."
            )
        return position
