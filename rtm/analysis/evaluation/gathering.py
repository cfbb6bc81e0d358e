"""Reads the measurements, and finds the run's results for each instrument or station."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np
import xarray as xr

from rtm.analysis.evaluation import placing
from rtm.analysis.evaluation.options import EvaluationOptions, Observed
from rtm.analysis.evaluation.placing import Position
from rtm.analysis.evaluation.quantities import needs_bins
from rtm.analysis.run_places import RunPlaces
from rtm.core.constants import HOUR
from rtm.core.errors import InputError, Problems
from rtm.core.notes import Notes
from rtm.inputs.observations.datasets import join, meaning, origin, to_dataset
from rtm.inputs.observations.reading import read_files
from rtm.inputs.observations.record import Place, Record
from rtm.inputs.observations.stations import (
    Readings,
    read_places,
    standard_time,
    station_key,
    station_records,
)
from rtm.inputs.tables import Times

_OPTION_EXAMPLES = {"time_zone": "--time-zone UTC+2", "date_order": "--date-order dmy", "year": "--year 2018"}


@dataclass
class Source:
    """One instrument or station, and where in the run it is."""

    name: str
    place: xr.Dataset | Position  # a position until the fields have been read there
    is_track: bool = False
    among_many: bool = False  # whether it may lack data, or lie outside, as long as others do not
    parts: list[xr.Dataset] = field(default_factory=list)


def gather(
    run: RunPlaces, observed: Sequence[Observed], options: EvaluationOptions, notes: Notes, problems: Problems
) -> list[tuple[Source, xr.Dataset, xr.Dataset]]:
    """Each source, with its measurements and the model's results at its place."""
    known: dict[str, Place] = {
        station_key(name): {"lon": lon, "lat": lat}
        for name, (lon, lat) in run.positions.items()
        if not run.is_box
    }
    if options.stations:
        known |= read_places(options.stations, notes)
    groups: dict[tuple[object, ...], Source] = {}
    networks: dict[str | None, list[Readings]] = {}
    for item in observed:
        with problems.collect():
            records, tables = read_files(
                item.path, replace(item.reading, stations=known, notes=notes, dates=run.dates)
            )
            for path, times in [(x.path, x.times) for x in records] + [(x.path, x.times) for x in tables]:
                _check_times(path, times)
            networks.setdefault(item.site, []).extend(tables)
            for data in _by_instrument(records, notes):
                _add(groups, _placed(run, data, item.site, notes), data)
    sources = list(groups.values())
    in_fields = [source for source in sources if source.among_many]
    for source in in_fields if len({source.place for source in in_fields}) < 2 else ():
        source.among_many = False
    for site, tables in networks.items():
        with problems.collect():
            reading = replace(observed[0].reading, stations=known, notes=notes)
            sources += _stations(run, list(station_records(tables, reading)), site, notes)

    sources = _inside(run, sources, notes, problems)
    positions = [source.place for source in sources if isinstance(source.place, tuple)]
    with_bins = any(needs_bins(source.parts[0], options.compare) for source in sources)
    cells = iter(run.cells(positions, with_bins) if positions else ())
    gathered = []
    for source in sources:
        with problems.collect():
            place = next(cells) if isinstance(source.place, tuple) else source.place
            gathered.append((source, _in_utc(join(source.parts, notes), place, options, notes), place))
    return gathered


def _check_times(path: Path, times: Times) -> None:
    if lacking := [key for key in times.assumed if key != "time_zone" or not times.by_place]:
        raise InputError(
            *(
                f"{path}: its {key.replace('_', ' ')} cannot be told from the file or its name, and a wrong "
                f"guess would spoil the scores. Give it like {_OPTION_EXAMPLES[key]}."
                for key in lacking
            )
        )


def _by_instrument(records: Sequence[Record], notes: Notes) -> list[xr.Dataset]:
    """A pattern may match the files of several stations and instruments."""
    same: dict[tuple[object, ...], list[xr.Dataset]] = {}
    for data in (to_dataset(record, notes) for record in records):
        same.setdefault((origin(data), data.station, *meaning(data).items()), []).append(data)
    return [join(parts, notes) for parts in same.values()]


def _placed(run: RunPlaces, data: xr.Dataset, site: str | None, notes: Notes) -> Source:
    if site in run.tracks or placing.moves(data):
        return Source(*placing.find_track(run, data, site), is_track=True)
    name, place = placing.find_site(run, data, site, notes)
    return Source(name, place, among_many=site is None and isinstance(place, tuple))


def _add(groups: dict[tuple[object, ...], Source], source: Source, data: xr.Dataset) -> None:
    """Files of one instrument at one place, such as one per day, are joined."""
    key = (source.name, origin(data), data.format, data.sizes.get("diameter"), *meaning(data).items())
    if key in groups and any(np.isin(data.time, other.time).mean() > 0.5 for other in groups[key].parts):
        key += (len(groups),)  # another instrument of the same kind
    groups.setdefault(key, source).parts.append(data)


def _stations(run: RunPlaces, records: list[Record], site: str | None, notes: Notes) -> list[Source]:
    if len({record.station for record in records}) > 1 and site is not None:
        records = placing.stations_at(run, records, site)
    if len({record.station for record in records}) == 1 and (
        site is not None or not run.has_fields or not records[0].place
    ):
        parts = [to_dataset(record, notes) for record in records]
        return [Source(*placing.find_site(run, data, site, notes), parts=[data]) for data in parts]
    return [
        Source(
            record.station or record.path.stem[:40], place, among_many=True, parts=[to_dataset(record, notes)]
        )
        for record, place in placing.place_stations(run, records, notes)
    ]


def _inside(run: RunPlaces, sources: list[Source], notes: Notes, problems: Problems) -> list[Source]:
    kept, outside = [], Counter[str]()
    for source in sources:
        if not isinstance(source.place, tuple) or run.covers(*source.place):
            kept.append(source)
        elif source.among_many:
            outside[source.name] += 1
        else:
            problems.add(
                f"{source.place[0]:g} E, {source.place[1]:g} N lies outside the domain of {run.directory}."
            )
    if outside and not any(source.among_many for source in kept):
        problems.add(f"All {len(outside)} stations lie outside the domain of {run.directory}.")
    elif outside:
        notes.remark(f"{len(outside)} stations lie outside the domain, and are not scored.")
    return kept


def _in_utc(data: xr.Dataset, place: xr.Dataset, options: EvaluationOptions, notes: Notes) -> xr.Dataset:
    """Calendar days with no zone are those of the place's standard time."""
    if "time_zone" not in data.assumed:
        return data
    offset = data.attrs.get("local_offset") if options.utc_offset is None else options.utc_offset
    if offset is None:
        offset = standard_time(*(placing.position_of(data) or placing.position_of(place) or (0, 0)))
    notes.remark(f"{data.source} states no zone, so its dates are taken in local standard time.")
    shift = np.timedelta64(round(offset * HOUR), "s")
    shifted = {
        key: (data[key].dims, data[key].values - shift)
        for key in ("time", "time_bounds")
        if key in data.coords
    }
    return data.assign_coords(shifted).assign_attrs(assumed="", local_offset=offset)
