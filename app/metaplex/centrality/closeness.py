"""Closeness centrality: the inverse of a simplex's farness.

    F(i) = the sum of d(i, j) over the other simplices j of its component
    CC(i) = 1 / F(i)

d(i, j) is the length of the shortest walk from i to j, whose steps `adjacency.step_costs` prices.
Nothing is normalised, so small components score high. A facet has no neighbour and no closeness.
"""

from metaplex.centrality.paths.distances import FARNESS
from metaplex.centrality.sums import Sums
from metaplex.runtime.arrays import Floats


def closeness(sums: Sums) -> Floats:
    """Of the simplices that `sums` covers, none of which is a facet."""
    return 1 / sums(FARNESS)
