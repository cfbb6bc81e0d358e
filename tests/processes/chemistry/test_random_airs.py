"""The default tolerances in any air: cold and hot, clean and polluted, through dusk and dawn."""

import numpy as np
import pytest

from rtm.processes.chemistry.blocks import TO_PPB
from tests.processes.chemistry.boxes import REFERENCE_CASES, Box, sine_light

CONVERGED = {"relative_tolerance": 3e-4, "absolute_tolerance": "1e-10 ppb"}  # as test_references shows


def day(seed, light, chemistry, steps_between):
    """[record, air, gas] in ppb, every 15 minutes. Each air is a reference mixture, rescaled gas by gas."""
    random, shape = np.random.default_rng(seed), (96, 1, 1)
    box = Box(
        chemistry,
        light=light,
        shape=shape,
        lon=random.uniform(-180, 180, shape[:2]),
        lat=random.uniform(-65, 70, shape[:2]),
        temperature=random.uniform(240, 312, shape),
        pressure=random.uniform(5e4, 1.03e5, shape),
        relative_humidity=random.uniform(0.1, 0.95, shape),
    )
    for gas in box.state.gas[:, 0, 0]:
        nitrogen, others = 10 ** random.uniform(-0.7, 0.7, 2)
        for name, ppb in REFERENCE_CASES[random.choice(list(REFERENCE_CASES))]["initial_ppb"].items():
            level = {"O3": 0.7} | dict.fromkeys(("NO", "NO2", "HONO"), nitrogen)
            factor = level.get(name, others) * 10 ** random.uniform(-0.4, 0.4)
            gas[box.setup.tracers.gas(name)] = ppb * factor / TO_PPB
    box.state.field("n2o5_uptake")[:] = 10 ** random.uniform(-5, -2.5, shape)
    history = box.history(box.mechanism.gas_names, 97, steps_between, 900 / steps_between)
    return np.stack(list(history.values()), axis=-1)


@pytest.mark.parametrize(("seed", "light"), [(1, None), (2, sine_light(REFERENCE_CASES["urban"], 0.3))])
def test_every_gas_is_within_two_percent_of_its_peak(seed, light):
    ours, converged = day(seed, light, {}, 1), day(seed, light, CONVERGED, 3)
    peak = converged.max(axis=0)
    present = peak > 1e-6  # ppb, or 25,000 molecules per cm3
    assert present.mean() > 0.6
    assert (np.abs(ours - converged).max(axis=0)[present] / peak[present]).max() < 0.02
