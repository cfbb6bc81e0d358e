"""The air at the sides and the top of the domain, from files."""

from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np

from rtm.compute.arrays import Array
from rtm.config.composition import CompositionSettings
from rtm.core.boundary import Air, Boundary, Inflow
from rtm.core.errors import InputError
from rtm.core.weather import Weather
from rtm.inputs.boundary.columns import Columns
from rtm.inputs.boundary.from_files import FromFiles
from rtm.inputs.boundary.geometry import OUTWARD, Stencil
from rtm.inputs.boundary.parent_run import ParentRun
from rtm.processes.setup import Setup

_SIDES: dict[str, Any] = {"west": np.s_[:, 0], "east": np.s_[:, -1], "south": np.s_[0], "north": np.s_[-1]}
_TOP = np.s_[:, :, -1]
_TOP_STEPS = 8  # per layer of the source: cells of the top that are this close share their air


class InflowFromFiles(FromFiles):
    """`open_other` opens the boundary of an earlier run, which also feeds a nest that reaches that run's top."""

    def __init__(
        self,
        setup: Setup,
        settings: CompositionSettings,
        open_other: Callable[[CompositionSettings], Boundary],
        inherited: bool = False,
    ) -> None:
        super().__init__(setup, settings, "boundary", setup.case.stop, inherited)
        self._open_other, self._edges = open_other, self._edge_cells()
        if self._edges:
            self._sides = self._side_columns()
        stencil, self._top_points = self._source.geometry.nearest(self._lon, self._lat)
        used = np.unique(stencil.columns)
        self._top = Columns(self._inputs, stencil, used, stencil.within(used).apply)

    def check(self, weather: Weather) -> None:
        if self._edges:
            self._sides.check(self._side_positions(weather))
        self._top.check(self._top_positions(weather)[1])
        self._top_air(weather)

    def at(self, weather: Weather) -> Inflow:
        top = self._top_air(weather)
        sides = dict.fromkeys(_SIDES, top)  # those that border another tile are never read
        if self._edges:
            position = self._side_positions(weather)
            parcels = self._sides.parcels(
                weather.time, np.indices(position.shape)[0].ravel(), position.ravel()
            )
            for side, (rows, _) in self._edges.items():
                entry = np.arange(len(rows) * position.shape[1]).reshape(len(rows), -1)
                sides[side], parcels = (
                    self._air(parcels[: entry.size], entry, weather, _SIDES[side]),
                    parcels[entry.size :],
                )
        return Inflow(**sides, top=top)

    def _air(self, parcels: Array, entry: Array, weather: Weather, cells: Any) -> Air:
        """Parcels as mixing ratios for the cells that an index into [y, x, z] selects, with the background."""
        conversion, tracers = self._conversion, self._setup.tracers
        per_kg = 1 / weather.density[cells]
        extra = self._background.air(weather, cells) if self._background else None
        if conversion.gas_per_volume.any():
            parcels, entry = parcels[entry.ravel()], np.arange(entry.size).reshape(entry.shape)
            parcels[:, np.flatnonzero(conversion.gas_per_volume)] *= per_kg.reshape(-1, 1)
        if extra:
            pairs, entry = np.unique(entry * len(extra.gas) + extra.entry, return_inverse=True)
            own, theirs = np.divmod(pairs, len(extra.gas))
            parcels = parcels[own]
        gas = parcels[:, : tracers.gas_stride]
        aerosol = parcels[:, tracers.gas_stride :].reshape(len(parcels), tracers.rows, -1)
        scale = per_kg if conversion.particles_per_volume else np.ones(per_kg.shape)
        if extra:
            gas = np.where(conversion.has_gas, gas, extra.gas[theirs])
            if not conversion.has_particles:
                aerosol, scale = extra.aerosol[theirs], extra.aerosol_scale
        return Air(
            np.ascontiguousarray(gas), np.ascontiguousarray(aerosol), entry.reshape(per_kg.shape), scale
        )

    def _edge_cells(self) -> dict[str, tuple[Array, Array]]:
        """Rows and columns, in the whole grid, of the tile's cells along each edge of the domain that it has."""
        setup = self._setup
        rows, columns = np.mgrid[setup.tile.window]
        return {
            side: (rows[cells], columns[cells])
            for side, cells in _SIDES.items()
            if setup.decomposition.neighbour(setup.world.rank, *OUTWARD[side]) is None
        }

    def _side_columns(self) -> Columns:
        grid, stencils = self._setup.grid, []
        assert grid is not None
        for cells in range(3):
            parts = [self._source.geometry.beyond(side, grid, *at, cells) for side, at in self._edges.items()]
            stencils.append(Stencil(*map(np.concatenate, zip(*parts, strict=True))))
        used = np.unique([stencil.columns for stencil in stencils])
        tracers, within = self._setup.tracers, [stencil.within(used) for stencil in stencils]

        def at_faces(parcels: Array) -> Array:
            inside, near, far = (stencil.apply(parcels) for stencil in within)
            return _face_values(inside, near, far, tracers.gas_stride, tracers.rows)

        return Columns(self._inputs, stencils[0], used, at_faces)

    def _side_positions(self, weather: Weather) -> Array:
        rising = self._source.vertical.of_model(weather, self._setup.surface.terrain)[0]
        return self._cell_positions(
            self._sides, weather.time, np.concatenate([rising[_SIDES[side]] for side in self._edges])
        )

    def _top_positions(self, weather: Weather) -> tuple[Array, Array]:
        """The source's fractional layers at the centres of the highest cells, and at their tops."""
        cells, top = self._source.vertical.of_model(weather, self._setup.surface.terrain)
        centre, lid = (
            self._top.position(weather.time, self._top_points, at.ravel()) for at in (cells[_TOP], top)
        )
        return centre, np.rint(lid * _TOP_STEPS) / _TOP_STEPS

    def _top_air(self, weather: Weather) -> Air:
        (centre, lid), count = self._top_positions(weather), self._source.vertical.count
        shared_lid = (centre > count - 1.5).reshape(self._setup.shape[:2]) & isinstance(
            self._source, ParentRun
        )
        above = (
            self._parents_boundary.at(weather).top if shared_lid.any() and self._parents_boundary else None
        )
        if above and shared_lid.all():
            return above
        steps = np.rint(np.clip(lid, 0, count - 1) * _TOP_STEPS).astype(np.int64)
        keys, entry = np.unique(self._top_points * count * _TOP_STEPS + steps, return_inverse=True)
        points, steps = np.divmod(keys, count * _TOP_STEPS)
        parcels = self._top.parcels(weather.time, points, steps / _TOP_STEPS)
        air = self._air(parcels, entry.reshape(shared_lid.shape), weather, _TOP)
        return _either(shared_lid, above, air) if above else air

    @cached_property
    def _parents_boundary(self) -> Boundary | None:
        assert isinstance(self._source, ParentRun)
        try:
            return self._open_other(self._source.own_boundary())
        except InputError as error:
            self._setup.notes.warn(
                f"boundary: the top is fed from the earlier run's highest layer, not from what fed that run. {error}"
            )
            return None


def _face_values(inside: Array, near: Array, far: Array, gases: int, rows: int) -> Array:
    """Parcels at the faces, from the cell inside and the two outside, as advection would carry them in.

    The slope is limited, so a source just inside the domain does not feed itself. Masses follow their number.
    """
    bins = (near.shape[1] - gases) // rows
    centre = near[:, : gases + bins]
    inward, behind = inside[:, : gases + bins] - centre, centre - far[:, : gases + bins]
    least, most = np.minimum(np.maximum(inward, behind), 0), np.maximum(np.minimum(inward, behind), 0)
    face = centre + np.clip(inward / 3 + behind / 6, least, most)
    ratio = np.divide(
        face[:, gases:], centre[:, gases:], np.zeros((len(face), bins)), where=centre[:, gases:] > 0
    )
    return np.concatenate([face[:, :gases], near[:, gases:] * np.tile(ratio, rows)], axis=1)


def _either(first_where: Array, first: Air, second: Air) -> Air:
    return Air(
        np.concatenate([first.gas, second.gas]),
        np.concatenate([first.aerosol, second.aerosol]),
        np.where(first_where, first.entry, len(first.gas) + second.entry),
        np.where(first_where, first.aerosol_scale, second.aerosol_scale),
    )
