"""Rain rates from WRF's totals, which run from the simulation's start, tip into buckets and restart."""

from functools import lru_cache
from itertools import product

import numpy as np

from rtm.compute.arrays import Array
from rtm.core.clock import iso
from rtm.core.errors import InputError, Problems
from rtm.core.grid import Tile
from rtm.core.notes import Notes
from rtm.inputs.meteorology.archive import Archive, Variable
from rtm.inputs.meteorology.source import Record

RAIN_VARIABLES = {
    **dict.fromkeys(("RAINNC", "RAINC", "RAINSH"), Variable("mm", 0, 1e6, 0.01)),
    **dict.fromkeys(("I_RAINNC", "I_RAINC"), Variable("1", 0, 1e7)),
}
_PARTS = {"rain": ("RAINNC",), "convective_rain": ("RAINC", "RAINSH")}
_ROUNDING = 0.01  # mm
_RESTART = 0.1  # the share of all rain so far whose loss means that the totals began again
_HEAVIEST = 1000 / 3600  # mm s-1, above the world record for a quarter of an hour or longer


class AccumulatedRain:
    """Works on the whole grid, since a total that restarts shows only where it had rained."""

    def __init__(
        self, archive: Archive, times: list[float], whole: Tile, bucket: float, notes: Notes
    ) -> None:
        self._archive, self._times, self._whole, self._notes = archive, times, whole, notes
        self._bucket = bucket  # mm; not above zero if there is none, and NaN if the files do not say
        self._totals = [name for parts in _PARTS.values() for name in parts if archive.has(name)]
        self._counters = [f"I_{name}" for name in self._totals if bucket > 0 and name != "RAINSH"]
        self._read = lru_cache(maxsize=1)(
            self._read_totals
        )  # each record ends one interval and starts the next

    def check(self, problems: Problems) -> None:
        if np.isnan(self._bucket):
            with problems.collect():
                self._refuse_tipped_buckets()
        if missing := [name for name in self._counters if not self._archive.has(name)]:
            problems.add(
                f"{self._archive.files_at(self._times[0])}: BUCKET_MM is {self._bucket:g}, so the rain needs "
                f"the counters {' and '.join(missing)}. Keep them when trimming."
            )
        else:
            shallow = [name for name in self._totals if name == "RAINSH"]
            self._archive.check_complete(self._counters + shallow, self._times, problems)

    def _refuse_tipped_buckets(self) -> None:
        for time, name in product(self._times, ("I_RAINNC", "I_RAINC")):
            places = self._archive.places(name, time) if self._archive.has(name) else []
            if places and self._archive.read([name], time, self._whole)[name].any():
                raise InputError(
                    f"{places[0].path}: {name} counts buckets of rain, but the attribute BUCKET_MM, their size, "
                    "is missing. Restore the namelist's value, as with `ncatted -a BUCKET_MM,global,c,f,SIZE`."
                )

    def starts_cold(self) -> bool:
        return self._runs(self._times[0])[:1] == self._times[:1]

    def _runs(self, time: float) -> list[float]:
        return [place.run for name in self._totals[:1] for place in self._archive.places(name, time)]

    def _span(self, index: int) -> tuple[float, float | None, float] | None:
        """A simulation that covers an interval, and the times to subtract; None stands for its own start."""
        earlier, later = self._times[index - 1 : index + 1]
        for run in self._runs(later):
            if run in self._runs(earlier):
                return run, earlier, later
            if earlier <= run < later:
                return run, None, later
        return None

    def rates(self, index: int, tile: Tile) -> Record:
        """Means [kg m-2 s-1] over the interval that ends at a record."""
        if index == 0 or not self._totals:
            return {}
        span = self._span(index)
        if span is None:
            self._notes.warn(
                f"A new WRF simulation takes over at {iso(self._times[index])} with no overlap, so the rain of "
                "the interval before is unknown. That of the nearest earlier interval, if any, stands in."
            )
            span = next(filter(None, map(self._span, range(index - 1, 0, -1))), None)
            if span is None:
                return {}
        run, earlier, later = span
        before = dict.fromkeys(self._totals, np.zeros(1)) if earlier is None else self._read(earlier, run)
        after = self._read(later, run)
        seconds = later - (run if earlier is None else earlier)
        fallen = {name: after[name] - before[name] for name in after}
        where = self._archive.files_at(later)
        lost = -sum(
            amount[amount < -_ROUNDING - 1e-6 * before[name]].sum() for name, amount in fallen.items()
        )
        if lost > _RESTART * sum(total.sum() for total in before.values()):
            self._notes.warn(
                f"The rain totals fall at {iso(later)} ({where}). They are taken to have restarted from zero "
                "at the record before."
            )
            fallen = after
        elif lost > 0:
            self._notes.warn(
                "The rain totals fall a little in some cells, as they do under a two-way nest. "
                "Those cells get no rain in that interval."
            )
        for name, amount in fallen.items():
            if amount.max() > _HEAVIEST * max(seconds, 900):
                raise InputError(
                    f"{where}: {name} rises by an impossible {amount.max():.0f} mm up to {iso(later)}. "
                    "Replace or repair the file."
                )
        rates = {name: np.maximum(amount[tile.window], 0) / seconds for name, amount in fallen.items()}
        none = np.zeros(tile.shape)
        return {
            field: sum((rates.get(name, none) for name in parts), none) for field, parts in _PARTS.items()
        }

    def _read_totals(self, time: float, run: float) -> dict[str, Array]:
        values = self._archive.read(self._totals + self._counters, time, self._whole, run=run)
        return {
            name: values[name] + (self._bucket * values[f"I_{name}"] if f"I_{name}" in values else 0)
            for name in self._totals
        }
