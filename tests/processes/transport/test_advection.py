import dataclasses

import numpy as np
import pytest

from rtm.core.errors import CellError
from rtm.core.tracers import EC, NUMBER, SULFATE
from rtm.processes.transport import Advection
from rtm.processes.transport.leonard_1991 import face_weights, slope_weights
from tests.processes.transport.flows import (
    TWO_BINS,
    SameEverywhere,
    burdens,
    carry,
    errors,
    random_particles,
    rotation,
    rough_step,
    swirl,
)
from tests.support import make_setup, make_state, make_step, make_weather

WHOLE = (7, 9, 6)


def rough_run(seed, settings=None, whole=WHOLE, steps=2, courant=2.0):
    rng = np.random.default_rng(seed)
    setup = make_setup(settings, whole)
    state = make_state(setup, rough_step(setup, whole, seed).start)
    state.gas[..., 0], state.gas[..., 1] = 3e-6, rng.random(whole) > 0.5
    state.gas[..., 2] = 10 ** rng.uniform(-20, 0, whole)
    state.aerosol[:] = random_particles(setup, rng, whole)
    before = burdens(state)
    advection = Advection(setup, SameEverywhere(setup, [3e-6, 1, *[0] * 6], random_particles(setup, rng, ())))
    for index in range(seed, seed + steps):
        advection(state, rough_step(setup, whole, index, courant))
    return setup, state, before


@pytest.mark.parametrize(
    "seed, bins, whole, courant",
    [
        (0, "tomas-41", WHOLE, 0.5),
        (1, "tomas-41", WHOLE, 4),
        (2, "tomas-40", (1, 9, 3), 2),
        (3, "uam-aero-8", (5, 2, 1), 2),
        (4, "gaydos-221", (3, 3, 2), 1),
        (5, "uam-aero-8", (1, 1, 1), 1),
    ],
)
def test_invariants_hold_in_rough_divergent_winds(seed, bins, whole, courant):
    setup, state, before = rough_run(seed, {"tags": "source", "aerosol.bins": bins}, whole, courant=courant)
    count, first_tag, edges = setup.bins.count, setup.tracers.first_tag, setup.bins.edges
    np.testing.assert_allclose(state.gas[..., 0], 3e-6, rtol=1e-13)
    assert state.gas.min() >= 0 and state.gas[..., 1].max() <= 1 + 1e-13 and state.aerosol.min() >= 0
    assert not state.aerosol[..., count:].any()

    number, mass = state.aerosol[..., NUMBER, :count], state.aerosol[..., 1:first_tag, :count].sum(axis=-2)
    assert np.all(mass >= number * edges[:-1] * (1 - 1e-13)) and np.all(
        mass <= number * edges[1:] * (1 + 1e-13)
    )
    np.testing.assert_allclose(state.aerosol[..., first_tag:, :count].sum(axis=-2), number, rtol=1e-12)

    entry = setup.ledger.entry("advection")
    for start, end, booked in zip(before, burdens(state), (entry.gas, entry.aerosol), strict=True):
        assert np.all(abs(end - start - booked.sum(axis=0)) <= 1e-12 * np.maximum(start, end))


def test_tags_leave_the_rest_untouched():
    plain, tagged = (make_setup({"tags": tags}, WHOLE) for tags in ("off", "source"))
    particles, results = random_particles(tagged, np.random.default_rng(0), WHOLE), []
    for setup in (plain, tagged):
        state = make_state(setup, rough_step(setup, WHOLE, 0).start)
        state.aerosol[:] = particles[..., : setup.tracers.rows, :]
        Advection(setup, SameEverywhere(setup))(state, rough_step(setup, WHOLE, 0))
        results.append(state.aerosol[..., : plain.tracers.rows, :])
    assert np.array_equal(*results)


def test_identical_particles_stay_identical_as_they_spread_into_empty_air():
    setup = make_setup(TWO_BINS, WHOLE)
    state = make_state(setup, rough_step(setup, WHOLE, 0).start)
    state.aerosol[3, 4, 2, [NUMBER, SULFATE, EC], 0] = 1e9, 1e-9, 0.5e-9
    Advection(setup, SameEverywhere(setup))(state, rough_step(setup, WHOLE, 0, courant=1))
    number = state.aerosol[..., NUMBER, 0]
    assert np.count_nonzero(number) > 5
    np.testing.assert_allclose(
        state.aerosol[..., [SULFATE, EC], 0], number[..., None] * [1e-18, 0.5e-18], rtol=1e-12
    )


