"""Each simplex's farness and harmonic sum, which closeness and harmonic centrality share.

One exact pass finds both sums. An estimate is of one of them.
"""

import math
from dataclasses import dataclass

import numpy as np

from metaplex.centrality import adjacency, large_facets
from metaplex.centrality.paths import distances, estimate
from metaplex.centrality.paths.cofaces import Cofaces
from metaplex.centrality.paths.distances import FARNESS
from metaplex.centrality.paths.estimate import SamplingPlan
from metaplex.centrality.paths.graph import Graph
from metaplex.centrality.paths.incidence import Incidence
from metaplex.centrality.ranking import CentralityQuery, Scorer
from metaplex.runtime.arrays import Bools, Floats, Ints, offsets

MANY_PAIRS = 15_000_000
"""From this many adjacent pairs, an estimate tries to walk the facets without listing the pairs."""
_NEARBY_FACETS = 2
"""Such an estimate looks for a simplex's nearest neighbours in this many of its heaviest facets."""
_WEIGHTED_PAIRS_PER_SECOND = 2e9
_UNWEIGHTED_PAIRS_PER_SECOND = 4e9
"""On one thread, rounded up from the best that the benchmarks show."""


@dataclass(frozen=True)
class _ExactSumsQuery:
    """The cache key of the exact sums. They are computed from its fields and the complex alone."""

    dim: int
    alpha: float

    def compute(self, scorer: Scorer) -> Floats:
        return _exact_sums(scorer.incidence(self.dim), self.alpha, scorer.components(self.dim))


def distance_sum(scorer: Scorer, query: CentralityQuery, kind: int) -> Floats:
    """Return one sum, `FARNESS` or `HARMONIC`, for every simplex of the query's dimension."""
    if query.sample:
        plan = SamplingPlan(kind, query.sample, query.seed)
        incidence = scorer.incidence(query.dim)
        return _estimate(incidence, query.alpha, scorer.components(query.dim), plan)
    exact = _ExactSumsQuery(query.dim, query.alpha)
    both_sums = scorer.cached(exact, lambda: exact.compute(scorer))
    return both_sums[kind, :]


def pairs_per_second(scorer: Scorer, query: CentralityQuery) -> float:
    """Return how fast `distance_sum` can be. Exact sums that are in the cache take no time."""
    if not query.sample and scorer.peek(_ExactSumsQuery(query.dim, query.alpha)) is not None:
        return math.inf
    return _WEIGHTED_PAIRS_PER_SECOND if query.alpha else _UNWEIGHTED_PAIRS_PER_SECOND


def _exact_sums(incidence: Incidence, alpha: float, components: Ints) -> Floats:
    """Return both sums. Medium components with large facets are solved without listing pairs."""
    sums = large_facets.distance_sums(incidence, alpha, components)
    is_left = np.isnan(sums[0])
    if is_left.all():
        return distances.distance_sums(adjacency.step_costs(incidence, alpha), components)

    left = np.flatnonzero(is_left)
    # Take the facets away from the solved simplices, so that their pairs are never listed.
    incidence = adjacency.keep_heaviest_facets(incidence, is_left * len(incidence.facets))
    graph = adjacency.step_costs(incidence, alpha).subgraph(left, np.cumsum(is_left) - 1)
    sums[:, left] = distances.distance_sums(graph, components[left])
    return sums


def _estimate(incidence: Incidence, alpha: float, components: Ints, plan: SamplingPlan) -> Floats:
    """Estimate one sum. The largest component, if it is very dense, is estimated by itself."""
    in_largest = components == 0
    facet_sizes = np.diff(incidence.face_starts)[in_largest[incidence.first_faces]]
    largest_sums = None
    if (facet_sizes**2).sum() >= MANY_PAIRS and in_largest.sum() > max(plan.targets, 100):
        largest_sums = estimate_through_cofaces(incidence, alpha, in_largest, plan)
    if largest_sums is not None:
        # Take the facets away from that component's simplices, so that its pairs are never listed.
        facet_limits = np.where(in_largest, 0, len(incidence.facets))
        incidence = adjacency.keep_heaviest_facets(incidence, facet_limits)
    sums = estimate.estimated_sums(adjacency.step_costs(incidence, alpha), components, plan)
    if largest_sums is not None:
        sums[in_largest] = largest_sums
    return sums


def estimate_through_cofaces(
    incidence: Incidence, alpha: float, in_component: Bools, plan: SamplingPlan
) -> Floats | None:
    """Estimate one component's sum without listing its pairs. None if its walks are too long."""
    nodes = np.flatnonzero(in_component)
    new_numbers = (np.cumsum(in_component) - 1).astype(np.int32)
    adjacency.check_products(incidence, alpha)
    factors = adjacency.cost_factors(incidence, alpha)
    cofaces, cost_unit = _component_cofaces(factors, in_component, new_numbers)

    def nearby_graph() -> Graph:
        heaviest = adjacency.keep_heaviest_facets(incidence, in_component * _NEARBY_FACETS)
        graph = adjacency.step_costs(heaviest, alpha)
        return graph._replace(costs=graph.costs / cost_unit).subgraph(nodes, new_numbers)

    sums = estimate.through_cofaces(cofaces, nearby_graph, plan)
    if sums is None:
        return None
    return sums * (cost_unit if plan.kind == FARNESS else 1 / cost_unit)


def _component_cofaces(
    factors: Incidence, in_component: Bools, new_numbers: Ints
) -> tuple[Cofaces, float]:
    """Return a component's facets and the unit of their costs.

    The unit brings the costs near 1, so that they fit in float32.
    """
    facet_sizes = np.diff(factors.face_starts)
    is_own_facet = in_component[factors.first_faces]
    facet_factors = factors.facet_weights[is_own_facet]
    face_factors = factors.weights[in_component]
    facet_unit = np.median(facet_factors[::16])
    face_unit = np.median(face_factors[::16])
    cofaces = Cofaces(
        offsets(facet_sizes[is_own_facet]),
        new_numbers[factors.faces[np.repeat(is_own_facet, facet_sizes)]],
        facet_factors / facet_unit,
        face_factors / face_unit,
    )
    return cofaces.sorted_into_bands(), float(facet_unit * face_unit)
