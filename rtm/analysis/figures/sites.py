"""Figures of one site of a run, or of a box."""

import numpy as np
import xarray as xr
from matplotlib import dates
from matplotlib.figure import Figure

from rtm.analysis.figures.banana import LABEL, banana_figure, date_axis
from rtm.analysis.figures.style import colours, label, panels, plain, unit_text
from rtm.analysis.results import Results

NUMBERS = ("N_total", "N3", "N10", "N50", "N100")
_OTHERS = ("sulfuric_acid", "nucleation_rate", "condensation_sink", "O3", "HO", "OH", "SO2", "NH3", "PM25")
_LEAST_SHARE = 0.002  # of the mass, for a species to be drawn


def site_banana_figure(run: Results, site: str) -> Figure:
    """The size distribution against time."""
    data = run.site_series(site, ["number"])
    sizes = xr.Dataset(
        {"dndlogd": (("time", "diameter"), (data.number / _log_widths(data)).values)},
        {
            "time": data.time,
            "diameter": data.diameter.values,
            "diameter_bounds": (("diameter", "bound"), data.diameter_bounds.values),
        },
    )
    return banana_figure({site: sizes})


def series_figure(run: Results, site: str) -> Figure:
    """Number, acid and the main gases against time."""
    data = run.site_series(site, [*NUMBERS, *_OTHERS])
    figure, axes = _variable_panels(data, dates.date2num(data.time.values))
    for ax in axes:
        date_axis(ax, 0, narrow=True)
    return figure


def daily_cycle_figure(run: Results, site: str) -> Figure:
    """The mean of each hour of local solar time."""
    total, count = None, np.zeros(24)
    for block in run.site_blocks(site, [*NUMBERS, *_OTHERS]):
        kept = block.drop_dims(["bin", "bound"], errors="ignore").isel(time=block.time.values >= run.begin)
        utc = (kept.time.values - kept.time.values.astype("datetime64[D]")) / np.timedelta64(1, "h")
        in_hour = xr.DataArray(
            np.eye(24)[((utc + run.sites[site] / 15) % 24).astype(int)], dims=("time", "hour")
        )
        part = (kept * in_hour).sum("time")
        total, count = part if total is None else total + part, count + in_hour.sum("time").values
    assert total is not None
    means = total / xr.DataArray(np.where(count, count, np.nan), dims="hour")
    for name in means:
        means[name].attrs = block[name].attrs
    figure, axes = _variable_panels(means, np.arange(24) + 0.5)
    for ax in axes:
        ax.set(xlim=(0, 24), xticks=range(0, 25, 6), xlabel="Local solar time (h)")
    return figure


def distribution_figure(run: Results, site: str) -> Figure:
    """The mean number distribution, and the mean dry mass distribution by species."""
    index = run.site_index(site)
    assert run.site_file
    names = ["number", "mass"]
    data = run.means(names) if run.is_box else run.mean_of([run.site_file], names, site=index)
    figure, axes = panels(1 + ("mass" in data), 2, 5.2, 3.3)
    edges = np.append(data.diameter_bounds[:, 0], data.diameter_bounds[-1, 1])
    number = (data.number / _log_widths(data)).values
    axes[0].stairs(number, edges, linewidth=1.5)
    axes[0].set_ylabel(LABEL)
    if number.max() > 0:
        axes[0].set(yscale="log", ylim=(number.max() / 1e6, number.max() * 2))
    if "mass" in data:
        mass, below = data.mass.drop_sel(species="water") / _log_widths(data), np.zeros(len(number))
        for part, colour in zip(mass, colours(len(mass)), strict=True):
            shown = plain(str(part.species.item())) if part.sum() > _LEAST_SHARE * mass.sum() else None
            axes[1].stairs(below + part.values, edges, baseline=below, fill=True, color=colour, label=shown)
            below = below + part.values
        axes[1].set_ylabel(f"Dry dM/dlog$_{{10}}$D ({unit_text('ug m-3')})")
        if below.any():
            axes[1].legend(fontsize="small", frameon=False, loc="upper left")
    for ax in axes:
        ax.set(xscale="log", xlabel="Dry diameter (nm)", xlim=(edges[0], edges[-1]))
    return figure


def _log_widths(data: xr.Dataset) -> xr.DataArray:
    return xr.DataArray(
        np.log10(data.diameter_bounds.values[:, 1] / data.diameter_bounds.values[:, 0]), dims="bin"
    )


def _variable_panels(data: xr.Dataset, x: np.ndarray) -> tuple[Figure, list]:
    others = [name for name in _OTHERS if name in data and data[name].max() > 0]
    figure, axes = panels(1 + len(others), 3, 3.6, 2.3)
    numbers = [name for name in NUMBERS if name in data]
    for name in numbers:
        axes[0].plot(x, data[name], label=name)
    axes[0].set_title(f"Number ({unit_text('cm-3')})", fontsize="medium", loc="left")
    if numbers and data[numbers[0]].max() > 0:
        axes[0].set_yscale("log")
        axes[0].set_ylim(bottom=max(axes[0].get_ylim()[0], float(data[numbers[0]].max()) / 1e5))
        axes[0].legend(fontsize="x-small", ncols=2, framealpha=0.6)
    for ax, name in zip(axes[1:], others, strict=True):
        ax.plot(x, data[name], color="0.2")
        ax.set_title(label(data[name]), fontsize="medium", loc="left")
        ax.set_ylim(bottom=0)
        ax.ticklabel_format(axis="y", scilimits=(-3, 4))
        ax.yaxis.get_offset_text().set_x(-0.15)
    return figure, axes
