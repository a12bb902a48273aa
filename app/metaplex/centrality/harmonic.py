"""Harmonic centrality: the sum of a simplex's inverse distances.

    HC(i) = the sum of 1 / d(i, j) over all other simplices j

d is the distance of `closeness`. A simplex out of reach adds 0, so unlike closeness this compares
across components. Nothing is normalised.
"""

from metaplex.centrality.paths.distances import HARMONIC
from metaplex.centrality.sums import Sums
from metaplex.runtime.arrays import Floats


def harmonic(sums: Sums) -> Floats:
    """Of the simplices that `sums` covers."""
    return sums(HARMONIC)
