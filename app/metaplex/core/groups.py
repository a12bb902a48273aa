"""The groups of a complex: its facets of three or more vertices, best first."""

from typing import NamedTuple

import numpy as np

from metaplex.core.complex import Complex
from metaplex.runtime.arrays import Ints


class Groups(NamedTuple):
    """The dimension and row of each group."""

    dims: Ints
    rows: Ints


def best_first(complex_: Complex) -> Groups:
    """The most probable first, where there are probabilities, and then the heaviest.

    Equals stay in the order of the simplices: by dimension, then by their vertices.
    """
    parts = [(np.empty(0, np.int64),) * 2 + (np.empty(0),) * 2]
    for dim, level in enumerate(complex_.levels[2:], 2):
        rows = np.flatnonzero(complex_.facets(dim))
        probability = level.evidence.probability[rows] if level.evidence else np.ones(len(rows))
        parts.append((np.full(len(rows), dim), rows, level.weights[rows], probability))
    dims, rows, weights, probability = map(np.concatenate, zip(*parts, strict=True))
    order = np.lexsort((-weights, -probability))
    return Groups(dims[order], rows[order])
