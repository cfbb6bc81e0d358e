"""The gridded fields: one file per day, gathered and written a slab of layers at a time."""

import math
from contextlib import nullcontext
from pathlib import Path

import numpy as np

from rtm.compute.arrays import Array
from rtm.compute.threads import in_chunks
from rtm.core.clock import to_datetime
from rtm.outputs.chunks import Record
from rtm.outputs.files import GrowingFile
from rtm.outputs.sample import Sample
from rtm.outputs.table import Layout, new_layout
from rtm.outputs.variables import Variable
from rtm.processes.setup import Setup

_SLAB_VALUES = 12_000_000  # what the root holds at once, unless a single layer is more
_CHUNK_VALUES = 250_000
_LEAST_VALUES = 100_000  # that are worth a thread


class FieldWriter:
    def __init__(self, setup: Setup, variables: list[Variable], synthetic: list[str]) -> None:
        self._setup, self._variables = setup, variables
        self._layers = 1 if setup.case.output.layers == "surface" else setup.layers
        self.layout = self._layout(synthetic)
        self.file: GrowingFile | None = None

    @property
    def values_per_record(self) -> int:
        growing = [column for column in self.layout.columns.values() if column.values is None]
        return sum(
            math.prod(self.layout.sizes[name] or 1 for name in column.dimensions) for column in growing
        )

    def open(self, directory: Path, resumed_at: float | None) -> None:
        """Drop whatever an earlier attempt wrote after the time that the run resumes from."""
        self._directory = directory
        if resumed_at is not None and self._setup.world.is_root:
            current = self._path(resumed_at)
            for path in directory.glob("fields_????-??-??.nc"):
                if path.name > current.name:
                    path.unlink()
            if current.exists():
                self.file = GrowingFile(current, self.layout, resumed_at - self._setup.case.start)

    def write(self, sample: Sample) -> None:
        setup = self._setup
        with self._new_record(sample.weather.time) if setup.world.is_root else nullcontext() as record:
            for bottom in range(0, self._layers, self._slab):
                tiles = setup.world.gather(self._slab_values(sample, bottom))
                if record:
                    record.write(
                        {name: joined_tiles(setup, [tile[name] for tile in tiles]) for name in tiles[0]},
                        bottom,
                    )

    def _new_record(self, time: float) -> Record:
        if self.file and self.file.path != self._path(time):
            self.file.close()
            self.file = None
        self.file = self.file or GrowingFile(self._path(time), self.layout)
        return Record(self.file.released(), self.layout, time - self._setup.case.start)

    def _slab_values(self, whole: Sample, bottom: int) -> dict[str, Array]:
        """This tile's part of the slab that starts at a layer."""
        setup, layers = self._setup, np.arange(bottom, min(bottom + self._slab, self._layers))
        columns = whole.cells[:: setup.layers]
        sample = whole if len(layers) == setup.layers else whole.part((columns[:, None] + layers).ravel())
        ground = whole.part(columns)
        wanted = [variable for variable in self._variables if bottom == 0 or not variable.at_ground]
        values = {}

        def work(first: int, stop: int) -> None:
            for variable in wanted[first:stop]:
                values[variable.name] = self._tile_values(variable, ground if variable.at_ground else sample)

        in_chunks(work, len(wanted), least=1 + _LEAST_VALUES // sample.cells.size)
        return {variable.name: values[variable.name] for variable in wanted}

    def _path(self, time: float) -> Path:
        return self._directory / f"fields_{to_datetime(time).date().isoformat()}.nc"

    def _tile_values(self, variable: Variable, sample: Sample) -> Array:
        values = variable.compute(sample)
        cells = values.reshape(*self._setup.tile.shape, -1, *values.shape[1:])
        ordered = np.moveaxis(cells, (0, 1, 2), (-2, -1, -3)).astype(self._setup.case.output.precision, "C")
        return ordered[..., 0, :, :] if variable.at_ground else ordered

    def _layout(self, synthetic: list[str]) -> Layout:
        setup, grid = self._setup, self._setup.grid
        assert grid is not None
        layout = new_layout(setup, "fields", synthetic)
        layout.add_axes(setup, {axis for variable in self._variables for axis in variable.axes})
        add_grid(layout, setup, self._layers)
        lengths = [[layout.sizes[axis] or 1 for axis in variable.axes] for variable in self._variables]
        layered = [
            axes for variable, axes in zip(self._variables, lengths, strict=True) if not variable.at_ground
        ]
        per_layer = grid.nx * grid.ny * sum(map(math.prod, layered))
        slabs = math.ceil(self._layers / max(_SLAB_VALUES // max(per_layer, 1), 1))
        self._slab = math.ceil(self._layers / slabs)
        for variable, axes in zip(self._variables, lengths, strict=True):
            space = ("y", "x") if variable.at_ground else ("z", "y", "x")
            dimensions = ("time", *variable.axes, *space)
            column = layout.add_variable(
                variable, dimensions, setup.case.output.precision, coordinates="lat lon", grid_mapping="crs"
            )
            slab = [*([] if variable.at_ground else [self._slab]), grid.ny, grid.nx]
            if axes:
                axes = [1] * (len(axes) - 1) + [min(axes[-1], max(_CHUNK_VALUES // math.prod(slab), 1))]
            column.chunks = (1, *axes, *slab)
        return layout


def joined_tiles(setup: Setup, parts: list[Array]) -> Array:
    """The whole domain, from each rank's [..., y, x]."""
    if len(parts) == 1:
        return parts[0]
    tiles = setup.decomposition.tiles
    whole = np.empty((*parts[0].shape[:-2], tiles[-1].y1, tiles[-1].x1), parts[0].dtype)
    for tile, part in zip(tiles, parts, strict=True):
        whole[(..., *tile.window)] = part
    return whole


def add_grid(layout: Layout, setup: Setup, layers: int) -> None:
    grid = setup.grid
    assert grid is not None
    degrees = {"lon": ("longitude", "degrees_east"), "lat": ("latitude", "degrees_north")}
    layout.add_fixed(
        "z",
        ("z",),
        np.arange(layers, dtype="int32"),
        long_name="layer, from 0 at the ground",
        standard_name="model_level_number",
        units="1",
        axis="Z",
        positive="up",
    )
    for name, values, angle in (("y", grid.y, "lat"), ("x", grid.x, "lon")):
        standard, units = degrees[angle] if grid.geographic else (f"projection_{name}_coordinate", "m")
        layout.add_fixed(name, (name,), values, standard_name=standard, units=units, axis=name.upper())
    for (name, (standard, units)), values in zip(degrees.items(), grid.lonlat, strict=True):
        named = {} if grid.geographic else {"standard_name": standard}  # a grid mapping takes one of each
        layout.add_fixed(name, ("y", "x"), values, long_name=standard, units=units, **named)
    placed = {"coordinates": "lat lon", "grid_mapping": "crs"}
    layout.add_fixed("cell_area", ("y", "x"), grid.area, standard_name="cell_area", units="m2", **placed)
    plane = {"proj": grid.proj, "corner": [grid.x0, grid.y0], "spacing": [grid.dx, grid.dy]}
    layout.add_fixed("crs", (), np.int32(0), **grid.grid_mapping(), **plane)
    layout.add_coordinates("cell_area", "crs")
