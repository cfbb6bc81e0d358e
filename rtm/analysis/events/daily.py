"""Classifies each day after Dal Maso et al. (2005), and measures its event."""

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np
import xarray as xr

from rtm.analysis.events.event import Event, measure_event
from rtm.analysis.events.sinks import Air
from rtm.analysis.events.tracking import Burst, find_onsets, follow
from rtm.analysis.events.window import HOURS_AFTER, HOURS_BEFORE, Window, make_window
from rtm.compute.arrays import Array
from rtm.core.constants import STANDARD_PRESSURE
from rtm.core.errors import InputError

EVENT, UNDEFINED, NON_EVENT, TOO_LITTLE_DATA = "event", "undefined", "non-event", "too little data"
LARGEST_LOWER_LIMIT = 16.0  # nm; above it too little of the nucleation mode is seen
_HOUR = np.timedelta64(3600, "s")


@dataclass(frozen=True)
class EventOptions:
    """Choices that the data may not settle. Those left as None come from the data where they can."""

    utc_offset: float | None = None  # h, of the clock whose midnights part the days
    lowest_diameter: float = 3.0  # nm, at which particles count as formed
    temperature: float | None = None  # K
    pressure: float | None = None  # Pa

    def __post_init__(self) -> None:
        limits = {"utc_offset": (-14, 14), "lowest_diameter": (0.5, LARGEST_LOWER_LIMIT),
                  "temperature": (170, 340), "pressure": (5e3, 1.2e5)}  # fmt: skip
        for name, (low, high) in limits.items():
            if (value := getattr(self, name)) is not None and not low <= value <= high:
                raise InputError(f"--{name.replace('_', '-')}: {value:g} is outside {low:g} to {high:g}.")


@dataclass
class DayResult:
    """What a day was, and why."""

    date: np.datetime64
    utc_offset: float
    kind: str
    reason: str
    events: list[Event] = field(default_factory=list)  # the one that formed most comes first
    figures: dict[str, float] = field(default_factory=dict)  # by the table's column

    @property
    def midnight(self) -> np.datetime64:
        """The day's start in UTC."""
        return self.date - np.timedelta64(round(self.utc_offset * 3600), "s")


def local_offset(data: xr.Dataset) -> float:
    """The hours from UTC of a network's station, or of the file's own clock, or else of the site's longitude."""
    if "local_offset" in data.attrs:
        return float(data.attrs["local_offset"])
    stated = float(data.attrs.get("utc_offset", 0))
    if stated or "time_zone" in data.attrs.get("assumed", "") or "lon" not in data.coords:
        return stated
    return float(np.round(((float(data.lon.mean()) + 180) % 360 - 180) / 15))


def scan_centres(data: xr.Dataset) -> Array:
    """The middle of each scan, where its bounds are known."""
    if "time_bounds" not in data.coords:
        return data.time.values
    start, end = data.time_bounds.values.T
    return start + (end - start) / 2


def analyse_days(data: xr.Dataset, options: EventOptions | None = None) -> list[DayResult]:
    """Analyse every day that has scans. `data` is as `read_sizes` returns it."""
    options = options or EventOptions()
    offset = local_offset(data) if options.utc_offset is None else options.utc_offset
    local = scan_centres(data) + np.timedelta64(round(offset * 3600), "s")
    order = np.argsort(local, kind="stable")
    diameter, bounds, dndlogd = data.diameter.values, data.diameter_bounds.values, data.dndlogd.values
    days, results = np.unique(local.astype("datetime64[D]")), []
    if len(days) > 1 and (local >= days[-1]).sum() == 1:
        days = days[:-1]  # a record that closes at midnight has no further day
    local = local[order]
    for day in days:
        first, end = np.searchsorted(local, [day - HOURS_BEFORE * _HOUR, day + (24 + HOURS_AFTER) * _HOUR])
        scans, hours = order[first:end], (local[first:end] - day) / _HOUR
        window = make_window(hours, diameter, bounds, dndlogd[scans].astype(float), options.lowest_diameter)
        result = DayResult(day, offset, TOO_LITTLE_DATA, "hardly any scans")
        if window is not None:
            _classify(result, window, _air(data, scans[(hours >= 0) & (hours < 24)], options))
        results.append(result)
    return results


