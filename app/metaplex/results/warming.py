"""Compile every kernel, or load it from the cache, so that no request waits for that."""

import threading
from functools import cache
from itertools import combinations
from typing import Any

import numpy as np

from metaplex.centrality import adjacency, large_facets, sums
from metaplex.centrality.paths import core_distances, distances, sweeps
from metaplex.centrality.paths.estimate import SamplingPlan
from metaplex.centrality.ranking import CentralityQuery, Scorer
from metaplex.centrality.walk import shortest_walk
from metaplex.core.cliques import compare_with_cliques
from metaplex.core.complex import Complex
from metaplex.network.assembly import assemble
from metaplex.options import BuildOptions
from metaplex.reading import json_text
from metaplex.reading.event_lists import read_event_lists
from metaplex.reading.inputs import Inputs, read
from metaplex.reading.request import Request
from metaplex.registry import MEASURES
from metaplex.rules.construction import construct, whole_groups
from metaplex.rules.observed.counting import count_sets
from metaplex.runtime import objects, parallel, progress
from metaplex.settings import Workers

_SIZE = 600
"""Large enough for the methods that small components never reach."""
_lock = threading.Lock()


def warm() -> None:
    """Run each kernel that the service needs once, on a small graph."""
    with _lock, progress.watching(lambda *_: None), parallel.using(Workers()):
        _run_everything()


def warm_counting() -> None:
    """Run the kernels of `frequent_sets`, which only the library has."""
    ids, events = read_event_lists([tuple("abcdef")] * objects.MANY_ROWS, 1)
    count_sets(events, len(ids), BuildOptions(rule="observed"))


@cache
def _run_everything() -> None:
    options = BuildOptions(theta_factor=0.1)
    weights = {at: 1 + at % 7 for at in range(_SIZE)}
    edges = [(at, (at + step) % _SIZE) for at in range(_SIZE) for step in (1, 2, 5, 17, 44, 90)]
    draft = read(Inputs([*edges, (0, 3)], weights | {_SIZE: 1}), Request(), 0)
    complex_ = construct(assemble(draft, options), options)
    scorer = Scorer(complex_)
    for measure in MEASURES:
        for dim, alpha in ((0, 0.0), (0, 1.0), (1, 1.0)):
            scorer.ranking(CentralityQuery(measure, dim, alpha))
        if MEASURES.load(measure).can_estimate:
            scorer.ranking(CentralityQuery(measure, 0, sample=32))
    incident = scorer.incidence(0)
    sums.estimate_through_cofaces(
        incident, 1.0, scorer.components(0) == 0, SamplingPlan(distances.HARMONIC, 32, 0)
    )
    largest, _ = large_facets.to_eliminate(incident, 1.0, scorer.components(0), np.array([0]))
    sweeps.sums_of(largest, 0, 1)
    graph = adjacency.step_costs(incident, 1.0).subgraph(np.arange(_SIZE), np.arange(_SIZE))
    distances.component_sums(graph)
    distances.component_sums(graph._replace(costs=np.ones(len(graph.costs))))
    core_distances.measure(graph, max_work=0, stage="")
    shortest_walk(complex_, [0], [5], 1.0)
    compare_with_cliques(complex_)
    json_text.load(b"[%s0]" % (b"0," * 40_000), "")
    # Counts so even that nothing is proved, and all is left to the classifier.
    even = [(*pair, 2) for pair in combinations(range(4), 2)]
    whole_groups(_build_from_counts([*even, (3, 4, 5), (4, 5, 1), (3, 5, 1)]), 0)
    _build_from_counts(even, listed_from=2)
    _build_from_counts(even, link_measure="fractional")
    observed = BuildOptions(rule="observed", min_count=2, max_dim=3)
    events = Inputs(simplices=[range(5), range(5), *combinations(range(5), 2)])
    whole_groups(_build(events, observed), 0)
    for event in ((1, 2), ("a", "b")):
        _build(Inputs(simplices=[event] * objects.MANY_ROWS), observed)
    objects.tuples(complex_.network.ids, complex_.network.edges)


def _build_from_counts(edges: list[Any], **options: Any) -> Complex:
    counts = BuildOptions(rule="counts", min_probability=0, **options)
    return _build(Inputs(edges), counts)


def _build(inputs: Inputs, options: BuildOptions) -> Complex:
    return construct(assemble(read(inputs, Request(building=options), 0), options), options)
