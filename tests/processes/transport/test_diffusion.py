import numpy as np
import pytest

from rtm.core.tracers import NUMBER, SULFATE
from rtm.processes.surface_exchange import deposited
from rtm.processes.transport import Diffusion
from tests.processes.transport.flows import TWO_BINS, burdens, grid_of, random_particles, rough_step
from tests.support import make_setup, make_state, make_step, make_weather


def run(setup, state, weather, seconds, steps=1):
    diffusion = Diffusion(setup)
    for index in range(steps):
        diffusion(state, make_step(weather, seconds, index))


def test_a_cosine_decays_at_the_analytic_rate_on_stretched_layers():
    thickness = 10 * 1.05 ** np.arange(40)
    depth, heights = thickness.sum(), np.cumsum(thickness) - thickness / 2
    setup = make_setup(TWO_BINS, (1, 1, 40))
    weather = make_weather(setup, thickness=thickness, temperature=280.0, pressure=1e5, eddy_diffusivity=50)
    state = make_state(setup, weather)
    state.gas[..., 0] = 1 + np.cos(np.pi * heights / depth)
    run(setup, state, weather, 7.5, 400)
    exact = 1 + np.cos(np.pi * heights / depth) * np.exp(-50 * (np.pi / depth) ** 2 * 3000)
    np.testing.assert_allclose(state.gas[0, 0, :, 0], exact, atol=2e-3)


@pytest.mark.parametrize("diffusivity", [1e4, 6e4])  # the second needs sub-steps
def test_a_puffs_variance_grows_by_2kt(diffusivity):
    setup = make_setup({**TWO_BINS, "transport.horizontal_diffusivity": f"{diffusivity} m2 s-1"}, (21, 21, 1))
    weather = make_weather(setup)
    state = make_state(setup, weather)
    state.gas[10, 10, 0, 0] = 1
    run(setup, state, weather, 900.0, 3)
    for axis in (0, 1):
        variance = state.gas[..., 0, 0].sum(axis) @ (1e4 * (np.arange(21) - 10)) ** 2
        assert variance == pytest.approx(2 * diffusivity * 2700, rel=1e-12)


def test_smagorinsky_sees_shear_but_not_rotation():
    setup = make_setup(TWO_BINS, (5, 6, 1))
    y, x, _ = 1e4 * np.indices(setup.shape)
    diffusivity = Diffusion(setup).horizontal_diffusivity
    np.testing.assert_allclose(diffusivity(make_weather(setup, wind_x=2e-4 * y)), 0.25**2 * 1e8 * 2e-4)
    assert diffusivity(make_weather(setup, wind_x=-2e-4 * y, wind_y=2e-4 * x)).max() < 1e-9


def test_deposition_from_a_thin_layer_follows_the_mixed_layers_lifetime():
    """Split from the mixing, this 20 m layer would lose 59 % a step, and the column a third too little."""
    setup = make_setup(TWO_BINS, (1, 1, 10), grid=grid_of(1, 1))
    thickness = [20.0] + [120.0] * 9
    weather = make_weather(setup, thickness=thickness, temperature=280.0, pressure=1e5, eddy_diffusivity=1e4)
    state = make_state(setup, weather)
    state.gas[..., :2], setup.exchange.gas[..., 0] = 1, 0.02
    run(setup, state, weather, 900.0, 24)
    np.testing.assert_allclose(state.gas[..., 0], np.exp(-0.02 * 24 * 900 / 1100), rtol=5e-3)
    np.testing.assert_allclose(state.gas[..., 1], 1, rtol=1e-13)


@pytest.mark.parametrize("whole", [(5, 6, 7), (1, 4, 1), (3, 1, 2)])
@pytest.mark.parametrize("deposits", [True, False])
def test_only_deposition_changes_the_burden(whole, deposits):
    rng = np.random.default_rng(1)
    settings = {"tags": "source", "processes.dry_deposition": deposits}
    setup = make_setup(settings, whole, grid=grid_of(*whole[:2]))
    step, count, first_tag = rough_step(setup, whole, 0), setup.bins.count, setup.tracers.first_tag
    state = make_state(setup, step.end)
    state.gas[..., :4], state.aerosol[:] = rng.random((*whole, 4)) > 0.5, random_particles(setup, rng, whole)
    for velocity in (setup.exchange.gas, setup.exchange.particle):
        velocity[:] = 10 ** rng.uniform(-4, -1, velocity.shape)
    before = burdens(state)
    Diffusion(setup)(state, step)

    lost = [start - end for start, end in zip(before, burdens(state), strict=True)]
    entry, maps = setup.ledger.entry("dry_deposition"), deposited(state, "dry").sum(axis=(0, 1))
    for loss, start, booked in zip(lost, before, (entry.gas, entry.aerosol), strict=True):
        assert np.all(abs(loss + booked.sum(axis=0)) <= 1e-13 * start)
    np.testing.assert_allclose(
        maps, -np.concatenate([entry.gas.sum(0), entry.aerosol.sum((0, 2))]), rtol=1e-12
    )
    assert (maps[8 + SULFATE] > 0) == deposits

    assert state.gas.min() >= 0 and state.gas.max() <= 1 + 1e-14 and state.aerosol.min() >= 0
    number, mass = state.aerosol[..., NUMBER, :count], state.aerosol[..., 1:first_tag, :count].sum(axis=-2)
    assert np.all(
        abs(mass - 1.5 * number * setup.bins.edges[:-1]) <= (0.5 + 1e-13) * number * setup.bins.edges[:-1]
    )
    np.testing.assert_allclose(state.aerosol[..., first_tag:, :count].sum(axis=-2), number, rtol=1e-13)
