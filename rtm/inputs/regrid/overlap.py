"""Exact areas that polygons share with the cells of a rectilinear grid, in a plane."""

import numpy as np
from numpy.typing import NDArray

from rtm.compute.jit import inline, kernel

Values = NDArray[np.float64]
Indices = NDArray[np.int64]


def overlaps(
    x: Values, y: Values, starts: Indices, lids: Values, x_edges: Values, y_edges: Values
) -> tuple[Indices, Indices, Indices, Values]:
    """Polygon, row, column and area of every overlap, in that order.

    Polygon p runs anticlockwise through the points starts[p] to starts[p + 1] - 1, and returns from
    its last x to its first along y = lids[p]. That closes a ring that has gone round a pole.
    """
    first = starts[:-1]

    def span(edges: Values, low: Values, high: Values) -> tuple[Indices, Indices]:
        begin = np.maximum(np.searchsorted(edges, low, "right") - 1, 0)
        end = np.minimum(np.searchsorted(edges, high, "left"), len(edges) - 1)
        return begin, np.maximum(end - begin, 0)

    column, columns = span(x_edges, np.minimum.reduceat(x, first), np.maximum.reduceat(x, first))
    row, rows = span(
        y_edges,
        np.minimum(np.minimum.reduceat(y, first), lids),
        np.maximum(np.maximum.reduceat(y, first), lids),
    )
    offsets = np.concatenate([[0], np.cumsum(rows * columns)])
    boxes = np.stack([row, rows, column, columns, offsets[:-1]], axis=1)
    areas = np.zeros(offsets[-1])
    _integrate(x, y, starts, lids, x_edges, y_edges, boxes, areas)

    polygon = np.repeat(np.arange(len(first)), rows * columns)
    j, i = np.divmod(np.arange(len(areas)) - offsets[polygon], columns[polygon])
    j, i = j + row[polygon], i + column[polygon]
    # Cells of the bounding box that the polygon misses are left with rounding error only.
    real = areas > 1e-13 * np.diff(y_edges)[j] * np.diff(x_edges)[i]
    return polygon[real], j[real], i[real], areas[real]


@inline
def _mean_depth(low: float, high: float, height: float) -> float:
    """The mean, along a line from y = low to y = high, of y held within 0 and `height`."""
    if low >= height:
        return height
    if high <= 0.0:
        return 0.0
    if low >= 0.0 and high <= height:
        return 0.5 * (low + high)
    enter, leave = max(low, 0.0), min(high, height)
    return (0.5 * (enter + leave) * (leave - enter) + height * (high - leave)) / (high - low)


@kernel
def _integrate(
    x: Values,
    y: Values,
    starts: Indices,
    lids: Values,
    x_edges: Values,
    y_edges: Values,
    boxes: Indices,
    areas: Values,
) -> None:
    """Green's theorem: a cell's share is minus the integral of y dx, with y held within the cell."""
    for p in range(len(lids)):
        row, rows, column, columns = boxes[p, 0], boxes[p, 1], boxes[p, 2], boxes[p, 3]
        last = starts[p + 1] - 1
        for k in range(starts[p], last + 1):
            if k < last:
                xa, ya, xb, yb = x[k], y[k], x[k + 1], y[k + 1]
            else:
                xa, ya, xb, yb = x[last], lids[p], x[starts[p]], lids[p]
            sign = -1.0
            if xb < xa:  # always left to right, so that neighbours round alike
                xa, ya, xb, yb, sign = xb, yb, xa, ya, 1.0
            for i in range(columns):
                left, right = max(xa, x_edges[column + i]), min(xb, x_edges[column + i + 1])
                if right <= left:
                    continue
                y_left = ya + (yb - ya) * ((left - xa) / (xb - xa))
                y_right = ya + (yb - ya) * ((right - xa) / (xb - xa))
                low, high = min(y_left, y_right), max(y_left, y_right)
                for j in range(rows):
                    floor, ceiling = y_edges[row + j], y_edges[row + j + 1]
                    depth = _mean_depth(low - floor, high - floor, ceiling - floor)
                    areas[boxes[p, 4] + j * columns + i] += sign * (right - left) * depth
