"""Model time is POSIX seconds, UTC."""

from datetime import UTC, datetime, timedelta

_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)


def to_datetime(seconds: float) -> datetime:
    return _EPOCH + timedelta(seconds=float(seconds))


def to_seconds(moment: datetime) -> float:
    """A time without a zone is UTC."""
    return ((moment if moment.tzinfo else moment.replace(tzinfo=UTC)) - _EPOCH).total_seconds()


def month_bounds(seconds: float) -> tuple[float, float]:
    """The start and end of the month that holds a time."""
    start = to_datetime(seconds).replace(day=1, hour=0, minute=0, second=0, microsecond=0)
    return to_seconds(start), to_seconds((start + timedelta(days=31)).replace(day=1))


def iso(seconds: float) -> str:
    """As in case files and messages: 2008-05-01T06:00Z, with seconds only where they are not zero."""
    moment = to_datetime(seconds).replace(tzinfo=None)
    return moment.isoformat(timespec="auto" if moment.second or moment.microsecond else "minutes") + "Z"
