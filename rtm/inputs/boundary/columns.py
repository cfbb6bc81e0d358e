"""A fixed set of a source's columns, read through time and interpolated to the model's heights."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from rtm.compute.arrays import Array
from rtm.core.clock import iso
from rtm.core.errors import InputError
from rtm.inputs.boundary.conversion import Conversion
from rtm.inputs.boundary.geometry import Stencil
from rtm.inputs.boundary.parent_run import ParentRun
from rtm.inputs.boundary.source import Moment, Reader, Source
from rtm.inputs.boundary.timeline import Timeline

_BLOCK_VALUES = 20_000_000  # read at once, unless a single layer is more
_RANGES = {
    "pressure": (0, 1.2e5),
    "sigma": (-0.01, 1.01),
    "height": (-1e3, 1e6),
    "altitude": (-1e3, 1e6),
    "layer": (-1, 1e6),
}


class Inputs(NamedTuple):
    source: Source
    conversion: Conversion
    timeline: Timeline


@dataclass
class _Record:
    levels: Array  # [point, layer], rising
    parcels: dict[int, Array]  # by layer


class Columns:
    """`own` gives each point's levels, and `reduce` turns the parcels of `columns` into what is kept."""

    def __init__(
        self, inputs: Inputs, own: Stencil, columns: Array, reduce: Callable[[Array], Array] | None = None
    ) -> None:
        self._source, self._conversion, self._timeline = inputs
        self._own, self._columns, self._reduce = (
            own.within(columns),
            columns,
            reduce or (lambda parcels: parcels),
        )
        self._records: dict[Moment, _Record] = {}

    def levels(self, time: float) -> Array:
        """The rising coordinate of the source's layers, [point, layer]."""
        around = self._timeline.around(time)
        self._records = {record: self._record(record) for record, _ in around}
        return np.sum([weight * self._records[record].levels for record, weight in around], axis=0)

    def position(self, time: float, points: Array, rising: Array) -> Array:
        """The fractional layer of the source at a rising coordinate above each point, carried on beyond its ends."""
        levels = self.levels(time)
        if levels.shape[1] == 1:
            return np.zeros(rising.shape)
        below = np.zeros(rising.shape, np.int64)
        for layer in range(1, levels.shape[1] - 1):
            below += levels[points, layer] <= rising
        low, high = levels[points, below], levels[points, below + 1]
        return below + (rising - low) / (high - low)

    def parcels(self, time: float, points: Array, position: Array) -> Array:
        """[n, width], linear in time and between layers, and constant beyond the outermost."""
        result = None
        for record, weight in self._timeline.around(time):
            kept = self._record(record).parcels
            wanted = layers_around(position, self._source.vertical.count)
            kept.update(self.read(record, [layer for layer in wanted if layer not in kept]))
            for layer in wanted:
                share = layer_share(position, layer, self._source.vertical.count)
                cells = np.flatnonzero(share)
                result = np.zeros((len(points), kept[layer].shape[1])) if result is None else result
                result[cells] += (weight * share[cells, None]) * kept[layer][points[cells]]
        assert result is not None
        return result

    def read(self, time: Moment, layers: list[int]) -> Iterable[tuple[int, Array]]:
        for layer, values in self._checked(time, layers):
            parcels = self._conversion(values)
            yield layer, self._reduce(np.broadcast_to(parcels, (len(self._columns), parcels.shape[1])))

    def check(self, position: Array) -> None:
        """Look through every record that the run needs."""
        layers = layers_around(position, self._source.vertical.count)
        for time in self._timeline.needed:
            for name in self._conversion.measures:
                self._source.file_of(name, time)
        for time in self._timeline.needed:
            self._levels(time)
            for _ in self._checked(time, layers):
                pass

    def _record(self, time: Moment) -> _Record:
        if time not in self._records:
            self._records[time] = _Record(self._own.apply(self._levels(time)), {})
        return self._records[time]

    def _levels(self, time: Moment) -> Array:
        source, vertical = self._source, self._source.vertical
        with source.reading(time) as read:
            levels = np.broadcast_to(source.levels(read, self._columns), (len(self._columns), vertical.count))
        levels = levels.copy()
        least, most = _RANGES[vertical.kind]
        if not np.all((levels > least) & (levels < most)) or np.any(np.diff(vertical.rising(levels)) <= 0):
            raise InputError(
                f"{source.label}: the {vertical.kind} of its levels{_when(time)} is impossible or out of order."
            )
        return vertical.rising(levels)

    def _checked(self, time: Moment, layers: list[int]) -> Iterable[tuple[int, dict[str, Array]]]:
        source = self._source
        # A run's files are read through the box around the columns, and hold some thousand values per cell.
        at_once = (
            max(_BLOCK_VALUES // (1000 * (int(np.ptp(self._columns)) + 1)), 1)
            if isinstance(source, ParentRun)
            else None
        )
        with source.reading(time) as read:
            while layers:
                span = (
                    slice(layers[0], min(layers[0] + at_once, layers[-1] + 1))
                    if at_once
                    else slice(0, source.vertical.count)
                )
                now, layers = (
                    [layer for layer in layers if layer < span.stop],
                    [layer for layer in layers if layer >= span.stop],
                )
                block = {
                    name: self._values(read, name, time, span, now) for name in self._conversion.measures
                }
                block |= {name: read(name, self._columns, span) for name in self._conversion.extras}
                for layer in now:
                    yield layer, {name: values[..., layer - span.start] for name, values in block.items()}

    def _values(self, read: Reader, name: str, time: Moment, span: slice, needed: list[int]) -> Array:
        source, values = self._source, read(name, self._columns, span)
        if source.vertical.may_be_buried:
            lowest = np.isfinite(values).argmax(axis=1)[:, None]
            # Ground that high would be no mountain but missing data.
            lowest[lowest > 0.75 * source.vertical.count] = 0
            values = np.take_along_axis(values, np.maximum(np.arange(values.shape[1]), lowest), axis=1)
        bad = self._conversion.measures[name].impossible(values, source.variables[name].resolution)
        for layer in needed:
            if (found := values[..., layer - span.start][bad[..., layer - span.start]]).size:
                cause = (
                    "missing or NaN"
                    if np.isnan(found[0])
                    else f"impossible ({found[0]:g} {source.variables[name].unit})"
                )
                raise InputError(
                    f"{source.file_of(name, time)}: {name} is {cause}{_when(time)} "
                    f"in level {layer + 1} from the ground, "
                    "where the run needs it. Mend the file, or leave the variable out with `species.ignore`."
                )
        return np.maximum(values, 0)


def layers_around(position: Array, count: int) -> list[int]:
    inside = np.clip(position, 0, count - 1)
    return [int(layer) for layer in np.union1d(np.floor(inside), np.ceil(inside))]


def layer_share(position: Array, layer: int, count: int) -> Array:
    return np.maximum(1 - abs(np.clip(position, 0, count - 1) - layer), 0)


def _when(time: Moment) -> str:
    return "" if time is None else f" at {iso(time)}"
