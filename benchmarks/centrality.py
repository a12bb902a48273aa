"""Closeness and harmonic centrality beside the fastest peer, and the estimate beside the truth."""

from functools import partial
from typing import Any

import numpy as np
from scipy.stats import spearmanr

import metaplex
from benchmarks import networks, peers
from benchmarks.timing import heading, row, timed
from metaplex.options import Measure

_PATIENCE = 60.0
_TRIAL, _SAMPLE = 64, 512
_MEASURES: tuple[Measure, ...] = "closeness", "harmonic"


def step_costs(m: metaplex.Metaplex, dim: int, alpha: float) -> tuple[Any, list[Any]]:
    """The ranked simplices' matrix of step costs, for the peers, and those simplices."""
    simplices = m.simplices(dim)
    ranked = np.flatnonzero(~simplices["facet"])
    costs = m.adjacency(dim, weighted=True)[ranked][:, ranked]
    costs.data = (costs.data * simplices["weight"].to_numpy()[ranked][costs.indices]) ** -alpha
    costs.indices, costs.indptr = costs.indices.astype(np.int32), costs.indptr.astype(np.int32)
    return costs, simplices["vertices"].iloc[ranked].tolist()


def values(table: Any, simplices: list[Any]) -> Any:
    """A ranking's values in the order of `simplices`."""
    found = dict(zip(table["vertices"], table["value"], strict=True))
    return np.array([found[simplex] for simplex in simplices])


def _both(m: metaplex.Metaplex, dim: int, alpha: float) -> list[Any]:
    return [m.centrality(measure, dim, alpha) for measure in _MEASURES]


def closeness() -> None:
    """Our time includes the adjacency and both tables. The peer's sums check ours."""
    columns = "Network", "Dim", "Alpha", "Ranked", "Ours, s", "Fastest peer", "Peer, s", "Ratio"
    heading("Closeness and harmonic centrality (* scaled from sampled sources)", *columns)
    for dim, alpha in ((1, 1.0), (1, 0.5), (1, 0.0), (0, 1.0)):
        for name in networks.NAMES:
            builds = [networks.arrays(name).build() for _ in range(2)]
            ours, tables = min(
                (timed(partial(_both, m, dim, alpha)) for m in builds), key=lambda t: t[0]
            )
            costs, simplices = step_costs(builds[0], dim, alpha)
            sources = np.random.default_rng(0).permutation(len(simplices))
            searches = {peer: make(costs, alpha > 0) for peer, make in peers.PEERS.items()}
            trials = {p: peers.on_all_cores(s, sources[:_TRIAL])[0] for p, s in searches.items()}
            # A short trial overstates a peer's fixed costs, so the best two get a longer one.
            trials = {
                peer: peers.on_all_cores(searches[peer], sources[:_SAMPLE])[0]
                for peer in sorted(trials, key=trials.__getitem__)[:2]
            }
            trials = {  # Twice, since one slow moment would pick the wrong peer.
                peer: min(seconds, peers.on_all_cores(searches[peer], sources[:_SAMPLE])[0])
                for peer, seconds in trials.items()
            }
            peer = min(trials, key=trials.__getitem__)
            whole = trials[peer] * len(sources) / _SAMPLE < _PATIENCE
            tried = sources if whole else sources[-_SAMPLE:]
            seconds, sums = peers.on_all_cores(searches[peer], tried)
            np.testing.assert_allclose(values(tables[1], simplices)[tried], sums, rtol=1e-9)
            seconds *= len(sources) / len(tried)
            label = peer + ("" if whole else "*")
            row(name, dim, alpha, len(sources), ours, label, seconds, seconds / ours)


def estimate() -> None:
    """Relative errors over all edges and three seeds, at alpha 1."""
    columns = (
        "Network",
        "Measure",
        "Exact, s",
        "Estimate, s",
        "Median error, %",
        "95th percentile, %",
    )
    heading(f"Estimates from {_SAMPLE} simplices", *columns, "Spearman", "Top 100 found")
    for name in networks.NAMES:
        m = networks.arrays(name).build()
        exact_seconds, truths = timed(partial(_both, m, 1, 1.0))
        for measure, table in zip(_MEASURES, truths, strict=True):
            guess = partial(m.centrality, measure, sample=_SAMPLE)
            runs = [timed(partial(guess, seed=seed)) for seed in range(3)]
            simplices, truth = table["vertices"].tolist(), table["value"].to_numpy()
            guesses = np.array([values(guessed, simplices) for _, guessed in runs])
            errors = 100 * np.quantile(np.abs(guesses / truth - 1), [0.5, 0.95])
            agreement = min(spearmanr(truth, guess)[0] for guess in guesses)
            top = min(int((np.argsort(-guess)[:100] < 100).sum()) for guess in guesses)
            row(name, measure, exact_seconds, runs[0][0], *errors, f"{agreement:.4f}", top)


def betweenness() -> None:
    """igraph gets a ready-made graph, and its sources are shared among all cores."""
    columns = "Network", "Ours, s", "igraph, s", "Ratio", f"Estimate from {_SAMPLE}, s"
    heading(
        "Betweenness of edges, alpha 1", *columns, "Median error in the top 100, %", "Top 100 found"
    )
    name = networks.NAMES[0]
    m = networks.arrays(name).build()
    ours, table = timed(partial(m.centrality, "betweenness"))
    costs, simplices = step_costs(m, 1, 1.0)
    graph = peers.to_igraph(costs / costs.data.min())  # igraph's tolerance suits costs from 1 up.
    seconds, parts = peers.on_all_cores(
        lambda sources: graph.betweenness(weights="cost", sources=sources),
        np.arange(len(simplices)),
    )
    theirs, truth = parts.reshape(-1, len(simplices)).sum(axis=0), values(table, simplices)
    assert spearmanr(theirs, truth)[0] > 0.99  # Its tolerance is 1e-10, so it sees more ties.
    quick, guess = timed(partial(m.centrality, "betweenness", sample=_SAMPLE))
    top = table["vertices"][:100].tolist()
    error = 100 * np.median(np.abs(values(guess, top) / values(table, top) - 1))
    row(name, ours, seconds, seconds / ours, quick, error, len({*top} & {*guess["vertices"][:100]}))
