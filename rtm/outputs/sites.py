"""Everything at the listed sites at every step, and along tracks."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from rtm.compute.arrays import Array
from rtm.core.errors import InputError
from rtm.core.state import State
from rtm.core.weather import Weather
from rtm.outputs.files import GrowingFile
from rtm.outputs.sample import Sample
from rtm.outputs.table import Column, Layout, new_layout, time_attributes
from rtm.outputs.variables import Variable, choose_variables
from rtm.processes.setup import Setup

_SITE_VARIABLES = (
    "default",
    "number",
    "mass",
    "dry_density",
    "relative_humidity",
    "surface_area",
    "N_ultrafine",
)
_TRACK_VARIABLES = (
    "number",
    "mass",
    "dry_density",
    "N_total",
    "N3",
    "N10",
    "N50",
    "N100",
    "PM25",
    "temperature",
    "pressure",
)


@dataclass(frozen=True)
class TrackPoints:
    name: str
    time: Array  # POSIX seconds
    lon: Array
    lat: Array
    altitude: Array  # m above sea level


class SiteWriter:
    """Samples the cell that holds each place. A point of a track takes the end of the step that it falls in."""

    def __init__(self, setup: Setup, tracks: list[TrackPoints], synthetic: list[str]) -> None:
        self._setup, output = setup, setup.case.output
        self._sites = np.array([(site.lon, site.lat, site.height) for site in output.sites]).reshape(-1, 3).T
        if outside := [
            site for site, kept in zip(output.sites, self._inside(self._sites), strict=True) if not kept
        ]:
            raise InputError(
                *(
                    f"output.sites: '{site.name}' (lon {site.lon:g}, lat {site.lat:g}) lies outside the domain, "
                    f"which is {setup.grid}."
                    for site in outside
                )
            )
        asked = () if output.variables == "default" else output.variables
        names = [*_SITE_VARIABLES, *([asked] if isinstance(asked, str) else asked)]
        names += ["number_by_tag"] if setup.tracers.tags else []
        self._variables = choose_variables(setup, names, "output.variables") if output.sites else []
        main = choose_variables(setup, ["default", *_TRACK_VARIABLES], "output.tracks") if tracks else []
        self._track_variables = [variable for variable in main if not variable.at_ground]
        self._points = self._usable_points(tracks)
        self.layout = self._layout(tracks, synthetic)
        self.file: GrowingFile | None = None
        self._waiting: dict[str, list[dict[str, Array]]] = {"time": [], "sample": []}

    def open(self, directory: Path, resumed_at: float | None) -> None:
        if self._setup.world.is_root and (self._variables or self._track_variables):
            until = None if resumed_at is None else resumed_at - self._setup.case.start
            self.file = GrowingFile(directory / "sites.nc", self.layout, until)

    def sample(self, state: State, weather: Weather, since: float) -> None:
        """Take the sites now, and the points of tracks that were passed after the time `since`."""
        start = self._setup.case.start
        if self._variables:
            found = self._collect(self._variables, state, weather, self._sites, above_sea=False)
            record = {name: values[None] for name, values in found.items()}
            self._waiting["time"].append({"time": np.array([weather.time - start])} | record)
        first, stop = np.searchsorted(self._points[3], [since, weather.time], "right")
        if stop > first:
            lon, lat, altitude, time, track = points = self._points[:, first:stop]
            found = self._collect(self._track_variables, state, weather, points[:3], above_sea=True)
            found |= {"time": time - start, "lon": lon, "lat": lat, "altitude": altitude, "index": track}
            self._waiting["sample"].append({f"track_{name}": values for name, values in found.items()})

    def flush(self) -> None:
        for dimension, records in self._waiting.items():
            if self.file and records:
                joined = {name: np.concatenate([record[name] for record in records]) for name in records[0]}
                self.file.append(joined, dimension)
            records.clear()

    def _collect(
        self, variables: list[Variable], state: State, weather: Weather, places: Array, above_sea: bool
    ) -> dict[str, Array]:
        """Values at (lon, lat, height), on the root. Places above the model's top are NaN."""
        setup, tile = self._setup, self._setup.tile
        y, x = (index.astype(int) for index in self._index(places))
        mine = np.flatnonzero((tile.y0 <= y) & (y < tile.y1) & (tile.x0 <= x) & (x < tile.x1))
        y, x = y[mine] - tile.y0, x[mine] - tile.x0
        height = places[2, mine] - (setup.surface.terrain[y, x] if above_sea else 0)
        z = (weather.layer_top[y, x] < height[:, None]).sum(axis=1)
        within = z < setup.layers
        setup.notes.count(
            "samples of sites and tracks above the model's top, written as NaN", (~within).sum()
        )
        cells = np.ravel_multi_index((y[within], x[within], z[within]), state.shape)
        sample = Sample(setup, state, weather, cells)
        ranks = setup.world.gather((mine[within], {item.name: item.compute(sample) for item in variables}))
        found: dict[str, Array] = {}
        for indices, parts in ranks:
            for name, values in parts.items():
                found.setdefault(name, np.full((places.shape[1], *values.shape[1:]), np.nan))[indices] = (
                    values
                )
        return found

    def _index(self, places: Array) -> tuple[Array, Array]:
        assert self._setup.grid is not None
        return self._setup.grid.to_index(places[0], places[1])

    def _inside(self, places: Array) -> Array:
        (y, x), grid = self._index(places), self._setup.grid
        assert grid is not None
        return (y >= 0) & (y < grid.ny) & (x >= 0) & (x < grid.nx)

    def _usable_points(self, tracks: list[TrackPoints]) -> Array:
        """Rows of lon, lat, altitude, time and track, in order of time."""
        case, usable = self._setup.case, [np.empty((5, 0))]
        for index, track in enumerate(tracks):
            points = np.stack(
                [track.lon, track.lat, track.altitude, track.time, np.full(len(track.time), index)]
            )
            kept = np.isfinite(points).all(axis=0) & self._inside(points)
            kept &= (track.time >= case.start) & (track.time <= case.stop)
            if not kept.all():
                self._setup.notes.warn(
                    f"output.tracks: {np.sum(~kept)} of the {kept.size} points of '{track.name}' lie outside "
                    "the domain or the episode, or lack a position, and are not sampled."
                )
            usable.append(points[:, kept])
        points = np.concatenate(usable, axis=1)
        return points[:, np.argsort(points[3], kind="stable")]

    def _layout(self, tracks: list[TrackPoints], synthetic: list[str]) -> Layout:
        setup, output = self._setup, self._setup.case.output
        layout = new_layout(setup, "sites", synthetic)
        layout.add_axes(
            setup, {axis for item in self._variables + self._track_variables for axis in item.axes}
        )
        east = {"standard_name": "longitude", "units": "degrees_east"}
        north = {"standard_name": "latitude", "units": "degrees_north"}
        if output.sites:
            layout.add_labels("site", [site.name for site in output.sites], "site")
            layout.add_fixed("lon", ("site",), self._sites[0], **east)
            layout.add_fixed("lat", ("site",), self._sites[1], **north)
            layout.add_fixed(
                "height", ("site",), self._sites[2], standard_name="height", units="m", positive="up"
            )
        for variable in self._variables:
            layout.add_variable(
                variable, ("time", "site", *variable.axes), output.precision, coordinates="lat lon height"
            )
        if tracks:
            layout.sizes["sample"] = None
            layout.add_labels("track", [track.name for track in tracks], "track")
            up = {"standard_name": "altitude", "units": "m", "positive": "up"}
            for name, attributes in (
                ("time", time_attributes(setup)),
                ("lon", east),
                ("lat", north),
                ("altitude", up),
            ):
                layout.columns[f"track_{name}"] = Column(("sample",), attributes)
            layout.columns["track_index"] = Column(
                ("sample",), {"long_name": "index into track"}, dtype="int32"
            )
        placed = "track_time track_lat track_lon track_altitude"
        for variable in self._track_variables:
            layout.add_variable(
                variable, ("sample", *variable.axes), output.precision, "track_", coordinates=placed
            )
        return layout
