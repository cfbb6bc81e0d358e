"""Sets the model beside one file of measurements: same times, same sizes, same kind of volume."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import xarray as xr

from rtm.analysis.evaluation.daily import daily_maxima, daily_means, modelled_mda8
from rtm.analysis.evaluation.options import EvaluationOptions
from rtm.analysis.evaluation.placing import position_of
from rtm.analysis.evaluation.quantities import (
    MDA8,
    Matched,
    conditions_of,
    match_series,
    quantity_of,
    target_of,
    volume_factor,
)
from rtm.analysis.evaluation.sampling import averaged, intervals, mean_over, seconds
from rtm.analysis.events.daily import local_offset
from rtm.analysis.run_places import on_channels
from rtm.analysis.size_ranges import log_overlap
from rtm.compute.arrays import Array
from rtm.core.clock import iso
from rtm.core.constants import DAY, HOUR
from rtm.core.errors import InputError
from rtm.core.notes import Notes
from rtm.core.units import differs
from rtm.inputs.observations.reading import sizes_of
from rtm.inputs.tables.cells import split_label

CUTS = (3, 10, 50, 100)  # nm
_LONGEST_TRACK_GAP = 60.0  # s from the nearest sample of the model
_FAR_ABOVE = 50.0  # m between an inlet and the model's height; about the depth of a ground layer


class NothingToScore(InputError):
    """The measurements and the run have no time or quantity in common."""


@dataclass
class Pairs:
    """One quantity, measured and modelled."""

    quantity: str
    unit: str
    sizes: str
    times: Array  # s since 1970
    observed: Array
    modelled: Array
    conditions: str = "ambient"
    column: str = ""  # the measurement's own name

    @property
    def is_daily(self) -> bool:
        return self.quantity.endswith(("_daily", "_MDA8"))


@dataclass
class Comparison:
    """All that one instrument and the model have in common."""

    site: str
    source: str
    is_track: bool
    utc_offset: float
    pairs: list[Pairs] = field(default_factory=list)
    observed_sizes: xr.Dataset | None = None  # as from `read_sizes`
    modelled_sizes: xr.Dataset | None = None  # on the same channels and scans
    in_network: bool = False
    about: dict[str, Any] = field(default_factory=dict)  # a station's name, lon, lat and altitude


class _Sampler:
    """Picks the measurements that the run covers, and gives the model's means over them."""

    def __init__(
        self, data: xr.Dataset, place: xr.Dataset, is_track: bool, options: EvaluationOptions, notes: Notes
    ) -> None:
        self._times, self._is_track = seconds(place.time.values), is_track
        periods = intervals(data, options.stamp, notes)
        first, last = self._times[0] + (0 if is_track else options.spin_up), self._times[-1]
        if is_track:
            own = seconds(data.time.values)
            self._nearest = np.rint(np.interp(own, self._times, np.arange(len(self._times)))).astype(int)
            self.kept = np.abs(self._times[self._nearest] - own) <= min(
                _LONGEST_TRACK_GAP, np.median(np.diff(own, prepend=0)) / 2
            )
        else:
            slack = np.minimum(
                np.diff(periods)[:, 0] / 2, 600
            )  # a scan that straddles the start still counts
            self.kept = (periods[:, 0] + slack >= first) & (periods[:, 1] - slack <= last)
        if not self.kept.any():
            raise NothingToScore(
                f"{data.source} covers {iso(periods.min())} to {iso(periods.max())}, but the run is scored "
                f"from {iso(first)} to {iso(last)}: they have no time in common."
            )
        self.periods, self._first, self._source = periods[self.kept], first, data.source
        self.centres = self.periods.mean(axis=1)

    def mda8(self, values: Array, rule: str) -> Array:
        if (np.abs(np.diff(self.periods) - DAY) > HOUR).any():
            raise InputError(
                f"{self._source}: 8-hour ozone is scored only as a daily maximum, with one date a row."
            )
        return modelled_mda8(self._times, values, self.periods[:, 0], self._first, rule)

    def __call__(self, values: Array) -> Array:
        return (
            values[self._nearest[self.kept]]
            if self._is_track
            else mean_over(self._times, values, self.periods)
        )


def compare(
    site: str, data: xr.Dataset, place: xr.Dataset, is_track: bool, options: EvaluationOptions, notes: Notes
) -> Comparison:
    """Pair every quantity that both have."""
    sample = _Sampler(data, place, is_track, options, notes)
    located = (
        data
        if "lon" in data.coords or "lon" not in place.coords
        else data.assign_coords(lon=float(place.lon.mean()))
    )
    offset = local_offset(located) if options.utc_offset is None else options.utc_offset
    result = Comparison(site, data.source, is_track, offset, in_network="mda8" in data.attrs)
    if not is_track and (position := position_of(data) or position_of(place)):
        altitude = float(data.altitude.mean()) if "altitude" in data.coords else np.nan
        name = data.attrs.get("station_name", "")
        result.about = {"name": name, "lon": position[0], "lat": position[1], "altitude": altitude}
    data, rule = data.isel(time=sample.kept), options.mda8 or data.attrs.get("mda8", "eu")

    matched = []
    for item in _series(data, place, options, notes):
        item.modelled = sample.mda8(item.modelled, rule) if item.quantity == MDA8 else sample(item.modelled)
        matched.append(item)
    if "dndlogd" in data:
        if "number" not in place:
            notes.warn(
                f"{site}: the fields hold no `number`, so their N's are not limited to the largest size measured."
            )
        if (kind := data.diameter.long_name.split()[0]) == "optical":
            notes.warn(f"{data.source}: its {kind} diameters are taken as the particles' own.")
        matched[:0] = _numbers(result, data, place, sample, options)
    period = options.average if options.average is not None else 60.0 if is_track else HOUR
    daily = not is_track and (result.in_network if options.daily is None else options.daily)
    for item in matched:
        conditions = (
            f"{item.conditions[0]:g} K and {item.conditions[1] / 100:g} hPa" if item.conditions else "ambient"
        )
        if item.conditions:
            notes.remark(
                f"{data.source} has values per volume at {conditions}, so the model's are too (see --conditions)."
            )
        found = {item.quantity: averaged(sample.centres, item.observed, item.modelled, period)}
        if daily and item.quantity != MDA8:
            found[f"{item.quantity}_daily"] = daily_means(
                sample.periods, item.observed, item.modelled, offset
            )
        if daily and item.quantity == "O3":
            found[MDA8] = daily_maxima(sample.periods, item.observed, item.modelled, offset, rule)
        result.pairs += [
            Pairs(quantity, item.unit, item.sizes, *values, conditions, item.column)
            for quantity, values in found.items()
            if len(values[0])
        ]
    if not result.pairs:
        raise NothingToScore(
            f"{data.source} has no valid values of anything that the run wrote. If one of its series "
            f"({', '.join(map(str, list(data)[:8]))}) is a quantity of the model, say so like --compare "
            "'SERIES=N10[cm-3]'. If each is a station, say what they measure like --quantity 'O3 (ppb)'."
        )
    return result


def _series(
    data: xr.Dataset, place: xr.Dataset, options: EvaluationOptions, notes: Notes
) -> Iterator[Matched]:
    """Of several series of one quantity, the one asked for, or else the best."""
    height = float(place.height) if "height" in place.coords and not place.height.ndim else 0.0

    def rank(series: xr.DataArray) -> tuple[object, ...]:
        count, per_volume = (
            np.isfinite(series.values).sum(),
            bool(re.search(r"m\W*[3\u00b3]", series.units, re.I)),
        )
        apart = abs(series.attrs.get("inlet_height", height) - height)
        return not target_of(series, options.compare), not count, apart, per_volume, -count, series.name

    done: dict[str, xr.DataArray] = {}
    for series in sorted((data[name] for name in data.data_vars if name != "dndlogd"), key=rank):
        asked = target_of(series, options.compare)
        target, name = asked or quantity_of(series), _with_height(series)
        if target is None or (
            not asked and "dndlogd" in data and target.startswith(("N_", "N1", "N3", "N5"))
        ):
            continue
        if not asked and target in done:
            if series.units == done[target].units:
                notes.warn(
                    f"{data.source}: {_with_height(done[target])} is scored as {target}, and {name} is not "
                    "(see --compare)."
                )
            continue
        try:
            item = match_series(series, target, place, options.conditions)
        except InputError as error:
            if asked:
                raise InputError(f"{data.source}, {series.name}: {error}") from None
            notes.warn(f"{data.source}: {name} is not scored: {error}")
            continue
        if (unit := split_label(target)[1]) and differs(unit, series.units):
            notes.warn(f"{data.source}: {name} is read in {unit}, though the file says {series.units}.")
        if abs(series.attrs.get("inlet_height", height) - height) > _FAR_ABOVE:
            notes.warn(
                f"{data.source}: {name} is compared with the model at {height:g} m; a site can have a `height`."
            )
        if item.quantity == "N_total" and not asked:
            notes.warn(
                f"{data.source}: {name} is compared with all of the model's particles, even those that no "
                f"counter sees. Name its cut, such as 10 nm, like --compare '{series.name}=N10'."
            )
        elif name != item.quantity:
            notes.remark(f"{data.source}: {name} is compared with {item.quantity} {item.sizes}".strip() + ".")
        done[item.quantity] = series
        yield item


def _with_height(series: xr.DataArray) -> str:
    height = series.attrs.get("inlet_height")
    return f"{series.name}" if height is None else f"{series.name} at {height:g} m"


def _numbers(
    result: Comparison,
    data: xr.Dataset,
    place: xr.Dataset,
    sample: _Sampler,
    options: EvaluationOptions,
) -> Iterator[Matched]:
    """Number over the instrument's range and above each cut, from the channels valid in each scan."""
    if "aerodynamic" in data.diameter.attrs.get("long_name", ""):
        raise InputError(
            f"{data.source} has aerodynamic diameters, and the model's are geometric. Convert them first."
        )
    conditions = conditions_of(data.dndlogd, options.conditions)
    try:
        volume = volume_factor(place, conditions)
    except InputError as error:
        raise InputError(f"{data.source} is per standard volume, and {error}") from None
    model_range = place.diameter_bounds.values[[0, -1], [0, 1]]
    bounds = data.diameter_bounds.values
    used = (bounds[:, 0] >= model_range[0]) & (bounds[:, 1] <= model_range[1])
    used &= (data.diameter.values >= options.lowest_diameter) & data.dndlogd.notnull().any("time").values
    if not used.any():
        raise InputError(f"{data.source} has no valid data within the model's sizes and the run's period.")
    sizes = sizes_of(data).isel(diameter=used)
    bounds, observed = bounds[used], sizes.dndlogd.values
    valid, modelled = np.isfinite(observed), None
    if "number" in place:
        modelled = np.where(valid, sample(on_channels(place, bounds) * volume[:, None]), np.nan)
        air = {
            name: ("time", sample(place[name].values.astype(float)), place[name].attrs)
            for name in ("temperature", "pressure")
            if name in place
        }
        result.observed_sizes = sizes.drop_vars("pressure", errors="ignore").assign(air)
        result.modelled_sizes = result.observed_sizes.assign(dndlogd=(("time", "diameter"), modelled))

    low, high = bounds[0, 0], bounds[-1, 1]
    lowest_valid = np.where(valid, bounds[:, 0], np.inf).min(axis=1)
    highest_valid = np.where(valid, bounds[:, 1], 0).max(axis=1)
    for name, cut in {"N_measured": low, **{f"N{cut}": cut for cut in CUTS}}.items():
        weights = log_overlap(bounds, cut, high)
        # A scan gives N10 only if it reaches from about 10 nm to sizes above which there are few particles.
        whole = (
            (lowest_valid <= 1.15 * cut) & (highest_valid >= 300)
            if name != "N_measured"
            else valid.any(axis=1)
        )
        if modelled is not None:
            model = np.where(valid, modelled, 0) @ weights
        elif name in place:
            model = sample(place[name].values * volume)
        else:
            continue
        measured = np.where(whole, np.nan_to_num(observed) @ weights, np.nan)
        yield Matched(name, "cm-3", measured, model, f"{max(low, cut):.4g} to {high:.4g} nm", conditions)
