"""What a run wrote, reduced a piece at a time, so that memory does not grow with its length."""

import os
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from rtm.core.errors import InputError, suggestion
from rtm.core.grid import Grid
from rtm.outputs.directory import read_record
from rtm.outputs.reading import open_output
from rtm.outputs.time_means import SECTION

_BLOCK_VALUES = 4_000_000
_MOST_TIMES = 1500  # of a series that is drawn; longer ones are averaged


class Results:
    """A run's or a box's directory. Means leave out the first `spin_up` seconds."""

    def __init__(self, directory: str | os.PathLike[str], spin_up: float = 0.0) -> None:
        self.directory = Path(directory)
        if not self.directory.exists():
            raise InputError(f"{directory}: there is no such directory. Name the one that a run wrote.")
        self.record = read_record(self.directory)
        self.field_files = sorted(self.directory.glob("fields_????-??-??.nc"))
        self.is_box = not self.field_files
        if self.is_box:
            self.field_files = [self.directory / "box.nc"]
        if not self.field_files[0].is_file():
            raise InputError(
                f"{directory}: holds no fields_*.nc or box.nc, so it is not the directory of a run."
            )
        with open_output(self.field_files[0]) as first:
            self.names = set(map(str, first.data_vars))
            self.attributes: dict[str, Any] = first.attrs
            self.begin = first.time.values[0] + np.timedelta64(round(spin_up * 1e3), "ms")
            self.layers = first.sizes.get("z", 1)
            self.grid = None if self.is_box else grid_of(first)
        self.means_from = (
            self._first_whole_interval()
        )  # None where there are only the output times to average

    @property
    def synthetic(self) -> str:
        return self.attributes.get("synthetic", "")

    @staticmethod
    def average_alike(runs: Sequence["Results"]) -> list[str]:
        """Have runs that are compared take their means in the same way. Returns what a reader should know."""
        if any(run.means_from is None for run in runs):
            for run in runs:
                run.means_from = None
            return [
                "The means are of the output times alone, since means.nc is missing or does not cover the period. "
                "With a long `output.every` they may be far from the true time means."
            ]
        starts = sorted({str(run.means_from)[:16] for run in runs if run.means_from != run.begin})
        return [
            f"The means begin at {start}Z, the first end of an interval in means.nc after the spin-up."
            for start in starts
        ]

    def means(self, names: Sequence[str], **place: int) -> xr.Dataset:
        """Of those variables that were written, at indices such as `z=0`.

        They are over every step for what means.nc holds, and otherwise over the output times.
        """
        names = [name for name in names if name in self.names]
        stored = self._in_means_file(names, place)
        if not stored:
            return self.mean_of(self.field_files, names, **place)
        true = self.mean_of([self.directory / "means.nc"], list(stored), **place).rename_vars(stored)
        if self.grid and "y" in place:  # a section takes the row's own coordinates
            with open_output(self.field_files[0]) as first:
                true = true.assign_coords(
                    first[list(stored.values())].isel(place, drop=True).drop_vars("time").coords
                ).load()
        if others := [name for name in names if name not in true]:
            return true.merge(
                self.mean_of(self.field_files, others, **place), compat="override", join="exact"
            )
        return true

    def mean_of(self, files: Sequence[Path], names: Sequence[str], **place: int) -> xr.Dataset:
        """Over the times of those files, from the end of the spin-up on."""
        total, weight = self.sum_of(files, names, **place)
        with xr.set_options(keep_attrs=True):
            return total / weight

    def sum_of(self, files: Sequence[Path], names: Sequence[str], **place: int) -> tuple[xr.Dataset, float]:
        """The weighted sum from the end of the spin-up on, and the sum of the weights.

        An output time has the weight 1, and a mean over an interval has that interval's length.
        """
        total, weight = None, 0.0
        for block in blocks(files, [*names, "interval"], **place):
            if "interval" in block:
                weights = block.interval * (_interval_starts(block) >= self.begin)
            else:
                weights = 1.0 * (block.time >= self.begin)
            used = weights.values > 0
            kept = block.drop_vars("interval", errors="ignore").isel(time=used).astype(float)
            with xr.set_options(keep_attrs=True):
                part = (kept * xr.Variable("time", weights.values[used])).sum("time", skipna=False)
                total, weight = part if total is None else total + part, weight + float(weights.sum())
        if total is None or not weight:
            raise InputError(f"{self.directory}: has no output after the spin-up.")
        return total, weight

    def _in_means_file(self, names: Sequence[str], place: dict[str, int]) -> dict[str, str]:
        """From their names there to the variables' own."""
        if self.means_from is None:
            return {}
        if self.grid is None or place == {"z": 0}:
            suffix = ""
        elif place == {"y": self.grid.ny // 2}:
            suffix = SECTION
        else:
            return {}
        with open_output(self.directory / "means.nc") as data:
            return {name + suffix: name for name in names if name + suffix in data}

    def _first_whole_interval(self) -> np.datetime64 | None:
        """Its start, if means.nc leaves out none of the output times after the spin-up."""
        if not (self.directory / "means.nc").is_file():
            return None
        with open_output(self.directory / "means.nc") as data:
            starts = _interval_starts(data)[data.interval.values > 0]
        if not len(starts := starts[starts >= self.begin]):
            return None
        for path in self.field_files:
            with open_output(path) as data:
                if len(times := data.time.values[data.time.values >= self.begin]):
                    return starts[0] if starts[0] <= times[0] else None
        return starts[0]

    @cached_property
    def site_file(self) -> Path | None:
        path = self.directory / ("box.nc" if self.is_box else "sites.nc")
        return path if path.is_file() else None

    @cached_property
    def sites(self) -> dict[str, float]:
        """The longitude of each site, by name. A box is its own site."""
        if self.is_box:
            return {"box": self.attributes.get("lon", 0.0)}
        if not self.site_file:
            return {}
        with open_output(self.site_file) as data:
            return (
                dict(zip(map(str, data.site.values), data.lon.values, strict=True))
                if "site" in data.dims
                else {}
            )

    def site_index(self, site: str) -> int:
        if site not in self.sites:
            raise InputError(f"{self.directory} has no site {site!r}. {suggestion(site, self.sites)}")
        return list(self.sites).index(site)

    def site_blocks(self, site: str, names: Sequence[str]) -> Iterator[xr.Dataset]:
        index = self.site_index(site)
        assert self.site_file
        return blocks([self.site_file], names, site=index)

    def site_series(self, site: str, names: Sequence[str]) -> xr.Dataset:
        """The whole run, averaged where it has more times than a figure can show."""
        whole = self.site_blocks(site, names)
        assert self.site_file
        with open_output(self.site_file) as data:
            window = -(-data.sizes["time"] // _MOST_TIMES)
        parts = (block.coarsen(time=window, boundary="pad").mean() for block in whole)  # type: ignore[attr-defined]
        return xr.concat(parts, "time", data_vars="minimal", coords="minimal", compat="override")


def blocks(files: Sequence[Path], names: Sequence[str], **place: int) -> Iterator[xr.Dataset]:
    """The named variables in memory, a few times at once."""
    for path in files:
        with open_output(path) as data:
            kept = [name for name in (*names, "time", "diameter_bounds") if name in data.variables]
            chosen = data[kept].isel(place, drop=True, missing_dims="ignore")
            per_time = sum(variable.size for variable in chosen.values()) // data.sizes["time"]
            length = max(_BLOCK_VALUES // max(per_time, 1), 1)
            for first in range(0, data.sizes["time"], length):
                yield chosen.isel(time=slice(first, first + length)).load()


def _interval_starts(means: xr.Dataset) -> np.ndarray:
    """To the nearest millisecond."""
    starts = means.time.values - (means.interval.values * 1e9).astype("timedelta64[ns]")
    return (starts + np.timedelta64(500, "us")).astype("datetime64[ms]").astype("datetime64[ns]")


def mixed_releases(runs: Iterable[Results]) -> Iterator[str]:
    """A warning, if runs that are compared were not all made by one release."""
    if len(sources := sorted({run.attributes["source"] for run in runs})) > 1:
        yield (
            f"The cases were made by {' and '.join(sources)}, so part of their differences may be the releases'. "
            "Repeat the experiment with --overwrite."
        )


def area_means(fields: xr.Dataset) -> xr.Dataset:
    return (
        fields.weighted(fields.cell_area).mean(("y", "x"), keep_attrs=True) if "y" in fields.dims else fields
    )


def grid_of(fields: xr.Dataset | xr.DataArray) -> Grid:
    crs = fields.crs.attrs
    (x0, y0), (dx, dy) = crs["corner"], crs["spacing"]
    return Grid(crs["proj"], x0, y0, dx, dy, fields.sizes["x"], fields.sizes["y"])
