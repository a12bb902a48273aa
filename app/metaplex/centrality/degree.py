"""Degree centrality of simplices, and the four degrees of a graph that it generalises."""

import numpy as np

from metaplex.centrality import adjacency
from metaplex.core.complex import Complex
from metaplex.runtime.arrays import Floats


def combined_degree(incident: adjacency.Incidence, alpha: float) -> Floats:
    """k ** (1 - alpha) * D ** alpha: the simplicial degree at 0, the weighted degree at 1."""
    adjacency.check_products(incident, alpha)
    simplicial, weighted = adjacency.degrees(incident)
    return weighted**alpha * simplicial.astype(np.float64) ** (1 - alpha)


def graph_degrees(complex_: Complex) -> dict[str, Floats]:
    """Each vertex's sum over its neighbours j of 1, w(i, j), W(j) and W(j) w(i, j).

    w is the edges' own weight where the input gave one, and else the weight spread to them.
    """
    network = complex_.network
    links = network.link_weights
    if links is None:
        links = complex_.levels[1].weights if complex_.dim else np.empty(0)
    ends, link = network.edges.ravel(), np.repeat(links, 2)
    opposite = network.weights[network.edges[:, ::-1].ravel()]
    with np.errstate(over="ignore"):
        terms = {
            "degree": None,
            "strength": link,
            "vertex_weighted": opposite,
            "fully_weighted": opposite * link,
        }
    return {name: np.bincount(ends, term, len(network.ids)) for name, term in terms.items()}  # type: ignore[misc]
