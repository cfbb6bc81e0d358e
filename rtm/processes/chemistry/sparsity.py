"""The structure of a mechanism's equations: elimination order and conserved sums."""

import heapq
from collections import defaultdict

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

    def cost(index: int) -> int:
        return len(rows[index]) * len(columns[index])

    queue = sorted((cost(index), index) for index in range(len(pattern)))
    order: dict[int, None] = {}
    while queue:
        queued_cost, pivot = heapq.heappop(queue)
        if pivot in order or queued_cost != cost(pivot):
            continue  # it was queued again when its cost changed
        order[pivot] = None
        for index in columns[pivot]:
            filled[index] |= rows[pivot]
            rows[index] |= rows[pivot]
            rows[index] -= {pivot, index}
        for index in rows[pivot]:
            columns[index] |= columns[pivot]
            columns[index] -= {pivot, index}
        for index in rows[pivot] | columns[pivot]:
            heapq.heappush(queue, (cost(index), index))
    return list(order), filled


def conserved_sums(stoichiometry: list[dict[int, float]], preference: list[int]) -> list[dict[int, float]]:
    """Weights w > 0, by gas, for which no reaction changes w . y, such as the atoms of an element.

    stoichiometry: each reaction's net change, by gas. Each sum holds one gas that no other holds. These
    are taken from the front of `preference`, and the sums come in that order.
    """
    pivots = _echelon_form(stoichiometry, preference[::-1])
    shares: dict[int, dict[int, float]] = {}  # each gas's weight in the sum of each gas without a pivot
    sums: dict[int, dict[int, float]] = defaultdict(dict)
    for gas in preference:
        weights: dict[int, float] = defaultdict(float, {} if gas in pivots else {gas: 1.0})
        for other, amount in pivots.get(gas, {}).items():
            for free, weight in shares[other].items():
                weights[free] -= amount * weight
        shares[gas] = {
            free: weight for free, weight in weights.items() if abs(weight) >= NEGLIGIBLE_COEFFICIENT
        }
        for free, weight in shares[gas].items():
            sums[free][gas] = weight
    return [
        dict(sorted(found.items())) for found in sums.values() if len(found) > 1 and min(found.values()) > 0
    ]


def _echelon_form(matrix: list[dict[int, float]], order: list[int]) -> dict[int, dict[int, float]]:
    """Gaussian elimination of sparse rows. Gives each pivot's row over the later columns, with the pivot as 1."""
    rows = [dict(row) for row in matrix]
    rows_with: dict[int, set[int]] = defaultdict(set)
    for index, row in enumerate(rows):
        for column in row:
            rows_with[column].add(index)
    pivots = {}
    for column in order:
        distinct: dict[frozenset[tuple[int, float]], int] = {}
        for index in sorted(rows_with.pop(column, ())):
            # Rows grow alike along a chain of reactions. A repeated one says nothing new, and is emptied.
            if (
                rows[index].get(column)
                and distinct.setdefault(frozenset(rows[index].items()), index) != index
            ):
                rows[index] = {}
        entries = {index: rows[index].pop(column) for index in distinct.values()}
        chosen = max(entries, key=lambda index: abs(entries[index]), default=None)
        if chosen is None or abs(entries[chosen]) <= NEGLIGIBLE_COEFFICIENT:
            continue
        size = entries.pop(chosen)
        pivots[column] = {other: amount / size for other, amount in rows[chosen].items()}
        rows[chosen] = {}
        for other, amount in pivots[column].items():
            rows_with[other].update(entries)
            for index, factor in entries.items():
                if left := rows[index].pop(other, 0.0) - factor * amount:
                    rows[index][other] = left
    return pivots
