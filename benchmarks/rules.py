"""How well each rule finds recorded groups, and what the counts rule costs."""

import tracemalloc
from collections import Counter
from functools import partial
from itertools import combinations, product
from typing import Any

import numpy as np
import pandas as pd

import metaplex
from benchmarks import networks
from benchmarks.building import gudhi_cliques
from benchmarks.recorded import CooccurrenceCounts, Events, recorded_events
from benchmarks.timing import heading, row, timed
from metaplex.core.complex import Complex, Evidence, locate
from metaplex.runtime.arrays import Ints
from scripts.simulate_events import World

_NO_SINGLETONS = {"rule": "counts", "lone_events": False}


def event_sets() -> dict[str, Events]:
    """The real data or, without it, worlds that the classifier was not fitted to."""
    folders = sorted((networks.DATA / "groups").glob("*"))
    if folders:
        return {folder.name: recorded_events(folder) for folder in folders}
    return {f"world {seed}": [*World(seed).record().elements()] for seed in range(10_000, 10_004)}


def rules() -> None:
    """F1 on triangles under every rule, and then what the counts rule proves."""
    sets = event_sets()
    scores = []
    columns = "The paper's", "Best other", "Every triangle", "Counts", "Nothing declared"
    noisy_columns = "A fifth more singletons", "Harmonic, same", "No totals"
    heading("F1 on triangles", "Data", *columns, *noisy_columns)
    for name, events in sets.items():
        scores.append(_triangle_scores(events))
        row(name, *(f"{score:.3f}" for score in scores[-1]))
    row("mean", *(f"{score:.3f}" for score in np.mean(scores, axis=0)))
    titles = "Tetrahedra, F1", "Every 4-clique", "Calibration error", "True triangles proved"
    heading("The counts rule", "Data", *titles, "Events of 3 or more proved", "False proofs")
    for name, events in sets.items():
        row(name, *_proofs(events))


def _triangle_scores(events: Events) -> list[float]:
    def f1(cooccurrences: CooccurrenceCounts, **options: Any) -> float:
        return float(cooccurrences.build(max_dim=2, **options).evaluate(events)["f1"][0])

    clean = CooccurrenceCounts.of(events)
    with_singletons = clean.with_singletons(len(events) // 5)
    paper, *others = (
        f1(clean, contribution=contribution, rule=rule)
        for contribution, rule in product(
            ("equal", "proportional"), ("mean", "harmonic", "minimum")
        )
    )
    return [
        paper,
        max(others),
        f1(clean, rule="all"),
        f1(clean, **_NO_SINGLETONS),
        f1(clean, rule="counts"),
        f1(with_singletons, rule="counts"),
        f1(with_singletons, contribution="proportional", rule="harmonic"),
        f1(clean, rule="counts", weight="none"),
    ]


def _proofs(events: Events) -> list[Any]:
    clean = CooccurrenceCounts.of(events)
    recorded = Counter(frozenset(map(str, event)) for event in events)
    m = clean.build(max_dim=3, **_NO_SINGLETONS)
    tetrahedra = m.evaluate(events).iloc[-1]
    all_candidates = m.derive(min_probability=0, max_dim=2)
    probabilities = all_candidates.simplices(2)["probability"]
    true = true_counts(all_candidates._complex, events, 2) > 0
    bins = (10 * probabilities).astype(int).clip(upper=9)
    with_singletons = clean.with_singletons(len(events) // 5).build(max_dim=3, rule="counts")
    proved = (m.events()["vertices"].map(len) > 2).sum()
    return [
        *(f"{tetrahedra[key]:.3f}" for key in ("f1", "clique_f1")),
        f"{np.abs(np.bincount(bins, probabilities - true)).sum() / len(probabilities):.3f}",
        f"{(probabilities == 1).sum() / true.sum():.1%}",
        f"{proved:,} of {sum(len(event) > 2 for event in recorded):,}",
        sum(
            false_proofs(built, events, recorded) for built in (m, all_candidates, with_singletons)
        ),
    ]


def false_proofs(m: metaplex.Metaplex, events: Events, recorded: Counter[frozenset[str]]) -> int:
    """The number of bounds and proved events that the true events belie."""
    proved = m.events()
    false = (proved["times"] > [recorded[frozenset(one)] for one in proved["vertices"]]).sum()
    for dim, level in enumerate(m._complex.levels):
        if isinstance(level.evidence, Evidence):
            truth = true_counts(m._complex, events, dim)
            false += ((truth < level.evidence.at_least) | (truth > level.evidence.at_most)).sum()
    return int(false)


def true_counts(complex_: Complex, events: Events, dim: int) -> Ints:
    """The number of events that hold each simplex of a dimension."""
    ids = complex_.network.ids.astype(int)  # Whole numbers sort by value.
    held = np.zeros(len(complex_.levels[dim]), np.int64)
    for size in {len(event) for event in events if len(event) > dim}:
        same_size = np.searchsorted(ids, [event for event in events if len(event) == size])
        parts = same_size[:, list(combinations(range(size), dim + 1))].reshape(-1, dim + 1)
        rows = locate(complex_.levels, parts)
        held += np.bincount(rows[rows >= 0], minlength=len(held))
    return held


def counts() -> None:
    """From frames to dimension 3, beside GUDHI's cliques; then at ten times the size."""
    columns = "Candidate triangles", "Tetrahedra", "Ours, s", "GUDHI, s", "Ours / GUDHI", "Peak, MB"
    heading("The counts rule's cost", "Data", *columns)
    datasets = {name: CooccurrenceCounts.of(events) for name, events in event_sets().items()}
    if "threads-ask-ubuntu" in datasets:
        datasets["ten copies of threads"] = _copies(datasets["threads-ask-ubuntu"], 10)
    for name, cooccurrences in datasets.items():
        build = partial(cooccurrences.build, max_dim=3, rule="counts")
        ours, m = timed(build, 3)
        edges = cooccurrences.edges[["source", "target"]].to_numpy()
        peer = min(timed(partial(gudhi_cliques, edges))[0] for _ in range(2))
        candidates = m.summary()["candidates"].fillna(0).tolist()
        triangles, tetrahedra = [*candidates, 0, 0][2:4]
        row(name, triangles, tetrahedra, ours, peer, ours / peer, _peak_allocated(build) / 1e6)


def _copies(cooccurrences: CooccurrenceCounts, count: int) -> CooccurrenceCounts:
    step = cooccurrences.vertices["id"].max() + 1
    edges = [cooccurrences.edges + np.array([copy * step, copy * step, 0]) for copy in range(count)]
    vertices = [cooccurrences.vertices + np.array([copy * step, 0]) for copy in range(count)]
    return CooccurrenceCounts(
        pd.concat(edges, ignore_index=True), pd.concat(vertices, ignore_index=True)
    )


def _peak_allocated(work: Any) -> int:
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak
