"""Maps that steer a source: chlorophyll, erodibility, plume heights."""

import numpy as np

from rtm.compute.arrays import Array
from rtm.config.emissions import MapSettings, SourceSettings
from rtm.core.errors import InputError, suggestion
from rtm.core.units import convert
from rtm.inputs.emissions import cf_axes
from rtm.inputs.emissions.cf import gridded_variable
from rtm.inputs.emissions.timeline import Record, Timeline
from rtm.inputs.emissions.variables import Contents, Gridded, OpenFile, Variable
from rtm.inputs.netcdf import find_files, open_netcdf
from rtm.inputs.regrid import weights_for
from rtm.inputs.unchanged import CheckedFiles
from rtm.processes.setup import Setup


class Map:
    """A CF field as area means on the tile, by time. Missing values, and zeros if asked, are left out of the mean."""

    def __init__(
        self,
        setup: Setup,
        settings: SourceSettings,
        given: MapSettings,
        key: str,
        unit: str,
        most: float,
        skip_zeros: bool = False,
    ) -> None:
        if setup.grid is None:
            raise InputError(f"{key}: a map needs a grid, which a box does not have. Give a value.")
        self._setup, self._grid, self._unit, self._most = setup, setup.grid, unit, most
        self._skip_zeros = skip_zeros
        self._checked = CheckedFiles()
        self.files = find_files(given.files, f"{key}.files")
        self._variables: dict[object, Variable] = {}
        names: set[str] = set()
        for path in self.files:
            with open_netcdf(path) as dataset:
                axes, contents = cf_axes.horizontal_axes(dataset), Contents("CF", [])
                names |= set(dataset.variables)
                if given.variable not in dataset.variables:
                    continue
                stored = dataset[given.variable]
                if not axes or not {axis.dimensions[0] for axis in axes} <= set(stored.dimensions):
                    raise InputError(f"{path}: variable {given.variable} is not a map with CF coordinates.")
                variable = gridded_variable(
                    stored, path, cf_axes.source_grid(*axes, contents), *axes, contents
                )
            if len(variable.parts) != 1:
                raise InputError(
                    f"{variable.label} holds {len(variable.parts)} maps for each time. Select or sum them."
                )
            if (share := variable.layout.coverage(self._grid)) == 0:
                raise InputError(f"{variable.label} lies outside the domain.")
            if share < 1:
                setup.notes.warn(
                    f"{variable.label} covers {share:.1%} of the domain, and is taken as zero elsewhere."
                )
            self._variables[path] = variable
        if not self._variables:
            hint = suggestion(given.variable, names)
            raise InputError(f"{key}: {self.files[0]} has no variable '{given.variable}'. {hint}")
        records = [record for variable in self._variables.values() for record in variable.records]
        period = settings.period or variable.period
        self._timeline = Timeline(
            records, f"variable {given.variable}", year=settings.year, cycle=settings.cycle, period=period
        )
        for record in reversed(self._timeline.needed(setup.case.start, setup.case.stop)):
            self._held = record, self._read(record)

    def __call__(self, time: float) -> Array:
        record = self._timeline.at(time)[0]
        if record != self._held[0]:
            self._held = record, self._read(record)
        return self._held[1]

    def _read(self, record: Record) -> Array:
        variable, tile = self._variables[record.path], self._setup.tile
        assert isinstance(variable.layout, Gridded)
        with OpenFile(self._checked) as file:
            stored = np.ma.filled(variable.layout.read(file, variable, record, self._grid, tile)[0], np.nan)
        try:
            values = convert(stored, variable.units.replace("milligram", "mg") or "1", self._unit)
        except InputError as error:
            raise InputError(f"{variable.label}: {error}") from None
        if ((values < -1e-6 * self._most) | (values > self._most * (1 + 1e-6))).any():
            raise InputError(
                f"{variable.label} holds values outside 0 to {self._most:g} {self._unit}. Check its unit."
            )
        if np.isnan(values).any():
            self._setup.notes.remark(
                f"{variable.label}: cells that hold nothing but missing values count as zero."
            )
        mean = weights_for(variable.layout.source, self._grid, tile).mean(
            np.where(values > 0, values, np.nan) if self._skip_zeros else values
        )
        return np.fmax(mean, 0.0).reshape(tile.shape)
