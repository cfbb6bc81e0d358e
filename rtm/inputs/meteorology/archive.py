"""Which file holds which variable at which time, and reading them with their values checked."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from itertools import pairwise, product
from pathlib import Path
from statistics import median_low
from typing import Any, NamedTuple

import numpy as np

from rtm.compute.arrays import Array
from rtm.core.clock import iso
from rtm.core.constants import HOUR
from rtm.core.errors import InputError, Problems
from rtm.core.grid import Tile
from rtm.core.notes import Notes
from rtm.inputs.unchanged import CheckedFiles

LONGEST_INTERVAL = 6 * HOUR
_UNDEFINED = -1e19  # the marks lie below: -9e20 in MCIP 5, -1e36 in Noah-MP, -9.999e36 in IOAPI


class Variable(NamedTuple):
    """What a file's variable may hold."""

    unit: str
    low: float
    high: float
    slack: float = 0.0  # values this far outside are rounding, and move to the limit
    layered: bool = False
    static: bool = False
    may_be_undefined: bool = False  # a model's mark for "does not apply here" then counts as zero


class Place(NamedTuple):
    run: float  # when the simulation that wrote it began
    path: Path
    record: int
    name: str  # as the file spells it


# (variable, record, tile, layers) -> [y, x] or [y, x, z]
Cut = Callable[[Any, int, Tile, int], Array]