def _air(data: xr.Dataset, scans: Array, options: EventOptions) -> Air:
    """A model's own temperature and pressure, or else the standard atmosphere's at the site."""

    def mean(name: str, unit: str, default: float) -> float:
        known = (
            name in data.variables and data[name].dims == ("time",) and data[name].attrs.get("units") == unit
        )
        values = data[name].values[scans] if known else np.array([])
        return float(np.nanmean(values)) if np.isfinite(values).any() else default

    altitude = float(data.altitude.mean()) if "altitude" in data.coords else 0.0
    standard = 288.15 - 0.0065 * altitude
    return Air(
        options.temperature or mean("temperature", "K", standard),
        options.pressure or mean("pressure", "Pa", STANDARD_PRESSURE * (standard / 288.15) ** 5.256),
    )


def _classify(result: DayResult, window: Window, air: Air) -> None:
    today = (window.hours >= 0) & (window.hours < 24) & window.measured
    coverage = min(today.sum() * window.step / 24, 1.0)
    result.figures = {"coverage": coverage, "formation_diameter": window.lowest}
    if not today.any():
        return
    unfit = _unfit(window)
    failures = [] if unfit else list(_search(result, window, air))
    _add_figures(result, window, air, today)
    gap = np.diff([0, *window.hours[today], 24]).max() - window.step
    if result.events:
        result.kind, result.reason = EVENT, "a new mode below 25 nm lasts and grows"
    elif unfit or coverage < 0.75 or gap > 3:
        result.reason = unfit or f"{coverage:.0%} of the day is covered, with a gap of {gap:.1f} h"
    elif failures:
        result.kind, result.reason = UNDEFINED, max(failures)[1]
    else:
        result.kind, result.reason = NON_EVENT, "no burst of particles below 25 nm"


def _unfit(window: Window) -> str:
    if window.lowest > LARGEST_LOWER_LIMIT:
        return f"the smallest size measured, {window.lowest:.3g} nm, is too large"
    if window.diameter[-1] < max(15, 2 * window.lowest):
        return f"the largest size measured, {window.diameter[-1]:.3g} nm, is too small"
    return f"scans {window.step:.1f} h apart are too far apart" if window.step > 1.01 else ""


def _search(result: DayResult, window: Window, air: Air) -> Iterator[tuple[float, str]]:
    """Add the day's events to the result; yield how long each other burst lasted, and its fault."""
    followed: list[tuple[Burst, Event]] = []
    for first, last in find_onsets(window):
        if window.hours[first] >= 25:
            break
        burst = follow(window, first, last)
        repeats = [
            pair
            for pair in followed
            if _same_mode(burst, pair[0]) or window.hours[first] < pair[1].formation.end
        ]
        smallest = window.sizes[burst.peak].min()
        # Of two sightings of one mode the first holds, unless the second starts far smaller.
        if any(smallest > 0.6 * window.sizes[other.peak].min() for other, _ in repeats):
            continue
        event = measure_event(window, burst, air)
        if isinstance(event, Event):
            followed = [pair for pair in followed if not any(pair is other for other in repeats)]
            followed.append((burst, event))
        elif 0 <= window.hours[first] < 24 and (last - first + 1) * window.step > 0.6:
            yield len(burst.track), event
    today = [event for _, event in followed if 0 <= event.formation.start < 24]
    result.events = sorted(today, key=lambda event: -event.formation.formed)


def _same_mode(burst: Burst, other: Burst) -> bool:
    _, here, there = np.intersect1d(burst.track, other.track, return_indices=True)
    return bool((np.abs(burst.peak[here] - other.peak[there]) <= 3).sum() > len(burst.track) / 2)


def _add_figures(result: DayResult, window: Window, air: Air, today: Array) -> None:
    """The sinks during the event, or over the day if it has none, and Gaydos's rate of rise."""
    period = lasting = today
    if result.events:
        event = result.events[0]
        begun = window.hours >= event.formation.start - window.step
        period = begun & (window.hours <= event.formation.end)
        lasting = begun & (window.hours <= event.formation.end + 1)
    mean = window.dndlogd[period].mean(axis=0)
    widths = np.log10(window.bounds[:, 1] / window.bounds[:, 0])
    result.figures["peak_number"] = float(window.number(window.lowest, np.inf)[lasting].max())
    if window.diameter[-1] >= 200:  # most of either sink lies in the accumulation mode
        result.figures["condensation_sink"] = float(mean * widths @ air.acid_uptake(window.diameter))
        scavenging = air.scavenging(np.array([window.lowest]), window.diameter, window.bounds)
        result.figures["coagulation_sink"] = float(scavenging[0] @ mean)
    lag = window.steps(1)
    if window.lowest <= 6 and len(window.hours) > lag and lasting[lag:].any():
        number = window.number(3, 10, window.smooth)
        rise = (number[lag:] - number[:-lag]) / (lag * window.step)
        result.figures["dn10_dt"] = float(rise[lasting[lag:]].max())
