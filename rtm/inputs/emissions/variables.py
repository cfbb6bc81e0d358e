"""What every reader gives: the variables of a file, not yet read, and the way to lay them on a tile."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal, Protocol, Self

import numpy as np

from rtm.compute.arrays import Array
from rtm.core.errors import InputError
from rtm.core.grid import Grid, Tile
from rtm.inputs.emissions.timeline import Record, Resolution
from rtm.inputs.netcdf import attribute, label, open_netcdf, read_raw
from rtm.inputs.regrid import SourceGrid, weights_for
from rtm.inputs.unchanged import CheckedFiles


@dataclass(frozen=True)
class Part:
    """One map within a variable."""

    sector: str | None = None  # as the file names it
    level: int = 0
    diameters: tuple[float, float] | None = None  # m, the size class of a number of particles


@dataclass(frozen=True)
class Levels:
    """The layers of a file, by their edges from the ground up."""

    kind: Literal["height", "altitude", "sigma", "unknown"]
    edges: tuple[float, ...]  # m above the ground, m above the sea, 1 - sigma, or 0, 1, 2...
    top_pressure: float = 0.0  # Pa, where sigma is 0

    @classmethod
    def unknown(cls, count: int) -> Self | None:
        return cls("unknown", tuple(map(float, range(count + 1)))) if count > 1 else None


class OpenFile:
    """Keeps the file last read open until the block ends."""

    def __init__(self, checked: CheckedFiles | None = None) -> None:
        self._open = checked.open if checked else open_netcdf
        self._path: Path | None = None
        self._dataset: Any = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._path:
            self._path = None
            self._dataset.close()

    def variable(self, path: Path, name: str) -> Any:
        if path != self._path:
            self.__exit__()
            self._dataset, self._path = self._open(path), path
        return self._dataset[name]


class Layout(Protocol):
    """Where a file's values lie."""

    def read(self, file: OpenFile, variable: "Variable", record: Record, grid: Grid, tile: Tile) -> Array:
        """The values that the tile needs, as they are stored, masked where the file says so."""

    def spread(self, values: Array, per_area: bool, grid: Grid, tile: Tile) -> Array:
        """[part, site]: the amount at each of the tile's columns. Points, each of one part, share one row."""

    def coverage(self, grid: Grid) -> float:
        """The share of the domain that the file reaches."""

    def summary(self) -> dict[str, Any]: ...


@dataclass(frozen=True, eq=False)
class Convention:
    """What an inventory's documentation says, and its files need not."""

    name: str
    bases: Mapping[str, str] = field(default_factory=dict)  # what a pollutant's mass is counted as
    units: tuple[str, str] | None = None  # of gases and of particles, whatever a file says
    family: str | None = None  # of the mechanism whose names it uses, unless a file shows another


@dataclass(frozen=True, eq=False)
class Variable:
    name: str
    pollutant: str | None  # as the file names it
    units: str
    records: tuple[Record, ...]
    layout: Layout
    parts: tuple[Part, ...] = (Part(),)
    levels: Levels | None = None
    period: Resolution | None = None  # what a record stands for, if the format says
    basis: str | float | None = None  # what the file says that the mass is: a name, or kg mol-1
    convention: Convention | None = None
    total: bool = False  # whether its name says that it is the sum of all sectors
    subset_of: str | None = None  # the variable, of another file, that includes this one
    dated_by_name: tuple[Record, Resolution] | None = None  # tells apart files that have no times

    @property
    def path(self) -> Path:
        return self.records[0].path

    @property
    def label(self) -> str:
        return f"{self.path}: variable {self.name}"

    def is_with(self, other: "Variable") -> bool:
        """Whether the two are of one file, or of one published inventory."""
        return self.path == other.path or (
            self.convention is not None and self.convention is other.convention
        )


@dataclass
class Contents:
    """One file."""

    format: str
    variables: list[Variable]
    remarks: list[str] = field(default_factory=list)


def read_slab(variable: Any, choices: Mapping[str, int | slice], order: Sequence[str]) -> Array:
    """Masked values, with the dimensions of `order` kept in that order and the others at one index."""
    index = tuple(choices.get(name, slice(None) if name in order else 0) for name in variable.dimensions)
    values = np.ma.asarray(read_raw(variable, index))
    if values.dtype.kind not in "fiu":
        raise InputError(f"{label(variable)} holds text where numbers are needed.")
    if "add_offset" in variable.ncattrs():  # a packed zero comes back as a rounding error of either sign
        step = np.abs(attribute(variable, "scale_factor", 0.0)) * (variable.dtype.kind in "iu")
        values = values * ~(np.abs(np.ma.getdata(values)) < 0.5 * step)
    kept = [name for name in variable.dimensions if name in order]
    return values.transpose([kept.index(name) for name in order]).astype(float)


@dataclass(frozen=True)
class Gridded:
    """Maps on a rectilinear grid. The parts of a variable run over `across`, the last fastest."""

    source: SourceGrid
    y: str
    x: str
    time: str | None = None
    across: tuple[str, ...] = ()

    def read(self, file: OpenFile, variable: Variable, record: Record, grid: Grid, tile: Tile) -> Array:
        stored = file.variable(record.path, variable.name)

        def window(rows: slice, columns: slice) -> Array:
            choices: dict[str, int | slice] = {self.time or "": record.index, self.y: rows, self.x: columns}
            return read_slab(stored, choices, (*self.across, self.y, self.x))

        weights = weights_for(self.source, grid, tile)
        return weights.pick(window).reshape(len(variable.parts), len(weights.needed))

    def spread(self, values: Array, per_area: bool, grid: Grid, tile: Tile) -> Array:
        weights = weights_for(self.source, grid, tile)
        return np.array([weights.totals(part, per_area) for part in values])

    def coverage(self, grid: Grid) -> float:
        return covered_share(self.source, grid)

    def summary(self) -> dict[str, Any]:
        return self.source.summary()


def covered_share(source: SourceGrid, grid: Grid) -> float:
    """By the cells' centres; a source that lies between them counts as half a cell."""
    share = float(source.cell_of(*grid.lonlat)[2].mean())
    return share or 0.5 / (grid.nx * grid.ny) * bool(len(weights_for(source, grid, grid.whole).target))
