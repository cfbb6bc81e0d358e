"""A run's results at one place: a site, a box, a track or a cell of the fields."""

import json
from collections.abc import Sequence
from functools import cached_property
from pathlib import Path

import numpy as np
import pyproj
import xarray as xr
from scipy.interpolate import PchipInterpolator

from rtm.analysis.results import blocks, grid_of
from rtm.compute.arrays import Array
from rtm.core.errors import InputError, suggestion
from rtm.core.grid import Grid
from rtm.core.notes import Notes
from rtm.inputs.own_output import output_kind
from rtm.outputs.directory import read_record
from rtm.outputs.reading import open_output

BOX = "box"


class RunPlaces:
    """Each place is a dataset along `time`, with the names of a box's result."""

    def __init__(self, source: Path) -> None:
        self.directory = source if source.is_dir() else source.parent
        self.sites: dict[str, xr.Dataset] = {}
        self.tracks: dict[str, xr.Dataset] = {}
        self.is_box = False
        files = [source / "box.nc", source / "sites.nc"] if source.is_dir() else [source]
        for path in filter(Path.is_file, files):
            with open_output(path) as file:
                _check_holds_places(file, path)
                self._add(file.load())
        self._field_files = sorted(source.glob("fields_????-??-??.nc")) if source.is_dir() else []
        self.has_fields = bool(self._field_files)
        self.positions = {
            name: (float(site.lon), float(site.lat))
            for name, site in self.sites.items()
            if "lat" in site.coords
        }
        if not (self.sites or self.tracks or self.has_fields):
            raise InputError(
                f"{source} is not the directory of a run: it holds no box.nc, sites.nc or fields_*.nc. "
                "For an experiment, name one of its cases' directories."
            )

    def site(self, name: str) -> xr.Dataset:
        if name not in self.sites:
            raise InputError(f"{self.directory} has no site {name!r}. {suggestion(name, self.sites)}")
        return self.sites[name]

    def site_names(self) -> list[str]:
        if not self.sites:
            raise InputError(f"{self.directory} has no sites. List them under `output.sites`, and run again.")
        return list(self.sites)

    def only_site(self, name: str | None) -> xr.Dataset:
        """The site of that name, or else the only one."""
        names = self.site_names()
        if name is None and len(names) > 1:
            raise InputError(f"{self.directory} has several sites; give `site` as one of {', '.join(names)}.")
        return self.site(names[0] if name is None else name)

    @cached_property
    def grid(self) -> Grid:
        if not self.has_fields:
            raise InputError(f"{self.directory} has no fields in which to find a longitude and latitude.")
        with open_output(self._field_files[0]) as fields:
            return grid_of(fields)

    @cached_property
    def dates(self) -> tuple[str, ...]:
        """Those that the run touches in any time zone."""
        days = [np.datetime64(path.stem[-10:]) for path in self._field_files]
        for place in [*self.sites.values()][:1] + [*self.tracks.values()]:
            days += list(np.unique(place.time.values.astype("datetime64[D]")))
        return tuple(map(str, np.arange(min(days) - 1, max(days) + 2))) if days else ()

    def covers(self, lon: float, lat: float) -> bool:
        y, x = map(float, self.grid.to_index(lon, lat))
        return 0 <= y < self.grid.ny and 0 <= x < self.grid.nx

    def cells(self, positions: Sequence[tuple[float, float]], with_bins: bool = True) -> list[xr.Dataset]:
        """The ground layer of the fields, in the cells that hold these longitudes and latitudes."""
        y, x = (
            xr.Variable("cell", index.astype(int)) for index in self.grid.to_index(*np.array(positions).T)
        )
        with open_output(self._field_files[0]) as first:
            names = [str(name) for name in first.variables if with_bins or "bin" not in first[name].dims]
        parts = [block.isel(y=y, x=x) for block in blocks(self._field_files, names, z=0)]
        cells = xr.concat(parts, "time", data_vars="minimal", coords="minimal", compat="override")
        return [cells.isel(cell=index) for index in range(len(positions))]

    def _add(self, file: xr.Dataset) -> None:
        if "site" in file.dims:
            at_sites = file.drop_dims(["sample", "track"], errors="ignore")
            self.sites |= {str(name): at_sites.sel(site=name) for name in file.site.values}
        elif "track" not in file.dims:
            location = {key: file.attrs[key] for key in ("lon", "lat") if key in file.attrs}
            self.sites[BOX], self.is_box = file.assign_coords(location), True
        for index, name in enumerate(file.track.values if "track" in file.dims else ()):
            samples = file.drop_dims(["time", "site", "track"], errors="ignore")
            samples = samples.isel(sample=file.track_index.values == index)
            names = {str(key): str(key).removeprefix("track_") for key in samples.variables}
            self.tracks[str(name)] = samples.rename(names).set_coords("time").swap_dims(sample="time")


