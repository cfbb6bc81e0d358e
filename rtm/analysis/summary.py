"""An experiment's comparison: ground-level means after the spin-up, as a table and as maps."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
import xarray as xr

from rtm.analysis.results import Results, area_means, mixed_releases
from rtm.analysis.spreadsheet import write_csv
from rtm.config.experiment import BASE, SUMMARY_VARIABLES, Experiment, Variant
from rtm.core.notes import Notes
from rtm.outputs.files import replacing

_NUMBERS = ("N_total", "N3", "N10", "N50", "N100")


def summarise(experiment: Experiment, variants: Sequence[Variant], notes: Notes) -> pd.DataFrame:
    """Write summary.csv and comparison.nc for the finished `variants`."""
    runs = {variant.name: Results(variant.directory, experiment.spin_up) for variant in variants}
    for text in (*Results.average_alike(list(runs.values())), *mixed_releases(runs.values())):
        notes.warn(text)
    means = {
        name: run.means(SUMMARY_VARIABLES, z=0).drop_dims(["bin", "bound"], errors="ignore")
        for name, run in runs.items()
    }
    supersaturation = float(means[variants[0].name].supersaturation[0])
    values = {name: _domain_means(maps, supersaturation) for name, maps in means.items()}
    rows = [
        (name, quantity, value, _change(value, values.get(BASE, {}).get(quantity, np.nan)))
        for name, quantities in values.items()
        for quantity, value in quantities.items()
    ]
    table = pd.DataFrame(rows, columns=["case", "quantity", "value", "change_percent"])
    with replacing(experiment.directory / "summary.csv") as partial:
        write_csv(table, partial)
    with replacing(experiment.directory / "comparison.nc") as partial:
        _comparison(variants, means).to_netcdf(partial)
    return table


def _domain_means(maps: xr.Dataset, supersaturation: float) -> dict[str, float]:
    """Weighted by area. CCN is at the given supersaturation [%]; any others follow as CCN_0.4 and so on."""
    means = area_means(maps)
    values = {str(name): float(mean.values.flat[0]) for name, mean in means.items()}
    by_percent = dict(zip(means.supersaturation.values.tolist(), means.CCN.values.tolist(), strict=True))
    values["CCN"] = by_percent.pop(supersaturation, np.nan)
    return values | {f"CCN_{percent:g}": value for percent, value in by_percent.items()}


def _change(value: float, base: float) -> float:
    return 0.0 if value == base else 100 * (value / base - 1) if base else np.nan


def _comparison(variants: Sequence[Variant], means: dict[str, xr.Dataset]) -> xr.Dataset:
    """The means of the variants on the first one's grid, and what nucleation adds to the base's number."""
    first = means[variants[0].name]
    alike = [
        variant
        for variant in variants
        if all(
            name in means[variant.name].coords and first[name].equals(means[variant.name][name])
            for name in first.indexes
        )
        and means[variant.name].sizes == first.sizes
    ]
    cases = pd.Index([variant.name for variant in alike], name="case", dtype=object)
    result = xr.concat(
        [means[name] for name in cases],
        cases,
        data_vars="all",
        coords="minimal",
        compat="override",
        join="exact",
    )
    base = variants[0]
    without = [variant for variant in alike if _only_lacks_nucleation(variant, base)]
    if base.name == BASE and without:
        off = means[without[0].name]
        for name in _NUMBERS:
            increase = (first[name] - off[name]) / off[name].where(off[name] > 0)
            label = f"fractional increase of {name} due to nucleation"
            result[f"{name}_increase"] = increase.drop_attrs(deep=False).assign_attrs(
                long_name=label, units="1"
            )
    result.attrs["title"] = "rtm experiment: ground-level means after the spin-up"
    return result.drop_encoding()


def _only_lacks_nucleation(variant: Variant, base: Variant) -> bool:
    def nucleates(one: Variant) -> bool:
        return one.case.processes.nucleation and bool(one.case.aerosol.nucleation)

    apart = {"output": True, "processes": {"nucleation"}, "aerosol": {"nucleation"}}
    same = variant.case.model_dump(exclude=apart) == base.case.model_dump(exclude=apart)  # type: ignore[arg-type]
    return same and nucleates(base) and not nucleates(variant)
