"""Air whose composition depends on height alone."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from rtm.compute.arrays import Array, aligned_zeros
from rtm.compute.threads import in_chunks
from rtm.config.composition import Mode, ProfileSettings
from rtm.core.boundary import Air, Inflow
from rtm.core.errors import InputError, Problems
from rtm.core.state import State
from rtm.core.units import parse_unit, split_quantity
from rtm.core.weather import Weather
from rtm.inputs.amounts import binned_mode, gas_index, gas_mixing_ratio
from rtm.inputs.mechanisms.substances import name_among
from rtm.processes.setup import Setup

_RUNG = 50.0  # m between the heights at which a profile is tabulated


class Profile:
    """`tag` is "initial" or "boundary"."""

    def __init__(self, setup: Setup, settings: ProfileSettings, tag: str) -> None:
        self._setup, self._optional, self._tag = setup, settings.optional, tag
        heights = np.array([level.height for level in settings.levels] or [0.0])
        if np.any(np.diff(heights) <= 0):
            raise InputError(f"{tag}.levels: the heights must rise from one level to the next.")
        self._refuse_two_names(settings)
        self._lowest = heights[0]
        rungs = heights[0] + _RUNG * np.arange(np.ceil(np.ptp(heights) / _RUNG) + 1)
        gas, self._gas_per_volume, particles = self._amounts(settings.gases, settings.particles)
        self._gas = aligned_zeros((len(rungs), *gas.shape))
        self._particles = aligned_zeros((len(rungs), *particles.shape))
        self._gas[:], self._particles[:] = gas, particles
        for level, share in zip(settings.levels, np.eye(len(heights)), strict=False):
            gas, per_volume, particles = self._amounts(level.gases, level.particles)
            if per_volume.any():
                raise InputError(f"{tag}.levels: give the gases of a profile as mixing ratios, such as ppb.")
            weight = np.interp(rungs, heights, share)
            self._gas += weight[:, None] * gas
            self._particles += weight[:, None, None] * particles

    def air(self, weather: Weather, cells: Any) -> Air:
        """The air for the cells that an index into [y, x, z] selects."""
        return self._air(self._altitudes(weather)[cells], weather.density[cells])

    def _altitudes(self, weather: Weather) -> Array:
        middle = weather.layer_top - np.diff(weather.layer_top, axis=2, prepend=0) / 2
        return middle + self._setup.surface.terrain[..., None]

    def _air(self, altitude: Array, density: Array) -> Air:
        entry = np.clip(np.rint((altitude - self._lowest) / _RUNG), 0, len(self._gas) - 1).astype(np.int64)
        scale = 1 / density
        if not self._gas_per_volume.any():
            return Air(self._gas, self._particles, entry, scale)
        gas = self._gas[entry.ravel()] + scale.reshape(-1, 1) * self._gas_per_volume
        return Air(gas, self._particles[entry.ravel()], np.arange(entry.size).reshape(entry.shape), scale)

    def at(self, weather: Weather) -> Inflow:
        sides = np.s_[:, 0], np.s_[:, -1], np.s_[0], np.s_[-1], np.s_[:, :, -1]
        altitudes = self._altitudes(weather)
        return Inflow(*(self._air(altitudes[side], weather.density[side]) for side in sides))

    def fill(self, state: State, weather: Weather) -> None:
        air = self.air(weather, ...)

        def work(first: int, stop: int) -> None:
            for y in range(first, stop):
                # The entries are in range; checking that would make `take` copy the row twice.
                np.take(air.gas, air.entry[y], axis=0, out=state.gas[y], mode="clip")
                np.take(air.aerosol, air.entry[y], axis=0, out=state.aerosol[y], mode="clip")
                state.aerosol[y] *= air.aerosol_scale[y, :, :, None, None]

        in_chunks(work, state.shape[0])

    def _refuse_two_names(self, settings: ProfileSettings) -> None:
        """An override replaces a gas of the `levels` by its name there. Under another, it would add to it."""
        in_levels = list(dict.fromkeys(name for level in settings.levels for name in level.gases))
        for name in settings.gases:
            if (other := name_among(name, in_levels)) != name:
                raise InputError(
                    f"{self._tag}: the profile's levels call '{name}' '{other}', and the two would be added. "
                    f"Write '{other}'."
                )

    def _amounts(self, gases: Mapping[str, str], modes: Sequence[Mode]) -> tuple[Array, Array, Array]:
        """Gases per kg, gases per m3, and particles per m3."""
        setup, tracers, problems = self._setup, self._setup.tracers, Problems()
        gas = np.zeros((2, tracers.gas_stride))
        if self._optional:
            gases = {name_among(name, tracers.gas_names): amount for name, amount in gases.items()}
        absent = [name for name in gases if self._optional and name not in tracers.gas_names]
        if absent:
            setup.notes.warn(f"{self._tag}: the mechanism lacks {', '.join(absent)}; they are left out.")
        for name in [name for name in gases if name not in absent]:
            with problems.collect():
                (value, unit), index = split_quantity(gases[name]), gas_index(name, tracers)
                per_volume = int(parse_unit(unit).powers[0] != 0)
                gas[per_volume, index] = gas_mixing_ratio(value, unit, tracers.gases[index], 1.0)
        particles = np.zeros((tracers.rows, setup.bins.stride))
        for mode in modes:
            with problems.collect():
                particles += mode.number * binned_mode(mode, self._tag, tracers, setup.bins, setup.notes)
        if problems.found:
            raise InputError(*(f"{self._tag}: {problem}" for problem in problems.found))
        return gas[0], gas[1], particles
