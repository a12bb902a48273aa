"""Betweenness centrality: how many shortest walks pass through a simplex.

    B(i) = the sum of n(s, t | i) / n(s, t) over ordered pairs (s, t) of other simplices

n(s, t) is the number of shortest walks from s to t, and n(s, t | i) the number of those that pass
through i. Steps cost what `closeness.py` defines. Distance is directed, so each pair counts in both
orders. Nothing is normalised. This measure is not in the paper.

>>> import metaplex
>>> path = metaplex.build([("a", "b"), ("b", "c")])
>>> path.centrality("betweenness", dim=0, alpha=0)["value"].tolist()
[2.0, 0.0, 0.0]
"""

import numpy as np

from metaplex.centrality import adjacency, large_facets
from metaplex.centrality.paths import brandes
from metaplex.centrality.ranking import CentralityMeasure, CentralityQuery, Scorer
from metaplex.runtime.arrays import Floats, Ints

_PAIRS_PER_SECOND = 4e8
"""On one thread, rounded up from the best that the benchmarks show."""


class Betweenness:
    """B(i), exact or estimated from sampled sources."""

    facet_value = 0.0
    can_estimate = True
    per_component = False

    def compute(self, scorer: Scorer, query: CentralityQuery, rows: Ints) -> Floats:
        incidence = scorer.incidence(query.dim)
        graph = adjacency.step_costs(incidence, query.alpha)
        components = scorer.components(query.dim)
        if query.sample:
            return brandes.betweenness(graph, components, query.sample, query.seed)[rows]
        values = large_facets.betweenness(incidence, query.alpha, components, graph)
        is_left = np.isnan(values)
        if not is_left.all():
            graph = graph.subgraph(np.flatnonzero(is_left), np.cumsum(is_left) - 1)
        values[is_left] = brandes.betweenness(graph, components[is_left], None, query.seed)
        return values[rows]

    def pairs_per_second(self, scorer: Scorer, query: CentralityQuery) -> float:
        return _PAIRS_PER_SECOND


MEASURE: CentralityMeasure = Betweenness()
