"""Maps in the grid's own projection, and vertical sections."""

from collections.abc import Mapping, Sequence
from functools import lru_cache

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import LineCollection
from matplotlib.colors import Normalize
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from rtm.analysis.figures.style import label, panels, plain, scale_for
from rtm.analysis.results import grid_of
from rtm.compute.arrays import Array
from rtm.core.grid import Grid
from rtm.inputs.coastlines import coastlines

_SMALL_DOMAIN = 2e12  # m2; below this the finer coastline is drawn


def map_figure(
    fields: Sequence[xr.DataArray], sites: Mapping[str, tuple[float, float]] | None = None
) -> Figure:
    """One map for each (y, x) field of a run, such as `run.N10.isel(z=0).mean("time")`. `sites` are (lon, lat)."""
    figure, axes = _map_panels(fields)
    for ax, field in zip(axes, fields, strict=True):
        draw_map(ax, field, scale_for(field.values), "viridis", label(field))
        for name, (lon, lat) in (sites or {}).items():
            y, x = grid_of(field).to_index(lon, lat)
            ax.plot(x, y, "o", color="white", markeredgecolor="black", markersize=4)
            if ax is axes[0]:
                box = {"facecolor": "white", "alpha": 0.7, "linewidth": 0, "pad": 0.8}
                ax.annotate(
                    plain(name[:24]),
                    (float(x), float(y)),
                    (4, 3),
                    textcoords="offset points",
                    size=6,
                    bbox=box,
                )
    return figure


def difference_figure(fields: Sequence[xr.DataArray]) -> Figure:
    """Maps of signed fields, on a scale that is neutral at zero."""
    figure, axes = _map_panels(fields)
    for ax, field in zip(axes, fields, strict=True):
        sizes = np.abs(field.values[np.isfinite(field.values)])
        limit = (np.percentile(sizes, 99) or sizes.max()) if sizes.any() else 1.0
        draw_map(ax, field, Normalize(-limit, limit), "RdBu_r", label(field))
    return figure


def station_figure(grid: Grid, biases: Mapping[str, Array]) -> Figure:
    """A map for each quantity, from rows of longitude, latitude and normalised mean bias [%]."""
    figure, axes = _grid_panels(grid, len(biases), 1.3)
    figure.set_layout_engine("compressed")
    for ax, (quantity, rows) in zip(axes, biases.items(), strict=True):
        lon, lat, bias = rows[np.argsort(np.abs(rows[:, 2]))].T
        limit = float(np.clip(np.percentile(np.abs(np.nan_to_num(bias)), 90), 10, 100))
        y, x = grid.to_index(lon, lat)
        ax.set(xlim=(0, grid.nx), ylim=(0, grid.ny), aspect=_cell_aspect(grid), facecolor="0.94")
        dots = ax.scatter(
            x, y, 30, bias, cmap="RdBu_r", vmin=-limit, vmax=limit, edgecolors="0.2", lw=0.4, zorder=3
        )
        _finish_map(ax, grid, dots, plain(f"{quantity}: NMB (%) at {len(rows)} sites"))
    return figure


def section_figure(fields: Sequence[xr.DataArray], layer_top: xr.DataArray) -> Figure:
    """(z, x) fields along one row of the grid, against the height above the ground."""
    figure, axes = panels(len(fields), 2, 5.2, 2.7, sharey=True)
    heights = np.vstack([np.zeros(layer_top.sizes["x"]), layer_top.values / 1e3])
    corners = np.repeat(np.arange(heights.shape[1] + 1), 2)[1:-1]  # each column keeps its own layers
    lon, lat = layer_top.lon.values, layer_top.lat.values
    ticks = np.unique(np.linspace(0, len(lon) - 1, 4).round().astype(int))
    for ax, field in zip(axes, fields, strict=True):
        cells = np.repeat(field.values, 2, axis=1)[:, :-1]
        mesh = ax.pcolormesh(
            corners, np.repeat(heights, 2, axis=1), cells, norm=scale_for(cells), rasterized=True
        )
        figure.colorbar(mesh, ax=ax, label=label(field), pad=0.02)
        places = [f"{_degrees(lon[i], 'EW', 1)}\n{_degrees(lat[i], 'NS', 1)}" for i in ticks]
        ax.set_xticks(ticks + 0.5, places, fontsize="small")
        ax.set_ylabel("Height above ground (km)")
    return figure