@pytest.mark.parametrize(
    "stream, steps_per_cell, vertical", [(rotation, 2, False), (swirl, 1, False), (swirl, 1, True)]
)
def test_second_order_for_a_gas_a_number_and_a_mass(stream, steps_per_cell, vertical):
    coarse, fine = (errors(stream, cells, steps_per_cell * cells, vertical) for cells in (48, 96))
    assert np.all(np.log2(coarse / fine) >= 2) and np.all(fine < 0.02)


def test_a_sharp_block_gains_no_new_extremes():
    def fill(state):
        state.gas[..., 0] = 1
        state.gas[18:26, 10:20, 0, 0] = 2

    gas = carry(swirl, fill, 32, 20).gas[..., 0]
    assert gas.min() >= 1 - 1e-13 and 1.8 < gas.max() <= 2 + 1e-13


@pytest.mark.parametrize("side", ["west", "east", "south", "north", "top"])
def test_each_side_feeds_what_flows_in_through_it(side):
    setup = make_setup(TWO_BINS, (12, 12, 12))
    flux = {
        "west": {"flux_x": 2.5},
        "east": {"flux_x": -2.5},
        "south": {"flux_y": 2.5},
        "north": {"flux_y": -2.5},
    }
    spreading = np.zeros((12, 13, 12))
    spreading[..., 0] = 2.5 * (np.arange(13) - 6)  # out along the ground, so down from the top
    weather = make_weather(setup, air_mass=1.0, **flux.get(side, {"flux_x": spreading}))
    state, boundary = make_state(setup, weather), SameEverywhere(setup, 99.0)
    particles = np.zeros_like(boundary.inflow.top.aerosol)
    particles[0, [NUMBER, SULFATE], 0] = 10, 15e-18
    air = getattr(boundary.inflow, side)
    air = dataclasses.replace(
        air, gas=air.gas * 0 + 7, aerosol=particles, aerosol_scale=air.aerosol_scale / 2
    )
    boundary.inflow = dataclasses.replace(boundary.inflow, **{side: air})
    Advection(setup, boundary)(state, make_step(weather, 1.0 if side != "top" else 0.25))
    entered = 144 * (2.5 if side != "top" else 0.625)
    gas, aerosol = burdens(state)
    np.testing.assert_allclose([gas[0], *aerosol[:2, 0]], entered * np.array([7, 5, 7.5e-18]), rtol=1e-12)


def test_weights_are_exact_for_polynomials_on_uneven_cells():
    rng = np.random.default_rng(0)
    masses = rng.uniform(0.3, 3, 5)
    faces, leaving = np.concatenate([[0], np.cumsum(masses)]), 0.4 * masses[2]
    for degree in (2, 4):
        amount = np.polynomial.Polynomial(rng.normal(size=degree + 1)).integ()
        means = np.diff(amount(faces)) / masses
        excess = (amount(faces[3]) - amount(faces[3] - leaving)) / leaving - means[2]
        assert np.dot(face_weights(tuple(masses), leaving), np.diff(means)) == pytest.approx(
            excess, rel=1e-10
        )
        if degree == 2:
            rise = np.dot(slope_weights(*masses[1:4], leaving), np.diff(means)[1:3])
            assert rise * 0.6 == pytest.approx(excess, rel=1e-10)


@pytest.mark.parametrize("wind", [np.nan, 1e30])
def test_an_impossible_wind_names_its_cell(wind):
    setup = make_setup(TWO_BINS, (3, 3, 2))
    weather = make_weather(setup)
    weather.flux_x[1, 3, 1] = wind
    with pytest.raises(CellError, match=r"advection.*\(1, 2, 1\)"):
        Advection(setup, SameEverywhere(setup))(make_state(setup, weather), make_step(weather))


def test_air_that_sinks_many_layers_in_a_step_arrives_where_it_should():
    setup = make_setup(TWO_BINS, (1, 1, 40))
    air, spreading = np.ones(40), np.zeros((1, 2, 40))
    air[0], spreading[0, 1, 0] = 1000, 12 / 900  # 12 kg leave along the ground, and sink through every layer
    weather = make_weather(setup, air_mass=air, flux_x=spreading)
    state = make_state(setup, weather)
    state.gas[0, 0, :, 0] = np.exp(-((np.arange(40) - 27) ** 2) / 12)
    Advection(setup, SameEverywhere(setup))(state, make_step(weather))
    np.testing.assert_allclose(state.gas[0, 0, :, 0], np.exp(-((np.arange(40) - 15) ** 2) / 12), atol=0.02)
