"""When the records of a CF file hold: as moments, as means over a period, or as steps of forecasts."""

from typing import Any

import numpy as np

from rtm.core.clock import month_bounds, to_datetime
from rtm.core.constants import DAY
from rtm.core.errors import InputError
from rtm.core.units import convert
from rtm.inputs.boundary.stored import Record
from rtm.inputs.netcdf import attribute, label, posix_times, read_values

Periods = dict[float, tuple[float, float]]


def _clock(dataset: Any) -> Any:
    clocks = [
        variable
        for variable in dataset.variables.values()
        if " since " in str(attribute(variable, "units", ""))
        and (sum(size > 1 for size in variable.shape) <= 1 or variable.name == "valid_time")
        and not variable.name.endswith(("bnds", "bounds"))
    ]
    return max(clocks, key=lambda one: (one.size, one.name == "valid_time", one.name == "time"), default=None)


def cf_records(dataset: Any) -> list[Record]:
    """One without a time, if the file does not depend on it."""
    clock = _clock(dataset)
    if clock is None:
        if unread := [name for name in ("time", "valid_time") if len(dataset.dimensions.get(name, ())) > 1]:
            raise InputError(
                f"{dataset.filepath()}: {unread[0]} needs units such as 'hours since 2020-01-01'."
            )
        return [Record(None, {})]
    if not clock.size:
        raise InputError(f"{dataset.filepath()}: holds no records. The file may be unfinished.")
    records = [
        Record(time, dict(zip(clock.dimensions, index, strict=True)))
        for time, index in zip(posix_times(clock), np.ndindex(clock.shape), strict=True)
    ]
    step = next((dataset[name] for name in ("forecast_period", "step") if name in dataset.variables), None)
    if step is None or step.ndim > 1 or not attribute(step, "units"):
        return records
    try:
        leads = convert(read_values(step), str(attribute(step, "units")), "s").ravel()
    except InputError:
        raise InputError(f"{label(step)} needs a unit of time, such as 'hours'.") from None
    along = step.dimensions[0] if step.ndim else ""
    is_start = "forecast_reference_time" in (clock.name, attribute(clock, "standard_name"))
    is_start |= step.ndim == 1 and along not in clock.dimensions and clock.name != "valid_time"
    return [
        Record((time or 0) + is_start * lead, {**index, along: at} if along else index, lead)
        for time, index, _ in records
        for at, lead in enumerate(leads.tolist())
        if index.get(along, at) == at
    ]


def stated_periods(dataset: Any) -> Periods:
    """By the time of each record that is a mean. CAM gives bounds to its instantaneous fields too."""
    clock = _clock(dataset)
    name = str(attribute(clock, "bounds", f"{clock.name}_bnds")) if clock is not None else ""
    if name not in dataset.variables or dataset[name].size != 2 * clock.size:
        return {}
    methods = " ".join(str(attribute(field, "cell_methods", "")) for field in dataset.variables.values())
    bounds = np.reshape(posix_times(dataset[name], clock), (-1, 2)).tolist()
    return {
        time: (start, end)
        for time, (start, end) in zip(posix_times(clock), bounds, strict=True)
        if start <= time <= end
        and ("time: mean" in methods or (end - start > DAY and "time:" not in methods))
    }


def is_unbounded_mean(variable: Any) -> bool:
    """GEOS-Chem gives its means no bounds."""
    return bool(attribute(variable, "averaging_method") == "time-averaged")


def periods_from(stamps: list[float]) -> Periods:
    """Each is a calendar month, or as long as the shortest interval between records.

    GEOS-Chem stamps the start of a period from version 14.1 on, and the middle before that.
    """
    if len(stamps) < 2:
        return {}
    length = float(np.diff(stamps).min())
    if 28 * DAY <= length <= 31 * DAY and all(to_datetime(stamp).day in (1, 15, 16) for stamp in stamps):
        return {stamp: month_bounds(stamp) for stamp in stamps}
    before = length / 2 if any(stamp % min(length, DAY) for stamp in stamps) else 0.0
    return {stamp: (stamp - before, stamp - before + length) for stamp in stamps}
