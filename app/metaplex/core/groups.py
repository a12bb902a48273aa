"""The groups of a complex: its facets of three or more vertices, best first."""

from typing import NamedTuple

import numpy as np

from metaplex.core.complex import Complex
from metaplex.runtime.arrays import Ints
from metaplex.runtime.memo import memoised


class Groups(NamedTuple):
    """The dimension and row of each group."""

    dims: Ints
    rows: Ints

    @property
    def nbytes(self) -> int:
        """The memory that it holds."""
        return self.dims.nbytes + self.rows.nbytes


@memoised
def best_first(complex_: Complex) -> Groups:
    """The most probable or most frequent first, where the rule says, and then the heaviest.

    Equals stay in the order of the simplices: by dimension, then by their vertices.
    """
    if complex_.dim < 2:
        return Groups(np.empty(0, np.int64), np.empty(0, np.int64))
    dims, rows, weights, strengths = [], [], [], []
    for dim, level in enumerate(complex_.levels[2:], 2):
        facets = np.flatnonzero(complex_.facets(dim))
        dims.append(np.full(len(facets), dim))
        rows.append(facets)
        weights.append(level.weights[facets])
        if level.evidence:
            strengths.append(level.evidence.strength[facets])
        else:
            strengths.append(np.ones(len(facets)))
    order = np.lexsort((-np.concatenate(weights), -np.concatenate(strengths)))
    return Groups(np.concatenate(dims)[order], np.concatenate(rows)[order])


def ranks_by_dimension(complex_: Complex) -> list[Ints]:
    """Each simplex's rank among the groups, from 1; 0 if it is no group."""
    groups = best_first(complex_)
    ranks = [np.zeros(len(level), np.int64) for level in complex_.levels]
    for dim, level_ranks in enumerate(ranks):
        places = np.flatnonzero(groups.dims == dim)
        level_ranks[groups.rows[places]] = places + 1
    return list(ranks)
