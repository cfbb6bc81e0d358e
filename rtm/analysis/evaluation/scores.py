"""Measures of agreement (Fountoukis et al. 2012, table 2; Westervelt et al. 2013)."""

import numpy as np

from rtm.compute.arrays import Array


def scores(observed: Array, modelled: Array) -> dict[str, float]:
    """NMB, NME and FAC2 are in percent. FAC2 and the log-mean bias need positive measurements."""
    total, error = observed.sum(), modelled - observed
    ratio = modelled[observed > 0] / observed[observed > 0]
    varies = len(observed) > 2 and np.ptp(observed) > 0 and np.ptp(modelled) > 1e-9 * np.abs(modelled).max()
    return {
        "n": len(observed),
        "mean_observed": observed.mean(),
        "mean_modelled": modelled.mean(),
        "NMB": 100 * error.sum() / total if total > 0 else np.nan,
        "NME": 100 * np.abs(error).sum() / total if total > 0 else np.nan,
        "FAC2": 100 * ((ratio >= 0.5) & (ratio <= 2)).mean() if ratio.size else np.nan,
        "log_mean_bias": np.log10(ratio[ratio > 0]).mean() if (ratio > 0).any() else np.nan,
        "correlation": np.corrcoef(observed, modelled)[0, 1] if varies else np.nan,
    }


def error_factor(observed: Array, modelled: Array) -> float:
    """The typical factor between the two, which counts too many and too few alike: 10 ** mean |log10(M / O)|.

    It needs positive measurements. A miss counts as a factor of a million at most, so that a zero can be ranked.
    """
    ratio = np.clip(modelled[observed > 0] / observed[observed > 0], 1e-6, 1e6)
    return 10 ** np.abs(np.log10(ratio)).mean() if ratio.size else np.nan


def outcome(observed_event: bool, modelled_event: bool) -> str:
    """The cell of the contingency table for one day."""
    if observed_event:
        return "hit" if modelled_event else "miss"
    return "false alarm" if modelled_event else "correct negative"
