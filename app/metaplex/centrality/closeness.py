"""Closeness centrality: the inverse of a simplex's farness.

    F(i) = the sum of d(i, j) over the other simplices j of its component
    CC(i) = 1 / F(i)

d(i, j) is the length of the shortest walk from i to j, whose steps `adjacency.step_costs` prices.
Nothing is normalised, so small components score high. A facet has no neighbour and no closeness.
"""

from metaplex.runtime.arrays import Floats


def closeness(sums: Floats) -> Floats:
    """From the two rows of `paths.distances.distance_sums`, of which the first is the farness."""
    farness: Floats = sums[0]
    return 1 / farness
