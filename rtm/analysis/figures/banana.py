"""Size distributions against time, with the growth fitted to their events."""

import numpy as np
import xarray as xr
from matplotlib import colormaps, dates
from matplotlib.axes import Axes
from matplotlib.collections import QuadMesh
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, NullFormatter

from rtm.analysis.events.daily import DayResult, scan_centres
from rtm.compute.arrays import Array

LABEL = "dN/dlog$_{10}$D (cm$^{-3}$)"
_MOST_COLUMNS = 2000  # more scans than pixels are averaged
_HOUR = np.timedelta64(3600, "s")


def banana_figure(panels: dict[str, xr.Dataset], utc_offset: float = 0.0) -> Figure:
    """Whole records, one titled panel each, on one colour scale. Datasets are as from `read_sizes`."""
    figure, axes = _panels(len(panels))
    norm = colour_scale(*panels.values())
    for ax, (title, data) in zip(axes, panels.items(), strict=True):
        days = dates.date2num(scan_centres(data)) + utc_offset / 24
        mesh = draw_banana(ax, days, data, norm)
        ax.set_title(title, loc="left", parse_math=False)
    date_axis(axes[-1], utc_offset)
    figure.colorbar(mesh, ax=axes, label=LABEL, extend="both", pad=0.015)
    return figure


def event_figure(panels: dict[str, tuple[xr.Dataset, DayResult]]) -> Figure:
    """One day of each record, with its class, the time of formation and the fitted growth."""
    figure, axes = _panels(len(panels))
    ends = [event.mode.hours[-1] for _, day in panels.values() for event in day.events]
    last = max([24, *ends])
    shown = {}
    for title, (data, day) in panels.items():
        hours = (scan_centres(data) - day.midnight) / _HOUR
        within = (hours > -1) & (hours < last + 1)
        shown[title] = hours[within], data.isel(time=within)
    norm = colour_scale(*(data for _, data in shown.values()))
    for ax, (title, (_, day)) in zip(axes, panels.items(), strict=True):
        mesh = draw_banana(ax, *shown[title], norm)
        ax.set_title(f"{title}, {day.date}: {day.kind}", loc="left", parse_math=False)
        draw_growth(ax, day)
    ax.set(
        xlim=(0, last),
        xticks=np.arange(0, last + 0.1, 3),
        xlabel=f"Hour of the day ({zone_name(day.utc_offset)})",
    )
    figure.colorbar(mesh, ax=axes, label=LABEL, extend="both", pad=0.015)
    return figure


def draw_banana(ax: Axes, x: Array, data: xr.Dataset, norm: LogNorm) -> QuadMesh:
    """Draw dN/dlogD at the positions `x`; gaps and missing values stay blank."""
    values, bounds = data.dndlogd.values, data.diameter_bounds.values
    if len(x) > _MOST_COLUMNS:
        firsts = np.flatnonzero(np.diff(np.floor((x - x[0]) / np.ptp(x) * _MOST_COLUMNS), prepend=-1))
        counts = np.add.reduceat(np.isfinite(values).astype(np.int32), firsts)
        values = np.add.reduceat(np.nan_to_num(values), firsts) / np.where(counts, counts, np.nan)
        x = np.add.reduceat(x, firsts) / np.diff(firsts, append=len(x))
    half = np.median(np.diff(x)) / 2 if len(x) > 1 else 0.01
    reach = np.where(np.diff(x) > 3.5 * half, half, np.diff(x) / 2)
    edges = np.column_stack([x - np.append(half, reach), x + np.append(reach, half)]).ravel()
    cells = np.full((len(edges) - 1, len(bounds)), np.nan)  # every other column is a gap, mostly of no width
    cells[::2] = np.maximum(values, (norm.vmin or 1) / 2)
    sizes = np.append(bounds[:, 0], bounds[-1, 1])
    mesh = ax.pcolormesh(edges, sizes, cells.T, norm=norm, cmap=colormaps["viridis"], rasterized=True)
    seen = bounds[np.isfinite(values).any(axis=0)]
    ax.set(yscale="log", ylabel="Diameter (nm)")
    if len(seen):
        ax.set_ylim(seen[0, 0], min(seen[-1, 1], max(1000, 30 * seen[0, 0])))
    ax.yaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    ax.yaxis.set_minor_formatter(NullFormatter())
    return mesh


def draw_growth(ax: Axes, day: DayResult) -> None:
    """Mark each event's start and end, its fitted diameters and its growth rates."""
    for count, event in enumerate(day.events):
        for hour in (event.formation.start, event.formation.end):
            ax.axvline(hour, color="white", linestyle=":", linewidth=1)
        ax.plot(event.mode.hours, event.mode.diameters, ".", color="black", markersize=2.5, alpha=0.6)
        fits = (
            ("Mode fit", event.by_mode_fit, "black"),
            ("Maximum concentration", event.by_maximum, "#d55e00"),
            ("Time of appearance", event.by_appearance, "black"),
        )
        for name, line, colour in fits:
            if line:
                hours = np.linspace(
                    max(line.hours.min(), line.hour_at(line.diameters.min())), line.hours.max(), 30
                )
                label = None if count else f"{name}: {line.rate:.2g} nm h$^{{-1}}$"
                ax.plot(hours, line.intercept + line.rate * hours, color=colour, linewidth=1.3, label=label)
        if event.by_maximum:
            ax.plot(
                event.by_maximum.hours,
                event.by_maximum.diameters,
                "o",
                color="#d55e00",
                markersize=3,
                mec="white",
                mew=0.4,
            )
    if day.events:
        ax.legend(loc="upper left", fontsize="small", framealpha=0.9)


def colour_scale(*records: xr.Dataset) -> LogNorm:
    """Three and a half decades, up to about the highest values above 3 nm."""
    values = np.concatenate([data.dndlogd.values[:, data.diameter.values >= 3].ravel() for data in records])
    values = values[values > 0]
    top = 10 ** (np.ceil(2 * np.log10(np.percentile(values, 99.7))) / 2) if values.size else 1e4
    return LogNorm(top / 10**3.5, top)


def date_axis(ax: Axes, utc_offset: float, narrow: bool = False) -> None:
    """Label an axis of matplotlib's date numbers."""
    locator = dates.AutoDateLocator(minticks=2, maxticks=5) if narrow else dates.AutoDateLocator()
    ax.xaxis.set_major_locator(locator)
    ax.xaxis.set_major_formatter(dates.ConciseDateFormatter(locator))
    ax.set_xlabel(f"Time ({zone_name(utc_offset)})")


def zone_name(utc_offset: float) -> str:
    return f"UTC{utc_offset:+g}" if utc_offset else "UTC"


def _panels(count: int) -> tuple[Figure, list[Axes]]:
    figure = Figure(figsize=(8.5, 0.7 + 2.7 * count), layout="constrained")
    return figure, list(figure.subplots(count, sharex=True, squeeze=False)[:, 0])
