import math

import numpy as np
import pytest

import rtm
from rtm.aerosol.sectional import particle_size as size
from rtm.compute.jit import kernel
from tests.processes.partitioning.parcel import AMMONIUM_SULFATE, SODIUM_CHLORIDE, Parcel


@kernel
def _measure(cell, temperature, humidity, table, sizes):
    size.particle_sizes(cell, temperature, humidity, table, sizes)


def one_particle(diameter, humidity, composition, settings=None, water_uptake=True):
    """The rows of the bin that holds it, and the parcel."""
    parcel = Parcel(settings).add(1000, diameter, 1.0001, **composition)
    sizes, table = (
        size.new_sizes(parcel.setup.bins),
        size.size_table(parcel.tracers, parcel.setup.bins, water_uptake),
    )
    _measure(parcel.state.aerosol[0, 0, 0], 298.15, humidity, table, sizes)
    assert np.isfinite(sizes).all()
    return sizes[:, np.argmax(parcel.row(0))], parcel


def growth(*arguments, **keywords):
    sizes, _ = one_particle(*arguments, **keywords)
    return sizes[size.WET_DIAMETER] / sizes[size.DRY_DIAMETER]


def test_ammonium_sulfate_grows_as_its_kappa_for_subsaturated_air_says():
    """Petters and Kreidenweis (2007) give 0.53 from growth measurements, which is 1.79 at 90 %."""
    assert growth(5e-6, 0.9, AMMONIUM_SULFATE) == pytest.approx(np.cbrt(1 + 0.53 * 9), rel=0.03)


@pytest.mark.parametrize(
    "composition",
    [{"sulfate": 1}, {"sulfate": 0.84, "ammonium": 0.16}, SODIUM_CHLORIDE, {"sodium": 0.3, "sulfate": 0.7}],
)
@pytest.mark.parametrize("humidity", [0.25, 0.675, 0.95])
def test_large_particles_hold_the_water_of_the_equilibrium(composition, humidity):
    sizes, parcel = one_particle(5e-6, humidity, composition)
    expected = rtm.equilibrium(298.15, humidity, **parcel.totals())["water"]
    assert sizes[size.WATER_MASS] * 1e18 == pytest.approx(expected, rel=0.01)


@pytest.mark.parametrize("diameter", [1e-9, 3e-9, 10e-9, 30e-9, 100e-9, 1e-6])
@pytest.mark.parametrize("humidity", [0.3, 0.9, 0.99])
@pytest.mark.parametrize("kappa", [0.1, 1.2])
def test_curvature_follows_the_kappa_koehler_curve(diameter, humidity, kappa):
    product = {"vapour": "X", "molar_mass": "150 g/mol", "saturation": 0, "kappa": kappa}
    factor = 1 + np.geomspace(1e-6, 10, 100_000)
    curve = (factor**3 - 1) / (factor**3 - 1 + kappa) * np.exp(2.093e-9 / (diameter * factor))
    got = growth(diameter, humidity, {"x": 1}, {"organics.scheme": {"products": {"x": product}}})
    assert got == pytest.approx(factor[np.argmax(curve > humidity)], rel=0.02)


@pytest.mark.parametrize(("activity", "molality"), [(0.16, 15.38), (0.4, 9.31), (0.72, 4.78)])
@pytest.mark.parametrize("humidity", [0.8, 0.95])
def test_small_acid_particles_lie_on_the_acids_own_isotherm(activity, molality, humidity):
    factor = np.cbrt(1 + 1800 / 96.06 / molality)
    diameter = 2.093e-9 / (factor * math.log(humidity / activity))
    assert growth(max(diameter, 0.8e-9), humidity, {"sulfate": 1}) == pytest.approx(factor, rel=0.05)


def test_what_holds_no_water():
    assert growth(100e-9, 0.95, {"ec": 1}) == 1
    assert growth(100e-9, 0.95, {"sulfate": 1}, water_uptake=False) == 1
    assert growth(100e-9, 0.95, {"poa": 1}, {"ageing": {}}) == 1
    assert growth(100e-9, 0.95, {"poa_aged": 1}, {"ageing": {}}) > 1.3


def test_saturated_air_counts_as_99_percent():
    assert growth(1e-6, 1.0, SODIUM_CHLORIDE) == growth(1e-6, 0.99, SODIUM_CHLORIDE)