def draw_map(ax: Axes, field: xr.DataArray, norm: Normalize, colour_map: str, title: str) -> None:
    """The axes count cells from the south-west corner."""
    grid = grid_of(field)
    image = ax.imshow(
        field.transpose("y", "x").values,
        colour_map,
        norm,
        aspect=_cell_aspect(grid),
        interpolation="nearest",
        origin="lower",
        extent=(0, grid.nx, 0, grid.ny),
    )
    _finish_map(ax, grid, image, title)


def _finish_map(ax: Axes, grid: Grid, image: ScalarMappable, title: str) -> None:
    ax.add_collection(LineCollection(_shores(grid), colors="0.1", linewidths=0.45), autolim=False)
    _draw_graticule(ax, grid)
    ax.set_title(title, fontsize="medium", loc="left")
    ax.figure.colorbar(image, ax=ax, extend="both", shrink=0.85, pad=0.02)


def _map_panels(fields: Sequence[xr.DataArray]) -> tuple[Figure, list[Axes]]:
    return _grid_panels(grid_of(fields[0]), len(fields))


def _grid_panels(grid: Grid, count: int, size: float = 1) -> tuple[Figure, list[Axes]]:
    shape = float(np.clip(grid.ny * _cell_aspect(grid) / grid.nx, 0.3, 2))
    size = 1.6 if count == 1 else size
    return panels(count, 2 if count == 4 else 3, 4.0 * size, (0.7 + 2.7 * shape) * size)


def _cell_aspect(grid: Grid) -> float:
    width, height = grid.cell_lengths(grid.x[grid.nx // 2], grid.y[grid.ny // 2])
    return float(height / width)


@lru_cache(maxsize=4)
def _shores(grid: Grid) -> list[Array]:
    lines = coastlines("i" if grid.area.sum() < _SMALL_DOMAIN else "l")
    points = np.concatenate([np.vstack([line, [np.nan, np.nan]]) for line in lines])
    return _in_view(grid, points[:, 0], points[:, 1])


def _in_view(grid: Grid, lon: Array, lat: Array) -> list[Array]:
    """The runs of a line that lie on or near the grid, as (x, y); it is cut where the projection is."""
    y, x = grid.to_index(lon, lat)
    near = (np.abs(x - grid.nx / 2) < 0.6 * grid.nx + 2) & (np.abs(y - grid.ny / 2) < 0.6 * grid.ny + 2)
    kept = np.flatnonzero(near)
    cuts = (np.diff(kept) > 1) | (np.abs(np.diff(x[kept])) > grid.nx / 2)
    return [run for run in np.split(np.column_stack([x, y])[kept], np.flatnonzero(cuts) + 1) if len(run) > 1]


def _draw_graticule(ax: Axes, grid: Grid) -> None:
    """Meridians are labelled where they cross the lower edge, and parallels at the left one."""
    lon, lat = grid.lonlat
    middle = lon[grid.ny // 2, grid.nx // 2]
    lon = (lon - middle + 180) % 360 + middle - 180
    locator = MaxNLocator(5, steps=[1, 2, 3, 5, 10])
    lons, lats = (
        np.linspace(values.min() - np.ptp(values) / 4, values.max() + np.ptp(values) / 4, 300)
        for values in (lon, lat)
    )
    lats = np.clip(lats, -89.9, 89.9)
    for across, values, letters, set_ticks in ((1, lon, "EW", ax.set_xticks), (0, lat, "NS", ax.set_yticks)):
        ticks = {}
        for angle in locator.tick_values(values.min(), values.max()):
            runs = _in_view(
                grid, *((angle + 0 * lats, lats) if across else (lons, np.clip(angle, -90, 90) + 0 * lons))
            )
            ax.add_collection(
                LineCollection(runs, colors="0.5", linewidths=0.3, linestyles=":"), autolim=False
            )
            for run in runs:
                for index in np.flatnonzero(np.diff(run[:, across] > 0)):
                    if 0 <= (place := run[index, 1 - across]) <= (grid.nx if across else grid.ny):
                        ticks[place] = _degrees(angle, letters, 2)
        set_ticks(list(ticks), list(ticks.values()), fontsize="x-small")


def _degrees(angle: float, letters: str, decimals: int) -> str:
    angle = round((float(angle) + 180) % 360 - 180, decimals)
    return f"{abs(angle):g}°{letters[angle < 0] if angle else ''}"
