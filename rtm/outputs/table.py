"""The layout of an output file, apart from how it is stored: on disk for a run, in memory for a box."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from rtm import __version__
from rtm.compute.arrays import Array
from rtm.core.clock import to_datetime
from rtm.outputs.variables import Variable, axis_labels
from rtm.processes.setup import Setup

FORMAT_VERSION = 1


@dataclass
class Column:
    """A NetCDF variable. Those without `values` grow along their first dimension."""

    dimensions: tuple[str, ...]
    attributes: dict[str, Any]
    values: Array | None = None
    dtype: str = "float64"
    chunks: tuple[int, ...] | None = None


@dataclass
class Layout:
    attributes: dict[str, Any]
    sizes: dict[str, int | None] = field(default_factory=dict)  # None grows
    columns: dict[str, Column] = field(default_factory=dict)

    def add_fixed(self, name: str, dimensions: tuple[str, ...], values: Any, **attributes: Any) -> None:
        values = np.asarray(values)
        self.sizes |= dict(zip(dimensions, values.shape, strict=True))
        self.columns[name] = Column(dimensions, attributes, values, values.dtype.name)

    def add_labels(self, name: str, labels: list[str], description: str) -> None:
        self.add_fixed(name, (name,), np.array(labels, object), long_name=description)

    def add_axes(self, setup: Setup, axes: set[str]) -> None:
        """The coordinates of the axes that variables use, besides time and space."""
        for name, labels in axis_labels(setup).items():
            if name in axes:
                self.add_labels(name, labels, name.replace("_", " "))
        if "supersaturation" in axes:
            percent = np.array(setup.case.output.ccn.supersaturations) * 100
            self.add_fixed(
                "supersaturation",
                ("supersaturation",),
                percent.round(10),
                units="%",
                long_name="supersaturation over water",
            )
        bins = setup.bins
        label = f"dry diameter at the bin's centre, for a density of {bins.density:g} kg m-3"
        self.add_fixed("bin", ("bin",), np.arange(bins.count, dtype="int32"), long_name="size bin", units="1")
        self.add_fixed("diameter", ("bin",), bins.diameters * 1e9, long_name=label, units="nm")
        for name, edges, units in (("diameter", bins.diameter_edges * 1e9, "nm"), ("mass", bins.edges, "kg")):
            bounds = np.stack([edges[:-1], edges[1:]], axis=1)
            label = f"dry {name} of a particle at the bin's edges"
            self.add_fixed(f"{name}_bounds", ("bin", "bound"), bounds, long_name=label, units=units)
        self.add_coordinates("diameter", "diameter_bounds", "mass_bounds")

    def add_coordinates(self, *names: str) -> None:
        """Have xarray treat these as coordinates, so that it does not repeat them when it joins files."""
        self.attributes["coordinates"] = " ".join(
            dict.fromkeys([*self.attributes.get("coordinates", "").split(), *names])
        )

    def add_variable(
        self, variable: Variable, dimensions: tuple[str, ...], dtype: str, prefix: str = "", **attributes: Any
    ) -> Column:
        column = Column(dimensions, variable.attributes | attributes, dtype=dtype)
        self.columns[prefix + variable.name] = column
        return column


def new_layout(setup: Setup, title: str, synthetic: list[str]) -> Layout:
    """With the global attributes and time. `synthetic` names the inputs that are made up."""
    attributes: dict[str, Any] = {
        "Conventions": "CF-1.8",
        "title": f"rtm {title}" + (f" (synthetic {' and '.join(synthetic)})" if synthetic else ""),
        "source": f"rtm {__version__}",
        "history": "written by rtm; case.yaml in the same folder reproduces it",
        "comment": "Concentrations are per ambient volume, and sizes are dry diameters.",
        "format_version": np.int32(FORMAT_VERSION),
    }
    if synthetic:
        attributes["synthetic"] = " and ".join(synthetic)
    layout = Layout(attributes, {"time": None})
    layout.columns["time"] = Column(("time",), time_attributes(setup) | {"axis": "T"})
    return layout


def time_attributes(setup: Setup) -> dict[str, str]:
    origin = to_datetime(setup.case.start).replace(tzinfo=None).isoformat(" ")
    units = f"seconds since {origin}"
    return {"standard_name": "time", "long_name": "time (UTC)", "units": units, "calendar": "standard"}
