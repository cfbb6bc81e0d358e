"""What the figures of a run share: labels, colours and scales."""

import re
from typing import Any

import numpy as np
import xarray as xr
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm, Normalize
from matplotlib.figure import Figure

from rtm.compute.arrays import Array

_LOG_RATIO = 20  # of the highest to the lowest value, from which a scale is logarithmic


def unit_text(units: str) -> str:
    """`ug m-3` with its Greek letter and superscripts."""
    raised = re.sub(
        r"(?<=[a-zA-Z])(-?\d)", lambda match: match[0].translate(str.maketrans("-123", "⁻¹²³")), units
    )
    return re.sub(r"\bu(?=[gm])", "µ", raised)


def label(variable: xr.DataArray) -> str:
    units = variable.attrs.get("units", "1")
    name = str(variable.name)
    if "supersaturation" in variable.coords and not variable.supersaturation.ndim:
        name += f" at {float(variable.supersaturation):g} %"
    return plain(name + ("" if units == "1" else f" ({unit_text(units)})"))


def plain(text: str) -> str:
    """Users' text, which matplotlib must not read as a formula."""
    return text.replace("$", r"\$")


def panels(
    count: int, columns: int, width: float, height: float, **sharing: Any
) -> tuple[Figure, list[Axes]]:
    """`width` and `height` are of one panel, in inches."""
    columns = min(count, columns)
    rows = -(-count // columns)
    figure = Figure(figsize=(width * columns, height * rows), layout="constrained")
    axes = list(figure.subplots(rows, columns, squeeze=False, **sharing).flat)
    for spare in axes[count:]:
        spare.remove()
    return figure, axes[:count]


def colours(count: int) -> list[Any]:
    """For categories: the ten strong ones first, then their tints."""
    pairs = colormaps["tab20"]
    return [pairs((2 * index + index // 10) % 20) for index in range(count)]


def scale_for(values: Array) -> Normalize:
    """Logarithmic where the values span decades. Single extreme cells do not set the range."""
    finite = values[np.isfinite(values)]
    low, high = np.percentile(finite, [1, 99.8]) if finite.size else (0.0, 1.0)
    if 0 <= low < high / _LOG_RATIO:
        return LogNorm(max(low, high / 1e4), high, clip=True)
    return Normalize(low, high if high > low else low + 1)


def mark_synthetic(figure: Figure, synthetic: str) -> Figure:
    """`synthetic` names the made-up inputs, if any."""
    if synthetic:
        figure.suptitle(f"Synthetic {synthetic}", x=0.995, ha="right", fontsize="small", color="#b03a00")
    return figure