class Archive:
    def __init__(self, variables: Mapping[str, Variable], cut: Cut, notes: Notes) -> None:
        self.variables, self._cut, self._notes = variables, cut, notes
        self._places: dict[str, dict[float | None, list[Place]]] = defaultdict(lambda: defaultdict(list))
        self._open: dict[Path, Any] = {}
        self._nesting = 0
        self.checked = CheckedFiles()

    def add(self, name: str, times: Iterable[float | None], first: Place) -> None:
        for record, time in enumerate(times):
            self._places[name][time].append(first._replace(record=record))

    def has(self, *names: str) -> bool:
        return all(name in self._places for name in names)

    def places(self, name: str, time: float) -> list[Place]:
        """Oldest simulation first. A static variable comes from this time if it can, or else from any."""
        by_time = self._places[name]
        if self.variables[name].static and time not in by_time:
            return next(iter(by_time.values()))
        return sorted(by_time.get(time, ()))

    def _timed(self) -> list[str]:
        return [name for name in self._places if not self.variables[name].static]

    def times(self) -> list[float]:
        return sorted({time for name in self._timed() for time in self._places[name] if time is not None})

    def files(self, names: Iterable[str], times: list[float]) -> list[Path]:
        return sorted(
            {place.path for name in names for time in times for place in self.places(name, time)[:1]}
        )

    def files_at(self, time: float) -> str:
        """For messages."""
        paths = self.files(self._timed(), [time])
        return str(paths[0]) + (f" (and {len(paths) - 1} more)" if len(paths) > 1 else "")

    def covering(self, start: float, stop: float, longest: float | None, problems: Problems) -> list[float]:
        """The times of the records that an episode needs."""
        times = self.times()
        if times[0] > start or times[-1] < stop:
            problems.add(
                f"meteorology.files: the weather runs from {iso(times[0])} ({self.files_at(times[0])}) to "
                f"{iso(times[-1])} ({self.files_at(times[-1])}), but the case needs {iso(start)} to "
                f"{iso(stop)}. Add files, or change `start`, `end` or `duration`."
            )
        first = max((time for time in times if time <= start), default=times[0])
        last = min((time for time in times if time >= stop), default=times[-1])
        needed = [time for time in times if first <= time <= last]
        usual = median_low([later - earlier for earlier, later in pairwise(times)] or [HOUR])
        # Adaptive time steps make WRF write a little late, so the spacing need not be exact.
        allowed = 1.02 * longest if longest else min(1.4 * usual, 1.02 * LONGEST_INTERVAL)
        for earlier, later in [pair for pair in pairwise(needed) if pair[1] - pair[0] > allowed][:5]:
            missing = f" {iso(earlier + usual)} is missing." if later - earlier > 1.4 * usual else ""
            problems.add(
                f"meteorology.files: there is a gap between {iso(earlier)} ({self.files_at(earlier)}) and "
                f"{iso(later)} ({self.files_at(later)}).{missing} Add the records, or set "
                f"`meteorology.longest_interval: {(later - earlier) / HOUR:g} h` to interpolate across it."
            )
        return needed

    def check_complete(self, names: list[str], times: list[float], problems: Problems) -> None:
        """Every variable must be there at every time."""
        by_absence = defaultdict(list)
        for name in names:
            if absent := tuple(time for time in times if not self.places(name, time)):
                by_absence[absent].append(name)
        for absent, lacking in by_absence.items():
            more = f" and at {len(absent) - 1} later times" if len(absent) > 1 else ""
            problems.add(
                f"{self.files_at(absent[0])}: {', '.join(lacking)} missing at {iso(absent[0])}{more}, though "
                "present at others. Give every record the same variables."
            )

    def check_repeats(self, names: list[str], times: list[float], tile: Tile, layers: int) -> None:
        """A time may come twice if the values agree, or if a new simulation begins there."""
        conflicts: dict[tuple[Path, Path], str] = {}
        overlapping = False
        for time, name in product(times, [name for name in names if not self.variables[name].static]):
            for one, other in pairwise(self.places(name, time)):
                if (one.path, other.path) in conflicts or (one.run != other.run and overlapping):
                    continue
                pair = self._fetch({"one": one, "other": other}, tile, layers)
                if _agree(pair["one"], pair["other"], self.variables[name]):
                    continue
                if one.run != other.run:
                    overlapping = True
                    self._notes.warn(
                        f"{one.path} and {other.path} are different simulations that both hold {iso(time)}. "
                        "Wherever simulations overlap, the older one is used to its end."
                    )
                else:
                    conflicts[one.path, other.path] = (
                        f"{one.path} and {other.path} conflict: the time {iso(time)} comes twice, with "
                        f"different {name}. Remove one, or correct its time."
                    )
        if conflicts:
            raise InputError(*conflicts.values())

    @contextmanager
    def keeping_open(self) -> Iterator[None]:
        """Opening a file can cost more than reading it, so reads within this block share their files."""
        self._nesting += 1
        try:
            yield
        finally:
            self._nesting -= 1
            while self._open and not self._nesting:
                self._open.popitem()[1].close()

    def _fetch(self, places: Mapping[str, Place], tile: Tile, layers: int) -> dict[str, Array]:
        values = {}
        with self.keeping_open():
            for key, place in places.items():
                if place.path not in self._open:
                    self._open[place.path] = self.checked.open(place.path)
                values[key] = self._cut(self._open[place.path][place.name], place.record, tile, layers)
        return values

    def read(
        self,
        names: Iterable[str],
        time: float,
        tile: Tile,
        layers: int = 0,
        run: float | None = None,
        needed: Array | None = None,
    ) -> dict[str, Array]:
        """Checked values. `needed` marks the cells of layered variables that matter; others get a filler."""
        places = {name: min(self.places(name, time), key=lambda place: place.run != run) for name in names}
        values = self._fetch(places, tile, layers)
        problems = Problems()
        for name, field in values.items():
            with problems.collect():
                values[name] = self._checked(name, field, places[name], time, tile, needed)
        problems.raise_if_any()
        return values

    def _checked(
        self, name: str, field: Array, place: Place, time: float, tile: Tile, needed: Array | None
    ) -> Array:
        unit, low, high, slack, layered, static, may_be_undefined = self.variables[name]
        if field.ndim != 2 + layered:
            raise InputError(
                f"{place.path}: variable {place.name} should have {2 + layered} space dimensions."
            )
        if may_be_undefined:
            field = np.where(field < _UNDEFINED, 0.0, field)
        if layered and needed is not None:
            field = np.where(needed, field, max(low, 0))
        least, most = field.min(), field.max()
        if low <= least and most <= high:
            return field
        if low - slack <= least and most <= high + slack:
            self._notes.remark(
                f"Rounding puts some {name} just outside {low:g} to {high:g}; it is moved back."
            )
            return np.clip(field, low, high)
        y, x, *z = cell = np.argwhere(~((field >= low - slack) & (field <= high + slack)))[0]
        value = field[tuple(cell)]
        fault = "NaN or a missing value" if np.isnan(value) else f"the impossible value {value:.6g}"
        raise InputError(
            f"{place.path}: variable {place.name} holds {fault} at {'' if static else iso(time) + ', '}"
            f"y={y + tile.y0}, x={x + tile.x0}{f', level {z[0]}' if z else ''}. It should be between {low:g} "
            f"and {high:g}{'' if unit == '1' else ' ' + unit}. Replace or repair the file."
        )


def _agree(one: Array, other: Array, variable: Variable) -> bool:
    """To within the 16-bit packing of old ERA5 files, which differs from file to file."""
    tolerance = 4e-5 * np.abs(np.nan_to_num(one)).max() + variable.slack
    return one.shape == other.shape and np.allclose(one, other, rtol=0, atol=tolerance, equal_nan=True)
