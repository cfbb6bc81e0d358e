"""The tables of an evaluation."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from rtm.analysis.evaluation.pairing import Comparison, Pairs
from rtm.analysis.evaluation.sampling import averaged
from rtm.analysis.evaluation.scores import outcome, scores
from rtm.analysis.events import DayResult, event_table
from rtm.analysis.events.daily import EVENT, TOO_LITTLE_DATA
from rtm.compute.arrays import Array
from rtm.core.constants import DAY, HOUR

OVERALL = "overall"
_OUTCOMES = {
    "hit": "hits",
    "miss": "misses",
    "false alarm": "false_alarms",
    "correct negative": "correct_negatives",
}
_EVENT_FIGURES = ("class", "strength", "start", "end", "peak_number", "formation_rate", "growth_rate",
                  "condensation_sink", "survival_50", "survival_100", "J3", "J50", "J100")  # fmt: skip


@dataclass
class EventDays:
    """The same days at one site, as measured and as modelled."""

    comparison: Comparison
    observed: list[DayResult]
    modelled: list[DayResult]


def score_table(comparisons: Sequence[Comparison], located: bool = False) -> pd.DataFrame:
    """A row per site and quantity, then rows for all sites together, and for all tracks. `located` adds positions."""
    rows = []
    pooled: dict[tuple[bool, str, str], list[Pairs]] = defaultdict(list)
    for comparison in comparisons:
        for pairs in comparison.pairs:
            about = {
                "size_range": pairs.sizes,
                "conditions": pairs.conditions,
                "source": comparison.source,
            }
            rows.append(
                {"site": comparison.site, "quantity": pairs.quantity, "unit": pairs.unit}
                | scores(pairs.observed, pairs.modelled)
                | about
                | (comparison.about if located else {})
            )
            pooled[comparison.is_track, pairs.quantity, pairs.unit].append(pairs)
    both = len({comparison.is_track for comparison in comparisons}) > 1
    for (is_track, quantity, unit), group in pooled.items():
        observed, modelled = np.concatenate([[pairs.observed, pairs.modelled] for pairs in group], axis=1)
        site = f"{OVERALL} (tracks)" if is_track and both else OVERALL
        rows.append({"site": site, "quantity": quantity, "unit": unit} | scores(observed, modelled))
    return pd.DataFrame(rows)


def pair_table(comparisons: Sequence[Comparison]) -> pd.DataFrame:
    """Every pair of values that was scored."""
    frames = [
        pd.DataFrame(
            {
                "site": comparison.site,
                "quantity": pairs.quantity,
                "unit": pairs.unit,
                "time": np.datetime_as_string(np.round(pairs.times).astype("datetime64[s]"), timezone="UTC"),
                "observed": pairs.observed,
                "modelled": pairs.modelled,
            }
        )
        for comparison in comparisons
        for pairs in comparison.pairs
    ]
    return pd.concat(frames, ignore_index=True)


def biases(comparisons: Sequence[Comparison]) -> dict[str, Array]:
    """For each quantity, [site, (lon, lat, NMB)]. Daily means repeat the bias of the hours, and are left out."""
    found = defaultdict(list)
    for item in comparisons:
        for pairs in item.pairs if item.about else ():
            if not pairs.quantity.endswith("_daily"):
                bias = scores(pairs.observed, pairs.modelled)["NMB"]
                found[pairs.quantity].append((item.about["lon"], item.about["lat"], bias))
    return {quantity: np.array(rows) for quantity, rows in found.items()}


def network_mean(comparisons: Sequence[Comparison]) -> Comparison:
    """The mean over the sites that have a pair in each hour, or on each day."""
    offset = float(np.median([item.utc_offset for item in comparisons]))
    mean = Comparison("Mean of the sites", "", False, round(offset))
    pooled: dict[tuple[str, str], list[Pairs]] = defaultdict(list)
    for pairs in (pairs for item in comparisons for pairs in item.pairs):
        pooled[pairs.quantity, pairs.unit].append(pairs)
    for group in pooled.values():
        times, observed, modelled = np.concatenate([[x.times, x.observed, x.modelled] for x in group], axis=1)
        times, observed, modelled = averaged(
            times + offset * HOUR, observed, modelled, DAY if group[0].is_daily else HOUR
        )
        mean.pairs.append(
            replace(group[0], times=times - offset * HOUR, observed=observed, modelled=modelled)
        )
    return mean


def day_table(sites: Sequence[EventDays]) -> pd.DataFrame:
    """Each day's class and figures, side by side. An undefined day counts as one with no event."""
    frames = []
    for site in sites:
        tables = {"observed": event_table(site.observed), "modelled": event_table(site.modelled)}
        outcomes = [
            ""
            if TOO_LITTLE_DATA in (seen.kind, made.kind)
            else outcome(seen.kind == EVENT, made.kind == EVENT)
            for seen, made in zip(site.observed, site.modelled, strict=True)
        ]
        columns = {f"{name}_{side}": table[name] for name in _EVENT_FIGURES for side, table in tables.items()}
        frames.append(
            pd.DataFrame(
                {"site": site.comparison.site, "date": tables["observed"].date, "outcome": outcomes} | columns
            )
        )
    return pd.concat(frames, ignore_index=True)


def contingency_table(days: pd.DataFrame) -> pd.DataFrame:
    """Hits and misses of event days, per site and overall."""
    rows = []
    for site, group in [*days.groupby("site", sort=False), (OVERALL, days)]:
        counts = Counter(group.outcome)
        total = sum(counts[key] for key in _OUTCOMES)
        correct = 100 * (counts["hit"] + counts["correct negative"]) / total if total else np.nan
        rows.append(
            {
                "site": site,
                "days": total,
                **{name: counts[key] for key, name in _OUTCOMES.items()},
                "percent_correct": correct,
            }
        )
    return pd.DataFrame(rows)
