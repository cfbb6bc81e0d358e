"""Sweeps of boxes: from lists of values to members, and from batches to one result."""

from collections.abc import Mapping, Sequence
from numbers import Real
from typing import Any

import numpy as np

from rtm.config.case import Case
from rtm.config.loading import case_mapping
from rtm.config.settings import validated
from rtm.config.sweeps import combinations
from rtm.core.errors import InputError
from rtm.driver.box.members import MAX_MEMBERS


class Sweep:
    """Each of `members` with each combination of `sweep`, as overrides of a `base` that `source` names."""

    def __init__(
        self,
        base: Mapping[str, Any],
        sweep: Mapping[str, Sequence[Any]] | None,
        members: Sequence[Mapping[str, Any]] | None,
        source: str,
    ) -> None:
        members = [{}] if members is None else list(members)
        swept = combinations(sweep or {}, MAX_MEMBERS // max(len(members), 1))
        self.variants = [{**member, **values} for member in members for values in swept]
        self.cases = [validated(Case, case_mapping(base, variant), source) for variant in self.variants]

    @staticmethod
    def refuse_output(output: object) -> None:
        if output is not None:
            raise InputError("A sweep of boxes has no `output`; save its result with `.to_netcdf(path)`.")


def joined(results: list[tuple[list[int], Any]], variants: list[dict[str, Any]]) -> Any:
    """One dataset in the members' order, from each batch's positions and dataset."""
    import xarray as xr

    parts = [dataset.assign_coords(member=rows) for rows, dataset in results]
    result = parts[0]
    if len(parts) > 1:
        result = xr.concat(
            parts, "member", data_vars="all", coords="different", compat="equals", join="outer"
        )
        result = result.sortby("member")
    for key in dict.fromkeys(key for variant in variants for key in variant):
        values = [variant.get(key) for variant in variants]
        numeric = all(isinstance(value, Real) for value in values)
        name = f"{key}_setting" if key in result.variables else key
        result.coords[name] = "member", np.array(values if numeric else [str(value) for value in values])
    return result
