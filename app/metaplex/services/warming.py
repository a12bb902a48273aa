"""Compile every kernel, or load it from the cache, so that no request waits for that."""

import threading
from functools import cache
from itertools import combinations

from metaplex import parallel, progress
from metaplex.centrality.ranking import Question, Scorer
from metaplex.centrality.walk import shortest_walk
from metaplex.core.assembly import assemble
from metaplex.core.cliques import compare_with_cliques
from metaplex.core.construction import construct
from metaplex.formats.reading import Inputs, read
from metaplex.options import BuildOptions, ReadOptions

_lock = threading.Lock()


def warm() -> None:
    """Run each kernel once on a small graph."""
    with _lock, progress.watching(lambda *_: None), parallel.using(parallel.Workers()):
        _run_everything()


@cache
def _run_everything() -> None:
    options = BuildOptions(theta_factor=0.1)
    edges = [*combinations(range(4), 2), *((at, at + 1) for at in range(3, 40))]
    complex_ = construct(assemble(read(Inputs(edges), ReadOptions(), 0), options), options)
    scorer = Scorer(complex_)
    for measure in ("degree", "closeness"):
        for alpha in (0.0, 1.0):
            scorer.ranking(Question(measure, 0, alpha))
    shortest_walk(complex_, [0], [5], 1.0)
    compare_with_cliques(complex_)
