"""Turns a source's variables into the state's gases and bins."""

from dataclasses import replace
from functools import reduce

import numpy as np

from rtm.compute.arrays import Array
from rtm.config.species_map import MappedMode, SpeciesMap
from rtm.core.errors import InputError, Problems
from rtm.core.tracers import NUMBER
from rtm.inputs.boundary.measures import Measure, measure_of
from rtm.inputs.boundary.modes import spread_over_bins, width_from_moments
from rtm.inputs.boundary.names import fits, fitting_map, is_ignored, match
from rtm.inputs.boundary.parent_run import ParentRun
from rtm.inputs.boundary.source import Source
from rtm.processes.setup import Setup

_NO_MASS = 1e-36  # kg per m3 or per kg: below any one particle in a cubic kilometre
_NO_NUMBER = 1e-3  # per m3 or per kg
_NOTABLE = 0.01
_LISTED = 30


class Conversion:
    """Gives "parcels": the gases and then the flattened bins of a cell, per kg of air unless marked per volume."""

    def __init__(self, setup: Setup, source: Source, species: SpeciesMap | None, tag: str) -> None:
        self._setup, self._source, self._tag = setup, source, tag
        tracers = setup.tracers
        self._parent = source if isinstance(source, ParentRun) and len(source.edges) else None
        if species is None:
            name, species = (None, SpeciesMap()) if isinstance(source, ParentRun) else fitting_map(source)
            if name:
                setup.notes.remark(f"{tag}: the variables are read with the species map '{name}'.")
        self._matches = match(species, source, tracers, tag)
        self.measures = self._measures(
            [*self._matches.variables, *(("number", "mass") if self._parent else ())], species
        )
        # Carbon from afar has aged, so where a species has a fresh and an aged row it joins the latter.
        self._rows = {
            name: row
            for row, one in enumerate(tracers.species, start=1)
            for name in (one.name, one.output_name)
        }
        self.has_gas = np.zeros(tracers.gas_stride, bool)
        self.has_gas[[tracers.gas(name) for name in self._matches.gases]] = True
        self.has_particles = bool(self._parent or self._matches.modes)
        self.extras = ["density"] if self._parent and self._parent.has("density") else []
        self.gas_per_volume, self.particles_per_volume = self._bases()
        self._warn_of_unused(species)

    def __call__(self, values: dict[str, Array]) -> Array:
        """Parcels [n, width], from each variable's values [..., n]."""
        tracers, bins = self._setup.tracers, self._setup.bins
        count = next(iter(values.values())).shape[-1] if values else 1
        gas, aerosol = np.zeros((count, tracers.gas_stride)), np.zeros((count, tracers.rows, bins.stride))
        for name, terms in self._matches.gases.items():
            gas[:, tracers.gas(name)] = self._moles(
                terms, values, tracers.gases[tracers.gas(name)].molar_mass
            )
        for name, mode in self._matches.modes.items():
            self._add_mode(aerosol[..., : bins.count], name, mode, values)
        if self._parent:
            self._add_sections(aerosol[..., : bins.count], self._parent, values)
        if tracers.tags:
            aerosol[:, tracers.tag_row(self._tag)] = aerosol[:, NUMBER]
        return np.concatenate([gas, aerosol.reshape(count, -1)], axis=1)

    def _moles(self, terms: dict[str, float], values: dict[str, Array], molar_mass: float) -> Array:
        parts = (
            values[name] * (factor * self.measures[name].in_moles(molar_mass))
            for name, factor in terms.items()
        )
        return reduce(np.add, parts)  # in this order, however many cells there are

    def _add_mode(self, aerosol: Array, name: str, mode: MappedMode, values: dict[str, Array]) -> None:
        tracers = self._setup.tracers
        masses = np.zeros((len(aerosol), len(tracers.species)))
        for species, terms in mode.mass.items():
            molar_mass = tracers.species[self._rows[species] - 1].molar_mass
            masses[:, self._rows[species] - 1] += self._moles(terms, values, molar_mass) * molar_mass
        filled = masses.sum(axis=1) > _NO_MASS
        masses = masses[filled]
        volume, width = (masses / tracers.densities).sum(axis=1), np.full(len(masses), np.log(mode.sigma))
        number = volume / (np.pi / 6 * mode.diameter**3 * np.exp(4.5 * width**2))
        if mode.number:
            given = values[mode.number][filled] * self.measures[mode.number].factor
            # Models floor their number and their mass apart, so nearly empty cells may imply any size at all.
            usable = abs(np.log(np.maximum(given, 1e-300)) - np.log(number)) < 3 * np.log(100)
            number = np.where(usable, given, number)
            if np.any(masses[~usable].sum(axis=1) > 1e-15):
                self._setup.notes.warn(
                    f"{self._tag}: in places {mode.number} does not fit the mass of the mode '{name}' at any "
                    f"believable size. There the mass is kept, at the map's diameter."
                )
            if mode.surface:
                surface = values[mode.surface][filled] * self.measures[mode.surface].factor
                usable &= surface > 0
                width[usable] = width_from_moments(number[usable], surface[usable], volume[usable])
        self._add_lognormal(
            aerosol, filled, number, masses, width, f"the mode '{name}'" if mode.number else None
        )

    def _add_lognormal(
        self, aerosol: Array, cells: Array, number: Array, masses: Array, width: Array, what: str | None
    ) -> None:
        numbers, shares = spread_over_bins(number, masses.sum(axis=1), width, self._setup.bins.edges)
        aerosol[cells, NUMBER] += numbers
        for index in np.flatnonzero(masses.any(axis=0)):
            aerosol[cells, 1 + index] += masses[:, index, None] * shares
        if what and abs(numbers.sum(axis=1) - number).sum() > _NOTABLE * number.sum():
            self._setup.notes.warn(
                f"{self._tag}: {what} reaches beyond the size bins; its mass is kept, but not its number."
            )

    def _add_sections(self, aerosol: Array, parent: ParentRun, values: dict[str, Array]) -> None:
        per_kg = 1 / values["density"] if self.extras else 1.0
        number = (values["number"] * (self.measures["number"].factor * per_kg)).T
        masses = np.zeros((len(number), len(self._setup.tracers.species), number.shape[1]))
        for name, mass in zip(parent.species, values["mass"], strict=True):
            if name != "water":
                masses[:, self._rows.get(name, self._rows["poa"]) - 1] += (
                    mass * (self.measures["mass"].factor * per_kg)
                ).T
        whole = masses.sum(axis=1)
        written, number = number, np.clip(number, whole / parent.edges[1:], whole / parent.edges[:-1])
        # The clip is there to undo the file's rounding. More than that is a repair.
        if repaired := np.sum(
            abs(number - written).sum(axis=1) > _NOTABLE * written.sum(axis=1) + _NO_NUMBER
        ):
            self._setup.notes.count(
                f"{self._tag}: repairs of an earlier run's number, in cells read", repaired
            )
            self._setup.notes.warn(
                f"{self._tag}: in places the `number` of {parent.label} does not fit its `mass`, as if one of them "
                "had been edited. The mass is kept, and the number is repaired to fit the bins."
            )
        edges = self._setup.bins.edges
        if len(edges) == len(parent.edges) and np.allclose(edges, parent.edges, rtol=1e-9, atol=0):
            aerosol[:, NUMBER] += number
            aerosol[:, 1 : 1 + masses.shape[1]] += masses
            return
        widths = np.diff(np.log(parent.edges)) / 3 / np.sqrt(12)  # as wide as an even spread over the bin
        for index, width in enumerate(widths):
            filled = whole[:, index] > _NO_MASS
            parts = number[filled, index], masses[filled, :, index].copy(), np.full(filled.sum(), width)
            self._add_lognormal(aerosol, filled, *parts, "the earlier run's size distribution")

    def _measures(self, names: list[str], species: SpeciesMap) -> dict[str, Measure]:
        measures, problems = {}, Problems()
        for name in names:
            quantity = self._source.variables[name]
            try:
                measure = measure_of(replace(quantity, unit=species.units.get(name, quantity.unit)))
                weight = next(
                    (mass for pattern, mass in species.molar_masses.items() if fits(name, pattern)), 0
                )
                by_mass = measure._replace(factor=measure.factor * weight, what="kg")
                measures[name] = by_mass if weight and measure.what == "mol" else measure
            except InputError as error:
                problems.add(
                    f"{self._source.label}: {name}: {error} State it under `{self._tag}.species.units`."
                )
        problems.raise_if_any()
        return measures

    def _bases(self) -> tuple[Array, bool]:
        """Which gases are per volume, and whether the particles are. Refuses units that do not fit their use."""
        tracers, problems = self._setup.tracers, Problems()

        def basis(what: str, uses: list[tuple[str, tuple[str, ...]]]) -> bool:
            for name, allowed in uses:
                if self.measures[name].what not in allowed:
                    unit = self._source.variables[name].unit
                    problems.add(
                        f"{self._source.label}: {name} is in '{unit}', which cannot be used for {what}."
                    )
            if len(bases := {self.measures[name].per_volume for name, _ in uses}) > 1:
                problems.add(
                    f"{self._source.label}: some variables for {what} are per volume, and some per mass of air."
                )
            return True in bases

        gases = np.zeros(tracers.gas_stride, bool)
        for gas, terms in self._matches.gases.items():
            known = np.isfinite(tracers.gases[tracers.gas(gas)].molar_mass)
            what, allowed = (
                (gas, ("mol", "count", "kg")) if known else (f"{gas} (molar mass unknown)", ("mol", "count"))
            )
            gases[tracers.gas(gas)] = basis(what, [(name, allowed) for name in terms])
        uses: list[tuple[str, tuple[str, ...]]] = []
        for mode in self._matches.modes.values():
            uses += [(name, ("kg", "mol")) for terms in mode.mass.values() for name in terms]
            uses += [(name, (kind,)) for name, kind in ((mode.number, "count"), (mode.surface, "m2")) if name]
        particles = not self.extras if self._parent else basis("the particles", uses)
        problems.raise_if_any()
        return gases, particles

    def _warn_of_unused(self, species: SpeciesMap) -> None:
        notes, source = self._setup.notes, self._source
        unused = [
            name for name in source.variables if name not in self.measures and not is_ignored(name, species)
        ]
        if unused:
            notes.warn(
                f"{self._tag}: the run has no place for these variables of {source.label}: {listed(unused)}. "
                f"Map them, or `ignore` them, under `{self._tag}.species`."
            )
        if self._parent and (
            strange := [name for name in self._parent.species if name not in (*self._rows, "water")]
        ):
            notes.warn(f"{self._tag}: this case lacks {listed(strange)}; they are added to poa.")


def listed(names: list[str]) -> str:
    return ", ".join(names[:_LISTED]) + (f" and {len(names) - _LISTED} more" if len(names) > _LISTED else "")
