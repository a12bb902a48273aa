"""Which vertices and edges are drawn: all of them, or the strongest part of a large network."""

from itertools import combinations
from typing import NamedTuple

import numpy as np

from metaplex.core.complex import Complex, locate
from metaplex.core.groups import best_first
from metaplex.network.network import Network
from metaplex.runtime.arrays import Floats, Ints
from metaplex.runtime.memo import memoised

MAX_VERTICES = 6000
"""Up to this many, all vertices are drawn."""
_MAX_EDGES = 20_000
_MAX_PART_VERTICES, _MAX_PART_EDGES = 300, 1200
"""Of a larger graph, a part of about this size is drawn."""
_MAX_GROUPS = 1000
_MAX_CANDIDATES = 20_000


class Subgraph(NamedTuple):
    """The vertices and edges to draw, by the network's vertex numbers."""

    vertices: Ints
    edges: Ints

    @property
    def nbytes(self) -> int:
        """The memory that it holds."""
        return self.vertices.nbytes + self.edges.nbytes


@memoised
def subgraph(complex_: Complex, around: tuple[str, ...]) -> Subgraph:
    """Return all vertices if they are few enough, and else a part, perhaps `around` some ids."""
    network = complex_.network
    if len(network.ids) > MAX_VERTICES:
        return _choose_part(complex_, around)
    return Subgraph(np.arange(len(network.ids)), _strongest_edges(network))


def link_weights(complex_: Complex, edges: Ints) -> Floats:
    """Return the link weights of some edges, or ones if there are none."""
    weights = complex_.network.link_weights
    if weights is None or not len(edges):
        return np.ones(len(edges))
    return weights[locate(complex_.levels, edges)]


def _strongest_edges(network: Network) -> Ints:
    """Return all edges or, of too many, each vertex's strongest, then its second, and so on."""
    edges = network.edges
    if len(edges) <= _MAX_EDGES:
        return edges
    ends = edges.ravel()
    if network.link_weights is None:
        # An edge between two hubs says least about where either belongs.
        weights = 1 / np.bincount(ends)[edges].prod(axis=1)
    else:
        weights = network.link_weights
    order = np.lexsort((-np.repeat(weights, 2), ends))
    ranks = np.empty(len(ends), np.int64)
    ranks[order] = np.arange(len(ends)) - np.searchsorted(ends[order], ends[order])
    best = np.lexsort((-weights, ranks.reshape(-1, 2).min(axis=1)))[:_MAX_EDGES]
    return edges[np.sort(best)]


def _choose_part(complex_: Complex, around: tuple[str, ...]) -> Subgraph:
    """Take the best groups, or the heaviest triangles `around` some ids, and then heavy edges."""
    focus = complex_.network.find(around) if around else np.empty(0, np.int32)
    focus_set = set(focus.tolist())
    if focus_set:
        simplices = _heaviest_simplices(complex_, 2, focus)
    else:
        dims, rows = best_first(complex_)
        best = zip(dims[:_MAX_GROUPS], rows[:_MAX_GROUPS], strict=True)
        simplices = [complex_.levels[dim].vertices[row].tolist() for dim, row in best]

    vertices: set[int] = set(focus_set)
    edges: set[tuple[int, ...]] = set()
    for simplex in simplices:
        if len(vertices.union(simplex)) <= _MAX_PART_VERTICES and len(edges) < _MAX_PART_EDGES:
            vertices.update(simplex)
            edges.update(combinations(simplex, 2))
    for edge in _heaviest_simplices(complex_, 1, focus):
        is_wanted = len(edges) < _MAX_PART_EDGES or focus_set.issuperset(edge)
        if is_wanted and len(vertices.union(edge)) <= _MAX_PART_VERTICES:
            vertices.update(edge)
            edges.add(tuple(edge))
    if not vertices:
        vertices = set(np.argsort(-complex_.network.weights)[:_MAX_PART_VERTICES].tolist())
    return Subgraph(np.array(sorted(vertices)), np.array(sorted(edges), np.int32).reshape(-1, 2))


def _heaviest_simplices(complex_: Complex, dim: int, focus: Ints) -> list[list[int]]:
    """Return a dimension's heaviest simplices.

    With a focus, return only those that touch it, and first those that share most vertices with it.
    """
    if dim > complex_.dim:
        return []
    level = complex_.levels[dim]
    shared = np.isin(level.vertices, focus).sum(axis=1)
    rows = np.flatnonzero(shared) if len(focus) else np.arange(len(level))
    order = np.lexsort((-level.weights[rows], -shared[rows]))
    simplices: list[list[int]] = level.vertices[rows[order[:_MAX_CANDIDATES]]].tolist()
    return simplices
