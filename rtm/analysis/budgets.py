"""Mean budgets and turnover times, as in Chang et al. (2009), section 3.3."""

import os

import numpy as np
import xarray as xr

from rtm.analysis.results import Results, blocks
from rtm.core.errors import InputError

_NAMES = ("burden", "budget", "number_burden", "number_budget", "mean_burden", "mean_number_burden")


def mean_budgets(run: Results | str | os.PathLike[str], spin_up: float = 0.0) -> xr.Dataset:
    """The budgets of a run's directory, averaged over its intervals that begin after `spin_up` seconds.

    burden(quantity), number_burden(bin): mean amounts
    rate(quantity, process), number_rate(bin, process): mean change per second
    turnover_time(quantity), number_turnover_time(bin): the burden over the sum of all losses [s]
    process_time(quantity, process), number_process_time(bin, process): the burden over one process's rate [s]

    A process counts with its net effect in each output interval, so the flow of growing particles
    through a bin is not a loss where as many arrive as leave.
    """
    run = run if isinstance(run, Results) else Results(run, spin_up)
    sums: dict[str, xr.DataArray] = {}
    seconds, last = 0.0, None
    for block in blocks([run.directory / "budget.nc"], _NAMES):
        joined = (
            block if last is None else xr.concat([last, block], "time", coords="minimal", compat="override")
        )
        last, joined = joined.isel(time=[-1]), joined.isel(time=joined.time.values >= run.begin)
        lengths = xr.DataArray(np.diff(joined.time.values) / np.timedelta64(1, "s"), dims="time")
        before, after = (joined.drop_vars("time").isel(time=part) for part in (slice(-1), slice(1, None)))
        seconds += float(lengths.sum())
        for kind in ("", "number_"):
            change = after[f"{kind}budget"]
            burden = (
                before[f"{kind}burden"] + after[f"{kind}burden"]
            ) / 2  # all that the first release wrote
            parts = {
                "burden": (after.get(f"mean_{kind}burden", burden).fillna(burden) * lengths).sum("time"),
                "rate": change.sum("time"),
                "loss_rate": (-change).clip(min=0).sum(("time", "process")),
            }
            sums |= {kind + name: sums.get(kind + name, 0) + part for name, part in parts.items()}
    if not seconds or last is None:
        raise InputError(f"{run.directory}: has no whole output interval after the spin-up.")
    means = (xr.Dataset(sums) / seconds).assign_coords(diameter_bounds=last.diameter_bounds)
    for kind in ("", "number_"):
        for name, rate in (
            ("turnover_time", means[f"{kind}loss_rate"]),
            ("process_time", abs(means[f"{kind}rate"])),
        ):
            means[kind + name] = (means[f"{kind}burden"] / rate.where(rate > 0)).assign_attrs(units="s")
    return means
