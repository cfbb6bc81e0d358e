"""The emission process: every source's release, scaled, spread over the layers and added to the state."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from rtm.compute.arrays import Array, aligned_zeros
from rtm.compute.threads import in_chunks
from rtm.core.clock import iso
from rtm.core.constants import AIR_MOLAR_MASS
from rtm.core.state import State
from rtm.core.tracers import NUMBER
from rtm.core.weather import Step
from rtm.processes.setup import Setup
from rtm.processes.stages import EARLY, share_of_step
from rtm.processes.surface.emissions_kernel import (
    PARTICLE_MASS,
    TAG,
    Amounts,
    Scratch,
    Tables,
    Target,
    emit_rows,
)
from rtm.processes.surface.emissions_scaling import Scaling
from rtm.processes.surface.emissions_streams import Source, Stream, tag_of

Key = tuple[str, str]  # a source, and one of its pollutants or "number"

# Far above the air of any grid cell, even in the plume of a volcano or in a dust storm.
_MOST_GAS, _MOST_CO2 = 1e-4, 0.1  # mol mol-1
_MOST_PARTICLES = 1e-3  # kg kg-1


class _Released(NamedTuple):
    """What one source emits in a step."""

    source: Source
    tables: Tables
    amounts: Amounts


class Emissions:
    def __init__(self, setup: Setup, sources: Sequence[Source]) -> None:
        self.files = list(dict.fromkeys(path for source in sources for path in source.files))
        self.synthetic = any(source.synthetic for source in sources)
        self._setup = setup
        self._state: State | None = None
        self._keys = list(dict.fromkeys(key for source in sources for key in _keys_of(source)))
        self._sources = []
        self._released: list[_Released] = []  # in the step at hand
        self._excessive: set[str] = set()  # the sources that the user has been warned of
        for source in sources:
            scaling = Scaling(setup, source)
            self._sources.append((source, scaling, self._tabulate(source, scaling.streams)))

    def __call__(self, state: State, step: Step) -> None:
        self._state = state
        self._emit(state, step, self._release(state, step, advance=True), self._emitted(state))

    def in_stage(self, state: State, step: Step, stage: int) -> None:
        if stage == EARLY:
            self._state, self._released = state, self._release(state, step, advance=True)
        self._emit(state, step, self._released, self._emitted(state), share_of_step(stage, step.seconds))

    def totals(self, state: State | None = None) -> dict[Key, float]:
        """What has entered this tile since the start: kg of each pollutant, and the number of particles."""
        state = state or self._state
        return self._summed(self._emitted(state)) if state else dict.fromkeys(self._keys, 0.0)

    def rates(self, state: State, step: Step) -> dict[Key, float]:
        """The same per second, for a step that is not taken."""
        emitted = np.zeros((*state.shape[:2], len(self._keys)))
        self._emit(state, step, self._release(state, step, advance=False), emitted, advance=False)
        return self._summed(emitted / step.seconds)

    def _emitted(self, state: State) -> Array:
        return state.field("emitted", (len(self._keys),)) if self._keys else np.zeros((0, 0, 0))

    def _summed(self, emitted: Array) -> dict[Key, float]:
        return dict(zip(self._keys, emitted.sum(axis=(0, 1)).tolist(), strict=True))

    def _release(self, state: State, step: Step, advance: bool) -> list[_Released]:
        released = []
        for source, scaling, tables in self._sources:
            if len(source.sites.y):
                release = source.release(state, step, advance)
                parts = release.amounts, release.tops, release.bands
                by_row, tops, bands = (np.require(part, float, ["C", "W"]) for part in parts)
                factors = scaling.factors(step.time, step.end.time)
                released.append(
                    _Released(source, tables, Amounts(by_row, tops, bands, factors, scaling.classes))
                )
        return released

    def _emit(
        self,
        state: State,
        step: Step,
        released: Sequence[_Released],
        totals: Array,
        share: float = 1.0,
        advance: bool = True,
    ) -> None:
        """Add a share of what is released in the step. Without `advance`, only the totals change."""
        entry, notes = self._setup.ledger.entry("emissions"), self._setup.notes
        fields = state.gas, state.aerosol, state.air_mass
        for source, tables, amounts in released:
            target = Target(*fields, entry.gas, entry.aerosol, totals, np.ones((state.shape[0], 4)), advance)
            tables = tables._replace(most_particles=_MOST_PARTICLES * share)
            escaped = _emit_source(tables, amounts._replace(factors=amounts.factors * share), target)
            if target.worst[:, 0].max() > 1 and source.name not in self._excessive:
                self._excessive.add(source.name)
                self._warn_of_excess(source, tables, target.worst, step)
            if escaped:
                notes.warn(
                    f"Part of the emission source '{source.name}' lies above the model's top, and is left out."
                )
                once = advance and share >= 0.5  # of a step's stages, only the first has half of it
                notes.count("emissions cut off by the model's top", escaped * once)

    def _warn_of_excess(self, source: Source, tables: Tables, worst: Array, step: Step) -> None:
        setup, y = self._setup, int(worst[:, 0].argmax())
        multiple, (x, z, gas) = worst[y, 0], worst[y, 1:].astype(int)
        if gas == PARTICLE_MASS:
            what = f"adds {multiple * _MOST_PARTICLES * 1e3:.3g} g of particles to each kg of air"
        else:
            ppb = multiple * tables.most_gas[gas] * AIR_MOLAR_MASS * 1e9
            what = f"raises {setup.tracers.gas_names[gas]} to {ppb:,.0f} ppb"
        setup.notes.warn(
            f"The emission source '{source.name}' {what} by {iso(step.end.time)}, in the cell (y, x, z) = "
            f"({y + setup.tile.y0}, {x + setup.tile.x0}, {z}) at lon {setup.surface.lon[y, x]:.2f}, lat "
            f"{setup.surface.lat[y, x]:.2f}. No real air holds so much: check its unit and `emission_scaling`."
        )

    def _tabulate(self, source: Source, streams: Sequence[Stream]) -> Tables:
        tracers, bins = self._setup.tracers, self._setup.bins
        gases: list[tuple[int, float]] = []
        rows: list[int] = []
        binned = []
        entries = np.zeros((len(streams), 8), np.int64)
        reported = np.zeros((len(streams), 3))
        for index, stream in enumerate(streams):
            first_gas, first_particle, tag = len(gases), len(rows), -1
            for product in stream.products:
                reported[index, 0] += stream.reported * product.share
                if product.number is None or product.mass is None:
                    gases.append((tracers.gas(product.species), product.moles))
                    continue
                rows.append(tracers.row(product.species))
                binned.append((product.number, product.mass))
                reported[index, 1:] += product.number.sum(), product.mass.sum()
                tag = tracers.tag_row(tag_of(self._setup.case.tags, source.name, stream.sector))
            total = self._keys.index((source.name, stream.pollutant))
            entries[index] = (
                stream.row,
                stream.placement,
                tag,
                total,
                first_gas,
                len(gases),
                first_particle,
                len(rows),
            )
        particle_bins = aligned_zeros((len(rows), 2, bins.stride))
        particle_bins[..., : bins.count] = np.array(binned).reshape(len(rows), 2, bins.count)
        gas_index = np.array([index for index, _ in gases], np.int64)
        number_key = source.name, "number"
        groups = np.zeros(len(source.sites.y), int) if source.sites.group is None else source.sites.group
        first_stream = np.searchsorted([one.group for one in streams], np.arange(groups.max(initial=0) + 2))
        most = [_MOST_CO2 if "CO2" in name.upper().split("_") else _MOST_GAS for name in tracers.gas_names]
        return Tables(
            first_site=np.searchsorted(source.sites.y, np.arange(self._setup.shape[0] + 1)).astype(np.int64),
            site_x=source.sites.x.astype(np.int64),
            site_group=groups.astype(np.int64),
            first_stream=first_stream.astype(np.int64),
            streams=entries,
            reported=reported,
            number_total=self._keys.index(number_key) if number_key in self._keys else 0,
            gas_index=gas_index,
            gas_moles=np.array([moles for _, moles in gases], float),
            particle_row=np.array(rows, np.int64),
            particle_bins=particle_bins,
            gases=np.unique(gas_index),
            rows=np.array(sorted({NUMBER, *rows, *entries[:, TAG]} - {-1}) if rows else [], np.int64),
            most_gas=np.array(most, float) / AIR_MOLAR_MASS,
            most_particles=_MOST_PARTICLES,
        )


def _emit_source(tables: Tables, amounts: Amounts, target: Target) -> int:
    count, _, layers, rows, bins = target.aerosol.shape

    def work(y0: int, y1: int) -> int:
        gas, used = aligned_zeros(target.gas.shape[-1]), aligned_zeros(rows, bool)
        scratch = Scratch(gas, aligned_zeros((rows, bins)), used, aligned_zeros(layers))
        return emit_rows(y0, y1, tables, amounts, target, scratch)

    return sum(in_chunks(work, count, least=8))


def _keys_of(source: Source) -> list[Key]:
    names = [stream.pollutant for stream in source.streams if stream.products]
    if any(product.number is not None for stream in source.streams for product in stream.products):
        names.append("number")
    return [(source.name, name) for name in names]


def emission_table(amounts: Mapping[Key, float], per_second: bool) -> list[str]:
    """One line for each source, from totals or rates that are summed over the ranks."""
    parts: dict[str, list[str]] = {}
    for (source, name), amount in sorted(amounts.items(), key=lambda item: item[0][1] == "number"):
        unit = "particles" if name == "number" else "mol" if name.endswith("(mol)") else "kg"
        parts.setdefault(source, []).append(f"{name} {amount:.5g} {unit}{'/s' if per_second else ''}")
    return [f"{source}: {', '.join(items)}" for source, items in parts.items()]
