"""Harmonic centrality: the sum of a simplex's inverse distances.

    HC(i) = the sum of 1 / d(i, j) over all other simplices j

d is the distance of `closeness`. A simplex out of reach adds 0, so unlike closeness this compares
across components. Nothing is normalised.
"""

from metaplex.runtime.arrays import Floats


def harmonic(sums: Floats) -> Floats:
    """From the two rows of `paths.distances.distance_sums`, of which it is the second."""
    inverse_distances: Floats = sums[1]
    return inverse_distances
