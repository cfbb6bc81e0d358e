"""Sets the model beside one file of measurements: same times, same sizes, same kind of volume."""

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np
import xarray as xr

from rtm.analysis.evaluation.options import EvaluationOptions
from rtm.analysis.evaluation.quantities import Matched, match_series, quantity_of
from rtm.analysis.evaluation.sampling import averaged, intervals, mean_over, seconds
from rtm.analysis.events.daily import local_offset
from rtm.analysis.run_places import on_channels
from rtm.analysis.size_ranges import log_overlap
from rtm.compute.arrays import Array
from rtm.core.clock import iso
from rtm.core.constants import FREEZING_POINT, HOUR, STANDARD_PRESSURE
from rtm.core.errors import InputError
from rtm.core.notes import Notes
from rtm.inputs.observations.reading import sizes_of

CUTS = (3, 10, 50, 100)  # nm
_LONGEST_TRACK_GAP = 60.0  # s from the nearest sample of the model


@dataclass
class Pairs:
    """One quantity, measured and modelled."""

    quantity: str
    unit: str
    sizes: str
    times: Array  # s since 1970
    observed: Array
    modelled: Array


@dataclass
class Comparison:
    """All that one instrument and the model have in common."""

    site: str
    source: str
    is_track: bool
    conditions: str
    utc_offset: float
    pairs: list[Pairs] = field(default_factory=list)
    observed_sizes: xr.Dataset | None = None  # as from `read_sizes`
    modelled_sizes: xr.Dataset | None = None  # on the same channels and scans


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
            raise InputError(
                f"{data.source} covers {iso(periods.min())} to {iso(periods.max())}, but the run is scored "
                f"from {iso(first)} to {iso(last)}: they have no time in common."
            )
        self._periods = periods[self.kept]
        self.centres = self._periods.mean(axis=1)

    def __call__(self, values: Array) -> Array:
        return (
            values[self._nearest[self.kept]]
            if self._is_track
            else mean_over(self._times, values, self._periods)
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
    conditions, volume = _volume_factor(data, place, options, notes)
    result = Comparison(site, data.source, is_track, conditions, offset)
    data = data.isel(time=sample.kept)

    matched = []
    if "dndlogd" in data and "number" not in place:
        notes.warn(
            f"{site}: the fields hold no `number`, so their N's are not limited to the largest size measured."
        )
    for item in _series(data, place, options, notes):
        item.modelled = sample(item.modelled * (volume if item.per_volume else 1))
        matched.append(item)
    if "dndlogd" in data:
        matched[:0] = _numbers(result, data, place, sample, volume, options)
    period = options.average if options.average is not None else 60.0 if is_track else HOUR
    for item in matched:
        times, observed, modelled = averaged(sample.centres, item.observed, item.modelled, period)
        if len(times):
            result.pairs.append(Pairs(item.quantity, item.unit, item.sizes, times, observed, modelled))
    if not result.pairs:
        raise InputError(
            f"{data.source} has no valid values of anything that the run wrote. If a column is one of the "
            "model's quantities, say so like --compare 'COLUMN=N10[cm-3]'."
        )
    return result


def _volume_factor(
    data: xr.Dataset, place: xr.Dataset, options: EvaluationOptions, notes: Notes
) -> tuple[str, Array]:
    """What the measurements are per, and the model's ambient volume over that, at the model's times."""
    units = " ".join(str(series.attrs.get("units", "")) for series in data.data_vars.values()).lower()
    stated = "standard_pressure" in data.attrs or any(
        word in units for word in ("stp", "std", "sm-3", "/sm3", "scm")
    )
    if (options.conditions or ("standard" if stated else "ambient")) == "ambient":
        return "ambient", np.ones(place.sizes["time"])
    temperature = data.attrs.get("standard_temperature", FREEZING_POINT)
    pressure = data.attrs.get("standard_pressure", STANDARD_PRESSURE)
    if not {"temperature", "pressure"} <= set(place):
        raise InputError(
            f"{data.source} is per standard volume, for which the run must write temperature and pressure."
        )
    conditions = f"{temperature:g} K and {pressure / 100:g} hPa"
    notes.remark(f"{data.source} is per volume at {conditions}, so the model is too (see --conditions).")
    return conditions, (place.temperature.values / temperature * pressure / place.pressure.values).astype(
        float
    )


def _series(
    data: xr.Dataset, place: xr.Dataset, options: EvaluationOptions, notes: Notes
) -> Iterator[Matched]:
    names = sorted(
        map(str, set(data.data_vars) - {"dndlogd"}),
        key=lambda name: (name not in options.compare, -int(data[name].count()), name),
    )
    done: set[str] = set()
    passed = []
    for name in names:
        target = options.compare.get(name) or quantity_of(data[name])
        repeats_sizes = "dndlogd" in data and str(target).startswith(("N_", "N1", "N3", "N5"))
        if target is None or (name not in options.compare and (target in done or repeats_sizes)):
            passed.append(name)
            continue
        try:
            item = match_series(data[name], target, place)
        except InputError as error:
            if name in options.compare:
                raise InputError(f"{data.source}, {name}: {error}") from None
            notes.warn(f"{data.source}: {name} is not scored: {error}")
            continue
        if item.quantity == "N_total" and name not in options.compare:
            notes.warn(
                f"{data.source}: {name} is compared with all of the model's particles, even those that no "
                f"counter sees. Name its cut like --compare '{name}=N10'."
            )
        elif name != item.quantity:
            notes.remark(f"{data.source}: {name} is compared with {item.quantity} {item.sizes}".strip() + ".")
        done.add(item.quantity)
        yield item
    if passed:
        listed = ", ".join(passed[:8]) + (f" and {len(passed) - 8} more" if len(passed) > 8 else "")
        notes.remark(f"{data.source}: not scored: {listed} (see --compare).")


def _numbers(
    result: Comparison,
    data: xr.Dataset,
    place: xr.Dataset,
    sample: _Sampler,
    volume: Array,
    options: EvaluationOptions,
) -> Iterator[Matched]:
    """Number over the instrument's range and above each cut, from the channels valid in each scan."""
    if "aerodynamic" in data.diameter.attrs.get("long_name", ""):
        raise InputError(
            f"{data.source} has aerodynamic diameters, and the model's are geometric. Convert them first."
        )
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
        yield Matched(name, "cm-3", measured, model, f"{max(low, cut):.4g} to {high:.4g} nm")
