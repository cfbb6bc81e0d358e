"""Finds what a source's files hold twice, as a total beside its parts, and keeps one of the two."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from rtm.compute.arrays import Array
from rtm.core.errors import Problems
from rtm.core.notes import Notes
from rtm.inputs.emissions.inventory import Treatment
from rtm.inputs.emissions.points import Points
from rtm.inputs.emissions.pollutants import Pollutants
from rtm.inputs.emissions.sectors import is_total, known_sector, name_key, sector_name, wider_sector
from rtm.inputs.emissions.series import Series
from rtm.inputs.emissions.variables import OpenFile

_ROUNDING = 2e-3  # of each cell's value: files keep three or four digits at least
_NOTABLE_REST = 0.02  # of a total


@dataclass(frozen=True, eq=False)
class _Map:
    """One sector of one variable."""

    series: Series
    sector: str | None
    rates: Array

    def __str__(self) -> str:
        variable = self.series.first
        return variable.name + f" ({self.sector})" * (
            bool(self.sector) and str(self.sector) not in variable.name
        )

    @property
    def label(self) -> str:
        return f"{self.series.first.path}: {self}"

    @property
    def named_total(self) -> bool:
        return self.series.first.total or is_total(self.sector)

    @property
    def in_use(self) -> bool:
        return self.sector in self.series.sectors

    def pass_over(self) -> None:
        self.series.sectors.discard(self.sector)

    def is_named_part_of(self, whole: "_Map") -> bool:
        """As `fef_coal` is of `fef`, or `F1` of `F`."""
        own, wider = sector_name(self.sector or ""), sector_name(whole.sector or "")
        longer = self.sector != whole.sector and name_key(self.sector or "").startswith(
            name_key(whole.sector or "")
        )
        return bool(whole.sector) and longer and wider in (own, wider_sector(own))


def counted_once(treatment: Treatment, series: Sequence[Series], notes: Notes) -> list[Series]:
    """The series that are left, each with the sectors that are left."""
    series = _without_subsets(series, notes)
    groups: dict[tuple[str, str], list[Series]] = {}
    for one in series:
        if one.sectors and not isinstance(one.first.layout, Points):
            groups.setdefault((one.pollutant, one.unit.measure), []).append(one)
    for group in groups.values():
        if sum(len(one.sectors) for one in group) > 1:
            with Problems().collect(), OpenFile() as file:  # a file's faults are told when it is surveyed
                maps = [_Map(one, *item) for one in group for item in one.first_maps(file).items()]
                _compare(maps, bool(treatment.settings.skip_sectors), notes)
    _choose_sums_or_parts(treatment.speciator.pollutants, series, notes)
    return [one for one in series if one.sectors]


def _listed(items: Iterable[object]) -> str:
    names = [str(item) for item in items]
    return ", ".join(names[:6]) + f" and {len(names) - 6} more" * (len(names) > 6)


def _without_subsets(series: Sequence[Series], notes: Notes) -> list[Series]:
    names = {one.first.name for one in series}
    for variable in (one.first for one in series if one.first.subset_of):
        if variable.subset_of in names:
            notes.remark(f"{variable.label} is a part of {variable.subset_of}, and is passed over.")
        else:
            notes.warn(f"{variable.label} is a part of {variable.subset_of}, which no other source may hold.")
    return [one for one in series if one.first.subset_of not in names]


def _choose_sums_or_parts(pollutants: Pollutants, series: Sequence[Series], notes: Notes) -> None:
    """Of a pollutant that is the sum of others: the parts if all are there, or else the sum."""
    sums = pollutants.sums

    def sectors(*some: Series) -> set[str]:
        return {sector_name(name or "") for one in some for name in one.sectors}

    def parts_of(pollutant: str, beside: list[Series]) -> tuple[list[Series], bool]:
        found: list[Series] = []
        complete = True
        for name in sums[pollutant]:
            own = [one for one in beside if one.pollutant == name]
            inner, all_inner = parts_of(name, beside) if name in sums else ([], False)
            found, complete = found + own + inner, complete and (bool(own) or all_inner)
        return found, complete

    for whole in (one for one in series if one.pollutant in sums and one.sectors):
        if isinstance(whole.first.layout, Points) and not whole.first.convention:
            continue  # some rows of a table may give the sum, and others the parts
        beside = (one for one in series if one.sectors and one.first.is_with(whole.first))
        parts, complete = parts_of(whole.pollutant, [one for one in beside if sectors(one) <= sectors(whole)])
        complete = complete and sectors(*parts) == sectors(whole)
        names = _listed(one.first.name for one in parts)
        if complete:
            notes.remark(f"{whole.first.label} is the sum of {names}, and is passed over.")
        elif parts:
            notes.warn(
                f"{whole.first.label} includes {names} and more, and is used in their place. To use them "
                f"alone, give the source `variables` or `ignore: [{whole.pollutant}]`."
            )
        for one in [whole] if complete else parts:
            one.sectors.clear()


def _compare(maps: list[_Map], narrowed: bool, notes: Notes) -> None:
    """From the smallest map up, so that a subtotal has gone before the total is looked at."""
    maps = sorted(maps, key=lambda one: (one.named_total, one.rates.sum()))
    peaks = [int(one.rates.argmax()) for one in maps]
    inside: dict[_Map, list[_Map]] = {}
    dependent = _dependent(maps)
    for whole in maps:
        others = [
            (one, peak) for one, peak in zip(maps, peaks, strict=True) if one is not whole and one.in_use
        ]
        beside = [one for one, _ in others if one.series.first.is_with(whole.series.first)]
        if whole.named_total and (sectors := [one for one in beside if not one.named_total]):
            _pass_named_total(whole, sectors, narrowed, notes)
            continue
        most = whole.rates * (1 + _ROUNDING)
        smaller = [one for one, peak in others if 0 < one.rates[peak] <= most[peak]]
        inside[whole] = [one for one in smaller if (one.rates <= most).all()]
        named = [one for one in inside[whole] if one.is_named_part_of(whole)]
        if whole in dependent and (parts := _summands(whole, named) or _summands(whole, inside[whole])):
            _judge_sum(whole, parts, bool(named) and set(parts) <= set(named), notes)
        elif named:
            notes.warn(f"{whole.label} includes {_listed(named)} and more, and is used in their place.")
            for one in named:
                one.pass_over()
    _warn_of_subsets(inside, notes)


def _dependent(maps: list[_Map]) -> set[_Map]:
    """The maps that some combination of the others matches within 1 %. Only these can be sums."""
    rows = np.array([one.rates / (one.rates.max() or 1.0) for one in maps])
    rows /= np.fmax(np.linalg.norm(rows, axis=1, keepdims=True), 1.0)
    residuals = np.diag(np.linalg.inv(rows @ rows.T + 1e-10 * np.eye(len(maps)))) ** -0.5
    return {one for one, residual in zip(maps, residuals, strict=True) if residual < 0.01}


def _pass_named_total(total: _Map, sectors: list[_Map], narrowed: bool, notes: Notes) -> None:
    total.pass_over()
    whole, parts = total.rates.sum(), sum(one.rates.sum() for one in sectors)
    if parts < (1 - _NOTABLE_REST) * whole and not narrowed:
        notes.warn(
            f"{total.label} is a total, and is passed over, but {_listed(sectors)} make only "
            f"{parts / whole:.0%} of it. Add the other sectors, or leave these out to use the total."
        )
    else:
        notes.remark(f"{total.label} repeats the sectors, and is passed over.")


def _summands(whole: _Map, candidates: list[_Map]) -> list[_Map]:
    """Those of the candidates that add up to the whole in every cell, if any do."""

    def adds_up(parts: list[_Map]) -> bool:
        error = np.abs(sum(one.rates for one in parts) - whole.rates)
        return bool((error <= _ROUNDING * whole.rates + 1e-6 * whole.rates.max()).all())

    if not candidates or adds_up(candidates):
        return candidates
    shares = np.linalg.lstsq(np.array([one.rates for one in candidates]).T, whole.rates, rcond=None)[0]
    parts = [one for one, share in zip(candidates, shares, strict=True) if share > 0.5]
    return parts if adds_up(parts) else []


def _judge_sum(whole: _Map, parts: list[_Map], named: bool, notes: Notes) -> None:
    """Maps of one pattern, such as uniform ones, may add up by chance. Maps of different patterns do not."""
    first, other = whole.series.first, parts[0].series.first
    pattern = whole.rates / whole.rates.sum()
    varied = any(np.abs(one.rates / one.rates.sum() - pattern).sum() > 0.01 for one in parts)
    copy = len(parts) == 1 and parts[0].sector == whole.sector and first.path != other.path
    if named or whole.named_total:
        notes.remark(f"{whole.label} is the sum of {_listed(parts)}, and is passed over.")
    elif varied or (copy and first.is_with(other)):
        notes.warn(
            f"{whole.label} equals {'the sum of ' * (len(parts) > 1)}{_listed(parts)} in every cell, and is "
            "passed over. If it is meant to be added, make it a source of its own."
        )
    else:
        if copy or (len(parts) > 1 and not known_sector(whole.sector or "")):
            notes.warn(
                f"{whole.label} equals {'the sum of ' * (len(parts) > 1)}{_listed(parts)}, and is added all the "
                f"same. If it repeats them, leave it out with `{'skip_sectors' if len(first.parts) > 1 else 'ignore'}`."
            )
        return
    whole.pass_over()


def _warn_of_subsets(inside: dict[_Map, list[_Map]], notes: Notes) -> None:
    """A file with the sectors of another, and nowhere more than it, may be a share of it, such as one fuel."""
    within = {
        (one.series, whole.series, one.sector, whole.sector) for whole in inside for one in inside[whole]
    }
    for small, large in dict.fromkeys(
        (one.series, whole.series) for whole in inside for one in inside[whole]
    ):
        emitting = {one.sector for one in inside if one.series is small and one.in_use and one.rates.any()}
        alike = small.first.path != large.first.path and small.sectors == large.sectors
        if alike and emitting - {None} and all((small, large, name, name) in within for name in emitting):
            notes.warn(
                f"{small.first.label} is nowhere more than {large.first.name}, in any sector, and is added to "
                f"it. If it is a part of that, give the source `ignore: [{small.first.name}]`."
            )
