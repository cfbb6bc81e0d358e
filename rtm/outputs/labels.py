"""Between a variable's values in the model's cells, and the labelled array that the output would give."""

from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from rtm.compute.arrays import Array
from rtm.core.errors import InputError
from rtm.outputs.fields import add_grid, joined_tiles
from rtm.outputs.table import Layout
from rtm.outputs.variables import Variable, axis_labels
from rtm.processes.setup import Setup

if TYPE_CHECKING:
    import xarray as xr


class Labels:
    """The model's values are [y, x, z, *axes]. A batch's y is `member`, and a single box has no space at all."""

    def __init__(self, setup: Setup) -> None:
        self._setup = setup
        self._templates: dict[tuple[str, bool], xr.DataArray] = {}

    def of_tile(self, variable: Variable, cells: Array) -> "xr.DataArray":
        return self._template(variable, whole=False).copy(
            deep=False, data=self._in_output_order(variable, cells)
        )

    def of_domain(self, variable: Variable, cells: Array) -> "xr.DataArray":
        """Every rank calls this."""
        parts = self._setup.world.share(self._in_output_order(variable, cells))
        return self._template(variable, whole=True).copy(deep=False, data=joined_tiles(self._setup, parts))

    def to_cells(self, variable: Variable, given: Any, whole: bool) -> Array:
        """This rank's values, from whatever broadcasts to the variable: on the whole domain, or on the tile."""
        setup, template = self._setup, self._template(variable, whole)
        try:
            plain = _aligned(given, template) if hasattr(given, "dims") else given
            values = np.broadcast_to(np.asarray(plain, float), template.shape)
        except (ValueError, TypeError) as error:
            sizes = ", ".join(f"{name}: {size}" for name, size in template.sizes.items())
            raise InputError(
                f"{variable.name} takes numbers in {variable.units}, of the shape ({sizes}): {error}"
            ) from None
        if not setup.grid:
            return values.reshape(*setup.shape, *values.shape[len(setup.members) > 1 :])
        return np.moveaxis(values[(..., *setup.tile.window)] if whole else values, (-2, -1, -3), (0, 1, 2))

    def _in_output_order(self, variable: Variable, cells: Array) -> Array:
        if not self._setup.grid:
            return cells[:, 0, 0] if len(self._setup.members) > 1 else cells[0, 0, 0, ...]
        ordered = np.moveaxis(cells, (0, 1, 2), (-2, -1, -3))
        return ordered[..., 0, :, :] if variable.at_ground else ordered

    def _template(self, variable: Variable, whole: bool) -> "xr.DataArray":
        import xarray as xr

        if (variable.name, whole) not in self._templates:
            setup, known = self._setup, self._coordinates
            if setup.grid:
                dimensions = (*variable.axes, *("z", "y", "x")[variable.at_ground :])
                known = known if whole else known.isel(y=setup.tile.window[0], x=setup.tile.window[1])
            else:
                dimensions = (*["member"] * (len(setup.members) > 1), *variable.axes)
            self._templates[variable.name, whole] = xr.DataArray(
                np.broadcast_to(0.0, [known.sizes[name] for name in dimensions]),
                {
                    name: values
                    for name, values in known.coords.items()
                    if set(values.dims) <= set(dimensions)
                },
                dimensions,
                variable.name,
                variable.attributes,
            )
        return self._templates[variable.name, whole]

    @cached_property
    def _coordinates(self) -> "xr.Dataset":
        import xarray as xr

        setup, layout = self._setup, Layout({})
        layout.add_axes(setup, {*axis_labels(setup), "supersaturation"})
        if setup.grid:
            add_grid(layout, setup, setup.layers)
        else:
            layout.add_fixed("member", ("member",), np.arange(len(setup.members)))
        return xr.Dataset(
            coords={
                name: (one.dimensions, one.values, one.attributes) for name, one in layout.columns.items()
            }
        )


def _aligned(given: "xr.DataArray", template: "xr.DataArray") -> Array:
    """By the names of its dimensions and by its labels, and not by their order."""
    for name in given.dims:
        if name not in template.dims:
            raise ValueError(f"it has no dimension '{name}'.")
        if name in given.indexes and not given.indexes[name].equals(wanted := template.indexes[name]):
            if set(given.indexes[name]) != set(wanted):
                raise ValueError(f"the labels along '{name}' are not the model's.")
            given = given.sel({name: wanted})
    return given.variable.set_dims(template.dims).values
