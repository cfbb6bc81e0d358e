"""The model at the times of the measurements, and both averaged over the same scans."""

import numpy as np
import xarray as xr

from rtm.compute.arrays import Array
from rtm.core.notes import Notes
from rtm.inputs.tables.time_options import STAMPS, usual_step


def seconds(times: Array) -> Array:
    """Since 1970."""
    return times.astype("datetime64[us]").astype(np.int64) / 1e6


def intervals(data: xr.Dataset, stamp: str | None, notes: Notes) -> Array:
    """[time, 2], s: the period that each measurement is a mean of."""
    if "time_bounds" in data.coords:
        return seconds(data.time_bounds.values)
    times = seconds(data.time.values)
    length = data.attrs.get("interval") or usual_step(data.time.values)
    if stamp is None and (stamp := data.attrs.get("stamp")):
        notes.remark(f"{data.source}: {data.format}'s times mark the {stamp} of each interval (see --stamp).")
    if stamp is None and length >= 1800:
        notes.warn(
            f"{data.source} does not say which part of each {length / 60:.0f} min its times mark; "
            "assumed the middle (see --stamp)."
        )
    start = times - STAMPS[stamp or "middle"] * length
    return np.column_stack([start, start + length])


def mean_over(times: Array, values: Array, periods: Array) -> Array:
    """The exact means, over periods [n, 2], of values [time, ...] joined by straight lines."""
    if len(times) < 2:
        return np.repeat(values[:1], len(periods), axis=0)
    shape = (-1,) + (1,) * (values.ndim - 1)
    periods, steps = np.clip(periods, times[0], times[-1]), np.diff(times).reshape(shape)
    areas = np.concatenate([0 * values[:1], np.cumsum((values[1:] + values[:-1]) / 2 * steps, axis=0)])

    def at(time: Array) -> tuple[Array, Array]:
        i = np.minimum(np.searchsorted(times, time, "right") - 1, len(times) - 2)
        since = (time - times[i]).reshape(shape)
        value = values[i] + (values[i + 1] - values[i]) * since / steps[i]
        return value, areas[i] + (values[i] + value) / 2 * since

    (instant, before), (_, after) = at(periods[:, 0]), at(periods[:, 1])
    length = (periods[:, 1] - periods[:, 0]).reshape(shape)
    return np.where(length > 0, (after - before) / np.maximum(length, 1e-9), instant)


def averaged(centres: Array, observed: Array, modelled: Array, period: float) -> tuple[Array, Array, Array]:
    """Times and means of the valid pairs in each period of the clock; 0 keeps the pairs as they are."""
    valid = np.isfinite(observed) & np.isfinite(modelled)
    centres, observed, modelled = centres[valid], observed[valid], modelled[valid]
    if period <= 0:
        return centres, observed, modelled
    _, group, count = np.unique(centres // period, return_inverse=True, return_counts=True)
    times, observed, modelled = (
        np.bincount(group, values) / count for values in (centres, observed, modelled)
    )
    return times, observed, modelled
