"""Variables of a set of NetCDF files, which may be split by time, by variable or by both."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from rtm.compute.arrays import Array
from rtm.core.clock import iso
from rtm.core.errors import InputError
from rtm.inputs.boundary.source import Moment, Quantity, Reader, Source
from rtm.inputs.netcdf import attribute, read_values
from rtm.inputs.unchanged import CheckedFiles

_AGREEMENT = 0.01  # of the largest value, between two files that hold the same time


class Dimensions(NamedTuple):
    """Their names in the files. A ring of cells has no `y`."""

    z: str
    y: str | None
    x: str
    top_first: bool = False


class Record(NamedTuple):
    time: Moment
    place: Mapping[str, int]  # along the dimensions of time, of which forecasts have two
    lead: float = 0.0  # s since its forecast began


def records_along(dimension: str, times: Sequence[Moment]) -> list[Record]:
    return [Record(time, {dimension: index}) for index, time in enumerate(times)]


class Catalogue:
    """Which file and record hold each variable at each time."""

    def __init__(self) -> None:
        self.places: dict[str, dict[Moment, list[tuple[Path, Record]]]] = defaultdict(
            lambda: defaultdict(list)
        )
        self.checked = CheckedFiles()
        self.variables: dict[str, Quantity] = {}

    def add(self, path: Path, variable: Any, records: Sequence[Record], is_field: bool = True) -> None:
        self.checked.remember(path, variable.group())
        for record in records:
            self.places[variable.name][record.time].append((path, record))
        if not is_field:
            return
        unit, standard_name = (str(attribute(variable, key, "")) for key in ("units", "standard_name"))
        packing = abs(float(attribute(variable, "scale_factor", 0))) if variable.dtype.kind in "iu" else 0.0
        known = self.variables.get(variable.name, Quantity(unit))
        if known.unit != unit:
            raise InputError(
                f"{path}: {variable.name} is in '{unit}' here, but in '{known.unit}' in an earlier file."
            )
        self.variables[variable.name] = Quantity(unit, standard_name, max(packing, known.resolution))

    @property
    def times(self) -> list[float]:
        return sorted({time for name in self.variables for time in self.places[name] if time is not None})


@dataclass(eq=False)
class StoredSource(Source):
    catalogue: Catalogue = field(kw_only=True)
    dimensions: Dimensions = field(kw_only=True)

    def file_of(self, name: str, time: Moment) -> str:
        return str(self._places(name, time)[0][0])

    @contextmanager
    def reading(self, time: Moment) -> Iterator[Reader]:
        with ExitStack() as stack:
            opened = cache(lambda path: stack.enter_context(self.catalogue.checked.open(path)))

            def read(name: str, columns: Array, layers: slice = slice(None)) -> Array:
                (path, record), *others = self._places(name, time)
                values = self._window(opened(path)[name], record, columns, layers)
                for other, record in others:
                    again = self._window(opened(other)[name], record, columns, layers)
                    if np.any(abs(again - values) > _AGREEMENT * np.nan_to_num(abs(values)).max()):
                        when = "" if time is None else f" at {iso(time)}"
                        raise InputError(
                            f"{path} and {other} both hold {name}{when}, and they conflict. Keep one."
                        )
                return values

            yield read

    def _places(self, name: str, time: Moment) -> list[tuple[Path, Record]]:
        """Where forecasts overlap, those of the latest."""
        records = self.catalogue.places[name]
        if not (places := records.get(time) or records.get(None)):
            raise InputError(
                f"{self.label}: no file holds {name} at {iso(time or 0)}. Add the file for that time."
            )
        shortest = min(record.lead for _, record in places)
        return [(path, record) for path, record in places if record.lead == shortest]

    def _window(self, variable: Any, record: Record, columns: Array, layers: slice) -> Array:
        """Reads the smallest box around the columns. A variable without layers gives one."""
        names, sizes = self.dimensions, dict(zip(variable.dimensions, variable.shape, strict=True))
        rows, across = np.divmod(columns, sizes[names.x])
        bottom, top, _ = layers.indices(self.vertical.count)
        if names.top_first:
            bottom, top = self.vertical.count - top, self.vertical.count - bottom
        spans: dict[str | None, slice] = {
            names.y: slice(rows.min(), rows.max() + 1),
            names.x: slice(across.min(), across.max() + 1),
        }
        spans[names.z] = slice(bottom, top)
        spans.update((name, slice(at, at + 1)) for name, at in record.place.items())
        values = read_values(variable, tuple(spans.get(name, slice(None)) for name in variable.dimensions))
        present = [name for name in (names.y, names.x, names.z) if name in sizes]
        values = np.moveaxis(
            values, [variable.dimensions.index(name) for name in present], range(-len(present), 0)
        )
        labelled = [sizes[name] for name in variable.dimensions if name in ("species", "bin")]
        width = across.max() + 1 - across.min()
        values = values.reshape(*labelled, -1, top - bottom if names.z in sizes else 1)
        picked = values[..., (rows - rows.min()) * width + across - across.min(), :]
        return picked[..., ::-1] if names.top_first else picked


def require_alike(path: Path, first: Path, what: str, own: Any, theirs: Any) -> None:
    """Refuse a file whose grid or layers differ from those of the first."""
    if isinstance(own, np.ndarray):
        same = own.shape == theirs.shape and np.allclose(own, theirs, rtol=1e-5, atol=1e-6)
    else:
        same = own == theirs
    if not same:
        raise InputError(f"{path}: its {what} differ from those of {first}. Give files of one model run.")
