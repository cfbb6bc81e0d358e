"""Analytic solutions, and the order at which the model approaches them."""

import math

import numpy as np
import pytest
from scipy import integrate, special

from rtm.core.constants import AVOGADRO, BOLTZMANN
from tests.processes.microphysics.parcel import Parcel

MASS = 1e-18  # kg, the mean of the exponential distributions


def grid(per_doubling, lowest=MASS / 2**14, doublings=30):
    return {
        "lowest_mass": f"{lowest} kg",
        "per_doubling": per_doubling,
        "count": int(doublings * per_doubling),
    }


def in_bins(density, edges):
    """Number and mass in each bin, by Gauss's rule in ln(mass)."""
    nodes, weights = np.polynomial.legendre.leggauss(24)
    half = 0.5 * np.diff(np.log(edges))[:, None]
    mass = edges[:-1, None] * np.exp(half * (nodes + 1))
    number = density(mass) * mass * half * weights
    return number.sum(1), (number * mass).sum(1)


def constant_solution(folds):
    """Smoluchowski (1917), from an exponential distribution; `folds` is K N t."""
    left = 1 / (1 + folds / 2)
    return lambda mass: left * left / MASS * np.exp(-left * mass / MASS)


def additive_solution(folds):
    """Golovin (1963); `folds` is b M t."""
    gone = 1 - math.exp(-folds)

    def density(mass):
        x = mass / MASS
        bessel = special.ive(1, 2 * x * gone**0.5) * np.exp(-x * (1 - gone**0.5) ** 2)
        return (1 - gone) / (mass * gone**0.5) * bessel

    return density


def coagulated(kernel, per_doubling, folds, **aerosol):
    """The parcel after that many collision times, and the exact number in its bins [cm-3]."""
    aerosol |= {"bins": grid(per_doubling), "coagulation": {"kernel": kernel, "coefficient": "1e-9 cm3 s-1"}}
    parcel, count = Parcel("coagulation", (), aerosol), 1e9 * folds / 36000
    edges = parcel.setup.bins.edges
    parcel.cell[:2, : len(edges) - 1] = (
        np.array(in_bins(constant_solution(0), edges)) * count / parcel.per_cm3
    )
    solution = {"constant": constant_solution, "additive": additive_solution}[kernel](folds)
    return parcel.run(36000, 36000), count * in_bins(solution, edges)[0]


def l1(parcel, exact):
    return abs(parcel.number - exact).sum() / exact.sum()


@pytest.mark.parametrize("kernel, folds", [("constant", 20), ("additive", 1.5)])
def test_coagulation_converges_at_about_second_order_in_the_bin_width(kernel, folds):
    found = [l1(*coagulated(kernel, bins, folds, sub_step_scale=0.01)) for bins in (0.5, 1, 2)]
    assert found[1] < 0.005
    assert math.log2(found[0] / found[2]) / 2 > 1.5


def test_the_constant_kernel_gives_the_exact_number_at_the_default_sub_steps():
    parcel, exact = coagulated("constant", 1, 20)
    assert parcel.number.sum() == pytest.approx(exact.sum(), rel=1e-3)


def test_coagulation_converges_at_second_order_in_time():
    runs = [coagulated("additive", 2, 1.5, sub_step_scale=scale) for scale in (4, 0.25)]
    coarse, fine = (abs(parcel.number.sum() / exact.sum() - 1) for parcel, exact in runs)
    assert (
        math.log(coarse / fine) / math.log(runs[1][0].process.sub_steps / runs[0][0].process.sub_steps) > 1.8
    )


def grown(per_doubling, step, **aerosol):
    """A mode under constant acid. In thin air growth is kinetic, so every diameter gains the same."""
    acid, seconds, diameter, sigma = 5e7, 14400, 8e-9, 1.4
    aerosol |= {"bins": grid(per_doubling, 3.75e-25, 22)}
    air = {"pressure": 50.0}
    parcel = Parcel("condensation", [(1000, diameter, sigma)], aerosol, air, held=frozenset({"SULF"}))
    parcel.set_gas("SULF", acid)
    speed = math.sqrt(8 * BOLTZMANN * 283 * AVOGADRO / (math.pi * 0.09808))
    gain = 0.5 * 0.65 * speed * acid * 1e6 * 0.09606 / AVOGADRO / 1400 * seconds
    start = np.maximum(parcel.setup.bins.diameter_edges - gain, 1e-12)
    exact = 1000 * np.diff(special.ndtr(np.log(start / diameter) / math.log(sigma)))
    return parcel.run(seconds, step), exact


