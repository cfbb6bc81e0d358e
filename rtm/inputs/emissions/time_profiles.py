"""Monthly, weekday and hourly factors in local time, scaled so that they keep an inventory's totals."""

import calendar
from datetime import UTC, datetime

import numpy as np

from rtm.compute.arrays import Array
from rtm.config.emission_tables import Profile
from rtm.core.clock import month_bounds
from rtm.core.constants import DAY, HOUR
from rtm.core.errors import InputError
from rtm.inputs.emissions.timeline import Resolution
from rtm.inputs.tables.zones import parse_zone
from rtm.processes.surface.emissions_streams import Sites

SLOT = 900.0  # s; every time zone changes its hour on a quarter hour of UTC
_THURSDAY = 3  # 1 January 1970


def check_zone(zone: str | None, key: str) -> None:
    if zone not in (None, "civil", "longitude"):
        try:
            parse_zone(str(zone))
        except InputError as error:
            raise InputError(f"{key}: {error} `civil` and `longitude` give each place its own.") from None


def _zones(zone: str, lon: Array, lat: Array) -> list[str]:
    lon = (lon + 180) % 360 - 180
    if zone not in ("civil", "longitude"):
        return [zone] * len(lon)
    nautical = [f"UTC{hours:+.0f}" for hours in np.floor(lon / 15 + 0.5)]
    if zone == "longitude":
        return nautical
    from tzfpy import get_tz

    return [get_tz(x, y) or other for x, y, other in zip(lon.tolist(), lat.tolist(), nautical, strict=True)]


def _clock(zone: str, times: Array) -> Array:
    """What the zone's clocks show at POSIX times, in seconds since they showed 1970."""
    rule = parse_zone(zone)
    if isinstance(rule, int | float):
        return times + rule * HOUR
    return np.array([datetime.fromtimestamp(time, rule).replace(tzinfo=UTC).timestamp() for time in times])


class TimeFactors:
    """Factors for each row and site. A row takes only those that are finer than its own records."""

    def __init__(
        self,
        rows: list[dict[int, tuple[Profile, Resolution]]],
        zone: str,
        hemisphere: str | None,
        sites: Sites,
    ) -> None:
        """Each row has a profile for every group of sites at which it emits."""
        self._kinds = list(dict.fromkeys(kind for row in rows for kind in row.values()))
        self._group_of_site, lon, lat = sites.group, sites.lon, sites.lat
        groups = 1 if sites.group is None else sites.group.max(initial=0) + 1
        self._kind_of = np.zeros((len(rows), groups), np.int64)
        for kind_of, row in zip(self._kind_of, rows, strict=True):
            kind_of[list(row)] = [self._kinds.index(kind) for kind in row.values()]
        opposite = {"north": lat < 0, "south": lat > 0}.get(hemisphere or "", np.zeros(lat.shape, bool))
        places: dict[tuple[str, bool], int] = {}
        clocks = zip(_zones(zone, lon, lat), opposite.tolist(), strict=True)
        self._place_of_site = np.array([places.setdefault(site, len(places)) for site in clocks], np.int64)
        self._places = list(places)
        self._month = 0.0, 0.0
        self._table = np.zeros(0)

    def apply(self, rates: Array, time: float, seconds: float) -> Array:
        """Amounts over an interval that lies within one slot."""
        if not self._month[0] <= time < self._month[1]:
            self._month = month_bounds(time)
            self._table = self._tabulate(*self._month)
        factors = seconds * self._table[..., int((time - self._month[0]) // SLOT)]
        if self._group_of_site is not None:
            return rates * factors[self._kind_of[:, self._group_of_site], self._place_of_site]
        amounts, factors = np.empty_like(rates), factors[:, self._place_of_site]
        for row, (kind,) in enumerate(self._kind_of):
            np.multiply(rates[row], factors[kind], out=amounts[row])
        return amounts

    def _tabulate(self, start: float, end: float) -> Array:
        """[kind, place, slot] for a UTC month."""
        slots = np.arange(start, end, SLOT)
        date = datetime.fromtimestamp(start, UTC)
        days = np.array([calendar.monthrange(date.year, month)[1] for month in range(1, 13)])
        table = np.ones((len(self._kinds), len(self._places), len(slots)))
        for place, (zone, opposite) in enumerate(self._places):
            clock = _clock(zone, slots)
            hour, weekday = (clock // HOUR % 24).astype(int), ((clock // DAY + _THURSDAY) % 7).astype(int)
            for factors, (profile, resolution) in zip(table[:, place], self._kinds, strict=True):
                if resolution == "hour":
                    continue
                factors *= np.array(profile.hour)[hour]
                if resolution == "day":
                    by_day = factors.reshape(-1, round(DAY / SLOT))
                    by_day /= np.maximum(by_day.mean(axis=1, keepdims=True), 1e-300)
                    continue
                factors *= np.array(profile.weekday)[weekday]
                factors /= factors.mean()
                if resolution != "month":
                    months = np.roll(profile.month, 6 * int(opposite))
                    factors *= months[date.month - 1] / np.average(months, weights=days)
        return table
