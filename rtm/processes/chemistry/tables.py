"""Turns a mechanism into the index tables that the solver's three loops follow.

All that the solver knows about a block of cells lies in one workspace of slots, each with a value
per cell. A table lists the slots to combine and the slot for the result, so any mechanism runs
through the same compiled code.
"""

from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rtm.core.mechanism import Reaction
from rtm.processes.chemistry.sparsity import eliminate_markowitz

Slots = NDArray[np.uint32]
Term = tuple[float, int]  # a coefficient and the slot that it multiplies
Dot = tuple[int, int, int, list[tuple[int, int]]]  # target, base, scale and terms


class Sums(NamedTuple):
    """target = sum of coefficient * source."""

    rows: Slots  # target, and where its terms end
    sources: Slots
    coefficients: NDArray[np.floating]


class Dots(NamedTuple):
    """target = (base + sum of left * right) * scale."""

    rows: Slots  # target, base, scale, and where its terms end
    lefts: Slots
    rights: Slots


class Layout(NamedTuple):
    """Where things start in the workspace. Solved gases come first, in slots 0 to `gases`."""

    gases: int
    lights: int  # how many photolysis rates there are
    light: int  # their values now
    light_slope: int  # their change per second
    light_curve: int  # three coefficients each, of a parabola over the interval
    constants: int  # one rate constant per reaction
    zero: int
    one: int
    diagonal_shift: int  # 1 / (gamma h)
    tendency: int
    time_derivative: int  # the tendency's change per second, through light alone
    unknown: int  # right-hand side and solution of the linear system
    stages: int  # two vectors
    accepted: int  # concentrations after the last accepted sub-step
    change: int  # the sum of accepted changes, which keeps digits that `accepted` loses


class Equations(NamedTuple):
    layout: Layout
    rates: Slots  # target = a * b * c
    tendencies: Sums
    partials: Slots
    jacobian: Sums  # J - diagonal_shift, and the time_derivative
    factorisation: Dots
    substitution: Dots


PIVOT = 0xFFFFFFFF  # as a scale: store -1 / (base + sum) instead