def _check_holds_places(file: xr.Dataset, path: Path) -> None:
    kind = output_kind(file.attrs)
    if "x" in file.dims or kind in ("budgets", "comparison", "checkpoint"):
        raise InputError(
            f"{path} holds a run's {kind or 'fields'}, and no size distributions at a place. "
            "Give the run's directory, its sites.nc or its box.nc."
        )


def is_run(source: Path) -> bool:
    """Whether a path is a run's directory or one of its files, and not measurements."""
    if source.is_dir():
        return any((source / name).is_file() for name in ("run.json", "box.nc", "sites.nc"))
    try:
        with xr.open_dataset(source, engine="netcdf4", decode_cf=False) as file:
            return output_kind(file.attrs) is not None
    except (OSError, ValueError):
        return False


def is_experiment(directory: Path) -> bool:
    return (directory / "experiment.json").is_file()


def complete_cases(directory: Path, notes: Notes) -> dict[str, Path]:
    """The folders of an experiment's cases that ran to their end, by name."""
    cases = {}
    for case in json.loads((directory / "experiment.json").read_text(encoding="utf-8"))["cases"]:
        folder = directory / Path(case["folder"]).name
        if read_record(folder).get("status") == "complete":
            cases[case["name"]] = folder
        else:
            notes.warn(f"{directory}: the case '{case['name']}' is not complete, and is left out.")
    if not cases:
        raise InputError(f"{directory}: no case is complete. Finish them with `rtm experiment --resume`.")
    return cases


def kilometres(lon: float, lat: float, lons: Array, lats: Array) -> Array:
    """Distances from one place to many."""
    lons, lats = np.asarray(lons, float), np.asarray(lats, float)
    _, _, metres = pyproj.Geod(ellps="WGS84").inv(
        np.full(lons.shape, lon), np.full(lons.shape, lat), lons, lats
    )
    return np.asarray(metres) / 1e3


def number_below(place: xr.Dataset, diameters: Array) -> Array:
    """[time, diameter], cm-3: the particles below each dry diameter [nm].

    The bins' cumulative number is interpolated monotonically, so that number is conserved. Bins are
    classes of mass, so their edges move with the particles' density, where the run wrote it.
    """
    if "number" not in place:
        raise InputError(
            "The run holds no size distribution at this place. List it under `output.sites`, or add "
            "`number` to `output.variables`, and run again."
        )
    number, bounds = (
        place["number"].transpose("time", "bin").values.astype(float),
        place.diameter_bounds.values,
    )
    edges = np.tile(np.log(np.append(bounds[:, 0], bounds[-1, 1])), (len(number), 1))
    if "dry_density" in place:
        nominal = float(place.mass_bounds[0, 0]) / (np.pi / 6 * (bounds[0, 0] * 1e-9) ** 3)
        shift = np.nan_to_num(np.log(nominal / place.dry_density.transpose("time", "bin").values) / 3)
        shift = np.pad(shift, ((0, 0), (1, 1)), mode="edge")
        edges = np.maximum.accumulate(edges + (shift[:, 1:] + shift[:, :-1]) / 2, axis=1)
    counts = np.arange(edges.shape[1])
    position = np.array([np.interp(np.log(diameters), row, counts) for row in edges])
    cumulative = np.pad(np.nan_to_num(number).cumsum(axis=1), ((0, 0), (1, 0)))
    with np.errstate(over="ignore"):  # slopes of nearly empty bins
        cubics = PchipInterpolator(counts, cumulative, axis=1).c
    index = np.minimum(position.astype(int), len(bounds) - 1)
    below = np.zeros(position.shape)
    for coefficients in cubics:
        below = below * (position - index) + np.take_along_axis(coefficients.T, index, axis=1)
    return np.where(np.isnan(number).any(axis=1, keepdims=True), np.nan, below)


def on_channels(place: xr.Dataset, bounds: Array) -> Array:
    """[time, channel]: the model's dN/dlog10(D) [cm-3] in channels with these bounds [nm]."""
    below = number_below(place, bounds.ravel()).reshape(-1, *bounds.shape)
    return np.maximum(below[..., 1] - below[..., 0], 0) / np.log10(bounds[:, 1] / bounds[:, 0])


def model_sizes(place: xr.Dataset) -> xr.Dataset:
    """A place's size distributions as `read_sizes` would return them, with temperature and pressure."""
    bounds = place.diameter_bounds.values
    sizes = xr.Dataset(
        {"dndlogd": (("time", "diameter"), on_channels(place, bounds), {"units": "cm-3"})},
        {
            "time": place.time.values,
            "diameter": np.sqrt(bounds.prod(axis=1)),
            "diameter_bounds": (("diameter", "bound"), bounds),
        },
    )
    for name in {"temperature", "pressure"} & set(place):
        sizes[name] = "time", place[name].values, place[name].attrs
    return (
        sizes.assign_coords(lon=place.lon.values) if "lon" in place.coords and not place.lon.ndim else sizes
    )
