"""Blocks of 48 bins, the quick estimates, and arrays of known shape."""

import platform
import re
from typing import Annotated, NamedTuple

import numpy as np
import pytest

from rtm.compute import cache_files, simd
from rtm.compute.jit import kernel
from rtm.compute.known_shapes import ByBin, with_known_shapes
from rtm.compute.simd_bins import BLOCK, double, load, single, spread, store
from rtm.compute.simd_math import cbrt, exp, log, rough_inverse, rough_inverse_root


@kernel
def apply_functions(x, out):
    for first in range(0, x.size, BLOCK):
        value = single(load(x, first))
        results = exp(log(value)), cbrt(value), rough_inverse(value), rough_inverse_root(value)
        for row, result in enumerate(results):
            store(out, (row, first), double(result))


def test_functions_match_numpy():
    x = 10 ** np.random.default_rng(1).uniform(-30, 30, 100 * BLOCK)
    out = np.empty((4, x.size))
    apply_functions(x, out)
    np.testing.assert_allclose(out[0], x, rtol=1e-5)  # a logarithm of 69 is rounded by 4e-6
    np.testing.assert_allclose(out[1], np.cbrt(x), rtol=1e-6)
    np.testing.assert_allclose(out[2:], [1 / x, 1 / np.sqrt(x)], rtol=2**-14)


def test_every_lane_counts():
    @kernel
    def across(x):
        values = load(x, 0)
        counted = simd.total(simd.where(single(values) > 1.5, 1.0, 0.0))
        return simd.total(values), counted, simd.any_lane(values > 1.5), simd.all_lanes(values < 1.5)

    assert across(np.ones(BLOCK)) == (48, 0, False, True)
    assert {across(x) for x in 1 + np.eye(BLOCK)} == {(49, 1, True, False)}


@pytest.mark.skipif(platform.machine() not in ("x86_64", "AMD64"), reason="reads x86 assembly")
def test_a_block_that_is_carried_round_a_loop_stays_in_vector_registers(monkeypatch):
    monkeypatch.setattr(cache_files, "cache_folder", lambda: None)  # the cache keeps no assembly

    @kernel
    def product(rows, out):
        value = spread(np.float32(1))
        for row in range(len(rows)):
            value = simd.where(value > 2.0, value, value * load(rows, (row, 0)))
        store(out, 0, value)

    product(np.ones((3, BLOCK), np.float32), np.empty(BLOCK, np.float32))
    (assembly,) = product.dispatcher().inspect_asm().values()
    assert "mulps" in assembly and not re.search("mulss|insertps", assembly)


class Inner(NamedTuple):
    corners: Annotated[np.ndarray, 2, 3]


class Outer(NamedTuple):
    table: ByBin
    inner: Inner
    plain: np.ndarray


@pytest.mark.parametrize(("is_one_block", "stride"), [(True, BLOCK), (None, 2 * BLOCK)])
def test_known_shapes_index_as_numpy_does(is_one_block, stride):
    @kernel
    def pick(given, is_one_block):
        known = with_known_shapes(given, is_one_block)
        return known.table[1, 2][5], known.table.size, known.inner.corners[3, 1, 2], known.plain[1, 1]

    table, corners = (
        np.arange(8.0 * stride).reshape(2, 4, -1),
        np.arange(30, dtype=np.float32).reshape(5, 2, 3),
    )
    found = pick(Outer(table, Inner(corners), np.eye(3)), is_one_block)
    assert found == (table[1, 2, 5], table.size, corners[3, 1, 2], 1)
