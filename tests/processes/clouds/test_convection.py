"""Convection conserves, keeps a uniform tracer uniform, and lifts air to the cloud top."""

import numpy as np
import pytest

from rtm.compute.threads import set_thread_count
from rtm.core.tracers import SULFATE
from rtm.processes.clouds.cloud_chemistry import CloudChemistry
from rtm.processes.clouds.convection import Convection
from rtm.processes.clouds.wet_deposition import WetDeposition
from rtm.processes.surface.dry_deposition import DryDeposition
from rtm.processes.surface_exchange import deposited
from tests.processes.clouds.parcels import Air, random_air

THICKNESS = np.array([50, 150, 300, 500, *[1000] * 11])
HEIGHT = np.cumsum(THICKNESS) - THICKNESS / 2
AT_THE_GROUND = (HEIGHT < 500) * 1.0
TOP = 11  # the last layer under the inversion at 9 km


def shower(gases, hourly=2.0, settings=None):
    """A moist, unstable column that a strong inversion caps."""
    temperature = 300 - 0.0068 * HEIGHT + 30 * (HEIGHT > 9000)
    pressure = 101325 * (1 - 0.0068 * HEIGHT / 300) ** 5.03
    weather = {
        "thickness": THICKNESS,
        "temperature": temperature,
        "pressure": pressure,
        "relative_humidity": 0.8,
    }
    return Air(
        weather | {"convective_rain": hourly / 3600}, gases, settings=settings, shape=(1, 1, len(HEIGHT))
    )


def test_a_surface_tracer_is_lifted_to_the_cloud_top():
    profile = shower({"CO": 100 * AT_THE_GROUND}).run(Convection, 3600, 4).ppb("CO")
    assert profile[2] < 60 and np.argmax(profile[3:]) + 3 == TOP and profile[TOP] > 10
    assert not profile[TOP + 1 :].any()


def test_the_updraft_carries_the_vapour_that_the_rain_needs():
    air = shower({"CO": AT_THE_GROUND}, hourly=0.01)
    lifted = ((air.run(Convection, 900).ppb("CO") * air.state.air_mass.squeeze())[3:]).sum() / 1e8  # kg m-2
    vapour = np.average(air.weather.vapour[0, 0, :3], weights=air.state.air_mass[0, 0, :3])
    assert 0.5 * lifted * vapour == pytest.approx(0.01 / 4, rel=1e-3)


def test_soluble_gases_and_large_particles_rain_out_on_the_way():
    air = shower(dict.fromkeys(("CO", "HCHO", "H2O2", "HNO3", "OH"), AT_THE_GROUND))
    air.state.aerosol[..., 3:, :, :] = 0
    source = air.bins()[0]
    air.run(Convection, 900)
    inert = air.ppb("CO")[TOP]
    formaldehyde, peroxide, acid = (air.ppb(name)[TOP] / inert for name in ("HCHO", "H2O2", "HNO3"))
    assert 0.7 > formaldehyde > 0.2 > peroxide > acid
    assert acid == pytest.approx(np.exp(-5e-3 * 8500 / 10), rel=0.05)
    arrived, sizes = air.bins()[TOP] / (source + 1e-300) / inert, air.setup.bins.diameters
    assert arrived[np.searchsorted(sizes, 8e-9)] > 0.95 and arrived[np.searchsorted(sizes, 200e-9)] < 0.02
    assert list(air.ppb("OH")) == list(AT_THE_GROUND)


def test_peroxide_takes_so2_out_of_the_updraft():
    with_it, without = (
        shower({"SO2": AT_THE_GROUND, "H2O2": ppb * AT_THE_GROUND}).run(Convection, 900).ppb("SO2")[TOP]
        for ppb in (2, 0)
    )
    assert with_it < 0.1 * without


def test_results_converge_as_the_step_is_cut():
    runs = [shower({"CO": AT_THE_GROUND}).run(Convection, 3600, steps).ppb("CO") for steps in (4, 32, 256)]
    coarse, fine = (abs(run - runs[-1]).max() for run in runs[:2])
    assert coarse < 0.05 and fine < coarse / 3


def test_mixing_keeps_a_uniform_tracer_and_every_column_total():
    air = random_air(5, settings={"processes.wet_deposition": False})
    air.gas("CO")[:] = 1e-6
    before, ozone = air.columns(), air.gas("O3").copy()
    air.run(Convection, 3600, 4).assert_sound()
    np.testing.assert_allclose(air.gas("CO"), 1e-6, rtol=1e-13)
    np.testing.assert_allclose(air.columns(), before, rtol=1e-12)
    assert np.array_equal((air.gas("O3") != ozone).any(axis=2), air.weather.convective_rain > 1e-3 / 3600)
    assert np.all(air.gas("O3").max(axis=2) <= ozone.max(axis=2) * (1 + 1e-12))
    assert set(air.setup.ledger.entries) == {"convection"}


@pytest.mark.parametrize("bins", ["tomas-41", "uam-aero-8", "gaydos-221"])
def test_what_the_updraft_loses_reaches_the_ground(bins):
    air = random_air(6, bins)
    before = air.columns()
    ground = deposited(air.run(Convection, 1800, 2).state, "wet")
    air.assert_sound()
    change, made = (air.columns() + ground - before).sum(axis=1), air.booked("cloud_chemistry")
    assert np.all(abs(change - made) <= 1e-12 * (before.sum(axis=1) + abs(made)))
    np.testing.assert_allclose(
        made[:, air.setup.tracers.gas_stride + SULFATE], -96.06e-3 * made[:, 0], rtol=1e-12
    )
    assert made[:, 0].min() < 0 and np.array_equal(made[:, 0], made[:, 1])
    np.testing.assert_allclose(air.booked("wet_deposition"), -ground.sum(axis=1), rtol=1e-12)


@pytest.mark.parametrize("process", [Convection, CloudChemistry, WetDeposition, DryDeposition])
def test_threads_change_no_bit(process):
    alone = random_air(7).run(process, 1800, 2)
    set_thread_count(2)
    try:
        shared = random_air(7).run(process, 1800, 2)
    finally:
        set_thread_count(1)
    assert np.array_equal(alone.state.gas, shared.state.gas)
    assert np.array_equal(alone.state.aerosol, shared.state.aerosol)
