"""No process errs by the call: as the step shrinks from 900 to 5 s, each result settles."""

import numpy as np
import pytest

from rtm.processes.clouds.cloud_chemistry import CloudChemistry
from rtm.processes.clouds.convection import Convection
from rtm.processes.clouds.wet_deposition import WetDeposition
from rtm.processes.surface.dry_deposition import DryDeposition
from tests.processes.clouds.parcels import CONTINENTAL, Air, cloud, random_air

MARINE = ((200, 40e-9, 1.5), (80, 160e-9, 1.5))


def above_each_size(air):
    return np.cumsum(air.bins()[..., ::-1], axis=-1)[..., ::-1][..., :24]  # up to about 200 nm


@pytest.mark.parametrize("process", [CloudChemistry, WetDeposition, Convection, DryDeposition])
def test_random_columns_settle(process):
    def after(step):
        air = random_air(1).run(process, 900, 900 // step)
        mass = air.state.aerosol[..., 1 : air.setup.tracers.first_tag, :].sum(axis=(3, 4))
        return np.concatenate([above_each_size(air), mass[..., None], air.state.gas], axis=-1)

    shortest = after(5)
    largest = shortest.max(axis=2, keepdims=True) + 1e-300  # in the column
    errors = [np.mean(np.abs(after(step) - shortest) / largest) for step in (900, 45, 15)]
    # At first order, the last is 0.25 of the one before. An error by the call would make it 0.75.
    assert max(errors) < 0.01 and errors[2] < max(0.4 * errors[1], 1e-5)


@pytest.mark.parametrize("modes", [CONTINENTAL, MARINE])
@pytest.mark.parametrize(
    "gases", [{"SO2": 2, "H2O2": 1, "NH3": 1}, {"SO2": 0.5, "H2O2": 1, "NH3": 2}, {"SO2": 10, "NH3": 10}]
)
def test_a_closed_cloud_grows_as_many_particles_in_long_steps_as_in_short(gases, modes):
    """The last mixture makes its sulfate within seconds."""
    long, short = (
        above_each_size(Air(cloud(), gases | {"O3": 40}, modes).run(CloudChemistry, 1800, steps))
        for steps in (2, 360)
    )
    np.testing.assert_allclose(long, short, rtol=0.02)


def test_ever_smaller_particles_rain_out_as_the_larger_ones_go():
    long, short = (
        above_each_size(Air(cloud(rain=5 / 3600, thickness=2000.0)).run(WetDeposition, 3600, steps))
        for steps in (4, 720)
    )
    np.testing.assert_allclose(long, short, atol=0.01 * short.max())
