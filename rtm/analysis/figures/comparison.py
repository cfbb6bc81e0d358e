"""Figures of a run beside measurements."""

from __future__ import annotations

import math
import re
from collections import defaultdict
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np
from matplotlib import dates
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from rtm.analysis.figures.banana import LABEL, date_axis, zone_name
from rtm.compute.arrays import Array
from rtm.core.constants import HOUR

if TYPE_CHECKING:
    from rtm.analysis.evaluation.pairing import Comparison, Pairs

COLOURS = {"Measured": "black", "Modelled": "#0072b2"}
_SITE_COLOURS = ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#000000")  # Okabe and Ito


def time_series_figure(comparison: Comparison) -> Figure:
    """A panel per quantity; lines break at gaps."""
    figure, axes = _grid(len(comparison.pairs), 1, (8.5, 1.8), comparison.site, sharex=True)
    for ax, pairs in zip(axes, comparison.pairs, strict=True):
        days = dates.date2num((pairs.times + comparison.utc_offset * HOUR).astype("datetime64[s]"))
        steps = np.diff(days)
        gaps = np.flatnonzero(steps > 2.5 * np.median(steps if steps.size else 0)) + 1
        for (label, colour), values in zip(COLOURS.items(), (pairs.observed, pairs.modelled), strict=True):
            ax.plot(
                np.insert(days, gaps, np.nan),
                np.insert(values, gaps, np.nan),
                ".-",
                color=colour,
                label=label,
                ms=2.5,
                lw=1,
            )
        _label(ax, pairs)
    date_axis(axes[-1], comparison.utc_offset)
    axes[0].legend(fontsize="small", ncols=2)
    return figure


def daily_cycle_figure(comparison: Comparison) -> Figure:
    """Medians and quartiles by the local hour."""
    hourly = [pairs for pairs in comparison.pairs if not pairs.is_daily]
    figure, axes = _grid(len(hourly), 3, (3.3, 2.5), f"{comparison.site}: median and quartiles")
    for ax, pairs in zip(axes, hourly, strict=True):
        hour = (pairs.times / HOUR + comparison.utc_offset) % 24
        groups = [np.floor(hour) == whole for whole in np.unique(np.floor(hour))]
        for label, values in zip(COLOURS, (pairs.observed, pairs.modelled), strict=True):
            quartiles = np.array([np.percentile(values[group], [25, 50, 75]) for group in groups]).T
            _band(ax, np.array([hour[group].mean() for group in groups]), quartiles, label)
        ax.set(xlim=(0, 24), xticks=range(0, 25, 6), xlabel=f"Hour ({zone_name(comparison.utc_offset)})")
        _label(ax, pairs)
    axes[0].legend(fontsize="small")
    return figure


def size_distribution_figure(comparison: Comparison) -> Figure:
    """The median, quartiles and mean of each channel, over the same scans."""
    figure, (ax,) = _grid(1, 1, (6, 3.8), f"{comparison.site}: median, quartiles and mean (dashed)")
    top = 1.0
    for label, data in zip(COLOURS, (comparison.observed_sizes, comparison.modelled_sizes), strict=True):
        assert data is not None
        values = data.dndlogd.dropna("diameter", how="all")
        _band(ax, values.diameter.values, np.nanpercentile(values, [25, 50, 75], axis=0), label)
        ax.plot(values.diameter, values.mean("time"), "--", color=COLOURS[label], lw=1)
        top = max(top, 2 * float(values.mean("time").max()))
    ax.set(xscale="log", ylim=(top / 3e4, top), yscale="log", xlabel="Diameter (nm)", ylabel=LABEL)
    ax.legend(fontsize="small")
    return figure


def scatter_figure(comparisons: Sequence[Comparison]) -> Figure:
    """A panel per quantity with every site, the 1:1 line and the lines at a factor of two."""
    panels: dict[tuple[str, str], list[tuple[str, Pairs]]] = defaultdict(list)
    sites = list(dict.fromkeys(comparison.site for comparison in comparisons))
    many = len(sites) > 2 * len(_SITE_COLOURS)
    sites = [f"{len(sites)} sites"] if many else sites
    for comparison in comparisons:
        for pairs in comparison.pairs:
            panels[pairs.quantity, pairs.unit].append((sites[0] if many else comparison.site, pairs))
    figure, axes = _grid(len(panels), 3, (3.3, 3.2), "")
    handles = {}
    for ax, ((quantity, unit), members) in zip(axes, panels.items(), strict=True):
        values = np.concatenate([[pairs.observed, pairs.modelled] for _, pairs in members], axis=1)
        high = 1.5 * values.max() if values.max() > 0 else 1.0
        low = max(values[values > 0].min(initial=high / 10) / 1.5, high / 1e5)
        for site, pairs in members:
            turn, colour = divmod(sites.index(site), len(_SITE_COLOURS))
            x, y = np.maximum([pairs.observed, pairs.modelled], low)  # smaller values lie on the axes
            (handles[site],) = ax.plot(
                x,
                y,
                "os^v"[turn % 4],
                color=_SITE_COLOURS[colour],
                ms=1.5 if many else 3,
                mew=0,
                alpha=0.4 if many else 0.7,
                clip_on=False,
            )
        for factor, style in ((1, "-"), (2, "--"), (0.5, "--")):
            ax.plot([low, high], [low * factor, high * factor], style, color="grey", lw=0.8)
        ax.set(xscale="log", yscale="log", xlim=(low, high), ylim=(low, high), aspect="equal")
        ax.set(xlabel=f"Measured ({_typeset(unit)})", ylabel=f"Modelled ({_typeset(unit)})")
        ax.tick_params(which="minor", labelbottom=False, labelleft=False)
        ax.set_title(quantity, loc="left", fontsize="medium", parse_math=False)
    legend = figure.legend(
        handles.values(), [f" {site}" for site in handles], loc="outside upper center", ncols=4, markerscale=2
    )
    for text in legend.get_texts():
        text.set_parse_math(False)
    return figure


def _band(ax: Axes, x: Array, quartiles: Array, label: str) -> None:
    ax.fill_between(x, quartiles[0], quartiles[2], color=COLOURS[label], alpha=0.18, linewidth=0)
    ax.plot(x, quartiles[1], color=COLOURS[label], label=label)


def _label(ax: Axes, pairs: Pairs) -> None:
    ax.set_title(
        ", ".join(filter(None, (pairs.quantity, pairs.sizes))),
        loc="left",
        fontsize="medium",
        parse_math=False,
    )
    ax.set_ylabel(_typeset(pairs.unit))
    ax.set_ylim(min(0, pairs.observed.min()), 1.05 * ax.get_ylim()[1])


def _typeset(unit: str) -> str:
    return re.sub(r"-\d", lambda match: f"$^{{{match[0]}}}$", unit.replace("ug", "\u00b5g"))


def _grid(
    count: int, columns: int, size: tuple[float, float], title: str, sharex: bool = False
) -> tuple[Figure, list[Axes]]:
    columns = min(columns, count)
    rows = math.ceil(count / columns)
    figure = Figure(figsize=(max(size[0] * columns, 4.5), size[1] * rows + 0.6), layout="constrained")
    axes = list(figure.subplots(rows, columns, sharex=sharex, squeeze=False).flat)
    for unused in axes[count:]:
        unused.remove()
    if title:
        figure.suptitle(title, parse_math=False)
    return figure, axes[:count]