def test_growth_converges_faster_than_second_order_in_the_bin_width():
    found = [l1(*grown(bins, 300)) for bins in (1, 2, 4)]
    assert found[0] < 0.02
    assert math.log2(found[0] / found[2]) / 2 > 2


def test_growth_converges_at_second_order_in_time():
    masses = [grown(4, step, sub_step_scale=10)[0].mass("sulfate") for step in (7200, 3600, 1800, 225)]
    found = abs(np.array(masses[:3]) / masses[3] - 1)
    assert math.log2(found[0] / found[2]) / 2 > 1.7


def test_acid_follows_a_rising_source_against_a_constant_sink():
    parcel = Parcel("condensation", [(300, 300e-9, 1.5)], {"sulfuric_acid": "time-dependent"})
    parcel.set_gas("SULF", 2e5)
    sink = parcel.run(900, acid=lambda seconds: 100 + 0.5 * seconds).field("condensation_sink")
    left = math.exp(-sink * 900)
    exact = 2e5 * left + (100 - 0.5 / sink) * (1 - left) / sink + 450 / sink
    assert parcel.gas("SULF") == pytest.approx(exact, rel=1e-4)
    assert parcel.field("sulfuric_acid") == pytest.approx(1e6 * exact, rel=1e-4)


@pytest.mark.parametrize("production", [1e3, 1e5, 1e7])
def test_steady_acid_balances_both_sinks(production):
    scheme = {"scheme": "kinetic", "coefficient": "1e-11 cm3 s-1"}
    parcel = Parcel(
        "nucleation condensation", aerosol={"nucleation": [scheme], "sulfuric_acid": "steady-state"}
    ).run(900, acid=production)
    acid, rate = parcel.field("sulfuric_acid") / 1e6, parcel.field("nucleation_rate") / 1e6
    molecules = math.pi / 6 * 1400 * 2e-9**3 * AVOGADRO / 0.09606
    assert rate == pytest.approx(1e-11 * acid**2, rel=2e-3)
    assert parcel.field("condensation_sink") * acid + molecules * rate == pytest.approx(production, rel=2e-3)
    assert parcel.gas("SULF") == 0


def test_nucleation_alone_uses_up_the_acid_as_a_second_order_reaction():
    scheme = {"scheme": "kinetic", "coefficient": "1e-12 cm3 s-1"}
    parcel = Parcel("nucleation", (), {"nucleation": [scheme], "sulfuric_acid": "time-dependent"})
    parcel.set_gas("SULF", 1e8)
    molecules = math.pi / 6 * 1400 * 2e-9**3 * AVOGADRO / 0.09606
    exact = 1e8 / (1 + molecules * 1e-12 * 1e8 * 900)
    assert parcel.run(900).gas("SULF") == pytest.approx(exact, rel=0.01)
    assert parcel.number.sum() * molecules == pytest.approx(1e8 - parcel.gas("SULF"), rel=1e-12)


def test_ammonia_decays_at_the_kinetic_rate_on_acidic_particles():
    parcel = Parcel("ammonia_uptake", [(100, 200e-9, 1.5)])
    parcel.set_gas("NH3", 1e6)
    speed = math.sqrt(8 * BOLTZMANN * 283 * AVOGADRO / (math.pi * 0.01703))

    def uptake(z):  # Fuchs and Sutugin, with ammonia's measured diffusivity (Massman 1998)
        diameter, diffusivity = 200e-9 * 1.5**z, 1.978e-5 * (283 / 273.15) ** 1.81
        knudsen = 6 * diffusivity / (speed * diameter)
        correction = (1 + knudsen) / (1 + 0.377 * knudsen + 4 / (3 * 0.08) * knudsen * (1 + knudsen))
        return (
            2 * math.pi * diameter * diffusivity * correction * math.exp(-z * z / 2) / math.sqrt(2 * math.pi)
        )

    sink = 1e8 * integrate.quad(uptake, -6, 8)[0]
    assert -math.log(parcel.run(1800).gas("NH3") / 1e6) / 1800 == pytest.approx(sink, rel=0.01)
