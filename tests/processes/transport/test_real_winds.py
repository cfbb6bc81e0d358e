import numpy as np

from rtm.config.loading import load_case
from rtm.core.notes import Notes
from rtm.core.tracers import NUMBER, SULFATE
from rtm.core.weather import Step
from rtm.inputs.meteorology import open_meteorology
from rtm.processes.transport import Advection, Diffusion
from tests.processes.transport.flows import TWO_BINS, SameEverywhere, burdens
from tests.support import make_setup, make_state


def test_a_day_of_wrf_winds_keeps_uniform_air_uniform_and_rough_air_within_bounds(shared):
    case = load_case(shared / "cases/queensland.yaml")
    meteorology = open_meteorology(case, Notes())
    grid, rng = meteorology.grid, np.random.default_rng(0)
    series = meteorology.on(grid.whole)
    setup = make_setup(TWO_BINS, (grid.ny, grid.nx, meteorology.layers), grid=grid)
    weather = series.at(case.start)
    state = make_state(setup, weather)
    state.gas[..., 0], state.gas[..., 1] = 1, 1 + (rng.random(setup.shape) > 0.5)
    state.aerosol[..., [NUMBER, SULFATE], 0] = 1e9, 1.5e-9
    state.aerosol[..., [NUMBER, SULFATE], 1] = state.gas[..., 1, None] * [1e9, 3e-9]
    advection = Advection(setup, SameEverywhere(setup, state.gas[0, 0, 0], state.aerosol[0, 0, 0]))
    diffusion, before = Diffusion(setup), burdens(state)
    for _ in range(96):
        step = Step(weather, series.at(weather.time + 450), weather := series.at(weather.time + 900))
        advection(state, step)
        diffusion(state, step)
        assert abs(state.gas[..., 1] - 1.5).max() <= 0.5 + 1e-12
    assert abs(state.gas[..., 0] - 1).max() < 1e-12
    assert abs(state.aerosol[..., [NUMBER, SULFATE], 0] / [1e9, 1.5e-9] - 1).max() < 1e-12
    np.testing.assert_allclose(
        state.aerosol[..., SULFATE, 1], 3e-18 * state.aerosol[..., NUMBER, 1], rtol=1e-12
    )
    entry = setup.ledger.entry("advection")
    for start, end, booked in zip(before, burdens(state), (entry.gas, entry.aerosol), strict=True):
        assert np.all(abs(end - start - booked.sum(axis=0)) <= 1e-11 * start)
