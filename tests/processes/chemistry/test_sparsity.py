"""The sparse elimination of a mechanism's stoichiometry, against dense linear algebra."""

import numpy as np
import pytest

from rtm.processes.chemistry.sparsity import conserved_sums


@pytest.mark.parametrize("seed", range(10))
def test_an_element_that_every_reaction_keeps_is_found(seed):
    random = np.random.default_rng(seed)
    atoms = random.integers(1, 5, 30).astype(float)
    rows = []
    for gas in [*range(1, 30)] * 3:
        first, second = random.integers(gas, size=2)
        share = random.choice([0.25, 0.3, 1.0])
        row = np.zeros(30)
        np.add.at(row, [gas, first, second], atoms[gas] * np.array([-1, share, 1 - share]))
        rows.append(row / atoms)
    sparse = [{int(gas): row[gas] for gas in np.flatnonzero(row)} for row in rows]
    (weights,) = conserved_sums(sparse, list(range(30)))
    assert list(weights.values()) == pytest.approx(atoms / atoms[0], rel=1e-12)
    assert conserved_sums([*sparse, {3: -1.0}], list(range(30))) == []
