"""The acid's two treatments, ammonia and low-volatility organics."""

import math

import numpy as np
import pytest

from rtm.core.constants import GAS_CONSTANT
from tests.processes.microphysics.parcel import Parcel, organics


def test_the_steady_state_gives_way_in_clean_air_and_what_is_left_then_condenses_unseen():
    parcel = Parcel("condensation", [(100, 100e-9, 1.5)], {"sulfuric_acid": "steady-state"}).run(
        900, acid=1e3
    )
    sink = parcel.field("condensation_sink")
    assert sink < 1 / 900
    assert parcel.gas("SULF") == pytest.approx(1e3 / sink * -math.expm1(-900 * sink), rel=1e-3)
    parcel.cell *= 100
    assert parcel.run(900, acid=1e3).gas("SULF") == pytest.approx(0, abs=1e-6)
    assert parcel.field("sulfuric_acid") / 1e6 == pytest.approx(
        1e3 / parcel.field("condensation_sink"), rel=1e-6
    )


@pytest.mark.parametrize(("number", "steady"), [(3e4, False), (3e6, True)])
def test_by_default_the_acid_is_steady_only_where_it_lives_for_seconds(number, steady):
    parcel = Parcel("condensation", [(number, 100e-9, 1.5)]).run(900, acid=1e5)
    assert (parcel.gas("SULF") == 0) == steady == (parcel.field("condensation_sink") > 0.2)
    assert parcel.field("sulfuric_acid") / 1e6 == pytest.approx(
        1e5 / parcel.field("condensation_sink"), rel=1e-3
    )


def test_without_a_sink_the_acid_stays_in_the_gas():
    assert Parcel("condensation coagulation", ()).run(3600, acid=1e4).gas("SULF") == pytest.approx(
        3.6e7, rel=1e-12
    )


def test_the_sink_is_that_of_the_end_of_the_step():
    parcel = Parcel("nucleation condensation coagulation", aerosol={"nucleation": ["kinetic"]}).run(
        7200, acid=5e5
    )
    reported = parcel.field("condensation_sink")
    parcel.process.diagnose(parcel.state, parcel.weather)
    assert reported == pytest.approx(parcel.field("condensation_sink"), rel=0.005)


def test_ammonia_stops_when_the_particles_are_neutral():
    shares = {"sulfate": 0.5, "nitrate": 0.2, "sodium": 0.1, "poa": 0.2}
    parcel = Parcel("ammonia_uptake", [(1000, 100e-9, 1.6, shares)])
    parcel.set_gas("NH3", 2e11)
    parcel.run(7200)
    anions = 2 * parcel.mass("sulfate") / 96.06 + parcel.mass("nitrate") / 62 - parcel.mass("sodium") / 22.99
    assert parcel.mass("ammonium") / 18.04 == pytest.approx(anions, rel=1e-5)


def event(step, **aerosol):
    """Hourly nucleation rates and the last counts, while acid uses up the ammonia (Gaydos et al. 2005)."""
    modes = [(1500, 80e-9, 1.7, {"sulfate": 0.727, "ammonium": 0.273})]
    parcel = Parcel("nucleation condensation coagulation ammonia_uptake", modes, aerosol)
    parcel.set_gas("NH3", 5e9)
    return np.array([parcel.run(3600, step, acid=3e5).field("nucleation_rate") for _ in range(6)]), parcel


def test_the_exhaustion_of_ammonia_ends_an_event_at_any_step():
    (rates, parcel), (fine_rates, fine) = event(900), event(20)
    assert rates[0] > 1e7 and rates[-1] < 0.02 * rates[0]
    np.testing.assert_allclose(rates, fine_rates, atol=0.02 * rates.max())
    np.testing.assert_allclose(parcel.counts(), fine.counts(), rtol=0.02)


def organic_share(diameter, vapour, saturation):
    """The organic mass fraction of sulfate particles after a day in a constant vapour [cm-3]."""
    parcel = Parcel("condensation", [(100, diameter, 1.01)], held=frozenset({"LVOC"}), **organics(saturation))
    parcel.set_gas("LVOC", vapour)
    parcel.run(86400)
    return parcel.mass("soa_lv") / (parcel.mass("soa_lv") + parcel.mass("sulfate"))


@pytest.mark.parametrize("diameter", [1.5e-9, 3e-9])
def test_the_kelvin_effect_holds_organics_to_their_equilibrium_in_small_particles(diameter):
    saturation, vapour = 3e-11, 1e8  # kg m-3 at 298 K, and cm-3
    share = organic_share(diameter, vapour, saturation)
    kelvin = math.exp(4 * 0.03 * 0.18 / (GAS_CONSTANT * 283 * 1400 * diameter * (1 - share) ** (-1 / 3)))
    ratio = vapour * 1e6 * 0.18 / 6.02214e23 / (saturation * 298 / 283)
    assert share == pytest.approx(ratio / kelvin, rel=0.03)


def test_a_non_volatile_organic_grows_the_smallest_particles_at_the_kinetic_rate():
    parcel = Parcel("condensation", [(100, 1.2e-9, 1.01)], held=frozenset({"LVOC"}), **organics())
    parcel.set_gas("LVOC", 2e7)
    parcel.run(7200)
    gain = 0.5 * math.sqrt(8 * GAS_CONSTANT * 283 / (math.pi * 0.18)) * 2e13 * 0.18 / 6.02214e23 / 1400 * 7200
    mass = (parcel.mass("soa_lv") + parcel.mass("sulfate")) * 1e-15 / 100
    assert (6 * mass / (math.pi * 1400)) ** (1 / 3) == pytest.approx(1.2e-9 + gain, rel=0.01)
