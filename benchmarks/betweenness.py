"""Exact betweenness on networks of several shapes, beside igraph; and its estimate."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from scipy.stats import spearmanr

import metaplex
from benchmarks import networks, peers, shapes
from benchmarks.centrality import step_costs, values
from benchmarks.timing import heading, row, timed

_SAMPLE = 512
_MAX_PEER_SIZE = 20_000
"""On more simplices than this, igraph is timed on `_PEER_SOURCES` of them, and scaled."""
_PEER_SOURCES = 2048


def _network(name: str, dim: int) -> tuple[metaplex.Metaplex, int]:
    return networks.arrays(name).build(), dim


_CASES: dict[str, Callable[[], tuple[metaplex.Metaplex, int]]] = {
    f"edges of {networks.NAMES[0]}": partial(_network, networks.NAMES[0], 1),
    f"vertices of {networks.NAMES[-1]}": partial(_network, networks.NAMES[-1], 0),
    "a lattice": partial(shapes.built, "a lattice"),
    "triangles of large teams": partial(shapes.built, "triangles of large teams"),
}


def _igraph_seconds(m: metaplex.Metaplex, dim: int, table: Any) -> float:
    """If igraph runs from every source, its values check ours."""
    costs, simplices = step_costs(m, dim, 1.0)
    size = len(simplices)
    graph = peers.to_igraph(costs / costs.data.min())  # igraph's tolerance suits costs from 1 up.
    sources = np.random.default_rng(0).permutation(size)
    if size > _MAX_PEER_SIZE:
        sources = sources[:_PEER_SOURCES]
    seconds, parts = peers.on_all_cores(
        lambda some: graph.betweenness(weights="cost", sources=some), sources
    )
    if len(sources) == size:
        theirs = parts.reshape(-1, size).sum(axis=0)
        # Its tolerance is 1e-10, so it sees more ties.
        assert spearmanr(theirs, values(table, simplices))[0] > 0.99
    return seconds * size / len(sources)


def betweenness() -> None:
    """igraph gets a ready-made graph, and its sources are shared among all cores."""
    columns = "Shape", "Ranked", "Ours, s", "igraph, s", "Ratio", f"Estimate from {_SAMPLE}, s"
    heading("Betweenness, alpha 1", *columns, "Median error in the top 100, %", "Top 100 found")
    for name, build in _CASES.items():
        (m, dim), (again, _) = build(), build()
        runs = [timed(partial(each.centrality, "betweenness", dim)) for each in (m, again)]
        ours, table = min(runs, key=lambda run: run[0])
        peer = _igraph_seconds(m, dim, table)
        seconds, estimated = timed(partial(m.centrality, "betweenness", dim, sample=_SAMPLE))
        top = table["vertices"][:100].tolist()
        error = 100 * np.median(np.abs(values(estimated, top) / values(table, top) - 1))
        found = len(set(top) & set(estimated["vertices"][:100]))
        row(name, len(table), ours, peer, peer / ours, seconds, error, found)
