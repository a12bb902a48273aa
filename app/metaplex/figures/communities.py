"""Communities, and their colours. They serve the picture only: no result depends on them."""

import numpy as np

from metaplex.figures.layout import Points
from metaplex.runtime.arrays import Floats, Ints

PALETTE = ("#0072B2", "#D55E00", "#009E73", "#E69F00", "#CC79A7", "#56B4E9", "#882255")
"""Six colours of Okabe and Ito, and Tol's wine. Colour-blind readers can tell them apart."""
GREY = "#9AA1A9"


def communities_of(size: int, edges: Ints, edge_weights: Floats) -> Ints:
    """Number each vertex's community by the Louvain method, the largest from 0."""
    import networkx as nx

    graph = nx.empty_graph(size)
    graph.add_weighted_edges_from(zip(*edges.T.tolist(), edge_weights.tolist(), strict=True))
    found = nx.community.louvain_communities(graph, threshold=1e-3, seed=0)
    communities = np.empty(size, np.int64)
    for number, members in enumerate(sorted(found, key=lambda one: (-len(one), min(one)))):
        communities[list(members)] = number
    return communities


def colours_of(communities: Ints, points: Points) -> list[str]:
    """Return a colour for each community. An isolated vertex is grey.

    Once the palette is used up, a community takes the colour that lies farthest from it.
    """
    from scipy.spatial.distance import cdist

    plane = np.column_stack([points.real, points.imag])
    distances = np.full((len(PALETTE), len(points)), np.inf)  # From each colour to each vertex.
    colours = []
    for community in range(communities.max() + 1):
        members = np.flatnonzero(communities == community)
        if len(members) == 1:
            colours.append(GREY)
            continue
        colour = int(distances[:, members].min(axis=1).argmax())
        sample = members[:: 1 + len(members) // 50]
        distances[colour] = np.minimum(distances[colour], cdist(plane[sample], plane).min(axis=0))
        colours.append(PALETTE[colour])
    return colours
