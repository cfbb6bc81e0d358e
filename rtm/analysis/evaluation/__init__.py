"""Scores a run against measurements."""

from rtm.analysis.evaluation.evaluate import Evaluation, evaluate, write_evaluation
from rtm.analysis.evaluation.options import EvaluationOptions, Observed
from rtm.analysis.evaluation.ranking import Ranking, rank_cases
from rtm.analysis.run_places import is_experiment

__all__ = [
    "Evaluation",
    "EvaluationOptions",
    "Observed",
    "Ranking",
    "evaluate",
    "is_experiment",
    "rank_cases",
    "write_evaluation",
]
