"""The groups of a complex: its facets of three or more vertices, best first."""

from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from metaplex.core.complex import Complex
from metaplex.runtime.arrays import Ints


class Groups(NamedTuple):
    """The dimension and row of each group."""

    dims: Ints
    rows: Ints


_orders: WeakKeyDictionary[Complex, Groups] = WeakKeyDictionary()


def best_first(complex_: Complex) -> Groups:
    """The most probable first, where there are probabilities, and then the heaviest.

    Equals stay in the order of the simplices: by dimension, then by their vertices.
    """
    if complex_ not in _orders:
        _orders[complex_] = _ordered(complex_)
    return _orders[complex_]


def _ordered(complex_: Complex) -> Groups:
    parts = [(np.empty(0, np.int64),) * 2 + (np.empty(0),) * 2]
    for dim, level in enumerate(complex_.levels[2:], 2):
        rows = np.flatnonzero(complex_.facets(dim))
        probability = level.evidence.probability[rows] if level.evidence else np.ones(len(rows))
        parts.append((np.full(len(rows), dim), rows, level.weights[rows], probability))
    dims, rows, weights, probability = map(np.concatenate, zip(*parts, strict=True))
    order = np.lexsort((-weights, -probability))
    return Groups(dims[order], rows[order])


def ranks_by_dimension(complex_: Complex) -> list[Ints]:
    """Each simplex's rank among the groups, from 1; 0 if it is none."""
    groups, ranks = best_first(complex_), []
    for dim, level in enumerate(complex_.levels):
        own = np.flatnonzero(groups.dims == dim)
        ranks.append(np.zeros(len(level), np.int64))
        ranks[dim][groups.rows[own]] = own + 1
    return ranks
