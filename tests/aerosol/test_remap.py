"""Moving particles between bins, against exact translations of lognormal modes."""

import math

import numpy as np
import pytest

from tests.aerosol.cells import change_masses, count_above
from tests.support import make_setup

GRIDS = [
    "tomas-41",
    "uam-aero-8",
    "gaydos-221",
    {"lowest_mass": "3.75e-25 kg", "per_doubling": 4, "count": 164},
]


def mode(setup, diameter, sigma):
    cell = np.zeros((setup.tracers.rows, setup.bins.stride))
    cell[:2, : setup.bins.count] = 1e9 * np.array(setup.bins.lognormal(diameter, sigma, 1400.0))
    return cell


def random_cell(setup, random):
    bins, first_tag = setup.bins, setup.tracers.first_tag
    cell = np.zeros((setup.tracers.rows, bins.stride))
    number = 10 ** random.uniform(-20, 14, bins.count) * (random.random(bins.count) < 0.7)
    position = random.uniform(-0.1, 1.1, bins.count).clip(0, 1)
    mass = number * bins.edges[:-1] * (bins.edges[1:] / bins.edges[:-1]) ** position
    cell[0, : bins.count] = number
    cell[1:first_tag, : bins.count] = mass * random.dirichlet([0.3] * (first_tag - 1), bins.count).T
    cell[first_tag:, : bins.count] = number * random.dirichlet([1] * 3, bins.count).T
    return cell


def assert_sound(setup, cell):
    bins, first_tag = setup.bins, setup.tracers.first_tag
    number, mass = cell[0, : bins.count], cell[1:first_tag, : bins.count].sum(0)
    assert (cell >= 0).all() and not cell[:, bins.count :].any()
    assert (mass >= number * bins.edges[:-1] * (1 - 1e-11)).all()
    assert (mass <= number * bins.edges[1:] * (1 + 1e-11)).all()
    np.testing.assert_allclose(cell[first_tag:].sum(0), cell[0], rtol=1e-12)


@pytest.mark.parametrize("factor, steps", [(1.005, 400), (1.3, 10), (300.0, 1), (0.98, 100), (0.01, 1)])
def test_a_lognormal_that_grows_in_proportion_stays_that_lognormal(factor, steps):
    setup = make_setup()
    cell = mode(setup, 60e-9, 1.4)
    for _ in range(steps):
        assert change_masses(cell, cell * (factor - 1), setup.tracers, setup.bins)[0] == 0
    exact = mode(setup, 60e-9 * factor ** (steps / 3), 1.4)
    assert abs(cell[0] - exact[0]).sum() < 0.005e9


@pytest.mark.parametrize("grid", GRIDS)
def test_any_change_conserves_every_row_and_needs_no_repair(grid):
    setup, random = make_setup({"aerosol.bins": grid, "tags": "on"}), np.random.default_rng(1)
    edges, first_tag = setup.bins.padded_edges, setup.tracers.first_tag
    for size in 10 ** random.uniform(-8, 1.2, 300):
        cell = random_cell(setup, random)
        factor = np.exp(size * random.normal(size=setup.bins.stride))
        factor = factor.clip(edges[0] / edges[:-1], edges[setup.bins.count] / edges[1:])
        change = np.zeros_like(cell)
        change[1:first_tag] = cell[1:first_tag] * (factor - 1)
        start, expected = cell[0].copy(), (cell + change).sum(1)
        repairs, booked = change_masses(cell, change, setup.tracers, setup.bins)
        assert_sound(setup, cell)
        np.testing.assert_allclose(cell.sum(1), expected, rtol=1e-11)
        np.testing.assert_array_equal(booked, cell[0] - start)
        assert repairs == 0 or grid == "gaydos-221"  # whose bins change width at 3 nm


def test_broken_bins_are_repaired_and_counted():
    setup = make_setup({"tags": "on"})
    cell, edges = np.zeros((setup.tracers.rows, setup.bins.stride)), setup.bins.edges
    initial = setup.tracers.tag_row("initial")
    cell[1, 5] = 1e-18  # mass without number
    cell[[0, initial], 20], cell[1, 20] = 1e6, 1e6 * 1.5 * edges[25]
    repairs, _ = change_masses(cell, 0 * cell, setup.tracers, setup.bins)
    assert_sound(setup, cell)
    assert repairs == 2
    assert cell[0, 25] == pytest.approx(1e6, rel=0.05) and cell[1, 5] == 1e-18


def test_particles_that_evaporate_vanish():
    setup = make_setup()
    cell = mode(setup, 60e-9, 1.4)
    change_masses(cell, -cell, setup.tracers, setup.bins)
    assert not cell.any()


@pytest.mark.parametrize("diameter", [30e-9, 50e-9, 70e-9, 100e-9, 130e-9])
def test_number_above_a_size_is_the_lognormal_integral(diameter):
    setup = make_setup()
    exact = 0.5e9 * math.erfc(math.log(diameter / 60e-9) / math.log(1.3) / math.sqrt(2))
    found = count_above(mode(setup, 60e-9, 1.3), math.pi / 6 * 1400 * diameter**3, setup.tracers, setup.bins)
    assert found == pytest.approx(exact, rel=0.005)
