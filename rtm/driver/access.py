"""The state by the names and in the units of the output: for reading, and for changes that are booked."""

import copy
from functools import cached_property

import numpy as np

from rtm.aerosol import REPAIRS
from rtm.compute.arrays import Array, aligned_zeros
from rtm.core.errors import InputError
from rtm.core.state import State
from rtm.core.tracers import NUMBER
from rtm.core.weather import Weather
from rtm.outputs.labels import Labels
from rtm.outputs.means import mean_variables
from rtm.outputs.quantities import species_rows
from rtm.outputs.sample import Sample
from rtm.outputs.variables import MICROGRAMS, PER_CM3, PPB, Variable, all_variables, nearest_variable
from rtm.processes.setup import Setup

_PARTICLES = ("number", "mass")
_MOST = {"ppb": 1e9, "cm-3": 1e14, "ug m-3": 1e7}  # all of the air; what the model's health checks allow


class Access:
    """Values are those of this rank's cells, [y, x, z, *axes]."""

    def __init__(self, setup: Setup) -> None:
        self.setup, self.labels = setup, Labels(setup)
        self._unrepaired = False

    @cached_property
    def variables(self) -> dict[str, Variable]:
        return all_variables(self.setup) | {mean.name: mean for mean in mean_variables(self.setup)}

    def variable(self, name: str) -> Variable:
        if name not in self.variables:
            raise UnknownName(
                f"'{name}' is not a variable. {nearest_variable(self.setup, str(name), self.variables)}"
            )
        return self.variables[name]

    def assignable(self, name: str) -> Variable:
        variable = self.variable(name)
        if name in self.setup.held:
            raise InputError(f"{name} is prescribed in this case, so it cannot be changed.")
        if not self.is_state(name):
            acid = f" The gas is {self.setup.tracers.roles[name]}, in ppb." if name == "sulfuric_acid" else ""
            raise InputError(f"{name} cannot be changed: only a gas, `number` and `mass` can.{acid}")
        return variable

    def is_state(self, name: str) -> bool:
        return name in _PARTICLES or name in self.setup.tracers.gas_names

    def read(self, name: str, state: State, weather: Weather) -> Array:
        """Reading never changes the state: what follows from bins that await their repair is found on a copy."""
        variable = self.variable(name)
        if self._unrepaired and not self.is_state(name):
            aerosol, state = state.aerosol, copy.copy(state)
            state.aerosol = aligned_zeros(aerosol.shape)
            state.aerosol[:] = aerosol
            self.setup.aerosol.repair(state.aerosol, state.air_mass)
        values = np.array(variable.compute(Sample(self.setup, state, weather)), float)
        return values.reshape(*state.shape, *values.shape[1:])

    def checked(self, name: str, values: Array) -> Array:
        units = self.variable(name).units
        if (bad := values[~((values >= 0) & (values <= _MOST[units]))]).size:
            raise InputError(
                f"{name} must lie between 0 and {_MOST[units]:g} {units}, but {bad.size} of the values do not, "
                f"such as {bad[0]:g}."
            )
        return values

    def write(self, name: str, values: Array, state: State, weather: Weather, process: str) -> None:
        """Book the change under the process. A value that is given back as it was read keeps its bits."""
        tracers, entry = self.setup.tracers, self.setup.ledger.entry(process)
        changed = values != self.read(name, state, weather)
        if name not in _PARTICLES:
            gas = tracers.gas(name)
            entry.gas[:, gas] += _replace(state.gas[..., gas], values / PPB, changed, state)
            return
        count, per_kg = (
            self.setup.bins.count,
            values / weather.density.reshape(*state.shape, *[1] * (values.ndim - 3)),
        )
        aerosol, booked = state.aerosol[..., :count], entry.aerosol[..., :count]
        if name == "number":
            before = aerosol[..., NUMBER, :].copy()
            booked[:, NUMBER] += _replace(aerosol[..., NUMBER, :], per_kg / PER_CM3, changed, state)
            if tracers.tags:  # a loss is shared among the tags, and a gain counts as initial
                after = aerosol[..., NUMBER, :]
                aerosol[..., tracers.first_tag :, :] *= np.minimum(_ratio(after, before, 1), 1)[..., None, :]
                aerosol[..., tracers.tag_row("initial"), :] += np.maximum(after - before, 0)
        else:
            if changed.any() and not changed[..., :-1, :].any():
                self.setup.notes.warn(
                    f"{process}: the particles' water follows the humidity, and cannot be set."
                )
            for index, rows in enumerate(
                species_rows(tracers).values()
            ):  # water, which is last, is diagnosed
                total, wanted = aerosol[..., rows, :].sum(axis=-2), per_kg[..., index, :] / MICROGRAMS
                for row in rows:  # fresh and aged carbon keep their shares
                    new = wanted * _ratio(aerosol[..., row, :], total, row == rows[0])
                    booked[:, row] += _replace(aerosol[..., row, :], new, changed[..., index, :], state)
        self._unrepaired |= bool(changed.any())

    def repair(self, state: State, process: str) -> None:
        """Move particles whose number or mass was changed into the bins where they then belong."""
        if not self._unrepaired:
            return
        self._unrepaired = False
        repairs, refitted, change = self.setup.aerosol.repair(state.aerosol, state.air_mass)
        self.setup.ledger.entry(process).aerosol[:] += change
        self.setup.notes.count(REPAIRS, repairs)
        if refitted:
            self.setup.notes.warn(
                f"{process}: `number` and `mass` gave particles that are smaller or larger than any bin. Their mass "
                "is kept, and their number is changed to fit. Change both to add or remove particles."
            )


class UnknownName(InputError, KeyError):
    """Both bad input, and what a mapping is expected to raise."""


def _replace(ratios: Array, new: Array, changed: Array, state: State) -> Array:
    """Returns the amounts that each y gains."""
    gained = np.einsum("yxz...,yxz->y...", np.where(changed, new - ratios, 0.0), state.air_mass)
    np.copyto(ratios, new, where=changed)
    return gained


def _ratio(part: Array, whole: Array, otherwise: float) -> Array:
    return np.divide(part, whole, out=np.full(whole.shape, float(otherwise)), where=whole > 0)
