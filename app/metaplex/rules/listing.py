"""The groups of a complex as sets of vertices, best first."""

import numpy as np

from metaplex.core.complex import Complex
from metaplex.core.groups import best_first
from metaplex.errors import LimitError
from metaplex.rules.construction import whole_groups
from metaplex.rules.whole_groups import WholeGroups


def listed_groups(complex_: Complex) -> WholeGroups:
    """The groups that the page lists: whole ones where the rule gives evidence, else the facets.

    If the whole groups are too many to find, the facets stand in for them, with no evidence.
    """
    if complex_.evidence_columns:
        try:
            return whole_groups(complex_, 0)
        except LimitError as error:
            if error.code == "too_long":
                raise
    sets, weights, _ = WholeGroups.of_facets(complex_, complex_.levels)
    dims, rows = best_first(complex_)
    order = np.empty(len(rows), np.int64)
    order[np.lexsort((rows, dims))] = np.arange(len(rows))
    return WholeGroups(sets.take(order), weights[order])
