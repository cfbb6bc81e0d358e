"""Which of a run's sites or tracks a file of measurements belongs to."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np
import xarray as xr

from rtm.analysis.evaluation.sampling import seconds
from rtm.analysis.run_places import BOX, RunPlaces, kilometres
from rtm.core.errors import InputError, suggestion
from rtm.core.notes import Notes
from rtm.inputs.observations.record import Record
from rtm.inputs.observations.stations import station_key

NEAR = 5.0  # km, within which a station is the run's site of another name
_SAME_PLACE = 0.5  # km; a network's station that is further from any site takes its own cell
Position = tuple[float, float]  # lon and lat
_POSITION = re.compile(r"\s*(-?\d+\.?\d*)\s*,\s*(-?\d+\.?\d*)\s*")


def position_of(data: xr.Dataset) -> Position | None:
    """The longitude and latitude of a station, if the file gives them."""
    if "lon" not in data.coords or "lat" not in data.coords or data.lon.isnull().all():
        return None
    return float(np.nanmedian(data.lon)), float(np.nanmedian(data.lat))


def moves(data: xr.Dataset) -> bool:
    """Whether the measurements were made along a track."""
    if not (position := position_of(data)) or not data.lon.ndim:
        return False
    climb = max(
        (float(data[key].max() - data[key].min()) for key in ("altitude", "height") if key in data.coords),
        default=0,
    )
    return bool(np.nanmax(kilometres(*position, data.lon.values, data.lat.values)) > NEAR or climb > 200)


def find_site(
    run: RunPlaces, data: xr.Dataset, name: str | None, notes: Notes
) -> tuple[str, xr.Dataset | Position]:
    """By the name given, else by position, else by the file's name; failing those, a position in the fields."""
    if name and (given := _POSITION.fullmatch(name)):
        return name, (float(given[1]), float(given[2]))
    position = position_of(data)
    distances = _distances(run, position) if position else {}
    if name is None:
        words = _letters(f"{Path(data.source).name} {data.station} {data.attrs.get('station_name', '')}")
        near = [site for site in distances if distances[site] <= NEAR]
        named = sorted(
            (site for site in run.sites if _letters(site) and _letters(site) in words), key=len, reverse=True
        )
        only = list(run.sites) if len(run.sites) == 1 and (run.is_box or not distances) else []
        name = next(
            iter([site for site in named if site in near] + near + ([] if position else named) + only), None
        )
        if name and name != BOX:
            notes.remark(f"{data.source} is compared with the site {name}.")
    if name is None and position and run.has_fields:
        notes.remark(f"{data.source} is at none of the run's sites, so the fields' ground layer is used.")
        return data.station or Path(data.source).stem[:40], position
    if name is None:
        raise InputError(
            f"{data.source}: it is not clear where it was measured. Give it as SITE=FILE or LON,LAT=FILE. "
            f"The run's sites: {', '.join(run.sites) or 'none'}."
        )
    if (distance := distances.get(BOX if run.is_box else name, 0)) > NEAR:
        notes.warn(f"{data.source} was measured {distance:.0f} km from the site {name}.")
    return name, run.sites[BOX] if run.is_box else run.site(name)


def place_stations(
    run: RunPlaces, records: Sequence[Record], notes: Notes
) -> Iterator[tuple[Record, xr.Dataset | Position]]:
    """A network's station is the run's site that stands on it, or else its cell of the fields."""
    source, unplaced, far = records and records[0].path, set(), 0.0
    for record in records:
        position = (record.place["lon"], record.place["lat"]) if record.place else None
        site, distance = next(iter(_distances(run, position).items() if position else ()), (BOX, 0.0))
        if run.is_box:
            far = max(far, distance)
            yield record, run.sites[BOX]
        elif site in run.sites and distance <= (_SAME_PLACE if run.has_fields else NEAR):
            yield record, run.sites[site]
        elif position and run.has_fields:
            yield record, position
        else:
            unplaced.add(record.station)
    if far > NEAR:
        notes.warn(
            f"{source}: every station is compared with the one box, from which they lie up to {far:.0f} km."
        )
    if unplaced:
        lack = "have no position" if run.has_fields else "are at none of the run's sites"
        problem = f"{source}: {len(unplaced)} stations, such as {min(unplaced)}, {lack}"
        advice = "Give a table with the columns station, lon and lat as --stations."
        if len(unplaced) == len({record.station for record in records}):
            raise InputError(f"{problem}. {advice}")
        notes.warn(f"{problem}, and are not scored. {advice}")


def stations_at(run: RunPlaces, records: Sequence[Record], site: str) -> list[Record]:
    """The records of the station that `SITE=FILE` means: by its code or name, or else the nearest."""
    named = [r for r in records if station_key(site) in map(station_key, (r.station, r.station_name))]
    given = _POSITION.fullmatch(site)
    position = (float(given[1]), float(given[2])) if given else position_of(run.sites.get(site, xr.Dataset()))
    placed = [record for record in records if record.place]
    if not named and position and placed:
        distances = kilometres(*position, *np.array([[r.place["lon"], r.place["lat"]] for r in placed]).T)
        nearest = placed[distances.argmin()].station if distances.min() <= NEAR else None
        named = [record for record in placed if record.station == nearest]
    if not named:
        raise InputError(
            f"{records[0].path} holds many stations, and none is {site} or lies within {NEAR:g} km of it. "
            "Give the file alone to score them all."
        )
    return named


def _distances(run: RunPlaces, position: Position) -> dict[str, float]:
    """To each of the run's sites [km], the nearest first."""
    if not run.positions:
        return {}
    found = kilometres(*position, *np.array(list(run.positions.values())).T)
    return dict(sorted(zip(run.positions, found.tolist(), strict=True), key=lambda pair: pair[1]))


def find_track(run: RunPlaces, data: xr.Dataset, name: str | None) -> tuple[str, xr.Dataset]:
    """The track that was at the same places at the same times."""
    if name is not None and name not in run.tracks:
        raise InputError(f"{run.directory} has no track {name!r}. {suggestion(name, run.tracks)}")
    times, shared = seconds(data.time.values), {}
    for key in [name] if name else run.tracks:
        track = run.tracks[key]
        if track.sizes["time"]:
            at = seconds(track.time.values)
            during = (times >= at[0]) & (times <= at[-1])
            if "lon" in data.coords and data.lon.ndim:
                east = (np.interp(times, at, track.lon.values) - data.lon.values + 180) % 360 - 180
                during &= np.hypot(east, np.interp(times, at, track.lat.values) - data.lat.values) < 0.1
            shared[key] = int(during.sum())
    if not any(shared.values()):
        raise InputError(
            f"{data.source} is a track along which the run was not sampled. Check that it lies within the "
            "episode and the domain, list it under `output.tracks`, and run again."
        )
    best = max(shared, key=lambda key: shared[key])
    return best, run.tracks[best]


def _letters(text: str) -> str:
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKD", text)).casefold()
