"""Closeness and harmonic centrality beside the fastest peer, and the estimate beside the truth."""

from functools import partial
from typing import Any

import numpy as np
from scipy.stats import spearmanr

import metaplex
from benchmarks import networks, peers
from benchmarks.timing import heading, row, timed
from metaplex.options import Measure

_MAX_PEER_SECONDS = 60.0
"""A peer that would take longer is timed on a sample of the sources, and scaled."""
_TRIAL = 64
_SAMPLE = 512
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


def _both_rankings(m: metaplex.Metaplex, dim: int, alpha: float) -> list[Any]:
    return [m.centrality(measure, dim, alpha) for measure in _MEASURES]


def _fastest_peer(searches: dict[str, peers.Search], sources: Any) -> tuple[str, float]:
    """The fastest peer, and its seconds for `_SAMPLE` sources."""

    def seconds(peer: str, count: int) -> float:
        return peers.on_all_cores(searches[peer], sources[:count])[0]

    # A short trial overstates a peer's fixed costs, so the best two get a longer one.
    best_two = sorted(searches, key=lambda peer: seconds(peer, _TRIAL))[:2]
    # They get it twice, since one slow moment would pick the wrong peer.
    trials = {peer: min(seconds(peer, _SAMPLE) for _ in range(2)) for peer in best_two}
    return min(trials.items(), key=lambda trial: trial[1])


def closeness() -> None:
    """Our time includes the adjacency and both tables. The peer's sums check ours."""
    columns = "Network", "Dim", "Alpha", "Ranked", "Ours, s", "Fastest peer", "Peer, s", "Ratio"
    heading("Closeness and harmonic centrality (* scaled from sampled sources)", *columns)
    for dim, alpha in ((1, 1.0), (1, 0.5), (1, 0.0), (0, 1.0)):
        for name in networks.NAMES:
            builds = [networks.arrays(name).build() for _ in range(2)]
            runs = [timed(partial(_both_rankings, m, dim, alpha)) for m in builds]
            ours, (_, harmonic) = min(runs, key=lambda run: run[0])
            costs, simplices = step_costs(builds[0], dim, alpha)
            sources = np.random.default_rng(0).permutation(len(simplices))
            searches = {peer: make(costs, alpha > 0) for peer, make in peers.PEERS.items()}
            peer, trial_seconds = _fastest_peer(searches, sources)
            use_all = trial_seconds * len(sources) / _SAMPLE < _MAX_PEER_SECONDS
            searched = sources if use_all else sources[-_SAMPLE:]
            seconds, sums = peers.on_all_cores(searches[peer], searched)
            np.testing.assert_allclose(values(harmonic, simplices)[searched], sums, rtol=1e-9)
            seconds *= len(sources) / len(searched)
            label = peer if use_all else peer + "*"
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
        exact_seconds, truths = timed(partial(_both_rankings, m, 1, 1.0))
        for measure, table in zip(_MEASURES, truths, strict=True):
            rank = partial(m.centrality, measure, sample=_SAMPLE)
            runs = [timed(partial(rank, seed=seed)) for seed in range(3)]
            simplices = table["vertices"].tolist()
            truth = table["value"].to_numpy()
            estimates = np.array([values(ranking, simplices) for _, ranking in runs])
            errors = 100 * np.quantile(np.abs(estimates / truth - 1), [0.5, 0.95])
            agreement = min(spearmanr(truth, estimated)[0] for estimated in estimates)
            top = min(int((np.argsort(-estimated)[:100] < 100).sum()) for estimated in estimates)
            row(name, measure, exact_seconds, runs[0][0], *errors, f"{agreement:.4f}", top)
