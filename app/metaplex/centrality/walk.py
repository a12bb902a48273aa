"""The shortest weighted walk between two simplices."""

from itertools import pairwise
from typing import Any

import numpy as np

from metaplex.centrality import adjacency
from metaplex.centrality.paths.dijkstra import search_from
from metaplex.centrality.paths.graph import Graph
from metaplex.centrality.paths.incidence import Incidence
from metaplex.core.complex import Complex
from metaplex.errors import InputError
from metaplex.runtime.arrays import Floats, Ints


def shortest_walk(complex_: Complex, start: Any, end: Any, alpha: float) -> dict[str, Any]:
    """Return `distance` and `steps`, each with its mediating facet, or a `reason` for no walk."""
    dim, source = complex_.find(start)
    end_dim, target = complex_.find(end)
    if dim != end_dim:
        raise InputError(
            f"A walk stays in one dimension, but its ends have {dim + 1} and {end_dim + 1} "
            "vertices. Name two simplices of the same size."
        )
    incidence = adjacency.incidence(complex_, dim)
    graph = adjacency.step_costs(incidence, alpha)
    distances, order = search_from(graph, source)
    if np.isinf(distances[target]):
        reason = "they lie in different components"
        if complex_.facets(dim)[[source, target]].any():
            reason = "one of them is a facet, which has no neighbour at its own dimension"
        return {"distance": None, "steps": [], "reason": f"No walk joins them: {reason}."}
    level = complex_.levels[dim]
    steps = []
    for tail, head in pairwise(_trace_back(graph, distances, order, target)):
        facet = _heaviest_shared_facet(incidence, tail, head)
        strength = float(incidence.facet_weights[facet])
        steps.append(
            {
                "from": complex_.ids_and_labels(level.vertices[tail]),
                "to": complex_.ids_and_labels(level.vertices[head]),
                "facet": complex_.ids_and_labels(_facet_vertices(complex_, dim, facet)),
                "strength": strength,
                "cost": float((strength * level.weights[head]) ** -alpha),
            }
        )
    return {"distance": float(distances[target]), "steps": steps, "reason": None}


def _trace_back(graph: Graph, distances: Floats, order: Ints, target: int) -> list[int]:
    """Return the nodes of a shortest walk from a search's source to `target`.

    Each step back goes to the earliest settled neighbour that gives the distance. A later one could
    loop, because a step that is too small to change a sum seems to go both ways.
    """
    reverse = graph.reversed()
    positions = np.zeros(graph.size, np.int64)
    positions[order] = np.arange(len(order))
    node = target
    walk = [node]
    while positions[node]:
        arcs = slice(reverse.starts[node], reverse.starts[node + 1])
        neighbours = reverse.heads[arcs]
        predecessors = neighbours[distances[neighbours] + reverse.costs[arcs] == distances[node]]
        node = int(predecessors[positions[predecessors].argmin()])
        walk.append(node)
    return walk[::-1]


def _heaviest_shared_facet(incidence: Incidence, tail: int, head: int) -> int:
    facets = incidence.facets_of(tail)
    return int(facets[np.isin(facets, incidence.facets_of(head))][0])


def _facet_vertices(complex_: Complex, dim: int, facet: int) -> Ints:
    """Return the vertices of a facet, given its number among all the facets above `dim`."""
    for facet_dim in range(dim + 1, complex_.dim + 1):
        rows = np.flatnonzero(complex_.facets(facet_dim))
        if facet < len(rows):
            break
        facet -= len(rows)
    vertices: Ints = complex_.levels[facet_dim].vertices[rows[facet]]
    return vertices
