"""Farness and harmonic centrality: two sums over the same distances, found in one pass."""

import numpy as np

from metaplex.centrality import dijkstra
from metaplex.centrality.graph import Graph
from metaplex.core.arrays import Floats, Ints
from metaplex.parallel import blocks_of, run_blocks


def distance_sums(graph: Graph, components: Ints) -> Floats:
    """For each node, as two rows: the sum of its distances to others, and of their inverses."""
    blocks = blocks_of(graph.size, 64)
    return np.hstack(list(run_blocks(dijkstra.sums_from, graph, blocks, "Measuring distances")))
