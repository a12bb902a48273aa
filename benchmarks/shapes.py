"""Harmonic centrality on networks of many shapes, beside SciPy; and the top k of a large one."""

import multiprocessing
from collections.abc import Callable
from functools import partial
from itertools import combinations
from typing import Any

import networkit
import numpy as np
import pandas as pd

import metaplex
from benchmarks import networks, peers
from benchmarks.building import peak_memory
from benchmarks.centrality import step_costs, values
from benchmarks.timing import heading, row, timed
from metaplex.results.warming import warm

_SOURCES = 256
_SECONDS_TO_REPEAT = 5.0
"""If our run is shorter than this, each side runs `_REPEATS` times, and its best counts."""
_REPEATS = 3


def _clique_edges(members: Any) -> Any:
    """The edges that link every two members of each row."""
    return np.concatenate([members[:, pair] for pair in combinations(range(members.shape[1]), 2)])


def _components(random: Any) -> Any:
    """300 communities of 40 to 400 people, in teams of four."""
    sizes = random.integers(40, 400, 300)
    parts = zip(np.cumsum(sizes) - sizes, sizes, strict=True)
    return _clique_edges(
        np.concatenate([at + n * random.random((n, 4)) ** 2 for at, n in parts]).astype(int)
    )


def _dense(random: Any) -> Any:
    """The strongest fifth of the correlations among 400 series that follow six factors."""
    series = random.normal(size=(400, 6)) @ random.normal(size=(6, 50)) + random.normal(
        size=(400, 50)
    )
    strength = np.triu(np.corrcoef(series), 1)
    return np.argwhere(strength > np.quantile(strength, 0.9))


def _chain(_: Any) -> Any:
    return _clique_edges(np.arange(15_000)[:, None] + np.arange(3))


def _lattice(_: Any) -> Any:
    corners = np.arange(100 * 100).reshape(100, 100)[:-1, :-1].reshape(-1, 1)
    return _clique_edges(
        np.vstack([corners + np.array(steps) for steps in ([0, 1, 100], [1, 100, 101])])
    )


def _hubs(random: Any) -> Any:
    """Everyone is linked to two of twenty hubs, which are all linked."""
    hubs = (20 * random.random((15_000, 2)) ** 2).astype(int)
    return _clique_edges(np.column_stack([20 + np.arange(len(hubs)), hubs]))


def _large_teams(random: Any) -> Any:
    return _clique_edges(
        (random.integers(1500, size=(400, 1)) + random.integers(16, size=(400, 9))) % 1500
    )


_ALL = {"rule": "all", "max_dim": 2}
_SHAPES: dict[str, tuple[Callable[[Any], Any], dict[str, Any], int]] = {
    "300 components": (_components, _ALL, 1),
    "correlations": (_dense, {"max_dim": 3}, 1),
    "a long chain": (_chain, _ALL, 1),
    "a lattice": (_lattice, _ALL, 1),
    "twenty hubs": (_hubs, _ALL, 0),
    "triangles of large teams": (_large_teams, {"rule": "all", "max_dim": 4}, 2),
}


def built(shape: str) -> tuple[metaplex.Metaplex, int]:
    """A shape's metaplex, and the dimension that is ranked."""
    if shape == "air":
        return networks.arrays("air").build(), 1
    make, options, dim = _SHAPES[shape]
    random = np.random.default_rng(0)
    edges = make(random)
    weights = pd.Series(random.lognormal(0, 1, edges.max() + 1))
    table = pd.DataFrame(edges, columns=["source", "target"])
    return metaplex.build(table, weights, **options), dim


def _scipy_seconds(m: metaplex.Metaplex, dim: int, table: Any) -> float:
    """Scaled from some sources. SciPy gets each component by itself, which suits it."""
    costs, simplices = step_costs(m, dim, 1.0)
    ours = values(table, simplices)
    components = m.components(dim)["component"][~m.simplices(dim)["facet"]]
    random = np.random.default_rng(0)
    seconds = 0.0
    pairs = 0
    for component in set(random.choice(components, 8).tolist()):
        nodes = np.flatnonzero(components == component)
        sources = random.permutation(len(nodes))[:_SOURCES]
        spent, sums = peers.on_all_cores(
            peers.PEERS["SciPy"](costs[nodes][:, nodes], True), sources
        )
        np.testing.assert_allclose(ours[nodes[sources]], sums, rtol=1e-9)
        seconds += spent
        pairs += len(sources) * len(nodes)
    return seconds * float((np.bincount(components) ** 2).sum()) / pairs


def shapes() -> None:
    """Both sides use every core. Our time includes the adjacency and the table."""
    heading("Harmonic centrality by shape", "Shape", "Ranked", "Ours, s", "SciPy, s", "Ratio")
    ratios = {}
    real = ["air"] if networks.REAL else []
    for shape in [*_SHAPES, *real]:
        m, dim = built(shape)
        ours, table = timed(partial(m.centrality, "harmonic", dim))
        repeats = _REPEATS if ours < _SECONDS_TO_REPEAT else 1
        for _ in range(repeats - 1):
            ours = min(ours, timed(partial(built(shape)[0].centrality, "harmonic", dim))[0])
        peer = min(_scipy_seconds(m, dim, table) for _ in range(repeats))
        ratios[shape] = peer / ours
        row(shape, len(table), ours, peer, ratios[shape])
    worst = min(ratios, key=ratios.__getitem__)
    print(f"\nThe worst ratio is {ratios[worst]:.3g}, on {worst}.")


def top_k() -> None:
    """The top 100 edges by harmonic centrality. NetworKit's are proved, and it gets its graph."""
    columns = "Exact, s", "Estimate, s", "Of the top 100", "NetworKit's TopHarmonicCloseness, s"
    heading("The top 100", "Network", *columns)
    name = networks.NAMES[0]
    m = networks.arrays(name).build()
    exact, truth = timed(partial(m.centrality, "harmonic", limit=100))
    estimate_seconds, estimate = timed(partial(m.centrality, "harmonic", limit=100, sample=512))
    graph = peers.to_networkit(step_costs(m, 1, 1.0)[0], True)
    peer, found = timed(networkit.centrality.TopHarmonicCloseness(graph, 100).run)
    np.testing.assert_allclose(found.topkScoresList(), truth["value"], rtol=1e-9)
    row(name, exact, estimate_seconds, len({*truth["vertices"]} & {*estimate["vertices"]}), peer)


def _rank(name: str, dim: int, sample: int | None) -> tuple[int, float, float]:
    warm()
    m = networks.arrays(name).build()
    seconds, _ = timed(partial(m.centrality, "harmonic", dim, sample=sample, limit=100))
    return int(m.summary()["simplices"].iloc[dim]), seconds, peak_memory() / 1e6


def dense() -> None:
    """The top 100, each in a fresh process. The peak includes Python and the built metaplex."""
    heading("A dense network", "Network", "Dim", "Sample", "Simplices", "Seconds", "Peak, MB")
    name = "air" if networks.REAL else networks.NAMES[-1]
    for dim, sample in ((1, None), (2, 512)):
        with multiprocessing.get_context("spawn").Pool(1) as pool:
            row(name, dim, sample or "exact", *pool.apply(_rank, (name, dim, sample)))
