"""`WIDTH` nodes that many shortest walks pass through. A walk through one bounds a distance."""

from typing import NamedTuple

import numpy as np

from metaplex.centrality.paths.graph import Graph
from metaplex.centrality.paths.lanes import WIDTH, any_below, load, splat
from metaplex.runtime.arrays import Floats, Ints, helper, kernel
from metaplex.runtime.interpreted import interpretable

CLEARLY_SHORTER = 1 - 1e-11
"""A walk's length is a long sum, so it must beat an arc by this factor to rule out rounding."""


class Landmarks(NamedTuple):
    """Each node's distances to and from the landmarks, with a lane for each."""

    to: Floats
    from_: Floats


@kernel
def tree_parents(graph: Graph, distances: Floats) -> Ints:
    """Return the shortest-walk tree of node 0, if the nodes are numbered by their `distances`."""
    parents = np.zeros(len(distances), np.int64)
    for node in range(len(distances) - 1, -1, -1):
        for arc in range(graph.starts[node], graph.starts[node + 1]):
            head = graph.heads[arc]
            if distances[node] + graph.costs[arc] <= distances[head] and head > node:
                parents[head] = node
    return parents


@kernel
def choose(parents: Ints) -> Ints:
    """Return the root of such a tree, and nodes that cut it into about equal parts."""
    landmarks = np.zeros(WIDTH, np.int64)
    count = 1
    subtree_sizes = np.ones(len(parents), np.int64)
    for node in range(len(parents) - 1, 0, -1):
        if subtree_sizes[node] * (WIDTH + 8) > len(parents) and count < WIDTH:
            landmarks[count] = node
            count += 1
        else:
            subtree_sizes[parents[node]] += subtree_sizes[node]
    return landmarks


def _drop_beaten_arcs_by_numpy(graph: Graph, landmarks: Landmarks) -> None:
    tails = np.repeat(np.arange(graph.size), np.diff(graph.starts))
    detours = (landmarks.to[tails] + landmarks.from_[graph.heads]).min(axis=1)
    kept = graph.with_arcs(detours >= graph.costs * CLEARLY_SHORTER)
    for array, start in zip(graph, kept, strict=True):
        array[: len(start)] = start


@interpretable(twin=_drop_beaten_arcs_by_numpy)
@helper
def drop_beaten_arcs(graph: Graph, landmarks: Landmarks) -> None:
    """Drop the arcs that a walk through a landmark beats. The others move up in their arrays."""
    starts, heads, costs = graph
    count = 0
    low = starts[0]
    for node in range(len(starts) - 1):
        to_landmarks = load(landmarks.to, node)
        for arc in range(np.uint64(low), np.uint64(starts[node + 1])):
            head, cost = heads[arc], costs[arc]
            detours = to_landmarks + load(landmarks.from_, np.uint32(head))
            heads[np.uint64(count)], costs[np.uint64(count)] = head, cost
            count += not any_below(detours, splat(cost * CLEARLY_SHORTER))
        low = starts[node + 1]
        starts[node + 1] = count
