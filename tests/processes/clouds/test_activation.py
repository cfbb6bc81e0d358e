"""Activation against a parcel model and Koehler theory."""

import numpy as np
import pytest

from rtm.compute.jit import kernel
from rtm.compute.simd import lane, spread
from rtm.physics.koehler import critical_diameter, critical_supersaturation, kelvin_diameter
from rtm.physics.morales_nenes_2014 import critical_supersaturations
from rtm.processes.clouds.cloud_chemistry import CloudChemistry
from tests.processes.clouds.parcels import Air, cloud

# Updraft [m s-1], peak supersaturation and droplets [cm-3] in pyrcel 1.3.6's reference runs, for 1000 cm-3 of
# median diameter 100 nm, sigma 2 and kappa 0.54, at 283 K and 850 hPa.
PARCEL_MODEL = [(0.2, 1.1435e-3, 304.3), (1, 2.6850e-3, 636.9), (5, 6.5615e-3, 887.3)]


def activated(modes, settings, **composition):
    air = Air(cloud(), modes=modes, settings=settings, **composition).run(CloudChemistry, 1e-3)
    return air.state.field("cloud_supersaturation").item(), air.state.field("cloud_droplets").item() / 1e6


def like_the_parcel_model(updraft, bins="tomas-41"):
    settings = {"clouds.updraft": f"{updraft} m/s", "aerosol.bins": bins}
    return activated([(1000, 100e-9, 2.0)], settings, sulfate=0.54 / 0.61, ec=0.07 / 0.61)


@pytest.mark.parametrize("bins", ["tomas-41", "gaydos-221"])
@pytest.mark.parametrize(("updraft", "peak", "droplets"), PARCEL_MODEL)
def test_against_a_parcel_model(bins, updraft, peak, droplets):
    found = like_the_parcel_model(updraft, bins)
    assert found[0] == pytest.approx(peak, rel=0.2)
    assert found[1] == pytest.approx(droplets, rel=0.1)


def test_half_of_a_mode_activates_at_the_critical_supersaturation_of_its_median():
    """Ammonium sulfate of 100 nm: 0.1499 % at 298 K (Petters and Kreidenweis 2007), going as T^-1.5."""
    settings = {"clouds.supersaturation": 1.499e-3 * (298.15 / 283.15) ** 1.5}
    assert activated([(1000, 100e-9, 1.6)], settings)[1] == pytest.approx(500, rel=0.02)
    assert activated([(1000, 100e-9, 1.6)], settings, sodium=0.4, chloride=0.6)[1] > 650
    assert activated([(1000, 100e-9, 1.6)], settings, ec=1)[1] == 0


def test_more_particles_compete_for_the_vapour():
    peaks, droplets = np.transpose(
        [activated([(count, 100e-9, 1.8)], {}) for count in (1, 30, 300, 3e3, 1e5)]
    )
    assert np.all(np.diff(peaks) < 0) and np.all(np.diff(droplets[:-1]) > 0)
    assert droplets[0] > 0.98 and droplets[-1] < 5e3


@kernel
def joined_limits(diameter, kappa, kelvin):
    return lane(critical_supersaturations(spread(diameter), spread(kappa), kelvin), 0)


@pytest.mark.parametrize("kappa", [0.0, 1e-3, 0.01, 0.1, 0.61, 1.28])
def test_critical_supersaturation_is_close_to_the_full_theory(kappa):
    sizes = np.geomspace(critical_diameter(0.02, kappa, 283.0), 5e-6, 20)
    found = [joined_limits(size, kappa, kelvin_diameter(283.0)) for size in sizes]
    assert found == pytest.approx(critical_supersaturation(sizes, kappa, 283.0), rel=0.03)
