"""What a box is given from outside: held gases, sources, dilution and the air that it entrains."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from rtm.compute.arrays import Array
from rtm.config.box import GAS_SOURCE_UNITS
from rtm.config.case import Case
from rtm.config.composition import GAS_UNITS
from rtm.core.errors import InputError, Problems
from rtm.core.state import State
from rtm.core.tracers import Tracers
from rtm.core.units import convert, parse_unit
from rtm.core.weather import Step, Weather
from rtm.driver.box.members import fill_members
from rtm.inputs.amounts import binned_mode, gas_index, gas_mixing_ratio, gas_moles
from rtm.inputs.series import Input, InputReader
from rtm.processes.setup import Setup

if TYPE_CHECKING:
    from rtm.driver.box.sources import BoxSource

_PRODUCTIONS = {"sulfuric_acid_production": "sulfuric_acid", "organic_production": "low_volatility_vapour"}
_PRODUCTION_UNITS = ("cm-3 s-1", "ppt s-1", "ug m-3 h-1", "mol m-3 s-1")


def held_gases(case: Case, tracers: Tracers) -> dict[str, Any]:
    """From the name of each prescribed gas to its setting."""
    held = case.prescribed.gases
    if case.prescribed.sulfuric_acid is not None:
        if (name := tracers.roles["sulfuric_acid"]) in held:
            raise InputError(f"prescribed: `sulfuric_acid` and `{name}` are the same gas; give one.")
        held[name] = case.prescribed.sulfuric_acid
    return held


class BoxForcing:
    def __init__(self, setup: Setup, reader: InputReader, first: Weather, scaled: "BoxSource | None") -> None:
        self._setup, self._reader, self._scaled = setup, reader, scaled
        case, tracers, problems = setup.case, setup.tracers, Problems()
        self._held: dict[int, Input] = {}
        for name in held_gases(case, tracers):
            with problems.collect():
                setting = partial(lambda name, case: held_gases(case, tracers)[name], name)
                self._held |= self._gas_input(f"prescribed.{name}", name, setting, GAS_UNITS)
        self._productions: dict[int, Input] = {}
        for key, role in _PRODUCTIONS.items():
            if getattr(case.prescribed, key) is not None:
                with problems.collect():
                    name = tracers.roles.get(role, "")
                    if not name or name in setup.held:
                        reason = "is itself prescribed" if name else "is not part of this case's `organics`"
                        raise InputError(f"prescribed.{key}: the vapour {reason}; remove one or the other.")
                    setting = partial(lambda key, case: getattr(case.prescribed, key), key)
                    self._productions |= self._gas_input(
                        f"prescribed.{key}", name, setting, _PRODUCTION_UNITS
                    )
        self._gas_sources: dict[int, Input] = {}
        self._particle_sources: list[tuple[Input, Array]] = []
        if case.processes.emissions:
            self._read_sources(problems)
        with problems.collect():
            rates = [member.box.dilution for member in setup.members]
            self._dilution = reader.read(
                "box.dilution", rates, ("s-1",), lambda v, unit: convert(v, unit, "s-1")
            )
        with problems.collect():
            self._background = setup.new_state()
            fill_members(setup, self._background, first, "boundary")
        problems.raise_if_any()

    def __call__(self, state: State, step: Step) -> None:
        """Half of the dilution comes before the sources and half after, which makes their balance second order."""
        exchanged = -np.expm1(-self._dilution.over(step.time, step.end.time)[0] * step.seconds / 2)
        self._mix(state, exchanged, step.middle.air_mass)
        self._emit(state, step)
        self._mix(state, exchanged, step.end.air_mass)
        for gas, series in self._productions.items():
            mean, rise = (
                self._per_kg(series, part, step.middle) for part in series.over(step.time, step.end.time)
            )
            self._add_gas(state, gas, mean * step.seconds, "prescribed")
            self._setup.production.add_rise(gas, np.clip(rise / 2, -mean, mean)[:, None, None] * step.seconds)
        for gas, series in self._held.items():
            state.gas[:, 0, 0, gas] = self._per_kg(
                series, series.over(step.time, step.end.time)[0], step.middle
            )

    def hold_gases(self, state: State, weather: Weather) -> None:
        """Give the held gases their values at this instant; during a step they have its mean."""
        for gas, series in self._held.items():
            state.gas[:, 0, 0, gas] = self._per_kg(series, series.at(weather.time), weather)

    def _mix(self, state: State, exchanged: Array, new_mass: Array) -> None:
        old, new = state.air_mass[:, 0, 0].copy(), new_mass[:, 0, 0]
        fresh = 1 - (1 - exchanged) * np.minimum(old / new, 1)
        if not fresh.any() and np.array_equal(old, new):
            return
        entry, background = self._setup.ledger.entry("dilution"), self._background
        for ratios, outside, booked in (
            (state.gas, background.gas, entry.gas),
            (state.aerosol, background.aerosol, entry.aerosol),
        ):
            own = ratios[:, 0, 0].T  # members last, so that their values broadcast
            mixed = own * (1 - fresh) + outside[:, 0, 0].T * fresh
            booked += (mixed * new - own * old).T
            own[:] = mixed
        state.air_mass[:] = new_mass

    def _emit(self, state: State, step: Step) -> None:
        def added(series: Input) -> Array:
            return self._per_kg(series, series.over(step.time, step.end.time)[0], step.middle) * step.seconds

        factors = self._scaled.factors(step) if self._scaled else {}
        for name, (gas, series) in zip(
            self._setup.case.box.gas_emissions, self._gas_sources.items(), strict=False
        ):
            self._add_gas(state, gas, added(series) * factors.get(name, 1.0), "emissions")
        for series, rows in self._particle_sources:
            particles = added(series)[:, None, None] * rows
            if self._scaled:
                particles = self._scaled.scaled(particles, factors)
            state.aerosol[:, 0, 0] += particles
            self._setup.ledger.entry("emissions").aerosol[:] += particles * state.air_mass

    def _add_gas(self, state: State, gas: int, amount: Array, process: str) -> None:
        state.gas[:, 0, 0, gas] += amount
        self._setup.ledger.entry(process).gas[:, gas] += amount * state.air_mass[:, 0, 0]

    @staticmethod
    def _per_kg(series: Input, values: Array, weather: Weather) -> Array:
        """Values that were given per volume, per area or as mixing ratios, as amounts per kg of air."""
        air = np.where(series.length_powers == -2, weather.air_mass[:, 0, 0], weather.density[:, 0, 0])
        return values / np.where(series.length_powers == 0, 1.0, air)

    def _gas_input(
        self, key: str, name: str, setting: Callable[[Case], Any], kinds: Sequence[str]
    ) -> dict[int, Input]:
        try:
            index = gas_index(name, self._setup.tracers)
        except InputError as error:
            raise InputError(f"{key}: {error}") from None
        gas = self._setup.tracers.gases[index]

        def to_moles(value: float, unit: str) -> float:
            return (
                gas_moles(value, unit, gas)
                if parse_unit(unit).powers[0]
                else gas_mixing_ratio(value, unit, gas, 1)
            )

        return {
            index: self._reader.read(key, [setting(case) for case in self._setup.members], kinds, to_moles)
        }

    def _read_sources(self, problems: Problems) -> None:
        setup = self._setup
        for name in setup.case.box.gas_emissions:
            with problems.collect():
                if name in setup.held:
                    raise InputError(
                        f"box.gas_emissions.{name}: the gas is also prescribed; remove one or the other."
                    )
                setting = partial(lambda name, case: case.box.gas_emissions[name], name)
                self._gas_sources |= self._gas_input(
                    f"box.gas_emissions.{name}", name, setting, GAS_SOURCE_UNITS
                )
        for index, modes in enumerate(
            zip(*(case.box.particle_emissions for case in setup.members), strict=True)
        ):
            with problems.collect():
                key, numbers = f"box.particle_emissions.{index}.number", [mode.number for mode in modes]
                series = self._reader.read(
                    key, numbers, ("cm-2 s-1", "cm-3 s-1"), lambda v, unit: v * parse_unit(unit).factor
                )
                rows = [
                    binned_mode(mode, "emissions", setup.tracers, setup.bins, setup.notes) for mode in modes
                ]
                self._particle_sources.append((series, np.array(rows)))
