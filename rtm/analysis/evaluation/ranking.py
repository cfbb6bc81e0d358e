"""Scores every case of an experiment against the same measurements, and ranks them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from rtm.analysis.evaluation.evaluate import Evaluation, evaluate
from rtm.analysis.evaluation.options import EvaluationOptions, Observed
from rtm.analysis.evaluation.scores import error_factor, scores
from rtm.analysis.evaluation.tables import contingency_table, day_table
from rtm.analysis.figures.ranking import ranking_figure
from rtm.analysis.result_files import file_names
from rtm.analysis.run_places import complete_cases
from rtm.core.errors import InputError, suggestion
from rtm.core.notes import Notes, python_warnings

_RATIOS = ("peak_number", "formation_rate", "growth_rate")


@dataclass
class Ranking:
    quantity: str
    cases: dict[str, Evaluation]  # the best first

    def tables(self) -> dict[str, pd.DataFrame]:
        """The ranking, and each table of an evaluation with a column for the case."""
        rows = [
            {"case": name, "quantity": self.quantity} | _scores(case, self.quantity) | _event_errors(case)
            for name, case in self.cases.items()
        ]
        ranking = pd.DataFrame(rows)
        # Cases that differ by less than the table shows share a rank.
        ranking.insert(0, "rank", ranking.error_factor.round(2).rank(method="min").astype(int))
        parts: dict[str, dict[str, pd.DataFrame]] = {}
        for name, case in self.cases.items():
            for key, table in case.tables().items():
                parts.setdefault(key, {})[name] = table
        return {"ranking": ranking} | {
            key: pd.concat(tables, names=["case"]).reset_index("case") for key, tables in parts.items()
        }

    def figures(self) -> Iterator[tuple[str, Figure]]:
        """One for each site or track that has the quantity."""
        sites: dict[tuple[str, str], dict] = {}
        for name, case in self.cases.items():
            for item in case.drawn():
                for pairs in item.pairs:
                    if pairs.quantity == self.quantity:
                        sites.setdefault((item.site, item.source), {})[name] = item, pairs
        for part, cases in zip(file_names(site for site, _ in sites), sites.values(), strict=True):
            yield f"ranking_{part}", ranking_figure(cases)


def rank_cases(
    directory: Path,
    observed: Sequence[Observed],
    options: EvaluationOptions | None = None,
    notes: Notes | None = None,
    quantity: str | None = None,
) -> Ranking:
    """Order an experiment's complete cases by the error factor of `quantity`, or of the first one scored."""
    notes = notes or python_warnings()
    cases = {
        name: evaluate(folder, observed, options, notes)
        for name, folder in complete_cases(directory, notes).items()
    }
    scored = [
        [pairs.quantity for item in case.comparisons for pairs in item.pairs] for case in cases.values()
    ]
    common = [name for name in dict.fromkeys(scored[0]) if all(name in names for names in scored)]
    if not common:
        raise InputError(f"{directory}: its cases have no scored quantity in common, so cannot be ranked.")
    quantity = quantity or common[0]
    if quantity not in common:
        raise InputError(
            f"--rank-by: '{quantity}' is not scored in every case. {suggestion(quantity, common)}"
        )
    results = {name: _scores(case, quantity) for name, case in cases.items()}
    if np.isnan([result["error_factor"] for result in results.values()]).any():
        raise InputError(f"{quantity} is never measured above zero. Choose another with --rank-by.")
    if len({result["n"] for result in results.values()}) > 1:
        notes.warn(f"{directory}: the cases are ranked on different numbers of measurements; see `n`.")
    order = sorted(cases, key=lambda name: results[name]["error_factor"])
    return Ranking(quantity, {name: cases[name] for name in order})


def _scores(case: Evaluation, quantity: str) -> dict[str, float]:
    """Over all sites and tracks."""
    group = [pairs for item in case.comparisons for pairs in item.pairs if pairs.quantity == quantity]
    if len({pairs.unit for pairs in group}) > 1:
        raise InputError(f"{quantity} is measured in several units; rank on the files of one at a time.")
    observed, modelled = np.concatenate([[pairs.observed, pairs.modelled] for pairs in group], axis=1)
    usual = scores(observed, modelled)
    return {"n": usual["n"], "error_factor": error_factor(observed, modelled)} | {
        name: usual[name] for name in ("NMB", "NME", "FAC2", "correlation")
    }


def _event_errors(case: Evaluation) -> dict[str, float]:
    """Counts of days, and how the events that both have differ on average."""
    if not case.event_days:
        return {}
    days = day_table(case.event_days)
    counts, hits = contingency_table(days).iloc[-1], days[days.outcome == "hit"]
    late = pd.to_datetime(hits.start_modelled, utc=True) - pd.to_datetime(hits.start_observed, utc=True)
    errors: dict[str, float] = {name: int(counts[name]) for name in ("hits", "misses", "false_alarms")}
    errors["start_late_h"] = (late.dt.total_seconds() / 3600).mean()
    for name in _RATIOS:
        ratios = (hits[f"{name}_modelled"] / hits[f"{name}_observed"]).astype(float)
        errors[f"{name}_ratio"] = np.exp(np.log(ratios[ratios > 0]).mean())
    return errors
