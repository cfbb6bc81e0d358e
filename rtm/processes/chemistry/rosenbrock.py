"""Rodas3 (Sandu et al. 1997) for a block of cells, one to a vector lane, each with its own sub-steps.

`work[slot, lane]` is float32 with 32 lanes or float64 with 8; either way a slot is one vector. The tables
hold offsets into the flattened workspace.
"""

from typing import NamedTuple

import numpy as np

from rtm.compute.arrays import Array
from rtm.compute.jit import inline, routine
from rtm.compute.simd import F64, LANES32, Vector, accessors, any_lane, floor, maximum, minimum, where
from rtm.compute.simd_math import cbrt, exp
from rtm.compute.simd_types import vector_type
from rtm.processes.chemistry.tables import PIVOT, Dots, Equations, Layout, Sums

# Two registers to a slot, so that each look at the tables serves twice as many cells.
SINGLE_LANES = 2 * LANES32
load, store, _ = accessors(F64, vector_type(np.float32, LANES32, SINGLE_LANES // LANES32))

# Rows of `progress[row, lane]`.
FIRST_STEP, ATTEMPTS, FAILED, WORST_GAS, RESET, END_RATES = range(6)  # the last has a row for each vapour

HUGE = 2.0**100  # exact in either precision
SAFETY = 0.9
MOST_GROWTH = 10.0
MOST_SHRINKAGE = 0.1
_ONE, _TWO = np.uint64(1), np.uint64(2)  # unsigned indices need no check for wrapping round


class Control(NamedTuple):
    relative_tolerance: float
    absolute_tolerance: float  # ppb
    final_tolerance: float  # the same, for the last sub-step
    most_cancellation: float  # in a pivot, before rounding would show in the result
    keeps_positive: Array  # per gas, 1 if a negative value can only be the solver's error
    reported: Array  # slots of the vapours' tendencies


class Span(NamedTuple):
    """A part of the step in a batch of cells, over which each photolysis rate follows a parabola."""

    seconds: float
    cells: Array  # [member of the batch], its place in the tile
    light: Array  # [member, (start, middle, end), rate]
    logarithmic: bool  # `light` and the parabolas are of the rates' logarithms
    end_weight: float  # s: the whole step's length if this is its last part, and otherwise zero


@inline
def _multiply(work: Array, table: Array) -> None:
    for row in range(len(table)):
        product = load(work, table[row, 1]) * load(work, table[row, 2]) * load(work, table[row, 3])
        store(work, table[row, 0], product)


@routine
def _sum(work: Array, sums: Sums, zero: Vector) -> None:
    rows, sources, coefficients = sums
    term = np.uint64(0)
    for row in range(len(rows)):
        # Two running totals, since each addition must wait for the one before it.
        even, odd, end = zero, zero, np.uint64(rows[row, 1])
        while term + _ONE < end:
            even += load(work, sources[term]) * coefficients[term]
            odd += load(work, sources[term + _ONE]) * coefficients[term + _ONE]
            term += _TWO
        if term < end:
            even += load(work, sources[term]) * coefficients[term]
        term = end
        store(work, rows[row, 0], even + odd)


@routine
def _dot(work: Array, dots: Dots, zero: Vector) -> Vector:
    """Also gives the largest factor by which elimination shrank a pivot, or HUGE if one changed sign."""
    rows, lefts, rights = dots
    term, cancellation = np.uint64(0), zero
    for row in range(len(rows)):
        base = load(work, rows[row, 1])
        even, odd, end = base, zero, np.uint64(rows[row, 3])
        while term + _ONE < end:
            even += load(work, lefts[term]) * load(work, rights[term])
            odd += load(work, lefts[term + _ONE]) * load(work, rights[term + _ONE])
            term += _TWO
        total = even + odd
        if term < end:
            total += load(work, lefts[term]) * load(work, rights[term])
        term = end
        if rows[row, 2] == PIVOT:
            total = -1.0 / total
            cancellation = maximum(cancellation, where(total > 0.0, abs(base * total), HUGE))
        else:
            total *= load(work, rows[row, 2])
        store(work, rows[row, 0], total)
    return cancellation


@routine
def _set_light(work: Array, at: Layout, time: Vector, logarithmic: bool) -> None:
    """Each rate and its slope, from the parabola that it follows, or that its logarithm does."""
    for rate in range(at.lights):
        curve = at.light_curve + 3 * rate
        slope, bend = load(work, (curve + 1, 0)), load(work, (curve + 2, 0))
        value = load(work, (curve, 0)) + time * (slope + time * bend)
        slope += 2.0 * time * bend
        if logarithmic:
            value = exp(value)
            slope *= value
        store(work, (at.light + rate, 0), maximum(value, 0.0))
        store(work, (at.light_slope + rate, 0), where(value >= 0.0, slope, 0.0))


@routine
def _tendencies(work: Array, equations: Equations, zero: Vector) -> None:
    _multiply(work, equations.rates)
    _sum(work, equations.tendencies, zero)


@routine
def integrate(work: Array, equations: Equations, control: Control, span: Span, progress: Array) -> None:
    """Advance the `accepted` concentrations over a span, from the sub-step in progress[FIRST_STEP].

    A lane fails if it needs more than progress[ATTEMPTS] tries. These two rows are left holding the
    sub-step to start with next time, and the tries that were made.
    """
    at, seconds = equations.layout, span.seconds
    zero = load(work, (at.zero, 0))
    left, wanted = zero + seconds, load(progress, (FIRST_STEP, 0))
    most_attempts = load(progress, (ATTEMPTS, 0))
    attempts = failed = reset = zero
    most_growth = zero + MOST_GROWTH
    while any_lane(left > 0.0):
        active = left > 0.0
        time = seconds - left
        # Equal sub-steps to the end, so that none is wasted on a sliver.
        sub_steps = floor(left / wanted + 0.9)
        step = where(sub_steps > 1.0, left / sub_steps, where(active, left, 1.0))
        _set_light(work, at, time, span.logarithmic)
        cancellation = _first_stages(work, equations, step)
        _set_light(work, at, time + step, span.logarithmic)
        _last_stages(work, equations, step)
        for index, slot in enumerate(control.reported):
            _update(progress, END_RATES + index, active, load(work, (slot, 0)))
        absolute = where(sub_steps > 1.0, zero + control.absolute_tolerance, control.final_tolerance)
        error, worst = _error(work, at, control, absolute)
        # A pivot changes sign where something grows faster than the sub-step can follow.
        error = where(cancellation < HUGE, error, HUGE)
        accepted = active & (error <= 1.0)
        reset = maximum(reset, _accept(work, at, accepted))

        growth = minimum(maximum(SAFETY / cbrt(maximum(error, 1e-6)), MOST_SHRINKAGE), most_growth)
        wanted = step * growth
        most_growth = where(accepted, MOST_GROWTH, 1.0)
        _update(progress, FIRST_STEP, accepted & (left == seconds), wanted)
        _update(progress, WORST_GAS, active, worst)
        attempts += where(active, 1.0, 0.0)
        left = where(accepted, left - step, left)
        stuck = (left > 0.0) & (attempts >= most_attempts)
        failed = where(stuck | (accepted & (cancellation > control.most_cancellation)), 1.0, failed)
        left = where(failed > 0.0, 0.0, left)
    store(progress, (ATTEMPTS, 0), attempts)
    store(progress, (FAILED, 0), failed)
    store(progress, (RESET, 0), reset)


@inline
def _update(progress: Array, row: int, mask: Vector, value: Vector) -> None:
    store(progress, (row, 0), where(mask, value, load(progress, (row, 0))))


@routine
def _first_stages(work: Array, equations: Equations, step: Vector) -> Vector:
    """Factorise, and solve for the two stages that use the tendency at the start."""
    at = equations.layout
    zero = load(work, (at.zero, 0))
    for gas in range(at.gases):
        store(work, (gas, 0), load(work, (at.accepted + gas, 0)))
    store(work, (at.diagonal_shift, 0), 2.0 / step)
    _tendencies(work, equations, zero)
    _multiply(work, equations.partials)
    _sum(work, equations.jacobian, zero)
    cancellation = _dot(work, equations.factorisation, zero)

    for gas in range(at.gases):
        light_term = step * load(work, (at.time_derivative + gas, 0))
        store(work, (at.unknown + gas, 0), load(work, (at.tendency + gas, 0)) + 0.5 * light_term)
    _dot(work, equations.substitution, zero)
    inverse = 1.0 / step
    for gas in range(at.gases):
        first = load(work, (at.unknown + gas, 0))
        store(work, (at.stages + gas, 0), first)
        store(work, (gas, 0), load(work, (gas, 0)) + 2.0 * first)
        light_term = step * load(work, (at.time_derivative + gas, 0))
        right = load(work, (at.tendency + gas, 0)) + 4.0 * inverse * first + 1.5 * light_term
        store(work, (at.unknown + gas, 0), right)
    _dot(work, equations.substitution, zero)
    return cancellation


@routine
def _last_stages(work: Array, equations: Equations, step: Vector) -> None:
    """Solve for the two stages at the sub-step's end. The last, left in `unknown`, is also the error."""
    at = equations.layout
    zero, inverse = load(work, (at.zero, 0)), 1.0 / step
    memory = at.stages + at.gases  # what earlier stages add to the right-hand side
    _tendencies(work, equations, zero)
    for gas in range(at.gases):
        first = load(work, (at.stages + gas, 0))
        earlier = (first - load(work, (at.unknown + gas, 0))) * inverse
        store(work, (memory + gas, 0), earlier)
        store(work, (at.unknown + gas, 0), load(work, (at.tendency + gas, 0)) + earlier)
    _dot(work, equations.substitution, zero)

    for gas in range(at.gases):
        third = load(work, (at.unknown + gas, 0))
        store(work, (gas, 0), load(work, (gas, 0)) + third)
        store(work, (at.stages + gas, 0), 2.0 * load(work, (at.stages + gas, 0)) + third)
    _tendencies(work, equations, zero)
    for gas in range(at.gases):
        earlier = load(work, (memory + gas, 0)) - 8.0 / 3.0 * inverse * load(work, (at.unknown + gas, 0))
        store(work, (at.unknown + gas, 0), load(work, (at.tendency + gas, 0)) + earlier)
    _dot(work, equations.substitution, zero)


@inline
def _error(work: Array, at: Layout, control: Control, absolute: Vector) -> tuple[Vector, Vector]:
    """The largest error over its tolerance, HUGE for a NaN, and the gas that has it."""
    largest = worst = load(work, (at.zero, 0))
    for gas in range(at.gases):
        last = load(work, (at.unknown + gas, 0))
        old, new = load(work, (at.accepted + gas, 0)), load(work, (gas, 0)) + last
        allowed = absolute + control.relative_tolerance * maximum(abs(new), old)
        error = maximum(abs(last), -new * control.keeps_positive[gas]) / allowed
        error = where(error < HUGE, error, HUGE)
        worst = where(error > largest, gas, worst)
        largest = maximum(largest, error)
    return largest, worst


@inline
def _accept(work: Array, at: Layout, accepted: Vector) -> Vector:
    """Gives the largest negative concentration that was set to zero."""
    reset = load(work, (at.zero, 0))
    for gas in range(at.gases):
        old = load(work, (at.accepted + gas, 0))
        change = where(accepted, load(work, (at.stages + gas, 0)) + load(work, (at.unknown + gas, 0)), 0.0)
        reset = maximum(reset, -old - change)
        change = maximum(change, -old)
        store(work, (at.accepted + gas, 0), old + change)
        store(work, (at.change + gas, 0), load(work, (at.change + gas, 0)) + change)
    return reset