class Builder:
    """Hands out slots. `solved` change in the solver; `given` are other reactants, held constant."""

    def __init__(
        self,
        reactions: Sequence[Reaction],
        solved: Sequence[str],
        given: Sequence[str],
        lights: Sequence[str],
    ) -> None:
        self.reactions = reactions
        self.slot = {name: index for index, name in enumerate([*solved, *given])}
        self.size = len(self.slot)
        gases, count = len(solved), len(lights)
        sizes = [count, count, 3 * count, len(reactions), 1, 1, 1]
        sizes += [gases, gases, gases, 2 * gases, gases, gases]
        self.layout = Layout(gases, count, *(self._reserve(size) for size in sizes))
        self.light = {name: index for index, name in enumerate(lights)}

    def _reserve(self, count: int = 1) -> int:
        self.size += count
        return self.size - count

    def build(self, dtype: type[np.floating], lanes: int) -> Equations:
        """The tables, which hold offsets: slots times `lanes`."""
        layout = self.layout
        rates: list[list[int]] = []
        partials: list[list[int]] = []
        sums: dict[int, list[Term]] = {
            start + gas: []
            for start in (layout.tendency, layout.time_derivative)
            for gas in range(layout.gases)
        }
        matrix: dict[tuple[int, int], list[Term]] = defaultdict(list)
        for index, reaction in enumerate(self.reactions):
            changes = [
                (amount, self.slot[name])
                for name, amount in reaction.net_change().items()
                if self.slot.get(name, layout.gases) < layout.gases
            ]
            factors = [layout.constants + index]
            factors += [self.slot[name] for name in reaction.reactants if name in self.slot]
            factors += [layout.light + self.light[name] for name in reaction.light]
            rate = self._product(factors, rates)
            for amount, gas in changes:
                sums[layout.tendency + gas].append((amount, rate))
            for factor, power in Counter(factors).items():
                others = list(factors)
                others.remove(factor)
                if factor < layout.gases:
                    partial = self._product(others, partials)
                    for amount, gas in changes:
                        matrix[gas, factor].append((amount * power, partial))
                elif layout.light <= factor < layout.light_slope:
                    partial = self._product([*others, factor + layout.lights], partials)
                    for amount, gas in changes:
                        sums[layout.time_derivative + gas].append((amount * power, partial))
        for gas in range(layout.gases):
            matrix[gas, gas].append((-1.0, layout.diagonal_shift))

        entries, factorisation, substitution = self._linear_solver(set(matrix))
        tendencies = {s: sums.pop(s) for s in range(layout.tendency, layout.tendency + layout.gases)}
        sums |= {entries[place]: terms for place, terms in matrix.items()}
        return Equations(
            layout,
            _slots(rates, 4) * np.uint32(lanes),
            _pack_sums(tendencies, dtype, lanes),
            _slots(partials, 4) * np.uint32(lanes),
            _pack_sums(sums, dtype, lanes),
            _pack_dots(factorisation, lanes),
            _pack_dots(substitution, lanes),
        )

    def _product(self, factors: list[int], table: list[list[int]]) -> int:
        while len(factors) > 1:
            table.append([self._reserve(), *[*factors, self.layout.one][:3]])
            factors = [table[-1][0], *factors[3:]]
        return factors[0]

    def _linear_solver(
        self, nonzero: set[tuple[int, int]]
    ) -> tuple[dict[tuple[int, int], int], list[Dot], list[Dot]]:
        """Doolittle's LU for (1 / (gamma h) - J) x = b. Working on the negated matrix leaves only additions."""
        layout = self.layout
        pattern: list[set[int]] = [set() for _ in range(layout.gases)]
        for row, column in nonzero:
            pattern[row].add(column)
        order, filled = eliminate_markowitz(pattern)
        rank = {gas: index for index, gas in enumerate(order)}
        columns = {row: sorted(filled[row], key=rank.__getitem__) for row in order}
        entry = {(row, column): self._reserve() for row in order for column in columns[row]}
        factorise, forward, backward = [], [], []
        uppers: dict[int, list[int]] = {}
        for row in order:
            lower = [column for column in columns[row] if rank[column] < rank[row]]
            upper = uppers[row] = columns[row][len(lower) + 1 :]
            products = defaultdict(list)
            for k in lower:
                for column in uppers[k]:
                    products[column].append((entry[row, k], entry[k, column]))
            for column in columns[row]:
                terms = products[column]
                target = entry[row, column]
                base = target if (row, column) in nonzero else layout.zero
                scale = entry[column, column] if rank[column] < rank[row] else layout.one
                if terms or rank[column] <= rank[row]:
                    factorise.append((target, base, PIVOT if row == column else scale, terms))
            unknown = layout.unknown + row
            if lower:
                terms = [(entry[row, k], layout.unknown + k) for k in lower]
                forward.append((unknown, unknown, layout.one, terms))
            terms = [(entry[row, k], layout.unknown + k) for k in reversed(upper)]
            backward.append((unknown, unknown, entry[row, row], terms))
        return entry, factorise, forward + backward[::-1]


def _slots(rows: Sequence[Sequence[int]], width: int) -> Slots:
    return np.array(rows, dtype=np.uint32).reshape(-1, width)


def _pack_sums(sums: dict[int, list[Term]], dtype: type[np.floating], lanes: int) -> Sums:
    targets = sorted(sums, key=lambda target: len(sums[target]))  # loops of predictable length
    rows, terms = [], []
    for target in targets:
        terms += sums[target]
        rows.append((target * lanes, len(terms)))
    return Sums(
        _slots(rows, 2),
        np.array([source * lanes for _, source in terms], dtype=np.uint32),
        np.array([coefficient for coefficient, _ in terms], dtype=dtype),
    )


def _pack_dots(dots: Sequence[Dot], lanes: int) -> Dots:
    rows, terms = [], []
    for target, base, scale, pairs in dots:
        terms += pairs
        rows.append((target * lanes, base * lanes, scale if scale == PIVOT else scale * lanes, len(terms)))
    lefts, rights = _slots(terms, 2).T * np.uint32(lanes)
    return Dots(_slots(rows, 4), lefts.copy(), rights.copy())
