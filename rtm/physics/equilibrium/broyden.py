"""Seeks x = g(x) in five unknowns, one problem to a lane, by the method of Broyden (1965).

Plain substitution oscillates in concentrated solutions, and crawls where ammonium nitrate makes most of
its own water. The caller writes g(x) and a weight for each unknown into a work array, and reads back x.
"""

import numpy as np

from rtm.compute.arrays import Array
from rtm.compute.jit import inline
from rtm.compute.simd import Vector, load, maximum, minimum, spread, store, where

UNKNOWNS = 5
VALUE, WANTED, WEIGHT, _RESIDUAL, _STEP, _MISS, _PROBE, _INVERSE = range(0, 8 * UNKNOWNS, UNKNOWNS)
_RADIUS = _INVERSE + UNKNOWNS**2  # the longest step allowed
_RELAXATION = _RADIUS + 1  # of plain substitution, to which a lane falls back
ROWS = _RELAXATION + 1

_RESTART_PASSES = 40


@inline
def row(work: Array, index: int) -> Vector:
    return load(work, (index, 0))


@inline
def begin(work: Array) -> None:
    """Start from the wanted values."""
    for i in range(UNKNOWNS):
        store(work, (VALUE + i, 0), row(work, WANTED + i))
        store(work, (_RESIDUAL + i, 0), 0.0)
        store(work, (_STEP + i, 0), 0.0)
        store(work, (WEIGHT + i, 0), 1.0)


@inline
def advance(work: Array, passes: int, active: Vector, tolerance: float) -> Vector:
    """Move the active lanes that have not settled, and return which they are. `passes` counts from 1."""
    onward = _learn(work) > 0.0
    restart = passes % _RESTART_PASSES == 1
    relaxation, radius = row(work, _RELAXATION), row(work, _RADIUS)
    relaxation = where(onward, minimum(2.0 * relaxation, 20.0), minimum(0.5 * relaxation, 0.5))
    radius = where(onward, minimum(1.3 * radius, 3.0), maximum(0.6 * radius, 0.02))
    zero = spread(np.float32(0))
    if restart:
        relaxation, radius = zero + 0.7, zero + 2.0
    store(work, (_RELAXATION, 0), relaxation)
    store(work, (_RADIUS, 0), radius)

    agreement = zero
    for i in range(UNKNOWNS):
        step = zero
        for j in range(UNKNOWNS):
            step += row(work, _INVERSE + i * UNKNOWNS + j) * row(work, _RESIDUAL + j)
        store(work, (_STEP + i, 0), step)
        agreement += step * row(work, _RESIDUAL + i) * row(work, WEIGHT + i) * row(work, WEIGHT + i)
    # A step against the residual may lead to an unstable solution, so it is the last resort. Before that comes
    # plain substitution, which gets past a place where the residual is small but never zero.
    attempt = (passes - 1) // _RESTART_PASSES % 3
    trusted = agreement > (np.inf if restart or attempt == 1 else 0.0 if attempt == 0 else -np.inf)

    error = length = zero
    for i in range(UNKNOWNS):
        for j in range(UNKNOWNS):
            at = _INVERSE + i * UNKNOWNS + j
            store(work, (at, 0), where(trusted, row(work, at), relaxation if i == j else zero))
        step = where(trusted, row(work, _STEP + i), relaxation * row(work, _RESIDUAL + i))
        store(work, (_STEP + i, 0), step)
        error = maximum(abs(row(work, _RESIDUAL + i)) * row(work, WEIGHT + i), error)
        length = maximum(abs(step) * row(work, WEIGHT + i), length)
    active &= ~((error < tolerance) & (length < 3 * tolerance))
    scale = minimum(radius / (length + 1e-30), 1.0)
    for i in range(UNKNOWNS):
        step = where(active, scale * row(work, _STEP + i), 0.0)
        store(work, (_STEP + i, 0), step)
        store(work, (VALUE + i, 0), row(work, VALUE + i) + step)
    return active


@inline
def _learn(work: Array) -> Vector:
    """Make the inverse Jacobian explain the last step. Returns the new residual times the old one."""
    zero = onward = size = spread(np.float32(0))
    for i in range(UNKNOWNS):
        store(work, (_MISS + i, 0), row(work, _STEP + i))
    for j in range(UNKNOWNS):
        residual, before = row(work, WANTED + j) - row(work, VALUE + j), row(work, _RESIDUAL + j)
        store(work, (_RESIDUAL + j, 0), residual)
        onward += residual * before * row(work, WEIGHT + j) * row(work, WEIGHT + j)
        probe = zero
        for i in range(UNKNOWNS):
            entry = row(work, _INVERSE + i * UNKNOWNS + j)
            probe += entry * (row(work, _STEP + i) * row(work, WEIGHT + i) * row(work, WEIGHT + i))
            store(work, (_MISS + i, 0), row(work, _MISS + i) - entry * (before - residual))
        store(work, (_PROBE + j, 0), probe)
        size += probe * (before - residual)
    scale = where(abs(size) > 1e-20, 1.0 / size, 0.0)
    for i in range(UNKNOWNS):
        for j in range(UNKNOWNS):
            at = _INVERSE + i * UNKNOWNS + j
            store(work, (at, 0), row(work, at) + scale * row(work, _MISS + i) * row(work, _PROBE + j))
    return onward
