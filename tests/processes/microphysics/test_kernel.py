"""The coagulation kernel in float32, over all the sizes that bins and their padding can have."""

import numpy as np

from rtm.compute.jit import kernel
from rtm.compute.simd import LANES32, load, spread, store
from rtm.physics.air import mean_free_path, viscosity
from rtm.physics.coagulation import brownian_motion, fuchs_1964


@kernel
def with_its_like(diameters, masses, air, result):
    for first in range(0, diameters.size, LANES32):
        motion = brownian_motion(load(diameters, first), load(masses, first), spread(np.float32(0)), *air)
        store(result, first, fuchs_1964(motion, motion))


def test_large_light_particles_have_the_continuum_kernel():
    """It is 8 k T / (3 viscosity) for equal sizes. Fuchs' distance rounds to zero at some of these."""
    diameters = np.geomspace(1e-4, 5e-3, 2**19, dtype=np.float32)
    air, result = (290.0, viscosity(290.0), mean_free_path(290.0, 1e5)), np.empty_like(diameters)
    with_its_like(diameters, 100 * np.pi / 6 * diameters**3, air, result)
    np.testing.assert_allclose(2 * np.pi * result, 8 * 1.380649e-23 * 290 / (3 * air[1]), rtol=3e-3)
