"""What a user should know of a source's files: what they cover, which dates serve, what may count twice."""

from collections.abc import Sequence

import numpy as np

from rtm.core.clock import iso
from rtm.core.errors import Problems
from rtm.inputs.emissions.heights import sector_bands
from rtm.inputs.emissions.inventory import Treatment
from rtm.inputs.emissions.model_ready import WRF_CHEM
from rtm.inputs.emissions.points import Points
from rtm.inputs.emissions.pollutants import family_of
from rtm.inputs.emissions.sectors import flight_heights, is_total
from rtm.inputs.emissions.selection import sector_of
from rtm.inputs.emissions.series import Series
from rtm.processes.setup import Setup


def review(
    setup: Setup, treatment: Treatment, series: Sequence[Series], top: float, problems: Problems
) -> None:
    present = {one.pollutant for one in series}
    for pollutant in sorted(present):
        if parts := ", ".join(treatment.speciator.pollutants.included_in(pollutant, present)):
            setup.notes.remark(
                f"{treatment.key}: in totals and scaling, {pollutant} is what is left after {parts}."
            )
            if not treatment.settings.speciation and any(one.first.convention is WRF_CHEM for one in series):
                setup.notes.warn(
                    f"{treatment.key}: {parts} are subtracted from {pollutant}, which in WRF-Chem does not "
                    "include them. Give the source `speciation: wrfchem-saprc99`."
                )
    if not treatment.settings.synthetic:
        _coverage(setup, series, problems)
        _records(setup, treatment, series)
        _point_dates(setup, treatment, series, problems)
        _heights(setup, treatment, series, top, problems)
        _overlaps(setup, treatment, series)


def _coverage(setup: Setup, series: Sequence[Series], problems: Problems) -> None:
    grid = setup.grid
    assert grid
    layouts = {one.first.layout: one.first.path for one in reversed(series)}
    points = [layout for layout in layouts if isinstance(layout, Points)]
    inside = sum(len(layout.on(grid, grid.whole)[0]) for layout in points)
    for layout, path in layouts.items():
        share = float(inside > 0) if isinstance(layout, Points) else layout.coverage(grid)
        if share == 0:
            where = layout.summary()
            problems.add(
                f"{path}: lies outside the domain (its longitudes are {where['lon']} and its latitudes "
                f"{where['lat']}; the domain is {grid}). Check the file, or remove it."
            )
        elif share < 1:
            setup.notes.warn(
                f"{path}: covers {share:.1%} of the domain's cells, and gives the rest no emissions."
            )
        elif isinstance(layout, Points) and (
            outside := len(layout.lon) - len(layout.on(grid, grid.whole)[0])
        ):
            setup.notes.warn(f"{path}: {outside} of its {len(layout.lon)} points lie outside the domain.")


def _records(setup: Setup, treatment: Treatment, series: Sequence[Series]) -> None:
    source = f"{treatment.key} ('{treatment.settings.name}')"
    for one in series:
        first, last = one.records[0].stamp, one.records[-1].stamp
        if first is not None:
            used = f"the record of {first}" if len(one.records) == 1 else f"the records of {first} to {last}"
            setup.notes.remark(f"{source} uses {used}.")
        elif not isinstance(one.first.layout, Points):
            tell = (
                setup.notes.remark
                if treatment.settings.year or treatment.settings.cycle
                else setup.notes.warn
            )
            tell(
                f"{source} has files with no date, which are used for the whole episode whatever their year."
            )


def _point_dates(setup: Setup, treatment: Treatment, series: Sequence[Series], problems: Problems) -> None:
    """Files of points, one for each day perhaps, are judged together."""
    windows = {
        one.first.path: layout.window(treatment.settings.period)
        for one in series
        if isinstance(layout := one.first.layout, Points) and layout.dated
    }
    if not windows:
        return
    start, end = np.concatenate(list(windows.values()), axis=1)
    case, path = setup.case, next(iter(windows))
    if not np.any((start < case.stop) & (end > case.start)):
        problems.add(f"{path}: none of its points emits during the episode. Check their dates.")
    elif start.min() > case.start:
        setup.notes.warn(f"{treatment.key}: no point emits before {iso(start.min())}.")
    if case.start < end.max() < case.stop:
        setup.notes.warn(f"{treatment.key}: no point emits after {iso(end.max())}.")


def _heights(
    setup: Setup, treatment: Treatment, series: Sequence[Series], top: float, problems: Problems
) -> None:
    assert setup.grid
    key, settings, lowest = treatment.key, treatment.settings, []
    for variable, sectors in ((one.first, one.sectors) for one in series):
        if isinstance(points := variable.layout, Points):
            heights = points.lowest[points.on(setup.grid, setup.grid.whole)[0]]
            lowest += [heights.min()] if len(heights) else []
            if 0 < (above := int((heights >= top).sum())) < len(heights):
                setup.notes.warn(f"{variable.path}: {above} of its points lie wholly above the model's top.")
        elif variable.levels or settings.plume:
            lowest.append(0.0)
        else:
            for sector in sorted(sector_of(settings, name) for name in sectors):
                with Problems().collect():  # a sector that `heights` lacks has been reported
                    bands = sector_bands(treatment.heights, sector, variable.pollutant or "")
                    lowest.append(bands[bands[:, 2] > 0, 0].min())
                if flight_heights(sector) and not treatment.heights:
                    setup.notes.warn(
                        f"{key}: {sector} is aircraft in flight, but goes into the ground layer. "
                        "`heights: gnfr` lifts it, and `skip_sectors` leaves it out."
                    )
    if lowest and min(lowest) >= top:
        problems.add(
            f"{key}: '{settings.name}' emits nothing below {min(lowest):,.0f} m, and so lies wholly above the "
            f"model's top, which is {top:,.0f} m above the ground. Check its heights, or raise the top."
        )


def _overlaps(setup: Setup, treatment: Treatment, series: Sequence[Series]) -> None:
    key, warn = treatment.key, setup.notes.warn
    sectors: dict[str, set[str | None]] = {}
    for one in series:
        # A point with no sector is no total.
        unnamed = "" if isinstance(one.first.layout, Points) else None
        sectors.setdefault(one.pollutant, set()).update(name or unnamed for name in one.sectors)
    for pollutant, names in sectors.items():
        if len(names) > 1 and (None in names or any(map(is_total, names))):
            warn(f"{key}: {pollutant} comes both by sector and as a whole, and the two are added.")
        for inner in treatment.speciator.pollutants.included_in(pollutant, set(sectors)):
            if not sectors[inner] <= names:
                warn(f"{key}: {inner} is not subtracted from {pollutant} where their sectors differ.")
        family = "VOC" if pollutant in treatment.speciator.pollutants.organics else family_of(pollutant)
        if family in sectors and (sectors[family] & names or None in sectors[family] | names):
            warn(f"{key}: {family} comes both in parts and as a whole, and the two are added. See `ignore`.")
    table = treatment.speciator.table.pollutants
    measures = {
        one.unit.measure for one in series if one.pollutant in table and table[one.pollutant].particles
    }
    if len(measures) > 1 and not treatment.settings.mass_above:
        warn(
            f"{key}: particles come both as number and as mass, and the two are added. With `mass_above`, the "
            "mass is emitted only above the sizes that the number covers."
        )
