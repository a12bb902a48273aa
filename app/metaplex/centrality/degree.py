"""Degree centrality of simplices, and the four degrees of a graph that it generalises.

    k(i) = the number of neighbours of i
    D(i) = the sum of S(i, j) a(j) over the neighbours j of i
    D^alpha(i) = k(i) ** (1 - alpha) * D(i) ** alpha

S(i, j) is the strength of two neighbours, and a(j) is the weight of j. So alpha 0 gives the
simplicial degree k, and alpha 1 the weighted degree D.

>>> import metaplex
>>> path = metaplex.build([("a", "b"), ("b", "c")])
>>> path.centrality("degree", dim=0, alpha=0)["value"].tolist()
[2.0, 1.0, 1.0]
"""

import math

import numpy as np

from metaplex.centrality import adjacency
from metaplex.centrality.ranking import CentralityMeasure, CentralityQuery, Scorer
from metaplex.core.complex import Complex
from metaplex.runtime.arrays import Floats, Ints


class Degree:
    """D^alpha(i), which is always exact."""

    facet_value = 0.0
    can_estimate = False
    per_component = False

    def compute(self, scorer: Scorer, query: CentralityQuery, rows: Ints) -> Floats:
        incidence = scorer.incidence(query.dim)
        adjacency.check_products(incidence, query.alpha)
        simplicial, weighted = adjacency.degrees(incidence)
        combined = weighted**query.alpha * simplicial.astype(np.float64) ** (1 - query.alpha)
        return combined[rows]

    def pairs_per_second(self, scorer: Scorer, query: CentralityQuery) -> float:
        return math.inf


MEASURE: CentralityMeasure = Degree()


def graph_degrees(complex_: Complex) -> dict[str, Floats]:
    """Return each vertex's sums, over its neighbours j, of 1, w(i, j), W(j) and W(j) w(i, j).

    W is a vertex's weight. w is an edge's own weight if the input gave one, and otherwise the
    weight that its ends contribute to it.
    """
    network = complex_.network
    edge_weights = network.link_weights
    if edge_weights is None or network.has_unused_links:
        edge_weights = complex_.levels[1].weights if complex_.dim else np.empty(0)
    # These three arrays have an entry for each end of each edge.
    ends = network.edges.ravel()
    link_weights = np.repeat(edge_weights, 2)
    neighbour_weights = network.weights[network.edges[:, ::-1].ravel()]
    with np.errstate(over="ignore"):
        terms = {
            "degree": None,
            "strength": link_weights,
            "vertex_weighted": neighbour_weights,
            "fully_weighted": neighbour_weights * link_weights,
        }
    return {name: np.bincount(ends, term, len(network.ids)) for name, term in terms.items()}  # type: ignore[misc]
