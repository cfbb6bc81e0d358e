import numpy as np
import pytest

from rtm.compute import simd
from rtm.compute.jit import inline, kernel, routine
from rtm.compute.simd import load, store
from rtm.compute.simd_math import cbrt, exp, log


@inline
def clamp(x):
    return simd.minimum(simd.maximum(x, -1.0), 2)


@routine
def blend(x, y):
    return simd.where((x > y) & ~(x == 0.5), -x / 2, 1.0 - abs(y) * clamp(x))


@kernel
def apply_functions(x, positive, out, lanes):
    for first in range(0, x.size, lanes):
        store(out, (0, first), exp(load(x, first)))
        store(out, (1, first), log(load(positive, first)))
        store(out, (2, first), cbrt(load(positive, first)))
        store(out, (3, first), blend(load(x, first), simd.sqrt(load(positive, first))))


@pytest.mark.parametrize(("dtype", "lanes", "span"), [(np.float64, 8, 700), (np.float32, 16, 85)])
def test_functions_match_numpy(dtype, lanes, span):
    random = np.random.default_rng(1)
    x = (random.uniform(-1, 1, 4096) ** 3 * span).astype(dtype)
    positive = np.exp(random.uniform(-1, 1, 4096) ** 3 * span).astype(dtype)
    out = np.empty((4, x.size), dtype)
    apply_functions(x, positive, out, lanes)
    tolerance, root = 8 * np.finfo(dtype).eps, np.sqrt(positive)
    np.testing.assert_allclose(out[0], np.exp(x.astype(float)), rtol=tolerance)
    np.testing.assert_allclose(out[1], np.log(positive.astype(float)), rtol=tolerance)
    np.testing.assert_allclose(out[2], np.cbrt(positive.astype(float)), rtol=tolerance)
    blended = np.where(x > root, -x / 2, 1 - root * np.clip(x, -1, 2))
    np.testing.assert_allclose(out[3], blended, rtol=tolerance, atol=tolerance)


def test_limits_and_nan():
    x, out = np.array([-1e300, -800, 0, 800, np.nan, 0, 0, 0]), np.empty((4, 8))
    apply_functions(x, np.array([0, 1, 8, 1, np.nan, 1, 1, 1]), out, 8)
    assert list(out[0, :3]) == [0, 0, 1] and 1e307 < out[0, 3] < np.inf
    assert out[1, 1] == 0 and out[2, 0] == 0 and np.isnan(out[:3, 4]).all()


def test_across_lanes():
    @kernel
    def reduce(x):
        low, high = simd.widen(simd.narrow(load(x, 0), load(x, 8)))
        running = simd.spread(0.0)
        running += simd.gather(x, simd.floor(low * 1.5))
        masks = simd.any_lane(low > 6.5), simd.all_lanes(low > 0.5)
        return simd.total(low), simd.largest(high), simd.smallest(high), simd.lane(running, 3), masks

    assert reduce(np.arange(16.0)) == (28, 15, 8, 4, (True, False))
