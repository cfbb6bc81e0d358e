"""Draws docs/figures/events.png, and measures how well the rates of synthetic events are recovered."""

import sys
from pathlib import Path

import numpy as np

ROOT = Path(__file__).parents[2]
sys.path.insert(0, str(ROOT))

from rtm.analysis.events import analyse_days, event_table  # noqa: E402
from rtm.analysis.figures.banana import event_figure  # noqa: E402
from tests.analysis.synthetic_days import random_day, synthetic_day  # noqa: E402

data, _ = synthetic_day(rate=1, growth=3, noise=0.2)
figure = event_figure({"Synthetic (J = 1 cm-3 s-1, GR = 3 nm h-1)": (data, analyse_days(data)[0])})
figure.savefig(ROOT / "docs/figures/events.png", dpi=90)

errors = []
for seed in range(1000, 1200):
    data, (rate, growth, _, _) = random_day(seed)
    day = event_table(analyse_days(data)).iloc[0]
    found = day.formation_rate, day.growth_rate_max_concentration, day.growth_rate_mode_fit
    errors.append(np.array(found) / (rate, growth, growth) - 1)
for name, error in zip(("formation", "maximum concentration", "mode fit"), np.transpose(errors), strict=True):
    print(f"{name}: median {np.nanmedian(error):+.0%}, {np.sum(np.abs(error) < 0.15)} of 200 within 15 %")
