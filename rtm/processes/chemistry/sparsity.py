"""The structure of a mechanism's equations: elimination order and conserved sums."""

import numpy as np

from rtm.compute.arrays import Array

NEGLIGIBLE_COEFFICIENT = 1e-11


def eliminate_markowitz(pattern: list[set[int]]) -> tuple[list[int], list[set[int]]]:
    """Order diagonal pivots for little fill-in (Markowitz 1957).

    pattern: the columns that each row has. Gives the order, and the pattern with its fill-in.
    """
    filled = [row | {index} for index, row in enumerate(pattern)]
    rows = [row - {index} for index, row in enumerate(pattern)]
    columns: list[set[int]] = [set() for _ in pattern]
    for index, row in enumerate(rows):
        for column in row:
            columns[column].add(index)
    remaining = list(range(len(pattern)))
    order = []
    while remaining:
        pivot = min(remaining, key=lambda index: len(rows[index]) * len(columns[index]))
        remaining.remove(pivot)
        order.append(pivot)
        for index in columns[pivot]:
            filled[index] |= rows[pivot]
            rows[index] = (rows[index] | rows[pivot]) - {pivot, index}
        for index in rows[pivot]:
            columns[index] = (columns[index] | columns[pivot]) - {pivot, index}
    return order, filled


def conserved_sums(stoichiometry: Array, preference: list[int]) -> list[Array]:
    """Weights w >= 0 for which no reaction changes w . y, such as the atoms of an element.

    stoichiometry: net change by (reaction, gas). Each sum holds one gas that no other holds. These
    are taken from the front of `preference`, and the sums come in that order.
    """
    matrix = stoichiometry.copy()
    pivot_rows: dict[int, int] = {}
    unused = np.ones(len(matrix))
    for gas in reversed(preference):
        size = np.abs(matrix[:, gas]) * unused
        if size.max(initial=0.0) > NEGLIGIBLE_COEFFICIENT:
            row = pivot_rows[gas] = int(size.argmax())
            unused[row] = 0.0
            pivot = matrix[row] / matrix[row, gas]
            touched = np.flatnonzero(matrix[:, gas])
            matrix[touched] -= matrix[touched, gas, None] * pivot
            matrix[row] = pivot
    sums = []
    for gas in preference:
        if gas not in pivot_rows:
            weights = np.zeros(matrix.shape[1])
            weights[list(pivot_rows)] = -matrix[list(pivot_rows.values()), gas]
            weights[gas] = 1.0
            weights[np.abs(weights) < NEGLIGIBLE_COEFFICIENT] = 0.0
            if weights.min() >= 0 and np.count_nonzero(weights) > 1:
                sums.append(weights)
    return sums
