"""One formula serves vectors and scalars in kernels, and numbers and arrays in Python."""

import math
import pickle
from typing import NamedTuple

import numpy as np
import pytest
from numba.core import event

from rtm.compute import simd, simd_math
from rtm.compute.jit import inline, kernel, routine, unrolled
from rtm.compute.simd import LANES, load, maximum, minimum, sqrt, store, where
from rtm.compute.simd_math import cbrt, exp, log, rough_inverse, rough_inverse_root


@routine
def formula(x, y):
    given = x
    x *= y
    x += minimum(maximum(given, 0.5), y) + simd.floor(y)
    roots = sqrt(y) + cbrt(y) + rough_inverse(y) + rough_inverse_root(y)
    return where((given > 1.0) & ~(y > 3.0), log(y) / given, exp(-x) * roots) + where(y > 2.0, 1.0, 0.0)


def expected(x, y):
    if x > 1 and y <= 3:
        return math.log(y) / x + (y > 2)
    exponent = x * y + min(max(x, 0.5), y) + math.floor(y)
    return math.exp(-exponent) * (y**0.5 + y ** (1 / 3) + 1 / y + y**-0.5) + (y > 2)


@kernel
def tabulate(x, y, out):
    for first in range(0, len(x), LANES):
        store(out, (0, first), formula(load(x, first), load(y, first)))
    for index in range(len(x)):
        out[1, index] = formula(x[index], y[index])


def test_in_a_kernel_on_vectors_and_on_scalars():
    x, y = np.random.default_rng(0).uniform(0, 4, (2, 64))
    tabulate(x, y, out := np.empty((2, 64)))
    np.testing.assert_allclose(out, [list(map(expected, x, y))] * 2, rtol=1e-13)


@pytest.mark.filterwarnings("error")
def test_in_python_on_numbers_and_broadcast_arrays_without_compiling():
    x, y = np.array([[0.0], [0.7], [2.0]]), np.array([0.5, 2.5, 3.5])
    with event.install_recorder("numba:compile") as compiled:
        table, number, row = formula(x, y), formula(0.0, y=2.5), formula(2, [0.5, 2.5, 3.5])
    assert not compiled.buffer
    assert type(table) is np.ndarray and isinstance(number, float)
    np.testing.assert_allclose(table, np.vectorize(expected)(x, y), rtol=1e-14)
    assert number == table[0, 1] and list(row) == list(table[2])
    assert x.ravel().tolist() == [0.0, 0.7, 2.0]  # `x *= y` has left the caller's array alone


@pytest.mark.parametrize(("dtype", "lanes"), [(np.float64, 8), (np.float32, 16)])
def test_python_has_the_limits_of_compiled_code(dtype, lanes):
    @kernel
    def extremes(x, out):
        value = load(x, 0)
        results = exp(value), log(value), minimum(value, 1.0), maximum(1.0, value), value * 1e-30 * 1e-30
        for row, result in enumerate(results):
            store(out, (row, 0), result)

    x = np.resize(np.array([0, -1e4, 1e4, np.nan, 2], dtype), lanes)
    compiled, interpreted = np.empty((2, 5, lanes), dtype)
    extremes(x, compiled)
    routine(extremes.py_func)(x, interpreted)
    np.testing.assert_allclose(interpreted, compiled, rtol=1e-5)


def test_the_coagulation_kernel_can_be_plotted():
    """For a density of 1000 kg m-3 at 25 degC."""
    from rtm.physics.air import mean_free_path, viscosity
    from rtm.physics.coagulation import brownian_motion, fuchs_1964

    def motion(diameter):
        mass = 1000 * np.pi / 6 * diameter**3
        return brownian_motion(diameter, mass, 0.0, 298.0, viscosity(298.0), mean_free_path(298.0, 101325.0))

    sizes = np.array([1e-8, 1e-7, 1e-6])
    table = 2 * np.pi * fuchs_1964(motion(sizes[:, None]), motion(sizes))
    assert table.shape == (3, 3) and np.allclose(table, table.T, rtol=1e-12, atol=0)
    # The limit for large particles, 8 k T C / (3 mu), with Cunningham's correction C.
    assert table[2, 2] == pytest.approx(8 * 1.380649e-23 * 298 * 1.166 / (3 * 1.84e-5), rel=0.04)


@inline
def doubled(x):
    return 2 * x


@routine
def squared(x):
    return x * x


@inline
def twice(function, x):
    return function(function(x))


HELPERS = (doubled, squared, simd_math.exp)


class Parts(NamedTuple):
    records: np.ndarray
    weights: tuple


@kernel
def with_helpers(parts):
    whole = 0.0
    for helper in unrolled(HELPERS):
        whole += twice(helper, parts.records[0].mean)
    for record in parts.records:
        record.size = len(parts.weights)
    return whole + HELPERS[1](3.0)


@pytest.mark.parametrize(
    "function", [with_helpers, routine(with_helpers.py_func)], ids=["compiled", "python"]
)
def test_helpers_in_tuples_and_as_arguments_and_records(function):
    records = np.array([(0.5, 0), (0.0, 0)], [("mean", "f8"), ("size", "i8")])
    assert function(Parts(records, (1.0, 2.0, 3.0))) == pytest.approx(
        2 + 0.5**4 + math.exp(math.exp(0.5)) + 9
    )
    assert records["size"].tolist() == [3, 3]


def test_a_formula_can_be_sent_to_another_process():
    from rtm.physics.air import viscosity

    assert pickle.loads(pickle.dumps(viscosity)) is viscosity
